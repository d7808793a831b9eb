"""Recording, approving and withdrawing findings. The filed data never changes."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from decimal import Decimal
from typing import Any

from django.core.exceptions import PermissionDenied
from django.core.files import File
from django.db import transaction
from django.db.models import Exists, OuterRef, Q, QuerySet
from django.utils.translation import gettext as _

from audit import access, amendments, effects, previews, superseding
from audit.models import Audit, Finding, Subject
from core import events
from core.access import Refused
from core.models import User
from core.previews import Preview, confirmed
from filings.applications import documents, lines
from filings.applications.inputs import recalculate
from filings.models import Ledger, Line, Version
from rulebook import application
from rulebook.application import FIGURES
from rulebook.calculation import figure_problems
from rulebook.finding_checks import WRONG_RESULTS
from rulebook.law.grounds import GROUNDS
from rulebook.ledgers.tables import ALLOWED, TABLES
from rulebook.ledgers.validation import row_problems
from rulebook.problems import Problem
from rulebook.text import rounded

Verdict = Finding.Verdict
SUPERSEDES = "supersedes"
"""The query on overturning a signed report's finding, which nobody passes without confirming it."""


@dataclass(frozen=True)
class Case:
    """What every finding states."""

    verdict: str
    ground: str
    reasoning: str
    evidence: str
    file: File | None = None
    is_confidential: bool = False
    is_confirmed: bool | None = None
    """Whether its author has read the queries that it raises, and means it. None if nobody can be asked."""


@dataclass(frozen=True)
class Treatment:
    """What a finding does to its lines: one amount for a single line, a percentage of each, or new classifications."""

    allowed: Decimal | None = None
    percent: Decimal | None = None
    changes: Mapping[str, Any] = field(default_factory=dict)


def live_subjects(version: Version, table: str) -> QuerySet[Subject]:
    return Subject.objects.filter(version=version, table=table, is_stale=False).exclude(
        finding__state=Finding.State.WITHDRAWN
    )


def verdicts_for(table: str) -> list[Verdict]:
    if table == FIGURES:
        return [Verdict.REPLACED]
    amounts = [Verdict.REDUCED, Verdict.UNREASONABLE] if ALLOWED in TABLES[table].auditable else []
    return [Verdict.REASONABLE, *amounts, Verdict.RECLASSIFIED]


def _open_version(actor: User, audit: Audit) -> tuple[Audit, Version]:
    audit = access.working(actor, audit)
    if audit.docket is None or audit.docket.version is None or audit.docket.is_closed:
        raise Refused(_("Findings need an open docket with a submitted application."))
    amendments.follow(audit.docket)
    return audit, audit.docket.version


def _check_verdict(table: str, verdict: str) -> None:
    if verdict not in verdicts_for(table):
        raise Refused(_("That finding is not possible here."), field="verdict")


def _check_case(table: str, case: Case) -> None:
    _check_verdict(table, case.verdict)
    if case.ground not in GROUNDS or case.verdict not in GROUNDS[case.ground].verdicts:
        raise Refused(_("That ground does not support this kind of finding."), field="ground")


def _create(actor: User, audit: Audit, table: str, case: Case, changes: Mapping[str, Any]) -> Finding:
    last = audit.findings.order_by("number").values_list("number", flat=True).last() or 0
    return audit.findings.create(
        number=last + 1,
        table=table,
        author=actor,
        changes=lines.stored(dict(changes)),
        file=documents.store(case.file) if case.file else None,
        **{name: getattr(case, name) for name in ("verdict", "ground", "reasoning", "evidence", "is_confidential")},
    )


@dataclass(frozen=True)
class _Plan:
    """A finding on lines before it is saved."""

    table: str
    lines: Sequence[Line]
    amounts: Sequence[Decimal | None]
    changes: Mapping[str, Any]
    overturns: bool
    """Its lines have a finding in a signed report, and have not changed since."""
    passed_over: int
    """How many such lines were chosen among others."""

    def preview(self, audit: Audit) -> Preview:
        assert audit.version
        preview = self._effect(audit)
        if self.passed_over:
            note = _(
                "Lines passed over because a final report has a finding on them: %(count)s. "
                "To rule on them again, choose only those."
            )
            preview = replace(preview, notes=[*preview.notes, note % {"count": self.passed_over}])
        references = [line.reference for line in self.lines]
        earlier = superseding.signed_on(audit.version, self.table, references, self.changes)
        return _naming(preview, earlier, self.overturns)

    def _effect(self, audit: Audit) -> Preview:
        assert audit.docket
        if not self.changes and self.amounts[0] is None:
            filed = {line.reference: line.amount for line in self.lines}
            return previews.of_reasonable(audit.docket, self.table, filed)
        each_line = [
            application.Finding(self.table, line.reference, "", self.changes or {ALLOWED.name: allowed})
            for line, allowed in zip(self.lines, self.amounts, strict=True)
        ]
        return previews.of_lines(audit.docket, self.table, each_line)


