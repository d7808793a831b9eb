"""A second audit on a docket. The low-voltage tariff is 3.500 without L4's million, and each million adds 0.500."""

import io
import zipfile
from decimal import Decimal as D

import pytest
from django.contrib.auth.models import AnonymousUser
from django.urls import reverse
from django.utils import timezone

from audit import amendments, closing, findings, reports
from core import jobs
from core.access import Refused
from core.previews import Queried
from gnerc.record import verification
from tariffs import bridges, courts, explanations, rows, runs
from tests import stages
from tests.audit.test_mishaps import amend, opened, published, report, tariff  # noqa: F401
from tests.cycles import plain
from tests.stages import find, fresh, signed_in


@pytest.fixture
def second(cycle, published):  # noqa: F811
    return cycle.commission.open_audit(fresh(published.docket))


def restore(cycle, audit, reference="L4", **more):
    return find(cycle.commission, audit, reference, "8.1", "reasonable", is_confirmed=True, **more)


def low(nodes):
    return next(str(node.value) for node in nodes if node.key == "tariff.lv")


def seen(cycle, audit):
    """The tariff after audit for the public, the licensee and staff."""
    jobs.run_due(jobs.QUICK)
    readers = (AnonymousUser(), cycle.preparer, cycle.commission.officer)
    latest = (runs.filed_and_latest(each, fresh(audit.docket).version)[1] for each in readers)
    return [run and low(run.published) for run in latest]


def preview(cycle, audit, references, verdict, **treatment):
    ledger = fresh(audit).version.ledgers.get(table="costs")
    chosen = ledger.lines.filter(reference__in=references.split())
    treated = findings.Treatment(**treatment)
    return findings.preview_lines(
        actor=cycle.commission.head, audit=audit, ledger=ledger, chosen=chosen, verdict=verdict, treatment=treated
    )


def moved(shown):
    return next((str(c.before), str(c.after)) for c in shown.comparisons[0].changes if c.node.key == "tariff.lv")


def api(finding):
    return signed_in().get(reverse("api-finding", args=[finding.audit_id, finding.number])).json()


def test_a_struck_line_is_restored_after_a_court_annuls_the_act(cycle, published):  # noqa: F811
    commission, struck = cycle.commission, published.findings.get()
    act = stages.decided(commission, fresh(published.docket), cycle.clock)
    signed = report(published, suffixes=("", "?xlsx", "?pdf"))
    order = {"kind": "annulled", "court": "City Court", "decision": "3/1", "reason": "The debts are a cost."}
    courts.record(
        actor=commission.officer, act=act, decided_on=timezone.localdate(), effective_on=act.valid_from, **order
    )
    with pytest.raises(Refused, match="new audit on the docket"):
        findings.withdraw(actor=commission.head, finding=struck, reason="The court said so.")
    again = commission.open_audit(fresh(published.docket))

    later = restore(cycle, again, by=commission.auditor)
    assert seen(cycle, again) == ["3.500", "3.500", "3.500"]
    findings.approve(actor=commission.head, audit=again, numbers=[later.number])
    assert seen(cycle, again) == ["3.500", "3.500", "4.000"]
    readers = (None, cycle.preparer, commission.officer)

    def pointed():
        return [str(later) in signed_in(each).get(struck.get_absolute_url()).text for each in readers]

    assert pointed() == [False, False, True] and api(struck)["superseded_by"] == []
    commission.send_report(again)
    assert (seen(cycle, again), pointed()) == (["3.500", "4.000", "4.000"], [False, True, True])
    stages.report_published(commission, again, cycle.clock)
    assert (seen(cycle, again), pointed()) == (["4.000"] * 3, [True] * 3)

    assert report(published, suffixes=("", "?xlsx", "?pdf")) == signed
    assert str(struck) in report(again)[0] and "+0.500" in report(again)[0]
    assert api(struck)["superseded_by"] == [api(later)["url"]]
    assert api(later)["content"]["supersedes"] == [api(struck)["url"]]

    new = commission.adopt(commission.draft_act(fresh(published.docket)))
    bridge = bridges.shown(new.content["bridge"])
    at = [node.key for node in bridge.outcomes].index("tariff.lv")
    steps = [(part.title, str(part.changes[at]), part.authors) for step in bridge.steps for part in step.parts]
    assert steps == [(str(struck), "-0.500", [commission.head.name]), (str(later), "0.500", [commission.auditor.name])]
    assert [step.title.startswith("In place of an earlier") for step in bridge.steps] == [False, True]
    assert (plain.of_act(act)["tariff.lv"], plain.of_act(new)["tariff.lv"]) == ("3.500", "4.000")
    assert rows.changed_rows(new.run_id)["costs"]["L4"]["allowed"] == 1_000_000
    assert list(verification.differences()) == []
    url = reverse("docket-archive", args=[published.docket.number])
    jobs.run_due()
    signed_in().get(url)
    jobs.run_due()
    names = zipfile.ZipFile(io.BytesIO(stages.body(signed_in().get(url)))).namelist()
    assert all(any(name.endswith(f"audit-{each.pk}/report.pdf") for name in names) for each in (published, again))

    page = signed_in().get(published.docket.get_absolute_url()).text
    assert f"Audit report No. {published.pk}<" in page and f"Audit report No. {again.pk}<" in page


