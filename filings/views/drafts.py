"""Starting an application, and its details and figures."""

from functools import partial
from typing import Any

from django import forms
from django.db import transaction
from django.http import Http404, HttpRequest, HttpResponse, QueryDict
from django.shortcuts import redirect
from django.urls import reverse
from django.utils import timezone
from django.utils.module_loading import import_string
from django.utils.translation import gettext as _
from django.views.decorators.http import require_POST

from core import forms as fields
from core.access import require
from core.models import LICENSEE_ROLES
from core.pages import bound, form_page
from filings import visibility
from filings.applications import carrying_over, checks, drafts
from filings.applications.inputs import TAKE_FROM_RECORD
from filings.filling.forms import Aid, GrowthForm, PasteForm
from filings.forms import FiguresForm, MethodologyField
from filings.intake.reader import unit_names
from filings.models import Version
from filings.views.common import desk_trail, draft_trail, own_draft, visible_docket
from rulebook.figures import Section, Slot
from rulebook.law.procedures import FilingDate
from rulebook.methodology import Methodology


def start(request: HttpRequest) -> HttpResponse:
    user = require(request.user, *LICENSEE_ROLES)
    form = fields.Form(*bound(request), initial={"year": timezone.localdate().year, **request.GET.dict()})
    form.fields.update(
        methodology=MethodologyField(),
        year=fields.year(
            _("Calculation year"), help_text=_("The year in which you apply. The year before it is the base year.")
        ),
        period_years=forms.TypedChoiceField(
            label=_("Tariff years"),
            required=False,
            coerce=int,
            empty_value=None,
            choices=[("", _("The usual period")), (1, 1), (2, 2), (3, 3)],
        ),
    )
    earlier = (
        visibility.versions(user)
        .filter(application__licensee=user.licensee)
        .exclude(submitted_at=None)
        .order_by("submitted_at")
    )
    if earlier.exists():
        form.fields["from_last"] = forms.BooleanField(
            label=_("Start from our last application under this methodology"), required=False
        )

    @transaction.atomic
    def begin(methodology: Methodology, year: int, period_years: int | None, from_last: bool = False) -> str:
        draft = drafts.start(actor=user, methodology=methodology, year=year, period_years=period_years)
        if from_last:
            carrying_over.start_from_last(actor=user, version=draft)
        import_string(TAKE_FROM_RECORD)(actor=user, version=draft)
        return draft.get_absolute_url()

    return form_page(request, form, begin, title=_("Start an application"), trail=desk_trail(), submit=_("Start"))


def sections_of(version: Version) -> dict[Section, dict[str, Slot]]:
    slots = version.frame.slots
    found = {
        section: {key: slot for key, slot in slots.items() if slot.figure.section is section} for section in Section
    }
    return {section: own for section, own in found.items() if own and section is not Section.PARAMETERS}


def details(request: HttpRequest, pk: int) -> HttpResponse:
    user, draft = own_draft(request, pk)
    methodology = draft.application.methodology
    initial: dict[str, Any] = {name: getattr(draft, name) for name in drafts.DETAILS}
    initial |= {
        "seen": drafts.details_token(draft),
        "units": ", ".join(draft.units),
        "deregulated_units": ", ".join(draft.deregulated_units),
    }
    form = fields.GuardedForm(*bound(request), initial=initial)
    form.fields.update(
        title=forms.CharField(label=_("Title in English"), required=False, max_length=200),
        title_ka=forms.CharField(label=_("Title in Georgian"), required=False, max_length=200),
        summary=fields.paragraph(
            _("Summary in English"),
            required=False,
            longest=2000,
            help_text=_("For the public: what you ask for and why, in plain words."),
        ),
        summary_ka=fields.paragraph(_("Summary in Georgian"), required=False, longest=2000),
    )
    if exemptions := drafts.exemptions(methodology):
        choices = [("", _("None")), *((each.value, each.label) for each in exemptions)]
        form.fields["exemption"] = forms.ChoiceField(
            label=_("Exemption from the 4 July deadline"), required=False, choices=choices
        )
    if methodology.procedure.filing_date is FilingDate.BEFORE_EXPIRY:
        form.fields["tariff_expires_on"] = fields.day(
            _("Last day of the present tariff"), required=False, help_text=_("Blank means 31 December.")
        )
    if methodology.takes_units:
        hint = _(
            "Only if plants, blocks or activities get tariffs of their own. One word for each, with commas between them."
        )
        form.fields.update(
            units=forms.CharField(label=_("Units"), required=False, help_text=hint),
            deregulated_units=forms.CharField(
                label=_("Deregulated units"),
                required=False,
                help_text=_("They bear a share of common costs but get no tariff."),
            ),
            discard=forms.BooleanField(
                label=_("Discard saved figures that have no place with these units"), required=False
            ),
        )

    def save(**given: Any) -> None:
        names: dict[str, Any] = {
            name: list(unit_names(given[name])) for name in ("units", "deregulated_units") if name in given
        }
        drafts.set_details(actor=user, version=draft, **given | names)

    return form_page(request, form, save, title=_("About the application"), trail=draft_trail(draft), done=_("Saved."))


