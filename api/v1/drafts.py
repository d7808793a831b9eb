"""Preparing a draft, previewing it and submitting it."""

import re
from typing import Any

from django.db import transaction
from django.http import Http404, HttpResponseBase
from django.shortcuts import get_object_or_404
from django.utils.translation import gettext as _
from rest_framework import serializers
from rest_framework.response import Response

from api import fields, submissions
from api.operations import Call, operation
from api.paging import Page, Paged, page_of
from api.v1 import versions
from api.validation import results_of
from core.access import Refused
from core.models import LICENSEE_ROLES, Role
from cycles.corrections import handover
from filings import visibility
from filings.applications import carrying_over, checks, documents, drafts, ledgers
from filings.models import Application, Claim, Version
from filings.views.common import own_version
from rulebook.ledgers.tables import TABLES
from rulebook.methodologies import METHODOLOGIES

IDEMPOTENCY_KEY = "Idempotency-Key"


def own(call: Call, pk: int) -> Version:
    return own_version(call.request, pk)[1]


def _still_a_draft(call: Call, pk: int) -> Version:
    draft = own(call, pk)
    if draft.submitted_at:
        raise Http404
    return draft


class Draft(versions.VersionInFull):
    revision = serializers.IntegerField(help_text="Counts the changes to it.")


@operation(page_of(versions.Version), query=Paged, roles=LICENSEE_ROLES)
def listing(call: Call) -> Page:
    """List the licensee's drafts."""
    return call.pager.by(versions.visible(call.user).filter(submitted_at=None), "id")


class NewDraft(fields.Input):
    methodology = serializers.ChoiceField(list(METHODOLOGIES))
    year = fields.year()
    period_years = serializers.IntegerField(required=False, min_value=1, help_text="The usual period, if left out.")
    from_last = fields.Flag(default=False, help_text="Start from the last application under this methodology.")


@operation(Draft, status=201, body=NewDraft, roles=LICENSEE_ROLES)
def start(call: Call) -> Version:
    """Start an application.

    The draft has what the record of determinations and annual reports holds for it.
    """
    given = call.body
    with transaction.atomic():
        draft = drafts.start(
            actor=call.user,
            methodology=METHODOLOGIES[given["methodology"]],
            year=given["year"],
            period_years=given.get("period_years"),
        )
        if given["from_last"]:
            carrying_over.start_from_last(actor=call.user, version=draft)
        handover.take_at_start(actor=call.user, version=draft)
    return versions.in_full(call.user, draft.pk)


@operation(Draft, roles=LICENSEE_ROLES)
def draft(call: Call, pk: int) -> Version:
    """Read a draft."""
    return versions.in_full(call.user, _still_a_draft(call, pk).pk)


class Details(fields.Input):
    title = serializers.CharField(required=False, allow_blank=True, max_length=200)
    title_ka = serializers.CharField(required=False, allow_blank=True, max_length=200)
    summary = fields.paragraph("For the public: what is asked for and why.", 2000, required=False, allow_blank=True)
    summary_ka = fields.paragraph("The same in Georgian.", 2000, required=False, allow_blank=True)
    exemption = serializers.ChoiceField(
        Application.Exemption.values, required=False, allow_blank=True, help_text="From the 4 July deadline."
    )
    tariff_expires_on = serializers.DateField(required=False, allow_null=True, validators=[fields.check_year])
    units = serializers.ListField(child=serializers.CharField(), required=False)
    deregulated_units = serializers.ListField(child=serializers.CharField(), required=False)
    discard = fields.Flag(required=False, help_text="Discard saved figures that have no place with these units.")


@operation(Draft, body=Details, roles=LICENSEE_ROLES)
def change(call: Call, pk: int) -> Version:
    """Change a draft's title, summary or units."""
    drafts.set_details(version=own(call, pk), actor=call.user, **call.body)
    return versions.in_full(call.user, pk)


@operation(status=204, roles=LICENSEE_ROLES)
def delete(call: Call, pk: int) -> None:
    """Delete a draft."""
    drafts.delete(actor=call.user, version=own(call, pk))


class Figures(fields.Input):
    figures = fields.Dictionary(child=fields.Amount(allow_null=True), help_text="By key. Null clears a figure.")


@operation(Draft, body=Figures, roles=LICENSEE_ROLES)
def set_figures(call: Call, pk: int) -> Version:
    """Set some of a draft's figures.

    The others stay as they are. If one is refused, none is saved.
    """
    drafts.set_figures(version=own(call, pk), actor=call.user, values=call.body["figures"])
    return versions.in_full(call.user, pk)


@operation(Draft, roles=LICENSEE_ROLES)
def empty_table(call: Call, pk: int, table: str) -> Version:
    """Remove every line of a table.

    For a table that may be empty, this declares that there is nothing to report.
    """
    found = own(call, pk)
    if table not in found.application.methodology.tables:
        raise Http404
    ledgers.declare_empty(actor=call.user, version=found, table=table)
    return versions.in_full(call.user, pk)


class NewDocument(fields.Input):
    kind = serializers.CharField(max_length=30, help_text="One of the kinds that the methodology lists.")
    file = serializers.FileField(help_text="A PDF or an image of up to 100 MB, or a spreadsheet of up to 10 MB.")
    secret_because = fields.paragraph("Claims it as confidential. The reason will be public.", required=False)


@operation(versions.Document, status=201, body=NewDocument, roles=LICENSEE_ROLES)
def attach(call: Call, pk: int) -> dict[str, Any]:
    """Attach a document."""
    return versions.document_for(
        documents.attach(version=own(call, pk), actor=call.user, **call.body), visibility.Screen()
    )


