"""What waits for a person in the audits."""

from collections.abc import Iterator
from datetime import date

from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext as _

from audit import access, amendments, reports
from audit.models import Audit, Finding, Member, Plan, Signature
from core.access import has_role
from core.models import Role, User
from core.pages import Task

State = Audit.State
PLANNING_FROM_MONTH = 10


def _task(label: str, audit: Audit, route: str = "audit", due: date | None = None) -> Task:
    return Task(label, str(audit), reverse(route, args=[audit.pk]), due)


def tasks_for(user: User) -> Iterator[Task]:
    if user.licensee:
        for audit in access.audits(user).filter(state__in=(State.OPEN, State.INITIAL)):
            for request in audit.requests.filter(answered_on=None):
                yield Task(_("Answer the audit team's request"), str(audit), request.get_absolute_url(), request.due_on)
            if reports.takes_answers(audit):
                yield _task(_("Answer the initial report"), audit, "audit-report", audit.answers_due_on)
        return
    for member in Member.objects.filter(user=user, has_conflict=False).select_related(
        "audit__licensee", "audit__docket__version"
    ):
        yield from _team_tasks(member)
    for signature in Signature.objects.filter(user=user, signed_at=None).select_related("audit__licensee"):
        yield _task(_("Sign the final report"), signature.audit, "audit-report")
    if has_role(user, Role.CASE_OFFICER):
        yield from _organiser_tasks()


def _team_tasks(member: Member) -> Iterator[Task]:
    audit = member.audit
    if member.declared_at and audit.docket and not audit.docket.is_closed and amendments.to_look_at(audit).exists():
        yield _task(_("Look again at lines that an amendment changed"), audit, "amended-lines")
    if not audit.takes_findings:
        return
    if member.declared_at is None:
        yield _task(_("Declare whether you have a conflict of interest"), audit, "declare", audit.starts_on)
        return
    for request in audit.requests.exclude(asked_until=None):
        yield Task(_("Answer the request for more time"), str(audit), request.get_absolute_url(), request.due_on)
    if member.is_head and (count := audit.findings.filter(state=Finding.State.PROPOSED).count()):
        yield _task(_("Approve findings (%(count)s)") % {"count": count}, audit, "findings")
    if audit.state == State.OPEN:
        yield _task(_("Carry out the audit"), audit, due=audit.ends_on)
    elif not reports.takes_answers(audit):
        yield _task(
            _("Take a position on each answer, and make the report final"), audit, "audit-report", audit.ends_on
        )


def _organiser_tasks() -> Iterator[Task]:
    today = timezone.localdate()
    if (
        today.month >= PLANNING_FROM_MONTH
        and not Plan.objects.filter(year=today.year + 1).exclude(published_on=None).exists()
    ):
        yield Task(_("Publish the audit plan"), str(today.year + 1), reverse("audits"), date(today.year, 12, 31))
    running = Audit.objects.select_related("licensee")
    for audit in running.filter(state=State.REQUESTED):
        yield _task(_("Answer the request for an audit"), audit)
    for audit in running.filter(state=State.FINAL):
        yield _task(_("Schedule the session and publish the report"), audit, "audit-report")
    for audit in running.filter(state__in=(State.OPEN, State.INITIAL), members__has_conflict=True).distinct():
        yield _task(_("Replace a member who has a conflict of interest"), audit, "change-audit")
