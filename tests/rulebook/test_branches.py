"""Both sides of each bound and condition. Each expected figure is worked out by hand."""

import pytest

from tests.cases import DISPATCH, DISTRIBUTION, TEN_PERCENT, case, changed, problems, results, rows

NO_TIME_VALUE = {f"time_value_rate.{year}": 0 for year in range(2017, 2021)}


@pytest.mark.parametrize(
    ("cpi", "salaries", "other"),
    [
        ("-2", "1000.00", "980.00"),
        ("0", "1000.00", "1000.00"),
        ("5", "1050.00", "1050.00"),
        ("8", "1050.00", "1080.00"),
    ],
)
def test_the_salary_funds_inflation_is_held_within_0_to_5(cpi, salaries, other):
    got = [
        results(changed(DISPATCH, {"cpi.2021": cpi}, costs=rows({"item": item, "amount": 1000})))["copex.2021"]
        for item in ("c.c", "d.b")
    ]
    assert got == [salaries, other]


def test_efficiency_applies_from_the_calculation_year_and_not_to_new_costs():
    costs = rows({"item": "d.b", "amount": 1000}, {"item": "u.e", "amount": 50, "year": 2021})
    assert results(changed(DISPATCH, {"x_general": 6, "x_individual": 4}, costs=costs))["copex.2021"] == "860.00"


@pytest.mark.parametrize(
    ("received", "paid", "wcc"),
    [
        (55, 30, "250.00"),
        (56, 30, "250.00"),
        (54, 30, "240.00"),
        (50, 10, "400.00"),
        (50, 9, "400.00"),
        (50, 11, "390.00"),
        (20, 30, "0.00"),
    ],
)
def test_payment_days(received, paid, wcc):
    document = changed(
        DISPATCH, {"receivable_days": received, "payable_days": paid}, costs=rows({"item": "d.b", "amount": 36_500})
    )
    assert results(document)["wcc.2021"] == wcc


@pytest.mark.parametrize(
    ("day", "vat", "wcc"),
    [(45, 36_500, "100.00"), (44, 36_500, "100.00"), (46, 36_500, "90.00"), (45, -36_500, "0.00")],
)
def test_vat_in_working_capital(day, vat, wcc):
    assert (
        results(changed(DISPATCH, {"receivable_days": 55, "payable_days": 55, "vat_days": day, "net_vat.2021": vat}))[
            "wcc.2021"
        ]
        == wcc
    )


@pytest.mark.parametrize(
    ("actual", "fault", "tvcorr"), [(900, 0, "10.00"), (900, 1, "0.00"), (1100, 1, "-10.00"), (1000, 0, "0.00")]
)
def test_a_shortfall_by_own_fault_is_not_made_good_but_a_surplus_is_returned(actual, fault, tvcorr):
    figures = {
        "planned_energy.2017": 1000,
        "actual_energy.2017": actual,
        "past_tariff.2017": 10,
        "own_fault.2017": fault,
    }
    assert results(changed(DISPATCH, figures | NO_TIME_VALUE))["tvcorr.2021"] == tvcorr


def test_time_value_comes_from_the_law_for_its_years():
    got = results(changed(DISPATCH, {"planned_ncopex.2017": 0, "actual_ncopex.2017": 1000}))
    assert got["tvcorr.2021"] == "1635.22"  # 1,000 × 1.1354 × 1.1293³


def test_half_of_a_pair_is_an_error_that_names_the_other_half():
    assert [(p.code, p.key) for p in problems(changed(DISPATCH, {"actual_rab.2017": 5, "past_wacc.2017": 10}))] == [
        ("missing_figure", "planned_rab.2017")
    ]


def test_transmission_losses_and_their_correction():
    figures = {
        "loss_rate": 20,
        "loss_price.2021": 10,
        "past_loss_rate.2017": 20,
        "planned_energy.2017": 1000,
        "actual_energy.2017": 1000,
    }
    got = results(
        changed(
            DISPATCH,
            figures | NO_TIME_VALUE | {"past_tariff.2017": 1, "planned_price.2017": 10, "actual_price.2017": 14},
        )
    )
    assert (got["cnl.2021"], got["tvcorr.2021"]) == ("25000.00", "10.00")


