"""Replacing or releasing someone who can no longer sign a final report."""

from django.db import transaction
from django.db.models import Q, QuerySet
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from audit import access, letters, limits
from audit.models import Audit, Signature
from core import events
from core.access import Refused, has_role, require
from core.models import STAFF_ROLES, Role, User


def awaited() -> QuerySet[Signature]:
    return Signature.objects.filter(audit__state=Audit.State.FINAL, signed_at=None, released_at=None)


def of_those_who_left() -> QuerySet[Signature]:
    return awaited().exclude(Q(user__is_active=True) & Q(user__role__in=(*STAFF_ROLES, Role.OUTSIDE_AUDITOR)))


@transaction.atomic
def release(*, actor: User, audit: Audit, signer: User, reason: str, successor: User | None = None) -> None:
    """The report names the signer, the reason and any successor. A signature already given stands."""
    require(actor, *access.ORGANISERS)
    audit = access.locked(audit)
    limits.check_reason(reason)
    signature = awaited().filter(audit=audit, user=signer).first()
    if signature is None:
        raise Refused(_("The report is not waiting for this person's signature."), field="signer")
    others = audit.signatures.filter(released_at=None).exclude(pk=signature.pk)
    if successor:
        _seat(audit, signature, successor)
    elif signature.as_unit_head and not others.filter(as_unit_head=True).exists():
        raise Refused(_("Name at least one head of a unit of the Commission (Art. 18(2))."), field="successor")
    signature.released_at, signature.released_because = timezone.now(), reason
    signature.released_by, signature.successor = actor.name, successor.name if successor else ""
    signature.save()
    events.record(
        actor,
        "audit.signer_released",
        audit,
        signer=signer.pk,
        successor=successor and successor.pk,
        reason=events.digest(reason),
    )


def _seat(audit: Audit, vacated: Signature, successor: User) -> None:
    is_barred = (
        successor == vacated.user
        or audit.members.filter(user=successor, has_conflict=True).exists()
        or audit.signatures.filter(user=successor).exclude(released_at=None).exists()
    )
    if is_barred or not has_role(successor, *STAFF_ROLES):
        raise Refused(
            _("Choose another member of the Commission's staff, who is free to sign this report."), field="successor"
        )
    signature, is_new = audit.signatures.get_or_create(user=successor, defaults={"name": successor.name})
    signature.as_unit_head = signature.as_unit_head or vacated.as_unit_head
    signature.save()
    if is_new:
        news = gettext_lazy("The report is final and waits for your signature.")
        letters.tell([successor], audit, news, reverse("audit-report", args=[audit.pk]))
