"""Putting a source's lines into a draft's table, and taking them out. Callers hold the draft through `editing`."""

from collections.abc import Collection, Iterator, Sequence
from copy import copy
from dataclasses import dataclass
from functools import partial
from itertools import islice, pairwise
from typing import Any

from django.db.models import F, Min, QuerySet
from django.db.models.functions import Coalesce
from django.utils.translation import gettext as _

from core.access import Refused
from filings.applications import lines
from filings.intake.overlaps import Part, missing_months, overlaps
from filings.models import Ledger, Line, Source, Upload, Version
from rulebook.application import Row
from rulebook.ledgers.summary import Summary, summarise
from rulebook.ledgers.tables import COSTS
from rulebook.problems import Problem

_BATCH = 50_000
OF_SHEETS = ("like_sheet", "unread_sheet")


@dataclass
class Incoming:
    source: Source
    """Not yet saved."""
    rows: Sequence[Row]
    summary: Summary
    edited: Collection[str] = ()
    """The IDs of the rows that were changed by hand."""


def ledger_of(draft: Version, table: str) -> Ledger:
    if table not in draft.application.methodology.tables:
        raise Refused(_("This methodology has no such table."))
    return draft.ledgers.get_or_create(table=table)[0]


def summary_of(ledger: Ledger, chosen: QuerySet[Line]) -> Summary:
    rows, summary = lines.rows_of(chosen, ledger.table), Summary()
    while batch := list(islice(rows, _BATCH)):
        summary += summarise(ledger.version.frame, ledger.table, batch)
    return summary


def take_out(ledger: Ledger, leaving: Sequence[Source], their_lines: QuerySet[Line]) -> Summary:
    """Gives the sums of the lines that stay, worked out from whichever part is smaller."""
    is_most = their_lines.count() * 2 >= ledger.count
    summary = Summary() if is_most else ledger.summary - summary_of(ledger, their_lines)
    their_lines.delete()
    ledger.sources.filter(pk__in=[each.pk for each in leaving]).delete()
    return summary_of(ledger, ledger.lines.all()) if is_most else summary


def exchange(
    ledger: Ledger, leaving: Sequence[Source], their_lines: QuerySet[Line], incoming: Sequence[Incoming]
) -> None:
    """A source's lines get the numbers that it had, where those are free, so that their order and addresses last."""
    had = their_lines.values_list("source").annotate(Min("number"), offset=Min(F("number") - Coalesce("row", "number")))
    starts = {source: (first - 1, offset) for source, first, offset in had.order_by()} if incoming else {}
    summary = take_out(ledger, leaving, their_lines)
    for each in incoming:
        each.source.ledger = ledger
        each.source.save()
        lines.place(ledger, ledger.version.frame, _placed(ledger, each, starts.get(each.source.number)))
        summary += each.summary
    refresh(ledger, summary)


def _placed(ledger: Ledger, incoming: Incoming, start: tuple[int, int] | None) -> Iterator[lines.Placed]:
    """`start` is what was added to a line's place, and to its row, to give its number."""
    rows, edited = incoming.rows, incoming.edited
    is_by_row = all(one["row"] < other["row"] for one, other in pairwise(rows))
    places = [row["row"] for row in rows] if is_by_row else range(1, len(rows) + 1)
    after = max(0, start[is_by_row]) if start else None
    if after is None or (rows and ledger.lines.filter(number__range=(after + places[0], after + places[-1])).exists()):
        after = lines.last_number(ledger)
    number = incoming.source.number
    return (
        lines.Placed(row, after + place, number, row["id"] in edited) for row, place in zip(rows, places, strict=True)
    )


def refresh(ledger: Ledger, summary: Summary) -> None:
    """Bring what the ledger says of its sources up to date with them."""
    sources = list(ledger.sources.select_related("file").defer("values"))
    first = next((source for source in sources if source.file), None)
    ledger.file, ledger.sheet = (first.file, first.sheet[:100]) if first else (None, "")
    ledger.notes = [note for source in sources for note in source.notes]
    warnings = [
        warning | {"message": f"{source}: {warning['message']}"} if source.counted else warning
        for source in sources
        for warning in source.warnings
        if warning["code"] not in OF_SHEETS or warning["found"] not in sheets_read(source, sources)
    ]
    ledger.warnings = [*warnings, *map(Problem.to_json, _of_all(ledger, sources))]
    save(ledger, summary)


def _of_all(ledger: Ledger, sources: Sequence[Source]) -> Iterator[Problem]:
    def rows(number: int) -> Iterator[Row]:
        return lines.rows_of(ledger.lines.filter(source=number), ledger.table, for_parties=True)

    parts = [
        Part(str(each), each.footprint, partial(rows, each.number), each.file and (each.file.sha256, each.sheet))
        for each in sources
    ]
    yield from overlaps(ledger.table, parts)
    yield from missing_months(ledger.table, parts, ledger.version.frame.base_year)
    carried = ledger.lines.filter(source__in=[each.number for each in sources if each.file is None])
    read = ledger.lines.filter(source__in=[each.number for each in sources if each.file])
    if ledger.table == COSTS:
        carried = carried.filter(year__in=read.values("year"))
    if any(each.file is None for each in sources) and read.exists() and carried.exists():
        message = _("The lines that were carried over are still in the table, beside those of your files.")
        remedy = _("Remove them if your files are complete, or explain that the files hold only additions.")
        yield Problem("overlap", message, remedy, ledger.table, is_warning=True)


def sheets_read(source: Source, among: Sequence[Source]) -> set[str]:
    """Of this source's file, which may have been uploaded more than once."""
    return {each.sheet for each in among if each.file and source.file and each.file.sha256 == source.file.sha256}


def save(ledger: Ledger, summary: Summary) -> None:
    ledger.sums, ledger.facets = summary.to_json(), lines.facets_of(ledger.lines.all())
    ledger.summary = summary
    ledger.revision += 1
    ledger.save()


def drop_if_bare(ledger: Ledger) -> None:
    """A table without lines declares that there is nothing to report, and nobody has said that."""
    if not ledger.count and not ledger.sources.exists():
        ledger.delete()


def copy_all(ledger: Ledger, target: Ledger, uploads: dict[Any, Upload]) -> None:
    """For an amendment, whose answers can be changed in turn. `uploads` holds the copies of those, by file."""
    for source in ledger.sources.select_related("upload"):
        if source.upload and source.file_id not in uploads:
            upload = uploads[source.file_id] = copy(source.upload)
            upload.pk, upload.version, upload.is_settled = Upload().pk, target.version, False
            upload.save(force_insert=True)
        source.pk, source.ledger, source.upload = None, target, uploads.get(source.file_id)
        source.save()
