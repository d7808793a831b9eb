"""Typing the cells under a header, one column at a time."""

import re
from bisect import bisect_left
from collections import Counter, defaultdict
from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from datetime import date
from decimal import Decimal
from functools import partial
from typing import Any

from filings.intake import choices, nothings
from filings.intake.asset_groups import Groups
from filings.intake.columns import CREDIT_ACCOUNT, CREDIT_BALANCES, SIDE
from filings.intake.dates import DAY_FIRST, YEAR_FIRST, date_order, read_date, read_year
from filings.intake.meanings import Lookup
from filings.intake.numbers import (
    Unreadable,
    broken,
    decimal_mark,
    has_credits,
    plain_numbers,
    read_number,
    read_typed,
    side_of,
)
from filings.intake.options import Options
from filings.intake.sheets import Broken, Cell, Sheet, text_of
from filings.intake.short_dates import IN_DOUBT, YEAR_LAST, place_of_year, short_dates
from filings.intake.titles import Header
from rulebook.law.asset_classes import TABLE_2019, LifeTable, table_for
from rulebook.ledgers.tables import Column, Kind
from rulebook.methodology import Frame
from rulebook.problems import Problem
from rulebook.text import gettext as _
from rulebook.text import grouped

MOST_PROBLEMS = 10_000
LONGEST_ID, LONGEST_TEXT = 100, 2000
_NAMED_SINGLY = 3
"""More unknown values than this are one cause: the column has the company's own codes."""
_YEARS_AHEAD = 10
"""A two-digit year is taken to lie no further than this beyond the calculation year."""
_ZERO = Decimal(0)
_REPEATING = (Kind.DATE, Kind.YEAR, Kind.FLAG, Kind.CHOICE)
_UNSTORABLE = re.compile("[\0\ud800-\udfff]")
_ERROR_VALUE = re.compile(r"#(?:REF!|N/A|VALUE!|DIV/0!|NAME\?|NUM!|NULL!)")


