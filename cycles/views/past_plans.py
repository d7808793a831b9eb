"""Entering and showing the plan of a determination that the site does not hold."""

from decimal import Decimal
from typing import Any

from django import forms
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse
from django.utils.http import urlencode
from django.utils.translation import gettext as _

from core import forms as fields
from core.access import has_role, require
from core.models import Licensee
from core.pages import Link, form_page
from cycles import access
from cycles.corrections import plans
from cycles.models import PastPlan
from cycles.views.common import cycle_trail, figures_form, or_back
from filings.forms import MethodologyField
from filings.intake.reader import unit_names
from rulebook.interim.annual_report import REPORTS
from rulebook.methodologies import METHODOLOGIES


def _choice(data: Any) -> fields.Form:
    form = fields.Form(data)
    form.fields.update(
        methodology=MethodologyField(METHODOLOGIES[each] for each in REPORTS),
        calculation_year=fields.year(_("Calculation year"), help_text=_("The year in which the licensee applied.")),
        year=fields.year(_("Tariff year"), help_text=_("Enter each year of the period in turn.")),
        units=forms.CharField(
            label=_("Units"),
            required=False,
            help_text=_("Only if they had tariffs of their own, with commas between them."),
        ),
    )
    return form


def _figures_url(pk: int, methodology_id: str, calculation_year: int, year: int, units: str) -> str:
    chosen: dict[str, Any] = {
        "methodology": methodology_id,
        "calculation_year": calculation_year,
        "year": year,
        "units": units,
    }
    return f"{reverse('enter-past-plan', args=[pk])}?{urlencode(chosen)}"


def choose(request: HttpRequest, pk: int) -> HttpResponse:
    require(request.user, *access.DECIDERS)
    licensee = get_object_or_404(Licensee, pk=pk)

    def go_on(methodology: Any, calculation_year: int, year: int, units: str) -> str:
        plans.check_entry(licensee, methodology.id, calculation_year, year, unit_names(units))
        return _figures_url(pk, methodology.id, calculation_year, year, units)

    return form_page(
        request,
        _choice(request.POST if request.method == "POST" else None),
        go_on,
        title=_("Enter a past determination"),
        trail=cycle_trail(licensee),
        intro=_("For a year whose plan this site does not hold. The licensee can then report on that year."),
        submit=_("Continue"),
    )


def enter(request: HttpRequest, pk: int) -> HttpResponse:
    user, licensee, choice = (
        require(request.user, *access.DECIDERS),
        get_object_or_404(Licensee, pk=pk),
        _choice(request.GET),
    )
    if not choice.is_valid():
        return redirect("choose-past-plan", pk)
    given = choice.cleaned_data
    of: dict[str, Any] = {"licensee": licensee, "methodology_id": given["methodology"].id, "year": given["year"]}
    more: dict[str, Any] = {"calculation_year": given["calculation_year"], "units": unit_names(given["units"])}

    def save(seen: str, decision: str, **values: Decimal | None) -> str:
        return plans.enter(actor=user, decision=decision, values=values, **of, **more).get_absolute_url()

    def show() -> HttpResponse:
        frame, earlier = plans.check_entry(**of, **more), PastPlan.objects.filter(**of).first()
        initial: dict[str, Any] = (
            {k: Decimal(v) for k, v in earlier.figures.items()} | {"decision": earlier.decision} if earlier else {}
        )
        decision = forms.CharField(label=_("Number and date of the determination"), max_length=200)
        return form_page(
            request,
            figures_form(request, plans.entry_slots(frame), initial, decision=decision),
            save,
            title=_("The plan for %(year)s") % {"year": given["year"]},
            trail=cycle_trail(licensee),
            intro=_("A planned figure that is left blank is not corrected. What you enter is public."),
            done=_("Saved."),
            template="filings/figures.html",
        )

    return or_back(request, reverse("choose-past-plan", args=[pk]), show)


def past_plan(request: HttpRequest, pk: int) -> HttpResponse:
    found = get_object_or_404(PastPlan, pk=pk)
    plan = plans.of_entry(found)
    change = _figures_url(
        found.licensee_id, found.methodology_id, found.calculation_year, found.year, ", ".join(found.units)
    )
    context = {
        "title": _("The plan for %(year)s") % {"year": found.year},
        "trail": cycle_trail(found.licensee),
        "entered": found,
        "nodes": [slot.node(plan.figures[key].value) for key, slot in plan.frame.slots.items() if key in plan.figures],
        "actions": [Link(_("Correct the figures"), change)] if has_role(request.user, *access.DECIDERS) else [],
    }
    return render(request, "cycles/past_plan.html", context)
