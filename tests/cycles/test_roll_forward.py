"""One period's closing asset value is the next one's opening, and every difference has a name."""

import csv
from datetime import date
from decimal import Decimal as D

import pytest
from django.core import mail
from django.urls import reverse

from core import jobs
from core.access import Refused
from core.models import Job, Role
from cycles.assets import continuity, investments, register_checks
from cycles.corrections import handover
from filings.applications import checks, ledgers, lines
from filings.models import DocketAccess
from gnerc.demo.cast import person
from gnerc.demo.samples import Sample
from tests.cases import rows
from tests.cycles import others, plain
from tests.cycles.asset_steps import (
    audited,
    capital_in,
    close_plan,
    merge,
    project,
    run_copies,
    started_on_site,
    with_register,
    without_years,
)
from tests.stages import fresh, signed_in

VANS = {"class": "20", "commissioned": "2018-06-30", "unit": "lv"}
"""They last twelve years, so 7.5 are left at the end of 2022."""


def steps(version):
    """The amounts of the roll-forward, once it is seen to add up."""
    found, running = continuity.roll_forward(version).steps, 0
    for step in found:
        assert step.label != "Not accounted for"
        if step.is_sum:
            assert abs(step.amount - running) < D("0.01"), found
        else:
            running += step.amount
    return [round(step.amount, 2) for step in found]


def queried(version):
    return {
        each.problem.key: each.problem.message
        for each in checks.review(version).warnings
        if each.problem.code == "against_history"
    }


def table(draft, name):
    return {row["id"]: row for row in lines.rows_of(draft.ledgers.get(table=name).lines.all(), name)}


def test_an_uploaded_register_is_matched_to_the_audited_one(cycle, commission, rival, monkeypatch):
    first = plain.distributor(2020, investments=[project(2023, 500_000)])
    first.tables["assets"] += [VANS | {"id": name, "name": f"Van {name}", "cost": 1_200_000} for name in "ABCDES"]
    audited(
        cycle, first, (["L1", "9.1", "reduced"], {"table": "assets", "percent": D(70)}), (["S"], {"table": "assets"})
    )
    second = plain.distributor(2023)
    second.tables["assets"] += [
        VANS | {"id": "7", "name": "VAN  a", "cost": 1_200_000},
        VANS | {"id": "B", "name": "Van B", "cost": 2_400_000},
        VANS | {"id": "D", "name": "Van D", "cost": 1_200_000, "retired": 2022},
        VANS | {"id": "E", "name": "Van E", "cost": 1_200_000, "activity": "shared"},
        VANS | {"id": "8", "name": "Van S", "cost": 1_200_000},
        {"id": "N", "name": "Yard", "class": "land", "commissioned": 2021, "cost": 40_000, "unit": "lv"},
        {"id": "O", "name": "Field", "class": "land", "commissioned": 2001, "cost": 3_000, "unit": "lv"},
    ]
    second.figures |= {"regulated_revenue": 80, "unregulated_revenue": 20}
    draft = without_years(cycle, cycle.draft(second), 2021, 2022)
    # Five vans lose 100,000 a year each, from 1,050,000 to 750,000.
    record = [12_250_000, -1_500_000, 10_750_000, 10_750_000]
    returning, missing, revalued, unknown, new, retired = 3_750_000, -750_000, 750_000, 3_000, 40_000, -750_000
    assert steps(draft) == [*record, returning, missing, 0, revalued, unknown, new, retired, -150_000, 13_643_000]
    said = queried(draft)
    assert list(said) == ["returning", "missing", "missing_project", "revalued", "unknown"]
    assert "2 in all. They change the opening asset value by 3,750,000.00 GEL" in said["returning"]
    assert not checks.review(draft).is_ready

    url, preparer = reverse("roll-forward", args=[draft.pk]), signed_in(cycle.preparer)
    with monkeypatch.context() as patched:
        patched.setattr(register_checks, "_work_out", None)  # A page view reads no register.
        assert "Van S" in preparer.get(url).text
        assert url in preparer.get(draft.get_absolute_url()).text
        assert "13,643,000.00" in preparer.get(reverse("draft-check", args=[draft.pk])).text
        download = list(csv.reader(preparer.get(url + "?csv").text.splitlines()))
    assert [row[1:] for row in download if row[2] == "Van S"] == [
        ["8", "Van S", "S", "0", "1200000", "0.00", "750000.00", "750000.00"]
    ]

    line = draft.ledgers.get(table="assets").lines.get(reference="O")
    ledgers.save_line(actor=cycle.preparer, version=draft, table="assets", row=None, number=line.number)
    assert "unknown" not in queried(fresh(draft))
    audit = commission.open_audit(cycle.submit(draft))
    auditor = signed_in(commission.auditor)
    assert url in auditor.get(audit.get_absolute_url()).text
    assert "We have checked the figure" in auditor.get(url).text
    assert signed_in(rival.preparer).get(url).status_code == 404


