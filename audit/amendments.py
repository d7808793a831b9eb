"""Carrying findings to an amended application: each follows its line, and keeps its effect if the line changed."""

from collections.abc import Iterator
from decimal import Decimal

from django.db import transaction
from django.db.models import Exists, F, Func, JSONField, OuterRef, Q, QuerySet

from audit import access, matching
from audit.models import APPLYING, Audit, Finding, Subject
from core import events
from core.models import User
from filings.applications import lines
from filings.models import Docket, Line, Version
from filings.proceeding.transitions import locked
from rulebook.application import FIGURES
from rulebook.ledgers.validation import row_problems

Verdict = Finding.Verdict


def _behind(docket: Docket) -> QuerySet[Finding]:
    followed = Subject.objects.filter(finding=OuterRef("pk"), version=docket.version_id)
    return Finding.objects.filter(audit__docket=docket).exclude(state=Finding.State.WITHDRAWN).exclude(Exists(followed))


class _Overlaid(Func):
    """JSON objects, each laid over the one before."""

    arg_joiner, template, output_field = " || ", "(%(expressions)s)", JSONField()


def _on_same_line() -> QuerySet[Subject]:
    return Subject.objects.filter(version=OuterRef("version"), table=OuterRef("table"), reference=OuterRef("reference"))


def _ruled_again(among: QuerySet[Finding] | None = None) -> Q:
    """Of a subject: a later approved finding treats the same line in the same respect, or did until the line went."""
    later = _on_same_line().filter(
        APPLYING | Q(last_seen_in=OuterRef("last_seen_in")),
        finding__gt=OuterRef("finding"),
        finding__state=Finding.State.APPROVED,
    )
    if among is not None:
        later = later.filter(finding__in=among)
    reclassifies = Q(finding__verdict=Verdict.RECLASSIFIED)
    both = _Overlaid(OuterRef("finding__changes"), F("finding__changes"))
    same_columns = later.filter(reclassifies, finding__changes=both)
    return (reclassifies & Q(Exists(same_columns))) | (~reclassifies & Q(Exists(later.exclude(reclassifies))))


def _lifts() -> Q:
    """Of a subject: it is found reasonable, where an earlier finding allowed another amount."""
    earlier = _on_same_line().filter(finding__lt=OuterRef("finding"), allowed__isnull=False, is_replaced=False)
    return Q(Exists(earlier.exclude(finding__state=Finding.State.WITHDRAWN)), finding__verdict=Verdict.REASONABLE)


def follow(docket: Docket) -> None:
    """Safe to call at any time; whatever reads the findings of the latest version calls it first."""
    if docket.version is None or docket.version.number == 1 or not _behind(docket).exists():
        return
    with transaction.atomic():
        docket = locked(docket)
        assert docket.version
        behind = Subject.objects.filter(finding__in=_behind(docket))
        subjects = list(behind.prefetch_related("finding"))
        lifting = set(behind.filter(_lifts()).values_list("pk", flat=True))
        latest: dict[int, int] = {}
        for subject in subjects:
            latest[subject.finding_id] = max(latest.get(subject.finding_id, 0), subject.version_id)
        batches: dict[tuple[int, str], list[Subject]] = {}
        for subject in subjects:
            if subject.version_id == latest[subject.finding_id]:
                batches.setdefault((subject.last_seen_in_id or subject.version_id, subject.table), []).append(subject)
        copies: list[Subject] = []
        for (version_id, table), batch in batches.items():
            old = Version.objects.get(pk=version_id)
            if table == FIGURES:
                copies += _on_figures(batch, old, docket.version)
            else:
                copies += _on_lines(batch, old, docket.version, lifting)
        # Where another of a finding's lines has taken over the ID of one that went, the one that is there is kept.
        copies.sort(key=lambda subject: subject.last_seen_in_id is not None)
        for subject in copies:
            subject.pk, subject.version = None, docket.version
        Subject.objects.bulk_create(copies, batch_size=5000, ignore_conflicts=True)


