"""The share of a correction that a tariff collects on the days on which it is in force."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction

from rulebook.engine.graph import FIGURE_PREFIX, Graph
from rulebook.figures import Figure, key_of
from rulebook.interim import months
from rulebook.interim.amounts import Amount
from rulebook.interim.months import YEAR, Days
from rulebook.methodologies import adjustments, short_filings
from rulebook.methodology import Frame
from rulebook.rules import fuel, general, recovery, supply


@dataclass(frozen=True)
class Sales:
    """The energy of a year's first months as it turned out, and the whole year's as a tariff assumed it."""

    actual: Decimal
    planned: Decimal
    months: Decimal = Decimal(YEAR)


def figure_in(graph: Graph, figure: Figure, place: str = "", year: int | None = None) -> Decimal | None:
    node = graph.nodes.get(FIGURE_PREFIX + key_of(figure.name, place, year))
    return node.value if node else None


def _energy(frame: Frame, graph: Graph, amount: Amount, unit: str, year: int) -> Fraction:
    if amount.account is recovery.PURCHASES:
        found = [figure_in(graph, supply.PURCHASED_ENERGY, year=year)]
    else:
        found = [figure_in(graph, general.ENERGY, place, year) for place in frame.methodology.levels or (unit,)]
    return Fraction(sum(each or 0 for each in found))


def of_period(frame: Frame, graph: Graph, amount: Amount, unit: str, days: Sequence[Days]) -> Fraction:
    """One tariff serves the whole period, so each year collects by its planned energy, whichever year's cost base
    holds the amount. A year beyond the period, into which a court continues the tariff, is like the last."""
    weights = {year: _energy(frame, graph, amount, unit, year) for year in frame.years}
    if not any(weights.values()):
        weights = dict.fromkeys(frame.years, Fraction(1))
    last = weights[frame.years[-1]]
    sold = (weights.get(year, last) * months.within(days, year) / YEAR for year in months.years_in(days))
    return sum(sold, Fraction(0)) / sum(weights.values())


def of_price_change(graph: Graph, year: int, days: Sequence[Days], sales: Sales | None) -> Fraction:
    """Formula 25 corrects the price on the energy really bought, so the change in price collects on that too."""
    before = Fraction(figure_in(graph, adjustments.FIRST_MONTH) or 1) - 1
    if sales is None or not sales.months:
        return months.within(days, year, before) / (YEAR - before)
    covered = Fraction(sales.months)
    against_plan = Fraction(sales.actual) / covered / (Fraction(sales.planned) / YEAR)
    return months.within(days, year, before, covered) / (YEAR - before) * against_plan


def of_fuel_surcharge(graph: Graph, amount: Amount, days: Sequence[Days], sales: Sales | None) -> Fraction:
    """It is spread over the energy that follows the months corrected, and collects on what was really generated."""
    corrected = math.ceil(figure_in(graph, short_filings.MONTHS_CORRECTED) or 0)
    if corrected >= YEAR:
        return Fraction(bool(days))
    in_force = months.within(days, amount.year, corrected) / (YEAR - corrected)
    if sales is None or not sales.planned:
        return in_force
    earlier = figure_in(graph, fuel.GENERATED, amount.unit, amount.year)
    remaining = figure_in(graph, short_filings.REMAINING, amount.unit)
    if earlier and remaining:
        return in_force * Fraction(max(sales.actual - earlier, 0)) / Fraction(remaining)
    return in_force * Fraction(sales.actual) / Fraction(sales.planned)
