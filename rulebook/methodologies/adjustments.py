"""Short filings that change a tariff before its regulatory period ends. None has a filing date."""

from collections.abc import Sequence
from dataclasses import replace

from rulebook.engine.expression import Q, round_to, total
from rulebook.engine.rule import rule
from rulebook.engine.units import ANY, GEL, KWH, MONTHS, PERCENT, POSITIVE, TETRI_PER_KWH, Bounds
from rulebook.figures import Figure, Need, Section, relative, tariff_places, tariff_years, units
from rulebook.law import procedures, readings
from rulebook.law.places import DISTRIBUTION_LEVELS
from rulebook.law.texts import GENERATION, NETWORKS
from rulebook.methodologies import distribution_2019, generation_2019, networks_2019
from rulebook.methodology import DocumentKind, Methodology
from rulebook.rules import corrections, general, supply
from rulebook.text import gettext_noop as N_
from rulebook.worksheet import Key, Scope, Topic

JUSTIFICATION = DocumentKind("justification", N_("Reasons for the request"))
_PLAN, _ASKED = Section.PLAN, Section.ADJUSTMENT
_YEARS_DUE = 3
"""An older correction has reached its own tariff year (Annex 1, Art. 22(2))."""

CURRENT_TARIFF = Figure("current_tariff", N_("Tariff in force"), TETRI_PER_KWH, _PLAN, per=tariff_places)
CURRENT_PRICE = Figure("current_purchase_price", N_("Purchase price in force"), TETRI_PER_KWH, _PLAN)
STEADY_PRICE = CURRENT_PRICE.but(
    need=Need.OPTIONAL,
    help=N_("Blank if it changes during the remaining years. The register then adds up the end-user tariffs."),
)
ENERGY = general.ENERGY.but(section=_PLAN)
DUE = Figure(
    "correction_due",
    N_("Verified correction not yet recovered"),
    GEL,
    _PLAN,
    ANY,
    units,
    relative(-_YEARS_DUE, -1),
    Need.OPTIONAL,
)
SHARE_TAKEN = Figure(
    "share_taken",
    N_("Share of the correction taken now"),
    PERCENT,
    _ASKED,
    Bounds(above=0, at_most=100),
    default=100,
    help=N_("The rest waits for the next regulatory period."),
)
RATES = corrections.TIME_VALUE_RATE.but(years=lambda frame: range(frame.year - _YEARS_DUE, frame.years[-1]))

YEAR_PRICE = Figure("planned_price", N_("Planned purchase price"), TETRI_PER_KWH, _PLAN, years=tariff_years)
ALLOWED_INTEREST = supply.PAST_INTEREST.but(section=_PLAN, years=tariff_years)
ALLOWED_CORRECTION = supply.PAST_CORRECTION.but(section=_PLAN, years=tariff_years)
FIRST_MONTH = Figure(
    "first_month",
    N_("First month of the new price"),
    MONTHS,
    _ASKED,
    Bounds(at_least=1, at_most=12),
    help=N_("From 1 for January to 12 for December. The price applies until the year ends."),
)


_MID_PERIOD = (NETWORKS("28(3)"), GENERATION("20(3)"))
_SPREAD = [readings.ADJUSTMENT_SPREAD]
_NOT_NEGATIVE = Bounds(at_least=0, why=N_("The correction is larger than all that the remaining years would collect."))


@rule(N_("Correction taken in each remaining year"), GEL, *_MID_PERIOD, readings=_SPREAD)
def yearly_part(CORR: Q, share: Q, years: Q) -> Q:
    return CORR * share / 100 / years


@rule(N_("Correction with time value"), GEL, NETWORKS("22(2)"), GENERATION("16(2)"))
def part_with_time_value(CORR: Q, rd: Sequence[Q]) -> Q:
    return corrections.with_time_value(CORR, rd)


@rule(N_("To be recovered in the remaining years"), GEL, *_MID_PERIOD)
def adjustment(TVCORR: Sequence[Q]) -> Q:
    return total(TVCORR)


@rule(N_("Energy of the remaining years"), KWH, *_MID_PERIOD)
def remaining_energy(E: Sequence[Q]) -> Q:
    return total(E)


@rule(N_("Revenue to be received from the tariff"), GEL, NETWORKS("28(1)"), GENERATION("20(1)"))
def tariff_revenue(E: Sequence[Q], T: Sequence[Q]) -> Q:
    return total(energy * tariff for energy, tariff in zip(E, T, strict=True)) / 100


@rule(N_("Tariff"), TETRI_PER_KWH, *_MID_PERIOD, key="tariff", readings=_SPREAD, bounds=_NOT_NEGATIVE, published=True)
def corrected_tariff(T: Q, adjustment: Q, revenue: Q) -> Q:
    return round_to(T * (1 + adjustment / revenue), 3)


@rule(N_("Change in the purchase price"), TETRI_PER_KWH, NETWORKS("28(4)"), readings=[readings.PRICE_CHANGE])
def price_change(forecast: Q, planned: Q) -> Q:
    return round_to(forecast - planned, 3)


