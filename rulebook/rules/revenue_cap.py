"""The building blocks of the 2019 revenue cap that networks and generation share."""

from collections.abc import Sequence
from typing import TYPE_CHECKING

from rulebook.engine.expression import Q, greatest, least, product, total
from rulebook.engine.rule import rule
from rulebook.engine.units import ANY, CHANGE, GEL, PERCENT, RATIO, Bounds
from rulebook.figures import Figure, Need, Section, tariff_years, units
from rulebook.law import cost_items, readings
from rulebook.law.texts import GENERATION, NETWORKS
from rulebook.ledgers.tables import COSTS
from rulebook.rules import allocation, capital, corrections, recovery, working_capital
from rulebook.rules.allocation import Measure, amount
from rulebook.rules.corrections import difference, pair, with_time_value
from rulebook.rules.general import ENERGY, RECOVERABLE
from rulebook.text import gettext_noop as N_
from rulebook.worksheet import Key, Scope, Topic

if TYPE_CHECKING:
    from rulebook.methodology import Frame

LAG = 4
"""A tariff year corrects the year that lies this far back."""
SALARY_INFLATION_CAP = 5  # Percent; Annex 1, Art. 11(3).


def corrected_years(frame: "Frame") -> list[int]:
    return [year - LAG for year in frame.years]


CPI = Figure(
    "cpi",
    N_("Inflation"),
    PERCENT,
    Section.FINANCE,
    CHANGE,
    years=lambda frame: [frame.year, *frame.years],
    help=N_("The Ministry of Finance's forecast of the consumer price index."),
    usual=("0.2", "50"),
)
_EFFICIENCY = Bounds(above=-100, below=100)
X_GENERAL = Figure("x_general", N_("General efficiency factor (X)"), PERCENT, Section.PARAMETERS, _EFFICIENCY)
X_INDIVIDUAL = Figure(
    "x_individual", N_("Individual efficiency factor (X)"), PERCENT, Section.PARAMETERS, _EFFICIENCY, default=0
)
NCOPEX = pair(
    "ncopex",
    (N_("Non-controllable costs"), N_("Planned non-controllable costs"), N_("Actual non-controllable costs")),
    bounds=ANY,
)
SPOPEX = pair(
    "spopex",
    (
        N_("Forecast controllable costs"),
        N_("Planned forecast controllable costs"),
        N_("Actual forecast controllable costs"),
    ),
    bounds=ANY,
)
INFLATION_CORRECTION = Figure(
    "inflation_correction",
    N_("Correction for inflation"),
    GEL,
    Section.PAST,
    ANY,
    units,
    corrected_years,
    Need.OPTIONAL,
)
QUALITY = Figure(
    "quality",
    N_("Reward or penalty for service quality"),
    GEL,
    Section.COSTS,
    ANY,
    units,
    tariff_years,
    Need.OPTIONAL,
    help=N_("A penalty is negative."),
)

FIGURES = (
    ENERGY,
    CPI,
    X_GENERAL,
    X_INDIVIDUAL,
    *capital.WACC_2019,
    *working_capital.FIGURES,
    *allocation.ACTIVITY_FIGURES,
    *corrections.RAB.asked(corrected_years),
    corrections.PAST_WACC.but(years=corrected_years),
    *corrections.DEPRECIATION.asked(corrected_years),
    *NCOPEX.asked(corrected_years),
    *SPOPEX.asked(corrected_years),
    INFLATION_CORRECTION,
    *corrections.volume_figures(corrected_years),
    *recovery.COSTS.asked(corrected_years, recovery.RECENT_YEARS),
    corrections.TIME_VALUE_RATE.but(years=lambda frame: range(frame.years[0] - LAG, frame.years[-1])),
)

SALARIES = Topic("salaries", N_("Salary fund"))
OTHER_CONTROLLABLE = Topic("controllable", N_("Other controllable costs"))
NON_CONTROLLABLE = Topic("non_controllable", N_("Non-controllable costs"))
_INDEXATION = (NETWORKS("11(2)"), GENERATION("10¹(2)"))


@rule(N_("Efficiency factor (X)"), PERCENT, NETWORKS("2(2)(s)"), GENERATION("10¹(2)"), bounds=_EFFICIENCY)
def efficiency(general: Q, individual: Q) -> Q:
    return general + individual


@rule(N_("Index of controllable costs"), RATIO, *_INDEXATION, readings=[readings.X_FROM_CALCULATION_YEAR])
def price_index(index_before: Q, CPI: Q, X: Q) -> Q:
    return product([index_before, 1 + CPI / 100, 1 - X / 100])


@rule(
    N_("Index of the salary fund"),
    RATIO,
    NETWORKS("11(3)"),
    GENERATION("10¹(3)"),
    readings=[readings.X_FROM_CALCULATION_YEAR],
)
def wage_index(index_before: Q, CPI: Q, X: Q) -> Q:
    return product([index_before, 1 + least(greatest(CPI, 0), SALARY_INFLATION_CAP) / 100, 1 - X / 100])


