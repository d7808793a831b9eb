"""An annual report's pages."""

from collections.abc import Iterator
from functools import partial
from typing import Any

from django import forms
from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext as _
from django.views.decorators.http import require_POST

from audit import access as audit_access
from core import forms as fields
from core.access import Refused, Visitor, has_role, require
from core.models import LICENSEE_ROLES, STAFF_ROLES, Role
from core.pages import Link, form_page
from cycles import access, statements
from cycles.corrections import reports
from cycles.corrections.plans import Plan
from cycles.models import Report
from cycles.views import working
from cycles.views.common import certification, cycle_trail, figures_form, form_of, or_back
from filings.forms import NumberField
from rulebook.engine.graph import Graph

State = Report.State


def _report(request: HttpRequest, pk: int) -> Report:
    return get_object_or_404(access.reports(request.user), pk=pk)


def _seen() -> forms.CharField:
    return forms.CharField(widget=forms.HiddenInput, required=False)


@require_POST
def start(request: HttpRequest, methodology_id: str, year: int) -> HttpResponse:
    user, is_partial = require(request.user, *LICENSEE_ROLES), year == timezone.localdate().year
    begin = partial(reports.start, actor=user, methodology_id=methodology_id, year=year, is_partial=is_partial)
    return or_back(request, reverse("cycle", args=[user.licensee_id]), lambda: redirect("report-figures", begin().pk))


def _actions(visitor: Visitor, report: Report) -> Iterator[Link]:
    is_draft = report.state == State.DRAFT and access.own_licensee(visitor) == report.licensee_id
    is_filed = report.state == State.FILED
    for label, route, applies in (
        (_("Certify and file"), "file-report", is_draft and has_role(visitor, Role.SIGNATORY)),
        (_("Enter the actual figures"), "report-figures", is_draft),
        (
            _("Accept the report"),
            "accept-report",
            is_filed and has_role(visitor, *access.DECIDERS) and not reports.awaits_audit(report),
        ),
        (_("Replace a figure"), "replace-figure", is_filed and has_role(visitor, *access.CHECKERS)),
        (_("Send it back"), "send-report-back", is_filed and has_role(visitor, *access.DECIDERS)),
    ):
        if applies:
            yield Link(label, reverse(route, args=[report.pk]))


def _against_plan(graph: Graph) -> Iterator[dict[str, Any]]:
    for key, actual in graph.nodes.items():
        planned = graph.nodes.get(key.replace("input.actual_", "input.planned_", 1))
        if key.startswith("input.actual_") and planned:
            yield {"planned": planned, "actual": actual}


def _outcome(visitor: Visitor, report: Report) -> dict[str, Any]:
    sees_checks = report.state == State.ACCEPTED or has_role(visitor, *STAFF_ROLES)
    statement = (report.checked if sees_checks else None) or report.filed
    try:
        graph = statement.graph if statement else reports.preview(report)
    except Refused as refusal:
        return {"missing": refusal.messages}
    base = statement.get_absolute_url() if statement else reverse("report-working", args=[report.pk])
    filed = statements.from_json(report.filed.figures) if report.filed else {}
    slots = statement.frame.slots if statement else {}
    return {
        "working_url": base,
        "results": [
            row
            for row in working.results(graph, base)
            if not (report.is_partial and row["node"].rule in ("reaches_bound", "share_of_revenue"))
        ],
        "pairs": list(_against_plan(graph)),
        "replaced": [
            (slots[key].title, filed.get(key), *change)
            for key, change in report.replaced.items()
            if sees_checks and key in slots
        ],
    }


def report(request: HttpRequest, pk: int) -> HttpResponse:
    found, visitor = _report(request, pk), request.user
    try:
        plan: Plan | None = reports.plan_of(found)
    except Refused:
        plan = None
    context = {
        "title": str(found),
        "trail": cycle_trail(found.licensee),
        "report": found,
        "plan": plan,
        "actions": list(_actions(visitor, found)),
        "audit": audit_access.audits(visitor).filter(pk=found.audit_id).first() if found.audit_id else None,
    }
    return render(request, "cycles/report.html", context | _outcome(visitor, found))


