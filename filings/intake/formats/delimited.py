"""CSV and TSV."""

import csv
import re
from collections import defaultdict
from collections.abc import Iterator
from itertools import islice
from operator import itemgetter
from typing import NoReturn

from filings.intake.formats import lost_text
from filings.intake.sheets import MOST_BYTES, MOST_CELLS, MOST_ROWS, Sheet, check_size
from rulebook.problems import InvalidInput, Problem
from rulebook.text import gettext as _

_DELIMITERS = "\t;,|"
_LINE = re.compile(r"[^\r\n]*(?:\r*\n|\r)|[^\r\n]+")
_UNSPLIT = re.compile(r"[\t;,|](?! )")
_NUMBER = re.compile(r"[^\t;,|]{0,5}[0-9][0-9 \u00a0.,']*[^\t;,|]{0,6}")
_USUAL_WIDTH = 4
_COMMA_WEIGHT = 0.7
"""Text has commas far more often than it has the other delimiters."""

# The module's own limit makes a long cell look like a fault in the quotation marks.
csv.field_size_limit(MOST_BYTES)


def _lines(text: str, start: int = 0) -> Iterator[str]:
    return map(itemgetter(0), _LINE.finditer(text, start))


def _loose_records(text: str, delimiter: str) -> Iterator[list[str]]:
    return csv.reader(_lines(text), delimiter=delimiter, skipinitialspace=delimiter != "\t")


def _delimiter(text: str) -> str:
    """The one that splits the most lines into the same number of cells, and leaves no other inside them.

    Titles and decimal commas split a line in two as well, so a line of several cells counts for more.
    """

    def score(delimiter: str) -> float:
        by_width: dict[int, float] = defaultdict(float)
        for record in islice(_loose_records(text[:100_000], delimiter), 200):
            if len(record) > 1:
                whole = sum(not _UNSPLIT.search(cell) or bool(_NUMBER.fullmatch(cell[:50])) for cell in record)
                by_width[len(record)] += (min(len(record), _USUAL_WIDTH) - 1) * (whole + 0.1) / (len(record) + 0.1)
        return max(by_width.values(), default=0) * (_COMMA_WEIGHT if delimiter == "," else 1)

    return max(_DELIMITERS, key=score)


def _layout(text: str) -> tuple[str, int, int]:
    """The delimiter, where the table starts, and the number of its first row."""
    if declared := re.match(r'"?sep=(.)"?[\r\n]+', text, re.IGNORECASE):
        return declared[1], declared.end(), 2
    return _delimiter(text), 0, 1


def row_at(text: str, position: int) -> int:
    """The number of the row that this character is in."""
    delimiter, start, first = _layout(text)
    return first - 1 + sum(1 for _record in _loose_records(text[start:position] + "x", delimiter))


def read_delimited(text: str) -> Sheet:
    delimiter, start, first = _layout(text)
    if max(text.count("\n"), text.count("\r")) > MOST_ROWS or text.count(delimiter) > MOST_CELLS:
        _count(text[start:], delimiter)
    sheet, number = Sheet("", delimited=True), first - 1
    while start < len(text):
        number, start = _read_while_well_quoted(sheet, text, start, number, delimiter)
        if line := _LINE.match(text, start):
            number, start = number + 1, line.end()
            width = len(sheet.rows[-1]) if sheet.rows else 0
            sheet.add(number, _with_stray_quotes(line[0].rstrip("\r\n"), delimiter, width) or _refuse_quotes(number))
    if "?" in text and lost_text.SIGN in text:
        lost_text.warn_of_lost_text(sheet)
    return sheet


def _read_while_well_quoted(sheet: Sheet, text: str, start: int, number: int, delimiter: str) -> tuple[int, int]:
    """Returns the number of the last row that was read, and where the next one starts."""
    reader = csv.reader(_lines(text, start), delimiter=delimiter, skipinitialspace=delimiter != "\t", strict=True)
    behind, passed, done = _LINE.finditer(text, start), 0, 0
    try:
        for record in reader:
            number, done = number + 1, done + 1
            if reader.line_num != done:
                lines = [line[0] for line in islice(behind, done - 1 - passed, reader.line_num - passed)]
                passed = done = reader.line_num
                if _swallows_rows(lines, delimiter, len(record)):
                    _refuse_quotes(number)
            sheet.add(number, record)
    except csv.Error:
        return number, next(islice(behind, done - passed, None)).start()
    return number, len(text)


def _swallows_rows(lines: list[str], delimiter: str, width: int) -> bool:
    """Whether a record of several lines is really whole rows, between one stray quote and another."""
    mark = re.escape(delimiter)
    quoted = re.compile(rf'(?<![^{mark}])"(?:[^"]|"")*+"(?![^{mark}\r\n])')
    widths = {quoted.sub("", line).count(delimiter) + 1 for line in lines if line.strip()}
    return len(widths) == 1 and min(widths) >= max(width, 3)


def _with_stray_quotes(line: str, delimiter: str, width: int) -> list[str] | None:
    """The cells of a line in which quotation marks are part of the text. None if one of them is never closed."""
    mark = re.escape(delimiter)
    proper = rf'"(?P<proper>(?:[^"]|"")*+)"\ *(?={mark}|$)'
    paired = rf'(?P<paired>(?:"(?:[^"]*[^" ])?"[^"{mark}]*+)++)(?={mark}|$)'
    wrapped = rf'"(?P<wrapped>.*?)"(?={mark}|$)'
    bare = rf'(?P<bare>(?!")[^{mark}]*)'
    orders = ((proper, paired, wrapped, bare), (proper, wrapped, paired, bare))
    readings = [cells for forms in orders if (cells := _split(line, re.compile(f" *+(?:{'|'.join(forms)})")))]
    return next((cells for cells in readings if len(cells) == width), readings[0] if readings else None)


def _split(line: str, cell: re.Pattern[str]) -> list[str] | None:
    cells, start = [], 0
    while start <= len(line):
        if not (match := cell.match(line, start)) or not match.lastgroup:
            return None
        text = match[match.lastgroup]
        cells.append(text.replace('""', '"') if match.lastgroup == "proper" else text)
        start = match.end() + 1
    return cells


def _refuse_quotes(number: int) -> NoReturn:
    message = _("A quotation mark is not closed, or is followed by more text.")
    remedy = _("Mend the quotation marks in this row, or save the file again from a spreadsheet.")
    raise InvalidInput([Problem("quotes", message, remedy, row=number)]) from None


def _count(text: str, delimiter: str) -> None:
    """Refuse an oversized table before any of it is held in memory."""
    rows = cells = 0
    for record in _loose_records(text, delimiter):
        if any(record):
            rows, cells = rows + 1, cells + len(record)
            check_size(rows, cells)
