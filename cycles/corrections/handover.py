"""What a new application takes from the record."""

from collections.abc import Iterator, Mapping
from datetime import date
from decimal import Decimal

from django.db import transaction
from django.urls import reverse
from django.utils.translation import gettext as _

from core import events, jobs
from core.models import User
from cycles import record, statements
from cycles.assets import asset_register
from cycles.corrections import balance, follow_ups, plans, price_caps, succession
from cycles.models import Report
from cycles.statements import Sourced
from filings.applications import drafts
from filings.models import Application, Version
from rulebook.figures import Section, key_of
from rulebook.interim import amounts, annual_report
from rulebook.interim.amounts import Amount
from rulebook.law.texts import LITHUANIA
from rulebook.methodologies import networks_2019, normative_losses
from rulebook.methodology import Frame
from rulebook.rules import corrections, cost_plus, fuel, loss_correction, recovery, revenue_cap, supply

_OF_PAST_YEARS = (Section.PAST, Section.FUEL)
_SHOWN_BY = {
    revenue_cap.year_correction.name: (corrections.ENERGY.planned,),
    supply.purchase_gap.name: (loss_correction.PLANNED_PRICE,),
    cost_plus.operating_gap.name: (corrections.OPEX.planned, corrections.ENERGY.planned),
    cost_plus.capital_gap.name: (corrections.RAB.planned, corrections.DEPRECIATION.planned),
    fuel.fuel_gap.name: (fuel.VOLUME,),
}
"""An application works out a part of a correction itself if it takes any of these figures."""

Offer = dict[str, Sourced | None]
"""By key. None says that the record has nothing for a figure that only it can give."""


def offer(version: Version) -> Offer:
    of, frame = version.application, version.frame
    found: Offer
    if follow_ups.is_follow_up(of.methodology):
        found = {**follow_ups.figures(of, frame)}
    elif of.methodology.texts[0] is LITHUANIA:
        found = {**price_caps.figures(of, frame)}
    elif of.methodology_id in annual_report.REPORTS:
        found = {**dict(_loss_rates(of, frame)), **_corrections(of, frame, version.values)}
    else:
        found = dict(_loss_rates(of, frame))
    return {
        key: each for key, each in found.items() if key in frame.slots and not frame.slots[key].figure.set_by_commission
    }


def balance_for(of: Application, frame: Frame, figures: Mapping[str, Decimal] | None = None) -> list[balance.Line]:
    units = (*frame.units, *frame.deregulated_units)
    return balance.lines(of.licensee_id, of.methodology_id, frame.years, of.pk, units, figures)


def _loss_rates(of: Application, frame: Frame) -> Iterator[tuple[str, Sourced]]:
    if (
        "loss_rate" not in frame.methodology.figures_by_id
        or of.methodology is networks_2019.DISPATCH
        and not frame.units
    ):
        return
    approved = record.in_force(of.licensee, normative_losses.METHODOLOGY.id, date(frame.years[0], 1, 1))
    is_distribution = "normative_loss_rate.lv" in approved
    if frame.methodology.levels and is_distribution:
        yield from (
            (f"loss_rate.{level}", approved[f"normative_loss_rate.{level}"]) for level in frame.methodology.levels
        )
    elif not frame.methodology.levels and not is_distribution and "normative_loss_rate" in approved:
        yield key_of("loss_rate", "transmission" if frame.units else ""), approved["normative_loss_rate"]


def _is_whole_year(report: Report, unit: str) -> bool:
    assert report.checked
    months = report.checked.figures.get(key_of(annual_report.MONTHS.name, unit))
    return not report.is_partial and (months is None or Decimal(months[0]) == 12)


