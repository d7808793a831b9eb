"""The transitional articles of Resolution 14 (2019) that bear on a figure."""

from datetime import date
from decimal import Decimal

import pytest
from django.urls import reverse

from core.access import Refused
from cycles.corrections import reports
from cycles.monthly_tariffs import monthly
from filings.applications import checks
from gnerc.demo.cast import paper
from tests import cases
from tests.cases import rows
from tests.cycles import others, plain
from tests.stages import signed_in

MONTHLY_PLANT = {
    "methodology": others.CAPACITY,
    "calculation_year": 2021,
    "assets": rows(plain.LAND),
    "costs": rows({"item": "d.a", "amount": 5 * 10**6}),
    "figures": cases.TEN_PERCENT
    | {"short_term_rate": 10, "receivable_days": 30, "payable_days": 30, "standby_days.2022": 300}
    | {"time_value_rate.2020": 10, "time_value_rate.2021": 10},
}


def dearer_gas(volume, ending):
    """0.03 GEL more for each m³."""
    given = {"planned_exchange_rate": 3, "actual_exchange_rate": 3, "planned_fuel_price": 100, "actual_fuel_price": 110}
    return {f"{name}.{ending}": value for name, value in (given | {"actual_fuel_volume": volume}).items()}


@pytest.mark.parametrize(
    ("figures", "fee"),
    [
        ({}, "3333.33"),
        ({"carried_fuel_correction.2020": 750_000}, "6358.33"),  # (1,000,000 + 750,000 × 1.1²) / 300
        ({"carried_fuel_correction.2020": -100_000}, "2930.00"),
        (dearer_gas(10**7, 2021), "4433.33"),  # (1,000,000 + 300,000 × 1.1) / 300
        (dearer_gas(10**7, 2021) | {"recovered_fuel_correction.2021": 100_000}, "4066.67"),
    ],
)
def test_on_moving_to_monthly_tariffs_the_fuel_correction_goes_into_the_fee(figures, fee):
    got = cases.results(cases.changed(MONTHLY_PLANT, figures))
    assert got["capacity_fee"] == fee and "tariff" not in got


def test_a_fuel_correction_cannot_make_the_fee_negative():
    found = cases.problems(cases.changed(MONTHLY_PLANT, {"carried_fuel_correction.2020": -(10**6)}))
    assert [problem.code for problem in found] == ["out_of_bounds"]


@pytest.fixture
def plant(company, commission, clock):
    plain.enter_rates(commission.officer, others.CAPACITY)
    cycle = plain.Cycle(company, commission, clock, others.CAPACITY)
    cycle.determine(others.gas_plant(2020))
    return cycle


def test_the_fee_takes_the_last_yearly_tariffs_fuel_once_and_none_of_a_monthly_year(plant):
    def draft_of(year, figures):
        as_planned = {f"actual_rab.A.{year}": 10**7, f"actual_depreciation.A.{year}": 0, f"time_value_rate.{year}": 10}
        return plant.set(plant.draft(others.gas_plant(year)), {"capacity_share.A": None} | as_planned | figures)

    act = plant.decide(draft_of(2021, dearer_gas(10**7, "A.2021")))
    assert plain.of_act(act)["capacity_fee.A"] == "4433.33"

    actual = {"opex": 0, "rab": 10**7, "depreciation": 0, "energy": 10**8}
    figures = {f"actual_{name}.A.2021": value for name, value in actual.items()} | {"time_value_rate.2021": 10}
    plant.report(2021, figures | dearer_gas(25 * 10**6, "A.2021"))
    assert plant.outstanding() == {(2021, "fuel_correction", "A"): 450_000}

    draft = draft_of(2022, dearer_gas(10**7, "A.2022"))
    assert [error.key for error in checks.review(draft).errors] == ["actual_fuel_volume.A.2022"]
    act = plant.decide(plant.set(draft, dict.fromkeys(dearer_gas(0, "A.2022"))))
    assert plain.of_act(act)["capacity_fee.A"] == "5148.33"  # (1,000,000 + 450,000 × 1.1²) / 300
    assert plant.outstanding() == {}

    plant.clock("2023-03-01")
    report = reports.start(actor=plant.preparer, methodology_id=others.CAPACITY, year=2022)
    assert not [key for key in reports.asked(report, reports.plan_of(report)) if "fuel" in key]


