"""The yearly plan, unplanned audits, and the team (Art. 4 and 5)."""

from collections.abc import Sequence
from datetime import date

from django.core.exceptions import PermissionDenied
from django.db import transaction
from django.utils import timezone
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from audit import access, letters, limits, unaudited
from audit.models import Audit, FormerMember, Member, Plan
from core import events, languages
from core.access import Refused, has_role, require
from core.models import Licensee, Role, User
from filings.models import Docket, DocketAccess, Version
from filings.proceeding import transitions
from filings.proceeding.calendar import Calendar

NOTICE_DAYS = 5
LONGEST_FIRM = 200
LONGEST_DECISION = 300


def earliest_unplanned_start() -> date:
    return Calendar().working_days_after(timezone.localdate(), NOTICE_DAYS)


@transaction.atomic
def arrange(
    *,
    actor: User,
    licensee: Licensee,
    kind: str,
    subject: str,
    starts_on: date,
    ends_on: date,
    head: User,
    members: Sequence[User] = (),
    firm: str = "",
    docket: Docket | None = None,
    audit: Audit | None = None,
) -> Audit:
    """Open an audit, grant a licensee's request for one, or change the dates, team or docket of an open one."""
    require(actor, *access.ORGANISERS)
    if docket:
        docket = transitions.locked(docket)
    audit = access.locked(audit) if audit else Audit(licensee=licensee, kind=kind)
    if audit.state not in (Audit.State.REQUESTED, Audit.State.OPEN, Audit.State.INITIAL):
        raise Refused(
            _("This is not possible at the audit's present stage: %(stage)s.") % {"stage": audit.get_state_display()}
        )
    _check_dates(audit, starts_on, ends_on)
    _check_docket(audit, docket)
    _check_team(head, members, firm)
    limits.check_length(firm, LONGEST_FIRM, "firm")
    audit.first_version = _first_version(audit, docket, starts_on)
    is_news = audit.starts_on != starts_on
    if audit.kind == Audit.Kind.PLANNED:
        audit.plan = Plan.objects.get_or_create(year=starts_on.year)[0]
    audit.subject, audit.starts_on, audit.ends_on, audit.firm, audit.docket = subject, starts_on, ends_on, firm, docket
    audit.state = Audit.State.OPEN if audit.state == Audit.State.REQUESTED else audit.state
    audit.save()
    _seat(audit, head, members)
    if is_news:
        letters.tell_utility(
            audit, gettext_lazy("The Commission will audit your costs. The notice gives the subject and the dates.")
        )
    events.record(actor, "audit.arranged", audit, starts_on=starts_on, team=[user.pk for user in (head, *members)])
    return audit


def _first_version(audit: Audit, docket: Docket | None, starts_on: date) -> Version | None:
    """Once an audit has begun, new dates do not change the version that it began with."""
    today = timezone.localdate()
    if docket is None:
        return None
    if audit.docket == docket and (audit.first_version_id or (audit.starts_on or date.max) <= today):
        return unaudited.began_with(audit)
    return docket.version if starts_on <= today else None


def _check_dates(audit: Audit, starts_on: date, ends_on: date) -> None:
    if ends_on < starts_on:
        raise Refused(_("The audit cannot end before it starts."), field="ends_on")
    if (
        audit.kind != Audit.Kind.PLANNED
        and starts_on != audit.starts_on
        and starts_on < (earliest := earliest_unplanned_start())
    ):
        message = _(
            "An unplanned audit needs 5 working days' notice (Art. 4(7)), so it can start on %(day)s at the earliest."
        )
        raise Refused(message % {"day": languages.day(earliest)}, field="starts_on")


def _check_docket(audit: Audit, docket: Docket | None) -> None:
    if docket == audit.docket:
        return
    if audit.pk and audit.findings.exists():
        raise Refused(_("The audit has findings on its docket, so the docket cannot be changed."), field="docket")
    if docket and (docket.application.licensee_id != audit.licensee_id or docket.is_closed):
        raise Refused(_("Choose an open docket of this licensee."), field="docket")


def _check_team(head: User, members: Sequence[User], firm: str) -> None:
    team = {head, *members}
    if not all(has_role(user, *access.AUDITORS) for user in team):
        raise Refused(_("Only auditors can be on the team."), field="members")
    if not firm and any(user.role == Role.OUTSIDE_AUDITOR for user in team):
        raise Refused(_("Name the firm that the outside auditors work for."), field="firm")
    if len(team) < 2 and head.role != Role.OUTSIDE_AUDITOR:
        raise Refused(_("A team is a head and at least one member (Art. 5(3)), or an outside firm."), field="members")


