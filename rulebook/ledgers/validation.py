"""What the law and arithmetic require of typed rows and of the findings on them."""

from collections.abc import Iterable, Iterator
from itertools import repeat
from operator import contains, itemgetter
from typing import Any

from rulebook.application import FIGURES, Application, Row
from rulebook.law.asset_classes import table_for
from rulebook.law.texts import translated
from rulebook.ledgers.tables import ASSETS, INVESTMENTS, REVENUES, TABLES, Kind
from rulebook.methodology import Frame
from rulebook.problems import Problem
from rulebook.text import gettext as _

Fault = tuple[str, str, str, str]
"""The column, a code, the message and the remedy."""


_PARTICULARS = frozenset(("third_party_cost", "accumulated_depreciation", "allowed", "useful_life", "retired"))
"""Most assets have none of these, and so nothing more to check."""


def row_problems(frame: Frame, table: str, rows: Iterable[Row]) -> Iterator[Problem]:
    declared = TABLES[table].by_name.values()
    required = [column.name for column in declared if column.required]
    choices = {column.name: column.choices(frame) for column in declared if column.kind is Kind.CHOICE}
    seen: dict[str, Any] = {}
    rows = list(rows)
    has_bad_cells = not (
        all(all(map(contains, rows, repeat(name))) for name in required)
        and all({*map(dict.get, rows, repeat(name))} <= {None, *codes} for name, codes in choices.items())
    )
    has_repeats = len({*map(dict.get, rows, repeat("id"))}) < len(rows)
    for row in rows if has_bad_cells or has_repeats else _needing_a_look(table, rows):
        faults = list(_cell_faults(row, required, choices)) if has_bad_cells else []
        if not faults and table in (ASSETS, INVESTMENTS):
            faults += _asset_faults(frame, row)
        if not faults and table == REVENUES:
            faults += _negative(row, "revenue", "cost")
        if "id" in row and row["id"] in seen:
            message = _("The ID “%(id)s” is already used in row %(row)s.") % {"id": row["id"], "row": seen[row["id"]]}
            faults.append(("id", "repeated_id", message, _("Give each line an ID of its own.")))
        elif "id" in row:
            seen[row["id"]] = row.get("row", "?")
        for column, code, message, remedy in faults:
            yield Problem(code, message, remedy, table, column, found=str(row.get(column, "")), row=row.get("row"))


def _needing_a_look(table: str, rows: list[Row]) -> list[Row]:
    """Among rows whose cells and IDs are sound. Plain assets of one class and date stand or fall together."""
    if table not in (ASSETS, INVESTMENTS):
        return rows if table == REVENUES else []
    pairs = set(map(itemgetter("class", "commissioned"), rows))
    if any(code not in table_for(day).classes for code, day in pairs):
        return rows
    return [row for row in rows if row["cost"] < 0 or not _PARTICULARS.isdisjoint(row)]


def _cell_faults(row: Row, required: list[str], choices: dict[str, Any]) -> Iterator[Fault]:
    for name in required:
        if name not in row:
            yield name, "blank", _("The cell is blank."), _("Fill it in; a blank is never read as zero.")
    for name, codes in choices.items():
        if name in row and row[name] not in codes:
            yield (
                name,
                "unknown_choice",
                _("“%(value)s” is not one of the choices.") % {"value": row[name]},
                one_of(codes),
            )


def one_of(codes: Iterable[str]) -> str:
    listed = list(codes)
    if len(listed) > 15:
        return _("Use a code or a name from the lists in the template.")
    return _("Use one of: %(choices)s.") % {"choices": ", ".join(listed)}


def _negative(row: Row, *names: str) -> Iterator[Fault]:
    for name in names:
        if row.get(name, 0) < 0:
            yield name, "negative", _("The amount is negative."), _("Enter it as a positive number.")


def _asset_faults(frame: Frame, row: Row) -> Iterator[Fault]:
    commissioned, table = row["commissioned"], table_for(row["commissioned"])
    if row["class"] not in table.classes:
        message = _("Class %(code)s is not in the table for assets commissioned in %(year)s (%(source)s).")
        values = {"code": row["class"], "year": commissioned.year, "source": translated(table.source)}
        yield "class", "class_for_date", message % values, _("Use that table's row number, or correct the date.")
    yield from _negative(row, "cost", "third_party_cost", "accumulated_depreciation", "allowed")
    for name in ("third_party_cost", "accumulated_depreciation"):
        if row.get(name, 0) > row["cost"] >= 0:
            yield name, "above_cost", _("The amount is more than the asset's cost."), _("Correct one of the two.")
    if row.get("accumulated_depreciation") and commissioned.year > frame.base_year:
        message = _("The asset has accumulated depreciation but was commissioned after the base year.")
        yield "accumulated_depreciation", "early_depreciation", message, _("Clear the cell, or correct the date.")
    if row.get("useful_life", 1) <= 0:
        yield "useful_life", "bad_life", _("A useful life must be above zero."), _("Enter years, or clear the cell.")
    if row.get("retired", 9999) < commissioned.year:
        message = _("The asset is retired before it is commissioned.")
        yield "retired", "retired_early", message, _("Correct one of the two.")


def finding_problems(application: Application) -> Iterator[Problem]:
    concerned = {finding.table for finding in application.findings}
    ids = {table: {row["id"] for row in rows} for table, rows in application.tables.items() if table in concerned}
    for number, finding in enumerate(application.findings, 1):
        if finding.table == FIGURES:
            exists, changeable = application.frame.slot(finding.id) is not None, {"allowed"}
        else:
            exists = finding.id in ids.get(finding.table, ())
            changeable = {column.name for column in TABLES[finding.table].auditable}
        values = {"id": finding.id, "table": finding.table}
        if not exists:
            message = _("The finding concerns “%(id)s”, which is not in %(table)s.") % values
            yield Problem("finding_target", message, part="findings", key="id", row=number)
        for name in sorted(finding.changes.keys() - changeable):
            message = _("A finding on %(table)s cannot change this.") % values
            yield Problem("finding_change", message, part="findings", key=name, row=number)
