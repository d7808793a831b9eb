"""What every file format is opened into, and the limits on it."""

from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextvars import copy_context
from dataclasses import dataclass, field
from datetime import date, datetime
from decimal import Decimal
from typing import Any, NoReturn

from rulebook.problems import InvalidInput, Problem
from rulebook.text import gettext as _
from rulebook.text import grouped, plain

MOST_BYTES = 200 * 2**20
MOST_ROWS = 2**20
MOST_CELLS = 25_000_000
MOST_COLUMNS = 256
"""Cells further to the right are not read."""
MOST_EXPANDED_BYTES = 1500 * 2**20

EXCEL_EPOCH, MAC_EPOCH = date(1899, 12, 30), date(1904, 1, 1)
SIGNIFICANT = "%.15g"
"""A spreadsheet keeps 15 significant digits; anything after them is binary noise."""

Cell = Any
"""Text (empty for a blank cell), a number, a truth value, a date, a Percent or a Broken."""


@dataclass(frozen=True)
class Percent:
    """A number that a spreadsheet shows as a percentage: 0.125 for 12.5%."""

    fraction: float


class Sided(float):
    """A number that its format shows with Dr or Cr. A credit is negative."""


class Misshown(float):
    """A number as it is stored, which its format shows with the other sign."""


@dataclass(frozen=True)
class Broken:
    """An error value such as #REF!, or, with no text, a formula that was saved without its value."""

    text: str = ""


@dataclass
class Sheet:
    name: str
    rows: list[list[Cell]] = field(default_factory=list)
    numbers: list[int] = field(default_factory=list)
    """Each row's number as its user sees it. Empty rows are left out."""
    merges: list[tuple[int, int, int]] = field(default_factory=list)
    """The column, first row and last row of each merge that spans rows."""
    hidden_rows: set[int] = field(default_factory=set)
    hidden_columns: set[int] = field(default_factory=set)
    delimited: bool = False
    """In a CSV file, a row of another length is a sign that its cells have shifted."""
    from_json: bool = False
    epoch: date = EXCEL_EPOCH
    notes: list[str] = field(default_factory=list)
    struck_rows: set[int] = field(default_factory=set)
    warnings: list[Problem] = field(default_factory=list)
    """What opening the sheet showed to be doubtful, such as lost text."""

    def add(self, number: int, cells: list[Cell]) -> None:
        if any(cells) or cells.count("") < len(cells):
            self.rows.append(cells)
            self.numbers.append(number)

    def fill(self, rows: list[list[Cell]]) -> None:
        """The same as adding each of these rows, numbered from 1."""
        if all(map(any, rows)):
            self.rows, self.numbers = rows, list(range(1, len(rows) + 1))
        else:
            for number, cells in enumerate(rows, 1):
                self.add(number, cells)

    def address(self, column: int, row: int) -> str:
        return "" if self.from_json else f"{column_letters(column)}{row}"


@dataclass(frozen=True)
class Book:
    names: Sequence[str]
    """Of the sheets that are not hidden."""
    load: Callable[[str], Sheet]
    at_once: int = 1
    """How many sheets can load at the same time."""
    hidden: Sequence[str] = ()
    """The hidden sheets, which `load` opens too."""


def reading_ahead(book: Book, names: Sequence[str]) -> Book:
    """The same book, with these sheets loading in threads.

    Unzipping and calamine let go of the interpreter, so one sheet loads while another is being typed.
    """
    loader = ThreadPoolExecutor(book.at_once)
    loading = {name: loader.submit(copy_context().run, book.load, name) for name in dict.fromkeys(names)}

    def load(name: str) -> Sheet:
        return (loading.pop(name, None) or loader.submit(copy_context().run, book.load, name)).result()

    return Book(book.names, load, hidden=book.hidden)


def column_letters(index: int) -> str:
    return (column_letters(index // 26 - 1) if index >= 26 else "") + chr(ord("A") + index % 26)


def put(cells: list[Cell], column: int, value: Cell) -> None:
    if column < len(cells):
        cells[column] = value
    else:
        cells += [""] * (column - len(cells)) + [value]


def iso_date(text: str) -> Cell:
    """The day of a date cell that a file keeps as text; the text, if it has none."""
    try:
        return date.fromisoformat(text.strip()[:10])
    except ValueError:
        return text


def decimal_of(number: float) -> Decimal:
    text = SIGNIFICANT % number
    return Decimal(text if number and "e" not in text else plain(Decimal(text)))


def text_of(cell: Cell) -> str:
    """A cell as its user would type it."""
    if isinstance(cell, str):
        return cell.strip()
    if isinstance(cell, float):
        return str(decimal_of(cell))
    if isinstance(cell, Percent):
        return plain(decimal_of(cell.fraction) * 100) + "%"
    if isinstance(cell, Broken):
        return cell.text or "="
    return cell.date().isoformat() if isinstance(cell, datetime) else str(cell)


def refuse(code: str, message: str, remedy: str) -> NoReturn:
    raise InvalidInput([Problem(code, message, remedy)])


def check_size(rows: int, cells: int) -> None:
    if rows > MOST_ROWS:
        message = _("The table has more than %(most)s rows.") % {"most": grouped(MOST_ROWS)}
        refuse("too_many_rows", message, _("Add up small lines of the same kind."))
    if cells > MOST_CELLS:
        message = _("The table has more than %(most)s cells.") % {"most": grouped(MOST_CELLS)}
        refuse("too_many_cells", message, _("Delete the columns that are not needed."))


def refuse_damaged() -> NoReturn:
    refuse(
        "damaged", _("The file is damaged or incomplete."), _("Open it in your spreadsheet program and save it again.")
    )


def refuse_locked() -> NoReturn:
    refuse(
        "password", _("The file is protected by a password."), _("Save a copy without the password and upload that.")
    )
