"""Recording a merger, and the cost bases that its tariff consolidates (Annex 1, Art. 28(6)-(7); Annex 2, Art. 20(4)-(5))."""

import re
from collections.abc import Sequence
from datetime import date

from django.db import transaction
from django.utils.translation import gettext as _

from core import events, locks
from core.access import Refused, require
from core.models import Licensee, User
from cycles import access, record
from cycles.statements import Sourced
from filings.models import Application
from rulebook.figures import key_of
from rulebook.methodologies import merger as rules
from rulebook.methodologies.adjustments import PURCHASE_PRICE
from rulebook.methodology import Frame
from tariffs.models import Determination, Merger

Part = tuple[Licensee, Determination, str]
"""A merging licensee, its determination, and one unit of that or none."""


@transaction.atomic
def enter(
    *, actor: User, successor: Licensee, predecessors: Sequence[Licensee], methodology_id: str, year: int
) -> None:
    require(actor, *access.DECIDERS)
    locks.hold("mergers")
    if methodology_id not in rules.MERGERS:
        raise Refused(_("Only tariffs under a revenue cap are consolidated here."), field="methodology")
    if len(set(predecessors)) < 2:
        raise Refused(_("Choose at least two licensees."), field="predecessors")
    for licensee in predecessors:
        if record.act_for(licensee.pk, methodology_id, year) is None:
            message = _("%(licensee)s has no tariff under this methodology for %(year)s.")
            raise Refused(message % {"licensee": licensee, "year": year}, field="predecessors")
        earlier = Merger.objects.filter(predecessor=licensee, methodology_id=methodology_id)
        if earlier.filter(year=year).exists() or earlier.exclude(successor=licensee).exists():
            raise Refused(
                _("A merger of %(licensee)s is already recorded.") % {"licensee": licensee}, field="predecessors"
            )
    for licensee in set(predecessors):
        Merger.objects.create(predecessor=licensee, successor=successor, methodology_id=methodology_id, year=year)
    events.record(actor, "merger.entered", successor, predecessors=[each.pk for each in predecessors], year=year)


def layout(successor: Licensee, methodology_id: str) -> tuple[int, int, dict[str, Part]]:
    """The first year, the number of years that every part has a cost base for, and the parts by their unit names."""
    found = Merger.objects.filter(successor=successor, methodology_id=methodology_id).select_related("predecessor")
    year = max((each.year for each in found), default=None)
    if year is None:
        raise Refused(_("The Commission has recorded no merger into this licensee."))
    parts, last = {}, []
    for licensee in (each.predecessor for each in found if each.year == year):
        act = record.act_for(licensee.pk, methodology_id, year)
        if act is None:
            message = _("%(licensee)s has no tariff under this methodology for %(year)s.")
            raise Refused(message % {"licensee": licensee, "year": year})
        last.append(record.years_of(act)[-1])
        word = next(iter(re.findall(r"[^\W\d_]+", licensee.name)), "L")[:12]
        for unit in record.frame_of(act).units or ("",):
            parts["-".join(filter(None, (word, str(licensee.pk), unit)))[:40]] = licensee, act, unit
    return year, min(last) - year + 1, parts


def figures(of: Application, frame: Frame) -> dict[str, Sourced | None]:
    base = frame.methodology.adjusts
    first, _years, parts = layout(of.licensee, base)
    if first != frame.years[0] or set(parts) != set(frame.units):
        raise Refused(_("The years or the units are not those of the recorded merger. Start the filing again."))
    found: dict[str, Sourced | None] = {}
    for name, (licensee, act, unit) in parts.items():
        for year in frame.years:
            in_force = record.in_force(licensee, base, date(year, 12, 31))
            for level in frame.methodology.levels or ("",):
                place, tariff = level or unit, key_of("tariff", level or unit)
                found[key_of(rules.PART_RCB.name, name, level, year)] = record.step_of(act, key_of("rcb", place, year))
                found[key_of(rules.PART_ENERGY.name, name, level, year)] = record.step_of(
                    act, key_of("energy", place, year)
                )
                now, at_first = in_force.get(tariff), record.step_of(act, tariff)
                if now and at_first and now.value != at_first.value:
                    change = Sourced(now.value - at_first.value, now.text, now.url)
                    found[key_of(rules.PART_ADJUSTMENT.name, name, level, year)] = change
            found[key_of(rules.PART_PURCHASES.name, name, year)] = record.step_of(
                act, key_of("purchases_to_recover", year)
            )
            found[key_of(rules.PART_PURCHASED.name, name, year)] = record.step_of(act, key_of("purchased_energy", year))
            adjusted = record.act_for(licensee.pk, PURCHASE_PRICE.id, year) if base == PURCHASE_PRICE.adjusts else None
            collected = record.step_of(adjusted, key_of("collected", year)) if adjusted else None
            found[key_of(rules.PART_COLLECTED.name, name, year)] = collected
    return found
