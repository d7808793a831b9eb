"""Filters and tags that every template has."""

from datetime import date, datetime
from decimal import Decimal
from typing import Any

from django import template
from django.conf import settings
from django.urls import reverse, translate_url
from django.utils import timezone
from django.utils.translation import get_language, gettext

from core import languages, mail
from core.pages import Link
from rulebook.text import plain

register = template.Library()


@register.filter
def number(value: Decimal | int | str | None, places: int | None = None) -> str:
    return "" if value in (None, "") else languages.number(value, places)


@register.filter
def signed(value: Decimal | str | None, places: int | None = None) -> str:
    return "" if value in (None, "") else ("+" if Decimal(value) > 0 else "") + languages.number(value, places)


@register.filter
def day(value: date | str | None) -> str:
    return languages.day(date.fromisoformat(value) if isinstance(value, str) else value) if value else ""


@register.filter
def month(value: date) -> str:
    return languages.month(value)


@register.filter
def moment(value: datetime | str | None) -> str:
    return languages.moment(datetime.fromisoformat(value) if isinstance(value, str) else value) if value else ""


@register.filter
def overdue(value: date | None) -> bool:
    return value is not None and value < timezone.localdate()


@register.filter
def said(message: str) -> str:
    """A label of the rulebook, in the reader's language."""
    return gettext(message) if message else ""


@register.filter
def citation(source: object) -> str:
    return languages.citation(source)


@register.filter
def absolute(path: str) -> str:
    return mail.absolute(path)


@register.simple_tag(takes_context=True)
def address(context: template.Context, path: str) -> str:
    """A template that a page shares with a PDF needs whole addresses in the PDF."""
    return mail.absolute(path) if context.get("in_pdf") else path


@register.filter
def trimmed(value: Decimal | None) -> str:
    """Without the trailing zeros of a database column."""
    return "" if value is None else plain(value)


@register.simple_tag
def main_menu() -> list[Link]:
    items = (
        (gettext("Dockets"), "dockets"),
        (gettext("Tariffs"), "register"),
        (gettext("Hearings"), "hearings"),
        (gettext("Determinations"), "determinations"),
        (gettext("Audits"), "audits"),
        (gettext("Methodologies"), "methodologies"),
        (gettext("Search"), "search"),
    )
    return [Link(label, reverse(route)) for label, route in items]


@register.simple_tag
def site() -> dict[str, Any]:
    return {
        "name": mail.site_name(),
        "official": settings.OFFICIAL,
        "demo": settings.DEMO,
        "language": get_language(),
        "zone": gettext("Tbilisi") if settings.TIME_ZONE == "Asia/Tbilisi" else settings.TIME_ZONE.rpartition("/")[2],
    }


@register.simple_tag(takes_context=True)
def other_language(context: template.Context) -> dict[str, str]:
    code, name = next(language for language in settings.LANGUAGES if language[0] != get_language())
    path = context["request"].get_full_path() if "request" in context else "/"
    translated = translate_url(path, code)
    return {"code": code, "name": name, "url": translated if translated.startswith(f"/{code}/") else f"/{code}/"}
