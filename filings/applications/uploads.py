"""Reading an uploaded file into a draft, in a worker. A file with errors changes nothing."""

from collections.abc import Sequence
from dataclasses import replace
from functools import lru_cache
from typing import Any

from django.core.exceptions import PermissionDenied
from django.core.files import File
from django.db import transaction
from django.db.models import Q, QuerySet
from django.utils.translation import gettext as _

from core import files, jobs
from core.access import Refused
from core.memory import without_collection
from core.models import Job, StoredFile, User
from filings.applications import drafts, ledgers, outcomes, saved_answers, storing, undoing
from filings.intake import workbooks
from filings.intake.meanings import Meanings
from filings.intake.opening import Json, open_file
from filings.intake.options import Options
from filings.intake.reader import Document, Opener, read_application, read_sheets, read_table
from filings.intake.sheets import MOST_BYTES, Book
from filings.intake.sources import together
from filings.intake.tables import Reading
from filings.models import Source, Upload, Version
from filings.visibility import is_applicant
from rulebook.ledgers.tables import TABLES
from rulebook.methodology import Frame
from rulebook.problems import InvalidInput, Problem, raise_errors


def remembered(version: Version, table: str) -> Options:
    """The answers that hold for a file of any layout."""
    return saved_answers.for_any_layout(version, table)


def receive(
    *,
    actor: User,
    version: Version,
    table: str,
    file: File,
    seen: str | None = None,
    options: Options | None = None,
    replaces: Sequence[int] | None = None,
    instead_of: Upload | None = None,
) -> Upload:
    """Keep the file as it came and have it read. With no `table`, it is the whole application.

    It takes the place of the table's sources with the numbers in `replaces`, or else of all of them.
    A corrected file, `instead_of` an earlier upload, takes the place of what that one did or would.
    """
    with drafts.editing(actor, version) as draft:
        if table and table not in draft.application.methodology.tables:
            raise Refused(_("This methodology has no such table."))
        upload = Upload(version=draft, table=table, options=(options or Options()).to_json())
        upload.answers = Upload.Answers.GIVEN if options or not table else Upload.Answers.RECALLED
        if instead_of:
            upload.replaces = [[each.number, each.file_id] for each in sources_of(instead_of)] or instead_of.replaces
        elif replaces is not None:
            upload.replaces = _sources_by_number(draft, table, replaces)
        if upload.replaces is None:
            drafts.guard(seen, ledgers.token(draft, table))
        upload.file = files.store_upload(file, [files.TABLE], MOST_BYTES)
        followed = Q(file__name=upload.file.name) | Q(file=instead_of and instead_of.file_id) | Q(replaces=None)
        draft.uploads.waiting().filter(Q() if upload.replaces is None else followed, table=table).update(
            is_settled=True
        )
        return _queue(actor, upload)


def _sources_by_number(draft: Version, table: str, numbers: Sequence[int]) -> list[Any]:
    found = Source.objects.filter(ledger__version=draft, ledger__table=table, number__in=numbers)
    if found.count() < len(set(numbers)):
        raise Refused(_("The table has no such source."), field="replaces")
    return [list(each) for each in found.values_list("number", "file")]


def sources_of(upload: Upload) -> QuerySet[Source]:
    """What its file has in the application now."""
    return Source.objects.filter(ledger__version=upload.version_id, file=upload.file_id).select_related("file")


def latest(upload: Upload) -> Upload:
    """The last reading of the same file."""
    same = Upload.objects.filter(version=upload.version_id, file=upload.file_id)
    return same.select_related("version__application", "file", "job").order_by("is_settled", "-created_at")[0]


def is_gone(upload: Upload) -> bool:
    """Whether it was discarded, or its lines have been replaced or removed."""
    if upload.table and upload.state == Upload.State.STORED:
        return not sources_of(upload).exists()
    return upload.is_settled


