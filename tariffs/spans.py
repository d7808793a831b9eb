"""A figure of an act over some days, which is what the register is laid out from."""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from datetime import date

from rulebook.engine.graph import Node
from tariffs.models import Determination

Days = tuple[date, date]
"""The first day, and the first day after."""


@dataclass(frozen=True)
class Span:
    act: Determination
    activity: str
    key: str
    node: Node
    start: date
    stop: date
    """The first day after."""
    parts: tuple["Span", ...] = ()
    """What the figure is the sum of, if no act states it."""

    @property
    def unit(self) -> str:
        """Empty for a figure of the whole company or of a voltage level."""
        return "" if self.node.place in self.act.docket.application.methodology.levels else self.node.place


def without(periods: Iterable[Days], removed: Iterable[Days]) -> list[Days]:
    left = list(periods)
    for first, after in removed:
        if first < after:
            pieces = (piece for start, stop in left for piece in ((start, min(stop, first)), (max(start, after), stop)))
            left = [(start, stop) for start, stop in pieces if start < stop]
    return left


def cut(span: Span, removed: Iterable[Days]) -> list[Span]:
    return [replace(span, start=start, stop=stop) for start, stop in without([(span.start, span.stop)], removed)]
