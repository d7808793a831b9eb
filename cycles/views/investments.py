"""A year's investment plan and its report."""

from collections.abc import Iterator
from decimal import Decimal
from functools import partial
from typing import Any

from django import forms
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext as _
from django.views.decorators.http import require_POST

from core import forms as fields
from core import languages
from core.access import Visitor, has_role, require
from core.models import LICENSEE_ROLES, STAFF_ROLES, Role
from core.pages import Link, form_page, page_of
from cycles import access, record
from cycles.assets import investments
from cycles.models import InvestmentPlan, PlanChange, Project
from cycles.views import working
from cycles.views.common import answer_page, certification, cycle_trail, form_of, or_back
from filings.forms import NumberField, column_field
from rulebook.interim import investment_report
from rulebook.ledgers.tables import INVESTMENTS, TABLES
from rulebook.text import plain

State = InvestmentPlan.State


def _plan(request: HttpRequest, pk: int) -> InvestmentPlan:
    return get_object_or_404(access.investment_plans(require(request.user)), pk=pk)


def _project(request: HttpRequest, pk: int) -> Project:
    return get_object_or_404(Project, pk=pk, plan__in=access.investment_plans(require(request.user)))


def _trail(plan: InvestmentPlan) -> list[Link]:
    return cycle_trail(plan.licensee, plan)


def _typed(value: Decimal | None) -> Decimal | None:
    return None if value is None else Decimal(plain(value))


def _construction() -> forms.BooleanField:
    return forms.BooleanField(label=_("Construction, rehabilitation or reconstruction"), required=False)


@require_POST
def open_year(request: HttpRequest, methodology_id: str, year: int) -> HttpResponse:
    user = require(request.user, *LICENSEE_ROLES)
    begin = partial(investments.open_year, actor=user, methodology_id=methodology_id, year=year)
    return or_back(request, reverse("cycle", args=[user.licensee_id]), lambda: redirect(begin()))


def _actions(visitor: Visitor, plan: InvestmentPlan, is_open: bool, has_ended: bool) -> Iterator[Link]:
    if is_open and not has_ended:
        yield Link(_("Add a project"), reverse("add-project", args=[plan.pk]))
    if is_open and has_ended and has_role(visitor, Role.SIGNATORY):
        yield Link(_("Certify and file"), reverse("file-investments", args=[plan.pk]))
    if plan.state == State.REPORTED and has_role(visitor, *access.DECIDERS):
        yield Link(_("Accept the report"), reverse("accept-investments", args=[plan.pk]))


def plan(request: HttpRequest, pk: int) -> HttpResponse:
    found, visitor = _plan(request, pk), request.user
    is_own, has_ended = access.own_licensee(visitor) == found.licensee_id, found.year < timezone.localdate().year
    is_open = is_own and found.state == State.AGREED
    statement = access.statements(visitor).filter(pk=found.statement_id).first() if found.statement_id else None
    nodes, page = statement.graph.nodes if statement else {}, page_of(request, found.projects.all())
    context = {
        "title": str(found),
        "trail": cycle_trail(found.licensee),
        "plan": found,
        "value": investments.value_of(found),
        "page": page,
        "projects": [(each, investment_report.cost_that_counts(nodes, each.reference)) for each in page],
        "changes": investments.changes(found),
        "statement": statement,
        "results": working.results(statement.graph, statement.get_absolute_url()) if statement else [],
        "actions": list(_actions(visitor, found, is_open, has_ended)),
        "sees_reports": is_own or found.state != State.AGREED,
        "sees_checks": found.state == State.CLOSED or has_role(visitor, *STAFF_ROLES),
        "can_change": is_open and not has_ended,
        "can_report": is_open,
        "can_inspect": found.state == State.REPORTED and has_role(visitor, *access.CHECKERS),
        "can_answer": has_role(visitor, *access.DECIDERS),
    }
    return render(request, "cycles/investment_plan.html", context)


def _consent_rule() -> str:
    return _(
        "A change that takes the year's plan more than 10% from its agreed value waits for the Commission's consent."
    )


def change(request: HttpRequest, pk: int) -> HttpResponse:
    project = _project(request, pk)
    user = access.require_own(request.user, project.plan.licensee_id)
    cost = NumberField(label=_("New cost (GEL)"), help_text=_("0 drops the project."))
    form = form_of(request, {"cost": _typed(project.planned)}, cost=cost, reason=fields.paragraph(_("Reason")))
    act = partial(investments.change, actor=user, project=project)
    return form_page(
        request, form, act, title=str(project), trail=_trail(project.plan), intro=_consent_rule(), done=_("Saved.")
    )


