"""Recording a court's order on an act."""

from typing import Any

from django import forms
from django.forms.models import model_to_dict
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from core import forms as fields
from core.access import require
from core.pages import Link, bound, form_page
from filings.views.common import docket_trail
from tariffs import courts, determinations, register
from tariffs.models import CourtOrder


class OrderForm(fields.Form):
    kind = forms.ChoiceField(label=gettext_lazy("What the court did"), widget=forms.RadioSelect)
    court = forms.CharField(label=gettext_lazy("Court"), max_length=200)
    decision = forms.CharField(label=gettext_lazy("Number of the court's decision"), max_length=200)
    decided_on = fields.day(gettext_lazy("Date of the court's decision"))
    effective_on = fields.day(
        gettext_lazy("First day of its effect"),
        help_text=gettext_lazy("If the act is annulled from the start, give the act's first day of validity."),
    )
    earlier_continues = forms.BooleanField(
        label=gettext_lazy("The tariffs that ended when this act began apply meanwhile"), required=False
    )
    reason = fields.paragraph(gettext_lazy("Reason"))

    def __init__(self, *given: Any, kinds: list[CourtOrder.Kind], **more: Any) -> None:
        super().__init__(*given, **more)
        self.fields["kind"].choices = [(each.value, each.label) for each in kinds]  # type: ignore[attr-defined]


def record(request: HttpRequest, number: str) -> HttpResponse:
    user = require(request.user, *determinations.DRAFTERS)
    act = get_object_or_404(determinations.published(), number=number)
    orders = register.original(act).standing_orders
    wrong = orders[-1] if orders and "correct" in request.GET else None
    kinds = [CourtOrder.Kind(wrong.kind)] if wrong else courts.possible(orders)
    return form_page(
        request,
        OrderForm(*bound(request), kinds=kinds, initial=model_to_dict(wrong) if wrong else None),
        lambda **given: courts.record(actor=user, act=act, corrects=wrong, **given),
        title=_("Correct the last order") if wrong else _("Record a court's order"),
        trail=[*docket_trail(act.docket), Link(str(act), act.get_absolute_url())],
        intro=_(
            "It is published at once, and the register follows it. An annulment cannot be undone: it reopens the docket for a new act."
        ),
        submit=_("Publish"),
    )
