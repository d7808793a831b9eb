import json
from decimal import Decimal
from io import BytesIO

import openpyxl
import pytest
from django.core.exceptions import PermissionDenied
from django.core.files.base import ContentFile

from core import jobs
from core.access import Conflict, Refused
from filings.applications import carrying_over, checks, documents, drafts, ledgers, lines, submission, uploads
from filings.applications.inputs import filed_inputs
from filings.intake.options import Options
from filings.models import Application, Docket, Line, Upload
from gnerc.demo import samples
from gnerc.demo.cast import paper
from rulebook.ledgers.summary import summarise
from rulebook.methodologies import METHODOLOGIES
from tests import cases
from tests.filings.intake.files import as_xlsx
from tests.spreadsheets import words_of
from tests.stages import accepted, body, fresh, new_orleans, signed_in


@pytest.fixture
def draft(company, rates):
    return fresh(company.draft(new_orleans()))


def upload(company, draft, table, content, name="file.csv"):
    received = uploads.receive(actor=company.preparer, version=draft, table=table, file=ContentFile(content, name))
    jobs.run(received.job_id)
    return fresh(received)


def contents(version):
    tables = {each.table: [line.cells for line in each.lines.order_by("number")] for each in version.ledgers.all()}
    return fresh(version).values, {name: [lines.typed(name, cells) for cells in rows] for name, rows in tables.items()}


def test_the_licensee_sees_the_tariff_that_results(draft):
    assert checks.review(draft).graph.results["tariff.lv"] == cases.expected("new-orleans", "as_filed")["tariff.lv"]


def test_a_failed_upload_leaves_the_earlier_table_in_place(company, draft):
    before = contents(draft)
    failed = upload(company, draft, "costs", b"id,item,amount\n1,d.b,\n")
    assert (failed.state, failed.outcome["problems"][0]["cell"]) == ("rejected", "C2")
    assert contents(draft) == before
    listed = body(signed_in(company.preparer).get(f"{failed.get_absolute_url()}?csv")).decode()
    assert "C2" in listed and "never read as zero" in listed


def test_the_original_is_kept(company, draft):
    assert body(
        signed_in(company.preparer).get(f"/en/applications/{draft.pk}/tables/costs/original/")
    ) == new_orleans().csv("costs")


def test_download_edit_and_upload_loses_nothing(company, rates):
    document = cases.case("ge2019-generation")
    document["costs"][0] |= {
        "description": "=1+1 ❤ _x0041_",
        "confidential": True,
        "amount": "1234567890123.456789",
        "variable": False,
    }
    draft = drafts.start(actor=company.preparer, methodology=METHODOLOGIES["ge2019-generation"], year=2020)
    assert upload(company, draft, "", json.dumps(document).encode()).state == "stored"
    figures, tables = contents(draft)
    assert len(tables["assets"]) == len(document["assets"])
    content = body(signed_in(company.preparer).get(f"/en/applications/{draft.pk}/workbook/"))
    assert upload(company, draft, "", content, "same.xlsx").state == "stored" and contents(draft) == (figures, tables)

    book = openpyxl.load_workbook(BytesIO(content))
    assert book["Costs"].data_validations.count and book["Costs"]["B2"].data_type == "s"
    book["Costs"]["D3"] = 77
    book.save(edited := BytesIO())
    upload(company, draft, "", edited.getvalue(), "edited.xlsx")
    tables["costs"][1]["amount"] = 77
    assert contents(draft)[0] == figures and contents(draft)[1]["costs"][1:] == tables["costs"][1:]


def test_parameters_and_findings_never_come_from_the_licensees_file(company, draft):
    document = json.loads((cases.NEW_ORLEANS / "application.json").read_text())
    document["figures"]["beta"] = "9"
    stored = upload(company, draft, "", json.dumps(document).encode())
    assert "beta" not in fresh(draft).figures and "findings were not taken" in " ".join(stored.outcome["notes"])
    assert (
        checks.review(fresh(draft)).graph.results["tariff.lv"] == cases.expected("new-orleans", "as_filed")["tariff.lv"]
    )
    with pytest.raises(Refused, match="not a figure that this application gives"):
        drafts.set_figures(actor=company.preparer, version=draft, values={"beta": Decimal(9)})


def test_a_file_for_another_year_is_refused(company, draft):
    assert (
        upload(company, draft, "", json.dumps(cases.case("ge2019-distribution")).encode()).outcome["problems"][0][
            "code"
        ]
        == "other_application"
    )


def test_a_mapping_is_remembered_for_that_licensee_only(company, rival, draft):
    content = b"ID,Account,Amount\n1,7410,5\n"
    options = Options(columns={"item": "Account"}, values={"item": {"7410": "c.a"}})
    jobs.run(
        uploads.answer(actor=company.preparer, upload=upload(company, draft, "costs", content), options=options).job_id
    )
    assert upload(company, draft, "costs", content.replace(b"5", b"6")).state == "stored"
    assert contents(draft)[1]["costs"] == [{"id": "1", "item": "c.a", "amount": 6, "account": "7410"}]
    assert upload(company, draft, "costs", new_orleans().csv("costs")).state == "stored"
    assert upload(rival, rival.draft(new_orleans()), "costs", content).state == "rejected"


