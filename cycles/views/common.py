"""Trails and forms that the pages between determinations share."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from django import forms
from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.urls import reverse
from django.utils.translation import gettext as _

from core import forms as fields
from core.access import Refused
from core.models import Licensee
from core.pages import Link, bound, form_page
from cycles.models import GasSource
from filings.forms import FiguresForm
from rulebook.figures import Slot


@dataclass(frozen=True)
class Button:
    """A step that needs no form of its own."""

    label: str
    url: str


def cycles_trail() -> list[Link]:
    return [
        Link(_("Tariffs in force"), reverse("register")),
        Link(_("Annual reports and corrections"), reverse("cycles")),
    ]


def cycle_trail(licensee: Licensee, *things: Any) -> list[Link]:
    own = Link(str(licensee), reverse("cycle", args=[licensee.pk]))
    return [*cycles_trail(), own, *(Link(str(thing), thing.get_absolute_url()) for thing in things)]


def source_trail(source: GasSource | None = None) -> list[Link]:
    above = [
        Link(_("Tariffs in force"), reverse("register")),
        Link(_("Monthly generation tariffs"), reverse("gas-sources")),
    ]
    return [*above, Link(str(source), source.get_absolute_url())] if source else above


def form_of(request: HttpRequest, initial: dict[str, Any] | None = None, **members: forms.Field) -> fields.Form:
    form = fields.Form(*bound(request), initial=initial)
    form.fields.update(members)
    return form


def figures_form(
    request: HttpRequest, slots: Mapping[str, Slot], initial: dict[str, Any], **members: forms.Field
) -> FiguresForm:
    form = FiguresForm(*bound(request), initial=initial)
    form.fields.update(members)
    form.add_figures(slots)
    return form


def or_back(request: HttpRequest, back: str, attempt: Callable[[], HttpResponse]) -> HttpResponse:
    """A refusal is shown on the page that the user came from."""
    try:
        return attempt()
    except Refused as refusal:
        for message in refusal.messages:
            messages.error(request, message)
        return redirect(back)


def answer_page(
    request: HttpRequest,
    act: Callable[[bool, str], None],
    *,
    title: str,
    intro: str,
    yes: str,
    hint: str,
    trail: Sequence[Link],
    papers: Sequence[Link] = (),
) -> HttpResponse:
    form = form_of(
        request,
        agreed=forms.TypedChoiceField(
            label=_("The Commission's answer"),
            choices=[("yes", yes), ("no", _("Refuse"))],
            coerce="yes".__eq__,
            widget=forms.RadioSelect,
        ),
        reason=fields.paragraph(_("Reason"), required=False, help_text=hint),
    )
    return form_page(
        request,
        form,
        lambda agreed, reason: act(agreed, reason),
        title=title,
        intro=intro,
        trail=trail,
        done=_("Saved."),
        context={"papers": papers},
    )


def certification() -> forms.BooleanField:
    return forms.BooleanField(label=_("I certify that these figures are complete and agree with our accounts"))
