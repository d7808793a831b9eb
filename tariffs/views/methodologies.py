"""The public description of each methodology, generated from its rules."""

from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import render
from django.urls import reverse
from django.utils.translation import gettext as _

from core import formulas
from core.pages import Link
from filings import parameters
from filings.views.parameters import in_the_law
from rulebook.figures import Section
from rulebook.law import asset_classes, cost_items, grounds, readings, revenue_kinds
from rulebook.law.texts import AUDIT_RULE
from rulebook.ledgers.tables import TABLES
from rulebook.methodologies import EVERY_FILING


def _trail() -> list[Link]:
    return [Link(_("Methodologies"), reverse("methodologies"))]


def listing(request: HttpRequest) -> HttpResponse:
    return render(
        request, "tariffs/methodologies.html", {"title": _("Methodologies"), "methodologies": parameters.offered()}
    )


def methodology(request: HttpRequest, methodology_id: str) -> HttpResponse:
    # One that is no longer offered stays readable, since dockets may rest on it.
    found = EVERY_FILING.get(methodology_id)
    if found is None:
        raise Http404
    rules = [
        {
            "rule": rule,
            "symbols": formulas.in_symbols(rule.general_tree()),
            "source": rule.source_in(found.texts),
            "readings": readings.in_edition(rule.readings, found.edition),
        }
        for rule in sorted(found.rules, key=lambda rule: not rule.published)
    ]
    sections = [
        (_(section.value), [figure for figure in found.figures if figure.section is section]) for section in Section
    ]
    context = {
        "title": _(found.title),
        "trail": _trail(),
        "methodology": found,
        "rules": rules,
        "sections": [(label, figures) for label, figures in sections if figures],
        "tables": [TABLES[name] for name in found.tables],
        "periods": [
            (_("Completeness check"), found.procedure.completeness),
            (_("Correction of a flaw"), found.procedure.flaw),
            (_("Its one extension"), found.procedure.extension),
            (_("Comments"), found.procedure.comments),
            (_("Notice of the hearing"), found.procedure.hearing_notice),
            (_("From the hearing to the decision"), found.procedure.act),
            (_("The whole review"), found.procedure.review),
        ],
        "fixed": in_the_law(found),
    }
    return render(request, "tariffs/methodology.html", context)


def lists(request: HttpRequest) -> HttpResponse:
    context = {
        "title": _("The law's lists"),
        "trail": _trail(),
        "items": [
            (item, cost_items.NATURES[item.nature], cost_items.KEYS[item.key]) for item in cost_items.ITEMS.values()
        ],
        "items_source": cost_items.SOURCE,
        "keys_source": cost_items.KEYS_SOURCE,
        "amended_on": cost_items.AS_AMENDED_ON,
        "grounds": [
            each for each in grounds.GROUNDS.values() if each.source.text is AUDIT_RULE and each.code.startswith("11.")
        ],
        "grounds_amended_on": grounds.AS_AMENDED_ON,
        "kinds": revenue_kinds.KINDS.values(),
        "lives": [
            (_("Useful lives of assets commissioned from 2018"), asset_classes.TABLE_2019),
            (_("Useful lives of assets commissioned before 2018"), asset_classes.TABLE_2014),
        ],
    }
    return render(request, "tariffs/lists.html", context)
