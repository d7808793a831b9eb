from dataclasses import replace
from decimal import Decimal

from hypothesis import given
from hypothesis import strategies as st

from rulebook.calculation import calculate, inputs_of
from rulebook.ledgers.summary import summarise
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
