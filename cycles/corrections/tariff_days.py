"""The days on which consumers pay what an act put into a tariff, as the register has them.

An adjustment or a consolidated tariff starts from the tariff before it, so that one goes on collecting through it.
"""

from collections import defaultdict
from collections.abc import Collection, Iterator
from dataclasses import dataclass
from datetime import date, datetime
from decimal import Decimal
from fractions import Fraction
from functools import cache

from django.urls import reverse
from django.utils.translation import gettext as _

from cycles import record
from cycles.corrections import succession
from cycles.statements import Sourced
from rulebook.engine.graph import Node
from rulebook.figures import key_of
from rulebook.interim import months
from rulebook.interim.amounts import Amount
from rulebook.interim.months import Days
from rulebook.interim.plan import PRICE_PLACES
from rulebook.law.places import DISTRIBUTION_LEVELS
from rulebook.methodologies import guaranteed_capacity
from rulebook.methodologies.merger import MERGERS
from rulebook.rules import general, recovery, supply
from rulebook.text import plain, rounded
from tariffs import register
from tariffs.models import Determination, Merger, Tariff

TARIFF, PRICE, FEE = general.tariff.key, supply.purchase_price.key, guaranteed_capacity.capacity_fee.key
_BORNE_BY = {
    recovery.COSTS.topic: (FEE, TARIFF),
    recovery.PURCHASES.topic: (PRICE,),
    recovery.FUEL.topic: (TARIFF, FEE),
}
"""A correction is in the first of these that its act sets."""


@dataclass(frozen=True)
class Charge:
    """One figure that consumers pay. A distributor's levels are set together, and count as one."""

    name: str
    unit: str


def _charge(node: Node) -> Charge | None:
    for name in (TARIFF, PRICE, FEE):
        if node.key == key_of(name, node.place, node.year):
            return Charge(name, "" if node.place in DISTRIBUTION_LEVELS and node.place_label else node.place)
    return None


def charges_of(act: Determination) -> list[Charge]:
    return list(dict.fromkeys(filter(None, map(_charge, record.run_of(act).published))))


def bearers(act: Determination, amount: Amount) -> list[Charge]:
    """A deregulated unit has no tariff, so those of all the others bear its correction."""
    charges = charges_of(act)
    own = [each for each in charges if each.unit == amount.unit] or charges
    by_name = ([each for each in own if each.name == name] for name in _BORNE_BY[amount.account.topic])
    return next(filter(None, by_name), [])


def average(licensee_id: int, methodology_id: str, key: str, year: int, first_months: Decimal) -> Sourced | None:
    """A tariff over the first months of a year. If it changed, each value counts for as long as it was in force."""
    rows = register.entries().filter(licensee=licensee_id, activity=register.activity_of(methodology_id), key=key)
    if (merger := succession.latest(licensee_id, methodology_id, year)) and merger.act:
        # Before that day the successor's own tariff was that of only one part.
        rows = rows.filter(validity__endswith__gt=merger.act.valid_from)
    held = [
        (record.sourced(row), length)
        for row in rows.filter(validity__overlap=months.of_year(year))
        if (length := months.within([(row.validity.lower, row.validity.upper)], year, until=Fraction(first_months)))
    ]
    if len({each.value for each, _length in held}) < 2:
        return held[-1][0] if held else None
    whole = sum(length for _each, length in held)
    value = sum((months.times(each.value, length / whole) for each, length in held), Decimal(0))
    text = _("Average of %(acts)s, by their days in force") % {
        "acts": ", ".join(dict.fromkeys(e.text for e, _n in held))
    }
    return Sourced(Decimal(plain(rounded(value, PRICE_PLACES))), text, reverse("licensee-tariffs", args=[licensee_id]))