def draft_working(request: HttpRequest, pk: int) -> HttpResponse:
    found = _report(request, pk)
    access.require_own(request.user, found.licensee_id)

    def show() -> HttpResponse:
        plan = reports.plan_of(found)
        figures = plan.figures | statements.from_json(found.figures)
        subject = f"{found.licensee}, {found}, {found.get_state_display()}"
        return working.page(
            request, plan.frame, figures, reports.preview(found), subject, cycle_trail(found.licensee, found)
        )

    return or_back(request, found.get_absolute_url(), show)


def figures(request: HttpRequest, pk: int) -> HttpResponse:
    found = _report(request, pk)
    user = access.require_own(request.user, found.licensee_id)

    def show() -> HttpResponse:
        plan, saved = (
            reports.plan_of(found),
            {key: each.value for key, each in statements.from_json(found.figures).items()},
        )
        slots = reports.asked(found, plan)
        counterparts = (key.replace("actual_", "planned_", 1) for key in slots if key.startswith("actual_"))
        planned = [plan.frame.slots[key].node(plan.figures[key].value) for key in counterparts if key in plan.figures]
        return form_page(
            request,
            figures_form(request, slots, saved | {"seen": found.revision}),
            lambda seen, **values: reports.set_figures(actor=user, report=found, values=values, seen=seen),
            title=_("Actual figures"),
            trail=cycle_trail(found.licensee, found),
            intro=_("You can save with figures left blank and come back later."),
            done=_("Saved."),
            template="cycles/report_figures.html",
            context={"nodes": planned},
        )

    return or_back(request, found.get_absolute_url(), show)


def file(request: HttpRequest, pk: int) -> HttpResponse:
    found = _report(request, pk)
    user = access.require_own(request.user, found.licensee_id, Role.SIGNATORY)
    return form_page(
        request,
        form_of(request, {"seen": found.revision}, seen=_seen(), certified=certification()),
        lambda seen, certified: reports.file(actor=user, report=found, seen=seen),
        title=_("Certify and file"),
        trail=cycle_trail(found.licensee, found),
        intro=_(
            "The Commission checks the report. Once accepted, its figures are public, because tariffs will rest on them."
        ),
        submit=_("File the report"),
        done=_("The report is filed."),
    )


def replace_figure(request: HttpRequest, pk: int) -> HttpResponse:
    user, found = require(request.user, *access.CHECKERS), _report(request, pk)

    def show() -> HttpResponse:
        choices = [
            (key, f"{slot.title} ({_(slot.figure.unit.label)})") for key, slot in reports.replaceable(found).items()
        ]
        form = form_of(
            request,
            key=forms.ChoiceField(label=_("Figure"), choices=choices),
            value=NumberField(
                label=_("Verified value"),
                required=False,
                help_text=_("Blank restores the filed value. For a question, 1 is yes and 0 is no."),
            ),
            reason=fields.paragraph(
                _("Reason"), longest=1000, help_text=_("It becomes public when the report is accepted.")
            ),
        )
        act = partial(reports.replace_figure, actor=user, report=found)
        return form_page(
            request, form, act, title=_("Replace a figure"), trail=cycle_trail(found.licensee, found), done=_("Saved.")
        )

    return or_back(request, found.get_absolute_url(), show)


def send_back(request: HttpRequest, pk: int) -> HttpResponse:
    user, found = require(request.user, *access.DECIDERS), _report(request, pk)

    def act(reason: str) -> str:
        reports.send_back(actor=user, report=found, reason=reason)
        return reverse("cycle", args=[found.licensee_id])

    form = form_of(request, reason=fields.paragraph(_("Reason")))
    trail = cycle_trail(found.licensee, found)
    return form_page(
        request,
        form,
        act,
        title=_("Send it back"),
        trail=trail,
        submit=_("Send it back"),
        done=_("The report is sent back."),
    )


def accept(request: HttpRequest, pk: int) -> HttpResponse:
    user, found = require(request.user, *access.DECIDERS), _report(request, pk)

    def act(seen: str) -> None:
        if reports.accept(actor=user, report=found, seen=seen).state == State.ACCEPTED:
            messages.success(request, _("The report is accepted."))
        else:
            messages.warning(
                request,
                _("The checked correction is 10% of tariff revenue or more, so the compulsory audit comes first."),
            )

    return form_page(
        request,
        form_of(request, {"seen": found.revision}, seen=_seen()),
        act,
        title=_("Accept the report"),
        trail=cycle_trail(found.licensee, found),
        intro=_("The report becomes public and cannot be changed, and its correction joins the licensee's balance."),
        submit=_("Accept the report"),
    )
