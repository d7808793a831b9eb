"""Finding a table's header row, and which of its cells names which column."""

import re
from bisect import bisect_left, bisect_right
from collections import Counter
from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass, field, replace
from functools import lru_cache
from itertools import islice

from rapidfuzz import fuzz

from filings.intake import measures, vocabulary
from filings.intake.columns import BOTH_ACCOUNTS, CREDIT, CURRENCY, DEBIT, DEBIT_ACCOUNT, NOT_KEPT, OF_JOURNALS, SIDE
from filings.intake.options import Options
from filings.intake.sheets import MOST_COLUMNS, Cell, Sheet, column_letters, text_of
from filings.intake.vocabulary import HEADERS, LOOSE_HEADERS, normal
from rulebook.ledgers.tables import Column, Kind
from rulebook.problems import Problem
from rulebook.text import gettext as _

SEARCHED_ROWS = 50
SAMPLED_ROWS = 200
OWN_NAME, OTHER_WORD, LOOSE_WORD = 3, 2, 1
_NEAR, _SEARCHED_FOR_TEXT = 80, 5000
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
        over, title = " ".join(self.above[position : position + 1]), _bare(self.titles[position])
        return next((each.name for each in OF_JOURNALS if _rank(f"{over} {title}".strip(), each)), "")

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
            [f"{over} {_bare(title)}" for over, title in zip(self.above, self.titles, strict=False)],
        ):
            found = [position for position, title in enumerate(titles) if title and (normal(title) or title) == form]
            if found:
                return next((position for position in found if titles[position] == wanted), found[-1])
        return None


def _bare(title: str) -> str:
    return re.sub(r" \([A-Z]{1,2}\)$", "", title)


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
    forms = _forms_of_title(title)
    if forms & _forms(column.name, column.label, _(column.label)):
        return OWN_NAME
    if forms & _forms(*HEADERS.get(column.name, ())):
        return OTHER_WORD
    return LOOSE_WORD if forms & _forms(*LOOSE_HEADERS.get(column.name, ())) else 0


@lru_cache(maxsize=5000)
def _forms_of_title(title: str) -> frozenset[str]:
    return _forms(title, measures.without_measure(title)) - {""} if len(title) < 200 else frozenset()


@lru_cache(maxsize=5000)
def _forms(*words: str) -> frozenset[str]:
    return frozenset(normal(word) or word for word in words)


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
        known |= _forms(column.name, column.label, _(column.label), *HEADERS.get(column.name, ()))
        known |= _forms(*LOOSE_HEADERS.get(column.name, ()))
    titles = [title for title in titles_in(sheet, index) if title]
    # “Debit” in a side column, or “GEL” beside it, must not make a line pass for the header.
    is_line = any(_is_amount(title) for title in titles)
    return sum(bool(_forms_of_title(title) & known) for title in titles) // (2 if is_line else 1)


def _is_amount(text: str) -> bool:
    return bool(_AMOUNT.fullmatch(text)) and not measures.YEAR.fullmatch(text)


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
    _Placing(sheet, header, raw, columns, options).place()
    return header


