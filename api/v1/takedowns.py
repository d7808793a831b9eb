"""Taking down what was published by mistake, and restoring it."""

from typing import Any
from uuid import UUID

from django.db.models import QuerySet
from django.shortcuts import get_object_or_404
from rest_framework import serializers

from api import fields
from api.operations import Call, operation
from api.paging import Page, Paged, page_of
from core import mail
from core.access import Refused
from filings import repeats, visibility
from filings.applications import takedowns
from filings.models import Entry, applications
from filings.views.common import submitted_version, visible_docket


class Restoration(serializers.Serializer):
    reason = serializers.CharField()
    at = serializers.DateTimeField()


class Takedown(serializers.Serializer):
    id = serializers.UUIDField()
    docket = serializers.CharField(source="version.application.docket.number")
    subject = serializers.CharField(help_text="What the public is told of it.")
    content = serializers.CharField(help_text="The file's name or the lines' IDs. Empty for minutes or a comment.")
    reason = serializers.CharField()
    at = serializers.DateTimeField()
    restoration = Restoration(allow_null=True, help_text="Null while the takedown stands.")


class Repeat(serializers.Serializer):
    title = serializers.CharField()
    page = serializers.SerializerMethodField(help_text="For people.")
    descriptions = serializers.ListField(child=serializers.CharField(), help_text="The lines whose description it has.")
    amounts = serializers.ListField(child=serializers.CharField(), help_text="The lines whose amount it has.")

    def get_page(self, repeat: repeats.Repeat) -> str:
        return mail.absolute(repeat.url)


class TakedownOfLines(Takedown):
    repeated_in = Repeat(many=True, help_text="The docket's public texts that still repeat the lines.")


class PrivateReason(fields.Input):
    reason = fields.paragraph("Why. Only the applicant and the Commission will read it.")


class LinesToTakeDown(PrivateReason):
    ids = serializers.ListField(
        child=serializers.CharField(), min_length=1, max_length=takedowns.MOST_LINES, help_text="The lines' IDs."
    )


_taking_down = operation(Takedown, status=201, body=PrivateReason, roles=takedowns.ROLES)


def _every() -> QuerySet[applications.Takedown]:
    related = ("version__application__docket", "restoration", "file", "entry", "comment")
    of_documents = ("document__version__application", "claim__document__version__application")
    return applications.Takedown.objects.select_related(*related, *of_documents)


@operation(page_of(Takedown), query=Paged, roles=takedowns.ROLES)
def listing(call: Call, number: str) -> Page:
    """List the takedowns that were made in a docket, oldest first."""
    docket = visible_docket(call.request, number)
    return call.pager.by_position(list(_every().filter(version__application=docket.application_id)))


@_taking_down
def document(call: Call, pk: int, document_id: int) -> applications.Takedown:
    """Take down a document.

    Every file with the same content in the licensee's dockets goes with it.
    """
    found = get_object_or_404(submitted_version(call.request, pk).documents, pk=document_id)
    return takedowns.take_down_document(actor=call.user, document=found, **call.body)


@_taking_down
def redacted_copy(call: Call, claim_id: int) -> applications.Takedown:
    """Take down a claim's redacted copy."""
    claim = get_object_or_404(visibility.redacted_copies(call.user), pk=claim_id)
    return takedowns.take_down_copy(actor=call.user, claim=claim, **call.body)


@operation(TakedownOfLines, status=201, body=LinesToTakeDown, roles=takedowns.ROLES)
def lines(call: Call, pk: int, table: str) -> applications.Takedown:
    """Take down lines.

    They go from every version, with the findings on them and the lines that say the same. No total changes.
    """
    version = submitted_version(call.request, pk)
    ledger, ids = get_object_or_404(version.ledgers.defer("sums"), table=table), call.body["ids"]
    try:
        made: Any = takedowns.take_down_lines(
            actor=call.user, ledger=ledger, references=ids, reason=call.body["reason"]
        )
    except Refused as refusal:
        refusal.field = "ids" if refusal.field == "references" else refusal.field
        raise
    made.repeated_in = repeats.of_lines(
        version.application.docket, ledger.lines.filter(reference__in=ids).order_by("number")
    )
    return made


def _entry(call: Call, number: str, entry_number: int) -> Entry:
    return get_object_or_404(visibility.entries(call.user), docket__number=number, number=entry_number)


@_taking_down
def minutes(call: Call, number: str, entry_number: int) -> applications.Takedown:
    """Take down an edition of a hearing's minutes.

    Its attachment goes with it, and so does any edition with the same text.
    """
    return takedowns.take_down_minutes(actor=call.user, entry=_entry(call, number, entry_number), **call.body)


@_taking_down
def minutes_file(call: Call, number: str, entry_number: int) -> applications.Takedown:
    """Take down the attachment of a hearing's minutes."""
    return takedowns.take_down_minutes_file(actor=call.user, entry=_entry(call, number, entry_number), **call.body)


@_taking_down
def comment(call: Call, number: str, comment_number: int) -> applications.Takedown:
    """Take down a comment, with its author's name and its attachments."""
    found = get_object_or_404(visibility.comments(call.user), docket__number=number, number=comment_number)
    return takedowns.take_down_comment(actor=call.user, comment=found, **call.body)


@_taking_down
def attachment(call: Call, pk: int) -> applications.Takedown:
    """Take down a comment's attachment."""
    found = get_object_or_404(visibility.attachments(call.user), pk=pk)
    return takedowns.take_down_attachment(actor=call.user, attachment=found, **call.body)


@operation(Takedown, body=PrivateReason, roles=takedowns.ROLES)
def restore(call: Call, pk: UUID) -> applications.Takedown:
    """Restore what was taken down.

    It becomes public again at once, unless a claim or another takedown withholds it.
    """
    takedowns.restore(actor=call.user, takedown=get_object_or_404(_every(), pk=pk), **call.body)
    return _every().get(pk=pk)
