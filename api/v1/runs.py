"""Calculations, and why each number in them is what it is."""

from dataclasses import replace
from typing import Any
from uuid import UUID

from django.http import Http404, HttpResponseBase
from rest_framework import serializers

from api import fields
from api.operations import Call, operation
from api.paging import Page, Paged, page_of
from api.validation import results_of
from core import files
from filings import visibility
from rulebook.engine.graph import FIGURE, STEP, TOTAL, Graph, Node
from rulebook.engine.notation import READER
from tariffs import explanations, models, rows, runs, vat
from tariffs.views.runs import visible_run
from tariffs.workbook import of_run


class Run(serializers.Serializer):
    id = serializers.UUIDField()
    docket = serializers.CharField(source="version.application.docket.number")
    version = serializers.IntegerField(source="version_id")
    finding_count = serializers.IntegerField(help_text="0 for the calculation as filed.")
    rules_version = serializers.CharField()
    created_at = serializers.DateTimeField()
    outcomes = fields.Quantity(many=True, source="outcome_nodes", help_text="The revenue and the published figures.")
    url = fields.Link("api-run", "pk")
    page = fields.Link("run", "pk", help_text="For people.")


class RunQuery(Paged):
    docket = serializers.SlugField(required=False)
    version = fields.identifier("The version's id.", required=False)


@operation(page_of(Run), query=RunQuery)
def listing(call: Call) -> Page:
    """List calculations, oldest first.

    A run never changes. The one that sets a tariff is named by its determination.
    """
    wanted = call.filters(docket="version__application__docket__number", version="version")
    return call.pager.by(
        runs.visible(call.visitor).filter(**wanted).annotate(vat_percent=vat.percent_in_sql()), "created_at", "id"
    )


class RunInFull(Run):
    results = fields.Quantity(many=True)


@operation(RunInFull)
def run(call: Call, pk: UUID) -> models.Run:
    """Read all the results of a calculation."""
    found: Any = visible_run(call.request, pk)
    found.results = results_of(runs.graph_of(pk))
    return found


@operation(downloads=[files.XLSX], is_generated=True)
def workbook(call: Call, pk: UUID) -> HttpResponseBase:
    """Download a calculation as a workbook with live formulas."""
    found = visible_run(call.request, pk)
    order = of_run.order(found, visibility.sees_secrets(call.visitor, found.version.application))
    return call.generated(order, found.version.line_count)


class Term(serializers.Serializer):
    symbol = serializers.CharField()
    quantity = fields.Quantity()
    exact = fields.Amount(allow_null=True)
    url = serializers.URLField()


class Total(serializers.Serializer):
    table = serializers.CharField()
    conditions = serializers.ListField(child=serializers.CharField(), help_text="Which lines it covers, in words.")
    count = serializers.IntegerField(help_text="Of all those lines, withheld ones included.")
    lines = serializers.URLField()


class Explanation(serializers.Serializer):
    quantity = fields.Quantity()
    exact = fields.Amount(allow_null=True, help_text="The value that the calculation carries on with.")
    kind = serializers.ChoiceField(
        [FIGURE, STEP, TOTAL], help_text="Given, worked out by a rule, or summed over lines."
    )
    basis = serializers.CharField(help_text="The article of the law, or the decision that set a parameter.")
    origin = serializers.CharField(help_text="For a figure: `filed`, `finding`, `parameter` or `default`.")
    formula = serializers.CharField(help_text="For a step, its formula; for a total, that of each line.")
    readings = serializers.ListField(child=fields.Said(), help_text="How an unclear text of the law is read.")
    inputs = Term(many=True)
    total = Total(allow_null=True)
    used_in = serializers.ListField(child=serializers.CharField(), help_text="The keys of the steps that read it.")
    page = serializers.URLField(help_text="For people.")


def _node(call: Call, pk: UUID, key: str) -> tuple[models.Run, Graph, Node]:
    found, graph = visible_run(call.request, pk), runs.graph_of(pk)
    if key not in graph.nodes:
        raise Http404
    return found, graph, graph.nodes[key]


@operation(Explanation)
def explanation(call: Call, pk: UUID, key: str) -> dict[str, Any]:
    """Why this number: its formula, its article and its inputs.

    Follow each input's address until the trail ends in a figure or in a total of lines.
    """
    found, graph, node = _node(call, pk, key)
    rule, total = node, None
    if node.kind == TOTAL:
        rule = next(each for each in graph.columns[node.table] if each.key == node.column)
        total = {
            "table": node.table,
            "conditions": explanations.conditions(found.version.frame, node),
            "count": node.rows,
            "lines": fields.address("api-explanation-lines", pk, key),
        }
    inputs = [
        {
            "symbol": symbol,
            "quantity": graph.nodes[each],
            "exact": graph.nodes[each].value,
            "url": fields.address("api-explanation", pk, each),
        }
        for each, symbol in node.inputs()
    ]
    return {
        "quantity": node,
        "exact": node.value,
        "kind": node.kind,
        "basis": rule.source,
        "origin": node.origin,
        "formula": READER.write(rule.tree, lambda key, symbol: symbol) if rule.tree else "",
        "readings": rule.readings,
        "inputs": inputs,
        "total": total,
        "used_in": [each.key for each in explanations.used_in(graph, node)],
        "page": fields.address("explanation", pk, key),
    }


class Contribution(serializers.Serializer):
    number = serializers.IntegerField(source="row.row")
    id = serializers.CharField(source="row.id")
    caption = serializers.CharField()
    value = fields.Amount(help_text="What the line adds to the total, unrounded.")


@operation(page_of(Contribution), query=Paged)
def lines(call: Call, pk: UUID, key: str) -> Page:
    """List the lines behind a total that the caller may read, largest first."""
    found, _graph, node = _node(call, pk, key)
    if node.kind != TOTAL:
        raise Http404
    ledger, screen = (
        found.version.ledgers.defer("sums").get(table=node.table),
        visibility.screen(call.visitor, found.version),
    )
    page = call.pager.by_position(rows.Behind(found, ledger, screen, rows.groups_of(found, [node], node.table)))
    return replace(page, results=explanations.contributions(found, ledger, page.results, node.column))
