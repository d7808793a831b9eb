"""What if. A scenario lives only in its address."""

import re
from dataclasses import replace
from decimal import Decimal
from typing import Any
from uuid import UUID

from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.utils.http import urlencode
from django.utils.translation import gettext as _

from audit.effects import outcomes
from filings.forms import FiguresForm
from rulebook.engine.graph import Node
from rulebook.problems import InvalidInput
from tariffs import charts, runs, scenarios
from tariffs.views.runs import run_page, visible_run

_CANONICAL = re.compile(r"-?[0-9]{1,15}(\.[0-9]{1,20})?")


def what_if(request: HttpRequest, pk: UUID) -> HttpResponse:
    run, graph, slots = visible_run(request, pk), runs.graph_of(pk), runs.inputs_of(pk).frame.slots
    sections = scenarios.adjustable(pk)
    own: dict[str, Node] = {node.name: node for nodes in sections.values() for node in nodes}
    changes = {
        key: Decimal(text) for key, text in request.GET.dict().items() if key in own and _CANONICAL.fullmatch(text)
    }
    form = FiguresForm(request.POST or None, initial={key: node.value for key, node in own.items()} | changes)
    form.add_figures({key: slots[key] for key in own})
    if form.is_valid():
        given = form.cleaned_data
        changed = {key: f"{given[key]:f}" for key, node in own.items() if given[key] not in (None, node.value)}
        return redirect(f"{request.path}?{urlencode(changed)}")
    context: dict[str, Any] = {
        "form": form,
        "changes": [(own[key], value) for key, value in changes.items()],
        "ranking": _ranking(pk),
    }
    context["ignored"] = [key for key in request.GET if key not in changes]
    grid = form.grid()
    context["sections"] = [
        (_(section.value), [group for group in grid if group["figure"].section is section]) for section in sections
    ]
    try:
        moved = outcomes(scenarios.outcome(pk, changes))
        context["rows"] = [
            (old, new, (new.value or 0) - (old.value or 0)) for old, new in zip(outcomes(graph), moved, strict=True)
        ]
    except InvalidInput as error:
        context["problems"] = error.problems
    return render(request, "tariffs/what_if.html", run_page(run, _("What if")) | context)


def _ranking(pk: UUID) -> charts.Chart | None:
    target, found = scenarios.headline(runs.graph_of(pk)), scenarios.influences(pk)
    chart = charts.Chart(target.title, _(target.unit.label), target.unit.places)
    for each in found:
        chart.step(_(each.label), each.change)
    chart.bars = [replace(bar, start=Decimal(0)) for bar in chart.bars]
    return chart.scaled() if found else None
