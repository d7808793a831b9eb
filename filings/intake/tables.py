"""Reading one ledger from a sheet into typed, checked rows."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from itertools import repeat

from filings.intake import survey, suspicions, tally
from filings.intake.asset_groups import BOTH_SIDES, one_number_problems
from filings.intake.body import padded
from filings.intake.cells import MOST_PROBLEMS, CellReader
from filings.intake.columns import as_exported
from filings.intake.header import find_header
from filings.intake.layouts import layout_at
from filings.intake.line_reader import LineReader
from filings.intake.options import Options
from filings.intake.sheets import Sheet, text_of
from filings.intake.tally import Tally
from filings.intake.titles import Header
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
    tally: Tally = field(default_factory=Tally)
    answered: list[Problem] = field(default_factory=list)
    """The warnings that the user's answers have settled."""
    layout: str = ""
    is_numbered: bool = False
    """Whether its IDs are row numbers."""
    by_one_number: dict[tuple[str, str], set[str]] = field(default_factory=dict)
    surveyed: list[survey.Lines] = field(default_factory=list)

    @property
    def errors(self) -> list[Problem]:
        return [problem for problem in self.problems if not problem.is_warning]

    def values(self) -> dict[str, list[survey.Value]]:
        """By column, its distinct values."""
        found = [lines.values for lines in self.surveyed]
        return {name: survey.merged(value for each in found for value in each[name]) for name in (found or [{}])[0]}


def read_sheet(frame: Frame, table_name: str, sheet: Sheet, options: Options) -> Reading:
    table, reading = as_exported(table_name), Reading(table_name, sheet.name, notes=list(sheet.notes))
    if not sheet.rows:
        if not sheet.from_json:
            remedy = _("Check that it is the right file.")
            reading.problems = [Problem("empty", _("The sheet is empty."), remedy, table_name, sheet=sheet.name)]
        return reading
    header = reading.header = find_header(sheet, table.columns, options)
    reading.layout = layout_at(sheet, header.index)
    below = slice(header.index + 1, header.index + 1 + PREVIEW_ROWS)
    reading.preview = [[text_of(cell)[:80] for cell in padded(row, len(header.titles))] for row in sheet.rows[below]]
    problems = _wrong_table(table, sheet, header) or header.errors
    if not problems:
        problems = _read_lines(CellReader(frame, sheet, header, options), table, reading)
    reading.problems = [replace(problem, part=table_name) for problem in problems]
    reading.tally.unread_columns = header.unused
    if header.unused:
        reading.notes.append(_("Columns not read: %(titles)s.") % {"titles": ", ".join(header.unused)})
    return reading


def fits(sheet: Sheet, table: str, options: Options) -> bool:
    """Whether the sheet has the columns that the table needs."""
    if not sheet.rows:
        return False
    header = find_header(sheet, as_exported(table).columns, options)
    return not any(problem.code == "missing_column" for problem in header.errors)


def _wrong_table(table: Table, sheet: Sheet, header: Header) -> list[Problem]:
    if sheet.from_json or header.chosen:
        return []
    for other in TABLES.values():
        if other.name != table.name and (header.errors or (table.name, other.name) == (ASSETS, INVESTMENTS)):
            theirs = find_header(sheet, other.columns, Options())
            is_plain = not theirs.problems and "id" in theirs.positions and not theirs.loosely
            if is_plain and (other.name != INVESTMENTS or "justification" in theirs.positions):
                return [_looks_like(table, other, sheet)]
    return []


def _looks_like(table: Table, other: Table, sheet: Sheet) -> Problem:
    message = _("This looks like the file for “%(other)s”, not for “%(table)s”.") % {
        "other": _(other.label),
        "table": _(table.label),
    }
    return Problem("wrong_table", message, _("Upload it in its own place."), sheet=sheet.name)


def _read_lines(cells: CellReader, table: Table, reading: Reading) -> list[Problem]:
    for warning in cells.header.problems:
        cells.warn(warning)
    suspicions.of_header(cells, table)
    readers = [LineReader(each, table, year) for year, each in _by_year(cells)]
    parts = [reader.read() for reader in readers]
    rows = parts[0] if len(parts) == 1 else sorted((row for part in parts for row in part), key=lambda row: row["row"])
    for reader, its_rows in zip(readers, parts, strict=True):
        _check(reader, its_rows)
    if cells.header.years:
        suspicions.of_forecasts(cells, rows)
    for problem in one_number_problems(cells.by_one_number):
        report = cells.warn if problem.is_warning else cells.problems.append
        report(replace(problem, sheet=cells.sheet.name))
    reading.rows, reading.unknown, reading.by_one_number = rows, dict(cells.unknown), cells.by_one_number
    reading.tally = tally.added(reader.tally for reader in readers)
    reading.notes += dict.fromkeys(note for reader in readers for note in reader.notes)
    reading.surveyed = [reader.surveyed for reader in readers]
    values = reading.values() if reading.unknown else {}
    reading.examples = {name: {value.text: value.name for value in values.get(name, ())} for name in reading.unknown}
    reading.is_numbered = any(reader.is_numbered for reader in readers)
    reading.answered = _once_each(cells.answered)
    return _misplaced(cells, table, rows) or _in_order(cells.problems)


def _by_year(cells: CellReader) -> list[tuple[int | None, CellReader]]:
    """With years as columns, the sheet is read once for each. They share their lists of problems."""
    header = cells.header
    return [
        (year, replace(cells, header=replace(header, positions=header.positions | {"amount": position}), failed=set()))
        for year, position in sorted(header.years.items())
    ] or [(None, cells)]


def _check(reader: LineReader, rows: Sequence[Row]) -> None:
    cells = reader.cells
    for each in row_problems(cells.frame, reader.table.name, rows):
        assert each.row is not None
        if (each.row, each.key) not in cells.failed:
            cells.report(each.code, each.message, each.remedy, each.key, each.row, each.found)


def _once_each(problems: Sequence[Problem]) -> list[Problem]:
    """Each year's column would raise the same question, and fault the same account."""
    found: dict[object, Problem] = {}
    for each in problems:
        is_asked_once = each.is_warning and each.code not in (
            "unread_column",
            "likely_column",
            "class_of_other_table",
            "column_not_found",
        )
        same = (each.code, each.sheet, each.cell, each.row, each.key, each.found)
        found.setdefault(
            (each.code, "" if each.code != "mixed_subtotals" else each.message) if is_asked_once else same, each
        )
    return list(found.values())


def _in_order(problems: Sequence[Problem]) -> list[Problem]:
    queried = {problem.found for problem in problems if problem.code == BOTH_SIDES}
    said = (
        problem
        for problem in problems
        if problem.code == BOTH_SIDES or problem.key != "class" or problem.found not in queried
    )
    ordered = sorted(_once_each(list(said)), key=lambda problem: problem.row or 0)
    if len(problems) >= MOST_PROBLEMS:
        message = _("Only the first %(most)s problems are listed.") % {"most": grouped(MOST_PROBLEMS)}
        ordered.append(Problem("more_problems", message, _("Mend these and upload the file again.")))
    return ordered


def _misplaced(cells: CellReader, table: Table, rows: Sequence[Row]) -> list[Problem]:
    """The register and the plan have the same columns; their dates tell them apart."""
    other = {ASSETS: INVESTMENTS, INVESTMENTS: ASSETS}.get(table.name)
    if other is None or cells.sheet.from_json:
        return []
    planned = {day.year > cells.frame.base_year for day in {*map(dict.get, rows, repeat("commissioned"))} if day}
    return [_looks_like(table, TABLES[other], cells.sheet)] if planned == {table.name == ASSETS} else []
