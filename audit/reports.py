"""The report: initial, answered, final, signed and published (Art. 16 to 18)."""

from collections.abc import Iterator, Mapping, Sequence
from datetime import datetime

from django.core.exceptions import PermissionDenied
from django.db import transaction
from django.db.models import QuerySet
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from audit import access, amendments, editions, letters, limits, signers, superseding, unaudited
from audit.models import Audit, Finding
from core import events, languages
from core.access import Refused, has_role, require
from core.models import STAFF_ROLES, Role, User, Visibility
from filings.applications.drafts import guard
from filings.applications.inputs import recalculate
from filings.models import Entry
from filings.proceeding import entries
from filings.proceeding.calendar import Calendar

MOST_ANSWER_DAYS = 10
LONGEST_VENUE = 300
REQUIRED_PARTS = {
    "overview": gettext_lazy("The licensee, and the audit's scale and approach"),
    "goals": gettext_lazy("Goals, objectives and legal basis"),
    "methods": gettext_lazy("Criteria, evidence, methods, sources and limits on their use"),
    "conclusions": gettext_lazy("Conclusions"),
}
OPTIONAL_PARTS = {
    "recommendations": gettext_lazy("Recommendations"),
    "annex": gettext_lazy("Confidential annex"),
}
State = Audit.State


def _path(audit: Audit) -> str:
    return reverse("audit-report", args=[audit.pk])


@transaction.atomic
def write(*, actor: User, audit: Audit, parts: Mapping[str, str], dissent: str = "", seen: str | None = None) -> None:
    audit = access.working(actor, audit)
    guard(seen, events.digest(audit.parts))
    audit.parts = {name: parts.get(name, "") for name in (*REQUIRED_PARTS, *OPTIONAL_PARTS)}
    audit.save()
    audit.members.filter(user=actor).update(dissent=dissent)


def text_of(audit: Audit) -> dict[str, object]:
    """The working text, with each member's differing opinion."""
    opinions = [[member.user.name, member.dissent] for member in audit.members.select_related("user")]
    opinions += [[each["name"], each["dissent"]] for each in audit.former_members]
    return {**audit.parts, "dissents": [[name, opinion] for name, opinion in opinions if opinion]}


def unsent(audit: Audit) -> QuerySet[Finding]:
    return audit.findings.filter(state=Finding.State.APPROVED, visibility=Visibility.STAFF)


def gaps(audit: Audit) -> Iterator[str]:
    """What keeps the report from being complete."""
    for name, label in REQUIRED_PARTS.items():
        if not audit.parts.get(name):
            yield _("The part “%(part)s” is empty.") % {"part": label}
    for member in audit.members.select_related("user"):
        if not member.is_cleared:
            yield _("%(name)s has not declared that they are free of conflict.") % {"name": member.user}
    if audit.findings.filter(state=Finding.State.PROPOSED).exists():
        yield _("Some findings still wait for the head's approval.")
    if audit.docket:
        amendments.follow(audit.docket)
        if amendments.to_look_at(audit).exists():
            yield _("Some lines changed in an amendment and need another look.")
    if audit.plan and not audit.plan.published_on:
        yield _("The licensee learns of a planned audit from the plan. Have the plan published first.")


@transaction.atomic
def issue(*, actor: User, audit: Audit, days: int) -> None:
    """Send the initial report. Sending it again, after new findings, gives the licensee a new period."""
    audit = access.working(actor, audit, head=True)
    if not 1 <= days <= MOST_ANSWER_DAYS:
        raise Refused(_("The period is from 1 to 10 working days (Art. 17(3))."), field="days")
    if missing := list(gaps(audit)):
        raise Refused(*missing)
    unsent(audit).update(visibility=Visibility.PARTIES)
    audit.state, audit.issued_parts, audit.issued_on, audit.answered_on = (
        State.INITIAL,
        text_of(audit),
        timezone.localdate(),
        None,
    )
    audit.answers_due_on = Calendar().working_days_after(timezone.localdate(), days)
    audit.save()
    edition = editions.keep_as_sent(audit)
    if audit.version and audit.docket:
        recalculate(audit.docket)
    letters.tell_utility(
        audit, gettext_lazy("The initial report and its Excel file are ready for your answers."), _path(audit)
    )
    events.record(
        actor,
        "audit.report_issued",
        audit,
        due_on=audit.answers_due_on,
        text=events.digest(audit.issued_parts),
        edition=edition.pk,
    )


