"""Making runs, and reading them back."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import asdict, replace
from decimal import Decimal
from functools import lru_cache
from typing import Any
from uuid import UUID

from django.db import transaction
from django.db.models import QuerySet
from django.utils import timezone

from audit import amendments, effects
from core import events, jobs, locks
from core.access import Refused, Visitor
from core.models import Job, Visibility
from filings.applications.inputs import filed_inputs, parameter_sets
from filings.models import Docket, ParameterSet, Version
from filings.models.proceedings import CLOSED_STAGES
from filings.visibility import seen_by
from rulebook.application import FIGURES
from rulebook.calculation import RULES_VERSION, Inputs, evaluate
from rulebook.engine.graph import Graph
from rulebook.law.parameters import Parameters
from rulebook.ledgers.summary import Summary
from rulebook.problems import InvalidInput
from rulebook.worksheet import Given
from tariffs.models import Run

_LEAST_VISIBLE_FIRST = (Visibility.STAFF, Visibility.PARTIES, Visibility.PUBLIC)


def visible(visitor: Visitor) -> QuerySet[Run]:
    of_version = seen_by(visitor, "version__application", "version__visibility")
    found = Run.objects.filter(seen_by(visitor, "version__application") & of_version)
    return found.select_related("version__application__licensee", "version__application__docket").defer(
        "graph", "inputs", "finding_ids"
    )


def filed_and_latest(visitor: Visitor, version: Version | None) -> tuple[Run | None, Run | None]:
    """The run as filed, and the latest with findings, as far as this visitor may know."""
    found = visible(visitor).filter(version=version)
    latest = found.last()
    if latest is None or not latest.finding_count:
        return latest, None
    return found.filter(finding_count=0).order_by("created_at").last(), latest


def _fingerprint(version: Version, parameters: Sequence[ParameterSet], finding_ids: Sequence[int]) -> str:
    return events.digest([version.pk, [each.pk for each in parameters], list(finding_ids), RULES_VERSION])


def current(docket: Docket, as_filed: bool = False) -> Run | None:
    """The run on today's version, parameters and findings; None until a worker has made it."""
    if docket.version is None:
        return None
    amendments.follow(docket)
    ids = [] if as_filed else list(effects.in_force(docket).values_list("pk", flat=True))
    fingerprint = _fingerprint(docket.version, parameter_sets(docket.application), ids)
    return Run.objects.filter(fingerprint=fingerprint).defer("graph", "inputs", "finding_ids").first()


def queue_outdated() -> None:
    """After an upgrade, each open docket that was calculated only under earlier rules."""
    calculated = Docket.objects.exclude(stage__in=CLOSED_STAGES).filter(version__runs__isnull=False)
    for pk in calculated.exclude(version__runs__rules_version=RULES_VERSION).values_list("pk", flat=True).distinct():
        jobs.enqueue(recalculate, docket_id=pk)


def recalculate(job: Job, docket_id: int) -> None:
    """Bring a docket's runs up to date. A problem with the figures fails the job, and staff see why."""
    amendments.follow(Docket.objects.get(pk=docket_id))
    problems: list[str] = []
    with transaction.atomic():
        locks.hold(f"runs of {docket_id}")
        docket = Docket.objects.select_related("version__application").get(pk=docket_id)
        assert docket.version
        parameters = parameter_sets(docket.application)
        try:
            _run(docket.version, parameters, [])
            for audience in (Visibility.PUBLIC, Visibility.PARTIES):
                # Some findings can be calculated only with others, which this audience may not see yet.
                with suppress(InvalidInput):
                    _make_current(docket, parameters, audience)
            _make_current(docket, parameters, Visibility.STAFF)
        except InvalidInput as error:
            problems = [f"{problem.message} {problem.remedy}".strip() for problem in error.problems[:20]]
        if docket.audits.exists():
            jobs.enqueue(effects.refresh, queue=jobs.FILES, docket_id=docket_id)
    if problems:
        raise Refused(*problems)


def _make_current(docket: Docket, parameters: list[ParameterSet], audience: Visibility) -> None:
    """Make the run on just the findings that an audience may see the latest that it sees. The widest goes first."""
    assert docket.version
    levels = _LEAST_VISIBLE_FIRST[_LEAST_VISIBLE_FIRST.index(audience) :]
    findings = dict(effects.in_force(docket, levels).values_list("pk", "visibility"))
    run = _run(docket.version, parameters, list(findings))
    seen = min(findings.values(), key=_LEAST_VISIBLE_FIRST.index, default=Visibility.PUBLIC)
    if docket.version.runs.filter(visibility__in=levels).values_list("pk", "visibility").last() != (run.pk, seen):
        Run.objects.filter(pk=run.pk).update(visibility=seen, current_at=timezone.now())