@dataclass
class CellReader:
    frame: Frame
    sheet: Sheet
    header: Header
    options: Options
    problems: list[Problem] = field(default_factory=list)
    failed: set[tuple[int, str]] = field(default_factory=set)
    """The row number and column of each cell that could not be read."""
    unknown: dict[str, Counter[str]] = field(default_factory=lambda: defaultdict(Counter))
    """By column, the values that are no known choice."""
    answered: list[Problem] = field(default_factory=list)
    """The warnings that the user's answers have settled."""
    by_one_number: dict[tuple[str, str], set[str]] = field(default_factory=dict)
    """The asset groups that were given one class, and the tables of lives that their dates need."""

    def report(
        self, code: str, message: str, remedy: str, column: str, number: int, found: str = "", **more: Any
    ) -> None:
        if len(self.problems) < MOST_PROBLEMS:
            position = self._position_of(column, number, found)
            cell = "" if position is None else self.sheet.address(position, number)
            self.problems.append(
                Problem(code, message, remedy, "", column, self.sheet.name, cell, found[:200], number, **more)
            )

    def _position_of(self, column: str, number: int, found: str) -> int | None:
        """In a journal, an item is in either of two columns."""
        if column == "item" and found and self.header.is_journal:
            row, credit = (
                self.sheet.rows[bisect_left(self.sheet.numbers, number)],
                self.header.positions[CREDIT_ACCOUNT],
            )
            if credit < len(row) and text_of(row[credit]) == found:
                return credit
        return self.header.positions.get(column)

    def ask(self, code: str, message: str, remedy: str, column: str = "", number: int = 0, found: str = "") -> str:
        """Warn of something that a person must decide. Gives their answer, if they have."""
        position = self.header.positions.get(column)
        cell = self.sheet.address(position, number) if position is not None and number else ""
        return self.warn(
            Problem(code, message, remedy, "", column, self.sheet.name, cell, found[:200], number or None, True)
        )

    def warn(self, warning: Problem) -> str:
        answer = self.options.answers.get(warning.code, "")
        (self.answered if answer else self.problems).append(warning)
        return answer

    def read(
        self, column: Column, cells: Sequence[Cell], numbers: Sequence[int], dates: Sequence[Any] = ()
    ) -> list[Any]:
        """The typed values; None for a blank cell and for one that is reported. Asset classes need their dates."""
        if column.name == "class":
            return self._classes(column, cells, numbers, dates)
        if column.kind in (Kind.ID, Kind.TEXT) and _is_plain_text(cells, _longest(column)):
            return list(cells) if all(cells) else [cell or None for cell in cells]
        if column.kind in (Kind.MONEY, Kind.NUMBER) and not self.sheet.from_json and (plain := plain_numbers(cells)):
            return plain
        convert = self.converter(column, cells)
        with suppress(Unreadable):
            if column.kind in _REPEATING:
                return list(map({c: None if c == "" else convert(c) for c in set(cells)}.__getitem__, cells))
            return [None if cell == "" else convert(cell) for cell in cells]
        return self._each(column, convert, cells, numbers)

    def _classes(
        self, column: Column, cells: Sequence[Cell], numbers: Sequence[int], dates: Sequence[Any]
    ) -> list[Any]:
        groups = Groups(self.frame, column, self.options, self.by_one_number)

        def converter(table: LifeTable) -> Callable[[Cell], Any]:
            return _remembering(lambda cell: groups.class_of(_text(cell, LONGEST_TEXT), table))

        by_table = {table: converter(table) for table in groups.resolvers}
        by_date = {day: by_table[table_for(day)] for day in set(dates) if day}
        # A line without a date is refused for that, and says nothing of its group's tables.
        by_date[None] = _remembering(partial(_any_class, Groups(self.frame, column, self.options)))
        converters = list(map(by_date.__getitem__, dates))
        with suppress(Unreadable):
            known = {
                (of, cell): None if cell == "" else of(cell) for of, cell in set(zip(converters, cells, strict=True))
            }
            return list(map(known.__getitem__, zip(converters, cells, strict=True)))
        upcoming = iter([of for of, cell in zip(converters, cells, strict=True) if cell != ""])
        return self._each(column, lambda cell: next(upcoming)(cell), cells, numbers)

    def _each(
        self, column: Column, convert: Callable[[Cell], Any], cells: Sequence[Cell], numbers: Sequence[int]
    ) -> list[Any]:
        values: list[Any] = []
        strangers: dict[str, tuple[Unreadable, int]] = {}
        for cell, number in zip(cells, numbers, strict=True):
            try:
                values.append(None if cell == "" else convert(cell))
            except Unreadable as error:
                values.append(None)
                self.failed.add((number, column.name))
                if error.code == choices.UNKNOWN:
                    self.unknown[column.name][text_of(cell)] += 1
                    strangers.setdefault(text_of(cell), (error, number))
                else:
                    self.report(error.code, error.message, error.remedy, column.name, number, text_of(cell))
        self._report_unknown(column, strangers)
        return values

    def _report_unknown(self, column: Column, strangers: dict[str, tuple[Unreadable, int]]) -> None:
        """Each value at its first cell, however many lines have it."""
        if len(strangers) <= _NAMED_SINGLY:
            for text, (error, number) in strangers.items():
                self.report(error.code, error.message, error.remedy, column.name, number, text)
            return
        counts = self.unknown[column.name]
        message = _("“%(column)s” has %(count)s values that are not known, on %(lines)s lines: %(values)s.") % {
            "column": _(column.label),
            "count": grouped(len(strangers)),
            "lines": grouped(counts.total()),
            "values": listed([f"“{text[:60]}”" for text in strangers]),
        }
        text, (_error, number) = next(iter(strangers.items()))
        self.report(choices.UNKNOWN, message, _("Say what each one means, or leave it out."), column.name, number, text)

    def converter(self, column: Column, cells: Sequence[Cell]) -> Callable[[Cell], Any]:
        sheet, latest = self.sheet, self.frame.year + _YEARS_AHEAD
        if column.kind in (Kind.MONEY, Kind.NUMBER):
            return self._number(column, cells)
        if column.kind is Kind.DATE:
            # Whether the day or the month comes first, a posting's year is the same.
            order = self._date_order(column, set(cells)) or (DAY_FIRST if column.is_descriptive else "")
            return self._unless(
                nothings.is_no_date, column, lambda cell: read_date(cell, order, sheet.epoch, latest=latest)
            )
        if column.kind is Kind.YEAR:
            order = YEAR_FIRST if self._starts_with_year(column, set(cells)) else DAY_FIRST
            return self._unless(nothings.is_no_date, column, lambda cell: read_year(cell, sheet.epoch, latest, order))
        if column.kind is Kind.FLAG:
            return self._unless(nothings.is_dash, column, lambda cell: choices.read_flag(_text(cell, LONGEST_TEXT)))
        if column.kind is Kind.CHOICE:
            return self._choice(column)
        if column.is_descriptive:
            return _as_written
        longest = _longest(column)
        return lambda cell: _text(cell, longest)

    def _date_order(self, column: Column, cells: set[Cell]) -> str:
        if self._starts_with_year(column, cells):
            return YEAR_FIRST
        answer = self.options.date_order
        return self._settled(column, "" if answer == YEAR_FIRST else answer, date_order(cells))

    def _starts_with_year(self, column: Column, cells: set[Cell]) -> bool:
        """Of dates with a year of two digits."""
        dates, answer = short_dates(cells), self.options.date_order
        shown = place_of_year(dates, self.frame, are_postings=column.name in ("date", "year"))
        if shown == IN_DOUBT and not answer:
            message = _("Dates such as %(text)s in “%(column)s” could have the year first or last.")
            message %= {"text": dates[0].text, "column": _(column.label)}
            remedy = _("The year is read last unless you say otherwise. Answer this before you correct any such date.")
            self.ask("short_dates", message, remedy, column.name)
        said = answer and (YEAR_FIRST if answer == YEAR_FIRST else YEAR_LAST)
        return bool(dates) and self._settled(column, said, "" if shown == IN_DOUBT else shown) == YEAR_FIRST

    def _settled(self, column: Column, answer: str, shown: str) -> str:
        """An answer that is remembered from last year's file may not hold for this one."""
        if answer and shown and answer != shown:
            message = _(
                "“%(column)s” is read with the decimal mark or the order of dates that was given, but its own cells show the other."
            )
            self.ask("against_answer", message % {"column": _(column.label)}, _("Check that answer."), column.name)
        return answer or shown

    def _unless(
        self, is_nothing: Callable[[Cell], bool], column: Column, convert: Callable[[Cell], Any]
    ) -> Callable[[Cell], Any]:
        if column.required or self.sheet.from_json:
            return _remembering(convert)
        return _remembering(lambda cell: None if is_nothing(cell) else convert(cell))

    def _number(self, column: Column, cells: Sequence[Cell]) -> Callable[[Cell], Any]:
        mark = self._settled(column, self.options.decimal_mark, "" if self.sheet.from_json else decimal_mark(cells))
        if self.sheet.from_json and not mark:
            return read_typed
        if column.kind is Kind.NUMBER:
            return self._unless(nothings.is_no_value, column, lambda cell: read_number(_without_years(cell), mark))

        def convert(cell: Cell) -> Decimal | None:
            try:
                return read_number(cell, mark)
            except Unreadable:
                if not nothings.is_dash(cell):
                    raise
                # Zero would say that an old asset has never depreciated.
                return None if column.name == "accumulated_depreciation" else _ZERO

        def from_the_credit_side(cell: Cell) -> Decimal | None:
            value = convert(cell)
            return value.copy_negate() if value and side_of(cell) else value

        if column.name in CREDIT_BALANCES and SIDE not in self.header.positions and has_credits(cells):
            return from_the_credit_side
        return convert

    def _choice(self, column: Column) -> Callable[[Cell], Any]:
        resolver, mapped = choices.Resolver(self.frame, column), Lookup(self.options.values.get(column.name, {}))

        def convert(cell: Cell) -> Any:
            text = _text(cell, LONGEST_TEXT)
            if code := mapped.get(text) or resolver.find(text):
                return code
            return None if not column.required and nothings.is_dash(text) else resolver(text)

        return _remembering(convert)


