"""A draft's parts, and how far each has come."""

from collections.abc import Iterator
from dataclasses import dataclass

from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.urls import reverse
from django.utils.translation import gettext as _

from core import languages
from filings.applications import checks, reconciliation
from filings.models import Version
from filings.proceeding import deadlines
from filings.views.common import desk_trail, own_version
from filings.views.drafts import sections_of
from rulebook.ledgers.tables import TABLES


@dataclass(frozen=True)
class Part:
    label: str
    url: str
    state: str
    tone: str = ""
    hint: str = ""


def _part(label: str, url: str, *, has_errors: bool, has_content: bool, hint: str = "") -> Part:
    if has_errors:
        return Part(
            label, url, _("Incomplete") if has_content else _("Not started"), "warn" if has_content else "todo", hint
        )
    return Part(label, url, _("Complete") if has_content else _("Optional"), "good" if has_content else "", hint)


def _table_parts(draft: Version, review: checks.Review) -> Iterator[Part]:
    ledgers = {ledger.table: ledger for ledger in draft.ledgers.all()}
    waiting = [query.problem for query in review.unexplained if query.problem.code == "not_taken"]
    for name in draft.application.methodology.tables:
        ledger = ledgers.get(name)
        hint = (
            _(TABLES[name].help)
            if ledger is None
            else _("Lines: %(count)s") % {"count": languages.number(ledger.count)}
            if ledger.count
            else _("Nothing to report")
        )
        url = reverse("draft-table", args=[draft.pk, name])
        yield _part(
            _(TABLES[name].label),
            url,
            has_errors=any(e.part == name for e in (*review.errors, *waiting)),
            has_content=bool(ledger),
            hint=hint,
        )


def _statement_parts(draft: Version, review: checks.Review) -> Iterator[Part]:
    if compared := [
        table for table in reconciliation.IN_THE_STATEMENTS if table in draft.application.methodology.tables
    ]:
        is_unexplained = any(query.problem.code == reconciliation.AGAINST_STATEMENTS for query in review.unexplained)
        yield _part(
            _("Against the financial statements"),
            reverse("draft-statements", args=[draft.pk]),
            has_errors=is_unexplained or len(draft.statements) < len(compared),
            has_content=bool(draft.statements),
            hint=_("The totals of your audited statements, beside those of the tables."),
        )


def _figure_parts(draft: Version, review: checks.Review) -> Iterator[Part]:
    faulty = {error.key for error in review.errors}
    for section, slots in sections_of(draft).items():
        url = reverse("draft-figures", args=[draft.pk, section.name.lower()])
        yield _part(
            _(section.value),
            url,
            has_errors=bool(faulty & slots.keys()),
            has_content=bool(draft.figures.keys() & slots.keys()),
        )


def task_list(request: HttpRequest, pk: int) -> HttpResponse:
    _user, draft = own_version(request, pk)
    if draft.submitted_at:
        return redirect(draft)
    review = checks.review(draft, waits=False)
    faulty = {error.part for error in review.errors}

    def part(label: str, route: str, has_errors: bool, has_content: bool) -> Part:
        return _part(label, reverse(route, args=[pk]), has_errors=has_errors, has_content=has_content)

    last = (
        [
            part(
                _("Explain the warnings"),
                "draft-warnings",
                bool(review.unexplained),
                len(review.unexplained) < len(review.warnings),
            )
        ]
        if review.warnings
        else []
    )
    last.append(
        Part(
            _("Check your answers and submit"),
            reverse("draft-check", args=[pk]),
            _("Ready") if review.is_ready else _("Not ready yet"),
            "good" if review.is_ready else "",
        )
    )
    groups = [
        (_("About the application"), [part(_("Title, summary and units") if draft.application.methodology.takes_units else _("Title and summary"), "draft-details", False, bool(draft.plain_summary or draft.title or draft.units))]),
        (_("Tables"), [*_table_parts(draft, review), *_statement_parts(draft, review)]),
        (_("Figures"), list(_figure_parts(draft, review))),
        (_("Documents"), [
            part(_("Required and supporting documents"), "draft-documents", checks.DOCUMENTS in faulty, draft.documents.exists()),
            part(_("Confidentiality claims"), "draft-claims", checks.CLAIMS in faulty, draft.claims.exists()),
        ]),
        (_("Check and submit"), last),
    ]  # fmt: skip
    docket = getattr(draft.application, "docket", None)
    context = {
        "draft": draft,
        "docket": docket,
        "title": draft.heading,
        "trail": desk_trail(),
        "groups": [(label, parts) for label, parts in groups if parts],
        "review": review,
        "undo": draft.undos.filter(table="").select_related("file").defer("lines", "sources", "figures").first(),
        "job": checks.pending_job(draft),
        "due_on": (docket.filing_due_on if docket else deadlines.filing_date(draft)) if draft.number == 1 else None,
    }
    return render(request, "filings/draft.html", context)
