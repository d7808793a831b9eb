"""What the record gives to the filings that change figures in force, and what it asks of them."""

from collections.abc import Iterator, Sequence
from datetime import date
from decimal import Decimal

from django.urls import reverse
from django.utils.translation import gettext as _

from core.access import Refused
from cycles import record
from cycles.corrections import balance, mergers, plans, succession
from cycles.statements import Sourced
from filings.models import Application, Stage
from rulebook.application import FIGURES
from rulebook.calculation import Inputs
from rulebook.figures import key_of
from rulebook.methodologies import adjustments, guaranteed_capacity
from rulebook.methodologies.adjustments import MID_PERIOD, PURCHASE_PRICE
from rulebook.methodologies.loss_reallocation import CURRENT_RATE, REALLOCATIONS
from rulebook.methodologies.merger import MERGERS
from rulebook.methodologies.short_filings import FUEL_ADJUSTMENT, MONTHS_CORRECTED
from rulebook.methodology import Frame, Methodology
from rulebook.problems import Problem
from rulebook.rules import corrections, general, supply
from tariffs.models import Determination
from tariffs.validity import assumed

Offered = Iterator[tuple[str, Sourced | None]]
ONCE_A_YEAR = (PURCHASE_PRICE, FUEL_ADJUSTMENT)


def is_follow_up(methodology: Methodology) -> bool:
    return bool(methodology.adjusts) or methodology is FUEL_ADJUSTMENT


def validity(inputs: Inputs) -> tuple[date, date] | None:
    """The days that an adjustment's arithmetic assumes."""
    frame = inputs.frame
    if frame.methodology not in (*MID_PERIOD.values(), PURCHASE_PRICE):
        return None
    return assumed(inputs)


def may_lag(frame: Frame, key: str) -> bool:
    """Whether the record may have moved on from a filed figure without holding up the act.

    A mid-period adjustment is compulsory, and no tariff that it works out rests on the purchase price.
    """
    return frame.methodology in MID_PERIOD.values() and key == adjustments.CURRENT_PRICE.name


def figures(of: Application, frame: Frame) -> dict[str, Sourced | None]:
    """Raises Refused if the record does not allow the filing."""
    methodology = frame.methodology
    if methodology in ONCE_A_YEAR:
        _check_once(of, frame.units)
    if methodology in MERGERS.values():
        return {**mergers.figures(of, frame)}
    if methodology in REALLOCATIONS:
        return dict(_loss_rates(of, frame))
    if methodology is FUEL_ADJUSTMENT:
        return dict(_current(of, guaranteed_capacity.OF_2019.id, date(frame.year, 12, 31), None))
    return dict(_purchases(of, frame) if methodology is PURCHASE_PRICE else _mid_period(of, frame))


def made(licensee_id: int, methodology: Methodology, year: int, units: Sequence[str] = ()) -> list[Determination]:
    """The acts that have made this adjustment for the year and any of the units, also before a merger."""
    methodology_id = methodology.adjusts or guaranteed_capacity.OF_2019.id
    acts = record.acts(succession.forebears(licensee_id, methodology_id, year), methodology.id)
    name = succession.UnitNames(methodology_id).now
    asked = {name(licensee_id, unit) for unit in units or [""]}
    return [
        act
        for act in acts
        if record.frame_of(act).year == year
        and any(name(act.docket.application.licensee_id, unit) in asked for unit in record.units_of(act))
    ]


def _check_once(of: Application, units: Sequence[str]) -> None:
    for act in made(of.licensee_id, of.methodology, of.year, units):
        if act.docket.application_id != of.pk:
            message = _("This adjustment can be made once a year, and %(act)s has made it for %(year)s.")
            raise Refused(message % {"act": act, "year": of.year})


def pending(licensee_id: int, methodology: Methodology, with_drafts: bool = True) -> Application | None:
    """A draft or an open docket."""
    found = Application.objects.filter(licensee=licensee_id, methodology_id=methodology.id)
    if not with_drafts:
        found = found.exclude(docket=None)
    return found.exclude(docket__stage__in=(Stage.DECIDED, Stage.NOT_CONSIDERED, Stage.WITHDRAWN)).first()


