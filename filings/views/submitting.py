"""Explaining warnings, checking the answers, and certifying."""

from typing import Any

from django import forms
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.urls import reverse
from django.utils.translation import gettext as _

from core.forms import Form, GuardedForm, paragraph
from core.pages import bound, form_page
from filings.applications import checks, reconciliation, submission
from filings.applications.inputs import AGAINST_HISTORY
from filings.models import Docket, Version
from filings.proceeding import amendments
from filings.views.common import draft_trail, own_draft, own_version
from filings.views.drafts import sections_of
from filings.views.reconciliation import comparisons_of
from filings.views.uploads import problems_csv
from rulebook.ledgers.tables import TABLES
from rulebook.problems import Problem


def where_to_mend(draft: Version, problem: Problem) -> str:
    slot = draft.frame.slots.get(problem.key)
    if problem.code == reconciliation.AGAINST_STATEMENTS:
        return reverse("draft-statements", args=[draft.pk])
    if problem.code == AGAINST_HISTORY:
        return reverse("roll-forward", args=[draft.pk]) + f"#{problem.key}"
    if problem.part in TABLES:
        return reverse("draft-table", args=[draft.pk, problem.part])
    if problem.part in (checks.DOCUMENTS, checks.CLAIMS):
        return reverse(f"draft-{problem.part}", args=[draft.pk])
    if slot and not slot.figure.set_by_commission:
        return reverse("draft-figures", args=[draft.pk, slot.figure.section.name.lower()]) + f"#id_{problem.key}"
    return draft.get_absolute_url()


def warnings(request: HttpRequest, pk: int) -> HttpResponse:
    user, draft = own_draft(request, pk)
    form, queries = Form(*bound(request)), checks.review(draft, waits=False).warnings
    for query in queries:
        form.fields[query.id] = paragraph(_("Your explanation"), required=False, rows=2, longest=2000)
        form.initial[query.id] = query.answer
    return form_page(
        request,
        form,
        lambda **answers: checks.explain(actor=user, version=draft, answers=answers),
        title=_("Explain the warnings"),
        trail=draft_trail(draft),
        intro=_(
            "Correct what is wrong, and explain what is right. The Commission's staff will read your explanations."
        ),
        done=_("Saved."),
        template="filings/warnings.html",
        context={
            "queries": [(query.problem, where_to_mend(draft, query.problem), form[query.id]) for query in queries]
        },
    )


def answers_of(version: Version) -> list[dict[str, Any]]:
    values = version.values
    sections = (
        (section, [slot.node(values[key]) for key, slot in slots.items() if key in values])
        for section, slots in sections_of(version).items()
    )
    return [
        {"label": _(section.value), "name": section.name.lower(), "nodes": nodes}
        for section, nodes in sections
        if nodes
    ]


def check(request: HttpRequest, pk: int) -> HttpResponse:
    user, draft = own_version(request, pk)
    if draft.submitted_at:
        return redirect("receipt", pk)
    review = checks.review(draft, waits=False)
    if "csv" in request.GET:
        return problems_csv([*review.errors, *(query.problem for query in review.warnings)])
    form = GuardedForm(*bound(request), initial={"seen": draft.revision})
    form.fields["certified"] = forms.BooleanField(
        label=_(
            "I certify, for %(licensee)s, that this application, its reconciliation and its documents are accurate and complete."
        )
        % {"licensee": draft.application.licensee},
        error_messages={"required": _("Tick the box to certify the application.")},
    )

    def submit(seen: str, certified: bool) -> str:
        submission.submit(actor=user, version=draft, seen=seen)
        return reverse("receipt", args=[pk])

    docket = Docket.objects.filter(application=draft.application).first()
    context = {
        "announcement": amendments.announcement(docket, draft) if docket and not review.errors else None,
        "draft": draft,
        "review": review,
        "errors": [(error, where_to_mend(draft, error)) for error in review.errors],
        "sections": answers_of(draft),
        "ledgers": draft.ledgers.select_related("file").order_by("id"),
        "reconciled": reconciliation.of_tables(draft),
        "comparisons": comparisons_of(draft),
        "documents": draft.documents.select_related("file"),
    }
    page = {"title": _("Check your answers"), "submit": _("Certify and submit"), "template": "filings/check.html"}
    return form_page(request, form, submit, trail=draft_trail(draft), context=context, **page)
