"""Which end of a date such as 19-03-15 is its year. A column is judged as a whole."""

from collections.abc import Collection, Iterator
from dataclasses import dataclass

from filings.intake.dates import SHORT, YEAR_FIRST, unmarked
from filings.intake.sheets import Cell
from rulebook.methodology import Frame

YEAR_LAST, IN_DOUBT = "year_last", "in_doubt"
_LAST_DAY = 31
_BY_CHANCE = 2
"""So many postings of other years can be dated on the day that has the base year's digits."""


@dataclass(frozen=True)
class ShortDate:
    text: str
    first: int
    middle: int
    last: int

    @property
    def may_start_with_year(self) -> bool:
        return self.text[1].isdigit() and self.middle <= 12 and 0 < self.last <= _LAST_DAY

    @property
    def may_end_with_year(self) -> bool:
        return 0 < self.first <= _LAST_DAY


def short_dates(cells: Collection[Cell]) -> list[ShortDate]:
    """Without those that are the same day either way."""

    def found() -> Iterator[ShortDate]:
        for text in (cell for cell in cells if isinstance(cell, str)):
            has_long_year = len(text) == 10 and (text[6:].isdigit() or text[:4].isdigit())  # Quicker than the pattern.
            if not has_long_year and (match := SHORT.fullmatch(unmarked(text))):
                yield ShortDate(text, int(match[1]), int(match[3]), int(match[4]))

    real = (each for each in found() if each.may_start_with_year or each.may_end_with_year)
    return sorted((each for each in real if each.middle and each.first != each.last), key=lambda each: each.text)


def place_of_year(dates: Collection[ShortDate], frame: Frame, are_postings: bool) -> str:
    """YEAR_FIRST, YEAR_LAST or IN_DOUBT; empty if nothing speaks against the usual 31.12.19."""
    if not dates:
        return ""
    if are_postings and (place := _by_base_year(dates, frame.base_year % 100)):
        return place
    can_be_first = all(each.may_start_with_year for each in dates)
    can_be_last = all(each.may_end_with_year for each in dates)
    too_late = range(frame.years[-1] % 100 + 1, _LAST_DAY + 1)
    first_is_likely = can_be_first and not any(each.first in too_late for each in dates)
    last_is_likely = can_be_last and not any(each.last in too_late for each in dates)
    if not can_be_last:
        # One mistyped day, as in 45.03.19, must not turn the whole column round.
        impossible = sum(not each.may_end_with_year for each in dates)
        return YEAR_FIRST if first_is_likely and (impossible > 1 or len(dates) == 1) else IN_DOUBT
    if not can_be_first or (last_is_likely and not first_is_likely):
        return YEAR_LAST
    is_usual = all("." in each.text[:3] for each in dates) and (last_is_likely or not first_is_likely)
    return "" if is_usual else IN_DOUBT


def _by_base_year(dates: Collection[ShortDate], year: int) -> str:
    if sum(each.last == year for each in dates) * 2 > len(dates):
        return YEAR_LAST
    days = [each.last for each in dates if each.first == year and each.may_start_with_year]
    return YEAR_FIRST if len(days) * 2 > len(dates) and len(set(days)) > _BY_CHANCE else ""