def options_of(upload: Upload) -> Options:
    """How its file is read now. Once it is stored, a sheet can be removed, and another file's answers can reach it."""
    if upload.version.submitted_at and (mapping := saved_answers.of_layout(upload)):
        return saved_answers.for_year(mapping, upload.version.application.year)
    stored = (
        list(sources_of(upload).defer("values", "footprint"))
        if upload.table and upload.state == Upload.State.STORED
        else []
    )
    if not stored:
        return Options(**upload.options)
    options = stored[0].how_read
    return replace(options, sheet="", sheets=[each.sheet for each in stored]) if len(stored[0].sheets) > 1 else options


def answer(*, actor: User, upload: Upload, options: Options) -> Upload:
    """Read the same file again with these answers, added to those that were given for the table's other files."""
    with drafts.editing(actor, upload.version) as draft:
        if upload.table:
            earlier = remembered(draft, upload.table).values
            values = {
                name: earlier.get(name, {}) | options.values.get(name, {}) for name in {*earlier, *options.values}
            }
            kept = {name: {text: code for text, code in own.items() if code} for name, own in values.items()}
            options = replace(options, values=kept)
            saved_answers.keep_for_any_layout(draft, upload.table, options)
        return read_again(actor=actor, upload=upload, options=options)


def read_again(*, actor: User, upload: Upload, options: Options) -> Upload:
    """With exactly these answers, which are saved for the file's layout and reach the table's other files of it."""
    with drafts.editing(actor, upload.version) as draft:
        draft.uploads.filter(file=upload.file_id).update(is_settled=True)
        again = Upload(
            version=draft, table=upload.table, file=upload.file, options=outcomes.storable(options.to_json())
        )
        again.replaces, again.answers = upload.replaces, Upload.Answers.KEPT
        if upload.table and (stored := [[each.number, each.file_id] for each in sources_of(upload)]):
            again.replaces = stored
        # The questions can be opened while the file is being read.
        again.outcome = upload.outcome | {"problems": [], "notes": []}
        return _queue(actor, again)


def keep_for_later(*, actor: User, upload: Upload, options: Options) -> Upload:
    """Save answers for the file's layout without reading anything."""
    if not is_applicant(actor, upload.version.application):
        raise PermissionDenied
    if not upload.outcome.get("layout"):
        raise Refused(_("This draft has been submitted or deleted, so it cannot be changed."))
    saved_answers.keep(upload, upload.outcome["layout"], options)
    return upload


def discard(*, actor: User, upload: Upload) -> None:
    """Give up a file, or answers, that were not taken. What the table has stays."""
    with drafts.editing(actor, upload.version) as draft:
        draft.uploads.filter(file=upload.file_id).update(is_settled=True)
        draft.uploads.filter(pk__in=sources_of(upload).values("upload")).update(is_settled=False)
        for source in sources_of(upload).exclude(layout="").exclude(upload=None)[:1] if upload.table else ():
            assert source.upload
            saved_answers.keep(source.upload, source.layout, options_of(source.upload))


@transaction.atomic
def undo(*, actor: User, version: Version, table: str, seen: int | None = None) -> None:
    """Take back the last upload or removal. A file that comes back is read again if its answers have changed since."""
    back = undoing.undo(actor=actor, version=version, table=table, seen=seen)
    for source in {each.file_id: each for each in back if each.layout and each.upload_id}.values():
        upload = latest(Upload.objects.get(sources=source))
        if not upload.table:
            continue
        stayed = sources_of(upload).exclude(pk__in=[each.pk for each in back]).first()
        if stayed and replace(stayed.how_read, sheet="", sheets=[]) != replace(source.how_read, sheet="", sheets=[]):
            sheets = list(sources_of(upload).values_list("sheet", flat=True))
            read_again(actor=actor, upload=upload, options=replace(stayed.how_read, sheet="", sheets=sheets))
        elif (mapping := saved_answers.of_layout(upload)) and _means_otherwise(source, Options(**mapping.answers)):
            saved = saved_answers.for_year(mapping, version.application.year)
            read_again(
                actor=actor,
                upload=upload,
                options=replace(options_of(upload), values=saved.values, leave_out=saved.leave_out),
            )


def _queue(actor: User, upload: Upload) -> Upload:
    upload.seen = ledgers.token(upload.version, upload.table)
    upload.job = jobs.enqueue(read, queue=jobs.FILES, by=actor, upload_id=str(upload.pk))
    upload.save()
    return upload


