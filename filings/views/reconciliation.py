"""The reconciliation of an application with the books, for its signatory and the Commission."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

from django.db import transaction
from django.http import Http404, HttpRequest, HttpResponse, HttpResponseBase
from django.shortcuts import get_object_or_404, render
from django.utils.translation import gettext as _

from core.forms import Form, paragraph
from core.pages import bound, csv_download, form_page
from filings import visibility
from filings.applications import accounts, checks, reconciliation, submission
from filings.applications.accounts import Account
from filings.forms import NumberField
from filings.intake.columns import as_exported
from filings.intake.survey import Value
from filings.models import Source, Version
from filings.views.common import draft_trail, own_draft, version_trail
from rulebook.methodology import Frame

MOST_LISTED = 300


@dataclass(frozen=True)
class Mapped:
    """One column of a source whose values the licensee gave meanings."""

    heading: str
    accounts: list[tuple[Account, list[str]]]


def _mapped(frame: Frame, table: str, source: Source) -> Iterator[Mapped]:
    for column in (each for each in as_exported(table).columns if each.name in source.values):
        found = accounts.accounts_of(
            frame, column, list(map(Value.from_json, source.values[column.name])), source.how_read
        )
        if any(account.said for account in found):
            yield Mapped(
                accounts.heading(column), [(each, accounts.shown(frame, column, each.meaning)) for each in found]
            )


def comparisons_of(version: Version) -> list[tuple[reconciliation.Comparison, str]]:
    """Each with the licensee's explanation of its difference."""

    def explanation(comparison: reconciliation.Comparison) -> str:
        key = checks.warning_id(comparison.warning) if comparison.warning else ""
        return str(version.explanations.get(key, {}).get("answer", ""))

    return [(each, explanation(each)) for each in reconciliation.comparisons(version)]


def context_of(version: Version) -> dict[str, Any]:
    tables, frame = reconciliation.of_tables(version), version.frame
    return {
        "version": version,
        "certified_by": submission.receipt_context(version)["names"].certified_by if version.submitted_at else "",
        "tables": [
            (table, [(each, list(_mapped(frame, table.ledger.table, each.source))) for each in table.sources])
            for table in tables
        ],
        "comparisons": comparisons_of(version),
        "most_listed": MOST_LISTED,
    }


def _as_csv(context: dict[str, Any]) -> HttpResponse:
    rows = (
        (
            _(table.ledger.declared.label),
            str(of_source.source),
            mapped.heading,
            each.value.text,
            each.value.name,
            each.value.total.lines,
            each.value.total.amount,
            "; ".join(words),
        )
        for table, sources in context["tables"]
        for of_source, columns in sources
        for mapped in columns
        for each, words in mapped.accounts
    )
    header = (_("Table"), _("File"), _("Column"), _("In the file"), _("Name"), _("Lines"), _("GEL"), _("It means"))
    return csv_download("mapping.csv", [header, *rows])


def page(request: HttpRequest, pk: int) -> HttpResponseBase:
    version = get_object_or_404(visibility.versions(request.user), pk=pk)
    if not visibility.sees_secrets(request.user, version.application):
        raise Http404
    context = context_of(version)
    if "csv" in request.GET:
        return _as_csv(context)
    trail = version_trail(version) if version.submitted_at else draft_trail(version)
    return render(request, "filings/reconciliation.html", context | {"title": _("Reconciliation"), "trail": trail})


def statements(request: HttpRequest, pk: int) -> HttpResponse:
    user, draft = own_draft(request, pk)
    form, compared = Form(*bound(request)), comparisons_of(draft)
    for comparison, explanation in compared:
        name = comparison.table
        form.fields[name] = NumberField(
            label=f"{comparison.labels[0]} ({_('GEL')})", required=False, initial=comparison.stated
        )
        hint = _("For example, depreciation, or costs of another activity.")
        form.fields[f"{name}-why"] = paragraph(
            _("What any difference consists of"), required=False, help_text=hint, rows=3, longest=2000
        )
        earlier = (
            each["answer"]
            for key, each in draft.explanations.items()
            if key.startswith(f"{reconciliation.AGAINST_STATEMENTS}:{name}:")
        )
        form.initial[f"{name}-why"] = explanation or next(earlier, "")

    @transaction.atomic
    def save(**given: Any) -> str | None:
        reconciliation.set_statements(
            actor=user, version=draft, totals={each.table: given[each.table] for each, _why in compared}
        )
        now = reconciliation.comparisons(Version.objects.get(pk=pk))
        differing = {checks.warning_id(each.warning): given[f"{each.table}-why"] for each in now if each.warning}
        checks.explain(actor=user, version=draft, answers=differing)
        return None if all(differing.values()) else request.path

    return form_page(
        request,
        form,
        save,
        title=_("Against the financial statements"),
        trail=draft_trail(draft),
        intro=_(
            "Give the totals of the base year's audited statements, in lari. Only your company and the Commission see them."
        ),
        done=_("Saved."),
        template="filings/statements.html",
        context={
            "compared": [(each, why, form[each.table], form[f"{each.table}-why"]) for each, why in compared],
            "draft": draft,
        },
    )
