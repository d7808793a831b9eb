"""Cells that say when an edit is one that the site would refuse, or that the workbook cannot follow."""

from collections.abc import Iterable
from dataclasses import dataclass

from xlsxwriter.worksheet import Worksheet

from core.spreadsheets import Workbook
from rulebook.engine.units import Bounds
from rulebook.text import gettext as _

SHEET = "Checks"


@dataclass(frozen=True)
class Check:
    label: str
    count: str
    """A formula that counts the cells at fault."""


def breaches(bounds: Bounds) -> list[str]:
    """Comparisons, such as `<0`, that a value outside the bounds meets."""
    limits = {"<": bounds.at_least, "<=": bounds.above, ">": bounds.at_most, ">=": bounds.below}
    return [f"{sign}{bound}" for sign, bound in limits.items() if bound is not None]


def impossible_if(conditions: Iterable[str]) -> str:
    listed = ",".join(conditions)
    return f'IF(OR({listed}),"{_("Impossible: the site would refuse this")}","")' if listed else '""'


def of_column(sheet: str, letter: str, rows: int) -> Check:
    """The messages in a sheet's own Check column."""
    label = _("Messages in the Check column of “%(sheet)s”") % {"sheet": sheet}
    return Check(label, f'COUNTIF({sheet}!${letter}$2:${letter}${max(rows, 1) + 1},"?*")')


def verdict() -> str:
    return f'IF(SUM({SHEET}!B:B)=0,"","{_("Do not rely on these results: see the sheet “Checks”")}")'


def write(book: Workbook, checks: Iterable[Check]) -> Worksheet:
    sheet = book.sheet(SHEET, (_("Check"), _("Cells at fault")), (100, 22))
    for row, check in enumerate(checks, 1):
        book.cell(sheet, row, 0, check.label)
        book.formula(sheet, row, 1, check.count, 0)
    return sheet
