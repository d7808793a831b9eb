"""A Lithuanian operator's differentiated tariffs against its price cap. Each tariff is a unit."""

import sys
from collections.abc import Sequence

from rulebook.engine.expression import Q, round_to, total, where
from rulebook.engine.rule import rule
from rulebook.engine.units import FLAG, KWH, LTL_PER_KWH, POSITIVE
from rulebook.figures import Figure, Section, units
from rulebook.law.texts import LITHUANIA
from rulebook.methodologies.lithuania import TRANSMISSION
from rulebook.methodology import Methodology
from rulebook.text import gettext_noop as N_
from rulebook.worksheet import Scope

CAP = Figure("cap", N_("Price cap"), LTL_PER_KWH, Section.PLAN)
PRICE = Figure("price", N_("Price"), LTL_PER_KWH, Section.ENERGY, per=units)
ENERGY = Figure("energy", N_("Forecast energy"), KWH, Section.ENERGY, POSITIVE, units)


@rule(N_("Weighted average of the tariffs"), LTL_PER_KWH, LITHUANIA("49 and 73"))
def weighted_average(T: Sequence[Q], E: Sequence[Q]) -> Q:
    return round_to(total(price * energy for price, energy in zip(T, E, strict=True)) / total(E), 5)


@rule(N_("The average is within the cap"), FLAG, LITHUANIA("49 and 73"))
def within_cap(average: Q, cap: Q) -> Q:
    return where(average <= cap, 1, 0)


def calculate(scope: Scope) -> None:
    tariffs = [scope.at(name) for name in scope.frame.units]
    average = scope.result(weighted_average, [each[PRICE] for each in tariffs], [each[ENERGY] for each in tariffs])
    scope.result(within_cap, average, CAP)


PRICE_LIST = Methodology(
    "lt2004-price-list",
    N_("Differentiated tariffs against the cap"),
    2004,
    (LITHUANIA,),
    calculate,
    (CAP, PRICE, ENERGY),
    (sys.modules[__name__],),
    TRANSMISSION.procedure,
    takes_units=True,
    is_short=True,
)
