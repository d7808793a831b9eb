"""Which tariffs and units a merger hands to the successor, and what each unit is called there."""

from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from functools import cached_property
from itertools import chain, count

from core.models import Licensee
from cycles import record
from cycles.statements import Sourced
from rulebook.figures import Figure, key_of
from rulebook.methodologies import guaranteed_capacity
from rulebook.methodologies import merger as rules
from rulebook.rules import general, supply
from tariffs.models import Determination, Merger

Unit = tuple[int, str]
"""A licensee's id, and the name of one of its units. An empty name is the whole company."""
_STEM = rules.LONGEST_UNIT - 10
"""As much of a name as leaves room for a number."""


@dataclass(frozen=True)
class Holding:
    """A unit of a merging licensee, with the act that its tariff rests on."""

    licensee: Licensee
    act: Determination
    unit: str


@dataclass(frozen=True)
class Succession:
    """One merger, with all of its predecessors."""

    successor_id: int
    methodology_id: str
    year: int

    @cached_property
    def _rows(self) -> list[Merger]:
        found = Merger.objects.filter(successor=self.successor_id, methodology_id=self.methodology_id, year=self.year)
        rows = found.select_related("predecessor")
        return sorted(rows, key=lambda row: (row.predecessor_id != self.successor_id, row.predecessor_id))

    @property
    def predecessors(self) -> list[Licensee]:
        """The successor first, if it is one."""
        return [row.predecessor for row in self._rows]

    @property
    def first_month(self) -> int:
        return max(row.first_month for row in self._rows)

    @property
    def first_day(self) -> date:
        return date(self.year, self.first_month, 1)

    @cached_property
    def act(self) -> Determination | None:
        """The one that set the consolidated tariff."""
        return next(iter(record.consolidations(self.successor_id, self.methodology_id, self.year)), None)

    def holdings(self, year: int) -> list[Holding]:
        """As they were before the consolidated tariff."""
        return [
            Holding(licensee, act, unit)
            for licensee in self.predecessors
            for unit, act in record.acts_by_unit(licensee.pk, self.methodology_id, year, self.act).items()
        ]

    @cached_property
    def _units(self) -> tuple[list[Unit], list[Unit]]:
        """Those with a tariff, and the deregulated ones."""
        holdings = self.holdings(self.year)
        regulated = [(each.licensee.pk, each.unit) for each in holdings]
        others = dict.fromkeys((each.licensee.pk, unit) for each in holdings for unit in _deregulated_in(each.act))
        return regulated, [each for each in others if each not in regulated]

    @cached_property
    def names(self) -> dict[Unit, str]:
        """Networks with the same activity become one unit. Plants stay apart, under their own names where they can."""
        regulated, deregulated = self._units
        units = regulated + deregulated
        are_sources = self.methodology_id == guaranteed_capacity.OF_2019.id
        is_one_tariff = record.units_of(self.act) == ("",) if self.act else not any(name for _owner, name in units)
        if is_one_tariff and not are_sources:
            return dict.fromkeys(regulated, "")
        activity = rules.ON_THE_SAME_ENERGY.get(self.methodology_id)
        found: dict[Unit, str] = {}
        for owner, name in units:
            wanted = name[: rules.LONGEST_UNIT] or activity or f"Plant-{owner}"
            holders = {each.casefold(): (unit[0], each) for unit, each in found.items()}
            holder, held = holders.get(wanted.casefold(), (owner, ""))
            if activity and holder != owner:
                found[owner, name] = held
            else:
                others = (f"{wanted[:_STEM]}-{number}" for number in count(owner))
                found[owner, name] = next(each for each in chain([wanted], others) if each.casefold() not in holders)
        return found

    def unit_of(self, holding: Holding) -> str:
        return self.names.get((holding.licensee.pk, holding.unit), holding.unit)

    @property
    def units(self) -> list[str]:
        return list(dict.fromkeys(self.names[each] for each in self._units[0]))

    @property
    def deregulated(self) -> list[str]:
        names = dict.fromkeys(self.names[each] for each in self._units[1] if each in self.names)
        return [name for name in names if name not in self.units]


