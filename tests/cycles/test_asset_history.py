"""An asset keeps one history, from its plan to a merger. The plain distributor has 10,000,000 of land."""

from datetime import date
from decimal import Decimal as D

from cycles.assets import continuity, investments
from cycles.corrections import reports
from filings.applications import checks, lines
from gnerc.demo.samples import Sample
from tariffs import bridges, determinations, register, runs, scenarios
from tests import stages
from tests.cases import rows
from tests.cycles import plain
from tests.cycles.asset_steps import (
    audited,
    capital_in,
    close_plan,
    merge,
    project,
    started_on_site,
    with_register,
    without_years,
)
from tests.cycles.plain import DISTRIBUTION, as_planned
from tests.stages import fresh


def in_force(licensee, day):
    return {t.key: t.node.value for t in register.in_force(date.fromisoformat(day)).filter(licensee=licensee)}


def test_a_project_reported_unbuilt_after_the_next_filing_leaves_the_rab(cycle):
    """Art. 7(7), 7(9)(e). The 2022 investment report is accepted after the application of June 2023 was decided."""
    cycle.determine(plain.distributor(2020, investments=[project(2022, 5_000_000)]))
    cycle.decide(without_years(cycle, with_register(cycle, plain.distributor(2023)), 2021, 2022))
    close_plan(cycle, 2022, {"L1": (0, None)}, "2023-11-01")
    close_plan(cycle, 2024, {}, "2025-02-01")
    report = reports.start(actor=cycle.preparer, methodology_id=DISTRIBUTION, year=2024)
    offered = D(report.figures["actual_rab.2024"][0])
    assert (offered, capital_in(started_on_site(cycle, 2026))) == (10_000_000, 10_000_000)


def test_the_calculation_years_agreed_projects_are_handed_over(cycle):
    """Formula 3 sums pINV from year t. The first act agreed 5,000,000 for 2023."""
    cycle.determine(plain.distributor(2020, investments=[project(2023, 5_000_000)]))
    assert capital_in(started_on_site(cycle, 2023)) == 15_000_000


def test_the_absorbed_licensees_assets_are_handed_over(determined, rival, commission, clock):
    other = plain.Cycle(rival, commission, clock)
    other.determine(plain.distributor(2020))
    clock("2022-03-01")
    merge(determined, other, 2023)
    assert capital_in(started_on_site(determined, 2023)) == 20_000_000


def test_a_struck_asset_is_not_deducted_twice(cycle):
    """Art. 23(2), 28(2). The audit strikes 3,000,000 of the land; an agreed project then costs 100,000 more."""
    cut = (["L1", "9.1", "reduced"], {"table": "assets", "percent": D(70)})
    audited(cycle, plain.distributor(2020, investments=[project(2021, 1_000_000)]), cut)
    close_plan(cycle, 2021, {"L1": (1_100_000, date(2021, 12, 31))}, "2022-02-01")
    report = cycle.file(2021, {k: v for k, v in as_planned(2021).items() if "_rab" not in k})
    assert D(report.figures["actual_rab.2021"][0]) == 8_100_000  # The site's own figure, already without the 3,000,000.
    assert report.filed.graph.results["year_correction.2021"] == 10_000  # (8,100,000 − 8,000,000) × 10%


def test_what_the_audit_cut_from_a_project_does_not_return(cycle):
    """Art. 7(9)(c). 1,000,000 is cut to 700,000; the licensee spends 1,000,000 with no consent to a change."""
    cut = (["L1", "9.1", "reduced"], {"table": "investments", "percent": D(70)})
    audited(cycle, plain.distributor(2020, investments=[project(2021, 1_000_000)]), cut)
    close_plan(cycle, 2021, {"L1": (1_000_000, date(2021, 12, 31))}, "2022-02-01")
    report = cycle.file(2021, {k: v for k, v in as_planned(2021).items() if "_rab" not in k})
    assert report.filed.graph.results["year_correction.2021"] == 0  # Here the site itself treats it as struck.
    assert capital_in(started_on_site(cycle, 2023)) == 10_700_000


