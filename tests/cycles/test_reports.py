from decimal import Decimal
from io import BytesIO

import pytest
from django.core.exceptions import PermissionDenied
from django.db import IntegrityError, transaction
from django.urls import reverse
from openpyxl import load_workbook

from core import events
from core.access import Refused
from cycles.corrections import plans, reports
from cycles.models import Report
from gnerc.demo.samples import Sample
from tests import spreadsheets, stages
from tests.cases import rows
from tests.cycles import plain
from tests.cycles.plain import DISTRIBUTION, as_planned, decimals, results
from tests.stages import fresh, signed_in

TAXES = [
    {"description": "Property tax", "item": "r", "amount": 500_000, "year": year, "unit": "lv"}
    for year in (2021, 2022, 2023)
]


def test_each_component_of_the_correction(cycle):
    wages = {"description": "Wages", "item": "c.a", "amount": 1_000_000, "unit": "lv"}
    new = {"description": "New billing", "item": "u.e", "amount": 200_000, "unit": "lv", "year": 2021}
    act = cycle.determine(plain.distributor(2020, {"loss_rate": 20}, [wages, new, *TAXES]))
    tariff = Decimal(plain.of_act(act)["tariff.lv"])
    actual = as_planned(
        2021,
        lv=199_000_000,
        rab=11_000_000,
        depreciation=30_000,
        ncopex=520_000,
        spopex=150_000,
        energy_cost=40_400_000,
    )
    found = results(cycle.file(2021, actual | {"actual_cpi.2021": 8}).filed.graph)
    assert found["capex_correction.2021"] == "130000.00"  # 1,000,000 × 10% + 30,000
    assert found["inflation_correction.2021"] == "770000.00"  # 9,000,000 × 8%, and wages held to 5%
    assert found["opex_correction.2021"] == "740000.00"  # + 20,000 − 50,000
    assert found["loss_correction.2021"] == "74750.00"  # ¼ × (399m kWh × 10.1 − 400m × 10 tetri)
    assert Decimal(found["volume_correction.2021"]) == -10_000 * tariff
    assert Decimal(found["year_correction.2021"]) == 944_750 + 10_000 * tariff
    assert found["purchase_gap.2021"] == "400000.00"


def test_a_year_as_planned_has_no_correction_though_prices_differ_between_years(cycle):
    figures = {"loss_rate": 7, "energy_cost.2022": 47_123_457, "seasonal_interest.2022": 333_333, "cpi.2021": "3.3"}
    cycle.determine(plain.distributor(2020, figures))
    found = results(cycle.file(2022, as_planned(2022, energy_cost=47_123_457) | {"actual_cpi.2021": "3.3"}).filed.graph)
    assert {
        found[f"{key}.2022"] for key in ("year_correction", "purchase_gap", "loss_correction", "inflation_correction")
    } == {"0.00"}


def test_costs_found_unreasonable_are_left_out(cycle, commission, clock):
    docket = cycle.submit(cycle.draft(plain.distributor(2020, costs=TAXES)))
    audit = commission.open_audit(docket)
    stages.find(commission, audit, "L4", "9.1", "reduced", percent=Decimal(60))
    stages.report_published(commission, audit, clock)
    stages.decided(commission, docket, clock)
    clock("2022-03-01")
    report = reports.start(actor=cycle.preparer, methodology_id=DISTRIBUTION, year=2021)
    for spent, corrected in ((250_000, -50_000), (300_000, 0), (500_000, 0), (540_000, 40_000)):
        reports.set_figures(actor=cycle.preparer, report=report, values=decimals(as_planned(2021, ncopex=spent)))
        assert reports.preview(fresh(report)).results["year_correction.2021"] == corrected
    cycle.report(2021, {})
    assert cycle.draft(plain.distributor(2023)).figures["actual_ncopex.2021"] == "340000.00"


