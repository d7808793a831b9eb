"""Findings as the rulebook takes them, and what each one does to the result."""

from collections.abc import Collection, Iterable, Sequence
from dataclasses import replace
from decimal import Decimal

from django.db.models import Exists, OuterRef, Q, QuerySet

from audit import amendments
from audit.models import APPLYING, Finding, Subject
from core import events
from core.models import Job
from filings.applications import lines
from filings.applications.inputs import filed_inputs, parameter_sets
from filings.models import Docket, Version
from rulebook import application
from rulebook.calculation import Inputs, evaluate
from rulebook.engine.graph import Graph, Node
from rulebook.ledgers.tables import ALLOWED, TABLES
from rulebook.problems import InvalidInput
from rulebook.text import plain

REVENUE_KEYS = ("total_rcb", "revenue")


def in_force(docket: Docket) -> QuerySet[Finding]:
    """The approved findings that change something in the docket's latest version.

    “Reasonable” does so only where it lifts an earlier finding from a line that has changed since.
    """
    applying = Subject.objects.filter(APPLYING, version=docket.version_id, finding__state=Finding.State.APPROVED)
    held = applying.filter(is_held=True, table=OuterRef("table"), reference=OuterRef("reference")).exclude(allowed=None)
    lifting = applying.filter(Exists(held), finding__verdict=Finding.Verdict.REASONABLE)
    approved = Finding.objects.filter(audit__docket=docket, pk__in=applying.values("finding"))
    return approved.filter(~Q(verdict=Finding.Verdict.REASONABLE) | Q(pk__in=lifting.values("finding"))).order_by("id")


def subjects(version: Version, finding_ids: Collection[int]) -> QuerySet[Subject]:
    return Subject.objects.filter(APPLYING, version=version, finding__any=list(finding_ids))


def for_rulebook(found: QuerySet[Subject]) -> dict[int, list[application.Finding]]:
    """By the id of the finding that they come from, the earliest first, since a later one overrides it."""
    by_finding: dict[int, list[application.Finding]] = {}
    for pk, table, reference, allowed, filed, verdict, ground, stored in found.order_by("finding_id", "id").values_list(
        "finding", "table", "reference", "allowed", "filed", "finding__verdict", "finding__ground", "finding__changes"
    ):
        is_allowed_in_full = verdict == Finding.Verdict.REASONABLE and ALLOWED in TABLES[table].auditable
        amount = filed if is_allowed_in_full else allowed
        changes = (lines.typed(table, stored) if stored else {}) | (
            {} if amount is None else {"allowed": Decimal(plain(amount))}
        )
        by_finding.setdefault(pk, []).append(application.Finding(table, reference, ground, changes))
    return by_finding


def flat(groups: Iterable[Sequence[application.Finding]]) -> list[application.Finding]:
    return [each for group in groups for each in group]


def rows_under(version: Version, findings: Sequence[application.Finding]) -> dict[str, list[application.Row]]:
    """The filed rows that these findings concern."""
    rows = {}
    for ledger in version.ledgers.filter(table__in={finding.table for finding in findings}).only("version", "table"):
        references = list({finding.id for finding in findings if finding.table == ledger.table})
        rows[ledger.table] = list(lines.rows_of(lines.with_references(ledger, references), ledger.table))
    return rows


def applied(inputs: Inputs, version: Version, findings: Sequence[application.Finding]) -> Inputs:
    return inputs.with_findings(findings, rows_under(version, findings))


def outcomes(graph: Graph) -> list[Node]:
    """The revenue of the whole period, if the methodology has one, then the published figures, without formulas."""
    revenue = [graph.nodes[key] for key in REVENUE_KEYS if key in graph.result_keys]
    return [replace(node, value=node.shown, tree=(), readings=()) for node in (*revenue, *graph.published)]


def refresh(job: Job, docket_id: int) -> None:
    work_out(Docket.objects.select_related("version__application").get(pk=docket_id))


def work_out(docket: Docket) -> None:
    """Work out the effect of each finding that has none for the present version and parameters."""
    amendments.follow(docket)
    version = docket.version
    assert version
    parameters = parameter_sets(docket.application)
    basis = events.digest([version.pk, [each.pk for each in parameters]])
    found = (
        Finding.objects.filter(audit__docket=docket)
        .exclude(state=Finding.State.WITHDRAWN)
        .exclude(verdict=Finding.Verdict.REASONABLE)
    )
    outdated = list(found.exclude(effect__contains={"basis": basis}).order_by("-id").values_list("pk", flat=True))
    if not outdated:
        return
    inputs = filed_inputs(version, parameters)
    try:
        filed = {node.key: node.value for node in outcomes(evaluate(inputs))}
    except InvalidInput as error:
        found.update(effect={"basis": basis, "error": error.problems[0].message})
        return
    for pk in outdated:
        try:
            after = outcomes(evaluate(applied(inputs, version, flat(for_rulebook(subjects(version, [pk])).values()))))
            effect: dict[str, object] = {
                "changes": [
                    replace(n, value=(n.value or 0) - (filed.get(n.key) or Decimal(0))).to_json() for n in after
                ]
            }
        except InvalidInput as error:
            effect = {"error": error.problems[0].message}
        Finding.objects.filter(pk=pk).update(effect={"basis": basis, **effect})
