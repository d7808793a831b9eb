"""A cost audit, from the yearly plan to the published report."""

import pytest

from audit.models import Audit
from tests.spreadsheets import words_of
from tests.stages import accepted

DOCKET = "T-2024-001"
WHY = "Uncollected debts are no cost of the network."


def named(number):
    return f"Finding {Audit.objects.get().pk}.{number}"


def open_audit(visitor):
    return visitor.menu("Audits").follow("Valley Networks")


def plan(officer, public, commission):
    officer.docket(DOCKET).follow("Open an audit")
    officer.fill({"Expected last day": "2024-09-01", "Head of the team": "Levan", commission.auditor.name: True})
    officer.press("Save").follow("Audit plan for 2024")
    public.menu("Audits").misses("Audit plan for 2024")
    officer.follow("Publish the audit plan").fill({"The decision": "Decision 2/2024"}).press("Publish")
    public.menu("Audits").follow("Audit plan for 2024").sees("Valley Networks", "Decision 2/2024")


def ask(head, utility):
    head.follow("Request information").main.get_by_role("radio").first.check()
    head.fill({"What the team needs": "The lease", "Earliest year": 2023, "Answer by": "2024-07-05"}).press("Send")
    utility.menu("My desk").follow("Answer the audit team's request").follow("Ask for more time")
    utility.fill({"New deadline": "2024-07-09", "Reason": "It is in the archive."}).press("Send")
    head.menu("My desk").follow("Answer the request for more time").follow("Answer the request for more time")
    head.fill({"Grant it": True, "Reason": "Fair."}).press("Send").sees("9 July 2024")
    utility.follow("Answer").fill({"Your answer": "There is no lease."}).press("Send").sees("There is no lease.")


def find(auditor, head):
    open_audit(auditor).follow("Where to look first").sees("Uncollectible accounts")
    open_audit(auditor).follow("Cost ledger").follow("L162").field("Ground").select_option("11.1.a")
    auditor.fill({"Unreasonable": True, "Reasoning": WHY, "Evidence": "Account 904"}).press("Record the finding")

    auditor.fill({"Description or line ID": "advertising"}).field("Description or line ID").press("Enter")
    auditor.waits_for("On all 2 that match")
    auditor.main.get_by_label("Tick L176").focus()
    auditor.page.keyboard.press("ArrowDown")
    auditor.page.keyboard.press("Space")
    assert auditor.main.get_by_label("Tick L191").is_checked()
    auditor.press("On all 2 that match").sees("392,320.00").field("Ground").select_option("9.1")
    auditor.fill({"Reduced": True, "Percentage allowed": 50, "Reasoning": "Half was branding.", "Evidence": "Bills"})
    auditor.press("Record the finding").sees("87,114.50", "109,045.50")

    head.menu("My desk").follow("Approve findings (2)").fill({f"Approve {named(1)}": True, f"Approve {named(2)}": True})
    head.press("Approve the ticked findings").sees("Approved.").follow(named(1))
    head.comes_back_for("Its effect, taken alone")


def write(head):
    open_audit(head).follow("Audit report").follow("Send the initial report").press("Send the initial report")
    assert head.main.locator("#problems").count()
    head.follow("Go back").follow("Write the report")
    for name in ("overview", "goals", "methods", "conclusions"):
        head.main.locator(f"[name={name}]").fill(f"The {name} of this audit.")
    head.fill({"Your own differing opinion": "I would have cut more."}).press("Save")
    head.follow("Send the initial report").press("Send the initial report").sees("Saved.")


@pytest.mark.usefixtures("transactional_db", "rates")
def test_from_the_plan_to_the_published_report(visit, company, commission):
    accepted(company, commission)
    officer, head, auditor = (visit(each) for each in (commission.officer, commission.head, commission.auditor))
    utility, public = visit(company.signatory), visit()
    plan(officer, public, commission)
    for member in (auditor, head):
        member.menu("My desk").follow("Declare whether").fill({"I have no conflict": True}).press("Declare")
    ask(head, utility)
    find(auditor, head)
    open_audit(utility).misses("Audit report")
    write(head)

    utility.menu("My desk").follow("Answer the initial report").sees(WHY)
    assert "L162" in words_of(utility.download("Download the Excel file"))
    utility.follow(named(2)).follow("Answer the finding").fill({"Your answer": "It was about safety."}).press("Save")
    utility.follow("Audit report").follow("We have finished answering").press("We have finished answering")
    open_audit(head).follow("Findings").follow(named(2)).follow("Take a position on the answer")
    head.fill({"The team's position": "The bills show none."}).press("Save")
    open_audit(head).follow("Audit report").follow("Make the report final").press("Make the report final")

    officer.menu("My desk").follow("Schedule the session and publish").follow("Schedule the public session")
    officer.fill({"Day and time": "2024-07-22T11:00", "Venue": "Hall", commission.officer.name: True}).press("Schedule")
    for signer in (head, auditor, officer):
        signer.menu("My desk").follow("Sign the final report").follow("Sign the final report").press("Sign")
    public.menu("Audits").misses("Valley Networks")
    officer.follow("Publish the report").press("Publish the report")

    published = (WHY, "It was about safety.", "The bills show none.", "I would have cut more.", "4,469,674")
    open_audit(public).sees(*published)
    words = " ".join(words_of(public.download("Download the PDF")).split())
    assert [each for each in published if each not in words] == []
