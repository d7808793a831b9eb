"""What the law leaves out of a correction: the same calculation, made again without each of its exclusions."""

from dataclasses import dataclass
from decimal import Decimal

from rulebook.engine.graph import FIGURE_PREFIX, Graph
from rulebook.figures import key_of
from rulebook.interim.amounts import Amount
from rulebook.rules import corrections, revenue_cap, supply

_AUDITED = (corrections.RAB, corrections.DEPRECIATION, corrections.OPEX, revenue_cap.NCOPEX, revenue_cap.SPOPEX)
_FAULTS = (
    (corrections.OWN_FAULT, corrections.volume_correction),
    (supply.PURCHASE_OWN_FAULT, supply.purchase_gap),
)


@dataclass(frozen=True)
class Waiver:
    value: Decimal
    """Positive if consumers would otherwise have owed it."""
    article: str


def _without(graph: Graph, amount: Amount, changes: dict[str, Decimal], rule: str) -> Waiver:
    own = Graph({node.key: node for node in graph.behind([amount.node])}, (), {})
    changes = {key: value for key, value in changes.items() if FIGURE_PREFIX + key in own.nodes}
    value = own.with_figures(changes).nodes[amount.node].value if changes else None
    article = next((node.source for node in own.nodes.values() if node.rule == rule), "")
    return Waiver(Decimal(0) if value is None else value - amount.value, article)


def unreasonable(graph: Graph, amount: Amount) -> Waiver:
    """Spending above the plan that the tariff audit had struck."""
    changes = {}
    for pair in _AUDITED:
        planned = graph.nodes.get(FIGURE_PREFIX + key_of(pair.planned.name, amount.unit, amount.year))
        if planned and planned.value is not None:
            changes[key_of(pair.requested.name, amount.unit, amount.year)] = planned.value
    return _without(graph, amount, changes, corrections.reasonable.name)


def own_fault(graph: Graph, amount: Amount) -> Waiver:
    """A shortfall in energy, or a change in the purchase price, that was the licensee's own doing."""
    flag, rule = _FAULTS[amount.rule == supply.purchase_gap.name]
    return _without(graph, amount, {key_of(flag.name, amount.unit, amount.year): Decimal(0)}, rule.name)
