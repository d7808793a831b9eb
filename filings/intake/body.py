"""The cells under a sheet's header, column by column."""

import re
from collections import Counter
from collections.abc import Sequence
from itertools import compress, count, pairwise, takewhile
from operator import itemgetter

from filings.intake import measures, totals
from filings.intake.cells import CellReader
from filings.intake.columns import CREDIT, CREDIT_ACCOUNT, DEBIT, classifier
from filings.intake.header import fill_merges
from filings.intake.sheets import MOST_COLUMNS, Cell, text_of
from rulebook.ledgers.tables import Kind, Table
from rulebook.text import gettext as _

_ROMAN = [
    "I",
    "II",
    "III",
    "IV",
    "V",
    "VI",
    "VII",
    "VIII",
    "IX",
    "X",
    "XI",
    "XII",
    "XIII",
    "XIV",
    "XV",
    "XVI",
    "XVII",
    "XVIII",
    "XIX",
    "XX",
]
_SIGNATURE = re.compile(
    r"accountant|director|signature|prepared by|approved by|ბუღალტერ|დირექტორ|ხელმოწერ|бухгалтер|директор|_{4}",
    re.IGNORECASE,
)
_MOST_NOTES = 10
_COLUMN_NUMBER = re.compile(r"[(\[-]?([0-9]{1,3})[)\].]?(?:\s*[=(].*)?")


def padded(row: list[Cell], width: int) -> list[Cell]:
    return row[:width] + [""] * (width - len(row))


def _column(rows: Sequence[list[Cell]], position: int, narrowest: int) -> list[Cell]:
    """With its text stripped."""
    if position < narrowest:
        cells = list(map(itemgetter(position), rows))
    else:
        cells = [row[position] if position < len(row) else "" for row in rows]
    try:
        return list(map(str.strip, cells))
    except TypeError:
        has_text = str in set(map(type, cells))
        return [cell.strip() if isinstance(cell, str) else cell for cell in cells] if has_text else cells


def _numbers_the_columns(row: list[Cell]) -> bool:
    """Official forms put 1, 2, 3 under the header, sometimes after a letter or two, or as “5=3+4”."""
    texts = [text for text in map(text_of, row) if text]
    if len(texts) < 3 or texts == _ROMAN[: len(texts)]:
        return len(texts) > 2
    while texts and len(texts[0]) == 1 and texts[0].isalpha():
        del texts[0]
    matches = list(map(_COLUMN_NUMBER.fullmatch, texts))
    numbers = [int(match[1]) for match in matches if match]
    return len(numbers) == len(texts) > 1 and numbers[0] < 4 and all(0 < b - a < 3 for a, b in pairwise(numbers))


def _is_part_of_header(row: list[Cell]) -> bool:
    return _numbers_the_columns(row) or measures.only_measures(map(text_of, row))