def _on_figures(subjects: list[Subject], old: Version, new: Version) -> Iterator[Subject]:
    before, after, slots = old.values, new.values, new.frame.slots
    for subject in subjects:
        key = subject.reference
        if key in slots:
            _stays(subject, after.get(key), is_changed=before.get(key) != after.get(key))
        else:
            _went(subject, old)
        yield subject


def _on_lines(subjects: list[Subject], old: Version, new: Version, lifting: set[int]) -> Iterator[Subject]:
    table = subjects[0].table
    ledger = new.ledgers.get(table=table)
    moved = {pair.old: pair for pair in matching.pairs(old.ledgers.get(table=table), ledger)}
    pairs = [moved.get(each.reference) or matching.Pair(each.reference, each.reference, False) for each in subjects]
    found = {line.reference: line for line in lines.with_references(ledger, [pair.new for pair in pairs if pair.new])}
    for subject, pair in zip(subjects, pairs, strict=True):
        line = found.get(pair.new or "")
        if line is None:
            _went(subject, old)
        else:
            subject.reference, subject.is_marked = line.reference, line.confidential
            fits = _fits(subject, line, new)
            _stays(subject, line.amount, is_changed=pair.is_changed or not fits, lifts=subject.pk in lifting)
            subject.is_held = subject.is_held and fits
        yield subject


def _fits(subject: Subject, line: Line, version: Version) -> bool:
    """A reclassification may have become impossible, as when its unit is no longer in the application."""
    if not subject.finding.changes:
        return True
    row = lines.row_of(line, subject.table) | lines.typed(subject.table, subject.finding.changes)
    return not any(row_problems(version.frame, subject.table, [row]))


def _went(subject: Subject, old: Version) -> None:
    if subject.last_seen_in_id is None:
        subject.looked_at = False
    subject.is_stale, subject.is_held, subject.last_seen_in = True, False, old


def _stays(subject: Subject, filed: Decimal | None, is_changed: bool, lifts: bool = False) -> None:
    verdict = subject.finding.verdict
    if is_changed or subject.last_seen_in_id:
        subject.is_stale, subject.looked_at = True, False
        subject.is_held = verdict != Verdict.REASONABLE or lifts
    subject.is_held = subject.is_held and not subject.is_replaced
    subject.filed, subject.last_seen_in = filed, None
    if verdict == Verdict.REDUCED and filed is not None and subject.allowed is not None:
        subject.ceiling = subject.allowed if subject.ceiling is None else subject.ceiling
        subject.allowed = min(subject.ceiling, filed)


def standing(version: Version, table: str, among: QuerySet[Finding] | None = None) -> QuerySet[Subject]:
    """What findings, or just these, say of a table now, including those that keep their effect on a changed line."""
    found = Subject.objects.filter(APPLYING, version=version, table=table)
    if among is not None:
        found = found.filter(finding__in=among)
    return found.exclude(finding__state=Finding.State.WITHDRAWN).exclude(_ruled_again(among))


def to_look_at(audit: Audit) -> QuerySet[Subject]:
    stale = Subject.objects.filter(
        finding__audit=audit, version=audit.version, is_stale=True, looked_at=False, is_replaced=False
    )
    return stale.exclude(finding__state=Finding.State.WITHDRAWN).exclude(_ruled_again()).select_related("finding")


def confirm(audit: Audit) -> int:
    """Let the findings stand on their changed lines. The caller holds the docket's lock."""
    return Subject.objects.filter(pk__in=to_look_at(audit).values("pk")).update(looked_at=True)


@transaction.atomic
def mark_looked_at(*, actor: User, audit: Audit) -> None:
    audit = access.working(actor, audit, states=tuple(Audit.State.values))
    if audit.docket:
        follow(audit.docket)
    events.record(actor, "audit.amended_lines_reviewed", audit, lines=confirm(audit))
