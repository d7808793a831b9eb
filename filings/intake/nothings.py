"""What accounting programs write in a cell that has nothing to say: a dash, a zero, or an impossible date."""

import re
from datetime import date

from filings.intake.sheets import Cell, text_of

_DASH = re.compile(r"(?:₾|GEL)?\s*[-–—−‒_]{1,3}\s*(?:₾|GEL)?")
_ZEROS = re.compile(r"[0.,:/\s-]+|00?:00(?::00)?|n/a", re.IGNORECASE)
_NO_DATE = re.compile(
    r"(?:0?[01][./-]0?[01][./-](?:1900|0001)|3[01][./-]12[./-](?:1899|9999)|12/3[01]/(?:1899|9999)"
    r"|(?:1900|0001)-01-0[01]|(?:1899|9999)-12-3[01]|9999)(?:[ T][0:]+)?"
)


def is_dash(cell: Cell) -> bool:
    return isinstance(cell, str) and len(cell) < 12 and bool(_DASH.fullmatch(cell))


def is_no_value(cell: Cell) -> bool:
    """For a cell in which zero cannot be meant, such as a life or a level."""
    text = text_of(cell)
    return len(text) < 24 and bool(_DASH.fullmatch(text) or _ZEROS.fullmatch(text))


def is_no_date(cell: Cell) -> bool:
    if isinstance(cell, date):
        return (cell.year, cell.month, cell.day) <= (1900, 1, 1) or cell.year == 9999
    return is_no_value(cell) or bool(_NO_DATE.fullmatch(text_of(cell)))