def test_a_draft_is_told_of_a_report_that_is_accepted_after_it_was_started(cycle):
    planned = [project(2022, 5_000_000), project(2023, 300_000, name="Depot"), project(2022, 200_000, name="Yard")]
    cycle.determine(plain.distributor(2020, investments=planned))
    draft = with_register(cycle, plain.distributor(2023, investments=[project(2024, 70_000), project(2025, 9)]))
    assert (queried(draft), steps(draft)[-1], capital_in(draft)) == ({}, 15_200_000, 15_570_009)
    close_plan(cycle, 2022, {"L1": (0, None), "L3": (150_000, None)}, "2023-06-25")
    jobs.run_due(jobs.QUICK)
    assert any("was started before" in each.subject and draft.get_absolute_url() in each.body for each in mail.outbox)
    assert list(queried(draft)) == ["against_report"]
    assert steps(draft) == [10_000_000, 5_200_000, 15_200_000, -5_200_000, 10_000_000, 5_200_000, 15_200_000]
    handover.take(actor=cycle.preparer, version=draft, with_register=True)
    draft = run_copies(draft)
    assert (queried(draft), steps(draft)[-1], capital_in(draft)) == ({}, 10_000_000, 10_370_009)


def test_a_successor_takes_over_assets_projects_and_secrets(cycle, rival, commission, clock):
    other = plain.Cycle(rival, commission, clock)
    cycle.determine(plain.distributor(2020, investments=[project(2022, 100_000), project(2023, 30_000)]))
    other.determine(
        plain.distributor(2020, investments=[project(2022, 200_000, confidential="yes"), project(2023, 4_000)])
    )
    clock("2022-03-01")
    merge(cycle, other, 2023)
    draft, theirs = started_on_site(cycle, 2023), f"M{rival.licensee.pk}-"
    assert {key: row["cost"] for key, row in table(draft, "assets").items()} == {
        "L1": 10_000_000, "plan-L1": 100_000, f"{theirs}L1": 10_000_000, f"plan-{theirs}L1": 200_000,
    }  # fmt: skip
    assert table(draft, "assets")[f"plan-{theirs}L1"]["confidential"] and draft.claims.filter(table="assets").exists()
    assert set(table(draft, "investments")) == {"L2", f"{theirs}L2"}
    assert steps(draft) == [10_000_000, 100_000, 10_000_000, 200_000, 20_300_000, 20_300_000]
    assert list(queried(cycle.draft(plain.distributor(2023)))) == ["missing", "missing_project"]

    cycle.decide(without_years(cycle, with_register(cycle, plain.distributor(2023)), 2021, 2022))
    close_plan(other, 2022, {"L1": (210_000, date(2022, 12, 1))}, "2023-12-01")
    close_plan(cycle, 2023, {"L2": (30_000, date(2023, 5, 1)), f"{theirs}L2": (0, None)}, "2024-02-01")
    with pytest.raises(Refused, match="the successor reports"):
        investments.open_year(actor=other.preparer, methodology_id=other.methodology, year=2023)
    third = started_on_site(cycle, 2026)
    assert (capital_in(third), steps(third)[-1], queried(third)) == (20_340_000, 20_340_000, {})


