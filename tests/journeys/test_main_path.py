"""A distribution tariff from upload to published determination, on a real utility's accounts."""

import pytest

from audit.models import Audit
from gnerc.demo.cast import paper
from tests import cases
from tests.spreadsheets import words_of
from tests.stages import RATES, new_orleans

DOCKET = "T-2024-001"
FILED, ALLOWED = (str(cases.expected("new-orleans", view)["end_user_tariff.lv"]) for view in ("as_filed", "allowed"))


def type_figures(visitor, figures):
    """Gives the keys that the page had a box for."""
    names = visitor.main.locator("input[name]").evaluate_all("boxes => boxes.map(box => box.name)")
    for key in figures.keys() & names:
        visitor.main.locator(f'[name="{key}"]').fill(figures[key])
    return figures.keys() & names


def enter_parameters(officer):
    officer.menu("My desk").follow("The Commission's parameters")
    officer.main.get_by_text("Enter parameters").click()
    officer.main.locator('a[href$="/ge2019-distribution/"]').click()
    officer.fill({"The decision": "Decision 1/2024", "First year": 2024, "Last year": 2026})
    assert type_figures(officer, RATES) == RATES.keys()
    officer.press("Save").sees("2024–2026", "Decision 1/2024")


def prepare(preparer, folder):
    preparer.follow("Start an application").field("Methodology").select_option("ge2019-distribution")
    preparer.press("Start").sees("The base year is 2023")
    for table, file in (("Cost ledger", "costs.csv"), ("Asset register", "assets.csv")):
        preparer.follow(table).fill({"File": cases.NEW_ORLEANS / file}).press("Upload")
        preparer.waits_for("The file has been read").follow("Back to the application")
    for table in ("Investment plan", "Other revenues"):
        preparer.follow(table).follow("Nothing to report").press("Confirm")
    figures, typed = new_orleans().figures, set()
    for section in ("Energy and losses", "Electricity purchases", "Inflation and working", "Shared and common costs"):
        typed |= type_figures(preparer.follow(section), figures)
        preparer.press("Save").sees("Saved.")
    assert typed == figures.keys()
    (folder / "ifrs.pdf").write_bytes(paper("ifrs.pdf", "Invented statements").read())
    preparer.follow("Required and supporting documents").fill({"File": folder / "ifrs.pdf"}).press("Upload")
    preparer.follow("Back to the application").sees(FILED)
    if preparer.main.get_by_role("link", name="Explain the warnings").count():
        for box in preparer.follow("Explain the warnings").main.get_by_label("Your explanation").all():
            box.fill("Checked against the accounts.")
        preparer.press("Save")
    preparer.follow("Check your answers and submit").sees(FILED, "Only your company's signatory")


def submit(signatory):
    signatory.follow("Finish and submit the application").follow("Check your answers and submit")
    signatory.fill({"I certify": True}).press("Certify and submit").sees(f"filed in docket {DOCKET}")
    assert DOCKET in words_of(signatory.download("Download the receipt"))


def record(head, references, ground):
    for reference in references:
        head.main.get_by_label(f"Tick {reference}", exact=True).check()
    head.press("Record a finding on the ticked lines").field("Ground").select_option(ground)
    verdict = "Reasonable" if ground == "8.1" else "Unreasonable"
    head.fill({verdict: True, "Reasoning": "See the rule.", "Evidence": "The ledger."})
    head.press("Record the finding").sees(f"Lines covered: {len(references)}.")


def audit(officer, head, auditor, commission):
    officer.docket(DOCKET).follow("Open an audit")
    officer.fill({"Expected last day": "2024-09-01", "Head of the team": "Levan", commission.auditor.name: True})
    officer.press("Save").follow("Audit plan for 2024").follow("Publish the audit plan")
    officer.fill({"The decision": "Decision 2/2024"}).press("Publish")
    for member in (auditor, head):
        member.menu("My desk").follow("Declare whether").fill({"I have no conflict": True}).press("Declare")
    head.follow("Cost ledger")
    for references, ground in ((["L162"], "11.1.a"), (["L175", "L176", "L191"], "11.1.j"), (["L186"], "11.1.g")):
        record(head, references, ground)
    record(head, ["L134"], "8.1")
    head.docket(DOCKET).comes_back_for(ALLOWED).follow("The calculation as allowed")
    head.follow("Allocation").sees("Reconciliation to the ledger")


@pytest.mark.usefixtures("transactional_db")
def test_from_upload_to_published_determination(visit, company, commission, clock, tmp_path):
    officer, public = visit(commission.officer), visit()
    enter_parameters(officer)
    prepare(visit(company.preparer), tmp_path)
    submit(visit(company.signatory))
    public.menu("Dockets").misses(DOCKET)

    officer.menu("My desk").follow("Check that the application is complete").comes_back_for(FILED)
    officer.follow("Accept and publish the notice").press("Accept and publish the notice")
    head = visit(commission.head)
    audit(officer, head, visit(commission.auditor), commission)

    public.docket(DOCKET).sees(FILED).misses(ALLOWED).follow("The application and its documents")
    public.follow("Cost ledger").sees("Load dispatching")
    public.docket(DOCKET).follow("Comment on this application").fill({"Your comment": "Too dear."})
    public.press("Send the comment").sees("Your comment has been received")

    # The audit's report has a journey of its own.
    found = Audit.objects.get()
    commission.send_report(found)
    clock("2024-07-17")
    commission.publish_report(found)

    officer.docket(DOCKET).follow("Announce the hearing")
    officer.fill({"Day and time": "2024-08-15T11:00", "Venue": "Hall", "Agenda": "The tariff"}).press("Publish")
    officer.follow("Read the comments").follow("Group and answer comments")
    officer.fill({"Topic": "The level", "The Commission's answer": "Five lines were taken out."}).press("Save")
    clock("2024-08-15 15:00")
    officer.menu("My desk").follow("Record the minutes").fill({"Minutes": "All were heard."}).press("Record")
    officer.follow("Draft the determination").fill({"Reasoning": "As audited."}).press("Save the draft")

    commissioner = visit(commission.commissioner).follow("Vote on the determination")
    commissioner.follow("Vote").fill({"For": True}).press("Vote").follow("Adopt the determination")
    commissioner.press("Adopt and publish").sees("Determination D-2024-001")

    public.menu("Determinations").follow("D-2024-001").waits_for("Download the PDF").sees(ALLOWED, "Five lines")
    assert ALLOWED in words_of(public.download("Download the PDF"))
    assert ALLOWED in words_of(public.download("Download the live workbook"))
    public.follow(ALLOWED).sees("Why this number", "The largest lines behind it")
    public.follow("L168").sees("Customer assistance", "18,931,404.00")
    clock("2025-01-01")
    public.menu("Tariffs").sees("Valley Networks", ALLOWED)
