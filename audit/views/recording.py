"""The forms that record a finding: on lines, on a figure, on an allocation key, or from a calculator."""

from collections.abc import Mapping, Sequence
from dataclasses import fields as fields_of
from decimal import Decimal
from html import unescape
from typing import Any

from django import forms
from django.contrib import messages
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, render
from django.urls import reverse
from django.utils.html import strip_tags
from django.utils.http import urlencode
from django.utils.translation import gettext as _

from audit import findings
from audit.models import Audit, Finding
from audit.views.common import audit_for, audit_trail, on_team, version_of
from audit.views.workbench import audited_ledger, selection
from core import formulas, languages
from core.forms import Form, paragraph
from core.pages import Link, bound
from core.previews import Preview, preview_page
from filings import taken_down
from filings.applications import lines
from filings.applications.browsing import shown_cell
from filings.forms import NumberField, column_field, figure_field
from filings.models import Ledger
from rulebook.calculators import CALCULATORS, Calculator
from rulebook.engine.units import PERCENT
from rulebook.law.cost_items import KEYS
from rulebook.law.grounds import GROUNDS
from rulebook.law.places import COMMON
from rulebook.ledgers.layouts import layout
from rulebook.ledgers.summary import SEPARATOR
from rulebook.ledgers.tables import ALLOWED, COSTS, REVENUES

Verdict = Finding.Verdict
_PREFILLED = ("verdict", "ground", "allowed", "evidence")


def _case_fields(verdicts: Sequence[str]) -> dict[str, forms.Field]:
    grounds = [
        (g.code, f"{g.source.article} {_(g.label)}") for g in GROUNDS.values() if set(g.verdicts) & set(verdicts)
    ]
    return {
        "ground": forms.ChoiceField(
            label=_("Ground"),
            choices=[("", "—"), *grounds],
            help_text=_("The article of the audit rule, or of Annex 1."),
        ),
        "reasoning": paragraph(_("Reasoning")),
        "evidence": paragraph(_("Evidence"), rows=2, help_text=_("The documents and facts that the finding rests on.")),
        "file": forms.FileField(label=_("A file of evidence"), required=False, help_text=_("It is never published.")),
        "is_confidential": forms.BooleanField(
            label=_("The reasoning or the evidence tells a commercial secret"), required=False
        ),
    }


def _case(given: dict[str, Any], **fixed: Any) -> findings.Case:
    return findings.Case(
        **{field.name: given.pop(field.name) for field in fields_of(findings.Case) if field.name in given}, **fixed
    )


def _back_to(audit: Audit, ledger: Ledger, query: str = "") -> list[Link]:
    return [
        *audit_trail(audit),
        Link(
            _(ledger.declared.label),
            reverse("workbench", args=[audit.pk, ledger.table]) + (f"?{query}" if query else ""),
        ),
    ]


def _recorded(request: HttpRequest, finding: Finding) -> None:
    messages.success(
        request,
        _("%(finding)s is recorded. Lines covered: %(count)s.")
        % {"finding": finding, "count": finding.subjects.count()},
    )


