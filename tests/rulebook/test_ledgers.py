"""From ledgers to totals. Each expected figure is worked out by hand from the small applications."""

from decimal import Decimal

import pytest

from rulebook.ledgers.roll_forward import rolled_forward
from tests.cases import DISPATCH, DISTRIBUTION, application, changed, problems, results, rows

TRANSFORMER = {"class": "61", "cost": 360_000}  # 30 years in the 2019 table: 1,000 a month


def with_asset(document=DISPATCH, table="assets", **asset):
    got = results(changed(document, **{table: rows(TRANSFORMER | asset)}))
    return got["rab.2021"], got["depreciation.2021"]


@pytest.mark.parametrize(
    ("asset", "rab", "depreciation"),
    [
        ({"commissioned": "2019-12-01"}, "336000.00", "12000.00"),
        ({"commissioned": "2019-11-30"}, "335000.00", "12000.00"),
        ({"commissioned": "2019"}, "336000.00", "12000.00"),
        ({"commissioned": "2021-06-15"}, "354000.00", "6000.00"),
        ({"commissioned": "2022-01-15"}, "0.00", "0.00"),
        # Class 23 is meters (20 years) until 2017, and concrete dams (100 years) from 2018.
        ({"class": "23", "commissioned": "2017-12-31"}, "288000.00", "18000.00"),
        ({"class": "23", "commissioned": "2018-01-01"}, "345900.00", "3600.00"),
        ({"class": "23", "commissioned": "2013-12-31", "useful_life": 10}, "72000.00", "36000.00"),
        ({"class": "23", "commissioned": "2014-01-01", "useful_life": 10}, "217500.00", "18000.00"),
        ({"class": "7", "commissioned": "2016-06-30"}, "0.00", "36000.00"),
        ({"class": "land", "commissioned": "1990-01-01", "useful_life": 10}, "360000.00", "0.00"),
        ({"commissioned": "2019", "accumulated_depreciation": 60_000}, "276000.00", "12000.00"),
        ({"commissioned": "2019", "accumulated_depreciation": 343_000}, "0.00", "5000.00"),
        ({"commissioned": "2019", "retired": 2020}, "0.00", "0.00"),
        ({"commissioned": "2019", "retired": 2021}, "0.00", "12000.00"),
        ({"commissioned": "2019", "retired": 2022}, "336000.00", "12000.00"),
        ({"commissioned": "2019", "third_party_cost": 90_000}, "252000.00", "9000.00"),
        ({"commissioned": "2019", "status": "unfinished"}, "0.00", "0.00"),
        ({"commissioned": "2019", "status": "unregulated"}, "0.00", "0.00"),
        ({"commissioned": "2019", "activity": "other"}, "0.00", "0.00"),
        ({"commissioned": "2019", "cost": 0}, "0.00", "0.00"),
    ],
)
def test_depreciation(asset, rab, depreciation):
    assert with_asset(**asset) == (rab, depreciation)


@pytest.mark.parametrize(("allowed", "rab"), [(180_000, "84000.00"), (60_000, "0.00")])
def test_a_finding_on_an_asset_comes_before_third_party_funding(allowed, rab):
    document = changed(DISPATCH, findings=[{"table": "assets", "id": "L1", "allowed": allowed, "ground": "9.3"}])
    assert with_asset(document, commissioned="2019", third_party_cost=90_000)[0] == rab


def test_generation_earns_on_the_opening_value_and_leaves_out_the_last_years_investments():
    generation = changed(DISPATCH, methodology="ge2019-generation")
    assert with_asset(generation, "investments", commissioned="2020-06-01") == ("354000.00", "12000.00")
    assert with_asset(generation, "investments", commissioned="2021-01-01") == ("0.00", "0.00")


def test_cost_plus_counts_this_years_investments_from_31_december_and_no_later_ones():
    document = {
        "methodology": "ge2019-guaranteed-capacity",
        "calculation_year": 2020,
        "figures": {**DISPATCH["figures"], "standby_days.2021": 300},
    }
    document = changed(document, {"cpi.2020": None, "cpi.2021": None, "x_general": None})
    assert with_asset(document, "investments", commissioned="2020-01-15") == ("360000.00", "12000.00")
    assert with_asset(document, "investments", commissioned="2021-01-15") == ("0.00", "0.00")


@pytest.mark.parametrize(
    ("figures", "copex"),
    [
        ({}, "1000.00"),
        ({"regulated_revenue": 80, "unregulated_revenue": 20}, "800.00"),
        ({"sector_share": 60}, "600.00"),
        ({"goods_sold": 1, "other_goods_sold": 3}, "250.00"),
        (
            {
                "regulated_revenue": 80,
                "unregulated_revenue": 20,
                "sector_share": 60,
                "goods_sold": 1,
                "other_goods_sold": 3,
            },
            "120.00",
        ),
    ],
)
def test_activity_share(figures, copex):
    assert (
        results(changed(DISPATCH, figures, costs=rows({"item": "d.b", "amount": 1000, "activity": "shared"})))[
            "copex.2021"
        ]
        == copex
    )


TWO_UNITS = changed(
    DISPATCH,
    {
        "energy.2021": None, "energy.a.2021": 1000, "energy.b.2021": 1000, "consumers.a": 1, "consumers.b": 9, "meters.a": 2, "meters.b": 8,
        "staff.a": 3, "staff.b": 7, "distributed_energy.a": 4, "distributed_energy.b": 6,
    },
    units=["a", "b"],
    assets=rows(*({"class": "land", "commissioned": "2010", "cost": cost, "unit": unit} for unit, cost in (("a", 55), ("b", 45)))),
)  # fmt: skip


