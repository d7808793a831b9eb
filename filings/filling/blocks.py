"""A pasted block, taken apart into its values and the headings above and beside them."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field

from django.utils.translation import gettext as _

from core.access import Refused
from filings.filling import cells
from filings.filling.headings import YEAR, Headings, Meaning

Grid = list[list[str]]


@dataclass(frozen=True)
class Part:
    """Values that share their headings, so that only their order tells them apart."""

    values: Grid
    meaning: Meaning
    heading: str


@dataclass(frozen=True)
class Block:
    parts: list[Part]
    unread: list[str]
    """Titles that mean nothing on this page."""
    has_gaps: bool
    """Whether a heading is missing among others, as under a merged cell."""


@dataclass(frozen=True)
class _Band:
    """Rows or columns under one heading."""

    lines: Sequence[int]
    meaning: Meaning
    heading: str = ""


def transposed(grid: Grid) -> Grid:
    return [list(line) for line in zip(*grid, strict=True)]


def read(text: str, headings: Headings, has_years: bool) -> Block:
    """Where the boxes have no years, 2025 is a value like any other."""

    def is_heading(cell: str) -> bool:
        return cells.is_words(cell) or (has_years and bool(YEAR.fullmatch(cell)))

    rows = cells.split(text)
    width = max(map(len, rows), default=0)
    grid = [row + [""] * (width - len(row)) for row in rows]
    top = _heading_lines(grid, is_heading)
    left = _heading_lines(transposed(grid[top:]), is_heading)
    values = [row[left:] for row in grid[top:]]
    if not any(map(any, values)):
        raise Refused(_("The pasted text has no values. Copy the numbers too."))
    for index, row in enumerate(rows[:top]):
        lacks_corner = len(row) == width - left and len(row) > 1 and all(row)
        if lacks_corner:
            grid[index] = [""] * left + row

    reader = _Reader(headings, headings.anything)
    down = reader.bands(transposed([row[:left] for row in grid[top:]]), values)
    named_beside = reader.whole.keys & frozenset().union(*(band.meaning.keys for band in down))
    for row in grid[:top]:
        for corner in row[:left]:
            meaning = headings.meaning(corner)
            is_a_row_left_blank = meaning and not any(row[left:]) and not meaning.keys & named_beside
            if not is_a_row_left_blank:
                reader.take_title(corner)
    across = reader.bands([row[left:] for row in grid[:top]], transposed(values))
    parts = [
        Part(
            [[values[row][column] for column in columns.lines] for row in band.lines],
            reader.whole & band.meaning & columns.meaning,
            ", ".join(filter(None, (*reader.titles, band.heading, columns.heading))),
        )
        for band in down
        for columns in across
    ]
    return Block(parts, reader.unread, reader.has_gaps)


def _heading_lines(grid: Grid, is_heading: Callable[[str], bool]) -> int:
    """How many lines come before the values. A blank one among the values holds a place."""
    count = 0
    for number, line in enumerate(grid, 1):
        if not all(map(is_heading, filter(None, line))):
            break
        if any(line):
            count = number
    return count


@dataclass
class _Reader:
    headings: Headings
    whole: Meaning
    """What the titles say of every value."""
    titles: list[str] = field(default_factory=list)
    unread: list[str] = field(default_factory=list)
    has_gaps: bool = False

    def take_title(self, text: str) -> None:
        if meaning := self.headings.meaning(text):
            self.whole &= meaning
            self.titles.append(text)
        else:
            self.unread.append(text)

    def bands(self, tiers: Grid, values: Grid) -> list[_Band]:
        """Each tier has a cell for each line of `values`. One that says a single thing is a title."""
        used = [index for index, line in enumerate(values) if any(line)]
        telling = []
        for tier in tiers:
            first, *others = tier
            if not any(others) or set(others) == {first}:
                self.take_title(first)
            else:
                telling.append(tier)
        if telling:
            return [self._band(index, [tier[index] for tier in telling], values[index]) for index in used]
        return [_Band(range(len(values)), self.headings.anything)]

    def _band(self, index: int, texts: list[str], values: list[str]) -> _Band:
        if not any(texts):
            message = _("The row or column with “%(cell)s” has no heading, but the others do. Name it or leave it out.")
            raise Refused(message % {"cell": next(filter(None, values))})
        self.has_gaps |= not all(texts)
        meaning = self.headings.anything
        for text in texts:
            if not (own := self.headings.meaning(text)):
                message = _(
                    "“%(heading)s” is not a year, level, unit or figure of this page. Use the name beside the box, or leave it out."
                )
                raise Refused(message % {"heading": text})
            meaning &= own
        return _Band([index], meaning, ", ".join(filter(None, texts)))