def test_the_preview_names_the_earlier_finding_and_must_be_confirmed(cycle, published, second):  # noqa: F811
    shown = preview(cycle, second, "L4", "reasonable")
    assert moved(shown) == ("3.500", "4.000") and f"Finding {published.pk}.1" in shown.questions[0]
    shown = preview(cycle, second, "L4", "reduced", allowed=D(400_000))
    assert moved(shown) == ("3.500", "3.700") and [query.code for query in shown.queries] == ["supersedes"]
    with pytest.raises(Queried):
        find(cycle.commission, second, "L4", "8.1", "reasonable")
    later = find(cycle.commission, second, "L4", "9.1", "reduced", allowed=D(400_000), is_confirmed=True)
    jobs.run_due(jobs.FILES)
    assert (tariff(second), low(fresh(later).effects)) == ("3.700", "0.200")
    assert [each.finding for each in amendments.standing(fresh(second).version, "costs")] == [later]
    with pytest.raises(Refused, match="No line is left"):
        restore(cycle, second)


def test_a_finding_on_many_lines_passes_over_a_signed_one(cycle, second):
    assert "passed over" in preview(cycle, second, "L3 L4", "reasonable").notes[-1]
    assert [each.reference for each in restore(cycle, second, "L3 L4").subjects.all()] == ["L3"]
    assert tariff(second) == "3.500"


def test_a_finding_that_can_still_be_withdrawn_is_not_superseded(cycle, opened):  # noqa: F811
    find(cycle.commission, opened, "L4", "11.1.a")
    with pytest.raises(Refused, match="Withdraw that first"):
        restore(cycle, cycle.commission.open_audit(fresh(opened.docket)))


def test_the_earlier_report_is_published_first(cycle, opened):  # noqa: F811
    commission = cycle.commission
    find(commission, opened, "L4", "11.1.a")
    commission.send_report(opened)
    reports.finish_answering(actor=cycle.signatory, audit=opened)
    reports.finalise(actor=commission.head, audit=opened)
    again = commission.open_audit(fresh(opened.docket))
    later = restore(cycle, again)
    assert seen(cycle, again) == [None, "3.500", "4.000"]
    assert any(f"audit {opened.pk} first" in each for each in reports.before_publication(fresh(again)))
    closing.close(actor=commission.officer, audit=opened, reason="A mistake.")
    assert not any("first" in each for each in reports.before_publication(fresh(again)))
    assert seen(cycle, again) == [None] * 3
    jobs.run_due(jobs.FILES)
    assert fresh(later).effect == {}


