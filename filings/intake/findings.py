"""Reading the findings of an application file. Only the command line does; the site takes them from the audit."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from functools import cache
from typing import Any

from filings.intake.cells import CellReader
from filings.intake.figures import read_figure
from filings.intake.formats.json_text import cell_of, sheet_of
from filings.intake.numbers import Unreadable
from filings.intake.options import Options
from filings.intake.sheets import text_of
from filings.intake.titles import Header
from rulebook.application import FIGURES, Finding, Row
from rulebook.ledgers.tables import TABLES
from rulebook.methodology import Frame
from rulebook.problems import Problem
from rulebook.text import gettext as _

_REMARKS = ("reason", "reasoning", "note", "confidential")


def read_findings(
    frame: Frame, records: Any, tables: Mapping[str, Sequence[Row]]
) -> tuple[list[Finding], list[Problem]]:
    cells = CellReader(frame, sheet_of("findings", records), Header(0, 0, []), Options())
    concerned = {text_of(cell_of(record.get("table"))) for record in records}
    ids = {table: {row.get("id", "") for row in rows} for table, rows in tables.items() if table in concerned}

    @cache
    def unpadded(table: str) -> dict[str, str]:
        """A spreadsheet that takes an ID for a number drops its leading zeros."""
        return {each.lstrip("0"): each for each in ids[table]}

    findings = []
    for number, record in enumerate(records, 1):
        given = {
            name: cell_of(value) for name, value in record.items() if name not in _REMARKS and value not in (None, "")
        }
        table, line, ground = (text_of(given.pop(name, "")) for name in ("table", "id", "ground"))
        if not (line and ground) or table not in (FIGURES, *frame.methodology.tables):
            remedy = _("Its table is one of: %(tables)s.") % {"tables": ", ".join((FIGURES, *frame.methodology.tables))}
            cells.report("bad_finding", _("A finding needs a table, an ID and a ground."), remedy, "", number)
            continue
        if table in ids and line not in ids[table] and len(unpadded(table)) == len(ids[table]):
            line = unpadded(table).get(line.lstrip("0"), line)
        findings.append(Finding(table, line, ground, _changes(cells, table, line, given, number)))
    return findings, [replace(problem, part="findings") for problem in cells.problems]


def _changes(cells: CellReader, table: str, line: str, given: dict[str, Any], number: int) -> dict[str, Any]:
    """A change that the table does not allow is kept as it is, for the rulebook to refuse."""
    changeable = {column.name: column for column in TABLES[table].auditable} if table != FIGURES else {}
    for name, cell in given.items():
        if name in changeable:
            given[name] = cells.read(changeable[name], [cell], [number])[0]
        elif name == "allowed" and table == FIGURES:
            try:
                given[name] = read_figure(cells.frame, line, cell)
            except Unreadable as error:
                cells.report(error.code, error.message, error.remedy, name, number, text_of(cell))
    return given
