from decimal import Decimal

import pytest

from rulebook.calculation import calculate
from rulebook.engine.expression import Q
from rulebook.engine.graph import STEP, Graph
from rulebook.engine.notation import READER, SPREADSHEET
from rulebook.engine.rule import rule
from rulebook.engine.units import GEL
from rulebook.methodologies import METHODOLOGIES
from tests import cases


def test_there_is_a_case_for_each_of_the_nineteen_methodologies():
    assert sorted(METHODOLOGIES) == cases.CASES and len(cases.CASES) == 19


@pytest.mark.parametrize("name", cases.CASES)
def test_results_agree_with_the_separate_implementation(name):
    document = cases.case(name)
    for view in ("allowed", "as_filed") if document.get("findings") else ("allowed",):
        got = cases.results(document, as_filed=view == "as_filed")
        wanted = cases.expected(name, view)
        assert {key: Decimal(got[key]) for key in wanted} == wanted


@pytest.mark.parametrize("name", cases.CASES)
def test_every_step_has_an_article_and_is_on_the_methodology_page(name):
    graph = calculate(cases.application(cases.case(name)))
    steps = [*graph.of_kind(STEP), *(node for nodes in graph.columns.values() for node in nodes)]
    assert all("Art. " in node.source or "para. " in node.source for node in steps)
    assert {node.rule for node in steps} <= {each.name for each in METHODOLOGIES[name].rules}
    assert all(READER.write(each.general_tree(), lambda key, symbol: symbol) for each in METHODOLOGIES[name].rules)


@pytest.mark.parametrize("name", cases.CASES)
def test_a_stored_graph_evaluates_to_the_same_results(name):
    stored = calculate(cases.application(cases.case(name))).to_json()
    for node in stored["nodes"]:
        node["value"] = None if node["kind"] == STEP else node["value"]
    results = Graph.from_json(stored).evaluated().results
    assert {key: results[key] for key in cases.expected(name)} == cases.expected(name)


def test_a_rule_without_an_article_cannot_be_declared():
    with pytest.raises(ValueError, match="cites no article"):
        rule("Something", GEL)(lambda amount: amount)


def test_a_python_condition_on_a_figure_is_refused():
    with pytest.raises(TypeError, match="must be a node"):
        bool(Q(("ref", "a", "a")) > 0)


def test_formulas_keep_the_brackets_that_matter():
    a, b, c = (Q(("ref", name, name)) for name in "abc")
    written = [
        SPREADSHEET.write(each.tree, lambda key, symbol: key)
        for each in (a - (b - c), a / (b * c), (a + b) * c, a + (b - c), (a + b) ** (b / c))
    ]
    assert written == ["a-(b-c)", "a/(b*c)", "(a+b)*c", "a+b-c", "(a+b)^(b/c)"]


@pytest.mark.parametrize(
    ("name", "year", "wacc"),
    [("ge2019-dispatch", 2017, "16.40"), ("ge2019-dispatch", 2019, "16.40"), ("ge2014-dispatch", 2016, "13.54")],
)
def test_the_laws_own_components(name, year, wacc):
    figures = {f"energy.{year + 1}": 1000}
    if name.startswith("ge2019"):
        figures |= {"receivable_days": 30, "payable_days": 30, "short_term_rate": 10}
    assert (
        cases.results({"methodology": name, "calculation_year": year, "period_years": 1, "figures": figures})["wacc"]
        == wacc
    )


def test_a_period_without_parameters_is_an_error_and_not_a_reuse():
    document = cases.changed(cases.DISPATCH, {"beta": None, "x_general": None})
    found = cases.problems(document)
    assert {(problem.code, problem.key) for problem in found} == {
        ("missing_parameter", "beta"),
        ("missing_parameter", "x_general"),
    }
    assert "for 2021" in found[0].message


def test_generation_has_its_efficiency_factor_for_2021_but_no_wacc():
    document = cases.changed(cases.DISPATCH, {"x_general": None}, methodology="ge2019-generation")
    assert cases.results(document)["copex.2021"] == "98010.00"  # 100,000 × 0.99²
    assert [problem.key for problem in cases.problems(cases.changed(document, {"beta": None}))] == ["beta"]