@rule(N_("Controllable operating costs (cOPEX)"), GEL, *_INDEXATION, readings=[readings.PURCHASES_NOT_OPEX])
def copex(salaries: Q, wage_index: Q, other: Q, price_index: Q, new_salaries: Q, new_other: Q) -> Q:
    return salaries * wage_index + other * price_index + new_salaries + new_other


@rule(
    N_("Non-controllable operating costs (ncOPEX)"),
    GEL,
    NETWORKS("12(2)"),
    GENERATION("10²(2)"),
    readings=[readings.WHEELING],
)
def ncopex(forecast: Q) -> Q:
    return forecast


@rule(N_("Correction of capital costs"), GEL, NETWORKS("23(2)"), GENERATION("17(2)"))
def capex_correction(extra_RAB: Q, WACC: Q, extra_D: Q) -> Q:
    return extra_RAB * WACC / 100 + extra_D


@rule(
    N_("Correction of operating costs"), GEL, NETWORKS("24"), GENERATION("18"), readings=[readings.INFLATION_CORRECTION]
)
def opex_correction(extra_ncOPEX: Q, extra_spOPEX: Q, cINFL: Q) -> Q:
    return extra_ncOPEX + extra_spOPEX + cINFL


@rule(N_("Correction before time value"), GEL, NETWORKS("22(3)"), GENERATION("16(3)"))
def year_correction(cCAPEX: Q, corrOPEX: Q, cCNL: Q, cREV: Q) -> Q:
    return cCAPEX + corrOPEX + cCNL - cREV


@rule(N_("Correction with time value"), GEL, NETWORKS("22(2)"), GENERATION("16(2)"))
def tvcorr(CORR: Q, rd: Sequence[Q], brought: Sequence[Q]) -> Q:
    return with_time_value(CORR, rd) + total(brought)


@rule(N_("Regulatory cost base (RCB)"), GEL, NETWORKS("5"), bounds=RECOVERABLE)
def rcb(CAPEX: Q, cOPEX: Q, ncOPEX: Q, CNL: Q, WCC: Q, TVCORR: Q, Q: Q, deductions: Q) -> Q:
    return CAPEX + cOPEX + ncOPEX + CNL + WCC + TVCORR + Q - deductions


def cost_lines(scope: Scope, topic: Topic, nature: str, year: int) -> Key:
    return amount(scope.during(year), Measure(topic, (COSTS,), "allowed", {"nature": nature, "year": str(year)}))


def operating_costs(scope: Scope) -> tuple[Key, Key]:
    """cOPEX and ncOPEX of the scope's year."""
    assert scope.year
    frame, year = scope.frame, scope.year
    x = scope.whole.step(efficiency, general=X_GENERAL, individual=X_INDIVIDUAL)
    prices = wages = None
    for indexed in range(frame.year, year + 1):
        prices = scope.whole.during(indexed).step(price_index, index_before=prices, CPI=CPI, X=x)
        wages = scope.whole.during(indexed).step(wage_index, index_before=wages, CPI=CPI, X=x)
    controllable = scope.line(
        copex,
        salaries=cost_lines(scope, SALARIES, cost_items.SALARY, frame.base_year),
        wage_index=wages,
        other=cost_lines(scope, OTHER_CONTROLLABLE, cost_items.CONTROLLABLE, frame.base_year),
        price_index=prices,
        new_salaries=cost_lines(scope, SALARIES, cost_items.SALARY, year),
        new_other=cost_lines(scope, OTHER_CONTROLLABLE, cost_items.CONTROLLABLE, year),
    )
    return controllable, scope.line(ncopex, cost_lines(scope, NON_CONTROLLABLE, cost_items.NON_CONTROLLABLE, year))


def corrected(scope: Scope) -> Scope:
    assert scope.year
    return scope.during(scope.year - LAG)


def time_value_rates(scope: Scope) -> list[Key]:
    assert scope.year
    return corrections.rates(scope, scope.year - LAG, scope.year - 1)


def correction_of(past: Scope, losses: Key, inflation: Key) -> Key:
    """A past year's correction, before time value."""
    of_capital = past.step(
        capex_correction,
        extra_RAB=difference(past, corrections.RAB),
        WACC=corrections.PAST_WACC,
        extra_D=difference(past, corrections.DEPRECIATION),
    )
    of_operation = past.step(
        opex_correction, extra_ncOPEX=difference(past, NCOPEX), extra_spOPEX=difference(past, SPOPEX), cINFL=inflation
    )
    return past.step(
        year_correction, cCAPEX=of_capital, corrOPEX=of_operation, cCNL=losses, cREV=corrections.volume(past)
    )


def correction(scope: Scope, losses: Key = None) -> Key:
    past = corrected(scope)
    left = recovery.left(past, recovery.COSTS, correction_of(past, losses, past[INFLATION_CORRECTION]))
    brought = [*recovery.brought(scope, recovery.COSTS), *recovery.inherited(scope)]
    return scope.result(tvcorr, CORR=left, rd=time_value_rates(scope), brought=brought)
