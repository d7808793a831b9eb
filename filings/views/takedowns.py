"""The pages on which something is taken down or restored."""

from collections.abc import Callable, Iterable
from functools import partial
from typing import Any
from uuid import UUID

from django import forms
from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect
from django.urls import reverse
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from core import forms as fields
from core import languages
from core.access import require
from core.pages import Link, bound, form_page
from filings import visibility
from filings.applications import takedowns
from filings.models import Line
from filings.models.applications import Takedown
from filings.views.common import submitted_version, version_trail


class ReasonForm(fields.Form):
    reason = fields.paragraph(
        gettext_lazy("Reason"), help_text=gettext_lazy("Only the applicant and the Commission will read it.")
    )


class LinesForm(ReasonForm):
    references = forms.MultipleChoiceField(label=gettext_lazy("Lines"), widget=forms.CheckboxSelectMultiple)
    field_order = ["references", "reason"]

    def __init__(self, data: Any, files: Any, lines: Iterable[Line]) -> None:
        labels = {
            line.reference: f"{line.reference} · {line.caption} · {languages.number(line.amount, 2)}" for line in lines
        }
        super().__init__(data, files, initial={"references": list(labels)})
        field: Any = self.fields["references"]
        field.choices = list(labels.items())


def _page(request: HttpRequest, form: forms.Form, act: Callable[..., Takedown], **page: Any) -> HttpResponse:
    done = _("It is taken down, and the docket says so.")
    return form_page(request, form, act, submit=_("Take it down"), done=done, **page)


def _file_page(
    request: HttpRequest, act: Callable[..., Takedown], title: str, file: Link, trail: list[Link]
) -> HttpResponse:
    intro = _(
        "The public loses this file at once, wherever the licensee has filed it or files it later. "
        "A marker takes its place, and the docket gets an entry. The parties keep it."
    )
    form = ReasonForm(*bound(request))
    return _page(request, form, act, title=title, intro=intro, trail=trail, context={"papers": [file]})


def document(request: HttpRequest, pk: int, document_id: int) -> HttpResponse:
    user, version = require(request.user, *takedowns.ROLES), submitted_version(request, pk)
    found = get_object_or_404(version.documents, pk=document_id)
    act = partial(takedowns.take_down_document, actor=user, document=found)
    file = Link(found.file.name, reverse("document", args=[pk, document_id]))
    return _file_page(request, act, _("Take down a document"), file, version_trail(version))


def redacted_copy(request: HttpRequest, claim_id: int) -> HttpResponse:
    user = require(request.user, *takedowns.ROLES)
    claim = get_object_or_404(visibility.redacted_copies(user), pk=claim_id)
    assert claim.public_copy
    act = partial(takedowns.take_down_copy, actor=user, claim=claim)
    file = Link(claim.public_copy.name, reverse("redacted-copy", args=[claim_id]))
    return _file_page(request, act, _("Take down the redacted copy"), file, version_trail(claim.version))


def lines(request: HttpRequest, pk: int, table: str) -> HttpResponse:
    user, version = require(request.user, *takedowns.ROLES), submitted_version(request, pk)
    ledger = get_object_or_404(version.ledgers.defer("sums"), table=table)
    numbers = [int(each) for each in request.GET.getlist("line") if each.isdecimal() and len(each) < 10]
    chosen = ledger.lines.filter(number__in=numbers).order_by("number")
    if not chosen:
        messages.error(request, _("Tick the lines to take down first."))
        return redirect(ledger)
    intro = _(
        "The public loses these lines and the findings on them at once, in every version, later ones included. "
        "Lines that say the same go with them. Totals and tariffs stay as they are, and the docket gets an entry. "
        "If a document or a comment repeats them, take that down too."
    )
    return _page(
        request,
        LinesForm(*bound(request), chosen),
        partial(takedowns.take_down_lines, actor=user, ledger=ledger),
        title=_("Take down lines"),
        intro=intro,
        trail=[*version_trail(version), Link(_(ledger.declared.label), ledger.get_absolute_url())],
    )


def restore(request: HttpRequest, pk: UUID) -> HttpResponse:
    user = require(request.user, *takedowns.ROLES)
    takedown = get_object_or_404(Takedown, pk=pk)
    intro = _(
        "%(subject)s: %(content)s. It becomes public again at once, unless a claim or another takedown withholds it. "
        "It was taken down because: %(reason)s"
    ) % {"subject": takedown.subject, "content": takedown.content, "reason": takedown.reason}
    return form_page(
        request,
        ReasonForm(*bound(request)),
        partial(takedowns.restore, actor=user, takedown=takedown),
        title=_("Restore what was taken down"),
        intro=intro,
        submit=_("Restore it"),
        done=_("The docket is updated."),
        trail=version_trail(takedown.version),
    )
