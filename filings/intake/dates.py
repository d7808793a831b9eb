"""Dates and years as people write them."""

import re
from calendar import monthrange
from collections.abc import Iterable, Sequence
from datetime import date, datetime, timedelta

from filings.intake.numbers import Unreadable, broken
from filings.intake.sheets import Broken, Cell, text_of
from rulebook.text import gettext as _

DAY_FIRST, MONTH_FIRST, YEAR_FIRST = "dmy", "mdy", "ymd"
ORDERS = (DAY_FIRST, MONTH_FIRST, YEAR_FIRST)
FIRST_YEAR, LAST_YEAR = 1900, 2200
LATEST_SHORT_YEAR = 2049

_TIME = r"(?:[T ]+[0-9]{1,2}:[0-9:.]+ ?(?:[AP]M|Z|[+-][0-9:]+)?)?"
_LONG_YEAR_FIRST = re.compile(r"([0-9]{4})[-/.]([0-9]{1,2})[-/.]([0-9]{1,2})" + _TIME)
_PACKED = re.compile(r"([12][0-9]{3})([0-9]{2})([0-9]{2})")
_YEAR_LAST = re.compile(r"([0-9]{1,2})([-/.]) ?([0-9]{1,2})\2 ?([0-9]{4}|[0-9]{2})\.?" + _TIME)
SHORT = re.compile(r"([0-9]{1,2})([-/.]) ?([0-9]{1,2})\2 ?([0-9]{2})\.?" + _TIME)
_DAY, _MONTH, _YEAR = r"(?P<day>[0-9]{1,2})", r"(?P<month>[^\W\d]+)", r"(?P<year>[0-9]{4}|[0-9]{2})\.?"
_WORDY = [
    re.compile(form)
    for form in (
        rf"{_DAY}(?:st|nd|rd|th)?[-./ ]*{_MONTH}[-.,/ ']*{_YEAR}{_TIME}",
        rf"{_MONTH}[-.,/ ']*{_YEAR}",
        rf"{_MONTH}[. ]+{_DAY}(?:st|nd|rd|th)?[-., ]+{_YEAR}{_TIME}",
        rf"(?P<year>[0-9]{{4}})[-., ]+(?:{_DAY}[-. ]+)?{_MONTH}\.?",
        rf"(?P<year>[0-9]{{4}})[-., ]+{_MONTH}[-. ]+{_DAY}",
    )
]
_MONTH_AND_YEAR = re.compile(r"([0-9]{1,2})[-/.] ?((?:19|20)[0-9]{2})|((?:19|20)[0-9]{2})-([0-9]{2})")
_YEAR_MARK = re.compile(r"(?<=[0-9])\s*(?:წლის|წელს|წელი|წ|года?|г)(?![^\W\d])\.?", re.IGNORECASE)
_MONTHS = (
    "january იანვარი январь января",
    "february თებერვალი февраль февраля",
    "march მარტი март марта",
    "april აპრილი апрель апреля",
    "may მაისი май мая",
    "june ივნისი июнь июня",
    "july ივლისი июль июля",
    "august აგვისტო август августа",
    "september სექტემბერი сентябрь сентября",
    "october ოქტომბერი октябрь октября",
    "november ნოემბერი ноябрь ноября",
    "december დეკემბერი декабрь декабря",
)
_BY_START = {name[:3]: month for month, names in enumerate(_MONTHS, 1) for name in names.split()}


def unmarked(text: str) -> str:
    """Without the Georgian or Russian word for the year."""
    return text if text.isascii() else " ".join(_YEAR_MARK.sub(" ", re.sub("[«»]", "", text)).split())


def _orders(cells: Iterable[Cell]) -> set[str]:
    orders = set()
    for text in {cell for cell in cells if isinstance(cell, str)}:
        if match := _YEAR_LAST.fullmatch(unmarked(text.strip())):
            if int(match[1]) > 12:
                orders.add(DAY_FIRST)
            if int(match[3]) > 12:
                orders.add(MONTH_FIRST)
    return orders


def date_order(cells: Iterable[Cell]) -> str:
    """Whether the day or the month comes first, if the column's dates show it and agree."""
    orders = _orders(cells)
    return orders.pop() if len(orders) == 1 else ""


def half_swapped(cells: Sequence[Cell]) -> list[int]:
    """The positions of the real dates that a spreadsheet probably made with the day and the month swapped.

    Set to the other order, it converts the dates whose day could be a month, and leaves the rest as text.
    """
    if any(isinstance(cell, date) and cell.day > 12 for cell in cells[:100]):
        return []
    kinds = set(map(type, cells))
    if str not in kinds or kinds.isdisjoint((date, datetime)):
        return []
    distinct = set(cells)
    if any(isinstance(cell, date) and cell.day > 12 for cell in distinct) or not _orders(distinct):
        return []
    return [position for position, cell in enumerate(cells) if isinstance(cell, date) and cell.day != cell.month]


