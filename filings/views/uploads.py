"""What came of an upload."""

from collections.abc import Iterable
from typing import Any
from uuid import UUID

from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, render
from django.utils.translation import gettext as _

from core.access import require
from core.models import LICENSEE_ROLES, User
from core.pages import csv_download
from filings import visibility
from filings.models import Upload
from filings.views.tables import table_trail
from rulebook.ledgers.tables import TABLES
from rulebook.problems import Problem

MOST_SHOWN = 20
ANSWERABLE = frozenset((
    "missing_column", "similar_column", "repeated_column", "which_sheet", "unknown_choice", "ambiguous_number",
    "ambiguous_date", "subtotal", "repeated_id", "blank",
))  # fmt: skip


def own_upload(request: HttpRequest, pk: UUID) -> tuple[User, Upload]:
    user = require(request.user, *LICENSEE_ROLES)
    own = visibility.versions(user).filter(application__licensee=user.licensee)
    return user, get_object_or_404(
        Upload.objects.select_related("version__application", "file", "job"), pk=pk, version__in=own
    )


def problems_csv(problems: Iterable[Problem]) -> HttpResponse:
    header = (
        _("Kind"),
        _("Part"),
        _("Sheet"),
        _("Cell"),
        _("Row"),
        _("Column or figure"),
        _("Found"),
        _("Problem"),
        _("Remedy"),
    )
    rows = (
        (
            _("Warning") if p.is_warning else _("Error"),
            p.part,
            p.sheet,
            p.cell,
            p.row,
            p.key,
            p.found,
            p.message,
            p.remedy,
        )
        for p in problems
    )
    return csv_download("problems.csv", [header, *rows])


def _grouped(problems: list[Problem]) -> list[dict[str, Any]]:
    groups: dict[tuple[bool, str, str], list[Problem]] = {}
    for problem in problems:
        groups.setdefault((problem.is_warning, problem.part, problem.key if problem.part in TABLES else ""), []).append(
            problem
        )
    found = []
    for (is_warning, part, key), own in sorted(groups.items(), key=lambda group: group[0][0]):
        column = TABLES[part].by_name.get(key) if part in TABLES else None
        title = _(column.label) if column else _("Figures") if part == "figures" else _("The file")
        found.append(
            {
                "title": title,
                "table": TABLES.get(part),
                "is_warning": is_warning,
                "count": len(own),
                "problems": own[:MOST_SHOWN],
                "more": max(0, len(own) - MOST_SHOWN),
            }
        )
    return found


def upload(request: HttpRequest, pk: UUID) -> HttpResponse:
    _user, found = own_upload(request, pk)
    problems = [Problem(**each) for each in found.outcome.get("problems", ())]
    if "csv" in request.GET:
        return problems_csv(problems)
    context = {
        "upload": found,
        "title": found.file.name,
        "trail": table_trail(found.version, found.table),
        "groups": _grouped(problems),
        "error_count": sum(not problem.is_warning for problem in problems),
        "has_questions": any(problem.code in ANSWERABLE for problem in problems),
    }
    return render(request, "filings/upload.html", context)
