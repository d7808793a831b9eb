"""Reading one ledger from a sheet into typed, checked rows."""

from collections import Counter
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace
from decimal import Decimal
from itertools import compress, count
from operator import itemgetter
from typing import Any

from filings.intake import totals
from filings.intake.cells import MOST_PROBLEMS, CellReader
from filings.intake.header import Header, fill_merges, find_header
from filings.intake.numbers import Unreadable
from filings.intake.options import Options
from filings.intake.sheets import Cell, Sheet, text_of
from rulebook.application import Row
from rulebook.ledgers.tables import ASSETS, INVESTMENTS, TABLES, Kind, Table
from rulebook.ledgers.validation import row_problems
from rulebook.methodology import Frame
from rulebook.problems import Problem
from rulebook.text import gettext as _
from rulebook.text import grouped

PREVIEW_ROWS = 8
_CLASSIFIERS = ("item", "class", "kind")


@dataclass
class Reading:
    """A table as far as it could be read, with what a person needs to answer any question about it."""

    table: str
    sheet: str = ""
    rows: list[Row] = field(default_factory=list)
    problems: list[Problem] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    sheets: Sequence[str] = ()
    header: Header | None = None
    preview: list[list[str]] = field(default_factory=list)
    unknown: dict[str, Counter[str]] = field(default_factory=dict)
    examples: dict[str, dict[str, str]] = field(default_factory=dict)
    """By column, the description of a line that has each unknown value."""

    @property
    def errors(self) -> list[Problem]:
        return [problem for problem in self.problems if not problem.is_warning]


def read_sheet(frame: Frame, table_name: str, sheet: Sheet, options: Options) -> Reading:
    table, reading = TABLES[table_name], Reading(table_name, sheet.name, notes=list(sheet.notes))
    if not sheet.rows:
        if not sheet.from_json:
            reading.problems = [
                Problem(
                    "empty",
                    _("The sheet is empty."),
                    _("Check that it is the right file."),
                    table_name,
                    sheet=sheet.name,
                )
            ]
        return reading
    header = reading.header = find_header(sheet, table.columns, options)
    below = slice(header.index + 1, header.index + 1 + PREVIEW_ROWS)
    reading.preview = [[text_of(cell)[:80] for cell in _padded(row, len(header.titles))] for row in sheet.rows[below]]
    problems = _wrong_table(table, sheet, header) or header.problems
    if not problems:
        reader = _TableReader(CellReader(frame, sheet, header, options), table, reading)
        problems = reader.run()
    reading.problems = [replace(problem, part=table_name) for problem in problems]
    if header.unused:
        reading.notes.append(_("Columns not read: %(titles)s.") % {"titles": ", ".join(header.unused)})
    return reading


def _padded(row: list[Cell], width: int) -> list[Cell]:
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
        return [cell.strip() if isinstance(cell, str) else cell for cell in cells]


def _wrong_table(table: Table, sheet: Sheet, header: Header) -> list[Problem]:
    if sheet.from_json:
        return []
    for other in TABLES.values():
        if header.problems or (table.name, other.name) == (ASSETS, INVESTMENTS):
            theirs = find_header(sheet, other.columns, Options())
            if not theirs.problems and (other.name != INVESTMENTS or "justification" in theirs.positions):
                return [_looks_like(table, other, sheet)]
    return []


def _looks_like(table: Table, other: Table, sheet: Sheet) -> Problem:
    message = _("This looks like the file for “%(other)s”, not for “%(table)s”.") % {
        "other": _(other.label),
        "table": _(table.label),
    }
    return Problem("wrong_table", message, _("Upload it in its own place."), sheet=sheet.name)


