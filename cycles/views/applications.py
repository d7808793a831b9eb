"""Where the record meets an application: taking figures from it, and starting the filings that adjust it."""

from collections.abc import Callable
from functools import partial

from django import forms
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect
from django.urls import reverse
from django.utils.translation import gettext as _
from django.views.decorators.http import require_POST

from core import forms as fields
from core.access import require
from core.models import LICENSEE_ROLES, Licensee
from core.pages import form_page
from cycles import access
from cycles.assets import asset_register
from cycles.corrections import adjusting, handover, mergers
from cycles.views.common import cycle_trail, cycles_trail, form_of, or_back
from filings.forms import MethodologyField
from filings.models import Version
from filings.views.common import draft_trail, own_draft
from rulebook.ledgers.tables import ASSETS
from rulebook.methodologies import METHODOLOGIES
from rulebook.methodologies.merger import MERGERS
from rulebook.methodology import Methodology


def from_record(request: HttpRequest, pk: int) -> HttpResponse:
    user, draft = own_draft(request, pk)

    def show() -> HttpResponse:
        offer, saved, source = handover.offer(draft), draft.values, asset_register.source_for(draft)
        form = form_of(request, {"with_register": not draft.ledgers.filter(table=ASSETS).exists()})
        if source:
            label = _(
                "Replace the asset register with that of %(act)s, as audited and rolled forward, and add the agreed projects"
            ) % {"act": source}
            form.fields["with_register"] = forms.BooleanField(label=label, required=False)
        rows = [
            {
                "slot": slot,
                "recorded": offer[key],
                "saved": saved.get(key),
                "agrees": saved.get(key) == getattr(offer[key], "value", None),
            }
            for key, slot in draft.frame.slots.items()
            if key in offer and (offer[key] or key in saved)
        ]
        return form_page(
            request,
            form,
            partial(handover.take, actor=user, version=draft),
            title=_("From the record"),
            trail=draft_trail(draft),
            submit=_("Take these from the record"),
            done=_("The draft has the record's figures."),
            template="cycles/from_record.html",
            context={"rows": rows, "source": source},
        )

    return or_back(request, draft.get_absolute_url(), show)


@require_POST
def start(request: HttpRequest, kind: str, methodology_id: str) -> HttpResponse:
    user, detail = require(request.user, *LICENSEE_ROLES), request.GET.get("of", "")
    year = int(detail) if detail.isdecimal() and len(detail) == 4 else 0
    starts: dict[str, Callable[[], Version]] = {
        "mid-period": partial(adjusting.start_mid_period, actor=user, methodology_id=methodology_id),
        "purchase-price": partial(adjusting.start_purchase_price, actor=user, year=year),
        "fuel": partial(adjusting.start_fuel, actor=user, unit=detail),
        "merger": partial(adjusting.start_merger, actor=user, methodology_id=methodology_id),
        "losses": partial(adjusting.start_reallocation, actor=user),
    }
    if kind not in starts:
        raise Http404
    return or_back(request, reverse("cycle", args=[user.licensee_id]), lambda: redirect(starts[kind]()))


def order_adjustment(request: HttpRequest, pk: int, methodology_id: str) -> HttpResponse:
    user, licensee = require(request.user, *access.DECIDERS), get_object_or_404(Licensee, pk=pk)
    order = partial(adjusting.order_mid_period, actor=user, licensee=licensee, methodology_id=methodology_id)
    return form_page(
        request,
        form_of(
            request,
            due_on=fields.day(_("The licensee files by")),
            text=fields.paragraph(_("Text of the public notice")),
            text_ka=fields.paragraph(_("The same in Georgian"), required=False),
        ),
        lambda **given: order(**given).get_absolute_url(),
        title=_("Open the mid-period adjustment"),
        trail=cycle_trail(licensee),
        intro=_("The licensee gets a draft that is filled in from the record."),
        submit=_("Open the docket"),
    )


def enter_merger(request: HttpRequest) -> HttpResponse:
    user = require(request.user, *access.DECIDERS)
    form = form_of(
        request,
        methodology=MethodologyField(METHODOLOGIES[each] for each in MERGERS),
        predecessors=forms.ModelMultipleChoiceField(
            Licensee.objects, label=_("The licensees that merge"), widget=forms.CheckboxSelectMultiple
        ),
        successor=forms.ModelChoiceField(
            Licensee.objects, label=_("The licensee that results"), help_text=_("One of them, or a new one.")
        ),
        year=fields.year(_("First year of the consolidated tariff")),
        first_month=forms.IntegerField(
            label=_("First month of the consolidated tariff"),
            help_text=_("From 1 to 12. Leave it blank for January."),
            required=False,
        ),
    )

    def save(
        methodology: Methodology, predecessors: list[Licensee], successor: Licensee, year: int, first_month: int | None
    ) -> str:
        mergers.enter(
            actor=user,
            successor=successor,
            predecessors=list(predecessors),
            methodology_id=methodology.id,
            year=year,
            first_month=1 if first_month is None else first_month,
        )
        return reverse("cycle", args=[successor.pk])

    intro = _(
        "Their balances of corrections become one, and the resulting licensee can apply for a consolidated tariff. This cannot be undone."
    )
    return form_page(
        request,
        form,
        save,
        title=_("Record a merger"),
        trail=cycles_trail(),
        intro=intro,
        submit=_("Record the merger"),
        done=_("Saved."),
    )
