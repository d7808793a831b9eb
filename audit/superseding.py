"""Which findings of a signed report a later audit's findings take the place of.

Both stay in a calculation, where the later overrides the earlier. So the earlier holds for whoever may not see the
later one, and again if that is withdrawn.
"""

from collections.abc import Collection, Iterable, Mapping
from typing import Any

from django.db.models import Exists, OuterRef, QuerySet

from audit.models import APPLYING, Audit, Finding, Subject
from filings.models import Docket, Version
from rulebook.ledgers.tables import ALLOWED

Cell = tuple[str, str, str]
"""A table, a line or figure of it, and a column."""


def cells(table: str, reference: str, changes: Mapping[str, Any]) -> list[Cell]:
    """What a finding rules on in one line: the columns that it reclassifies, or else the amount."""
    return [(table, reference, column) for column in changes or [ALLOWED.name]]


def _standing(version: Version | None) -> QuerySet[Subject]:
    found = Subject.objects.filter(APPLYING, version=version)
    return found.exclude(finding__state=Finding.State.WITHDRAWN).order_by("finding_id")


def signed_on(version: Version, table: str, references: Collection[str], changes: Mapping[str, Any]) -> list[Finding]:
    """The findings that a new one on these lines would supersede."""
    signed = _standing(version).filter(finding__audit__state__in=Audit.SETTLED, table=table)
    latest: dict[Cell, int] = {}
    for pk, reference, own in signed.filter(reference__any=list(references)).values_list(
        "finding", "reference", "finding__changes"
    ):
        latest |= dict.fromkeys(cells(table, reference, own), pk)
    ruled = (cell for reference in references for cell in cells(table, reference, changes))
    return list(Finding.objects.filter(pk__in={latest[cell] for cell in ruled if cell in latest}))


def in_docket(docket: Docket) -> dict[int, set[int]]:
    """By a finding's id, those of the findings that it supersedes in the latest version, or will once approved."""
    if docket.audits.count() < 2:
        return {}
    standing = _standing(docket.version)
    on_same_line = standing.filter(table=OuterRef("table"), reference=OuterRef("reference"))
    shared = standing.filter(Exists(on_same_line.exclude(finding__audit=OuterRef("finding__audit"))))
    signed: dict[Cell, dict[int, int]] = {}
    found: dict[int, set[int]] = {}
    for pk, audit, state, table, reference, changes in shared.values_list(
        "finding", "finding__audit", "finding__audit__state", "table", "reference", "finding__changes"
    ):
        for cell in cells(table, reference, changes):
            by_audit = signed.setdefault(cell, {})
            if earlier := [each for other, each in by_audit.items() if other != audit]:
                found.setdefault(pk, set()).add(max(earlier))
            if state in Audit.SETTLED:
                by_audit[audit] = pk
    return found


def successors(finding: Finding, among: QuerySet[Finding]) -> QuerySet[Finding]:
    """The approved findings among these that have taken this one's place."""
    assert finding.audit.docket
    later = [pk for pk, earlier in in_docket(finding.audit.docket).items() if finding.pk in earlier]
    return among.filter(pk__in=later, state=Finding.State.APPROVED)


def unpublished_before(audit: Audit) -> list[int]:
    """The audits whose findings this one's supersede, and which the public cannot read yet."""
    earlier = in_docket(audit.docket) if audit.docket else {}
    ids = [pk for later in audit.findings.filter(pk__in=earlier).values_list("pk", flat=True) for pk in earlier[later]]
    return sorted(set(Audit.objects.filter(findings__in=ids, state=Audit.State.FINAL).values_list("pk", flat=True)))


def depths(ruled: Iterable[tuple[int, list[Cell]]]) -> dict[int, int]:
    """By a finding's id, how many findings lie one upon another beneath it. `ruled` is in the order of the ids."""
    latest: dict[Cell, int] = {}
    found: dict[int, int] = {}
    for pk, own in ruled:
        beneath = [found[latest[cell]] + 1 for cell in own if cell in latest]
        found[pk] = max([found.get(pk, 0), *beneath])
        latest |= dict.fromkeys(own, pk)
    return found
