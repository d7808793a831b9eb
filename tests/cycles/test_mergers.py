"""The consolidated tariffs collect what the parts' tariffs were to collect, and later reports agree with them."""

from decimal import Decimal

import pytest
from django.urls import reverse

from core import jobs
from core.access import Refused
from cycles.assets import asset_register
from cycles.corrections import adjusting, handover, mergers, reports
from filings.applications import drafts, lines
from gnerc.demo.cast import Company
from gnerc.demo.samples import Sample
from rulebook.methodologies import METHODOLOGIES
from tariffs.workbook import of_run
from tests import spreadsheets, stages
from tests.cases import rows
from tests.cycles import others, plain
from tests.cycles.others import CAPACITY, TRANSMISSION
from tests.cycles.plain import as_planned, of_act
from tests.cycles.steps import GENERATION, adopt, dearer_purchases, in_force, with_units, without_years
from tests.stages import fresh, signed_in

OPERATOR = "ge2019-market-operator"
BOTH = {"hv": 200_000_000, "mv": 200_000_000, "lv": 400_000_000, "rab": 20_000_000, "purchased_energy": 800_000_000}


@pytest.fixture
def pair(company, rival, commission, clock):
    def under(methodology, **rates):
        plain.enter_rates(commission.officer, methodology, **rates)
        return [plain.Cycle(each, commission, clock, methodology) for each in (company, rival)]

    return under


def newcomer(like, name="United"):
    return plain.Cycle(Company.found(name, name, f"-{name.lower()}"), like.commission, like.clock, like.methodology)


def enter(successor, parts, year, **more):
    mergers.enter(
        actor=successor.commission.officer, successor=successor.licensee, methodology_id=successor.methodology,
        predecessors=[each.licensee for each in parts], year=year, **more,
    )  # fmt: skip


def start(successor):
    return adjusting.start_merger(actor=successor.preparer, methodology_id=successor.methodology)


def merge(successor, parts, year):
    enter(successor, parts, year)
    return successor.decide(start(successor))


def started(cycle, year):
    cycle.clock(f"{year}-06-20")
    draft = drafts.start(actor=cycle.preparer, methodology=METHODOLOGIES[cycle.methodology], year=year)
    handover.take_at_start(actor=cycle.preparer, version=draft)
    return fresh(draft)


def actual(year, units, first=2020, cpi=0, **changes):
    """Of units that have no assets and sell 100m kWh. A change is a figure's name, by unit."""
    figures = {f"actual_cpi.{each}": cpi for each in range(first, year + 1)}
    for name, usual in (("energy", 10**8), ("rab", 0), ("depreciation", 0), ("ncopex", 0)):
        for unit in units:
            figures[".".join(filter(None, (f"actual_{name}", unit, str(year))))] = changes.get(name, {}).get(
                unit, usual
            )
    return figures


def test_merged_transmission_licensees_charge_on_the_same_kwh(pair, clock):
    first, second = pair(TRANSMISSION)
    first.determine(others.transmission(2020, 7_000_000))
    second.determine(others.transmission(2020, 3_000_000))
    clock("2022-03-01")
    assert of_act(merge(first, [first, second], 2023))["tariff"] == "12.000"  # 8 + 4
    with pytest.raises(Refused, match="has already set the consolidated tariff"):
        start(first)
    first.report(2023, actual(2023, [""], energy={"": 99 * 10**6}, rab={"": 2 * 10**7}))
    assert first.outstanding() == {(2023, "correction"): 120_000}  # 1m kWh short at 12 tetri


def test_each_activity_keeps_its_own_tariff(pair, clock):
    first, second = pair(TRANSMISSION)
    first.determine(with_units(TRANSMISSION, 2020, {"transmission": 6, "dispatch": 1}))
    other = others.transmission(2020, 1_400_000)
    other.figures.update({f"energy.{year}": 120 * 10**6 for year in (2021, 2022, 2023)})
    assert of_act(second.determine(other))["tariff"] == "2.000"
    second.report(2021, actual(2021, [""], energy={"": 119 * 10**6}, rab={"": 10**7}))
    united = newcomer(first)
    merge(united, [first, second], 2023)
    assert in_force(united.licensee, "2023-01-01") == {"tariff.transmission": "8.000", "tariff.dispatch": "1.000"}
    assert in_force(first.licensee, "2023-01-01") == in_force(second.licensee, "2023-01-01") == {}
    draft = started(united, 2023)
    jobs.run(jobs.latest(asset_register.copy, version_id=draft.pk).pk)
    land = lines.rows_of(draft.ledgers.get(table="assets").lines.all(), "assets")
    assert draft.units == ["transmission", "dispatch"] and {row["unit"] for row in land} == {"transmission"}
    # On 100m kWh the first collects its 6,000,000, and the second 400,000 less than its 2,400,000.
    united.report(2023, actual(2023, ["transmission", "dispatch"], rab={"transmission": 10**7}))
    assert united.outstanding() == {
        (2021, "correction", "transmission"): 20_000,
        (2023, "correction", "transmission"): 400_000,
    }


