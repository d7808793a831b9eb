"""Typing the cells under a header, one column at a time."""

import re
from collections import Counter, defaultdict
from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from typing import Any

from filings.intake import choices
from filings.intake.dates import date_order, read_date, read_year
from filings.intake.header import Header
from filings.intake.numbers import Unreadable, broken, decimal_mark, plain_numbers, read_number, read_typed
from filings.intake.options import Options
from filings.intake.sheets import Broken, Cell, Sheet, text_of
from rulebook.law.asset_classes import TABLE_2019, table_for
from rulebook.ledgers.tables import Column, Kind
from rulebook.methodology import Frame
from rulebook.problems import Problem
from rulebook.text import gettext as _

MOST_PROBLEMS = 10_000
LONGEST_ID, LONGEST_TEXT = 100, 2000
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

    def report(
        self, code: str, message: str, remedy: str, column: str, number: int, found: str = "", **more: Any
    ) -> None:
        if len(self.problems) < MOST_PROBLEMS:
            position = self.header.positions.get(column)
            cell = "" if position is None else self.sheet.address(position, number)
            self.problems.append(
                Problem(code, message, remedy, "", column, self.sheet.name, cell, found[:200], number, **more)
            )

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
        by_table = {
            table: self._choice(column, resolver)
            for table, resolver in choices.class_resolvers(self.frame, column).items()
        }
        by_date = {day: by_table[table_for(day) if day else TABLE_2019] for day in set(dates)}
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
        for cell, number in zip(cells, numbers, strict=True):
            try:
                values.append(None if cell == "" else convert(cell))
            except Unreadable as error:
                values.append(None)
                self.failed.add((number, column.name))
                if error.code == choices.UNKNOWN:
                    self.unknown[column.name][text_of(cell)] += 1
                self.report(error.code, error.message, error.remedy, column.name, number, text_of(cell))
        return values

    def converter(self, column: Column, cells: Sequence[Cell]) -> Callable[[Cell], Any]:
        sheet = self.sheet
        if column.kind in (Kind.MONEY, Kind.NUMBER):
            mark = self.options.decimal_mark or ("" if sheet.from_json else decimal_mark(cells))
            return read_typed if sheet.from_json and not mark else lambda cell: read_number(cell, mark)
        if column.kind is Kind.DATE:
            order = self.options.date_order or date_order(cells)
            return _remembering(lambda cell: read_date(cell, order, sheet.epoch))
        if column.kind is Kind.YEAR:
            return _remembering(lambda cell: read_year(cell, sheet.epoch))
        if column.kind is Kind.FLAG:
            return _remembering(lambda cell: choices.read_flag(_text(cell, LONGEST_TEXT)))
        if column.kind is Kind.CHOICE:
            return self._choice(column, choices.Resolver(self.frame, column))
        longest = _longest(column)
        return lambda cell: _text(cell, longest)

    def _choice(self, column: Column, resolver: choices.Resolver) -> Callable[[Cell], Any]:
        mapped = {text.casefold(): code for text, code in self.options.values.get(column.name, {}).items()}

        def convert(cell: Cell) -> str:
            text = _text(cell, LONGEST_TEXT)
            # The law's own codes come first, so a remembered mapping cannot change how the template is read.
            try:
                return resolver(text)
            except Unreadable:
                if text.casefold() in mapped:
                    return mapped[text.casefold()]
                raise

        return _remembering(convert)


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
