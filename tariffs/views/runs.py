"""A run's pages: its results, its allocation, its workbook, and the bridge to another."""

from typing import Any
from uuid import UUID

from django.http import Http404, HttpRequest, HttpResponse, HttpResponseBase
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse
from django.utils.translation import gettext as _

from audit import access
from audit.models import Audit
from core import exports
from core.pages import Link
from filings import visibility
from filings.views.common import docket_trail, visible_docket
from rulebook.engine.graph import FIGURE, Graph, Node
from rulebook.ledgers.tables import COSTS
from tariffs import allocation, bridges, charts, register, runs, vat
from tariffs.models import Run
from tariffs.workbook import of_run

MOST_COMPARABLE = 50


def visible_run(request: HttpRequest, pk: UUID) -> Run:
    return get_object_or_404(runs.visible(request.user), pk=pk)


def run_title(run: Run) -> str:
    return _("The calculation as allowed") if run.finding_count else _("The calculation as filed")


def run_trail(run: Run) -> list[Link]:
    return [*docket_trail(run.version.application.docket), Link(run_title(run), run.get_absolute_url())]


def run_page(run: Run, title: str) -> dict[str, Any]:
    tabs = [
        (_("Results"), "run"),
        (_("Allocation"), "allocation"),
        (_("Compare"), "compare"),
        (_("What if"), "what-if"),
    ]
    shown = [
        Link(label, reverse(route, args=[run.pk]))
        for label, route in tabs
        if route != "allocation" or run.version.application.methodology.tables
    ]
    return {
        "run": run,
        "docket": run.version.application.docket,
        "title": title,
        "trail": run_trail(run),
        "tabs": shown,
    }


def _by_year(graph: Graph) -> tuple[list[int], list[dict[str, Any]], list[Node]]:
    """The results that are not published: those with a year as a table, and the rest as a list."""
    nodes = [graph.nodes[key] for key in graph.result_keys if not graph.nodes[key].published]
    years = sorted({node.year for node in nodes if node.year})
    rows: dict[tuple[str, str], dict[int | None, Node]] = {}
    for node in (node for node in nodes if node.year):
        rows.setdefault((node.label, node.place), {})[node.year] = node
    table = [{"first": next(iter(row.values())), "nodes": [row.get(year) for year in years]} for row in rows.values()]
    return years, table, [node for node in nodes if not node.year]


def run(request: HttpRequest, pk: UUID) -> HttpResponse:
    found, graph = visible_run(request, pk), runs.graph_of(pk)
    years, table, undated = _by_year(graph)
    act = found.determinations.exclude(adopted_at=None).only("run", "vat_percent").last()
    percent = act.vat_percent if act else vat.percent_on()
    context = {
        "trail": docket_trail(found.version.application.docket),
        "tariffs": [(node, register.with_vat(node, percent)) for node in graph.published],
        "vat": percent,
        "years": years,
        "table": table,
        "undated": undated,
        "parameters": [node for node in graph.of_kind(FIGURE) if node.origin == "parameter"],
        "blocks": charts.building_blocks(found, graph),
        "roll_forward": charts.roll_forward(found, graph),
        "cascade": charts.cascade(found, graph),
        "latest": runs.visible(request.user).filter(version__application=found.version.application).last(),
    }
    return render(request, "tariffs/run.html", run_page(found, run_title(found)) | context)


def workbook(request: HttpRequest, pk: UUID) -> HttpResponseBase:
    found = visible_run(request, pk)
    return exports.serve(
        request,
        of_run.order(found, visibility.sees_secrets(request.user, found.version.application)),
        found.version.line_count,
    )


def stages(request: HttpRequest, pk: UUID) -> HttpResponse:
    found = visible_run(request, pk)
    inputs, graph = runs.inputs_of(pk), runs.graph_of(pk)
    if COSTS not in inputs.summaries:
        raise Http404
    own_audits = access.audits(request.user).filter(
        docket__application=found.version.application, state__in=(Audit.State.OPEN, Audit.State.INITIAL)
    )
    keys = allocation.keys_used(inputs, graph)
    context = {
        "places": [inputs.frame.place_title(place) for place in inputs.frame.cost_places],
        "stages": allocation.activity_stages(graph),
        "keys": keys,
        "splits": allocation.splits(inputs, graph),
        "audit": own_audits.filter(members__user=request.user.pk).first() if keys else None,
    }
    # The reconciliation has sums that no explanation shows, which could single out a confidential line.
    screen = visibility.screen(request.user, found.version)
    if not screen.hidden_count(found.version.ledgers.get(table=COSTS)):
        context["reconciliation"] = allocation.reconciliation(inputs, graph)
    return render(request, "tariffs/allocation.html", run_page(found, _("Allocation")) | context)


def latest_stages(request: HttpRequest, number: str) -> HttpResponse:
    docket = visible_docket(request, number)
    latest = runs.visible(request.user).filter(version=docket.version).last()
    return redirect("allocation", latest.pk) if latest else redirect(docket)


def compare(request: HttpRequest, pk: UUID) -> HttpResponse:
    end = visible_run(request, pk)
    alike = (
        runs.visible(request.user)
        .filter(version__application__methodology_id=end.version.application.methodology_id)
        .exclude(pk=pk)
    )
    own = list(alike.filter(version__application=end.version.application).order_by("-current_at")[:MOST_COMPARABLE])
    others = [
        *own,
        *alike.exclude(version__application=end.version.application).order_by("-current_at")[:MOST_COMPARABLE],
    ]
    try:
        start = visible_run(request, UUID(request.GET["from"])) if "from" in request.GET else None
    except ValueError:
        raise Http404 from None
    start = start or next((each for each in own if not each.finding_count and each.version_id == end.version_id), None)
    context: dict[str, Any] = {"others": others, "start": start}
    if start:
        is_party = all(visibility.sees_secrets(request.user, each.version.application) for each in (start, end))
        bridge = bridges.shown(bridges.between(start, end, is_party))
        labels = (
            (str(start), str(end))
            if start.version_id == end.version_id and not start.finding_count and end.finding_count
            else (_("The other run"), _("This run"))
        )
        context |= {
            "bridge": bridge,
            "waterfall": charts.waterfall(bridge, *labels),
            "first": labels[0],
            "last": labels[1],
        }
    return render(request, "tariffs/compare.html", run_page(end, _("From one calculation to another")) | context)
