"""“Why this number”, down to the ledger line."""

from decimal import Decimal
from typing import Any
from uuid import UUID

from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, render
from django.utils.translation import gettext as _

from audit import access
from core import formulas
from core.models import Visibility
from core.pages import page_of
from filings import visibility
from filings.applications import lines
from filings.applications.browsing import shown_cell
from filings.views.comments import url_for_comment_on
from rulebook.engine.graph import FIGURE, STEP, Graph, Node
from rulebook.law.asset_classes import table_for
from rulebook.ledgers.layouts import layout
from rulebook.text import plain, rounded
from tariffs import explanations, rows, runs
from tariffs.models import Run
from tariffs.views.runs import run_trail, visible_run


def explanation(request: HttpRequest, pk: UUID, key: str) -> HttpResponse:
    run, graph = visible_run(request, pk), runs.graph_of(pk)
    node, docket = graph.nodes.get(key), run.version.application.docket
    if node is None:
        raise Http404
    is_public = run.visibility == run.version.visibility == Visibility.PUBLIC
    context: dict[str, Any] = {
        "run": run,
        "node": node,
        "title": node.title,
        "trail": run_trail(run),
        "used_in": explanations.used_in(graph, node),
        "comment_url": url_for_comment_on(docket, node.title, request.path)
        if is_public and docket.takes_comments
        else "",
    }
    if node.kind == FIGURE:
        context |= explanations.origin_of(run, node)
    else:
        context |= (_of_step if node.kind == STEP else _of_total)(request, run, graph, node)
    return render(request, "tariffs/explanation.html", context)


def _of_step(request: HttpRequest, run: Run, graph: Graph, node: Node) -> dict[str, Any]:
    inputs = explanations.inputs_of(run, graph, node)
    values, links = {each.node.key: each.node.shown for each in inputs}, {each.node.key: each.url for each in inputs}
    return {
        "inputs": inputs,
        "symbols": formulas.in_symbols(node.tree),
        "working": formulas.in_values(node.tree, values, links),
        "largest": explanations.largest_lines(run, graph, node, visibility.screen(request.user, run.version)),
    }


def _of_total(request: HttpRequest, run: Run, graph: Graph, node: Node) -> dict[str, Any]:
    ledger, screen = (
        run.version.ledgers.defer("sums").get(table=node.table),
        visibility.screen(request.user, run.version),
    )
    behind = rows.Behind(run, ledger, screen, rows.groups_of(run, [node], node.table))
    page = page_of(request, behind, behind.count() if screen.hidden_count(ledger) else node.rows)
    formula = next(each for each in graph.columns[node.table] if each.key == node.column)
    return {
        "ledger": ledger,
        "conditions": explanations.conditions(run.version.frame, node),
        "formula": formula,
        "symbols": formulas.in_symbols(formula.tree),
        "page": page,
        "lines": explanations.contributions(run, ledger, list(page), node.column),
        "hidden": node.rows - page.paginator.count,
    }


def line(request: HttpRequest, pk: UUID, table: str, number: int) -> HttpResponse:
    run = visible_run(request, pk)
    ledger, frame = get_object_or_404(run.version.ledgers.defer("sums"), table=table), run.version.frame
    screen = visibility.screen(request.user, run.version)
    found = get_object_or_404(screen.lines(ledger), number=number)
    filed = lines.row_of(found, table, for_parties=screen.is_party)
    row = filed | rows.changed_rows(pk).get(table, {}).get(found.reference, {})
    values = {name: _readable(column[0]) for name, column in explanations.row_values(run, table, [row]).items()}
    columns = ({column.name: column for column in ledger.declared.columns} | ledger.declared.by_name).values()
    context = {
        "run": run,
        "title": f"{found.reference} {found.caption}"[:200],
        "trail": run_trail(run),
        "ledger": ledger,
        "line": found,
        "source": ledger.sources.select_related("file").only("file", "sheet").filter(number=found.source).first(),
        "screen": screen,
        "taken_down": screen.taken_down.references.get(table, ()),
        "cells": [
            (
                _(c.label),
                shown_cell(frame, c, filed),
                shown_cell(frame, c, row) if row.get(c.name) != filed.get(c.name) else "",
            )
            for c in columns
            if c.name in row
        ],
        "is_changed": row != filed,
        "findings": access.findings(request.user).filter(pk__in=explanations.findings_on(run, table, found.reference)),
        "looked_up": [
            (each, values[name])
            for name, each in layout(frame, table).inputs.items()
            if name in ("life", "of_profit", "of_revenue") and values[name] is not None
        ],
        "life_source": table_for(row["commissioned"]).source if "commissioned" in row else "",
        "steps": [
            (node, formulas.in_symbols(node.tree), formulas.in_values(node.tree, values), values[node.key])
            for node in runs.graph_of(pk).columns[table]
        ],
    }
    return render(request, "tariffs/line.html", context)


def _readable(value: Any) -> Any:
    if isinstance(value, Decimal):
        return Decimal(plain(rounded(value, 6 if abs(value) < 1000 else 2)))
    return str(value) if isinstance(value, int) else value