def _before_the_lines(sheet: Sheet, index: int, columns: Sequence[Column], options: Options) -> int:
    """A file whose columns are given by number may have no header, and its first line must not pass for one."""
    money = [options.columns.get(column.name) for column in columns if column.kind is Kind.MONEY]
    positions = [number - 1 for number in money if isinstance(number, int)]

    def is_line(at: int) -> bool:
        return any(
            _is_amount(text_of(cell)) for position in positions for cell in sheet.rows[at][position : position + 1]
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


class _Placing:
    """Gives each column its position: where the user said, or else by its title, or else by its cells."""

    def __init__(
        self, sheet: Sheet, header: Header, raw: list[str], columns: Sequence[Column], options: Options
    ) -> None:
        self.sheet, self.header, self.raw, self.options = sheet, header, raw, options
        self.columns = {column.name: column for column in columns}
        self.positions = header.positions
        self.ignored = {header.position_of(title) for title in options.ignored}
        self.amount = next((c.name for c in columns if c.kind is Kind.MONEY and c.required), "")

    def place(self) -> None:
        missed = self._as_chosen()
        if self.options.header_row > self.sheet.numbers[-1] and not self.sheet.from_json:
            message = _("The file has no row %(row)s.") % {"row": self.options.header_row}
            self._report(
                "missing_column", message, _("Say which row has the headers."), self.columns[self.amount or "key"], None
            )
            return
        self._set_measures_aside()
        self._as_journal()
        for rank in (OWN_NAME, OTHER_WORD):
            for column in self.columns.values():
                self._by_title(column, rank)
        if "item" not in self.positions and "account" in self.positions:
            self.positions["item"] = self.positions["account"]
            if "account" not in self.header.chosen:
                del self.positions["account"]
        for column in self.columns.values():
            if column.required:
                self._by_title(column, LOOSE_WORD)
        self._by_title_with_a_year()
        self._by_cells()
        if len(given := BOTH_ACCOUNTS & self.positions.keys()) == 1 and missed.keys().isdisjoint(BOTH_ACCOUNTS):
            [other] = (self.columns[name] for name in BOTH_ACCOUNTS - given)
            message = _("No column for “%(column)s” was found.") % {"column": _(other.label)}
            self._report("missing_column", message, _("Choose which column it is."), other, None)
        for column in self.columns.values():
            if column.name in missed:
                self._not_found(column, missed[column.name])
            elif self._is_wanted(column):
                self._absent(column)

    def _as_chosen(self) -> dict[str, str | int]:
        missed = {}
        for name, wanted in self.options.columns.items():
            if (position := self.header.position_of(wanted)) is not None and name in self.columns:
                self.positions[name] = position
                self.header.chosen.add(name)
            elif str(wanted) not in self.raw:
                missed[name] = wanted
        for year, wanted in self.options.years.items() if "amount" in self.columns else ():
            if (position := self.header.position_of(wanted)) is None:
                self._not_found(replace(self.columns["amount"], name="years"), wanted)
            else:
                self.header.years[int(year)] = position
        if self.options.years:
            for name in ("amount", "year", DEBIT, CREDIT):
                self.positions.pop(name, None)
        return missed

    def _as_journal(self) -> None:
        """A journal's debit account stands for its item until its rows are split."""
        positions = self.positions
        if not self.columns.keys() >= BOTH_ACCOUNTS or self.options.years:
            return
        given = BOTH_ACCOUNTS & positions.keys()
        if len(given) == 1 and "item" in positions:
            [other] = BOTH_ACCOUNTS - given
            positions[other] = positions.pop("item")
        elif len(given) < 2 and positions.keys().isdisjoint(("item", "account", DEBIT, CREDIT, SIDE)):
            positions.update(self._journal_by_titles())
        if self.header.is_journal:
            positions["item"] = positions[DEBIT_ACCOUNT]

    def _journal_by_titles(self) -> dict[str, int]:
        """“Debit” and “Credit” are accounts where an amount, and no other account, stands beside them."""
        named = {position: self.header.side_account(position) for position in self._free()}
        others = [self.raw[position] for position, name in named.items() if not name]
        found = [(name, position) for position, name in named.items() if name and name not in self.positions]
        whole = dict(found) | {name: at for name, at in self.positions.items() if name in BOTH_ACCOUNTS}

        def has(name: str) -> bool:
            return name in self.positions or any(_rank(title, self.columns[name]) for title in others)

        if len(whole) < 2 or len(dict(found)) < len(found) or has("item") or has("account"):
            return {}
        pairs = [pair for pair in zip(*map(self._texts, whole.values()), strict=True) if any(pair)]
        are_filled = sum(all(text.strip("0.,- ") for text in pair) for pair in pairs) * 2 > len(pairs)
        are_called_so = all(_rank(self.raw[at], self.columns[name]) > LOOSE_WORD for name, at in found)
        return whole if are_called_so or (are_filled and has(self.amount)) else {}

    def _set_measures_aside(self) -> None:
        if "unit" not in self.columns or self.sheet.from_json:
            return
        said = {*self.options.values.get("unit", ()), *self.options.leave_out.get("unit", ())}
        for position in (at for at in self._free() if likely_column(self.raw[at], [self.columns["unit"]])):
            texts = list(islice(filter(None, self._texts(position, _SEARCHED_FOR_TEXT)), SAMPLED_ROWS))
            if said.isdisjoint(texts) and measures.are_units_of_measure(texts):
                self.header.of_measures.add(position)
        self.ignored |= self.header.of_measures

    def _texts(self, position: int, rows: int = SAMPLED_ROWS) -> Iterator[str]:
        """Of a column's first cells."""
        below = self.sheet.rows[self.header.index + 1 : self.header.index + 1 + rows]
        return (text_of(row[position]) if position < len(row) else "" for row in below)

    def _free(self) -> list[int]:
        used = self.ignored | self.header.taken
        return [position for position, title in enumerate(self.raw) if title and position not in used]

    def _is_wanted(self, column: Column) -> bool:
        """An amount comes in one way only: from a column of its own, from debit and credit, or from years."""
        name, positions = column.name, self.positions
        if name in positions or (self.options.years and name in ("amount", "year", "date", DEBIT, CREDIT)):
            return False
        if name in BOTH_ACCOUNTS:
            return False
        if self.header.is_journal and name in (DEBIT, CREDIT, SIDE, "account"):
            return False
        if name == self.amount:
            growing = DEBIT if name == "amount" else CREDIT
            return growing not in positions or name not in ("amount", "revenue")
        if name in (DEBIT, CREDIT):
            return self.amount not in positions
        return name != SIDE or self.amount in positions

    def _by_title(self, column: Column, rank: int) -> None:
        if not self._is_wanted(column) or column.name == SIDE:
            return
        found = [position for position in self._free() if _rank(self.raw[position], column) == rank]
        if column.name in (DEBIT, CREDIT):
            if any(_rank(self.raw[position], self.columns[self.amount]) > LOOSE_WORD for position in self._free()):
                found = found if self.header.chosen & {DEBIT, CREDIT} else []
            elif len(found) > 1 and self.header.above:
                found = [p for p in found if vocabulary.TURNOVER.search(self.header.above[p])] or found
        if found:
            self.positions[column.name] = found[0]
            self.header.loosely |= rank == LOOSE_WORD
        if len(found) > 1 and (not column.is_descriptive or column.kind is Kind.DATE):
            titles = ", ".join(f"“{self.header.full_title(position)}”" for position in found)
            message = _("More than one column could be “%(column)s”: %(titles)s.")
            message %= {"column": _(column.label), "titles": titles}
            remedy = _("Choose one, or delete the others.")
            self._report("repeated_column", message, remedy, column, found[1], is_warning=column.is_descriptive)

    def _by_title_with_a_year(self) -> None:
        """“Amount 2019” is the amount, unless other years stand beside it."""
        dated = [position for position in self._free() if measures.years_in(self.raw[position])]
        if len(dated) == 1 and self.amount and self._is_wanted(column := self.columns[self.amount]):
            bare = " ".join(measures.YEAR.sub("", self.raw[dated[0]]).split())
            if _rank(bare, column):
                self.positions[self.amount] = dated[0]

    def _by_cells(self) -> None:
        """A side or a currency is known by what its cells say, whatever its column is called."""
        used = self.ignored | self.header.taken
        for position in (position for position in range(len(self.raw)) if position not in used):
            texts = set(self._texts(position)) - {""}
            words = {normal(text) for text in texts if not text.isdigit()}
            if words and SIDE in self.columns and self._is_wanted(self.columns[SIDE]):
                is_called_so = _rank(self.raw[position], self.columns[SIDE]) > 0
                sure = words & vocabulary.SIDE_WORDS.keys() if is_called_so else words <= vocabulary.PLAIN_SIDES
                if sure:
                    self.positions[SIDE] = position
            are_currencies = all(measures.LARI.fullmatch(text) or measures.FOREIGN.fullmatch(text) for text in texts)
            if texts and are_currencies and CURRENCY in self.columns:
                self.positions.setdefault(CURRENCY, position)

    def _not_found(self, column: Column, wanted: str | int) -> None:
        """Money that is read from another column than was meant, or from none, would be wrong."""
        message = _("The file has no column “%(title)s”, which was given for “%(column)s”.")
        message %= {"title": wanted, "column": _(column.label)}
        is_needed = column.name not in self.positions and (column.required or column.name in NOT_KEPT)
        remedy = _("Choose which column it is.")
        self._report(
            "missing_column" if is_needed else "column_not_found", message, remedy, column, None, not is_needed
        )

    def _absent(self, column: Column) -> None:
        if column.is_descriptive or column.name in NOT_KEPT or (column.name == "id" and self.options.number_rows):
            return
        spare = [self.header.titles[position] for position in self._free()]
        values = {"column": _(column.label), "name": column.name, "title": likely_title(spare, column, _NEAR)}
        if column.name == "amount" and (years := [title for title in spare if measures.years_in(title)]):
            message = _("The amounts seem to stand in a column for each year: %(titles)s.") % {
                "titles": ", ".join(years)
            }
            self._report("missing_column", message, _("Say which years are to be read."), column, None)
        elif values["title"]:
            # Ignoring a misspelt optional column would change the result without a word.
            message = _("The column “%(title)s” is not known, but looks like “%(column)s”.") % values
            remedy = _("Rename it to %(name)s, or say that it is something else.") % values
            self._report("similar_column", message, remedy, column, self.header.titles.index(values["title"]))
        elif column.required and (column.name != "id" or self.sheet.from_json):
            message = _("No column for “%(column)s” was found.") % values
            self._report(
                "missing_column", message, _("Head it %(name)s, or choose which column it is.") % values, column, None
            )

    def _report(
        self, code: str, message: str, remedy: str, column: Column, at: int | None, is_warning: bool = False
    ) -> None:
        sheet, header = self.sheet, self.header
        cell, found = ("", "") if at is None else (sheet.address(at, header.number), header.titles[at])
        header.problems.append(
            Problem(code, message, remedy, "", column.name, sheet.name, cell, found, header.number, is_warning)
        )


def likely_title(titles: Sequence[str], column: Column, likeness: int) -> str:
    names = (normal(column.name), normal(column.label))
    scores = {title: max(fuzz.ratio(normal(title), name) for name in names) for title in titles}
    return max((title for title in scores if scores[title] >= likeness), key=scores.__getitem__, default="")


def likely_column(title: str, columns: Sequence[Column]) -> Column | None:
    """What an unread column is probably for. It is offered, never applied."""
    return next((column for column in columns if _rank(title, column) or likely_title([title], column, _NEAR)), None)
