"""Allowed = collected + outstanding + named differences, over every year with a tariff. It imports nothing of the product.

Months that no report or application has told of yet, those to come too, are taken to go to plan.
"""

from collections import Counter
from dataclasses import dataclass, field
from decimal import Decimal

from tests.simulations.money_books import MONTHS, PURCHASES
from tests.simulations.money_world import percent


@dataclass
class Statement:
    allowed: Decimal = Decimal(0)
    collected: Decimal = Decimal(0)
    differences: Counter = field(default_factory=Counter)
    """Positive where the licensee goes without."""
    energy: dict = field(default_factory=dict)
    """What is paid for, under the keys of `rates`."""

    def unexplained(self, outstanding):
        return self.allowed - self.collected - outstanding - self.differences.total()


def draw_up(books, rates, kind, unit):
    """Of all the cast's firms together, so that a merger must leave it as it was."""
    statement = Statement()
    for firm in books.cast.firms:
        for year in sorted({year for act in books.acts for year in act.years}):
            if plans := books.plans(firm, unit, year):
                _add_year(statement, books, rates, firm, kind, plans)
    for act in books.acts:
        share, plans = books.share_paid(act, kind, unit), [plan for plan in act.plans if plan.unit == unit]
        standing = books.planned(kind, [plan for plan in plans if plan.stands]).total()
        statement.differences["an act's own costs, for days out of force"] += (
            standing - books.planned(kind, plans).total() * share
        )
        for piece in (each for each in act.pieces if (each.kind, each.unit) == (kind, unit)):
            statement.differences["time value"] -= (piece.with_time_value - piece.amount) * share
    return statement


def _add_year(statement, books, rates, firm, kind, plans):
    unit, year = plans[0].unit, plans[0].year
    finding = books.findings.get((firm, kind, unit, year))
    known = finding.months if finding else 0
    statement.allowed += finding.allowed if finding else books.planned(kind, plans).total()
    actual = books.volumes(kind, unit, year)
    for key, forecast in books.volumes(kind, unit, year, plans[0].act.forecast_in).items():
        corrected_at = known and books.rate_corrected_at(rates, firm, kind, key, plans[0], known)
        for month in MONTHS:
            energy = statement.energy[firm, key, year, month] = (actual[key] if month <= known else forecast) / 12
            rate = rates.get((firm, key, year, month), 0)
            statement.collected += percent(rate) * energy
            change = books.price_changes.get((year, month), 0) if kind == PURCHASES else 0
            extra = energy - forecast / 12
            if month > known:
                statement.differences["a price change, ahead of the year's report"] -= percent(change) * energy
            elif not books.has_tariff(firm, year, month):
                statement.differences["a change in volume, on days with no tariff"] += percent(corrected_at) * extra
            elif kind == PURCHASES:
                levelled = percent(corrected_at - (rate - change)) * extra
                statement.differences["a change in volume, at the year's price and not the period's"] += levelled
