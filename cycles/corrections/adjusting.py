"""Starting a filing that changes figures in force. It is filled in from the record, then takes the usual proceeding."""

from collections.abc import Sequence
from datetime import date

from django.db import transaction
from django.utils import timezone
from django.utils.translation import gettext as _

from core import events, locks
from core.access import Refused, require
from core.models import LICENSEE_ROLES, Licensee, User
from cycles import access, record
from cycles.corrections import follow_ups, handover, losses, mergers, plans
from filings.applications import drafts
from filings.models import Application, Docket, Version
from filings.proceeding import steps
from rulebook.methodologies import guaranteed_capacity
from rulebook.methodologies.adjustments import MID_PERIOD, PURCHASE_PRICE
from rulebook.methodologies.loss_reallocation import REALLOCATIONS
from rulebook.methodologies.merger import MERGERS
from rulebook.methodologies.short_filings import FUEL_ADJUSTMENT
from rulebook.methodology import Methodology


def _own(actor: User) -> Licensee:
    licensee = require(actor, *LICENSEE_ROLES).licensee
    assert licensee
    return licensee


def _check_none_pending(licensee: Licensee, methodology: Methodology, with_drafts: bool = True) -> None:
    locks.hold(f"cycle of {licensee.pk}")
    if follow_ups.pending(licensee.pk, methodology, with_drafts):
        raise Refused(_("The licensee already has such a filing, as a draft or in an open docket."))


def _fill(draft: Version, units: Sequence[str]) -> Version:
    drafts.set_units(draft, units, (), discard=True)
    handover.put(draft)
    draft.save()
    return draft


def _start(actor: User, methodology: Methodology, year: int, years: int = 1, units: Sequence[str] = ()) -> Version:
    _check_none_pending(_own(actor), methodology)
    draft = _fill(drafts.create(_own(actor), methodology, year, years), units)
    events.record(actor, "application.started", draft.application)
    return draft


def remaining(licensee: Licensee, methodology_id: str) -> list[plans.Plan]:
    """The plans of the regulatory period's years from next year on."""
    year = timezone.localdate().year
    found = [plans.plan_for(licensee, methodology_id, year + ahead) for ahead in (1, 2, 3)]
    return [plan for plan in found if plan and found[0] and plan.source == found[0].source]


def _remaining_or_refuse(licensee: Licensee, methodology_id: str) -> list[plans.Plan]:
    if methodology_id not in MID_PERIOD or not (found := remaining(licensee, methodology_id)):
        raise Refused(_("No year of the regulatory period remains, so the correction goes into the next application."))
    return found


@transaction.atomic
def start_mid_period(*, actor: User, methodology_id: str) -> Version:
    years = _remaining_or_refuse(_own(actor), methodology_id)
    return _start(actor, MID_PERIOD[methodology_id], timezone.localdate().year, len(years), years[0].frame.units)


@transaction.atomic
def order_mid_period(
    *, actor: User, licensee: Licensee, methodology_id: str, due_on: date, text: str, text_ka: str = ""
) -> Docket:
    """The adjustment is the Commission's duty (Annex 1, Art. 28(3)), so it need not wait for the licensee's draft."""
    require(actor, *access.DECIDERS)
    years = _remaining_or_refuse(licensee, methodology_id)
    methodology = MID_PERIOD[methodology_id]
    _check_none_pending(licensee, methodology, with_drafts=False)
    docket = steps.initiate(
        actor=actor,
        licensee=licensee,
        methodology=methodology,
        year=timezone.localdate().year,
        due_on=due_on,
        text=text,
        text_ka=text_ka,
    )
    Application.objects.filter(pk=docket.application_id).update(period_years=len(years))
    _fill(Version.objects.get(application=docket.application_id), years[0].frame.units)
    return docket


def _check_not_past(year: int) -> None:
    if year < timezone.localdate().year:
        raise Refused(_("A year that has ended is corrected through its annual report."), field="year")


@transaction.atomic
def start_purchase_price(*, actor: User, year: int) -> Version:
    _own(actor)
    _check_not_past(year)
    return _start(actor, PURCHASE_PRICE, year)


def fuel_units(licensee: Licensee, year: int) -> list[str]:
    """The units with a yearly generation tariff; one empty name if that is the whole company."""
    found = record.in_force(licensee, guaranteed_capacity.OF_2019.id, date(year, 12, 31))
    return [key.partition(".")[2] for key in found if key.partition(".")[0] == "tariff"]


@transaction.atomic
def start_fuel(*, actor: User, unit: str = "") -> Version:
    year = timezone.localdate().year
    if unit not in fuel_units(_own(actor), year):
        raise Refused(_("No tariff is set for %(year)s, so there is none to adjust.") % {"year": year})
    return _start(actor, FUEL_ADJUSTMENT, year, units=[unit] if unit else [])


@transaction.atomic
def start_reallocation(*, actor: User) -> Version:
    year = timezone.localdate().year
    rates = losses.approved(_own(actor), year)
    years = sum(1 for ahead in range(3) if losses.approved(_own(actor), year + ahead) == rates)
    return _start(actor, REALLOCATIONS[losses.network_of(rates)], year, years)


@transaction.atomic
def start_merger(*, actor: User, methodology_id: str) -> Version:
    first, years, parts = mergers.layout(_own(actor), methodology_id)
    return _start(actor, MERGERS[methodology_id], first - 1, years, list(parts))
