"""One account of what is owed: what tariffs collect, the entries that record it, and the statement."""

import json
from datetime import date
from decimal import Decimal
from io import StringIO

import pytest
from django.core.management import call_command
from django.db import DatabaseError, transaction
from django.urls import reverse
from django.utils import timezone

from cycles import record
from cycles.corrections import account_statement, adjusting, handover, mergers, plans, posting
from cycles.models import AccountEntry
from filings.applications import checks, template
from filings.models import ParameterSet
from tariffs import courts
from tests.cycles import others, plain
from tests.cycles.plain import DISTRIBUTION, as_planned, of_act
from tests.cycles.steps import adopt, dearer_purchases, suspend, without_years
from tests.stages import fresh, signed_in

TIME_VALUE = "Time value, which tariffs collect on top"


def statement(cycle, account="correction"):
    """Allowed, collected, outstanding, and the differences by name."""
    ledgers = account_statement.ledgers(cycle.licensee.pk, cycle.methodology)
    assert all(each.allowed == each.accounted_for for each in ledgers)
    (ledger,) = (each for each in ledgers if each.account.topic.name == account)
    return ledger.allowed, ledger.collected, ledger.outstanding, dict(ledger.differences)


def entries(occasion):
    return [(each.kind, str(each.amount)) for each in AccountEntry.objects.filter(occasion=occasion)]


def errors(draft):
    return " ".join(each.message for each in checks.review(fresh(draft)).errors)


def by_command(version, folder):
    """`manage.py calculate` on the application's own download."""
    path, out = folder / f"application-{version.pk}.xlsx", StringIO()
    with path.open("wb") as target:
        template.write_version(target, lambda percent: None, version.pk, True)
    call_command("calculate", str(path), "--json", stdout=out, stderr=StringIO())
    return {key: Decimal(value) for key, value in json.loads(out.getvalue())["results"].items()}


def own_figures(year, **changes):
    return {key: value for key, value in as_planned(year, **changes).items() if "cpi" not in key}


def test_a_purchase_adjustment_collects_on_actual_energy(determined):
    """The price is 11 tetri all year, and 440m kWh are bought at 11 tetri: nothing is left to correct."""
    determined.clock("2021-09-01")
    dearer_purchases(determined, 2022, 1)
    ahead = {"Collected ahead of the year's report": -4_000_000}
    assert statement(determined, "purchase_correction") == (0, 4_000_000, 0, ahead)
    more = {"lv": 240_000_000, "purchased_energy": 440_000_000, "energy_cost": 48_400_000}
    draft = without_years(determined, determined.draft(plain.distributor(2023)), 2021)
    assert "4,400,000.00 in the record" in errors(determined.set(draft, own_figures(2022, **more)))
    handover.take(actor=determined.preparer, version=fresh(draft))
    assert fresh(draft).values["recovered_purchase_correction.2022"] == 4_400_000
    determined.report(2022, as_planned(2022, **more), day="2023-06-21")
    assert statement(determined, "purchase_correction") == (4_400_000, 4_400_000, 0, {})


