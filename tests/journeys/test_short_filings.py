"""The filings that change a figure in force. Each is started, filled in and submitted in the browser."""

import re
from functools import partial

import pytest

from cycles.corrections import adjusting
from filings.models import Docket
from gnerc.demo.cast import paper
from tariffs import runs
from tests import stages
from tests.cycles import others, plain, steps
from tests.processes import eventually


@pytest.fixture
def letter(tmp_path):
    (path := tmp_path / "letter.pdf").write_bytes(paper("letter.pdf", "Invented.").read())
    return path


@pytest.fixture
def before_commission(company, commission, clock):
    return partial(plain.Cycle, company, commission, clock)


def own_page(visit, user):
    return visit(user).menu("My desk").follow("Annual reports and corrections")


def enter(visitor, part, figures):
    return visitor.follow(part, visitor.main.locator("#parts")).fill(figures).press("Save")


def attach(visitor, file):
    return visitor.follow("Documents").fill({"File": file}).press("Upload").follow("Back to the application")


def submit(visitor, commission):
    visitor.follow("Check your answers and submit").fill({"I certify": True}).press("Submit").sees("Receipt")
    docket = commission.accept(Docket.objects.latest("pk"))
    eventually(lambda: runs.current(docket))
    return docket


def test_a_dearer_transmission_tariff_leads_to_a_new_purchase_price(cycle, rival, visit, commission, clock, letter):
    grid = plain.Cycle(rival, commission, clock)
    plain.enter_rates(commission.officer, others.TRANSMISSION)
    grid.determine(others.transmission(2019, 10**6))
    cycle.determine(plain.distributor(2020, {"consumers.hv": 10, "consumers.mv": 990, "consumers.lv": 79_000}))
    clock("2022-06-20")
    grid.decide(rival.draft(others.transmission(2022, 2 * 10**6)))
    officer = visit(commission.officer).menu("My desk").follow("End-user tariffs that rest on old prices")
    officer.sees("Valley Networks", "2.000 3.000")

    signatory = own_page(visit, cycle.signatory).press("Ask to adjust the purchase price for 2023")
    enter(signatory, "Electricity purchases", {"Cost of transmission": "4,000,000"})
    enter(signatory, "The adjustment", {"First month": 1}).sees("14.500")  # 4,000,000 GEL over 400m kWh is 1 tetri.
    stages.decided(commission, submit(attach(signatory, letter), commission), clock)
    officer.page.reload()
    officer.sees("No end-user tariff rests on an old price.")
    public = visit().menu("Tariffs").follow("Compare distributors").sees("Valley Networks (invented) 125.00 2.500")
    public.follow("125.00").sees("79,000")


def test_a_plant_asks_for_its_fuel_adjustment(before_commission, visit, commission, clock, letter):
    cycle = before_commission(others.CAPACITY)
    plain.enter_rates(commission.officer, cycle.methodology)
    cycle.determine(others.gas_plant(2020))
    clock("2021-07-05")
    signatory = own_page(visit, cycle.signatory).press("Ask for the one-time fuel adjustment: A")
    enter(signatory, "Energy", {"Energy still to be generated": "50,000,000"})
    fuel = {"Planned exchange rate": 3, "Actual exchange rate": 3, "Planned fuel price": 100, "Actual fuel price": 110}
    enter(signatory, "Fuel", fuel | {"Fuel bought": "10,000,000", "Months being": 6, "Time value of money": 21})
    signatory.sees("5.660")  # 5 + 300,000 × √1.21 / 50m kWh
    stages.decided(commission, submit(attach(signatory, letter), commission), clock)
    own_page(visit, cycle.signatory).misses("Ask for the one-time fuel adjustment")


def test_two_distributors_merge(determined, rival, visit, commission, clock, letter):
    plain.Cycle(rival, commission, clock).determine(plain.distributor(2020, scale=2))
    clock("2022-06-20")
    officer = own_page(visit, commission.officer).follow("Record a merger")
    officer.fill({"Methodology": "Distribution", "Valley Networks": True, "Coast Distribution": True})
    officer.fill({"The licensee that results": "Valley Networks", "First year": 2024}).press("Record the merger")
    officer.sees("has no tariff under this methodology for 2024").fill({"First year": 2023}).press("Record the merger")
    officer.sees("After a merger, the balance is shared with: Coast Distribution")

    # At low voltage, 7,000,000 and 13,000,000 GEL over 400m kWh.
    signatory = own_page(visit, determined.signatory).press("Apply for the consolidated tariff").sees("5.000", "15.000")
    signatory.follow("See what the record has").sees(f"Coast-{rival.licensee.pk}, Low voltage").page.go_back()
    stages.decided(commission, submit(attach(signatory, letter), commission), clock)
    clock("2023-01-10")
    assert visit().menu("Tariffs").sees("15.000").main.get_by_role("heading", name="Coast").count() == 0


def test_an_end_user_tariff_shows_the_two_acts_that_it_adds_up(determined, visit, clock):
    clock("2022-02-01")
    price = steps.dearer_purchases(determined, 2023, 7)
    determined.report(2021, plain.as_planned(2021, ncopex=2_000_000), day="2022-05-02")
    act = determined.decide(
        adjusting.start_mid_period(actor=determined.preparer, methodology_id=determined.methodology)
    )
    clock("2023-08-01")
    public = visit().menu("Tariffs").sees("15.347", f"{act.number} + {price.number}")
    public.follow(act.number, public.row("15.347")).sees("Together with", "14.347", "15.347")


