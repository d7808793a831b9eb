"""A year's actual figures against the plan in its determination.

The frame has the determination's calculation year, and its last tariff year is the year reported. The figures keep
the names that the next application gives them.
"""

import sys
from collections.abc import Callable, Iterable

from rulebook.engine.expression import Q, greatest, round_to, where
from rulebook.engine.graph import Graph
from rulebook.engine.rule import rule
from rulebook.engine.units import ANY, FLAG, GEL, PERCENT
from rulebook.figures import Figure, Need, Section, units
from rulebook.law import readings
from rulebook.law.texts import CAPACITY, GENERATION, NETWORKS
from rulebook.methodologies import (
    adjustments,
    distribution_2019,
    generation_2019,
    guaranteed_capacity,
    market_operator,
    networks_2019,
)
from rulebook.methodology import Frame, Methodology
from rulebook.rules import corrections, cost_plus, fuel, loss_correction, revenue_cap, supply
from rulebook.rules.corrections import Pair
from rulebook.text import gettext_noop as N_
from rulebook.worksheet import Key, Scope, Topic


def reported_year(frame: Frame) -> list[int]:
    return [frame.years[-1]]


def _planned(*figures: Figure) -> list[Figure]:
    return [figure.but(section=Section.PLAN, years=reported_year) for figure in figures]


def _actual(*figures: Figure) -> list[Figure]:
    return [figure.but(section=Section.ACTUALS, years=reported_year) for figure in figures]


def _pairs(*pairs: Pair) -> list[Figure]:
    return [figure for pair in pairs for figure in (*_planned(pair.planned, pair.requested), *_actual(pair.actual))]


BASE_SALARIES = Figure(
    "base_salaries", N_("Salary fund of the base year"), GEL, Section.PLAN, ANY, units, need=Need.OPTIONAL
)
BASE_OTHER = BASE_SALARIES.but(name="base_controllable", label=N_("Other controllable costs of the base year"))
PAST_X = revenue_cap.X_GENERAL.but(name="past_x", label=N_("Efficiency factor (X)"), section=Section.PLAN)
PLANNED_CPI = revenue_cap.CPI.but(name="planned_cpi", label=N_("Forecast inflation"), section=Section.PLAN, help="")
ACTUAL_CPI = PLANNED_CPI.but(name="actual_cpi", label=N_("Actual inflation"), section=Section.ACTUALS)
UNIT_CPI = PLANNED_CPI.but(
    name="unit_cpi",
    label=N_("The unit's own forecast of inflation"),
    per=units,
    years=lambda frame: (frame.year, *frame.years) if frame.units[1:] else (),
    need=Need.OPTIONAL,
    help=N_("Only for a unit whose tariff another determination set. Begin with that one's calculation year."),
)
UNIT_X = PAST_X.but(
    name="unit_x",
    label=N_("The unit's own efficiency factor (X)"),
    per=units,
    years=lambda frame: reported_year(frame) if frame.units[1:] else (),
    need=Need.OPTIONAL,
)
MONTHS = corrections.MONTHS_COVERED.but(
    need=Need.OPTIONAL, help=N_("Only for part of a year, or for a unit that was deregulated before the year ended.")
)

_BOUND = (NETWORKS("28(1) and (3)"), GENERATION("20(1) and (3)"))


@rule(N_("Correction for inflation"), GEL, NETWORKS("24"), GENERATION("18"), readings=[readings.INFLATION_CORRECTION])
def inflation_correction(at_actual_CPI: Q, at_forecast_CPI: Q) -> Q:
    return at_actual_CPI - at_forecast_CPI


@rule(N_("Correction as a share of tariff revenue"), PERCENT, *_BOUND, readings=[readings.TARIFF_REVENUE])
def share_of_revenue(CORR: Q, revenue: Q) -> Q:
    return where(revenue > 0, CORR / revenue * 100, 0)


@rule(N_("The correction is 10% of tariff revenue or more"), FLAG, *_BOUND, readings=[readings.TARIFF_REVENUE])
def reaches_bound(CORR: Q, revenue: Q) -> Q:
    size = round_to(greatest(CORR, 0 - CORR), 2)
    return where((size > 0) & (size >= round_to(revenue / 10, 2)), 1, 0)


@rule(N_("Correction before time value"), GEL, CAPACITY("16(2)"), key="year_correction")
def cost_plus_correction(of_operation: Q, of_capital: Q) -> Q:
    return of_operation + of_capital


def _indexed(year: Scope, cpi: Figure) -> Key:
    topic, prices, wages = Topic(cpi.name, cpi.label), None, None
    years = (year.frame.year, *year.frame.years)
    own = [each for each in map(year.during, years) if each.has(UNIT_CPI)]
    inflation = UNIT_CPI if own and cpi is PLANNED_CPI else cpi
    efficiency = year[UNIT_X] if own and year.has(UNIT_X) else year[PAST_X]
    for each in own or map(year.whole.during, years):
        prices = each.step(revenue_cap.price_index, prices, inflation, efficiency, topic=topic)
        wages = each.step(revenue_cap.wage_index, wages, inflation, efficiency, topic=topic)
    costs = year.step(revenue_cap.copex, BASE_SALARIES, wages, BASE_OTHER, prices, None, None, topic=topic)
    return corrections.for_months(year, costs, topic)


def _years(scope: Scope) -> Iterable[Scope]:
    return (scope.at(unit).during(scope.frame.years[-1]) for unit in scope.frame.units or ("",))