def test_an_uploaded_register_with_a_struck_asset_is_queried(cycle):
    """The audit struck 3,000,000 of the land. The licensee uploads the same register again three years later."""
    audited(cycle, plain.distributor(2020), (["L1", "9.1", "reduced"], {"table": "assets", "percent": D(70)}))
    review = checks.review(without_years(cycle, cycle.draft(plain.distributor(2023)), 2021, 2022))
    assert [each.problem.key for each in review.warnings] == ["returning"]


def test_sound_register_findings_bridge_scenario_and_bill(cycle):
    sample = plain.distributor(2020, investments=[project("2021-03-31", 600_000, third_party_cost=100_000, **{"class": "15"})])  # fmt: skip
    vans = {"name": "Vans", "class": "20", "commissioned": "2018-06-30", "unit": "lv"}
    sample.tables["assets"] += [
        vans | {"id": "A", "cost": 1_200_000, "accumulated_depreciation": 300_000, "third_party_cost": 240_000},
        vans | {"id": "B", "cost": 600_000, "retired": 2021},
        vans | {"id": "C", "cost": 360_000, "retired": 2024},
        vans | {"id": "S", "cost": 999_999},
    ]
    act = audited(cycle, sample, (["A", "9.1", "reduced"], {"table": "assets", "percent": D(50)}), (["S"], {"table": "assets"}))  # fmt: skip
    first = runs.graph_of(act.run_id).results
    # A: 360,000 × (0.75 − 4/12) = 150,000. C: 360,000 × 6.5/12 = 195,000. The project: 500,000 × 0.725.
    assert first["rab.2023"] == 10_707_500
    second = checks.review(
        without_years(cycle, with_register(cycle, plain.distributor(2023)), 2021, 2022)
    ).graph.results
    assert second["depreciation.2024"] == 110_000 and second["rab.2024"] == 10_707_500 - 110_000 - 165_000
    bridge, filed = bridges.shown(act.content["bridge"]), runs.graph_of(determinations.filed_run(act.run).pk)
    assert bridge.start == [filed.results[node.key] for node in bridge.outcomes]
    assert bridge.end == [node.value for node in bridge.outcomes] and all(s.title != "A change in the rules" for s in bridge.steps)  # fmt: skip
    moved = scenarios.outcome(act.run_id, {"energy_cost.2022": D(52_000_000), "cpi.2023": D(10)}).results
    assert (moved["purchase_price"], moved["total_rcb"] - first["total_rcb"]) == (11, 900_000)
    assert in_force(cycle.licensee, "2020-12-31") == in_force(cycle.licensee, "2024-01-01") == {}
    assert in_force(cycle.licensee, "2021-01-01") == in_force(cycle.licensee, "2023-12-31") != {}
    bill = register.Bill(D(150), D("15.289"))
    assert (bill.net, bill.gross) == (D("22.93"), D("27.06"))  # 22.9335 and 27.06153


def cut_to(percent, reference="L1", table="investments"):
    return [reference, "9.1", "reduced"], {"table": table, "percent": D(percent)}


def test_a_cut_follows_a_project_into_the_next_determination(cycle):
    """1,000,000 for 2023 is cut to 700,000 and agreed again in 2023. It costs 1,100,000, of which 300,000 stays out."""
    audited(cycle, plain.distributor(2020, investments=[project(2023, 1_000_000)]), cut_to(70))
    assert capital_in(started_on_site(cycle, 2023, from_last=True)) == 10_700_000
    investments.open_year(actor=cycle.preparer, methodology_id=DISTRIBUTION, year=2023)
    second = plain.distributor(2023, investments=[project(2024, 6_000), project(2023, 50_000, name="Depot")])
    cycle.decide(without_years(cycle, with_register(cycle, second), 2021, 2022))
    plan = investments.open_year(actor=cycle.preparer, methodology_id=DISTRIBUTION, year=2023)
    references = {each.cells["name"]: each.reference for each in plan.projects.all()}
    assert plan.agreed == 750_000
    built = date(2023, 12, 31)
    close_plan(
        cycle, 2023, {references["Site"]: (1_100_000, built), references["Depot"]: (40_000, built)}, "2024-02-01"
    )
    assert fresh(plan).statement.graph.results["project_total.in_service"] == 840_000
    assert capital_in(started_on_site(cycle, 2026)) == 10_846_000


