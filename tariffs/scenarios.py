"""What if: a run's graph on other figures. Nothing here is stored."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from decimal import Decimal
from functools import lru_cache
from uuid import UUID

from rulebook.engine.graph import FIGURE, TOTAL, Graph, Node, household_index
from rulebook.engine.units import FLAG
from rulebook.figures import Section
from rulebook.ledgers.tables import TABLES
from rulebook.problems import InvalidInput
from tariffs import runs

NUDGE = Decimal("1.1")
MOST_RANKED = 12


def adjustable(run_id: UUID) -> dict[Section, list[Node]]:
    """The figures that the run reads, by section, with the Commission's parameters first."""
    slots, graph = runs.inputs_of(run_id).frame.slots, runs.graph_of(run_id)
    used = {node.name: node for node in graph.of_kind(FIGURE) if node.value is not None and node.unit != FLAG}
    sections = (Section.PARAMETERS, *(section for section in Section if section is not Section.PARAMETERS))
    found = {
        section: [used[key] for key, slot in slots.items() if key in used and slot.figure.section is section]
        for section in sections
    }
    return {section: nodes for section, nodes in found.items() if nodes}


@dataclass(frozen=True)
class Influence:
    label: str
    change: Decimal


def headline(graph: Graph) -> Node:
    return graph.published[household_index(graph.published)]


@lru_cache(maxsize=64)
def influences(run_id: UUID) -> list[Influence]:
    """How far the headline figure moves when each input is 10% higher, in all its years and places at once."""
    graph = runs.graph_of(run_id)
    target = headline(graph)
    groups: dict[str, list[Node]] = {}
    for section, nodes in adjustable(run_id).items():
        for node in nodes if section is not Section.PAST else ():
            groups.setdefault(node.label, []).append(node)
    for node in graph.of_kind(TOTAL):
        groups.setdefault(TABLES[node.table].label, []).append(node)
    found = []
    for label, nodes in groups.items():
        nudged = {node.key: replace(node, value=(node.value or 0) * NUDGE) for node in nodes}
        try:
            moved = replace(graph, nodes={**graph.nodes, **nudged}).evaluated().nodes[target.key]
        except InvalidInput:
            continue  # It is already at its legal limit.
        found.append(Influence(label, (moved.value or 0) - (target.value or Decimal(0))))
    return sorted((each for each in found if each.change), key=lambda each: -abs(each.change))[:MOST_RANKED]


def outcome(run_id: UUID, changes: Mapping[str, Decimal]) -> Graph:
    """Raises InvalidInput if the figures are impossible."""
    graph = runs.graph_of(run_id)
    return graph.with_figures(changes) if changes else graph