def test_the_commissions_checks_stay_with_staff_until_it_accepts(determined, commission, rival):
    report = determined.file(2021, as_planned(2021, lv=190_000_000))
    reports.replace_figure(
        actor=commission.head, report=report, key="own_fault.2021", value=Decimal(1), reason="Neglected lines"
    )
    checked = fresh(report).checked
    assert (report.filed.graph.results["year_correction.2021"], checked.graph.results["year_correction.2021"]) == (
        350_000,
        0,
    )
    assert "Neglected lines" in signed_in(commission.officer).get(report.get_absolute_url()).text
    assert "Neglected lines" not in signed_in(determined.preparer).get(report.get_absolute_url()).text
    assert signed_in(determined.preparer).get(checked.get_absolute_url()).status_code == 404
    for outsider in (None, rival.signatory):
        assert {
            signed_in(outsider).get(each.get_absolute_url()).status_code for each in (report, report.filed, checked)
        } == {404}
    reports.accept(actor=commission.officer, report=report)
    assert "Neglected lines" in signed_in().get(report.get_absolute_url()).text
    assert determined.outstanding() == {} and not list(events.breaks())
    with pytest.raises(IntegrityError), transaction.atomic():
        Report.objects.update(figures={})


def test_a_draft_is_the_licensees_alone_and_each_step_has_its_role(determined, commission, rival, clock):
    clock("2021-12-31")
    with pytest.raises(Refused, match="once it has ended"):
        reports.start(actor=determined.preparer, methodology_id=DISTRIBUTION, year=2021)
    clock("2022-01-01")
    with pytest.raises(Refused, match="holds no plan"):
        reports.start(actor=rival.preparer, methodology_id=DISTRIBUTION, year=2021)
    report = reports.start(actor=determined.preparer, methodology_id=DISTRIBUTION, year=2021)
    assert signed_in(commission.officer).get(report.get_absolute_url()).status_code == 404
    with pytest.raises(Refused, match="“Actual asset base, 2021” is missing"):
        reports.file(actor=determined.signatory, report=report)
    with pytest.raises(Refused, match="not a figure that this report gives"):
        reports.set_figures(actor=determined.preparer, report=report, values={"planned_rab.2021": Decimal(1)})
    for step, actor in (
        (reports.file, determined.preparer),
        (reports.file, rival.signatory),
        (reports.accept, commission.head),
        (reports.accept, determined.signatory),
    ):
        with pytest.raises(PermissionDenied):
            step(actor=actor, report=report)
    determined.file(2021, as_planned(2021))
    reports.send_back(actor=commission.officer, report=report, reason="The energy is an estimate.")
    assert "The energy is an estimate." in signed_in(determined.preparer).get(report.get_absolute_url()).text


def test_a_check_that_reaches_the_bound_opens_the_audit_in_place_of_acceptance(determined, commission):
    report = determined.file(2021, as_planned(2021))
    reports.replace_figure(
        actor=commission.head, report=report, key="actual_energy.hv.2021", value=Decimal(200_000_000), reason="Unbilled"
    )
    report = reports.accept(actor=commission.officer, report=report)
    assert (report.state, report.audit.kind) == ("filed", "compulsory")
    with pytest.raises(Refused, match="must be final and published"):
        reports.accept(actor=commission.officer, report=report)
    for user in (commission.officer, determined.preparer):
        for url in (reverse("audits"), reverse("desk"), report.audit.get_absolute_url()):
            assert signed_in(user).get(url).status_code == 200


def test_the_workbook_follows_an_edited_figure(determined, tmp_path):
    report = determined.report(2021, as_planned(2021, lv=180_000_000))
    book = load_workbook(BytesIO(signed_in().get(f"{report.checked.get_absolute_url()}?xlsx").content))
    cells = {key.value: cell for key, cell in book["Figures"].iter_rows(min_row=2, max_col=2)}
    cells["actual_cpi.2021"].value = 4
    book.save(tmp_path / "edited.xlsx")
    found = spreadsheets.results_of(spreadsheets.convert([tmp_path / "edited.xlsx"], tmp_path)[0])
    assert (found["year_correction.2021"], found["reaches_bound.2021"]) == (1_060_000, 1)  # 700,000 + 9,000,000 × 4%


