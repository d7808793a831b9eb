"""Reporting a year's losses."""

from decimal import Decimal

from django.http import HttpRequest, HttpResponse
from django.urls import reverse
from django.utils.translation import gettext as _

from core.access import require
from core.models import LICENSEE_ROLES
from core.pages import form_page
from cycles import statements
from cycles.corrections import losses
from cycles.views.common import cycle_trail, figures_form, or_back
from rulebook.figures import Section


def report(request: HttpRequest, year: int) -> HttpResponse:
    user = require(request.user, *LICENSEE_ROLES)
    licensee = user.licensee
    assert licensee

    def save(seen: str, **values: Decimal | None) -> None:
        losses.report(actor=user, year=year, values=values)

    def show() -> HttpResponse:
        slots = losses.frame_for(licensee, year).slots
        earlier = losses.latest().filter(licensee=licensee, year=year).first()
        saved = statements.from_json(earlier.statement.figures) if earlier else {}
        asked = {key: slot for key, slot in slots.items() if slot.figure.section is not Section.PLAN}
        return form_page(
            request,
            figures_form(request, asked, {key: each.value for key, each in saved.items()}),
            save,
            title=_("Report the losses of %(year)s") % {"year": year},
            trail=cycle_trail(licensee),
            submit=_("File the report"),
            done=_("The report is filed."),
            template="filings/figures.html",
        )

    return or_back(request, reverse("cycle", args=[licensee.pk]), show)
