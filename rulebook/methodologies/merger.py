"""The tariffs of a merged utility, which collect what the tariffs of its parts were to collect.

The filing's units are the parts. Each is named by `part_name`, which says into which of the successor's units it goes.
"""

import re
from collections.abc import Callable, Sequence

from rulebook.engine.expression import Q, round_to, total, where
from rulebook.engine.rule import Rule, rule
from rulebook.engine.units import ANY, GEL, GEL_PER_DAY, KWH, POSITIVE, TETRI_PER_KWH
from rulebook.figures import Figure, Need, Section, key_of, tariff_years, units
from rulebook.law import procedures, readings
from rulebook.law.texts import CAPACITY, GENERATION, NETWORKS
from rulebook.methodologies import (
    adjustments,
    distribution_2019,
    generation_2019,
    guaranteed_capacity,
    market_operator,
    networks_2019,
)
from rulebook.methodology import DocumentKind, Frame, Methodology
from rulebook.rules import general, supply
from rulebook.text import gettext_noop as N_
from rulebook.worksheet import Key, Scope, Topic

ON_THE_SAME_ENERGY = {networks_2019.TRANSMISSION.id: "transmission", networks_2019.DISPATCH.id: "dispatch"}
"""Their E is all that is consumed at the supply nodes (Annex 1, Art. 16 and 17(2)). With the activity's name as a unit."""
LONGEST_UNIT = 30
_LONGEST_PART, _LONGEST_WORD = 40, 12
_PART_OF_UNIT = re.compile(r"[^\W\d_]+-\d+_(?P<unit>.+)")


def part_name(licensee_name: str, licensee_id: int, unit: str) -> str:
    """Such as `Coast-2_dispatch`, or `Coast-2` if the successor has one tariff for the whole company."""
    word = next(iter(re.findall(r"[^\W\d_]+", licensee_name)), "L")[:_LONGEST_WORD]
    ending = f"-{licensee_id}_{unit}" if unit else f"-{licensee_id}"
    return word[: _LONGEST_PART - len(ending)] + ending


def parts_by_unit(frame: Frame) -> dict[str, list[str]]:
    found: dict[str, list[str]] = {}
    for part in frame.units or ("",):
        named = _PART_OF_UNIT.fullmatch(part)
        found.setdefault(named["unit"] if named else "", []).append(part)
    return found


def _parts(frame: Frame) -> list[str]:
    return [key_of(unit, level) for unit in frame.units for level in frame.methodology.levels or ("",)]


_PLAN = Section.PLAN
PART_RCB = Figure("part_rcb", N_("Cost base before the merger"), GEL, _PLAN, per=_parts, years=tariff_years)
PART_ENERGY = Figure("part_energy", N_("Energy before the merger"), KWH, _PLAN, POSITIVE, _parts, tariff_years)
PART_TARIFF = Figure(
    "part_tariff", N_("Tariff before the merger"), TETRI_PER_KWH, _PLAN, per=_parts, need=Need.OPTIONAL
)
PART_ADJUSTMENT = PART_TARIFF.but(
    name="part_adjustment", label=N_("Later adjustment of the tariff"), bounds=ANY, years=tariff_years
)
PART_FEE = Figure("part_fee", N_("Capacity fee before the merger"), GEL_PER_DAY, _PLAN, per=units)
PART_PURCHASES = Figure(
    "part_purchases", N_("Purchase costs before the merger"), GEL, _PLAN, per=units, years=tariff_years
)
PART_PURCHASED = Figure(
    "part_purchased", N_("Energy purchased before the merger"), KWH, _PLAN, POSITIVE, units, tariff_years
)
PART_PRICE = PART_TARIFF.but(name="part_price", label=N_("Purchase price before the merger"), per=units)
PART_COLLECTED = PART_PURCHASES.but(
    name="part_collected", label=N_("To be collected by a purchase price adjustment"), bounds=ANY, need=Need.OPTIONAL
)
FIRST_MONTH = adjustments.FIRST_MONTH.but(
    label=N_("First month of the consolidated tariff"), section=_PLAN, need=Need.OPTIONAL, help=""
)

_SOURCES = (NETWORKS("28(6) and (7)"), GENERATION("20(4) and (5)"), CAPACITY("18(5) and (6)"))
_CONSERVED = [readings.MERGER_CONSERVES]
_REVENUE = Topic("revenue", N_("Revenue"))
_ENERGY = Topic("energy", N_("Energy"))
_PURCHASES = Topic("purchases", N_("Electricity purchases"))
_PURCHASED = Topic("purchased", N_("Energy purchased"))


@rule(N_("Consolidated regulatory cost base"), GEL, *_SOURCES, key="rcb")
def consolidated_rcb(RCB: Sequence[Q]) -> Q:
    return total(RCB)