def read_date(cell: Cell, order: str, epoch: date, latest: int = LATEST_SHORT_YEAR) -> date:
    """A year or a month alone means its last day. A year of two digits is the last such year up to `latest`."""
    if isinstance(cell, Broken):
        raise broken(cell)
    try:
        value = _date(cell, order, epoch, latest)
    except (ValueError, OverflowError):
        value = None
    if value is None or not FIRST_YEAR <= value.year <= LAST_YEAR:
        raise Unreadable("not_a_date", _("This is not a date."), _("Write it as 2019-12-31 or 31.12.2019."))
    # A year typed into a cell formatted as a date becomes a day in 1905 or 1906.
    if isinstance(cell, date) and FIRST_YEAR <= (value - epoch).days <= LAST_YEAR:
        message = _("This looks like the year %(year)s shown as a date.") % {"year": (value - epoch).days}
        raise Unreadable("year_as_date", message, _("Enter the full date, or format the cell as a number."))
    return value


def _date(cell: Cell, order: str, epoch: date, latest: int) -> date | None:
    if isinstance(cell, date):
        return cell.date() if isinstance(cell, datetime) else cell
    text = unmarked(text_of(cell))
    if match := _LONG_YEAR_FIRST.fullmatch(text) or _PACKED.fullmatch(text):
        return date(int(match[1]), int(match[2]), int(match[3]))
    if match := re.fullmatch(r"([0-9]{4})(?:[.,]0+)?|([0-9]{5})(?:[.,][0-9]+)?", text):
        return date(int(match[1]), 12, 31) if match[1] else epoch + timedelta(days=int(match[2]))
    if order == YEAR_FIRST and (match := SHORT.fullmatch(text)):
        return date(_year(match[1], latest), int(match[3]), int(match[4]))
    if match := _YEAR_LAST.fullmatch(text):
        first, second, year = int(match[1]), int(match[3]), _year(match[4], latest)
        if max(first, second) > 12 or first == second:
            order = DAY_FIRST if first >= second else MONTH_FIRST
        elif order not in (DAY_FIRST, MONTH_FIRST) and match[2] != ".":
            message = _("%(text)s could have the day or the month first, and nothing else in the column settles it.")
            raise Unreadable(
                "ambiguous_date", message % {"text": text}, _("Say which comes first, or write dates as 2019-12-31.")
            )
        return date(year, first, second) if order == MONTH_FIRST else date(year, second, first)
    if match := _MONTH_AND_YEAR.fullmatch(text):
        return _last_day(int(match[2] or match[3]), int(match[1] or match[4]))
    return _wordy_date(text, latest)


def _wordy_date(text: str, latest: int) -> date | None:
    match = next(filter(None, (form.fullmatch(text) for form in _WORDY)), None)
    if not match or (word := match["month"].lower())[:3] not in _BY_START:
        return None
    year, month = _year(match["year"], latest), _BY_START[word[:3]]
    if day := match.groupdict().get("day"):
        return date(year, month, int(day))
    # With no day to show that this is a date, "Market 19" must not pass for March.
    is_month = any(name.startswith(word.removesuffix("ში")) for name in _MONTHS[month - 1].split())
    return _last_day(year, month) if is_month else None


def _year(digits: str, latest: int) -> int:
    return int(digits) if len(digits) > 2 else latest - (latest - int(digits)) % 100


def _last_day(year: int, month: int) -> date:
    return date(year, month, monthrange(year, month)[1])


def read_year(cell: Cell, epoch: date, latest: int = LATEST_SHORT_YEAR, order: str = DAY_FIRST) -> int:
    """A year, or the year of a date."""
    text = unmarked(text_of(cell))
    if match := re.fullmatch(r"([12])[ ,\u00a0\u202f]?([0-9]{3})(?:[.,]0+)?", text):
        cell = match[1] + match[2]
    elif re.fullmatch(r"[0-9.]{1,7}", text) and not (_MONTH_AND_YEAR.fullmatch(text) or _YEAR_LAST.fullmatch(text)):
        cell = "-"  # A stray amount must not pass for a spreadsheet's serial date.
    try:
        is_year_first = order == YEAR_FIRST and SHORT.fullmatch(text)
        return read_date(cell, YEAR_FIRST if is_year_first else DAY_FIRST, epoch, latest).year
    except Unreadable as error:
        if error.code != "not_a_date":
            raise
        raise Unreadable(
            "not_a_year", _("This is not a year, nor a date."), _("Write the year with four digits.")
        ) from None
