from dataclasses import replace
from datetime import date
from decimal import Decimal

from hypothesis import given
from hypothesis import strategies as st

from rulebook.calculation import calculate, inputs_of
from rulebook.ledgers.layouts import layout
from rulebook.ledgers.summary import summarise
from rulebook.methodologies import METHODOLOGIES
from rulebook.methodology import Frame
from tests import cases

LEVELS = ("hv", "mv", "lv")
NOISE = Decimal("1e-15")
money = st.decimals("0.01", 10**8, places=2)
volume = st.integers(1, 10**10)
cost_lines = st.lists(
    st.fixed_dictionaries(
        {
            "item": st.sampled_from(["c.a", "c.b", "c.c", "d.b", "i"]),
            "amount": money,
            "unit": st.sampled_from([*LEVELS, "common"]),
        }
    ),
    min_size=1,
    max_size=12,
)
figures = st.fixed_dictionaries(
    {
        **{f"{name}.{level}": st.integers(1, 10**6) for name in ("consumers", "meters", "staff") for level in LEVELS},
        **{f"energy.{level}.2021": volume for level in LEVELS},
        "inflow.mv.2021": volume,
        "loss_rate": st.decimals(0, 30, places=2),
    }
)


def graph_of(lines, given_figures):
    land = cases.rows(
        *(
            {"class": "land", "commissioned": "2010", "cost": 100 + 7 * n, "unit": level}
            for n, level in enumerate(LEVELS)
        )
    )
    return calculate(
        cases.application(cases.changed(cases.DISTRIBUTION, given_figures, costs=cases.rows(*lines), assets=land))
    )


@given(cost_lines, figures)
def test_allocation_neither_creates_nor_loses_a_tetri(lines, given_figures):
    nodes = graph_of(lines, given_figures).nodes
    allocated = sum(node.value for level in LEVELS if (node := nodes.get(f"copex.{level}.2021")))
    assert abs(allocated - sum(line["amount"] for line in lines)) < NOISE


@given(cost_lines, figures)
def test_the_cascade_neither_creates_nor_loses_a_tetri(lines, given_figures):
    nodes = graph_of(lines, given_figures).nodes
    assert abs(sum(nodes[f"rcb.{level}.2021"].value for level in LEVELS) - nodes["rcb.2021"].value) < NOISE


CASE = cases.application(cases.case("ge2019-distribution"))


@given(st.randoms(use_true_random=False))
def test_the_order_of_rows_does_not_matter(random):
    shuffled = replace(CASE, tables={name: random.sample(list(rows), len(rows)) for name, rows in CASE.tables.items()})
    assert inputs_of(shuffled).summaries == inputs_of(CASE).summaries


@given(st.integers(0, 40))
def test_sums_of_parts_are_exactly_the_sum_of_the_whole(cut):
    assets = list(CASE.tables["assets"])
    parts = summarise(CASE.frame, "assets", assets[:cut]) + summarise(CASE.frame, "assets", assets[cut:])
    assert parts == summarise(CASE.frame, "assets", assets)


@given(
    st.lists(
        st.fixed_dictionaries(
            {
                "class": st.sampled_from(["land", "10", "11"]),
                "commissioned": st.sampled_from(
                    [date(y, m, d) for y in (2013, 2018) for m, d in ((1, 1), (1, 9), (12, 31))]
                ),
                "cost": st.integers(0, 3).map(lambda n: Decimal(n * 1000)),
            },
            optional={
                "accumulated_depreciation": st.sampled_from([Decimal(0), Decimal(700)]),
                "third_party_cost": st.just(Decimal(300)),
                "allowed": st.just(Decimal(500)),
                "useful_life": st.just(Decimal(7)),
                "retired": st.just(2021),
            },
        ),
        min_size=30,
        max_size=60,
    )
)
def test_sharing_ages_and_rates_between_rows_changes_no_amount(assets):
    plan = layout(Frame(METHODOLOGIES["ge2019-distribution"], 2020, 3), "assets")
    shared, one_by_one = plan.money_columns(assets), plan.columns(assets)
    assert [shared[name] for name in plan.summed] == [one_by_one[name] for name in plan.summed]