def _run(version: Version, parameters: list[ParameterSet], finding_ids: list[int]) -> Run:
    fingerprint = _fingerprint(version, parameters, finding_ids)
    if existing := Run.objects.filter(fingerprint=fingerprint).only("id").first():
        return existing
    inputs = filed_inputs(version, parameters)
    if finding_ids:
        inputs = _audited(inputs, version, finding_ids)
    graph = evaluate(inputs)
    run = Run.objects.create(
        version=version,
        fingerprint=fingerprint,
        rules_version=RULES_VERSION,
        finding_ids=finding_ids,
        finding_count=len(finding_ids),
        inputs=_inputs_to_json(inputs),
        graph=graph.to_json(),
        outcomes=[node.to_json() for node in effects.outcomes(graph)],
        visibility=Visibility.STAFF if finding_ids else Visibility.PUBLIC,
    )
    jobs.enqueue(log, run_id=str(run.pk), digest=digest_of(run))
    return run


def log(job: Job, run_id: str, digest: str) -> None:
    """Apart from the calculation, so that the event log is never locked while one is made."""
    run = Run.objects.only("id").get(pk=run_id)
    with transaction.atomic():
        if not events.history(run).exists():
            events.record(None, "run.made", run, digest=digest)


def digest_of(run: Run) -> str:
    return events.digest([run.version_id, run.finding_ids, run.inputs, run.graph, run.outcomes])


def _audited(filed: Inputs, version: Version, finding_ids: list[int]) -> Inputs:
    """Start from the last run's sums and redo only the lines whose findings differ."""
    last = (
        version.runs.filter(rules_version=RULES_VERSION)
        .only("finding_ids", "inputs", "version")
        .order_by("created_at")
        .last()
    )
    assert last
    before, now = set(last.finding_ids), set(finding_ids)
    touched = effects.subjects(version, before ^ now).exclude(table=FIGURES)
    references = list(touched.values_list("reference", flat=True))
    sharing = effects.for_rulebook(
        effects.subjects(version, before | now).exclude(table=FIGURES).filter(reference__any=references)
    )
    old, new = (effects.flat(sharing[pk] for pk in sharing if pk in ids) for ids in (before, now))
    rows = effects.rows_under(version, effects.flat(sharing.values()))
    with_old, with_new = (filed.with_findings(each, rows).summaries for each in (old, new))
    summaries = {
        table: Summary.from_json(sums) + with_new[table] - with_old[table]
        for table, sums in last.inputs["summaries"].items()
    }
    on_figures = effects.flat(effects.for_rulebook(effects.subjects(version, now).filter(table=FIGURES)).values())
    return replace(filed.with_findings(on_figures, {}), summaries=summaries)


def _inputs_to_json(inputs: Inputs) -> dict[str, Any]:
    return {
        "figures": {key: [str(given.value), given.origin, given.source] for key, given in inputs.figures.items()},
        "summaries": {table: summary.to_json() for table, summary in inputs.summaries.items()},
        "parameters": [
            asdict(each) | {"values": {k: str(v) for k, v in each.values.items()}} for each in inputs.parameters
        ],
    }


@lru_cache(maxsize=32)
def inputs_of(run_id: UUID) -> Inputs:
    """Runs never change, so a process can keep the ones that it has parsed."""
    run = Run.objects.select_related("version__application").defer("graph").get(pk=run_id)
    stored = run.inputs
    return Inputs(
        run.version.frame,
        {key: Given(Decimal(value), origin, source) for key, (value, origin, source) in stored["figures"].items()},
        {table: Summary.from_json(sums) for table, sums in stored["summaries"].items()},
        [
            Parameters(**each | {"values": {k: Decimal(v) for k, v in each["values"].items()}})
            for each in stored["parameters"]
        ],
    )


@lru_cache(maxsize=32)
def graph_of(run_id: UUID) -> Graph:
    return Graph.from_json(Run.objects.values_list("graph", flat=True).get(pk=run_id))


def trouble(docket: Docket) -> Job | None:
    """The calculation that is still to be done, or that failed. For staff: it can betray an unsent finding."""
    return jobs.latest(recalculate, docket_id=docket.pk)
