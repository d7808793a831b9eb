"""A program brings in the books with the fields of a source."""

import json

import pytest
from django.core.files.base import ContentFile

from core import jobs
from tests import books
from tests.api.client import Program

TOTALS = json.loads((books.BOOKS / "expected.json").read_text())["totals"]


@pytest.fixture
def program(company):
    return Program.of(company.preparer)


@pytest.fixture
def pk(program):
    return program.post("drafts/", methodology="ge2019-distribution", year=2026)["id"]


def done(program, upload):
    jobs.run_due()
    return program.get(upload["url"])


def send(program, pk, source, **more):
    file = ContentFile((books.BOOKS / source["file"]).read_bytes(), source["file"])
    return done(program, program.post(f"drafts/{pk}/uploads/", table=source["table"], file=file, **more))


def totals(answer):
    return {table["name"]: table["total"]["amount"] for table in answer["tables"]}


def test_a_list_of_sources_goes_in_one_by_one_and_each_can_come_out(program, pk):
    for source in books.sources():
        assert send(program, pk, source, add=True, mapping=json.dumps(source))["state"] == "stored"
    answer = program.post(f"drafts/{pk}/statements/", assets="261762000")
    # Five assets, which cost 7,146,000, were disposed of in the base year.
    assert [(each["filed"], each["difference"]) for each in answer["statements"]] == [
        (TOTALS["base-year costs"], None),
        ("254616000", "7146000"),
    ]
    assert [source["unread_sheets"] for source in answer["tables"][1]["sources"]] == [[], []]
    assert "like_sheet" not in json.dumps(program.get(f"drafts/{pk}/preview/"))

    without_budget = program.send("delete", f"drafts/{pk}/tables/costs/sources/3/").json()
    assert totals(without_budget)["costs"] == TOTALS["base-year costs"]
    assert totals(program.post(f"drafts/{pk}/undoing/", table="costs")) == totals(answer)
    [line] = program.get(f"versions/{pk}/tables/costs/lines/", text="jv-0085 7120")["results"]
    assert (line["source_number"], line["row"], line["cells"]["document"]) == (2, 2, "JV-0085")


def test_a_mapping_takes_a_source_s_fields_and_holds_for_the_next_upload(program, pk):
    source = books.sources("trial-balance")[0]
    fields = {name: value for name, value in source.items() if name not in ("table", "file")}
    upload = done(program, program.post(f"uploads/{send(program, pk, source)['id']}/mapping/", **fields))
    sums = upload["reconciliation"]
    assert (sums["holds"]["amount"], sums["read"]["amount"]) == (TOTALS["in the books"], TOTALS["base-year costs"])
    assert send(program, pk, source)["reconciliation"] == sums


def test_a_fault_in_a_source_is_named(program, pk):
    upload = send(program, pk, books.sources()[0])
    sent = {"leave_out": {"colour": {"red": "No"}}}
    assert list(program.errors(422, "post", f"uploads/{upload['id']}/mapping/", sent)) == ["leave_out.colour"]
