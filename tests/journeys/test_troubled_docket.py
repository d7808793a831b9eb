"""One docket goes through six mishaps to a right act.

The request is 3.500 tetri at low voltage, where each 2,000 GEL a year is 0.001. The audit strikes 1,000,000 GEL and an
amendment adds 400,000, so the act must set 3.500 − 0.500 + 0.200 = 3.200.
"""

from decimal import Decimal

import pytest

from audit import reports
from core.models import Role, User
from gnerc.demo.cast import at_eleven, person
from gnerc.record import verification
from tests import stages
from tests.cycles import plain
from tests.spreadsheets import words_of

DOCKET = "T-2020-001"


def accepted_by_mistake(officer, citizen):
    officer.docket(DOCKET).follow("Revoke the acceptance").fill({"Reason": "No contract."}).press("Revoke")
    citizen.docket(DOCKET).sees("was revoked")
    officer.menu("My desk").follow("Check that the application is complete")
    officer.follow("Accept and publish the notice").press("Accept and publish the notice")


def final_report(cycle, docket):
    commission = cycle.commission
    audit = commission.open_audit(docket)
    stages.find(commission, audit, "L3", "9.1", "reduced", percent=Decimal(50))
    commission.send_report(audit)
    cycle.clock("2020-07-08")
    reports.finalise(actor=commission.head, audit=audit)
    session = {"session_at": at_eleven(stages.fresh(audit).ends_on), "venue": "Hall"}
    reports.schedule_session(actor=commission.officer, audit=audit, unit_heads=[commission.officer], **session)
    for signer in (commission.head, commission.officer):
        reports.sign(actor=signer, audit=audit)
    return audit


def signer_leaves(officer, leaver):
    User.objects.filter(pk=leaver.pk).update(is_active=False)
    officer.menu("My desk").follow("Replace or release a signer")
    officer.fill({"Who cannot sign": "Ana", "Reason": "She has left the Commission."}).press("Save")
    officer.menu("My desk").follow("Schedule the session and publish").follow("Publish the report")
    officer.press("Publish the report").sees("She has left the Commission.")


def late_amendment(signatory, officer, citizen):
    signatory.docket(DOCKET).press("Amend the application").follow("Cost ledger").follow("Add a line")
    signatory.field("Cost item").select_option("d.b")
    signatory.page.locator('[name="unit"]').select_option("lv")
    signatory.fill({"Line ID": "L4", "Description": "Storm repairs", "Amount": 400_000}).press("Save")
    signatory.menu("My desk").follow("Finish and submit the amendment").follow("Check your answers and submit")
    signatory.sees("This amendment is material", "3.500 3.700", "open until 5 August 2020")
    signatory.fill({"I certify": True}).press("Certify and submit")
    citizen.docket(DOCKET).follow("Notice of a material amendment").sees("3.500 3.700", "5 August 2020")
    officer.menu("My desk").follow("Rule on an amendment").sees("Storm repairs", "+0.200")
    officer.follow("Accept the changes without an audit").fill({"Reason": "The invoices were shown."})
    officer.press("Accept the changes without an audit").sees("Saved.")


def wrong_minutes(officer, citizen):
    officer.docket(DOCKET).follow("Public hearing").follow("Correct or add to the minutes")
    officer.fill({"Minutes": "Keti spoke.", "Reason": "A speaker was left out."}).press("Publish the correction")
    citizen.docket(DOCKET).follow("Public hearing").sees("Keti spoke.")


def vote(members, *choices):
    for member, choice in zip(members, choices, strict=True):
        member.menu("My desk").follow("Vote on the determination").follow("Vote").fill({choice: True}).press("Vote")


def draft(officer):
    officer.docket(DOCKET).comes_back_for("3.200").menu("My desk").follow("Draft the determination")
    officer.fill({"Reasoning": "As audited and amended."}).press("Save the draft")


def adopt(members):
    vote(members, "For", "For")
    members[0].menu("My desk").follow("Adopt the determination").follow("Adopt the determination")
    members[0].press("Adopt and publish")


def tied_vote(officer, members, citizen):
    vote(members, "For", "Against")
    members[0].menu("My desk").misses("Adopt the determination")
    officer.menu("My desk").follow("Record that the vote was not carried")
    officer.follow("Record that the vote was not carried").fill({"Reason": "A tie."}).press("Publish")
    citizen.docket(DOCKET).sees("Draft not adopted by the vote")
    officer.menu("My desk").follow("Change the draft act, or call a new meeting").follow("Call a new meeting")
    officer.fill({"Day of the meeting": "2020-08-20", "Reason": "To vote again."}).press("Save")


def annulment(officer, citizen):
    officer.menu("Determinations").follow("D-2020-001").follow("Record a court's order")
    officer.fill({"Act annulled": True, "Court": "City Court", "Number of the court": "3/1", "Reason": "Unreasoned."})
    officer.fill({"Date of the court": "2021-02-01", "First day of its effect": "2021-01-01"}).press("Publish")
    citizen.menu("Tariffs").misses("3.200")
    officer.menu("My desk").misses("Overdue")


@pytest.mark.usefixtures("transactional_db")
def test_six_mishaps_and_a_right_act(visit, cycle):
    commission = cycle.commission
    docket = cycle.submit(cycle.draft(plain.distributor(2020)))
    officer, citizen = visit(commission.officer), visit()
    accepted_by_mistake(officer, citizen)
    audit = final_report(cycle, docket)
    signer_leaves(officer, commission.auditor)
    citizen.page.goto(f"{audit.get_absolute_url()}report/")
    report_page, signed = citizen.page.url, citizen.waits_for("Download the PDF").sees("−0.500").download("the PDF")

    late_amendment(visit(cycle.signatory), officer, citizen)
    stages.heard(commission, docket, cycle.clock)
    wrong_minutes(officer, citizen)
    draft(officer)
    members = [visit(each) for each in (commission.commissioner, person("second", "Dato", Role.COMMISSIONER))]
    tied_vote(officer, members, citizen)
    cycle.clock("2020-08-20")
    adopt(members)

    cycle.clock("2021-02-01")
    annulment(officer, citizen)
    draft(officer)
    adopt(members)

    citizen.menu("Tariffs").sees("3.200", "D-2021-001")
    citizen.menu("Determinations").follow("D-2021-001").waits_for("Download the PDF")
    for act in (citizen.main.inner_text(), words_of(citizen.download("Download the PDF"))):
        assert all(words in act for words in ("3.500", "+0.200", "−0.500", "3.200", "Giorgi Director", "Levan Auditor"))
    citizen.page.goto(report_page)
    assert citizen.sees("Version 1", "−0.500").download("the PDF") == signed
    assert list(verification.differences()) == []
