"""A year's investment plan: changes, the report, and the expert's sample (Annex 1, Art. 7(6)-(8) and 23(3)-(4))."""

from datetime import date
from decimal import Decimal

from django.db import transaction
from django.db.models import QuerySet, Sum
from django.utils import timezone
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from core import events, locks
from core.access import Refused, require
from core.models import LICENSEE_ROLES, Licensee, Role, User, Visibility
from cycles import access, letters, record, statements
from cycles.assets import history, late_reports, lineage
from cycles.changing import changing
from cycles.models import InvestmentPlan, PlanChange, Project, Statement
from cycles.statements import Sourced
from filings.applications import lines
from rulebook.application import Row
from rulebook.figures import key_of
from rulebook.interim import annual_report
from rulebook.interim import investment_report as rules
from rulebook.law.texts import GENERATION
from rulebook.ledgers.roll_forward import free_id, ids_as_asset
from rulebook.ledgers.tables import INVESTMENTS
from rulebook.ledgers.validation import row_problems
from rulebook.methodology import Frame
from rulebook.text import plain
from tariffs.models import Determination, Merger

State = InvestmentPlan.State


def agreed_years(licensee: Licensee, methodology_id: str) -> dict[int, Determination]:
    """The latest determination that agreed each year's projects. From a merger on, a predecessor's counts too."""
    return _agreed_years(licensee.pk, methodology_id, ()) if annual_report.is_revenue_cap(methodology_id) else {}


def _agreed_years(licensee_id: int, methodology_id: str, heirs: tuple[int, ...]) -> dict[int, Determination]:
    found: dict[int, Determination] = {}
    for merger in lineage.mergers_into(licensee_id, methodology_id):
        if merger.predecessor_id not in heirs:
            theirs = _agreed_years(merger.predecessor_id, methodology_id, (*heirs, licensee_id))
            found |= {year: act for year, act in theirs.items() if year >= merger.year}
    for act in record.acts([licensee_id], methodology_id):
        frame = record.frame_of(act)
        found |= dict.fromkeys(range(frame.year, frame.methodology.investments_until(frame) + 1), act)
    return dict(sorted(found.items()))


def _history(plan: InvestmentPlan) -> history.History:
    return history.of(plan.licensee_id, plan.methodology_id, plan.year, with_that_years_act=True)


def _take_in_agreed(plan: InvestmentPlan) -> bool:
    """Add the agreed projects that an open plan lacks, and say whether there were any.

    Each is in one plan: a predecessor's that was opened before the merger, or else the successor's.
    """
    others = InvestmentPlan.objects.filter(methodology_id=plan.methodology_id, year=plan.year).exclude(pk=plan.pk)
    have_their_own = set(others.values_list("licensee", flat=True))
    taken = set(plan.projects.values_list("reference", flat=True))
    rows: list[Row] = [
        asset.row | {"id": free_id(taken, *ids_as_asset(asset.row))}
        for asset in _history(plan).left_out_of(plan)
        if asset.holding.application.licensee_id not in have_their_own
    ]
    Project.objects.bulk_create(
        Project(plan=plan, reference=row["id"], cells=lines.stored(row), planned=row["cost"]) for row in rows
    )
    plan.agreed += sum(row["cost"] for row in rows)
    return bool(rows)


def _follow_the_record(actor: User, plan: InvestmentPlan) -> None:
    """A calculation year's plan is agreed twice, and a merger can bring more projects after it was opened."""
    if _take_in_agreed(plan):
        plan.save()
        events.record(actor, "investment_plan.opened", plan)


@transaction.atomic
def open_year(*, actor: User, methodology_id: str, year: int) -> InvestmentPlan:
    """Lay out the projects that the determination agreed, at the cost that it allowed."""
    licensee = require(actor, *LICENSEE_ROLES).licensee
    assert licensee
    locks.hold(f"cycle of {licensee.pk}")
    identity = {"licensee": licensee, "methodology_id": methodology_id, "year": year}
    if existing := InvestmentPlan.objects.filter(**identity).first():
        if existing.state == State.AGREED:
            _follow_the_record(actor, existing)
        return existing
    act = agreed_years(licensee, methodology_id).get(year)
    if act is None:
        raise Refused(_("No determination has agreed an investment plan for that year."))
    merged = Merger.objects.filter(predecessor=licensee, methodology_id=methodology_id, year__lte=year)
    if InvestmentPlan.objects.filter(licensee__in=merged.values("successor"), methodology_id=methodology_id, year=year):
        raise Refused(_("After the merger, the successor reports on that year's projects."))
    plan = InvestmentPlan.objects.create(**identity, act=act, agreed=0)
    _take_in_agreed(plan)
    plan.save()
    events.record(actor, "investment_plan.opened", plan)
    return plan


