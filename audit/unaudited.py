"""What an amendment added or changed after the audit began, and accepting it without an audit."""

from datetime import date
from typing import Literal

from django.contrib.auth.models import AnonymousUser
from django.core.cache import cache
from django.core.exceptions import PermissionDenied
from django.db import transaction
from django.db.models import Q, QuerySet
from django.utils.translation import gettext as _

from audit import access, amendments, limits, matching, unaudited_effect
from audit.matching import Change
from audit.models import Acceptance, Audit, Finding, Subject
from core import events
from core.access import Conflict, Refused, Visitor, has_role
from core.models import User
from filings.models import Docket, Entry, Version
from filings.proceeding import entries
from rulebook.application import FIGURES

UNITS = "units"
_DAY = 24 * 60 * 60


def _audits(docket: Docket) -> QuerySet[Audit]:
    return docket.audits.exclude(state__in=Audit.WITHOUT_EFFECT).exclude(starts_on=None)


def began_with(audit: Audit) -> Version | None:
    """The version that the team found when it began."""
    if audit.first_version_id or audit.docket is None:
        return audit.first_version
    submitted = audit.docket.application.versions.exclude(submitted_at=None)
    first_day = max(audit.starts_on or date.max, audit.created_on)
    return submitted.filter(submitted_at__date__lt=first_day).last() or submitted.first()


def baseline(docket: Docket) -> Version | None:
    """The version since which amendments need a ruling, if there have been any. An adopted act settles them."""
    if docket.version is None or docket.version.number == 1 or docket.is_closed:
        return None
    begun = [version for audit in _audits(docket) if (version := began_with(audit))]
    if not begun:
        return None
    found = min(begun, key=lambda version: version.number)
    accepted = Acceptance.objects.filter(version__application=docket.application_id, version__number__gt=found.number)
    if last := accepted.select_related("version").last():
        found = last.version
    return None if found == docket.version else found


def _between(old: Version, new: Version) -> list[Change]:
    found = []
    if (set(old.units), set(old.deregulated_units)) != (set(new.units), set(new.deregulated_units)):
        found.append(Change(UNITS, UNITS, UNITS))
    before, after = old.values, new.values
    found += [
        Change(FIGURES, key, key) for key in old.frame.slots | new.frame.slots if before.get(key) != after.get(key)
    ]
    earlier = {ledger.table: ledger for ledger in old.ledgers.defer("sums")}
    for ledger in new.ledgers.defer("sums"):
        if ledger.table in earlier:
            pairs = matching.pairs(earlier.pop(ledger.table), ledger)
            found += [Change(ledger.table, pair.old, pair.new) for pair in pairs if pair.is_changed]
        else:
            found += [Change(ledger.table, None, each) for each in ledger.lines.values_list("reference", flat=True)]
    for ledger in earlier.values():
        found += [Change(ledger.table, each, None) for each in ledger.lines.values_list("reference", flat=True)]
    return found


def changes(docket: Docket, among: QuerySet[Finding] | None = None) -> list[Change]:
    """Those that nobody has ruled on, by an approved finding or by accepting them. Only findings `among` count."""
    old, new = baseline(docket), docket.version
    if old is None or new is None:
        return []
    amendments.follow(docket)
    found = cache.get_or_set(f"amended:{old.pk}:{old.digest}:{new.pk}:{new.digest}", lambda: _between(old, new), _DAY)
    if not found:
        return []
    ruled = Subject.objects.filter(
        Q(is_stale=False) | Q(looked_at=True), version=new, finding__state=Finding.State.APPROVED
    )
    if among is not None:
        ruled = ruled.filter(finding__in=among)
    present = set(ruled.filter(last_seen_in=None).values_list("table", "reference"))
    gone = set(ruled.exclude(last_seen_in=None).values_list("table", "reference"))
    return [each for each in found if (each.table, each.new or each.old) not in (present if each.new else gone)]


def state_for(visitor: Visitor, docket: Docket) -> Literal["pending", "accepted", ""]:
    """Whether the latest version has unaudited changes. A finding that the visitor may not see is no ruling here."""
    if docket.version is None or docket.version.number == 1:
        return ""
    if changes(docket, access.findings(visitor)):
        return "pending"
    return "accepted" if Acceptance.objects.filter(version__application=docket.application_id).exists() else ""


def needs_ruling(docket: Docket) -> bool:
    if docket.version is None or docket.version.number == 1 or docket.is_closed:
        return False
    amendments.follow(docket)
    return bool(changes(docket)) or any(amendments.to_look_at(audit).exists() for audit in _audits(docket))


def may_accept(user: User, audit: Audit) -> bool:
    """The head, while the team still works; a case officer or commissioner at any time."""
    if has_role(user, *access.ORGANISERS):
        return True
    member = access.membership(user, audit)
    return bool(member and member.is_head and member.is_cleared and audit.takes_findings)


@transaction.atomic
def accept(*, actor: User, audit: Audit, reason: str, seen: str | None = None) -> Acceptance:
    """Let an act take every change that is still listed. Findings on changed lines keep their effect."""
    audit = access.locked(audit)
    if not may_accept(actor, audit):
        raise PermissionDenied
    limits.check_reason(reason)
    docket, version = audit.docket, audit.version
    if docket is None or version is None or audit.state in Audit.WITHOUT_EFFECT or not needs_ruling(docket):
        raise Refused(_("No change is waiting for a ruling."))
    if seen is not None and seen != str(version.pk):
        raise Conflict(_("The applicant has submitted a new version. Check that one."), token=str(version.pk))
    if not audit.is_announced:
        raise Refused(_("The licensee learns of a planned audit from the plan. Have the plan published first."))
    count = len(changes(docket))
    publicly_unruled = changes(docket, access.findings(AnonymousUser()))
    effect = unaudited_effect.on_tariffs(baseline(docket) or version, version, publicly_unruled)
    confirmed = sum(amendments.confirm(each) for each in _audits(docket))
    acceptance = Acceptance.objects.create(audit=audit, version=version, author=actor, name=actor.name, reason=reason)
    entries.add(
        docket,
        Entry.Kind.AMENDMENT_RULED,
        reason,
        version=version.number,
        accepted_by=actor.name,
        changes=effect,
        link=["version", version.pk],
    )
    events.record(
        actor,
        "audit.amendment_accepted",
        audit,
        version=version.pk,
        changes=count,
        lines=confirmed,
        reason=events.digest(reason),
    )
    return acceptance
