"""An accountant brings in the books as they were exported, and does so again a year later."""

import json
import re
from decimal import Decimal
from io import BytesIO

import openpyxl
import pytest

from filings.applications import documents, drafts
from filings.models import Version
from gnerc.demo.cast import paper
from tests import books, stages

pytestmark = pytest.mark.usefixtures("transactional_db")
EXPECTED = json.loads((books.BOOKS / "expected.json").read_text())["postings"]
READ = "The file has been read"


def start(preparer, year):
    preparer.menu("My desk").follow("Start an application").field("Methodology").select_option("ge2019-distribution")
    return preparer.fill({"Calculation year": year}).press("Start")


def add(preparer, file):
    return preparer.fill({"File": file}).press(re.compile("^Upload( and add)?$"))


def postings(preparer):
    add(preparer.follow("Cost ledger"), books.BOOKS / "postings-1.csv").waits_for("The file needs your answers")
    preparer.sees("“Cost centre” is not read, but looks like “Unit or level”")
    preparer.fill({"That is what it is": True}).press("Save the answers").waits_for(
        "Units and levels without a meaning: 4"
    )
    preparer.follow("Say what they mean").sees("0% of the money has a meaning", "Revenue from electricity")
    preparer.fill({"From account": 1000, "To account": 6999, "Your own reason": "Not a cost"}).press("Save")
    preparer.fill({"From account": 7180, "To account": 7189, "It means": "e.b Repairs by contractors"}).press("Save")
    preparer.sees("Without one: 15 of 20").press("Take the suggestions (15)")
    preparer.waits_for("Units and levels without a meaning: 4").follow("Say what they mean").press(
        "Take the suggestions"
    )
    preparer.waits_for(READ).sees("Left out: Not a cost").follow("add another file")
    add(preparer, books.BOOKS / "postings-2.csv").waits_for(READ).misses("Questions about this file")


def budget(preparer, folder):
    add(preparer.follow("add another file"), books.BOOKS / "budget.xlsx").waits_for("a column for each year")
    preparer.follow("Say how to read your file").sees("Suggested").press("Read the file again")
    preparer.waits_for("In thousands of GEL").fill({"The file's words are right": True}).press("Save the answers")
    preparer.waits_for("Accounts without a meaning: 16").follow("Say what they mean").sees("Indexed from the base year")
    book = openpyxl.load_workbook(BytesIO(preparer.download("Download this table")))
    for row in book.active.iter_rows(min_row=2):
        if code := {"7465": "r", "7466": "s", "7467": "q"}.get(row[0].value):
            row[4].value = code
        else:
            row[5].value = "Indexed from the base year"
    book.save(filled := folder / "filled.xlsx")
    preparer.follow("Upload the filled table").fill({"The filled table": filled}).press("Upload")
    preparer.waits_for(READ).sees("11,921,500.00").follow("Back to the application")


def assets(preparer):
    add(preparer.follow("Asset register"), books.BOOKS / "assets.xlsx").waits_for("more than one sheet")
    preparer.follow("Say how to read your file").fill({"East": True, "West": True}).press("Read the file again")
    preparer.waits_for("Asset groups without a meaning: 7").follow("Say what they mean").press("Take the suggestions")
    preparer.sees("3 Administrative buildings, 65 years", "9 Light vehicles, 8 years", "Without one: 2 of 7")
    preparer.fill({"Transformers: Class before 2018": "21.3 ", "Meters: Class from 2018": "80 Meters"}).press("Save")
    preparer.waits_for(READ).sees("assets.xlsx (East)", "assets.xlsx (West)").follow("Back to the application")


def the_rest(company, draft, preparer):
    """Figures and documents have journeys of their own."""
    figures = json.loads((books.BOOKS / "application.json").read_text())["figures"]
    slots = draft.frame.slots
    own = {key: Decimal(value) for key, value in figures.items() if not slots[key].figure.set_by_commission}
    drafts.set_figures(actor=company.preparer, version=draft, values=own)
    documents.attach(actor=company.preparer, version=draft, kind="ifrs", file=paper("ifrs.pdf", "Invented"))
    for table in ("Investment plan", "Other revenues"):
        preparer.follow(table).follow("Nothing to report").press("Confirm")


def test_the_books_go_in_unedited_and_next_year_s_ask_nothing(visit, company, commission, tmp_path):
    books.enter_rates(commission.officer)
    preparer = start(visit(company.preparer), 2026)
    postings(preparer)
    budget(preparer, tmp_path)
    assets(preparer)
    the_rest(company, Version.objects.get(), preparer)
    preparer.sees(*(EXPECTED[key] for key in EXPECTED if re.match("tariff|end_user", key))).misses(
        "Explain the warnings"
    )

    # The statements' expenses have the depreciation of 13,173,745.75 that was left out.
    preparer.follow("Against the financial statements").sees("43,629,467.73")
    preparer.fill({"Operating expenses": "56803213.48"}).press("Save").sees("differ by 13,173,745.75")
    preparer.fill({"What any difference": "Depreciation, account 7455."}).press("Save")

    signatory = (
        visit(company.signatory).follow("Finish and submit the application").follow("Check your answers and submit")
    )
    signatory.sees("Left out: Not a cost", "Depreciation, account 7455.", "its reconciliation")
    signatory.fill({"I certify": True}).press("Certify and submit").sees(
        "postings-1.csv", "postings-2.csv", "budget.xlsx"
    )

    audit = commission.open_audit(commission.accept(stages.fresh(Version.objects.get()).application.docket))
    auditor = visit(commission.head)
    auditor.page.goto(f"/en/audits/{audit.pk}/tables/costs/")
    auditor.fill({"Description or line ID": "JV-0003 7110"}).press("Show").sees("Supplier 2 (invented)")
    auditor.follow("Reconciliation").sees("Left out: Not a cost", "2025 actual, 2026 plan", "261,762,000.00")

    start(preparer, 2027).follow("Cost ledger")
    for name in ("postings-1.csv", "postings-2.csv", "budget.xlsx"):
        add(preparer, books.a_year_later(name, tmp_path)).waits_for(READ).misses("Questions about this file")
        preparer.follow("add another file")
    preparer.sees("Total: 55,550,967.73").misses("Still to be answered")
    preparer.follow("Back to the application").follow("Asset register")
    add(preparer, books.a_year_later("assets.xlsx", tmp_path)).waits_for(READ).misses("Questions about this file")
    preparer.follow("add another file").sees("Total: 261,762,000.00")


def test_back_brings_no_old_ticks_or_choices_to_the_accounts(visit, company, tmp_path):
    (file := tmp_path / "costs.csv").write_text("Account,Amount\n" + "".join(f"7420.{n},{n}\n" for n in range(1, 14)))
    preparer = start(visit(company.preparer), 2024).follow("Cost ledger")
    add(preparer, file).waits_for("Accounts without a meaning: 13").follow("Say what they mean")
    preparer.page.goto(preparer.page.url + "?show=open&order=text")
    preparer.fill({"Tick 7420.1": True, "It means": "d.b", "7420.3: It means": "n.b"}).press("Save")
    preparer.sees("Without one: 11 of 13").page.go_back()
    preparer.fill({"Tick 7420.13": True, "It means": "d.b"}).press("Save").sees("Meanings changed: 1.")
