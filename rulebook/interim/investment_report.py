"""A year's investment projects: changes to the agreed plan, and the cost that counts. Each project is a unit."""

import sys
from collections.abc import Mapping, Sequence
from dataclasses import replace
from decimal import Decimal

from rulebook.engine.arithmetic import evaluate
from rulebook.engine.expression import Q, equal, greatest, least, round_to, total, where
from rulebook.engine.graph import Node
from rulebook.engine.rule import rule
from rulebook.engine.units import FLAG, GEL, PERCENT
from rulebook.figures import Figure, Need, Section, key_of, units
from rulebook.law import procedures, readings
from rulebook.law.texts import GENERATION, NETWORKS
from rulebook.methodology import Methodology
from rulebook.rules import corrections
from rulebook.text import gettext_noop as N_
from rulebook.worksheet import Key, Scope, Topic

AGREED = Figure("agreed", N_("Value of the agreed plan"), GEL, Section.PLAN)
PROPOSED = Figure("proposed", N_("Value of the plan as changed"), GEL, Section.PLAN)
REPORTED = Figure("reported", N_("Cost reported"), GEL, Section.ACTUALS, per=units)
ON_TIME = Figure("on_time", N_("Completed by the end of the year"), FLAG, Section.ACTUALS, per=units)
CONSTRUCTION = Figure(
    "construction", N_("Construction, rehabilitation or reconstruction"), FLAG, Section.ACTUALS, per=units
)
CONFIRMED = Figure(
    "confirmed",
    N_("Cost confirmed by the expert"),
    GEL,
    Section.ACTUALS,
    per=units,
    need=Need.OPTIONAL,
    chooses_formulas=True,
)
ALLOWED = CONFIRMED.but(name="allowed_cost", label=N_("Cost that the Commission allowed"), section=Section.PLAN)
REQUESTED = ALLOWED.but(name="requested_cost", label=N_("Cost before the audit"))

CHANGE_WITHOUT_CONSENT = 10  # Percent; Annex 1 and Annex 2, Art. 7(6).

_CHANGE, _LATE = (NETWORKS("7(6)"), GENERATION("7(6)")), (NETWORKS("7(7)"), GENERATION("7(7)"))
_SAMPLE, _CUT = (NETWORKS("23(3)"), GENERATION("17(3)")), (NETWORKS("23(3) and (4)"), GENERATION("17(3) and (4)"))
_AT_ONCE = 50
"""Longer sums are made of subtotals, since a spreadsheet limits a formula's length."""


@rule(N_("The change from the agreed plan is above 10%"), FLAG, *_CHANGE)
def needs_consent(value: Q, agreed: Q) -> Q:
    return where(greatest(value - agreed, agreed - value) * 100 > agreed * CHANGE_WITHOUT_CONSENT, 1, 0)


@rule(N_("Total"), GEL, *_CUT)
def project_total(cost: Sequence[Q]) -> Q:
    return total(cost)


@rule(N_("Not confirmed by the expert"), GEL, *_SAMPLE, readings=[readings.SAMPLE_SHORTFALL])
def unconfirmed(reported: Q, confirmed: Q) -> Q:
    return greatest(0, reported - confirmed)


@rule(N_("Shortfall in the expert's sample"), PERCENT, *_SAMPLE, readings=[readings.SAMPLE_SHORTFALL])
def shortfall(unconfirmed: Q, sample: Q) -> Q:
    return where(sample > 0, unconfirmed / sample * 100, 0)


@rule(N_("Cost accepted"), GEL, *_SAMPLE, key="accepted")
def inspected_cost(reported: Q, confirmed: Q) -> Q:
    return least(reported, confirmed)


@rule(N_("Cost accepted"), GEL, *_CUT, key="accepted")
def uninspected_cost(reported: Q, construction: Q, shortfall: Q) -> Q:
    return round_to(reported * where(equal(construction, 1), 1 - shortfall / 100, 1), 2)


