"""A draft's table as the lines of its sources."""

from dataclasses import replace
from decimal import Decimal as D
from io import BytesIO

import openpyxl
import pytest
from django.core.files.base import ContentFile
from django.db import IntegrityError, connection, transaction

from core import jobs
from core.access import Refused
from core.models import Job
from filings.applications import checks, drafts, ledgers, lines, reconciliation, submission, uploads
from filings.intake.options import Options
from filings.models import Mapping, Source
from rulebook.ledgers.summary import summarise
from rulebook.methodologies import METHODOLOGIES
from tests.filings.intake.files import as_xlsx
from tests.stages import body, fresh, new_orleans, signed_in
from tests.world import readable

HEADER = "Date,Doc No,Account,Account name,Supplier,Debit,Credit\n"
FIRST = (
    HEADER
    + "15.01.2023,JV-1,7110,Cable,Hidden Supplier,100,\n16.01.2023,JV-2,1210,Bank,,,100\n17.01.2023,JV-3,7420,Rent,,40,\n"
)
SECOND = HEADER + "15.07.2023,JV-4,7110,Cable,,7,2\n"
ANSWERS = Options(values={"item": {"7110": "d.b", "7420": "n.b"}}, leave_out={"item": {"1000-6999": "SecretReason"}})


class Desk:
    def __init__(self, company, draft):
        self.actor, self.draft, self.client = company.preparer, draft, signed_in(company.preparer)
        self.of = {"actor": self.actor, "version": draft}

    def done(self, upload):
        jobs.run(upload.job_id)
        return fresh(upload)

    def upload(self, content, name="books.csv", table="costs", replaces=(), **more):
        file = ContentFile(content.encode() if isinstance(content, str) else content, name)
        return self.done(uploads.receive(**self.of, table=table, file=file, replaces=replaces, **more))

    def answer(self, upload, options):
        return self.done(uploads.read_again(actor=self.actor, upload=upload, options=options))

    def change(self, reference, **cells):
        line = self.ledger.lines.get(reference=reference)
        row = lines.row_of(line, "costs") | cells if cells else None
        ledgers.save_line(**self.of, table="costs", row=row, number=line.number)

    def type(self, reference, amount):
        ledgers.save_line(**self.of, table="costs", row={"id": reference, "item": "i", "amount": D(amount)})

    def undo(self, table="costs"):
        uploads.undo(**self.of, table=table)
        jobs.run_due()

    @property
    def ledger(self):
        return self.draft.ledgers.get(table="costs")

    @property
    def lines(self):
        """Each time, the stored sums and the reconciliation are checked against the lines."""
        ledger, [table] = (
            self.ledger,
            [each for each in reconciliation.of_tables(self.draft) if each.ledger.table == "costs"],
        )
        assert ledger.summary == summarise(self.draft.frame, "costs", lines.rows_of(ledger.lines.all(), "costs"))
        assert sum((each.source.tally.read + each.by_hand for each in table.sources), table.entered) == table.total
        return {line.reference: (line.category, line.amount) for line in ledger.lines.all()}

    def warnings(self):
        return [each.problem.code for each in checks.review(fresh(self.draft)).warnings]


def start(company, year=2024):
    return Desk(
        company, drafts.start(actor=company.preparer, methodology=METHODOLOGIES["ge2019-distribution"], year=year)
    )


@pytest.fixture
def desk(company):
    desk = start(company)
    desk.first = desk.answer(desk.upload(FIRST, "first.csv"), ANSWERS)
    desk.second = desk.upload(SECOND, "second.csv")
    return desk


BOTH = {"2": ("d.b", 100), "4": ("n.b", 40), "2-2": ("d.b", 5)}


def test_a_second_file_of_the_layout_is_added_with_no_question(desk):
    assert (desk.second.state, desk.second.outcome["problems"], desk.lines) == ("stored", [], BOTH)


