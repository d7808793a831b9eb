"""The table of accounts, off its usual path."""

from io import BytesIO

import openpyxl
import pytest
from django.core.files.base import ContentFile

from tests.filings.test_journal_uploads import send
from tests.filings.test_sources import start

SUB_ACCOUNTS = "Account,Account name,Amount\n" + "".join(f"7420.{n},Site {chr(64 + n)},{n}\n" for n in range(1, 13))
PAGE = "values/item/"


@pytest.fixture
def desk(company):
    return start(company)


def page_of(desk, upload, page=PAGE):
    return desk.client.get(f"/en/uploads/{upload.pk}/{page}")


def meanings(desk, upload, page=PAGE):
    return {
        text: each.reason or each.code for text, each in page_of(desk, upload, page).context["chart"].meanings.items()
    }


def with_meaning(desk, upload, code):
    return {int(text.partition(".")[2]) for text, each in meanings(desk, upload).items() if each == code}


def test_sub_accounts_are_counted_and_not_read_as_fractions(desk):
    upload = send(desk, desk.upload(SUB_ACCOUNTS), PAGE, {"first": "7420.2", "last": "7420.11", "many": "n.b"})
    assert with_meaning(desk, upload, "n.b") == set(range(2, 12))
    rows = page_of(desk, upload, f"{PAGE}?order=text").context["rows"]
    assert [(row.account.value.text, row.is_by_range) for row in rows] == [
        (f"7420.{n}", n not in (1, 12)) for n in range(1, 13)
    ]


@pytest.mark.parametrize("wide", [{"many": "d.b"}, {"reason": "d.b"}])
@pytest.mark.parametrize(("answer", "kept"), [("keep", {1, 2, 3}), ("replace", set())])
def test_a_range_asks_before_it_changes_what_was_settled(desk, wide, answer, kept):
    upload = send(desk, desk.upload(SUB_ACCOUNTS), PAGE, {"first": "7420.1", "last": "7420.3", "many": "n.b"})
    wide = wide | {"first": "7400", "last": "7499"}
    asked = desk.client.post(f"/en/uploads/{upload.pk}/{PAGE}", wide).text
    assert "takes in 3 that already have another meaning" in asked and 'name="settled"' in asked
    upload = send(desk, upload, PAGE, wide | {"settled": answer})
    assert (with_meaning(desk, upload, "n.b"), with_meaning(desk, upload, "d.b")) == (kept, set(range(1, 13)) - kept)


def test_one_class_for_many_groups_leaves_their_other_class(desk):
    register = "Name,Class,Commissioned,Cost\nA,Yard things,2015,10\nB,Yard things,2020,10\n"
    upload, page = desk.upload(register, table="assets"), "values/class/"
    for said in ({"many2019": "20"}, {"many2014": "9"}):
        upload = send(desk, upload, page, {"which": "open"} | said)
    assert meanings(desk, upload, page) == {"Yard things": {"2014": "9", "2019": "20"}}


def test_a_filled_table_whose_account_became_a_number(desk):
    upload = desk.upload(SUB_ACCOUNTS)
    book = openpyxl.load_workbook(BytesIO(b"".join(page_of(desk, upload, f"{PAGE}?xlsx").streaming_content)))
    row = next(row for row in book.active.iter_rows() if row[0].value == "7420.10")
    row[0].value, row[4].value = 7420.1, "n.b"
    book.save(filled := BytesIO())
    upload = send(desk, upload, f"{PAGE}filled/", {"file": ContentFile(filled.getvalue(), "filled.xlsx")})
    assert with_meaning(desk, upload, "n.b") == {10}


@pytest.mark.parametrize(("account", "amount"), [("1620", 50), ("M-1", -50)])
def test_stock_is_not_suggested_as_a_cost(desk, account, amount):
    upload = desk.upload(f"{SUB_ACCOUNTS}7777,Materials,5\n{account},Materials,{amount}\n")
    suggested = page_of(desk, upload).context["chart"].suggested
    assert "7777" in suggested and account not in suggested


def test_a_range_that_leaves_out_what_looks_like_a_cost_says_so(desk):
    upload = desk.upload("Account,Account name,Amount\n1210,Bank,-9\n7110,Materials,5\n7455,Depreciation,4\n")
    wide = {"first": "1000", "last": "7999", "reason": "Not a cost"}
    page = desk.client.post(f"/en/uploads/{upload.pk}/{PAGE}", wide, follow=True).text
    assert "look like costs: 7110. In all: 1, with 5.00 GEL." in page