@rule(N_("Cost accepted, without what the audit struck"), GEL, NETWORKS("7(9)"), GENERATION("7(9)"))
def reasonable_cost(accepted: Q, allowed: Q, requested: Q) -> Q:
    return corrections.reasonable.formula(actual=accepted, planned=allowed, requested=requested)


def without_struck(accepted: Decimal, allowed: Decimal, requested: Decimal) -> Decimal:
    """`reasonable_cost` outside a statement, since a later audit can cut a project whose report is closed."""
    values = {"accepted": accepted, "allowed": allowed, "requested": requested}
    tree = reasonable_cost.tree(list(values))
    assert tree
    return Decimal(evaluate(tree, values.__getitem__))


@rule(N_("Added to the year's asset base"), GEL, *_LATE)
def in_service(accepted: Q, on_time: Q) -> Q:
    return where(equal(on_time, 1), accepted, 0)


@rule(N_("Unfinished construction"), GEL, *_LATE)
def unfinished(accepted: Q, in_service: Q) -> Q:
    return accepted - in_service


def cost_that_counts(nodes: Mapping[str, Node], project: str) -> Node | None:
    return nodes.get(key_of(reasonable_cost.key, project)) or nodes.get(key_of(inspected_cost.key, project))


def _sum(scope: Scope, keys: Sequence[Key], name: str, label: str) -> Key:
    if len(keys) > _AT_ONCE:
        starts = range(0, len(keys), _AT_ONCE)
        keys = [
            _sum(scope, keys[start : start + _AT_ONCE], f"{name}-{len(keys)}-{start}", N_("Subtotal"))
            for start in starts
        ]
        return _sum(scope, keys, name, label)
    return scope.step(project_total, keys, topic=Topic(name, label))


def calculate(scope: Scope) -> None:
    """With no projects, it only tests a proposed value of the plan."""
    projects = [scope.at(project) for project in scope.frame.units]
    if not projects:
        scope.result(needs_consent, value=PROPOSED, agreed=AGREED)
        return
    sample = [project for project in projects if project.has(CONFIRMED)]
    missing = _sum(
        scope,
        [p.step(unconfirmed, reported=REPORTED, confirmed=CONFIRMED) for p in sample],
        "unconfirmed",
        N_("Not confirmed by the expert"),
    )
    rate = scope.result(
        shortfall,
        unconfirmed=missing,
        sample=_sum(scope, [p[REPORTED] for p in sample], "sample", N_("The expert's sample")),
    )
    accepted = [
        p.step(inspected_cost, reported=REPORTED, confirmed=CONFIRMED)
        if p.has(CONFIRMED)
        else p.step(uninspected_cost, reported=REPORTED, construction=CONSTRUCTION, shortfall=rate)
        for p in projects
    ]
    accepted = [
        p.step(reasonable_cost, accepted=cost, allowed=ALLOWED, requested=REQUESTED) if p.has(REQUESTED) else cost
        for p, cost in zip(projects, accepted, strict=True)
    ]
    counted = [p.step(in_service, accepted=cost, on_time=ON_TIME) for p, cost in zip(projects, accepted, strict=True)]
    totals = (
        _sum(scope, [p[REPORTED] for p in projects], "reported", REPORTED.label),
        _sum(scope, accepted, "accepted", N_("Cost accepted")),
        _sum(scope, counted, "in_service", N_("Added to the year's asset base")),
    )
    for key in filter(None, totals):
        scope.report(key)
    scope.result(unfinished, accepted=totals[1], in_service=totals[2])
    scope.result(needs_consent, value=totals[0], agreed=AGREED)


OF_NETWORKS = Methodology(
    "ge2019-network-investments",
    N_("Investment report"),
    2019,
    (NETWORKS,),
    calculate,
    (AGREED, PROPOSED, REPORTED, ON_TIME, CONSTRUCTION, CONFIRMED, ALLOWED, REQUESTED),
    (sys.modules[__name__],),
    procedures.NETWORKS_2019,
    takes_units=True,
    is_short=True,
)
OF_GENERATION = replace(OF_NETWORKS, id="ge2019-generation-investments", texts=(GENERATION,))
