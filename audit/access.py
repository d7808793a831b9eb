"""Who sees an audit and its findings, and who may work on it."""

from collections.abc import Iterable
from datetime import date

from django.core.exceptions import PermissionDenied
from django.db.models import Q, QuerySet
from django.utils import timezone
from django.utils.translation import gettext as _

from audit.models import Audit, Finding, Member, Subject
from core import languages
from core.access import Refused, Visitor, has_role
from core.models import LICENSEE_ROLES, STAFF_ROLES, Role, User
from filings.proceeding import transitions
from filings.visibility import Screen, seen_by

AUDITORS = (Role.AUDITOR, Role.OUTSIDE_AUDITOR)
ORGANISERS = (Role.CASE_OFFICER, Role.COMMISSIONER)


def audits(visitor: Visitor) -> QuerySet[Audit]:
    """Those whose own page this visitor may open. The public sees plans and reports, not this."""
    found = Audit.objects.select_related("licensee", "plan", "docket__version__application")
    if has_role(visitor, *STAFF_ROLES):
        return found
    if isinstance(visitor, User) and has_role(visitor, Role.OUTSIDE_AUDITOR):
        return found.filter(members__user=visitor)
    if isinstance(visitor, User) and has_role(visitor, *LICENSEE_ROLES):
        return found.filter(Q(plan=None) | Q(plan__published_on__isnull=False), licensee=visitor.licensee_id)
    return found.none()


def membership(visitor: Visitor, audit: Audit) -> Member | None:
    """A seat on a team counts for nothing once its holder has been made an administrator."""
    is_reviewer = isinstance(visitor, User) and has_role(visitor, *STAFF_ROLES, Role.OUTSIDE_AUDITOR)
    return audit.members.filter(user=visitor.pk).first() if is_reviewer else None


def is_utility(visitor: Visitor, audit: Audit) -> bool:
    return isinstance(visitor, User) and has_role(visitor, *LICENSEE_ROLES) and visitor.licensee_id == audit.licensee_id


def reads_working_papers(visitor: Visitor, audit: Audit) -> bool:
    """Staff, and the team. A member reads nothing before declaring that they have no conflict of interest."""
    member = membership(visitor, audit)
    return member.is_cleared if member else has_role(visitor, *STAFF_ROLES)


def is_party(visitor: Visitor, audit: Audit) -> bool:
    return is_utility(visitor, audit) or reads_working_papers(visitor, audit)


def reports(visitor: Visitor) -> QuerySet[Audit]:
    found = Audit.objects.select_related("licensee", "docket__version__application")
    own = audits(visitor)
    if has_role(visitor, *LICENSEE_ROLES):
        own = own.exclude(issued_on=None)
    return found.filter(Q(state=Audit.State.PUBLISHED) | Q(pk__in=own.values("pk")))


def findings(visitor: Visitor) -> QuerySet[Finding]:
    found = Finding.objects.filter(seen_by(visitor, "audit__docket__application"))
    if isinstance(visitor, User) and has_role(visitor, Role.OUTSIDE_AUDITOR):
        cleared = Member.objects.filter(user=visitor, has_conflict=False).exclude(declared_at=None)
        found = found.filter(Q(audit__in=cleared.values("audit")) | Q(audit__state=Audit.State.PUBLISHED))
    return found


def secret_among(found: Iterable[Finding], screens: dict[int, Screen]) -> set[int]:
    """The findings whose words and amounts these screens, by version, keep from their reader."""
    if all(screen.is_party for screen in screens.values()):
        return set()
    listed = list(found)
    touched = (
        Subject.objects.filter(finding__in=listed, version__in=list(screens))
        .values_list("finding", "version", "table", "is_marked")
        .distinct()
        .order_by()
    )
    hidden = {pk for pk, version, table, is_marked in touched if screens[version].hides(table, is_marked)}
    for version, screen in screens.items():
        for table, references in screen.hidden_references.items():
            on_lines = Subject.objects.filter(version=version, table=table, reference__any=sorted(references))
            hidden |= set(on_lines.filter(finding__in=listed).values_list("finding", flat=True))
    return hidden | {finding.pk for finding in listed if finding.is_confidential}


def working(
    actor: User, audit: Audit, *, head: bool = False, states: tuple[str, ...] = (Audit.State.OPEN, Audit.State.INITIAL)
) -> Audit:
    """The audit as it is now, locked for a member of its team. Call it inside a transaction."""
    member = membership(actor, audit)
    if member is None or (head and not member.is_head):
        raise PermissionDenied
    if not member.is_cleared:
        raise Refused(_("Declare that you have no conflict of interest before you work on this audit."))
    audit = locked(audit)
    if audit.state not in states:
        raise Refused(
            _("This is not possible at the audit's present stage: %(stage)s.") % {"stage": audit.get_state_display()}
        )
    if timezone.localdate() < (audit.starts_on or date.max):
        raise Refused(_("The audit starts on %(day)s.") % {"day": languages.day(audit.starts_on or date.max)})
    return audit


def locked(audit: Audit) -> Audit:
    """The docket is locked too, so that findings cannot change under an amendment or an adoption."""
    if audit.docket:
        transitions.locked(audit.docket)
    Audit.objects.select_for_update(no_key=True).filter(pk=audit.pk).values("pk").get()
    return Audit.objects.select_related("licensee", "docket__version__application").get(pk=audit.pk)
