"""The draft act, the vote, errata and the courts."""

from datetime import date

from core.models import Role
from tariffs import courts, determinations, voting
from tariffs.models import CourtOrder, Vote
from tests.simulations.world import in_days, needed, planted, step

MEMBER, DRAFTERS = Role.COMMISSIONER, voting.DRAFTERS
VALIDITY = {"valid_from": date(2021, 1, 1), "valid_until": date(2023, 12, 31)}


def _write(turn, **details):
    turn.call(determinations.draft, docket=turn.docket, reasoning=planted("act", turn.world.serial()), **details)


@step(*DRAFTERS)
def write_draft(turn):
    """In a decided docket it is an erratum."""
    corrected = determinations.to_correct(turn.docket)
    _write(turn, keep_run=bool(corrected and corrected.run_id) and turn.pick([True, False]), **VALIDITY)


@step(*DRAFTERS)
def write_refusal(turn):
    _write(turn, refuse=True)


@step(*DRAFTERS)
def save_draft_unchanged(turn):
    act = turn.draft_act
    votes, keeps = list(act.votes.all()), bool(act.corrects and act.corrects.run_id == act.run_id)
    details = {"reasoning": f"{act.reasoning}\r\n", "refuse": not act.run_id, "keep_run": keeps, **VALIDITY}
    saved = turn.call(determinations.draft, docket=turn.docket, **details)
    if saved.run_id == act.run_id:
        assert list(saved.votes.all()) == votes, "Saving the same text took votes off the ballot"


def _vote(turn, choice):
    turn.call(determinations.vote, act=turn.draft_act, choice=choice)
    turn.world.notes.votes.append((turn.draft_act.text, turn.actor.pk, choice))


@step(MEMBER)
def vote_for(turn):
    _vote(turn, Vote.Choice.FOR)


@step(MEMBER)
def vote_against(turn):
    _vote(turn, Vote.Choice.AGAINST)


@step(MEMBER)
def abstain(turn):
    _vote(turn, Vote.Choice.ABSTAIN)


@step(MEMBER)
def stand_aside(turn):
    turn.call(voting.stand_aside, docket=turn.docket, reason=turn.reason)


@step(MEMBER)
def take_part_again(turn):
    needed(voting.stands_aside(turn.actor, turn.docket))
    turn.call(voting.stand_aside, docket=turn.docket, reason=turn.reason, stands=False)


@step(*DRAFTERS)
def record_loss(turn):
    turn.call(voting.record_loss, act=turn.draft_act, reason=turn.reason)


@step(Role.CASE_OFFICER)
def call_meeting(turn):
    turn.call(voting.call_meeting, act=turn.draft_act, day=in_days(turn.pick([0, 2])), reason=turn.reason)


@step(MEMBER)
def adopt(turn):
    act = turn.call(determinations.adopt, act=turn.draft_act)
    turn.world.notes.disclosed.add(act.reasoning.strip())


@step(*DRAFTERS)
def drop_erratum(turn):
    turn.call(voting.drop_erratum, act=turn.draft_act, reason=turn.reason)


def _order(turn, kind, act=None, **details):
    turn.call(
        courts.record,
        act=act or turn.pick(determinations.published()),
        kind=kind,
        court="The City Court",
        decision=f"3/{turn.world.serial()}",
        decided_on=in_days(0),
        effective_on=in_days(turn.pick([0, 200])),
        reason=turn.reason,
        earlier_continues=turn.pick([True, False]),
        **details,
    )


@step(*DRAFTERS)
def suspend_act(turn):
    _order(turn, CourtOrder.Kind.SUSPENDED)


@step(*DRAFTERS)
def lift_suspension(turn):
    _order(turn, CourtOrder.Kind.LIFTED)


@step(*DRAFTERS)
def annul_act(turn):
    _order(turn, CourtOrder.Kind.ANNULLED)


@step(*DRAFTERS)
def correct_order(turn):
    order = needed(CourtOrder.objects.last())
    _order(turn, order.kind, order.determination, corrects=order)
