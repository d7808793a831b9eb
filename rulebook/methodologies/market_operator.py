"""The market operator's service tariff: costs plus a margin, with no return on assets."""

import sys

from rulebook.engine.expression import Q
from rulebook.engine.rule import rule
from rulebook.engine.units import GEL, PERCENT, Bounds
from rulebook.figures import Figure, Section
from rulebook.law import readings
from rulebook.law.texts import CAPACITY, OTHERS_2014
from rulebook.rules import asset_base, cost_plus, deductions, general
from rulebook.text import gettext_noop as N_
from rulebook.worksheet import Scope

PROFIT_RATE = Figure(
    "profit_rate",
    N_("Operator's margin on costs"),
    PERCENT,
    Section.PARAMETERS,
    Bounds(at_least=0, at_most=3, why=N_("The law caps the market operator's margin at 3%.")),
)


@rule(
    N_("Regulatory cost base (RCB)"),
    GEL,
    CAPACITY("15(2)"),
    OTHERS_2014("18(2)"),
    key="rcb",
    readings=[readings.OPERATOR_CORRECTION],
    bounds=general.RECOVERABLE,
)
def operator_rcb(D: Q, OPEX: Q, L: Q, CORR: Q, deductions: Q) -> Q:
    return (D + OPEX) * (1 + L / 100) + CORR - deductions


def calculate(scope: Scope) -> None:
    general.for_each_unit(scope, _cost_base)


def _cost_base(year: Scope) -> str:
    depreciation, opex = asset_base.yearly_depreciation(year), cost_plus.operating_costs(year)
    correction = cost_plus.corrections_of(year, carried=False)
    return year.result(operator_rcb, depreciation, opex, PROFIT_RATE, correction, deductions.in_one_year(year))


OF_2019 = cost_plus.methodology(
    "ge2019-market-operator",
    N_("Market operator's tariff (2019)"),
    2019,
    calculate,
    (PROFIT_RATE, *cost_plus.VOLUME_FIGURES, cost_plus.TIME_VALUE_2019),
    (sys.modules[__name__],),
)
OF_2014 = cost_plus.methodology(
    "ge2014-market-operator",
    N_("Market operator's tariff (2014)"),
    2014,
    calculate,
    (PROFIT_RATE, *cost_plus.VOLUME_FIGURES),
    (sys.modules[__name__],),
)
