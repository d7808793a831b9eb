"""The daily fee for guaranteed capacity, and the generation tariff of its source."""

import sys
from collections.abc import Sequence
from typing import TypedDict

from rulebook.engine.expression import Q, equal, round_to, total, where
from rulebook.engine.rule import rule
from rulebook.engine.units import DAYS, GEL, GEL_PER_DAY, PERCENT, SHARE, TETRI_PER_KWH, Bounds
from rulebook.figures import Figure, Section, tariff_years, units
from rulebook.law import readings
from rulebook.law.texts import CAPACITY, OTHERS_2014
from rulebook.ledgers.layouts import NO, YES
from rulebook.rules import allocation, capital, corrections, cost_plus, fuel, general, recovery
from rulebook.rules.cost_plus import lines_of
from rulebook.text import gettext_noop as N_
from rulebook.worksheet import Key, Scope, Topic

WHOLE_FIXED_COST = 100  # Percent; the fee recovers all of it unless the Government sets a share (Art. 14).

STANDBY_DAYS = Figure(
    "standby_days",
    N_("Days on standby"),
    DAYS,
    Section.ENERGY,
    Bounds(above=0, at_most=366),
    units,
    tariff_years,
    help=N_("Without planned repairs and agreed days out of operation."),
)
CAPACITY_SHARE = Figure(
    "capacity_share",
    N_("Share of fixed costs recovered by the fee"),
    PERCENT,
    Section.ENERGY,
    SHARE,
    units,
    default=WHOLE_FIXED_COST,
    help=N_("Only for a plant built after 2010 for which the Government has set one."),
    usual=("1.01", "100"),
    chooses_formulas=True,
)

_FUEL = Topic("fuel", N_("Fuel"))
_OTHER = Topic("not_fuel", N_("Operating costs other than fuel"))
_VARIABLE = Topic("variable", N_("Variable costs"))
_VARIABLE_FUEL = Topic("variable_fuel", N_("Variable fuel costs"))
_VARIABLE_OTHER = Topic("variable_not_fuel", N_("Variable costs other than fuel"))
_FEE = (CAPACITY("14"), OTHERS_2014("15(5)"))


@rule(N_("From the latest year that has any"), GEL, CAPACITY("10(1)"))
def latest_fuel(all_fuel_this_year: Q, this_year: Q, test_year: Q) -> Q:
    return where(equal(all_fuel_this_year, 0), test_year, this_year)


@rule(N_("Variable costs"), GEL, CAPACITY("14¹(6)"), OTHERS_2014("15(7)"))
def variable_cost(lines: Sequence[Q]) -> Q:
    return total(lines)


@rule(N_("Fixed costs"), GEL, *_FEE, readings=[readings.FIXED_BEARS_CORRECTIONS])
def fixed_cost(RCB: Q, variable: Q) -> Q:
    return RCB - variable


@rule(
    N_("Fixed costs with the last yearly tariff's fuel correction"),
    GEL,
    CAPACITY("23(5)"),
    readings=[readings.LAST_FUEL_CORRECTION],
    bounds=general.RECOVERABLE,
)
def fixed_with_fuel(fixed: Q, cFC: Q) -> Q:
    return fixed + cFC


@rule(N_("Guaranteed capacity fee"), GEL_PER_DAY, *_FEE, published=True)
def capacity_fee(fixed: Q, K: Q, N: Q) -> Q:
    return round_to(fixed * K / 100 / N, 2)


@rule(N_("Fuel correction with time value"), GEL, CAPACITY("18(2)"), OTHERS_2014("15(9) and (10)"))
def fuel_correction(cFC: Q, rd: Sequence[Q], brought: Sequence[Q]) -> Q:
    return corrections.with_time_value(cFC, rd) + total(brought)


@rule(N_("Generation tariff"), TETRI_PER_KWH, CAPACITY("14¹(6)"), OTHERS_2014("15(8)"), key="tariff", published=True)
def source_tariff(variable: Q, cFC: Q, fixed: Q, K: Q, E: Q) -> Q:
    return round_to((variable + cFC + fixed * (1 - K / 100)) / E * 100, 3)


def calculate(scope: Scope) -> None:
    frame = scope.frame
    of_units = [_unit(scope.at(unit).during(frame.years[0])) for unit in frame.units or ("",)]
    scope.result(general.total_rcb, RCB=of_units)