def test_only_the_commissions_consent_brings_a_struck_cost_back(cycle, commission, clock):
    planned = [project(2021, 1_000_000), project(2021, 50_000, name="Pool"), project(2022, 100_000, name="Yard")]
    audited(cycle, plain.distributor(2020, investments=planned), cut_to(70), (["L2"], {"table": "investments"}))
    clock("2021-02-01")
    plan = investments.open_year(actor=cycle.preparer, methodology_id=DISTRIBUTION, year=2021)
    again = {"id": "N1", "name": "Pool", "class": "land", "cost": D(50_000), "unit": "lv"}
    assert investments.add_project(actor=cycle.preparer, plan=plan, row=again, reason="Wanted.").state == "applied"
    asked = investments.change(
        actor=cycle.preparer, project=plan.projects.get(reference="L1"), cost=D(900_000), reason="Rock."
    )
    investments.answer_change(actor=commission.officer, asked=asked, consent=True)
    built = date(2021, 12, 31)
    close_plan(cycle, 2021, {"L1": (1_000_000, built), "N1": (50_000, built)}, "2022-02-01")
    assert capital_in(started_on_site(cycle, 2023)) == 10_000_000 + 900_000 + 100_000


def test_an_annual_report_follows_the_investment_report_and_leaves_out_what_was_struck(cycle, clock):
    """The audit leaves 7,000,000 of the land. The projects of 2021 and 2022 are never built."""
    planned = [project(2021, 1_000_000), project(2022, 500_000, name="Yard")]
    audited(cycle, plain.distributor(2020, investments=planned), cut_to(70, table="assets"))
    clock("2023-01-10")
    started = reports.start(actor=cycle.preparer, methodology_id=DISTRIBUTION, year=2022)
    close_plan(cycle, 2021, {"L1": (0, None)}, "2023-02-01")
    assert D(fresh(started).figures["actual_rab.2022"][0]) == 7_500_000
    from_the_books = cycle.file(2021, as_planned(2021), day="2023-03-01")
    assert from_the_books.filed.graph.results["year_correction.2021"] == -100_000  # (7,000,000 − 8,000,000) × 10%
    filed = cycle.file(2022, {k: v for k, v in as_planned(2022).items() if "_rab" not in k})
    close_plan(cycle, 2022, {"L2": (0, None)}, "2023-04-01")
    accepted = fresh(reports.accept(actor=cycle.commission.officer, report=filed))
    assert accepted.checked.graph.results["year_correction.2022"] == -150_000  # (7,000,000 − 8,500,000) × 10%


def test_a_late_report_finds_its_project_in_a_register_uploaded_afresh(cycle):
    cycle.determine(plain.distributor(2020, investments=[project(2022, 5_000_000)]))
    second = plain.distributor(2023)
    second.tables["assets"].append(
        {"id": "0417", "name": "SITE", "class": "land", "commissioned": "2022-08-01", "cost": 5_500_000, "unit": "lv"}
    )
    cycle.decide(without_years(cycle, cycle.draft(second), 2021, 2022))
    close_plan(cycle, 2022, {"L1": (5_200_000, date(2022, 8, 1))}, "2023-11-01")
    assert capital_in(started_on_site(cycle, 2026)) == 15_200_000


def test_a_struck_asset_is_known_when_it_returns_two_periods_later(cycle):
    first = plain.distributor(2020)
    first.tables["assets"].append(
        {"id": "Y", "name": "Yacht club", "class": "land", "commissioned": 2016, "cost": 900, "unit": "lv"}
    )
    audited(cycle, first, (["Y"], {"table": "assets"}))
    cycle.decide(without_years(cycle, cycle.draft(plain.distributor(2023)), 2021, 2022))
    third = plain.distributor(2026)
    third.tables["assets"] = first.tables["assets"]
    assert [each.key for each in continuity.problems(cycle.draft(third))] == ["returning"]


