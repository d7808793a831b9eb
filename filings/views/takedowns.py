"""The pages on which something is taken down or restored."""

from collections.abc import Callable, Collection, Iterable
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
from core.access import has_role, require
from core.pages import Link, bound, form_page
from filings import repeats, visibility
from filings.applications import takedowns
from filings.models import Comment, Docket, Entry, Line
from filings.models.applications import Takedown
from filings.views.common import docket_trail, submitted_version, version_trail

MOST_REPEATS_SHOWN = 100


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
        "If a document repeats them, take that down too."
    )
    verdict, links = _repeats(version.application.docket, chosen)
    if version.application.docket.entries.filter(kind=Entry.Kind.DETERMINATION).exists():
        verdict += " " + _("An adopted act keeps the ground and the effect of each finding on these lines.")
    return _page(
        request,
        LinesForm(*bound(request), chosen),
        partial(takedowns.take_down_lines, actor=user, ledger=ledger),
        title=_("Take down lines"),
        intro=f"{intro}\n\n{verdict}",
        trail=[*version_trail(version), Link(_(ledger.declared.label), ledger.get_absolute_url())],
        context={"papers": links},
    )


def _repeats(docket: Docket, chosen: Collection[Line]) -> tuple[str, list[Link]]:
    found = repeats.of_lines(docket, chosen)
    if not found:
        return _(
            "Their descriptions and amounts were not found in this docket's reports, acts, minutes, comments or "
            "notices. Scans and other wordings cannot be searched."
        ), []
    verdict = _(
        "Public texts of this docket that will still repeat them: %(count)s. Minutes, comments and their attachments "
        "can be taken down from their own pages. Reports, acts and notices stay as they are."
    )
    return verdict % {"count": len(found)}, [Link(_label(each), each.url) for each in found[:MOST_REPEATS_SHOWN]]


def _label(repeat: repeats.Repeat) -> str:
    kinds = ((_("the description of %(lines)s"), repeat.descriptions), (_("the amount of %(lines)s"), repeat.amounts))
    what = (message % {"lines": ", ".join(references)} for message, references in kinds if references)
    return f"{repeat.title}: {'; '.join(what)}"


def _entry_trail(entry: Entry) -> list[Link]:
    return [*docket_trail(entry.docket), Link(entry.get_kind_display(), entry.get_absolute_url())]


def _comment_trail(comment: Comment) -> list[Link]:
    title = _("Comment %(number)s") % {"number": comment.number}
    return [*docket_trail(comment.docket), Link(title, comment.get_absolute_url())]


def minutes(request: HttpRequest, number: str, entry_number: int) -> HttpResponse:
    user = require(request.user, *takedowns.ROLES)
    entry = get_object_or_404(visibility.entries(user), docket__number=number, number=entry_number)
    intro = _(
        "The public loses this edition of the minutes and its attachment at once, and any edition with the same text. "
        "A marker takes its place, and the docket gets an entry. The parties keep it. Editions with another text stay "
        "public, so check them too. To publish a text without the secret, correct the minutes."
    )
    act = partial(takedowns.take_down_minutes, actor=user, entry=entry)
    title = _("Take down these minutes")
    return _page(request, ReasonForm(*bound(request)), act, title=title, intro=intro, trail=_entry_trail(entry))


def minutes_file(request: HttpRequest, number: str, entry_number: int) -> HttpResponse:
    user = require(request.user, *takedowns.ROLES)
    with_file = visibility.readable_entries(user).filter(gives_file=True)
    entry = get_object_or_404(with_file, docket__number=number, number=entry_number)
    act = partial(takedowns.take_down_minutes_file, actor=user, entry=entry)
    file = Link(entry.file.name, f"{entry.get_absolute_url()}?file")
    return _file_page(request, act, _("Take down the attachment"), file, _entry_trail(entry))


def comment(request: HttpRequest, number: str, comment_number: int) -> HttpResponse:
    user = require(request.user, *takedowns.ROLES)
    found = get_object_or_404(visibility.comments(user), docket__number=number, number=comment_number)
    intro = _(
        "The public loses this comment, its author's name and its attachments at once. A marker takes its place, and "
        "the docket gets an entry. The parties keep it, and it still needs an answer. To publish a part of it later, "
        "redact it and then restore it."
    )
    act = partial(takedowns.take_down_comment, actor=user, comment=found)
    title = _("Take down this comment")
    return _page(request, ReasonForm(*bound(request)), act, title=title, intro=intro, trail=_comment_trail(found))


def attachment(request: HttpRequest, pk: int) -> HttpResponse:
    user = require(request.user, *takedowns.ROLES)
    found = get_object_or_404(visibility.attachments(user), pk=pk)
    act = partial(takedowns.take_down_attachment, actor=user, attachment=found)
    file = Link(found.file.name, reverse("attachment", args=[pk]))
    return _file_page(request, act, _("Take down the attachment"), file, _comment_trail(found.comment))


def markers(request: HttpRequest, docket: Docket, found: list[Takedown]) -> dict[str, Any]:
    """The context of `filings/_takedowns.html` on the page of an entry or a comment."""
    return {
        "takedowns": found,
        "is_party": bool(found) and visibility.sees_secrets(request.user, docket.application),
        "takes_down": has_role(request.user, *takedowns.ROLES),
    }


def _trail_to(takedown: Takedown) -> list[Link]:
    if takedown.entry:
        return _entry_trail(takedown.entry)
    return _comment_trail(takedown.comment) if takedown.comment else version_trail(takedown.version)


def restore(request: HttpRequest, pk: UUID) -> HttpResponse:
    user = require(request.user, *takedowns.ROLES)
    takedown = get_object_or_404(Takedown, pk=pk)
    intro = _(
        "%(subject)s. It becomes public again at once, unless a claim or another takedown withholds it. "
        "It was taken down because: %(reason)s"
    ) % {"subject": ": ".join(filter(None, (takedown.subject, takedown.content))), "reason": takedown.reason}
    return form_page(
        request,
        ReasonForm(*bound(request)),
        partial(takedowns.restore, actor=user, takedown=takedown),
        title=_("Restore what was taken down"),
        intro=intro,
        submit=_("Restore it"),
        done=_("The docket is updated."),
        trail=_trail_to(takedown),
    )
