"""Recovering a correction exactly once: what earlier tariffs took of it, and what is brought into this period."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING

from rulebook.engine.expression import Q, total
from rulebook.engine.rule import rule
from rulebook.engine.units import ANY, GEL
from rulebook.figures import Figure, Need, Section, Slot, Years, key_of, relative, units
from rulebook.law import readings
from rulebook.law.texts import CAPACITY, GENERATION, NETWORKS
from rulebook.rules import allocation, corrections
from rulebook.text import gettext_noop as N_
from rulebook.worksheet import Key, Scope, Topic

if TYPE_CHECKING:
    from rulebook.methodology import Frame

YEARS_BACK = 6
RECENT_YEARS = relative(-YEARS_BACK, 0)
_SIGN = N_("Before time value. It is positive if consumers owe it.")


@dataclass(frozen=True)
class Account:
    """One kind of correction. Each goes into a different part of the tariff."""

    topic: Topic
    recovered: Figure
    carried: Figure

    def asked(self, corrected: Years, carried: Years) -> tuple[Figure, Figure]:
        return self.recovered.but(years=corrected), self.carried.but(years=carried)


def _amount(name: str, label: str) -> Figure:
    return Figure(name, label, GEL, Section.CARRIED, ANY, units, need=Need.OPTIONAL, help=_SIGN)


def _account(name: str, label: str, recovered: str, carried: str) -> Account:
    return Account(Topic(name, label), _amount(f"recovered_{name}", recovered), _amount(f"carried_{name}", carried))


COSTS = _account(
    "correction", N_("Costs and volume"), N_("Correction already recovered"), N_("Correction brought forward")
)
PURCHASES = _account(
    "purchase_correction",
    N_("Electricity purchases"),
    N_("Purchase correction already recovered"),
    N_("Purchase correction brought forward"),
)
FUEL = _account(
    "fuel_correction", N_("Fuel"), N_("Fuel correction already recovered"), N_("Fuel correction brought forward")
)
ACCOUNTS = (COSTS, PURCHASES, FUEL)

DEREGULATED = _amount("deregulated_correction", N_("Correction of a deregulated unit")).but(
    per=lambda frame: frame.deregulated_units,
    years=lambda frame: RECENT_YEARS(frame) if frame.deregulated_units else (),
)
_DEREGULATED = Topic("deregulated", N_("Deregulated units"))
_SOURCES = (NETWORKS("22(2), (3¹) and 28(3)"), GENERATION("16(2), (3¹) and 20(3)"), CAPACITY("16(2) and 18(3)"))


@rule(N_("Not yet recovered"), GEL, *_SOURCES, readings=[readings.RECOVERED_ONCE])
def left_to_recover(CORR: Q, recovered: Q) -> Q:
    return CORR - recovered


@rule(N_("Brought forward with time value"), GEL, *_SOURCES, readings=[readings.BROUGHT_FORWARD])
def brought_forward(CORR: Q, rd: Sequence[Q]) -> Q:
    return corrections.with_time_value(CORR, rd)


@rule(
    N_("Share of the deregulated units' corrections"), GEL, GENERATION("16(3²)"), readings=[readings.DEREGULATED_SHARE]
)
def inherited_correction(TVCORR: Sequence[Q], capacity: Q, each: Sequence[Q]) -> Q:
    return total(TVCORR) * capacity / total(each)


def left(past: Scope, account: Account, correction: Key) -> Key:
    if correction and past.has(account.recovered):
        return past.step(left_to_recover, correction, account.recovered, topic=account.topic)
    return correction


def _with_time_value(scope: Scope, figure: Figure, topic: Topic) -> list[Key]:
    declared, frame = scope.frame.methodology.figures_by_id.get(figure.id), scope.frame
    if declared is None or declared.years is None or scope.year != frame.years[0]:
        return []
    return [
        scope.during(year).step(brought_forward, figure, corrections.rates(scope, year, frame.year), topic=topic)
        for year in declared.years(frame)
        if scope.during(year).has(figure)
    ]


def brought(scope: Scope, account: Account) -> list[Key]:
    """What comes into the scope's tariff year from outside the year that it corrects."""
    return _with_time_value(scope, account.carried, account.topic)


def earlier_rates(frame: "Frame", given: Iterable[str]) -> list[Slot]:
    """The rates of time value that the given amounts need, of years before those that the methodology asks for."""
    slots = filter(None, map(frame.slots.get, given))
    years = [slot.year for slot in slots if slot.year and slot.figure.section is Section.CARRIED]
    needed = (
        key_of(corrections.TIME_VALUE_RATE.name, year) for year in range(min(years, default=frame.year), frame.year)
    )
    return [slot for key in needed if key not in frame.slots and (slot := frame.slot(key))]


def inherited(scope: Scope) -> list[Key]:
    frame = scope.frame
    amounts = [
        key for unit in frame.deregulated_units for key in _with_time_value(scope.at(unit), DEREGULATED, _DEREGULATED)
    ]
    if not amounts or len(frame.units) == 1:
        return amounts
    capacities = [scope.at(unit)[allocation.CAPACITY] for unit in frame.units]
    return [scope.step(inherited_correction, amounts, allocation.CAPACITY, capacities)]
