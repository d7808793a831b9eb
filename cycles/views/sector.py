"""Pages about the whole sector."""

from datetime import date
from typing import Any

from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, render
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext as _

from core import forms as fields
from core.access import require
from core.models import STAFF_ROLES, Licensee
from core.pages import Link
from cycles.market import sector
from cycles.views import working
from filings.views.common import desk_trail


def stale_tariffs(request: HttpRequest) -> HttpResponse:
    require(request.user, *STAFF_ROLES)
    context = {
        "title": _("End-user tariffs that rest on old prices"),
        "trail": desk_trail(),
        "prices": list(sector.stale_prices()),
    }
    return render(request, "cycles/stale_tariffs.html", context)


def _row(found: sector.Indicators) -> dict[str, Any]:
    base, nodes = reverse("indicators", args=[found.frame.year, found.licensee.pk]), found.graph.nodes
    shown = {key: working.shown(nodes[key], base) for key in found.graph.result_keys}
    return {"licensee": found.licensee, "loss_rate": found.loss_rate, **shown}


def comparison(request: HttpRequest) -> HttpResponse:
    form = fields.Form({"year": timezone.localdate().year} | request.GET.dict())
    form.fields["year"] = fields.year(_("Tariff year"))
    context = {
        "title": _("Compare distributors"),
        "trail": [Link(_("Tariffs in force"), reverse("register"))],
        "form": form,
        "rows": [_row(each) for each in sector.comparison(form.cleaned_data["year"])] if form.is_valid() else [],
    }
    return render(request, "cycles/comparison.html", context)


def indicators(request: HttpRequest, year: int, pk: int) -> HttpResponse:
    found = sector.indicators(get_object_or_404(Licensee, pk=pk), year) if year < date.max.year else None
    if found is None:
        raise Http404
    trail = [Link(_("Compare distributors"), f"{reverse('comparison')}?year={year}")]
    return working.page(request, found.frame, found.figures, found.graph, f"{found.licensee}, {year}", trail)
