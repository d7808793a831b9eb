"""The tariff of a merged utility, from the consolidated cost bases of its parts. Each part is a unit."""

from collections.abc import Sequence

from rulebook.engine.expression import Q, total
from rulebook.engine.rule import rule
from rulebook.engine.units import ANY, GEL, KWH, POSITIVE, TETRI_PER_KWH
from rulebook.figures import Figure, Need, Section, key_of, tariff_years, units
from rulebook.law import procedures
from rulebook.law.texts import GENERATION, NETWORKS
from rulebook.methodologies import distribution_2019, generation_2019, networks_2019
from rulebook.methodology import DocumentKind, Frame, Methodology
from rulebook.rules import corrections, general, supply
from rulebook.text import gettext_noop as N_
from rulebook.worksheet import Key, Scope


def _parts(frame: Frame) -> list[str]:
    return [key_of(unit, level) for unit in frame.units for level in frame.methodology.levels or ("",)]


_PLAN = Section.PLAN
PART_RCB = Figure("part_rcb", N_("Cost base before the merger"), GEL, _PLAN, per=_parts, years=tariff_years)
PART_ENERGY = Figure("part_energy", N_("Energy before the merger"), KWH, _PLAN, POSITIVE, _parts, tariff_years)
PART_ADJUSTMENT = Figure(
    "part_adjustment",
    N_("Mid-period adjustment of the tariff"),
    TETRI_PER_KWH,
    _PLAN,
    ANY,
    _parts,
    tariff_years,
    Need.OPTIONAL,
)
PART_PURCHASES = Figure(
    "part_purchases", N_("Purchase costs before the merger"), GEL, _PLAN, per=units, years=tariff_years
)
PART_PURCHASED = Figure(
    "part_purchased", N_("Energy purchased before the merger"), KWH, _PLAN, POSITIVE, units, tariff_years
)

PART_COLLECTED = Figure(
    "part_collected",
    N_("To be collected by a purchase price adjustment"),
    GEL,
    _PLAN,
    ANY,
    units,
    tariff_years,
    Need.OPTIONAL,
)

_OF_COSTS = (PART_RCB, PART_ADJUSTMENT, PART_ENERGY)
_OF_PURCHASES = (PART_PURCHASES, PART_COLLECTED, PART_PURCHASED)
_SOURCES = (NETWORKS("28(6) and (7)"), GENERATION("20(4) and (5)"))


@rule(N_("Consolidated regulatory cost base"), GEL, *_SOURCES, key="rcb")
def consolidated_rcb(RCB: Sequence[Q], adjustment: Sequence[Q], E: Sequence[Q]) -> Q:
    return total(RCB) + total(tetri * energy for tetri, energy in zip(adjustment, E, strict=True)) / 100


@rule(N_("Consolidated energy"), KWH, *_SOURCES)
def consolidated_energy(E: Sequence[Q]) -> Q:
    return total(E)


def calculate(scope: Scope) -> None:
    frame, every_rcb, tariffs = scope.frame, [], {}

    def of_parts(figure: Figure, year: int, level: str = "") -> list[Key]:
        return [scope.at(key_of(unit, level)).during(year)[figure] for unit in frame.units or ("",)]

    for place in corrections.places_of(scope):
        costs = [
            place.during(y).result(consolidated_rcb, *(of_parts(f, y, place.place) for f in _OF_COSTS))
            for y in frame.years
        ]
        energy = [place.during(y).step(consolidated_energy, of_parts(PART_ENERGY, y, place.place)) for y in frame.years]
        tariffs[place] = place.result(general.tariff, costs, energy)
        every_rcb += costs
    scope.result(general.total_rcb, every_rcb)
    if frame.methodology.levels:
        planned, added, bought = ([key for y in frame.years for key in of_parts(f, y)] for f in _OF_PURCHASES)
        price = scope.result(supply.purchase_price, scope.step(supply.average_price, planned + added, bought))
        for place, tariff in tariffs.items():
            place.result(supply.end_user_tariff, price, tariff)


def _merger_of(base: Methodology, title: str) -> Methodology:
    of_supply = (supply.average_price, supply.purchase_price, supply.end_user_tariff) if base.levels else ()
    return Methodology(
        f"{base.id}-merger",
        title,
        base.edition,
        base.texts[:1],
        calculate,
        (*_OF_COSTS, *(_OF_PURCHASES if base.levels else ())),
        (consolidated_rcb, consolidated_energy, general, *of_supply),
        procedures.without_filing_date(base.procedure),
        documents=(DocumentKind("merger", N_("Proof of the merger")),),
        levels=base.levels,
        period=(1, 3),
        takes_units=True,
        adjusts=base.id,
    )


MERGERS = {
    base.id: _merger_of(base, title)
    for base, title in (
        (distribution_2019.METHODOLOGY, N_("Distribution tariffs after a merger (2019)")),
        (networks_2019.TRANSMISSION, N_("Transmission tariff after a merger (2019)")),
        (networks_2019.DISPATCH, N_("Dispatch tariff after a merger (2019)")),
        (generation_2019.METHODOLOGY, N_("Generation tariff after a merger (2019)")),
    )
}
ALL = tuple(MERGERS.values())