def _seat(audit: Audit, head: User, members: Sequence[User]) -> None:
    earlier = [member.user for member in audit.members.all()]
    former: dict[int, FormerMember] = {each["user"]: each for each in audit.former_members}
    leaving = audit.members.exclude(user__in=[head, *members])
    for member in leaving:
        if member.dissent or audit.findings.filter(author=member.user).exists():
            former[member.user_id] = FormerMember(user=member.user_id, name=member.user.name, dissent=member.dissent)
    leaving.delete()
    audit.members.update(is_head=False)
    for user in dict.fromkeys((head, *members)):
        returning = {"dissent": former.pop(user.pk)["dissent"]} if user.pk in former else {}
        audit.members.update_or_create(user=user, defaults={"is_head": user == head, **returning})
        if user not in earlier:
            letters.tell(
                [user], audit, gettext_lazy("You are on the team. Declare whether you have a conflict of interest.")
            )
    audit.former_members = list(former.values())
    audit.save(update_fields=["former_members"])
    for user in {*earlier, head, *members}:
        _grant_access(user)


def _grant_access(user: User) -> None:
    """An outside auditor sees the dockets of the audits that they are cleared for, and no others."""
    DocketAccess.objects.filter(user=user).delete()
    cleared = Member.objects.filter(user=user, has_conflict=False).exclude(declared_at=None).exclude(audit__docket=None)
    for docket_id in set(cleared.values_list("audit__docket", flat=True)) if user.role == Role.OUTSIDE_AUDITOR else ():
        DocketAccess.objects.create(user=user, docket_id=docket_id)


@transaction.atomic
def declare(*, actor: User, audit: Audit, has_conflict: bool) -> None:
    member = access.membership(actor, audit)
    if member is None:
        raise PermissionDenied
    if member.has_conflict:
        raise Refused(_("You have declared a conflict of interest, so someone else must take your place."))
    member.declared_at, member.has_conflict = timezone.now(), has_conflict
    member.save()
    _grant_access(actor)
    events.record(actor, "audit.conflict_declared" if has_conflict else "audit.no_conflict_declared", audit)


@transaction.atomic
def publish_plan(*, actor: User, plan: Plan, decision: str) -> None:
    require(actor, *access.ORGANISERS)
    limits.check_length(decision, LONGEST_DECISION, "decision")
    if not Plan.objects.filter(pk=plan.pk, published_on=None).update(
        published_on=timezone.localdate(), decision=decision
    ):
        raise Refused(_("The plan is already published."))
    for audit in Audit.objects.filter(plan=plan).exclude(state=Audit.State.CLOSED):
        letters.tell_utility(
            audit, gettext_lazy("The Commission will audit your costs. The notice gives the subject and the dates.")
        )
    events.record(actor, "audit_plan.published", plan, year=plan.year)


@transaction.atomic
def ask_for_audit(*, actor: User, subject: str) -> Audit:
    licensee = require(actor, Role.SIGNATORY).licensee
    assert licensee
    audit = Audit.objects.create(
        licensee=licensee, kind=Audit.Kind.REQUESTED, state=Audit.State.REQUESTED, subject=subject
    )
    events.record(actor, "audit.requested", audit)
    return audit


def open_compulsory(*, licensee: Licensee, subject: str) -> Audit:
    """The law itself opens it (Annex 1, Art. 28(1); Annex 2, Art. 20(1)). Staff then set its dates and team."""
    audit = Audit.objects.create(licensee=licensee, kind=Audit.Kind.COMPULSORY, subject=subject)
    letters.tell_utility(
        audit, gettext_lazy("The year's correction is 10% of tariff revenue or more, so it will be audited.")
    )
    events.record(None, "audit.opened_by_law", audit)
    return audit


@transaction.atomic
def refuse_request(*, actor: User, audit: Audit, reason: str) -> None:
    require(actor, *access.ORGANISERS)
    audit = access.locked(audit)
    if audit.state != Audit.State.REQUESTED:
        raise Refused(_("The request has already been answered."))
    audit.state, audit.refusal = Audit.State.REFUSED, reason
    audit.save()
    letters.tell_utility(audit, gettext_lazy("Your request for an audit is refused."))
    events.record(actor, "audit.request_refused", audit)
