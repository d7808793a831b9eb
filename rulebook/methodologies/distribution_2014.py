"""Distribution and end-user tariffs of the 2014 edition, set for one year."""

import sys
from collections.abc import Sequence

from rulebook.engine.expression import Q, product
from rulebook.engine.rule import rule
from rulebook.engine.units import GEL
from rulebook.figures import relative
from rulebook.law import cost_items, procedures, readings
from rulebook.law.places import DISTRIBUTION_LEVELS
from rulebook.law.texts import DISTRIBUTION_2014
from rulebook.ledgers import row_rules
from rulebook.ledgers.tables import ALL_TABLES
from rulebook.methodology import Methodology
from rulebook.rules import (
    allocation,
    asset_base,
    capital,
    cascade,
    corrections,
    deductions,
    general,
    loss_correction,
    revenue_cap,
    supply,
)
from rulebook.rules.corrections import difference
from rulebook.rules.revenue_cap import CPI, X_GENERAL, X_INDIVIDUAL, cost_lines
from rulebook.text import gettext_noop as N_
from rulebook.worksheet import Key, Scope

_TEST_YEAR = relative(-1)


@rule(N_("Controllable operating costs (cOPEX)"), GEL, DISTRIBUTION_2014("11"), readings=[readings.PURCHASES_NOT_OPEX])
def copex(salaries: Q, other: Q, CPI: Sequence[Q], X_general: Q, X_individual: Q) -> Q:
    return (salaries + other) * product(1 + (rate - X_general - X_individual) / 100 for rate in CPI)


@rule(N_("Non-controllable operating costs (ncOPEX)"), GEL, DISTRIBUTION_2014("12"), readings=[readings.WHEELING])
def ncopex(test_year: Q, CPI: Sequence[Q]) -> Q:
    return test_year * product(1 + rate / 100 for rate in CPI)


@rule(N_("Correction"), GEL, DISTRIBUTION_2014("19 to 22"))
def correction(extra_RAB: Q, WACC: Q, extra_D: Q, cCNL: Q, cREV: Q, rate: Sequence[Q]) -> Q:
    return corrections.with_time_value(extra_RAB * WACC / 100 + extra_D + cCNL - cREV, rate)


@rule(N_("Regulatory cost base (RCB)"), GEL, DISTRIBUTION_2014("5"), bounds=general.RECOVERABLE)
def rcb(CAPEX: Q, cOPEX: Q, ncOPEX: Q, CNL: Q, CORR: Q, deductions: Q) -> Q:
    return CAPEX + cOPEX + ncOPEX + CNL + CORR - deductions


def calculate(scope: Scope) -> None:
    frame = scope.frame
    year, past = scope.during(frame.years[0]), scope.during(frame.base_year)
    rates = corrections.rates(scope, frame.base_year, frame.year)
    price = supply.unrounded_price(scope, [supply.cost_to_recover(year, past, rates)])
    of_company = year.result(
        rcb,
        capital.capital_costs(year, capital.rab),
        *_operating_costs(year),
        supply.cost_of_losses(year, price),
        year.result(
            correction,
            difference(past, corrections.RAB),
            past[corrections.PAST_WACC],
            difference(past, corrections.DEPRECIATION),
            loss_correction.losses(past, supply.past_price(past)),
            corrections.volume(past),
            rates,
        ),
        deductions.in_one_year(year),
    )
    of_levels = supply.by_level(year, of_company, price, _operating_costs)
    scope.result(general.total_rcb, [of_company])
    supply.set_tariffs(scope, price, [of_levels])


def _operating_costs(scope: Scope) -> tuple[Key, Key]:
    base_year = scope.frame.base_year
    inflation = [scope.during(year)[CPI] for year in (base_year - 1, base_year)]
    salaries = cost_lines(scope, revenue_cap.SALARIES, cost_items.SALARY, base_year)
    other = cost_lines(scope, revenue_cap.OTHER_CONTROLLABLE, cost_items.CONTROLLABLE, base_year)
    fixed = cost_lines(scope, revenue_cap.NON_CONTROLLABLE, cost_items.NON_CONTROLLABLE, base_year)
    return scope.line(copex, salaries, other, inflation, X_GENERAL, X_INDIVIDUAL), scope.line(ncopex, fixed, inflation)


METHODOLOGY = Methodology(
    "ge2014-distribution",
    N_("Distribution and end-user tariffs (2014)"),
    2014,
    (DISTRIBUTION_2014,),
    calculate,
    (
        general.ENERGY,
        CPI.but(years=relative(-2, -1), help=N_("The actual change in the consumer price index.")),
        X_GENERAL,
        X_INDIVIDUAL,
        *capital.WACC_2014,
        *allocation.ACTIVITY_FIGURES,
        *allocation.NETWORK_KEYS,
        *corrections.RAB.asked(_TEST_YEAR),
        corrections.PAST_WACC.but(years=_TEST_YEAR),
        *corrections.DEPRECIATION.asked(_TEST_YEAR),
        *corrections.volume_figures(_TEST_YEAR),
        corrections.TIME_VALUE_RATE.but(years=relative(-1, 0)),
        *supply.figures(_TEST_YEAR),
    ),
    (
        general,
        supply,
        cascade,
        sys.modules[__name__],
        capital,
        asset_base,
        corrections,
        loss_correction,
        deductions,
        allocation,
        row_rules,
    ),
    procedures.DISTRIBUTION_OF_2014,
    ALL_TABLES,
    levels=DISTRIBUTION_LEVELS,
    cost_years=lambda frame: (frame.base_year,),
)