def test_both_follow_their_line_and_the_earlier_comes_back(cycle, published, second):  # noqa: F811
    later = restore(cycle, second)
    amend(cycle, second, L4={"id": "X9", "description": "Old debts"})
    assert seen(cycle, second) == ["3.500", "3.500", "4.000"]
    for amount, expected in ((3_000_000, "5.000"), (2_000_000, "4.500")):
        amend(cycle, second, X9={"amount": D(amount)})
        assert seen(cycle, second) == ["3.500", "3.500", expected]
    assert [amendments.to_look_at(fresh(each)).count() for each in (published, second)] == [0, 1]
    findings.withdraw(actor=cycle.commission.head, finding=later, reason="Too hasty.")
    assert seen(cycle, second) == ["3.500"] * 3
    assert moved(preview(cycle, second, "X9", "reasonable")) == ("3.500", "4.500")
    restore(cycle, second, "X9")
    cycle.commission.send_report(second)
    assert seen(cycle, second) == ["3.500", "4.500", "4.500"]
    closing.close(actor=cycle.commission.officer, audit=second, reason="A mistake.")
    assert seen(cycle, second) == ["3.500"] * 3


def test_a_third_audit_supersedes_the_second(cycle, second):
    restored = restore(cycle, second)
    stages.report_published(cycle.commission, second, cycle.clock)
    third = cycle.commission.open_audit(fresh(second.docket))
    last = find(cycle.commission, third, "L4", "9.1", "reduced", percent=D(20), is_confirmed=True)
    jobs.run_due(jobs.FILES)
    assert (tariff(third), low(fresh(last).effects)) == ("3.600", "-0.400")
    assert list(map(str, fresh(last).supersedes)) == [str(restored)]


def test_a_line_is_reclassified_back(cycle, opened):  # noqa: F811
    """At medium voltage the million is spread over 300 million kWh."""
    commission = cycle.commission
    find(commission, opened, "L4", "13.3", "reclassified", changes={"unit": "mv"})
    stages.report_published(commission, opened, cycle.clock)
    again = commission.open_audit(fresh(opened.docket))
    assert moved(preview(cycle, again, "L4", "reclassified", changes={"unit": "lv"})) == ("3.833", "4.000")
    later = find(commission, again, "L4", "13.3", "reclassified", changes={"unit": "lv"}, is_confirmed=True)
    assert seen(cycle, again) == ["3.833", "3.833", "4.000"]
    assert [each.finding for each in amendments.standing(fresh(again).version, "costs")] == [later]


def test_a_figure_gets_its_filed_value_back(cycle, opened):  # noqa: F811
    """With 300 million kWh at low voltage: 4/500 + 3/400 + 4/300 million GEL is 2.883 tetri."""
    commission = cycle.commission
    case = findings.Case("replaced", "7.6", "Demand grows.", "The forecast.", is_confirmed=True)
    keys = [f"energy.lv.{year}" for year in (2021, 2022, 2023)]
    for key in keys:
        findings.on_figure(actor=commission.head, audit=opened, key=key, allowed=D(300_000_000), case=case)
    stages.report_published(commission, opened, cycle.clock)
    again = commission.open_audit(fresh(opened.docket))
    page = signed_in(commission.head).get(reverse("audit-figures", args=[again.pk])).text
    assert reverse("replace-figure", args=[again.pk, keys[0]]) in page
    filed = {"actor": commission.head, "audit": again, "allowed": D(200_000_000)}
    assert f"Finding {opened.pk}.1" in findings.preview_figure(key=keys[0], **filed).questions[0]
    later = [findings.on_figure(key=key, case=case, **filed) for key in keys]
    assert seen(cycle, again) == ["2.883", "2.883", "4.000"]
    run = runs.current(fresh(again.docket))
    node = next(each for each in runs.graph_of(run.pk).nodes.values() if each.name == keys[0])
    assert explanations.origin_of(run, node)["finding"] == later[0]
    with pytest.raises(Refused, match="Withdraw that first"):
        findings.on_figure(key=keys[0], case=case, **filed)
