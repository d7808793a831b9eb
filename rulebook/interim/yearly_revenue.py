"""A reported year under a revenue cap: its allowed cost against what its tariffs billed."""

from dataclasses import dataclass
from decimal import Decimal

from rulebook.engine.graph import Graph
from rulebook.engine.rule import Rule
from rulebook.figures import Figure, key_of
from rulebook.interim.collection import figure_in
from rulebook.methodology import Frame
from rulebook.rules import corrections, general, revenue_cap
from rulebook.text import rounded

_ZERO = Decimal(0)


@dataclass(frozen=True)
class Revenue:
    """In GEL. The first is the sum of the others."""

    allowed: Decimal
    """The act's cost base for the year, with the report's corrections of costs."""
    billed: Decimal
    correction: Decimal
    levelling: Decimal
    """One tariff serves the period, so a year's cost base is partly billed in the other years."""
    changes: Decimal
    """Less what adjustments and later acts added to the tariff, on the planned energy."""
    own_fault: Decimal

    @property
    def rounding(self) -> Decimal:
        return self.allowed - self.billed - self.correction - self.levelling - self.changes - self.own_fault


def _step(graph: Graph, rule: Rule, place: str, year: int | None = None) -> Decimal:
    node = graph.nodes.get(key_of(rule.key, place, year))
    return node.value if node and node.value else _ZERO


def of(frame: Frame, act: Graph, report: Graph, unit: str, year: int) -> Revenue:
    """`frame` is the act's."""
    cost = billed = levelling = changes = gained = _ZERO

    def reported(figure: Figure, place: str) -> Decimal:
        return figure_in(report, figure, place, year) or _ZERO

    for place in frame.methodology.levels or (unit,):
        costs = {each: _step(act, revenue_cap.rcb, place, each) for each in frame.years}
        energy = {each: figure_in(act, general.ENERGY, place, each) or _ZERO for each in frame.years}
        planned, actual = reported(corrections.ENERGY.planned, place), reported(corrections.ENERGY.actual, place)
        in_force = reported(corrections.PAST_TARIFF, place)
        cost += costs[year]
        billed += actual * in_force / 100
        gained += (actual - planned) * in_force / 100
        levelling += costs[year] - sum(costs.values()) * energy[year] / (sum(energy.values()) or 1)
        changes += (energy[year] * _step(act, general.tariff, place) - planned * in_force) / 100
    correction = _step(report, revenue_cap.year_correction, unit, year)
    volume = _step(report, corrections.volume_correction, unit, year)
    return Revenue(
        allowed=rounded(cost + correction + volume, 2),
        billed=rounded(billed, 2),
        correction=rounded(correction, 2),
        levelling=rounded(levelling, 2),
        changes=rounded(changes, 2),
        own_fault=rounded(volume - gained, 2),
    )
