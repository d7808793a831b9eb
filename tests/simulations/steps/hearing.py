"""Comments and the hearing."""

from datetime import timedelta

from django.utils import timezone

from core.models import Role
from filings.models import Comment, Hearing
from filings.proceeding import comment_period, comments, hearings
from filings.proceeding.deadlines import Deadlines
from gnerc.demo.cast import at_eleven
from tests.simulations.world import in_days, needed, planted, step

OFFICER = Role.CASE_OFFICER


@step(*Role)
def comment(turn):
    turn.world.call(comments.receive, docket=turn.docket, text="Too dear.", email="hushaddress0@example.org")


@step(*Role)
def comment_with_contact_details(turn):
    turn.world.call(comments.receive, docket=turn.docket, text=f"{planted('held')}: write to me@example.org")


@step(OFFICER)
def enter_letter(turn):
    turn.call(comments.enter_letter, docket=turn.docket, text="By post.", received_on=in_days(0))


@step(OFFICER)
def enter_late_letter(turn):
    turn.call(comments.enter_letter, docket=turn.docket, text="By post.", received_on=in_days(0), is_late=True)


@step(OFFICER)
def moderate(turn):
    held = turn.pick(turn.docket.comments.filter(state=Comment.State.HELD))
    state = turn.pick([Comment.State.REDACTED, Comment.State.WITHHELD])
    turn.call(comments.moderate, comment=held, state=state, text="Write to me.", reason=turn.reason)


@step(OFFICER)
def answer_comments(turn):
    numbers = needed(comments.unanswered(turn.docket))
    turn.call(comments.save_topic, docket=turn.docket, title="The price", answer="It is needed.", numbers=numbers)


@step(OFFICER, Role.COMMISSIONER)
def extend_comments(turn):
    """Or reopen them."""
    until = max(needed(turn.docket.comments_until), in_days(0)) + timedelta(days=turn.pick([1, 10]))
    turn.call(comment_period.extend, docket=turn.docket, until=until, reason=turn.reason)


def _sitting(turn):
    day = Deadlines(turn.docket).earliest_hearing + timedelta(days=turn.pick([0, 3]))
    return {"docket": turn.docket, "starts_at": at_eleven(day), "venue": "The hall", "agenda": "The request."}


@step(OFFICER)
def announce_hearing(turn):
    """Or move it."""
    turn.call(hearings.schedule, **_sitting(turn))


@step(OFFICER)
def change_agenda(turn):
    hearing = needed(hearings.scheduled(turn.docket))
    kept = {"starts_at": timezone.localtime(hearing.starts_at), "venue": hearing.venue}
    turn.call(hearings.schedule, docket=turn.docket, agenda=f"{hearing.agenda} And more.", **kept)


@step(OFFICER)
def cancel_hearing(turn):
    turn.call(hearings.cancel, docket=turn.docket, reason=turn.reason)


@step(*Role)
def register_to_speak(turn):
    hearing = needed(hearings.scheduled(turn.docket))
    turn.world.call(hearings.register, hearing=hearing, name=planted("speaker"), email="hushaddress0@example.org")


@step(OFFICER)
def record_minutes(turn):
    turn.call(hearings.record_minutes, docket=turn.docket, minutes="All were heard.")


@step(OFFICER)
def correct_minutes(turn):
    hearing = turn.pick(turn.docket.hearings.filter(state=Hearing.State.HELD))
    turn.call(hearings.correct_minutes, hearing=hearing, minutes=f"{hearing.minutes} One more.", reason=turn.reason)


@step(OFFICER)
def announce_further_sitting(turn):
    turn.call(hearings.schedule_sitting, reason=turn.reason, **_sitting(turn))
