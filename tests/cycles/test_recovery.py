"""A correction is recovered exactly once, whichever way it goes into a tariff."""

from datetime import date
from decimal import Decimal

import pytest
from django.urls import reverse

from core.access import Refused
from cycles.corrections import adjusting, handover, mergers, plans
from filings.applications import checks
from gnerc.demo.cast import Company
from gnerc.demo.samples import Sample
from tariffs import determinations, register
from tests import stages
from tests.cases import rows
from tests.cycles import others, plain
from tests.cycles.plain import DISTRIBUTION, as_planned, of_act
from tests.stages import fresh, signed_in


def in_force(licensee, day):
    return {
        each.key: str(each.node.value) for each in register.in_force(date.fromisoformat(day)).filter(licensee=licensee)
    }


def errors(draft):
    return [each.message for each in checks.review(fresh(draft)).errors if each.code == "against_record"]


def second_period(cycle):
    cycle.report(2022, as_planned(2022))
    return cycle.draft(plain.distributor(2023))


@pytest.fixture
def large(determined):
    """With a verified correction of 2,000,000 for 2021, a fifth of the revenue."""
    determined.report(2021, as_planned(2021, ncopex=2_000_000))
    return determined


def test_part_goes_into_an_adjustment_and_the_rest_into_the_next_period(large):
    draft = large.set(
        adjusting.start_mid_period(actor=large.preparer, methodology_id=DISTRIBUTION), {"share_taken": 75}
    )
    act = large.decide(draft)
    assert act.docket.filing_due_on is None and of_act(act)["adjustment"] == "1815000.00"  # 1,500,000 × 1.1²
    assert in_force(large.licensee, "2022-12-31")["tariff.lv"] == "3.500"
    now = in_force(large.licensee, "2023-01-01")
    assert (now["tariff.lv"], now["end_user_tariff.lv"], now["purchase_price"]) == (
        "4.135",
        "14.135",
        "10.000",
    )  # 3.5 × 1.1815
    assert plans.plan_for(large.licensee, DISTRIBUTION, 2023).figures["past_tariff.lv.2023"].value == Decimal("4.135")
    assert large.outstanding() == {(2021, "correction"): 500_000}
    draft = second_period(large)
    assert "1,500,000.00 in the record" in errors(large.set(draft, {"recovered_correction.2021": None}))[0]
    handover.take(actor=large.preparer, version=draft)
    assert of_act(large.decide(draft))["tvcorr.2025"] == "732050.00"  # 500,000 × 1.1⁴
    assert large.outstanding() == {}
    for url in (
        act.get_absolute_url(),
        act.docket.get_absolute_url(),
        act.run.get_absolute_url(),
        reverse("methodology", args=[f"{DISTRIBUTION}-adjustment"]),
    ):
        assert signed_in().get(url).status_code == 200


def test_an_act_is_not_adopted_if_another_took_the_correction_meanwhile(large, commission, clock):
    adjustment = large.submit(adjusting.start_mid_period(actor=large.preparer, methodology_id=DISTRIBUTION))
    stages.heard(commission, adjustment, clock)
    application = large.submit(second_period(large))
    commission.adopt(commission.draft_act(fresh(adjustment)))
    with pytest.raises(Refused, match="recovers 2,000,000.00 GEL before time value, but 0.00 GEL is outstanding"):
        stages.decided(commission, application, clock)


def test_an_adjustment_needs_a_verified_correction_and_the_records_figures(determined, commission, clock):
    determined.report(2021, as_planned(2021, ncopex="999999.99"))
    with pytest.raises(Refused, match="No verified correction"):
        adjusting.start_mid_period(actor=determined.preparer, methodology_id=DISTRIBUTION)
    determined.report(2022, as_planned(2022, ncopex=2_000_000))
    with pytest.raises(Refused, match="No year of the regulatory period remains"):
        adjusting.start_mid_period(actor=determined.preparer, methodology_id=DISTRIBUTION)


def test_the_commission_opens_the_adjustment_itself(large, commission):
    docket = adjusting.order_mid_period(
        actor=commission.officer,
        licensee=large.licensee,
        methodology_id=DISTRIBUTION,
        due_on=date(2022, 6, 1),
        text="Notice",
    )
    draft = fresh(docket).application.versions.get()
    assert list(draft.frame.years) == [2023] and checks.review(draft).graph.results["tariff.hv"] == Decimal("1.242")
    assert "is 3,000,000 here" in errors(large.set(draft, {"correction_due.2021": 3_000_000}))[0]
    with pytest.raises(Refused, match="already has such a filing"):
        adjusting.start_mid_period(actor=large.preparer, methodology_id=DISTRIBUTION)


