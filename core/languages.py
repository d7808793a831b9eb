"""What differs between English and Georgian besides the words."""

import re
from datetime import date, datetime
from decimal import Decimal

from django.utils import timezone
from django.utils.dateformat import format as format_date
from django.utils.translation import get_language

from rulebook.text import grouped

_GEORGIAN_DIGITS = str.maketrans({",": "\u00a0", ".": ","})


def current() -> str:
    return get_language() or "en"


def is_georgian() -> bool:
    return get_language() == "ka"


def in_language(english: str, georgian: str) -> str:
    return (georgian or english) if is_georgian() else (english or georgian)


def decimal_mark() -> str:
    return "," if is_georgian() else "."


def number(value: Decimal | int | str, places: int | None = None) -> str:
    text = grouped(Decimal(value), places).replace("-", "−")
    return text.translate(_GEORGIAN_DIGITS) if is_georgian() else text


def editable(value: Decimal) -> str:
    """A number as a form field holds it."""
    return f"{value:f}".replace(".", decimal_mark())


def day(value: date) -> str:
    return format_date(timezone.localtime(value) if isinstance(value, datetime) else value, "j F Y")


def moment(value: datetime) -> str:
    return format_date(timezone.localtime(value), "j F Y, H:i")


def printable(text: str) -> str:
    """Without the control characters that feeds and calendars cannot hold."""
    return re.sub("[\x00-\x08\x0b-\x1f\x7f\ufffe\uffff]", "", text)
