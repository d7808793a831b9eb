"""A distributor through two regulatory periods. `tests.cycles.plain` works out its first tariffs."""

import re
from datetime import date
from decimal import Decimal

import pytest

from audit.models import Audit
from cycles.assets import investments
from cycles.models import Report
from filings.applications import checks, ledgers
from filings.applications.drafts import editing
from filings.models import Version
from tests.cycles import plain
from tests.cycles.plain import as_planned
from tests.stages import fresh


def actuals(year, low_voltage="200,000,000", non_controllable=0):
    energy = {"High": "100,000,000", "Medium": "100,000,000", "Low": low_voltage}
    return {
        **{re.compile(f"Actual energy, {level}"): kwh for level, kwh in energy.items()},
        "Actual asset base": "10,000,000",
        "Actual depreciation": 0,
        "Actual non-controllable costs": non_controllable,
        **{f"Actual inflation, {each}": 0 for each in range(2020 if year == 2021 else year, year + 1)},
        "Actual cost of energy": "40,000,000",
        **{f"Actual cost of {name}": 0 for name in ("guaranteed capacity", "transmission", "dispatch")},
        "Actual energy purchased": "400,000,000",
    }


def file_report(visit, cycle, year, figures):
    cycle.clock(f"{year + 1}-03-01")
    signatory = visit(cycle.signatory).menu("My desk").follow(f"File the annual report for {year}")
    signatory.press(f"Start the annual report for {year}").fill(figures).press("Save")
    return signatory.follow("Certify and file").fill({"I certify": True}).press("File the report")


def accept_report(visit, commission):
    officer = visit(commission.officer).menu("My desk").follow("Check the report")
    return officer.follow("Accept the report").press("Accept the report").sees("The report is accepted.")


def test_a_shortfall_comes_back_once_with_its_time_value(determined, visit, commission):
    cycle = determined
    file_report(visit, cycle, 2021, actuals(2021)).sees(
        "Correction before time value, 2021 0.00", "Correction of purchases, 2021 0.00"
    )
    accept_report(visit, commission).follow("Balance of corrections").sees("The balance is zero.")

    # 20 million kWh short at 3.5 tetri: 700,000 GEL, which is 7% of the tariff revenue.
    filed = file_report(visit, cycle, 2022, actuals(2022, "180,000,000"))
    filed.sees("Correction before time value, 2022 700,000.00", "7.00 %").follow("700,000.00").sees("Annex 1, Art. 25")
    assert filed.download("Download the live workbook").startswith(b"PK")
    accept_report(visit, commission).follow("Balance of corrections").sees("Consumers owe 700,000.00 GEL.")

    cycle.clock("2023-06-20")
    preparer = visit(cycle.preparer).menu("My desk").follow("Start an application")
    preparer.fill({"Methodology": "Distribution and end-user tariffs (2019)"}).press("Start").waits_for("Lines: 1")
    preparer.follow("See what the record has").sees(
        "Actual energy, Low voltage (0.2-0.4 kV), 2022 180,000,000 kWh Annual report for 2022"
    )
    preparer.follow("D-2020-001", preparer.row("Tariff then in force, Low voltage (0.2-0.4 kV), 2022")).sees("3.500")

    # Only the forecasts and the costs are new.
    sample, draft = plain.distributor(2023), Version.objects.get(submitted_at=None)
    cycle.set(draft, sample.figures)
    with editing(cycle.preparer, draft) as held:
        costs = [row | {"amount": Decimal(row["amount"]), "row": n} for n, row in enumerate(sample.tables["costs"], 1)]
        for table, lines in (("costs", costs), ("investments", []), ("revenues", [])):
            ledgers.replace_rows(held, table, lines)
    found = plain.of_act(cycle.decide(draft))
    # 700,000 × 1.1⁴ falls in 2026 alone, and lifts every tariff by 1,024,870 / 30,000,000.
    assert [found[f"tvcorr.{year}"] for year in (2024, 2025, 2026)] == ["0.00", "0.00", "1024870.00"]
    assert [found[f"tariff.{level}"] for level in plain.ENERGY] == ["1.034", "2.068", "3.620"]

    public = visit().menu("Tariffs").follow("Annual reports and corrections").follow("Valley Networks")
    public.sees("The balance is zero.", "D-2023-001, 2026: +700,000.00")
    third = cycle.draft(plain.distributor(2026))
    assert not [key for key in third.figures if key.endswith(".2022")] and cycle.outstanding() == {}