def test_what_is_taken_early_is_not_taken_again(determined):
    for year in (2021, 2022):
        determined.report(year, as_planned(year))
    half = {
        f"actual_energy.{level}.2023": kwh
        for level, kwh in (("hv", 50_000_000), ("mv", 50_000_000), ("lv", 90_000_000))
    }
    half |= {f"actual_{name}_cost.2023": 0 for name in ("capacity", "transmission", "dispatch")}
    half |= {"actual_energy_cost.2023": 19_190_000, "actual_purchased_energy.2023": 190_000_000, "months_covered": 6}
    with pytest.raises(Refused, match="Only months that have ended"):
        determined.file(2023, half, day="2023-06-30", is_partial=True)
    determined.report(2023, half, day="2023-07-03", is_partial=True)
    found = of_act(determined.decide(determined.draft(plain.distributor(2023), "2023-07-04")))
    assert found["tvcorr.2024"] == "385000.00"  # 10m kWh × 3.5 tetri × 1.1
    assert found["purchase_price"] == "10.017"  # (120,000,000 + 190,000 × 1.1) / 1,200m kWh
    determined.report(2023, as_planned(2023, lv=175_000_000, energy_cost=40_500_000))
    assert determined.outstanding() == {(2023, "correction"): 525_000, (2023, "purchase_correction"): 310_000}
    third = determined.draft(plain.distributor(2026))
    third = determined.set(third, {key: None for key in third.figures if key.endswith((".2024", ".2025"))})
    found = of_act(determined.decide(third))
    assert (found["tvcorr.2027"], found["purchase_price"]) == ("768652.50", "10.038")  # 525,000 and 310,000, × 1.1⁴
    assert determined.outstanding() == {}


def test_a_correction_that_missed_its_year_is_brought_forward(determined):
    draft = determined.draft(plain.distributor(2023))
    assert draft.figures["planned_energy.lv.2021"] == "200000000"
    determined.decide(determined.set(draft, {key: None for key in draft.figures if key.endswith((".2021", ".2022"))}))
    determined.report(2022, as_planned(2022, hv=110_000_000), day="2024-02-01")
    draft = determined.draft(plain.distributor(2026))
    draft = determined.set(draft, {key: None for key in draft.figures if key.endswith((".2023", ".2024", ".2025"))})
    assert checks.review(draft).graph.results["tvcorr.2027"] == Decimal("-161051.00")  # −100,000 × 1.1⁵
    without = checks.review(determined.set(draft, {"carried_correction.2022": None}))
    assert any("-100,000.00 GEL is outstanding" in each.problem.message.replace("−", "-") for each in without.warnings)


def test_the_purchase_price_is_adjusted_once_a_year_and_counts_against_the_correction(determined, commission, clock):
    clock("2022-04-01")
    draft = adjusting.start_purchase_price(actor=determined.preparer, year=2022)
    assert any(
        "whole number" in each.message for each in checks.review(determined.set(draft, {"first_month": "7.5"})).errors
    )
    docket = stages.heard(
        commission, determined.submit(determined.set(draft, {"energy_cost.2022": 44_000_000, "first_month": 7})), clock
    )
    with pytest.raises(Refused, match="worked out for the days from 1 July 2022"):
        commission.adopt(commission.draft_act(docket))
    commission.adopt(
        determinations.draft(
            actor=commission.officer,
            docket=docket,
            reasoning="Dearer.",
            valid_from=date(2022, 7, 1),
            valid_until=date(2022, 12, 31),
        )
    )
    days = ("2022-06-30", "2022-07-01", "2023-01-01")
    assert [in_force(determined.licensee, day)["end_user_tariff.lv"] for day in days] == ["13.500", "14.500", "13.500"]
    assert in_force(determined.licensee, "2022-07-01")["tariff.lv"] == "3.500"
    with pytest.raises(Refused, match="once a year"):
        adjusting.start_purchase_price(actor=determined.preparer, year=2022)
    determined.report(2022, as_planned(2022, energy_cost=44_000_000))
    assert determined.outstanding() == {(2022, "purchase_correction"): 2_000_000}  # Half a year collected the rest.


def test_the_fuel_adjustment_is_made_once_and_not_corrected_again(company, commission, clock):
    cycle = plain.Cycle(company, commission, clock, others.CAPACITY)
    plain.enter_rates(commission.officer, cycle.methodology)

    def fuel(volume):
        given = {
            "planned_exchange_rate": 3,
            "actual_exchange_rate": 3,
            "planned_fuel_price": 100,
            "actual_fuel_price": 110,
            "actual_fuel_volume": volume,
        }
        return {f"{name}.A.2021": value for name, value in given.items()} | {"time_value_rate.2021": 21}

    cycle.determine(others.gas_plant(2020))
    clock("2021-07-05")
    draft = cycle.set(
        adjusting.start_fuel(actor=cycle.preparer, unit="A"),
        fuel(10**7) | {"months": 6, "remaining_energy.A": 5 * 10**7},
    )
    assert of_act(cycle.decide(draft))["tariff.A"] == "5.660"  # 5 + 300,000 × √1.21 / 50m kWh
    assert in_force(cycle.licensee, "2021-12-01") == {"tariff.A": "5.660", "capacity_fee.A": "3333.33"}
    with pytest.raises(Refused, match="once a year"):
        adjusting.start_fuel(actor=cycle.preparer, unit="A")
    draft = cycle.set(
        cycle.draft(others.gas_plant(2021), "2021-10-01"),
        fuel(25 * 10**6) | {"actual_rab.A.2021": 10**7, "actual_depreciation.A.2021": 0},
    )
    assert checks.review(draft).graph.results["fuel_correction.A.2022"] == 544_500  # (750,000 − 300,000) × 1.21


