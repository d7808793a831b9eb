"""Checking files, and reading them into a draft."""

from dataclasses import replace
from typing import Any
from uuid import UUID

from django.shortcuts import get_object_or_404
from django.utils.translation import gettext as _
from rest_framework import serializers

from api import fields, validation
from api.operations import Call, operation
from api.v1.drafts import own
from core import throttle
from core.access import Refused
from core.models import LICENSEE_ROLES
from filings import models, visibility
from filings.applications import uploads
from filings.intake.dates import DAY_FIRST, MONTH_FIRST
from filings.intake.formats.encodings import CODE_PAGES
from filings.intake.options import Options
from rulebook.ledgers.tables import TABLES
from rulebook.problems import Problem

MOST_PROBLEMS = 1000


def _first(problems: list[Problem]) -> dict[str, Any]:
    """Errors come before warnings, so that the cut never hides why a file was rejected."""
    listed = sorted(problems, key=lambda problem: problem.is_warning)
    return {"problems": listed[:MOST_PROBLEMS], "problem_count": len(listed)}


class Validation(serializers.Serializer):
    passes = serializers.BooleanField(help_text="Whether every problem is only a warning.")
    problems = fields.Problem(many=True, help_text=f"The first {MOST_PROBLEMS}, errors first.")
    problem_count = serializers.IntegerField()


class Calculation(Validation):
    missing_parameters = fields.Problem(many=True, help_text="They keep results from being shown, not from filing.")
    results = fields.Quantity(many=True)


class ApplicationFile(fields.Input):
    file = serializers.FileField(help_text="The filled workbook or a JSON application, of up to 10 MB.")


@operation(Calculation, body=ApplicationFile, roles=LICENSEE_ROLES, changes_nothing=True, limit=throttle.API_CHECKS)
def validate_application(call: Call) -> dict[str, Any]:
    """Check and calculate a whole application without saving anything.

    It needs no draft. The Commission's parameters are used, whatever the file says of them. The file is taken
    alone: only a draft's preview checks it against the record of past corrections and the last filing.
    """
    assert call.user.licensee
    verdict = validation.whole_application(call.user.licensee, call.body["file"])
    return _first(verdict.problems) | {
        "passes": verdict.is_valid,
        "missing_parameters": verdict.missing_parameters,
        "results": validation.results_of(verdict.graph),
    }


class TableFile(fields.Input):
    table = serializers.ChoiceField(list(TABLES), required=False, help_text="Leave it out for a whole application.")
    file = serializers.FileField(help_text="xlsx, xls, ods, CSV, TSV or JSON.")


@operation(Validation, body=TableFile, roles=LICENSEE_ROLES, changes_nothing=True, limit=throttle.API_CHECKS)
def validate(call: Call, pk: int) -> dict[str, Any]:
    """Check a file of up to 10 MB against a draft without saving anything."""
    verdict = validation.for_draft(own(call, pk), call.body.get("table", ""), call.body["file"])
    return _first(verdict.problems) | {"passes": verdict.is_valid}


class Upload(serializers.Serializer):
    id = serializers.UUIDField(source="upload.pk")
    draft = serializers.IntegerField(source="upload.version_id")
    table = serializers.CharField(source="upload.table")
    file = fields.File(source="upload.file")
    state = serializers.ChoiceField(
        [*models.Upload.State.values, "failed"], help_text="Only `stored` changes the draft. If `failed`, see the job."
    )
    job = fields.Job(source="upload.job")
    problems = fields.Problem(many=True, help_text=f"The first {MOST_PROBLEMS}, errors first.")
    problem_count = serializers.IntegerField()
    notes = serializers.ListField(child=serializers.CharField())
    headers = serializers.ListField(child=serializers.CharField(), help_text="Those found in the file.")
    unknown_values = serializers.DictField(
        child=serializers.ListField(child=serializers.CharField()), help_text="By column, values that are not codes."
    )
    url = serializers.URLField()


