"""From an application to its evaluated graph."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from decimal import Decimal
from difflib import get_close_matches

from rulebook.application import FIGURES, Application, Finding, Row, audited_rows
from rulebook.engine.graph import FIGURE_PREFIX, Graph, out_of_bounds
from rulebook.engine.units import FLAG
from rulebook.law.grounds import citation
from rulebook.law.parameters import Parameters
from rulebook.ledgers.summary import Summary, summarise
from rulebook.ledgers.validation import finding_problems, row_problems
from rulebook.methodologies import FIGURE_NAMES
from rulebook.methodology import Frame
from rulebook.problems import InvalidInput, Problem, raise_errors
from rulebook.text import gettext as _
from rulebook.worksheet import Given, Scope, Worksheet

RULES_VERSION = "2"
"""Raised whenever a change to the rulebook can change a result."""


@dataclass(frozen=True)
class Inputs:
    """All that a calculation reads."""

    frame: Frame
    figures: Mapping[str, Given]
    summaries: Mapping[str, Summary] = field(default_factory=dict)
    parameters: Sequence[Parameters] = ()
    """The Commission's own, which come before the law's."""

    def with_findings(self, findings: Sequence[Finding], rows: Mapping[str, Sequence[Row]]) -> "Inputs":
        """These inputs as the audit leaves them. `rows` holds at least the filed rows that the findings concern."""
        figures = dict(self.figures)
        for finding in findings:
            if finding.table == FIGURES and "allowed" in finding.changes:
                figures[finding.id] = Given(finding.changes["allowed"], "finding", citation(finding.ground))
        summaries = dict(self.summaries)
        for table in {finding.table for finding in findings} - {FIGURES}:
            ids = {finding.id for finding in findings if finding.table == table}
            filed = [row for row in rows[table] if row["id"] in ids]
            audited = audited_rows(table, filed, findings)
            raise_errors(replace(p, part="findings") for p in row_problems(self.frame, table, audited))
            summaries[table] += summarise(self.frame, table, audited) - summarise(self.frame, table, filed)
        return replace(self, figures=figures, summaries=summaries)


def inputs_of(application: Application, *, as_filed: bool = False) -> Inputs:
    """Summarise an application whose rows have passed `row_problems`."""
    frame = application.frame
    raise_errors(frame.problems())
    raise_errors(finding_problems(application))
    inputs = Inputs(
        frame,
        {key: Given(value) for key, value in application.figures.items()},
        {table: summarise(frame, table, application.tables.get(table, ())) for table in frame.methodology.tables},
    )
    return inputs if as_filed else inputs.with_findings(application.findings, application.tables)


def evaluate(inputs: Inputs) -> Graph:
    """Raises InvalidInput with every unknown, missing or impossible figure."""
    frame = inputs.frame
    problems = [p for p in figure_problems(frame, {k: g.value for k, g in inputs.figures.items()}) if not p.is_warning]
    sheet = Worksheet(frame, inputs.figures, inputs.summaries, inputs.parameters)
    try:
        frame.methodology.calculate(Scope(sheet))
        graph = sheet.graph().evaluated()
    except InvalidInput as error:
        raise InvalidInput([*problems, *error.problems]) from None
    # A figure that no formula reads may hold any value.
    raise_errors(p for p in problems if p.code != "out_of_bounds" or FIGURE_PREFIX + p.key in graph.nodes)
    return graph


def calculate(application: Application, *, as_filed: bool = False) -> Graph:
    raise_errors(p for table, rows in application.tables.items() for p in row_problems(application.frame, table, rows))
    return evaluate(inputs_of(application, as_filed=as_filed))


def figure_problems(frame: Frame, figures: Mapping[str, Decimal]) -> Iterator[Problem]:
    """What is wrong with each figure taken alone."""
    for key, value in figures.items():
        slot = frame.slot(key)
        if slot is None:
            yield _unknown(frame, key)
        elif slot.figure.unit is FLAG and value not in (0, 1):
            message = _("“%(title)s” must be 1 for yes or 0 for no.") % {"title": slot.title}
            yield Problem("out_of_bounds", message, part=FIGURES, key=key, found=str(value))
        elif key in frame.slots and (problem := out_of_bounds(slot.node(value), value)):
            yield problem


def _unknown(frame: Frame, key: str) -> Problem:
    name = key.split(".")[0]
    if name in FIGURE_NAMES and all(figure.name != name for figure in frame.methodology.figures):
        message = _("This figure belongs to another methodology and is not used.")
        return Problem("unused_figure", message, _("Remove it."), FIGURES, key, is_warning=True)
    similar = get_close_matches(key, frame.slots, n=1)
    remedy = _("Did you mean %(key)s?") % {"key": similar[0]} if similar else _("Use a key from the template.")
    return Problem("unknown_figure", _("This methodology has no such figure."), remedy, FIGURES, key, found=key)


def unused_figures(graph: Graph, keys: Iterable[str]) -> list[str]:
    return [key for key in keys if FIGURE_PREFIX + key not in graph.nodes]
