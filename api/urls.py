from functools import partial

from django.urls import path

from api.operations import route
from api.v1 import (
    bulk,
    dockets,
    drafts,
    findings,
    record,
    reference,
    runs,
    sources,
    steps,
    takedowns,
    tariffs,
    uploads,
    versions,
)
from api.views import documentation, tokens

_reference, _dockets, _versions, _tariffs, _runs, _bulk, _filing, _audits = (
    partial(route, tag)
    for tag in ("Reference", "Dockets", "Applications", "Tariffs", "Calculations", "Bulk", "Filing", "Audits")
)
_takedowns = partial(route, "Takedowns")

# For people, under a language's prefix.
pages = [
    path("api/", documentation.page, name="api-documentation"),
    path("account/tokens/", tokens.listing, name="tokens"),
    path("account/tokens/<int:pk>/revoke/", tokens.revoke, name="revoke-token"),
]

urlpatterns = [
    path("api/schema/", documentation.openapi, name="api-schema"),
    _reference("me/", "caller", get=reference.caller),
    _reference("licensees/", "licensees", get=reference.licensees),
    _reference("methodologies/", "methodologies", get=reference.methodologies),
    _reference("methodologies/<slug:methodology_id>/", "methodology", get=reference.methodology),
    _dockets("dockets/", "dockets", get=dockets.listing),
    _dockets("dockets/<slug:number>/", "docket", get=dockets.docket),
    _dockets("dockets/<slug:number>/entries/", "entries", get=dockets.entries),
    _dockets("dockets/<slug:number>/entries/<int:entry_number>/file/", "entry-file", get=dockets.entry_file),
    _dockets("dockets/<slug:number>/comments/", "comments", get=dockets.comments),
    _dockets("attachments/<int:pk>/", "attachment", get=dockets.attachment),
    _dockets("hearings/", "hearings", get=dockets.hearings),
    _dockets("hearings/<int:pk>/", "hearing", get=dockets.hearing),
    _versions("versions/", "versions", get=versions.listing),
    _versions("versions/<int:pk>/", "version", get=versions.version),
    _versions("versions/<int:pk>/tables/<slug:table>/lines/", "lines", get=versions.lines),
    _versions("versions/<int:pk>/tables/<slug:table>/original/", "original", get=versions.original),
    _versions("versions/<int:pk>/tables/<slug:table>/sources/<int:number>/", "source-file", get=sources.file),
    _versions("versions/<int:pk>/reconciliation/", "reconciliation", get=sources.reconciliation),
    _versions("versions/<int:pk>/documents/<int:document_id>/", "document", get=versions.document),
    _versions("versions/<int:pk>/workbook/", "version-workbook", get=versions.workbook),
    _versions("versions/<int:pk>/receipt/", "receipt", get=versions.receipt),
    _versions("versions/<int:pk>/receipt/pdf/", "receipt-pdf", get=versions.receipt_pdf),
    _versions("claims/<int:claim_id>/copy/", "redacted-copy", get=versions.redacted_copy),
    _tariffs("tariffs/", "tariffs", get=tariffs.in_force),
    _tariffs("determinations/", "determinations", get=tariffs.determinations),
    _tariffs("determinations/<slug:number>/", "determination", get=tariffs.determination),
    _tariffs("determinations/<slug:number>/pdf/", "determination-pdf", get=tariffs.pdf),
    _runs("runs/", "runs", get=runs.listing),
    _runs("runs/<uuid:pk>/", "run", get=runs.run),
    _runs("runs/<uuid:pk>/explanations/<str:key>/", "explanation", get=runs.explanation),
    _runs("runs/<uuid:pk>/explanations/<str:key>/lines/", "explanation-lines", get=runs.lines),
    _runs("runs/<uuid:pk>/workbook/", "run-workbook", get=runs.workbook),
    _bulk("bulk/", "data-sets", get=bulk.listing),
    _bulk("bulk/<slug:name>.<slug:ending>", "data-set", get=bulk.download),
    _filing("validations/", "validate-application", post=uploads.validate_application),
    _filing("drafts/", "drafts", get=drafts.listing, post=drafts.start),
    _filing("adjustments/", "adjustments", post=record.start_adjustment),
    _filing("drafts/<int:pk>/", "draft", get=drafts.draft, patch=drafts.change, delete=drafts.delete),
    _filing("drafts/<int:pk>/figures/", "figures", post=drafts.set_figures),
    _filing("drafts/<int:pk>/record/", "take-from-record", post=record.take),
    _filing("drafts/<int:pk>/validations/", "validate", post=uploads.validate),
    _filing("drafts/<int:pk>/uploads/", "uploads", post=uploads.receive),
    _filing("uploads/<uuid:pk>/", "upload", get=uploads.upload, delete=uploads.discard),
    _filing("uploads/<uuid:pk>/mapping/", "mapping", post=uploads.answer),
    _filing("drafts/<int:pk>/tables/<slug:table>/empty/", "empty-table", post=drafts.empty_table),
    _filing("drafts/<int:pk>/tables/<slug:table>/sources/<int:number>/", "remove-source", delete=sources.remove),
    _filing("drafts/<int:pk>/undoing/", "undo", post=sources.undo),
    _filing("drafts/<int:pk>/statements/", "statements", post=sources.set_statements),
    _filing("drafts/<int:pk>/documents/", "attach", post=drafts.attach),
    _filing("drafts/<int:pk>/documents/<int:document_id>/", "remove-document", delete=drafts.remove_document),
    _filing("drafts/<int:pk>/claims/", "claim", post=drafts.claim),
    _filing("drafts/<int:pk>/claims/<int:claim_id>/", "drop-claim", delete=drafts.drop_claim),
    _filing("drafts/<int:pk>/preview/", "preview", get=drafts.preview),
    _filing("drafts/<int:pk>/explanations/", "explain", post=drafts.explain),
    _filing("drafts/<int:pk>/submission/", "submit", post=drafts.submit),
    _filing("dockets/<slug:number>/amendment/", "amend", post=steps.amend),
    _filing("dockets/<slug:number>/extension/", "request-extension", post=steps.request_extension),
    _filing("dockets/<slug:number>/withdrawal/", "withdraw", post=steps.withdraw),
    _filing("dockets/<slug:number>/periodic-tables/", "send-tables", post=steps.send_tables),
    _audits("audits/", "audits", get=findings.audits),
    _audits("audits/<int:pk>/findings/", "findings", get=findings.listing, post=findings.record),
    _audits("audits/<int:pk>/findings/<int:number>/", "finding", get=findings.finding),
    _audits("audits/<int:pk>/findings/<int:number>/lines/", "finding-lines", get=findings.subjects),
    _audits("audits/<int:pk>/findings/<int:number>/file/", "finding-file", get=findings.evidence),
    _audits("audits/<int:pk>/findings/<int:number>/approval/", "approve-finding", post=findings.approve),
    _audits("audits/<int:pk>/findings/<int:number>/withdrawal/", "withdraw-finding", post=findings.withdraw),
    _takedowns("dockets/<slug:number>/takedowns/", "takedowns", get=takedowns.listing),
    _takedowns(
        "versions/<int:pk>/documents/<int:document_id>/takedown/", "take-down-document", post=takedowns.document
    ),
    _takedowns("versions/<int:pk>/tables/<slug:table>/takedown/", "take-down-lines", post=takedowns.lines),
    _takedowns("claims/<int:claim_id>/copy/takedown/", "take-down-copy", post=takedowns.redacted_copy),
    _takedowns(
        "dockets/<slug:number>/entries/<int:entry_number>/takedown/", "take-down-minutes", post=takedowns.minutes
    ),
    _takedowns(
        "dockets/<slug:number>/entries/<int:entry_number>/file/takedown/",
        "take-down-minutes-file",
        post=takedowns.minutes_file,
    ),
    _takedowns(
        "dockets/<slug:number>/comments/<int:comment_number>/takedown/", "take-down-comment", post=takedowns.comment
    ),
    _takedowns("attachments/<int:pk>/takedown/", "take-down-attachment", post=takedowns.attachment),
    _takedowns("takedowns/<uuid:pk>/restoration/", "restore-takedown", post=takedowns.restore),
]