def test_editing_line_by_line_keeps_the_sums_true(company, draft):
    edit = {"actor": company.preparer, "version": draft, "table": "costs"}
    ledgers.save_line(**edit, row={"id": "NEW", "item": "c.b", "amount": Decimal("10.5")})
    ledgers.save_line(**edit, row={"id": "L134", "item": "i", "amount": Decimal(1), "unit": "lv"}, number=2)
    ledgers.save_line(**edit, row=None, number=3)
    with pytest.raises(Refused, match="has this ID"):
        ledgers.save_line(**edit, row={"id": "NEW", "item": "i", "amount": Decimal(1)})
    ledger = draft.ledgers.get(table="costs")
    assert ledger.summary == summarise(draft.frame, "costs", lines.rows_of(ledger.lines.all(), "costs"))
    assert (
        ledger.total
        == sum(Decimal(row["amount"]) for row in new_orleans().tables["costs"]) + Decimal("11.5") - 4_727_989 - 550_038
    )


def test_two_people_do_not_overwrite_each_other_unawares(company, draft):
    page, first, second = (
        f"/en/drafts/{draft.pk}/figures/finance/",
        signed_in(company.preparer),
        signed_in(company.signatory),
    )
    form = first.get(page).context["form"]
    typed = {field.name: field.value() or "" for field in form}
    assert second.post(page, typed | {"payable_days": "20"}).status_code == 302
    refused = first.post(page, typed | {"payable_days": "25"})
    assert (
        "A colleague changed this" in refused.text
        and 'value="25"' in refused.text
        and fresh(draft).figures["payable_days"] == "20"
    )
    first.post(page, typed | {"payable_days": "25", "seen": refused.context["form"]["seen"].value()})
    assert fresh(draft).figures["payable_days"] == "25"


def test_a_slow_upload_does_not_overwrite_a_later_edit(company, draft):
    slow = uploads.receive(
        actor=company.preparer, version=draft, table="costs", file=ContentFile(b"id,item,amount\n1,i,5", "a.csv")
    )
    ledgers.save_line(
        actor=company.signatory, version=draft, table="costs", row={"id": "NEW", "item": "i", "amount": Decimal(1)}
    )
    jobs.run(slow.job_id)
    assert fresh(slow).state == Upload.State.REJECTED and Line.objects.filter(reference="NEW").exists()


def test_errors_and_unexplained_warnings_block_submission(company, draft):
    drafts.set_figures(
        actor=company.preparer, version=draft, values={"energy.lv.2026": None, "receivable_days": Decimal(70)}
    )
    documents.remove(actor=company.preparer, document=draft.documents.get())
    with pytest.raises(Refused) as refusal:
        submission.submit(actor=company.signatory, version=draft)
    assert all(
        words in str(refusal.value)
        for words in ("Low voltage (0.2-0.4 kV), 2026” is missing", "IFRS", "outside the legal bound")
    )
    assert not Docket.objects.exists()


def test_staff_see_the_explanation_and_it_holds_only_for_its_value(company, commission, draft):
    drafts.set_figures(actor=company.preparer, version=draft, values={"receivable_days": Decimal(70)})
    [query] = [each for each in checks.review(fresh(draft)).warnings if each.problem.code == "payment_days"]
    checks.explain(actor=company.preparer, version=draft, answers={query.id: "State bodies pay late."})
    drafts.set_figures(actor=company.preparer, version=draft, values={"receivable_days": Decimal(700)})
    assert "payment_days" in [each.problem.code for each in checks.review(fresh(draft)).unexplained]
    drafts.set_figures(actor=company.preparer, version=draft, values={"receivable_days": Decimal(70)})
    company.submit(draft)
    assert "State bodies pay late." in signed_in(commission.officer).get(fresh(draft).get_absolute_url()).text


def test_missing_parameters_do_not_keep_a_licensee_from_filing(company, commission):
    docket = company.submit(company.draft(new_orleans()))
    assert "has set no “Equity beta” for 2025" in signed_in(commission.officer).get(docket.get_absolute_url()).text


def test_only_the_signatory_submits_and_only_what_they_saw(company, rival, draft):
    for other in (company.preparer, rival.signatory):
        with pytest.raises(PermissionDenied):
            submission.submit(actor=other, version=draft)
    drafts.set_figures(actor=company.preparer, version=draft, values={"payable_days": Decimal(31)})
    with pytest.raises(Conflict):
        submission.submit(actor=company.signatory, version=draft, seen=str(draft.revision))


def test_submitting_twice_files_once_and_freezes(company, draft):
    docket = company.submit(draft)
    submission.submit(actor=company.signatory, version=draft)
    assert (Docket.objects.count(), docket.entries.count(), docket.number) == (1, 1, "T-2024-001")
    with pytest.raises(Refused, match="cannot be changed"):
        drafts.set_figures(actor=company.preparer, version=draft, values={"payable_days": Decimal(31)})


