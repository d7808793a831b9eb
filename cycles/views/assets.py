"""An application's assets against their history, for its licensee and its reviewers."""

from collections.abc import Iterable, Iterator
from decimal import Decimal
from functools import cache
from typing import Any

from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, render
from django.utils.translation import gettext as _

from core.access import Visitor, require
from core.pages import csv_download
from cycles.assets import continuity, history, register_checks
from cycles.assets.comparison import Cause
from cycles.assets.register_checks import Difference, Side
from filings import visibility
from filings.applications.checks import warning_id
from filings.models import Version
from filings.views.common import draft_trail, version_trail
from rulebook.ledgers.tables import ASSETS
from rulebook.problems import Problem

_AMOUNTS = ("recorded_cost", "filed_cost", "recorded_value", "filed_value", "change")


def _amounts(name: str, side: Side | None) -> dict[str, Decimal]:
    return {f"{name}_cost": Decimal(side["cost"]), f"{name}_value": Decimal(side["value"])} if side else {}


def _shown(visitor: Visitor, version: Version, differences: Iterable[Difference]) -> Iterator[dict[str, Any]]:
    """An outside auditor reads an earlier docket's secret lines only if that docket is open to them too."""
    is_own = visibility.is_applicant(visitor, version.application)

    @cache
    def screen(version_id: int) -> visibility.Screen:
        return visibility.screen(visitor, Version.objects.select_related("application").get(pk=version_id))

    for each in differences:
        recorded, filed, origin = each["recorded"], each["filed"], each["origin"]
        is_withheld = bool(
            origin
            and not is_own
            and screen(origin["version"]).hides(origin["table"], origin["is_marked"], origin["reference"])
        )
        side = filed or (None if is_withheld else recorded)
        shown: dict[str, Any] = dict.fromkeys(_AMOUNTS) | _amounts("filed", filed)
        shown |= {"id": side["id"], "name": side["name"]} if side else {"id": "", "name": ""}
        if not is_withheld:
            shown |= _amounts("recorded", recorded) | {"change": Decimal(each["change"])}
        is_renamed = recorded and filed and recorded["id"] != filed["id"] and not is_withheld
        yield shown | {"is_withheld": is_withheld, "earlier_id": recorded["id"] if recorded and is_renamed else ""}


def _download(visitor: Visitor, version: Version) -> HttpResponse:
    header = (
        _("Difference"),
        _("Line ID"),
        _("Name"),
        _("ID in the record"),
        _("Cost in the record"),
        _("Cost filed"),
        _("Book value in the record"),
        _("Book value filed"),
        _("Change in value"),
    )
    found = register_checks.differences(version, history.before(version))
    rows = (
        (
            title,
            each["id"],
            _("Withheld") if not each["id"] else each["name"],
            each["earlier_id"],
            *map(each.get, _AMOUNTS),
        )
        for cause in Cause
        for title in [_(continuity.TITLES[cause])]
        for each in _shown(visitor, version, found.get(cause.value, ()))
    )
    return csv_download("asset-differences.csv", (header, *rows))


def _answer(version: Version, warning: Problem | None) -> str | None:
    return version.explanations.get(warning_id(warning), {}).get("answer") if warning else None


def roll_forward(request: HttpRequest, pk: int) -> HttpResponse:
    user = require(request.user)
    version = get_object_or_404(visibility.versions(user), pk=pk)
    if not visibility.sees_secrets(user, version.application) or ASSETS not in version.application.methodology.tables:
        raise Http404
    job = register_checks.pending(version, history.before(version))
    if "csv" in request.GET and job is None:
        return _download(user, version)
    found = continuity.roll_forward(version)
    causes = [
        {
            "listed": each,
            "rows": list(_shown(user, version, each.found["largest"])),
            "answer": _answer(version, each.warning),
        }
        for each in (found.causes if found else ())
    ]
    context = {
        "title": _("The asset base, rolled forward"),
        "trail": version_trail(version) if version.submitted_at else draft_trail(version),
        "version": version,
        "roll_forward": found,
        "causes": causes,
        "untraced_answer": _answer(version, found.untraced) if found else None,
        "job": job,
    }
    return render(request, "cycles/roll_forward.html", context)
