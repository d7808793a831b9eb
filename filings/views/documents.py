"""A draft's documents and confidentiality claims."""

from functools import partial
from typing import Any

from django import forms
from django.contrib import messages
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse
from django.utils.translation import gettext as _
from django.views.decorators.http import require_POST

from core.forms import Form, paragraph
from core.pages import Link, bound, form_page
from filings.applications import documents
from filings.models import Claim, Version
from filings.views.common import draft_trail, own_draft


def checklist(request: HttpRequest, pk: int) -> HttpResponse:
    user, draft = own_draft(request, pk)
    kinds, attached = (
        documents.kinds(draft.application.methodology),
        list(draft.documents.select_related("file", "claim")),
    )
    lacking = [kind for kind in kinds if all(each.kind != kind.code for each in attached)]
    form = Form(*bound(request), initial={"kind": (lacking or kinds)[0].code})
    form.fields.update(
        kind=forms.ChoiceField(label=_("Kind of document"), choices=[(kind.code, _(kind.label)) for kind in kinds]),
        file=forms.FileField(
            label=_("File"), help_text=_("A PDF or an image of up to 100 MB, or a spreadsheet of up to 10 MB.")
        ),
        secret_because=paragraph(
            _("If it is confidential, say why"), required=False, rows=2, help_text=_("The reason will be public.")
        ),
    )

    def attach(**given: Any) -> str:
        documents.attach(actor=user, version=draft, **given)
        return request.path

    context = {
        "draft": draft,
        "kinds": [(kind, [each for each in attached if each.kind == kind.code]) for kind in kinds],
    }
    page = partial(
        form_page, request, form, attach, trail=draft_trail(draft), template="filings/documents.html", context=context
    )
    return page(title=_("Documents"), submit=_("Upload"), done=_("The document is attached."))


@require_POST
def remove(request: HttpRequest, pk: int, document_id: int) -> HttpResponse:
    user, draft = own_draft(request, pk)
    documents.remove(actor=user, document=get_object_or_404(draft.documents, pk=document_id))
    messages.success(request, _("The document is removed."))
    return redirect("draft-documents", pk)


def _claimable(draft: Version) -> dict[str, Claim]:
    """Each thing that can be claimed, with its claim or a blank one."""
    blank = [Claim(version=draft, document=each) for each in draft.documents.select_related("file")]
    for ledger in draft.ledgers.order_by("id"):
        blank += [Claim(version=draft, table=ledger.table, whole_table=True)] if ledger.count else []
        blank += [Claim(version=draft, table=ledger.table)] if ledger.confidential_count else []
    return {
        f"document-{claim.document_id}"
        if claim.document_id
        else f"{'table' if claim.whole_table else 'lines'}-{claim.table}": claim
        for claim in (*blank, *draft.claims.all())
    }


def claims(request: HttpRequest, pk: int) -> HttpResponse:
    _user, draft = own_draft(request, pk)
    return render(
        request,
        "filings/claims.html",
        {
            "draft": draft,
            "title": _("Confidentiality claims"),
            "trail": draft_trail(draft),
            "claims": _claimable(draft),
        },
    )


def claim(request: HttpRequest, pk: int, target: str) -> HttpResponse:
    user, draft = own_draft(request, pk)
    found = _claimable(draft).get(target)
    if found is None:
        raise Http404
    form, dropping = Form(*bound(request), initial={"reason": found.reason}), "delete" in request.POST
    if not dropping:
        form.fields.update(
            reason=paragraph(
                _("Why it is a commercial secret or personal data"), help_text=_("The reason will be public.")
            ),
            public_copy=forms.FileField(
                label=_("A redacted copy for the public"),
                required=False,
                help_text=_("A PDF, from which the secrets are removed and not merely covered."),
            ),
        )

    def save(**given: Any) -> None:
        if dropping:
            documents.drop_claim(actor=user, claim=found)
        else:
            documents.claim(
                actor=user,
                version=draft,
                document=found.document,
                table=found.table,
                whole_table=found.whole_table,
                **given,
            )

    trail = [*draft_trail(draft), Link(_("Confidentiality claims"), reverse("draft-claims", args=[pk]))]
    return form_page(
        request,
        form,
        save,
        title=found.subject,
        trail=trail,
        done=_("Saved."),
        context={"delete": _("Drop the claim") if found.pk else ""},
    )
