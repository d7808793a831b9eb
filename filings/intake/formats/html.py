"""Web pages, which accounting programs often save under the ending .xls.

A page's tables run on as one sheet, as titles and printed pages do. A table with headings of its own starts another.
"""

import re
from collections.abc import Iterator
from email import message_from_bytes

from filings.intake.formats.encodings import decode_text
from filings.intake.formats.html_tables import HtmlCell, HtmlRow, HtmlTable, parse_tables, span
from filings.intake.formats.looks import Font, Look, Runs, Viewer
from filings.intake.formats.lost_text import warn_of_lost_text
from filings.intake.formats.number_formats import ORDINARY, named_format, number_format
from filings.intake.sheets import MOST_COLUMNS, Broken, Cell, Sheet, check_size, put

_FIGURE = re.compile(r"[-−(+]?\s*[0-9][-0-9\s.,/']*\)?(?:\s*\S{1,4})?")
_FLOAT = re.compile(r"-?[0-9]*\.?[0-9]+(?:[eE][-+]?[0-9]+)?")
_SPACES = re.compile(r"[^\S\n]+")
_HEADING_ROWS = 50


def read_html(text: str, css: str = "") -> list[Sheet]:
    return _sheets([parse_tables(text, css)])


def read_mhtml(content: bytes) -> list[Sheet]:
    """A page saved as one file. Excel gives each sheet a part, and another to its strip of tabs."""
    texts: dict[str, list[str]] = {"text/html": [], "text/css": []}
    for part in message_from_bytes(content).walk():
        if part.get_content_type() in texts and "tabstrip" not in str(part.get("Content-Location", "")):
            body = part.get_payload(decode=True)
            if isinstance(body, bytes):
                texts[part.get_content_type()].append(decode_text(body, charset=part.get_content_charset("")).text)
    return _sheets([parse_tables(text, "\n".join(texts["text/css"])) for text in texts["text/html"]])


def _sheets(pages: list[list[HtmlTable]]) -> list[Sheet]:
    writers: list[_Writer] = []
    count = 0
    for tables in pages:
        for position, table in enumerate(each for outer in tables for each in _unnested(outer)):
            if not position or not writers[-1].is_continued_by(table):
                writers.append(_Writer(f"Table {len(writers) + 1}"))
            count = writers[-1].add(table, count)
    sheets = [writer.sheet for writer in writers if writer.sheet.rows]
    for sheet in sheets:
        warn_of_lost_text(sheet)
    return sheets


def _unnested(table: HtmlTable) -> Iterator[HtmlTable]:
    """A table that only lays out others gives way to them. A small table within a line of data is a cell's text."""
    part = HtmlTable(table.title, [], table.columns)
    for row in table.rows:
        inner = []
        for cell in (cell for cell in row.cells if cell.tables):
            in_data = sum(bool(other.text) for other in row.cells if other is not cell) > 1
            for nested in cell.tables:
                cells = sum(len(each.cells) for each in nested.rows)
                if (cells <= 1 and not _holds_tables(nested)) or (in_data and cells < 9):
                    cell.runs += _runs_within(nested)
                else:
                    inner.append(nested)
        part.rows.append(row)
        if inner:
            yield part
            yield from (each for nested in inner for each in _unnested(nested))
            part = HtmlTable(HtmlCell({}, row.style), [], table.columns)
    yield part


def _holds_tables(table: HtmlTable) -> bool:
    return any(cell.tables for row in table.rows for cell in row.cells)


def _runs_within(table: HtmlTable) -> Iterator[tuple[str, Font]]:
    for cell in (cell for row in table.rows for cell in row.cells if not cell.style.hidden):
        yield from [("\n", cell.style.font), *cell.runs]
        for nested in cell.tables:
            yield from _runs_within(nested)


def _texts(row: HtmlRow) -> list[str]:
    return [text for cell in row.cells if (text := " ".join(cell.text.split()))]


def _has_figures(texts: list[str]) -> bool:
    return len(texts) > 1 and any(map(_FIGURE.fullmatch, texts))


class _Writer:
    def __init__(self, name: str) -> None:
        self.sheet = Sheet(name)
        self.viewer = Viewer(self.sheet)
        self.number, self.has_data = 0, False
        self.headings: list[list[str]] = []

    def is_continued_by(self, table: HtmlTable) -> bool:
        filled = [texts for texts in map(_texts, table.rows[:_HEADING_ROWS]) if texts]
        if not (self.has_data and filled):
            return True
        first = next((texts for texts in filled if len(texts) > 1), filled[0])
        return first in self.headings or _has_figures(first)

    def add(self, table: HtmlTable, count: int) -> int:
        """Takes and returns the number of cells in the whole file so far."""
        if not self.has_data:
            for line in filter(None, self._text(table.title.runs, 0, self.number + 1).split("\n")):
                self.number += 1
                self.sheet.add(self.number, [line])
        self.sheet.hidden_columns.update(column for column, hidden in enumerate(table.columns) if hidden)
        covered_to: dict[int, int] = {}
        last = self.number + len(table.rows)
        for row in table.rows:
            self.number += 1
            cells = self._cells(row, covered_to, last - self.number + 1)
            self.sheet.add(self.number, cells)
            count += len(cells)
            check_size(len(self.sheet.rows), count)
            if row.style.hidden:
                self.sheet.hidden_rows.add(self.number)
            if not self.has_data:
                texts = _texts(row)
                self.has_data = _has_figures(texts) and any(len(each) > 1 for each in self.headings)
                self.headings = [*self.headings[-_HEADING_ROWS:], texts]
        return count

    def _cells(self, row: HtmlRow, covered_to: dict[int, int], rows_left: int) -> list[Cell]:
        cells: list[Cell] = []
        column = 0
        for cell in row.cells:
            while covered_to.get(column, 0) >= self.number:
                column += 1
            if column >= MOST_COLUMNS:
                break
            width, height = span(cell.attributes, "colspan", MOST_COLUMNS), span(cell.attributes, "rowspan", rows_left)
            if (value := self._value(cell, column)) != "":
                put(cells, column, value)
                if cell.style.hidden and not row.style.hidden:
                    self.sheet.hidden_columns.add(column)
            if height > 1:
                covered_to |= dict.fromkeys(range(column, column + width), self.number + height - 1)
                self.sheet.merges.append((column, self.number, self.number + height - 1))
            column += width
        return cells

    def _text(self, runs: Runs, column: int, row: int) -> str:
        text = _SPACES.sub(" ", self.viewer.seen(list(runs), Look(), column, row))
        return "\n".join(filter(None, map(str.strip, text.split("\n"))))

    def _value(self, cell: HtmlCell, column: int) -> Cell:
        attributes, text = cell.attributes, self._text(cell.runs, column, self.number)
        if "x:err" in attributes:
            return Broken(attributes["x:err"] or text)
        if "x:fmla" in attributes and not (text or attributes.get("x:num") or "x:str" in attributes):
            return Broken()
        # Excel and LibreOffice give the whole number beside the text, which may be rounded.
        exact = attributes.get("x:num") or attributes.get("sdval") or ""
        shown = named_format(cell.style.number_format or attributes.get("sdnum", "").split(";", 2)[-1])
        if not exact and ("x:num" in attributes or shown.sections):
            exact = text
        if not _FLOAT.fullmatch(exact):
            return text
        if shown == ORDINARY:
            if re.fullmatch("0[0-9]+", text):
                return text
            shown = number_format("0%" if text.endswith("%") else '"{}"'.format(re.sub(r'[0-9.,"]+', "0", text)))
        return self.viewer.seen(float(exact), Look(cell.style.font, shown), column, self.number)
