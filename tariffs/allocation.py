"""Each stage of a run's allocation (audit rule, Art. 12 and 13), reconciled to the ledger."""

from collections import defaultdict
from dataclasses import dataclass
from decimal import Decimal

from django.utils.translation import gettext as _

from rulebook.calculation import Inputs
from rulebook.engine.graph import STEP, Graph, Node
from rulebook.figures import key_of
from rulebook.law.cost_items import KEYS
from rulebook.law.places import COMMON
from rulebook.ledgers.layouts import YES, layout
from rulebook.ledgers.tables import COSTS, OTHER, SHARED


@dataclass(frozen=True)
class Key:
    code: str
    label: str
    weights: list[Node | None]
    shares: list[Node | None]


@dataclass(frozen=True)
class Split:
    title: str
    nodes: list[Node | None]

    @property
    def total(self) -> Decimal:
        return sum((node.value for node in self.nodes if node and node.value), Decimal(0))


def activity_stages(graph: Graph) -> list[Node]:
    keys = ("revenue_share", "input.sector_share", "goods_share", "activity_share")
    return [graph.nodes[key] for key in keys if key in graph.nodes]


def keys_used(inputs: Inputs, graph: Graph) -> list[Key]:
    found = []
    for code, label in KEYS.items():
        shares = [graph.nodes.get(key_of("key_share", code, place)) for place in inputs.frame.cost_places]
        if any(shares):
            found.append(
                Key(code, _(label), [graph.nodes[share.inputs()[0][0]] if share else None for share in shares], shares)
            )
    return found


def splits(inputs: Inputs, graph: Graph) -> list[Split]:
    rows: dict[tuple[str, int | None], dict[str, Node]] = defaultdict(dict)
    for node in graph.of_kind(STEP):
        if node.rule == "allocated":
            rows[node.topic, node.year][node.place] = node
    ordered = sorted(rows.items(), key=lambda row: (row[0][1] or 0, row[0][0]))
    return [
        Split(
            ", ".join(filter(None, (_(topic), str(year or "")))),
            [nodes.get(place) for place in inputs.frame.cost_places],
        )
        for (topic, year), nodes in ordered
    ]


def reconciliation(inputs: Inputs, graph: Graph) -> list[tuple[str, Decimal]]:
    """From the cost ledger's total to the cost lines that the tariffs bear."""
    summary, fields = inputs.summaries[COSTS], layout(inputs.frame, COSTS).fields
    read = [node for node in graph.nodes.values() if node.table == COSTS]
    reached = {group for node in read for group in summary.matching(fields, node.match)}
    share = (graph.nodes["activity_share"].value or 0) if "activity_share" in graph.nodes else Decimal(1)
    parts: dict[str, Decimal] = defaultdict(Decimal)
    for group, sums in summary.groups.items():
        of, allowed = dict(zip(fields, group, strict=True)), sums["allowed"]
        if of["counts"] != YES or of["activity"] == OTHER or group not in reached:
            parts["purchases" if of["counts"] != YES else "other" if of["activity"] == OTHER else "unused"] += allowed
        else:
            borne = allowed * share if of["activity"] == SHARED else allowed
            parts["shared"] += allowed - borne
            parts["common" if of["unit"] == COMMON else "direct"] += borne
    return [
        (_("The cost ledger as filed"), summary.total("amount")),
        (_("Changed by findings"), summary.total("allowed") - summary.total("amount")),
        (_("Electricity for sale, which the purchase price carries"), -parts["purchases"]),
        (_("Lines of other activities"), -parts["other"]),
        (_("Other activities' part of shared lines"), -parts["shared"]),
        (_("Lines that the methodology does not read, such as those of other years"), -parts["unused"]),
        (_("Borne by this activity"), parts["direct"] + parts["common"]),
        (_("Of which assigned directly"), parts["direct"]),
        (_("Of which common, and split by the keys"), parts["common"]),
    ]
