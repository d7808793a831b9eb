"""An act's bridge: from the certified request that was accepted to the adopted figures, with each step's author."""

from collections.abc import Iterator, Mapping
from dataclasses import replace
from decimal import Decimal
from typing import Any

from audit.models import Finding
from filings.applications.inputs import filed_inputs
from filings.models import Entry, Version
from rulebook.calculation import evaluate
from rulebook.problems import InvalidInput
from tariffs import bridges, runs
from tariffs.models import Run


def of(filed: Run, allowed: Run) -> dict[str, Any] | None:
    """Every step is on the act's own parameters. None if nothing was amended or found."""
    versions = _since_acceptance(allowed.version)
    if len(versions) == 1 and not allowed.finding_count:
        return None
    content = bridges.between(filed, allowed, is_party=False)
    keys = [node["key"] for node in content["outcomes"]]
    requests = [*_requests(versions[:-1], allowed, keys), (allowed.version, list(map(Decimal, content["start"])))]
    amendments = []
    for (earlier, before), (later, after) in zip(requests, requests[1:], strict=False):
        signed = [each.certified_by for each in versions if earlier.number < each.number <= later.number]
        amendments.append(
            {
                "kind": "amendment",
                "version": later.number,
                "changes": [str(now - then) for now, then in zip(after, before, strict=True)],
                "authors": sorted({each.name for each in signed if each}),
            }
        )
    first, start = requests[0]
    return content | {
        "version": first.number,
        "authors": [first.certified_by.name] if first.certified_by else [],
        "start": list(map(str, start)),
        "steps": [*amendments, *_with_authors(content["steps"], allowed)],
    }


def _since_acceptance(last: Version) -> list[Version]:
    entries = Entry.objects.filter(docket__application=last.application_id)
    notice = entries.filter(kind=Entry.Kind.NOTICE).last()
    filings = entries.filter(kind__in=(Entry.Kind.SUBMITTED, Entry.Kind.AMENDED))
    accepted = filings.filter(number__lt=notice.number).last() if notice else None
    first = min(accepted.facts["version"], last.number) if accepted else last.number
    return list(last.application.versions.filter(number__range=(first, last.number)).select_related("certified_by"))


def _requests(versions: list[Version], run: Run, keys: list[str]) -> Iterator[tuple[Version, list[Decimal]]]:
    """A version that cannot be calculated asked for no figure, so its changes fall into the next step."""
    parameters = runs.inputs_of(run.pk).parameters
    for version in versions:
        try:
            results = evaluate(replace(filed_inputs(version, []), parameters=parameters)).results
        except InvalidInput:
            continue
        yield version, [results.get(key) or Decimal(0) for key in keys]


def _with_authors(steps: list[bridges.Label], run: Run) -> Iterator[bridges.Label]:
    findings = Finding.objects.filter(pk__in=run.finding_ids).values_list("audit", "number", "ground", "author__name")
    authors = {(audit, number): (ground, name) for audit, number, ground, name in findings}
    single = {(step["audit"], step["number"]) for step in steps if "number" in step}
    rest = [each for key, each in authors.items() if key not in single]
    for step in steps:
        if "number" in step:
            names = {authors[step["audit"], step["number"]][1]}
        else:
            names = {name for ground, name in rest if step.get("ground", ground) == ground}
        yield step | {"authors": sorted(names)}


def balances(content: Mapping[str, Any], run: Run) -> bool:
    bridge, adopted = bridges.shown(content), {node.key: node.value for node in run.outcome_nodes}
    return bridge.end == [adopted.get(node.key) for node in bridge.outcomes]
