"""Reading one ledger from a sheet into typed, checked rows."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from itertools import repeat
from typing import Any

from filings.intake.body import Body, padded
from filings.intake.cells import MOST_PROBLEMS, CellReader
from filings.intake.header import Header, find_header
from filings.intake.options import Options
from filings.intake.sheets import Sheet, text_of
from filings.intake.total_rows import TotalRows
from rulebook.application import Row
from rulebook.ledgers.tables import ASSETS, INVESTMENTS, TABLES, Table
from rulebook.ledgers.validation import row_problems
from rulebook.methodology import Frame
from rulebook.problems import Problem
from rulebook.text import gettext as _
from rulebook.text import grouped

PREVIEW_ROWS = 8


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
    reading.preview = [[text_of(cell)[:80] for cell in padded(row, len(header.titles))] for row in sheet.rows[below]]
    problems = _wrong_table(table, sheet, header) or header.problems
    if not problems:
        problems = _read_lines(CellReader(frame, sheet, header, options), table, reading)
    reading.problems = [replace(problem, part=table_name) for problem in problems]
    if header.unused:
        reading.notes.append(_("Columns not read: %(titles)s.") % {"titles": ", ".join(header.unused)})
    return reading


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


def _read_lines(cells: CellReader, table: Table, reading: Reading) -> list[Problem]:
    body = Body(cells, table)
    total_rows = TotalRows(body, reading.notes)
    total_rows.take_out()
    rows = _typed_rows(body)
    total_rows.take_last(rows)
    for each in row_problems(cells.frame, table.name, rows):
        assert each.row is not None
        if (each.row, each.key) not in cells.failed:
            cells.report(each.code, each.message, each.remedy, each.key, each.row, each.found)
    total_rows.check(rows)
    reading.rows, reading.unknown = rows, dict(cells.unknown)
    reading.examples = {name: _examples(body, name) for name in cells.unknown}
    problems = sorted(cells.problems, key=lambda problem: problem.row or 0)
    if len(problems) >= MOST_PROBLEMS:
        message = _("Only the first %(most)s problems are listed.") % {"most": grouped(MOST_PROBLEMS)}
        problems.append(Problem("more_problems", message, _("Mend these and upload the file again.")))
    return _misplaced(cells, table, rows) or problems


def _typed_rows(body: Body) -> list[Row]:
    typed: dict[str, Sequence[Any]] = {"row": body.numbers}
    for name in sorted(body.columns, key=lambda name: name == "class"):
        column = body.table.by_name[name]
        typed[name] = body.cells.read(column, body.columns[name], body.numbers, typed.get("commissioned", ()))
    if "id" not in typed:
        typed["id"] = list(map(str, body.numbers))
    rows: list[Row] = [{} for _number in body.numbers]
    for name, values in typed.items():
        for row, value in zip(rows, values, strict=True):
            if value is not None:
                row[name] = value
    return rows


def _examples(body: Body, name: str) -> dict[str, str]:
    pairs = zip(reversed(body.columns[name]), reversed(body.columns.get(body.table.caption, [])), strict=False)
    return {text_of(cell): text_of(caption)[:120] for cell, caption in pairs}


def _misplaced(cells: CellReader, table: Table, rows: Sequence[Row]) -> list[Problem]:
    """The register and the plan have the same columns; their dates tell them apart."""
    other = {ASSETS: INVESTMENTS, INVESTMENTS: ASSETS}.get(table.name)
    if other is None or cells.sheet.from_json:
        return []
    planned = {day.year > cells.frame.base_year for day in {*map(dict.get, rows, repeat("commissioned"))} if day}
    return [_looks_like(table, TABLES[other], cells.sheet)] if planned == {table.name == ASSETS} else []
