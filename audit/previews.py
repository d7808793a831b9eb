"""What findings would do on top of those in force, worked out before they are saved."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from decimal import Decimal

from django.utils.translation import gettext as _

from audit import effects
from core.access import Refused
from core.previews import Comparison, Preview, sentence
from filings.applications.inputs import filed_inputs
from filings.models import Docket
from rulebook import finding_checks
from rulebook.application import FIGURES, Finding, Row, audited_rows
from rulebook.calculation import RULES_VERSION, Inputs, evaluate
from rulebook.engine.graph import Graph, Node
from rulebook.law.parameters import Parameters
from rulebook.ledgers.summary import Summary
from rulebook.ledgers.tables import ALLOWED, COSTS
from rulebook.problems import InvalidInput, Problem
from rulebook.worksheet import Worksheet


@dataclass(frozen=True)
class Outcome:
    """A calculation, or why there is none."""

    inputs: Inputs
    graph: Graph | None = None
    trouble: str = ""

    @classmethod
    def of(cls, inputs: Inputs) -> "Outcome":
        try:
            return cls(inputs, evaluate(inputs))
        except InvalidInput as error:
            return cls(inputs, trouble=sentence(error.problems[0]))

    @property
    def nodes(self) -> list[Node]:
        return effects.outcomes(self.graph) if self.graph else []


def inputs_in_force(docket: Docket) -> Inputs:
    """The latest version with its approved findings. A run on the same findings spares summing their lines again."""
    version = docket.version
    assert version
    filed, ids = filed_inputs(version), list(effects.in_force(docket).values_list("pk", flat=True))
    if not ids:
        return filed
    subjects = effects.subjects(version, ids)
    same = version.runs.filter(rules_version=RULES_VERSION, finding_ids=ids).order_by("created_at")
    sums = same.values_list("inputs__summaries", flat=True).last()
    if sums is None:
        return effects.applied(filed, version, effects.flat(effects.for_rulebook(subjects).values()))
    on_figures = effects.flat(effects.for_rulebook(subjects.filter(table=FIGURES)).values())
    summaries = {table: Summary.from_json(each) for table, each in sums.items()}
    return replace(filed.with_findings(on_figures, {}), summaries=summaries)


def _rows_in_force(docket: Docket, findings: Sequence[Finding], *, with_stale: bool = True) -> dict[str, list[Row]]:
    """The rows that these findings concern, as the findings in force leave them.

    A stale finding was made before its line was amended, and holds only until the line is ruled on again.
    """
    assert docket.version
    ids = list(effects.in_force(docket).values_list("pk", flat=True))
    sharing = effects.subjects(docket.version, ids).filter(reference__any=[finding.id for finding in findings])
    earlier = effects.flat(effects.for_rulebook(sharing if with_stale else sharing.filter(is_stale=False)).values())
    filed = effects.rows_under(docket.version, findings)
    return {table: audited_rows(table, rows, earlier) for table, rows in filed.items()}


def _outcomes(docket: Docket, findings: Sequence[Finding], rows: dict[str, list[Row]]) -> tuple[Outcome, Outcome]:
    """Without the findings and with them. Refuses those that spoil a calculation."""
    message = _("With this the application cannot be calculated. %(problem)s")
    try:
        inputs = inputs_in_force(docket)
        before, after = Outcome.of(inputs), Outcome.of(inputs.with_findings(findings, rows))
    except InvalidInput as error:
        raise Refused(message % {"problem": sentence(error.problems[0])}) from None
    if before.graph and not after.graph:
        raise Refused(message % {"problem": after.trouble})
    return before, after


def check_calculable(docket: Docket, findings: Sequence[Finding]) -> None:
    if findings:
        _outcomes(docket, findings, _rows_in_force(docket, findings))


def of_lines(docket: Docket, table: str, findings: Sequence[Finding]) -> Preview:
    """One finding, as the rulebook takes it: once for each of its lines."""
    assert docket.version
    frame, rows = docket.version.frame, _rows_in_force(docket, findings)
    settled = _rows_in_force(docket, findings, with_stale=False)[table]
    changes = {finding.id: finding.changes for finding in findings}
    if ALLOWED.name in findings[0].changes:
        # An amount is judged against the filed one, not against what a finding that it supersedes allowed.
        settled = [{name: cell for name, cell in row.items() if name != ALLOWED.name} for row in settled]
    if not any(finding_checks.changes_row(frame, table, row, changes[row["id"]]) for row in (*settled, *rows[table])):
        return Preview(
            queries=[finding_checks.no_change(_("This finding changes nothing: the lines already say that."))]
        )
    before, after = _outcomes(docket, findings, rows)
    remarks = finding_checks.Remarks()
    if table == COSTS:
        audited = audited_rows(table, settled, findings)
        remarks = finding_checks.cost_remarks(before.inputs, after.inputs, settled, audited)
    covered = _("Lines that it will cover: %(count)s.") % {"count": len(findings)}
    return _preview(before, after, [covered, *remarks.notes], remarks.queries)


def of_reasonable(docket: Docket, table: str, amounts: Mapping[str, Decimal]) -> Preview:
    """`amounts` are the filed ones, by line. They count again where a finding in force allowed another."""
    assert docket.version
    ids = list(effects.in_force(docket).values_list("pk", flat=True))
    cut = effects.subjects(docket.version, ids).filter(table=table, reference__any=list(amounts)).exclude(allowed=None)
    restored = [
        Finding(table, reference, "", {ALLOWED.name: amounts[reference]})
        for reference in set(cut.values_list("reference", flat=True))
    ]
    if not restored:
        return Preview(notes=[_("A line that is found reasonable stays as it was filed.")])
    before, after = _outcomes(docket, restored, _rows_in_force(docket, restored))
    note = _("Lines that will count as filed again: %(count)s.") % {"count": len(restored)}
    return _preview(before, after, [note], ())


def of_figure(docket: Docket, key: str, allowed: Decimal) -> Preview:
    before, after = _outcomes(docket, [Finding(FIGURES, key, "", {"allowed": allowed})], {})
    frame = before.inputs.frame
    given = Worksheet(frame, before.inputs.figures, {}, before.inputs.parameters).given(frame.slots[key])
    # A figure that a stale finding holds at this value is being ruled on again.
    if given and given.value == allowed and not _is_held(docket, key):
        message = _("This finding changes nothing: the figure already has that value.")
        return Preview(queries=[finding_checks.no_change(message)])
    queries = list(finding_checks.figure_queries(before.inputs, after.inputs, (before.graph, after.graph), key))
    return _preview(before, after, (), queries)


def _preview(before: Outcome, after: Outcome, notes: Sequence[str], queries: Sequence[Problem]) -> Preview:
    comparison = _compared(before, after)
    return Preview([comparison], notes, queries, must_be_seen=comparison.moves)


def _is_held(docket: Docket, key: str) -> bool:
    assert docket.version
    ids = list(effects.in_force(docket).values_list("pk", flat=True))
    return effects.subjects(docket.version, ids).filter(table=FIGURES, reference=key, is_stale=True).exists()


def _compared(before: Outcome, after: Outcome) -> Comparison:
    comparison = Comparison.of(_("On top of the findings in force"), before.nodes, after.nodes)
    if after.trouble:
        note = _("The effect cannot be worked out yet. %(problem)s") % {"problem": after.trouble}
        return replace(comparison, note=note)
    return comparison if comparison.moves else replace(comparison, note=_("No published figure changes."))


def compare_parameters(docket: Docket, parameters: Sequence[Parameters]) -> tuple[Comparison, bool]:
    """A docket on today's parameters and on these, and whether these spoil its calculation."""
    title = f"{docket.number}, {docket.application.licensee}"
    try:
        inputs = inputs_in_force(docket)
    except InvalidInput as error:
        return Comparison(title, (), sentence(error.problems[0])), False
    before, after = Outcome.of(inputs), Outcome.of(replace(inputs, parameters=parameters))
    return Comparison.of(title, before.nodes, after.nodes, after.trouble), bool(before.graph and not after.graph)
