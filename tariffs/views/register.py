"""The tariff register, and what a tariff means for a bill."""

from decimal import Decimal
from itertools import groupby
from typing import Any

from django import forms
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, render
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext as _

from core import forms as fields
from core import languages
from core.models import Licensee
from core.pages import Link, csv_download, page_of
from filings.forms import NumberField
from tariffs import charts, register, vat
from tariffs.models import Tariff


def _form(request: HttpRequest, **more: forms.Field) -> tuple[fields.Form, dict[str, Any]]:
    usual = {"day": timezone.localdate(), "kwh": Decimal(register.TYPICAL_KWH)}
    form = fields.Form({"day": usual["day"], "kwh": register.TYPICAL_KWH} | request.GET.dict())
    form.fields.update(day=fields.day(_("Day"), required=False), **more)
    form.is_valid()
    return form, usual | {name: value for name, value in form.cleaned_data.items() if value is not None}


def _rows(tariffs: Any, percent: Decimal) -> list[tuple[Tariff, Decimal | None]]:
    return [(tariff, register.with_vat(tariff.node, percent)) for tariff in tariffs]


def listing(request: HttpRequest) -> HttpResponse:
    form, given = _form(
        request,
        licensee=forms.ModelChoiceField(
            Licensee.objects, label=_("Licensee"), required=False, empty_label=_("All licensees")
        ),
    )
    found, percent = register.in_force(given["day"]), vat.percent_on(given["day"])
    page = page_of(request, found.filter(licensee=given["licensee"]) if "licensee" in given else found, size=200)
    groups = [(licensee, _rows(own, percent)) for licensee, own in groupby(page, key=lambda tariff: tariff.licensee)]
    coming = (
        register.entries()
        .filter(validity__startswith__gt=given["day"])
        .order_by("determination_id")
        .distinct("determination_id")[:20]
    )
    context = {
        "title": _("Tariffs in force"),
        "form": form,
        "day": given["day"],
        "page": page,
        "groups": groups,
        "coming": coming,
        "vat": percent,
        "held_back": register.held_back(given["day"], given.get("licensee")),
    }
    return render(request, "tariffs/register.html", context)


def licensee(request: HttpRequest, pk: int) -> HttpResponse:
    found = get_object_or_404(Licensee, pk=pk)
    history = list(register.entries().filter(licensee=found))
    if "csv" in request.GET:
        header = ("licensee", "key", "name", "value", "unit", "first_day", "last_day", "determination")
        rows = (
            (
                str(found),
                t.key,
                t.node.title,
                t.node.value,
                t.node.unit.label,
                t.validity.lower,
                t.last_day,
                t.determination.number,
            )
            for t in history
        )
        return csv_download(f"tariffs-{pk}.csv", [header, *rows])
    form, given = _form(request, kwh=NumberField(label=_("Monthly use in kWh"), required=False))
    percent = vat.percent_on(given["day"])
    current = [tariff for tariff in history if given["day"] in tariff.validity]
    context = {
        "title": str(found),
        "licensee": found,
        "trail": [Link(_("Tariffs in force"), reverse("register"))],
        "form": form,
        "day": given["day"],
        "rows": _rows(current, percent),
        "vat": percent,
        "held_back": register.held_back(given["day"], found),
        "bills": [
            (t.node, register.Bill(abs(given["kwh"]), t.node.value, percent))
            for t in current
            if t.key.startswith("end_user_tariff") and t.node.value is not None
        ],
        "histories": _histories(history),
    }
    return render(request, "tariffs/licensee.html", context)


def _histories(tariffs: list[Tariff]) -> list[charts.Chart]:
    series: dict[tuple[str, str], charts.Chart] = {}
    for tariff in tariffs:
        node = tariff.node
        chart = series.setdefault(
            (tariff.activity, tariff.key), charts.Chart(tariff.title, _(node.unit.label), node.unit.places)
        )
        chart.total(
            f"{languages.day(tariff.validity.lower)} – {languages.day(tariff.last_day)}",
            node.value or Decimal(0),
            tariff.determination.get_absolute_url(),
        )
    return [chart.scaled() for _key, chart in sorted(series.items(), key=lambda pair: pair[0][1] != register.HOUSEHOLD)]