def add_project(request: HttpRequest, pk: int) -> HttpResponse:
    found = _plan(request, pk)
    user, frame = access.require_own(request.user, found.licensee_id), record.frame_of(found.act)
    columns = (
        TABLES[INVESTMENTS].by_name[name]
        for name in ("id", "name", "class", "cost", "third_party_cost", "unit", "confidential")
    )
    members = {each.name: column_field(frame, each, each.name in ("id", "name", "class", "cost")) for each in columns}

    def save(reason: str, **cells: Any) -> None:
        row = {name: value for name, value in cells.items() if value not in (None, "")}
        investments.add_project(actor=user, plan=found, row=row, reason=reason)

    form = form_of(request, None, **members, reason=fields.paragraph(_("Reason"), longest=2000))
    return form_page(
        request, form, save, title=_("Add a project"), trail=_trail(found), intro=_consent_rule(), done=_("Saved.")
    )


def answer_change(request: HttpRequest, pk: int) -> HttpResponse:
    user, asked = require(request.user, *access.DECIDERS), get_object_or_404(PlanChange, pk=pk)
    project = asked.project
    amounts = {"old": languages.number(project.planned, 2), "new": languages.number(asked.cost, 2)}
    return answer_page(
        request,
        lambda consent, reason: investments.answer_change(actor=user, asked=asked, consent=consent, reason=reason),
        title=_("Answer the request to change the plan"),
        intro=f"{project}: {_('from %(old)s to %(new)s GEL.') % amounts} {asked.reason}",
        yes=_("Consent"),
        hint=_("A refusal needs one."),
        trail=_trail(project.plan),
    )


def report_project(request: HttpRequest, pk: int) -> HttpResponse:
    project = _project(request, pk)
    user = access.require_own(request.user, project.plan.licensee_id)
    if project.plan.state != State.AGREED:
        return redirect(project.plan)
    form = form_of(
        request,
        {
            "reported": _typed(project.reported),
            "completed_on": project.completed_on,
            "is_construction": project.is_construction,
        },
        reported=NumberField(label=_("Actual cost (GEL)")),
        completed_on=fields.day(
            _("Completed on"),
            required=False,
            help_text=_("A project not completed within its year is unfinished construction."),
        ),
        is_construction=_construction(),
    )
    act = partial(investments.report_project, actor=user, project=project)
    return form_page(request, form, act, title=str(project), trail=_trail(project.plan), done=_("Saved."))


def file(request: HttpRequest, pk: int) -> HttpResponse:
    found = _plan(request, pk)
    user = access.require_own(request.user, found.licensee_id, Role.SIGNATORY)
    return form_page(
        request,
        form_of(request, certified=certification()),
        lambda certified: investments.file(actor=user, plan=found),
        title=_("Certify and file"),
        trail=_trail(found),
        submit=_("File the report"),
        done=_("The report is filed."),
    )


def inspect(request: HttpRequest, pk: int) -> HttpResponse:
    user, project = require(request.user, *access.CHECKERS), _project(request, pk)
    is_filed = project.plan.state != State.AGREED
    form = form_of(
        request,
        {
            "confirmed": _typed(project.confirmed),
            "is_construction": is_filed and project.is_construction,
            "is_left_out": project.is_left_out,
        },
        confirmed=NumberField(
            label=_("Cost confirmed by the expert (GEL)"),
            required=False,
            help_text=_("Blank if the project is not in the sample."),
        ),
        is_construction=_construction(),
        is_left_out=forms.BooleanField(
            label=_("Leave it out as an investment that was not agreed and is not reasonable"), required=False
        ),
    )
    act, reported = partial(investments.inspect, actor=user, project=project), project.reported if is_filed else None
    intro = "" if reported is None else f"{_('Cost reported')}: {languages.number(reported, 2)} {_('GEL')}"
    return form_page(request, form, act, title=str(project), intro=intro, trail=_trail(project.plan), done=_("Saved."))


def accept(request: HttpRequest, pk: int) -> HttpResponse:
    user, found = require(request.user, *access.DECIDERS), _plan(request, pk)
    return form_page(
        request,
        form_of(request),
        partial(investments.accept, actor=user, plan=found),
        title=_("Accept the report"),
        trail=_trail(found),
        intro=_(
            "The accepted costs cannot be changed afterwards. They go into the annual report's asset base and the next application's register."
        ),
        submit=_("Accept the report"),
        done=_("The report is accepted."),
    )
