"""CSV and TSV."""

import csv
import re
from collections import Counter
from collections.abc import Iterator
from itertools import islice

from filings.intake.sheets import MOST_CELLS, MOST_ROWS, Sheet, check_size
from rulebook.problems import InvalidInput, Problem
from rulebook.text import gettext as _

_DELIMITERS = "\t;,|"
_LINE = re.compile(r"[^\r\n]*(?:\r*\n|\r)|[^\r\n]+")


def _records(text: str, delimiter: str, strict: bool = True) -> Iterator[list[str]]:
    lines = (match[0] for match in _LINE.finditer(text))
    return csv.reader(lines, delimiter=delimiter, skipinitialspace=delimiter != "\t", strict=strict)


def _delimiter(text: str) -> str:
    """The one that splits the most lines into the same number of cells."""

    def score(delimiter: str) -> tuple[int, int]:
        try:
            widths = Counter(len(record) for record in islice(_records(text[:100_000], delimiter, False), 200))
        except csv.Error:
            return 0, 0
        return max(((lines, width) for width, lines in widths.items() if width > 1), default=(0, 0))

    return max(_DELIMITERS, key=score)


def read_delimited(text: str) -> Sheet:
    first = 1
    if declared := re.match(r'"?sep=(.)"?[\r\n]+', text, re.IGNORECASE):
        delimiter, text, first = declared[1], text[declared.end() :], 2
    else:
        delimiter = _delimiter(text)
    sheet, number = Sheet("", delimited=True), first - 1
    try:
        if max(text.count("\n"), text.count("\r")) > MOST_ROWS or text.count(delimiter) > MOST_CELLS:
            _count(text, delimiter)
        for number, record in enumerate(_records(text, delimiter), first):
            sheet.add(number, list(record))
    except csv.Error:
        message = _("A quotation mark is not closed, or is followed by more text.")
        remedy = _("Mend the quotation marks in this row, or save the file again from a spreadsheet.")
        raise InvalidInput([Problem("quotes", message, remedy, row=number + 1)]) from None
    return sheet


def _count(text: str, delimiter: str) -> None:
    """Refuse an oversized table before any of it is held in memory."""
    rows = cells = 0
    for record in _records(text, delimiter):
        if any(record):
            rows, cells = rows + 1, cells + len(record)
            check_size(rows, cells)
