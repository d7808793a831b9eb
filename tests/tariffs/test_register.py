"""An act's validity, the rate of VAT, and what courts do to acts."""

from datetime import date
from decimal import Decimal

import pytest
from django.utils import timezone

from core.access import Refused
from core.models import Licensee
from cycles import record
from filings.proceeding.deadlines import Deadlines
from gnerc.demo import samples
from gnerc.record import verification
from tariffs import courts, determinations, validity, vat
from tariffs.models import Tariff, VatRate
from tests import stages
from tests.stages import fresh, signed_in
from tests.tariffs.acts import desk, heard, words, write


def test_an_act_is_valid_only_within_its_period_and_days_left_bare_are_shown(cycle, commission):
    docket = heard(cycle)
    for dates in ({"first": date(2020, 12, 31)}, {"last": date(2024, 1, 1)}):
        with pytest.raises(Refused, match="from 1 January 2021 to 31 December 2023"):
            write(commission.officer, docket, **dates)
    assert list(validity.consequences(write(commission.officer, docket))) == []
    url = write(commission.officer, docket, first=date(2021, 2, 1)).get_absolute_url()
    for page in (url, f"{url}adopt/"):
        assert "Gap: from 1 January 2021 to 31 January 2021" in words(page, commission.commissioner)


def import_draft(company, commission, clock, first, last):
    docket = stages.heard(commission, stages.accepted(company, commission, samples.import_cap(2024)), clock)
    return write(commission.officer, docket, first=first, last=last)


def test_an_overlap_or_a_gap_beside_another_act_is_shown(company, commission, clock):
    commission.adopt(import_draft(company, commission, clock, date(2025, 1, 1), date(2025, 6, 30)))
    draft = import_draft(company, commission, clock, date(2025, 6, 1), date(2025, 12, 31))
    assert list(validity.consequences(draft)) == [
        "Overlap: from 1 June 2025 to 30 June 2025 it displaces tariffs set by D-2024-001."
    ]
    draft = write(commission.officer, draft.docket, first=date(2025, 7, 3), last=date(2025, 12, 31))
    assert list(validity.consequences(draft)) == [
        "Gap: from 1 July 2025 to 2 July 2025 the licensee would have no such tariff."
    ]
    with pytest.raises(Refused, match="within its tariff period"):
        write(commission.officer, draft.docket, first=date(2025, 7, 1), last=date(2029, 12, 31))


def test_an_act_keeps_its_vat_and_names_and_the_register_takes_the_rate_of_the_day(determined, commission, settings):
    """The high-voltage end-user tariff is 10 tetri."""
    act, public, officer = determined.act, signed_in(), signed_in(commission.officer)
    settings.VAT_PERCENT = "20"
    Licensee.objects.update(name="Renamed")
    given = {"percent": "21", "first_day": "2022-01-01", "source": "The Tax Code"}
    assert officer.post("/en/tariffs/vat/new/", given).status_code == 302
    for page in (act.get_absolute_url(), act.run.get_absolute_url()):
        assert "(18%)" in words(page) and " 11.8 " in words(page)
    read = public.get(f"/api/v1/determinations/{act.number}/").json()
    assert "11.8" in [each["with_vat"] for each in read["tariffs"]]
    assert read["licensee"]["name"] == "Valley Networks (invented)" and "Renamed" not in words("/en/determinations/")
    for day, percent, gross in (("2021-12-31", "20", "12"), ("2022-01-01", "21", "12.1")):
        assert f"({percent}%)" in (page := words(f"/en/tariffs/?day={day}")) and f" {gross} " in page
        assert gross in [each["with_vat"] for each in public.get(f"/api/v1/tariffs/?date={day}").json()["results"]]

    with pytest.raises(Refused, match="such as 18"):
        vat.enter(actor=commission.officer, percent=Decimal("0.18"), first_day=date(2023, 1, 1), source="The Code")
    officer.post("/en/tariffs/vat/withdraw/", {"rate": VatRate.objects.get().pk, "reason": "Only a bill."})
    assert vat.percent_on(date(2022, 1, 1)) == 20 and "Only a bill." in words("/en/tariffs/vat/")
    assert list(verification.differences()) == []


def order(commission, act, kind, day, **more):
    facts = {"court": "City Court", "decision": "3/1", "decided_on": timezone.localdate(), "reason": "On appeal."}
    return courts.record(actor=commission.officer, act=act, kind=kind, effective_on=day, **facts | more)