def on_lines(request: HttpRequest, pk: int, table: str) -> HttpResponse:
    """On the lines numbered in the address or, with `all`, on every line that its filter matches."""
    user, audit = audit_for(request, pk, on_team)
    ledger, query = audited_ledger(audit, table), request.GET.copy()
    numbers = [int(each) for each in query.pop("line", []) if each.isascii() and each.isdecimal() and len(each) < 9]
    chosen = selection(request, ledger).lines if query.pop("all", None) else ledger.lines.filter(number__in=numbers)
    prefilled: dict[str, Any] = {name: query.pop(name)[0] for name in _PREFILLED if name in query}
    facets, frame, verdicts = lines.facets_of(chosen), ledger.version.frame, findings.verdicts_for(table)
    count = sum(facet["count"] for facet in facets)
    form = Form(*bound(request), initial=prefilled | {"version": ledger.version_id})
    form.fields["verdict"] = forms.ChoiceField(
        label=_("Finding"), choices=[(each.value, each.label) for each in verdicts], widget=forms.RadioSelect
    )
    form.fields["version"] = forms.IntegerField(widget=forms.HiddenInput)
    if Verdict.REDUCED in verdicts:
        if count == 1:
            form.fields["allowed"] = NumberField(label=_("Allowed amount (GEL)"), required=False)
        form.fields["percent"] = NumberField(label=_("Percentage allowed"), required=False, unit=PERCENT)
    changeable = [column for column in ledger.declared.auditable if column is not ALLOWED]
    form.fields.update({column.name: column_field(frame, column, False, _("No change")) for column in changeable})
    for column in changeable:
        form.fields[column.name].help_text = ""
    reads = list(form.fields)
    form.fields.update(_case_fields(verdicts))

    def target(given: Mapping[str, Any]) -> dict[str, Any]:
        changes = {column.name: given[column.name] for column in changeable if given[column.name] not in (None, "")}
        seen = Ledger.objects.filter(version__application=ledger.version.application, table=table)
        return {
            "ledger": get_object_or_404(seen, version=given["version"]),
            "chosen": chosen,
            "treatment": findings.Treatment(given.get("allowed"), given.get("percent"), changes),
        }

    def foresee(given: Mapping[str, Any]) -> Preview:
        return findings.preview_lines(actor=user, audit=audit, verdict=given["verdict"], **target(given))

    def record(**given: Any) -> None:
        _recorded(request, findings.on_lines(actor=user, audit=audit, case=_case(given), **target(given)))

    line = chosen.first() if count == 1 else None
    row = lines.row_of(line, table, for_parties=True) if line else {}
    down = sorted(taken_down.of(ledger.version).references.get(table, ()))
    context = {
        "taken_down": chosen.filter(reference__any=down).order_by("number").values_list("reference", flat=True)
        if down
        else [],
        "count": count,
        "total": sum(Decimal(facet["amount"]) for facet in facets),
        "cells": [
            (_(column.label), shown_cell(frame, column, row))
            for column in ledger.declared.columns
            if column.name in row
        ],
        "reducing": [form[name] for name in ("allowed", "percent") if name in form.fields],
        "reclassifying": [form[column.name] for column in changeable],
        "case": [form[name] for name in _case_fields([])],
        "calculators": [
            Link(_(each.rule.label), reverse("calculator", args=[pk, table, line.number, name]))
            for name, each in CALCULATORS.items()
            if line and table != REVENUES and each.on_costs == (table == COSTS)
        ],
    }
    return preview_page(
        request,
        form,
        record,
        foresee=foresee,
        reads=reads,
        title=_("Record a finding"),
        trail=_back_to(audit, ledger, query.urlencode()),
        submit=_("Record the finding"),
        template="audit/record.html",
        context=context,
    )


def on_figure(request: HttpRequest, pk: int, key: str) -> HttpResponse:
    user, audit = audit_for(request, pk, on_team)
    version = version_of(audit)
    slot = version.frame.slots.get(key)
    if slot is None or slot.figure.set_by_commission:
        raise Http404
    allowed, form = figure_field(slot), Form(*bound(request), initial={"ground": "7.6"})
    allowed.label, allowed.required, allowed.help_text = _("Allowed value"), True, _(slot.figure.unit.label)
    form.fields.update(allowed=allowed, **_case_fields([Verdict.REPLACED]))

    def foresee(given: Mapping[str, Any]) -> Preview:
        return findings.preview_figure(actor=user, audit=audit, key=key, allowed=given["allowed"])

    def record(allowed: Decimal, **given: Any) -> None:
        _recorded(
            request,
            findings.on_figure(
                actor=user, audit=audit, key=key, allowed=allowed, case=_case(given, verdict=Verdict.REPLACED)
            ),
        )

    filed = version.values.get(key)
    intro = _("Filed: %(value)s") % {
        "value": _("none") if filed is None else f"{languages.number(filed)} {_(slot.figure.unit.label)}"
    }
    trail = [*audit_trail(audit), Link(_("Figures"), reverse("audit-figures", args=[pk]))]
    return preview_page(
        request,
        form,
        record,
        foresee=foresee,
        reads=["allowed"],
        title=slot.title,
        trail=trail,
        intro=intro,
        submit=_("Record the finding"),
    )


