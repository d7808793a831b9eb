"""A distributor's allowed costs for one year, in terms that can be set beside another's."""

import sys
from collections.abc import Sequence

from rulebook.engine.expression import Q, total
from rulebook.engine.rule import rule
from rulebook.engine.units import COUNT, GEL, KWH, TETRI_PER_KWH
from rulebook.figures import Figure, Need, Section, levels
from rulebook.law import procedures, readings
from rulebook.law.places import DISTRIBUTION_LEVELS
from rulebook.law.texts import NETWORKS
from rulebook.methodology import Methodology
from rulebook.rules.corrections import places_of
from rulebook.text import gettext_noop as N_
from rulebook.worksheet import Scope

RCB = Figure("rcb", N_("Regulatory cost base (RCB)"), GEL, Section.PLAN)
ENERGY = Figure("energy", N_("Forecast energy"), KWH, Section.PLAN, per=levels)
CONSUMERS = Figure(
    "consumers", N_("Consumers"), COUNT, Section.PLAN, per=levels, need=Need.OPTIONAL, chooses_formulas=True
)


@rule(N_("Cost per customer"), GEL, NETWORKS("5"), readings=[readings.COMPARISON])
def cost_per_customer(RCB: Q, customers: Sequence[Q]) -> Q:
    return RCB / total(customers)


@rule(N_("Cost per kWh"), TETRI_PER_KWH, NETWORKS("5"), readings=[readings.COMPARISON])
def cost_per_kwh(RCB: Q, E: Sequence[Q]) -> Q:
    return RCB / total(E) * 100


def calculate(scope: Scope) -> None:
    places = places_of(scope)
    if all(place.has(CONSUMERS) for place in places):
        scope.result(cost_per_customer, RCB, [place[CONSUMERS] for place in places])
    scope.result(cost_per_kwh, RCB, [place[ENERGY] for place in places])


COMPARISON = Methodology(
    "ge2019-comparison",
    N_("Cost per customer and per kWh"),
    2019,
    (NETWORKS,),
    calculate,
    (RCB, ENERGY, CONSUMERS),
    (sys.modules[__name__],),
    procedures.NETWORKS_2019,
    levels=DISTRIBUTION_LEVELS,
    is_short=True,
)
