"""What a number format says of a cell's meaning: a percentage, a date, a credit, a sign or another currency."""

import operator
import re
from dataclasses import dataclass
from datetime import date, timedelta
from functools import cached_property, lru_cache

from filings.intake.money_marks import foreign_currency, side_in
from filings.intake.sheets import Cell, Percent

BUILT_IN = {
    **dict.fromkeys((5, 6, 7, 8, 42, 44), '"$"0'),
    **dict.fromkeys((9, 10), "0%"),
    **dict.fromkeys((*range(14, 18), 22, *range(27, 37), *range(50, 59)), "d"),
}
"""The formats that a workbook refers to by number alone, reduced to what they mean."""

_NAMED = {
    **dict.fromkeys(("general date", "long date", "medium date", "short date"), "d"),
    **dict.fromkeys(("standard", "fixed", "currency", "yes/no"), ""),
    "percent": "0%",
    "euro currency": '"€"0',
}
_DECORATION = re.compile(r'"[^"]*"|\[[^\]]*\]|[\\_*].')
_TOKEN = re.compile(r'"[^"]*"|\[[^\]]*\]|[\\_*].|.', re.DOTALL)
_UNQUOTED_WORD = re.compile(r"\b(?:dr|credit|debit|usd|amd)\b", re.IGNORECASE)
_CONDITION = re.compile(r"\[(<=|>=|<>|<|>|=) *(-?[0-9]+(?:\.[0-9]+)?)\]")
_COMPARISONS = {
    "<": operator.lt,
    "<=": operator.le,
    ">": operator.gt,
    ">=": operator.ge,
    "=": operator.eq,
    "<>": operator.ne,
}
_LARI = re.compile(r"₾|GEL|LTL|Lt|lari|ლარი|ლ|лари", re.IGNORECASE)
_RED = re.compile(r"\[(?:red|colou?r ?3)\]", re.IGNORECASE)
_DIGITS = re.compile(r"(?:[0#?]|general)(?:.*[0#?])?", re.IGNORECASE)
_MINUS = re.compile("(?<![.,])[-−–]")
"""“100.-” is a round sum."""


def format_code(code: str) -> str:
    """The part of a number format that changes a cell's type; empty for an ordinary number."""
    bare = _UNQUOTED_WORD.sub("", _DECORATION.sub("", code).split(";")[0]).lower()
    return bare if re.search("[%dy]|^00+$", bare) and bare != "standard" else ""


def formatted(number: float, code: str, epoch: date) -> Cell:
    """A number as its format shows it: a percentage, a date, or an identifier padded with zeros."""
    if "%" in code:
        return Percent(number)
    if re.search("[dy]", code) and 0 <= number < 2_900_000:
        return epoch + timedelta(days=int(number))
    if re.fullmatch("00+", code) and number >= 0 and number.is_integer():
        return str(int(number)).zfill(len(code))
    return number


@dataclass(frozen=True)
class Section:
    """The part of a format that shows some of the numbers, such as the negative ones."""

    condition: tuple[str, float] | None
    side: str
    currency: str
    has_minus: bool
    """Whether it writes a minus, or brackets, of its own."""
    is_red: bool


@dataclass(frozen=True)
class NumberFormat:
    code: str = ""
    """As `format_code` gives it."""
    sections: tuple[Section, ...] = ()
    """Empty unless one of them names a side or another currency, or can show the wrong sign."""

    def section_for(self, number: float) -> Section:
        for position, section in enumerate(self.sections[:-1]):
            usual = ("<" if position else ">" if len(self.sections) > 2 else ">=", 0.0)
            comparison, limit = section.condition or usual
            if _COMPARISONS[comparison](number, limit):
                return section
        return self.sections[-1]

    @cached_property
    def samples(self) -> list[float]:
        """Numbers other than zero that reach every section."""
        limits = [0.0, *(section.condition[1] for section in self.sections if section.condition)]
        return [number for limit in limits for number in (limit - 0.001, limit, limit + 0.001) if number]

    @cached_property
    def _of_positives(self) -> list[Section]:
        return [self.section_for(number) for number in self.samples if number > 0]

    def shows_minus(self, number: float) -> bool:
        """A spreadsheet adds the minus itself, unless negative numbers have a section of their own."""
        section = self.section_for(number)
        return section.has_minus or (number < 0 and any(section is each for each in self._of_positives))

    def misshows(self, number: float) -> bool:
        """Red stands for a minus, where positive numbers are not red too."""
        if number > 0:
            return self.shows_minus(number)
        is_told_by_red = self.section_for(number).is_red and not any(each.is_red for each in self._of_positives)
        return not (self.shows_minus(number) or is_told_by_red)


ORDINARY = NumberFormat()


@lru_cache(maxsize=1024)
def number_format(code: str) -> NumberFormat:
    parts: list[list[str]] = [[]]
    for token in _TOKEN.findall(code[:1000]):
        if token == ";":
            parts.append([])
        else:
            parts[-1].append(token)
    numeric = [tokens for tokens in parts[:3] if "@" not in tokens]
    kind, whole = format_code(code[:1000]), NumberFormat("", tuple(map(_section, numeric)))
    if not re.search("[%dy]", kind) and any(section.side or section.currency for section in whole.sections):
        return whole
    if kind:
        return NumberFormat(kind)
    return whole if whole.sections and any(map(whole.misshows, whole.samples)) else ORDINARY


def _section(tokens: list[str]) -> Section:
    shown, symbol, condition = "", "", None
    for token in tokens:
        if match := _CONDITION.fullmatch(token):
            condition = match[1], float(match[2])
        elif token.startswith("[$"):
            symbol = token[2:-1].partition("-")[0].strip() or symbol
            shown += f" {symbol} "
        elif token[0] not in "[_*":
            shown += token.strip('"').removeprefix("\\")
    side, currency = side_in(shown), foreign_currency(shown)
    if symbol and not (side or currency or _LARI.fullmatch(symbol.rstrip("."))):
        currency = symbol
    return Section(condition, side, currency, _has_minus(shown), any(map(_RED.fullmatch, tokens)))


def _has_minus(shown: str) -> bool:
    """A hyphen among the digits, as in an account's number, is none."""
    if not (digits := _DIGITS.search(shown)):
        return False
    before, after = shown[: digits.start()], shown[digits.end() :]
    return bool(_MINUS.search(before) or _MINUS.search(after)) or ("(" in before and ")" in after)


def named_format(name: str) -> NumberFormat:
    """Excel's XML and HTML give the commonest formats by name."""
    return number_format(_NAMED.get(name.strip().lower(), name))
