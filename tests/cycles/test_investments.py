from datetime import date
from decimal import Decimal

import pytest
from django.core.exceptions import PermissionDenied

from core import jobs
from core.access import Refused
from cycles import statements
from cycles.assets import asset_register, investments
from cycles.corrections import handover, reports
from cycles.statements import Sourced
from filings.applications import lines
from rulebook.interim.investment_report import OF_NETWORKS
from rulebook.methodology import Frame
from tests import stages
from tests.cycles import plain
from tests.cycles.plain import DISTRIBUTION
from tests.stages import fresh, signed_in

PROJECTS = [
    {"name": name, "class": "land", "commissioned": 2021, "cost": cost, "unit": "lv", "justification": "Needed"}
    for name, cost in (
        ("North site", 100_000),
        ("South site", 300_000),
        ("East site", 400_000),
        ("Meters", 150_000),
        ("West site", 50_000),
    )
]


@pytest.fixture
def plan(cycle, clock):
    """1,000,000 for 2021."""
    cycle.determine(plain.distributor(2020, investments=PROJECTS))
    clock("2021-02-01")
    return investments.open_year(actor=cycle.preparer, methodology_id=DISTRIBUTION, year=2021)


def change(cycle, plan, reference, cost):
    return investments.change(
        actor=cycle.preparer, project=plan.projects.get(reference=reference), cost=Decimal(cost), reason="Prices moved."
    )


@pytest.mark.parametrize(("at_bound", "beyond"), [("500000", "100000.01"), ("300000", "99999.99")])
def test_a_change_above_ten_percent_waits_for_consent(cycle, commission, plan, at_bound, beyond):
    assert change(cycle, plan, "L3", at_bound).state == "applied"
    asked = change(cycle, plan, "L1", beyond)
    assert asked.state == "waiting" and plan.projects.get(reference="L1").planned == 100_000
    with pytest.raises(Refused, match="still awaits"):
        change(cycle, plan, "L2", 1)
    with pytest.raises(PermissionDenied):
        investments.answer_change(actor=cycle.signatory, asked=asked, consent=True)
    investments.answer_change(actor=commission.officer, asked=asked, consent=True)
    assert fresh(plan).agreed == 500_000 + Decimal(at_bound) + Decimal(beyond)


def test_the_samples_shortfall_cuts_uninspected_construction(cycle, commission, plan, clock, rival):
    clock("2022-03-01")
    with pytest.raises(Refused, match="changed in advance"):
        change(cycle, plan, "L1", 1)
    with pytest.raises(Refused, match="L1 North site is not reported"):
        investments.file(actor=cycle.signatory, plan=plan)
    projects = {each.reference: each for each in plan.projects.all()}
    for reference, each in projects.items():
        day = date(2022, 1, 1) if reference == "L5" else date(2021, 12, 31)
        investments.report_project(
            actor=cycle.preparer,
            project=each,
            reported=each.planned,
            completed_on=day,
            is_construction=reference != "L4",
        )
    investments.file(actor=cycle.signatory, plan=plan)
    for reference, confirmed in (("L1", 80_000), ("L2", 310_000)):
        investments.inspect(
            actor=commission.head, project=projects[reference], confirmed=Decimal(confirmed), is_construction=True
        )
    assert "310,000" in signed_in(commission.head).get(plan.get_absolute_url()).text
    assert "310,000" not in signed_in(cycle.preparer).get(plan.get_absolute_url()).text
    investments.accept(actor=commission.officer, plan=plan)
    statement = fresh(plan).statement
    found = statement.graph.results
    # 20,000 of a sample of 400,000. In service: 80,000 + 300,000 + 400,000 × 0.95 + 150,000.
    assert (found["shortfall"], found["project_total.in_service"], found["unfinished"]) == (5, 910_000, 47_500)
    assert {signed_in(rival.preparer).get(each.get_absolute_url()).status_code for each in (plan, statement)} == {404}
    report = reports.start(actor=cycle.preparer, methodology_id=DISTRIBUTION, year=2021)
    assert report.figures["actual_rab.2021"][0] == "10910000.00"
    draft = cycle.draft(plain.distributor(2023))
    handover.take(actor=cycle.preparer, version=draft, with_register=True)
    jobs.run(jobs.latest(asset_register.copy).pk)
    register = {
        row["id"]: (row["cost"], row["commissioned"].year)
        for row in lines.rows_of(draft.ledgers.get(table="assets").lines.all(), "assets")
    }
    assert (register["2021-L3"], register["2021-L5"], len(register)) == ((380_000, 2021), (47_500, 2022), 6)


def test_what_the_audit_cut_from_an_asset_does_not_come_back(cycle, commission, clock):
    sample = plain.distributor(2020, investments=[PROJECTS[0] | {"confidential": "yes"}])
    sample.tables["assets"].append(
        {
            "id": "V1",
            "name": "Vans",
            "class": "20",
            "commissioned": 2018,
            "cost": 1000,
            "unit": "lv",
            "accumulated_depreciation": 0,
        }
    )
    docket = cycle.submit(cycle.draft(sample))
    audit = commission.open_audit(docket)
    stages.find(commission, audit, "L1", "9.1", "reduced", table="assets", percent=Decimal(70))
    stages.find(commission, audit, "V1", table="assets")
    stages.report_published(commission, audit, clock)
    stages.decided(commission, docket, clock)
    draft = cycle.draft(plain.distributor(2023))
    handover.take(actor=cycle.preparer, version=draft, with_register=True)
    jobs.run(jobs.latest(asset_register.copy).pk)
    register = {row["id"]: row for row in lines.rows_of(draft.ledgers.get(table="assets").lines.all(), "assets")}
    assert (register["L1"]["cost"], register["V1"]["status"]) == (7_000_000, "unregulated")
    assert register["plan-L1"]["confidential"] and draft.claims.filter(table="assets").exists()


def test_a_plan_of_many_projects_adds_up():
    names = tuple(f"P{number}" for number in range(3000))
    figures = {
        f"{name}.{project}": Sourced(Decimal(value))
        for project in names
        for name, value in (("reported", 10), ("on_time", 1), ("construction", 1))
    }
    graph = statements.work_out(Frame(OF_NETWORKS, 2021, 1, names), figures | {"agreed": Sourced(Decimal(20_000))})
    assert (graph.results["project_total.in_service"], graph.results["needs_consent"]) == (30_000, 1)
