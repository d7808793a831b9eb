"""A header's titles, and how well one names a column."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import lru_cache

from rapidfuzz import fuzz

from filings.intake import measures
from filings.intake.columns import BOTH_ACCOUNTS, OF_JOURNALS
from filings.intake.sheets import column_letters
from filings.intake.vocabulary import HEADERS, LOOSE_HEADERS, normal
from rulebook.ledgers.tables import Column
from rulebook.problems import Problem
from rulebook.text import gettext as _

SAMPLED_ROWS = 200
OWN_NAME, OTHER_WORD, LOOSE_WORD = 3, 2, 1
NEAR = 80
_AMOUNT = re.compile(r"[-(]?[0-9][0-9 .,]*\)?")


@dataclass
class Header:
    index: int
    """Among the sheet's rows; -1 if the first row is already a line."""
    number: int
    titles: list[str]
    """Distinct: a repeated title is followed by its column's letter."""
    positions: dict[str, int] = field(default_factory=dict)
    problems: list[Problem] = field(default_factory=list)
    above: list[str] = field(default_factory=list)
    """In a header of two rows, the words over each title."""
    years: dict[int, int] = field(default_factory=dict)
    """For years as columns, the position of each year's amounts."""
    chosen: set[str] = field(default_factory=set)
    """The columns that the user placed."""
    of_measures: set[int] = field(default_factory=set)
    """The positions of columns that are called “Unit” or the like, but hold units of measure."""
    loosely: bool = False
    """Whether a column was taken for want of a better one."""

    @property
    def taken(self) -> set[int]:
        return {*self.positions.values(), *self.years.values()}

    @property
    def unused(self) -> list[str]:
        taken = self.taken
        return [self.full_title(index) for index, title in enumerate(self.titles) if title and index not in taken]

    @property
    def errors(self) -> list[Problem]:
        return [problem for problem in self.problems if not problem.is_warning]

    @property
    def is_journal(self) -> bool:
        return self.positions.keys() >= BOTH_ACCOUNTS

    def side_account(self, position: int) -> str:
        """Which of a journal's two accounts the title could name, if either."""
        over, title = " ".join(self.above[position : position + 1]), bare(self.titles[position])
        return next((each.name for each in OF_JOURNALS if rank_of(f"{over} {title}".strip(), each)), "")

    def full_title(self, position: int) -> str:
        parts = (*self.above[position : position + 1], *self.titles[position : position + 1])
        return ": ".join(filter(None, parts)) or _("Column %(letter)s") % {"letter": column_letters(position)}

    def position_of(self, wanted: str | int) -> int | None:
        """By its title, or by its number from 1."""
        if isinstance(wanted, int) and 0 < wanted <= len(self.titles):
            return wanted - 1
        form = normal(str(wanted)) or wanted
        for titles in (
            self.titles,
            [f"{over} {bare(title)}" for over, title in zip(self.above, self.titles, strict=False)],
        ):
            found = [position for position, title in enumerate(titles) if title and (normal(title) or title) == form]
            if found:
                return next((position for position in found if titles[position] == wanted), found[-1])
        return None


def bare(title: str) -> str:
    return re.sub(r" \([A-Z]{1,2}\)$", "", title)


def rank_of(title: str, column: Column) -> int:
    forms = forms_of_title(title)
    if forms & forms_of(column.name, column.label, _(column.label)):
        return OWN_NAME
    if forms & forms_of(*HEADERS.get(column.name, ())):
        return OTHER_WORD
    return LOOSE_WORD if forms & forms_of(*LOOSE_HEADERS.get(column.name, ())) else 0


@lru_cache(maxsize=5000)
def forms_of_title(title: str) -> frozenset[str]:
    return forms_of(title, measures.without_measure(title)) - {""} if len(title) < 200 else frozenset()


@lru_cache(maxsize=5000)
def forms_of(*words: str) -> frozenset[str]:
    return frozenset(normal(word) or word for word in words)


def is_amount(text: str) -> bool:
    return bool(_AMOUNT.fullmatch(text)) and not measures.YEAR.fullmatch(text)


def likely_title(titles: Sequence[str], column: Column, likeness: int) -> str:
    names = (normal(column.name), normal(column.label))
    scores = {title: max(fuzz.ratio(normal(title), name) for name in names) for title in titles}
    return max((title for title in scores if scores[title] >= likeness), key=scores.__getitem__, default="")


def likely_column(title: str, columns: Sequence[Column]) -> Column | None:
    """What an unread column is probably for. It is offered, never applied."""
    return next((column for column in columns if rank_of(title, column) or likely_title([title], column, NEAR)), None)