def _naming(preview: Preview, superseded: Sequence[Finding], overturns: bool) -> Preview:
    """Ruling again on what an amendment changed is expected, so only an overturning is queried."""
    if not superseded:
        return preview
    message = _("This takes the place of: %(findings)s. The earlier report stays as it is.")
    message %= {"findings": ", ".join(map(str, superseded))}
    if overturns:
        query = Problem(SUPERSEDES, message, "", "findings", is_warning=True)
        return replace(preview, queries=[query, *preview.queries])
    return replace(preview, notes=[message, *preview.notes])


def _plan(version: Version, ledger: Ledger, chosen: QuerySet[Line], verdict: str, treatment: Treatment) -> _Plan:
    if ledger.version_id != version.pk:
        raise Refused(_("The applicant has submitted a new version. Check that one."))
    changes = dict(treatment.changes) if verdict == Verdict.RECLASSIFIED else {}
    treating = _treating(version, ledger.table, verdict, changes)
    unsettled = treating.exclude(finding__audit__state__in=Audit.SETTLED)
    possible = chosen.filter(ledger=ledger).exclude(Exists(unsettled)).order_by("number")
    untreated, signed = list(possible.exclude(Exists(treating))), possible.filter(Exists(treating))
    # A finding on many lines must not overturn a signed one in passing.
    free = untreated or list(signed)
    if not free:
        raise Refused(_("No line is left: each one chosen already has a finding of this kind. Withdraw that first."))
    if verdict == Verdict.RECLASSIFIED:
        _check_changes(version, ledger.table, free, changes)
    amounts, passed_over = _allowed_amounts(verdict, free, treatment), signed.count() if untreated else 0
    return _Plan(ledger.table, free, amounts, changes, overturns=not untreated, passed_over=passed_over)


@transaction.atomic
def preview_lines(
    *, actor: User, audit: Audit, ledger: Ledger, chosen: QuerySet[Line], verdict: str, treatment: Treatment
) -> Preview:
    """What `on_lines` would do, or its refusal. No finding is saved."""
    audit, version = _open_version(actor, audit)
    _check_verdict(ledger.table, verdict)
    return _plan(version, ledger, chosen, verdict, treatment).preview(audit)


@transaction.atomic
def on_lines(
    *, actor: User, audit: Audit, ledger: Ledger, chosen: QuerySet[Line], case: Case, treatment: Treatment | None = None
) -> Finding:
    """Lines that another finding already treats in the same respect are passed over, so findings never collide.

    If all that are left have their finding in a final or published report, this one supersedes it.
    """
    audit, version = _open_version(actor, audit)
    plan = _plan(version, ledger, chosen, case.verdict, treatment or Treatment())
    _check_case(ledger.table, case)
    queries = confirmed(plan.preview(audit).queries, case.is_confirmed, always=(*WRONG_RESULTS, SUPERSEDES))
    finding = _create(actor, audit, ledger.table, case, plan.changes)
    Subject.objects.bulk_create(
        (
            Subject(
                finding=finding,
                version=version,
                table=ledger.table,
                reference=line.reference,
                filed=line.amount,
                allowed=allowed,
                is_marked=line.confidential,
            )
            for line, allowed in zip(plan.lines, plan.amounts, strict=True)
        ),
        batch_size=5000,
    )
    return _recorded(actor, audit, finding, len(plan.lines), queries)


def _treating(version: Version, table: str, verdict: str, changes: Mapping[str, Any]) -> QuerySet[Subject]:
    same = (
        Q(finding__changes__has_any_keys=list(changes))
        if verdict == Verdict.RECLASSIFIED
        else ~Q(finding__verdict=Verdict.RECLASSIFIED)
    )
    return live_subjects(version, table).filter(same, reference=OuterRef("reference"))


def _check_changes(version: Version, table: str, chosen: Sequence[Line], changes: Mapping[str, Any]) -> None:
    changeable = {column.name for column in TABLES[table].auditable} - {ALLOWED.name}
    if not changes or not changes.keys() <= changeable:
        raise Refused(_("Choose what the lines are reclassified as."), field="verdict")
    for problem in row_problems(version.frame, table, (lines.row_of(line, table) | dict(changes) for line in chosen)):
        raise Refused(
            _("Row %(row)s: %(problem)s") % {"row": problem.row, "problem": problem.message}, field=problem.key
        )


