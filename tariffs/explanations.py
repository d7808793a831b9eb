"""“Why this number”: one node of a run, with its formula, its inputs and the lines behind it."""

from collections.abc import Sequence
from dataclasses import dataclass
from decimal import Decimal
from typing import Any

from django.urls import reverse
from django.utils.translation import gettext as _

from audit import effects
from audit.models import Finding
from filings.models import Ledger
from filings.visibility import Screen
from rulebook.application import FIGURES, Row
from rulebook.engine.graph import FIGURE, TOTAL, Graph, Node
from rulebook.law.cost_items import KEYS, NATURES
from rulebook.ledgers.layouts import EARLIER, YES, layout
from rulebook.ledgers.tables import ACTIVITIES, ASSETS, COSTS
from rulebook.methodology import Frame
from tariffs import rows, runs
from tariffs.models import Run

LARGEST = {COSTS: 8, ASSETS: 5}


def url_of(run: Run, key: str) -> str:
    return reverse("explanation", args=[run.pk, key])


@dataclass(frozen=True)
class Input:
    symbol: str
    node: Node
    url: str


def inputs_of(run: Run, graph: Graph, node: Node) -> list[Input]:
    return [Input(symbol.replace("_", " "), graph.nodes[key], url_of(run, key)) for key, symbol in node.inputs()]


def used_in(graph: Graph, node: Node) -> list[Node]:
    return [other for other in graph.nodes.values() if any(key == node.key for key, _symbol in other.inputs())]


def conditions(frame: Frame, node: Node) -> list[str]:
    """Which lines a total covers, in words."""
    words = {
        "unit": frame.place_title,
        "activity": lambda value: _(ACTIVITIES[value]),
        "key": lambda value: _("Split by: %(key)s") % {"key": _(KEYS[value])},
        "nature": lambda value: _(NATURES[value]),
        "year": lambda value: _("Dated %(year)s") % {"year": value},
        "added": lambda value: (
            _("Held at the end of the base year")
            if value == EARLIER
            else _("Commissioned in %(year)s") % {"year": value}
        ),
        "retired": lambda value: _("Retired in %(year)s") % {"year": value},
        "intangible": lambda value: _("Intangible assets") if value == YES else _("Tangible assets"),
        "part_funded": lambda value: _("With third-party funding"),
        "sale": lambda value: _("Sales of assets") if value == YES else _("Not sales of assets"),
        "fuel": lambda value: _("Fuel") if value == YES else _("Not fuel"),
        "variable": lambda value: _("Variable costs"),
    }
    return [words[name](value) for name, value in node.match.items() if name in words]


@dataclass(frozen=True)
class Contribution:
    row: Row
    caption: str
    value: Decimal
    url: str


def contributions(run: Run, ledger: Ledger, found: Sequence[Row], column: str) -> list[Contribution]:
    values = row_values(run, ledger.table, found)[column]
    return [
        Contribution(
            row,
            row.get(ledger.declared.caption, ""),
            value,
            reverse("run-line", args=[run.pk, ledger.table, row["row"]]),
        )
        for row, value in zip(found, values, strict=True)
    ]


def row_values(run: Run, table: str, found: Sequence[Row]) -> dict[str, Sequence[Any]]:
    """Worked out with the formulas that are stored with the run."""
    return layout(run.version.frame, table).columns(found, runs.graph_of(run.pk).columns[table])


def largest_lines(run: Run, graph: Graph, node: Node, screen: Screen) -> list[tuple[Ledger, list[Contribution]]]:
    totals = [each for each in graph.behind([node.key]) if each.kind == TOTAL]
    found = []
    for ledger in (
        run.version.ledgers.filter(table__in={each.table for each in totals} & LARGEST.keys())
        .only("version", "table")
        .order_by("-table")
    ):
        largest = rows.Behind(run, ledger, screen, rows.groups_of(run, totals, ledger.table))[: LARGEST[ledger.table]]
        if largest:
            found.append((ledger, contributions(run, ledger, largest, "allowed")))
    return found


def findings_on(run: Run, table: str, reference: str) -> list[int]:
    subjects = effects.subjects(run.version, run.finding_ids).filter(table=table, reference=reference)
    return list(subjects.values_list("finding", flat=True))


def origin_of(run: Run, node: Node) -> dict[str, Any]:
    """Where the trail ends for a figure: the filing, a finding, or a parameter."""
    assert node.kind == FIGURE
    finding = (
        Finding.objects.filter(pk__in=findings_on(run, FIGURES, node.name)).order_by("id").last()
        if node.origin == "finding"
        else None
    )
    return {
        "finding": finding,
        "filed": run.version.values.get(node.name),
        "filed_from": run.version.origins.get(node.name),
    }
