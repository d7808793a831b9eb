"""Dockets, with their entries, comments and hearings."""

from typing import Any

from django.contrib.postgres.expressions import ArraySubquery
from django.db.models import OuterRef, QuerySet
from django.db.models.functions import JSONObject, TruncDate
from django.http import Http404, HttpResponseBase
from django.shortcuts import get_object_or_404
from drf_spectacular.utils import extend_schema_field
from rest_framework import serializers

from api import fields
from api.operations import Call, operation
from api.paging import Page, Paged, page_of
from core import files
from core.access import Visitor
from filings import models, visibility
from filings.proceeding import comments as commenting
from filings.proceeding.deadlines import Deadlines
from filings.views.common import visible_docket
from rulebook.methodologies import EVERY_FILING


class Docket(serializers.Serializer):
    number = serializers.CharField()
    title = serializers.CharField(source="heading")
    licensee = fields.Licensee(source="application.licensee")
    methodology = serializers.CharField(source="application.methodology_id")
    year = serializers.IntegerField(source="application.year", help_text="The calculation year.")
    period_years = serializers.IntegerField(source="application.period_years")
    stage = serializers.ChoiceField(models.Stage.values)
    takes_comments = serializers.BooleanField()
    on_own_initiative = serializers.BooleanField()
    opened_at = serializers.DateTimeField()
    filing_due_on = serializers.DateField(allow_null=True)
    filed_on = serializers.DateField(allow_null=True)
    accepted_on = serializers.DateField(allow_null=True)
    revoked_on = serializers.DateField(allow_null=True, help_text="When an acceptance was last revoked.")
    comments_until = serializers.DateField(allow_null=True)
    heard_on = serializers.DateField(allow_null=True)
    comment_count = serializers.IntegerField()
    url = fields.Link("api-docket", "number")
    page = fields.Link("docket", "number", help_text="For people.")


class DocketQuery(Paged):
    licensee = fields.identifier("The licensee's id.", required=False)
    methodology = serializers.ChoiceField(list(EVERY_FILING), required=False)
    year = fields.year(required=False)
    stage = serializers.ChoiceField(models.Stage.values, required=False)
    opened_from = serializers.DateField(required=False)
    opened_until = serializers.DateField(required=False)


@operation(page_of(Docket), query=DocketQuery)
def listing(call: Call) -> Page:
    """List dockets, oldest first."""
    wanted = call.filters(
        licensee="application__licensee",
        methodology="application__methodology_id",
        year="application__year",
        stage="stage",
        opened_from="opened_at__date__gte",
        opened_until="opened_at__date__lte",
    )
    return call.pager.by(visibility.dockets(call.visitor).filter(**wanted), "id")


class Answer(serializers.Serializer):
    id = serializers.IntegerField()
    title = serializers.CharField()
    answer = serializers.CharField()
    numbers = serializers.CharField(help_text="The comments that it answers, such as `1-3, 7`.")


class DocketInFull(Docket):
    correction_due_on = serializers.DateField(allow_null=True, help_text="While a flaw is to be corrected.")
    decision_due_on = serializers.DateField(allow_null=True, help_text="While the docket is open.")
    topics = Answer(many=True, source="answers")


def in_full(call: Call, number: str) -> models.Docket:
    found: Any = visible_docket(call.request, number)
    deadlines = Deadlines(found)
    found.correction_due_on = deadlines.correction if found.stage == models.Stage.FLAWED else None
    found.decision_due_on = None if found.is_closed else deadlines.decision
    found.answers = commenting.answer_table(found)
    return found


@operation(DocketInFull)
def docket(call: Call, number: str) -> models.Docket:
    """Read a docket, with its deadlines and the Commission's answers to comments."""
    return in_full(call, number)


class Facts(serializers.Serializer):
    version = serializers.IntegerField(required=False)
    number = serializers.CharField(required=False, help_text="Of a determination or an erratum.")
    due_on = serializers.CharField(required=False)
    comments_until = serializers.CharField(required=False)
    decision_by = serializers.CharField(required=False)
    starts_at = serializers.CharField(required=False)
    venue = serializers.CharField(required=False)
    ruling = serializers.CharField(required=False)
    period = serializers.CharField(required=False)
    late = serializers.BooleanField(required=False)
    corrects = serializers.IntegerField(required=False, help_text="The number of the entry that this one corrects.")
    reason = serializers.CharField(required=False, help_text="For a correction or a further sitting.")
    accepted_by = serializers.CharField(required=False, help_text="Who accepted an amendment without an audit.")


class EntryContent(serializers.Serializer):
    text = serializers.CharField()
    text_ka = serializers.CharField()
    facts = Facts()
    file = serializers.SerializerMethodField()

    @extend_schema_field(fields.File(allow_null=True))
    def get_file(self, entry: Any) -> Any:
        return fields.File(entry.file).data if entry.gives_file else None


class Entry(serializers.Serializer):
    docket = serializers.CharField(source="docket.number")
    number = serializers.IntegerField()
    kind = serializers.ChoiceField(models.Entry.Kind.values)
    at = serializers.DateTimeField()
    content = serializers.SerializerMethodField(help_text="Null if it is open only to the parties.")
    is_taken_down = serializers.BooleanField(help_text="Its content has been taken down from the public record.")
    file_is_taken_down = serializers.BooleanField(help_text="Its file has been taken down from the public record.")

    @extend_schema_field(EntryContent(allow_null=True))
    def get_content(self, entry: Any) -> Any:
        return EntryContent(entry).data if entry.is_readable else None