def test_losses_are_reported_and_then_moved_between_levels(cycle, visit, commission, clock, letter):
    cycle.determine(others.loss_norm())
    clock("2021-03-01")
    signatory = own_page(visit, cycle.signatory).follow("Report the losses of 2020")
    kwh = {"Energy received from outside": (100_000, 0, 0), "Energy delivered": (0, 0, 93_000)}
    for name, amounts in kwh.items():
        signatory.fill({f"{name}, {level}": n for level, n in zip(("High", "Medium", "Low"), amounts, strict=True)})
    signatory.fill({"Technical loss rate": 6}).press("File the report")
    signatory.sees("7.00", "Flagged for recalculation", "Commercial losses above the limit")
    visit(commission.officer).menu("My desk").follow("Consider recalculating").follow("Report on losses").sees("Art. 7")

    def rates(*asked):
        levels = (re.compile(f"requested, {level}") for level in ("High", "Medium", "Low"))
        return dict(zip(levels, asked, strict=True))

    enter(signatory.press("Ask to move losses between levels"), "The adjustment", rates(1, "1.5", "3.6"))
    signatory.follow("Check your answers and submit").sees("cannot change their sum").page.go_back()
    enter(signatory, "The adjustment", rates(1, "1.5", "3.5"))
    act = stages.decided(commission, submit(attach(signatory, letter), commission), clock)
    assert plain.of_act(act)["normative_loss_rate.lv"] == "3.50"


def test_a_lithuanian_operator_announces_prices_and_recalculates(before_commission, visit, commission, clock, letter):
    cycle = before_commission(others.LITHUANIA)
    plain.enter_rates(commission.officer, cycle.methodology, bond_yield=4, efficiency=2)
    cycle.determine(others.lithuanian_operator(2020))
    signatory = own_page(visit, cycle.signatory).follow("Submit differentiated tariffs")
    signatory.fill({"Name of tariff 1": "Day", "Price 1": "0.012", "Energy 1": "600,000,000"})
    signatory.fill({"Name of tariff 2": "Night", "Price 2": "0.008", "Energy 2": "400,000,000"}).press("Submit")
    signatory.sees("0.01040 LTL/kWh, above the cap of 0.01000").fill({"Price 2": "0.007"}).press("Submit")
    officer = visit(commission.officer).menu("My desk").follow("Announce the tariffs").follow("Announce or refuse")
    officer.fill({"Announce the tariffs": True}).press("Save")
    public = visit().menu("Tariffs").follow("Annual reports and corrections").follow("Valley Networks")
    public.misses("The balance").follow("Differentiated tariffs for 2021").sees("Announced", "Night 0.007")

    clock("2021-08-20")
    signatory = own_page(visit, cycle.signatory).follow("Recalculate next year's caps").press("Start")
    signatory.follow("Check your answers and submit").sees("“Inflation, 2022” is missing").page.go_back()
    yearly = {"Inflation, 2022": 2, "Actual revenue, 2021": "11,000,000"}
    enter(signatory, "Yearly", yearly | {"Interest on long-term loans, 2022": 10})
    signatory.sees("0.00890")  # 0.01 − 1,000,000 × 1.1 / 1,000m
    submit(attach(signatory, letter), commission)


def test_a_participant_works_out_its_fees(before_commission, visit, commission):
    plain.enter_rates(commission.officer, others.MARKET, profit_rate=0)
    before_commission().determine(others.market_operator())
    public = visit().menu("Tariffs").follow("A market participant's fees").fill({"Tariff year": 2021})
    public.fill({"The participant registers": "Yes", re.compile("First market"): 12, re.compile("Second market"): 4})
    public.fill({re.compile("as counterparty"): 1000, re.compile("Bilateral"): 3000}).press("Work out the fees")
    public.sees("3,950.00")  # 2,000 + 1,200 + 400 + 200 + 150


def test_a_months_tariff_from_its_contract_to_a_revision(company, rival, gas, visit, commission, clock, letter):
    def desk(user, task):
        return visit(user).menu("My desk").follow(task)

    officer = visit(commission.officer).menu("Tariffs").follow("Monthly generation tariffs").follow("Add a source")
    officer.fill({"Licensee": "Valley", "Name of the plant": "Block 9", "Dispatch licensee": "Coast"})
    officer.fill({"Gas transport licensee": "Gas", "First month": "2024-07"}).press("Save")
    signatory = desk(company.signatory, "Submit the gas contract").follow("Submit the gas contract")
    signatory.fill({"Last month": "2024-12", "Price of gas": 38, "Settlement terms": "Within 20 days"})
    signatory.fill({"The contract": letter}).press("Submit").sees("Awaiting consent")
    officer.menu("My desk").follow("Answer on the gas contract").fill({"Consent": True}).press("Save")

    clock("2024-08-02")
    for sender, label, value in ((rival, "Energy delivered", "100,000,000"), (gas, "Gas bought", "24,950,000")):
        sending = desk(sender.preparer, "Send the data").follow("Send the data")
        sending.fill({label: value, "Supporting document": letter}).press("Send")
    officer.menu("My desk").follow("Publish the month's tariff")
    officer.fill({"Gas transport tariff": 2, "Regulation fee coefficient": "0.002"}).press("Publish")
    officer.sees("10.000")  # 40 tetri × 24.95m m³ / (100m kWh × 0.998)

    clock("2024-08-19")
    sending.follow("Correct the data").fill({"Gas bought": "27,445,000", "Supporting document": letter})
    sending.fill({"Why the figure": "A meter was wrong.", "Day of the correction": "2024-08-16"}).press("Send")
    officer.menu("My desk").follow("Publish the revised tariff").fill({"Why the tariff": "New gas data."})
    officer.press("Publish")
    public = visit().menu("Tariffs").follow("Monthly generation tariffs").follow("Block 9")
    public.sees("11.000 Revision 1", "10.000 Replaced", "Within 20 days").follow("11.000").sees(
        "Art. 14¹(2)", "July 2024 (Revision 1)"
    )
