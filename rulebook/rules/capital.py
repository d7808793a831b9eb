"""The return on capital."""

from rulebook.engine.expression import Q, round_to
from rulebook.engine.rule import Rule, rule
from rulebook.engine.units import GEL, PERCENT, RATE, RATIO, SHARE
from rulebook.figures import Figure, Section
from rulebook.law import readings
from rulebook.law.texts import CAPACITY, DISTRIBUTION_2014, GENERATION, NETWORKS, OTHERS_2014, in_each_tariff_text
from rulebook.rules.asset_base import closing_value, yearly_depreciation
from rulebook.text import gettext_noop as N_
from rulebook.worksheet import Key, Scope

_SET = Section.PARAMETERS
RISK_FREE_RATE = Figure("risk_free_rate", N_("Risk-free rate"), PERCENT, _SET, RATE)
DEFAULT_SPREAD = Figure("default_spread", N_("Country default spread"), PERCENT, _SET, RATE)
COUNTRY_RISK = Figure("country_risk", N_("Country risk"), PERCENT, _SET, RATE)
BETA = Figure("beta", N_("Equity beta"), RATIO, _SET)
MARKET_PREMIUM = Figure("market_premium", N_("Market risk premium"), PERCENT, _SET, RATE)
DEBT_COST = Figure("debt_cost", N_("Cost of debt"), PERCENT, _SET, RATE)
DEBT_PREMIUM = Figure("debt_premium", N_("Debt premium"), PERCENT, _SET, RATE)
DEBT_SHARE = Figure("debt_share", N_("Share of debt"), PERCENT, _SET, SHARE, default=60)
PROFIT_TAX = Figure("profit_tax", N_("Profit tax rate"), PERCENT, _SET, RATE, default=15)

WACC_2019 = (RISK_FREE_RATE, DEFAULT_SPREAD, COUNTRY_RISK, BETA, MARKET_PREMIUM, DEBT_COST, DEBT_SHARE, PROFIT_TAX)
WACC_2014 = (RISK_FREE_RATE, DEBT_PREMIUM, BETA, MARKET_PREMIUM, DEBT_SHARE, PROFIT_TAX)

_IN_2014 = (DISTRIBUTION_2014("9(4)"), OTHERS_2014("9"))


@rule(N_("Cost of equity"), PERCENT, NETWORKS("9(4)"), GENERATION("9(4)"), CAPACITY("9(3)"))
def equity_cost(rf: Q, ds: Q, cr: Q, beta: Q, mp: Q) -> Q:
    return rf - ds + cr + beta * mp


@rule(N_("Cost of equity"), PERCENT, *_IN_2014, key="equity_cost")
def equity_cost_2014(rf: Q, beta: Q, mp: Q) -> Q:
    return rf + beta * mp


@rule(N_("Cost of debt"), PERCENT, *_IN_2014)
def debt_cost(rf: Q, DP: Q) -> Q:
    return rf + DP


@rule(
    N_("Weighted average cost of capital (WACC)"),
    PERCENT,
    NETWORKS("9(3)"),
    GENERATION("9(3)"),
    CAPACITY("9(2)"),
    DISTRIBUTION_2014("9"),
    OTHERS_2014("9"),
    readings=[readings.WACC_ROUNDED, readings.PROFIT_TAX],
)
def wacc(g: Q, rd: Q, re: Q, T: Q) -> Q:
    return round_to(g / 100 * rd + (1 - g / 100) * re / (1 - T / 100), 2)


@rule(N_("Regulatory asset base (RAB)"), GEL, NETWORKS("7(15)"), DISTRIBUTION_2014("7"))
def rab(value_at_end_of_year: Q) -> Q:
    return value_at_end_of_year


@rule(N_("Regulatory asset base (RAB)"), GEL, GENERATION("7(15)"), key="rab", readings=[readings.GENERATION_RAB])
def generation_rab(value_at_start_of_year: Q) -> Q:
    return value_at_start_of_year


@rule(N_("Regulatory asset base (RAB)"), GEL, CAPACITY("7(11)"), OTHERS_2014("7"), key="rab")
def opening_rab(value_at_start_of_year: Q) -> Q:
    return value_at_start_of_year


@rule(N_("Capital costs (CAPEX)"), GEL, *in_each_tariff_text("6"))
def capex(RAB: Q, WACC: Q, D: Q) -> Q:
    return RAB * WACC / 100 + D


def rate_of_return(scope: Scope) -> str:
    scope = scope.whole
    if scope.frame.methodology.edition == 2014:
        debt = scope.step(debt_cost, RISK_FREE_RATE, DEBT_PREMIUM)
        equity = scope.step(equity_cost_2014, RISK_FREE_RATE, BETA, MARKET_PREMIUM)
    else:
        debt = scope[DEBT_COST]
        equity = scope.step(equity_cost, RISK_FREE_RATE, DEFAULT_SPREAD, COUNTRY_RISK, BETA, MARKET_PREMIUM)
    return scope.result(wacc, DEBT_SHARE, debt, equity, PROFIT_TAX)


def capital_costs(scope: Scope, base: Rule) -> Key:
    """CAPEX of the scope's year. `base` is the methodology's rule for the RAB."""
    assert scope.year
    rate = rate_of_return(scope)
    assets = scope.line(base, closing_value(scope, scope.year if base is rab else scope.year - 1))
    return scope.line(capex, assets, rate, yearly_depreciation(scope))