@rule(N_("What the tariff in force was to collect"), GEL, *_SOURCES, key="part_revenue", readings=_CONSERVED)
def revenue_at_tariff(T: Q, adjustment: Q, E: Q) -> Q:
    return (T + adjustment) * E / 100


@rule(N_("The cost base and its adjustment"), GEL, *_SOURCES, key="part_revenue")
def revenue_at_cost(RCB: Q, adjustment: Q, E: Q) -> Q:
    return RCB + adjustment * E / 100


@rule(N_("To be collected by the consolidated tariff"), GEL, *_SOURCES, readings=_CONSERVED)
def consolidated_revenue(R: Sequence[Q]) -> Q:
    return total(R)


@rule(N_("Collected for other years, adjustments and rounding"), GEL, *_SOURCES, readings=_CONSERVED)
def levelling(revenue: Q, RCB: Q) -> Q:
    return revenue - RCB


@rule(N_("Consolidated energy"), KWH, *_SOURCES)
def consolidated_energy(E: Sequence[Q]) -> Q:
    return total(E)


@rule(
    N_("Energy at the supply nodes"),
    KWH,
    NETWORKS("16, 17(2) and 28(7)"),
    key=consolidated_energy.key,
    readings=[readings.MERGER_SAME_ENERGY],
)
def common_energy(R: Sequence[Q], E: Sequence[Q]) -> Q:
    tariffs = total(revenue / energy for revenue, energy in zip(R, E, strict=True))
    return where(tariffs > 0, total(R) / tariffs, total(E) / len(E))


@rule(N_("From the first month on"), None, *_SOURCES)
def from_first_month(amount: Q, first_month: Q) -> Q:
    return amount * (13 - first_month) / 12


@rule(N_("What the purchase price in force was to collect"), GEL, *_SOURCES[:1], readings=_CONSERVED)
def purchases_at_price(P: Q, E: Q) -> Q:
    return P * E / 100


@rule(N_("Consolidated purchase costs"), GEL, *_SOURCES[:1])
def consolidated_purchases(cost: Sequence[Q]) -> Q:
    return total(cost)


@rule(N_("To be collected by the consolidated purchase price"), GEL, *_SOURCES[:1], readings=_CONSERVED)
def purchase_revenue(R: Sequence[Q], adjustment: Sequence[Q]) -> Q:
    return total(R) + total(adjustment)


@rule(N_("Consolidated energy purchased"), KWH, *_SOURCES[:1])
def consolidated_purchased(E: Sequence[Q]) -> Q:
    return total(E)


_OF_EACH_SOURCE = (CAPACITY("14(2), 14¹ and 18(5)"),)
_APART = [readings.MERGER_SOURCES_APART]


@rule(N_("Guaranteed capacity fee"), GEL_PER_DAY, *_OF_EACH_SOURCE, key="capacity_fee", readings=_APART, published=True)
def kept_fee(fee: Q) -> Q:
    return round_to(fee, 2)


@rule(N_("Generation tariff"), TETRI_PER_KWH, *_OF_EACH_SOURCE, key="tariff", readings=_APART, published=True)
def kept_tariff(T: Q, adjustment: Q) -> Q:
    return round_to(T + adjustment, 3)


def _charged(year: Scope, amount: Key, topic: Topic) -> Key:
    """The part of a year's amount that falls under the consolidated tariff."""
    if year.year != year.frame.years[0] or not year.has(FIRST_MONTH):
        return amount
    return year.step(from_first_month, amount=amount, first_month=FIRST_MONTH, topic=topic)


def _revenue(part: Scope) -> Key:
    if part.has(PART_TARIFF):
        return part.step(revenue_at_tariff, T=PART_TARIFF, adjustment=PART_ADJUSTMENT, E=PART_ENERGY)
    # A filing that was made before tariffs were consolidated has none.
    return part.step(revenue_at_cost, RCB=PART_RCB, adjustment=PART_ADJUSTMENT, E=PART_ENERGY)


def _tariff(place: Scope, part_places: Sequence[str]) -> tuple[str, list[str]]:
    """The tariff of a unit or a level, and its cost base of each year."""
    costs, revenues, energies = [], [], []
    for year in map(place.during, place.frame.years):
        parts = [year.at(each) for each in part_places]
        of_parts, forecasts = [_revenue(part) for part in parts], [part[PART_ENERGY] for part in parts]
        costs.append(year.result(consolidated_rcb, RCB=[part[PART_RCB] for part in parts]))
        revenue = year.result(consolidated_revenue, R=of_parts)
        year.result(levelling, revenue=revenue, RCB=costs[-1])
        if place.frame.methodology.adjusts in ON_THE_SAME_ENERGY:
            energy = year.step(common_energy, R=of_parts, E=forecasts)
        else:
            energy = year.step(consolidated_energy, E=forecasts)
        revenues.append(_charged(year, revenue, _REVENUE))
        energies.append(_charged(year, energy, _ENERGY))
    return place.result(general.tariff, RCB=revenues, E=energies), costs


