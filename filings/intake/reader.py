"""The reader's two doors: one table from a file, or a whole application."""

import re
from collections.abc import Callable, Collection, Iterable, Mapping
from dataclasses import dataclass, field, replace
from difflib import get_close_matches
from typing import Any

from filings.intake import figures as figure_reader
from filings.intake import sources, workbooks
from filings.intake.formats.json_text import cell_of, sheet_of
from filings.intake.opening import Json, open_file
from filings.intake.options import Options
from filings.intake.sheets import Book, Sheet, reading_ahead, refuse, text_of
from filings.intake.tables import Reading, read_sheet
from filings.intake.workbooks import GEORGIAN_SHEETS as GEORGIAN_SHEETS
from rulebook.application import FIGURES
from rulebook.ledgers.tables import ASSETS, TABLES
from rulebook.methodologies import EVERY_FILING, METHODOLOGIES
from rulebook.methodology import Frame
from rulebook.problems import InvalidInput, Problem, raise_errors
from rulebook.text import gettext as _

TEMPLATE_VERSION = 1
FRAME_FIELDS = ("methodology", "calculation_year", "period_years", "units", "deregulated_units")
_FIELDS = (*FRAME_FIELDS, FIGURES, *TABLES, "findings", "template_version", "title", "description", "licensee")

Opener = Callable[[bytes, str], Book | Json]
"""A caller that takes several tables from one workbook can open it once."""


@dataclass
class Document:
    """An application as one file gives it. Its findings are still untyped."""

    frame: Frame
    figures: figure_reader.Figures
    tables: dict[str, Reading] = field(default_factory=dict)
    findings: Any = field(default_factory=list)
    warnings: list[Problem] = field(default_factory=list)
    """Of the workbook's sheets that were not read."""

    @property
    def problems(self) -> list[Problem]:
        of_tables = (problem for reading in self.tables.values() for problem in reading.problems)
        return [*self.figures.problems, *of_tables, *self.warnings]


def read_table(
    frame: Frame, table: str, content: bytes, options: Options | None = None, opener: Opener = open_file
) -> Reading:
    """Never raises for a bad file: its problems are in the reading."""
    options = options or Options()
    readings = read_sheets(frame, table, content, options, opener)
    names = [f"“{reading.sheet}”" for reading in readings]
    return sources.combined(readings, [options.number_rows] * len(readings), names, frame.base_year)


def read_sheets(
    frame: Frame,
    table: str,
    content: bytes,
    options: Options,
    opener: Opener = open_file,
    read_elsewhere: Collection[str] = (),
) -> list[Reading]:
    """A reading of each chosen sheet. The first also says what is wrong with the file, and which sheets are not read."""
    names: list[str] = []
    try:
        source = opener(content, options.code_page)
        if isinstance(source, Json):
            records = source.value.get(table) if isinstance(source.value, dict) else source.value
            return [read_sheet(frame, table, sheet_of(table, records), options)]
        book, names = workbooks.loading_once(source), [*source.names, *source.hidden]
        chosen = workbooks.sheets_for(book, table, options)
        readings = [read_sheet(frame, table, book.load(name), options) for name in chosen]
        readings = readings or [read_sheet(frame, table, Sheet(""), options)]
        first, read = readings[0], {*chosen, *read_elsewhere}
        first.tally.unread_sheets = workbooks.unread(book, read)
        first.problems += [
            replace(each, sheet=first.sheet) for each in workbooks.unread_warnings(book, table, read, options)
        ]
        if first.tally.unread_sheets:
            first.notes.append(_("Sheets not read: %(names)s.") % {"names": ", ".join(first.tally.unread_sheets)})
    except InvalidInput as error:
        readings = [Reading(table, problems=[replace(problem, part=table) for problem in error.problems])]
    for reading in readings:
        reading.sheets = names
    return readings


def in_reading_order(tables: Iterable[str]) -> list[str]:
    """The asset register is usually the longest, so the other sheets are typed while it loads."""
    return sorted(tables, key=lambda table: table == ASSETS)


def for_tables(book: Book, tables: Iterable[str]) -> Book:
    """For a caller that will read these tables from the book."""
    names = (workbooks.named(book, table) for table in sorted(tables, key=lambda table: table != ASSETS))
    return reading_ahead(book, [name for name in names if name is not None])


def read_application(content: bytes, frame: Frame | None = None, options: Options | None = None) -> Document:
    """Read JSON or the template. With a `frame`, a bare table of figures will do too.

    Raises InvalidInput if the file cannot be opened or does not say what it is for.
    """
    options = options or Options()
    source = open_file(content, options.code_page)
    return _from_json(source.value) if isinstance(source, Json) else _from_book(source, frame, options)


