"""Changing a draft's tables: as a whole, or line by line."""

from collections.abc import Mapping, Sequence
from typing import Any

from django.utils.translation import gettext as _

from core import events
from core.access import Refused
from core.models import StoredFile, User
from filings.applications import hand_changes, lines, sources, undoing
from filings.applications.drafts import editing, guard
from filings.models import Ledger, Line, Source, Undo, Version
from rulebook.application import Row
from rulebook.ledgers.summary import Summary, summarise
from rulebook.ledgers.tables import TABLES
from rulebook.ledgers.validation import row_problems
from rulebook.problems import Problem


def token(version: Version, table: str = "") -> str:
    """The state of one table or, with none, of all the tables and figures."""
    ledgers = version.ledgers.filter(table=table) if table else version.ledgers.all()
    return events.digest([sorted(ledgers.values_list("pk", "revision")), None if table else version.figures])


def replace_rows(
    draft: Version,
    table: str,
    rows: Sequence[Row],
    *,
    summary: Summary | None = None,
    file: StoredFile | None = None,
    sheet: str = "",
    warnings: Sequence[Problem] = (),
    notes: Sequence[str] = (),
) -> Ledger:
    """Put checked rows in place of all of a table's lines. The caller holds the draft through `editing`."""
    ledger = sources.ledger_of(draft, table)
    source = Source(number=1, file=file, sheet=sheet, warnings=[each.to_json() for each in warnings], notes=list(notes))
    incoming = [sources.Incoming(source, rows, summary or summarise(draft.frame, table, rows))] if rows or file else []
    undoing.forget(draft, table)
    sources.exchange(ledger, list(ledger.sources.all()), ledger.lines.all(), incoming)
    return ledger


def declare_empty(*, actor: User, version: Version, table: str, seen: str | None = None) -> None:
    """Remove every line. For a table that may be empty, this says that there is nothing to report."""
    with editing(actor, version) as draft:
        guard(seen, token(draft, table))
        ledger = sources.ledger_of(draft, table)
        leaving = list(ledger.sources.all())
        undoing.note(draft, table, Undo.Step.EMPTIED, [undoing.Change(ledger, leaving, ledger.lines.all())])
        sources.exchange(ledger, leaving, ledger.lines.all(), [])


def remove_source(*, actor: User, source: Source) -> None:
    """Its lines go with it. The table's other sources, and the lines entered by hand, stay."""
    with editing(actor, source.ledger.version) as draft:
        ledger = sources.ledger_of(draft, source.ledger.table)
        found = ledger.sources.filter(number=source.number, file=source.file_id).first()
        if found is None:
            raise Refused(_("A colleague has already replaced or removed this file."))
        its_lines = ledger.lines.filter(source=found.number)
        undoing.note(draft, ledger.table, Undo.Step.REMOVED, [undoing.Change(ledger, [found], its_lines)], found.file)
        sources.exchange(ledger, [found], its_lines, [])
        sources.drop_if_bare(ledger)


def token_of_line(line: Line | None) -> str:
    private = {name: getattr(line, name) for name in lines.FOR_PARTIES if line and getattr(line, name)}
    return line_token(line.cells | private if line else None)


def line_token(cells: Mapping[str, Any] | None) -> str:
    return events.digest(cells)


def save_line(
    *, actor: User, version: Version, table: str, row: Row | None, number: int | None = None, seen: str | None = None
) -> None:
    """Add a line, change line `number`, or delete it by giving no row."""
    with editing(actor, version) as draft:
        ledger, frame = sources.ledger_of(draft, table), draft.frame
        old = ledger.lines.filter(number=number).first() if number else None
        guard(seen, token_of_line(old), *([] if old else [_("The line has been deleted.")]))
        summary = ledger.summary
        if old:
            summary -= summarise(frame, table, [lines.row_of(old, table)])
            old.delete()
        if row is not None:
            number = number or lines.last_number(ledger) + 1
            row = _completed(row, old) | {"row": old.row_in_file if old else number}
            for problem in row_problems(frame, table, [row]):
                raise Refused(f"{problem.message} {problem.remedy}", field=problem.key)
            if ledger.lines.filter(reference=row["id"]).exists():
                raise Refused(
                    _("Another line of “%(table)s” has this ID.") % {"table": _(TABLES[table].label)}, field="id"
                )
            lines.place(ledger, frame, [lines.Placed(row, number, old.source if old else Line.BY_HAND, edited=True)])
            summary += summarise(frame, table, [row])
        if old:
            hand_changes.note(ledger, old, row)
        sources.save(ledger, summary)


def _completed(row: Row, old: Line | None) -> Row:
    """A caller that does not name the parties' cells leaves them as they are. A date gives the year."""
    private = {name: getattr(old, name) for name in lines.FOR_PARTIES if old}
    year = {"year": row["date"].year} if "date" in row else {}
    return {name: value for name, value in (private | year | row).items() if value != ""}