def _without_years(cell: Cell) -> Cell:
    return re.sub(r"(?i)\s*(?:years?|yrs?|წელი|წ)\.?$", "", cell) if isinstance(cell, str) else cell


def _any_class(groups: Groups, cell: Cell) -> str:
    text = _text(cell, LONGEST_TEXT)
    with suppress(Unreadable):
        return groups.class_of(text, TABLE_2019)
    return groups.class_of(text, table_for(date.min))


def _as_written(cell: Cell) -> str | None:
    """Text that no formula reads is never a reason to refuse a file."""
    text = "" if isinstance(cell, Broken) else text_of(cell)[:LONGEST_TEXT]
    return (text if text.isprintable() else _UNSTORABLE.sub("\ufffd", text)) or None


def listed(things: Sequence[object], most: int = 20) -> str:
    """Each once."""
    things = list(dict.fromkeys(things))
    more = " " + _("and %(count)s more") % {"count": grouped(len(things) - most)} if len(things) > most else ""
    return ", ".join(map(str, things[:most])) + more


def _remembering(convert: Callable[[Cell], Any]) -> Callable[[Cell], Any]:
    """Dates and choices repeat, so each distinct cell is worked out once."""
    known: dict[Cell, Any] = {}

    def remembered(cell: Cell) -> Any:
        if cell not in known:
            try:
                known[cell] = convert(cell)
            except Unreadable as error:
                known[cell] = error
        if isinstance(value := known[cell], Unreadable):
            raise value.with_traceback(None)
        return value

    return remembered


def _longest(column: Column) -> int:
    return LONGEST_ID if column.kind is Kind.ID else LONGEST_TEXT


def _is_plain_text(cells: Sequence[Cell], longest: int) -> bool:
    """Whether `_text` would give every one of these stripped cells back as it is."""
    if set(map(type, cells)) != {str} or max(map(len, cells)) > longest:
        return False
    whole = " ".join(cells)
    return not (_ERROR_VALUE.search(whole) or (not whole.isprintable() and _UNSTORABLE.search(whole)))


def _text(cell: Cell, longest: int) -> str:
    if isinstance(cell, Broken):
        raise broken(cell)
    text = text_of(cell)
    if text.startswith("#") and _ERROR_VALUE.fullmatch(text):
        raise broken(Broken(text))
    if len(text) > longest:
        raise Unreadable(
            "too_long", _("The text is longer than %(most)s characters.") % {"most": longest}, _("Shorten it.")
        )
    return text if text.isprintable() else _UNSTORABLE.sub("\ufffd", text)