def test_a_plant_that_applied_alone_keeps_its_assets_beside_the_others(company, commission, clock):
    cycle = plain.Cycle(company, commission, clock, "ge2019-generation")
    plain.enter_rates(commission.officer, cycle.methodology)

    def sample(year, costs):
        figures = plain.common(year) | {
            f"energy.{unit}.{y}": 10**8 for unit in costs for y in range(year + 1, year + 4)
        }
        assets = rows(*(plain.LAND | {"name": unit, "cost": cost} for unit, cost in costs.items()))
        tables = {"costs": rows({"item": "d.b", "amount": 10**6}), "assets": assets}
        return Sample(cycle.methodology, year, figures, tables, details={"units": list(costs)})

    cycle.determine(sample(2020, {"A": 10_000_000}))
    alone = without_years(cycle, cycle.draft(sample(2022, {"B": 4_000_000})), 2021)
    assert continuity.problems(alone) == []
    cycle.decide(alone)
    both = with_register(cycle, sample(2023, {"A": 1, "B": 1}))
    register = lines.rows_of(both.ledgers.get(table="assets").lines.all(), "assets")
    assert {row["unit"]: row["cost"] for row in register} == {"A": 10_000_000, "B": 4_000_000}


def test_the_calculation_years_report_reaches_that_years_asset_base(cycle):
    """Art. 23(1). The first act's tariff runs in 2023, but it is the second act whose plan is reported on."""
    cycle.determine(plain.distributor(2020, investments=[project(2023, 5_000_000)]))
    new = project(2023, 1_000_000, id="N", name="Vans", **{"class": "20"})
    draft = without_years(cycle, with_register(cycle, plain.distributor(2023, investments=[new])), 2021, 2022)
    docket = cycle.submit(draft)
    audit = cycle.commission.open_audit(docket)
    stages.find(cycle.commission, audit, "N", "9.1", "reduced", table="investments", percent=D(70))
    stages.report_published(cycle.commission, audit, cycle.clock)
    stages.decided(cycle.commission, docket, cycle.clock)
    done = date(2023, 12, 31)
    close_plan(cycle, 2023, {"L1": (4_600_000, done), "N": (1_000_000, done)}, "2024-02-01")
    report = reports.start(actor=cycle.preparer, methodology_id=DISTRIBUTION, year=2023)
    assert D(report.figures["actual_rab.2023"][0]) == 10_000_000 + 4_600_000 + 700_000


def test_a_plants_project_of_the_periods_last_year_depreciates_in_it(company, commission, clock):
    """Annex 2, Art. 17. The next period opens without these six months' depreciation, so this year must have it."""
    cycle = plain.Cycle(company, commission, clock, "ge2019-generation")
    plain.enter_rates(commission.officer, cycle.methodology)

    def sample(year, *projects):
        figures = plain.common(year) | {f"energy.{each}": 10**8 for each in range(year + 1, year + 4)}
        tables = {"costs": rows({"item": "d.b", "amount": 10**6}), "assets": rows(plain.LAND)}
        return Sample(cycle.methodology, year, figures, tables | {"investments": rows(*projects)})

    cycle.determine(sample(2020))
    five_years = project(2023, 1_000_000, id="N", name="Computers", unit="", **{"class": "16"})
    cycle.decide(without_years(cycle, with_register(cycle, sample(2023, five_years)), 2021, 2022))
    close_plan(cycle, 2023, {"N": (1_000_000, date(2023, 6, 30))}, "2024-02-01")
    figures = reports.start(actor=cycle.preparer, methodology_id=cycle.methodology, year=2023).figures
    assert [D(figures[f"actual_{name}.2023"][0]) for name in ("rab", "depreciation")] == [10_000_000, 100_000]
