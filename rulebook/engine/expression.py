"""The arithmetic that rules are written in.

Operators on a `Q` build a tree and compute nothing. A tree is nested sequences, so it is stored as JSON unchanged:
`["num", "100"]`, `["ref", key, symbol]` or `[operator, operand, ...]`.
"""

from collections.abc import Iterable, Iterator, Sequence
from decimal import Decimal
from functools import reduce
from typing import Any, TypeAlias

Tree: TypeAlias = Sequence[Any]
Operand: TypeAlias = "Q | int | Decimal"

ZERO: Tree = ("num", "0")


class Q:
    """A traced quantity. One with no tree is a term that the application does not have: it drops out of a sum and
    takes a product with it, so a figure that only multiplies it is never asked for."""

    __slots__ = ("tree",)

    def __init__(self, tree: Tree | None) -> None:
        self.tree = tree

    def __bool__(self) -> bool:
        raise TypeError("A condition on a figure must be a node: use where(), least() or greatest().")

    def __add__(self, other: Operand) -> "Q":
        other = lift(other)
        if self.tree is None or other.tree is None:
            return other if self.tree is None else self
        return apply("add", self, other)

    def __sub__(self, other: Operand) -> "Q":
        other = lift(other)
        if other.tree is None:
            return self
        return apply("neg", other) if self.tree is None else apply("sub", self, other)

    def __mul__(self, other: Operand) -> "Q":
        other = lift(other)
        return ABSENT if self.tree is None or other.tree is None else apply("mul", self, other)

    def __truediv__(self, other: Operand) -> "Q":
        return ABSENT if self.tree is None else apply("div", self, other)

    def __pow__(self, other: Operand) -> "Q":
        return apply("pow", self, other)

    def __radd__(self, other: Operand) -> "Q":
        return lift(other) + self

    def __rsub__(self, other: Operand) -> "Q":
        return lift(other) - self

    def __rmul__(self, other: Operand) -> "Q":
        return lift(other) * self

    def __rtruediv__(self, other: Operand) -> "Q":
        return lift(other) / self

    def __lt__(self, other: Operand) -> "Q":
        return apply("lt", self, other)

    def __le__(self, other: Operand) -> "Q":
        return apply("le", self, other)

    def __gt__(self, other: Operand) -> "Q":
        return apply("gt", self, other)

    def __ge__(self, other: Operand) -> "Q":
        return apply("ge", self, other)

    def __and__(self, other: "Q") -> "Q":
        return apply("and", self, other)


ABSENT = Q(None)


def lift(value: Operand) -> Q:
    return value if isinstance(value, Q) else Q(("num", str(value)))


def apply(operator: str, *operands: Operand) -> Q:
    return Q((operator, *(lift(operand).tree or ZERO for operand in operands)))


def _unless_all_zero(quantity: Q, outcomes: Iterable[Operand]) -> Q:
    return ABSENT if all(lift(outcome).tree in (None, ZERO) for outcome in outcomes) else quantity


def total(terms: Iterable[Q]) -> Q:
    return reduce(Q.__add__, terms, ABSENT)


def product(factors: Iterable[Q]) -> Q:
    """The product of the factors that exist; 1 if none does."""
    present = [factor for factor in factors if factor.tree is not None]
    return reduce(Q.__mul__, present) if present else lift(1)


def least(a: Operand, b: Operand) -> Q:
    return _unless_all_zero(apply("min", a, b), (a, b))


def greatest(a: Operand, b: Operand) -> Q:
    return _unless_all_zero(apply("max", a, b), (a, b))


def where(condition: Q, then: Operand, otherwise: Operand) -> Q:
    return _unless_all_zero(apply("if", condition, then, otherwise), (then, otherwise))


def equal(a: Operand, b: Operand) -> Q:
    return apply("eq", a, b)


def given(cell: Q) -> Q:
    """Whether a row has a value in this column."""
    return apply("given", cell)


def round_to(value: Q, places: int) -> Q:
    return apply("round", value, places)


def references(tree: Tree) -> Iterator[tuple[str, str]]:
    """The key and symbol of each quantity that `tree` reads, in reading order."""
    if tree[0] == "ref":
        yield tree[1], tree[2]
    elif tree[0] != "num":
        for operand in tree[1:]:
            yield from references(operand)