def test_the_cascade():
    got = results(DISTRIBUTION)
    # High voltage keeps a quarter of 4,000; medium a third of 3,000 + 3,000; low the rest.
    assert [got[f"rcb.{level}.2021"] for level in ("hv", "mv", "lv")] == ["1000.00", "2000.00", "6000.00"]
    assert (got["tariff.lv"], got["purchase_price"], got["end_user_tariff.lv"]) == ("3.000", "10.000", "13.000")


@pytest.mark.parametrize(("inflow", "high"), [(200_000, "2000.00"), (300_000, "4000.00"), (900_000, "4000.00")])
def test_inflow_lessens_the_flow_from_above_but_never_reverses_it(inflow, high):
    assert results(changed(DISTRIBUTION, {"inflow.mv.2021": inflow}))["rcb.hv.2021"] == high


def test_one_loss_rate_or_one_for_each_level():
    by_level = {"loss_rate": None, "loss_rate.hv": 5, "loss_rate.mv": 5, "loss_rate.lv": 10}
    assert (
        results(changed(DISTRIBUTION, {"loss_rate": 20}))["cnl.2021"]
        == results(changed(DISTRIBUTION, by_level))["cnl.2021"]
        == "10000.00"
    )


@pytest.mark.parametrize(
    ("more", "price"),
    [
        ({}, "10.500"),
        ({"purchase_own_fault.2017": 1}, "10.000"),
        ({"past_seasonal_interest.2017": 400}, "10.600"),
        ({"seasonal_interest.2021": 400}, "10.600"),
        ({"seasonal_interest.2021": -400}, "10.500"),
    ],
)
def test_the_purchase_price(more, price):
    past = {"actual_purchased_energy.2017": 100_000, "actual_energy_cost.2017": 12_000, "planned_price.2017": 10}
    assert results(changed(DISTRIBUTION, past | NO_TIME_VALUE | more))["purchase_price"] == price


def test_an_exact_half_rounds_up():
    assert results(changed(DISPATCH, costs=rows({"item": "d.b", "amount": 12_345})))["tariff"] == "1.235"


CAPACITY = {
    "methodology": "ge2019-guaranteed-capacity",
    "calculation_year": 2020,
    "figures": {
        **TEN_PERCENT,
        "receivable_days": 30,
        "payable_days": 30,
        "short_term_rate": 10,
        "standby_days.2021": 100,
        "energy.2021": 100_000,
    },
    "costs": rows(
        {"item": "d.a", "amount": 5000},
        {"item": "c.a", "amount": 10_000},
        {"item": "d.b", "amount": 1000, "variable": True},
    ),
}


def test_a_unit_without_a_capacity_share_gets_only_the_fee():
    got = results(CAPACITY)
    assert got["capacity_fee"] == "100.00" and "tariff" not in got
    got = results(changed(CAPACITY, {"capacity_share": 80}))
    assert (got["capacity_fee"], got["tariff"]) == ("80.00", "8.000")


@pytest.mark.parametrize(("variable", "fee", "tariff"), [(True, "80.00", "10.000"), (False, "136.00", "4.400")])
def test_fuel_of_the_calculation_year_replaces_the_test_years(variable, fee, tariff):
    costs = [*CAPACITY["costs"], {"id": "F", "item": "d.a", "amount": 7000, "year": 2020, "variable": variable}]
    got = results(changed(CAPACITY, {"capacity_share": 80}, costs=costs))
    assert (got["opex.2021"], got["capacity_fee"], got["tariff"]) == ("18000.00", fee, tariff)


@pytest.mark.parametrize("name", ["ge2019-market-operator", "ge2014-market-operator"])
def test_the_operators_margin_is_at_most_3(name):
    assert "tariff" in results(changed(case(name), {"profit_rate": 3}))
    [problem] = problems(changed(case(name), {"profit_rate": "3.01"}))
    assert problem.key == "profit_rate" and "at most 3" in problem.message and "caps" in problem.remedy


