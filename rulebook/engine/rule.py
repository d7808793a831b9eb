"""A rule: one formula with its label, unit and article."""

import inspect
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from decimal import Decimal
from functools import cached_property
from typing import TypeAlias, TypeVar

from rulebook.engine.expression import ABSENT, Q, Tree, lift
from rulebook.engine.units import ANY, Bounds, Unit
from rulebook.law.texts import Source, Text

Argument: TypeAlias = str | int | Decimal | None | Sequence[str | None]
"""The key of another quantity, a constant, nothing (an absent term), or a list of keys."""

T = TypeVar("T")

_SUBSCRIPTS = str.maketrans("0123456789", "₀₁₂₃₄₅₆₇₈₉")


@dataclass(frozen=True, eq=False)
class Rule:
    formula: Callable[..., Q]
    key: str
    label: str
    unit: Unit | None
    """None for a rule that gives whatever unit it is given."""
    sources: tuple[Source, ...]
    readings: tuple[str, ...]
    bounds: Bounds
    published: bool
    """Whether a determination sets this figure."""

    @property
    def name(self) -> str:
        return self.formula.__name__

    @cached_property
    def _parameters(self) -> list[inspect.Parameter]:
        return list(inspect.signature(self.formula).parameters.values())

    def in_order(self, positional: Sequence[T], named: Mapping[str, T]) -> list[T]:
        """The inputs in the order of the formula's parameters. Raises TypeError unless each is given exactly once."""
        expected = [parameter.name for parameter in self._parameters[len(positional) :]]
        if len(positional) > len(self._parameters) or named.keys() != set(expected):
            takes = ", ".join(parameter.name for parameter in self._parameters)
            raise TypeError(f"{self.name}({takes}) was given {len(positional)} inputs by position and {list(named)}.")
        return [*positional, *(named[name] for name in expected)]

    def source_in(self, texts: Sequence[Text]) -> Source | None:
        """The article behind this rule, for a methodology that rests on `texts`."""
        return next((source for text in texts for source in self.sources if source.text is text), None)

    def tree(self, arguments: Sequence[Argument]) -> Tree | None:
        """The formula over these arguments, each known by its parameter's name; None if the whole term is absent."""
        pairs = zip(self._parameters, arguments, strict=True)
        return self.formula(*(_bind(parameter.name, argument) for parameter, argument in pairs)).tree

    def general_tree(self) -> Tree:
        """The formula with every term present, and three members for each list."""
        tree = self.tree([p.name if p.annotation is Q else [p.name] * 3 for p in self._parameters])
        assert tree is not None
        return tree


def _bind(symbol: str, argument: Argument) -> Q | list[Q]:
    if argument is None:
        return ABSENT
    if isinstance(argument, int | Decimal):
        return lift(argument)
    if isinstance(argument, str):
        return Q(("ref", argument, symbol))
    marks = [str(number).translate(_SUBSCRIPTS) for number in range(1, len(argument) + 1)] if argument[1:] else [""]
    return [Q(("ref", key, symbol + mark) if key else None) for key, mark in zip(argument, marks, strict=False)]


def rule(
    label: str,
    unit: Unit | None,
    *sources: Source,
    key: str = "",
    readings: Sequence[str] = (),
    bounds: Bounds = ANY,
    published: bool = False,
) -> Callable[[Callable[..., Q]], Rule]:
    """Declare a rule, with its article in each text that has it. Its parameters' names are the symbols shown."""

    def declare(formula: Callable[..., Q]) -> Rule:
        if not sources:
            raise ValueError(f"The rule {formula.__name__} cites no article.")
        return Rule(formula, key or formula.__name__, label, unit, sources, tuple(readings), bounds, published)

    return declare