@pytest.mark.parametrize(
    ("item", "result", "share"),
    [("b.a", "ncopex", 100), ("c.a", "copex", 100), ("c.b", "copex", 200), ("c.c", "copex", 300), ("c.d", "copex", 300), ("g.a", "copex", 300),
     ("h", "copex", 300), ("i", "copex", 300), ("j.b", "copex", 300), ("p", "ncopex", 400), ("q", "ncopex", 550), ("k.a", "copex", 550), ("a", "copex", 0)],
)  # fmt: skip
def test_each_item_has_its_key_and_nature(item, result, share):
    got = results(changed(TWO_UNITS, costs=rows({"item": item, "amount": 1000, "year": 2021})))
    assert Decimal(got[f"{result}.a.2021"]) == share


def test_common_staff_join_the_staff_key():
    document = changed(
        TWO_UNITS, {"common_technical_staff": 10, "common_billing_staff": 20}, costs=rows({"item": "i", "amount": 1000})
    )
    assert results(document)["copex.a.2021"] == "200.00"  # (3 + 1 + 4) / 40


def test_a_key_is_needed_only_when_something_common_uses_it():
    without = changed(TWO_UNITS, {"meters.a": None, "meters.b": None})
    assert results(without)["copex.a.2021"] == "55000.00"
    assert {problem.key for problem in problems(changed(without, costs=rows({"item": "c.b", "amount": 1})))} == {
        "meters.a",
        "meters.b",
    }


def test_a_deregulated_unit_takes_its_share_and_gets_no_tariff():
    figures = {"energy.2021": None, "energy.big.2021": 1000, "capacity.big": 30, "capacity.small": 10}
    got = results(
        changed(DISPATCH, figures, methodology="ge2019-generation", units=["big"], deregulated_units=["small"])
    )
    assert got["copex.big.2021"] == "75000.00" and not any("small" in key for key in got)


@pytest.mark.parametrize(
    ("kind", "in_2019", "in_2014"),
    [("operating", 0, 0), ("separate", 0, 0), ("associated", 600, 600), ("sale_undepreciated", 600, 600), ("connection_regulated", 600, 600),
     ("identified", 300, 600), ("sale_depreciated", 300, 600), ("connection_agreed", 300, 600), ("unidentified", 1000, 600), ("various", 1000, 600),
     ("reconnection", 1000, 600), ("connection_first_stage", 1000, 600)],
)  # fmt: skip
def test_deductions(kind, in_2019, in_2014):
    revenues = rows({"kind": kind, "revenue": 1000, "cost": 400}, {"kind": "associated", "revenue": 10, "cost": 400})
    assert Decimal(results(changed(DISPATCH, revenues=revenues))["deductions.2021"]) == in_2019
    old = {
        "methodology": "ge2014-dispatch",
        "calculation_year": 2016,
        "figures": {"energy.2017": 1000},
        "costs": DISPATCH["costs"],
        "revenues": revenues,
    }
    assert Decimal(results(old)["deductions.2017"]) == in_2014


def test_sales_are_spread_over_the_period_and_other_revenues_recur():
    revenues = rows({"kind": "sale_undepreciated", "revenue": 1000}, {"kind": "various", "revenue": 70})
    got = results(changed(DISPATCH, {"cpi.2022": 0, "energy.2022": 1000}, period_years=2, revenues=revenues))
    assert got["deductions.2021"] == got["deductions.2022"] == "570.00"


def test_findings_reclassify_and_as_filed_ignores_them():
    document = changed(
        DISTRIBUTION, findings=[{"table": "costs", "id": "L1", "controllable": False, "ground": "A1.12.1"}]
    )
    assert (results(document)["copex.2021"], results(document, as_filed=True)["copex.2021"]) == ("5000.00", "9000.00")


@pytest.mark.parametrize(
    ("finding", "code"),
    [({"table": "costs", "id": "nope", "allowed": 0}, "finding_target"), ({"table": "costs", "id": "L1", "kind": "various"}, "finding_change"),
     ({"table": "costs", "id": "L1", "item": "zz"}, "unknown_choice"), ({"table": "figures", "id": "enrgy", "allowed": 1}, "finding_target")],
)  # fmt: skip
def test_a_finding_that_fits_nothing_is_an_error(finding, code):
    assert [problem.code for problem in problems(changed(DISPATCH, findings=[finding | {"ground": "9.1"}]))] == [code]


def test_the_register_rolls_forward_to_a_later_base_year():
    assets = rows(
        TRANSFORMER | {"commissioned": "2019", "accumulated_depreciation": 60_000},
        TRANSFORMER | {"commissioned": "2018", "retired": 2021},
    )
    plan = rows(TRANSFORMER | {"commissioned": "2021"}, TRANSFORMER | {"commissioned": "2023"})
    read = application(changed(DISPATCH, assets=assets, investments=plan))
    register, still_planned = rolled_forward(read.frame, read.tables["assets"], read.tables["investments"], 2022)
    assert [(row["id"], row.get("accumulated_depreciation")) for row in register] == [("L1", 96_000), ("plan-L1", None)]
    assert [row["id"] for row in still_planned] == ["L2"]
