"""Deciding what an upload's lines take the place of, and storing them. Callers hold the draft through `editing`."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import count

from django.db.models import Q
from django.utils.translation import gettext as _

from core import languages
from core.access import Refused
from core.models import StoredFile
from filings.applications import drafts, hand_changes, lines, outcomes, sources, undoing
from filings.intake.options import Options
from filings.intake.overlaps import footprint
from filings.intake.reader import Document
from filings.intake.sources import Taken, give_ids
from filings.intake.tables import Reading
from filings.models import Ledger, Line, Source, Undo, Upload, Version
from rulebook.ledgers.summary import summarise
from rulebook.ledgers.tables import TABLES
from rulebook.ledgers.validation import row_problems
from rulebook.methodology import Frame
from rulebook.problems import Problem, raise_errors


@dataclass
class Prepared:
    """A sheet that is ready to be stored. The slow part is done before the draft is locked."""

    reading: Reading
    incoming: sources.Incoming

    @property
    def source(self) -> Source:
        return self.incoming.source


def prepared(frame: Frame, reading: Reading, file: StoredFile, upload: Upload | None, options: Options) -> Prepared:
    said = {
        "sheet": reading.sheet,
        "sheets": list(reading.sheets) or [reading.sheet, *reading.tally.unread_sheets],
        "options": options.to_json(),
        "counted": reading.tally.to_json(),
        "values": outcomes.values_of([reading]),
        "footprint": footprint(reading.table, reading.rows, frame.base_year),
        "warnings": [warning.to_json() for warning in reading.problems],
        "answered": [warning.to_json() for warning in reading.answered],
        "notes": reading.notes,
    }
    source = Source(file=file, upload=upload, layout=reading.layout, **outcomes.storable(said))
    return Prepared(reading, sources.Incoming(source, reading.rows, summarise(frame, reading.table, reading.rows)))


def store_table(draft: Version, upload: Upload, sheets: Sequence[Prepared], alike: Sequence[Prepared]) -> list[str]:
    """`alike` are other files' sheets, read again because they share this one's answers. Gives notes for the user."""
    ledger = sources.ledger_of(draft, upload.table)
    present = list(ledger.sources.select_related("file").defer("values", "footprint"))
    is_new = all(source.file_id != upload.file_id for source in present)
    replaced = _replaced(upload, present) if is_new else []
    coming = [*sheets, *(each for each in alike if any(_is_same(source, each.source) for source in present))]
    again = [s for s in present if s.file_id == upload.file_id or any(_is_same(s, each.source) for each in coming)]
    _refuse_twice(sheets, [source for source in present if source not in (*replaced, *again)])
    _give_numbers(draft, upload, coming, present, replaced)

    gone = Q(source__in=[source.number for source in (*replaced, *again)])
    notes = _dropped_changes(replaced)
    if upload.replaces != []:
        own_ids = [row["id"] for each in sheets if not each.reading.is_numbered for row in each.reading.rows]
        typed = set(ledger.lines.filter(source=Line.BY_HAND).values_list("reference", flat=True))
        if doubled := sorted(typed.intersection(own_ids)):
            gone |= Q(reference__any=doubled)
            message = _("The file's lines took the place of those entered by hand with the same IDs: %(ids)s.")
            notes.append(message % {"ids": ", ".join(doubled[:20])})
    _settle_ids(ledger, gone, coming, again)
    if is_new:
        change = undoing.Change(ledger, replaced, ledger.lines.filter(gone))
        undoing.note(draft, upload.table, Undo.Step.UPLOADED, [change], upload.file)
    sources.exchange(ledger, [*replaced, *again], ledger.lines.filter(gone), [each.incoming for each in coming])
    if replaced:
        notes.insert(0, _("It took the place of: %(names)s.") % {"names": ", ".join(map(str, replaced))})
    if names := [str(each.source) for each in coming[len(sheets) :]]:
        notes.append(_("Read again with the same answers: %(names)s.") % {"names": ", ".join(names)})
    return notes


def _is_same(one: Source, other: Source) -> bool:
    """A sheet that was stored without its file's list of sheets was that file's only source."""
    return one.file_id == other.file_id and (one.sheet == other.sheet or not one.sheets)


def _replaced(upload: Upload, present: Sequence[Source]) -> list[Source]:
    if upload.replaces is None:
        return list(present)
    found = [source for source in present if [source.number, source.file_id] in upload.replaces]
    if len(found) < len(upload.replaces):
        raise Refused(_("What this file was to replace has been replaced or removed meanwhile. Upload it again."))
    return found


def _refuse_twice(sheets: Sequence[Prepared], staying: Sequence[Source]) -> None:
    """The same sheet can feed a table twice only for different money, as a budget's other years are."""
    for new in (each.source for each in sheets):
        for old in (source for source in staying if source.file and new.file and source.file.sha256 == new.file.sha256):
            if old.sheet == new.sheet and (not old.counted or old.footprint == new.footprint):
                message = _("This file is already in the table, as %(source)s. Adding it again would count it twice.")
                raise_errors([Problem("already_there", message % {"source": old}, _("Discard this upload."))])


