"""The 2018 draft of a market operator methodology, with four service tariffs. It is not law."""

import sys
from collections.abc import Sequence

from rulebook.engine.expression import Q, equal, round_to, total, where
from rulebook.engine.rule import rule
from rulebook.engine.units import (
    ANY,
    COUNT,
    FLAG,
    GEL,
    GEL_PER_PARTICIPANT,
    GEL_PER_TRADED_UNIT,
    PERCENT,
    POSITIVE,
    RATE,
    TRADED_UNITS,
    Bounds,
)
from rulebook.figures import Figure, Section, fixed
from rulebook.law import procedures, readings
from rulebook.law.texts import DRAFT
from rulebook.methodology import Methodology
from rulebook.rules.general import RECOVERABLE
from rulebook.text import gettext_noop as N_
from rulebook.worksheet import Scope

SERVICES = {
    "entry": N_("Entry to the market"),
    "administration": N_("Administration"),
    "counterparty": N_("Trades with the operator as counterparty"),
    "bilateral": N_("Bilateral trades"),
}
_TRADES = ("counterparty", "bilateral")

COST = Figure("cost", N_("Justified costs"), GEL, Section.COSTS, per=fixed(*SERVICES))
PROFIT_RATE = Figure("profit_rate", N_("Operator's margin on costs"), PERCENT, Section.PARAMETERS, RATE, default=5)
CORRECTION = Figure("correction", N_("Correction for the year before"), GEL, Section.COSTS, ANY, default=0)
OTHER_REVENUE = Figure("other_revenue", N_("Revenue from other activities"), GEL, Section.COSTS, default=0)
COSTS_ALLOCATED = Figure(
    "other_costs_allocated", N_("Other activities bear their own costs"), FLAG, Section.COSTS, default=0
)
PARTICIPANTS = Figure("participants", N_("Participants now"), COUNT, Section.MARKET)
JOINING = Figure("new_participants", N_("Participants expected to join"), COUNT, Section.MARKET, POSITIVE)
LEAVING = Figure("leaving_participants", N_("Participants expected to leave"), COUNT, Section.MARKET)
TRADED = Figure("traded", N_("Volume traded"), TRADED_UNITS, Section.MARKET, POSITIVE, fixed(*_TRADES))


@rule(N_("Regulated revenue"), GEL, DRAFT("13(5) to (7)"), bounds=RECOVERABLE)
def revenue(C: Sequence[Q], p: Q, COF: Q, R_OA: Q, allocated: Q) -> Q:
    return total(C) * (1 + p / 100) + COF - where(equal(allocated, 1), 0, R_OA)


@rule(N_("The service's share of the revenue"), GEL, DRAFT("13(6)"), readings=[readings.SERVICE_SHARE])
def service_revenue(R: Q, cost: Q, each: Sequence[Q]) -> Q:
    return R * cost / total(each)


@rule(
    N_("Participants in the tariff year"),
    COUNT,
    DRAFT("15"),
    bounds=Bounds(above=0, why=N_("More participants leave than there are.")),
)
def paying_participants(now: Q, joining: Q, leaving: Q) -> Q:
    return now + joining - leaving


@rule(N_("Tariff"), GEL_PER_PARTICIPANT, DRAFT("14(2) and 15"), key="tariff", published=True)
def participant_tariff(R: Q, N: Q) -> Q:
    return round_to(R / N, 2)


@rule(N_("Tariff"), GEL_PER_TRADED_UNIT, DRAFT("16 and 17"), key="tariff", published=True)
def trade_tariff(R: Q, traded: Q) -> Q:
    return round_to(R / (2 * traded), 5)


def calculate(scope: Scope) -> None:
    costs = [scope.at(service)[COST] for service in SERVICES]
    whole = scope.result(revenue, costs, PROFIT_RATE, CORRECTION, OTHER_REVENUE, COSTS_ALLOCATED)
    payers = {
        "entry": scope[JOINING],
        "administration": scope.step(paying_participants, PARTICIPANTS, JOINING, LEAVING),
    }
    for service in SERVICES:
        here = scope.at(service)
        part = here.step(service_revenue, whole, COST, costs)
        if service in _TRADES:
            here.result(trade_tariff, part, TRADED)
        else:
            here.result(participant_tariff, part, payers[service])


METHODOLOGY = Methodology(
    "ge2018-draft-market-operator",
    N_("Market operator's tariffs (2018 draft)"),
    2018,
    (DRAFT,),
    calculate,
    (COST, PROFIT_RATE, CORRECTION, OTHER_REVENUE, COSTS_ALLOCATED, PARTICIPANTS, JOINING, LEAVING, TRADED),
    (sys.modules[__name__],),
    procedures.DRAFT_OPERATOR,
    place_labels=SERVICES,
    is_draft=True,
)
