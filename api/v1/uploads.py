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
from api.v1.sources import Tally
from core import throttle
from core.access import Refused
from core.models import LICENSEE_ROLES
from filings import models, visibility
from filings.applications import uploads
from filings.intake.dates import ORDERS
from filings.intake.formats.encodings import CODE_PAGES
from filings.intake.formats.json_text import parse_json
from filings.intake.options import Options
from filings.intake.source_lists import options_of
from rulebook.ledgers.tables import TABLES
from rulebook.problems import InvalidInput, Problem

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
    reconciliation = Tally(allow_null=True, help_text="Of the sheets that it read.")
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
        "reconciliation": outcome.get("tally"),
        "url": fields.address("api-upload", upload.pk),
    }


class NewSource(TableFile):
    add = fields.Flag(required=False, help_text="Keep the table's other sources, and add this file to them.")
    replaces = serializers.IntegerField(
        required=False, min_value=1, max_value=2**15 - 1, help_text="The number of the one source that it replaces."
    )
    mapping = serializers.CharField(
        required=False,
        max_length=2_000_000,
        help_text="How to read it, as a JSON object with the fields of a mapping. Without it, saved answers are used.",
    )


def _checked(draft: models.Version, table: str, given: dict[str, Any], within: str = "") -> Options:
    try:
        return options_of(draft.frame, table, given)
    except InvalidInput as error:
        raise Refused(error.problems[0].message, field=within or error.problems[0].key) from None


def _source(draft: models.Version, table: str, text: str) -> Options:
    try:
        given = parse_json(text)
    except InvalidInput as error:
        raise Refused(str(error), field="mapping") from None
    if not isinstance(given, dict):
        raise Refused(_("It must be a JSON object."), field="mapping")
    return _checked(
        draft, table, {name: value for name, value in given.items() if name not in ("table", "file")}, "mapping"
    )


@operation(Upload, status=202, body=NewSource, roles=LICENSEE_ROLES)
def receive(call: Call, pk: int) -> dict[str, Any]:
    """Upload a table, or a whole application, of up to 200 MB.

    A worker reads it: ask at the upload's address until its state is no longer `reading`. Unless you say otherwise,
    it replaces all of the table's sources; lines that were entered by hand stay. A file with errors changes nothing.
    """
    draft, given = own(call, pk), call.body
    table, replaces = (
        given.get("table", ""),
        [given["replaces"]] if "replaces" in given else [] if given.get("add") else None,
    )
    if replaces is not None and (not table or (replaces and given.get("add"))):
        raise Refused(_("Name a table, and either add to it or replace one of its sources."), field="table")
    options = _source(draft, table, given["mapping"]) if "mapping" in given else None
    return _described(
        uploads.receive(
            actor=call.user, version=draft, table=table, file=given["file"], options=options, replaces=replaces
        )
    )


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
    date_order = serializers.ChoiceField(list(ORDERS), required=False)
    columns = fields.Dictionary(
        child=fields.Either(str, int), required=False, help_text="By column, the file's header, or its number from 1."
    )
    ignored = serializers.ListField(child=serializers.CharField(), required=False, help_text="Headers not to read.")
    values = fields.Dictionary(
        child=fields.Dictionary(child=fields.Either(str, dict)),
        required=False,
        help_text="By column, the code for each of the file's own values or ranges. A class has one for 2014 and one for 2019.",
    )
    leave_out = fields.Dictionary(
        child=fields.Dictionary(child=serializers.CharField(allow_null=True)),
        required=False,
        help_text="By column, the reason for each value or range that is left out. It comes before `values`.",
    )
    multiplier = fields.Either(str, int, required=False, help_text="For every sum of money: 1000, say, or -1.")
    years = fields.Dictionary(
        child=fields.Either(str, int),
        required=False,
        help_text="For years as columns, the header of each year's amounts.",
    )
    life_in_months = fields.Flag(required=False)
    sheets = serializers.ListField(
        child=serializers.CharField(max_length=200, trim_whitespace=False),
        required=False,
        help_text="Several with the same columns.",
    )
    ignored_sheets = serializers.ListField(
        child=serializers.CharField(max_length=200, trim_whitespace=False), required=False
    )
    answers = fields.Dictionary(
        child=serializers.CharField(), required=False, help_text="By a warning's code, its answer."
    )
    number_rows = fields.Flag(
        required=False, help_text="Where the file's IDs are missing or repeat, give the lines their own."
    )
    leave_out_totals = fields.Flag(required=False)
    leave_out_headings = fields.Flag(required=False)


@operation(Upload, status=202, body=Mapping, roles=LICENSEE_ROLES)
def answer(call: Call, pk: UUID) -> dict[str, Any]:
    """Say how to read an uploaded file, and have it read again.

    A field that is left out stays as it was. The answers are saved for the licensee's next file of that layout.
    """
    found = _own_upload(call, pk)
    checked = _checked(found.version, found.table, call.body)
    changes = {name: getattr(checked, name) for name in call.body}
    if "sheet" in changes:
        changes.setdefault("sheets", [])
    return _described(
        uploads.answer(actor=call.user, upload=found, options=replace(Options(**found.options), **changes))
    )


@operation(status=204, roles=LICENSEE_ROLES)
def discard(call: Call, pk: UUID) -> None:
    """Give up an upload that was rejected, so that the draft no longer warns of it."""
    uploads.discard(actor=call.user, upload=_own_upload(call, pk))
