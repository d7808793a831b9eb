"""Reading a version of an application, and downloading its parts."""

from typing import Any

from django.db.models import QuerySet
from django.http import Http404, HttpResponseBase
from django.shortcuts import get_object_or_404
from rest_framework import serializers

from api import fields
from api.operations import Call, operation
from api.paging import Page, Paged, page_of
from core import files
from core.access import Visitor
from filings import models, visibility
from filings.applications import public_copies, submission, template
from filings.applications.browsing import Filter
from filings.applications.lines import FOR_PARTIES
from filings.views import versions as pages
from filings.views.common import submitted_version


class Version(serializers.Serializer):
    id = serializers.IntegerField()
    docket = serializers.CharField(source="application.docket.number", allow_null=True)
    number = serializers.IntegerField()
    licensee = fields.Licensee(source="application.licensee")
    methodology = serializers.CharField(source="application.methodology_id")
    year = serializers.IntegerField(source="application.year")
    period_years = serializers.IntegerField(source="application.period_years")
    title = serializers.CharField()
    title_ka = serializers.CharField()
    summary = serializers.CharField()
    summary_ka = serializers.CharField()
    submitted_at = serializers.DateTimeField(allow_null=True, help_text="Null for a draft.")
    url = fields.Link("api-version", "pk")


class Table(serializers.Serializer):
    name = serializers.CharField()
    count = serializers.IntegerField(help_text="Of all its lines.")
    withheld = serializers.IntegerField(help_text="How many of them the caller cannot read.")
    taken_down = serializers.IntegerField(help_text="How many of them have been taken down from the public record.")
    total = fields.Amount()
    file = fields.File(allow_null=True, help_text="The first file that it was read from. For the parties.")
    lines = serializers.URLField()


class Document(serializers.Serializer):
    id = serializers.IntegerField()
    kind = serializers.CharField()
    name = serializers.CharField(allow_null=True, help_text="Null if it is withheld.")
    url = serializers.URLField(allow_null=True, help_text="Null if it is withheld.")
    is_taken_down = serializers.BooleanField(help_text="It has been taken down from the public record.")


class Claim(serializers.Serializer):
    id = serializers.IntegerField()
    subject = serializers.CharField()
    document = serializers.IntegerField(source="document_id", allow_null=True)
    table = serializers.CharField()
    whole_table = serializers.BooleanField()
    reason = serializers.CharField()
    ruling = serializers.ChoiceField(models.Claim.Ruling.values)
    ruling_reason = serializers.CharField()
    public_copy = serializers.SerializerMethodField(help_text="The address of a redacted copy.")
    copy_is_taken_down = serializers.BooleanField(
        source="copy_is_down", default=False, help_text="The redacted copy has been taken down from the public record."
    )

    def get_public_copy(self, claim: models.Claim) -> str | None:
        is_open = claim.public_copy_id and not getattr(claim, "copy_is_withheld", False)
        return fields.address("api-redacted-copy", claim.pk) if is_open else None


class Explained(serializers.Serializer):
    message = serializers.CharField()
    answer = serializers.CharField()


class VersionInFull(Version):
    exemption = serializers.CharField()
    tariff_expires_on = serializers.DateField(allow_null=True)
    units = serializers.ListField(child=serializers.CharField())
    deregulated_units = serializers.ListField(child=serializers.CharField())
    figures = serializers.DictField(child=fields.Amount())
    tables = Table(many=True, source="shown.tables")
    documents = Document(many=True, source="shown.documents")
    claims = Claim(many=True, source="shown.claims")
    explanations = Explained(many=True, source="shown.explanations", help_text="Of its warnings. For the parties.")


def document_for(document: models.Document, screen: visibility.Screen) -> dict[str, Any]:
    is_open = document.pk not in screen.documents
    return {
        "id": document.pk,
        "kind": document.kind,
        "name": document.file.name if is_open else None,
        "url": fields.address("api-document", document.version_id, document.pk) if is_open else None,
        "is_taken_down": document.pk in screen.taken_down.documents,
    }


def visible(visitor: Visitor) -> QuerySet[models.Version]:
    return visibility.versions(visitor).select_related("application__docket")


def in_full(visitor: Visitor, pk: int) -> models.Version:
    found: Any = get_object_or_404(visible(visitor), pk=pk)
    screen = visibility.screen(visitor, found)
    tables = [
        {
            "name": ledger.table,
            "count": ledger.count,
            "withheld": screen.hidden_count(ledger),
            "taken_down": screen.taken_down_count(ledger),
            "total": ledger.total,
            "file": ledger.file if screen.is_party else None,
            "lines": fields.address("api-lines", pk, ledger.table),
        }
        for ledger in found.ledgers.select_related("file").defer("sums").order_by("id")
    ]
    found.shown = {
        "tables": tables,
        "documents": [document_for(each, screen) for each in found.documents.select_related("file")],
        "claims": visibility.claims(visitor).filter(version=found),
        "explanations": list(found.explanations.values()) if screen.is_party else [],
    }
    return found


class VersionQuery(Paged):
    docket = serializers.SlugField(required=False)
    licensee = fields.identifier("The licensee's id.", required=False)