def periods(**only):
    found = Tariff.objects.filter(**only)
    return [(each.determination.number[-1], str(each.validity.lower), str(each.last_day)) for each in found]


def test_a_suspended_act_gives_way_to_the_tariff_before_it(company, commission, clock):
    commission.adopt(import_draft(company, commission, clock, date(2025, 1, 1), date(2025, 3, 31)))
    act = commission.adopt(import_draft(company, commission, clock, date(2025, 4, 1), date(2025, 12, 31)))
    with pytest.raises(Refused, match="does not follow"):
        order(commission, act, "lifted", date(2025, 5, 1))
    order(commission, act, "suspended", date(2025, 5, 1), earlier_continues=True)
    before = [("1", "2025-01-01", "2025-03-31"), ("2", "2025-04-01", "2025-04-30")]
    assert periods() == [*before, ("1", "2025-05-01", "2025-12-31")]
    with pytest.raises(Refused, match="before it begins"):
        order(commission, act, "lifted", date(2025, 4, 30))
    order(commission, act, "lifted", date(2025, 8, 1))
    url, officer = f"{act.get_absolute_url()}court/?correct", signed_in(commission.officer)
    form = officer.get(url).context["form"]
    given = {name: form.initial[name] for name in form.fields} | {"effective_on": "2025-07-01"}
    assert officer.post(url, given).status_code == 302
    assert "which said: Suspension of an act lifted, with effect from 1 August" in act.docket.entries.last().text
    assert periods() == [*before, ("1", "2025-05-01", "2025-06-30"), ("2", "2025-07-01", "2025-12-31")]
    said = "Act suspended by a court, with effect from 1 May 2025: City Court, decision 3/1"
    assert said in words(act.get_absolute_url()) and said in words("/en/tariffs/?day=2025-06-30")
    assert said not in words("/en/tariffs/?day=2025-07-01")
    assert fresh(act.docket).stage == "decided" and list(verification.differences()) == []


@pytest.mark.parametrize("year", [2021, 2022])
def test_an_annulment_reopens_the_docket_for_a_new_act(determined, commission, year):
    docket, licensee = determined.act.docket, determined.licensee.pk
    erratum = commission.adopt(write(commission.officer, docket, "A slip.", keep_run=True))
    write(commission.officer, docket, "Another slip.", keep_run=True)
    determined.clock("2020-12-01")
    url, officer = erratum.get_absolute_url(), signed_in(commission.officer)
    assert f"{url}court/" in officer.get(url).text
    given = {"kind": "annulled", "court": "City Court", "decision": "3/1", "reason": "No reasons were given."}
    given |= {"decided_on": timezone.localdate(), "effective_on": date(year, 1, 1)}
    assert officer.post(f"{url}court/", given).status_code == 302
    kept = [("2", "2021-01-01", "2021-12-31")] if year == 2022 else []
    assert periods(key="tariff.lv") == kept
    assert (fresh(docket).stage, desk(commission.officer)) == ("heard", ["Draft the determination"])
    assert Deadlines(fresh(docket)).decision == date(2021, 5, 30)  # 180 days.
    assert record.act_for(licensee, "ge2019-distribution", year) is None
    assert all("annulled by a court" in words(page) for page in (url, docket.get_absolute_url()))
    with pytest.raises(Refused, match="does not follow"):
        order(commission, determined.act, "suspended", date(2021, 1, 1))

    given = {"reasoning": "Full reasons.", "valid_from": date(year, 1, 1), "valid_until": "2023-12-31", "seen": "0"}
    assert officer.post(f"/en/dockets/{docket}/draft/write/", given).status_code == 302
    new = commission.adopt(determinations.draft_of(docket))
    assert (new.corrects, new.replaces, fresh(docket).stage) == (None, erratum, "decided")
    assert periods(key="tariff.lv") == [*kept, ("3", f"{year}-01-01", "2023-12-31")]
    assert record.acts([licensee], "ge2019-distribution") == [new]
    assert record.act_for(licensee, "ge2019-distribution", 2021) == (erratum if kept else new)
    listed = signed_in().get("/api/v1/determinations/").json()["results"]
    assert [each["annulled_from"] for each in listed] == [f"{year}-01-01", f"{year}-01-01", None]
    assert all("annulled by a court" in words(page) for page in ("/en/", docket.get_absolute_url()))
    assert new.number in words(url) and list(verification.differences()) == []