def test_each_source_is_replaced_or_removed_alone_and_typed_lines_stay(desk):
    desk.type("H", 1)
    desk.upload(SECOND.replace(",7,2", ",9,"), replaces=[2])
    assert desk.lines == BOTH | {"2-2": ("d.b", 9), "H": ("i", 1)}
    ledgers.remove_source(actor=desk.actor, source=desk.ledger.sources.get(number=1))
    assert desk.lines == {"2-2": ("d.b", 9), "H": ("i", 1)}
    desk.upload(FIRST, replaces=None)
    assert desk.lines == {"2-2": ("d.b", 100), "2-4": ("n.b", 40), "H": ("i", 1)}


def test_the_last_upload_is_undone_with_the_changes_that_it_displaced(desk):
    desk.change("2", amount=D(90))
    before = desk.lines
    replacement = desk.upload(SECOND.replace(",7,2", ",3,"), replaces=None)
    assert "Changes made by hand" in " ".join(replacement.outcome["notes"])
    desk.answer(replacement, replace(ANSWERS, multiplier="1000"))
    desk.type("H", 1)
    desk.undo()
    assert desk.lines == before | {"H": ("i", 1)}
    assert desk.ledger.lines.get(reference="2").counterparty == "Hidden Supplier"
    assert len({line.number for line in desk.ledger.lines.all()}) == 4
    with pytest.raises(Refused, match="no longer be undone"):
        desk.undo()


def test_a_removal_is_undone_and_an_empty_table_is_not_a_declaration(company):
    desk = start(company)
    desk.upload("id,kind,revenue\nR,various,5", table="revenues")
    ledgers.remove_source(actor=desk.actor, source=Source.objects.get())
    assert not desk.draft.ledgers.exists()
    desk.undo("revenues")
    assert desk.draft.ledgers.get().total == 5


def test_a_new_meaning_reaches_every_file_of_the_layout_and_spares_changes_by_hand(desk):
    desk.change("2", amount=D(90))
    desk.change("4")
    desk.answer(
        desk.second,
        replace(ANSWERS, values={"item": {"7110": "e.a", "7420": "n.b"}}, leave_out={"item": {"1210": "Bank"}}),
    )
    assert desk.lines == {"2": ("e.a", 90), "2-2": ("e.a", 5)}
    page = desk.client.get(f"/en/applications/{desk.draft.pk}/reconciliation/").text
    assert "Amount: 100 → 90" in page and "Deleted: Rent 40.00" in page
    assert [[cause.reason for cause in each.tally.left_out] for each in desk.ledger.sources.all()] == [["Bank"], []]


def test_a_changed_line_leaves_and_returns_with_its_account_and_keeps_its_address(desk):
    desk.change("2", amount=D(90), description="Wire")
    desk.change("2", amount=D(80), id="MINE")
    numbers = dict(desk.ledger.lines.values_list("reference", "number"))
    desk.answer(desk.first, replace(ANSWERS, leave_out={"item": {"1000-7199": "No"}}))
    assert desk.lines == {"4": ("n.b", 40)}
    desk.answer(desk.first, ANSWERS)
    line = desk.ledger.lines.get(reference="MINE")
    assert (line.amount, line.caption, line.edited) == (80, "Wire", True)
    assert desk.lines["4"] and desk.ledger.lines.get(reference="4").number == numbers["4"]


def test_a_file_that_comes_back_follows_what_was_said_meanwhile(desk):
    ledgers.remove_source(actor=desk.actor, source=desk.ledger.sources.get(number=2))
    desk.answer(desk.first, replace(ANSWERS, values={"item": {"7000-7999": "u.g"}}))
    desk.undo()
    assert desk.lines["2-2"] == ("u.g", 5)


def test_periods_that_overlap_by_one_posting_are_queried_on_the_result_s_page(desk):
    again = desk.upload(
        HEADER + "17.01.2023,JV-3,7420,Rent,,40,\n18.01.2023,JV-9,7420,Rent,,1,\n01.02.2023,JV-8,7110,Cable,,1,\n"
    )
    assert "(1 in all), so 40.00 GEL seems to be counted twice" in desk.client.get(again.get_absolute_url()).text


