"""Audits, from opening to the published report."""

from datetime import timedelta
from decimal import Decimal

from audit import amendments, closing, findings, information, planning, reports, signers, unaudited
from audit.models import Audit, Finding, Plan
from core.models import LICENSEE_ROLES, STAFF_ROLES, Role
from gnerc.demo.cast import at_eleven
from rulebook.law.grounds import GROUNDS
from tests.simulations.world import in_days, needed, planted, step

AUDITOR, ORGANISERS = Role.AUDITOR, (Role.CASE_OFFICER, Role.COMMISSIONER)
MOST_AUDITS = 3


def arrange(turn, starts_on, barred=(), **details):
    head = turn.world.someone(AUDITOR, but=barred)
    member = turn.world.someone(AUDITOR, but=[*barred, head])
    of = {"licensee": turn.docket.application.licensee, "docket": turn.docket, "subject": "The costs"}
    days = {"starts_on": starts_on, "ends_on": starts_on + timedelta(days=60)}
    turn.call(planning.arrange, head=head, members=[member], **of | days | details)


@step(*ORGANISERS)
def open_audit(turn):
    needed(turn.docket.audits.count() < MOST_AUDITS)
    arrange(turn, kind=Audit.Kind.PLANNED, starts_on=in_days(0))


@step(*ORGANISERS)
def open_unplanned_audit(turn):
    needed(turn.docket.audits.count() < MOST_AUDITS)
    arrange(turn, kind=Audit.Kind.INITIATIVE, starts_on=planning.earliest_unplanned_start())


@step(*ORGANISERS)
def change_team(turn):
    audit = turn.audit
    barred = [each.user for each in audit.members.filter(has_conflict=True)]
    arrange(turn, barred=barred, audit=audit, kind=audit.kind, starts_on=audit.starts_on)


@step(*ORGANISERS)
def publish_plan(turn):
    turn.call(planning.publish_plan, plan=turn.pick(Plan.objects.filter(published_on=None)), decision="Decision 9")


@step(AUDITOR)
def declare_no_conflict(turn):
    turn.call(planning.declare, audit=turn.audit, has_conflict=False)


@step(AUDITOR)
def declare_conflict(turn):
    turn.call(planning.declare, audit=turn.audit, has_conflict=True)


@step(AUDITOR)
def request_information(turn):
    turn.call(information.ask, audit=turn.audit, text=planted("request"), costs="capital", year=2019, due_on=in_days(5))


@step(*LICENSEE_ROLES)
def give_information(turn):
    request = turn.pick(turn.audit.requests.filter(answered_on=None))
    turn.call(information.answer, request=request, text=planted("request"))


def _case(turn, verdict, about="", is_confidential=False):
    """Its reasoning repeats what the line says, as an auditor's would."""
    ground = next(code for code, each in GROUNDS.items() if verdict in each.verdicts)
    words = planted("sealed") if is_confidential else planted("finding", turn.audit.pk)
    return findings.Case(verdict, ground, f"{words} {about}", "The ledger.", None, is_confidential, is_confirmed=True)


def find(turn, verdict, reference=None, is_confidential=False, **treatment):
    ledger = turn.docket.version.ledgers.get(table="costs")
    line = ledger.lines.get(reference=reference) if reference else turn.pick(ledger.lines.order_by("number"))
    turn.call(
        findings.on_lines,
        audit=turn.audit,
        ledger=ledger,
        chosen=ledger.lines.filter(pk=line.pk),
        case=_case(turn, verdict, line.caption, is_confidential),
        treatment=findings.Treatment(**treatment),
    )


@step(AUDITOR)
def strike_line(turn):
    find(turn, Finding.Verdict.UNREASONABLE, is_confidential=turn.pick([True, False, False]))


@step(AUDITOR)
def reduce_line(turn):
    find(turn, Finding.Verdict.REDUCED, percent=Decimal(50))


@step(AUDITOR)
def find_reasonable(turn):
    find(turn, Finding.Verdict.REASONABLE)