@operation(page_of(Version), query=VersionQuery)
def listing(call: Call) -> Page:
    """List submitted versions of applications."""
    wanted = call.filters(docket="application__docket__number", licensee="application__licensee")
    return call.pager.by(visible(call.visitor).exclude(submitted_at=None).filter(**wanted), "id")


@operation(VersionInFull)
def version(call: Call, pk: int) -> models.Version:
    """Read a version: its figures, tables, documents and claims of confidentiality.

    A licensee reads its drafts, and their lines and files, at these addresses too.
    """
    return in_full(call.visitor, pk)


class Line(serializers.Serializer):
    number = serializers.IntegerField(help_text="Its place in the table. For a table from one sheet, its row there.")
    source_number = serializers.IntegerField(
        source="source", help_text="The number of its source; 0 if it was entered by hand."
    )
    row = serializers.IntegerField(source="row_in_file", help_text="Its row in that source.")
    id = serializers.CharField(source="reference")
    cells = serializers.DictField(
        help_text="By column, as filed. Money is a string. Documents and counterparties are for the parties."
    )


class LineQuery(Paged):
    text = serializers.CharField(
        required=False, max_length=200, help_text="Words of the description or account, or a line's ID."
    )
    category = serializers.CharField(required=False, help_text="The code of a cost item, asset class or revenue.")
    unit = serializers.CharField(required=False)
    activity = serializers.CharField(required=False)
    year = serializers.IntegerField(required=False, min_value=1, max_value=9999)
    at_least = fields.Amount(required=False)


def _any_version(call: Call, pk: int) -> models.Version:
    return get_object_or_404(visibility.versions(call.visitor), pk=pk)


@operation(page_of(Line), query=LineQuery)
def lines(call: Call, pk: int, table: str) -> Page:
    """List the lines of a table that the caller may read."""
    found = _any_version(call, pk)
    ledger = get_object_or_404(found.ledgers.only("version", "table"), table=table)
    chosen = Filter(**{name: value for name, value in call.query.items() if name not in ("limit", "cursor")})
    screen = visibility.screen(call.visitor, found)
    page = call.pager.by(chosen.apply(screen.lines(ledger), screen.is_party), "number", "reference")
    for line in page.results if screen.is_party else ():
        line.cells |= {name: getattr(line, name) for name in FOR_PARTIES if getattr(line, name)}
    return page


@operation(downloads=[files.TABLE])
def original(call: Call, pk: int, table: str) -> HttpResponseBase:
    """Download the file that a table was read from.

    For the parties.
    """
    return pages.original(call.request, pk, table)


@operation(downloads=[*files.PAGES, files.TABLE, files.XLSX], is_generated=True)
def document(call: Call, pk: int, document_id: int) -> HttpResponseBase:
    """Download a document.

    Of a spreadsheet, the public gets a copy with only the values of its visible cells.
    """
    found = _any_version(call, pk)
    its_document, screen = get_object_or_404(found.documents, pk=document_id), visibility.screen(call.visitor, found)
    if file := screen.original(its_document):
        return files.download(file)
    if its_document.pk in screen.documents:
        raise Http404
    return call.generated(public_copies.order(its_document.file), its_document.file.size // 50)


@operation(downloads=[files.PDF])
def redacted_copy(call: Call, claim_id: int) -> HttpResponseBase:
    """Download the redacted copy of what a claim withholds."""
    return pages.redacted_copy(call.request, claim_id)


@operation(downloads=[files.XLSX], is_generated=True)
def workbook(call: Call, pk: int) -> HttpResponseBase:
    """Download a version as a workbook, with the lines that the caller may read."""
    found = _any_version(call, pk)
    return call.generated(template.order(found, visibility.screen(call.visitor, found)), found.line_count)


class ReceivedFile(serializers.Serializer):
    part = serializers.CharField()
    file = fields.File()


class Receipt(serializers.Serializer):
    docket = serializers.CharField(source="docket.number")
    version = serializers.IntegerField(source="version.pk")
    number = serializers.IntegerField(source="version.number")
    submitted_at = serializers.DateTimeField(source="version.submitted_at")
    is_late = serializers.BooleanField()
    certified_by = serializers.CharField(source="names.certified_by")
    digest = serializers.CharField(source="version.digest", help_text="The SHA-256 of the content.")
    files = ReceivedFile(many=True)
    pdf = serializers.URLField()


def receipt_of(version: models.Version) -> dict[str, Any]:
    context = submission.receipt_context(version)
    return context | {
        "is_late": version.number == 1 and context["docket"].is_late,
        "files": [{"part": part, "file": file} for part, file in context["files"]],
        "pdf": fields.address("api-receipt-pdf", version.pk),
    }


def _received(call: Call, pk: int) -> models.Version:
    found = submitted_version(call.request, pk)
    if not visibility.sees_secrets(call.visitor, found.application):
        raise Http404
    return found


@operation(Receipt)
def receipt(call: Call, pk: int) -> dict[str, Any]:
    """Read the receipt for a submitted version.

    For the parties.
    """
    return receipt_of(_received(call, pk))


@operation(downloads=[files.PDF])
def receipt_pdf(call: Call, pk: int) -> HttpResponseBase:
    """Download the receipt as a PDF.

    For the parties.
    """
    return call.generated(submission.receipt(_received(call, pk)), 0)