def test_a_merger_does_not_collect_a_levelled_cost_twice(pair, clock):
    """Each bears 7, 7 and 10 million at low voltage, and buys for 40, 40 and 46 million."""
    both = first, _second = pair(plain.DISTRIBUTION)
    tax = [{"description": "Tax", "item": "r", "amount": 3_000_000, "year": 2023, "unit": "lv"}]
    for each in both:
        each.determine(plain.distributor(2020, {"energy_cost.2023": 46_000_000}, costs=tax))
    clock("2022-03-01")
    found = of_act(merge(first, both, 2023))
    assert (found["tariff.lv"], found["purchase_price"]) == ("4.000", "10.500")
    assert (found["rcb.lv.2023"], found["levelling.lv.2023"]) == ("20000000.00", "-4000000.00")
    first.report(2023, as_planned(2023, energy_cost=92_000_000, ncopex=6_000_000, **BOTH))
    assert first.outstanding() == {}


def test_a_merger_within_the_year_takes_the_prices_of_its_own_months(determined, rival, commission, clock):
    other = plain.Cycle(rival, commission, clock)
    other.determine(plain.distributor(2020))
    clock("2022-03-01")
    dearer_purchases(other, 2023, 10)
    enter(determined, [determined, other], 2023, first_month=7)
    docket = stages.heard(commission, determined.submit(start(determined)), clock)
    offered = signed_in(commission.officer).get(reverse("write-act", args=[docket.number])).context["form"].initial
    with pytest.raises(Refused, match="worked out for the days from 1 July 2023"):
        adopt(determined, fresh(docket), "2023-01-01", "2023-12-31")
    adopt(determined, fresh(docket), str(offered["valid_from"]), str(offered["valid_until"]))
    # One more tetri on half of the energy, for three of the six months.
    assert in_force(determined.licensee, "2023-07-01")["purchase_price"] == "10.250"
    assert in_force(other.licensee, "2023-06-30") and not in_force(other.licensee, "2023-07-01")
    with pytest.raises(Refused, match="once a year"):
        adjusting.start_purchase_price(actor=determined.preparer, year=2023)


def test_plants_stay_plants(pair, clock):
    first, second = pair(GENERATION)
    first.determine(with_units(GENERATION, 2020, {"A": 2}))
    second.determine(with_units(GENERATION, 2020, {"A": 3, "B": 5}, deregulated=["Small"]))
    second.report(2021, actual(2021, "AB", ncopex={"A": 50_000}))
    merge(first, [first, second], 2023)
    theirs = f"A-{second.licensee.pk}"
    assert in_force(first.licensee, "2023-01-01") == {
        "tariff.A": "2.000",
        f"tariff.{theirs}": "3.000",
        "tariff.B": "5.000",
    }
    draft = started(first, 2023)
    assert (draft.units, draft.deregulated_units) == (["A", theirs, "B"], ["Small"])
    assert Decimal(draft.figures[f"carried_correction.{theirs}.2021"]) == 50_000
    assert "carried_correction.A.2021" not in draft.figures
    first.report(2023, actual(2023, ["A", theirs, "B"], energy={"B": 99 * 10**6}))
    assert first.outstanding() == {(2021, "correction", theirs): 50_000, (2023, "correction", "B"): 50_000}


def test_a_report_covers_a_plant_that_got_its_tariff_apart(pair):
    cycle, _other = pair(GENERATION)
    cycle.determine(with_units(GENERATION, 2020, {"A": 2}))
    draft = without_years(cycle, cycle.draft(with_units(GENERATION, 2022, {"B": 3})), 2021)
    adopt(cycle, cycle.submit(draft), "2023-01-01", "2023-12-31")
    assert started(cycle, 2023).units == ["A", "B"]
    cycle.report(2023, actual(2023, "AB", cpi=1))
    # 2,000,000 × (1.01⁴ − 1) since 2020, and 3,000,000 × (1.01² − 1) since 2022
    assert cycle.outstanding() == {(2023, "correction", "A"): Decimal("81208.02"), (2023, "correction", "B"): 60_300}


