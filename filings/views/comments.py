"""Reading, making and answering comments."""

import re
from functools import partial
from typing import Any
from uuid import UUID, uuid4

from django import forms
from django.core import signing
from django.db.models import Prefetch, QuerySet
from django.http import HttpRequest, HttpResponse, HttpResponseBase
from django.shortcuts import get_object_or_404, render
from django.urls import reverse
from django.utils import timezone
from django.utils.http import urlencode
from django.utils.translation import gettext as _

from core import files, throttle
from core import forms as fields
from core.access import Refused, require
from core.models import Role
from core.pages import Link, bound, form_page, page_of
from filings import taken_down, visibility
from filings.models import Comment, Docket
from filings.proceeding import comments
from filings.views.common import docket_trail, visible_docket
from filings.views.takedowns import markers

LONGEST = 20_000
_SALT = "comment about"


def url_for_comment_on(docket: Docket, subject: str, path: str) -> str:
    """Signed, so that a comment can claim to be only about something that the site itself offered."""
    token = signing.Signer(salt=_SALT).sign_object([docket.pk, subject, path], compress=True)
    return f"{reverse('new-comment', args=[docket.number])}?{urlencode({'about': token})}"


def _about(request: HttpRequest, docket: Docket) -> tuple[str, str]:
    try:
        docket_id, subject, path = signing.Signer(salt=_SALT).unsign_object(request.GET.get("about", ""))
    except signing.BadSignature:
        return "", ""
    return (subject, path) if docket_id == docket.pk else ("", "")


def _trail(docket: Docket) -> list[Link]:
    return [*docket_trail(docket), Link(_("Comments"), reverse("comments", args=[docket.number]))]


def _with_attachments(request: HttpRequest) -> QuerySet[Any]:
    marked = Prefetch("attachments", visibility.marked_attachments(request.user))
    return visibility.comments(request.user).prefetch_related(marked)


def listing(request: HttpRequest, number: str) -> HttpResponse:
    docket = visible_docket(request, number)
    found, count = _with_attachments(request).filter(docket=docket), docket.comment_count
    if "held" in request.GET:
        found = found.filter(state=Comment.State.HELD)
        count = found.count()
    context = {
        "docket": docket,
        "title": _("Comments"),
        "trail": docket_trail(docket),
        "page": page_of(request, found, count, 25),
    }
    return render(request, "filings/comments.html", context | {"answers": comments.answer_table(docket)})


def comment(request: HttpRequest, number: str, comment_number: int) -> HttpResponse:
    found = get_object_or_404(_with_attachments(request), docket__number=number, number=comment_number)
    context = {
        "comment": found,
        "docket": found.docket,
        "title": _("Comment %(number)s") % {"number": found.number},
        "trail": _trail(found.docket),
        **markers(request, found.docket, taken_down.of_comment(found)),
    }
    return render(
        request, "filings/comment.html", context | {"reads_original": visibility.reads_original_comments(request.user)}
    )


def attachment(request: HttpRequest, pk: int) -> HttpResponseBase:
    return files.download(get_object_or_404(visibility.attachments(request.user), pk=pk).file)


def _attachments() -> forms.Field:
    return fields.FilesField(
        label=_("Attachments"),
        required=False,
        help_text=_("Up to five PDFs or images of 10 MB each. Staff check them before they are published."),
    )


def new(request: HttpRequest, number: str) -> HttpResponse:
    docket = visible_docket(request, number)
    about = _about(request, docket)
    form = fields.Form(*bound(request), initial={"receipt": uuid4()})
    form.fields.update(
        text=fields.paragraph(
            _("Your comment"), longest=LONGEST, rows=8, help_text=_("Say what you think and why. It will be published.")
        ),
        author=forms.CharField(
            label=_("Your name or organisation"),
            required=False,
            max_length=200,
            help_text=_("It is published. Leave it blank to stay anonymous."),
        ),
        email=forms.EmailField(
            label=_("Your e-mail address"),
            required=False,
            max_length=254,
            help_text=_("For your receipt. It is never published."),
        ),
        attachments=_attachments(),
        receipt=forms.UUIDField(widget=forms.HiddenInput, required=False),
        website=forms.CharField(required=False, widget=forms.HiddenInput),
    )

    def send(website: str, **given: Any) -> str:
        address = throttle.client_address(request)
        if throttle.COMMENTS.count(address):
            raise Refused(
                _("Very many comments have come from your network in the last hour. Keep your text and send it later.")
            )
        suspect = throttle.COMMENTS_BEFORE_HOLDING.count(address) or bool(website)
        return reverse(
            "comment-receipt", args=[comments.receive(docket=docket, about=about, suspect=suspect, **given).receipt]
        )

    page = partial(form_page, request, form, send, trail=docket_trail(docket), template="filings/new_comment.html")
    return page(
        title=_("Comment on this application"),
        submit=_("Send the comment"),
        context={"docket": docket, "about": about[0]},
    )


