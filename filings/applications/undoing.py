"""Taking back the last upload to a table, or the last removal from it."""

import gzip
import json
from collections.abc import Iterator, Sequence
from copy import deepcopy
from dataclasses import dataclass
from io import BytesIO
from typing import Any

from django.db.models import Func, QuerySet, TextField
from django.db.models.functions import Cast, Coalesce
from django.utils.translation import gettext as _

from core.access import Refused
from core.models import StoredFile, User
from filings.applications import drafts, lines, sources
from filings.models import Ledger, Line, Source, Undo, Upload, Version
from rulebook.ledgers.summary import summarise

_OF_FIGURES = ("figures", "origins", "units", "deregulated_units")
_KEPT = [field.attname for field in Source._meta.fields if field.name not in ("id", "ledger")]


@dataclass(frozen=True)
class Change:
    """What is about to leave a table."""

    ledger: Ledger
    leaving: Sequence[Source]
    their_lines: QuerySet[Line]


def forget(draft: Version, table: str) -> None:
    """A change to one table ends the undoing of a whole application, and the other way round."""
    (draft.undos.filter(table__in=(table, "")) if table else draft.undos.all()).delete()


def note(
    draft: Version, table: str, step: Undo.Step, changes: Sequence[Change], file: StoredFile | None = None
) -> Undo:
    """Before the change is made."""
    forget(draft, table)
    kept: dict[str, Any] = {}
    with gzip.GzipFile(fileobj=(packed := BytesIO()), mode="wb", compresslevel=1) as target:
        for change in changes:
            its = [
                {name: getattr(source, name) for name in _KEPT}
                | {"upload_id": source.upload_id and str(source.upload_id)}
                for source in change.leaving
            ]
            kept[change.ledger.table] = its if change.ledger.revision else None
            for text in _as_json(change.their_lines):
                target.write(f"{change.ledger.table} {text}\n".encode())
    figures = None if table else {"before": {name: deepcopy(getattr(draft, name)) for name in _OF_FIGURES}}
    return draft.undos.create(table=table, step=step, file=file, sources=kept, lines=packed.getvalue(), figures=figures)


def note_figures(undo: Undo, draft: Version) -> None:
    """After a whole application: figures that are typed from now on must not be lost to the undoing."""
    undo.figures["after"] = draft.figures
    undo.save(update_fields=["figures"])


def _as_json(chosen: QuerySet[Line]) -> Iterator[str]:
    parts = ("cells", "document", "counterparty", Coalesce("row", "number"), "number", "source", "edited")
    text = Cast(Func(*parts, function="jsonb_build_array", output_field=TextField()), TextField())
    return chosen.order_by("number").values_list(text, flat=True).iterator(5000)


def _displaced(undo: Undo, table: str) -> Iterator[lines.Placed]:
    with gzip.GzipFile(fileobj=BytesIO(undo.lines)) as packed:
        for its_table, _space, text in (each.partition(b" ") for each in packed):
            if its_table.decode() == table:
                cells, document, counterparty, row, *where = json.loads(text)
                own = {"row": row, "document": document, "counterparty": counterparty}
                yield lines.Placed(lines.typed(table, cells) | own, *where)


def undo(*, actor: User, version: Version, table: str, seen: int | None = None) -> list[Source]:
    """`seen` is the key of the Undo that the user was shown. Lines that were entered by hand since then stay.

    Gives the sources that came back.
    """
    with drafts.editing(actor, version) as draft:
        found = draft.undos.filter(table=table).first()
        if found is None or seen not in (None, found.pk):
            raise Refused(_("That can no longer be undone: the table has been changed again since."))
        if found.figures:
            _restore_figures(draft, found.figures)
        back = [
            each
            for name, displaced in found.sources.items()
            for each in _restore(sources.ledger_of(draft, name), found, displaced)
        ]
        if found.step == Undo.Step.UPLOADED:
            draft.uploads.filter(file=found.file_id).update(is_settled=True)
        found.delete()
    return back


def _restore_figures(draft: Version, kept: dict[str, Any]) -> None:
    before, after, now = kept["before"], kept["after"], draft.figures
    typed_since = {key: now.get(key) for key in now.keys() | after.keys() if now.get(key) != after.get(key)}
    for name, value in before.items():
        setattr(draft, name, value)
    slots = draft.frame.slots
    draft.figures = {
        key: value for key, value in (draft.figures | typed_since).items() if value is not None and key in slots
    }
    draft.origins = {key: origin for key, origin in draft.origins.items() if key not in typed_since}


def _restore(ledger: Ledger, undo: Undo, displaced: list[dict[str, Any]] | None) -> list[Source]:
    added = list(ledger.sources.filter(file=undo.file_id)) if undo.step == Undo.Step.UPLOADED else []
    summary = sources.take_out(ledger, added, ledger.lines.filter(source__in=[each.number for each in added]))
    back = list(_displaced(undo, ledger.table))
    if clash := lines.with_references(ledger, [each.row["id"] for each in back]).first():
        message = _(
            "The line “%(id)s” was added since, and has the ID of a line that would come back. Change its ID first."
        )
        raise Refused(message % {"id": clash.reference})
    if back and ledger.lines.filter(number__range=(back[0].number, back[-1].number)).exists():
        after = lines.last_number(ledger)
        back = [each._replace(number=each.number + after) for each in back]
    lines.place(ledger, ledger.version.frame, back)
    restored = [ledger.sources.create(**kept) for kept in displaced or ()]
    Upload.objects.filter(pk__in=[kept["upload_id"] for kept in displaced or ()]).update(is_settled=False)
    sources.refresh(ledger, summary + summarise(ledger.version.frame, ledger.table, [each.row for each in back]))
    if displaced is None:
        sources.drop_if_bare(ledger)
    return restored
