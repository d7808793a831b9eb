"""The ledger as the audit works in it, the figures, and where to look first."""

from dataclasses import dataclass
from typing import Any

from django import forms
from django.db.models import QuerySet
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, render
from django.urls import reverse
from django.utils.http import urlencode
from django.utils.translation import gettext as _

from audit import access, amendments, progress, suggestions
from audit.models import Audit
from audit.views.common import audit_for, audit_trail, on_team, version_of
from core.forms import Form
from core.models import User
from core.pages import Link
from filings import taken_down
from filings.applications.browsing import sum_by
from filings.applications.lines import facets_of
from filings.models import Ledger, Line
from filings.views.common import browse, filter_form
from filings.views.drafts import sections_of
from filings.views.reconciliation import context_of
from filings.visibility import Screen
from rulebook.application import FIGURES
from rulebook.ledgers.tables import COSTS


class NarrowingForm(Form):
    def __init__(self, data: Any) -> None:
        super().__init__(data)
        short = forms.TextInput({"class": "short"})
        self.fields.update(
            review=forms.ChoiceField(
                label=_("Review"),
                required=False,
                choices=[("", _("All")), ("open", _("Not reviewed")), ("done", _("Reviewed"))],
            ),
            sample=forms.IntegerField(
                label=_("Sample size"), required=False, min_value=1, max_value=1000, widget=short
            ),
            seed=forms.IntegerField(label=_("Sample seed"), required=False, min_value=0, max_value=10**9, widget=short),
        )


@dataclass(frozen=True)
class Selection:
    """The lines that the address asks for. The list and a finding on “all that match” read the same one."""

    lines: QuerySet[Line]
    narrowing: NarrowingForm
    is_narrowed: bool


def selection(request: HttpRequest, ledger: Ledger) -> Selection:
    form = NarrowingForm(request.GET)
    if not form.is_valid():
        return Selection(ledger.lines.none(), form, True)
    given, lines = form.cleaned_data, ledger.lines.all()
    if given["review"]:
        has_finding = suggestions.has_finding(ledger)
        lines = lines.filter(has_finding if given["review"] == "done" else ~has_finding)
    if given["sample"]:
        lines = lines.filter(number__in=suggestions.sample(ledger, given["sample"], given["seed"] or 0))
    return Selection(
        filter_form(request, ledger, Screen()).filter().apply(lines, is_party=True),
        form,
        bool(given["review"] or given["sample"]),
    )


def audited_ledger(audit: Audit, table: str) -> Ledger:
    version = version_of(audit)
    amendments.follow(version.application.docket)
    return get_object_or_404(version.ledgers.defer("sums"), table=table)


def tabs(audit: Audit) -> list[Link]:
    version = version_of(audit)
    tables = [
        Link(_(each.declared.label), reverse("workbench", args=[audit.pk, each.table]))
        for each in version.ledgers.only("version", "table").order_by("id")
    ]
    others = [
        (_("Figures"), "audit-figures"),
        *([(_("Reconciliation"), "audit-reconciliation")] if tables else []),
        *([(_("Where to look first"), "suggestions")] if tables else []),
        (_("Findings"), "findings"),
    ]
    return [*tables, *(Link(label, reverse(route, args=[audit.pk])) for label, route in others)]


def page_context(user: User, audit: Audit, title: str) -> dict[str, Any]:
    return {
        "audit": audit,
        "title": title,
        "trail": audit_trail(audit),
        "tabs": tabs(audit),
        "can_work": on_team(user, audit) and audit.takes_findings,
    }


def ledger(request: HttpRequest, pk: int, table: str) -> HttpResponse:
    user, audit = audit_for(request, pk, access.reads_working_papers)
    found = audited_ledger(audit, table)
    chosen = selection(request, found)
    context = browse(request, found, Screen(), *((chosen.lines, facets_of(chosen.lines)) if chosen.is_narrowed else ()))
    treated: dict[str, list[Any]] = {}
    subjects = amendments.standing(found.version, table, access.findings(user)).filter(
        reference__any=[each.line.reference for each in context["lines"]]
    )
    for subject in subjects.select_related("finding"):
        treated.setdefault(subject.reference, []).append(subject)
    context |= {
        "rows": [(each, treated.get(each.line.reference, [])) for each in context["lines"]],
        "taken_down": taken_down.of(found.version).references.get(table, ()),
        "narrowing": chosen.narrowing,
        "progress": progress.of_ledger(found),
    }
    return render(
        request,
        "audit/workbench.html",
        page_context(user, audit, _(found.declared.label)) | context | _comparison(user, found, context["by_category"]),
    )


def _comparison(user: User, ledger: Ledger, shown: list[tuple[str, str, Any]]) -> dict[str, Any]:
    """Each category's base-year total beside that of the licensee's last filing."""
    earlier = suggestions.comparable_filing(user, ledger.version)
    if earlier is None:
        return {}
    theirs = earlier.ledgers.defer("sums").get(table=ledger.table)
    now, before = (
        suggestions.base_year_costs(each) if ledger.table == COSTS else sum_by(each.facets, "category")
        for each in (ledger, theirs)
    )
    rows = [
        (label, before.get(code), now.get(code), now.get(code, 0) - before.get(code, 0))
        for code, label, _amount in shown
    ]
    return {"earlier": earlier, "comparison": rows}


def figures(request: HttpRequest, pk: int) -> HttpResponse:
    user, audit = audit_for(request, pk, access.reads_working_papers)
    version = version_of(audit)
    amendments.follow(version.application.docket)
    replaced = amendments.standing(version, FIGURES, access.findings(user)).select_related("finding__audit")
    values, by_key = version.values, {subject.reference: subject for subject in replaced}
    sections = [
        (_(section.value), [(slot.node(values.get(key)), by_key.get(key)) for key, slot in slots.items()])
        for section, slots in sections_of(version).items()
    ]
    return render(
        request,
        "audit/figures.html",
        page_context(user, audit, _("Figures")) | {"sections": sections, "explanations": version.explanations.values()},
    )


def reconciliation(request: HttpRequest, pk: int) -> HttpResponse:
    user, audit = audit_for(request, pk, access.reads_working_papers)
    context = page_context(user, audit, _("Reconciliation")) | context_of(version_of(audit))
    return render(request, "filings/reconciliation.html", context)


def where_to_look(request: HttpRequest, pk: int) -> HttpResponse:
    user, audit = audit_for(request, pk, access.reads_working_papers)
    found = [
        (each, f"{reverse('workbench', args=[pk, each.table])}?{urlencode(each.query)}")
        for each in suggestions.for_version(user, version_of(audit))
    ]
    return render(
        request, "audit/suggestions.html", page_context(user, audit, _("Where to look first")) | {"suggestions": found}
    )