def test_a_large_correction_is_audited_and_then_adjusts_the_tariffs(determined, visit, commission):
    cycle = determined
    file_report(visit, cycle, 2021, actuals(2021, non_controllable="2,500,000")).sees(
        "25.00 %", "reached 10% of tariff revenue"
    )
    officer = visit(commission.officer).menu("My desk").misses("Check the report")
    officer.follow("Set the dates and the team of the compulsory audit").sees("Head of the team")
    auditor = visit(commission.head).menu("My desk").follow("Annual reports and corrections").follow("Valley Networks")
    auditor.follow("Annual report for 2021").follow("Replace a figure")
    auditor.fill(
        {"Figure": "Actual non-controllable costs", "Verified value": "2,000,000", "Reason": "A fine is not a tax."}
    )
    auditor.press("Save").sees("Correction before time value, 2021 2,000,000.00", "A fine is not a tax.")
    cycle.audit(Report.objects.get())
    accept_report(visit, commission)

    preparer = (
        visit(cycle.preparer)
        .menu("My desk")
        .follow("Adjust the tariffs during the period")
        .sees("Consumers owe 2,000,000.00 GEL.")
    )
    # 2,000,000 × 1.1² over the one year left raises 3.5 tetri by 24.2%.
    preparer.press("Start the mid-period adjustment").sees("4.347", "14.347")
    cycle.decide(Version.objects.get(submitted_at=None))
    visit().menu("Tariffs").follow("Annual reports and corrections").follow("Valley Networks").sees(
        "The balance is zero."
    )
    cycle.report(2022, as_planned(2022))
    assert checks.review(cycle.draft(plain.distributor(2023))).graph.results["tvcorr.2025"] == 0


def test_staff_open_the_adjustment_that_the_licensee_has_not_asked_for(determined, visit, commission):
    determined.report(2021, as_planned(2021, ncopex=2_000_000))
    officer = visit(commission.officer).menu("My desk").follow("Adjust the tariffs during the period")
    officer.follow("Open the mid-period adjustment")
    officer.fill({"The licensee files by": "2022-09-01", "Text of the public notice": "Taxes were above the plan."})
    officer.fill({"The same in Georgian": "გადასახადები გეგმას აღემატებოდა."})
    officer.press("Open the docket").sees("Mid-period adjustment", "1 September 2022")
    visit(determined.preparer).menu("My desk").follow("File what the Commission has asked for").sees("4.347")
    notice = visit().docket("T-2022-001").follow("Review opened").sees("Taxes were above the plan.")
    notice.menu("ქართული").sees("გადასახადები")


def test_the_past_months_of_the_calculation_year_are_reported_early(determined, visit, commission, clock):
    clock("2023-07-03")
    signatory = visit(determined.signatory).menu("My desk").follow("Annual reports and corrections")
    signatory.press("Report the past months of 2023").fill({re.compile("Months"): 6})
    for level, kwh in (("High", "50,000,000"), ("Medium", "50,000,000"), ("Low", "90,000,000")):
        signatory.fill({f"Actual energy, {level}": kwh})
    signatory.fill({f"Actual cost of {name}": 0 for name in ("guaranteed capacity", "transmission", "dispatch")})
    signatory.fill({"Actual cost of energy": "19,000,000", "Actual energy purchased": "190,000,000"}).press("Save")
    signatory.follow("Certify and file").fill({"I certify": True}).press("File the report")
    # 10 million kWh short of half the year's plan, at 3.5 tetri.
    accept_report(visit, commission).follow("Balance of corrections").sees("Consumers owe 350,000.00 GEL.")


