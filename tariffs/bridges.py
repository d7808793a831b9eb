"""From one run to another in steps. Each step is the difference of two rounded results, so the steps add up exactly."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from decimal import Decimal
from typing import Any

from django.urls import reverse
from django.utils.translation import gettext as _

from audit import access, effects, superseding
from audit.models import Finding
from core import events
from filings import visibility
from filings.applications.inputs import filed_inputs
from filings.models import Version
from rulebook import application
from rulebook.calculation import Inputs, evaluate
from rulebook.engine.graph import Node
from rulebook.law.grounds import GROUNDS, citation, ground_label
from rulebook.ledgers.tables import TABLES
from rulebook.problems import InvalidInput
from tariffs import runs
from tariffs.models import Bridge, Run

MOST_SINGLE_FINDINGS = 40
"""Each step takes a calculation, so smaller findings beyond these are taken together within their ground."""

Label = dict[str, Any]
"""Without words, so that a stored bridge can be shown in either language."""


@dataclass(frozen=True)
class Step:
    title: str
    changes: list[Decimal]
    """One for each outcome."""
    url: str = ""
    note: str = ""
    parts: Sequence["Step"] = ()
    authors: Sequence[str] = ()


@dataclass(frozen=True)
class Shown:
    outcomes: list[Node]
    start: list[Decimal]
    end: list[Decimal]
    steps: list[Step]
    authors: Sequence[str] = ()
    """Who certified the start."""
    is_amended: bool = False


def between(start: Run, end: Run, is_party: bool) -> dict[str, Any]:
    """For a reader who may see both runs. The public gets the findings on confidential lines as one step."""
    findings = Finding.objects.filter(pk__in=set(start.finding_ids) | set(end.finding_ids)).only(
        "audit", "number", "ground", "is_confidential", "changes"
    )
    versions = {
        *start.version.application.versions.exclude(submitted_at=None),
        *end.version.application.versions.exclude(submitted_at=None),
    }
    secret = access.secret_among(
        findings, {version.pk: visibility.screen_for(version, is_party) for version in versions}
    )
    key = events.digest([str(start.pk), str(end.pk), sorted(secret)])
    if kept := Bridge.objects.filter(key=key).first():
        return dict(kept.content)
    content = _walk(start, end, {finding.pk: finding for finding in findings}, secret)
    return dict(Bridge.objects.get_or_create(key=key, defaults={"content": content})[0].content)


def _walk(start: Run, end: Run, findings: Mapping[int, Finding], secret: set[int]) -> dict[str, Any]:
    first = {node.key: node.value for node in start.outcome_nodes}
    outcomes = [node for node in end.outcome_nodes if node.key in first]
    previous, steps = [first[node.key] or Decimal(0) for node in outcomes], []
    content = {"outcomes": [node.to_json() for node in outcomes], "start": list(map(str, previous))}
    pending: list[Label] = []

    def arrive(values: Sequence[Any]) -> None:
        nonlocal previous
        if pending or list(values) != previous:
            label = pending[0] if len(pending) == 1 else {"kind": "together" if pending else "rules"}
            steps.append(label | {"changes": [str(now - before) for now, before in zip(values, previous, strict=True)]})
        previous = list(values)
        pending.clear()

    for label, inputs in _states(start, end, findings, secret):
        pending.append(label)
        # Some changes make sense only together, such as a shared line and the revenue that splits it.
        try:
            results = evaluate(inputs).results
            arrive([results[node.key] for node in outcomes])
        except (InvalidInput, KeyError):
            continue
    arrive([node.value for node in outcomes])
    return content | {"steps": steps}


def _states(start: Run, end: Run, findings: Mapping[int, Finding], secret: set[int]) -> Iterator[tuple[Label, Inputs]]:
    """Take off the findings that the end lacks, change the filing and the parameters, then add the end's findings."""
    first, last = runs.inputs_of(start.pk), runs.inputs_of(end.pk)
    if start.version.application_id != end.version.application_id:
        yield {"kind": "application"}, last
        return
    same = start.version_id == end.version_id
    shared = set(start.finding_ids) & set(end.finding_ids) if same else set()
    base = replace(filed_inputs(start.version, []), parameters=first.parameters)
    audited = _auditor(start.version, {*start.finding_ids, *(end.finding_ids if same else ())})
    standing = set(start.finding_ids)
    for label, ids in _groups(start, standing - shared, findings, secret, is_undone=True):
        standing -= ids
        yield label | {"undone": True}, audited(base, standing)
    if not same:
        target = filed_inputs(end.version, [])
        for label, base in _amendments(base, target):  # noqa: B020
            yield label, base
        audited = _auditor(end.version, set(end.finding_ids))
    if list(first.parameters) != list(last.parameters):
        base = replace(base, parameters=last.parameters)
        yield {"kind": "parameters"}, audited(base, standing)
    for label, ids in _groups(end, set(end.finding_ids) - shared, findings, secret):
        standing |= ids
        yield label, audited(base, standing)


def _auditor(version: Version, finding_ids: set[int]) -> Callable[[Inputs, set[int]], Inputs]:
    by_finding = effects.for_rulebook(effects.subjects(version, finding_ids))
    rows = effects.rows_under(version, effects.flat(by_finding.values()))
    last: dict[str, Any] = {"ids": set(), "change": {}}

    def audited(base: Inputs, ids: set[int]) -> Inputs:
        """Only the lines whose findings differ from the last call's are worked out again."""
        moved = {(each.table, each.id) for pk in ids ^ last["ids"] for each in by_finding.get(pk, ())}

        def on_moved(chosen: set[int]) -> list[application.Finding]:
            return [
                each
                for pk in sorted(chosen)
                for each in by_finding.get(pk, ())
                if (each.table, each.id) in moved and each.table in TABLES
            ]

        old, new = (base.with_findings(on_moved(chosen), rows).summaries for chosen in (last["ids"], ids))
        summaries = {
            table: last["change"].get(table, filed) + new[table] - old[table] for table, filed in base.summaries.items()
        }
        last.update(ids=set(ids), change=summaries)
        on_figures = [each for pk in sorted(ids) for each in by_finding.get(pk, ()) if each.table not in TABLES]
        return replace(base.with_findings(on_figures, {}), summaries=summaries)

    return audited