def test_a_move_within_a_year_keeps_the_yearly_tariffs_price_of_gas_until_december(plant, rival, gas):
    officer = plant.commission.officer
    parties = {"actor": officer, "licensee": plant.licensee, "dispatcher": rival.licensee, "transporter": gas.licensee}
    with pytest.raises(Refused, match="December 2019"):
        monthly.add_source(name="A", first_month=date(2019, 11, 1), **parties)
    plant.clock("2022-02-03")
    december, january = date(2021, 12, 1), date(2022, 1, 1)
    source = monthly.add_source(name="A", first_month=december, **parties)
    contract = monthly.submit_contract(
        actor=plant.signatory, source=source, first_month=december, last_month=january,
        price=Decimal(40), settlement="At once", file=paper("c.pdf", "Invented."),
    )  # fmt: skip
    monthly.answer_contract(actor=officer, contract=contract, consent=True)
    for month in (december, january):
        for sender, kind, value in ((rival, "energy", 10**8), (gas, "gas_volume", 25 * 10**6)):
            file = paper("d.pdf", "Invented.")
            monthly.send_datum(
                actor=sender.preparer, source=source, month=month, kind=kind, value=Decimal(value), file=file
            )

    browser, url = signed_in(officer), reverse("publish-month", args=[source.pk, "2021-12"])
    data = {"seen": browser.get(url).context["form"].initial["seen"], "regulation_fee_coefficient": "0"}
    assert "Art. 23(6)" in browser.post(url, data).text and not source.tariffs.exists()
    browser.post(url, data | {"yearly_gas_price": "30"})
    assert source.tariffs.get().value == Decimal("7.5")  # 30 tetri × 25m m³ / 100m kWh

    rates = monthly.last_rates(source, january)
    with pytest.raises(Refused, match="rest of the year"):
        monthly.publish(actor=officer, source=source, month=january, rates=rates | {"yearly_gas_price": Decimal(30)})
    assert monthly.publish(actor=officer, source=source, month=january, rates=rates).value == 10


@pytest.mark.parametrize(("year", "price"), [(2017, "10.146"), (2018, "10.000"), (2020, "10.000"), (2021, "10.146")])
def test_seasonal_interest_is_zero_in_corrections_of_2018_to_2020(year, price):
    """The year went to plan. Outside those years, 400 GEL × 1.1⁴ falls on 400,000 kWh."""
    figures = {k.replace("2021", str(year + 4)): v for k, v in cases.DISTRIBUTION["figures"].items() if "cpi" not in k}
    figures |= {f"cpi.{year + 3}": 0, f"cpi.{year + 4}": 0} | {f"time_value_rate.{year + n}": 10 for n in range(4)}
    past = {"planned_price": 10, "actual_energy_cost": 40_000, "actual_purchased_energy": 400_000}
    figures |= {f"{name}.{year}": value for name, value in (past | {"past_seasonal_interest": 400}).items()}
    document = cases.DISTRIBUTION | {"calculation_year": year + 3, "figures": figures}
    assert cases.results(document)["purchase_price"] == price


def test_annual_reports_and_the_next_application_leave_it_out_too(company, commission, clock):
    """Both years' planned price has 400,000 GEL of interest; only 2021's actual price does."""
    plain.enter_rates(commission.officer)
    cycle = plain.Cycle(company, commission, clock)
    cycle.determine(plain.distributor(2019, {"seasonal_interest.2020": 400_000, "seasonal_interest.2021": 400_000}))
    for year in (2020, 2021):
        cycle.report(year, plain.as_planned(year, first=2019))
    assert cycle.outstanding() == {(2020, "purchase_correction"): -400_000}
    review = checks.review(cycle.draft(plain.distributor(2022)))
    assert not review.errors
    assert review.graph.results["purchase_price"] == Decimal("9.951")  # 10 − 400,000 × 1.1⁴ / 1,200m kWh
