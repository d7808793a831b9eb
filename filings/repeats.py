"""Finding the public texts of a docket that repeat a line's description or amount."""

import re
from collections.abc import Collection
from dataclasses import dataclass
from decimal import Decimal

from filings.models import Docket, Line
from filings.public_texts import of_docket
from rulebook.text import rounded

SMALLEST_TELLING_AMOUNT = 100
"""Smaller numbers are mostly days, articles and percentages."""

_NUMBERS = [
    re.compile(rf"(?<!\d)(?<!\d[.,])({whole})(?:{mark}(\d\d?|\d{{4,}}))?(?![.,]?\d| \d{{3}}\b)")
    for whole, mark in (
        (r"\d+", "[.,]"),
        (r"\d{1,3}(?:,\d{3})+", r"\."),
        (r"\d{1,3}(?:\.\d{3})+", ","),
        (r"\d{1,3}(?: \d{3})+", "[.,]"),
    )
]
_GEORGIAN = re.compile("[ა-ჿ]$")


@dataclass(frozen=True)
class Repeat:
    title: str
    url: str
    descriptions: list[str]
    """The references of the lines whose description it has."""
    amounts: list[str]


def of_lines(docket: Docket, lines: Collection[Line]) -> list[Repeat]:
    """It is the same before and after their takedown, since findings on these lines are not looked at."""
    found = []
    sought = [(line.reference, _stem(line.caption), _as_quoted(line.amount)) for line in lines]
    for text in of_docket(docket, lines):
        words = _folded(" | ".join(text.parts))
        numbers = numbers_in(words)
        descriptions = [reference for reference, stem, _quoted in sought if _has(words, stem)]
        amounts = [reference for reference, _stem, quoted in sought if quoted & numbers]
        if descriptions or amounts:
            found.append(Repeat(text.title, text.url, descriptions, amounts))
    return found


def _folded(text: str) -> str:
    return " ".join(text.casefold().split())


def _stem(caption: str) -> str:
    """A Georgian noun loses its last vowel to a case ending."""
    return re.sub("(?<=...)[იაე]$", "", _folded(caption).rstrip("."))


def _has(words: str, stem: str) -> bool:
    if not stem or stem not in words:
        return False
    end = "" if _GEORGIAN.search(stem) else r"(?!\w)"
    return bool(re.search(rf"(?<!\w){re.escape(stem)}{end}", words))


def _as_quoted(amount: Decimal) -> set[Decimal]:
    """In full, or without its tetri."""
    size = abs(amount)
    return {size, rounded(size, 2), rounded(size, 0), Decimal(int(size))} if size >= SMALLEST_TELLING_AMOUNT else set()


def numbers_in(words: str) -> set[Decimal]:
    """Under each way of grouping digits, since the text does not say which it uses."""
    found = (each for pattern in _NUMBERS for each in pattern.findall(words))
    return {Decimal(f"{re.sub('[ ,.]', '', whole)}.{fraction or 0}") for whole, fraction in found}
