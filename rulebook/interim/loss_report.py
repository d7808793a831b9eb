"""A year's actual losses against the approved norm."""

import sys

from rulebook.engine.expression import Q, greatest, where
from rulebook.engine.rule import rule
from rulebook.engine.units import FLAG, PERCENT, Bounds
from rulebook.figures import Figure, Need, Section, levels
from rulebook.law import readings
from rulebook.law.places import DISTRIBUTION_LEVELS, TRANSMISSION_LEVELS
from rulebook.law.texts import LOSSES_RULE
from rulebook.methodologies import normative_losses as rules
from rulebook.methodology import Methodology
from rulebook.rules.corrections import places_of
from rulebook.text import gettext_noop as N_
from rulebook.worksheet import Scope

NORM = Figure("norm", N_("Normative loss rate in force"), PERCENT, Section.PLAN, Bounds(above=0, below=100))
TECHNICAL = rules.TECHNICAL.but(section=Section.ACTUALS, need=Need.REQUIRED, help="")


@rule(N_("Actual losses above the norm"), PERCENT, LOSSES_RULE("7(3)"), readings=[readings.LOSS_DEVIATION])
def deviation(actual: Q, norm: Q) -> Q:
    return (actual - norm) / norm * 100


@rule(N_("Losses are more than 10% away from the norm"), FLAG, LOSSES_RULE("7(3)"), readings=[readings.LOSS_DEVIATION])
def needs_recalculation(actual: Q, norm: Q) -> Q:
    return where(greatest(actual - norm, norm - actual) * 10 > norm, 1, 0)


@rule(N_("Commercial losses"), PERCENT, LOSSES_RULE("2(3) and (6)"), readings=[readings.COMMERCIAL_LIMIT])
def commercial_losses(actual: Q, technical: Q) -> Q:
    return greatest(0, actual - technical)


@rule(N_("Commercial losses are above the 5% limit"), FLAG, LOSSES_RULE("2(3)"), readings=[readings.COMMERCIAL_LIMIT])
def above_commercial_limit(commercial: Q, technical: Q) -> Q:
    return where(commercial * 100 > technical * 5, 1, 0)


def calculate(scope: Scope) -> None:
    places = places_of(scope)
    received = [place[rules.RECEIVED] for place in places]
    spent = scope.step(rules.outlay, received, [place[rules.DELIVERED] for place in places], rules.TRANSIT_LOSSES)
    unrounded = scope.step(rules.test_year_rate, spent, received, rules.RETURNED, rules.TRANSIT_RECEIVED)
    actual = scope.result(rules.actual_loss_rate, unrounded)
    scope.result(deviation, actual, NORM)
    scope.result(needs_recalculation, actual, NORM)
    scope.result(above_commercial_limit, scope.result(commercial_losses, actual, TECHNICAL), TECHNICAL)


REPORTS = tuple(
    Methodology(
        id,
        N_("Report on losses"),
        2014,
        (LOSSES_RULE,),
        calculate,
        (
            NORM,
            rules.RECEIVED.but(per=levels, help=""),
            rules.DELIVERED.but(per=levels),
            rules.RETURNED,
            rules.TRANSIT_RECEIVED,
            rules.TRANSIT_LOSSES,
            TECHNICAL,
        ),
        (sys.modules[__name__], rules.outlay, rules.test_year_rate, rules.actual_loss_rate),
        rules.METHODOLOGY.procedure,
        levels=of_levels,
        is_short=True,
    )
    for id, of_levels in (
        ("ge-distribution-loss-report", DISTRIBUTION_LEVELS),
        ("ge-transmission-loss-report", TRANSMISSION_LEVELS),
    )
)
