"""Excel 2003's XML spreadsheets, which accounting programs often save under the ending .xls."""

import re

from filings.intake.formats.archives import parse_text, unprefixed
from filings.intake.formats.formulas import Formulas
from filings.intake.formats.looks import PLAIN, Font, Look, Viewer, font_of
from filings.intake.formats.lost_text import warn_of_lost_text
from filings.intake.formats.number_formats import named_format
from filings.intake.sheets import MOST_COLUMNS, Book, Broken, Cell, Sheet, check_size, column_letters, iso_date, put

_TRUE = ("1", "true")
_REFERENCE = re.compile(r"\bR(\[-?[0-9]{1,7}\]|[0-9]{0,7})C(\[-?[0-9]{1,3}\]|[0-9]{0,3})(?![\w(])")


def open_xml_2003(text: str) -> Book:
    reader = _Reader()
    parse_text(text, reader.start, reader.end, reader.text)
    visible = [name for name in reader.sheets if name not in reader.hidden]
    return Book(visible, reader.sheets.__getitem__, hidden=reader.hidden)


def _is_hidden(attributes: dict[str, str], size: str) -> bool:
    return attributes.get("Hidden") in _TRUE or float(attributes.get(size) or 1) < 1


def _in_a1_style(formula: str, column: int, row: int) -> str:
    def resolved(part: str, own: int) -> int:
        return own + int(part[1:-1]) if part.startswith("[") else int(part or own)

    return _REFERENCE.sub(
        lambda match: f"{column_letters(max(resolved(match[2], column + 1) - 1, 0))}{resolved(match[1], row)}", formula
    )


class _Reader:
    def __init__(self) -> None:
        self.sheets: dict[str, Sheet] = {}
        self.hidden: list[str] = []
        self.looks: dict[str, Look] = {}
        self.sheet, self.formulas = Sheet(""), Formulas()
        self.viewer = Viewer(self.sheet)
        self.style = self.table_style = self.kind = self.visibility = ""
        self.column_styles: dict[int, str] = {}
        self.number = self.column = self.count = 0
        self.row: dict[str, str] = {}
        self.cell: dict[str, str] = {}
        self.cells: list[Cell] = []
        self.runs: list[tuple[str, Font]] = []
        self.fonts: list[Font] = []
        """Of the open Data element and the markup in it."""
        self.in_comment = self.in_visible = self.from_program = False

    def start(self, tag: str, attributes: dict[str, str]) -> None:
        attributes = unprefixed(attributes)
        if self.fonts:
            around = self.fonts[-1]
            self.fonts.append(font_of(attributes.get("Face", around.legacy), around.struck or tag == "S"))
        elif tag == "Cell":
            self.cell, self.runs, self.kind = attributes, [], ""
            self.column = int(attributes.get("Index", self.column + 1))
        elif tag == "Data" and not self.in_comment:
            self.kind, self.fonts = attributes.get("Type", "String"), [self._look().font]
        elif tag == "Row":
            self.row, self.cells, self.column = attributes, [], 0
            self.number = int(attributes.get("Index", self.number + 1))
        elif tag == "Column":
            first = max(int(attributes.get("Index", self.column + 1)), 1)
            self.column = first + int(attributes.get("Span", 0))
            columns = range(first - 1, min(self.column, MOST_COLUMNS))
            self.column_styles |= dict.fromkeys(columns, attributes.get("StyleID", ""))
            self.sheet.hidden_columns.update(columns if _is_hidden(attributes, "Width") else ())
        elif tag == "Worksheet":
            self.sheet, self.formulas = Sheet(attributes.get("Name", str(len(self.sheets) + 1))), Formulas()
            self.viewer, self.column_styles, self.number, self.column = Viewer(self.sheet), {}, 0, 0
            self.visibility = ""
        elif tag == "Table":
            self.table_style = attributes.get("StyleID", "")
        elif tag in ("Style", "Font", "NumberFormat"):
            self._start_style(tag, attributes)
        self.in_comment |= tag == "Comment"
        self.in_visible = tag == "Visible"
        self.from_program |= tag == "ExcelWorkbook"

    def _start_style(self, tag: str, attributes: dict[str, str]) -> None:
        if tag == "Style":
            self.style = attributes.get("ID", "")
            self.looks[self.style] = self.looks.get(attributes.get("Parent", "Default"), PLAIN)
        elif self.style:
            font, shown = self.looks[self.style].font, self.looks[self.style].number_format
            if tag == "Font":
                font = font_of(attributes.get("FontName", font.legacy), attributes.get("StrikeThrough") in _TRUE)
            else:
                shown = named_format(attributes.get("Format", ""))
            self.looks[self.style] = Look(font, shown)

    def _look(self) -> Look:
        own = self.cell.get("StyleID") or self.row.get("StyleID") or self.column_styles.get(self.column - 1)
        return self.looks.get(own or self.table_style or "Default", PLAIN)

    def text(self, data: str) -> None:
        if self.fonts:
            self.runs.append((data, self.fonts[-1]))
        elif self.in_visible:
            self.visibility += data

    def end(self, tag: str) -> None:
        self.in_visible = False
        if self.fonts:
            self.fonts.pop()
        elif tag == "Cell":
            self._end_cell()
        elif tag == "Row":
            self.sheet.add(self.number, self.cells)
            self.count += len(self.cells)
            check_size(len(self.sheet.rows), self.count)
            if _is_hidden(self.row, "Height"):
                self.sheet.hidden_rows.add(self.number)
            self.number += int(self.row.get("Span", 0))
        elif tag == "Comment":
            self.in_comment = False
        elif tag == "Style":
            self.style = ""
        elif tag == "Worksheet":
            if self.sheet.name in self.sheets:
                self.sheet.name += f" ({len(self.sheets) + 1})"
            self.sheets[self.sheet.name] = self.sheet
            self.hidden += [self.sheet.name] if "Hidden" in self.visibility else []
            self.formulas.break_uncalculated(
                self.sheet, lambda: not self.from_program, not self.viewer.has_turned_signs
            )
            warn_of_lost_text(self.sheet)

    def _end_cell(self) -> None:
        column, value = self.column - 1, self._value()
        if value != "" and 0 <= column < MOST_COLUMNS:
            if "Formula" in self.cell:
                self.formulas.add(column, self.number, value, _in_a1_style(self.cell["Formula"], column, self.number))
            put(self.cells, column, self.viewer.seen(value, self._look(), column, self.number))
        if (down := int(self.cell.get("MergeDown", 0))) > 0:
            self.sheet.merges.append((column, self.number, self.number + down))
        self.column += int(self.cell.get("MergeAcross", 0))

    def _value(self) -> Cell:
        text = "".join(text for text, _font in self.runs).strip()
        if not text:
            return Broken() if "Formula" in self.cell and self.kind != "String" else ""
        if self.kind == "Number" and re.fullmatch(r"[-+]?[0-9]*\.?[0-9]+(?:[eE][-+]?[0-9]+)?", text):
            return float(text)
        if self.kind == "DateTime":
            return iso_date(text)
        if self.kind == "Boolean":
            return text.lower() in _TRUE
        return Broken(text) if self.kind == "Error" else self.runs