def _from_json(value: Any) -> Document:
    if not isinstance(value, dict) or not isinstance(value.get(FIGURES, {}), dict):
        refuse("json", _("An application must be a JSON object, and so must its figures."), "")
    unknown = [name for name in value if name not in _FIELDS]
    raise_errors(
        Problem("unknown_field", _("An application has no such field."), _did_you_mean(n, _FIELDS), key=n)
        for n in unknown
    )
    frame = frame_of(value)
    cells = {key: cell_of(each) for key, each in value.get(FIGURES, {}).items()}
    document = Document(frame, figure_reader.from_mapping(frame, cells), findings=value.get("findings") or [])
    for table in TABLES:
        if value.get(table) and table not in frame.methodology.tables:
            raise InvalidInput([no_such_table(table)])
        if value.get(table) is not None and table in frame.methodology.tables:
            document.tables[table] = read_sheet(frame, table, sheet_of(table, value[table]), Options())
    return document


def no_such_table(table: str) -> Problem:
    return Problem("no_such_table", _("This methodology has no such table."), _("Leave it out."), table)


def _from_book(book: Book, frame: Frame | None, options: Options) -> Document:
    if (name := workbooks.named(book, "application")) is not None:
        fields = {text_of(row[0]): row[1] for row in book.load(name).rows if len(row) > 1}
        if text_of(fields.get("template_version", "1")) not in map(str, range(1, TEMPLATE_VERSION + 1)):
            refuse(
                "template_version",
                _("The workbook comes from a later version of the template."),
                _("Download the template again."),
            )
        frame = frame_of(fields)
    if frame is None:
        message = _("The file does not say which methodology and year it is for.")
        refuse(
            "not_an_application",
            message,
            _("Give a JSON application or the filled template, and pass tables beside it."),
        )
    name = book.names[0] if len(book.names) == 1 else workbooks.named(book, FIGURES)
    if name is None:
        refuse("not_an_application", _("The workbook has no sheet named “Figures”."), _("Start from the template."))
    document = Document(frame, figure_reader.from_sheet(frame, book.load(name), options))
    found = (
        (table, workbooks.named(book, table) or workbooks.renamed(book, table, options))
        for table in frame.methodology.tables
    )
    names = {table: its_name for table, its_name in found if its_name}
    document.warnings = list(workbooks.unread_warnings(book, "", {name, *names.values()}, options))
    unread = workbooks.unread(
        book, {name, *names.values(), *(workbooks.named(book, part) for part in ("application", "lists"))}
    )
    book = for_tables(book, names)
    readings = {table: read_sheet(frame, table, book.load(names[table]), options) for table in in_reading_order(names)}
    document.tables = {table: readings[table] for table in names}
    for reading in readings.values():
        reading.tally.unread_sheets = unread
    return document


def frame_of(fields: Mapping[str, Any]) -> Frame:
    chosen = text_of(cell_of(fields.get("methodology")))
    if chosen not in EVERY_FILING:
        message = _("“%(id)s” is not a known methodology.") % {"id": chosen} if chosen else _("It is missing.")
        remedy = _("Use one of: %(choices)s.") % {"choices": ", ".join(METHODOLOGIES)}
        raise InvalidInput([Problem("unknown_methodology", message, remedy, key="methodology", found=chosen)])
    methodology = EVERY_FILING[chosen]
    frame = Frame(
        methodology,
        _whole_number(fields, "calculation_year", None),
        _whole_number(fields, "period_years", methodology.period[1]),
        unit_names(fields.get("units")),
        unit_names(fields.get("deregulated_units")),
    )
    raise_errors(frame.problems())
    return frame


def _whole_number(fields: Mapping[str, Any], name: str, default: int | None) -> int:
    text = text_of(cell_of(fields.get(name)))
    if not text and default is not None:
        return default
    if not re.fullmatch(r"[0-9]{1,4}(\.0+)?", text):
        message = _("This must be a whole number.") if text else _("It is missing.")
        raise InvalidInput([Problem("not_a_number", message, key=name, found=text)])
    return int(text.split(".")[0])


def unit_names(value: Any) -> tuple[str, ...]:
    """From a list, or from text with commas between the names."""
    names = value if isinstance(value, list) else re.split("[,;]", text_of(cell_of(value)))
    return tuple(filter(None, (text_of(cell_of(name)) for name in names)))


def _did_you_mean(name: str, names: tuple[str, ...]) -> str:
    similar = get_close_matches(name.lower(), names, n=1)
    return _("Did you mean %(key)s?") % {"key": similar[0]} if similar else _("Remove it.")
