"""Each item on a desk can be acted on by its owner, now."""

import re
from datetime import date

from django.urls import resolve

from audit.models import Audit
from core.models import Role
from cycles.corrections import reports as annual_reports
from filings import parameters
from filings.proceeding.calendar import Calendar
from gnerc.pages.desk import tasks_for
from tests.cycles import plain
from tests.simulations.database import REFUSALS
from tests.simulations.steps import applying, auditing, deciding, hearing
from tests.simulations.world import Pointless, Turn, in_days
from tests.stages import signed_in


def _finish_amendment(turn):
    (applying.submit_amendment if turn.actor.role == Role.SIGNATORY else applying.begin_amendment)(turn)


def _schedule_or_publish(turn):
    (auditing.publish_report if turn.audit.session_at else auditing.schedule_session)(turn)


def _publish_next_plan(turn):
    auditing.arrange(turn, kind=Audit.Kind.PLANNED, starts_on=date(in_days(0).year + 1, 1, 15), docket=None)
    auditing.publish_plan(turn)


def _start_annual_report(turn):
    turn.call(annual_reports.start, methodology_id=plain.DISTRIBUTION, year=in_days(0).year - 1)


def _check_parameters(turn):
    turn.call(parameters.mark_checked, parameter_set=parameters.current().get())


ACTIONS = {
    "Check parameters against their decision": [_check_parameters],
    "Check that the application is complete": [applying.accept],
    "Answer the request for more time": [applying.answer_on_time],
    "The applicant's time has run out": [applying.leave_unconsidered],
    "Correct the flaw": [applying.begin_amendment],
    "Finish and submit the amendment": [_finish_amendment],
    "Rule on confidentiality claims": [applying.uphold_claim],
    "Announce the hearing": [hearing.announce_hearing],
    "Move the hearing: the comment period now ends after it": [hearing.announce_hearing],
    "Attend the hearing": [hearing.register_to_speak],
    "Record the minutes of the hearing": [hearing.record_minutes],
    "Check held comments": [hearing.moderate],
    "Answer comments": [hearing.answer_comments],
    "Publish the audit plan": [_publish_next_plan],
    "Declare whether you have a conflict of interest": [auditing.declare_no_conflict],
    "Replace a member who has a conflict of interest": [auditing.change_team],
    "Replace a member who has left": [auditing.change_team],
    "Carry out the audit": [auditing.write_report],
    "Answer the audit team's request": [auditing.give_information],
    "Approve findings": [auditing.approve_findings],
    "Look again at lines that an amendment changed": [auditing.look_at_changes, auditing.accept_changes],
    "Rule on an amendment made after the audit began": [auditing.accept_changes],
    "Answer the initial report": [auditing.answer_finding, auditing.finish_answering],
    "Take a position on each answer, and make the report final": [auditing.take_position, auditing.finalise_report],
    "Send the initial report": [auditing.send_report],
    "Write the report": [auditing.write_report],
    "Sign the final report": [auditing.sign_report],
    "Replace or release a signer": [auditing.release_signer],
    "Schedule the session and publish the report": [_schedule_or_publish],
    "Close the audit of an application that has ended": [auditing.close_audit],
    "Draft the determination": [deciding.write_draft],
    "Bring the draft act up to date": [deciding.write_draft],
    "Vote on the determination": [deciding.vote_for],
    "Vote on the erratum": [deciding.vote_for],
    "Record that the vote was not carried": [deciding.record_loss],
    "Change the draft act, or call a new meeting": [deciding.call_meeting],
    "Adopt the determination": [deciding.adopt],
    "Adopt the erratum": [deciding.adopt],
    "File the annual report for": [_start_annual_report],
}
"""By an item's label, the steps that act on it. One of them must be accepted."""


def _items(world, readings):
    for user in world.serving(*Role):
        for task in readings.of((user.pk, user.role), lambda user=user: tasks_for(user, Calendar())):
            yield user, task


def _refusals(world, user, label, url):
    """None if one of the item's steps is accepted."""
    audit = Audit.objects.filter(pk=resolve(url).kwargs.get("pk")).first() if "/audits/" in url else None
    refusals = []
    for step in ACTIONS[label]:
        try:
            with world.supposing():
                step(Turn(world, user, chosen_audit=audit))
        except (*REFUSALS, Pointless) as refusal:
            refusals.append(f"{step.__name__}: {refusal!r}")
        else:
            return None
    return refusals


def check(world, readings):
    for user, task in _items(world, readings):
        label = re.sub(r" \(?\d+\)?$", "", task.label)
        assert label in ACTIONS, f"The simulation knows no step for “{label}”"
        refusals = _refusals(world, user, label, task.url)
        assert not refusals, f"{user} ({user.role}) cannot act on “{label}”: {refusals}"


def check_links(world, readings):
    for user, task in {task.url: (user, task) for user, task in _items(world, readings)}.values():
        assert signed_in(user).get(task.url).status_code == 200, f"{user} cannot open “{task.label}”"