def test_an_installation_without_history_enters_a_past_determination(cycle, commission):
    plan = {f"planned_energy.{level}.2021": kwh for level, kwh in plain.ENERGY.items()}
    plan |= {"past_tariff.hv.2021": 1, "past_tariff.mv.2021": 2, "past_tariff.lv.2021": "3.5", "planned_price.2021": 10}
    entry = {
        "licensee": cycle.licensee,
        "methodology_id": DISTRIBUTION,
        "calculation_year": 2020,
        "year": 2021,
        "decision": "No. 48",
    }
    with pytest.raises(Refused, match="WACC then in force"):
        plans.enter(actor=commission.officer, values=decimals(plan | {"planned_rab.2021": 1}), **entry)
    with pytest.raises(PermissionDenied):
        plans.enter(actor=cycle.signatory, values=decimals(plan), **entry)
    plans.enter(actor=commission.officer, values=decimals(plan), **entry)
    actual = {
        key: value for key, value in as_planned(2021, lv=180_000_000).items() if "energy" in key or "_cost" in key
    }
    cycle.report(2021, actual)
    with pytest.raises(Refused, match="cannot be changed"):
        plans.enter(actor=commission.officer, values=decimals(plan), **entry)
    act = cycle.determine(plain.distributor(2023))
    assert plain.of_act(act)["tvcorr.2025"] == "1024870.00"  # 700,000 × 1.1⁴
    assert act.run.version.origins["past_tariff.lv.2021"]["text"] == "No. 48"


def test_transmission_corrects_its_losses(company, commission, clock):
    cycle = plain.Cycle(company, commission, clock, "ge2019-transmission")
    plain.enter_rates(commission.officer, cycle.methodology)
    figures = (
        plain.common(2020)
        | {"loss_rate": 20}
        | {f"{name}.{y}": v for y in (2021, 2022, 2023) for name, v in (("energy", 10**8), ("loss_price", 8))}
    )
    cycle.determine(
        Sample(
            cycle.methodology,
            2020,
            figures,
            {"costs": rows({"item": "d.b", "amount": 10**6}), "assets": rows(plain.LAND)},
        )
    )
    actual = {
        "actual_energy.2021": 10**8,
        "actual_price.2021": 9,
        "actual_rab.2021": 10**7,
        "actual_depreciation.2021": 0,
        "actual_ncopex.2021": 0,
    }
    cycle.report(2021, actual | {"actual_cpi.2020": 0, "actual_cpi.2021": 0})
    assert cycle.outstanding() == {(2021, "correction"): 250_000}  # 25m kWh lost, 1 tetri dearer


@pytest.mark.parametrize("methodology", ["ge2019-guaranteed-capacity", "ge2019-market-operator"])
def test_cost_plus_recovers_the_estimate_of_capital_costs_and_then_the_rest(company, commission, clock, methodology):
    cycle, is_plant = plain.Cycle(company, commission, clock, methodology), "capacity" in methodology
    plain.enter_rates(commission.officer, methodology, profit_rate=0)

    def sample(year):
        own = {f"standby_days.{year + 1}": 300, "capacity_share": 50} if is_plant else {}
        costs = rows({"item": "d.b", "amount": 10**6}, *[{"item": "d.a", "amount": 5 * 10**6}] * is_plant)
        figures = {f"energy.{year + 1}": 10**8, "receivable_days": 30, "payable_days": 30} | own
        return Sample(methodology, year, figures, {"costs": costs, "assets": rows(plain.LAND)})

    # Either way 1 tetri a kWh recovers fixed costs: half of the plant's 2,000,000, or all of the operator's 1,000,000.
    cycle.determine(sample(2020))
    capital = {"actual_rab.2021": 10**7} if is_plant else {}
    second = cycle.set(
        cycle.draft(sample(2021)), capital | {"actual_depreciation.2021": 10_000, "time_value_rate.2021": 10}
    )
    assert plain.of_act(cycle.decide(second))["correction.2022"] == "11000.00"
    actual = {"actual_energy.2021": 98 * 10**6, "actual_opex.2021": 1_030_000, "actual_depreciation.2021": 14_000}
    cycle.report(2021, actual | capital | ({"time_value_rate.2021": 10} if is_plant else {}))
    assert cycle.outstanding() == {(2021, "correction"): 54_000}  # 30,000 + 20,000 + 14,000 − 10,000
    now = {"actual_depreciation.2022": 0, "time_value_rate.2021": 10, "time_value_rate.2022": 10}
    third = cycle.set(cycle.draft(sample(2022)), now | ({"actual_rab.2022": 10**7} if is_plant else {}))
    # The operator's 50,000 has no time value (Annex 3, Art. 18(4) and 19); the 4,000 of depreciation has.
    assert plain.of_act(cycle.decide(third))["correction.2023"] == ("65340.00" if is_plant else "54840.00")
    assert cycle.outstanding() == {}
