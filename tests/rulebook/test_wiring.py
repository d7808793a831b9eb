"""A rule's inputs are wired by name or by position, and each exactly once."""

import pytest

from rulebook.engine.expression import Q
from rulebook.engine.rule import rule
from rulebook.engine.units import GEL
from rulebook.law.texts import NETWORKS


@rule("Difference", GEL, NETWORKS("1"))
def difference(actual: Q, planned: Q) -> Q:
    return actual - planned


def test_names_put_inputs_in_their_places():
    assert difference.in_order((), {"planned": 2, "actual": 1}) == [1, 2]
    assert difference.in_order((1,), {"planned": 2}) == [1, 2]
    assert difference.in_order((1, 2), {}) == [1, 2]


@pytest.mark.parametrize(
    ("positional", "named"),
    [((), {"actual": 1}), ((1,), {"plan": 2}), ((1,), {"actual": 1, "planned": 2}), ((1, 2, 3), {}), ((1,), {})],
)
def test_a_missing_unknown_or_repeated_input_is_an_error(positional, named):
    with pytest.raises(TypeError, match=r"difference\(actual, planned\)"):
        difference.in_order(positional, named)