def _give_numbers(
    draft: Version, upload: Upload, coming: Sequence[Prepared], present: Sequence[Source], replaced: Sequence[Source]
) -> None:
    """A sheet keeps its number, and a replacement takes that of what it replaces, so that line IDs stay the same."""
    displaced = [
        kept for undo in draft.undos.only("sources", "version") for kept in undo.sources.get(upload.table) or ()
    ]
    by_sheet = {source.sheet: source.number for source in replaced} if len({s.file_id for s in replaced}) == 1 else {}
    freed = [
        source.number
        for source in replaced
        if source.sheet not in by_sheet.keys() & {each.source.sheet for each in coming}
    ]
    unused = count(
        1 + max((*(source.number for source in present), *(kept["number"] for kept in displaced)), default=0)
    )
    if not present and not draft.undos.filter(table=upload.table, file=upload.file_id).exists():
        unused = count(1)
    for new in (each.source for each in coming):
        same = next((source.number for source in present if _is_same(source, new)), None)
        new.number = same or by_sheet.get(new.sheet) or (freed.pop(0) if freed else next(unused))


def _dropped_changes(replaced: Sequence[Source]) -> list[str]:
    message = _("Changes made by hand to the lines of %(source)s went with it (%(count)s in all).")
    return [
        message % {"source": each, "count": languages.number(len(each.by_hand))} for each in replaced if each.by_hand
    ]


def _settle_ids(ledger: Ledger, gone: Q, coming: Sequence[Prepared], again: Sequence[Source]) -> None:
    """Raises InvalidInput if an ID is taken."""
    staying, given, problems = ledger.lines.exclude(gone), set[str](), []
    has_others = staying.exists()

    def taken(ids: Sequence[str]) -> set[str]:
        stored = staying.filter(reference__any=list(ids)).values_list("reference", flat=True) if has_others else ()
        return given.intersection(ids).union(stored)

    for each in coming:
        source = each.source
        source.by_hand = next((old.by_hand for old in again if _is_same(old, source)), [])
        problems += give_ids(each.reading, source.number, source.how_read.number_rows, taken)
        if source.by_hand:
            problems += _change_by_hand_again(ledger, each.incoming, taken)
        given.update(row["id"] for row in each.incoming.rows if len(coming) > 1)
    raise_errors(problems)


def _change_by_hand_again(ledger: Ledger, incoming: sources.Incoming, taken: Taken) -> list[Problem]:
    frame, table = ledger.version.frame, ledger.table
    incoming.rows, before, after = hand_changes.applied(incoming.source, table, incoming.rows)
    incoming.edited = {row["id"] for row in after}
    faults = [f"{each.message} ({each.row})" for each in row_problems(frame, table, incoming.rows)]
    if faults := [*faults, *taken(list(incoming.edited))]:
        message = _("A change that was made by hand does not fit these answers: %(faults)s") % {
            "faults": " ".join(faults[:5])
        }
        return [Problem("hand_change", message, _("Change that line back first, or upload the file again."), table)]
    incoming.summary += summarise(frame, table, after) - summarise(frame, table, before)
    return []


def store_application(draft: Version, upload: Upload, document: Document, sheets: Sequence[Prepared]) -> list[str]:
    """A sheet that has the table's lines as they are leaves the table its own sources, and their reconciliation."""
    ledgers = {each.reading.table: sources.ledger_of(draft, each.reading.table) for each in sheets}
    changed = [each for each in sheets if not _is_unchanged(ledgers[each.reading.table], each.reading, upload)]
    changes = [
        undoing.Change(ledger, list(ledger.sources.all()), ledger.lines.all())
        for ledger in (ledgers[each.reading.table] for each in changed)
    ]
    is_new = not draft.undos.filter(table="", file=upload.file_id).exists()
    undo = undoing.note(draft, "", Undo.Step.UPLOADED, changes, upload.file) if is_new else None
    notes = _store_figures(draft, document, upload.file)
    if undo:
        undoing.note_figures(undo, draft)
    for each, change in zip(changed, changes, strict=True):
        if names := [str(source) for source in change.leaving if source.file_id != upload.file_id]:
            message = _("“%(table)s” now comes from this file, in place of: %(names)s.")
            notes.append(message % {"table": _(change.ledger.declared.label), "names": ", ".join(names)})
        each.source.number = 1
        each.source.warnings += [
            replace(warning, part=each.reading.table).to_json() for warning in document.warnings if each is changed[0]
        ]
        sources.exchange(change.ledger, change.leaving, change.their_lines, [each.incoming])
    message = _("“%(table)s” is unchanged, and keeps the files that it was read from.")
    return notes + [
        message % {"table": _(TABLES[each.reading.table].label)}
        for each in sheets
        if not any(each is c for c in changed)
    ]


def _is_unchanged(ledger: Ledger, reading: Reading, upload: Upload) -> bool:
    if ledger.count != len(reading.rows) or ledger.sources.filter(file=upload.file_id).exists():
        return False
    stored = lines.rows_of(ledger.lines.order_by("number"), ledger.table, for_parties=True)
    return all(old | {"row": 0} == new | {"row": 0} for old, new in zip(list(stored), reading.rows, strict=True))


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
            % {"keys": "; ".join(frame.slots[key].title if key in frame.slots else key for key in left_out)}
        )
    if document.findings:
        notes.append(_("The file's findings were not taken: only the audit makes findings."))
    return notes
