"""Reading an uploaded file into a draft, in a worker. A file with errors changes nothing."""

from collections.abc import Mapping as MappingType
from dataclasses import replace
from typing import Any

from django.core.files import File
from django.db import transaction
from django.utils.translation import gettext as _

from core import files, jobs, languages
from core.access import Refused
from core.memory import without_collection
from core.models import Job, StoredFile, User
from filings.applications import drafts, ledgers
from filings.intake.options import Options
from filings.intake.reader import Document, read_application, read_table
from filings.intake.sheets import MOST_BYTES
from filings.intake.tables import Reading
from filings.models import Mapping, Upload, Version
from rulebook.ledgers.summary import summarise
from rulebook.ledgers.tables import TABLES
from rulebook.methodology import Frame
from rulebook.problems import InvalidInput, Problem

REMEMBERED = ("columns", "ignored", "number_rows", "values")
MOST_UNKNOWN_VALUES = 1000


def remembered(version: Version, table: str) -> Options:
    mapping = Mapping.objects.filter(licensee=version.application.licensee_id, table=table).first()
    return Options(**mapping.answers) if mapping else Options()


def receive(
    *,
    actor: User,
    version: Version,
    table: str,
    file: File,
    seen: str | None = None,
    options: Options | None = None,
) -> Upload:
    """Keep the file as it came and have it read. With no `table`, it is the whole application."""
    with drafts.editing(actor, version) as draft:
        if table and table not in draft.application.methodology.tables:
            raise Refused(_("This methodology has no such table."))
        drafts.guard(seen, ledgers.token(draft, table))
        stored = files.store_upload(file, [files.TABLE], MOST_BYTES)
        return _queue(actor, draft, table, stored, options or remembered(draft, table))


def answer(*, actor: User, upload: Upload, options: Options) -> Upload:
    """Read the same file again with the user's answers, and remember those that will hold for later files."""
    with drafts.editing(actor, upload.version) as draft:
        if upload.table:
            earlier = remembered(draft, upload.table)
            values = {
                name: earlier.values.get(name, {}) | options.values.get(name, {})
                for name in {*earlier.values, *options.values}
            }
            options = replace(
                options,
                values={name: {text: code for text, code in own.items() if code} for name, own in values.items()},
            )
            answers = {name: getattr(options, name) for name in REMEMBERED}
            Mapping.objects.update_or_create(
                licensee=draft.application.licensee, table=upload.table, defaults={"answers": answers}
            )
        return _queue(actor, draft, upload.table, upload.file, options)


def _queue(actor: User, draft: Version, table: str, file: StoredFile, options: Options) -> Upload:
    upload = Upload(version=draft, table=table, file=file, options=options.to_json(), seen=ledgers.token(draft, table))
    upload.job = jobs.enqueue(read, queue=jobs.FILES, by=actor, upload_id=str(upload.pk))
    upload.save()
    return upload


def examine(
    frame: Frame, table: str, content: bytes, options: Options
) -> tuple[Document | None, dict[str, Reading], list[Problem]]:
    """Read a file without saving anything."""
    if table:
        reading = read_table(frame, table, content, options)
        if not reading.rows and not reading.errors and not TABLES[table].may_be_empty:
            reading.problems.append(
                Problem(
                    "no_rows", _("The table has a header but no lines."), _("Check that it is the right file."), table
                )
            )
        return None, {table: reading}, reading.problems
    try:
        document = read_application(content, frame, options)
    except InvalidInput as error:
        return None, {}, error.problems
    theirs = document.frame
    if (theirs.methodology, theirs.year, theirs.period_years) != (frame.methodology, frame.year, frame.period_years):
        values = {"methodology": _(theirs.methodology.title), "year": theirs.year, "years": theirs.period_years}
        message = (
            _(
                "The file is for another application: %(methodology)s, calculated in %(year)s for %(years)s tariff years."
            )
            % values
        )
        return (
            None,
            {},
            [
                Problem(
                    "other_application",
                    message,
                    _("Use this application's template, or start an application that matches."),
                )
            ],
        )
    return document, document.tables, document.problems


