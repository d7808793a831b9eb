"""An amendment's changes in words, and what each does to the result before any finding."""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from decimal import Decimal
from functools import cached_property

from django.utils.translation import gettext as _

from audit import effects
from audit.matching import Change
from audit.unaudited import UNITS
from core import languages
from filings.applications import lines
from filings.applications.browsing import shown_cell
from filings.applications.inputs import filed_inputs
from filings.models import Version
from rulebook.application import FIGURES, Row
from rulebook.calculation import Inputs, evaluate
from rulebook.engine.graph import Node, household_index
from rulebook.ledgers.summary import summarise
from rulebook.ledgers.tables import TABLES, Kind
from rulebook.ledgers.validation import row_problems
from rulebook.problems import InvalidInput
from rulebook.worksheet import Given


@dataclass(frozen=True)
class Described:
    change: Change
    title: str
    cells: list[tuple[str, str, str]]
    """The label of each thing that differs, and its value before and after."""
    effects: list[Node]
    """Empty if the calculation cannot be made without the other changes."""


def _outcomes(inputs: Inputs) -> list[Node]:
    try:
        return effects.outcomes(evaluate(inputs))
    except InvalidInput:
        return []


def _rows(version: Version, table: str, reference: str | None) -> list[Row]:
    ledger = version.ledgers.filter(table=table).only("version", "table").first()
    return list(lines.rows_of(lines.with_references(ledger, [reference]), table)) if ledger and reference else []


def _units(version: Version) -> str:
    return " / ".join(", ".join(each) for each in (version.units, version.deregulated_units) if each)


@dataclass(frozen=True)
class Amendment:
    old: Version
    new: Version

    @cached_property
    def _inputs(self) -> Inputs:
        return filed_inputs(self.new)

    @cached_property
    def _result(self) -> list[Node]:
        return _outcomes(self._inputs)

    def _since(self, earlier: Inputs) -> list[Node]:
        before = {node.key: node.value or Decimal(0) for node in _outcomes(earlier)}
        return [
            replace(node, value=(node.value or 0) - before[node.key]) for node in self._result if node.key in before
        ]

    def _headline(self, earlier: Inputs) -> list[Node]:
        found = self._since(earlier)
        return [node for index, node in enumerate(found) if not node.published or index == household_index(found)]

    def whole_effect(self) -> list[Node]:
        return self._since(filed_inputs(self.old))

    def described(self, changes: Iterable[Change]) -> list[Described]:
        describe = {UNITS: self._of_units, FIGURES: self._of_figure}
        return [describe.get(change.table, self._of_line)(change) for change in changes]

    def _of_units(self, change: Change) -> Described:
        return Described(change, _("Units"), [("", _units(self.old), _units(self.new))], [])

    def _of_figure(self, change: Change) -> Described:
        key = change.new or ""
        slot = (self.old.frame.slots | self.new.frame.slots)[key]
        before, after = self.old.values.get(key), self.new.values.get(key)
        figures = {name: given for name, given in self._inputs.figures.items() if name != key}
        if before is not None:
            figures[key] = Given(before)
        effect = self._headline(replace(self._inputs, figures=figures))
        was, now = ("" if value is None else languages.number(value) for value in (before, after))
        return Described(change, slot.title, [(_(slot.figure.unit.label), was, now)], effect)

    def _of_line(self, change: Change) -> Described:
        table, frame = TABLES[change.table], self.new.frame
        old, new = _rows(self.old, table.name, change.old), _rows(self.new, table.name, change.new)
        before, after = (rows[0] if rows else {} for rows in (old, new))
        columns = table.columns if old and new else [table.by_name[table.amount]]
        cells = [
            (_(column.label), shown_cell(self.old.frame, column, before), shown_cell(frame, column, after))
            for column in columns
            if before.get(column.name) != after.get(column.name) and column.kind is not Kind.TEXT
        ]
        row = after or before
        title = f"{_(table.label)}: {row['id']} {row.get(table.caption, '')}"
        if any(row_problems(frame, table.name, old)):
            return Described(change, title, cells, [])
        summaries = dict(self._inputs.summaries)
        summaries[table.name] += summarise(frame, table.name, old) - summarise(frame, table.name, new)
        return Described(change, title, cells, self._headline(replace(self._inputs, summaries=summaries)))
