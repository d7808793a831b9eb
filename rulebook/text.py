"""Translatable text without a framework: the host installs its own translator."""

from collections.abc import Callable
from decimal import ROUND_HALF_UP, Context, Decimal

_translators: list[Callable[[str], str]] = [str]
_separators: list[Callable[[], str]] = [lambda: ",."]


def use_translator(translator: Callable[[str], str]) -> None:
    _translators[0] = translator


def use_separators(separators: Callable[[], str]) -> None:
    """`separators` gives the reader's thousands separator and decimal mark."""
    _separators[0] = separators


def gettext(message: str) -> str:
    return _translators[0](message) if message else ""


def gettext_noop(message: str) -> str:
    """Mark a message that is kept in English and translated when shown."""
    return message


def rounded(value: Decimal, places: int) -> Decimal:
    """Round half up, as the Commission does, and never to a negative zero."""
    result = value.quantize(Decimal(1).scaleb(-places), ROUND_HALF_UP, Context(prec=200))
    return result if result else abs(result)


def plain(value: Decimal) -> str:
    """Digits without an exponent or trailing zeros."""
    text = f"{value:f}"
    return text.rstrip("0").rstrip(".") if "." in text else text


def grouped(value: Decimal | int, places: int | None = None) -> str:
    """Digits with thousands separators: to `places` decimals, or as written."""
    shown = Decimal(value) if places is None else rounded(Decimal(value), places)
    return f"{shown:,f}".translate(str.maketrans(",.", _separators[0]()))