def receipt(request: HttpRequest, token: UUID) -> HttpResponse:
    found = get_object_or_404(Comment, receipt=token)
    return render(
        request,
        "filings/comment_receipt.html",
        {
            "comment": found,
            "takedowns": taken_down.of_comment(found),
            "title": _("Your comment has been received"),
            "trail": _trail(found.docket),
        },
    )


def letter(request: HttpRequest, number: str) -> HttpResponse:
    user, docket = require(request.user, Role.CASE_OFFICER), visible_docket(request, number)
    form = fields.Form(*bound(request), initial={"received_on": timezone.localdate()})
    form.fields.update(
        received_on=fields.day(_("Day received")),
        author=forms.CharField(label=_("Sender"), required=False, max_length=200, help_text=_("Blank if anonymous.")),
        text=fields.paragraph(
            _("Text of the letter"), longest=LONGEST, rows=8, help_text=_("Without the sender's address.")
        ),
        attachments=fields.FilesField(label=_("Scans"), required=False),
        is_late=forms.BooleanField(
            label=_("It arrived after the comment period"),
            required=False,
            help_text=_("It is published and marked as late. The decision does not wait for an answer to it."),
        ),
    )
    enter = partial(comments.enter_letter, actor=user, docket=docket)
    return form_page(
        request, form, enter, title=_("Enter a letter received on paper"), trail=_trail(docket), done=_("Saved.")
    )


def moderate(request: HttpRequest, number: str, comment_number: int) -> HttpResponse:
    user = require(request.user, Role.CASE_OFFICER)
    found = get_object_or_404(visibility.comments(user), docket__number=number, number=comment_number)
    is_redacted, attached = found.state == Comment.State.REDACTED, list(found.attachments.select_related("file"))
    initial = {
        "state": found.state,
        "reason": found.reason,
        "author": found.public_author if is_redacted else found.author,
        "text": found.public_text if is_redacted else found.original,
        "public_attachments": [each.pk for each in attached if each.is_public],
    }
    states = [
        (Comment.State.PUBLISHED, _("Publish it as it is")),
        (Comment.State.REDACTED, _("Publish it with parts removed")),
        (Comment.State.WITHHELD, _("Withhold it")),
    ]
    form = fields.Form(*bound(request), initial=initial)
    form.fields.update(
        state=forms.ChoiceField(label=_("Decision"), choices=states, widget=forms.RadioSelect),
        author=forms.CharField(label=_("Name to publish"), required=False, max_length=200),
        text=fields.paragraph(_("Text to publish"), required=False, longest=LONGEST, rows=8),
        reason=fields.paragraph(
            _("Reason for anything left out"), required=False, rows=2, help_text=_("The reason will be public.")
        ),
    )
    if attached:
        form.fields["public_attachments"] = forms.TypedMultipleChoiceField(
            label=_("Attachments to publish"),
            required=False,
            coerce=int,
            choices=[(a.pk, a.file.name) for a in attached],
            widget=forms.CheckboxSelectMultiple,
        )
    trail = [*_trail(found.docket), Link(_("Comment %(number)s") % {"number": found.number}, found.get_absolute_url())]
    return form_page(
        request,
        form,
        partial(comments.moderate, actor=user, comment=found),
        title=_("Publish, redact or withhold"),
        trail=trail,
        done=_("Saved."),
    )


class _Numbers(forms.CharField):
    def clean(self, value: Any) -> list[int]:
        spans = [
            re.fullmatch(r"([0-9]{1,6})(?:-([0-9]{1,6}))?", part)
            for part in re.split(r"[,\s]+", super().clean(value))
            if part
        ]
        if not all(spans):
            raise forms.ValidationError(_("Write numbers and ranges, such as 1-3, 7."))
        return sorted({n for span in spans if span for n in range(int(span[1]), int(span[2] or span[1]) + 1)})


def topic(request: HttpRequest, number: str, pk: int | None = None) -> HttpResponse:
    user, docket = require(request.user, Role.CASE_OFFICER), visible_docket(request, number)
    found = get_object_or_404(docket.topics, pk=pk) if pk else None
    ungrouped = (
        docket.comments.filter(topic=found).exclude(state=Comment.State.WITHHELD).values_list("number", flat=True)
    )
    initial = {"numbers": comments.ranges(list(ungrouped))} | (
        {"title": found.title, "answer": found.answer} if found else {}
    )
    form = fields.Form(*bound(request), initial=initial)
    form.fields.update(
        title=forms.CharField(label=_("Topic"), max_length=200),
        numbers=_Numbers(label=_("Comments"), required=False, help_text=_("Write numbers and ranges, such as 1-3, 7.")),
        answer=fields.paragraph(
            _("The Commission's answer"), required=False, rows=8, help_text=_("It is published at once.")
        ),
    )
    save = partial(comments.save_topic, actor=user, docket=docket, topic=found)
    return form_page(request, form, save, title=_("Group and answer comments"), trail=_trail(docket), done=_("Saved."))