def test_books_beside_lines_that_were_carried_over_are_queried_and_get_free_ids(company):
    desk = start(company)
    with drafts.editing(desk.actor, desk.draft) as draft:
        ledgers.replace_rows(draft, "costs", [{"row": 1, "id": "2-2", "item": "i", "amount": D(1)}])
    assert desk.upload("Item,Amount,Year\nr,5,2025").state == "stored" and "overlap" not in desk.warnings()
    assert desk.upload("Item,Amount\nd.b,5", "base.csv").state == "stored" and "overlap" in desk.warnings()


def test_a_replacement_that_was_left_halfway_is_a_warning(desk):
    page = f"/en/drafts/{desk.draft.pk}/tables/costs/"
    seen = desk.client.get(page).context["form"]["seen"].value()
    desk.client.post(page, {"seen": seen, "instead": "1", "file": ContentFile(b"Account,Amount\n7,1", "new.csv")})
    jobs.run_due()
    assert (desk.lines, desk.warnings()) == (BOTH, ["not_taken"])


def test_an_old_download_takes_back_nothing_that_was_said_since(desk):
    page = f"/en/uploads/{desk.first.pk}/values/item/"
    book = openpyxl.load_workbook(BytesIO(body(desk.client.get(f"{page}?xlsx"))))
    desk.answer(desk.first, replace(ANSWERS, values={"item": {"7110": "e.a", "7420": "n.b"}}))
    next(row for row in book.active if row[0].value == "7420")[4].value = "n.a"
    book.save(filled := BytesIO())
    desk.client.post(f"{page}filled/", {"file": ContentFile(filled.getvalue(), "filled.xlsx")})
    jobs.run_due()
    assert desk.lines == {"2": ("e.a", 100), "4": ("n.a", 40), "2-2": ("e.a", 5)}


def test_the_same_file_is_not_added_twice_and_the_same_books_are_queried(desk):
    assert [each["code"] for each in desk.upload(SECOND, "again.csv").outcome["problems"]] == ["already_there"]
    assert desk.warnings() == []
    assert desk.upload(FIRST + SECOND.removeprefix(HEADER), "whole.csv").state == "stored"
    assert "overlap" in desk.warnings()


def test_a_file_that_waits_for_answers_is_a_warning_until_it_is_discarded(desk):
    waiting = desk.upload(HEADER + "15.08.2023,JV-5,7777,New,,1,\n", "third.csv")
    assert (desk.lines, desk.warnings()) == (BOTH, ["not_taken"])
    uploads.discard(actor=desk.actor, upload=waiting)
    assert desk.warnings() == []


def test_so_is_one_whose_reading_failed(desk):
    lost = uploads.receive(**desk.of, table="costs", file=ContentFile(b"Item,Amount\nd.b,1", "lost.csv"), replaces=[])
    Job.objects.filter(pk=lost.job_id).update(state=Job.State.FAILED)
    assert desk.warnings() == ["not_taken"] and "Discard this upload" in desk.client.get(lost.get_absolute_url()).text


def test_of_two_quick_answers_the_later_holds(desk):
    one, other = (
        uploads.read_again(actor=desk.actor, upload=desk.second, options=replace(ANSWERS, multiplier=each))
        for each in ("10", "100")
    )
    desk.done(other), desk.done(one)
    assert desk.lines["2-2"] == ("d.b", 500)


def test_another_layout_does_not_borrow_a_mapping_but_is_offered_it(desk):
    other = desk.upload("Account,Amount\n7420,5\n1210,1\n", "other.csv")
    page = desk.client.get(f"/en/uploads/{other.pk}/values/item/").text
    assert other.state == "rejected" and page.count("Your company said so of first.csv") == 2


def test_answers_about_a_file_in_lari_do_not_hold_for_one_in_thousands(company):
    desk = start(company)
    desk.answer(desk.upload("Item,Amount\nd.b,5"), Options(multiplier="1"))
    later = desk.upload("In thousands of GEL\nItem,Amount\nd.b,5", replaces=None)
    assert (desk.ledger.total, [each["code"] for each in later.outcome["problems"]]) == (5000, ["scale"])