@pytest.mark.parametrize(
    ("figures", "allowed"),
    [
        ({}, "2000.00"),
        ({"first_period": 1}, "5000.00"),
        ({"bank_fee": 1500}, "1500.00"),
        ({"two_month_contract_value": 500_000}, "1000.00"),
        ({"guarantee_amount": None}, "0.00"),
    ],
)
def test_the_bank_fee_of_an_import(figures, allowed):
    base = {
        "contract_price": "0.1",
        "energy": 1000,
        "bank_fee": 9000,
        "guarantee_amount": 1_000_000,
        "two_month_contract_value": 2_000_000,
    }
    assert (
        results(changed({"methodology": "ge2019-import-cap", "calculation_year": 2020, "figures": base}, figures))[
            "bank_fee_allowed"
        ]
        == allowed
    )


LOSSES = {
    "methodology": "ge-normative-losses",
    "calculation_year": 2020,
    "figures": {
        "received.hv": 1000, "received.mv": 0, "received.lv": 0, "delivered.hv": 100, "delivered.mv": 200, "delivered.lv": 640,
        "metered_losses.hv": 10, "metered_losses.mv": 20, "metered_losses.lv": 30, "benchmark_loss_rate": 9, "technical_loss_rate": 4,
        "actual_loss_rate.2016": 10, "actual_loss_rate.2017": 8, "actual_loss_rate.2018": 6,
    },
}  # fmt: skip


@pytest.mark.parametrize(
    ("figures", "rate"),
    [
        ({}, "6.00"),  # The trend gives 8 × (1 − 0.225) = 6.2, so the test year's 6 is lower.
        ({"actual_loss_rate.2016": 16, "benchmark_loss_rate": None, "technical_loss_rate": None}, "6.00"),
        (
            {"actual_loss_rate.2016": 8, "actual_loss_rate.2017": 7, "actual_loss_rate.2018": 6, "delivered.lv": 640},
            "6.00",
        ),
        (
            {"actual_loss_rate.2016": 8, "actual_loss_rate.2017": 4, "actual_loss_rate.2018": 4, "delivered.lv": 661},
            "3.90",
        ),
        (
            {"actual_loss_rate.2016": 8, "actual_loss_rate.2017": 8, "actual_loss_rate.2018": 4, "delivered.lv": 660},
            "4.00",
        ),
        ({"actual_loss_rate.2016": 4, "actual_loss_rate.2017": 8, "actual_loss_rate.2018": 6}, "4.20"),
        ({"delivered.lv": 639}, "4.20"),
        ({"actual_loss_rate.2016": 6, "actual_loss_rate.2017": 6}, "4.20"),
        ({"network_changed": 1}, "4.20"),
        ({"actual_loss_rate.2016": None}, "4.20"),
        ({"network_changed": 1, "benchmark_loss_rate": 3}, "3.00"),
    ],
)
def test_which_method_sets_the_normative_rate(figures, rate):
    assert results(changed(LOSSES, figures))["normative_loss_rate"] == rate


def test_the_benchmark_is_asked_for_when_it_is_reached():
    assert [p.key for p in problems(changed(LOSSES, {"network_changed": 1, "benchmark_loss_rate": None}))] == [
        "benchmark_loss_rate"
    ]


def test_metered_losses_and_own_use_split_the_rate():
    got = results(changed(LOSSES, {"metered_losses.lv": 20, "own_use.hv": 10}))
    assert [got[f"normative_loss_rate.{level}"] for level in ("hv", "mv", "lv")] == ["2.00", "2.00", "2.00"]


def test_transit_and_returned_energy_leave_the_rate():
    assert (
        results(changed(LOSSES, {"transit_received": 300, "transit_losses": 10, "returned_to_transmission": 200}))[
            "actual_loss_rate.2019"
        ]
        == "10.00"
    )


def test_a_transmission_network_must_meter_its_losses():
    figures = {
        f"{name}.{level}": value
        for level in ("kv500", "kv400", "kv220", "kv10")
        for name, value in (("received", 100), ("delivered", 98))
    }
    document = {**LOSSES, "figures": figures | {"benchmark_loss_rate": 2, "technical_loss_rate": 2}}
    assert {problem.key.partition(".")[0] for problem in problems(document)} == {"metered_losses"}
    assert (
        results(
            changed(document, {key.replace("received", "metered_losses"): 2 for key in figures if "received" in key})
        )["normative_loss_rate.kv10"]
        == "0.50"
    )