def on_key(request: HttpRequest, pk: int) -> HttpResponse:
    """Split by another key all the common lines of a table that one key splits."""
    user, audit = audit_for(request, pk, on_team)
    version = version_of(audit)
    pools: dict[str, tuple[Ledger, str, list[str]]] = {}
    for ledger in version.ledgers.order_by("id"):
        at = layout(version.frame, ledger.table).fields.index("key")
        for group in (group for group in ledger.summary.groups if group[0] == COMMON):
            pools.setdefault(f"{ledger.table}-{group[at]}", (ledger, group[at], []))[2].append(SEPARATOR.join(group))
    if not pools or len(version.frame.cost_places) < 2:
        raise Http404
    form = Form(*bound(request), initial={"ground": "13.4"})
    names = [
        (name, _("%(table)s, now split by: %(key)s") % {"table": _(ledger.declared.label), "key": _(KEYS[key])})
        for name, (ledger, key, _groups) in pools.items()
    ]
    form.fields["pool"] = forms.ChoiceField(label=_("Common lines"), choices=names)
    form.fields["key"] = column_field(version.frame, next(iter(pools.values()))[0].declared.by_name["key"], True)
    form.fields.update(_case_fields([Verdict.RECLASSIFIED]))

    def target(given: Mapping[str, Any]) -> dict[str, Any]:
        ledger, _old, groups = pools[given["pool"]]
        treatment = findings.Treatment(changes={"key": given["key"]})
        return {"ledger": ledger, "chosen": ledger.lines.filter(group__any=groups), "treatment": treatment}

    def foresee(given: Mapping[str, Any]) -> Preview:
        return findings.preview_lines(actor=user, audit=audit, verdict=Verdict.RECLASSIFIED, **target(given))

    def record(**given: Any) -> None:
        case = _case(given, verdict=Verdict.RECLASSIFIED)
        _recorded(request, findings.on_lines(actor=user, audit=audit, case=case, **target(given)))

    intro = _("To change a key's values instead, replace them under “Figures”.")
    return preview_page(
        request,
        form,
        record,
        foresee=foresee,
        reads=["pool", "key"],
        title=_("Replace an allocation key"),
        trail=audit_trail(audit),
        intro=intro,
        submit=_("Record the finding"),
    )


def calculator(request: HttpRequest, pk: int, table: str, number: int, name: str) -> HttpResponse:
    _user, audit = audit_for(request, pk, on_team)
    ledger, chosen = audited_ledger(audit, table), CALCULATORS.get(name)
    line = get_object_or_404(ledger.lines, number=number)
    if chosen is None:
        raise Http404
    form = Form(request.GET or None, initial={"amount": lines.row_of(line, table)[ledger.declared.amount]})
    form.fields.update(
        {t.name: NumberField(label=_(t.label), help_text=_(t.unit.label), unit=t.unit) for t in chosen.terms}
    )
    for term in chosen.terms if form.is_valid() else ():
        if breach := term.bounds.breach(form.cleaned_data[term.name]):
            form.add_error(term.name, f"{_(term.label)}: {breach}.")
    context = {
        "form": form,
        "title": _(chosen.rule.label),
        "trail": _back_to(audit, ledger),
        "calculator": chosen,
        "line": line,
        "symbols": formulas.in_symbols(chosen.tree),
    }
    if form.is_valid():
        context |= _calculated(
            chosen, form.cleaned_data, f"{reverse('record-finding', args=[pk, table])}?line={number}"
        )
    return render(request, "audit/calculator.html", context)


def _calculated(chosen: Calculator, values: dict[str, Decimal], address: str) -> dict[str, Any]:
    allowed, working = chosen.allowed(values), formulas.in_values(chosen.tree, values)
    evidence = f"{_(chosen.rule.label)}: {unescape(strip_tags(working))} = {languages.number(allowed)}"
    prefilled = {"ground": chosen.ground, "evidence": evidence, "verdict": Verdict.RECLASSIFIED}
    if Verdict.REDUCED in GROUNDS[chosen.ground].verdicts:
        prefilled |= {"verdict": Verdict.REDUCED, "allowed": languages.editable(allowed)}
    return {
        "allowed": allowed,
        "working": working,
        "record": f"{address}&{urlencode(prefilled)}",
        "is_cut": allowed < values["amount"],
    }