def opening_once() -> Opener:
    @lru_cache(maxsize=1)
    def opener(content: bytes, code_page: str) -> Book | Json:
        opened = open_file(content, code_page)
        return workbooks.loading_once(opened) if isinstance(opened, Book) else opened

    return opener


def examine(
    frame: Frame, table: str, content: bytes, options: Options
) -> tuple[Document | None, dict[str, Reading], list[Problem]]:
    """Read a file without saving anything."""
    if table:
        reading = read_table(frame, table, content, options)
        return None, {table: reading}, [*reading.problems, *_no_lines([reading])]
    try:
        document = read_application(content, frame, options)
    except InvalidInput as error:
        return None, {}, error.problems
    theirs = document.frame
    if (theirs.methodology, theirs.year, theirs.period_years) != (frame.methodology, frame.year, frame.period_years):
        message = _(
            "The file is for another application: %(methodology)s, calculated in %(year)s for %(years)s tariff years."
        )
        message %= {"methodology": _(theirs.methodology.title), "year": theirs.year, "years": theirs.period_years}
        remedy = _("Use this application's template, or start an application that matches.")
        return None, {}, [Problem("other_application", message, remedy)]
    return document, document.tables, document.problems


def _no_lines(readings: Sequence[Reading]) -> list[Problem]:
    table = TABLES[readings[0].table]
    if table.may_be_empty or any(reading.tally.holds.lines or reading.errors for reading in readings):
        return []
    return [
        Problem("no_rows", _("The table has a header but no lines."), _("Check that it is the right file."), table.name)
    ]


@without_collection()
def read(job: Job, upload_id: str) -> None:
    pending = Upload.objects.filter(pk=upload_id, state=Upload.State.READING)
    upload = pending.select_related("version__application", "file").first()
    if upload is None or job.requested_by is None:
        return
    jobs.report_progress(job, 5)
    try:
        _refuse_if_followed(upload)
        (_read_table if upload.table else _read_application)(job, job.requested_by, upload)
        return
    except Refused as refusal:
        problems = [Problem("not_stored", str(refusal))]
    except InvalidInput as error:
        problems = error.problems
    said = upload.outcome.get("problems", [])
    upload.outcome["problems"] = said + [each for each in map(Problem.to_json, problems) if each not in said]
    _finish(upload, Upload.State.REJECTED)


def _refuse_if_followed(upload: Upload) -> None:
    if Upload.objects.filter(pk=upload.pk, is_settled=True).exists():
        raise Refused(_("Later answers about this file took the place of these."))


def _finish(upload: Upload, state: Upload.State) -> None:
    outcome, options = outcomes.storable(upload.outcome), outcomes.storable(upload.options)
    Upload.objects.filter(pk=upload.pk).update(state=state, outcome=outcome, options=options)


def _guard(draft: Version, upload: Upload) -> None:
    _refuse_if_followed(upload)
    if upload.replaces is None and ledgers.token(draft, upload.table) != upload.seen:
        raise Refused(
            _("A colleague changed this part while the file was being read. Upload it again to replace their change.")
        )


def _read_application(job: Job, actor: User, upload: Upload) -> None:
    options = Options(**upload.options)
    document, readings, problems = examine(upload.version.frame, "", files.read(upload.file), options)
    jobs.report_progress(job, 50)
    upload.outcome = outcomes.outcome_of(list(readings.values()), problems, is_one_table=False)
    raise_errors(problems)
    assert document
    # A template's untouched sheet must not wipe a table that was uploaded apart.
    sheets = [
        storing.prepared(document.frame, each, upload.file, upload, options) for each in readings.values() if each.rows
    ]
    jobs.report_progress(job, 70)
    with transaction.atomic(), drafts.editing(actor, upload.version) as draft:
        _guard(draft, upload)
        upload.outcome["notes"] += storing.store_application(draft, upload, document, sheets)
        _finish(upload, Upload.State.STORED)