def takes_answers(audit: Audit) -> bool:
    return (
        audit.state == State.INITIAL
        and not audit.answered_on
        and audit.answers_due_on is not None
        and timezone.localdate() <= audit.answers_due_on
    )


def _answering(actor: User, audit: Audit) -> Audit:
    if not access.is_utility(actor, audit):
        raise PermissionDenied
    audit = access.locked(audit)
    if not takes_answers(audit):
        raise Refused(_("The period for answers is not open."))
    return audit


@transaction.atomic
def answer(*, actor: User, finding: Finding, text: str, is_confidential: bool = False) -> None:
    _answering(actor, finding.audit)
    if (
        not access.findings(actor)
        .filter(pk=finding.pk)
        .update(answer=text, answer_is_confidential=is_confidential, position="")
    ):
        raise PermissionDenied
    events.record(actor, "finding.answered", finding)


@transaction.atomic
def finish_answering(*, actor: User, audit: Audit) -> None:
    audit = _answering(require(actor, Role.SIGNATORY), audit)
    audit.answered_on = timezone.localdate()
    audit.save()
    letters.tell_team(audit, gettext_lazy("The licensee has finished answering the initial report."), _path(audit))
    events.record(actor, "audit.report_answered", audit)


@transaction.atomic
def take_position(*, actor: User, finding: Finding, text: str) -> None:
    access.working(actor, finding.audit, states=(State.INITIAL,))
    if not Finding.objects.filter(pk=finding.pk).exclude(answer="").update(position=text):
        raise Refused(_("The licensee has not answered this finding."))
    events.record(actor, "finding.position_taken", finding)


def without_position(audit: Audit) -> QuerySet[Finding]:
    return audit.findings.exclude(answer="").filter(position="")


def before_final(audit: Audit) -> Iterator[str]:
    if takes_answers(audit) and audit.answers_due_on:
        yield _("The licensee can answer until the end of %(day)s.") % {"day": languages.day(audit.answers_due_on)}
    if without_position(audit).exists():
        yield _("Some of the licensee's answers have no position from the team.")
    if unsent(audit).exists():
        yield _("Some findings are new to the licensee. Send the initial report again.")
    yield from gaps(audit)


@transaction.atomic
def finalise(*, actor: User, audit: Audit) -> None:
    audit = access.working(actor, audit, head=True, states=(State.INITIAL,))
    if missing := list(before_final(audit)):
        raise Refused(*missing)
    audit.issued_parts = text_of(audit)
    _make_final(actor, audit)


def _make_final(actor: User | None, audit: Audit) -> None:
    audit.state, audit.final_on = State.FINAL, timezone.localdate()
    audit.save()
    editions.keep_as_final(audit)
    for member in audit.members.all():
        audit.signatures.create(user=member.user, name=member.user.name)
    letters.tell_team(audit, gettext_lazy("The report is final and waits for your signature."), _path(audit))
    letters.tell_utility(audit, gettext_lazy("The audit report is final."), _path(audit))
    events.record(actor, "audit.report_final", audit, by_silence=actor is None, text=events.digest(audit.issued_parts))


def close_due_periods() -> None:
    """Silence makes the initial report the final one, as it was sent (Art. 17(5))."""
    for each in Audit.objects.filter(state=State.INITIAL, answers_due_on__lt=timezone.localdate()):
        with transaction.atomic():
            audit = access.locked(each)
            if (
                audit.state == State.INITIAL
                and not audit.has_lost_its_application
                and not audit.findings.exclude(answer="").exists()
                and not list(before_final(audit))
            ):
                _make_final(None, audit)


