"""What differs between English and Georgian besides the words."""

import re
from datetime import date, datetime
from decimal import Decimal
from types import ModuleType

from django.utils import timezone
from django.utils.dateformat import format as format_date
from django.utils.translation import get_language
from django.utils.translation import gettext as _

from core.formats.en import formats as english_formats
from core.formats.ka import formats as georgian_formats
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


def moment(value: datetime) -> str:
    return format_date(timezone.localtime(value), _formats().DATETIME_FORMAT)


def citation(source: object) -> str:
    """A run keeps its citations in English, as the rulebook writes them. Any other source is left as it was typed."""
    cited = str(source)
    titles = {
        "Resolution 14": _("Resolution 14"),
        "Resolution 03-85": _("Resolution 03-85"),
        "Normative Losses Rule": _("Normative Losses Rule"),
        "Draft Market Operator Methodology": _("Draft Market Operator Methodology"),
        "General Administrative Code": _("General Administrative Code"),
        "Law on Energy and Water Supply": _("Law on Energy and Water Supply"),
    }
    if not is_georgian() or not re.match(rf"(?:{'|'.join(titles)})(?: \(\d{{4}}\))?(?:,|$)", cited):
        return cited
    words = titles | {
        "Annex": _("Annex"),
        "Chapter": _("Chapter"),
        "Art.": _("Art."),
        "para.": _("para."),
        "formulas": _("Formulas"),
        "formula": _("Formula"),
        "and its": _("and its"),
        "and": _("and"),
        " to ": "–",
    }
    return re.sub("|".join(map(re.escape, words)), lambda match: words[match[0]], cited)


def printable(text: str) -> str:
    """Without the control characters that feeds and calendars cannot hold."""
    return re.sub("[\x00-\x08\x0b-\x1f\x7f\ufffe\uffff]", "", text)
