"""A calculation outside a docket: every step with its formula and article, and the live workbook."""

from collections.abc import Sequence
from dataclasses import replace
from io import BytesIO
from typing import Any
from uuid import UUID

from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, render
from django.utils.translation import gettext as _

from core import files, formulas, languages
from core.pages import Link
from cycles import access, statements
from cycles.models import InvestmentPlan, MonthlyTariff
from cycles.statements import Figures, Sourced
from cycles.views.common import cycle_trail, source_trail
from rulebook.engine.graph import FIGURE, STEP, Graph, Node
from rulebook.engine.units import FLAG
from rulebook.methodology import Frame
from tariffs.workbook import live

_SUMS = ("year_correction", "cost_plus_correction", "yearly_fees")


def shown(node: Node, base: str = "") -> dict[str, Any]:
    """For a table of values. `base` is the page that has the working."""
    answer = (_("Yes") if node.value else _("No")) if node.unit == FLAG else ""
    return {
        "node": node,
        "anchor": statements.anchor(node.key),
        "url": f"{base}#{statements.anchor(node.key)}",
        "answer": answer,
        "is_sum": node.rule in _SUMS,
    }


def results(graph: Graph, base: str = "") -> list[dict[str, Any]]:
    return [shown(graph.nodes[key], base) for key in graph.result_keys]


def context(graph: Graph, figures: Figures) -> dict[str, Any]:
    values = {key: node.shown for key, node in graph.nodes.items()}
    links = {key: f"#{statements.anchor(key)}" for key in graph.nodes}
    return {
        "results": results(graph),
        "steps": [
            shown(node)
            | {"symbols": formulas.in_symbols(node.tree), "working": formulas.in_values(node.tree, values, links)}
            for node in reversed(graph.of_kind(STEP))
        ],
        "figures": [shown(node) | {"source": figures.get(node.name)} for node in graph.of_kind(FIGURE)],
    }


def workbook(frame: Frame, figures: Figures, graph: Graph, subject: str) -> HttpResponse:
    content = BytesIO()
    live.write(content, statements.inputs_of(frame, figures), graph, {}, subject)
    name = f"{frame.methodology.id}-{frame.years[-1]}.xlsx"
    return HttpResponse(
        content.getvalue(), content_type=files.XLSX, headers={"Content-Disposition": f'attachment; filename="{name}"'}
    )


def page(
    request: HttpRequest, frame: Frame, figures: Figures, graph: Graph, subject: str, trail: Sequence[Link]
) -> HttpResponse:
    if "xlsx" in request.GET:
        return workbook(frame, figures, graph, subject)
    about = {"title": _(frame.methodology.title), "subject": subject, "trail": trail}
    return render(request, "cycles/statement.html", about | context(graph, figures))


def statement(request: HttpRequest, pk: UUID) -> HttpResponse:
    found = get_object_or_404(access.statements(request.user), pk=pk)
    subject, trail = f"{found.licensee}, {found.frame.years[-1]}", cycle_trail(found.licensee)
    if tariff := MonthlyTariff.objects.filter(statement=found).first():
        subject, trail = str(tariff), source_trail(tariff.source)
    figures = statements.from_json(found.figures)
    if not access.is_party(request.user, found.licensee_id):
        figures = _without_links_to_plans(figures, found.licensee_id)
    return page(request, found.frame, figures, found.graph, subject, trail)


def _without_links_to_plans(figures: Figures, licensee_id: int) -> dict[str, Sourced]:
    """An accepted report is public, but the investment plans behind it are not."""
    plans = InvestmentPlan.objects.filter(licensee=licensee_id)
    paths = tuple(plan.get_absolute_url().removeprefix(f"/{languages.current()}") for plan in plans)
    return {key: replace(each, url="") if each.url.endswith(paths) else each for key, each in figures.items()}