class EntryQuery(Paged):
    kind = serializers.ChoiceField(models.Entry.Kind.values, required=False)


def entries_for(visitor: Visitor) -> QuerySet[Any]:
    return visibility.marked_entries(visitor).select_related("file")


@operation(page_of(Entry), query=EntryQuery)
def entries(call: Call, number: str) -> Page:
    """List a docket's entries."""
    found = entries_for(call.visitor).filter(docket=visible_docket(call.request, number))
    return call.pager.by(found.filter(**call.filters(kind="kind")), "number")


@operation(downloads=["*/*"])
def entry_file(call: Call, number: str, entry_number: int) -> HttpResponseBase:
    """Download an entry's file."""
    entry = get_object_or_404(visibility.readable_entries(call.visitor), docket__number=number, number=entry_number)
    if not entry.gives_file:
        raise Http404
    return files.download(entry.file)


class Attachment(serializers.Serializer):
    name = serializers.CharField()
    size = serializers.IntegerField()
    url = serializers.SerializerMethodField()

    def get_url(self, attachment: dict[str, Any]) -> str:
        return fields.address("api-attachment", attachment["id"])


class Comment(serializers.Serializer):
    docket = serializers.CharField(source="docket.number")
    number = serializers.IntegerField()
    received_on = serializers.DateField()
    on_paper = serializers.BooleanField()
    is_late = serializers.BooleanField(help_text="A letter that arrived after the comment period.")
    state = serializers.ChoiceField(models.Comment.State.values)
    author = serializers.CharField(source="shown_author", help_text="Empty if anonymous or not published.")
    text = serializers.CharField(source="shown_text", help_text="Empty unless it is published.")
    about = serializers.SerializerMethodField(help_text="The figure or finding that it is about, if any.")
    reason = serializers.CharField(help_text="Why it is redacted or withheld.")
    topic = serializers.IntegerField(source="topic_id", allow_null=True, help_text="One of the docket's topics.")
    attachments = Attachment(many=True, source="published_files")
    is_taken_down = serializers.BooleanField(help_text="It has been taken down, so only the parties get its words.")
    attachments_taken_down = serializers.SerializerMethodField(help_text="How many. Only the parties get them.")

    def get_about(self, comment: Any) -> str:
        return str(comment.about) if comment.shown_text else ""

    def get_attachments_taken_down(self, comment: Any) -> int:
        return len(comment.files_taken_down)


class CommentQuery(Paged):
    state = serializers.ChoiceField(models.Comment.State.values, required=False)
    topic = fields.identifier("The topic's id.", required=False)


def comments_for(visitor: Visitor) -> QuerySet[Any]:
    published = visibility.marked_attachments(visitor).filter(comment=OuterRef("pk"), is_public=True)
    described = published.filter(is_withheld=False).values(
        json=JSONObject(id="id", name="file__name", size="file__size")
    )
    found = visibility.comments(visitor).defer("author", "original", "receipt", "docket__search_text")
    return found.annotate(
        published_files=ArraySubquery(described),
        files_taken_down=ArraySubquery(published.filter(is_taken_down=True).values("id")),
        received_on=TruncDate("received_at"),
    )


@operation(page_of(Comment), query=CommentQuery)
def comments(call: Call, number: str) -> Page:
    """List a docket's comments, with their text and attachments.

    Everyone gets them as they are published. Staff read the originals on the site.
    """
    found = comments_for(call.visitor).filter(docket__number=number, **call.filters(state="state", topic="topic"))
    page = call.pager.by(found, "number")
    if not page.results:
        visible_docket(call.request, number)
    return page


@operation(downloads=files.PAGES)
def attachment(call: Call, pk: int) -> HttpResponseBase:
    """Download a comment's attachment."""
    return files.download(get_object_or_404(visibility.attachments(call.visitor), pk=pk).file)


class Hearing(serializers.Serializer):
    id = serializers.IntegerField()
    docket = serializers.CharField(source="docket.number")
    state = serializers.ChoiceField(models.Hearing.State.values)
    starts_at = serializers.DateTimeField()
    venue = serializers.CharField()
    agenda = serializers.CharField()
    agenda_ka = serializers.CharField()
    minutes = serializers.CharField(
        source="shown_minutes", help_text="As last corrected. Earlier texts are among the docket's entries."
    )
    page = fields.Link("hearing", "pk", help_text="For people.")
    minutes_are_taken_down = serializers.BooleanField(help_text="If so, `minutes` is empty for all but the parties.")


class HearingQuery(Paged):
    docket = serializers.SlugField(required=False)
    state = serializers.ChoiceField(models.Hearing.State.values, required=False)
    starts_from = serializers.DateField(required=False)
    starts_until = serializers.DateField(required=False)


@operation(page_of(Hearing), query=HearingQuery)
def hearings(call: Call) -> Page:
    """List hearings, in the order in which they were announced."""
    wanted = call.filters(
        docket="docket__number", state="state", starts_from="starts_at__date__gte", starts_until="starts_at__date__lte"
    )
    return call.pager.by(visibility.hearings(call.visitor).filter(**wanted), "id")


@operation(Hearing)
def hearing(call: Call, pk: int) -> models.Hearing:
    """Read a hearing."""
    return get_object_or_404(visibility.hearings(call.visitor), pk=pk)
