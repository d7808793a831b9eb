"""Recording that a court has suspended or annulled an act, or lifted a suspension."""

from datetime import date

from django.db import transaction
from django.utils import timezone, translation
from django.utils.module_loading import import_string
from django.utils.translation import gettext as _

from core import events, languages
from core.access import Refused, require
from core.models import User
from filings.models import Entry
from filings.proceeding import entries, transitions
from tariffs import determinations, register, voting
from tariffs.models import CourtOrder, Determination

Kind = CourtOrder.Kind
_ENTRIES: dict[str, Entry.Kind] = {
    Kind.SUSPENDED: Entry.Kind.SUSPENDED,
    Kind.LIFTED: Entry.Kind.SUSPENSION_LIFTED,
    Kind.ANNULLED: Entry.Kind.ANNULLED,
}


def possible(orders: list[CourtOrder]) -> list[CourtOrder.Kind]:
    """What a court can do next, after these orders on an act."""
    last = orders[-1].kind if orders else None
    if last == Kind.ANNULLED:
        return []
    return [Kind.LIFTED if last == Kind.SUSPENDED else Kind.SUSPENDED, Kind.ANNULLED]


@transaction.atomic
def record(
    *,
    actor: User,
    act: Determination,
    kind: str,
    court: str,
    decision: str,
    decided_on: date,
    effective_on: date,
    reason: str,
    earlier_continues: bool = False,
    corrects: CourtOrder | None = None,
) -> CourtOrder:
    """An order bears on the act together with its errata. An annulment reopens the docket.

    The last order, if it was recorded wrongly, is recorded again with `corrects`.
    """
    require(actor, *voting.DRAFTERS)
    docket = transitions.locked(act.docket)
    act = Determination.objects.get(pk=act.pk)
    if not act.adopted_at:
        raise Refused(_("A court's order can be recorded only on an adopted act."))
    order = CourtOrder(
        determination=register.original(act),
        corrects=corrects,
        kind=kind,
        court=court,
        decision=decision,
        decided_on=decided_on,
        effective_on=effective_on,
        reason=reason,
        earlier_continues=earlier_continues and kind != Kind.LIFTED,
    )
    _check(order)
    order.save()
    register.rebuild_around(docket.application.licensee)
    import_string(determinations.POST_TO_ACCOUNT)(docket.application, "court")
    notices = (_notice(order, code) for code in ("en", "ka"))
    entries.add(docket, _ENTRIES[kind], *notices, number=act.number, link=["determination", act.number])
    if kind == Kind.ANNULLED and not corrects:
        if erratum := determinations.draft_of(docket):
            voting.drop(actor, erratum, reason)
        with transitions.taking("reopen", docket, actor) as (reopened, facts):
            reopened.reopened_on = timezone.localdate()
            facts.update(number=act.number)
    events.record(actor, f"determination.{kind}", act, effective_on=effective_on, digest=digest_of(order))
    return order


def _check(order: CourtOrder) -> None:
    act = order.determination
    earlier = act.standing_orders
    if order.corrects:
        if earlier[-1:] != [order.corrects] or order.kind != order.corrects.kind:
            raise Refused(_("Only the last order on an act can be corrected, and not in its kind."))
        earlier.pop()
    if order.kind not in possible(earlier):
        raise Refused(_("This order does not follow from those already recorded on the act."), field="kind")
    if not order.court.strip() or not order.decision.strip():
        raise Refused(_("Name the court and its decision."))
    voting.check_reason(order.reason)
    if not timezone.localdate(act.adopted_at) <= order.decided_on <= timezone.localdate():
        raise Refused(_("The court's decision must be dated between the act's adoption and today."), field="decided_on")
    if order.kind == Kind.LIFTED:
        if order.effective_on < earlier[-1].effective_on:
            raise Refused(_("A suspension cannot end before it begins."), field="effective_on")
    elif (last := register.standing(act).valid_until) and order.effective_on > last:
        message = _("The act is valid only until %(day)s, so an order from a later day would change nothing.")
        raise Refused(message % {"day": languages.day(last)}, field="effective_on")


def _notice(order: CourtOrder, language: str) -> str:
    with translation.override(language):
        wrong = _("This corrects an earlier entry, which said: %(text)s") % {"text": order.corrects}
        return "\n\n".join([str(order), order.reason, *([wrong] if order.corrects else [])])


def digest_of(order: CourtOrder) -> str:
    return events.digest(
        [
            order.determination_id,
            order.corrects_id,
            order.kind,
            order.court,
            order.decision,
            order.decided_on,
            order.effective_on,
            order.reason,
            order.earlier_continues,
        ]
    )
