"""An act replaces only what it sets, and the end-user tariff is always its two parts."""

from datetime import date

import pytest
from django.core.management import call_command
from django.urls import reverse

from core import jobs
from core.access import Refused
from cycles import waiting
from cycles.corrections import adjusting
from filings import parameters
from filings.applications.inputs import recalculate
from filings.models import ParameterSet
from rulebook.methodologies import METHODOLOGIES
from tariffs import determinations, register, validity
from tariffs.models import Tariff
from tests import cases, stages
from tests.cycles import others, plain
from tests.cycles.plain import DISTRIBUTION, as_planned, of_act
from tests.cycles.steps import GENERATION, adopt, dearer_purchases, in_force, suspend, with_units, without_years
from tests.stages import fresh, signed_in


def low_voltage(cycle, day):
    found = in_force(cycle.licensee, day)
    return tuple(map(found.get, ("tariff.lv", "purchase_price", "end_user_tariff.lv")))


def mid_period(cycle):
    return adjusting.start_mid_period(actor=cycle.preparer, methodology_id=DISTRIBUTION)


def draft_erratum(cycle):
    """WACC becomes 12%, which adds 0.1 tetri at low voltage."""
    rates = cases.TEN_PERCENT | {"x_general": 0, "short_term_rate": 10, "time_value_rate": 10, "debt_cost": 12}
    parameters.enter(
        actor=cycle.commission.officer, methodologies=[METHODOLOGIES[DISTRIBUTION]], first_year=2019, last_year=2035,
        decision="Decision 2", values=plain.decimals(rates), replaces=ParameterSet.objects.get(),
    )  # fmt: skip
    docket = fresh(cycle.act.docket)
    recalculate(docket)
    jobs.run_due(jobs.QUICK)
    return cycle.commission.draft_act(docket)


def erratum(cycle):
    return cycle.commission.adopt(draft_erratum(cycle))


def test_an_erratum_names_the_adjustment_that_it_does_not_reach(determined):
    determined.report(2021, as_planned(2021, ncopex=2_000_000))
    adjustment = determined.decide(mid_period(determined))
    (said,) = validity.consequences(draft_erratum(determined))
    assert said.startswith(f"Not corrected: from 1 January 2023 to 31 December 2023 the tariffs of {adjustment.number}")


def test_the_end_user_tariff_adds_up_after_an_erratum(determined, clock):
    clock("2021-09-01")
    adjustment = dearer_purchases(determined, 2022, 1)
    corrected = erratum(determined)
    assert low_voltage(determined, "2022-06-01") == ("3.600", "11.000", "14.600")
    assert low_voltage(determined, "2023-06-01") == ("3.600", "10.000", "13.600")
    page = signed_in().get(reverse("licensee-tariffs", args=[determined.licensee.pk]), {"day": "2022-06-01"}).text
    assert "14.600" in page and adjustment.number in page and corrected.number in page
    assert "14.600" in signed_in().get(corrected.get_absolute_url()).text
    (line,) = signed_in().get("/api/v1/tariffs/", {"date": "2022-06-01", "key": register.HOUSEHOLD}).json()["results"]
    terms = [(each["value"], each["determination"]) for each in line["terms"]]
    assert terms == [("3.600", corrected.number), ("11.000", adjustment.number)] and line["explanation"] is None
    assert all(signed_in().get(each["explanation"]).status_code == 200 for each in line["terms"])

    # As the release laid it out: the adjustment's own sum, and no word of its parts.
    stale = next(node for node in adjustment.run.published if node.key == register.HOUSEHOLD)
    register.in_force(date(2022, 6, 1)).filter(key=register.HOUSEHOLD).update(figure=stale.to_json())
    Tariff.objects.update(parts=None)
    call_command("migrate", verbosity=0)
    assert low_voltage(determined, "2022-06-01") == ("3.600", "11.000", "14.600")


def test_no_end_user_tariff_outlives_a_suspended_part(determined, clock):
    clock("2021-09-01")
    dearer_purchases(determined, 2022, 1)
    suspend(determined, determined.act, "2022-03-01", "2022-03-01")
    assert low_voltage(determined, "2022-02-28") == ("3.500", "11.000", "14.500")
    assert low_voltage(determined, "2022-03-01") == (None, "11.000", None)


