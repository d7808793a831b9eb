"""Dates and years as people write them."""

import re
from collections.abc import Iterable
from datetime import date, datetime, timedelta

from filings.intake.numbers import Unreadable, broken
from filings.intake.sheets import Broken, Cell, text_of
from rulebook.text import gettext as _

DAY_FIRST, MONTH_FIRST = "dmy", "mdy"
FIRST_YEAR, LAST_YEAR = 1900, 2200

_TIME = r"(?:[T ]+[0-9]{1,2}:[0-9:.]+ ?(?:[AP]M|Z|[+-][0-9:]+)?)?"
_YEAR_FIRST = re.compile(r"([0-9]{4})[-/.]([0-9]{1,2})[-/.]([0-9]{1,2})" + _TIME)
_PACKED = re.compile(r"([12][0-9]{3})([0-9]{2})([0-9]{2})")
_YEAR_LAST = re.compile(r"([0-9]{1,2})([-/.]) ?([0-9]{1,2})\2 ?([0-9]{4})\.?" + _TIME)
_WORDY = re.compile(r"(?:([0-9]{1,2})[-. ]+([^\W\d]+)|([^\W\d]+)[. ]+([0-9]{1,2}))[-., ]+([0-9]{4})")
_MONTHS = [
    "jan",
    "feb",
    "mar",
    "apr",
    "may",
    "jun",
    "jul",
    "aug",
    "sep",
    "oct",
    "nov",
    "dec",
    "იან",
    "თებ",
    "მარ",
    "აპრ",
    "მაი",
    "ივნ",
    "ივლ",
    "აგვ",
    "სექ",
    "ოქტ",
    "ნოე",
    "დეკ",
]


def date_order(cells: Iterable[Cell]) -> str:
    """Whether the day or the month comes first, if the column's dates show it and agree."""
    orders = set()
    for cell in cells:
        if isinstance(cell, str) and cell[4:5] != "-" and (match := _YEAR_LAST.fullmatch(cell.strip())):
            if int(match[1]) > 12:
                orders.add(DAY_FIRST)
            if int(match[3]) > 12:
                orders.add(MONTH_FIRST)
    return orders.pop() if len(orders) == 1 else ""


def read_date(cell: Cell, order: str, epoch: date) -> date:
    if isinstance(cell, Broken):
        raise broken(cell)
    try:
        value = _date(cell, order, epoch)
    except (ValueError, OverflowError):
        value = None
    if value is None or not FIRST_YEAR <= value.year <= LAST_YEAR:
        raise Unreadable("not_a_date", _("This is not a date."), _("Write it as 2019-12-31 or 31.12.2019."))
    # A year typed into a cell formatted as a date becomes a day in 1905 or 1906.
    if isinstance(cell, date) and FIRST_YEAR <= (value - epoch).days <= LAST_YEAR:
        message = _("This looks like the year %(year)s shown as a date.") % {"year": (value - epoch).days}
        raise Unreadable("year_as_date", message, _("Enter the full date, or format the cell as a number."))
    return value


def _date(cell: Cell, order: str, epoch: date) -> date | None:
    if isinstance(cell, date):
        return cell.date() if isinstance(cell, datetime) else cell
    text = text_of(cell)
    if match := _YEAR_FIRST.fullmatch(text) or _PACKED.fullmatch(text):
        return date(int(match[1]), int(match[2]), int(match[3]))
    if match := re.fullmatch(r"([0-9]{4})(?:[.,]0+)?|([0-9]{5})(?:[.,][0-9]+)?", text):
        return date(int(match[1]), 12, 31) if match[1] else epoch + timedelta(days=int(match[2]))
    if match := _YEAR_LAST.fullmatch(text):
        first, second, year = int(match[1]), int(match[3]), int(match[4])
        if max(first, second) > 12 or first == second:
            order = DAY_FIRST if first >= second else MONTH_FIRST
        elif not order and match[2] != ".":
            message = _("%(text)s could have the day or the month first, and nothing else in the column settles it.")
            raise Unreadable(
                "ambiguous_date", message % {"text": text}, _("Say which comes first, or write dates as 2019-12-31.")
            )
        return date(year, first, second) if order == MONTH_FIRST else date(year, second, first)
    if match := _WORDY.fullmatch(text):
        month = _MONTHS.index((match[2] or match[3])[:3].lower()) % 12 + 1
        return date(int(match[5]), month, int(match[1] or match[4]))
    return None


def read_year(cell: Cell, epoch: date) -> int:
    """A year, or the year of a date."""
    if match := re.fullmatch(r"([12])[ ,\u00a0\u202f]?([0-9]{3})(?:[.,]0+)?", text_of(cell)):
        cell = match[1] + match[2]
    elif re.fullmatch(r"[0-9.]{1,7}", text_of(cell)):
        cell = "-"  # A stray amount must not pass for a spreadsheet's serial date.
    try:
        return read_date(cell, DAY_FIRST, epoch).year
    except Unreadable as error:
        if error.code != "not_a_date":
            raise
        raise Unreadable("not_a_year", _("This is not a year."), _("Write it with four digits.")) from None