def _frame(plan: InvestmentPlan, projects: tuple[str, ...] = ()) -> Frame:
    calculation = rules.OF_GENERATION if plan.methodology.texts[0] is GENERATION else rules.OF_NETWORKS
    return Frame(calculation, plan.year, 1, projects)


def _of_plan(plan: InvestmentPlan, value: Decimal | int) -> Sourced:
    return Sourced(Decimal(plain(Decimal(value))), str(plan), plan.get_absolute_url())


def value_of(plan: InvestmentPlan) -> Decimal:
    return plan.projects.aggregate(value=Sum("planned"))["value"] or Decimal(0)


def changes(plan: InvestmentPlan) -> QuerySet[PlanChange]:
    return PlanChange.objects.filter(project__plan=plan).select_related("project")


def _check_nothing_waits(plan: InvestmentPlan) -> None:
    if changes(plan).filter(state=PlanChange.State.WAITING).exists():
        raise Refused(_("An earlier change still awaits the Commission's consent."))


def change(*, actor: User, project: Project, cost: Decimal, reason: str) -> PlanChange:
    """It applies at once unless it takes the year's plan more than 10% away from the agreed value."""
    access.require_own(actor, project.plan.licensee_id)
    access.check_amount(cost, "cost")
    with changing(project.plan, State.AGREED) as plan:
        _check_nothing_waits(plan)
        if plan.year < timezone.localdate().year:
            raise Refused(_("A plan is changed in advance. This year has ended, so report what was done."))
        project.refresh_from_db()
        figures = {
            rules.AGREED.name: _of_plan(plan, plan.agreed),
            rules.PROPOSED.name: _of_plan(plan, value_of(plan) - project.planned + cost),
        }
        statement = statements.make(plan.licensee, _frame(plan), figures, Visibility.PARTIES)
        waits = bool(statement.graph.results[rules.needs_consent.key])
        state = PlanChange.State.WAITING if waits else PlanChange.State.APPLIED
        made = project.changes.create(cost=cost, reason=reason, state=state, statement=statement)
        if not waits:
            Project.objects.filter(pk=project.pk).update(planned=cost)
        events.record(actor, "investment_plan.changed", plan, project=project.pk, cost=cost, state=state)
    return made


@transaction.atomic
def add_project(*, actor: User, plan: InvestmentPlan, row: Row, reason: str) -> PlanChange:
    access.require_own(actor, plan.licensee_id)
    locks.hold(f"cycle of {plan.licensee_id}")
    row = row | {"commissioned": date(plan.year, 12, 31), "justification": reason, "row": 1}
    for problem in row_problems(record.frame_of(plan.act), INVESTMENTS, [row]):
        if not problem.is_warning:
            raise Refused(f"{problem.message} {problem.remedy}", field=problem.key)
    if plan.projects.filter(reference=row["id"]).exists():
        raise Refused(_("Another project has this ID."), field="id")
    project = plan.projects.create(reference=row["id"], cells=lines.stored(row), planned=0)
    return change(actor=actor, project=project, cost=row["cost"], reason=reason)


def answer_change(*, actor: User, asked: PlanChange, consent: bool, reason: str = "") -> None:
    require(actor, *access.DECIDERS)
    with changing(asked.project.plan, State.AGREED) as plan:
        if not consent and not reason:
            raise Refused(_("Give the reason for refusing."), field="reason")
        state = PlanChange.State.CONSENTED if consent else PlanChange.State.REFUSED
        if not changes(plan).filter(pk=asked.pk, state=PlanChange.State.WAITING).update(state=state, answer=reason):
            raise Refused(_("The request has already been answered."))
        if consent:
            Project.objects.filter(pk=asked.project_id).update(planned=asked.cost)
            plan.agreed = value_of(plan)
        letters.tell_licensee(plan.licensee, plan, gettext_lazy("The Commission has answered."))
        events.record(actor, f"investment_plan.change_{state}", plan, change=asked.pk)


