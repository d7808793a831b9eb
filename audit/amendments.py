"""Carrying findings to an amended application: they follow unchanged lines, and the rest are listed."""

from django.db import transaction
from django.db.models import Exists, OuterRef, QuerySet

from audit import access
from audit.models import Audit, Finding, Subject
from core import events
from core.models import User
from filings.applications import lines
from filings.models import Docket, Version
from filings.proceeding.transitions import locked
from rulebook.application import FIGURES


def _behind(docket: Docket) -> QuerySet[Finding]:
    followed = Subject.objects.filter(finding=OuterRef("pk"), version=docket.version_id)
    return Finding.objects.filter(audit__docket=docket).exclude(state=Finding.State.WITHDRAWN).exclude(Exists(followed))


def follow(docket: Docket) -> None:
    """Safe to call at any time; whatever reads the findings of the latest version calls it first."""
    if docket.version is None or docket.version.number == 1 or not _behind(docket).exists():
        return
    with transaction.atomic():
        docket = locked(docket)
        assert docket.version
        subjects = list(
            Subject.objects.filter(finding__in=_behind(docket)).select_related("version").defer("version__figures")
        )
        latest: dict[int, int] = {}
        for subject in subjects:
            latest[subject.finding_id] = max(latest.get(subject.finding_id, 0), subject.version_id)
        batches: dict[tuple[int, str], list[Subject]] = {}
        for subject in subjects:
            if subject.version_id == latest[subject.finding_id]:
                batches.setdefault((subject.version_id, subject.table), []).append(subject)
        for (version_id, table), batch in batches.items():
            _copy(batch, Version.objects.get(pk=version_id), docket.version, table)


def _contents(version: Version, table: str, references: list[str]) -> dict[str, tuple[object, bool]]:
    """What each line or figure says, and whether it is marked. A change of the mark alone is no change."""
    if table == FIGURES:
        values = version.values
        return {key: (values.get(key), False) for key in references if key in version.frame.slots}
    found = lines.with_references(version.ledgers.get(table=table), references).values_list(
        "reference", "cells", "confidential"
    )
    return {
        reference: (lines.typed(table, cells | {"confidential": False}), marked) for reference, cells, marked in found
    }


def _copy(subjects: list[Subject], old: Version, new: Version, table: str) -> None:
    references = [subject.reference for subject in subjects]
    before, after = _contents(old, table, references), _contents(new, table, references)
    for subject in subjects:
        was, now = before.get(subject.reference), after.get(subject.reference)
        subject.is_stale = subject.is_stale or was is None or now is None or was[0] != now[0]
        subject.pk, subject.version, subject.is_marked = None, new, now[1] if now else subject.is_marked
    Subject.objects.bulk_create(subjects, batch_size=5000)


def to_look_at(audit: Audit) -> QuerySet[Subject]:
    stale = Subject.objects.filter(finding__audit=audit, version=audit.version, is_stale=True, looked_at=False)
    return stale.exclude(finding__state=Finding.State.WITHDRAWN).select_related("finding")


@transaction.atomic
def mark_looked_at(*, actor: User, audit: Audit) -> None:
    audit = access.working(actor, audit, states=tuple(Audit.State.values))
    count = Subject.objects.filter(pk__in=to_look_at(audit).values("pk")).update(looked_at=True)
    events.record(actor, "audit.amended_lines_reviewed", audit, lines=count)
