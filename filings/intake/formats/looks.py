"""What a cell's font and number format add to its value, in any file format."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import lru_cache

from filings.intake.formats.number_formats import ORDINARY, NumberFormat, formatted
from filings.intake.money_marks import CREDIT, DEBIT
from filings.intake.sheets import Cell, Misshown, Sheet, Sided
from rulebook.problems import Problem
from rulebook.text import gettext as _

_LEGACY_FONT = re.compile(
    r"nusx|mtavr(?!ul)|grigol|dumba|kolhet|kolxet|chveul|chvetin|^acad(?!em)|^geo[ _-]|^geo(?:times|abc|lit)|^avaza",
    re.IGNORECASE,
)
_UNICODE_FONT = re.compile(r"bpg|unicode|uni\b|utf", re.IGNORECASE)
_AS_SEEN = str.maketrans("abgdevzTiklmnopJrstufqRySCcZwWxjh", "აბგდევზთიკლმნოპჟრსტუფქღყშჩცძწჭხჯჰ")


@dataclass(frozen=True)
class Font:
    struck: bool = False
    legacy: str = ""
    """The name of a font that draws Latin letters as Georgian ones."""


USUAL_FONT = Font()
Runs = Sequence[tuple[str, Font | None]]
"""Text in several fonts. A run with none has its cell's."""


@lru_cache(maxsize=1024)
def font_of(name: str, struck: bool = False) -> Font:
    name = name.strip("'\" ")[:100]
    return Font(struck, name if _LEGACY_FONT.search(name) and not _UNICODE_FONT.search(name) else "")


def runs_of(text: str, starts: Iterable[tuple[int, Font]]) -> Runs:
    """From the position at which each font starts."""
    marks: list[tuple[int, Font | None]] = [(0, None), *starts]
    ends = [start for start, _font in marks[1:]] + [len(text)]
    return [(text[start:end], font) for (start, font), end in zip(marks, ends, strict=True)]


@dataclass(frozen=True)
class Look:
    font: Font = USUAL_FONT
    number_format: NumberFormat = ORDINARY


PLAIN = Look()


class Viewer:
    """Gives a sheet's cells as their user sees them, and notes on the sheet what is doubtful."""

    def __init__(self, sheet: Sheet) -> None:
        self.sheet = sheet
        self.has_turned_signs = False
        self._warned: set[tuple[str, int]] = set()

    def seen(self, value: Cell | Runs, look: Look, column: int, row: int) -> Cell:
        if isinstance(value, str):
            return self._text(value, look.font, column, row)
        if isinstance(value, list):
            return "".join(self._text(text, font or look.font, column, row) for text, font in value)
        if look.font.struck:
            self.sheet.struck_rows.add(row)
        if isinstance(value, float):
            if look.number_format.code:
                return formatted(value, look.number_format.code, self.sheet.epoch)
            if look.number_format.sections and value:
                return self._amount(value, look.number_format, column, row)
        return value

    def _text(self, text: str, font: Font, column: int, row: int) -> str:
        if font.struck and text.strip():
            self.sheet.struck_rows.add(row)
        if not font.legacy or (georgian := text.translate(_AS_SEEN)) == text:
            return text
        if self._is_first("legacy_font"):
            message = _(
                "Text is typed in the font %(font)s, which shows Latin letters as Georgian. It was read as Georgian."
            )
            remedy = _("Check that the names and codes are right, or retype them in a Unicode font such as Sylfaen.")
            self._warn("legacy_font", message % {"font": font.legacy}, remedy, column, row)
        return georgian

    def _amount(self, number: float, number_format: NumberFormat, column: int, row: int) -> float:
        section = number_format.section_for(number)
        if section.currency and self._is_first("currency_format", column):
            message = _("The cell's format shows another currency: %(currency)s. The number was read as it stands.")
            remedy = _("Convert the amounts to lari, or change the format if they are in lari already.")
            self._warn("currency_format", message % {"currency": section.currency}, remedy, column, row)
        if not section.side:
            return Misshown(number) if number_format.misshows(number) else number
        shows_minus = number < 0 and number_format.shows_minus(number)
        if section.side == CREDIT and shows_minus and self._is_first("signed_credit", column):
            message = _("The amount is negative and is also shown as a credit. It was read as negative.")
            self._warn("signed_credit", message, _("If it reverses a credit, enter it as a debit."), column, row)
        turned = (section.side == CREDIT and number > 0) or (section.side == DEBIT and number < 0 and not shows_minus)
        self.has_turned_signs |= turned
        return Sided(-number if turned else number)

    def _is_first(self, code: str, column: int = 0) -> bool:
        is_first = (code, column) not in self._warned
        self._warned.add((code, column))
        return is_first

    def _warn(self, code: str, message: str, remedy: str, column: int, row: int) -> None:
        cell = self.sheet.address(column, row)
        self.sheet.warnings.append(
            Problem(code, message, remedy, sheet=self.sheet.name, cell=cell, row=row, is_warning=True)
        )