def _amendments(base: Inputs, target: Inputs) -> Iterator[tuple[Label, Inputs]]:
    base = replace(base, frame=target.frame)
    differing = {key for key in {*base.figures, *target.figures} if base.figures.get(key) != target.figures.get(key)}
    for name in sorted({key.split(".")[0] for key in differing}):
        kept = {key: given for key, given in base.figures.items() if key.split(".")[0] != name}
        base = replace(
            base, figures=kept | {key: given for key, given in target.figures.items() if key.split(".")[0] == name}
        )
        label = next(figure.label for figure in target.frame.methodology.figures if figure.name == name)
        yield {"kind": "figure", "label": label}, base
    for table, summary in target.summaries.items():
        if summary != base.summaries[table]:
            base = replace(base, summaries={**base.summaries, table: summary})
            yield {"kind": "figure", "label": TABLES[table].label}, base


def _groups(
    run: Run, ids: set[int], findings: Mapping[int, Finding], secret: set[int], is_undone: bool = False
) -> Iterator[tuple[Label, set[int]]]:
    """A finding goes on after those that it overrides, and comes off before them, so that each shows what it did."""
    size: dict[int, Decimal] = dict.fromkeys(ids - secret, Decimal(0))
    subjects = effects.subjects(run.version, ids).order_by("finding_id")
    ruled = []
    for pk, table, reference, filed, allowed in subjects.values_list(
        "finding", "table", "reference", "filed", "allowed"
    ):
        ruled.append((pk, superseding.cells(table, reference, findings[pk].changes)))
        if pk in size:
            size[pk] += abs((filed or Decimal(0)) - (allowed or Decimal(0)))
    single = set(sorted(size, key=lambda pk: (-size[pk], pk))[:MOST_SINGLE_FINDINGS])
    depths = superseding.depths(ruled)
    for depth in sorted({0, *depths.values()}, reverse=is_undone):
        for label, own in _by_ground({pk for pk in size if depths.get(pk, 0) == depth}, single, findings):
            yield label | ({"overrides": True} if depth else {}), own
        if depth == 0 and ids & secret:
            yield {"kind": "secret"}, ids & secret


def _by_ground(ids: set[int], single: set[int], findings: Mapping[int, Finding]) -> Iterator[tuple[Label, set[int]]]:
    for ground in GROUNDS:
        own = {pk for pk in ids if findings[pk].ground == ground}
        for pk in sorted(own & single):
            yield (
                {"kind": "finding", "ground": ground, "audit": findings[pk].audit_id, "number": findings[pk].number},
                {pk},
            )
        if own - single:
            yield {"kind": "finding", "ground": ground, "count": len(own - single)}, own - single


@dataclass(frozen=True)
class _Heading:
    ground: str
    is_undone: bool
    overrides: bool

    @property
    def title(self) -> str:
        named = {"ground": ground_label(self.ground)}
        if self.is_undone:
            return _("No longer found: %(ground)s") % named
        return _("In place of an earlier finding: %(ground)s") % named if self.overrides else named["ground"]


def shown(content: Mapping[str, Any]) -> Shown:
    """With words, and with the findings of each ground under one step."""
    start, steps = list(map(Decimal, content["start"])), []
    grouped: dict[_Heading, list[Step]] = {}
    order: list[Step | _Heading] = []
    for label in content["steps"]:
        step = replace(_step(label), authors=label.get("authors", ()))
        if label["kind"] != "finding":
            order.append(step)
            continue
        group = _Heading(label["ground"], bool(label.get("undone")), bool(label.get("overrides")))
        if group not in grouped:
            order.append(group)
        grouped.setdefault(group, []).append(step)
    for each in order:
        if isinstance(each, _Heading):
            parts = grouped[each]
            each = Step(each.title, _added([part.changes for part in parts]), note=citation(each.ground), parts=parts)
        steps.append(each)
    return Shown(
        [Node.from_json(node) for node in content["outcomes"]],
        start,
        _added([start, *(step.changes for step in steps)]),
        steps,
        content.get("authors", ()),
        any(label["kind"] == "amendment" for label in content["steps"]),
    )


def _added(rows: Sequence[Sequence[Decimal]]) -> list[Decimal]:
    return [sum(column, Decimal(0)) for column in zip(*rows, strict=True)]


def _step(label: Label) -> Step:
    changes = list(map(Decimal, label["changes"]))
    if "number" in label:
        return Step(
            _("Finding %(audit)s.%(number)s") % label,
            changes,
            reverse("finding", args=[label["audit"], label["number"]]),
        )
    if "version" in label:
        return Step(_("Amendment: version %(version)s") % label, changes)
    if "count" in label:
        return Step(_("Smaller findings (%(count)s)") % label, changes)
    if "label" in label:
        return Step(_("Amended: %(part)s") % {"part": _(label["label"])}, changes)
    titles = {
        "secret": _("Findings on confidential lines"),
        "parameters": _("The Commission's parameters"),
        "application": _("Another application's figures, ledgers and findings"),
        "together": _("Changes that apply only together"),
        "rules": _("A change in the rules"),
    }
    return Step(titles[label["kind"]], changes)
