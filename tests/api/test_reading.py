"""What anyone can read: its figures, its pages of rows, and what is kept back."""

import csv
import json
from decimal import Decimal
from io import StringIO

import pytest
from django.db import connection
from django.test import Client
from django.test.utils import CaptureQueriesContext

from core import exports, jobs
from filings.proceeding import comments, steps
from rulebook.methodologies import METHODOLOGIES
from tariffs import determinations, register, runs
from tests import cases
from tests.api.client import Program, values
from tests.stages import body, new_orleans
from tests.world import OF_LIVE_PARTIES, OF_PARTIES, SECRET_LINE, picture, readable

FILED, ALLOWED = (cases.expected("new-orleans", view) for view in ("as_filed", "allowed"))
PUBLISHED = {key: value for key, value in ALLOWED.items() if "tariff" in key or key == "purchase_price"}
COSTS = new_orleans().tables["costs"]
public = Program()


def test_tariffs_on_a_date_are_those_adopted(world):
    found = {each["key"]: each for each in public.all("tariffs/", date="2025-01-01", limit=4)}
    assert values(found.values()) == PUBLISHED
    household = found["end_user_tariff.lv"]
    assert (household["value"], household["with_vat"], household["unit"]) == ("10.904", "12.86672", "tetri/kWh")
    assert (household["first_day"], household["last_day"]) == ("2025-01-01", "2027-12-31")
    assert public.get(household["explanation"])["quantity"]["value"] == "10.904"
    assert len(public.all("tariffs/", date="2027-12-31", key="tariff.hv")) == 1
    for query in ({}, {"date": "2024-12-31"}, {"date": "2028-01-01"}, {"date": "2025-01-01", "activity": "dispatch"}):
        assert public.all("tariffs/", **query) == []
    assert public.all("tariffs/", date="2025-01-01", licensee=world.rival.licensee.pk) == []


def test_a_determination_and_its_erratum_name_each_other(world):
    act = public.get("determinations/D-2024-001/")
    assert (act["outcome"], act["replaced_by"], values(act["tariffs"])["tariff.lv"]) == (
        "changed",
        None,
        Decimal("4.94"),
    )
    assert act["votes"] == [{"commissioner": "Nino Commissioner (invented)", "choice": "for"}]
    assert [answer["numbers"] for answer in act["answers"]] == ["1"]
    for query, words in (("", "The act in en"), ("?language=ka", "The act in ka")):
        assert words in readable(public.send("get", f"determinations/D-2024-001/pdf/{query}", Accept="application/pdf"))

    erratum = determinations.draft(actor=world.commission.officer, docket=world.decided, reasoning="No.", refuse=True)
    assert [each["replaced_by"] for each in public.all("determinations/")] == [None]
    world.commission.adopt(erratum)
    first, second = public.all("determinations/", limit=1)
    assert (first["replaced_by"], second["corrects"]) == ("D-2024-002", "D-2024-001")
    assert (second["run"], second["tariffs"]) == (None, [])
    assert public.all("determinations/", outcome="refused") == [second]


def test_runs_give_the_worked_results(world):
    filed, allowed = public.all("runs/", docket=world.decided.number, limit=1)
    assert values(public.get(filed["url"])["results"]) == FILED
    assert values(public.get(allowed["url"])["results"]) == ALLOWED


def test_an_explanation_leads_down_to_the_lines(world):
    seen, waiting = {}, [f"runs/{world.act.run_id}/explanations/wacc/"]
    while waiting:
        each = public.get(waiting.pop())
        seen[each["quantity"]["key"]] = each
        waiting += [term["url"] for term in each["inputs"] if term["quantity"]["key"] not in seen]
    assert "Art." in seen["wacc"]["basis"] and all(
        t["symbol"] in seen["wacc"]["formula"] for t in seen["wacc"]["inputs"]
    )
    beta = seen["input.beta"]
    assert (beta["exact"], beta["origin"], beta["basis"]) == ("0.84", "parameter", "Decision 1/2024")
    assert public.errors(404, "get", f"runs/{world.act.run_id}/explanations/wacc/lines/")


def test_the_lines_of_a_total_add_up_to_it_but_for_those_withheld(world):
    party, hidden = Program(world.tokens["preparer"]), set()
    filed = determinations.filed_run(world.act.run)
    totals = [node for node in runs.graph_of(filed.pk).of_kind("total") if node.table == "costs"]
    for node in totals[:6]:
        total = public.get(f"runs/{filed.pk}/explanations/{node.key}/")
        lines = party.all(total["total"]["lines"] + "?limit=7")
        assert len({line["id"] for line in lines}) == len(lines) == total["total"]["count"]
        assert sum(Decimal(line["value"]) for line in lines) == Decimal(total["exact"])
        hidden |= {line["id"] for line in lines} - {line["id"] for line in public.all(total["total"]["lines"])}
    assert hidden == {SECRET_LINE}


