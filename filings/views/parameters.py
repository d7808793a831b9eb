"""The Commission's parameters."""

from decimal import Decimal
from typing import Any

from django import forms
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, render
from django.urls import reverse
from django.utils.translation import gettext as _

from core import forms as fields
from core.access import has_role, require
from core.models import Licensee
from core.pages import Link, bound, form_page
from filings import parameters
from filings.forms import FiguresForm
from rulebook.engine.graph import Node
from rulebook.law.parameters import Parameters, fixed_by
from rulebook.methodologies import METHODOLOGIES
from rulebook.methodology import Methodology


def rates_of(methodology: Methodology, dated: Parameters) -> list[Node]:
    slots = parameters.slots(methodology)
    return [slot.node(dated.values[key]) for key, slot in slots.items() if key in dated.values]


def in_the_law(methodology: Methodology) -> list[tuple[Parameters, list[Node]]]:
    found = ((dated, rates_of(methodology, dated)) for dated in fixed_by(methodology.texts[0]))
    return [(dated, rates) for dated, rates in found if rates]


def listing(request: HttpRequest) -> HttpResponse:
    entered = [
        (each, rates_of(each.methodologies[0], each.dated()))
        for each in parameters.current().order_by("-first_year", "id")
    ]
    context = {
        "title": _("The Commission's parameters"),
        "trail": [Link(_("Methodologies"), reverse("methodologies"))],
        "entered": entered,
        "can_edit": has_role(request.user, *parameters.EDITORS),
        "methodologies": [each for each in parameters.offered() if parameters.slots(each)],
    }
    return render(request, "filings/parameters.html", context)


def enter(request: HttpRequest, methodology_id: str = "", pk: int | None = None) -> HttpResponse:
    user = require(request.user, *parameters.EDITORS)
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

    def save(seen: str, also: tuple[str, ...] = (), **given: Any) -> None:
        values: dict[str, Decimal] = {key: value for key in slots if (value := given.pop(key)) is not None}
        parameters.enter(
            actor=user,
            methodologies=[methodology, *map(METHODOLOGIES.__getitem__, also)],
            values=values,
            replaces=old,
            **given,
        )

    return form_page(
        request,
        form,
        save,
        title=_("Parameters: %(methodology)s") % {"methodology": _(methodology.title)},
        trail=[Link(_("The Commission's parameters"), reverse("parameters"))],
        intro=_("Open dockets are calculated again. Runs already made keep the parameters that they had."),
        done=_("Saved."),
        template="filings/figures.html",
    )
