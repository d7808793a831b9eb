"""A case officer mends a proceeding, and the public sees each correction."""

import pytest

from tests.stages import accepted, heard

pytestmark = pytest.mark.usefixtures("transactional_db", "rates")
DOCKET = "T-2024-001"


def test_an_officer_mends_the_notice_the_period_and_the_minutes(visit, company, commission, clock):
    docket = accepted(company, commission)
    officer, citizen = visit(commission.officer), visit()
    officer.docket(DOCKET).follow("Notice of the proceeding").follow("Correct this notice")
    officer.fill({"What the notice": "Read it in room 5.", "Reason": "A wrong room."}).press("Publish the correction")
    citizen.docket(DOCKET).follow("Notice of the proceeding").follow("Notice corrected").sees("room 5", "A wrong room.")

    officer.docket(DOCKET).follow("Revoke the acceptance").fill({"Reason": "No contract."}).press("Revoke")
    citizen.docket(DOCKET).sees("was revoked on 1 July 2024").misses("Comment on this application")
    officer.follow("Accept and publish the notice").press("Accept and publish the notice")
    officer.follow("Extend the comment period").fill({"New last day": "2024-08-02", "Reason": "Asked for."})
    officer.press("Extend the comment period").sees("until the end of 2 August")

    heard(commission, docket, clock)
    officer = visit(commission.officer)
    officer.docket(DOCKET).follow("Public hearing").follow("Correct or add to the minutes")
    officer.fill({"Minutes": "Keti spoke.", "Reason": "A speaker was left out."}).press("Publish the correction")
    citizen.docket(DOCKET).follow("Public hearing").sees("Keti spoke.").follow("Minutes of the hearing")
    citizen.sees("The applicant and the speakers were heard", "Minutes corrected")
