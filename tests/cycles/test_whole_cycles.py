"""Whole cycles of several periods, with every expected figure worked out here."""

from datetime import date
from decimal import Decimal as D

from cycles.assets import investments
from cycles.corrections import account_statement, adjusting
from filings.applications import checks
from gnerc.demo.samples import Sample
from tariffs import register, runs
from tariffs.workbook import of_run
from tests import spreadsheets
from tests.cases import rows
from tests.cycles import plain
from tests.cycles.asset_steps import project, with_register
from tests.cycles.plain import DISTRIBUTION, as_planned
from tests.cycles.steps import without_years
from tests.cycles.test_account import TIME_VALUE, by_command


def in_force(licensee, day):
    return {t.key: t.node.value for t in register.in_force(date.fromisoformat(day)).filter(licensee=licensee)}


def close_plan(cycle, year, outcomes, day):
    cycle.clock(day)
    plan = investments.open_year(actor=cycle.preparer, methodology_id=cycle.methodology, year=year)
    for reference, (cost, completed) in outcomes.items():
        investments.report_project(
            actor=cycle.preparer, project=plan.projects.get(reference=reference), reported=D(cost),
            completed_on=completed, is_construction=True,
        )  # fmt: skip
    investments.file(actor=cycle.signatory, plan=plan)
    investments.accept(actor=cycle.commission.officer, plan=plan)


def half_of_2023(lv=100_000_000, price=10):
    energy = {"hv": 50_000_000, "mv": 50_000_000, "lv": lv}
    figures = {f"actual_energy.{level}.2023": kwh for level, kwh in energy.items()}
    figures |= {f"actual_{name}_cost.2023": 0 for name in ("capacity", "transmission", "dispatch")}
    bought = sum(energy.values())
    return figures | {"actual_energy_cost.2023": bought * D(price) / 100, "actual_purchased_energy.2023": bought, "months_covered": 6}  # fmt: skip


def test_sound_nine_years(cycle, tmp_path):
    """Three periods with a part adjustment and an early report. Everything expected is worked out here."""
    r, cpi = D("1.1"), {2020: 1, 2021: 6, 2022: 2, 2023: -1, 2024: 3, 2025: 0}
    lv = {2021: 190, 2022: 204, 2023: 185, 2024: 210, 2025: 197}
    tax = {2021: 1_500_000, 2022: 80_000, 2023: 0, 2024: 120_000, 2025: 40_000}
    price = {2021: D("10.4"), 2022: D("9.7"), 2023: D("10.2"), 2024: D(10), 2025: D("10.9")}
    # A five-year asset: planned at 1,000,000 for June 2021, built for 1,080,000 in September.
    left = {2021: 1_026_000, 2022: 810_000, 2023: 594_000, 2024: 378_000, 2025: 162_000, 2026: 0}
    wear = {y: (left.get(y - 1, 1_080_000) - left[y]) for y in left}
    planned_capex = {2021: 1_190_000, 2022: 1_270_000, 2023: 1_250_000}
    capex = {y: D(10_000_000 + left[y]) / 10 + wear[y] for y in left}

    def report(year):
        bought = (200 + lv[year]) * 10**6
        figures = as_planned(
            year, lv=lv[year] * 10**6, ncopex=tax[year], rab=10_000_000 + left[year], depreciation=wear[year],
            purchased_energy=bought, energy_cost=bought * price[year] / 100,
        )  # fmt: skip
        first = 2020 if year < 2024 else 2023
        figures = {k: v for k, v in figures.items() if "cpi" not in k}
        cycle.report(year, figures | {f"actual_cpi.{y}": cpi[y] for y in range(first, year + 1)})
        index = D(1)
        for y in range(first, year + 1):
            index *= 1 + D(cpi[y]) / 100
        volume = (lv[year] - 200) * 10_000 * in_force(cycle.licensee, f"{year}-06-01")["tariff.lv"]
        return capex[year] - planned_capex.get(year, capex[year]) + 9_000_000 * (index - 1) + tax[year] - volume

    def revenue(year):
        now = in_force(cycle.licensee, f"{year}-06-01")
        assert all(now[f"end_user_tariff.{k}"] == now[f"tariff.{k}"] + now["purchase_price"] for k in plain.ENERGY)
        return sum(now[f"tariff.{level}"] * kwh / 100 for level, kwh in plain.ENERGY.items())

    def near(a, b, within="0.1"):
        assert abs(D(a) - D(b)) <= D(within), (a, b)

    cycle.determine(plain.distributor(2020, investments=[project("2021-06-30", 1_000_000, **{"class": "16"})]))
    close_plan(cycle, 2021, {"L1": (1_080_000, date(2021, 9, 30))}, "2022-02-01")
    due = {2021: report(2021)}
    draft = cycle.set(
        adjusting.start_mid_period(actor=cycle.preparer, methodology_id=DISTRIBUTION), {"share_taken": 60}
    )
    adjustment = cycle.decide(draft)
    near(revenue(2023) - revenue(2022), due[2021] * D("0.6") * r**2, 2000)  # Half a thousandth of a tetri on 400m kWh.
    due[2022] = report(2022)
    cycle.report(2023, half_of_2023(lv=94_000_000, price="10.3"), day="2023-07-03", is_partial=True)
    early, early_purchases = 60_000 * in_force(cycle.licensee, "2023-06-01")["tariff.lv"], D(582_000)
    act = cycle.decide(with_register(cycle, plain.distributor(2023), "2023-07-04"))
    second = runs.graph_of(act.run_id).results
    expected = {2024: early * r, 2025: due[2021] * D("0.4") * r**4, 2026: due[2022] * r**4}
    for year, amount in expected.items():
        near(second[f"tvcorr.{year}"], amount)
        assert (second[f"rab.{year}"], second[f"depreciation.{year}"]) == (10_000_000 + left[year], wear[year])
    near(sum(map(revenue, expected)), sum(9_000_000 + capex[y] + expected[y] for y in expected), 6000)
    gap = {y: (200 + lv[y]) * 10_000 * (price[y] - 10) for y in price}
    carried = {2024: early_purchases * r, 2025: gap[2021] * r**4}
    near(second["purchase_price"], 10 + (sum(carried.values()) + gap[2022] * r**4) / 12_000_000, "0.0005")
    assert cycle.outstanding() == {}
    due |= {year: report(year) for year in (2023, 2024, 2025)}
    third = runs.graph_of(cycle.decide(with_register(cycle, plain.distributor(2026))).run_id).results
    for year, amount in {2027: due[2023] - early, 2028: due[2024], 2029: due[2025]}.items():
        near(third[f"tvcorr.{year}"], amount * r**4)
        assert (third[f"rab.{year}"], third[f"depreciation.{year}"]) == (10_000_000, 0)
    # Formulas 25 and 26, on each year's own planned price.
    later = gap[2023] - early_purchases + sum(gap[y] + carried[y] * (1 - D(200 + lv[y]) / 400) for y in (2024, 2025))
    near(third["purchase_price"], 10 + later * r**4 / 12_000_000, "0.0005")
    assert cycle.outstanding() == {} and sum(wear.values()) == 1_080_000
    costs, purchases = account_statement.ledgers(cycle.licensee.pk, DISTRIBUTION)
    near(costs.allowed, sum(due.values()))
    in_tariffs = (
        due[2021] * D("0.6") * r**2 + sum(expected.values()) + (due[2023] - early + due[2024] + due[2025]) * r**4
    )
    near(costs.collected, in_tariffs)
    for ledger in (costs, purchases):
        assert ledger.allowed == ledger.accounted_for and dict(ledger.differences).keys() <= {TIME_VALUE, "Rounding"}
    # The site, the command and the workbook.
    paths = []
    for each in (act, adjustment):
        assert by_command(each.run.version, tmp_path) == runs.graph_of(each.run_id).results
        paths.append(tmp_path / f"{each.number}.xlsx")
        with paths[-1].open("wb") as target:
            of_run.write(target, lambda percent: None, str(each.run_id), True)
    for each, path in zip((act, adjustment), spreadsheets.convert(paths, tmp_path), strict=True):
        book = spreadsheets.results_of(path)
        for key, value in runs.graph_of(each.run_id).results.items():
            near(str(book[key]), value, "0.0051" if value.as_tuple().exponent == -2 else "1e-9")


