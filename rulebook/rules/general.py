"""Totals that every tariff methodology has."""

from collections.abc import Callable, Sequence

from rulebook.engine.expression import Q, round_to, total
from rulebook.engine.rule import rule
from rulebook.engine.units import GEL, KWH, TETRI_PER_KWH, Bounds
from rulebook.figures import Figure, Section, tariff_places, tariff_years
from rulebook.law.texts import CAPACITY, DISTRIBUTION_2014, GENERATION, NETWORKS, OTHERS_2014, in_each_tariff_text
from rulebook.text import gettext_noop as N_
from rulebook.worksheet import Key, Scope

ENERGY = Figure(
    "energy",
    N_("Forecast energy"),
    KWH,
    Section.ENERGY,
    Bounds(above=0, why=N_("A tariff divides costs by this volume.")),
    per=tariff_places,
    years=tariff_years,
    help=N_("The energy on which the tariff will be charged."),
    usual=("1e5", "1e11"),
)
RECOVERABLE = Bounds(
    at_least=0,
    why=N_("Deductions and corrections exceed the costs, which would make the tariff negative. Check their units."),
)


@rule(N_("Regulatory cost base of the whole period"), GEL, *in_each_tariff_text("5"))
def total_rcb(RCB: Sequence[Q]) -> Q:
    return total(RCB)


@rule(
    N_("Tariff"),
    TETRI_PER_KWH,
    NETWORKS("16 to 18"),
    GENERATION("13"),
    CAPACITY("15(1)"),
    DISTRIBUTION_2014("15"),
    OTHERS_2014("14 and 16 to 18"),
    published=True,
)
def tariff(RCB: Sequence[Q], E: Sequence[Q]) -> Q:
    return round_to(total(RCB) / total(E) * 100, 3)


def set_tariff(scope: Scope, yearly_rcb: Sequence[Key]) -> str:
    energy = [scope.during(year)[ENERGY] for year in scope.frame.years]
    return scope.during(None).result(tariff, yearly_rcb, energy)


def for_each_unit(scope: Scope, cost_base: Callable[[Scope], str]) -> None:
    """Set one tariff for each unit, or for the company, from the RCB of each tariff year."""
    every_rcb = []
    for unit in scope.frame.units or ("",):
        yearly = [cost_base(scope.at(unit).during(year)) for year in scope.frame.years]
        set_tariff(scope.at(unit), yearly)
        every_rcb += yearly
    scope.result(total_rcb, every_rcb)