@step(AUDITOR)
def reclassify_line(turn):
    find(turn, Finding.Verdict.RECLASSIFIED, changes={"unit": "mv"})


@step(AUDITOR)
def replace_figure(turn):
    case = _case(turn, Finding.Verdict.REPLACED)
    turn.call(findings.on_figure, audit=turn.audit, key="energy.lv.2021", allowed=Decimal(210_000_000), case=case)


@step(AUDITOR)
def approve_findings(turn):
    turn.call(findings.approve, audit=turn.audit, numbers=list(turn.audit.findings.values_list("number", flat=True)))


@step(AUDITOR)
def withdraw_finding(turn):
    turn.call(findings.withdraw, finding=turn.pick(turn.audit.findings.all()), reason=turn.reason)


@step(AUDITOR)
def look_at_changes(turn):
    needed(amendments.to_look_at(turn.audit).exists())
    turn.call(amendments.mark_looked_at, audit=turn.audit)


@step(AUDITOR, *ORGANISERS)
def accept_changes(turn):
    turn.call(unaudited.accept, audit=turn.audit, reason=turn.reason)


@step(AUDITOR)
def write_report(turn):
    parts = dict.fromkeys(reports.REQUIRED_PARTS, f"{planted('finding', turn.audit.pk)}, text {turn.world.serial()}.")
    turn.call(reports.write, audit=turn.audit, parts=parts | {"annex": planted("annex")})


@step(AUDITOR)
def send_report(turn):
    turn.call(reports.issue, audit=turn.audit, days=5)


@step(*LICENSEE_ROLES)
def answer_finding(turn):
    finding = turn.pick(turn.audit.findings.exclude(visibility="staff"))
    is_secret = turn.pick([True, False])
    turn.call(
        reports.answer, finding=finding, text=planted("answer") if is_secret else "No.", is_confidential=is_secret
    )


@step(Role.SIGNATORY)
def finish_answering(turn):
    turn.call(reports.finish_answering, audit=turn.audit)


def open_answers(audit):
    return audit.findings.exclude(answer="").filter(position="")


@step(AUDITOR)
def take_position(turn):
    finding = turn.pick(open_answers(turn.audit))
    turn.call(reports.take_position, finding=finding, text=f"We disagree with “{finding.answer}”.")


@step(AUDITOR)
def finalise_report(turn):
    turn.call(reports.finalise, audit=turn.audit)


def _free_to_sign(turn, *but):
    signatures, members = turn.audit.signatures, turn.audit.members
    barred = [*signatures.exclude(released_at=None), *members.filter(has_conflict=True)]
    return turn.world.someone(Role.COMMISSIONER, but=[*but, *(each.user for each in barred)])


@step(*ORGANISERS)
def schedule_session(turn):
    session = {"session_at": at_eleven(in_days(7)), "venue": "The hall", "unit_heads": [_free_to_sign(turn)]}
    turn.call(reports.schedule_session, audit=turn.audit, **session)


@step(*STAFF_ROLES)
def sign_report(turn):
    turn.call(reports.sign, audit=turn.audit)


def cannot_sign(audit):
    awaited = audit.signatures.filter(signed_at=None, released_at=None)
    return [each for each in awaited if not each.user.is_active or each.user.role not in STAFF_ROLES]


@step(*ORGANISERS)
def release_signer(turn):
    signature = turn.pick(cannot_sign(turn.audit) or turn.audit.signatures.filter(signed_at=None, released_at=None))
    successor = _free_to_sign(turn, signature.user) if signature.as_unit_head or turn.pick([True, False]) else None
    turn.call(signers.release, audit=turn.audit, signer=signature.user, successor=successor, reason=turn.reason)


@step(*ORGANISERS)
def publish_report(turn):
    turn.call(reports.publish, audit=turn.audit)
    turn.world.notes.disclosed.add(planted("finding", turn.audit.pk))


@step(*ORGANISERS)
def close_audit(turn):
    turn.call(closing.close, audit=turn.audit, reason=turn.reason)
