"""Recording a merger, and the tariffs that it consolidates.

Annex 1, Art. 28(6)-(7); Annex 2, Art. 20(4)-(5); Annex 3, Art. 18(5)-(6).
"""

from collections.abc import Iterator, Sequence
from datetime import date
from decimal import Decimal

from django.db import transaction
from django.utils.translation import gettext as _

from core import events, locks
from core.access import Refused, require
from core.models import Licensee, User
from cycles import access, record
from cycles.corrections import part_tariffs, succession
from cycles.corrections.succession import Holding, Succession
from cycles.statements import Sourced
from filings.models import Application
from rulebook.calculation import Inputs
from rulebook.engine.values import value_of
from rulebook.figures import Figure, key_of
from rulebook.methodologies import guaranteed_capacity
from rulebook.methodologies import merger as rules
from rulebook.methodology import Frame
from rulebook.rules import general, supply
from rulebook.text import rounded
from tariffs import validity
from tariffs.models import Determination, Merger

Part = tuple[Licensee, Determination, str]
"""A merging licensee, its determination, and one unit of that or none."""

Offered = Iterator[tuple[str, Sourced | None]]


@transaction.atomic
def enter(
    *,
    actor: User,
    successor: Licensee,
    predecessors: Sequence[Licensee],
    methodology_id: str,
    year: int,
    first_month: int = 1,
) -> None:
    require(actor, *access.DECIDERS)
    locks.hold("mergers")
    if methodology_id not in rules.MERGERS:
        raise Refused(_("Tariffs under this methodology are not consolidated here."), field="methodology")
    if len(set(predecessors)) < 2:
        raise Refused(_("Choose at least two licensees."), field="predecessors")
    if not 1 <= first_month <= 12:
        raise Refused(_("Give a month from 1 to 12."), field="first_month")
    for licensee in dict.fromkeys((*predecessors, successor)):
        _check_free(licensee, successor, methodology_id, year)
        has_tariff = bool(record.acts_by_unit(licensee.pk, methodology_id, year))
        if licensee in predecessors and not has_tariff:
            raise _no_tariff(licensee, year, "predecessors")
        if licensee not in predecessors and has_tariff:
            message = _("%(licensee)s has a tariff of its own for %(year)s, so it must be among those that merge.")
            raise Refused(message % {"licensee": licensee, "year": year}, field="predecessors")
    for licensee in sorted(set(predecessors), key=lambda each: each.pk):
        Merger.objects.create(
            predecessor=licensee, successor=successor, methodology_id=methodology_id, year=year, first_month=first_month
        )
    merged = [each.pk for each in predecessors]
    events.record(actor, "merger.entered", successor, predecessors=merged, year=year, first_month=first_month)


def _no_tariff(licensee: Licensee, year: int, field: str = "") -> Refused:
    message = _("%(licensee)s has no tariff under this methodology for %(year)s.")
    refusal = message % {"licensee": licensee, "year": year}
    return Refused(refusal, field=field) if field else Refused(refusal)


def _check_free(licensee: Licensee, successor: Licensee, methodology_id: str, year: int) -> None:
    """Mergers follow one another in time, and each is consolidated before the next."""
    own = Merger.objects.filter(predecessor=licensee, methodology_id=methodology_id)
    last = succession.latest(licensee.pk, methodology_id)
    is_overtaken = last and (last.year > year or (last.year == year and last.act and licensee == successor))
    if own.filter(year=year).exists() or own.exclude(successor=licensee).exists() or is_overtaken:
        raise Refused(_("A merger of %(licensee)s is already recorded.") % {"licensee": licensee}, field="predecessors")
    is_waiting = last and last.act is None and (last.year < year or licensee != successor)
    if last and is_waiting and any(each.licensee != licensee for each in last.holdings(year)):
        message = _("The earlier merger into %(licensee)s needs its consolidated tariff first.")
        raise Refused(message % {"licensee": licensee}, field="predecessors")


def _latest(successor_id: int, methodology_id: str) -> Succession:
    found = succession.latest(successor_id, methodology_id)
    if found is None:
        raise Refused(_("The Commission has recorded no merger into this licensee."))
    return found