def of_act(consolidation: Determination) -> Succession:
    of = consolidation.docket.application
    return Succession(of.licensee_id, of.methodology.adjusts, record.frame_of(consolidation).years[0])


def latest(successor_id: int, methodology_id: str, by_year: int = date.max.year) -> Succession | None:
    found = Merger.objects.filter(successor=successor_id, methodology_id=methodology_id, year__lte=by_year)
    last = found.order_by("year").last()
    return Succession(successor_id, methodology_id, last.year) if last else None


def _deregulated_in(act: Determination) -> list[str]:
    return of_act(act).deregulated if record.is_consolidation(act) else list(record.frame_of(act).deregulated_units)


class UnitNames:
    """What the units of one activity are called after the mergers up to a year."""

    def __init__(self, methodology_id: str, until: int = date.max.year) -> None:
        merged = Merger.objects.filter(methodology_id=methodology_id, year__lte=until).order_by("year", "pk")
        found = dict.fromkeys(merged.values_list("successor", "year"))
        self._mergers = [Succession(successor, methodology_id, year) for successor, year in found]

    def now(self, licensee_id: int, unit: str, year: int = 0) -> str:
        """Of a unit that the licensee had in that year. From a merger's year on, a successor's has its new name."""
        for merger in self._mergers:
            is_later = merger.year > year or merger.successor_id != licensee_id
            if is_later and any(each.pk == licensee_id for each in merger.predecessors):
                unit = merger.names.get((licensee_id, unit)) or unit
                licensee_id, year = merger.successor_id, merger.year
        return unit


def forebears(licensee_id: int, methodology_id: str, year: int) -> set[int]:
    """The licensee, and all that have merged into it by that year."""
    found = {licensee_id}
    pairs = Merger.objects.filter(methodology_id=methodology_id, year__lte=year).values_list("predecessor", "successor")
    while joined := {predecessor for predecessor, successor in pairs if successor in found} - found:
        found |= joined
    return found


def units_held(licensee_id: int, methodology_id: str, first_year: int) -> tuple[list[str], list[str]]:
    """The units, and the deregulated ones, of a new application for the period from that year."""
    acts = record.acts([licensee_id], methodology_id)
    merger = latest(licensee_id, methodology_id, first_year)
    if merger and merger.act:
        acts.append(merger.act)
    elif merger and all(record.frame_of(act).years[0] <= merger.year for act in acts):
        return list(filter(None, merger.units)), merger.deregulated
    years = [year for act in acts for year in record.years_of(act)]
    last = max((year for year in years if year < first_year), default=max(years, default=first_year))
    by_unit = record.acts_by_unit(licensee_id, methodology_id, last)
    deregulated = dict.fromkeys(unit for act in dict.fromkeys(by_unit.values()) for unit in _deregulated_in(act))
    return list(filter(None, by_unit)), [unit for unit in deregulated if unit not in by_unit]


def energy_in(act: Determination, place: str, year: int) -> Sourced | None:
    """The forecast on which a determination or a consolidation set a tariff."""
    name = rules.consolidated_energy.key if record.is_consolidation(act) else general.ENERGY.name
    return record.step_of(act, key_of(name, place, year))


def purchases_in(act: Determination, year: int) -> tuple[Sourced | None, Sourced | None]:
    """A distributor's planned purchases, in GEL and in kWh."""
    if not record.is_consolidation(act):
        cost, energy = (key_of(name, year) for name in (supply.purchases_to_recover.key, supply.PURCHASED_ENERGY.name))
        return record.step_of(act, cost), record.step_of(act, energy)

    def of_parts(figure: Figure) -> Sourced:
        steps = (record.step_of(act, key_of(figure.name, part, year)) for part in record.frame_of(act).units)
        return Sourced(sum((each.value for each in steps if each), Decimal(0)), str(act.number), act.get_absolute_url())

    return of_parts(rules.PART_PURCHASES), of_parts(rules.PART_PURCHASED)
