"""Other revenues that reduce the cost base."""

from rulebook.engine.expression import Q
from rulebook.engine.rule import rule
from rulebook.engine.units import GEL
from rulebook.figures import Figure, Need, Section, tariff_years
from rulebook.law import readings
from rulebook.law.texts import CAPACITY, DISTRIBUTION_2014, GENERATION, NETWORKS, OTHERS_2014
from rulebook.ledgers.layouts import NO, YES
from rulebook.ledgers.tables import REVENUES
from rulebook.rules.allocation import Measure, amount
from rulebook.text import gettext_noop as N_
from rulebook.worksheet import Key, Scope, Topic

TRANSIT_REVENUE = Figure(
    "transit_revenue", N_("Revenue from transit"), GEL, Section.COSTS, years=tariff_years, need=Need.OPTIONAL
)

_RECURRING = Measure(Topic("recurring", N_("Recurring revenues deducted")), (REVENUES,), "deducted", {"sale": NO})
_SALES = Measure(Topic("sales", N_("Sales of assets deducted")), (REVENUES,), "deducted", {"sale": YES})
_ALL = Measure(Topic("revenues", N_("Revenues deducted")), (REVENUES,), "deducted", {})


@rule(N_("Deductions"), GEL, NETWORKS("22(4)"), GENERATION("16(4)"), readings=[readings.DEDUCTIONS_RECUR])
def deductions(recurring: Q, sales: Q, n: Q) -> Q:
    return recurring + sales / n


@rule(N_("Deductions"), GEL, CAPACITY("16(3)"), DISTRIBUTION_2014("19"), OTHERS_2014("16 and 19"), key="deductions")
def one_year_deductions(other_revenues: Q, transit: Q) -> Q:
    return other_revenues + transit


def spread_over_period(scope: Scope) -> Key:
    undated = scope.during(None)
    return scope.result(deductions, amount(undated, _RECURRING), amount(undated, _SALES), scope.frame.period_years)


def in_one_year(scope: Scope) -> Key:
    return scope.result(one_year_deductions, amount(scope.during(None), _ALL), TRANSIT_REVENUE)
