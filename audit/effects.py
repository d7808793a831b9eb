"""Findings as the rulebook takes them, and what each one does to the result."""

from collections.abc import Collection, Iterable, Sequence
from dataclasses import replace
from decimal import Decimal

from django.db.models import Exists, OuterRef, Q, QuerySet

from audit import amendments, superseding
from audit.models import APPLYING, Finding, Subject
from core import events
from core.models import Job, Visibility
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


def in_force(docket: Docket, visibilities: Sequence[str] = Visibility.values) -> QuerySet[Finding]:
    """The approved findings that change something in the docket's latest version, for those who see no others.

    “Reasonable” does so only where it lifts an earlier finding from a line.
    """
    applying = Subject.objects.filter(
        APPLYING,
        version=docket.version_id,
        finding__state=Finding.State.APPROVED,
        finding__visibility__in=visibilities,
    )
    earlier = applying.filter(
        table=OuterRef("table"), reference=OuterRef("reference"), finding__lt=OuterRef("finding"), allowed__isnull=False
    )
    lifting = applying.filter(Exists(earlier), finding__verdict=Finding.Verdict.REASONABLE)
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
    earlier = superseding.in_docket(docket)
    bases = {pk: events.digest([basis, sorted(ids)]) for pk, ids in earlier.items()}
    standing = Finding.objects.filter(audit__docket=docket).exclude(state=Finding.State.WITHDRAWN)
    without_effect = Q(verdict=Finding.Verdict.REASONABLE) & ~Q(pk__in=earlier)
    standing.filter(without_effect, effect__has_key="basis").update(effect={})
    worked_on = standing.exclude(without_effect).order_by("-id").values_list("pk", "effect__basis")
    outdated = [pk for pk, old in worked_on if old != bases.get(pk, basis)]
    if not outdated:
        return
    inputs = filed_inputs(version, parameters)
    try:
        filed, trouble = outcomes(evaluate(inputs)), ""
    except InvalidInput as error:
        filed, trouble = [], error.problems[0].message
    for pk in outdated:
        effect: dict[str, object] = {"basis": bases.get(pk, basis)}
        if pk in earlier:
            effect["supersedes"] = list(Finding.objects.filter(pk__in=earlier[pk]).values_list("audit", "number"))
        effect |= {"error": trouble} if trouble else _effect(inputs, version, filed, pk, earlier.get(pk, ()))
        Finding.objects.filter(pk=pk).update(effect=effect)


def _effect(
    inputs: Inputs, version: Version, filed: list[Node], pk: int, superseded: Collection[int]
) -> dict[str, object]:
    """Against the filing or, for a finding that supersedes others, against its lines as those left them."""
    own = flat(for_rulebook(subjects(version, [pk])).values())
    try:
        start, beneath = filed, []
        if superseded:
            on_its_lines = subjects(version, superseded).filter(reference__any=[each.id for each in own])
            beneath = flat(for_rulebook(on_its_lines).values())
            start = outcomes(evaluate(applied(inputs, version, beneath)))
        after = outcomes(evaluate(applied(inputs, version, [*beneath, *own])))
    except InvalidInput as error:
        return {"error": error.problems[0].message}
    before = {node.key: node.value or Decimal(0) for node in start}
    return {"changes": [replace(n, value=(n.value or 0) - before.get(n.key, Decimal(0))).to_json() for n in after]}