@pytest.mark.parametrize(
    ("first", "then", "year", "expected"),
    [
        # The project counts from 31 December 2020. The vans are worth 1,050,000 at the end of 2019.
        (others.CAPACITY, others.CAPACITY, 2021, [11_050_000, 600_000, -100_000, 11_550_000, 11_550_000, 11_550_000]),
        (
            "ge2014-transmission",
            others.TRANSMISSION,
            2023,
            [11_050_000, 600_000, -250_000, 11_400_000, -150_000, 11_250_000, 11_250_000],
        ),
    ],
)
def test_cost_plus_and_a_change_of_edition_open_where_the_last_act_closed(
    company, commission, clock, first, then, year, expected
):
    plain.enter_rates(commission.officer, *{first, then}, debt_premium=0)
    unit = {} if first == others.CAPACITY else {"unit": "kv220"}
    vans = {"name": "Vans", "class": "20", "justification": "Needed"} | unit
    sample = others.gas_plant(2020)
    if unit:
        figures = {f"energy.{level}.2021": 10**8 for level in ("kv500", "kv400", "kv220", "kv10")}
        sample = Sample(first, 2020, figures, {"costs": rows({"item": "d.b", "amount": 10**6} | unit)})
    sample.tables["assets"] = rows(
        plain.LAND | unit, {"name": "Old vans", "class": "20", "commissioned": "2018-06-30", "cost": 1_200_000} | unit
    )
    # The second project is beyond the years that a cost-plus determination agrees.
    sample.tables["investments"] = rows(
        vans | {"commissioned": "2020-03-31", "cost": 600_000}, vans | {"commissioned": 2021, "cost": 999}
    )
    plain.Cycle(company, commission, clock, first).determine(sample)
    draft = started_on_site(plain.Cycle(company, commission, clock, then), year)
    assert steps(draft) == expected and capital_in(draft) == 11_800_000
    assert not queried(draft) and not [each for each in checks.review(draft).errors if each.code == "stray_unit"]


def test_a_worker_matches_a_large_register_while_the_pages_go_on(determined, monkeypatch):
    sample = plain.distributor(2023)
    sample.tables["assets"][0]["cost"] = 11_000_000
    draft, preparer = determined.draft(sample), signed_in(determined.preparer)
    pages = [reverse(name, args=[draft.pk]) for name in ("draft", "draft-check", "roll-forward")]
    monkeypatch.setattr(register_checks, "WITHIN_A_PAGE", 1)
    with monkeypatch.context() as patched:
        patched.setattr(register_checks, "_work_out", None)
        _overview, check, page = (preparer.get(url).text for url in pages)
    assert "is being matched" in check and "Matching the asset register" in page
    jobs.run(Job.objects.get(kind=jobs.kind_of(register_checks.match)).pk)
    monkeypatch.setattr(register_checks, "_work_out", None)
    assert "1 in all. They change the opening asset value by 1,000,000.00" in preparer.get(pages[1]).text


def test_an_outside_auditor_does_not_read_an_earlier_dockets_secret(cycle, commission):
    first = plain.distributor(2020)
    first.tables["assets"].append(VANS | {"id": "X", "name": "Bunker", "cost": 1200, "confidential": "yes"})
    cycle.determine(first)
    docket = cycle.submit(without_years(cycle, cycle.draft(plain.distributor(2023)), 2021, 2022))
    outsider = person("outsider", "Outside Auditor", Role.OUTSIDE_AUDITOR)
    url = reverse("roll-forward", args=[docket.version_id])
    assert signed_in(outsider).get(url).status_code == 404
    DocketAccess.objects.create(user=outsider, docket=docket)
    for address in (url, f"{url}?csv"):
        assert "Bunker" in signed_in(commission.auditor).get(address).text
        seen = signed_in(outsider).get(address).text
        assert "Withheld" in seen and "Bunker" not in seen