class _TableReader:
    def __init__(self, cells: CellReader, table: Table, reading: Reading) -> None:
        self.cells, self.table, self.reading = cells, table, reading
        self.sheet, self.header, self.options = cells.sheet, cells.header, cells.options
        self.positions = cells.header.positions
        self.numbers: list[int] = []
        self.columns: dict[str, list[Cell]] = {}
        self.left_out: dict[int, Cell] = {}
        """By row number, the amounts of the total rows that the user chose to leave out."""

    def run(self) -> list[Problem]:
        self._collect()
        closing, suspected = self._set_totals_aside()
        rows = self._typed_rows()
        if suspected[-1:] == self.numbers[-1:] != [] and not closing and self._adds_up(rows[:-1], rows[-1]):
            closing, suspected = self._cells_at(len(rows) - 1), suspected[:-1]
            rows.pop()
        self._check_rows(rows)
        if closing and not self.cells.failed:
            self._check_total(rows, closing)
        self._point_out_subtotals(rows, suspected)
        if self.left_out and not self.cells.failed:
            self._check_left_out(rows)
        self.reading.rows = rows
        self.reading.unknown = dict(self.cells.unknown)
        problems = sorted(self.cells.problems, key=lambda problem: problem.row or 0)
        if len(problems) >= MOST_PROBLEMS:
            message = _("Only the first %(most)s problems are listed.") % {"most": grouped(MOST_PROBLEMS)}
            problems.append(Problem("more_problems", message, _("Mend these and upload the file again.")))
        return self._misplaced(rows) or problems

    def _collect(self) -> None:
        """The cells of each column, from the rows that have anything in one of them."""
        sheet, start = self.sheet, self.header.index + 1
        repeatable = [p for n, p in self.positions.items() if self.table.by_name[n].kind not in (Kind.MONEY, Kind.ID)]
        fill_merges(sheet, repeatable, self.header.number + 1, sheet.numbers[-1])
        rows, self.numbers = sheet.rows[start:], sheet.numbers[start:]
        narrowest = min(map(len, rows), default=0)
        self.columns = {name: _column(rows, position, narrowest) for name, position in self.positions.items()}
        blank = ("",) * len(self.columns)
        heading = tuple(
            cell.strip() if isinstance(cell, str) else cell
            for p in self.positions.values()
            for cell in _padded(sheet.rows[start - 1], p + 1)[p:]
        )
        columns = list(self.columns.values())
        starts_so = compress(count(), map({"", heading[0]}.__contains__, columns[0]))
        dropped = {index for index in starts_so if tuple(cells[index] for cells in columns) in (blank, heading)}
        if sheet.delimited:
            dropped |= self._shifted(rows, dropped)
        self._drop(dropped)

    def _shifted(self, rows: Sequence[list[Cell]], ignored: set[int]) -> set[int]:
        named = max(index for index, title in enumerate(self.header.titles) if title) + 1
        widths = Counter(map(len, rows))
        # A separator at the end of every line is a habit of some exports, not a shift.
        widest = max(len(self.header.titles), min(widths, default=0) if sum(widths.values()) > 1 else 0)
        shifted = set()
        for index, row in enumerate(rows):
            too_long = len(row) > widest or (len(row) > len(self.header.titles) and any(row[len(self.header.titles) :]))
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

    def _drop(self, indexes: set[int]) -> None:
        if indexes:
            kept = [index for index in range(len(self.numbers)) if index not in indexes]
            self.numbers = [self.numbers[index] for index in kept]
            self.columns = {name: [cells[index] for index in kept] for name, cells in self.columns.items()}

    def _cells_at(self, index: int) -> dict[str, Cell]:
        return {name: cells[index] for name, cells in self.columns.items()} | {"row": self.numbers[index]}

    def _set_totals_aside(self) -> tuple[dict[str, Cell] | None, list[int]]:
        """Take out total and heading rows. Gives the closing total, and the numbers of rows that may be totals."""
        classifier = next(name for name in _CLASSIFIERS if name in self.columns)
        amounts, classes, last = self.columns[self.table.amount], self.columns[classifier], len(self.numbers) - 1
        worded = [
            self.columns[name] for name in dict.fromkeys(("id", self.table.caption, classifier)) if name in self.columns
        ]
        mentioning = sorted({i for cells in worded for i in totals.mentioning(cells)})
        sure = [i for i in mentioning if totals.is_total([cells[i] for cells in worded], classes[i] != "")]
        if last > 0 and classes[last] == "" and self.columns.get("id", classes)[last] == "" and amounts[last] != "":
            whole_row = self.sheet.rows[self.sheet.numbers.index(self.numbers[last])]
            if totals.is_total(whole_row, False) or all(cells[last] == "" for cells in worded):
                sure = sorted({*sure, last})
        closing = self._cells_at(last) if sure[-1:] == [last] else None
        inner = [
            index
            for index in (sorted({*mentioning, *sure}) if self.options.leave_out_totals else sure)
            if not closing or index != last
        ]
        headings = [i for i, amount in enumerate(amounts) if amount == ""] if self.options.leave_out_headings else []
        if self.options.leave_out_totals:
            self._note_left_out(_("Total rows left out: %(rows)s."), inner)
            self.left_out = {self.numbers[index]: amounts[index] for index in inner if amounts[index] != ""}
        for index in () if self.options.leave_out_totals else set(inner) - set(headings):
            message = _("This row is a subtotal. Adding it to the lines would count them twice.")
            remedy = _("Delete it, or choose to leave out total rows.")
            self.cells.report(
                "subtotal", message, remedy, self.table.amount, self.numbers[index], text_of(amounts[index])
            )
        self._note_left_out(_("Rows with no amount left out: %(rows)s."), headings)
        dropped = {*inner, *headings, *([last] if closing else [])}
        suspected = [self.numbers[index] for index in mentioning if index not in dropped]
        self._drop(dropped)
        return closing, suspected

    def _note_left_out(self, message: str, indexes: Sequence[int]) -> None:
        if indexes:
            self.reading.notes.append(message % {"rows": _listed([self.numbers[index] for index in indexes])})

    def _typed_rows(self) -> list[Row]:
        typed: dict[str, Sequence[Any]] = {"row": self.numbers}
        for name in sorted(self.columns, key=lambda name: name == "class"):
            typed[name] = self.cells.read(
                self.table.by_name[name], self.columns[name], self.numbers, typed.get("commissioned", ())
            )
        if "id" not in typed:
            typed["id"] = list(map(str, self.numbers))
        captions = self.columns.get(self.table.caption, [])
        for name in self.cells.unknown:
            pairs = zip(reversed(self.columns[name]), reversed(captions), strict=False)
            self.reading.examples[name] = {text_of(cell): text_of(caption)[:120] for cell, caption in pairs}
        rows: list[Row] = [{} for _number in self.numbers]
        for name, values in typed.items():
            for row, value in zip(rows, values, strict=True):
                if value is not None:
                    row[name] = value
        return rows

    def _check_rows(self, rows: Sequence[Row]) -> None:
        for problem in row_problems(self.cells.frame, self.table.name, rows):
            assert problem.row is not None
            if (problem.row, problem.key) not in self.cells.failed:
                self.cells.report(
                    problem.code, problem.message, problem.remedy, problem.key, problem.row, problem.found
                )

    def _adds_up(self, rows: Sequence[Row], total: Row) -> bool:
        name = self.table.amount
        return len(rows) > 1 and name in total and abs(_sum(rows, name) - total[name]) <= totals.TOLERANCE

    def _check_total(self, rows: Sequence[Row], closing: dict[str, Cell]) -> None:
        for name, cells in self.columns.items():
            column = self.table.by_name[name]
            if column.kind is not Kind.MONEY or closing[name] == "":
                continue
            try:
                stated = self.cells.converter(column, [*cells, closing[name]])(closing[name])
            except Unreadable as error:
                self.cells.report(error.code, error.message, error.remedy, name, closing["row"], text_of(closing[name]))
                continue
            values = {"stated": grouped(stated, 2), "sum": grouped(_sum(rows, name), 2), "row": closing["row"]}
            if abs(stated - _sum(rows, name)) > totals.TOLERANCE:
                message = _("The total row says %(stated)s, but the lines add up to %(sum)s.") % values
                remedy = _("Look for missing lines, or correct the total.")
                self.cells.report("wrong_total", message, remedy, name, closing["row"], text_of(closing[name]))
            elif name == self.table.amount:
                self.reading.notes.append(_("The total in row %(row)s agrees with the lines: %(sum)s.") % values)

    def _point_out_subtotals(self, rows: Sequence[Row], worded: list[int]) -> None:
        if self.sheet.from_json:
            return
        amounts = [row.get(self.table.amount, Decimal(0)) for row in rows]
        numbers = sorted({*worded, *(rows[index]["row"] for index in totals.sums_of_neighbours(amounts))})
        if numbers:
            message = _("Subtotals seem to be mixed with the lines, in rows %(rows)s.") % {"rows": _listed(numbers)}
            remedy = _("Take them out, or the same money is counted twice. If they are ordinary lines, say so.")
            self.cells.report("mixed_subtotals", message, remedy, self.table.amount, numbers[0], is_warning=True)

    def _check_left_out(self, rows: Sequence[Row]) -> None:
        """Where a total is not the sum of the lines beside it, those may hold subtotals that no word gives away."""
        name, stated = self.table.amount, {}
        convert = self.cells.converter(self.table.by_name[name], [*self.columns[name], *self.left_out.values()])
        for number, cell in self.left_out.items():
            with suppress(Unreadable):
                stated[number] = convert(cell)
        if numbers := totals.unmatched(stated, {row["row"]: row.get(name, Decimal(0)) for row in rows}):
            message = _(
                "The totals in rows %(rows)s are not the sum of the lines beside them, so subtotals may remain."
            )
            remedy = _("Take them out, or the same money is counted twice. If they are ordinary lines, say so.")
            self.cells.report(
                "mixed_subtotals", message % {"rows": _listed(numbers)}, remedy, name, numbers[0], is_warning=True
            )

    def _misplaced(self, rows: Sequence[Row]) -> list[Problem]:
        """The register and the plan have the same columns; their dates tell them apart."""
        planned = {row["commissioned"].year > self.cells.frame.base_year for row in rows if "commissioned" in row}
        other = {ASSETS: INVESTMENTS, INVESTMENTS: ASSETS}.get(self.table.name)
        if other and not self.sheet.from_json and planned == {self.table.name == ASSETS}:
            return [_looks_like(self.table, TABLES[other], self.sheet)]
        return []


def _sum(rows: Sequence[Row], name: str) -> Decimal:
    return sum((row.get(name, 0) for row in rows), Decimal(0))


def _listed(numbers: Sequence[int]) -> str:
    more = " " + _("and %(count)s more") % {"count": len(numbers) - 20} if len(numbers) > 20 else ""
    return ", ".join(map(str, numbers[:20])) + more
