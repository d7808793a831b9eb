"""A finding's effect is shown before it is saved, and one that makes no sense is refused or queried.

The plain distributor costs 10,000,000 GEL a year. A million at low voltage is 0.500 tetri there, of 3.500.
"""

import re
from dataclasses import replace
from decimal import Decimal

import pytest
from django.urls import reverse

from audit import findings
from audit.models import Finding
from core import events, jobs
from core.access import Refused
from core.previews import Queried
from rulebook.calculation import inputs_of
from rulebook.finding_checks import cost_remarks
from tariffs import runs
from tests import cases, stages
from tests.cycles import plain
from tests.stages import fresh, signed_in

CASE = {"reasoning": "Seen on site.", "evidence": "The ledger."}


def opened(cycle, *costs):
    return cycle.commission.open_audit(cycle.submit(cycle.draft(plain.distributor(2020, costs=costs))))


def taxes(amount, *years):
    return [{"item": "s", "amount": amount, "unit": "lv", "year": year} for year in years]


def results(audit):
    jobs.run_due(jobs.QUICK)
    return runs.graph_of(runs.current(fresh(audit.docket)).pk).results


def on(audit, reference):
    ledger = audit.version.ledgers.get(table="costs")
    return {"audit": audit, "ledger": ledger, "chosen": ledger.lines.filter(reference=reference)}


def reclassify(cycle, audit, reference, is_confirmed=False, **changes):
    case = findings.Case("reclassified", "A1.12.1", **CASE, is_confirmed=is_confirmed)
    treatment = findings.Treatment(changes=changes)
    return findings.on_lines(actor=cycle.commission.head, case=case, treatment=treatment, **on(audit, reference))


def replace_figure(actor, audit, key, value):
    case = findings.Case("replaced", "7.6", **CASE, is_confirmed=False)
    return findings.on_figure(actor=actor, audit=audit, key=key, allowed=Decimal(value), case=case)


def moves(preview):
    return {c.node.key: (str(c.before), str(c.after)) for c in preview.comparisons[0].changes if c.difference}


def page_of(audit, reference):
    return reverse("record-finding", args=[audit.pk, "costs"]) + f"?line={on(audit, reference)['chosen'].get().number}"


def value_of(name, response):
    return re.search(rf'name="{name}" value="(\w*)"', response.text)[1]


def test_a_reclassified_cost_does_not_vanish(cycle):
    audit = opened(cycle, *taxes(1_000, 2021, 2022, 2023))
    for changes in ({"controllable": False}, {"item": "r"}, {"item": "s"}, {"item": "a"}):
        with pytest.raises(Queried, match=r"2,000,000.00 GEL .* will leave the tariff"):
            reclassify(cycle, audit, "L3", **changes)
    assert results(audit)["rcb.2021"] == 10_001_000
    finding = reclassify(cycle, audit, "L3", is_confirmed=True, controllable=False)
    assert results(audit)["rcb.2021"] == 8_001_000
    assert events.history(finding).get().data["confirmed"] == ["cost_lost"]


def test_a_cost_that_a_forecast_covers_is_noted_and_one_counted_twice_is_queried(cycle):
    audit = opened(cycle, *taxes(2_000_000, 2019, 2021, 2022, 2023))
    with pytest.raises(Queried, match="counted twice"):
        reclassify(cycle, audit, "L4", controllable=True)
    treatment = findings.Treatment(changes={"item": "s"})
    preview = findings.preview_lines(
        actor=cycle.commission.head, verdict="reclassified", treatment=treatment, **on(audit, "L3")
    )
    assert not preview.queries and "The forecast of “Land tax” stands in its place" in preview.notes[-1]


def test_the_base_years_fuel_does_not_vanish_behind_the_later_years():

    filed = cases.application(cases.case("ge2019-guaranteed-capacity"))
    old = {"id": "X", "item": "d.b", "amount": Decimal(500)}
    later = {"id": "Y", "item": "d.a", "amount": Decimal(900), "year": filed.frame.year}
    new = old | {"item": "d.a"}
    before, after = (
        inputs_of(replace(filed, tables={**filed.tables, "costs": [row, later]}, findings=())) for row in (old, new)
    )
    assert [query.code for query in cost_remarks(before, after, [old], [new]).queries] == ["cost_lost"]