@rule(
    N_("Average purchase price"),
    TETRI_PER_KWH,
    NETWORKS("28(4)"),
    key="purchase_price",
    bounds=POSITIVE,
    published=True,
)
def adjusted_price(P: Q, change: Q) -> Q:
    return P + change


@rule(N_("Collected by the change this year"), GEL, NETWORKS("27(2²) and 28(4)"), readings=[readings.PRICE_CHANGE])
def collected(change: Q, E: Q, first_month: Q) -> Q:
    return change * E / 100 * (13 - first_month) / 12


def _parts_with_time_value(past: Scope) -> list[Key]:
    assert past.year
    years, topic = past.frame.years, Topic(str(past.year), str(past.year))
    part = past.step(yearly_part, CORR=DUE, share=SHARE_TAKEN, years=len(years))
    return [
        past.during(year).step(
            part_with_time_value, CORR=part, rd=corrections.rates(past, past.year, year - 1), topic=topic
        )
        for year in years
    ]


def _mid_period(scope: Scope) -> None:
    frame = scope.frame
    for unit in map(scope.at, frame.units or ("",)):
        corrected = [past for past in map(unit.during, range(frame.year - _YEARS_DUE, frame.year)) if past.has(DUE)]
        amount = unit.result(adjustment, TVCORR=[key for past in corrected for key in _parts_with_time_value(past)])
        places = corrections.places_of(unit)
        energy = [
            place.step(remaining_energy, E=[place.during(year)[ENERGY] for year in frame.years]) for place in places
        ]
        revenue = unit.step(tariff_revenue, E=energy, T=[place[CURRENT_TARIFF] for place in places])
        tariffs = [
            place.result(corrected_tariff, T=CURRENT_TARIFF, adjustment=amount, revenue=revenue) for place in places
        ]
        if unit.has(STEADY_PRICE):
            for place, tariff in zip(places, tariffs, strict=True):
                place.result(supply.end_user_tariff, P=STEADY_PRICE, T=tariff)


def _purchase_price(scope: Scope) -> None:
    year = scope.during(scope.frame.year)
    cost = year.step(
        supply.purchases_to_recover,
        purchases=supply.yearly_purchases(year),
        WCS=ALLOWED_INTEREST,
        TVCORR=ALLOWED_CORRECTION,
    )
    change = scope.result(price_change, forecast=supply.unrounded_price(scope, [cost]), planned=year[YEAR_PRICE])
    price = scope.result(adjusted_price, P=CURRENT_PRICE, change=change)
    year.result(collected, change=change, E=supply.PURCHASED_ENERGY, first_month=FIRST_MONTH)
    for level in corrections.places_of(scope):
        level.result(supply.end_user_tariff, P=price, T=CURRENT_TARIFF)


def _mid_period_of(base: Methodology, title: str) -> Methodology:
    rules = (yearly_part, part_with_time_value, adjustment, remaining_energy, tariff_revenue, corrected_tariff)
    return Methodology(
        f"{base.id}-adjustment",
        title,
        base.edition,
        base.texts[:1],
        _mid_period,
        (CURRENT_TARIFF, *([STEADY_PRICE] if base.levels else []), ENERGY, DUE, SHARE_TAKEN, RATES),
        (*rules, *([supply.end_user_tariff] if base.levels else [])),
        procedures.without_filing_date(base.procedure),
        documents=(replace(JUSTIFICATION, required=False),),
        levels=base.levels,
        period=(1, 3),
        takes_units=base.takes_units,
        adjusts=base.id,
    )


_DISTRIBUTION = distribution_2019.METHODOLOGY
MID_PERIOD = {
    base.id: _mid_period_of(base, title)
    for base, title in (
        (_DISTRIBUTION, N_("Mid-period adjustment of distribution tariffs (2019)")),
        (networks_2019.TRANSMISSION, N_("Mid-period adjustment of the transmission tariff (2019)")),
        (networks_2019.DISPATCH, N_("Mid-period adjustment of the dispatch tariff (2019)")),
        (generation_2019.METHODOLOGY, N_("Mid-period adjustment of the generation tariff (2019)")),
    )
}
PURCHASE_PRICE = Methodology(
    "ge2019-purchase-adjustment",
    N_("Purchase price adjustment of end-user tariffs (2019)"),
    2019,
    (NETWORKS,),
    _purchase_price,
    (
        *(figure.but(need=Need.REQUIRED) for figure in supply.COSTS),
        supply.PURCHASED_ENERGY,
        CURRENT_TARIFF,
        CURRENT_PRICE,
        YEAR_PRICE,
        ALLOWED_INTEREST,
        ALLOWED_CORRECTION,
        FIRST_MONTH,
    ),
    (
        supply.purchases,
        supply.purchases_to_recover,
        supply.average_price,
        price_change,
        adjusted_price,
        collected,
        supply.end_user_tariff,
    ),
    procedures.without_filing_date(_DISTRIBUTION.procedure),
    documents=(JUSTIFICATION,),
    levels=DISTRIBUTION_LEVELS,
    is_short=True,
    adjusts=_DISTRIBUTION.id,
)
ALL = (*MID_PERIOD.values(), PURCHASE_PRICE)
