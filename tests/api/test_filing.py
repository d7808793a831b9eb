"""A licensee's filing, from a check of its file to its receipt."""

import json
from concurrent.futures import ThreadPoolExecutor
from decimal import Decimal
from threading import Barrier

import pytest
from django.core.files.base import ContentFile
from django.db import connection
from django.test.utils import CaptureQueriesContext

from api import validation
from core import jobs
from core.models import Job, StoredFile
from filings.applications import drafts
from filings.models import Docket, Version
from filings.proceeding import steps
from gnerc.demo.cast import paper
from gnerc.demo.samples import Sample
from tests import cases
from tests.api.client import Program, values
from tests.stages import fresh, new_orleans, new_orleans_document
from tests.world import picture

FILED = cases.expected("new-orleans", "as_filed")
IMPORT = Sample("ge2019-import-cap", 2024, cases.case("ge2019-import-cap")["figures"], {})


@pytest.fixture
def program(company):
    return Program.of(company.signatory)


@pytest.fixture
def draft(program):
    return f"drafts/{program.post('drafts/', methodology='ge2019-distribution', year=2024)['id']}/"


def as_file(document):
    return ContentFile(json.dumps(document).encode(), "application.json")


def uploaded(program, path, **given):
    upload = program.post(path, **given)
    assert upload["state"] == "reading"
    jobs.run_due()
    return program.get(upload["url"])


def certify(program, version, key="one", status=201, **changes):
    body = {"revision": fresh(version).revision, "certified": True} | changes
    return program.send("post", f"drafts/{version.pk}/submission/", body, status, **{"Idempotency-Key": key})


def test_validation_calculates_and_saves_nothing(company, rates):
    reader = Program.of(company.preparer, can_write=False)
    with CaptureQueriesContext(connection) as queries:
        answer = reader.post("validations/", file=as_file(cases.changed(new_orleans_document(), {"beta": "3"})))
    assert answer["passes"] and values(answer["results"]) == FILED
    assert "beta" in next(each["message"] for each in answer["problems"] if each["code"] == "not_taken")
    written = {query["sql"].split('"')[1] for query in queries if query["sql"].startswith(('INSERT INTO "', "UPDATE"))}
    assert written == {"api_token"} and not StoredFile.objects.exists()


def test_validation_names_each_problem(program, monkeypatch):
    def problems(document):
        answer = program.post("validations/", file=as_file(document))
        assert not answer["passes"] and not answer["results"]
        return [(each["code"], each["part"], each["key"]) for each in answer["problems"] if not each["is_warning"]]

    whole = new_orleans_document()
    assert program.post("validations/", file=as_file(whole))["missing_parameters"]
    assert problems(whole | {"assets": []}) == [("no_table", "assets", "")]
    assert problems(cases.changed(whole, {"cpi.2025": None})) == [("missing_figure", "figures", "cpi.2025")]
    assert problems(whole | {"cots": []}) == [("unknown_field", "", "cots")]
    monkeypatch.setattr(validation, "MOST_BYTES", 100)
    assert "uploading it to a draft" in program.errors(422, "post", "validations/", {"file": as_file(whole)})["file"]


def test_a_bad_table_is_reported_by_cell_and_changes_nothing(program, draft):
    content = b"id,item,amount\nA,c.a,100\nB,c.a,much\n"
    checked = program.post(f"{draft}validations/", table="costs", file=ContentFile(content, "costs.csv"))
    assert not checked["passes"] and not StoredFile.objects.exists()
    assert [(each["cell"], each["key"], each["found"]) for each in checked["problems"]] == [("C3", "amount", "much")]
    upload = uploaded(program, f"{draft}uploads/", table="costs", file=ContentFile(content, "costs.csv"))
    assert (upload["state"], upload["problems"]) == ("rejected", checked["problems"])
    assert program.get(draft)["tables"] == []


def test_an_upload_whose_job_has_failed_says_so(program, draft):
    upload = program.post(f"{draft}uploads/", table="costs", file=ContentFile(b"id\n", "costs.csv"))
    Job.objects.update(state=Job.State.FAILED, error="No space.")
    answer = program.get(upload["url"])
    assert (answer["state"], answer["job"]["error"]) == ("failed", "No space.")


