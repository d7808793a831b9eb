"""Days off and filing dates."""

from functools import partial
from typing import Any

from django import forms
from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext as _

from core import forms as fields
from core.access import has_role, require
from core.pages import Link, bound, form_page
from filings import parameters
from filings.forms import MethodologyField
from filings.models import ExtraHoliday, FilingDeadline
from filings.proceeding import calendar, dates
from rulebook.law.procedures import FilingDate
from rulebook.methodologies import METHODOLOGIES
from rulebook.methodology import Methodology


def _countries() -> list[tuple[str, str]]:
    names = {"GE": _("Georgia"), "LT": _("Lithuania")}
    return [
        (code, name)
        for code, name in names.items()
        if any(each.procedure.country == code for each in parameters.offered())
    ]


def _with_open_date() -> list[Methodology]:
    return [each for each in parameters.offered() if each.procedure.filing_date is FilingDate.SET_BY_STAFF]


def holidays(request: HttpRequest) -> HttpResponse:
    today, countries = timezone.localdate(), []
    for code, name in _countries():
        days = calendar.named_holidays(code, today.year) | calendar.named_holidays(code, today.year + 1)
        days |= dict(ExtraHoliday.objects.filter(country=code).values_list("day", "reason"))
        countries.append((name, sorted(each for each in days.items() if each[0] >= today)))
    filing_dates = [
        (METHODOLOGIES[each.methodology_id], each.day) for each in FilingDeadline.objects.filter(year__gte=today.year)
    ]
    context = {
        "countries": countries,
        "filing_dates": filing_dates,
        "can_edit": has_role(request.user, *dates.EDITORS),
        "has_open_date": bool(_with_open_date()),
    }
    return render(request, "filings/holidays.html", context | {"title": _("Working days and filing dates")})


def _calendar_form(request: HttpRequest, service: Any, title: str, **asked: forms.Field) -> HttpResponse:
    user, form = require(request.user, *dates.EDITORS), fields.Form(*bound(request))
    form.fields.update(asked)
    trail = [Link(_("Working days and filing dates"), reverse("holidays"))]
    return form_page(request, form, partial(service, actor=user), title=title, trail=trail, done=_("Saved."))


def add_holiday(request: HttpRequest) -> HttpResponse:
    country, reason = (
        forms.ChoiceField(label=_("Country"), choices=_countries()),
        forms.CharField(label=_("Reason"), max_length=200),
    )
    return _calendar_form(
        request, dates.add_holiday, _("Add a day off"), country=country, day=fields.day(_("Day")), reason=reason
    )


def set_filing_date(request: HttpRequest) -> HttpResponse:
    return _calendar_form(
        request,
        dates.set_filing_date,
        _("Set a filing date"),
        methodology=MethodologyField(_with_open_date()),
        day=fields.day(_("Day")),
    )
