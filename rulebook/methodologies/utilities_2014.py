"""Generation, transmission and dispatch tariffs of the 2014 edition."""

import sys

from rulebook.engine.expression import Q
from rulebook.engine.rule import rule
from rulebook.engine.units import GEL, KWH
from rulebook.figures import Figure, Need, Section, levels, tariff_years
from rulebook.law import readings
from rulebook.law.places import TRANSMISSION_LEVELS
from rulebook.law.texts import OTHERS_2014
from rulebook.rules import allocation, capital, cascade, cost_plus, deductions, general
from rulebook.text import gettext_noop as N_
from rulebook.worksheet import Scope

EXPORT_LEVEL = "kv400"
LOSS_ENERGY = Figure(
    "loss_energy", N_("Normative losses"), KWH, Section.ENERGY, per=levels, years=tariff_years, need=Need.OPTIONAL
)


@rule(N_("Cost borne by the level's consumers"), GEL, OTHERS_2014("16(3)"), key="rcb", readings=[readings.EXPORT_LINE])
def export_line_rcb(own_cost: Q) -> Q:
    return own_cost


def calculate(scope: Scope) -> None:
    general.for_each_unit(scope, cost_plus.cost_base)


def calculate_transmission(scope: Scope) -> None:
    year = scope.during(scope.frame.years[0])
    rcb = cost_plus.cost_base(year)
    places = {level: year.at(level) for level in TRANSMISSION_LEVELS}
    weights = {
        level: here.step(
            cascade.level_weight,
            capital.capital_costs(here, capital.opening_rab),
            [cost_plus.operating_costs(here)],
            None,
        )
        for level, here in places.items()
    }
    costs = cascade.own_costs(year, rcb, weights)
    export_cost = costs.pop(EXPORT_LEVEL)
    borne = cascade.cascade(year, costs, {level: here[LOSS_ENERGY] for level, here in places.items()})
    borne[EXPORT_LEVEL] = places[EXPORT_LEVEL].result(export_line_rcb, export_cost)
    scope.result(general.total_rcb, [rcb])
    for level, here in places.items():
        general.set_tariff(here, [borne[level]])


_FIGURES = (*capital.WACC_2014, *cost_plus.VOLUME_FIGURES, cost_plus.TIME_VALUE_2014)
GENERATION = cost_plus.methodology(
    "ge2014-generation",
    N_("Generation tariff (2014)"),
    2014,
    calculate,
    (*_FIGURES, allocation.CAPACITY),
    (capital,),
    takes_units=True,
    split_by="capacity",
)
DISPATCH = cost_plus.methodology(
    "ge2014-dispatch",
    N_("Dispatch tariff (2014)"),
    2014,
    calculate,
    (*_FIGURES, *allocation.NETWORK_KEYS),
    (capital,),
    takes_units=True,
)
TRANSMISSION = cost_plus.methodology(
    "ge2014-transmission",
    N_("Transmission tariffs (2014)"),
    2014,
    calculate_transmission,
    (*_FIGURES, LOSS_ENERGY, cascade.INFLOW, deductions.TRANSIT_REVENUE, *allocation.NETWORK_KEYS),
    (cascade, sys.modules[__name__], capital),
    levels=TRANSMISSION_LEVELS,
)
