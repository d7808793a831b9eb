"""An application's content, and the audit's findings on it."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from decimal import Decimal
from typing import Any, TypeAlias

from rulebook.methodology import Frame

Row: TypeAlias = dict[str, Any]
"""A table's typed cells by column name, without the blank ones. `row` is its number in the file it came from."""

FIGURES = "figures"


@dataclass(frozen=True)
class Finding:
    table: str
    id: str
    ground: str
    changes: Mapping[str, Any]
    """`allowed`, and any column that the audit reclassifies."""


@dataclass(frozen=True)
class Application:
    frame: Frame
    figures: Mapping[str, Decimal]
    tables: Mapping[str, Sequence[Row]] = field(default_factory=dict)
    findings: Sequence[Finding] = ()


def audited_rows(table: str, rows: Iterable[Row], findings: Iterable[Finding]) -> list[Row]:
    """Copies of the rows with the findings applied; a later finding overrides an earlier one."""
    changes: dict[str, dict[str, Any]] = {}
    for finding in findings:
        if finding.table == table:
            changes.setdefault(finding.id, {}).update(finding.changes, ground=finding.ground)
    return [row | changes[row["id"]] if row["id"] in changes else row for row in rows]
