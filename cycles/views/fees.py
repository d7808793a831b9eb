"""The public calculator of a market participant's fees. It stores nothing."""

from typing import Any

from django import forms
from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext as _

from core import forms as fields
from core.access import Refused
from core.pages import Link
from cycles import statements
from cycles.market import fees
from cycles.views import working
from filings.forms import FiguresForm
from rulebook.figures import Section


def participant_fees(request: HttpRequest) -> HttpResponse:
    this_year, operators = timezone.localdate().year, fees.operators()
    form = FiguresForm(request.GET or None, initial={"year": this_year})
    form.fields.update(
        operator=forms.ModelChoiceField(operators, label=_("Market operator"), empty_label=None),
        year=fields.year(_("Tariff year")),
    )
    form.add_figures(
        {key: slot for key, slot in fees.frame_for(this_year).slots.items() if slot.figure.section is not Section.PLAN}
    )
    context: dict[str, Any] = {
        "title": _("A market participant's fees"),
        "trail": [Link(_("Tariffs in force"), reverse("register"))],
        "form": form,
        "has_operators": operators.exists(),
    }
    if form.is_valid():
        operator, year = form.cleaned_data["operator"], form.cleaned_data["year"]
        try:
            figures = fees.figures(operator, year, {key: form.cleaned_data[key] for key in form.slots})
            graph = statements.work_out(fees.frame_for(year), figures)
        except Refused as refusal:
            for message in refusal.messages:
                form.add_error(refusal.field if refusal.field in form.fields else None, message)
        else:
            if "xlsx" in request.GET:
                return working.workbook(fees.frame_for(year), figures, graph, f"{operator}, {year}")
            context |= working.context(graph, figures)
    return render(request, "cycles/participant_fees.html", context)
