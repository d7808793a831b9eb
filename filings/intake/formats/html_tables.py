"""Parsing a web page into its tables, as leniently as a browser does."""

import re
from dataclasses import dataclass, field
from html.parser import HTMLParser

from filings.intake.formats.html_styles import Style, StyleSheet, selectors
from filings.intake.formats.looks import Font
from filings.intake.sheets import MOST_COLUMNS, check_size, refuse_damaged

_BREAKS = ("br", "p", "div", "li", "h1", "h2", "h3", "h4", "h5", "h6", "caption", "hr")
_EMPTY = ("br", "hr", "img", "input", "meta", "link", "wbr", "base", "area")
_UNSHOWN = ("script", "style", "title", "xml", "template", "select")
_GROUPS = ("thead", "tbody", "tfoot")
_DEEPEST = 50


@dataclass(slots=True)
class HtmlCell:
    attributes: dict[str, str]
    style: Style
    runs: list[tuple[str, Font]] = field(default_factory=list)
    tables: list["HtmlTable"] = field(default_factory=list)

    @property
    def text(self) -> str:
        return "".join(text for text, _font in self.runs).strip()


@dataclass(slots=True)
class HtmlRow:
    style: Style
    cells: list[HtmlCell] = field(default_factory=list)


@dataclass
class HtmlTable:
    title: HtmlCell
    """The text since the table before, and the caption."""
    rows: list[HtmlRow] = field(default_factory=list)
    columns: list[bool] = field(default_factory=list)
    """Whether each is hidden."""


@dataclass(slots=True)
class _Element:
    tag: str
    style: Style
    selectors: list[str]
    table: HtmlTable | None
    cell: HtmlCell
    """Where its text goes."""


def span(attributes: dict[str, str], name: str, most: int) -> int:
    text = attributes.get(name, "").strip()
    return min(max(int(text[:9]), 1), most) if text.isdecimal() else 1


class _Parser(HTMLParser):
    def __init__(self, css: str) -> None:
        super().__init__()
        self.css, self.page = StyleSheet(), HtmlCell({}, Style())
        self.css.add(css)
        self.open = [_Element("", Style(), [], None, self.page)]
        self.unshown, self.cells = "", 0

    def handle_starttag(self, tag: str, attrs: list[tuple[str, str | None]]) -> None:
        attributes = {name: value or "" for name, value in attrs}
        if tag in ("body", "table") and self.unshown != "template":
            self.unshown = ""
        if self.unshown or tag in _UNSHOWN:
            self.unshown = self.unshown or tag
        elif tag == "table":
            self._start_table(attributes)
        elif self.open[-1].table and tag in ("td", "th", "tr", "col", *_GROUPS):
            self._start_part(self.open[-1].table, tag, attributes)
        else:
            if tag in _BREAKS:
                self.handle_data("\n", breaks=True)
            if tag not in _EMPTY and len(self.open) < 10 * _DEEPEST:
                self._push(tag, attributes)

    def handle_startendtag(self, tag: str, attrs: list[tuple[str, str | None]]) -> None:
        self.handle_starttag(tag, attrs)
        if tag not in _EMPTY:
            self.handle_endtag(tag)

    def _style(self, tag: str, attributes: dict[str, str]) -> Style:
        outer = [selector for element in self.open[-4:] for selector in element.selectors]
        return self.css.style(tag, attributes, self.open[-1].style, outer)

    def _push(self, tag: str, attributes: dict[str, str]) -> _Element:
        around = self.open[-1]
        element = _Element(tag, self._style(tag, attributes), selectors(tag, attributes), around.table, around.cell)
        self.open.append(element)
        return element

    def _close_within(self, *tags: str) -> None:
        while self.open[-1].tag not in tags:
            self.open.pop()

    def _start_table(self, attributes: dict[str, str]) -> None:
        if self.open[-1].table and self.open[-1].cell is self.open[-1].table.title:
            self.handle_endtag("table")
        if sum(element.tag == "table" for element in self.open) >= _DEEPEST:
            refuse_damaged()
        holder, table = self.open[-1].cell, HtmlTable(HtmlCell({}, Style()))
        if holder is self.page:
            table.title.runs, holder.runs = holder.runs, []
        holder.tables.append(table)
        element = self._push("table", attributes)
        element.table, element.cell = table, table.title

    def _start_part(self, table: HtmlTable, tag: str, attributes: dict[str, str]) -> None:
        if tag == "col":
            if len(table.columns) < MOST_COLUMNS:
                table.columns += [self._style(tag, attributes).hidden] * span(attributes, "span", MOST_COLUMNS)
        elif tag in _GROUPS:
            self._close_within("table")
            self._push(tag, attributes)
        elif tag == "tr":
            self._close_within("table", *_GROUPS)
            table.rows.append(HtmlRow(self._push(tag, attributes).style))
            check_size(len(table.rows), self.cells)
        else:
            self._close_within("table", "tr", *_GROUPS)
            if self.open[-1].tag != "tr":
                self._start_part(table, "tr", {})
            element = self._push("td" if tag == "td" else "th", attributes)
            element.cell = HtmlCell(attributes, element.style)
            table.rows[-1].cells.append(element.cell)
            self.cells += 1
            check_size(0, self.cells)

    def handle_endtag(self, tag: str) -> None:
        if self.unshown:
            self.unshown = "" if tag == self.unshown else self.unshown
            return
        if tag in _BREAKS:
            self.handle_data("\n", breaks=True)
        bounds = ("table",) if tag in ("tr", "td", "th", "table", *_GROUPS) else ("table", "td", "th")
        for depth in range(len(self.open) - 1, 0, -1):
            if self.open[depth].tag == tag:
                del self.open[depth:]
                return
            if self.open[depth].tag in bounds:
                return

    def handle_data(self, data: str, breaks: bool = False) -> None:
        element = self.open[-1]
        if self.unshown == "style":
            self.css.add(data)
        elif not self.unshown and element.style.hidden <= element.cell.style.hidden:
            text = data if breaks else data.replace("\n", " ")
            if element.cell.runs or text.strip():
                element.cell.runs.append((text, element.style.font))


def parse_tables(text: str, css: str = "") -> list[HtmlTable]:
    if re.search(r"<t[dh]\b[^<>]*>[^<]*\Z", text[-5000:], re.IGNORECASE):
        refuse_damaged()  # It breaks off within a cell, perhaps within a number.
    parser = _Parser(css)
    try:
        # Closing the parser on a tag that never ends can take very long.
        parser.feed(text)
        if "<" not in parser.rawdata:
            parser.close()
    except AssertionError:  # How the parser rejects a malformed declaration.
        refuse_damaged()
    return parser.page.tables
