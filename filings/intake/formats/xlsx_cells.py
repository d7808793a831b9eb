"""Parsing an Excel sheet cell by cell, with its error values, missing values, fonts and number formats."""

import re
from collections.abc import Mapping
from threading import Lock

from filings.intake.formats.archives import Archive
from filings.intake.formats.formulas import Formulas, position
from filings.intake.formats.looks import PLAIN, USUAL_FONT, Font, Look, Runs, Viewer
from filings.intake.formats.number_formats import NumberFormat, formatted
from filings.intake.formats.xlsx_styles import TRUE, with_property
from filings.intake.sheets import MOST_COLUMNS, Broken, Cell, Sheet, check_size, iso_date, put

__all__ = ["STRINGS", "SharedStrings", "SheetReader", "formatted", "note_layout", "position"]

STRINGS = "xl/sharedStrings.xml"
_ESCAPE = re.compile(r"_x([0-9A-Fa-f]{4})_")
_LOWEST_POINTS, _NARROWEST_DIGITS = 1, 0.2


def note_layout(sheet: Sheet, tag: str, attributes: Mapping[str, str], row: int = 0) -> None:
    """Note a row or columns that cannot be seen, or a merge."""
    hidden = attributes.get("hidden") in TRUE
    if tag == "row" and (hidden or float(attributes.get("ht") or _LOWEST_POINTS) < _LOWEST_POINTS):
        sheet.hidden_rows.add(row)
    elif tag == "col" and (hidden or float(attributes.get("width") or _NARROWEST_DIGITS) < _NARROWEST_DIGITS):
        first = max(int(attributes.get("min", 1)), 1)
        sheet.hidden_columns.update(range(first - 1, min(int(attributes.get("max", first)), MOST_COLUMNS)))
    elif tag == "mergeCell" and (ends := re.fullmatch(r"([A-Z]+[0-9]+):([A-Z]+[0-9]+)", attributes.get("ref", ""))):
        (column, top), (_right, bottom) = position(ends[1]), position(ends[2])
        if bottom > top:
            sheet.merges.append((column, top, bottom))


def _unescaped(text: str) -> str:
    return _ESCAPE.sub(lambda match: chr(int(match[1], 16)), text) if "_x" in text else text


class _TextReader:
    """Collects the text of shared strings, without their phonetic guides."""

    def __init__(self) -> None:
        self.strings: list[str | Runs] = []
        self.parts: list[str] = []
        self.runs: list[tuple[str, Font | None]] = []
        self.font: Font | None = None
        self.collecting = self.phonetic = False

    def start(self, tag: str, attributes: dict[str, str]) -> None:
        self.phonetic = self.phonetic or tag == "rPh"
        self.collecting = tag in ("t", "v") and not self.phonetic
        if tag == "rPr":
            self.font = USUAL_FONT
        elif self.font:
            self.font = with_property(self.font, tag, attributes)

    def text(self, data: str) -> None:
        if self.collecting:
            self.parts.append(data)

    def end(self, tag: str) -> None:
        self.collecting = False
        self.phonetic = self.phonetic and tag != "rPh"
        if tag == "si":
            self.strings.append(self._take_runs() or self.take())
        elif tag == "r":
            self.runs.append((self.take(), self.font))
            self.font = None

    def take(self) -> str:
        text, self.parts = "".join(self.parts), []
        return _unescaped(text)

    def _take_runs(self) -> Runs:
        if not self.runs:
            return ()
        runs, self.runs = [*self.runs, (self.take(), None)], []
        return runs


class SharedStrings:
    """Parsed only as far as they are asked for: a small sheet seldom needs those of the ledgers after it."""

    def __init__(self, archive: Archive, path: str = STRINGS) -> None:
        reader, self._lock = _TextReader(), Lock()
        self._known, self._more = reader.strings, archive.parsing(path, reader.start, reader.end, reader.text)

    def __getitem__(self, index: int) -> str | Runs:
        if index >= len(self._known):
            with self._lock:
                while index >= len(self._known) and next(self._more, None):
                    pass
        return self._known[index]


class SheetReader(_TextReader):
    def __init__(self, sheet: Sheet, shared: SharedStrings, formats: Mapping[str, Look | str]) -> None:
        """`formats` has, for a style's index, its look or just its format code."""
        super().__init__()
        self.sheet, self.shared = sheet, shared
        self.looks = {
            style: Look(number_format=NumberFormat(look)) if isinstance(look, str) else look
            for style, look in formats.items()
        }
        self.viewer, self.formulas = Viewer(sheet), Formulas()
        self.number, self.column, self.count = 0, -1, 0
        self.cells: list[Cell] = []
        self.attributes: dict[str, str] = {}
        self.row_attributes: dict[str, str] = {}
        self.formula = ""
        self.has_formula = self.row_struck = False

    def start(self, tag: str, attributes: dict[str, str]) -> None:
        if tag == "c":
            self.attributes, self.has_formula = attributes, False
            self.column = position(attributes["r"])[0] if "r" in attributes else self.column + 1
        elif tag == "row":
            self.number, self.column, self.cells = int(attributes.get("r", self.number + 1)), -1, []
            self.row_struck = self.looks.get(attributes.get("s", ""), PLAIN).font.struck
            self.row_attributes = attributes
        elif tag == "f":
            self.has_formula = self.collecting = True
        elif tag in ("col", "mergeCell"):
            note_layout(self.sheet, tag, attributes)
        else:
            super().start(tag, attributes)

    def end(self, tag: str) -> None:
        if tag == "c":
            self._end_cell()
        elif tag == "row":
            note_layout(self.sheet, tag, self.row_attributes, self.number)
            self.sheet.add(self.number, self.cells)
            self.count += len(self.cells)
            check_size(len(self.sheet.rows), self.count)
        elif tag == "f":
            self.formula, self.collecting = self.take(), False
        else:
            super().end(tag)

    def _end_cell(self) -> None:
        value = self._take_runs() or self._value(self.take())
        if value == "" or self.column >= MOST_COLUMNS:
            return
        if not self.cells and "r" in self.attributes and "r" not in self.row_attributes:
            self.number = position(self.attributes["r"])[1]
        if self.has_formula:
            self.formulas.add(self.column, self.number, value, self.formula)
        if self.row_struck and "s" not in self.attributes:
            self.sheet.struck_rows.add(self.number)
        look = self.looks.get(self.attributes.get("s", "0"))
        if look or type(value) is list:
            value = self.viewer.seen(value, look or PLAIN, self.column, self.number)
        put(self.cells, self.column, value)

    def _value(self, text: str) -> Cell:
        kind = self.attributes.get("t", "n")
        if kind == "e":
            return Broken(text)
        if not text:
            return Broken() if self.has_formula and kind != "str" else ""
        if kind == "n":
            return float(text)
        if kind == "s":
            return self.shared[int(text)]
        if kind == "b":
            return text in TRUE
        return iso_date(text) if kind == "d" else text