def report_project(
    *, actor: User, project: Project, reported: Decimal, completed_on: date | None, is_construction: bool
) -> None:
    access.require_own(actor, project.plan.licensee_id)
    access.check_amount(reported, "reported")
    with changing(project.plan, State.AGREED) as plan:
        if completed_on and not date(plan.year, 1, 1) <= completed_on <= timezone.localdate():
            raise Refused(
                _("The day must be in the plan's year or later, and not in the future."), field="completed_on"
            )
        found = Project.objects.filter(pk=project.pk)
        found.update(reported=reported, completed_on=completed_on, is_construction=is_construction)
        events.record(actor, "investment_plan.project_reported", plan, project=project.pk, cost=reported)


def _statement(plan: InvestmentPlan, visibility: str) -> Statement:
    projects = list(plan.projects.exclude(reported=None).filter(is_left_out=False))
    figures = {rules.AGREED.name: _of_plan(plan, plan.agreed)}
    if not projects:
        figures[rules.PROPOSED.name] = _of_plan(plan, 0)
    cut = _history(plan).limits(plan)
    for project in projects:
        limits = cut.get(project.reference)
        own = (
            (rules.REPORTED, project.reported),
            (rules.ON_TIME, int(project.is_on_time)),
            (rules.CONSTRUCTION, int(project.is_construction)),
            (rules.CONFIRMED, project.confirmed),
            (rules.ALLOWED, limits.allowed if limits else None),
            (rules.REQUESTED, limits.requested if limits else None),
        )
        figures |= {key_of(f.name, project.reference): _of_plan(plan, value) for f, value in own if value is not None}
    return statements.make(plan.licensee, _frame(plan, tuple(each.reference for each in projects)), figures, visibility)


def file(*, actor: User, plan: InvestmentPlan) -> None:
    access.require_own(actor, plan.licensee_id, Role.SIGNATORY)
    # Apart from the filing, so that a project which is not reported yet is on the page after the refusal.
    with changing(plan, State.AGREED) as plan:
        _follow_the_record(actor, plan)
    with changing(plan, State.AGREED) as plan:
        if plan.year >= timezone.localdate().year:
            raise Refused(_("A year can be reported once it has ended."))
        _check_nothing_waits(plan)
        if missing := plan.projects.filter(reported=None, planned__gt=0)[:10]:
            raise Refused(*(_("%(project)s is not reported yet.") % {"project": project} for project in missing))
        plan.state, plan.statement = State.REPORTED, _statement(plan, Visibility.PARTIES)
        events.record(actor, "investment_plan.reported", plan, digest=statements.digest_of(plan.statement))


def inspect(
    *, actor: User, project: Project, confirmed: Decimal | None, is_construction: bool, is_left_out: bool = False
) -> None:
    """A project is in the sample if it has a confirmed cost. The licensee sees the outcome once it is accepted."""
    require(actor, *access.CHECKERS)
    access.check_amount(confirmed, "confirmed")
    with changing(project.plan, State.REPORTED) as plan:
        found = Project.objects.filter(pk=project.pk).exclude(reported=None)
        if not found.update(confirmed=confirmed, is_construction=is_construction, is_left_out=is_left_out):
            raise Refused(_("%(project)s is not reported yet.") % {"project": project})
        plan.statement = _statement(plan, Visibility.STAFF)
        events.record(
            actor, "investment_plan.inspected", plan, project=project.pk, confirmed=confirmed, left_out=is_left_out
        )


@transaction.atomic
def accept(*, actor: User, plan: InvestmentPlan) -> None:
    require(actor, *access.DECIDERS)
    with changing(plan, State.REPORTED) as plan:
        plan.state, plan.statement = State.CLOSED, _statement(plan, Visibility.PARTIES)
        letters.tell_licensee(plan.licensee, plan, gettext_lazy("The Commission has accepted it."))
        events.record(actor, "investment_plan.accepted", plan, digest=statements.digest_of(plan.statement))
    late_reports.pass_on(actor=actor, plan=plan)