def _parts(merger: Succession) -> dict[str, Holding]:
    holdings = merger.holdings(merger.year)
    for licensee in merger.predecessors:
        if all(each.licensee != licensee for each in holdings):
            raise _no_tariff(licensee, merger.year)
    return {rules.part_name(each.licensee.name, each.licensee.pk, merger.unit_of(each)): each for each in holdings}


def layout(successor: Licensee, methodology_id: str) -> tuple[int, int, dict[str, Part]]:
    """The first year, the number of years that every part has a cost base for, and the parts by their unit names."""
    merger = _latest(successor.pk, methodology_id)
    parts, years = _parts(merger), 1
    while merger.holdings(merger.year + years) == list(parts.values()):
        years += 1
    return merger.year, years, {name: (each.licensee, each.act, each.unit) for name, each in parts.items()}


def figures(of: Application, frame: Frame) -> dict[str, Sourced | None]:
    merger = _latest(of.licensee_id, frame.methodology.adjusts)
    if merger.act and merger.act.docket.application_id != of.pk:
        raise Refused(_("%(act)s has already set the consolidated tariff.") % {"act": merger.act})
    parts = _parts(merger)
    is_held = all(merger.holdings(year) == list(parts.values()) for year in frame.years)
    if merger.year != frame.years[0] or set(parts) != set(frame.units) or not is_held:
        raise Refused(_("The years or the units are not those of the recorded merger. Start the filing again."))
    month = Sourced(Decimal(merger.first_month), _("The recorded merger")) if merger.first_month > 1 else None
    found = {rules.FIRST_MONTH.name: month}
    for name, part in parts.items():
        charged = part_tariffs.Charged(part.licensee, of, merger.first_day)
        found |= dict(_of_tariffs(name, part, frame, charged))
        if frame.methodology.levels:
            found |= dict(_of_purchases(name, part, frame, charged))
    return found


def _of_tariffs(name: str, part: Holding, frame: Frame, charged: part_tariffs.Charged) -> Offered:
    act = part.act
    yield (
        key_of(rules.PART_FEE.name, name),
        record.step_of(act, key_of(guaranteed_capacity.capacity_fee.key, part.unit)),
    )
    for level in frame.methodology.levels or ("",):
        place = level or part.unit
        key = key_of(general.tariff.key, place)
        yield key_of(rules.PART_TARIFF.name, name, level), (as_set := record.step_of(act, key))
        for year in frame.years:
            of_year: dict[Figure, Sourced | None] = {
                rules.PART_RCB: record.step_of(act, key_of(rules.consolidated_rcb.key, place, year)),
                rules.PART_ENERGY: succession.energy_in(act, place, year),
                rules.PART_ADJUSTMENT: as_set and charged.above(as_set.value, key, year),
            }
            yield from ((key_of(figure.name, name, level, year), each) for figure, each in of_year.items())


def _of_purchases(name: str, part: Holding, frame: Frame, charged: part_tariffs.Charged) -> Offered:
    price = record.step_of(part.act, supply.purchase_price.key)
    yield key_of(rules.PART_PRICE.name, name), price
    for year in frame.years:
        cost, bought = succession.purchases_in(part.act, year)
        change = price and charged.above(price.value, supply.purchase_price.key, year)
        if change and bought:
            collected = value_of(rules.purchases_at_price, P=change.value, E=bought.value)
            change = Sourced(rounded(collected, 2), change.text, change.url)
        yield key_of(rules.PART_PURCHASES.name, name, year), cost
        yield key_of(rules.PART_PURCHASED.name, name, year), bought
        yield key_of(rules.PART_COLLECTED.name, name, year), change


def required_days(of: Application, inputs: Inputs) -> tuple[date, date] | None:
    """If a part's tariff changes on the way, the consolidated one collects as much only over exactly these days."""
    if of.methodology not in rules.ALL or not (merger := succession.latest(of.licensee_id, of.methodology.adjusts)):
        return None
    first, last = validity.assumed(inputs)
    changes = (part_tariffs.Charged(each, of, first).changes_by(last) for each in merger.predecessors)
    return (first, last) if any(changes) else None