@without_collection()
def read(job: Job, upload_id: str) -> None:
    upload = (
        Upload.objects.filter(pk=upload_id, state=Upload.State.READING).select_related("version__application").first()
    )
    if upload is None or job.requested_by is None:
        return
    jobs.report_progress(job, 5)
    frame = upload.version.frame
    document, readings, problems = examine(frame, upload.table, files.read(upload.file), Options(**upload.options))
    jobs.report_progress(job, 50)
    upload.outcome = _outcome(readings, problems, upload.table)
    if all(problem.is_warning for problem in problems):
        # A template's untouched sheet must not wipe a table that was uploaded apart.
        filled = {table: reading for table, reading in readings.items() if reading.rows or upload.table}
        summaries = {table: summarise(frame, table, reading.rows) for table, reading in filled.items()}
        jobs.report_progress(job, 70)
        try:
            with transaction.atomic(), drafts.editing(job.requested_by, upload.version) as draft:
                if ledgers.token(draft, upload.table) != upload.seen:
                    raise Refused(
                        _(
                            "A colleague changed this part while the file was being read. Upload it again to replace their change."
                        )
                    )
                if document:
                    upload.outcome["notes"] += _store_figures(draft, document, upload.file)
                for table, reading in filled.items():
                    ledgers.replace_rows(
                        draft, table, reading.rows, summary=summaries[table], file=upload.file, sheet=reading.sheet,
                        warnings=reading.problems, notes=reading.notes,
                    )  # fmt: skip
                Upload.objects.filter(pk=upload.pk).update(state=Upload.State.STORED, outcome=upload.outcome)
            return
        except Refused as refusal:
            upload.outcome["problems"].append(Problem("not_stored", str(refusal)).to_json())
    Upload.objects.filter(pk=upload.pk).update(state=Upload.State.REJECTED, outcome=upload.outcome)


def _store_figures(draft: Version, document: Document, file: StoredFile) -> list[str]:
    """The Commission's parameters and the findings never come from a licensee's file."""
    frame, given = document.frame, document.figures
    own = {
        key: value
        for key, value in given.values.items()
        if key in frame.slots and not frame.slots[key].figure.set_by_commission
    }
    drafts.set_units(draft, frame.units, frame.deregulated_units, discard=bool(own))
    notes = []
    if own:
        origins = {key: {"text": ", ".join(filter(None, (file.name, given.origins.get(key))))} for key in own}
        drafts.put_figures(draft, dict.fromkeys(draft.figures) | own, origins)
        notes.append(_("Figures read: %(count)s.") % {"count": len(own)})
    if left_out := sorted(given.values.keys() - own.keys()):
        notes.append(
            _("Not taken, because the Commission sets them or this application does not use them: %(keys)s.")
            % {"keys": ", ".join(left_out)}
        )
    if document.findings:
        notes.append(_("The file's findings were not taken: only the audit makes findings."))
    return notes


def _outcome(readings: MappingType[str, Reading], problems: list[Problem], table: str) -> dict[str, Any]:
    outcome: dict[str, Any] = {"problems": [problem.to_json() for problem in problems], "notes": []}
    for name, reading in readings.items():
        if reading.rows and not reading.errors:
            outcome["notes"].append(
                _("Lines read for “%(table)s”: %(count)s.")
                % {"table": _(TABLES[name].label), "count": languages.number(len(reading.rows))}
            )
        outcome["notes"] += reading.notes
    if table:
        reading, header = readings[table], readings[table].header
        outcome |= {"sheet": reading.sheet, "sheets": list(reading.sheets), "preview": reading.preview}
        outcome["unknown"] = {
            name: [
                [text, count, reading.examples[name].get(text, "")]
                for text, count in counts.most_common(MOST_UNKNOWN_VALUES)
            ]
            for name, counts in reading.unknown.items()
        }
        if header:
            outcome |= {"header_row": header.number, "titles": header.titles, "positions": header.positions}
    return dict(_storable(outcome))


def _storable(value: Any) -> Any:
    """PostgreSQL's JSON holds neither a NUL nor half of a surrogate pair, and a bad file can have both."""
    if isinstance(value, str):
        return value.replace("\0", "\ufffd").encode(errors="replace").decode()
    if isinstance(value, dict):
        return {key: _storable(each) for key, each in value.items()}
    return [_storable(each) for each in value] if isinstance(value, list) else value
