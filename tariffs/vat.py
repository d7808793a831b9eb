"""The rate of VAT on a day: the one that staff entered, or else the setting."""

from datetime import date, datetime
from decimal import Decimal
from typing import Any

from django.db import transaction
from django.db.models import QuerySet, Subquery, Value
from django.db.models.functions import Coalesce
from django.utils import timezone
from django.utils.translation import gettext as _

from core import events, locks
from core.access import Refused, require
from core.models import Event, Role, User
from tariffs.models import VatRate, vat_setting

KEEPERS = (Role.CASE_OFFICER, Role.COMMISSIONER)
HIGHEST_PERCENT = 50


def _latest_first(day: Any) -> QuerySet[VatRate]:
    return VatRate.objects.filter(first_day__lte=day, withdrawn_at=None).order_by("-first_day")


def percent_on(day: date | None = None) -> Decimal:
    rate = _latest_first(day or timezone.localdate()).first()
    return rate.percent if rate else vat_setting()


def percent_known_at(moment: datetime) -> Decimal:
    """The rate of that day as it stood then, whatever was entered or withdrawn later."""
    entered = set(Event.objects.filter(action="vat.entered", at__lte=moment).values_list("subject", flat=True))
    rates = VatRate.objects.filter(first_day__lte=timezone.localdate(moment)).exclude(withdrawn_at__lte=moment)
    return next((rate.percent for rate in rates if events.subject_of(rate) in entered), vat_setting())


def percent_in_sql(day: Any = None) -> Coalesce:
    """The same as an annotation, so that a list needs no further query."""
    entered = _latest_first(day or timezone.localdate()).values("percent")[:1]
    return Coalesce(Subquery(entered), Value(vat_setting()))


@transaction.atomic
def enter(*, actor: User, percent: Decimal, first_day: date, source: str) -> VatRate:
    require(actor, *KEEPERS)
    if not (percent == 0 or 1 <= percent <= HIGHEST_PERCENT) or percent != round(percent, 2):
        message = _("Give a percentage, such as 18: no more than %(most)s, with at most two decimals.")
        raise Refused(message % {"most": HIGHEST_PERCENT}, field="percent")
    if not source.strip():
        raise Refused(_("Name the law that sets the rate."), field="source")
    locks.hold("parameters")
    if VatRate.objects.filter(first_day=first_day, withdrawn_at=None).exists():
        raise Refused(_("A rate already begins on that day. Withdraw it first."), field="first_day")
    rate = VatRate.objects.create(percent=percent, first_day=first_day, source=source)
    events.record(actor, "vat.entered", rate, percent=percent, first_day=first_day)
    return rate


@transaction.atomic
def withdraw(*, actor: User, rate: VatRate, reason: str) -> None:
    """For one entered by mistake. It stays on the public list, with the reason."""
    require(actor, *KEEPERS)
    if not reason.strip():
        raise Refused(_("Give the reason."), field="reason")
    locks.hold("parameters")
    if not VatRate.objects.filter(pk=rate.pk, withdrawn_at=None).update(withdrawn_at=timezone.now(), reason=reason):
        raise Refused(_("This rate has already been withdrawn."))
    events.record(actor, "vat.withdrawn", rate)
