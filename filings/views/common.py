"""Finding what a page is about, as far as its visitor may see it."""

from typing import Any

from django.core.exceptions import PermissionDenied
from django.http import Http404, HttpRequest
from django.shortcuts import get_object_or_404
from django.urls import reverse
from django.utils.translation import gettext as _

from core.access import require
from core.models import LICENSEE_ROLES, User
from core.pages import Link, page_of
from filings import visibility
from filings.applications.browsing import Filter, category_label, shown_lines, sum_by
from filings.forms import FilterForm
from filings.models import Docket, Ledger, Version
from filings.proceeding import transitions


def own_version(request: HttpRequest, pk: int) -> tuple[User, Version]:
    user = require(request.user, *LICENSEE_ROLES)
    return user, get_object_or_404(visibility.versions(user), pk=pk, application__licensee=user.licensee)


def own_draft(request: HttpRequest, pk: int) -> tuple[User, Version]:
    user, version = own_version(request, pk)
    if version.submitted_at and request.method != "POST":
        raise Http404
    return user, version


def submitted_version(request: HttpRequest, pk: int) -> Version:
    return get_object_or_404(visibility.versions(request.user).exclude(submitted_at=None), pk=pk)


def visible_docket(request: HttpRequest, number: str) -> Docket:
    return get_object_or_404(visibility.dockets(request.user), number=number)


def docket_for(request: HttpRequest, number: str, transition: str) -> tuple[User, Docket]:
    user, docket = require(request.user), visible_docket(request, number)
    if not transitions.is_entitled(transition, docket, user):
        raise PermissionDenied
    return user, docket


def desk_trail() -> list[Link]:
    return [Link(_("My desk"), reverse("desk"))]


def draft_trail(draft: Version) -> list[Link]:
    return [*desk_trail(), Link(draft.heading, draft.get_absolute_url())]


def docket_trail(docket: Docket) -> list[Link]:
    return [Link(_("Dockets"), reverse("dockets")), Link(docket.number, docket.get_absolute_url())]


def version_trail(version: Version) -> list[Link]:
    label = _("Application, version %(number)s") % {"number": version.number}
    return [*docket_trail(version.application.docket), Link(label, version.get_absolute_url())]


def filter_form(request: HttpRequest, ledger: Ledger, screen: visibility.Screen) -> FilterForm:
    return FilterForm(request.GET, ledger, Filter().facets(ledger, screen))


def browse(
    request: HttpRequest, ledger: Ledger, screen: visibility.Screen, lines: Any = None, facets: Any = None
) -> dict[str, Any]:
    """A page of a ledger's lines with their totals. A caller that narrows the lines further passes them and their facets."""
    form, frame = filter_form(request, ledger, screen), ledger.version.frame
    if lines is None:
        lines, facets = form.filter().apply(screen.lines(ledger), screen.is_party), form.filter().facets(ledger, screen)
    page = page_of(request, lines.order_by(*form.order()), sum(facet["count"] for facet in facets))
    by_category = sum_by(facets, "category")
    return {
        "ledger": ledger,
        "filter": form,
        "page": page,
        "lines": shown_lines(frame, ledger, page, screen.is_party),
        "total": sum(by_category.values()),
        "by_category": [
            (code, category_label(frame, ledger, code), amount) for code, amount in sorted(by_category.items())
        ],
        "by_unit": [(frame.place_title(unit), amount) for unit, amount in sorted(sum_by(facets, "unit").items())],
    }
