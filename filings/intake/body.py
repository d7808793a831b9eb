"""The cells under a sheet's header, column by column."""

from collections import Counter
from collections.abc import Sequence
from itertools import compress, count
from operator import itemgetter

from filings.intake import totals
from filings.intake.cells import CellReader
from filings.intake.header import fill_merges
from filings.intake.sheets import Cell
from rulebook.ledgers.tables import Kind, Table
from rulebook.text import gettext as _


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


class Body:
    """Without blank rows, repeats of the header, and the rows of a CSV file whose cells have shifted."""

    def __init__(self, cells: CellReader, table: Table) -> None:
        self.cells, self.table = cells, table
        sheet, positions, start = cells.sheet, cells.header.positions, cells.header.index + 1
        repeatable = [p for name, p in positions.items() if table.by_name[name].kind not in (Kind.MONEY, Kind.ID)]
        fill_merges(sheet, repeatable, cells.header.number + 1, sheet.numbers[-1])
        rows, self.numbers = sheet.rows[start:], sheet.numbers[start:]
        narrowest = min(map(len, rows), default=0)
        self.columns = {name: _column(rows, position, narrowest) for name, position in positions.items()}
        blank = ("",) * len(self.columns)
        heading = tuple(_column([sheet.rows[start - 1]], position, 0)[0] for position in positions.values())
        columns = list(self.columns.values())
        starts_so = compress(count(), map({"", heading[0]}.__contains__, columns[0]))
        dropped = {index for index in starts_so if tuple(own[index] for own in columns) in (blank, heading)}
        self.drop(dropped | self._shifted(rows, dropped) if sheet.delimited else dropped)

    def _shifted(self, rows: Sequence[list[Cell]], ignored: set[int]) -> set[int]:
        titles = self.cells.header.titles
        named = max(index for index, title in enumerate(titles) if title) + 1
        widths = Counter(map(len, rows))
        # A separator at the end of every line is a habit of some exports, not a shift.
        widest = max(len(titles), min(widths, default=0) if sum(widths.values()) > 1 else 0)
        shifted = set()
        for index, row in enumerate(rows):
            too_long = len(row) > widest or (len(row) > len(titles) and any(row[len(titles) :]))
            if index not in ignored and (too_long or (len(row) < named and not totals.is_total(row, False))):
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
            kept = [index for index in range(len(self.numbers)) if index not in indexes]
            self.numbers = [self.numbers[index] for index in kept]
            self.columns = {name: [cells[index] for index in kept] for name, cells in self.columns.items()}

    def at(self, index: int) -> dict[str, Cell]:
        return {name: cells[index] for name, cells in self.columns.items()} | {"row": self.numbers[index]}
