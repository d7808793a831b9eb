"""Finding a table's header row."""

from bisect import bisect_left, bisect_right
from collections import Counter
from collections.abc import Collection, Sequence

from filings.intake.options import Options
from filings.intake.placing import Placing
from filings.intake.sheets import MOST_COLUMNS, Cell, Sheet, column_letters, text_of
from filings.intake.titles import SAMPLED_ROWS, forms_of, forms_of_title, is_amount
from filings.intake.titles import Header as Header
from filings.intake.titles import likely_title as likely_title
from filings.intake.vocabulary import HEADERS, LOOSE_HEADERS, normal
from rulebook.ledgers.tables import Column, Kind
from rulebook.text import gettext as _

SEARCHED_ROWS = 50


def fill_merges(sheet: Sheet, columns: Collection[int] | None, first: int, last: int) -> None:
    """Copy a merged cell's value to the other rows that it covers, between these row numbers."""
    for column, top, bottom in sheet.merges:
        if top < first or top > last or (columns is not None and column not in columns):
            continue
        start = bisect_left(sheet.numbers, top)
        if sheet.numbers[start : start + 1] == [top] and column < len(sheet.rows[start]):
            for row in sheet.rows[start + 1 : bisect_right(sheet.numbers, bottom)]:
                row += [""] * (column + 1 - len(row))
                row[column] = sheet.rows[start][column]


def titles_in(sheet: Sheet, index: int) -> list[str]:
    """A row's text, with the text of cells that are merged down into it."""
    cells: list[Cell] = list(sheet.rows[index][:MOST_COLUMNS])
    for column, top, bottom in sheet.merges:
        above = sheet.rows[bisect_left(sheet.numbers, top)] if top < sheet.numbers[index] <= bottom else []
        if column < len(above):
            cells += [""] * (column + 1 - len(cells))
            cells[column] = above[column]
    return [" ".join(text_of(cell).split()) for cell in cells]


def recognised(sheet: Sheet, index: int, columns: Sequence[Column], options: Options) -> int:
    named = (title for title in (*options.columns.values(), *options.years.values()) if isinstance(title, str))
    known = {normal(title) for title in named} - {""}
    for column in columns:
        known |= forms_of(column.name, column.label, _(column.label), *HEADERS.get(column.name, ()))
        known |= forms_of(*LOOSE_HEADERS.get(column.name, ()))
    titles = [title for title in titles_in(sheet, index) if title]
    # “Debit” in a side column, or “GEL” beside it, must not make a line pass for the header.
    is_line = any(is_amount(title) for title in titles)
    return sum(bool(forms_of_title(title) & known) for title in titles) // (2 if is_line else 1)


def header_index(sheet: Sheet, columns: Sequence[Column], options: Options) -> int:
    """The row that names the most columns; if none names two, the first with the most words."""
    if sheet.from_json:
        return 0
    if options.header_row:
        return min(bisect_left(sheet.numbers, options.header_row), len(sheet.rows) - 1)
    candidates = range(min(len(sheet.rows), SEARCHED_ROWS))
    scores = [recognised(sheet, index, columns, options) for index in candidates]
    if max(scores) >= 2:
        return scores.index(max(scores))
    return max(candidates, key=lambda i: sum(isinstance(c, str) and any(map(str.isalpha, c)) for c in sheet.rows[i]))


def find_header(sheet: Sheet, columns: Sequence[Column], options: Options) -> Header:
    index = _before_the_lines(sheet, header_index(sheet, columns, options), columns, options)
    raw = titles_in(sheet, index) if index >= 0 else []
    width = max(map(len, sheet.rows[index + 1 : index + 1 + SAMPLED_ROWS]), default=0)
    if not sheet.delimited or index < 0:
        raw += [""] * (min(width, MOST_COLUMNS) - len(raw))
    above = _upper_row(sheet, index, raw)
    counts = Counter(raw)
    titles = [f"{t} ({column_letters(i)})" if t and counts[t] > 1 else t for i, t in enumerate(raw)]
    header = Header(index, sheet.numbers[index] if index >= 0 else 0, titles, above=above)
    Placing(sheet, header, raw, columns, options).place()
    return header


def _before_the_lines(sheet: Sheet, index: int, columns: Sequence[Column], options: Options) -> int:
    """A file whose columns are given by number may have no header, and its first line must not pass for one."""
    money = [options.columns.get(column.name) for column in columns if column.kind is Kind.MONEY]
    positions = [number - 1 for number in money if isinstance(number, int)]

    def is_line(at: int) -> bool:
        return any(
            is_amount(text_of(cell)) for position in positions for cell in sheet.rows[at][position : position + 1]
        )

    if sheet.from_json or not is_line(index):
        return index
    return next(at for at in range(index + 1) if is_line(at)) - 1


def _upper_row(sheet: Sheet, index: int, raw: list[str]) -> list[str]:
    """Where titles repeat, as debit and credit do in a trial balance, the row above tells them apart."""
    named = [title for title in raw if title]
    upper = titles_in(sheet, index - 1) if index > 0 and len(set(named)) < len(named) else []
    if sum(map(bool, upper)) < 2:
        return []
    above, current = [], ""
    for position, title in enumerate(raw):
        current = upper[position] if position < len(upper) and upper[position] else current
        if not title and position < len(upper):
            raw[position] = upper[position]
        above.append("" if raw[position] in ("", current) else current)
    return above