def test_findings_that_make_no_sense_are_stopped(cycle):
    audit = opened(cycle, *({"item": "d.b", "amount": amount, "unit": "lv"} for amount in (0, -100)))
    head = cycle.commission.head
    for changes in ({"unit": "lv"}, {"controllable": True}, {"activity": "own"}):
        with pytest.raises(Queried, match="changes nothing"):
            reclassify(cycle, audit, "L3", **changes)
    with pytest.raises(Queried, match="changes nothing"):
        stages.find(cycle.commission, audit, "L4", is_confirmed=False)
    with pytest.raises(Queried, match=r"rise by 100.00 GEL"):
        stages.find(cycle.commission, audit, "L5", is_confirmed=False)
    with pytest.raises(Refused, match="changes nothing"):
        replace_figure(head, audit, "energy.lv.2021", 200_000_000)
    with pytest.raises(Queried, match="fraction"):
        replace_figure(head, audit, "cpi.2021", "0.03")
    with pytest.raises(Queried):
        replace_figure(head, audit, "energy.lv.2021", 200_000)
    with pytest.raises(Queried, match="No formula"):
        replace_figure(head, audit, "meters.lv", 5)
    assert not Finding.objects.exists()


def test_a_caller_that_cannot_be_asked_is_stopped_only_from_a_wrong_result(cycle):
    audit = opened(cycle, *({"item": "d.b", "amount": amount, "unit": "lv"} for amount in (0, -100)))
    with pytest.raises(Queried, match="will leave the tariff"):
        reclassify(cycle, audit, "L3", is_confirmed=None, controllable=False)
    made = [stages.find(cycle.commission, audit, reference) for reference in ("L4", "L5")]
    assert [events.history(each).get().data["unasked"] for each in made] == [["no_change"], ["credit_struck"]]
    assert results(audit)["rcb.2021"] == 10_000_000


def test_a_finding_cannot_leave_the_application_incalculable(cycle):
    """Common costs need the values of their key, which this application does not give."""
    audit, commission = opened(cycle), cycle.commission
    with pytest.raises(Refused, match="cannot be calculated"):
        reclassify(cycle, audit, "L3", is_confirmed=True, unit="common", key="meters")
    for changes in ({"unit": "common"}, {"key": "meters"}):
        stages.find(commission, audit, "L3", "13.4", "reclassified", by=commission.auditor, changes=changes)
    findings.approve(actor=commission.head, audit=audit, numbers=[1])
    with pytest.raises(Refused, match="cannot be calculated"):
        findings.approve(actor=commission.head, audit=audit, numbers=[2])
    assert results(audit)["rcb.2021"] == 10_000_000


@pytest.mark.parametrize("has_run", [True, False])
def test_a_preview_stands_on_the_findings_in_force(cycle, has_run):
    audit, head = opened(cycle), cycle.commission.head
    half = findings.Treatment(percent=Decimal(50))
    findings.on_lines(actor=head, case=findings.Case("reduced", "9.1", **CASE), treatment=half, **on(audit, "L3"))
    if has_run:
        jobs.run_due(jobs.QUICK)
    away = findings.Treatment(changes={"activity": "other"})
    preview = findings.preview_lines(actor=head, verdict="reclassified", treatment=away, **on(audit, "L3"))
    assert moves(preview)["tariff.lv"] == ("3.000", "2.500")
    assert moves(preview)["total_rcb"] == ("27000000.00", "24000000.00")
    assert Finding.objects.count() == 1


def test_without_a_script_the_first_press_shows_the_effect(cycle):
    audit, head = opened(cycle), signed_in(cycle.commission.head)
    address = page_of(audit, "L3")
    form = {"version": audit.version.pk, "verdict": "unreasonable", "ground": "10.1.b", **CASE}
    first = head.post(address, form | {"shown": value_of("shown", head.get(address))})
    assert all(words in first.text for words in ("Nothing is saved yet", "−6,000,000.00", "2.500", "Seen on site."))
    other = form | {"verdict": "reduced", "percent": "50", "shown": value_of("shown", first)}
    second = head.post(address, other)
    assert "−3,000,000.00" in second.text and not Finding.objects.exists()
    assert head.post(address, other | {"shown": value_of("shown", second)}).status_code == 302
    assert str(results(audit)["tariff.lv"]) == "3.000"


def test_a_tick_confirms_only_the_query_that_was_shown(cycle):
    audit, head = opened(cycle), signed_in(cycle.commission.head)
    address = page_of(audit, "L3")
    form = {"version": audit.version.pk, "verdict": "reclassified", "ground": "6.3.c", "item": "s", **CASE}
    ticked = form | {"confirmed": value_of("confirmed", head.post(address, form))}
    assert "will leave the tariff" in head.post(address, ticked | {"item": "a"}).text
    assert not Finding.objects.exists()
    assert head.post(address, ticked).status_code == 302


def test_the_effect_of_a_figure_needs_no_reasoning_and_is_for_the_team(cycle):
    audit = opened(cycle)
    address, form = reverse("replace-figure", args=[audit.pk, "cpi.2021"]), {"allowed": "2", "preview": "1"}
    page = signed_in(cycle.commission.auditor).post(address, form).text
    assert "+540,000.00" in page and "There is a problem" not in page  # 2% of 9,000,000 for three years.
    assert signed_in(cycle.preparer).post(address, form | {"preview": "live"}).status_code in (403, 404)
    assert not Finding.objects.exists()