@operation(status=204, roles=LICENSEE_ROLES)
def remove_document(call: Call, pk: int, document_id: int) -> None:
    """Remove a document."""
    documents.remove(actor=call.user, document=get_object_or_404(own(call, pk).documents, pk=document_id))


class NewClaim(fields.Input):
    covers = serializers.ChoiceField(["document", "table", "marked_lines"])
    document = fields.identifier("The document's id, if it covers one.", required=False)
    table = serializers.ChoiceField(list(TABLES), required=False, help_text="If it covers a table or its marked lines.")
    reason = fields.paragraph("Why it is a commercial secret or personal data. The reason will be public.")
    public_copy = serializers.FileField(required=False, help_text="A redacted PDF for the public.")

    def validate(self, given: dict[str, Any]) -> dict[str, Any]:
        needed, other = ("document", "table") if given["covers"] == "document" else ("table", "document")
        if needed not in given or other in given:
            raise serializers.ValidationError({needed: [_("Name the one document or table that the claim covers.")]})
        return given


@operation(versions.Claim, status=201, body=NewClaim, roles=LICENSEE_ROLES)
def claim(call: Call, pk: int) -> Claim:
    """Claim that a document, a table or its marked lines are confidential.

    Claiming the same thing again changes the claim.
    """
    found, given = own(call, pk), call.body
    document = found.documents.filter(pk=given["document"]).first() if "document" in given else None
    if "document" in given and document is None:
        raise Refused(_("The application has no such part."), field="document")
    return documents.claim(
        actor=call.user,
        version=found,
        reason=given["reason"],
        document=document,
        table=given.get("table", ""),
        whole_table=given["covers"] == "table",
        public_copy=given.get("public_copy"),
    )


@operation(status=204, roles=LICENSEE_ROLES)
def drop_claim(call: Call, pk: int, claim_id: int) -> None:
    """Drop a claim of confidentiality."""
    documents.drop_claim(actor=call.user, claim=get_object_or_404(own(call, pk).claims, pk=claim_id))


class Query(serializers.Serializer):
    id = serializers.CharField(help_text="Changes if the value that it warns of does.")
    problem = fields.Problem()
    answer = serializers.CharField(help_text="The licensee's explanation.")


class Preview(serializers.Serializer):
    revision = serializers.IntegerField(help_text="Submit with this, to certify what is shown here.")
    is_ready = serializers.BooleanField(source="review.is_ready", help_text="No error, and every warning explained.")
    problems = fields.Problem(many=True, source="review.errors")
    warnings = Query(many=True, source="review.warnings")
    missing_parameters = fields.Problem(
        many=True, source="review.missing_parameters", help_text="They keep results from being shown, not from filing."
    )
    results = fields.Quantity(many=True, help_text="Empty until the draft can be calculated.")


def _preview(draft: Version) -> dict[str, Any]:
    review = checks.review(draft)
    return {"revision": draft.revision, "review": review, "results": results_of(review.graph)}


@operation(Preview, roles=LICENSEE_ROLES)
def preview(call: Call, pk: int) -> dict[str, Any]:
    """Check a draft, and calculate the tariffs that it asks for."""
    return _preview(_still_a_draft(call, pk))


class Explanations(fields.Input):
    answers = fields.Dictionary(child=serializers.CharField(max_length=2000), help_text="By the id of the warning.")


@operation(Preview, body=Explanations, roles=LICENSEE_ROLES)
def explain(call: Call, pk: int) -> dict[str, Any]:
    """Explain warnings."""
    found, answers = own(call, pk), call.body["answers"]
    for unknown in sorted(answers.keys() - {query.id for query in checks.review(found).warnings}):
        raise Refused(_("The draft has no such warning now. Preview it again."), field=f"answers.{unknown}")
    checks.explain(actor=call.user, version=found, answers=answers)
    return _preview(own(call, pk))


class Certification(fields.Input):
    revision = serializers.IntegerField(min_value=0, help_text="From the preview that the signatory has checked.")
    certified = fields.Flag(
        help_text="True certifies that the application and its documents are accurate and complete."
    )

    def validate_certified(self, certified: bool) -> bool:
        if not certified:
            raise serializers.ValidationError(_("An application must be certified to be submitted."))
        return certified


@operation(
    versions.Receipt,
    status=201,
    body=Certification,
    roles=[Role.SIGNATORY],
    headers={IDEMPOTENCY_KEY: "Your own name for this submission: up to 200 visible ASCII characters, such as a UUID."},
)
def submit(call: Call, pk: int) -> HttpResponseBase:
    """Certify and submit a draft.

    Sending the same request again files nothing twice: it gives the same receipt, with the header
    `Idempotent-Replayed: true`. The same key with another draft or revision is a conflict.
    """
    found, key = own(call, pk), call.request.headers.get(IDEMPOTENCY_KEY, "")
    if not re.fullmatch(r"[!-~]{1,200}", key):
        message = _("Send this header with 1 to 200 visible ASCII characters, such as a UUID.")
        raise serializers.ValidationError({IDEMPOTENCY_KEY: [message]})
    version, is_repeat = submissions.submit(actor=call.user, version=found, revision=call.body["revision"], key=key)
    receipt = versions.Receipt(versions.receipt_of(own(call, version.pk))).data
    return Response(receipt, 201, headers={"Idempotent-Replayed": "true" if is_repeat else "false"})