def test_an_early_report_counts_what_an_adjustment_collected_in_its_months(determined):
    """From April the price is 1 tetri higher. Half a year's 220m kWh cost 11 tetri, and half of them paid that."""
    determined.clock("2022-09-01")
    dearer_purchases(determined, 2023, 4)
    half = {f"actual_energy.{level}.2023": kwh // 2 for level, kwh in plain.ENERGY.items()}
    half |= {f"actual_{name}_cost.2023": 0 for name in ("capacity", "transmission", "dispatch")}
    half |= {"actual_energy_cost.2023": 24_200_000, "actual_purchased_energy.2023": 220_000_000, "months_covered": 6}
    determined.report(2023, half, day="2023-07-03", is_partial=True)
    assert determined.outstanding() == {(2023, "purchase_correction"): 1_100_000}


def test_a_correction_already_recovered_cannot_be_brought_forward(determined):
    """The second act recovers 700,000 for 2022 on the application's own figures. The report then finds 875,000."""
    draft = without_years(determined, determined.draft(plain.distributor(2023)), 2021)
    act = determined.decide(determined.set(draft, own_figures(2022, lv=180_000_000)))
    assert of_act(act)["tvcorr.2026"] == "1024870.00"
    assert statement(determined) == (700_000, 1_024_870, 0, {TIME_VALUE: -324_870})
    third = without_years(determined, determined.draft(plain.distributor(2026)), 2023, 2024, 2025)
    again = determined.set(third, {"carried_correction.2022": 700_000})
    assert "recovers 700,000.00 GEL before time value, but 0.00 GEL is outstanding" in errors(again)
    determined.report(2022, as_planned(2022, lv=175_000_000), day="2026-06-21")
    assert entries("report") == [("found", "-700000.00"), ("found", "875000.00")]
    assert statement(determined) == (875_000, 1_024_870, 175_000, {TIME_VALUE: -324_870})


def test_an_act_collects_on_the_days_on_which_it_is_in_force(determined, commission, tmp_path):
    """The second act holds 720,000 of 2021 and starts on 1 July 2024. A court then holds it back for half of 2025."""
    determined.report(2021, as_planned(2021, ncopex=720_000))
    draft = without_years(determined, determined.draft(plain.distributor(2023)), 2022)
    act = adopt(determined, determined.submit(draft), "2024-07-01", "2026-12-31")
    assert determined.outstanding() == {(2021, "correction"): 120_000}  # 6 of 36 months
    assert entries("act") == [
        ("placed", "720000.00"), ("collected", "600000.00"), ("time_value", "278460.00"), ("carried", "120000.00"),
    ]  # fmt: skip
    suspend(determined, act, "2024-12-20", "2025-01-01")
    assert determined.outstanding() == {(2021, "correction"): 600_000}
    determined.clock("2025-06-20")
    courts.record(
        actor=commission.officer, act=act, kind="lifted", court="City Court", decision="3/2", reason="Dismissed.",
        decided_on=date(2025, 6, 20), effective_on=date(2025, 7, 1),
    )  # fmt: skip
    collected = [amount for kind, amount in entries("court") if kind == "collected"]
    assert collected == ["-480000.00", "360000.00"]
    assert statement(determined) == (720_000, 702_768, 240_000, {TIME_VALUE: -222_768})  # 480,000 × 1.1⁴
    third = without_years(determined, determined.draft(plain.distributor(2026)), 2023, 2024, 2025)
    site = checks.review(third).graph.results["tvcorr.2027"]
    assert site == Decimal("425174.64") == by_command(third, tmp_path)["tvcorr.2027"]  # 240,000 × 1.1⁶
    page = signed_in().get(reverse("cycle", args=[determined.licensee.pk])).text
    assert "Statement of account" in page and "+702,768.00" in page and "Not collected, and carried forward" in page
    with pytest.raises(DatabaseError), transaction.atomic():
        AccountEntry.objects.update(amount=0)


def test_an_act_cut_short_by_a_later_one_hands_on_the_rest(determined):
    """The act for 2024 to 2026 holds 720,000. One for 2025 to 2027 takes its place after a year and a half."""
    determined.report(2021, as_planned(2021, ncopex=720_000))
    determined.decide(without_years(determined, determined.draft(plain.distributor(2023)), 2022))
    draft = without_years(determined, determined.draft(plain.distributor(2024)), 2022, 2023)
    assert checks.review(draft).graph.results["tvcorr.2025"] == 702_768  # Two years' 480,000 × 1.1⁴
    adopt(determined, determined.submit(draft), "2025-07-01", "2027-12-31")
    assert determined.outstanding() == {(2021, "correction"): -40_000}  # 720,000 − 360,000 − 400,000
    # Each of the two tariffs holds for half of 2025.
    halves = [Decimal(of_act(act)["tariff.lv"]) for act in record.acts([determined.licensee.pk], DISTRIBUTION)[1:]]
    past = plans.plan_for(determined.licensee, DISTRIBUTION, 2025).figures["past_tariff.lv.2025"]
    assert halves[0] != halves[1] and past.value == sum(halves) / 2


def test_the_statement_names_what_the_law_waives(determined):
    """20m kWh are lost through the licensee's own fault, at 3.5 tetri."""
    figures = as_planned(2021, lv=180_000_000, ncopex=50_000) | {"own_fault.2021": 1}
    determined.report(2021, figures)
    assert statement(determined) == (750_000, 0, 50_000, {"Waived by law: the licensee's own fault": 700_000})
    assert "Art. 25" in AccountEntry.objects.get(kind="own_fault").article


def test_an_upgrade_posts_the_earlier_record_once(determined, monkeypatch):
    with monkeypatch.context() as before_the_account:
        before_the_account.setattr(posting, "post", lambda *arguments: 0)
        determined.report(2021, as_planned(2021, ncopex=50_000))
    assert statement(determined) == (0, 0, 50_000, {"Entries that differ from the reports and acts": -50_000})
    for _each in range(2):
        call_command("migrate", verbosity=0)
        assert entries("upgrade") == [("found", "50000.00")]
    assert statement(determined) == (50_000, 0, 50_000, {})


@pytest.fixture
def plant(company, commission, clock):
    plain.enter_rates(commission.officer, others.CAPACITY)
    return plain.Cycle(company, commission, clock, others.CAPACITY)


def plant_actuals(year, energy, opex=0):
    actual = {"energy": energy, "opex": opex, "rab": 10**7, "depreciation": 0}
    return {f"actual_{name}.A.{year}": value for name, value in actual.items()}


def test_variable_costs_other_than_fuel_are_not_corrected_twice(plant):
    """Reagents cost 1 tetri a kWh and the tariff pays 1 tetri for them. Output is 50% higher."""
    sample = others.gas_plant(2020)
    sample.tables["costs"].append({"id": "R", "item": "d.b", "amount": 10**6, "variable": "yes"})
    assert of_act(plant.determine(sample))["tariff.A"] == "6.000"
    plant.report(2021, plant_actuals(2021, 150_000_000, 1_500_000) | {"time_value_rate.2021": 10})
    assert plant.outstanding() == {}


def test_a_fuel_adjustment_collects_on_actual_energy(plant):
    """300,000 is spread over 50m kWh. Output is a fifth lower, and the year's fuel costs 600,000 more."""

    def fuel(volume):
        given = {"planned_exchange_rate": 3, "actual_exchange_rate": 3, "planned_fuel_price": 100}
        given |= {"actual_fuel_price": 110, "actual_fuel_volume": volume}
        return {f"{name}.A.2021": value for name, value in given.items()} | {"time_value_rate.2021": 21}

    plant.determine(others.gas_plant(2020))
    plant.clock("2021-07-05")
    draft = adjusting.start_fuel(actor=plant.preparer, unit="A")
    draft = plant.set(draft, fuel(10**7) | {"months": 6, "remaining_energy.A": 5 * 10**7})
    adopt(plant, plant.submit(draft), "2021-07-01", "2021-12-31")
    plant.report(2021, plant_actuals(2021, 80_000_000) | fuel(2 * 10**7))
    assert statement(plant, "fuel_correction") == (600_000, 264_000, 360_000, {TIME_VALUE: -24_000})  # √1.21


def test_what_a_one_year_tariff_left_uncollected_reaches_the_next(plant):
    """The fee for 2023 holds 120,000 of 2021 and starts on 1 April."""
    plant.determine(others.gas_plant(2020))
    plant.report(2021, plant_actuals(2021, 10**8, 120_000) | {"time_value_rate.2021": 10})
    draft = plant.set(plant.draft(others.gas_plant(2022)), {"time_value_rate.2022": 10})
    adopt(plant, plant.submit(draft), "2023-04-01", "2023-12-31")
    assert plant.outstanding() == {(2021, "correction", "A"): 30_000}
    draft = without_years(plant, plant.draft(others.gas_plant(2023)), 2023)
    draft = plant.set(draft, {"time_value_rate.2022": 10, "time_value_rate.2023": 10})
    assert checks.review(draft).graph.results["correction.A.2024"] == 39_930  # 30,000 × 1.1³


def test_a_years_allowed_cost_is_tied_to_what_was_billed(cycle):
    """Low voltage bears 7, 7 and 8 million, which is levelled to 3.667 tetri. In 2021 it sells 10m kWh less."""
    tax = [{"description": "Tax", "item": "r", "amount": 1_000_000, "year": 2023, "unit": "lv"}]
    cycle.determine(plain.distributor(2020, costs=tax))
    cycle.report(2021, as_planned(2021, lv=190_000_000, ncopex=50_000))
    ((_report, _unit, year),) = account_statement.revenues(cycle.licensee.pk, DISTRIBUTION)
    assert (year.allowed, year.billed, year.correction) == (10_050_000, 9_967_300, 416_700)
    assert (year.levelling, year.rounding) == (Decimal("-333333.33"), Decimal("-666.67"))
    assert year.changes == year.own_fault == 0
    assert "9,967,300.00" in signed_in().get(reverse("cycle", args=[cycle.licensee.pk])).text


def test_merged_licensees_keep_what_each_found(determined, rival, commission, clock):
    """One recovered 700,000 for 2022 on its own figures. The other's report on 2022 finds 50,000."""
    other = plain.Cycle(rival, commission, clock)
    other.determine(plain.distributor(2020))
    draft = without_years(determined, determined.draft(plain.distributor(2023)), 2021)
    determined.decide(determined.set(draft, own_figures(2022, lv=180_000_000)))
    other.decide(without_years(other, other.draft(plain.distributor(2023)), 2021, 2022))
    other.report(2022, as_planned(2022, ncopex=50_000), day="2024-02-01")
    parts = [determined.licensee, rival.licensee]
    mergers.enter(
        actor=commission.officer, successor=parts[0], predecessors=parts, methodology_id=DISTRIBUTION, year=2025
    )
    determined.decide(adjusting.start_merger(actor=determined.preparer, methodology_id=DISTRIBUTION))
    assert statement(determined) == statement(other) == (750_000, 1_024_870, 50_000, {TIME_VALUE: -324_870})


def test_amounts_brought_forward_are_checked_before_the_rates_are_set(determined):
    determined.report(2022, as_planned(2022, ncopex=100_000))
    draft = without_years(determined, determined.draft(plain.distributor(2026)), 2023)
    ParameterSet.objects.update(replaced_at=timezone.now())
    for amount, is_queried in ((100_000, False), (900_000, True), (None, True)):
        review = checks.review(determined.set(draft, {"carried_correction.2022": amount}))
        assert review.graph is None
        assert any(each.problem.key == "carried_correction.2022" for each in review.warnings) == is_queried