def test_sound_a_refund_over_two_years_for_one_of_two_plants(company, commission, clock):
    cycle = plain.Cycle(company, commission, clock, "ge2019-generation")
    plain.enter_rates(commission.officer, cycle.methodology)

    def sample(year):
        figures = plain.common(year) | {"capacity.A": 30, "capacity.B": 10}
        figures |= {f"energy.{unit}.{y}": 10**8 for unit in "AB" for y in range(year + 1, year + 4)}
        tables = {"costs": rows({"item": "d.b", "amount": 9 * 10**6}), "assets": rows(plain.LAND)}
        return Sample(cycle.methodology, year, figures, tables, details={"units": ["A", "B"]})

    cycle.determine(sample(2020))
    cycle.decide(without_years(cycle, cycle.draft(sample(2023)), 2021, 2022))
    actual = {f"actual_cpi.{year}": 0 for year in range(2020, 2024)}
    for unit, energy, rab in (("A", 110_000_000, 7_500_000), ("B", 109_999_000, 2_500_000)):  # Exactly 10%; just under.
        own = {"energy": energy, "rab": rab, "depreciation": 0, "ncopex": 0}
        actual |= {f"actual_{name}.{unit}.2023": value for name, value in own.items()}
    cycle.report(2023, actual)
    cycle.decide(adjusting.start_mid_period(actor=cycle.preparer, methodology_id=cycle.methodology))
    assert in_force(cycle.licensee, "2024-12-31") == {"tariff.A": D("7.5"), "tariff.B": D("2.5")}
    # 7.5 − 375,000 × (1.1² + 1.1³) / 200m kWh
    assert in_force(cycle.licensee, "2025-01-01") == {"tariff.A": D("7.024"), "tariff.B": D("2.5")}
    third = checks.review(without_years(cycle, cycle.draft(sample(2026)), 2024, 2025))
    assert not third.errors and third.graph.results["tvcorr.A.2027"] == 0
    assert third.graph.results["tvcorr.B.2027"] == D("-365988.40")  # −249,975 × 1.1⁴