def _final(audit: Audit) -> Audit:
    audit = access.locked(audit)
    if audit.state != State.FINAL:
        raise Refused(
            _("This is not possible at the audit's present stage: %(stage)s.") % {"stage": audit.get_state_display()}
        )
    return audit


@transaction.atomic
def schedule_session(
    *, actor: User, audit: Audit, session_at: datetime, venue: str, unit_heads: Sequence[User]
) -> None:
    """Set the public session, and name the heads of units who sign beside the team."""
    require(actor, *access.ORGANISERS)
    audit = _final(audit)
    if session_at != audit.session_at and session_at <= timezone.now():
        raise Refused(_("The date must be in the future."), field="session_at")
    if not unit_heads or not all(has_role(user, *STAFF_ROLES) for user in unit_heads):
        raise Refused(_("Name at least one head of a unit of the Commission (Art. 18(2))."), field="unit_heads")
    if released := audit.signatures.filter(user__in=unit_heads).exclude(released_at=None).first():
        raise Refused(_("%(name)s was released from signing.") % {"name": released.name}, field="unit_heads")
    limits.check_length(venue, LONGEST_VENUE, "venue")
    audit.session_at, audit.session_venue = session_at, venue
    audit.save()
    audit.signatures.filter(as_unit_head=True, signed_at=None, released_at=None).exclude(user__in=unit_heads).exclude(
        user__in=audit.members.values("user")
    ).delete()
    for user in unit_heads:
        audit.signatures.update_or_create(
            user=user, defaults={"as_unit_head": True}, create_defaults={"as_unit_head": True, "name": user.name}
        )
    letters.tell_utility(
        audit,
        gettext_lazy("The report will be discussed at a public session. Its page gives the time and place."),
        _path(audit),
    )
    events.record(actor, "audit.session_scheduled", audit, at=session_at.isoformat())


@transaction.atomic
def sign(*, actor: User, audit: Audit) -> None:
    require(actor, *STAFF_ROLES, Role.OUTSIDE_AUDITOR)
    if not audit.signatures.filter(user=actor, released_at=None).exists():
        raise PermissionDenied
    if signers.awaited().filter(audit=_final(audit), user=actor).update(signed_at=timezone.now(), name=actor.name):
        events.record(actor, "audit.report_signed", audit)


def before_publication(audit: Audit) -> Iterator[str]:
    if audit.session_at is None:
        yield _("The public session is not scheduled.")
    for signature in signers.awaited().filter(audit=audit).select_related("user"):
        yield _("%(name)s has not signed.") % {"name": signature.user}
    if audit.docket and audit.version and audit.version.visibility != Visibility.PUBLIC:
        yield _("The application is not public yet, so the findings on it cannot be.")
    for number in superseding.unpublished_before(audit):
        yield _("Publish the report of audit %(number)s first: this one supersedes its findings.") % {"number": number}


@transaction.atomic
def publish(*, actor: User, audit: Audit) -> None:
    require(actor, *access.ORGANISERS)
    audit = _final(audit)
    if missing := list(before_publication(audit)):
        raise Refused(*missing)
    audit.findings.filter(visibility=Visibility.PARTIES).update(visibility=Visibility.PUBLIC)
    audit.state, audit.published_on = State.PUBLISHED, timezone.localdate()
    audit.save()
    if audit.docket and audit.version:
        entries.add(audit.docket, Entry.Kind.AUDIT_REPORT, link=["audit-report", audit.pk])
        recalculate(audit.docket)
    events.record(actor, "audit.report_published", audit)


def before_determination(audits: QuerySet[Audit]) -> Iterator[str]:
    counted = list(audits.exclude(state__in=Audit.WITHOUT_EFFECT))
    for audit in counted:
        if audit.state != State.PUBLISHED:
            yield _("The report of audit %(number)s must be final and published.") % {"number": audit.pk}
    for docket, audit in {audit.docket: audit for audit in counted}.items():
        if docket and unaudited.needs_ruling(docket):
            yield _(
                "An amendment made changes after audit %(number)s began. They must be audited, or accepted with a "
                "reason on that audit's page."
            ) % {"number": audit.pk}
