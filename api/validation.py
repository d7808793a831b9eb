"""Checking a file, and calculating on it, without saving anything."""

from dataclasses import dataclass, field

from django.core.files import File
from django.utils.translation import gettext as _

from core.access import Refused
from core.models import Licensee
from filings import parameters
from filings.applications import saved_answers, uploads
from filings.applications.inputs import parameter_sets
from filings.intake.options import Options
from filings.intake.reader import Document, read_application
from filings.models import Application, Version
from rulebook import plausibility
from rulebook.calculation import Inputs, evaluate
from rulebook.engine.graph import Graph, Node
from rulebook.ledgers.summary import summarise
from rulebook.ledgers.tables import TABLES
from rulebook.problems import InvalidInput, Problem
from rulebook.worksheet import Given

MOST_BYTES = 10 * 2**20
"""The file is read while its sender waits. A larger one is uploaded to a draft and read by a worker."""


@dataclass(frozen=True)
class Verdict:
    problems: list[Problem]
    missing_parameters: list[Problem] = field(default_factory=list)
    graph: Graph | None = None

    @property
    def is_valid(self) -> bool:
        return all(problem.is_warning for problem in self.problems)


def results_of(graph: Graph | None) -> list[Node]:
    return [graph.nodes[key] for key in graph.result_keys] if graph else []


def _content(file: File) -> bytes:
    if file.size > MOST_BYTES:
        message = _("A file of more than 10 MB is checked by uploading it to a draft; one with errors changes nothing.")
        raise Refused(message, field="file")
    return bytes(file.read())


def for_draft(draft: Version, table: str, file: File) -> Verdict:
    """What an upload of the file would report."""
    if table and table not in draft.application.methodology.tables:
        raise Refused(_("This methodology has no such table."), field="table")
    content = _content(file)
    options = saved_answers.recall(draft, table, content, uploads.opening_once())[0] if table else Options()
    return Verdict(uploads.examine(draft.frame, table, content, options)[2])


def whole_application(licensee: Licensee, file: File) -> Verdict:
    try:
        document = read_application(_content(file))
    except InvalidInput as error:
        return Verdict(error.problems)
    methodology = document.frame.methodology
    if (methodology.adjusts or methodology.id) not in {each.id for each in parameters.offered()}:
        return Verdict([Problem("not_offered", _("This site does not offer that methodology."), key="methodology")])
    problems = [*document.problems, *_missing_tables(document), *_not_taken(document)]
    if not Verdict(problems).is_valid:
        return Verdict(problems)
    inputs, graph, missing = _inputs(licensee, document), None, []
    try:
        graph = evaluate(inputs)
    except InvalidInput as error:
        missing = [problem for problem in error.problems if problem.code == "missing_parameter"]
        problems += [problem for problem in error.problems if problem not in missing]
    return Verdict([*problems, *plausibility.warnings(inputs, graph, None)], missing, graph)


def _missing_tables(document: Document) -> list[Problem]:
    needed = (TABLES[name] for name in document.frame.methodology.tables if not TABLES[name].may_be_empty)
    return [
        Problem("no_table", _("“%(table)s” is missing.") % {"table": _(table.label)}, part=table.name)
        for table in needed
        if (reading := document.tables.get(table.name)) is None or not (reading.rows or reading.errors)
    ]


def _own_keys(document: Document) -> set[str]:
    """As in an upload, the Commission's parameters never come from a licensee's file."""
    return {key for key, slot in document.frame.slots.items() if not slot.figure.set_by_commission}


def _not_taken(document: Document) -> list[Problem]:
    messages = []
    if keys := sorted(document.figures.values.keys() - _own_keys(document)):
        message = _("Not taken, because the Commission sets them or this application does not use them: %(keys)s.")
        messages.append(message % {"keys": ", ".join(keys)})
    if document.findings:
        messages.append(_("The file's findings were not taken: only the audit makes findings."))
    return [Problem("not_taken", message, is_warning=True) for message in messages]


def _inputs(licensee: Licensee, document: Document) -> Inputs:
    frame, own = document.frame, _own_keys(document)
    unsaved = Application(
        licensee=licensee, methodology_id=frame.methodology.id, year=frame.year, period_years=frame.period_years
    )
    rows = {table: reading.rows for table, reading in document.tables.items()}
    return Inputs(
        frame,
        {key: Given(value) for key, value in document.figures.values.items() if key in own},
        {table: summarise(frame, table, rows.get(table, [])) for table in frame.methodology.tables},
        [each.dated() for each in parameter_sets(unsaved)],
    )