def test_a_licensees_own_columns_are_mapped_once(program, draft):
    def ledger():
        return ContentFile(b"id,Konto,amount\nA,7410,100.50\n", "ledger.csv")

    first = uploaded(program, f"{draft}uploads/", table="costs", file=ledger())
    assert (first["state"], first["headers"]) == ("rejected", ["id", "Konto", "amount"])
    second = uploaded(program, f"{first['url']}mapping/", columns={"item": "Konto"})
    assert second["unknown_values"] == {"item": ["7410"]}
    mapping = f"{second['url']}mapping/"
    assert "z.z" in program.errors(422, "post", mapping, {"values": {"item": {"7410": "z.z"}}})["values.item"]
    assert "columns.itme" in program.errors(422, "post", mapping, {"columns": {"itme": "Konto"}})
    assert uploaded(program, mapping, values={"item": {"7410": "c.a"}})["state"] == "stored"
    assert uploaded(program, f"{draft}uploads/", table="costs", file=ledger())["state"] == "stored"
    [line] = program.all(program.get(draft)["tables"][0]["lines"])
    assert (line["cells"]["item"], line["cells"]["amount"]) == ("c.a", "100.50")


def test_a_whole_filing(program, draft, rates, commission):
    assert not program.get(f"{draft}preview/")["is_ready"]
    assert uploaded(program, f"{draft}uploads/", file=as_file(new_orleans_document()))["state"] == "stored"
    for table in ("investments", "revenues"):
        program.post(f"{draft}tables/{table}/empty/")
    assert program.send("patch", draft, {"title": "Tariffs for 2025"}).json()["title"] == "Tariffs for 2025"
    assert [each["code"] for each in program.get(f"{draft}preview/")["problems"]] == ["no_document"]
    program.post(f"{draft}documents/", kind="ifrs", file=paper("statements.pdf", "Statements"))
    assert values(program.get(f"{draft}preview/")["results"]) == FILED

    program.post(f"{draft}figures/", figures={"cpi.2027": "0.03"})
    preview, version = program.get(f"{draft}preview/"), Version.objects.get()
    assert "cpi.2027" in [each["problem"]["key"] for each in preview["warnings"]] and not preview["is_ready"]
    assert "needs an explanation" in certify(program, version, status=422).text
    assert "answers.other" in program.errors(422, "post", f"{draft}explanations/", {"answers": {"other": "So."}})
    assert program.post(f"{draft}explanations/", answers={each["id"]: "So." for each in preview["warnings"]})[
        "is_ready"
    ]

    receipt = certify(program, version).json()
    assert (receipt["docket"], receipt["is_late"], receipt["digest"]) == ("T-2024-001", False, fresh(version).digest)
    assert program.get(f"versions/{version.pk}/receipt/") == receipt and program.all("drafts/") == []
    assert "submitted" in program.errors(422, "post", f"{draft}figures/", {"figures": {"cpi.2027": "3"}})[None]
    again = program.post("drafts/", methodology="ge2019-distribution", year=2024, from_last=True)
    assert again["figures"] == new_orleans().figures | {"cpi.2027": "0.03"}


@pytest.mark.parametrize(
    ("figures", "status", "field", "words"),
    [
        ({"cpi.2025": 3.1}, 400, "figures.cpi.2025", "as a string"),
        ({"cpi.2025": "3,1"}, 400, "figures.cpi.2025", "decimal point"),
        ({"cpi.2025": "NaN"}, 400, "figures.cpi.2025", "decimal point"),
        ({"energy.lv.2025": "-1"}, 422, "energy.lv.2025", "must be"),
        ({"beta": "1"}, 422, None, "“beta” is not a figure"),
        ({"\ud800": "1"}, 400, "figures", "Surrogate"),
    ],
)
def test_one_bad_figure_saves_none(program, draft, figures, status, field, words):
    errors = program.errors(status, "post", f"{draft}figures/", {"figures": {"cpi.2026": "3"} | figures})
    assert words in errors[field] and program.get(draft)["figures"] == {}


def test_figures_keep_every_digit_and_can_be_cleared(program, draft):
    given = {"energy.lv.2025": "123456789012345.12345678901234567891", "cpi.2025": "3.10"}
    assert program.post(f"{draft}figures/", figures=given)["figures"] == given
    assert list(program.post(f"{draft}figures/", figures={"cpi.2025": None})["figures"]) == ["energy.lv.2025"]
    program.send("delete", draft, status=204)
    assert not Version.objects.exists()