def test_the_public_gets_a_version_without_its_secrets(world):
    address, party = f"versions/{world.decided.version_id}/", Program(world.tokens["preparer"])
    shown, whole = public.get(address), party.get(address)
    assert shown["figures"] == new_orleans().figures
    costs = shown["tables"][0]
    assert (costs["count"], costs["withheld"], costs["file"]) == (len(COSTS), 1, None)
    assert Decimal(costs["total"]) == sum(Decimal(row["amount"]) for row in COSTS)
    assert [each["name"] for each in shown["documents"]] == ["statements.pdf", None, "lines.csv"]
    assert (whole["documents"][1]["name"], whole["tables"][0]["file"]["name"]) == (f"{OF_PARTIES}.png", "costs.csv")

    filed = {row["id"]: row["amount"] for row in COSTS}
    assert {line["id"]: line["cells"]["amount"] for line in party.all(costs["lines"], limit=20)} == filed
    assert [line["id"] for line in public.all(costs["lines"])] == [each for each in filed if each != SECRET_LINE]
    assert public.all(costs["lines"], text=OF_PARTIES) == []
    large = {row["id"] for row in COSTS if row["item"] == "c.a" and Decimal(row["amount"]) >= 10**6}
    assert {line["id"] for line in party.all(costs["lines"], category="c.a", at_least="1000000")} == large

    spreadsheet = shown["documents"][2]["url"]
    assert body(party.send("get", spreadsheet)) == b"year,km\n2023,12\n"
    assert "lines-public.xlsx" in public.send("get", spreadsheet)["Content-Disposition"]


def test_a_rejected_claim_opens_what_it_withheld(world):
    claim = world.live.version.claims.get(table="costs")
    steps.rule_on_claim(actor=world.commission.officer, claim=claim, ruling="rejected", reason="It is no secret.")
    lines = public.all(f"versions/{world.live.version_id}/tables/costs/lines/", text=SECRET_LINE)
    assert [line["cells"]["description"] for line in lines] == [OF_LIVE_PARTIES]


def test_a_closed_entry_shows_only_its_kind(world):
    path = f"dockets/{world.live.number}/entries/"
    assert [each["kind"] for each in public.all(path)] == [
        "submitted",
        "notice",
        "amended",
        "hearing",
        "periodic_report",
    ]
    assert public.all(path, kind="periodic_report")[0]["content"] is None
    assert Program(world.tokens["preparer"]).all(path)[-1]["content"]["text"] == OF_LIVE_PARTIES
    assert public.all(path, kind="notice")[0]["content"]["facts"]["comments_until"] == str(world.live.comments_until)


def test_comments_come_as_published_whoever_asks(world):
    path = f"dockets/{world.live.number}/comments/"
    first, withheld, third = found = public.all(path)
    assert (first["text"], first["topic"]) == ("Why so much?", world.topic.pk)
    assert [withheld[name] for name in ("text", "author", "attachments", "reason")] == ["", "", [], "Abuse."]
    assert body(public.send("get", third["attachments"][0]["url"])).endswith(b"bill")
    assert Program(world.tokens["officer"]).all(path) == found
    assert public.all(path, topic=world.topic.pk) == [first] and public.all(path, state="held") == []
    assert public.get(f"dockets/{world.live.number}/")["topics"][0]["answer"] == "See."


def test_a_dockets_comments_take_one_query(world):
    for number in range(20):
        comments.receive(docket=world.live, text=f"Comment {number}", attachments=[picture("bill")])
    with CaptureQueriesContext(connection) as queries:
        assert len(public.get(f"dockets/{world.live.number}/comments/")["results"]) == 23
    assert len([query for query in queries if "core_counter" not in query["sql"]]) == 1


LISTS = {
    "licensees/": 1,
    "dockets/": 1,
    "versions/": 1,
    "hearings/": 1,
    "determinations/": 1,
    "tariffs/?date=2025-06-01": 1,
    "runs/": 1,
    "audits/": 1,
    "dockets/{live.number}/entries/": 2,
    "dockets/{live.number}/comments/": 1,
    "versions/{live.version_id}/tables/costs/lines/": 6,
    "audits/{published_audit.pk}/findings/": 11,
}


@pytest.mark.parametrize(("path", "expected"), LISTS.items())
def test_a_list_makes_the_same_few_queries_however_long_it_is(world, path, expected):
    """Beside the three that check the token and the one that counts the call."""
    if path == "determinations/":
        world.commission.adopt(world.commission.draft_act(world.decided))
    staff, counts = Program(world.tokens["officer"]), {}
    staff.get("me/")
    for limit in (1, 1000):
        with CaptureQueriesContext(connection) as queries:
            page = staff.get(f"{path.format(**vars(world))}{'&' if '?' in path else '?'}limit={limit}")
        counts[len(page["results"])] = len(queries) - 4
    assert len(counts) == 2 and set(counts.values()) == {expected}