def test_a_purchase_adjustment_does_not_block_the_compulsory_one(determined, clock):
    clock("2022-02-01")
    dearer_purchases(determined, 2023, 7)
    determined.report(2021, as_planned(2021, ncopex=2_000_000), day="2022-05-02")
    act = determined.decide(mid_period(determined))
    assert "end_user_tariff.lv" not in of_act(act)
    # 3.5 × (1 + 2,000,000 × 1.1² / 10,000,000)
    assert low_voltage(determined, "2023-06-30") == ("4.347", "10.000", "14.347")
    assert low_voltage(determined, "2023-07-01") == ("4.347", "11.000", "15.347")
    page = signed_in().get(act.get_absolute_url()).text
    assert "14.347" in page and "15.347" in page
    suspend(determined, act, "2023-09-01", "2023-09-01")
    assert low_voltage(determined, "2023-09-01") == ("3.500", "11.000", "14.500")


def test_nor_does_one_that_is_adopted_while_the_compulsory_one_is_heard(determined, commission, clock):
    determined.report(2021, as_planned(2021, ncopex=2_000_000))
    docket = determined.submit(mid_period(determined))
    dearer_purchases(determined, 2023, 1)
    act = stages.decided(commission, fresh(docket), clock)
    assert low_voltage(determined, "2023-01-01") == ("4.347", "11.000", "15.347")
    page = signed_in().get(act.get_absolute_url()).text
    assert "15.347" in page and register.HOUSEHOLD not in [node.key for node in act.tariffs_set]


def test_a_draft_left_lying_does_not_keep_the_commission_from_its_duty(determined, commission):
    determined.report(2021, as_planned(2021, ncopex=2_000_000))
    mid_period(determined)
    assert waiting.adjustment_is_due(determined.licensee, DISTRIBUTION)
    order = {"licensee": determined.licensee, "methodology_id": DISTRIBUTION, "text": "Notice"}
    adjusting.order_mid_period(actor=commission.officer, due_on=date(2022, 9, 1), **order)
    with pytest.raises(Refused, match="already has such a filing"):
        adjusting.order_mid_period(actor=commission.officer, due_on=date(2022, 9, 1), **order)


def test_a_fuel_adjustment_is_not_in_force_in_the_months_it_corrects(company, commission, clock):
    cycle = plain.Cycle(company, commission, clock, others.CAPACITY)
    plain.enter_rates(commission.officer, cycle.methodology)
    cycle.determine(others.gas_plant(2020))
    clock("2021-07-05")
    fuel = {"planned_exchange_rate": 3, "actual_exchange_rate": 3, "planned_fuel_price": 100, "actual_fuel_price": 110}
    given = {f"{name}.A.2021": value for name, value in (fuel | {"actual_fuel_volume": 10**7}).items()}
    given |= {"time_value_rate.2021": 21, "months": 12, "remaining_energy.A": 5 * 10**7}
    draft = cycle.set(adjusting.start_fuel(actor=cycle.preparer, unit="A"), given)
    with pytest.raises(Refused):
        cycle.submit(draft)
    docket = stages.heard(commission, cycle.submit(cycle.set(draft, {"months": 6})), clock)
    offered = signed_in(commission.officer).get(reverse("write-act", args=[docket.number])).context["form"].initial
    assert (offered["valid_from"], offered["valid_until"]) == (date(2021, 7, 1), date(2021, 12, 31))
    text = {"actor": commission.officer, "docket": docket, "reasoning": "Dearer.", "valid_until": date(2021, 12, 31)}
    with pytest.raises(Refused, match="from 1 July 2021 or later"):
        determinations.draft(valid_from=date(2021, 6, 30), **text)
    commission.adopt(determinations.draft(valid_from=date(2021, 7, 1), **text))
    assert [in_force(cycle.licensee, day)["tariff.A"] for day in ("2021-06-30", "2021-07-01")] == ["5.000", "5.660"]


@pytest.fixture
def plants(company, commission, clock):
    """A at 2 tetri and B at 3, for 2021 to 2023."""
    cycle = plain.Cycle(company, commission, clock, GENERATION)
    plain.enter_rates(commission.officer, GENERATION)
    cycle.determine(with_units(GENERATION, 2020, {"A": 2, "B": 3}))
    return cycle


def for_2023(cycle, millions, deregulated=()):
    draft = without_years(cycle, cycle.draft(with_units(GENERATION, 2022, millions, deregulated)), 2021)
    return adopt(cycle, cycle.submit(draft), "2023-01-01", "2023-12-31")


def test_a_tariff_for_a_new_plant_leaves_the_others_in_force(plants):
    for_2023(plants, {"C": 4})
    assert in_force(plants.licensee, "2023-06-01") == {"tariff.A": "2.000", "tariff.B": "3.000", "tariff.C": "4.000"}


def test_a_deregulated_plants_tariff_ends(plants):
    for_2023(plants, {"A": 4}, deregulated=["B"])
    assert in_force(plants.licensee, "2023-06-01") == {"tariff.A": "4.000"}