def _read_table(job: Job, actor: User, upload: Upload) -> None:
    frame, content, opener = upload.version.frame, files.read(upload.file), opening_once()
    present = list(
        Source.objects.filter(ledger__version=upload.version_id, ledger__table=upload.table).select_related("file")
    )
    elsewhere = _sheets_elsewhere(upload, present)
    options, notes = _options_for(upload, content, opener, elsewhere)
    readings = read_sheets(frame, upload.table, content, options, opener, elsewhere)
    jobs.report_progress(job, 50)
    across = [each for each in together(readings, [r.sheet for r in readings], frame.base_year) if not each.is_warning]
    problems = [*(problem for reading in readings for problem in reading.problems), *_no_lines(readings), *across]
    upload.options, upload.outcome = options.to_json(), outcomes.outcome_of(readings, problems, is_one_table=True)
    upload.outcome["notes"] += notes
    layout = upload.outcome.get("layout")
    if layout and upload.answers == Upload.Answers.KEPT:
        _refuse_if_followed(upload)
        saved_answers.keep(upload, layout, options)
    raise_errors(problems)
    sheets = [storing.prepared(frame, each, upload.file, upload, options) for each in readings]
    is_shared = layout and upload.answers == Upload.Answers.KEPT
    siblings = [each for each in present if is_shared and each.layout == layout and each.file_id != upload.file_id]
    alike = [_with_meanings_of(frame, each, options) for each in siblings if _means_otherwise(each, options)]
    jobs.report_progress(job, 70)
    with transaction.atomic(), drafts.editing(actor, upload.version) as draft:
        _guard(draft, upload)
        for each in siblings:
            Source.objects.filter(pk=each.pk).update(options=_sharing(each, options).to_json())
        upload.outcome["notes"] += storing.store_table(draft, upload, sheets, alike)
        _finish(upload, Upload.State.STORED)


def _sheets_elsewhere(upload: Upload, present: Sequence[Source]) -> set[str]:
    """The sheets that stay in the table, from the same workbook or from the one whose sheet this replaces."""
    if upload.replaces is None:
        return set()
    replaced_files = {file_id for _number, file_id in upload.replaces} - {upload.file_id}
    staying = (
        each
        for each in present
        if each.file_id != upload.file_id and [each.number, each.file_id] not in upload.replaces
    )
    return {
        each.sheet
        for each in staying
        if each.file and (each.file_id in replaced_files or each.file.sha256 == upload.file.sha256)
    } - {""}


def _options_for(upload: Upload, content: bytes, opener: Opener, elsewhere: set[str]) -> tuple[Options, list[str]]:
    if upload.answers != Upload.Answers.RECALLED:
        return Options(**upload.options), []
    options, mapping = saved_answers.recall(upload.version, upload.table, content, opener)
    if rest := [name for name in options.sheets if name not in elsewhere]:
        options = replace(options, sheets=rest)
    note = _("It was read with the answers that your company gave about %(name)s, which has the same layout.")
    return options, [note % {"name": mapping.name}] if mapping else []


def _sharing(source: Source, options: Options) -> Options:
    return replace(source.how_read, values=options.values, leave_out=options.leave_out)


def _means_otherwise(source: Source, options: Options) -> bool:
    own = source.how_read
    if any(
        own.leave_out.get(name) != options.leave_out.get(name)
        for name in {*own.leave_out, *options.leave_out} - source.values.keys()
    ):
        return True
    for name, values in source.values.items():
        before, after = Meanings(own, name), Meanings(options, name)
        if any(before.of(value["text"]) != after.of(value["text"]) for value in values):
            return True
    return False


def _with_meanings_of(frame: Frame, source: Source, options: Options) -> storing.Prepared:
    file: StoredFile | None = source.file
    assert file
    shared = _sharing(source, options)
    alone = replace(shared, sheet=source.sheet, sheets=[])
    [reading] = read_sheets(frame, source.ledger.table, files.read(file), alone, read_elsewhere=shared.sheets)
    raise_errors(replace(problem, sheet=str(source)) for problem in reading.problems)
    return storing.prepared(frame, reading, file, source.upload, shared)