def test_a_second_merger_takes_in_the_first(pair, clock):
    first, second = pair(plain.DISTRIBUTION)
    third = newcomer(first)
    for cycle, scale in ((first, 1), (second, 2), (third, 3)):
        cycle.determine(plain.distributor(2020, scale=scale))
    enter(first, [first, second], 2022)
    with pytest.raises(Refused, match="needs its consolidated tariff first"):
        enter(third, [first, third], 2023)
    assert of_act(first.decide(start(first)))["tariff.lv"] == "5.000"  # 3.5 and 6.5
    assert of_act(merge(third, [first, third], 2023))["tariff.lv"] == "6.500"  # 5 on 400m kWh, 9.5 on 200m
    assert [reports.years_with_plan(each.licensee, each.methodology) for each in (first, second, third)] == [
        [2021, 2022],
        [2021],
        [2021, 2022, 2023],
    ]
    assert in_force(first.licensee, "2023-01-01") == {}
    all_three = {name: amount * 3 // 2 for name, amount in BOTH.items()} | {"lv": 590_000_000}
    third.report(2023, as_planned(2023, energy_cost=120_000_000, **all_three))
    assert third.outstanding() == {(2023, "correction"): 650_000}


def test_a_successor_with_a_tariff_is_one_of_the_parts(pair):
    first, second = pair(TRANSMISSION)
    third = newcomer(first)
    for each in (first, second, third):
        each.determine(others.transmission(2020, 10**6))
    with pytest.raises(Refused, match="must be among those that merge"):
        enter(third, [first, second], 2023)


def test_guaranteed_capacity_sources_keep_their_fees_and_tariffs(pair, clock):
    first, second = pair(CAPACITY)
    first.determine(others.gas_plant(2020))
    monthly = {"standby_days.2021": 200, "receivable_days": 30, "payable_days": 30}
    second.determine(Sample(CAPACITY, 2020, monthly, others.gas_plant(2020).tables))
    act, theirs = merge(first, [first, second], 2021), f"Plant-{second.licensee.pk}"
    fees = {"capacity_fee.A": "3333.33", f"capacity_fee.{theirs}": "5000.00"}  # 1,000,000 over 300 and 200 days
    assert in_force(first.licensee, "2021-01-01") == fees | {"tariff.A": "5.000"}
    assert in_force(second.licensee, "2021-01-01") == {}
    for url in (act.get_absolute_url(), reverse("methodology", args=[f"{CAPACITY}-merger"])):
        assert signed_in().get(url).status_code == 200
    figures = {"actual_energy.A.2021": 10**8, "time_value_rate.2021": 10}
    for unit, opex in (("A", 0), (theirs, 30_000)):
        own = {"opex": opex, "rab": 10**7, "depreciation": 0}
        figures |= {f"actual_{name}.{unit}.2021": value for name, value in own.items()}
    first.report(2021, figures)
    assert first.outstanding() == {(2021, "correction", theirs): 30_000}


def test_market_operators_add_up_the_energy_that_each_serves(pair):
    both = first, _second = pair(OPERATOR, profit_rate=0)
    for cycle, costs, kwh in zip(both, (10**6, 6 * 10**6), (10**8, 3 * 10**8), strict=True):
        figures = {"energy.2021": kwh, "receivable_days": 30, "payable_days": 30}
        tables = {"costs": rows({"item": "d.b", "amount": costs}), "assets": rows(plain.LAND)}
        cycle.determine(Sample(OPERATOR, 2020, figures, tables))
    assert of_act(merge(first, both, 2021))["tariff"] == "1.750"
    first.report(
        2021, {"actual_energy.2021": 396 * 10**6, "actual_opex.2021": 7 * 10**6, "actual_depreciation.2021": 0}
    )
    assert first.outstanding() == {(2021, "correction"): 70_000}


def test_a_correction_in_a_parts_tariff_goes_on_being_collected(determined, rival, commission, clock, tmp_path):
    other = plain.Cycle(rival, commission, clock)
    other.determine(plain.distributor(2020))
    other.report(2021, as_planned(2021, ncopex=2_000_000))
    other.decide(adjusting.start_mid_period(actor=other.preparer, methodology_id=other.methodology))
    act = merge(determined, [determined, other], 2023)
    assert of_act(act)["tariff.hv"] == "1.121"  # 1.000 and 1.242
    assert determined.outstanding() == {}
    with (path := tmp_path / "merger.xlsx").open("wb") as target:
        of_run.write(target, lambda percent: None, str(act.run_id), True)
    book = spreadsheets.results_of(*spreadsheets.convert([path], tmp_path))
    assert Decimal(str(book["tariff.hv"])) == Decimal("1.121")
