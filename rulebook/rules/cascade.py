"""Passing each voltage level's cost down to the consumers who use that level."""

from collections.abc import Mapping, Sequence

from rulebook.engine.expression import Q, greatest, total
from rulebook.engine.rule import rule
from rulebook.engine.units import GEL, KWH
from rulebook.figures import Figure, Need, Section, levels, tariff_years
from rulebook.law import readings
from rulebook.law.texts import DISTRIBUTION_2014, NETWORKS, OTHERS_2014
from rulebook.rules.general import ENERGY, RECOVERABLE
from rulebook.text import gettext_noop as N_
from rulebook.worksheet import Key, Scope

INFLOW = Figure(
    "inflow",
    N_("Energy fed directly into the level"),
    KWH,
    Section.ENERGY,
    per=levels,
    years=tariff_years,
    need=Need.OPTIONAL,
    help=N_("From generators or other networks, not from the level above."),
)
_CASCADE = (
    NETWORKS("15(2) and its Annex 1"),
    DISTRIBUTION_2014("14 and its Annex 1"),
    OTHERS_2014("12 and its Annex 1"),
)


@rule(N_("Capital, operating and loss costs"), GEL, *_CASCADE)
def level_weight(CAPEX: Q, OPEX: Sequence[Q], CNL: Q) -> Q:
    return CAPEX + total(OPEX) + CNL


@rule(N_("The level's own cost"), GEL, *_CASCADE, readings=[readings.LEVEL_COST])
def level_cost(RCB: Q, here: Q, each: Sequence[Q]) -> Q:
    return RCB * here / total(each)


@rule(N_("Energy drawn from the level above"), KWH, *_CASCADE)
def drawn(E: Q, passed_down: Q, losses: Q, inflow: Q) -> Q:
    return greatest(0, E + passed_down + losses - inflow)


@rule(N_("Cost borne by the level's consumers"), GEL, *_CASCADE, key="rcb", bounds=RECOVERABLE)
def level_rcb(own_cost: Q, from_above: Q, E: Q, passed_down: Q) -> Q:
    return (own_cost + from_above) * E / (E + passed_down)


@rule(N_("Cost passed to the level below"), GEL, *_CASCADE)
def passed_on(own_cost: Q, from_above: Q, borne: Q) -> Q:
    return own_cost + from_above - borne


def own_costs(scope: Scope, rcb: Key, weights: Mapping[str, Key]) -> dict[str, Key]:
    present = [weight for weight in weights.values() if weight]
    return {level: scope.at(level).step(level_cost, rcb, weight, present) for level, weight in weights.items()}


def cascade(scope: Scope, costs: Mapping[str, Key], losses: Mapping[str, Key]) -> dict[str, str]:
    """Each level's RCB after the cascade. `costs` runs from the top level down."""
    order = list(costs)
    passed_down: dict[str, Key] = {order[-1]: None}
    for above, level in reversed(list(zip(order, order[1:], strict=False))):
        passed_down[above] = scope.at(level).step(drawn, ENERGY, passed_down[level], losses[level], INFLOW)
    borne, from_above = {}, None
    for level in order:
        here = scope.at(level)
        borne[level] = here.result(level_rcb, costs[level], from_above, ENERGY, passed_down[level])
        from_above = here.step(passed_on, costs[level], from_above, borne[level])
    return borne