def _current(of: Application, methodology_id: str, first: date, last: date | None) -> Offered:
    return ((f"current_{key}", each) for key, each in record.in_force(of.licensee, methodology_id, first, last).items())


def _plan(of: Application, year: int) -> plans.Plan:
    plan = plans.plan_for(of.licensee, of.methodology.adjusts, year)
    if plan is None:
        raise Refused(_("No tariff is set for %(year)s, so there is none to adjust.") % {"year": year})
    return plan


def _mid_period(of: Application, frame: Frame) -> Offered:
    base = frame.methodology.adjusts
    due = [line for line in balance.lines(of.licensee_id, base, but_application=of.pk) if line.calls_for_adjustment]
    source = _("Balance of corrections"), f"{reverse('cycle', args=[of.licensee_id])}#{base}"
    name = succession.UnitNames(base).now
    own = {name(of.licensee_id, unit): unit for unit in frame.units or ("",)}
    amounts = {
        key_of(adjustments.DUE.name, own[line.unit], line.year): Sourced(line.outstanding, *source)
        for line in due
        if line.unit in own
    }
    if not amounts.keys() & frame.slots.keys():
        raise Refused(_("No verified correction of 10% of tariff revenue or more is outstanding."))
    yield from ((key, amounts.get(key)) for key, slot in frame.slots.items() if slot.figure is adjustments.DUE)
    places, days = (
        frame.methodology.levels or frame.units or ("",),
        (date(frame.years[0], 1, 1), date(frame.years[-1], 12, 31)),
    )
    planned = {year: _plan(of, year).figures for year in frame.years}
    tariffs = record.in_force(of.licensee, base, *days, keys=[key_of(general.tariff.key, place) for place in places])
    for place in places:
        for year, plan in planned.items():
            energy = plan.get(key_of(corrections.ENERGY.planned.name, place, year))
            yield key_of(adjustments.ENERGY.name, place, year), energy
        last = frame.years[-1]
        as_planned = planned[last].get(key_of(corrections.PAST_TARIFF.name, place, last))
        yield key_of(adjustments.CURRENT_TARIFF.name, place), tariffs.get(key_of(general.tariff.key, place), as_planned)
    yield from _steady_price(of, *days)


def _steady_price(of: Application, first: date, last: date) -> Offered:
    """Nothing is said of a determination that the site does not hold: its licensee gives the price."""
    key = supply.purchase_price.key
    try:
        prices = record.in_force(of.licensee, of.methodology.adjusts, first, last, keys=[key])
    except Refused:
        yield adjustments.CURRENT_PRICE.name, None
    else:
        yield from ((adjustments.CURRENT_PRICE.name, price) for price in prices.values())


def _purchases(of: Application, frame: Frame) -> Offered:
    year, plan = frame.year, _plan(of, frame.year)
    for figure in (adjustments.YEAR_PRICE, adjustments.ALLOWED_INTEREST, adjustments.ALLOWED_CORRECTION):
        yield key_of(figure.name, year), plan.figures.get(key_of(figure.name, year))
    for figure in (*supply.COSTS, supply.PURCHASED_ENERGY) if plan.act else ():
        assert plan.act
        yield (
            key_of(figure.name, year),
            record.step_of(plan.act, key_of(figure.name, year)) or Sourced(Decimal(0), plan.source, plan.url),
        )
    yield from _current(of, frame.methodology.adjusts, date(year, 12, 31), None)


def _loss_rates(of: Application, frame: Frame) -> Offered:
    approved = record.in_force(of.licensee, frame.methodology.adjusts, date(frame.years[-1], 12, 31))
    for level in frame.methodology.levels:
        if f"normative_loss_rate.{level}" not in approved:
            raise Refused(_("No normative loss rates are in force in %(year)s.") % {"year": frame.years[-1]})
        yield key_of(CURRENT_RATE.name, level), approved[f"normative_loss_rate.{level}"]


def fuel_problems(inputs: Inputs) -> Iterator[Problem]:
    if inputs.frame.methodology is FUEL_ADJUSTMENT and MONTHS_CORRECTED.name in inputs.figures:
        first, last = assumed(inputs)
        if first > last:
            message = _("No month of the year would remain, so the correction goes into the next application.")
            yield Problem("out_of_bounds", message, part=FIGURES, key=MONTHS_CORRECTED.name)