_COMPONENTS = (
    revenue_cap.capex_correction,
    revenue_cap.opex_correction,
    inflation_correction,
    loss_correction.loss_correction,
    corrections.volume_correction,
    cost_plus.operating_gap,
    cost_plus.capital_gap,
)


def _report_components(year: Scope) -> None:
    names = [each.name for each in _COMPONENTS]
    own = (node for node in year.sheet.nodes.values() if node.rule in names and node.place == year.place)
    for node in sorted(own, key=lambda node: names.index(node.rule)):
        year.report(node.key)


def _revenue_cap(scope: Scope) -> None:
    supplies = bool(scope.frame.methodology.levels)
    for year in _years(scope):
        inflation = year.step(inflation_correction, _indexed(year, ACTUAL_CPI), _indexed(year, PLANNED_CPI))
        price = supply.past_price(year) if supplies else year[loss_correction.ACTUAL_PRICE]
        correction = revenue_cap.correction_of(year, loss_correction.losses(year, price), inflation)
        places = corrections.places_of(year)
        energy = [corrections.planned_flow(place, corrections.ENERGY.planned) for place in places]
        _report_components(year)
        if correction:
            year.report(correction)
        revenue = year.result(adjustments.tariff_revenue, energy, [place[corrections.PAST_TARIFF] for place in places])
        year.result(share_of_revenue, correction, revenue)
        year.result(reaches_bound, correction, revenue)
        if supplies and (purchases := supply.extra_cost(year)):
            year.report(purchases)


def _cost_plus(scope: Scope) -> None:
    for year in _years(scope):
        parts = cost_plus.operating_part(year), cost_plus.capital_part(year)
        _report_components(year)
        year.result(cost_plus_correction, *parts)
        if fuel.any_given(year) and (extra := fuel.extra_cost(year)):
            year.report(extra)


def _report_of(base: Methodology, calculate: Callable[[Scope], None], *figures: Figure) -> Methodology:
    volume = (
        *_planned(corrections.ENERGY.planned, corrections.PAST_TARIFF),
        *_actual(corrections.ENERGY.actual, corrections.OWN_FAULT),
    )
    modules = (sys.modules[__name__], corrections, revenue_cap, loss_correction, supply, cost_plus, fuel)
    return Methodology(
        f"{base.id}-report",
        N_("The year's correction"),
        base.edition,
        base.texts[:1],
        calculate,
        (*volume, *figures),
        (*modules, adjustments.tariff_revenue),
        base.procedure,
        levels=base.levels,
        period=base.period,
        takes_units=base.takes_units,
    )


_OF_REVENUE_CAP = (
    *_pairs(corrections.RAB, corrections.DEPRECIATION, revenue_cap.NCOPEX, revenue_cap.SPOPEX),
    *_planned(corrections.RAB.recorded, corrections.DEPRECIATION.recorded),
    *_planned(corrections.PAST_WACC),
    BASE_SALARIES,
    BASE_OTHER,
    PAST_X,
    PLANNED_CPI,
    UNIT_CPI,
    UNIT_X,
    ACTUAL_CPI,
    MONTHS,
)
_LOSSES = _planned(loss_correction.PAST_LOSS_RATE, loss_correction.PLANNED_PRICE)
_OF_NETWORK = (*_OF_REVENUE_CAP, *_LOSSES, *_actual(loss_correction.ACTUAL_PRICE))
_OF_SUPPLY = (
    *_planned(supply.PAST_INTEREST, supply.PAST_CORRECTION),
    *_actual(*(figure.but(need=Need.REQUIRED) for figure in supply.ACTUAL_COSTS)),
    *_actual(supply.ACTUAL_PURCHASED, supply.PURCHASE_OWN_FAULT),
)
_OF_COST_PLUS = _pairs(corrections.OPEX, corrections.DEPRECIATION)
_OF_CAPACITY = (
    *_pairs(corrections.RAB),
    *_actual(cost_plus.TIME_VALUE_2019),
    *(
        figure.but(help=N_("Only if the year's tariff paid for fuel. Leave every fuel figure blank otherwise."))
        if index == 0
        else figure
        for index, figure in enumerate(fuel.figures(reported_year))
    ),
)

REPORTS = {
    base.id: _report_of(base, calculate, *figures)
    for base, calculate, figures in (
        (distribution_2019.METHODOLOGY, _revenue_cap, (*_OF_REVENUE_CAP, *_LOSSES, *_OF_SUPPLY)),
        (networks_2019.TRANSMISSION, _revenue_cap, _OF_NETWORK),
        (networks_2019.DISPATCH, _revenue_cap, _OF_NETWORK),
        (generation_2019.METHODOLOGY, _revenue_cap, _OF_REVENUE_CAP),
        (guaranteed_capacity.OF_2019, _cost_plus, (*_OF_COST_PLUS, *_OF_CAPACITY)),
        (market_operator.OF_2019, _cost_plus, _OF_COST_PLUS),
    )
}
"""By the methodology of the determination."""


def is_revenue_cap(methodology_id: str) -> bool:
    return methodology_id in adjustments.MID_PERIOD


def taken_early(frame: Frame, name: str) -> bool:
    """Whether a figure of the plan has a part in a correction for the past months of the calculation year."""
    of_capital = ("_rab", "_depreciation")
    if name in (BASE_SALARIES.name, BASE_OTHER.name, PAST_X.name, UNIT_X.name) or name.endswith(("opex", "_cpi")):
        return False
    return frame.methodology.texts[0] is GENERATION or not name.endswith((*of_capital, "_wacc"))


def units_at_bound(graph: Graph) -> list[str]:
    return [node.place for node in graph.nodes.values() if node.rule == reaches_bound.name and node.value]
