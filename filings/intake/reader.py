"""The reader's two doors: one table from a file, or a whole application."""

import re
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field, replace
from difflib import get_close_matches
from typing import Any

from filings.intake import figures as figure_reader
from filings.intake.formats.json_text import cell_of, sheet_of
from filings.intake.header import find_header
from filings.intake.opening import Json, open_file
from filings.intake.options import Options
from filings.intake.sheets import Book, Sheet, reading_ahead, refuse, text_of
from filings.intake.tables import Reading, read_sheet
from filings.intake.vocabulary import normal
from rulebook.application import FIGURES
from rulebook.ledgers.tables import ASSETS, TABLES
from rulebook.methodologies import EVERY_FILING, METHODOLOGIES
from rulebook.methodology import Frame
from rulebook.problems import InvalidInput, Problem, raise_errors
from rulebook.text import gettext as _

TEMPLATE_VERSION = 1
FRAME_FIELDS = ("methodology", "calculation_year", "period_years", "units", "deregulated_units")
_FIELDS = (*FRAME_FIELDS, FIGURES, *TABLES, "findings", "template_version", "title", "description", "licensee")
GEORGIAN_SHEETS = {
    "application": "განაცხადი",
    FIGURES: "მაჩვენებლები",
    "costs": "ხარჯები",
    "assets": "აქტივები",
    "investments": "ინვესტიციები",
    "revenues": "შემოსავლები",
    "lists": "სიები",
}


Opener = Callable[[bytes, str], Book | Json]
"""A caller that takes several tables from one workbook can open it once."""


@dataclass
class Document:
    """An application as one file gives it. Its findings are still untyped."""

    frame: Frame
    figures: figure_reader.Figures
    tables: dict[str, Reading] = field(default_factory=dict)
    findings: Any = field(default_factory=list)

    @property
    def problems(self) -> list[Problem]:
        return [*self.figures.problems, *(problem for reading in self.tables.values() for problem in reading.problems)]


def read_table(
    frame: Frame, table: str, content: bytes, options: Options | None = None, opener: Opener = open_file
) -> Reading:
    """Never raises for a bad file: its problems are in the reading."""
    options, names = options or Options(), []
    try:
        source = opener(content, options.code_page)
        if isinstance(source, Json):
            sheet = sheet_of(table, source.value.get(table) if isinstance(source.value, dict) else source.value)
        else:
            names = list(source.names)
            sheet = _table_sheet(source, table, options)
        reading = read_sheet(frame, table, sheet, options)
    except InvalidInput as error:
        reading = Reading(table, problems=[replace(problem, part=table) for problem in error.problems])
    reading.sheets = names
    return reading


def _named(book: Book, part: str, *others: str) -> str | None:
    names = {normal(name) for name in (part, GEORGIAN_SHEETS[part], *others)}
    return next((name for name in book.names if normal(name) in names), None)


def _named_for(book: Book, table: str) -> str | None:
    return _named(book, table, TABLES[table].label, _(TABLES[table].label))


def in_reading_order(tables: Iterable[str]) -> list[str]:
    """The asset register is usually the longest, so the other sheets are typed while it loads."""
    return sorted(tables, key=lambda table: table == ASSETS)


def for_tables(book: Book, tables: Iterable[str]) -> Book:
    """For a caller that will read these tables from the book."""
    names = (_named_for(book, table) for table in sorted(tables, key=lambda table: table != ASSETS))
    return reading_ahead(book, [name for name in names if name is not None])


def _table_sheet(book: Book, table: str, options: Options) -> Sheet:
    name = options.sheet if options.sheet in book.names else _named_for(book, table)
    if name is not None:
        return book.load(name)
    filled = [sheet for sheet in map(book.load, book.names) if sheet.rows]
    if len(filled) < 2:
        return filled[0] if filled else Sheet("")
    fitting = [sheet for sheet in filled if not find_header(sheet, TABLES[table].columns, options).problems]
    if len(fitting) != 1:
        sheets = ", ".join(f"“{sheet.name}”" for sheet in fitting or filled)
        message = _("The table could be on more than one sheet: %(sheets)s.") % {"sheets": sheets}
        refuse("which_sheet", message, _("Choose the sheet, or name it “%(name)s”.") % {"name": table})
    return fitting[0]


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
    if (name := _named(book, "application")) is not None:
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
    name = book.names[0] if len(book.names) == 1 else _named(book, FIGURES)
    if name is None:
        refuse("not_an_application", _("The workbook has no sheet named “Figures”."), _("Start from the template."))
    document = Document(frame, figure_reader.from_sheet(frame, book.load(name), options))
    names = {table: name for table in frame.methodology.tables if (name := _named_for(book, table)) is not None}
    book = for_tables(book, names)
    readings = {table: read_sheet(frame, table, book.load(names[table]), options) for table in in_reading_order(names)}
    document.tables = {table: readings[table] for table in names}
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