@pytest.mark.parametrize(
    ("figures", "revenue"),
    [({}, "370.00"), ({"other_costs_allocated": 1}, "420.00"), ({"profit_rate": 0, "correction": -10}, "340.00")],
)
def test_the_draft_operators_revenue(figures, revenue):
    costs = {f"cost.{service}": 100 for service in ("entry", "administration", "counterparty", "bilateral")}
    assert (
        results(
            changed(case("ge2018-draft-market-operator"), costs | {"correction": None, "other_revenue": 50} | figures)
        )["revenue"]
        == revenue
    )


LITHUANIA = {
    "methodology": "lt2004-transmission",
    "calculation_year": 2004,
    "figures": {
        "asset_value": 10_000, "bond_yield": 2, "network_costs": 500, "own_use": 0, "loss_energy": 0, "generation_price": "0.1", "interest_rate.2006": 0,
        "actual_revenue.2005": 1000, "energy.2005": 1000, "energy.2006": 1000, "cpi.2005": 0, "cpi.2006": 0, "efficiency.2005": 0, "efficiency.2006": 0,
        "projected_revenue.2005": 1000, "projected_revenue.2006": 1000, "projected_revenue.2007": 1000,
    },
}  # fmt: skip


@pytest.mark.parametrize(
    ("figures", "cap"),
    [
        ({}, "1.00000"),
        ({"earned_profit_rate.2006": 7}, "1.00000"),
        ({"earned_profit_rate.2006": 9}, "0.90000"),
        ({"earned_profit_rate.2006": 11}, "0.80000"),
        ({"earned_profit_rate.2006": 12}, "0.70000"),
        ({"earned_profit_rate.2006": 7, "quality_coefficient.2006": "0.5"}, "0.95000"),
        ({"applied_price.2005": "0.9"}, "0.90000"),
        ({"applied_price.2005": "1.1"}, "1.00000"),
        ({"energy.2006": 2000}, "0.75000"),
    ],
)
def test_lithuanias_second_year(figures, cap):
    got = results(changed(LITHUANIA, figures))
    assert got["price_cap.2006"] == cap and "price_cap.2007" not in got


@pytest.mark.parametrize(
    ("document", "key", "words"),
    [
        (changed(DISTRIBUTION, {"loss_rate": 100}), "loss_rate", "must be below 100"),
        (
            changed(DISTRIBUTION, {"loss_rate.hv": 40, "loss_rate.mv": 30, "loss_rate.lv": 30}),
            "all_loss_rate",
            "no energy would reach",
        ),
        (changed(DISTRIBUTION, {"energy.mv.2021": 0}), "energy.mv.2021", "must be above 0"),
        (changed(DISTRIBUTION, {"purchased_energy.2021": None}), "purchased_energy.2021", "is missing"),
        (changed(DISTRIBUTION, {"enrgy.lv.2021": 1}), "enrgy.lv.2021", "Did you mean energy.lv.2021?"),
        (changed(DISTRIBUTION, {"quality.hv.2021": 1}), "quality.hv.2021", "no such figure"),
        (changed(DISTRIBUTION, {"energy_cost.2021": ""}), "energy_cost.2021", "never read as zero"),
        (changed(DISPATCH, revenues=rows({"kind": "various", "revenue": 100_001})), "rcb.2021", "exceed the costs"),
        (
            changed(
                case("ge-normative-losses"),
                {"received.hv": 0, "received.mv": 0, "received.lv": 3066570044, "transformer_kva.mv": 0},
            ),
            "losses.mv",
            "negative losses",
        ),
        (changed(LOSSES, {"delivered.lv": 800}), "outlay", "more is delivered than received"),
        (changed(DISTRIBUTION, costs=rows({"item": "d.b", "amount": 1})), "key_share.assets.hv", "divides by zero"),
    ],
)
def test_impossible_figures_are_named_with_their_cause(document, key, words):
    assert any(problem.key == key and words in str(problem) for problem in problems(document)), problems(document)
