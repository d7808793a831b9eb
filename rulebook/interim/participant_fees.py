"""What one participant pays the market operator in a year, under the 2018 draft."""

import sys
from collections.abc import Sequence

from rulebook.engine.expression import Q, equal, round_to, total, where
from rulebook.engine.rule import rule
from rulebook.engine.units import FLAG, GEL, GEL_PER_PARTICIPANT, GEL_PER_TRADED_UNIT, MONTHS, TRADED_UNITS, Bounds
from rulebook.figures import Figure, Need, Section, fixed
from rulebook.law import procedures
from rulebook.law.texts import DRAFT
from rulebook.methodologies.draft_market_operator import SERVICES
from rulebook.methodology import Methodology
from rulebook.text import gettext_noop as N_
from rulebook.worksheet import Scope

MARKETS = {
    "first": N_("First market"),
    "second": N_("Second market"),
    "third": N_("Third market"),
    "fourth": N_("Fourth market"),
}
_TRADES = ("counterparty", "bilateral")

FEE = Figure("tariff", N_("Tariff"), GEL_PER_PARTICIPANT, Section.PLAN, per=fixed("entry", "administration"))
TRADE_TARIFF = Figure("tariff", N_("Tariff"), GEL_PER_TRADED_UNIT, Section.PLAN, per=fixed(*_TRADES), variant=".trade")
JOINS = Figure("joins", N_("The participant registers for the first time this year"), FLAG, Section.MARKET, default=0)
INCUMBENT = Figure("incumbent", N_("It was in the market before these tariffs began"), FLAG, Section.MARKET, default=0)
MONTHS_IN = Figure(
    "months",
    N_("Months registered in the year"),
    MONTHS,
    Section.MARKET,
    Bounds(at_least=0, at_most=12),
    fixed(*MARKETS),
    need=Need.OPTIONAL,
    help=N_("Count from the month in which the participation agreement takes effect."),
)
TRADED = Figure(
    "traded", N_("Volume bought and sold"), TRADED_UNITS, Section.MARKET, per=fixed(*_TRADES), need=Need.OPTIONAL
)


@rule(N_("Entry fee"), GEL, DRAFT("14(3) to (5)"))
def entry_fee(T: Q, joins: Q, incumbent: Q) -> Q:
    return where(equal(joins, 1) & equal(incumbent, 0), T, 0)


@rule(N_("Administration fee"), GEL, DRAFT("15(2) to (4)"))
def administration_fee(T: Q, months: Q) -> Q:
    return round_to(T * months / 12, 2)


@rule(N_("Fee on trades"), GEL, DRAFT("16 and 17"))
def trade_fee(T: Q, traded: Q) -> Q:
    return round_to(T * traded, 2)


@rule(N_("Fees for the year"), GEL, DRAFT("14 to 17"))
def yearly_fees(fee: Sequence[Q]) -> Q:
    return total(fee)


def calculate(scope: Scope) -> None:
    fees = [scope.result(entry_fee, scope.at("entry")[FEE], JOINS, INCUMBENT)]
    for market in map(scope.at, MARKETS):
        if market.has(MONTHS_IN):
            fees.append(market.result(administration_fee, scope.at("administration")[FEE], MONTHS_IN))
    fees += [kind.result(trade_fee, TRADE_TARIFF, TRADED) for kind in map(scope.at, _TRADES) if kind.has(TRADED)]
    scope.result(yearly_fees, fees)


FEES = Methodology(
    "ge2018-draft-participant-fees",
    N_("A market participant's fees (2018 draft)"),
    2018,
    (DRAFT,),
    calculate,
    (FEE, TRADE_TARIFF, JOINS, INCUMBENT, MONTHS_IN, TRADED),
    (sys.modules[__name__],),
    procedures.DRAFT_OPERATOR,
    place_labels=SERVICES | MARKETS,
    is_draft=True,
    is_short=True,
)
