"""What differs between English and Georgian besides the words."""

import re
from datetime import date, datetime
from decimal import Decimal
from types import ModuleType

from django.utils import timezone
from django.utils.dateformat import format as format_date
from django.utils.translation import get_language

from core.formats.en import formats as english_formats
from core.formats.ka import formats as georgian_formats
from rulebook.law.texts import translated
from rulebook.text import grouped


def current() -> str:
    return get_language() or "en"


def is_georgian() -> bool:
    return get_language() == "ka"


def in_language(english: str, georgian: str) -> str:
    return (georgian or english) if is_georgian() else (english or georgian)


def _formats() -> ModuleType:
    return georgian_formats if is_georgian() else english_formats


def decimal_mark() -> str:
    return _formats().DECIMAL_SEPARATOR


def separators() -> str:
    return _formats().THOUSAND_SEPARATOR + decimal_mark()


def number(value: Decimal | int | str, places: int | None = None) -> str:
    return grouped(Decimal(value), places).replace("-", "−")


def editable(value: Decimal) -> str:
    """A number as a form field holds it."""
    return f"{value:f}".replace(".", decimal_mark())


def day(value: date) -> str:
    return format_date(timezone.localtime(value) if isinstance(value, datetime) else value, _formats().DATE_FORMAT)


def month(value: date) -> str:
    return format_date(value, "F Y")


def moment(value: datetime) -> str:
    return format_date(timezone.localtime(value), _formats().DATETIME_FORMAT)


def citation(source: object) -> str:
    return translated(source)


def printable(text: str) -> str:
    """Without the control characters that feeds and calendars cannot hold."""
    return re.sub("[\x00-\x08\x0b-\x1f\x7f\ufffe\uffff]", "", text)