def _allowed_amounts(verdict: str, chosen: Sequence[Line], treatment: Treatment) -> Sequence[Decimal | None]:
    if verdict != Verdict.REDUCED:
        return [Decimal(0) if verdict == Verdict.UNREASONABLE else None] * len(chosen)
    if (treatment.allowed is None) == (treatment.percent is None):
        raise Refused(_("Give either the allowed amount or the percentage allowed."), field="percent")
    if treatment.percent is not None:
        if not 0 < treatment.percent < 100:
            raise Refused(_("The percentage must be above 0 and below 100."), field="percent")
        return [rounded(line.amount * treatment.percent / 100, 2) for line in chosen]
    assert treatment.allowed is not None
    if len(chosen) > 1:
        raise Refused(_("For several lines, give a percentage."), field="percent")
    if not 0 <= treatment.allowed < chosen[0].amount:
        raise Refused(_("The allowed amount must be less than the filed one, and not negative."), field="allowed")
    return [treatment.allowed]


def _figure_preview(audit: Audit, version: Version, key: str, allowed: Decimal) -> Preview:
    assert audit.docket
    slot = version.frame.slots.get(key)
    if slot is None or slot.figure.set_by_commission:
        raise Refused(_("“%(key)s” is not a figure that this application gives.") % {"key": key})
    for problem in figure_problems(version.frame, {key: allowed}):
        raise Refused(f"{problem.message} {problem.remedy}", field="allowed")
    replacing = live_subjects(version, FIGURES).filter(reference=key)
    if replacing.exclude(finding__audit__state__in=Audit.SETTLED).exists():
        raise Refused(_("A finding already replaces this figure. Withdraw that first."))
    earlier = superseding.signed_on(version, FIGURES, [key], {})
    return _naming(previews.of_figure(audit.docket, key, allowed), earlier, overturns=replacing.exists())


@transaction.atomic
def preview_figure(*, actor: User, audit: Audit, key: str, allowed: Decimal) -> Preview:
    """What `on_figure` would do, or its refusal. No finding is saved."""
    return _figure_preview(*_open_version(actor, audit), key, allowed)


@transaction.atomic
def on_figure(*, actor: User, audit: Audit, key: str, allowed: Decimal, case: Case) -> Finding:
    audit, version = _open_version(actor, audit)
    preview = _figure_preview(audit, version, key, allowed)
    _check_case(FIGURES, case)
    queries = confirmed(preview.queries, case.is_confirmed, always=[SUPERSEDES])
    finding = _create(actor, audit, FIGURES, case, {})
    finding.subjects.create(
        version=version, table=FIGURES, reference=key, filed=version.values.get(key), allowed=allowed
    )
    return _recorded(actor, audit, finding, 1, queries)


def _recorded(actor: User, audit: Audit, finding: Finding, count: int, queries: Mapping[str, list[str]]) -> Finding:
    """The head's own finding needs no second approval."""
    assert audit.docket
    if audit.members.filter(user=actor, is_head=True).exists():
        finding.state = Finding.State.APPROVED
        finding.save(update_fields=["state"])
    recalculate(audit.docket)
    events.record(actor, "finding.recorded", finding, lines=count, state=finding.state, **queries)
    return finding


@transaction.atomic
def approve(*, actor: User, audit: Audit, numbers: Sequence[int]) -> None:
    audit = access.working(actor, audit, head=True)
    waiting = list(audit.findings.filter(number__in=numbers, state=Finding.State.PROPOSED))
    if not waiting or audit.docket is None:
        raise Refused(_("No finding chosen is waiting for approval."))
    if version := audit.docket.version:
        amendments.follow(audit.docket)
        changing = effects.subjects(version, [each.pk for each in waiting if each.verdict != Verdict.REASONABLE])
        previews.check_calculable(audit.docket, effects.flat(effects.for_rulebook(changing).values()))
    audit.findings.filter(pk__in=[finding.pk for finding in waiting]).update(state=Finding.State.APPROVED)
    recalculate(audit.docket)
    for finding in waiting:
        events.record(actor, "finding.approved", finding)


@transaction.atomic
def withdraw(*, actor: User, finding: Finding, reason: str) -> None:
    """By the head, or by its author before it is approved."""
    audit = access.working(actor, finding.audit, states=(Audit.State.OPEN, Audit.State.INITIAL, *Audit.SETTLED))
    if audit.state in Audit.SETTLED:
        raise Refused(
            _("This is not possible at the audit's present stage: %(stage)s.") % {"stage": audit.get_state_display()},
            _("A finding of a new audit on the docket can take this one's place."),
        )
    finding = Finding.objects.get(pk=finding.pk)
    is_own_proposal = finding.author == actor and finding.state == Finding.State.PROPOSED
    if not is_own_proposal and not audit.members.filter(user=actor, is_head=True).exists():
        raise PermissionDenied
    if finding.state == Finding.State.WITHDRAWN or audit.docket is None:
        raise Refused(_("The finding is already withdrawn."))
    finding.state, finding.withdrawn_because = Finding.State.WITHDRAWN, reason
    finding.save(update_fields=["state", "withdrawn_because"])
    recalculate(audit.docket)
    events.record(actor, "finding.withdrawn", finding)
