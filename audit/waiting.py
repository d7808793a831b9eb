"""What waits for a person in the audits."""

from collections.abc import Iterator
from datetime import date

from django.db.models import Q, QuerySet
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext as _

from audit import access, amendments, reports, signers, unaudited
from audit.models import Audit, Finding, Member, Plan
from core.access import has_role
from core.models import Role, User
from core.pages import Task
from filings.models.proceedings import CLOSED_STAGES

State = Audit.State
PLANNING_FROM_MONTH = 10


def _task(label: str, audit: Audit, route: str = "audit", due: date | None = None) -> Task:
    return Task(label, str(audit), reverse(route, args=[audit.pk]), due)


def tasks_for(user: User) -> Iterator[Task]:
    if user.licensee:
        for audit in access.audits(user).filter(state__in=(State.OPEN, State.INITIAL)):
            if audit.has_lost_its_application:
                continue
            for request in audit.requests.filter(answered_on=None):
                yield Task(_("Answer the audit team's request"), str(audit), request.get_absolute_url(), request.due_on)
            if reports.takes_answers(audit) and _has_a_say(user, audit):
                yield _task(_("Answer the initial report"), audit, "audit-report", audit.answers_due_on)
        return
    for member in Member.objects.filter(user=user, has_conflict=False).select_related(
        "audit__licensee", "audit__docket__version"
    ):
        yield from _team_tasks(member)
    for signature in signers.awaited().filter(user=user).select_related("audit__licensee", "audit__docket"):
        if not signature.audit.has_lost_its_application:
            yield _task(_("Sign the final report"), signature.audit, "audit-report")
    if has_role(user, Role.CASE_OFFICER):
        yield from _organiser_tasks()


def _has_a_say(user: User, audit: Audit) -> bool:
    """A report without findings leaves only the signatory's word that the answers are complete."""
    return user.role == Role.SIGNATORY or access.findings(user).filter(audit=audit).exists()


def _team_tasks(member: Member) -> Iterator[Task]:
    audit = member.audit
    if not audit.takes_findings or audit.has_lost_its_application:
        return
    if member.declared_at is None:
        yield _task(_("Declare whether you have a conflict of interest"), audit, "declare", audit.starts_on)
        return
    if timezone.localdate() < (audit.starts_on or date.max):
        return
    is_amended = audit.docket is not None and unaudited.needs_ruling(audit.docket)
    if is_amended and (member.is_head or amendments.to_look_at(audit).exists()):
        yield _task(_("Look again at lines that an amendment changed"), audit, "amended-lines")
    for request in audit.requests.exclude(asked_until=None):
        yield Task(_("Answer the request for more time"), str(audit), request.get_absolute_url(), request.due_on)
    if member.is_head and (count := audit.findings.filter(state=Finding.State.PROPOSED).count()):
        yield _task(_("Approve findings (%(count)s)") % {"count": count}, audit, "findings")
    if audit.state == State.OPEN:
        yield _task(_("Carry out the audit"), audit, due=audit.ends_on)
    elif not reports.takes_answers(audit) and (label := _after_the_answers(member)):
        yield _task(label, audit, "audit-report", audit.ends_on)


def _after_the_answers(member: Member) -> str:
    """Nothing while the report waits for a step that is an item of its own."""
    audit = member.audit
    if reports.without_position(audit).exists() or (member.is_head and not any(reports.before_final(audit))):
        return _("Take a position on each answer, and make the report final")
    if member.is_head and reports.unsent(audit).exists() and not any(reports.gaps(audit)):
        return _("Send the initial report")
    if not all(audit.parts.get(name) for name in reports.REQUIRED_PARTS):
        return _("Write the report")
    return ""


def _organiser_tasks() -> Iterator[Task]:
    today = timezone.localdate()
    if (
        today.month >= PLANNING_FROM_MONTH
        and not Plan.objects.filter(year=today.year + 1).exclude(published_on=None).exists()
    ):
        yield Task(_("Publish the audit plan"), str(today.year + 1), reverse("audits"), date(today.year, 12, 31))
    running = Audit.objects.select_related("licensee", "docket__version")
    for audit in running.filter(state=State.REQUESTED):
        yield _task(_("Answer the request for an audit"), audit)
    with_conflict = set(Member.objects.filter(has_conflict=True).values_list("audit", flat=True))
    left = Member.objects.filter(Q(user__is_active=False) | ~Q(user__role__in=access.AUDITORS))
    short_of_a_member = set(left.values_list("audit", flat=True))
    short_of_a_signer = set(signers.of_those_who_left().values_list("audit", flat=True))
    for audit in running.filter(state__in=Audit.UNDER_WAY):
        if audit.has_lost_its_application:
            yield _task(_("Close the audit of an application that has ended"), audit, "close-audit")
        elif audit.pk in short_of_a_signer:
            yield _task(_("Replace or release a signer"), audit, "release-signer")
        elif audit.state == State.FINAL:
            if audit.session_at is None or not any(reports.before_publication(audit)):
                yield _task(_("Schedule the session and publish the report"), audit, "audit-report")
        elif audit.pk in with_conflict:
            yield _task(_("Replace a member who has a conflict of interest"), audit, "change-audit")
        elif audit.pk in short_of_a_member:
            yield _task(_("Replace a member who has left"), audit, "change-audit")
    yield from _amendment_tasks(running)


def _amendment_tasks(audits: QuerySet[Audit]) -> Iterator[Task]:
    """While a team is at work on the docket, an amendment is on its head's desk instead."""
    at_work = Audit.objects.filter(state__in=(State.OPEN, State.INITIAL), starts_on__lte=timezone.localdate())
    finished = (
        audits.filter(state__in=(State.FINAL, State.PUBLISHED), docket__version__number__gt=1)
        .exclude(docket__stage__in=CLOSED_STAGES)
        .exclude(docket__audits__in=at_work)
    )
    for docket, audit in {audit.docket: audit for audit in finished}.items():
        if docket and unaudited.needs_ruling(docket):
            yield _task(_("Rule on an amendment made after the audit began"), audit, "amended-lines")
