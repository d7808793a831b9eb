"""Finding a table's header row, and which of its cells names which column."""

import re
from bisect import bisect_left, bisect_right
from collections.abc import Collection, Sequence
from dataclasses import dataclass, field
from functools import cache

from rapidfuzz import fuzz

from filings.intake.options import Options
from filings.intake.sheets import Cell, Sheet, column_letters, text_of
from filings.intake.vocabulary import HEADERS, normal
from rulebook.ledgers.tables import Column
from rulebook.problems import Problem
from rulebook.text import gettext as _

SEARCHED_ROWS = 50
_UNIT_SUFFIX = re.compile(
    r"[\s,]*(?:[(\[]\s*)?(?:in )?(?:GEL|₾|lari|ლარი|ლარში|years|kV|კვ)\s*[)\]]?\s*\*?$", re.IGNORECASE
)
_NEAR = 80


@dataclass
class Header:
    index: int
    """Among the sheet's rows."""
    number: int
    titles: list[str]
    """Distinct: a repeated title is followed by its column's letter."""
    positions: dict[str, int] = field(default_factory=dict)
    problems: list[Problem] = field(default_factory=list)

    @property
    def unused(self) -> list[str]:
        return [title for index, title in enumerate(self.titles) if title and index not in self.positions.values()]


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


def _rank(title: str, column: Column) -> int:
    """2 for the column's own name, 1 for another word for it, 0 for neither."""
    forms = {normal(title), normal(_UNIT_SUFFIX.sub("", title)), title} - {""}
    if forms & _forms(column.name, column.label, _(column.label)):
        return 2
    return 1 if forms & _forms(*HEADERS.get(column.name, ())) else 0


@cache
def _forms(*words: str) -> frozenset[str]:
    return frozenset(normal(word) or word for word in words)


def _titles(sheet: Sheet, index: int) -> list[str]:
    """A row's text, with the text of cells that are merged down into it."""
    cells: list[Cell] = list(sheet.rows[index])
    for column, top, bottom in sheet.merges:
        above = sheet.rows[bisect_left(sheet.numbers, top)] if top < sheet.numbers[index] <= bottom else []
        if column < len(above):
            cells += [""] * (column + 1 - len(cells))
            cells[column] = above[column]
    return [" ".join(text_of(cell).split()) for cell in cells]


def recognised(sheet: Sheet, index: int, columns: Sequence[Column], options: Options) -> int:
    titles = [title for title in _titles(sheet, index) if title]
    chosen = {normal(title) for title in options.columns.values()} - {""}
    return sum(normal(title) in chosen or any(_rank(title, column) for column in columns) for title in titles)


def header_index(sheet: Sheet, columns: Sequence[Column], options: Options) -> int:
    """The row that names the most columns; if none names two, the first with the most words."""
    if sheet.from_json:
        return 0
    if options.header_row:
        return min(bisect_left(sheet.numbers, options.header_row), len(sheet.rows) - 1)
    candidates = range(min(len(sheet.rows), SEARCHED_ROWS))
    best = max(candidates, key=lambda index: recognised(sheet, index, columns, options))
    if recognised(sheet, best, columns, options) >= 2:
        return best
    return max(candidates, key=lambda i: sum(isinstance(c, str) and any(map(str.isalpha, c)) for c in sheet.rows[i]))


def find_header(sheet: Sheet, columns: Sequence[Column], options: Options) -> Header:
    index = header_index(sheet, columns, options)
    raw = _titles(sheet, index)
    titles = [f"{t} ({column_letters(i)})" if t and raw.count(t) > 1 else t for i, t in enumerate(raw)]
    header = Header(index, sheet.numbers[index], titles)
    by_form = {normal(title) or title: position for position, title in enumerate(titles) if title}
    for name, title in options.columns.items():
        if (position := by_form.get(normal(title) or title)) is not None:
            header.positions[name] = position
    ignored = {by_form.get(normal(title) or title) for title in options.ignored}

    def free() -> list[int]:
        return [i for i, title in enumerate(raw) if title and i not in ignored and i not in header.positions.values()]

    for rank in (2, 1):
        for column in columns:
            if column.name not in header.positions:
                _assign(sheet, header, column, [i for i in free() if _rank(raw[i], column) == rank])
    for column in columns:
        if column.name not in header.positions and not (column.name == "id" and options.number_rows):
            _absent(sheet, header, column, [titles[i] for i in free()])
    return header


def _assign(sheet: Sheet, header: Header, column: Column, found: list[int]) -> None:
    if found:
        header.positions[column.name] = found[0]
    if len(found) > 1:
        values = {"column": _(column.label), "titles": ", ".join(f"“{header.titles[index]}”" for index in found)}
        message = _("More than one column could be “%(column)s”: %(titles)s.") % values
        header.problems.append(
            _problem(
                sheet, header, "repeated_column", message, _("Choose one, or delete the others."), column, found[1]
            )
        )


def _absent(sheet: Sheet, header: Header, column: Column, spare: list[str]) -> None:
    values = {"column": _(column.label), "name": column.name, "title": likely_title(spare, column, _NEAR)}
    if values["title"]:
        # Ignoring a misspelt optional column would change the result without a word.
        message = _("The column “%(title)s” is not known, but looks like “%(column)s”.") % values
        remedy = _("Rename it to %(name)s, or say that it is something else.") % values
        position = header.titles.index(values["title"])
        header.problems.append(_problem(sheet, header, "similar_column", message, remedy, column, position))
    elif column.required:
        message = _("No column for “%(column)s” was found.") % values
        remedy = _("Head it %(name)s, or choose which column it is.") % values
        header.problems.append(_problem(sheet, header, "missing_column", message, remedy, column, None))


def likely_title(titles: Sequence[str], column: Column, likeness: int) -> str:
    names = (normal(column.name), normal(column.label))
    scores = {title: max(fuzz.ratio(normal(title), name) for name in names) for title in titles}
    return max((title for title in scores if scores[title] >= likeness), key=scores.__getitem__, default="")


def _problem(
    sheet: Sheet, header: Header, code: str, message: str, remedy: str, column: Column, at: int | None
) -> Problem:
    cell, found = ("", "") if at is None else (sheet.address(at, header.number), header.titles[at])
    return Problem(code, message, remedy, key=column.name, sheet=sheet.name, cell=cell, found=found, row=header.number)