def test_a_merger_consolidates_cost_bases_and_balances(determined, rival, commission, clock):
    other = plain.Cycle(rival, commission, clock)
    other.determine(plain.distributor(2020, {"energy_cost.2023": 48_000_000}, scale=2))
    other.report(2021, as_planned(2021, ncopex=300_000))
    merged = plain.Cycle(Company.found("United", "გაერთიანებული", "-united"), commission, clock)
    both = {
        "actor": commission.officer,
        "successor": merged.licensee,
        "predecessors": [determined.licensee, rival.licensee],
        "methodology_id": DISTRIBUTION,
    }
    with pytest.raises(Refused, match="no tariff under this methodology for 2024"):
        mergers.enter(year=2024, **both)
    mergers.enter(year=2023, **both)
    assert "Apply for the consolidated tariff" in signed_in(merged.preparer).get(reverse("cycles"), follow=True).text
    found = of_act(merged.decide(adjusting.start_merger(actor=merged.preparer, methodology_id=DISTRIBUTION)))
    # At low voltage 7,000,000 and 13,000,000 over 400m kWh; prices of 10.000 and 10.667 on 400m kWh each.
    assert (found["total_rcb"], found["tariff.lv"], found["end_user_tariff.lv"]) == ("29000000.00", "5.000", "15.334")
    assert in_force(rival.licensee, "2022-12-31") and not in_force(rival.licensee, "2023-01-01")
    assert of_act(merged.determine(plain.distributor(2023)))["tvcorr.2024"] == "399300.00"  # 300,000 × 1.1³
    assert merged.outstanding() == other.outstanding() == {}
    both = {"hv": 200_000_000, "mv": 200_000_000, "rab": 20_000_000, "purchased_energy": 800_000_000}
    merged.report(2023, as_planned(2023, lv=390_000_000, energy_cost=88_000_000, **both))
    assert merged.outstanding() == {(2023, "correction"): 500_000}  # 10m kWh short at the consolidated 5 tetri


def test_a_purchase_adjustment_before_a_merger_is_still_collected_once(determined, rival, commission, clock):
    plain.Cycle(rival, commission, clock).determine(plain.distributor(2020))
    clock("2022-03-01")
    draft = adjusting.start_purchase_price(actor=determined.preparer, year=2023)
    determined.decide(determined.set(draft, {"energy_cost.2023": 44_000_000, "first_month": 1}))
    parts, of = [determined.licensee, rival.licensee], {"methodology_id": DISTRIBUTION}
    mergers.enter(actor=commission.officer, successor=parts[0], predecessors=parts, year=2023, **of)
    found = of_act(determined.decide(adjusting.start_merger(actor=determined.preparer, **of)))
    assert found["purchase_price"] == "10.500"  # 44 and 40 million GEL over 800m kWh
    both = {"hv": 200_000_000, "mv": 200_000_000, "lv": 400_000_000, "rab": 20_000_000}
    determined.report(2023, as_planned(2023, energy_cost=84_000_000, purchased_energy=800_000_000, **both))
    assert determined.outstanding() == {}


def test_a_deregulated_units_correction_passes_to_the_others(company, commission, clock):
    cycle = plain.Cycle(company, commission, clock, "ge2019-generation")
    plain.enter_rates(commission.officer, cycle.methodology)

    def sample(year, units, deregulated):
        figures = plain.common(year) | {"capacity.A": 30, "capacity.B": 10, "capacity.C": 10}
        figures |= {f"energy.{unit}.{each}": 10**8 for unit in units for each in range(year + 1, year + 4)}
        tables = {"costs": rows({"item": "d.b", "amount": 9 * 10**6}), "assets": rows(plain.LAND)}
        return Sample(
            cycle.methodology,
            year,
            figures,
            tables,
            details={"units": list(units), "deregulated_units": list(deregulated)},
        )

    cycle.determine(sample(2020, "ABC", ""))
    actual = {f"actual_cpi.{year}": 0 for year in (2020, 2021, 2022)} | {"months_covered.C": 6}
    for unit, energy, rab in (("A", 10**8, 6 * 10**6), ("B", 10**8, 2 * 10**6), ("C", 48 * 10**6, 2 * 10**6)):
        actual |= {
            f"actual_{name}.{unit}.2022": value
            for name, value in (("energy", energy), ("rab", rab), ("depreciation", 0), ("ncopex", 0))
        }
    cycle.report(2022, actual)
    assert cycle.outstanding() == {(2022, "correction", "C"): 40_000}  # 2m kWh short of half a year, at 2 tetri
    draft = cycle.draft(sample(2023, "AB", "C"))
    found = of_act(cycle.decide(cycle.set(draft, {key: None for key in draft.figures if key.endswith(".2021")})))
    assert (found["tvcorr.A.2024"], found["tvcorr.B.2024"]) == ("36300.00", "12100.00")  # 40,000 × 1.1², as 30 to 10
    assert cycle.outstanding() == {}