def test_one_sheet_of_a_workbook_is_replaced_alone(company):
    def book(east, west):
        def add(sheet):
            sheet.title, other = "East", sheet.parent.create_sheet("West")
            other.append(["Item", "Amount"]), other.append(["d.a", west])

        return as_xlsx([["Item", "Amount"], ["d.b", east]], add)

    desk = start(company)
    desk.answer(desk.upload(book(1, 2), "a.xlsx"), Options(sheets=["East", "West"]))
    assert desk.upload(book(10, 20), "b.xlsx", replaces=[2]).outcome["problems"] == []
    assert desk.lines == {"2": ("d.b", 1), "2-2": ("d.a", 20)}


def test_a_mapping_of_the_released_kind_still_serves_any_layout(company):
    answers = {
        "columns": {"item": "Head"},
        "ignored": ["Date"],
        "number_rows": True,
        "values": {"item": {"7110": "d.b"}},
    }
    Mapping.objects.create(licensee=company.licensee, table="costs", answers=answers)
    desk = start(company)
    assert desk.upload("Head,Amount,Date\n7110,5,soon").outcome["problems"] == []
    assert desk.upload("id,item,amount\nA,d.a,1").outcome["problems"] == []


@pytest.fixture
def filed(company, commission, rates):
    desk = Desk(company, company.draft(new_orleans()))
    desk.answer(desk.upload(FIRST, "first.csv"), ANSWERS)
    desk.docket = commission.accept(company.submit(desk.draft))
    return desk


def test_counterparties_documents_and_reasons_are_for_the_parties(filed, commission):
    pk, run, line = filed.draft.pk, filed.draft.runs.get().pk, filed.ledger.lines.get(reference="2-2")
    pages = [
        f"/en/applications/{pk}/tables/costs/?text=7110",
        f"/en/applications/{pk}/workbook/",
        f"/en/runs/{run}/lines/costs/{line.number}/",
        f"/en/applications/{pk}/tables/costs/sources/2/",
    ]
    for page in pages:
        assert "Hidden Supplier" in readable(signed_in(commission.officer).get(page)), page
    public = [
        *pages,
        f"/api/v1/versions/{pk}/tables/costs/lines/?limit=100",
        f"/en/runs/{run}/workbook/",
        f"/en/applications/{pk}/reconciliation/",
    ]
    words = " ".join(readable(signed_in().get(page)) for page in public)
    assert "7110" in words and not any(secret in words for secret in ("Hidden Supplier", "JV-1", "SecretReason"))
    for reader, count in ((None, 0), (commission.officer, 1)):
        assert (
            f"Lines: {count}." in signed_in(reader).get(f"/en/applications/{pk}/tables/costs/?text=supplier+jv-1").text
        )


@pytest.mark.parametrize(
    "change", ["UPDATE filings_line SET counterparty = 'Other'", "UPDATE filings_source SET options = '{}'"]
)
def test_what_was_certified_is_frozen_and_hashed(filed, change):
    version = fresh(filed.draft)
    assert submission.digest_of(version) == version.digest
    with pytest.raises(IntegrityError), transaction.atomic(), connection.cursor() as cursor:
        cursor.execute(change)
    with connection.cursor() as cursor:
        cursor.execute(f"SET LOCAL session_replication_role = replica; {change}")
    assert submission.digest_of(version) != version.digest


def test_an_amendment_changes_its_own_answers_and_not_the_filed_version_s(filed, company):
    amended = Desk(company, drafts.amend(actor=company.preparer, docket=filed.docket))
    amended.answer(amended.ledger.sources.get(number=2).upload, replace(ANSWERS, values={"item": {"7000-7999": "u.g"}}))
    assert (amended.lines["2-2"], filed.lines["2-2"]) == (("u.g", 100), ("d.b", 100))