def _purchase_price(scope: Scope) -> str:
    revenues, energies = [], []
    for year in map(scope.during, scope.frame.years):
        parts = [year.at(each) for each in scope.frame.units or ("",)]
        year.result(consolidated_purchases, cost=[part[PART_PURCHASES] for part in parts])
        at_price = [
            part.step(purchases_at_price, P=PART_PRICE, E=PART_PURCHASED)
            if part.has(PART_PRICE)
            else part[PART_PURCHASES]
            for part in parts
        ]
        revenue = year.result(purchase_revenue, R=at_price, adjustment=[part[PART_COLLECTED] for part in parts])
        energy = year.step(consolidated_purchased, E=[part[PART_PURCHASED] for part in parts])
        revenues.append(_charged(year, revenue, _PURCHASES))
        energies.append(_charged(year, energy, _PURCHASED))
    return scope.result(supply.purchase_price, P=scope.step(supply.average_price, cost=revenues, E=energies))


def calculate(scope: Scope) -> None:
    levels, every_rcb, tariffs = scope.frame.methodology.levels, [], {}
    for unit, parts in parts_by_unit(scope.frame).items():
        for level in levels or ("",):
            tariffs[level], costs = _tariff(scope.at(level or unit), [key_of(part, level) for part in parts])
            every_rcb += costs
    scope.result(general.total_rcb, RCB=every_rcb)
    if levels:
        price = _purchase_price(scope)
        for level in levels:
            scope.at(level).result(supply.end_user_tariff, P=price, T=tariffs[level])


def _sources(scope: Scope) -> None:
    every_rcb = []
    for unit, parts in parts_by_unit(scope.frame).items():
        source, part = scope.at(unit), scope.at(parts[0]).during(scope.frame.years[0])
        every_rcb.append(source.during(part.year).result(consolidated_rcb, RCB=[part[PART_RCB]]))
        source.result(kept_fee, fee=part[PART_FEE])
        if part.has(PART_TARIFF):
            source.result(kept_tariff, T=part[PART_TARIFF], adjustment=part[PART_ADJUSTMENT])
    scope.result(general.total_rcb, RCB=every_rcb)


def _merger_of(
    base: Methodology, title: str, calculate: Callable[[Scope], None], figures: Sequence[Figure], rules: Sequence[Rule]
) -> Methodology:
    return Methodology(
        f"{base.id}-merger",
        title,
        base.edition,
        base.texts[:1],
        calculate,
        (PART_RCB, PART_TARIFF, PART_ADJUSTMENT, *figures, FIRST_MONTH),
        (consolidated_rcb, general.total_rcb, *rules),
        procedures.without_filing_date(base.procedure),
        documents=(DocumentKind("merger", N_("Proof of the merger")),),
        levels=base.levels,
        period=(1, base.period[1]),
        takes_units=True,
        adjusts=base.id,
    )


def _per_kwh(base: Methodology, title: str, figures: Sequence[Figure] = (), rules: Sequence[Rule] = ()) -> Methodology:
    energy = common_energy if base.id in ON_THE_SAME_ENERGY else consolidated_energy
    of_tariff = (revenue_at_tariff, revenue_at_cost, consolidated_revenue, levelling, energy, from_first_month)
    return _merger_of(base, title, calculate, (PART_ENERGY, *figures), (*of_tariff, general.tariff, *rules))


_OF_PURCHASES = (PART_PURCHASES, PART_PRICE, PART_COLLECTED, PART_PURCHASED)
_OF_SUPPLY = (
    consolidated_purchases,
    purchases_at_price,
    purchase_revenue,
    consolidated_purchased,
    supply.average_price,
    supply.purchase_price,
    supply.end_user_tariff,
)
ALL = (
    _per_kwh(
        distribution_2019.METHODOLOGY, N_("Distribution tariffs after a merger (2019)"), _OF_PURCHASES, _OF_SUPPLY
    ),
    _per_kwh(networks_2019.TRANSMISSION, N_("Transmission tariff after a merger (2019)")),
    _per_kwh(networks_2019.DISPATCH, N_("Dispatch tariff after a merger (2019)")),
    _per_kwh(generation_2019.METHODOLOGY, N_("Generation tariff after a merger (2019)")),
    _merger_of(
        guaranteed_capacity.OF_2019,
        N_("Guaranteed capacity fee after a merger (2019)"),
        _sources,
        [PART_FEE],
        [kept_fee, kept_tariff],
    ),
    _per_kwh(market_operator.OF_2019, N_("Market operator's tariff after a merger (2019)")),
)
MERGERS = {each.adjusts: each for each in ALL}