def _details(report: Report, frame: Frame) -> Iterator[tuple[str, Sourced]]:
    """The report's figures as the Commission accepted them, so that the application shows the correction's working."""
    statement = report.checked
    assert statement
    figures = statements.from_json(statement.figures)
    for node in statement.graph.nodes.values():
        if node.shown is not None and node.rule in ("reasonable", "inflation_correction"):
            key = node.key.replace("reasonable.", "actual_", 1)
            figures[key] = Sourced(node.shown, str(report), statements.url_of(statement, node.key))
    for key, each in figures.items():
        slot = frame.slots.get(key)
        if slot is None or slot.year != report.year or slot.figure.section not in _OF_PAST_YEARS:
            continue
        if _is_whole_year(report, slot.place if slot.place in frame.units else ""):
            yield key, each


def _corrections(of: Application, frame: Frame, figures: Mapping[str, Decimal]) -> Offer:
    found: Offer = {}
    family = record.family(of.licensee_id, of.methodology_id)
    reports = [each for each in balance.accepted_reports(family, of.methodology_id) if not each.is_partial]
    for year in sorted(
        {slot.year for slot in frame.slots.values() if slot.year and slot.figure.section is Section.PAST}
    ):
        of_year = [report for report in reports if report.year == year]
        if [report.licensee_id for report in of_year] == [of.licensee_id]:
            found |= dict(_details(of_year[0], frame))
        elif not of_year and (plan := plans.plan_for(of.licensee, of.methodology_id, year)):
            own = (
                key for key in plan.figures if key in frame.slots and frame.slots[key].figure.section is Section.PAST
            )
            found |= {key: plan.figures[key] for key in own}
    in_detail = set(found)
    for line in balance_for(of, frame, figures):
        found |= dict([_amount(of, frame, line, in_detail)])
    return found


def _amount(of: Application, frame: Frame, line: balance.Line, in_detail: set[str]) -> tuple[str, Sourced | None]:
    def figure(name: str, value: Decimal) -> tuple[str, Sourced | None]:
        source = _("Balance of corrections"), f"{reverse('cycle', args=[of.licensee_id])}#{of.methodology_id}"
        return key_of(name, line.unit, line.year), Sourced(value, *source) if abs(value) > balance.TOLERANCE else None

    def is_detailed(amount: Amount) -> bool:
        places = (amount.unit, *frame.methodology.levels)
        keys = (key_of(each.name, place, amount.year) for each in _SHOWN_BY[amount.rule] for place in places)
        return not in_detail.isdisjoint(keys)

    account = line.account
    if line.unit in frame.deregulated_units:
        return figure(recovery.DEREGULATED.name, line.outstanding)
    detailed = [amount for _report, amount in line.findings if line.is_final and is_detailed(amount)]
    is_corrected_here = key_of(account.recovered.name, line.unit, line.year) in frame.slots
    if is_corrected_here and (detailed or not line.is_final):
        return figure(account.recovered.name, line.recovered)
    return figure(account.carried.name, line.outstanding - amounts.total(detailed))


def put(draft: Version) -> int:
    """Write the record's figures into a draft that the caller holds, and say how many it has."""
    found = offer(draft)
    origins = {key: {"text": each.text, "url": each.url} for key, each in found.items() if each}
    drafts.put_figures(draft, {key: each.value if each else None for key, each in found.items()}, origins)
    draft.origins |= origins
    return len(origins)


@transaction.atomic
def take(*, actor: User, version: Version, with_register: bool = False) -> int:
    with drafts.editing(actor, version) as draft:
        count = put(draft)
    if with_register and asset_register.source_for(draft):
        jobs.enqueue(asset_register.copy, queue=jobs.FILES, by=actor, version_id=draft.pk)
    events.record(actor, "application.taken_from_record", draft.application, figures=count, register=with_register)
    return count


@transaction.atomic
def take_at_start(*, actor: User, version: Version) -> None:
    """A new draft gets the last determination's units, and then all that the record has for it."""
    of = version.application
    with drafts.editing(actor, version) as draft:
        units, deregulated = succession.units_held(of.licensee_id, of.methodology_id, draft.frame.years[0])
        if units and not draft.units:
            drafts.set_units(draft, units, deregulated, discard=True)
    if offer(draft) or asset_register.source_for(draft):
        take(actor=actor, version=draft, with_register=True)