def _unit(year: Scope) -> str:
    undated = year.during(None)
    rcb = cost_plus.cost_base(year, _lines(year, cost_plus.OPERATING, _FUEL, _OTHER))
    lines = _lines(year, _VARIABLE, _VARIABLE_FUEL, _VARIABLE_OTHER, variable=YES)
    variable = year.step(variable_cost, lines=lines)
    fixed = year.step(fixed_cost, RCB=rcb, variable=variable)
    share = year[CAPACITY_SHARE] or WHOLE_FIXED_COST
    if _is_priced_monthly(year):
        if correction := year.step(fuel_correction, **_fuel_left(year)):
            fixed = year.step(fixed_with_fuel, fixed=fixed, cFC=correction)
        undated.result(capacity_fee, fixed=fixed, K=share, N=year[STANDBY_DAYS])
    else:
        undated.result(capacity_fee, fixed=fixed, K=share, N=year[STANDBY_DAYS])
        correction = year.result(fuel_correction, **_fuel_left(year))
        undated.result(source_tariff, variable=variable, cFC=correction, fixed=fixed, K=share, E=year[general.ENERGY])
    return rcb


def _is_priced_monthly(year: Scope) -> bool:
    """Without a share, a 2019 unit's energy has no yearly tariff (Art. 14¹(1))."""
    return year.frame.methodology.edition == 2019 and not year.has(CAPACITY_SHARE)


class _FuelLeft(TypedDict):
    cFC: Key
    rd: list[Key]
    brought: list[Key]


def _fuel_left(year: Scope) -> _FuelLeft:
    """What earlier yearly tariffs left to be corrected."""
    frame = year.frame
    corrected = frame.year if frame.methodology.edition == 2019 else frame.base_year
    past = year.during(corrected)
    gap = fuel.extra_cost(past) if fuel.any_given(past) else None
    return {
        "cFC": recovery.left(past, recovery.FUEL, gap),
        "rd": corrections.rates(year, corrected, frame.year),
        "brought": recovery.brought(year, recovery.FUEL),
    }


def fuel_lines(year: Scope) -> list[Key]:
    """The fuel among the operating costs of a 2019 tariff year."""
    frame = year.frame
    before, now, added = (lines_of(year, y, _FUEL, fuel=YES) for y in (frame.base_year, frame.year, frame.years[0]))
    return [_latest(year, _FUEL, all_now=now, now=now, before=before) if now else before, added]


def _latest(year: Scope, topic: Topic, *, all_now: Key, now: Key, before: Key) -> Key:
    return year.step(latest_fuel, all_fuel_this_year=all_now, this_year=now, test_year=before, topic=topic)


def _lines(year: Scope, whole: Topic, of_fuel: Topic, of_rest: Topic, **match: str) -> list[Key]:
    frame = year.frame
    additions = lines_of(year, frame.years[0], whole, **match)
    fuel_now = lines_of(year, frame.year, _FUEL, fuel=YES) if frame.methodology.edition == 2019 else None
    if not fuel_now:
        return [lines_of(year, frame.base_year, whole, **match), additions]
    now, before = (lines_of(year, each, of_fuel, fuel=YES, **match) for each in (frame.year, frame.base_year))
    latest = _latest(year, of_fuel, all_now=fuel_now, now=now, before=before)
    return [lines_of(year, frame.base_year, of_rest, fuel=NO, **match), latest, additions]


_MODULES = (sys.modules[__name__], fuel, capital)
OF_2019 = cost_plus.methodology(
    "ge2019-guaranteed-capacity",
    N_("Guaranteed capacity fee (2019)"),
    2019,
    calculate,
    (
        STANDBY_DAYS,
        CAPACITY_SHARE,
        *capital.WACC_2019,
        *corrections.RAB.asked(cost_plus.THIS_YEAR),
        *cost_plus.VOLUME_FIGURES,
        cost_plus.TIME_VALUE_2019,
        *fuel.figures(cost_plus.THIS_YEAR),
        *recovery.FUEL.asked(cost_plus.THIS_YEAR, cost_plus.CARRIED_YEARS),
        allocation.CAPACITY,
    ),
    _MODULES,
    takes_units=True,
    split_by="capacity",
    cost_years=lambda frame: (frame.base_year, frame.year, *frame.years),
)
OF_2014 = cost_plus.methodology(
    "ge2014-guaranteed-capacity",
    N_("Guaranteed capacity fee (2014)"),
    2014,
    calculate,
    (
        STANDBY_DAYS,
        *capital.WACC_2014,
        cost_plus.TIME_VALUE_2014,
        *fuel.figures(cost_plus.TEST_YEAR),
        allocation.CAPACITY,
    ),
    _MODULES,
    takes_units=True,
    split_by="capacity",
)
