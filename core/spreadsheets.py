"""Writing xlsx and CSV in which users' text stays text."""

import csv
import re
import textwrap
from collections.abc import Iterable, Sequence
from datetime import date
from decimal import Decimal
from typing import IO, Any

import xlsxwriter
from xlsxwriter.worksheet import Worksheet

_LONGEST_CELL = 32_000
_NOT_IN_XML = re.compile("[\ud800-\udfff\ufffe\uffff]")
_STYLES: dict[str, dict[str, Any]] = {
    "title": {"bold": True, "font_size": 14},
    "heading": {"bold": True, "bg_color": "#173A5E", "font_color": "#FFFFFF", "text_wrap": True, "valign": "top"},
    "section": {"bold": True, "bg_color": "#E4ECF4"},
    "note": {"font_color": "#555F6B"},
    "wrapped": {"text_wrap": True, "valign": "top"},
    "input": {"font_color": "#0B4FC2", "bg_color": "#FFFBE6", "locked": False},
    "bold": {"bold": True},
    "plain": {},
}


def _height(values: Sequence[Any], widths: Sequence[float]) -> int:
    """Not every program makes room for wrapped text. A width is in digits, and bold or Georgian letters are wider."""
    texts = ((text[:2000], width) for text, width in zip(values, widths, strict=False) if isinstance(text, str))
    lines = max((len(textwrap.wrap(text, int(width * 0.8))) for text, width in texts), default=1)
    return 15 * min(max(lines, 1), 20) + 3


class _Sheet(Worksheet):
    widths: Sequence[float] = ()

    def _prepare_formula(self, formula: str, expand_future_functions: bool = False) -> str:
        """Ours use no newer functions, and searching each of millions of formulas for them takes minutes."""
        return formula.removeprefix("=")


class Workbook:
    """Written row by row, so that memory stays flat. Only `formula` ever makes a formula."""

    def __init__(self, target: IO[bytes]) -> None:
        self.book = xlsxwriter.Workbook(target, {"constant_memory": True, "use_zip64": True})
        self._formats: dict[tuple[str, str, bool], Any] = {}

    def style(self, name: str = "plain", number_format: str = "", is_text: bool = False) -> Any:
        """Text is indented, or it would run on from a number on its left."""
        key = name, number_format, is_text
        if key not in self._formats:
            indent = {"align": "left", "indent": 1} if is_text else {}
            self._formats[key] = self.book.add_format(
                _STYLES[name] | indent | {"num_format": number_format or "General"}
            )
        return self._formats[key]

    def sheet(self, name: str, headings: Sequence[str] = (), widths: Sequence[float] = ()) -> Worksheet:
        sheet = self.book.add_worksheet(name, _Sheet)
        sheet.widths = widths
        for column, width in enumerate(widths):
            sheet.set_column(column, column, width)
        if headings:
            self.row(sheet, 0, headings, "heading")
            sheet.freeze_panes(1, 1)
            sheet.repeat_rows(0)
        sheet.set_landscape()
        sheet.fit_to_pages(1, 0)
        return sheet

    def row(self, sheet: Worksheet, row: int, values: Iterable[Any], style: str = "plain", first: int = 0) -> None:
        if "text_wrap" in _STYLES[style]:
            values = list(values)
            sheet.set_row(row, _height(values, sheet.widths[first:]))
        for column, value in enumerate(values, first):
            self.cell(sheet, row, column, value, style)

    def cell(
        self, sheet: Worksheet, row: int, column: int, value: Any, style: str = "plain", number_format: str = ""
    ) -> None:
        if isinstance(value, bool):
            value = "yes" if value else "no"
        if value is None or value == "":
            if style != "plain":
                sheet.write_blank(row, column, None, self.style(style, number_format))
        elif isinstance(value, date):
            sheet.write_datetime(row, column, value, self.style(style, "yyyy-mm-dd"))
        elif isinstance(value, Decimal | int | float):
            sheet.write_number(row, column, float(value), self.style(style, number_format))
        else:
            text = _NOT_IN_XML.sub("\ufffd", str(value))[:_LONGEST_CELL]
            # XlsxWriter takes text of this shape for its own rich-text markup.
            safe = text + " " if text.startswith("<r>") and text.endswith("</r>") else text
            sheet.write_string(row, column, safe, self.style(style, number_format, is_text=True))

    def formula(
        self,
        sheet: Worksheet,
        row: int,
        column: int,
        formula: str,
        value: Any,
        style: str = "plain",
        number_format: str = "",
    ) -> None:
        """`value` is shown by programs that do not recalculate."""
        saved = float(value) if isinstance(value, Decimal) else "#N/A" if value is None else value
        sheet.write_formula(row, column, "=" + formula, self.style(style, number_format), saved)

    def protect(self) -> None:
        """Lock all but the inputs. There is no password: it guards against slips, and hides nothing."""
        for sheet in self.book.worksheets():
            sheet.protect(options={"autofilter": True, "format_columns": True, "format_rows": True})

    def close(self) -> None:
        self.book.close()


def decimals(places: int) -> str:
    return "#,##0" + ("." + "0" * places if places else "")


def write_csv(target: Any, rows: Iterable[Iterable[Any]]) -> None:
    """With a byte-order mark, so that spreadsheets read it as UTF-8."""
    target.write("\ufeff")
    writer = csv.writer(target)
    for row in rows:
        writer.writerow(
            "'" + cell if isinstance(cell, str) and cell.lstrip().startswith(("=", "+", "-", "@")) else cell
            for cell in row
        )