class Body:
    """Without blank rows, repeats of the header, the notes and signatures at the end, and the rows of a CSV file whose cells have shifted."""

    def __init__(self, cells: CellReader, table: Table) -> None:
        self.cells, self.table, self._words = cells, table, dict[str, str]()
        sheet, positions, start = cells.sheet, cells.header.positions, cells.header.index + 1
        repeatable = [p for name, p in positions.items() if table.by_name[name].kind not in (Kind.MONEY, Kind.ID)]
        fill_merges(sheet, repeatable, cells.header.number + 1, sheet.numbers[-1])
        rows, self.numbers = sheet.rows[start:], sheet.numbers[start:]
        narrowest = min(map(len, rows), default=0)
        self.columns = {name: _column(rows, position, narrowest) for name, position in positions.items()}
        above = sheet.rows[max(0, start - (2 if cells.header.above else 1)) : start]
        numbering = [] if sheet.from_json else list(takewhile(_is_part_of_header, rows[:2]))
        no_lines = {
            tuple(_column([row], position, 0)[0] for position in positions.values()) for row in ([], *above, *numbering)
        }
        columns = list(self.columns.values())
        starts_so = compress(count(), map({each[0] for each in no_lines}.__contains__, columns[0]))
        dropped = {index for index in starts_so if tuple(own[index] for own in columns) in no_lines}
        if cells.header.is_journal:
            accounts = zip(self.columns["item"], self.columns[CREDIT_ACCOUNT], strict=True)
            self.columns["item"] = [credit if debit == "" else debit for debit, credit in accounts]
        last = reversed(range(1, len(rows))[-_MOST_NOTES:]) if not sheet.from_json else ()
        dropped |= set(takewhile(lambda index: self._is_a_note(index, rows[index]), last))
        self.drop(dropped | self._shifted(rows, dropped) if sheet.delimited else dropped)

    def _is_a_note(self, index: int, row: list[Cell]) -> bool:
        """Words under the table, with no money beside them."""
        texts = [text for text in map(text_of, row) if text]
        money = (cells[index] for name, cells in self.columns.items() if self.table.by_name[name].kind is Kind.MONEY)
        if any(not isinstance(cell, str) or re.search("[0-9#=]", cell) for cell in money):
            return False
        is_unclassed = self.columns[classifier(self.table.name)][index] == ""
        return (len(texts) == 1 and " " in texts[0]) or (
            (is_unclassed or len(texts) < 4) and bool(_SIGNATURE.search(" ".join(texts)))
        )

    def words(self, name: str) -> str:
        """A column's words, joined once for all the searches in it."""
        if name not in self._words:
            self._words[name] = totals.joined(self.columns[name])
        return self._words[name]

    @property
    def amounts(self) -> list[Cell]:
        """The cell that holds each row's money: its amount, or else its debit or its credit."""
        if self.table.amount in self.columns:
            return self.columns[self.table.amount]
        sides = [self.columns[name] for name in (DEBIT, CREDIT) if name in self.columns]
        return [next((cell for cell in cells if cell != ""), "") for cells in zip(*sides, strict=True)]

    @property
    def amount_column(self) -> str:
        return next(name for name in (self.table.amount, DEBIT, CREDIT) if name in self.columns)

    def _shifted(self, rows: Sequence[list[Cell]], ignored: set[int]) -> set[int]:
        titles = self.cells.header.titles
        named = max((index + 1 for index, title in enumerate(titles) if title), default=len(titles))
        widths = Counter(map(len, rows))
        # A separator at the end of every line is a habit of some exports, not a shift.
        widest = max(len(titles), min(widths, default=0) if sum(widths.values()) > 1 else 0)
        shifted = set()
        for index, row in enumerate(rows):
            too_long = len(titles) < MOST_COLUMNS and (len(row) > widest or any(row[len(titles) :]))
            if index not in ignored and (
                too_long or (len(row) < min(named, MOST_COLUMNS) and not totals.is_total(row, False))
            ):
                values = {"count": len(row), "width": named}
                message = _("The row has %(count)s cells, but the header has %(width)s.") % values
                remedy = (
                    _("Put quotation marks round text that contains the separator.")
                    if too_long
                    else _("Add the missing cells; a blank one still needs its separator.")
                )
                self.cells.report(
                    "long_row" if too_long else "short_row", message, remedy, "", self.numbers[index], " | ".join(row)
                )
                self.cells.failed.add((self.numbers[index], ""))
                shifted.add(index)
        return shifted

    def drop(self, indexes: set[int]) -> None:
        if indexes:
            self.keep([index not in indexes for index in range(len(self.numbers))])

    def keep(self, kept: Sequence[bool]) -> None:
        self.numbers = list(compress(self.numbers, kept))
        self.columns = {name: list(compress(cells, kept)) for name, cells in self.columns.items()}

    def at(self, index: int) -> dict[str, Cell]:
        return {name: cells[index] for name, cells in self.columns.items()} | {"row": self.numbers[index]}