def test_the_receipt_has_the_time_in_tbilisi_and_each_hash(company, draft):
    company.submit(draft)
    words = words_of(body(signed_in(company.signatory).get(f"/en/applications/{draft.pk}/receipt/?pdf")))
    assert "1 July 2024, 10:00" in words and "(Tbilisi)" in words
    assert (
        all(file.sha256 in "".join(words.split()) for _label, file in submission.files_of(draft))
        and len(submission.files_of(draft)) == 3
    )


def test_an_amendment_is_a_new_version_with_a_readable_difference(company, commission, rates):
    docket = accepted(company, commission, new_orleans(secret=["L135"]))
    first = contents(docket.version)
    amended = drafts.amend(actor=company.preparer, docket=docket)
    drafts.set_figures(actor=company.preparer, version=amended, values={"payable_days": Decimal(20)})
    for number, reference in ((2, "L134"), (3, "L135")):
        row = lines.row_of(amended.ledgers.get(table="costs").lines.get(reference=reference), "costs") | {
            "amount": Decimal(4242)
        }
        ledgers.save_line(actor=company.preparer, version=amended, table="costs", row=row, number=number)
    company.submit(amended)
    page = signed_in().get(f"/en/applications/{amended.pk}/changes/").text
    assert (
        all(words in page for words in ("Day on which costs are paid", "L134", "4,727,989.00", "4,242.00"))
        and "L135" not in page
    )
    assert "L135" in signed_in(commission.officer).get(f"/en/applications/{amended.pk}/changes/").text
    assert contents(docket.version) == first and fresh(docket).version.number == 2


def test_a_new_application_starts_from_the_last(company, commission):
    company.submit(company.draft(samples.distribution(2021)))
    draft = drafts.start(actor=company.preparer, methodology=METHODOLOGIES["ge2019-distribution"], year=2024)
    carrying_over.start_from_last(actor=company.preparer, version=draft)
    jobs.run_due()
    figures, tables = contents(draft)
    assert figures["consumers.lv"] == 500_000 and "energy.lv.2025" not in figures
    assert len(tables["assets"]) == len(samples.distribution(2021).tables["assets"]) + 12
    assert {row["year"] for row in tables["costs"] if "year" in row} == {2023, 2025, 2026, 2027}
    assert "carried_over" in {each.problem.code for each in checks.review(fresh(draft)).unexplained}


def test_marked_lines_need_a_reason(company, draft):
    upload(company, draft, "costs", new_orleans(secret=["L135"]).csv("costs"))
    assert [error.code for error in checks.review(fresh(draft)).errors] == ["no_reason"]


def test_changing_units_loses_no_figure_unasked(company):
    draft = company.draft(samples.single_tariff("ge2019-generation", 2024, 10**8, 0.1))
    with pytest.raises(Refused, match="3 in all"):
        drafts.set_details(actor=company.preparer, version=draft, units=["upper", "lower"])
    drafts.set_details(actor=company.preparer, version=draft, units=["upper", "lower"], discard=True)
    assert "energy.upper.2025" in filed_inputs(fresh(draft)).frame.slots


@pytest.mark.parametrize(
    ("content", "words"),
    [
        (b"MZ\x00\x00", "must be a PDF, an image"),
        (b"%PDF-1.7 broken", "damaged"),
        (b"<html>", "must be a PDF, an image"),
    ],
)
def test_a_document_is_checked_by_its_content(company, draft, content, words):
    with pytest.raises(Refused, match=words):
        documents.attach(actor=company.preparer, version=draft, kind="other", file=ContentFile(content, "report.pdf"))


def test_the_public_gets_only_what_a_spreadsheet_shows(company, commission, draft):
    def hide(sheet):
        sheet.row_dimensions[2].hidden = sheet.column_dimensions["B"].hidden = True
        other = sheet.parent.create_sheet("Private")
        other["A1"], other.sheet_state = "HIDDEN sheet", "hidden"

    content = as_xlsx([["Shown", "HIDDEN column"], ["HIDDEN row"]], hide)
    document = documents.attach(
        actor=company.preparer, version=draft, kind="other", file=ContentFile(content, "notes.xlsx")
    )
    commission.accept(company.submit(draft))
    address = f"/en/applications/{draft.pk}/documents/{document.pk}/"
    public = words_of(body(signed_in().get(address)))
    assert "Shown" in public and "HIDDEN" not in public
    assert body(signed_in(commission.officer).get(address)) == content


def test_deleting_a_draft(company, draft):
    documents.attach(
        actor=company.preparer, version=draft, kind="other", file=paper("a.pdf", "a"), secret_because="Secret"
    )
    drafts.delete(actor=company.preparer, version=draft)
    assert not Application.objects.exists() and not Line.objects.exists()


def test_an_installation_chooses_its_methodologies(company, settings):
    settings.OFFERED_METHODOLOGIES = ["ge2019-dispatch"]
    assert "Lithuania" not in signed_in(company.preparer).get("/en/drafts/new/").text
    with pytest.raises(Refused, match="does not offer"):
        drafts.start(actor=company.preparer, methodology=METHODOLOGIES["lt2004-transmission"], year=2024)
