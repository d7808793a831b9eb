"""A desk has only what its owner can do now."""

from datetime import timedelta

import pytest
from django.utils import timezone

from audit import findings, planning, reports, waiting
from audit.models import Audit
from gnerc.demo.cast import at_eleven
from tests import stages
from tests.audit.test_mishaps import FEE, amend
from tests.cycles import plain
from tests.stages import find, fresh

MAKE_FINAL = "Take a position on each answer, and make the report final"


@pytest.fixture
def audit(cycle):
    return cycle.commission.open_audit(cycle.submit(cycle.draft(plain.distributor(2020))))


def desk(user):
    return [task.label for task in waiting.tasks_for(user)]


def test_an_audit_is_on_its_team_s_desk_from_its_first_day(cycle, commission, audit):
    stages.report_published(commission, audit, cycle.clock)
    start = planning.earliest_unplanned_start()
    second = planning.arrange(
        actor=commission.officer, licensee=audit.licensee, docket=audit.docket, kind=Audit.Kind.INITIATIVE,
        subject="The fee", starts_on=start, ends_on=start, head=commission.head, members=[commission.auditor],
    )  # fmt: skip
    planning.declare(actor=commission.head, audit=second, has_conflict=False)
    amend(cycle, audit, FEE=FEE)
    assert (desk(commission.head), desk(commission.officer)) == (
        [],
        ["Rule on an amendment made after the audit began"],
    )
    cycle.clock(start)
    assert desk(commission.head) == ["Look again at lines that an amendment changed", "Carry out the audit"]
    assert desk(commission.officer) == []


def test_a_report_without_findings_asks_nothing_of_the_preparer(cycle, commission, audit):
    commission.send_report(audit)
    assert (desk(cycle.preparer), desk(cycle.signatory)) == ([], ["Answer the initial report"])


def test_only_a_head_who_can_is_told_to_make_the_report_final(cycle, commission, audit):
    head, member = commission.head, commission.auditor
    answered = find(commission, audit, "L1")
    commission.send_report(audit)
    reports.answer(actor=cycle.preparer, finding=answered, text="We disagree.")
    reports.finish_answering(actor=cycle.signatory, audit=audit)
    assert desk(head) == desk(member) == [MAKE_FINAL]
    reports.take_position(actor=member, finding=answered, text="It stands.")
    assert (desk(head), desk(member)) == ([MAKE_FINAL], [])
    late = find(commission, audit, "L2", by=member)
    assert desk(head) == ["Approve findings (1)"]
    findings.approve(actor=head, audit=audit, numbers=[late.number])
    assert (desk(head), desk(member)) == (["Send the initial report"], [])
    reports.write(actor=member, audit=audit, parts={})
    assert desk(head) == desk(member) == ["Write the report"]


def test_the_officer_is_told_to_publish_once_all_have_signed(cycle, commission, audit):
    officer, task = commission.officer, "Schedule the session and publish the report"
    commission.send_report(audit)
    reports.finish_answering(actor=cycle.signatory, audit=audit)
    reports.finalise(actor=commission.head, audit=audit)
    assert desk(officer) == [task]
    session = {"session_at": at_eleven(timezone.localdate() + timedelta(days=7)), "venue": "Hall"}
    reports.schedule_session(actor=officer, audit=audit, unit_heads=[commission.commissioner], **session)
    assert desk(officer) == []
    for signature in fresh(audit).signatures.all():
        reports.sign(actor=signature.user, audit=audit)
    assert desk(officer) == [task]
