"""A Lithuanian operator's differentiated tariffs."""

from typing import Any

from django import forms
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, render
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext as _

from core import forms as fields
from core.access import Refused, has_role, require
from core.models import Role
from core.pages import Link, form_page
from cycles import access, statements
from cycles.corrections import price_caps
from cycles.models import PriceList
from cycles.views import working
from cycles.views.common import answer_page, cycle_trail, form_of
from filings.forms import NumberField
from rulebook.interim.price_list import CAP
from rulebook.methodologies import METHODOLOGIES

_PARTS = ("name", "price", "energy")
_ROWS = range(1, price_caps.MOST_TARIFFS + 1)


def submit(request: HttpRequest, methodology_id: str) -> HttpResponse:
    user = require(request.user, Role.SIGNATORY)
    if methodology_id not in price_caps.METHODOLOGY_IDS or user.licensee is None:
        raise Http404
    labels = METHODOLOGIES[methodology_id].place_labels
    form = form_of(request, {"year": timezone.localdate().year + 1}, year=fields.year(_("Tariff year")))
    if labels:
        form.fields["level"] = forms.ChoiceField(
            label=_("Voltage level"), choices=[(level, _(label)) for level, label in labels.items()]
        )
    heading = [form[name] for name in form.fields]
    for row in _ROWS:
        form.fields[f"name{row}"] = forms.CharField(
            label=_("Name of tariff %(number)s") % {"number": row}, required=False, max_length=60
        )
        form.fields[f"price{row}"] = NumberField(
            label=_("Price %(number)s (LTL/kWh)") % {"number": row}, required=False
        )
        form.fields[f"energy{row}"] = NumberField(label=_("Energy %(number)s (kWh)") % {"number": row}, required=False)

    rows = [[form[f"{part}{row}"] for part in _PARTS] for row in _ROWS]

    def save(year: int, level: str = "", **cells: Any) -> str:
        tariffs = []
        for row in _ROWS:
            blank = [part for part in _PARTS if cells[f"{part}{row}"] in (None, "")]
            if not blank:
                tariffs.append((cells[f"name{row}"], cells[f"price{row}"], cells[f"energy{row}"]))
            elif len(blank) < len(_PARTS):
                raise Refused(_("A tariff needs its name, its price and its energy."), field=f"{blank[0]}{row}")
        return price_caps.submit(
            actor=user, methodology_id=methodology_id, level=level, year=year, tariffs=tariffs
        ).get_absolute_url()

    return form_page(
        request,
        form,
        save,
        title=_("Submit differentiated tariffs"),
        trail=cycle_trail(user.licensee),
        intro=_("Their average, weighted by the energy forecast for each, cannot be above the price cap."),
        submit=_("Submit"),
        template="cycles/submit_prices.html",
        context={"heading": heading, "rows": rows, "has_more": any(box.value() for row in rows[5:] for box in row)},
    )


def price_list(request: HttpRequest, pk: int) -> HttpResponse:
    found = get_object_or_404(access.price_lists(request.user), pk=pk)
    statement, can_answer = (
        found.statement,
        found.state == PriceList.State.WAITING and has_role(request.user, *access.DECIDERS),
    )
    context = {
        "title": str(found),
        "trail": cycle_trail(found.licensee),
        "prices": found,
        "cap": statements.from_json(statement.figures)[CAP.name],
        "due_on": price_caps.due_on(found),
        "tariffs": [
            (name, *(statement.figures[f"{part}.{name}"][0] for part in _PARTS[1:])) for name in statement.units
        ],
        "results": working.results(statement.graph, statement.get_absolute_url()),
        "actions": [Link(_("Announce or refuse"), reverse("answer-prices", args=[pk]))] if can_answer else [],
    }
    return render(request, "cycles/price_list.html", context)


def answer(request: HttpRequest, pk: int) -> HttpResponse:
    user, found = require(request.user, *access.DECIDERS), get_object_or_404(PriceList, pk=pk)
    return answer_page(
        request,
        lambda announce, reason: price_caps.answer(actor=user, prices=found, announce=announce, reason=reason),
        title=_("Announce or refuse"),
        intro=_("Tariffs that discriminate between customers are not announced (Resolution 03-85, para. 51)."),
        yes=_("Announce the tariffs"),
        hint=_("A refusal needs one."),
        trail=cycle_trail(found.licensee, found),
    )