class TariffDays:
    """Of one activity of a licensee and of those that it has merged with.

    `but_years` are about to be set anew, for `but_units` or else for all, so their days are left out.
    """

    def __init__(
        self,
        family: Collection[int],
        methodology_id: str,
        but_years: Collection[int] = (),
        but_units: Collection[str] = (),
    ) -> None:
        self.methodology_id = methodology_id
        self.acts = {act.pk: act for act in record.adopted(family, methodology_id, follow_ups=True)}
        self.mergers = list(Merger.objects.filter(successor__in=family, methodology_id=methodology_id))
        self._succession = cache(succession.of_act)
        self._days: dict[tuple[int, Charge], list[Days]] = defaultdict(list)
        for row in Tariff.objects.filter(determination__in=self.acts):
            charge = _charge(row.node)
            if charge is None:
                continue
            is_set_anew = not but_units or not charge.unit or charge.unit in but_units
            start, stop = row.validity.lower, row.validity.upper
            for year in months.years_in([(start, stop)]) - set(but_years if is_set_anew else ()):
                first, after = months.of_year(year)
                for act, inside in self._inside(self.acts[row.determination_id], charge, year):
                    self._days[act.pk, inside].append((max(start, first), min(stop, after)))

    def of(self, act: Determination, charge: Charge) -> list[Days]:
        return self._days.get((act.pk, charge), [])

    def is_standing(self, act: Determination) -> bool:
        """It sets figures, and no erratum has taken its place."""
        return act.run is not None and all(each.corrects_id != act.pk for each in self.acts.values())

    def sold_with(self, act: Determination, year: int) -> tuple[int, set[int]]:
        """Who sells at the act's price in a year, and whose energy that is, after any merger since the act."""
        seller = act.docket.application.licensee_id
        parts, order = {seller}, list(self.acts)
        for later in (self.acts[pk] for pk in order[order.index(self._original(act).pk) :]):
            merged = self._merged(later)
            if seller in merged and later.run and year in record.years_of(later):
                seller, parts = later.docket.application.licensee_id, parts | merged
        return seller, parts

    def _merged(self, act: Determination) -> set[int]:
        """The licensees whose tariffs it consolidates."""
        of = act.docket.application
        own = (each for each in self.mergers if (each.successor_id, each.year) == (of.licensee_id, of.year + 1))
        return {each.predecessor_id for each in own} if of.methodology in MERGERS.values() else set()

    def _original(self, act: Determination) -> Determination:
        return self._original(self.acts[act.corrects_id]) if act.corrects_id else act

    def first_adopted(self, act: Determination) -> datetime:
        adopted_at = self._original(act).adopted_at
        assert adopted_at
        return adopted_at

    def _inside(self, act: Determination, charge: Charge, year: int) -> Iterator[tuple[Determination, Charge]]:
        """The charge itself, and each earlier one that it was worked out from."""
        yield act, charge
        of = act.docket.application
        if of.methodology_id == self.methodology_id:
            return
        if merged := self._merged(act):
            names = self._succession(act).names
            sources = [
                (base, source)
                for each in merged
                for base, source in self._before(act, each, year).items()
                if Charge(base.name, names.get((each, base.unit), base.unit)) == charge
            ]
        else:
            sources = [pair for pair in self._before(act, of.licensee_id, year).items() if pair[0] == charge]
        for base, source in sources:
            yield from self._inside(source, base, year)

    def _before(self, follow_up: Determination, licensee_id: int, year: int) -> dict[Charge, Determination]:
        """The act that set each of a licensee's charges for the end of a year, when the follow-up was adopted."""
        order = list(self.acts)
        earlier = [self.acts[pk] for pk in order[: order.index(self._original(follow_up).pk)]]
        corrected = {each.corrects_id for each in earlier}
        end = min(date(year, 12, 31), follow_up.valid_until or date.max)
        found: dict[Charge, Determination] = {}
        for act in sorted(earlier, key=lambda each: order.index(self._original(each).pk)):
            if act.pk in corrected or act.docket.application.licensee_id != licensee_id:
                continue
            if not (act.run and act.valid_from and act.valid_until and act.valid_from <= end <= act.valid_until):
                continue
            if year not in record.years_of(act) and self._is_annulled_before(act, follow_up):
                continue
            found |= dict.fromkeys(charges_of(act), act)
        return found

    def _is_annulled_before(self, act: Determination, follow_up: Determination) -> bool:
        order = act.order_in_effect
        return order is not None and order.decided_on <= self.first_adopted(follow_up).date()
