"""How much of a year some days are. Each month is a twelfth of it, and part of a month counts by its days."""

from calendar import monthrange
from collections.abc import Iterable, Iterator
from datetime import date, timedelta
from decimal import Decimal
from fractions import Fraction

YEAR = 12

Days = tuple[date, date]
"""The first day, and the first day after."""


def of_year(year: int) -> Days:
    return date(year, 1, 1), date(year + 1, 1, 1)


def _joined(periods: Iterable[Days]) -> Iterator[Days]:
    reached = date.min
    for start, stop in sorted(periods):
        if stop > reached:
            yield max(start, reached), stop
            reached = stop


def _elapsed(day: date, year: int) -> Fraction:
    return (day.year - year) * YEAR + day.month - 1 + Fraction(day.day - 1, monthrange(day.year, day.month)[1])


def within(periods: Iterable[Days], year: int, after: Fraction | int = 0, until: Fraction | int = YEAR) -> Fraction:
    """The months that the periods cover, from `after` months into the year until `until`. No day counts twice."""
    overlaps = (
        min(_elapsed(stop, year), until) - max(_elapsed(start, year), after) for start, stop in _joined(periods)
    )
    return sum((each for each in overlaps if each > 0), Fraction(0))


def years_in(periods: Iterable[Days]) -> set[int]:
    return {year for start, stop in periods for year in range(start.year, (stop - timedelta(days=1)).year + 1)}


def times(amount: Decimal, share: Fraction) -> Decimal:
    return amount if share == 1 else amount * share.numerator / share.denominator