@pytest.mark.parametrize(
    ("content", "content_type", "status"),
    [("{", "application/json", 400), ("[" * 10**5, "application/json", 400), ("a=1", "text/plain", 415),
     (" " * 3 * 2**20, "application/json", 413), ("[]", "application/json", 400)],
    ids=["broken", "deep", "text", "large", "a list"],
)  # fmt: skip
def test_an_unusable_body_gets_an_error(program, content, content_type, status):
    response = program.client.post("/api/v1/drafts/", content, content_type)
    assert response.status_code == status and response.json()["errors"][0]["message"]


def test_documents_and_claims(program, draft):
    misspelt = {"kind": "other", "file": picture("prices"), "secret_becaus": "Prices."}
    assert "secret_because" in program.errors(400, "post", f"{draft}documents/", misspelt)["secret_becaus"]
    script = {"kind": "other", "file": ContentFile(b"MZ\x90\x00\x03\x00\x00\x00" * 9, "report.pdf")}
    assert "file" in program.errors(422, "post", f"{draft}documents/", script)
    document = program.post(f"{draft}documents/", kind="other", file=picture("prices"), secret_because="Prices.")

    claims = f"{draft}claims/"
    copied = program.post(
        claims, covers="document", document=document["id"], reason="Terms.", public_copy=paper("copy.pdf", "A copy")
    )
    table = program.post(claims, covers="table", table="costs", reason="All of it.")
    assert copied["public_copy"] and table["whole_table"]
    assert [each["reason"] for each in program.get(draft)["claims"]] == ["Terms.", "All of it."]
    assert "table" in program.errors(400, "post", claims, {"covers": "table", "reason": "Which?"})
    assert "document" in program.errors(422, "post", claims, {"covers": "document", "document": 10**9, "reason": "No."})
    program.send("delete", f"{claims}{table['id']}/")
    program.send("delete", f"{draft}documents/{document['id']}/")
    assert program.get(draft)["claims"] == program.get(draft)["documents"] == []


def test_a_submission_is_certified_as_it_was_seen(program, company):
    version = company.draft(IMPORT)
    seen = fresh(version).revision
    assert "Idempotency-Key" in certify(program, version, key="", status=400).text
    assert "certified" in certify(program, version, certified=False, status=400).text
    drafts.set_figures(actor=company.preparer, version=version, values={"energy": Decimal(39_000_000)})
    assert "Preview it again" in certify(program, version, revision=seen, status=409).text
    assert not Docket.objects.exists()


def test_an_idempotency_key_files_once(program, company, rival):
    version, other = company.draft(IMPORT), company.draft(IMPORT)
    first, second = certify(program, version), certify(program, version)
    assert first.json() == second.json()
    assert [each["Idempotent-Replayed"] for each in (first, second)] == ["false", "true"]
    assert "another submission" in certify(program, other, status=409).text
    assert "another submission" in certify(program, version, revision=0, status=409).text
    assert "submitted already" in certify(program, version, key="two", status=409).text
    assert Docket.objects.get().entries.count() == 1
    assert certify(Program.of(rival.signatory), rival.draft(IMPORT)).json()["docket"] == "T-2024-002"


def test_two_submissions_at_once_file_once(transactional_db, company):
    version, start = company.draft(IMPORT), Barrier(2)

    def send(program):
        start.wait()
        try:
            return certify(program, version)["Idempotent-Replayed"]
        finally:
            connection.close()

    with ThreadPoolExecutor(2) as pool:
        assert sorted(pool.map(send, [Program.of(company.signatory) for _each in range(2)])) == ["false", "true"]
    assert Docket.objects.get().entries.count() == 1


def test_correcting_a_flaw_and_withdrawing(program, company, commission):
    docket = company.submit(company.draft(IMPORT))
    path = f"dockets/{docket.number}/"
    steps.notify_flaw(actor=commission.officer, docket=docket, text="The contract is unsigned.", days=3)
    assert program.post(f"{path}extension/", reason="Holidays.")["correction_due_on"] == "2024-07-04"
    assert "only once" in program.errors(422, "post", f"{path}extension/", {"reason": "More."})[None]
    second = program.post(f"{path}amendment/")
    assert second["number"] == 2 and program.post(f"{path}amendment/")["id"] == second["id"]
    certify(program, Version.objects.get(pk=second["id"]))
    assert program.get(path)["stage"] == "submitted"
    tables = {"period": "2025 Q1", "file": picture("tables")}
    assert "present stage" in program.errors(422, "post", f"{path}periodic-tables/", tables)[None]
    assert program.post(f"{path}withdrawal/", reason="No import.")["stage"] == "withdrawn"
