"""The ledger lines behind a run's totals, as the audit left them."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from decimal import Decimal
from functools import lru_cache
from itertools import islice
from uuid import UUID

from django.db.models import QuerySet

from audit import effects
from filings.applications import lines
from filings.models import Ledger, Line
from filings.visibility import Screen
from rulebook.application import Row, audited_rows
from rulebook.engine.graph import Node
from rulebook.ledgers.layouts import Group, layout
from rulebook.ledgers.summary import SEPARATOR
from rulebook.ledgers.tables import TABLES
from tariffs import runs
from tariffs.models import Run


@lru_cache(maxsize=8)
def changed_rows(run_id: UUID) -> dict[str, dict[str, Row]]:
    """By table and ID, the rows that the run's findings changed."""
    run = Run.objects.select_related("version").only("finding_ids", "version").get(pk=run_id)
    findings = effects.flat(effects.for_rulebook(effects.subjects(run.version, run.finding_ids)).values())
    filed = effects.rows_under(run.version, findings)
    return {table: {row["id"]: row for row in audited_rows(table, rows, findings)} for table, rows in filed.items()}


def all_rows(run: Run, ledger: Ledger, screen: Screen) -> Iterator[Row]:
    changed = changed_rows(run.pk).get(ledger.table, {})
    return (changed.get(row["id"], row) for row in lines.rows_of(screen.lines(ledger).order_by("number"), ledger.table))


def groups_of(run: Run, totals: Iterable[Node], table: str) -> set[Group]:
    inputs = runs.inputs_of(run.pk)
    fields, summary = layout(inputs.frame, table).fields, inputs.summaries[table]
    matches = {tuple(node.match.items()) for node in totals if node.table == table}
    return {group for match in matches for group in summary.matching(fields, dict(match))}


def _largest_first(table: str) -> Callable[[Row], tuple[Decimal, int]]:
    amount = TABLES[table].amount
    return lambda row: (-row["allowed" if "allowed" in row else amount], row["row"])


@lru_cache(maxsize=16)
def _changed_by_size(run_id: UUID, table: str) -> list[tuple[Group, Row]]:
    group_of = layout(runs.inputs_of(run_id).frame, table).group_of
    rows = sorted(changed_rows(run_id).get(table, {}).values(), key=_largest_first(table))
    return [(group_of(row), row) for row in rows]


@dataclass(frozen=True)
class Behind:
    """The lines in some groups that one reader may see, largest first. It can be sliced, so it can be paged."""

    run: Run
    ledger: Ledger
    screen: Screen
    groups: set[Group]

    def _changed(self) -> Iterator[Row]:
        found = _changed_by_size(self.run.pk, self.ledger.table)
        return (
            row
            for group, row in found
            if group in self.groups
            and not self.screen.hides(self.ledger.table, row.get("confidential", False), row["id"])
        )

    def _unchanged(self) -> QuerySet[Line]:
        groups, changed = (
            [SEPARATOR.join(group) for group in self.groups],
            list(changed_rows(self.run.pk).get(self.ledger.table, ())),
        )
        return self.screen.lines(self.ledger).filter(group__any=groups).exclude(reference__any=changed)

    def count(self) -> int:
        return self._unchanged().count() + sum(1 for _row in self._changed())

    def __getitem__(self, part: slice) -> Sequence[Row]:
        unchanged = [
            lines.row_of(line, self.ledger.table)
            for line in self._unchanged().order_by("-amount", "number")[: part.stop]
        ]
        changed = list(islice(self._changed(), part.stop))
        return sorted([*unchanged, *changed], key=_largest_first(self.ledger.table))[part]
