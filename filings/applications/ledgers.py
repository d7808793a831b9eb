"""Changing a draft's tables: as a whole, or line by line."""

from collections.abc import Mapping, Sequence
from typing import Any

from django.db.models import Max
from django.utils.translation import gettext as _

from core import events
from core.access import Refused
from core.models import StoredFile, User
from filings.applications import lines
from filings.applications.drafts import editing, guard
from filings.models import Ledger, Version
from rulebook.application import Row
from rulebook.ledgers.summary import Summary, summarise
from rulebook.ledgers.tables import TABLES
from rulebook.ledgers.validation import row_problems
from rulebook.problems import Problem


def token(version: Version, table: str = "") -> str:
    """The state of one table or, with none, of all the tables and figures."""
    ledgers = version.ledgers.filter(table=table) if table else version.ledgers.all()
    return events.digest([sorted(ledgers.values_list("pk", "revision")), None if table else version.figures])


def _ledger(draft: Version, table: str) -> Ledger:
    if table not in draft.application.methodology.tables:
        raise Refused(_("This methodology has no such table."))
    return draft.ledgers.get_or_create(table=table)[0]


def _save(ledger: Ledger, summary: Summary) -> None:
    ledger.sums, ledger.facets = summary.to_json(), lines.facets_of(ledger.lines.all())
    ledger.revision += 1
    ledger.save()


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
    """Put checked rows in place of a table's lines. The caller holds the draft through `editing`."""
    ledger = _ledger(draft, table)
    lines.delete_all(ledger)
    lines.insert(ledger, draft.frame, rows)
    ledger.file, ledger.sheet, ledger.notes = file, sheet[:100], list(notes)
    ledger.warnings = [warning.to_json() for warning in warnings]
    _save(ledger, summary or summarise(draft.frame, table, rows))
    return ledger


def declare_empty(*, actor: User, version: Version, table: str, seen: str | None = None) -> None:
    """Remove every line. For a table that may be empty, this says that there is nothing to report."""
    with editing(actor, version) as draft:
        guard(seen, token(draft, table))
        replace_rows(draft, table, [])


def line_token(cells: Mapping[str, Any] | None) -> str:
    return events.digest(cells)


def save_line(
    *, actor: User, version: Version, table: str, row: Row | None, number: int | None = None, seen: str | None = None
) -> None:
    """Add a line, change line `number`, or delete it by giving no row."""
    with editing(actor, version) as draft:
        ledger, frame = _ledger(draft, table), draft.frame
        old = ledger.lines.filter(number=number).first() if number else None
        guard(seen, line_token(old.cells if old else None), *([] if old else [_("The line has been deleted.")]))
        summary = ledger.summary
        if old:
            summary -= summarise(frame, table, [lines.row_of(old, table)])
            old.delete()
        if row is not None:
            row = row | {"row": number or (ledger.lines.aggregate(last=Max("number"))["last"] or 0) + 1}
            for problem in row_problems(frame, table, [row]):
                raise Refused(f"{problem.message} {problem.remedy}", field=problem.key)
            if ledger.lines.filter(reference=row["id"]).exists():
                raise Refused(
                    _("Another line of “%(table)s” has this ID.") % {"table": _(TABLES[table].label)}, field="id"
                )
            lines.insert(ledger, frame, [row], edited=True)
            summary += summarise(frame, table, [row])
        _save(ledger, summary)
