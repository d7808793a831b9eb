"""Explanations, the bridge and scenarios."""

import re
from decimal import Decimal
from html import unescape

import pytest

from core import formulas, jobs
from core.models import Event
from filings import parameters
from rulebook.ledgers import row_rules
from tariffs import bridges, runs
from tariffs.models import Run
from tests import cases
from tests.stages import (
    FINDINGS,
    audited,
    enter_rates,
    find,
    fresh,
    new_orleans,
    new_orleans_document,
    report_published,
    signed_in,
)

FILED, ALLOWED = (cases.expected("new-orleans", view) for view in ("as_filed", "allowed"))


@pytest.fixture
def docket(company, commission, rates, clock):
    docket, audit = audited(company, commission)
    report_published(commission, audit, clock)
    return fresh(docket)


def test_every_figure_has_a_page_and_every_trail_an_end(docket):
    run, visitor = runs.current(docket), signed_in()
    graph = runs.graph_of(run.pk)
    for node in {
        (node.kind, node.rule, node.origin, node.column.partition(".")[0]): node for node in graph.nodes.values()
    }.values():
        page = unescape(visitor.get(f"{run.get_absolute_url()}why/{node.key}/").text)
        assert node.title in page
        if node.kind == "step":
            assert node.source in page and all(reading in page for reading in node.readings)
            assert all(f"/why/{key}/" in page for key, _symbol in node.inputs())
        elif node.kind == "total":
            assert "/lines/" in page
        else:
            assert {"filed": "The licensee filed it", "parameter": "Decision 1/2024", "default": "default applies"}[
                node.origin
            ] in page


def test_the_formula_is_shown_in_symbols_and_with_its_values(docket):
    page = re.sub("<[^>]+>", "", signed_in().get(f"{runs.current(docket).get_absolute_url()}why/capex.2025/").text)
    assert "RAB × WACC / 100 + D" in page
    assert (
        f"{ALLOWED['rab.2025']:,} × 16.40 / 100 + {ALLOWED['depreciation.2025']:,} = {ALLOWED['capex.2025']:,}" in page
    )


def test_from_the_household_tariff_to_the_largest_cost_line_its_file_and_row(docket):
    visitor, costs = signed_in(), new_orleans().tables["costs"]
    page = visitor.get(f"{runs.current(docket).get_absolute_url()}why/end_user_tariff.lv/").text
    largest = max(costs, key=lambda row: Decimal(row["amount"]) * (row["id"] not in dict(FINDINGS)))
    first = re.search(r'href="([^"]+/lines/costs/\d+/)">([^<]+)', page)
    assert first[2] == largest["id"]
    assert re.search(rf"costs\.csv,\s+row {costs.index(largest) + 2}", visitor.get(first[1]).text)


def test_a_totals_lines_add_up_to_it_after_a_reclassification(company, commission, rates):
    docket, audit = audited(company, commission)
    find(commission, audit, "L134 L137", "13.3", "reclassified", changes={"unit": "hv"})
    run, officer = runs.current(docket), signed_in(commission.officer)
    for node in runs.graph_of(run.pk).of_kind("total")[::3]:
        listed = officer.get(f"{run.get_absolute_url()}why/{node.key}/").context["lines"]
        assert len(listed) == node.rows and abs(sum(each.value for each in listed) - node.value) < Decimal("1e-9")


def test_the_bridge_runs_from_filed_to_allowed_by_ground_and_finding(docket):
    shown = bridges.shown(bridges.between(runs.current(docket, as_filed=True), runs.current(docket), is_party=False))
    low = [node.key for node in shown.outcomes].index("tariff.lv")
    assert (shown.start[low], shown.end[low]) == (FILED["tariff.lv"], ALLOWED["tariff.lv"])
    assert [(step.title, len(step.parts)) for step in shown.steps] == [
        ("Bad debts written off", 1),
        ("Insurance of business risks and civil liability", 1),
        ("Advertising and marketing", 3),
    ]
    in_lari = sum(FILED[f"rcb.{year}"] - ALLOWED[f"rcb.{year}"] for year in (2025, 2026, 2027))
    assert all(step.changes[0] < 0 for step in shown.steps) and abs(
        sum(step.changes[0] for step in shown.steps) + in_lari
    ) <= Decimal("0.02")


def test_the_public_bridge_takes_confidential_findings_together(company, commission, rates):
    docket, _audit = audited(company, commission, new_orleans(secret=["L162", "L186"]))
    shown = bridges.shown(bridges.between(runs.current(docket, as_filed=True), runs.current(docket), is_party=False))
    assert [step.title for step in shown.steps] == ["Advertising and marketing", "Findings on confidential lines"]


def test_new_parameters_make_new_runs_and_any_two_can_be_compared(docket, commission):
    old, old_filed = runs.current(docket), runs.current(docket, as_filed=True)
    enter_rates(commission.officer, replaces=parameters.current().get(), beta="1.2")
    jobs.run_due(jobs.QUICK)
    new = runs.current(docket)
    assert (
        new != old and runs.graph_of(old.pk).results["wacc"] == Decimal("16.40") < runs.graph_of(new.pk).results["wacc"]
    )
    shown = bridges.shown(bridges.between(new, old_filed, is_party=True))
    assert [step.title.partition(":")[0] for step in shown.steps] == ["No longer found"] * 3 + [
        "The Commission's parameters"
    ]
    assert shown.end == [node.value for node in old_filed.outcome_nodes]


def test_a_scenario_has_a_link_and_never_touches_the_record(docket):
    visitor, address = signed_in(), f"{runs.current(docket).get_absolute_url()}what-if/"
    record = Run.objects.count(), Event.objects.count()
    link = visitor.post(address, {"beta": "1.2", "x_general": "1.5", "energy.lv.2025": "4,000,000,000"}).url
    assert link == f"{address}?beta=1.2&energy.lv.2025=4000000000"
    document = new_orleans_document()
    wanted = cases.results(cases.changed(document, {"beta": "1.2", "energy.lv.2025": 4_000_000_000}))
    page = signed_in().get(link)
    assert (
        all(str(new.value) == wanted[new.key] for _old, new, _difference in page.context["rows"])
        and "This is a scenario" in page.text
    )
    assert page.context["ranking"].bars[0].label in ("Cost of energy", "Energy to be purchased")
    assert "must be above 0" in visitor.get(f"{address}?energy.lv.2025=0").text and record == (
        Run.objects.count(),
        Event.objects.count(),
    )


def test_a_line_s_working_shows_only_the_branches_that_it_takes():
    def working(of_rule, **values):
        return formulas.in_values(of_rule.general_tree(), values)

    assert working(row_rules.allowed, filed=Decimal(1500), finding=None) == "1,500"
    assert working(row_rules.allowed, filed=Decimal(1500), finding=Decimal(0)) == "0"
    assert working(row_rules.age, base_year="2023", year_commissioned="2002", month_commissioned="5").startswith(
        "2023 − 2002"
    )
