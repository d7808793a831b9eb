"""Evaluating a tree in decimal arithmetic, for one value or for a whole column."""

import operator
from collections.abc import Callable, Mapping, Sequence
from decimal import Context, Decimal
from itertools import compress, repeat
from typing import Any

from rulebook.engine.expression import Tree, references
from rulebook.text import rounded

WORKING = Context(prec=34)
EXACT = Context(prec=150)
"""Wide enough that sums of working values lose nothing, so the order of rows cannot matter."""

# A quotient such as 1/3 is cut at 34 digits, which must not tip an exact half the wrong way.
_NOISE_PLACES = 18

OPERATIONS: dict[str, Callable[..., Any]] = {
    "add": operator.add,
    "sub": operator.sub,
    "mul": operator.mul,
    "div": operator.truediv,
    "pow": operator.pow,
    "neg": operator.neg,
    "min": min,
    "max": max,
    "lt": operator.lt,
    "le": operator.le,
    "gt": operator.gt,
    "ge": operator.ge,
    "eq": operator.eq,
    "and": operator.and_,
    "given": lambda value: value is not None,
    "round": lambda value, places: rounded(rounded(value, _NOISE_PLACES), int(places)),
}


class ZeroDivisor(Exception):
    def __init__(self, divisor: Tree) -> None:
        self.keys = [key for key, _symbol in references(divisor)]


def evaluate(tree: Tree, value_of: Callable[[str], Any]) -> Any:
    """Only the branch of a condition that applies is evaluated, as in a spreadsheet."""
    kind = tree[0]
    if kind == "ref":
        return value_of(tree[1])
    if kind == "num":
        return Decimal(tree[1])
    if kind == "if":
        return evaluate(tree[2] if evaluate(tree[1], value_of) else tree[3], value_of)
    operands = [evaluate(operand, value_of) for operand in tree[1:]]
    if kind == "div" and not operands[1]:
        raise ZeroDivisor(tree[2])
    return OPERATIONS[kind](*operands)


def evaluate_column(tree: Tree, columns: Mapping[str, Sequence[Any]], length: int) -> Sequence[Any]:
    kind = tree[0]
    if kind == "ref":
        return columns[tree[1]]
    if kind == "num":
        return [Decimal(tree[1])] * length
    if kind == "if":
        return _choose(tree, columns, length)
    if kind == "mul" and tree[1][0] == "ref" and not any(columns[tree[1][1]]):
        return columns[tree[1][1]]
    operands = (repeat(Decimal(t[1])) if t[0] == "num" else evaluate_column(t, columns, length) for t in tree[1:])
    return list(map(OPERATIONS[kind], *operands))


def _choose(tree: Tree, columns: Mapping[str, Sequence[Any]], length: int) -> Sequence[Any]:
    conditions = evaluate_column(tree[1], columns, length)
    met = sum(conditions)
    if met in (0, length):
        return evaluate_column(tree[2] if met else tree[3], columns, length)

    def branch(subtree: Tree, chosen: Sequence[bool], count: int) -> Callable[[], Any]:
        subset = {key: list(compress(columns[key], chosen)) for key, _symbol in references(subtree)}
        return iter(evaluate_column(subtree, subset, count)).__next__

    then = branch(tree[2], conditions, met)
    otherwise = branch(tree[3], [not condition for condition in conditions], length - met)
    return [then() if condition else otherwise() for condition in conditions]
