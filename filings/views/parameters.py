"""The Commission's parameters."""

from collections.abc import Mapping
from contextlib import suppress
from typing import Any

from django import forms
from django.contrib import messages
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse
from django.utils.translation import gettext as _

from core import forms as fields
from core.access import Refused, has_role, require
from core.models import Licensee, User
from core.pages import Link, bound
from core.previews import Preview, preview_page
from filings import parameter_effects, parameters
from filings.forms import FiguresForm
from filings.models import ParameterSet
from rulebook.engine.graph import Node
from rulebook.law.parameters import Parameters, fixed_by
from rulebook.methodologies import METHODOLOGIES
from rulebook.methodology import Methodology
from rulebook.problems import InvalidInput


def rates_of(methodology: Methodology, dated: Parameters) -> list[Node]:
    slots = parameters.slots(methodology)
    return [slot.node(dated.values[key]) for key, slot in slots.items() if key in dated.values]


def in_the_law(methodology: Methodology) -> list[tuple[Parameters, list[Node]]]:
    found = ((dated, rates_of(methodology, dated)) for dated in fixed_by(methodology.texts[0]))
    return [(dated, rates) for dated, rates in found if rates]


def _with_wacc(entered: ParameterSet, sets: list[ParameterSet]) -> list[Node]:
    rates = rates_of(entered.methodologies[0], entered.dated())
    with suppress(InvalidInput):
        rates += parameter_effects.cost_of_capital(entered, entered.methodologies[0], sets)[-1:]
    return rates


def listing(request: HttpRequest) -> HttpResponse:
    sets = list(parameters.current().select_related("checked_by").order_by("-first_year", "id"))
    authors = parameters.authors(sets)
    entered = [(each, _with_wacc(each, sets), authors.get(each.pk)) for each in sets]
    context = {
        "title": _("The Commission's parameters"),
        "trail": [Link(_("Methodologies"), reverse("methodologies"))],
        "entered": entered,
        "can_edit": has_role(request.user, *parameters.EDITORS),
        "methodologies": [each for each in parameters.offered() if parameters.slots(each)],
    }
    return render(request, "filings/parameters.html", context)


def _mark_checked(request: HttpRequest, user: User, checked: ParameterSet) -> HttpResponse:
    try:
        parameters.mark_checked(actor=user, parameter_set=checked)
    except Refused as refusal:
        messages.error(request, str(refusal))
    else:
        messages.success(request, _("The parameters are marked as checked."))
    return redirect("parameters")


def enter(request: HttpRequest, methodology_id: str = "", pk: int | None = None) -> HttpResponse:
    user = require(request.user, *parameters.EDITORS)
    if pk and "check" in request.POST:
        return _mark_checked(request, user, get_object_or_404(ParameterSet, pk=pk))
    old = get_object_or_404(parameters.current(), pk=pk) if pk else None
    methodology = old.methodologies[0] if old else METHODOLOGIES.get(methodology_id)
    if methodology is None or not (slots := parameters.slots(methodology)):
        raise Http404
    initial: dict[str, Any] = {}
    if old:
        initial = {name: getattr(old, name) for name in ("first_year", "last_year", "decision", "licensee")} | dict(
            old.dated().values
        )
        initial["also"] = old.methodology_ids
    form = FiguresForm(*bound(request), initial=initial)
    form.fields.update(
        decision=forms.CharField(
            label=_("The decision that set them"),
            max_length=300,
            help_text=_("Its number and date. It is shown beside every figure that rests on it."),
        ),
        first_year=fields.year(_("First year")),
        last_year=fields.year(
            _("Last year"),
            help_text=_("An application takes the rates of its first tariff year, and each year's own time value."),
        ),
        licensee=forms.ModelChoiceField(
            Licensee.objects, label=_("Licensee"), required=False, empty_label=_("All licensees")
        ),
    )
    alike = [
        each
        for each in parameters.offered()
        if each is not methodology and parameters.slots(each).keys() == slots.keys()
    ]
    if alike:
        choices = [(each.id, _(each.title)) for each in alike]
        form.fields["also"] = forms.MultipleChoiceField(
            label=_("They also apply to"), required=False, choices=choices, widget=forms.CheckboxSelectMultiple
        )
    form.add_figures(slots)

    def proposed(given: Mapping[str, Any]) -> dict[str, Any]:
        return {
            "methodologies": [methodology, *(METHODOLOGIES[each] for each in given.get("also", ()))],
            "values": {key: given[key] for key in slots if given[key] is not None},
            "replaces": old,
            **{name: given[name] for name in ("first_year", "last_year", "licensee")},
        }

    def foresee(given: Mapping[str, Any]) -> Preview:
        return parameters.preview(actor=user, **proposed(given))

    def save(decision: str, is_confirmed: bool, **given: Any) -> None:
        parameters.enter(actor=user, decision=decision, is_confirmed=is_confirmed, **proposed(given))

    return preview_page(
        request,
        form,
        save,
        foresee=foresee,
        reads=[name for name in form.fields if name != "decision"],
        submit=_("Save"),
        title=_("Parameters: %(methodology)s") % {"methodology": _(methodology.title)},
        trail=[Link(_("The Commission's parameters"), reverse("parameters"))],
        intro=_("Open dockets are calculated again. Runs already made keep the parameters that they had."),
        done=_("Saved."),
        template="filings/enter_parameters.html",
    )
