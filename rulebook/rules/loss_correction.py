"""The correction of a network's cost of normative losses."""

from collections.abc import Sequence

from rulebook.engine.expression import Q, total
from rulebook.engine.rule import rule
from rulebook.engine.units import GEL, PERCENT, RATE, TETRI_PER_KWH
from rulebook.figures import Figure, Need, Section, units
from rulebook.law.texts import DISTRIBUTION_2014, NETWORKS
from rulebook.rules.corrections import ENERGY, places_of, planned_flow
from rulebook.text import gettext_noop as N_
from rulebook.worksheet import Key, Scope

USUAL_LOSS_RATE = ("0.2", "30")
USUAL_PRICE = ("1", "100")

PAST_LOSS_RATE = Figure(
    "past_loss_rate",
    N_("Normative loss rate then in force"),
    PERCENT,
    Section.PAST,
    RATE,
    units,
    need=Need.OPTIONAL,
    usual=USUAL_LOSS_RATE,
)
PLANNED_PRICE = Figure(
    "planned_price", N_("Planned purchase price"), TETRI_PER_KWH, Section.PAST, per=units, usual=USUAL_PRICE
)
ACTUAL_PRICE = Figure(
    "actual_price", N_("Actual purchase price"), TETRI_PER_KWH, Section.PAST, per=units, usual=USUAL_PRICE
)


@rule(N_("Correction of the cost of losses"), GEL, NETWORKS("26"), DISTRIBUTION_2014("22"))
def loss_correction(L: Q, aE: Sequence[Q], aP: Q, pE: Sequence[Q], pP: Q) -> Q:
    return (1 / (1 - L / 100) - 1) * (total(aE) * aP - total(pE) * pP) / 100


def losses(scope: Scope, actual_price: Key) -> Key:
    if not scope.has(PAST_LOSS_RATE):
        return None
    places = [p for p in places_of(scope) if ENERGY.given_in(p)]
    actual, planned = [p[ENERGY.actual] for p in places], [planned_flow(p, ENERGY.planned) for p in places]
    return scope.step(loss_correction, L=PAST_LOSS_RATE, aE=actual, aP=actual_price, pE=planned, pP=PLANNED_PRICE)
