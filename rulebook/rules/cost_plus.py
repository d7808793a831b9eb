"""The building blocks of the one-year, cost-plus methodologies."""

import sys
from collections.abc import Callable, Sequence
from types import ModuleType
from typing import Any

from rulebook.engine.expression import Q, total
from rulebook.engine.rule import rule
from rulebook.engine.units import GEL
from rulebook.figures import Figure, Section, relative
from rulebook.law import procedures, readings
from rulebook.law.texts import AUDIT_RULE, CAPACITY, OTHERS_2014
from rulebook.ledgers import row_rules
from rulebook.ledgers.tables import ALL_TABLES, COSTS
from rulebook.methodology import Methodology
from rulebook.rules import allocation, asset_base, capital, corrections, deductions, general, recovery, working_capital
from rulebook.rules.allocation import Measure, amount
from rulebook.rules.corrections import difference, with_time_value
from rulebook.rules.general import ENERGY, RECOVERABLE
from rulebook.text import gettext_noop as N_
from rulebook.worksheet import Key, Scope, Topic

TEST_YEAR, THIS_YEAR = relative(-1), relative(0)
CARRIED_YEARS = relative(-3, -1)
"""What a one-year tariff left uncollected can be of the year before its own test year, or come to light later."""
OPERATING = Topic("operating", N_("Operating costs"))

TIME_VALUE_2014 = corrections.TIME_VALUE_RATE.but(years=relative(-1, 0))
TIME_VALUE_2019 = TIME_VALUE_2014.but(
    years=relative(-3, 0), section=Section.PAST, help=N_("Your actual cost of debt in that year."), usual=("1", "50")
)
VOLUME_FIGURES = corrections.volume_figures(TEST_YEAR)


@rule(N_("Operating costs before interest"), GEL, CAPACITY("10(1) and (3)"), readings=[readings.PURCHASES_NOT_OPEX])
def cost_lines(lines: Sequence[Q]) -> Q:
    return total(lines)


@rule(N_("Operating costs (OPEX)"), GEL, CAPACITY("10(6) and 11"), key="opex")
def opex_with_interest(costs: Q, lag: Q, rsd: Q) -> Q:
    return costs + lag * costs * rsd / 100


@rule(N_("Operating costs (OPEX)"), GEL, OTHERS_2014("10"), readings=[readings.PURCHASES_NOT_OPEX])
def opex(lines: Sequence[Q]) -> Q:
    return total(lines)


@rule(N_("Correction of operating costs and volume"), GEL, CAPACITY("18(1) and 19"), OTHERS_2014("20 and 21"))
def operating_gap(extra_OPEX: Q, cREV: Q) -> Q:
    return extra_OPEX - cREV


@rule(N_("Correction of the test year"), GEL, CAPACITY("18(1) and 19"), OTHERS_2014("20 and 21"))
def test_year_correction(CORR: Q, rd: Sequence[Q]) -> Q:
    return with_time_value(CORR, rd)


@rule(N_("Correction of capital costs before time value"), GEL, CAPACITY("17(2)"))
def capital_gap(extra_RAB: Q, extra_D: Q, rd: Q) -> Q:
    return extra_RAB * rd / 100 + extra_D


@rule(N_("Correction of capital costs"), GEL, CAPACITY("17(2)"))
def capital_correction(CORR: Q, rd: Q) -> Q:
    return with_time_value(CORR, [rd])


@rule(N_("Correction"), GEL, CAPACITY("16(2)"), OTHERS_2014("19(2)"))
def correction(of_test_year: Q, of_capital: Q, brought: Sequence[Q]) -> Q:
    return of_test_year + of_capital + total(brought)


@rule(N_("Regulatory cost base (RCB)"), GEL, CAPACITY("5"), OTHERS_2014("5"), bounds=RECOVERABLE)
def rcb(CAPEX: Q, OPEX: Q, CORR: Q, deductions: Q) -> Q:
    return CAPEX + OPEX + CORR - deductions


def lines_of(scope: Scope, year: int, topic: Topic = OPERATING, **match: str) -> Key:
    return amount(scope.during(year), Measure(topic, (COSTS,), "allowed", {"year": str(year), **match}))


def operating_costs(scope: Scope, lines: Sequence[Key] | None = None) -> Key:
    """OPEX from the given lines; by default, the test year's and the tariff year's additions."""
    frame = scope.frame
    if lines is None:
        lines = [lines_of(scope, frame.base_year), lines_of(scope, frame.years[0])]
    if frame.methodology.edition == 2014:
        return scope.line(opex, lines)
    lag = working_capital.payment_lag(scope)
    return scope.line(opex_with_interest, scope.step(cost_lines, lines), lag, working_capital.SHORT_TERM_RATE)


def operating_part(past: Scope) -> Key:
    return past.step(operating_gap, difference(past, corrections.OPEX), corrections.volume(past))


def capital_part(past: Scope) -> Key:
    gaps = difference(past, corrections.RAB), difference(past, corrections.DEPRECIATION)
    return past.step(capital_gap, *gaps, corrections.TIME_VALUE_RATE)


def corrections_of(scope: Scope, *, carried: bool = True) -> Key:
    frame = scope.frame
    test_year, this_year = scope.during(frame.base_year), scope.during(frame.year)
    rates = corrections.rates(scope, frame.base_year, frame.year) if carried else []
    of_test_year = scope.step(test_year_correction, operating_part(test_year), rates)
    of_capital = None
    if frame.methodology.edition == 2019:
        of_capital = scope.step(capital_correction, capital_part(this_year), this_year[corrections.TIME_VALUE_RATE])
    return scope.result(correction, of_test_year, of_capital, recovery.brought(scope, recovery.COSTS))


def cost_base(scope: Scope, lines: Sequence[Key] | None = None) -> str:
    capex = capital.capital_costs(scope, capital.opening_rab)
    return scope.result(rcb, capex, operating_costs(scope, lines), corrections_of(scope), deductions.in_one_year(scope))


def methodology(
    id: str,
    title: str,
    edition: int,
    calculate: Callable[[Scope], None],
    figures: Sequence[Figure],
    modules: Sequence[ModuleType],
    **more: Any,
) -> Methodology:
    """Declare a cost-plus methodology: what they all ask for and use, and then its own figures and rules."""
    current = edition == 2019
    return Methodology(
        id,
        title,
        edition,
        (CAPACITY, AUDIT_RULE) if current else (OTHERS_2014,),
        calculate,
        (
            ENERGY,
            *allocation.ACTIVITY_FIGURES,
            *corrections.OPEX.asked(TEST_YEAR),
            *(corrections.DEPRECIATION.asked(THIS_YEAR) if current else ()),
            *(working_capital.FIGURES if current else ()),
            *((recovery.COSTS.carried.but(years=CARRIED_YEARS),) if current else ()),
            *figures,
        ),
        (
            *modules,
            general,
            sys.modules[__name__],
            asset_base,
            working_capital,
            corrections,
            recovery,
            deductions,
            allocation,
            row_rules,
        ),
        procedures.CAPACITY_2019 if current else procedures.OTHERS_OF_2014,
        ALL_TABLES,
        investments_until=lambda frame: frame.year,
        investments_at_year_end=True,
        **more,
    )