def _figures_form(request: HttpRequest, draft: Version, slots: dict[str, Slot]) -> tuple[FiguresForm, dict[str, Any]]:
    """The form, and what the page shows of its aids. When one is used, the form is left unbound and so is not saved."""
    aids: list[Aid] = [PasteForm(request.POST, slots), GrowthForm(request.POST, slots)]
    context: dict[str, Any] = {str(aid.prefix): aid for aid in aids}
    asked = next((aid for aid in aids if aid.is_asked_for), None)
    if asked is None:
        form = FiguresForm(*bound(request), initial=draft.values | {"seen": drafts.figures_token(draft, slots)})
    else:
        form = FiguresForm(initial=request.POST.dict())
    form.add_figures(slots)
    if asked and (filling := asked.fill()):
        form.show(filling.values)
        context |= {"filling": filling, str(asked.prefix): type(asked)(QueryDict(), slots)}
    else:
        context["refused"] = asked
    if request.method == "POST":
        context["unsaved"] = form.differing_from(draft.values)
    return form, context


def figures(request: HttpRequest, pk: int, section: str) -> HttpResponse:
    user, draft = own_draft(request, pk)
    chosen = Section.__members__.get(section.upper())
    slots = sections_of(draft).get(chosen) if chosen else None
    if not chosen or not slots:
        raise Http404
    form, aids = _figures_form(request, draft, slots)

    def save(seen: str, **values: Any) -> None:
        drafts.set_figures(actor=user, version=draft, values=values, seen=seen)

    intros = {
        Section.PAST: _(
            "Leave this out if no earlier tariff is to be corrected. A planned figure and its actual go together."
        ),
        Section.CARRIED: _(
            "The site fills these in from your annual reports. Enter only what happened before it kept the record."
        ),
        Section.PLAN: _("These come from the record and must agree with it."),
        Section.SEPARATION: _(
            "Only what your tables need is required: the keys that split your common lines, and the revenues that split your shared ones."
        ),
    }
    needed = {error.key for error in checks.review(draft, waits=False).errors if error.code == "missing_figure"}
    return form_page(
        request,
        form,
        save,
        title=_(chosen.value),
        trail=draft_trail(draft),
        intro=intros.get(chosen, _("You can save with figures left blank and come back later.")),
        done=_("Saved."),
        template="filings/draft_figures.html",
        context={"needed": needed, "origins": draft.origins, **aids},
    )


def delete(request: HttpRequest, pk: int) -> HttpResponse:
    user, draft = own_draft(request, pk)

    def remove() -> str:
        drafts.delete(actor=user, version=draft)
        return reverse("desk")

    intro = _(
        "Its figures, tables and documents are deleted for everyone at your company. Versions already submitted stay."
    )
    page = partial(form_page, request, fields.Form(*bound(request)), remove, trail=draft_trail(draft))
    return page(
        title=_("Delete this draft?"), intro=intro, submit=_("Delete the draft"), done=_("The draft is deleted.")
    )


@require_POST
def amend(request: HttpRequest, number: str) -> HttpResponse:
    user, docket = require(request.user, *LICENSEE_ROLES), visible_docket(request, number)
    return redirect(drafts.amend(actor=user, docket=docket))
