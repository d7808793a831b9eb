"""Recording findings, and who reads them."""

import pytest

from audit.models import Finding
from core import jobs
from tests import cases, stages
from tests.api.client import Program, values
from tests.stages import body
from tests.world import picture


@pytest.fixture
def audit(company, commission, rates):
    return commission.open_audit(stages.accepted(company, commission, stages.new_orleans(["L162"])))


def case(audit, **changes):
    return {
        "version": audit.version.pk, "table": "costs", "ids": ["L135"], "verdict": "unreasonable", "ground": "11.1.q",
        "reasoning": "Not needed.", "evidence": "The ledger.",
    } | changes  # fmt: skip


def test_findings_give_the_worked_result_and_reach_each_reader_in_turn(audit, commission, company, clock):
    path, public = f"audits/{audit.pk}/findings/", Program()
    head, member, licensee = map(Program.of, (commission.head, commission.auditor, company.preparer))
    for reference, ground in stages.FINDINGS:
        made = member.post(path, **case(audit, ids=[reference], ground=ground, file=picture("invoice")))
        assert made["state"] == "proposed" and head.post(f"{made['url']}approval/")["state"] == "approved"
    mistake = member.post(path, **case(audit))
    assert member.post(f"{mistake['url']}withdrawal/", reason="Wrong line.")["state"] == "withdrawn"
    jobs.run_due(jobs.QUICK)
    results = head.get(head.all("runs/")[-1]["url"])["results"]
    assert values(results) == cases.expected("new-orleans")
    assert [len(head.all(path, **query)) for query in ({}, {"state": "approved"}, {"table": "assets"})] == [6, 5, 0]
    assert licensee.errors(404, "get", path) and licensee.all("audits/") == []

    commission.send_report(audit)
    assert len(licensee.all(path)) == 5 and body(licensee.send("get", f"{path}2/file/")).endswith(b"invoice")
    assert public.errors(404, "get", path)

    stages.report_published(commission, audit, clock)
    secret, second, *_others = public.all(public.all("audits/")[0]["findings"])
    filed = next(row["amount"] for row in stages.new_orleans().tables["costs"] if row["id"] == "L175")
    assert secret["content"] is None and public.errors(404, "get", f"{path}1/lines/")
    assert [second["content"][name] for name in ("filed", "allowed", "file")] == [filed, "0", None]
    assert public.all(f"{path}2/lines/") == [{"id": "L175", "filed": filed, "allowed": "0", "is_stale": False}]


def test_each_kind_of_finding(audit, commission):
    head, path = Program.of(commission.head), f"audits/{audit.pk}/findings/"

    def content(**changes):
        return head.post(path, **case(audit, **changes))["content"]

    halved = content(ids=["L135", "L136"], verdict="reduced", ground="9.1", percent="50")
    assert (halved["count"], halved["filed"], halved["allowed"]) == (2, "602104", "301052")
    assert content(ids=["L137"], verdict="reduced", ground="9.1", allowed="900000.10")["allowed"] == "900000.1"
    moved = {"verdict": "reclassified", "ground": "13.3"}
    assert content(**moved, changes={"unit": "lv", "controllable": False}, is_confirmed=True)["changes"] == {
        "unit": "lv",
        "controllable": False,
    }
    in_a_form = {"changes.unit": "mv", "file": picture("map"), "ids": ["L136"]}
    assert content(**moved, **in_a_form)["changes"] == {"unit": "mv"}
    figure = content(table="figures", ids=["cpi.2025"], verdict="replaced", ground="7.6", allowed="2.5")
    assert (figure["filed"], figure["allowed"]) == ("3", "2.5")


def test_a_bad_finding_is_refused_with_its_field(audit, commission):
    head, moved = Program.of(commission.head), {"verdict": "reclassified", "ground": "13.3"}
    for changes, status, field, words in (
        ({"ids": ["L135", "L999"]}, 422, "ids", "L999"),
        ({"version": audit.version.pk + 1}, 409, None, "latest version"),
        ({"ground": "8.1"}, 422, "ground", "does not support"),
        ({"allowed": "5"}, 400, "allowed", "does not take it"),
        ({"verdict": "reduced", "allowed": "550039"}, 422, "allowed", "less than the filed"),
        (moved | {"changes": {"unit": "uhv"}}, 422, "changes.unit", "“uhv” is not a code"),
        (moved | {"changes": {"status": "unfinished"}}, 422, "changes.status", "no such column"),
        (moved | {"changes": {"unti": "lv"}}, 400, "changes.unti", "Did you mean unit?"),
        (moved | {"changes.unti": "lv", "file": picture("map")}, 400, "changes.unti", "Did you mean unit?"),
        ({"table": "figures", "ids": ["cpi.2025"], "verdict": "replaced"}, 400, None, "allowed value"),
    ):
        assert words in head.errors(status, "post", f"audits/{audit.pk}/findings/", case(audit, **changes))[field]
    assert not Finding.objects.exists()