def test_paging_neither_skips_nor_repeats_when_rows_come_and_go(world):
    path = f"dockets/{world.live.number}/comments/"
    page = public.get(path, state="published", limit=1)
    comments.moderate(actor=world.commission.officer, comment=world.comment, state="withheld", reason="Later.")
    comments.receive(docket=world.live, text="A late one.")
    assert [each["number"] for each in page["results"] + public.all(page["next"])] == [1, 3, 4]

    page = public.get("tariffs/", date="2025-01-01", limit=2)
    register.rebuild(world.company.licensee)
    assert sorted(each["key"] for each in page["results"] + public.all(page["next"])) == sorted(PUBLISHED)
    assert "cursor" in public.errors(400, "get", "dockets/", {"cursor": page["next"].rpartition("=")[2]})


def test_filters_narrow_the_lists(world):
    def numbers(program=public, **query):
        return [each["number"] for each in program.all("dockets/", **query)]

    decided, live, flawed = "T-2024-001", "T-2024-002", "T-2024-003"
    assert numbers() == numbers(Program(world.tokens["rival"])) == [decided, live]
    assert numbers(Program(world.tokens["officer"]), year=2024) == [decided, live, flawed]
    assert numbers(stage="decided") == numbers(opened_until="2024-07-01") == [decided]
    assert numbers(opened_from="2024-07-02", methodology="ge2019-distribution") == [live]
    assert numbers(licensee=world.rival.licensee.pk) == numbers(year=2023) == []
    assert [each["docket"] for each in public.all("hearings/", state="held")] == [decided]
    assert [each["id"] for each in public.all("hearings/", starts_from=world.live.comments_until)] == [world.hearing.pk]
    assert [each["number"] for each in public.all("versions/", docket=live)] == [1, 2]


@pytest.mark.parametrize(
    ("query", "field", "words"),
    [
        ("dat=2025-01-01", "dat", "Did you mean date?"),
        ("date=01/02/2025", "date", "YYYY-MM-DD"),
        ("date=", "date", "one value"),
        ("date=2025-01-01&date=2026-01-01", "date", "one value"),
        ("limit=1001", "limit", "1000"),
    ],
)
def test_a_doubtful_filter_is_refused_rather_than_ignored(world, query, field, words):
    assert words in public.errors(400, "get", f"tariffs/?{query}")[field]


def test_what_fails_outside_an_operation_is_json_too(world):
    for path, status in (("nothing/", 404), ("dockets/?stage=%00", 400)):
        response = Client().get(f"/api/v1/{path}")
        assert response.status_code == status and response.json()["errors"][0]["message"]


def test_a_methodology_lists_what_the_worked_case_gives(world):
    assert [each["id"] for each in public.all("methodologies/", limit=7)] == list(METHODOLOGIES)
    asked = public.get("methodologies/ge2019-distribution/", year=2024)
    assert {each["key"] for each in asked["figures"] if not each["set_by_commission"]} >= new_orleans().figures.keys()
    assert {column["name"] for column in asked["tables"][0]["columns"] if column["is_required"]} == {
        "id",
        "item",
        "amount",
    }
    assert "period_years" in public.errors(400, "get", "methodologies/ge2019-distribution/?period_years=9")


def test_bulk_data_is_the_publics_view_whoever_asks(world):
    comments.receive(docket=world.live, text='=HYPERLINK("x")\nძვირია')
    staff = Program(world.tokens["officer"])
    sets = {}
    for each in public.all("bulk/"):
        content = body(staff.send("get", each["jsonl"]))
        assert content == body(public.send("get", each["jsonl"])) and b"Secret" not in content
        records = [json.loads(line) for line in content.splitlines()]
        table = list(csv.DictReader(StringIO(body(public.send("get", each["csv"])).decode("utf-8-sig"))))
        assert records and [list(row) for row in table] == [list(record) for record in records]
        sets[each["name"]] = records, table
    assert sets["dockets"][0] == public.all("dockets/")
    assert values(sets["tariffs"][1]) == PUBLISHED
    assert sets["comments"][1][-1]["text"] == '\'=HYPERLINK("x")\nძვირია'


def test_a_large_workbook_is_made_by_a_worker(world, monkeypatch):
    monkeypatch.setattr(exports, "MOST_ROWS_AT_ONCE", 10)
    path = f"versions/{world.live.version_id}/workbook/"
    assert public.send("get", path, status=202).json()["state"] == "queued"
    jobs.run(jobs.latest(exports.make).pk)
    words = readable(public.send("get", path, status=200))
    assert "Load dispatching" in words and OF_LIVE_PARTIES not in words
