"""Who sees and does what between determinations."""

from decimal import Decimal

from django.core.exceptions import PermissionDenied
from django.db.models import Q, QuerySet
from django.utils.translation import gettext as _

from audit.models import Member
from core.access import Refused, Visitor, has_role, require
from core.models import LICENSEE_ROLES, STAFF_ROLES, Role, User, Visibility
from cycles.models import InvestmentPlan, PriceList, Report, Statement

DECIDERS = (Role.CASE_OFFICER, Role.COMMISSIONER)
CHECKERS = (Role.CASE_OFFICER, Role.AUDITOR)
_LARGEST = Decimal("1e15")


def own_licensee(visitor: Visitor) -> int | None:
    return visitor.licensee_id if isinstance(visitor, User) and has_role(visitor, *LICENSEE_ROLES) else None


def is_party(visitor: Visitor, licensee_id: int) -> bool:
    return own_licensee(visitor) == licensee_id or has_role(visitor, *STAFF_ROLES)


def require_own(visitor: Visitor, licensee_id: int, *roles: str) -> User:
    if own_licensee(visitor) != licensee_id:
        raise PermissionDenied
    return require(visitor, *roles)


def check_amount(value: Decimal | None, field: str) -> None:
    if value is not None and not 0 <= value < _LARGEST:
        raise Refused(_("It cannot be negative.") if value < 0 else _("It is too large. Check its unit."), field=field)


def _audited_by(visitor: Visitor) -> QuerySet[Report]:
    """An outside auditor reads the filed report that their audit is about."""
    if not isinstance(visitor, User) or not has_role(visitor, Role.OUTSIDE_AUDITOR):
        return Report.objects.none()
    cleared = Member.objects.filter(user=visitor, has_conflict=False).exclude(declared_at=None)
    return Report.objects.filter(audit__in=cleared.values("audit")).exclude(state=Report.State.DRAFT)


def reports(visitor: Visitor) -> QuerySet[Report]:
    """A draft is the licensee's alone, and an accepted report is public, since tariffs rest on it."""
    seen = Q(state=Report.State.ACCEPTED) | Q(licensee=own_licensee(visitor)) | Q(pk__in=_audited_by(visitor))
    if has_role(visitor, *STAFF_ROLES):
        seen |= Q(state=Report.State.FILED)
    return Report.objects.filter(seen).select_related("licensee", "audit")


def statements(visitor: Visitor) -> QuerySet[Statement]:
    found = Statement.objects.select_related("licensee")
    if has_role(visitor, *STAFF_ROLES):
        return found
    own = Q(visibility=Visibility.PARTIES, licensee=own_licensee(visitor))
    return found.filter(Q(visibility=Visibility.PUBLIC) | own | Q(pk__in=_audited_by(visitor).values("filed")))


def investment_plans(visitor: Visitor) -> QuerySet[InvestmentPlan]:
    """Never public: their projects can be confidential lines."""
    found = InvestmentPlan.objects.select_related("licensee", "act")
    return found if has_role(visitor, *STAFF_ROLES) else found.filter(licensee=own_licensee(visitor))


def price_lists(visitor: Visitor) -> QuerySet[PriceList]:
    found = PriceList.objects.select_related("licensee")
    if has_role(visitor, *STAFF_ROLES):
        return found
    return found.filter(Q(state=PriceList.State.ANNOUNCED) | Q(licensee=own_licensee(visitor)))
