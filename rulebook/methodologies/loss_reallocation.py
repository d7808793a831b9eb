"""Moving normative losses between voltage levels."""

from collections.abc import Sequence

from rulebook.engine.expression import Q, round_to, total
from rulebook.engine.rule import rule
from rulebook.engine.units import PERCENT, RATE, Bounds
from rulebook.figures import Figure, Section, levels
from rulebook.law.places import DISTRIBUTION_LEVELS, TRANSMISSION_LEVELS
from rulebook.law.texts import LOSSES_RULE
from rulebook.methodologies import normative_losses
from rulebook.methodologies.adjustments import JUSTIFICATION
from rulebook.methodology import Methodology
from rulebook.rules import corrections
from rulebook.text import gettext_noop as N_
from rulebook.worksheet import Scope

CURRENT_RATE = Figure("current_loss_rate", N_("Normative loss rate in force"), PERCENT, Section.PLAN, RATE, levels)
NEW_RATE = Figure("loss_rate", N_("Normative loss rate requested"), PERCENT, Section.ADJUSTMENT, RATE, levels)


@rule(
    N_("Change in the sum of the rates"),
    PERCENT,
    LOSSES_RULE("7(4)"),
    bounds=Bounds(at_least=0, at_most=0, why=N_("Moving losses between levels cannot change their sum.")),
)
def change_in_sum(requested: Sequence[Q], in_force: Sequence[Q]) -> Q:
    return total(round_to(rate, 2) for rate in requested) - total(in_force)


@rule(N_("Normative loss rate"), PERCENT, LOSSES_RULE("7(4)"), key="normative_loss_rate", published=True)
def moved_rate(requested: Q) -> Q:
    return round_to(requested, 2)


def _reallocation(scope: Scope) -> None:
    places = corrections.places_of(scope)
    scope.result(change_in_sum, [place[NEW_RATE] for place in places], [place[CURRENT_RATE] for place in places])
    for place in places:
        place.result(moved_rate, NEW_RATE)


def _reallocation_of(id: str, title: str, of_levels: tuple[str, ...]) -> Methodology:
    base = normative_losses.METHODOLOGY
    return Methodology(
        id,
        title,
        base.edition,
        base.texts,
        _reallocation,
        (CURRENT_RATE, NEW_RATE),
        (change_in_sum, moved_rate),
        base.procedure,
        documents=(JUSTIFICATION,),
        levels=of_levels,
        period=(1, 3),
        is_short=True,
        adjusts=base.id,
    )


REALLOCATIONS = (
    _reallocation_of(
        "ge-distribution-loss-reallocation",
        N_("Moving normative losses between distribution levels"),
        DISTRIBUTION_LEVELS,
    ),
    _reallocation_of(
        "ge-transmission-loss-reallocation",
        N_("Moving normative losses between transmission levels"),
        TRANSMISSION_LEVELS,
    ),
)
