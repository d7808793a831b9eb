"""A journal, rival ranges and units of measure, through the site's pages, the API and `calculate`."""

import json
import re

import pytest
from django.core.files.base import ContentFile

from core import jobs
from filings.applications import uploads
from filings.views.mapping import MappingForm
from tests import books
from tests.api.client import Program
from tests.filings.intake.test_books import with_sources
from tests.filings.test_sources import start

ENTRIES = "7110,3110,1000\n3110,1210,900\n3110,7110,150\n7160,7110,40\n"
JOURNAL = "Debit account,Credit account,Amount\n" + ENTRIES
MEANINGS = {"values": {"item": {"7100-7199": "d.b"}}, "leave_out": {"item": {"1000-6999": "Not a cost"}}}


@pytest.fixture
def desk(company):
    return start(company)


def send(desk, upload, page, sent):
    assert desk.client.post(f"/en/uploads/{upload.pk}/{page}", sent).status_code == 302
    jobs.run_due()
    return uploads.latest(upload)


def with_columns(desk, upload, *meanings):
    return send(
        desk, upload, "mapping/", {"header_row": 1} | {f"column-{at}": name for at, name in enumerate(meanings)}
    )


def with_ranges(desk, upload, *more):
    for first, last, meaning in (("1000", "6999", "out:Not a cost"), ("7100", "7199", "d.b"), *more):
        sent = {"first": first, "last": last, "many": meaning.partition("Not")[0], "reason": meaning.partition(":")[2]}
        upload = send(desk, upload, "values/item/", sent | {"settled": "replace"})
    return upload


def offered(upload):
    return [column.field.initial for column in MappingForm(None, None, upload).columns()]


def codes(upload):
    return [problem["code"] for problem in upload.outcome["problems"]]


def test_a_journal_goes_in_by_the_site_s_questions_and_next_time_with_none(desk):
    upload = desk.upload("To,From,Much\n" + ENTRIES)
    upload = with_ranges(desk, with_columns(desk, upload, "debit_account", "credit_account", "amount"))
    assert (upload.state, codes(upload), offered(upload)) == (
        "stored",
        [],
        ["debit_account", "credit_account", "amount"],
    )
    assert desk.lines == {"2/Dr": ("d.b", 1000), "4/Cr": ("d.b", -150), "5/Dr": ("d.b", 40), "5/Cr": ("d.b", -40)}
    page = desk.client.get(f"/en/applications/{desk.draft.pk}/reconciliation/").text
    assert "rows (4) come to 2,090.00" in page and re.search("[-−]850.00", page)
    later = desk.upload("To,From,Much\n7110,1210,7\n", "later.csv")
    assert (later.state, codes(later), desk.lines["2-2/Dr"]) == ("stored", [], ("d.b", 7))


def test_choosing_one_of_its_accounts_as_the_item_is_queried(desk):
    upload = with_ranges(desk, with_columns(desk, desk.upload(JOURNAL), "item", "", "amount"))
    assert codes(upload) == desk.warnings() == ["likely_column"]
    send(desk, upload, "", {"likely_column:Credit account": "read"})
    assert sum(amount for _item, amount in desk.lines.values()) == 1000 - 150


@pytest.mark.parametrize("rival", [("7150", "7249", "n.b"), ("7070", "7169", "n.b")])
def test_rival_ranges_are_a_warning_before_submission(desk, rival):
    upload = with_ranges(desk, desk.upload(JOURNAL), rival)
    assert codes(upload) == desk.warnings() == ["overlapping_ranges"]


def test_units_of_measure_are_not_offered_as_levels(desk):
    assert offered(desk.upload("Item,Unit,Amount\nd.b,pcs,5\nd.b,km,6\n")) == ["item", None, "amount"]


def test_a_journal_through_the_api(company):
    program = Program.of(company.preparer)
    pk = program.post("drafts/", methodology="ge2019-distribution", year=2026)["id"]
    file = ContentFile(JOURNAL.encode(), "journal.csv")
    upload = program.post(f"drafts/{pk}/uploads/", table="costs", file=file, mapping=json.dumps(MEANINGS))
    jobs.run_due()
    sums = program.get(upload["url"])["reconciliation"]
    assert (sums["read"], sums["entries"]) == ({"lines": 4, "amount": "850"}, {"lines": 4, "amount": "2090"})


def test_a_journal_with_rival_ranges_in_calculate(tmp_path):
    (tmp_path / "journal.csv").write_text(JOURNAL)
    source = MEANINGS | {"table": "costs", "file": tmp_path / "journal.csv"}
    source["values"] = {"item": {"7100-7199": "d.b", "7150-7249": "n.b"}}
    printed, said = with_sources(tmp_path, [source, *(each for each in books.sources() if each["table"] == "assets")])
    assert printed["reconciliation"]["costs"]["read"] == {"lines": 4, "amount": "850"}
    assert any("7100-7199 / 7150-7249" in line for line in said)
