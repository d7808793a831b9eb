"""The procedure as the applicant, the case officer and a citizen meet it."""

import pytest

from tests.stages import accepted, new_orleans

pytestmark = pytest.mark.usefixtures("transactional_db", "rates")
DOCKET = "T-2024-001"


def test_a_flaw_is_corrected_after_an_extension(visit, company, commission, clock):
    company.submit(company.draft(new_orleans()))
    officer, signatory = visit(commission.officer), visit(company.signatory)
    officer.sees("4 July 2024").follow("Check that the application is complete").follow("Send a notice of a flaw")
    officer.fill({"What is missing": "There is no summary.", "Working days": 5}).press("Send a notice")

    signatory.menu("My desk").sees("8 July 2024").follow("Correct the flaw").sees("There is no summary.")
    signatory.follow("Ask for more time").fill({"Reason": "Holidays."}).press("Ask for more time")
    officer.menu("My desk").follow("Answer the request for more time").fill({"Working days": 3}).press("Answer")
    clock("2024-07-10")
    signatory.menu("My desk").sees("11 July 2024").follow("Correct the flaw").misses("Ask for more time")
    signatory.press("Amend the application").follow("Title and summary")
    signatory.fill({"Summary in English": "We ask for more, to renew cables."}).press("Save")
    signatory.follow("Check your answers and submit").fill({"I certify": True}).press("Certify and submit")

    officer.docket(DOCKET).follow("The application and its documents").follow("What has changed").sees("renew cables")
    officer.docket(DOCKET).follow("Accept and publish the notice").press("Accept and publish the notice")
    visit().sees("Valley Networks").docket(DOCKET).sees(
        "We ask for more", "Anyone can comment until the end of 7 August"
    )


def test_a_citizen_with_a_phone_and_no_javascript_has_a_say(visit, company, commission, clock):
    accepted(company, commission)
    citizen, officer = (
        visit(java_script_enabled=False, viewport={"width": 360, "height": 740}),
        visit(commission.officer),
    )
    citizen.docket(DOCKET).follow("11.071").follow("Comment on this")
    said = "<b>ძვირია</b> 😟 Ring me on 555 0100."
    citizen.fill({"Your comment": said, "Your name": "Keti", "Your e-mail": "keti@example.org"}).press(
        "Send the comment"
    )
    citizen.docket(DOCKET).follow("Read the comments").sees(said, "Keti").misses("keti@example.org")

    officer.docket(DOCKET).follow("Read the comments").follow("Comment 1").follow("Publish, redact or withhold")
    officer.fill({"Publish it with parts": True, "Text to publish": "ძვირია", "Reason": "A phone number."}).press(
        "Save"
    )
    officer.follow("Comments").follow("Enter a letter received on paper")
    officer.fill({"Sender": "A village", "Text of the letter": "Our supply fails."}).press("Save")
    citizen.docket(DOCKET).follow("Read the comments").sees("A phone number.", "Received on paper").misses("555 0100")
    citizen.menu("Search").main.get_by_role("searchbox").fill("ძვირია")
    citizen.press("Search").sees("Comment 1")

    officer.docket(DOCKET).follow("Announce the hearing")
    officer.fill({"Day and time": "2024-07-03T11:00", "Venue": "Hall", "Agenda": "The tariff"}).press("Publish")
    assert officer.main.locator("#problems").count()
    officer.fill({"Day and time": "2024-08-15T11:00"}).press("Publish").sees("The docket is updated.")
    citizen.menu("Hearings").sees("15 August 2024").docket(DOCKET).follow("Public hearing").follow("Register to speak")
    citizen.fill({"Your name": "Keti", "Your e-mail": "keti@example.org"}).press("Register").sees("You are registered.")
    assert b"DTSTART:20240815T070000Z" in citizen.download("Put it in your calendar")
    officer.follow("Public hearing").sees("Keti")

    clock("2024-07-30 00:01")
    citizen.docket(DOCKET).sees("The comment period is over.").misses("Comment on this application")
