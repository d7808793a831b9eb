"""An accountant files alone, with the files at hand."""

import pytest

pytestmark = pytest.mark.usefixtures("transactional_db", "rates")


def start(preparer):
    preparer.follow("Start an application").field("Methodology").select_option("ge2019-distribution")
    return preparer.press("Start").follow("Cost ledger")


def upload(preparer, path, text, button="Upload"):
    path.write_text(text, encoding="utf-8")
    return preparer.fill({"File": path}).press(button)


def test_errors_are_named_and_then_mended(visit, company, tmp_path):
    preparer, file = start(visit(company.preparer)), tmp_path / "costs.csv"
    upload(preparer, file, "id;description;item;amount\nA;Wages;c.a;1 000,50\n").waits_for("The file has been read")
    preparer.follow("See the lines")
    bad = "id;description;item;amount\nA;Wages;c.a;two\nB;Repairs;d.b;\nB;Fuel;d.b;#REF!\n"
    upload(preparer, file, bad, "Upload in place").waits_for("The file could not be taken").sees(
        "D2", "D3", "D4", "A4", "two"
    )
    assert "D3" in preparer.download("Download the list of problems").decode("utf-8-sig")
    preparer.follow("Cost ledger").sees("costs.csv has not been taken", "1,000.50")
    preparer.follow("See what it needs").follow("Upload a corrected file")

    good = "id;description;item;amount\nA;Wages;c.a;2 000,25\nB;Repairs;d.b;300\nC;Fuel;d.b;(50)\n;Total;;2 250,25\n"
    upload(preparer, file, good).waits_for("The file has been read").follow("See the lines").sees("2,250.25")
    preparer.follow("B").fill({"Amount": "three"}).press("Save").sees("Amount: This is not a number.")
    assert preparer.field("Amount").input_value() == "three"
    preparer.fill({"Amount": "400"}).press("Save").sees("2,350.25")

    preparer.follow("Back to the application").follow("Check your answers and submit").sees("Before you can submit")
    preparer.follow("Energy", preparer.main.locator("#to-do")).sees("Needed")


def test_a_foreign_chart_of_accounts_is_mapped_once(visit, company, tmp_path):
    preparer, file = start(visit(company.preparer)), tmp_path / "payments.csv"
    ledger = 'Payments of 2023\n\nRef,Head,Narrative,Paid\n7,6100,Salaries of staff,"1,200.00"\n8,7400,Repairs,{}\n'
    upload(preparer, file, ledger.format("300.50")).waits_for("The file needs your answers")
    preparer.follow("Say how to read your file").sees("Salaries of staff")
    preparer.fill({"Head": "Cost item", "Paid": "Amount"}).press("Read the file again")
    preparer.waits_for("Accounts without a meaning: 2").follow("Say what they mean").sees(
        "Salaries of staff", "1,200.00"
    )
    preparer.fill({"6100: It means": "c.a Salaries", "7400: It means": "d.b Materials"}).press("Save")
    preparer.waits_for("The file has been read").follow("See the lines").sees("1,500.50")

    upload(preparer, file, ledger.format("800.75"), "Upload in place").waits_for("The file has been read")
    preparer.follow("See the lines").sees("2,000.75").press("Undo the upload of payments.csv").sees("1,500.50")