@pytest.mark.parametrize(
    ("change", "correction", "is_audited"),
    [
        ({"ncopex": "999999.99"}, "999999.99", False),
        ({"ncopex": "1000000"}, "1000000.00", True),
        ({"ncopex": "1000000.01"}, "1000000.01", True),
        ({"hv": 199_999_999}, "-999999.99", False),
        ({"hv": 200_000_000}, "-1000000.00", True),
        ({"hv": 200_000_001}, "-1000000.01", True),
    ],
)
def test_the_bound_is_a_tenth_of_ten_million_either_way(determined, change, correction, is_audited):
    report = determined.file(2021, as_planned(2021, **change))
    assert plain.results(report.filed.graph)["year_correction.2021"] == correction
    assert Audit.objects.filter(kind="compulsory").exists() == is_audited


def test_an_investment_plan_is_changed_reported_and_inspected(cycle, visit, commission, clock):
    site = {
        "name": "Depot site",
        "class": "land",
        "commissioned": 2021,
        "cost": 1_000_000,
        "unit": "lv",
        "justification": "Needed",
    }
    cycle.determine(plain.distributor(2020, investments=[site]))
    clock("2021-02-01")
    preparer = (
        visit(cycle.preparer)
        .menu("My desk")
        .follow("Annual reports and corrections")
        .press("Open the investment plan for 2021")
    )
    preparer.follow("Add a project").fill(
        {"Line ID": "N1", "Name": "Second site", "Asset class": "land", "Cost": "200000", "Reason": "Growth"}
    )
    preparer.press("Save").sees("Awaiting consent")
    officer = visit(commission.officer).menu("My desk").follow("Answer the request to change the plan")
    officer.fill({"Consent": True}).press("Save").sees("Consent given", "1,200,000.00")

    clock("2022-03-01")
    plan = investments.open_year(actor=cycle.preparer, methodology_id=cycle.methodology, year=2021)
    outcome = {"reported": Decimal(200_000), "completed_on": date(2021, 9, 1), "is_construction": True}
    investments.report_project(actor=cycle.preparer, project=plan.projects.get(reference="N1"), **outcome)
    signatory = (
        visit(cycle.signatory)
        .menu("My desk")
        .follow("Annual reports and corrections")
        .follow("Investment plan for 2021")
    )
    signatory.follow("Report the outcome").fill(
        {"Actual cost": "1,000,000", "Completed on": "2021-11-30", "Construction": True}
    ).press("Save")
    signatory.follow("Certify and file").fill({"I certify": True}).press("File the report")
    officer = (
        visit(commission.officer).menu("My desk").follow("Check the investment report").follow("Record the inspection")
    )
    officer.sees("Cost reported: 1,000,000.00 GEL").fill({"Cost confirmed": "900000"}).press("Save").sees(
        "10.00 %", "180,000.00", "1,080,000.00"
    )
    officer.follow("Accept the report").press("Accept the report")
    assert fresh(plan).state == "closed"


def test_staff_enter_a_determination_that_the_site_does_not_hold(cycle, visit, commission):
    officer = (
        visit(commission.officer).menu("My desk").follow("Annual reports and corrections").follow("Valley Networks")
    )
    officer.follow("Enter a past determination").fill(
        {"Methodology": "Dispatch", "Calculation year": 2020, "Tariff year": 2022}
    ).press("Continue")
    officer.fill({"Number and date": "No. 48 of 2020", "Planned energy": "12,000,000,000"}).press("Save")
    officer.sees("There is a problem “Tariff then in force, 2022” is missing").fill(
        {"Tariff then in force": "0.412"}
    ).press("Save").sees("No. 48 of 2020")
    preparer = (
        visit(cycle.preparer)
        .menu("My desk")
        .follow("File the annual report for 2022")
        .press("Start the annual report for 2022")
    )
    preparer.fill({"Actual energy": "12,100,000,000"}).press("Save").sees(
        "Correction before time value, 2022 −412,000.00"
    )
