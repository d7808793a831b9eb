"""OpenDocument spreadsheets."""

import re

from filings.intake.formats.archives import Archive
from filings.intake.sheets import MOST_COLUMNS, Book, Broken, Cell, Percent, Sheet, check_size, refuse_locked

CONTENT = "content.xml"
_CELLS = ("table-cell", "covered-table-cell")
_ERROR = re.compile(r"#[A-Z/0]+[!?]|#N/A|Err:[0-9]+")


def open_ods(archive: Archive) -> Book:
    if any(tag == "encryption-data" for tag, _attributes in archive.elements("META-INF/manifest.xml")):
        refuse_locked()
    rows = cells = 0
    for piece in archive.pieces(CONTENT, b"table-row>"):
        rows, cells = rows + piece.count(b"</table:table-row>"), cells + piece.count(b"office:value-type=")
        # The count covers every sheet, and an application has up to four tables.
        check_size(rows // 4, cells)
    reader = _Reader()
    archive.parse(CONTENT, reader.start, reader.end, reader.text)
    return Book(list(reader.sheets), reader.sheets.__getitem__)


class _Reader:
    def __init__(self) -> None:
        self.sheets: dict[str, Sheet] = {}
        self.sheet = Sheet("")
        self.style, self.hidden_styles = "", set[str]()
        self.number, self.repeats, self.column, self.count = 1, 1, 0, 0
        self.cells: list[Cell] = []
        self.attributes: dict[str, str] = {}
        self.paragraphs: list[str] = []
        self.in_paragraph = self.in_note = self.row_hidden = False

    def start(self, tag: str, attributes: dict[str, str]) -> None:
        if tag in _CELLS:
            self.attributes, self.paragraphs = attributes, []
        elif tag == "p" and not self.in_note:
            self.paragraphs.append("")
            self.in_paragraph = True
        elif tag in ("s", "tab", "line-break"):
            self.text({"s": " " * min(int(attributes.get("text:c", 1)), 100), "tab": "\t"}.get(tag, "\n"))
        elif tag == "table-row":
            self.repeats, self.column, self.cells = int(attributes.get("table:number-rows-repeated", 1)), 0, []
            self.row_hidden = attributes.get("table:visibility", "visible") != "visible"
        elif tag == "table-column":
            end = min(self.column + int(attributes.get("table:number-columns-repeated", 1)), MOST_COLUMNS)
            if attributes.get("table:visibility", "visible") != "visible":
                self.sheet.hidden_columns.update(range(self.column, end))
            self.column = end
        elif tag == "annotation":
            self.in_note = True
        elif tag == "style":
            self.style = attributes.get("style:name", "")
        elif tag == "table-properties" and attributes.get("table:display") == "false":
            self.hidden_styles.add(self.style)
        elif tag == "table":
            self.sheet, self.number, self.column = Sheet(attributes.get("table:name", "")), 1, 0
            if attributes.get("table:style-name") not in self.hidden_styles:
                self.sheets[self.sheet.name] = self.sheet

    def text(self, data: str) -> None:
        if self.in_paragraph:
            self.paragraphs[-1] += data

    def end(self, tag: str) -> None:
        if tag in _CELLS:
            self._end_cell(covered=tag != "table-cell")
        elif tag == "p":
            self.in_paragraph = False
        elif tag == "annotation":
            self.in_note = False
        elif tag == "table-row":
            if self.cells:
                self.count += len(self.cells) * self.repeats
                check_size(len(self.sheet.rows) + self.repeats, self.count)
                for offset in range(self.repeats):
                    self.sheet.add(self.number + offset, list(self.cells))
                if self.row_hidden:
                    self.sheet.hidden_rows.update(range(self.number, self.number + self.repeats))
            self.number += self.repeats

    def _end_cell(self, covered: bool) -> None:
        repeats, value = int(self.attributes.get("table:number-columns-repeated", 1)), "" if covered else self._value()
        if value != "" and self.column < MOST_COLUMNS:
            self.cells += [""] * (self.column - len(self.cells)) + [value] * min(repeats, MOST_COLUMNS - self.column)
        if (span := int(self.attributes.get("table:number-rows-spanned", 1))) > 1:
            self.sheet.merges.append((self.column, self.number, self.number + span - 1))
        self.column += repeats

    def _value(self) -> Cell:
        attributes, shown = self.attributes, "\n".join(self.paragraphs)
        kind, has_formula = attributes.get("office:value-type"), "table:formula" in attributes
        if attributes.get("calcext:value-type") == "error" or (has_formula and _ERROR.fullmatch(shown)):
            return Broken(shown)
        if kind in ("float", "currency", "percentage") and "office:value" in attributes:
            number = float(attributes["office:value"])
            if kind == "percentage":
                return Percent(number)
            return shown if re.fullmatch("0[0-9]+", shown) and int(shown) == number else number
        if kind == "date":
            return attributes["office:date-value"]
        if kind == "boolean":
            return attributes.get("office:boolean-value") == "true"
        return Broken() if has_formula and not shown and kind != "string" else shown
