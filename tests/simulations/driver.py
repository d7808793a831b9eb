"""The lawful way from any state to an act that sets tariffs.

It takes none of the easy ways out: no withdrawal, no refusal, no closing of an audit, and nobody who left comes back.
"""

from django.utils import timezone

from audit import amendments, reports, unaudited
from audit.models import Audit, Finding
from core.models import Role
from filings.models import Comment, Stage
from filings.proceeding import comments, hearings
from tariffs import determinations, voting
from tariffs.models import Vote
from tests.simulations.database import REFUSALS
from tests.simulations.steps import applying, auditing, deciding, hearing
from tests.simulations.world import Pointless, Turn

MOST_MOVES = 100


def end_docket(world):
    moves = []
    while not world.docket.is_closed:
        assert len(moves) < MOST_MOVES, f"The docket goes round in circles: {moves[-10:]}"
        moves.append(advance(world))


def advance(world):
    """Take the next step, and name it."""
    step, *details = _next(world)
    if step is _wait:
        return _wait(world, details[0])
    actor, audit = (*details, None)[:2]
    try:
        step(Turn(world, world.someone(actor) if isinstance(actor, Role) else actor, chosen_audit=audit))
    except (*REFUSALS, Pointless) as refusal:
        raise AssertionError(f"The docket is stuck: {step.__name__} by {actor} meets {refusal!r}") from refusal
    world.calculate()
    return step.__name__


def _wait(world, day):
    world.wait_until(day)
    return "wait"


def _next(world):
    docket, officer = world.docket, Role.CASE_OFFICER
    if docket.stage == Stage.FLAWED:
        has_draft = docket.application.versions.filter(submitted_at=None).exists()
        return applying.submit_amendment if has_draft else applying.begin_amendment, Role.SIGNATORY
    if docket.stage == Stage.SUBMITTED:
        return applying.accept, officer
    if audit := docket.audits.filter(state__in=Audit.UNDER_WAY).last():
        return *(_to_publish(audit) if audit.state == Audit.State.FINAL else _to_finalise(audit)), audit
    if unaudited.needs_ruling(docket):
        return auditing.accept_changes, officer, docket.audits.filter(state=Audit.State.PUBLISHED).first()
    if docket.stage != Stage.HEARD:
        announced = hearings.scheduled(docket)
        if announced is None or announced.must_move:
            return hearing.announce_hearing, officer
        if announced.is_coming:
            return _wait, timezone.localdate(announced.starts_at)
        return hearing.record_minutes, officer
    if docket.comments.filter(state=Comment.State.HELD).exists():
        return hearing.moderate, officer
    if comments.unanswered(docket):
        return hearing.answer_comments, officer
    return _to_adopt(world, docket)


def _to_finalise(audit):
    members = list(audit.members.select_related("user"))
    head = members[0].user
    if any(each.has_conflict or not each.user.is_active or each.user.role != Role.AUDITOR for each in members):
        return auditing.change_team, Role.CASE_OFFICER
    if not audit.is_announced:
        return auditing.publish_plan, Role.CASE_OFFICER
    for member in members:
        if not member.declared_at:
            return auditing.declare_no_conflict, member.user
    if audit.starts_on > timezone.localdate():
        return _wait, audit.starts_on
    if audit.findings.filter(state=Finding.State.PROPOSED).exists():
        return auditing.approve_findings, head
    if amendments.to_look_at(audit).exists():
        return auditing.look_at_changes, head
    if not audit.parts:
        return auditing.write_report, head
    if not audit.issued_on or audit.findings.filter(state=Finding.State.APPROVED, visibility="staff").exists():
        return auditing.send_report, head
    if reports.takes_answers(audit):
        return auditing.finish_answering, Role.SIGNATORY
    return auditing.take_position if auditing.open_answers(audit) else auditing.finalise_report, head


def _to_publish(audit):
    if not audit.session_at:
        return auditing.schedule_session, Role.CASE_OFFICER
    if auditing.cannot_sign(audit):
        return auditing.release_signer, Role.CASE_OFFICER
    if signature := audit.signatures.filter(signed_at=None, released_at=None).first():
        return auditing.sign_report, signature.user
    return auditing.publish_report, Role.CASE_OFFICER


def _to_adopt(world, docket):
    act = determinations.draft_of(docket)
    if act is None or act.run is None or determinations.needs_redrafting(act):
        return deciding.write_draft, Role.CASE_OFFICER
    count = voting.Count(act)
    if count.needs_meeting:
        return deciding.call_meeting, Role.CASE_OFFICER
    if count.why_closed:
        return _wait, count.meeting.day
    aside = [each.commissioner for each in count.aside.values()]
    if count.result == voting.Result.CARRIED:
        return deciding.adopt, world.someone(Role.COMMISSIONER, but=aside)
    in_favour = [each.commissioner for each in count.counted if each.choice == Vote.Choice.FOR]
    return deciding.vote_for, world.someone(Role.COMMISSIONER, but=aside + in_favour)