def test_answers_can_be_changed_for_later_files_after_submission(filed, company):
    page = f"/en/uploads/{Mapping.objects.get().upload_id}/values/item/"
    filed.client.post(page, {"first": "7110", "last": "7110", "many": "e.a", "settled": "replace"})
    later = start(company, 2025)
    later.upload(FIRST.replace("2023", "2024"))
    assert (later.lines["2"], filed.lines["2-2"]) == (("e.a", 100), ("d.b", 100))


def test_the_workbook_s_round_trip_keeps_the_sources_and_can_be_undone(desk):
    content = body(desk.client.get(f"/en/applications/{desk.draft.pk}/workbook/"))
    book = openpyxl.load_workbook(BytesIO(content))
    desk.upload(content, "same.xlsx", table="", replaces=None)
    assert list(map(str, desk.ledger.sources.all())) == ["first.csv", "second.csv"]
    book["Costs"]["D2"] = 1
    next(row for row in book["Figures"] if row[0].value == "payable_days")[1].value = 20
    book.save(edited := BytesIO())
    desk.upload(edited.getvalue(), "edited.xlsx", table="", replaces=None)
    assert (desk.lines["2"], desk.ledger.lines.get(reference="2").document) == (("d.b", 1), "JV-1")
    drafts.set_figures(**desk.of, values={"receivable_days": D(40)})
    desk.undo("")
    assert (desk.lines, fresh(desk.draft).figures) == (BOTH, {"receivable_days": "40"})


@pytest.mark.parametrize(
    ("total", "warns"), [("145", False), ("145.60", False), ("200", True), ("0", False), ("1000", True)]
)
def test_a_difference_from_the_statements_needs_an_explanation(desk, total, warns):
    reconciliation.set_statements(**desk.of, totals={"costs": D(total)})
    assert desk.warnings() == ["against_statements"] * warns


def test_assets_are_compared_without_those_already_retired(company):
    desk = start(company)
    desk.upload(
        "id,class,commissioned,cost,retired\nA,3,2005,10,2023\nB,3,2005,200,2024\nC,3,2005,3000,", table="assets"
    )
    assert [each.filed for each in reconciliation.comparisons(desk.draft)] == [0, 3200]


@pytest.mark.parametrize(
    ("sent", "words"),
    [
        ({"tick-0": "on"}, "Choose what they mean"),
        ({"tick-0": "on", "many": "out:"}, "Say why they are left out"),
        ({"many": "k"}, "Tick the ones"),
        ({"first": "8000", "last": "7000", "many": "k"}, "the lower one first"),
        ({"pick-0-": "zz"}, "not a code"),
    ],
)
def test_a_slip_on_the_page_of_accounts_changes_nothing(desk, sent, words):
    row = {"text-0": "7110", "was-0-": "d.b", "pick-0-": "d.b"}
    assert words in desk.client.post(f"/en/uploads/{desk.first.pk}/values/item/", row | sent).text
    assert uploads.latest(desk.first) == desk.first


def test_a_filled_table_s_faults_are_named_by_cell(desk):
    rows = [["In your file", "It means", "Or the reason to leave it out"], [7110, "Cabel", ""], [7420, "n.b", "No"]]
    sent = {"file": ContentFile(as_xlsx(rows), "filled.xlsx")}
    page = desk.client.post(f"/en/uploads/{desk.first.pk}/values/item/filled/", sent).text
    assert all(words in page for words in ("Sheet!B2", "Sheet!C3", "Nothing has changed"))


def test_a_wrong_answer_leaves_the_way_back(desk):
    broken = desk.answer(desk.first, replace(ANSWERS, years={"2023": "Gone"}))
    result = desk.client.get(desk.first.get_absolute_url(), follow=True).text
    assert broken.state == "rejected" and f"{broken.pk}/mapping/" in result and f"{broken.pk}/values/item/" in result
    assert "7420" in desk.client.get(f"/en/uploads/{broken.pk}/values/item/").text and desk.lines == BOTH
    uploads.discard(actor=desk.actor, upload=broken)
    assert Mapping.objects.get().answers["years"] == {} and uploads.latest(broken) == desk.first
