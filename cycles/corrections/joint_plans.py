"""A year's plan where several determinations have it: after a merger, or with a plant that got its tariff apart."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from decimal import Decimal
from typing import Protocol

from django.utils.translation import gettext as _

from cycles import record
from cycles.corrections import succession
from cycles.statements import Sourced
from rulebook.figures import key_of
from rulebook.interim import merged_plan
from rulebook.methodologies import guaranteed_capacity
from rulebook.methodology import Frame
from rulebook.rules import corrections, general
from tariffs.models import Determination


class Planned(Protocol):
    @property
    def frame(self) -> Frame: ...

    @property
    def figures(self) -> dict[str, Sourced]: ...


PlanOfAct = Callable[[Determination, int], Planned]


@dataclass(frozen=True)
class JointPlan:
    frame: Frame
    figures: dict[str, Sourced]
    source: str
    url: str


def of(licensee_id: int, methodology_id: str, year: int, of_act: PlanOfAct) -> JointPlan | None:
    """None if the licensee has no tariff for the year, or the plans have no rates in common."""
    by_unit = record.acts_by_unit(licensee_id, methodology_id, year)
    taken: dict[Determination, dict[str, str]] = {}
    for unit, act in by_unit.items():
        taken.setdefault(act, {})[unit] = unit
    joint = _joined(taken, year, of_act, {}) if taken else None
    if joint is None:
        return None
    last = max(taken, key=record.turn_of)
    text = ", ".join(str(act.number) for act in taken)
    if any(map(record.is_consolidation, taken)):
        text = _("The merged licensees' plans, consolidated")
    figures = {key: Sourced(value, text, last.get_absolute_url()) for key, value in joint.values.items()}
    return JointPlan(joint.frame, figures, ", ".join(map(str, taken)), last.get_absolute_url())


def _joined(
    taken: Mapping[Determination, Mapping[str, str]], year: int, of_act: PlanOfAct, energy: Mapping[str, Decimal]
) -> merged_plan.Part | None:
    """`taken` has each act's units, with the unit that each goes into."""
    parts = []
    for act, units in taken.items():
        part = _of_consolidation(act, year, of_act) if record.is_consolidation(act) else _own(act, year, of_act)
        if part is None:
            return None
        bought = succession.purchases_in(act, year)[1] if part.frame.methodology.levels else None
        parts.append(replace(part, units=units, purchased=bought.value if bought else None))
    targets = tuple(dict.fromkeys(unit for units in taken.values() for unit in units.values() if unit))
    earliest = min((part.frame for part in parts), key=lambda frame: frame.year)
    frame = replace(earliest, units=targets)
    values = merged_plan.consolidated(parts, frame, energy)
    return None if values is None else merged_plan.Part(frame, values, None)


def _own(act: Determination, year: int, of_act: PlanOfAct) -> merged_plan.Part:
    plan = of_act(act, year)
    return merged_plan.Part(plan.frame, {key: each.value for key, each in plan.figures.items()}, None)


def _of_consolidation(act: Determination, year: int, of_act: PlanOfAct) -> merged_plan.Part | None:
    """The parts' plans, on the energy and at the tariffs that the act set."""
    merger = succession.of_act(act)
    taken: dict[Determination, dict[str, str]] = {}
    for holding in merger.holdings(year):
        taken.setdefault(holding.act, {})[holding.unit] = merger.unit_of(holding)
    places = record.frame_of(act).methodology.levels or record.units_of(act)
    energy = {place: kwh.value for place in places if (kwh := succession.energy_in(act, place, year))}
    is_whole = {each.docket.application.licensee for each in taken} == set(merger.predecessors)
    joint = _joined(taken, year, of_act, energy) if is_whole else None
    # A source's plan has only that part of its tariff which recovers fixed costs, and the merger leaves it so.
    if joint is None or merger.methodology_id == guaranteed_capacity.OF_2019.id:
        return joint
    tariffs = {
        key_of(corrections.PAST_TARIFF.name, place, year): tariff.value
        for place in places
        if (tariff := record.step_of(act, key_of(general.tariff.key, place)))
    }
    return replace(joint, values={**joint.values, **tariffs})