def _described(upload: models.Upload) -> dict[str, Any]:
    outcome = upload.outcome
    has_failed = upload.state == upload.State.READING and upload.job and upload.job.state == upload.job.State.FAILED
    return _first([Problem(**each) for each in outcome.get("problems", ())]) | {
        "upload": upload,
        "state": "failed" if has_failed else upload.state,
        "notes": outcome.get("notes", []),
        "headers": outcome.get("titles", []),
        "unknown_values": {name: [each[0] for each in found] for name, found in outcome.get("unknown", {}).items()},
        "url": fields.address("api-upload", upload.pk),
    }


@operation(Upload, status=202, body=TableFile, roles=LICENSEE_ROLES)
def receive(call: Call, pk: int) -> dict[str, Any]:
    """Upload a table, or a whole application, of up to 200 MB.

    A worker reads it: ask at the upload's address until its state is no longer `reading`. It replaces what the draft
    has of that part. A file with errors changes nothing.
    """
    draft, given = own(call, pk), call.body
    return _described(uploads.receive(actor=call.user, version=draft, table=given.get("table", ""), file=given["file"]))


def _own_upload(call: Call, pk: UUID) -> models.Upload:
    versions = visibility.versions(call.user).filter(application__licensee=call.user.licensee)
    found = models.Upload.objects.select_related("version__application", "file", "job")
    return get_object_or_404(found, pk=pk, version__in=versions)


@operation(Upload, roles=LICENSEE_ROLES)
def upload(call: Call, pk: UUID) -> dict[str, Any]:
    """Read what came of an upload."""
    return _described(_own_upload(call, pk))


class Mapping(fields.Input):
    sheet = serializers.CharField(required=False, max_length=200, trim_whitespace=False)
    header_row = serializers.IntegerField(required=False, min_value=1, max_value=2**20)
    code_page = serializers.ChoiceField(list(CODE_PAGES), required=False)
    decimal_mark = serializers.ChoiceField([".", ","], required=False)
    date_order = serializers.ChoiceField([DAY_FIRST, MONTH_FIRST], required=False)
    columns = fields.Dictionary(
        child=serializers.CharField(), required=False, help_text="By column, the file's header."
    )
    ignored = serializers.ListField(child=serializers.CharField(), required=False, help_text="Headers not to read.")
    values = fields.Dictionary(
        child=fields.Dictionary(child=serializers.CharField()),
        required=False,
        help_text="By column, the code that each of the file's own values stands for.",
    )
    number_rows = fields.Flag(required=False, help_text="The file has no line IDs: use its row numbers.")
    leave_out_totals = fields.Flag(required=False)
    leave_out_headings = fields.Flag(required=False)


def _check_mapping(upload: models.Upload, options: Options) -> None:
    columns = {column.name: column for column in TABLES[upload.table].columns} if upload.table else {}
    for part, names in (("columns", options.columns), ("values", options.values)):
        for name in sorted(names.keys() - columns.keys()):
            raise Refused(_("The table has no such column."), field=f"{part}.{name}")
    if len(set(options.columns.values())) < len(options.columns):
        raise Refused(_("One header has been given two meanings."), field="columns")
    for name, codes in options.values.items():
        for code in sorted(set(codes.values()) - columns[name].choices(upload.version.frame).keys()):
            raise Refused(_("“%(code)s” is not a code of this column.") % {"code": code}, field=f"values.{name}")


@operation(Upload, status=202, body=Mapping, roles=LICENSEE_ROLES)
def answer(call: Call, pk: UUID) -> dict[str, Any]:
    """Say how to read an uploaded file, and have it read again.

    What is said of columns and values is remembered for the licensee's next upload of that table.
    """
    found = _own_upload(call, pk)
    _check_mapping(found, Options(**call.body))
    return _described(
        uploads.answer(actor=call.user, upload=found, options=replace(Options(**found.options), **call.body))
    )
