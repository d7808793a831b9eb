"""OpenDocument spreadsheets, zipped or flat."""

import re
from itertools import groupby

from filings.intake.formats.archives import Archive, parse_text, unprefixed
from filings.intake.formats.formulas import Formulas
from filings.intake.formats.looks import PLAIN, Font, Look, Viewer
from filings.intake.formats.lost_text import warn_of_lost_text
from filings.intake.formats.number_formats import number_format
from filings.intake.formats.ods_styles import Styles
from filings.intake.sheets import (
    MOST_COLUMNS,
    Book,
    Broken,
    Cell,
    Percent,
    Sheet,
    check_size,
    iso_date,
    refuse_locked,
)

CONTENT = "content.xml"
_CELLS = ("table-cell", "covered-table-cell")
_GROUPS = ("table-row-group", "table-column-group")
_ERROR = re.compile(r"#[A-Z/0]+[!?]|#N/A|Err:[0-9]+")
_PROGRAM = re.compile("office|calligra|gnumeric|google", re.IGNORECASE)
_OWN_CELL = re.compile(r"\[\.([$A-Z0-9]+)(?:(:)\.([$A-Z0-9]+))?\]")


def open_ods(archive: Archive) -> Book:
    if any(tag == "encryption-data" for tag, _attributes in archive.elements("META-INF/manifest.xml")):
        refuse_locked()
    rows = cells = 0
    for piece in archive.pieces(CONTENT, b"table-row>"):
        rows, cells = rows + piece.count(b"</table:table-row>"), cells + piece.count(b"office:value-type=")
        # The count covers every sheet, and an application has up to four tables.
        check_size(rows // 4, cells)
    reader = _Reader()
    for part in ("meta.xml", "styles.xml", CONTENT):
        if part in archive:
            archive.parse(part, reader.start, reader.end, reader.text)
    return reader.book()


def open_flat_ods(text: str) -> Book:
    reader = _Reader()
    parse_text(text, reader.start, reader.end, reader.text)
    return reader.book()


class _Reader:
    def __init__(self) -> None:
        self.sheets: dict[str, Sheet] = {}
        self.hidden: list[str] = []
        self.sheet, self.styles, self.formulas = Sheet(""), Styles(), Formulas()
        self.viewer = Viewer(self.sheet)
        self.number, self.repeats, self.column, self.count = 1, 1, 0, 0
        self.cells: list[Cell] = []
        self.attributes: dict[str, str] = {}
        self.look, self.row_style, self.generator = PLAIN, "", ""
        self.column_styles: dict[int, str] = {}
        self.runs: list[tuple[str, Font]] = []
        self.fonts: list[Font] = []
        """Of the open paragraph and the spans in it."""
        self.closed_groups: list[bool] = []
        self.paragraphs = 0
        self.in_body = self.in_generator = self.in_note = self.row_hidden = self.is_error = False

    def book(self) -> Book:
        return Book([name for name in self.sheets if name not in self.hidden], self.sheets.__getitem__, 1, self.hidden)

    def start(self, tag: str, prefixed: dict[str, str]) -> None:
        attributes = unprefixed(prefixed) if prefixed else prefixed
        if not self.in_body:
            self.in_body, self.in_generator = tag == "spreadsheet", tag == "generator"
            self.styles.start(tag, attributes)
        elif tag in _CELLS:
            self.attributes, self.runs, self.paragraphs = attributes, [], 0
            # Two attributes of different namespaces are both called value-type.
            self.is_error = any(value == "error" and name.endswith("value-type") for name, value in prefixed.items())
            style = attributes.get("style-name") or self.row_style or self.column_styles.get(self.column)
            self.look = self.styles.look(style or "Default")
        elif self.in_note:
            return
        elif tag == "p":
            self.fonts = [self.look.font]
            self.text("\n" if self.paragraphs else "")
            self.paragraphs += 1
        elif tag == "span" and self.fonts:
            self.fonts.append(self.styles.span_font(attributes.get("style-name", ""), self.fonts[-1]))
        elif tag in ("s", "tab", "line-break"):
            self.text({"s": " " * min(int(attributes.get("c", 1)), 100), "tab": "\t"}.get(tag, "\n"))
        elif tag == "annotation":
            self.in_note = True
        else:
            self._start_layout(tag, attributes)

    def _start_layout(self, tag: str, attributes: dict[str, str]) -> None:
        if tag == "table-row":
            self.repeats, self.column, self.cells = int(attributes.get("number-rows-repeated", 1)), 0, []
            self.row_hidden, self.row_style = self._is_hidden(attributes), attributes.get("default-cell-style-name", "")
        elif tag == "table-column":
            end = min(self.column + int(attributes.get("number-columns-repeated", 1)), MOST_COLUMNS)
            if self._is_hidden(attributes):
                self.sheet.hidden_columns.update(range(self.column, end))
            self.column_styles |= dict.fromkeys(range(self.column, end), attributes.get("default-cell-style-name", ""))
            self.column = end
        elif tag in _GROUPS:
            self.closed_groups.append(attributes.get("display") == "false" or True in self.closed_groups[-1:])
        elif tag == "table":
            self.sheet, self.number, self.column = Sheet(attributes.get("name", "")), 1, 0
            self.viewer, self.formulas, self.column_styles = Viewer(self.sheet), Formulas(), {}
            self.sheets[self.sheet.name] = self.sheet
            if self._is_hidden(attributes):
                self.hidden.append(self.sheet.name)

    def _is_hidden(self, attributes: dict[str, str]) -> bool:
        return (
            attributes.get("visibility", "visible") != "visible"
            or True in self.closed_groups[-1:]
            or self.styles.hides(attributes.get("style-name", ""))
        )

    def text(self, data: str) -> None:
        if self.fonts:
            if data and not self.in_note:
                self.runs.append((data, self.fonts[-1]))
        elif self.in_generator:
            self.generator += data
        elif not self.in_body:
            self.styles.text(data)

    def end(self, tag: str) -> None:
        if not self.in_body:
            self.in_generator = False
            self.styles.end(tag)
        elif tag in _CELLS:
            self._end_cell(covered=tag != "table-cell")
        elif self.in_note:
            self.in_note = tag != "annotation"
        elif tag == "p":
            self.fonts = []
        elif tag == "span":
            self.fonts = self.fonts[:-1]
        elif tag == "table-row":
            self._end_row()
        elif tag in _GROUPS:
            self.closed_groups.pop()
        elif tag == "table":
            can_add_up = not self.viewer.has_turned_signs
            self.formulas.break_uncalculated(self.sheet, lambda: not _PROGRAM.search(self.generator), can_add_up)
            warn_of_lost_text(self.sheet)

    def _end_row(self) -> None:
        if self.cells:
            self.count += len(self.cells) * self.repeats
            check_size(len(self.sheet.rows) + self.repeats, self.count)
            numbers = range(self.number, self.number + self.repeats)
            for number in numbers:
                self.sheet.add(number, list(self.cells))
            if self.row_hidden:
                self.sheet.hidden_rows.update(numbers)
            if self.number in self.sheet.struck_rows:
                self.sheet.struck_rows.update(numbers)
        self.number += self.repeats

    def _end_cell(self, covered: bool) -> None:
        repeats, value = int(self.attributes.get("number-columns-repeated", 1)), "" if covered else self._value()
        if value != "" and self.column < MOST_COLUMNS:
            if formula := self.attributes.get("formula"):
                self.formulas.add(self.column, self.number, value, _OWN_CELL.sub(r"\1\2\3", formula.partition("=")[2]))
            self.cells += [""] * (self.column - len(self.cells))
            for column in range(self.column, min(self.column + repeats, MOST_COLUMNS)):
                self.cells.append(self.viewer.seen(value, self._look_at(column), column, self.number))
        if (span := int(self.attributes.get("number-rows-spanned", 1))) > 1:
            self.sheet.merges.append((self.column, self.number, self.number + span - 1))
        self.column += repeats

    def _look_at(self, column: int) -> Look:
        """A repeated cell with no style of its own takes that of each column that it stands in."""
        look = self.look
        if column != self.column and not (self.attributes.get("style-name") or self.row_style):
            look = self.styles.look(self.column_styles.get(column) or "Default")
        if "currency" in self.attributes and not any(section.currency for section in look.number_format.sections):
            named = number_format(f"0[${self.attributes['currency']}]")
            return Look(look.font, named) if named.sections else look
        return look

    def _value(self) -> Cell:
        attributes, shown = self.attributes, "".join(text for text, _font in self.runs)
        kind, has_formula = attributes.get("value-type"), "formula" in attributes
        if self.is_error or (has_formula and _ERROR.fullmatch(shown)):
            return Broken(shown)
        if kind in ("float", "currency", "percentage") and "value" in attributes:
            number = float(attributes["value"])
            if kind == "percentage":
                return Percent(number)
            return shown if re.fullmatch("0[0-9]+", shown) and int(shown) == number else number
        if kind == "date":
            return iso_date(attributes["date-value"])
        if kind == "boolean":
            return attributes.get("boolean-value") == "true"
        if not shown:
            return Broken() if has_formula and kind != "string" else attributes.get("string-value", "")
        return [("".join(text for text, _font in runs), font) for font, runs in groupby(self.runs, lambda run: run[1])]
