"""Audits off the usual path. The plain distributor's low-voltage tariff is 3.500, and each million there adds 0.500."""

import re
from datetime import timedelta
from decimal import Decimal as D
from functools import partial
from importlib import import_module

import pytest
from django.apps import apps
from django.core.exceptions import PermissionDenied
from django.db import connection
from django.urls import reverse
from django.utils import timezone

from audit import amendments, closing, findings, planning, reports, signers, unaudited, waiting
from core import jobs
from core.access import Conflict, Refused
from core.models import Licensee, Role, User
from filings import parameters
from filings.applications import drafts, ledgers, lines
from filings.models import Line, ParameterSet
from filings.proceeding import steps
from gnerc.demo.cast import at_eleven, person
from tariffs import determinations, runs
from tests import stages
from tests.cycles import plain
from tests.spreadsheets import words_of
from tests.stages import body, find, fresh, signed_in

BAD_DEBTS = {"description": "Bad debts", "item": "u.g", "amount": 1_000_000, "unit": "lv"}
FEE = {"description": "Management fee", "item": "k.e", "amount": D(2_000_000), "unit": "lv"}


@pytest.fixture
def opened(cycle):
    return cycle.commission.open_audit(cycle.submit(cycle.draft(plain.distributor(2020, costs=[BAD_DEBTS]))))


@pytest.fixture
def published(cycle, opened):
    """It strikes L4, which leaves 3.500 where 4.000 was asked."""
    find(cycle.commission, opened, "L4", "11.1.a")
    stages.report_published(cycle.commission, opened, cycle.clock)
    return fresh(opened)


def amend(cycle, audit, figures=None, **changes):
    """By line ID, the cells that change, or None to remove the line."""
    draft = drafts.amend(actor=cycle.preparer, docket=fresh(audit.docket))
    for reference, cells in changes.items():
        old = Line.objects.filter(ledger__version=draft, ledger__table="costs", reference=reference).first()
        if cells is None:
            ledgers.save_line(actor=cycle.preparer, version=draft, table="costs", row=None, number=old.number)
        else:
            row = (lines.row_of(old, "costs") if old else {"id": reference}) | cells
            ledgers.save_line(actor=cycle.preparer, version=draft, table="costs", row=row, number=old and old.number)
    if figures:
        drafts.set_figures(actor=cycle.preparer, version=draft, values=figures)
    cycle.company.submit(draft)


def tariff(audit):
    jobs.run_due(jobs.QUICK)
    return str(runs.graph_of(runs.current(fresh(audit.docket)).pk).results["tariff.lv"])


def pending(audit):
    return [(each.old, each.new) for each in unaudited.changes(fresh(audit.docket))]


def obstacles(audit):
    return list(reports.before_determination(fresh(audit.docket).audits.all()))


def desk(user):
    return [task.label for task in waiting.tasks_for(user) if task.label != "Publish the audit plan"]


def report(audit, user=None, suffixes=("", "?xlsx")):
    url = reverse("audit-report", args=[audit.pk])
    page, *files = (signed_in(user).get(url + suffix) for suffix in suffixes)
    undated = (re.sub(r"<dcterms:.*</dcterms:modified>", "", words_of(body(each))) for each in files)
    return [page.text.split('<dl class="facts">', 1)[1].split("</main>")[0], *undated]


def adopted(cycle, audit):
    return plain.of_act(stages.decided(cycle.commission, fresh(audit.docket), cycle.clock))["tariff.lv"]


def test_a_published_report_keeps_its_figures_effects_and_names(cycle, published):
    before = report(published, suffixes=("", "?xlsx", "?pdf"))
    assert "1,000,000.00" in before[0] and "0.500" in before[0] and "Valley Networks" in before[2]
    amend(cycle, published, L4={"amount": D(900_000), "description": "Doubtful debts"})
    old = ParameterSet.objects.get()
    parameters.enter(
        actor=cycle.commission.officer,
        methodologies=[published.version.application.methodology],
        first_year=2019,
        last_year=2035,
        values=plain.decimals(old.values) | {"x_general": D(2)},
        decision="Decision 2",
        replaces=old,
    )
    Licensee.objects.update(name="Renamed")
    User.objects.update(name="Renamed")
    for queue in (jobs.QUICK, jobs.FILES):
        jobs.run_due(queue)
    assert report(published, suffixes=("", "?xlsx", "?pdf")) == before
    assert report(published, cycle.commission.officer) == before[:2]
    assert "900,000" not in signed_in().get(published.findings.get().get_absolute_url()).text


def test_a_claim_renewed_by_an_amendment_takes_nothing_out_of_a_published_report(cycle):
    commission, marked = cycle.commission, BAD_DEBTS | {"confidential": "yes"}
    audit = commission.open_audit(cycle.submit(cycle.draft(plain.distributor(2020, costs=[marked]))))
    find(commission, audit, "L4", "11.1.a")
    stages.report_published(commission, audit, cycle.clock)
    rule = partial(steps.rule_on_claim, actor=commission.officer, claim=audit.version.claims.get(), reason="Weighed.")
    rule(ruling="rejected")
    before = report(audit)
    amend(cycle, audit, L1={"description": "Cables"})
    assert "Bad debts" in before[0] and report(audit) == before
    rule(ruling="upheld")
    assert "Bad debts" not in str(report(audit))


def test_a_sent_report_stays_until_it_is_sent_again(cycle, opened):
    find(cycle.commission, opened, "L4", "11.1.a")
    cycle.commission.send_report(opened)
    before = report(opened, cycle.preparer)
    amend(cycle, opened, L4={"amount": D(900_000)})
    assert report(opened, cycle.preparer) == before and "900,000.00" in report(opened, cycle.commission.head)[0]
    amendments.mark_looked_at(actor=cycle.commission.head, audit=opened)
    cycle.commission.send_report(opened)
    assert "900,000.00" in report(opened, cycle.preparer)[0] and "0.450" in report(opened, cycle.preparer)[0]


def test_a_report_from_before_editions_is_given_one(cycle, published):
    jobs.run_due(jobs.FILES)
    before = report(published)
    with connection.cursor() as cursor:
        cursor.execute("SET LOCAL session_replication_role = replica")
        cursor.execute("DELETE FROM audit_edition; UPDATE audit_signature SET name = ''")
        cursor.execute("SET LOCAL session_replication_role = origin")
    import_module("audit.migrations.0004_first_editions").keep(apps, None)
    amend(cycle, published, L4={"amount": D(900_000)})
    assert report(published) == before


@pytest.mark.parametrize(
    "changes",
    [
        {"L4": {"description": "Bad debts."}},
        {"L4": {"id": "X9", "description": "Old receivables", "year": 2019}},
        {"L4": {"id": "L5"}, "L3": {"id": "L4"}},
    ],
)
def test_new_words_or_numbers_are_no_change(cycle, published, changes):
    amend(cycle, published, **changes)
    assert (tariff(published), obstacles(published)) == ("3.500", [])


def test_a_struck_line_stays_struck_until_it_is_ruled_on_again(cycle, opened):
    find(cycle.commission, opened, "L4", "11.1.a")
    amend(cycle, opened, L4={"id": "X9", "amount": D(3_000_000)})
    assert (tariff(opened), pending(opened)) == ("3.500", [("L4", "X9")])
    assert "Look again at lines that an amendment changed" in desk(cycle.commission.auditor)
    again = find(cycle.commission, opened, "X9", "8.1", "reasonable")
    assert (tariff(opened), pending(opened), amendments.to_look_at(fresh(opened)).count()) == ("5.000", [], 0)
    findings.withdraw(actor=cycle.commission.head, finding=again, reason="Too hasty.")
    assert tariff(opened) == "3.500"
    find(cycle.commission, opened, "X9", "9.1", "reduced", allowed=D(400_000))
    assert tariff(opened) == "3.700"
    amend(cycle, opened, X9={"description": "Old debts"})
    assert tariff(opened) == "3.700"


def test_a_reduced_line_never_rises_above_what_was_allowed(cycle, opened):
    find(cycle.commission, opened, "L4", "9.1", "reduced", allowed=D(600_000))
    for amount, expected in ((5_000_000, "3.800"), (200_000, "3.600"), (900_000, "3.800")):
        amend(cycle, opened, L4={"amount": D(amount)})
        assert tariff(opened) == expected


def test_a_line_that_goes_and_returns_is_still_struck(cycle, published):
    amend(cycle, published, L4=None)
    assert (tariff(published), pending(published)) == ("3.500", [("L4", None)])
    amend(cycle, published, BACK=BAD_DEBTS | {"amount": D(1_000_000)})
    assert tariff(published) == "3.500"


def test_a_replaced_figure_stays_replaced(cycle, opened):
    ground = next(code for code, each in findings.GROUNDS.items() if "replaced" in each.verdicts)
    case = findings.Case("replaced", ground, "Prices are flat.", "The forecast.", is_confirmed=True)
    amend(cycle, opened, {"payable_days": D(20)})
    findings.on_figure(actor=cycle.commission.head, audit=opened, key="payable_days", allowed=D(30), case=case)
    amend(cycle, opened, {"payable_days": D(5)})
    assert (tariff(opened), pending(opened)) == ("4.000", [("payable_days", "payable_days")])
    assert "30 → 5" in signed_in(cycle.commission.head).get(reverse("amended-lines", args=[opened.pk])).text
    findings.on_figure(actor=cycle.commission.head, audit=opened, key="payable_days", allowed=D(30), case=case)
    assert (tariff(opened), pending(opened)) == ("4.000", [])


def test_a_line_added_after_the_report_needs_a_ruling(cycle, published):
    officer = cycle.commission.officer
    amend(cycle, published, FEE=FEE)
    assert obstacles(published) and desk(cycle.commission.head) == []
    assert desk(officer) == ["Rule on an amendment made after the audit began"]
    page = signed_in(officer).get(reverse("amended-lines", args=[published.pk])).text
    url = reverse("accept-amendment", args=[published.pk])
    assert "FEE Management fee" in page and "+1.000" in page and url in page
    with pytest.raises(PermissionDenied):
        unaudited.accept(actor=cycle.commission.auditor, audit=published, reason="Fine.")
    with pytest.raises(Refused, match="Give the reason"):
        unaudited.accept(actor=officer, audit=published, reason=" ")
    with pytest.raises(Conflict):
        unaudited.accept(actor=officer, audit=published, reason="Fine.", seen="0")
    signed_in(officer).post(url, {"reason": "The law imposes it.", "seen": fresh(published).version.pk})
    entry = published.docket.entries.get(kind="amendment_ruled")
    assert "The law imposes it." in signed_in().get(entry.get_absolute_url()).text
    assert (obstacles(published), desk(officer)) == ([], [])
    amend(cycle, published, L3={"amount": D(2_200_000)})
    assert pending(published) == [("L3", "L3")]
    unaudited.accept(actor=officer, audit=published, reason="A slip in the first version.")
    assert adopted(cycle, published) == "4.600"


def test_an_unruled_line_stops_the_act_and_a_second_audit_can_rule_on_it(cycle, published):
    commission = cycle.commission
    amend(cycle, published, FEE=FEE)
    act = commission.draft_act(stages.heard(commission, fresh(published.docket), cycle.clock))
    assert any("An amendment made changes" in each for each in determinations.obstacles(act))
    second = commission.open_audit(fresh(published.docket))
    assert pending(second) == [(None, "FEE")]
    find(commission, second, "FEE")
    stages.report_published(commission, second, cycle.clock)
    assert plain.of_act(commission.adopt(commission.draft_act(fresh(published.docket))))["tariff.lv"] == "3.500"


def test_an_amendment_before_the_audit_needs_no_ruling(cycle, opened):
    closing.close(actor=cycle.commission.officer, audit=opened, reason="Too early.")
    amend(cycle, opened, FEE=FEE)
    assert pending(cycle.commission.open_audit(fresh(opened.docket))) == []


def test_signers_who_left_are_replaced_or_released(cycle, opened):
    commission, officer = cycle.commission, cycle.commission.officer
    unit_head, deputy = (person(name, name.title(), Role.CASE_OFFICER) for name in ("chief", "deputy"))
    commission.send_report(opened)
    reports.finish_answering(actor=cycle.company.signatory, audit=opened)
    reports.finalise(actor=commission.head, audit=opened)
    session = {"session_at": at_eleven(timezone.localdate() + timedelta(days=7)), "unit_heads": [unit_head]}
    with pytest.raises(Refused, match="301 characters"):
        reports.schedule_session(actor=officer, audit=opened, venue="x" * 301, **session)
    reports.schedule_session(actor=officer, audit=opened, venue="Hall", **session)
    reports.sign(actor=commission.auditor, audit=opened)
    User.objects.filter(pk=commission.head.pk).update(is_active=False)
    assert desk(officer) == ["Replace or release a signer"]
    url = reverse("release-signer", args=[opened.pk])
    signed_in(officer).post(url, {"signer": commission.head.pk, "reason": "Has retired."})
    for signer, words in ((commission.auditor, "not waiting"), (unit_head, "at least one head")):
        with pytest.raises(Refused, match=words):
            signers.release(actor=officer, audit=opened, signer=signer, reason="Away.")
    signers.release(actor=officer, audit=opened, signer=unit_head, reason="On leave.", successor=deputy)
    assert "Sign the final report" in desk(deputy) and "Sign the final report" not in desk(unit_head)
    with pytest.raises(PermissionDenied):
        reports.sign(actor=unit_head, audit=opened)
    reports.sign(actor=deputy, audit=opened)
    reports.publish(actor=officer, audit=opened)
    assert all(words in report(opened)[0] for words in ("Has retired.", "On leave.", f"Replaced by {deputy}."))
    assert adopted(cycle, opened) == "4.000"


def test_a_member_who_leaves_keeps_their_name_and_opinion_in_the_report(cycle, opened):
    commission = cycle.commission
    reports.write(actor=commission.auditor, audit=opened, parts={}, dissent="I differ.")
    same = {name: getattr(opened, name) for name in ("licensee", "kind", "subject", "starts_on", "ends_on", "docket")}
    successor = person("successor", "Successor", Role.AUDITOR)
    planning.arrange(actor=commission.officer, audit=opened, head=commission.head, members=[successor], **same)
    planning.declare(actor=successor, audit=opened, has_conflict=False)
    commission.auditor = successor
    stages.report_published(commission, fresh(opened), cycle.clock)
    page = signed_in().get(reverse("audit-report", args=[opened.pk])).text
    assert "Took part earlier</dt><dd>Ana Analyst" in page and "I differ." in page


def test_an_audit_opened_by_mistake_is_closed(cycle, opened):
    commission = cycle.commission
    finding = find(commission, opened, "L4", "11.1.a")
    with pytest.raises(PermissionDenied):
        closing.close(actor=commission.head, audit=opened, reason="Wrong company.")
    signed_in(commission.officer).post(reverse("close-audit", args=[opened.pk]), {"reason": "Wrong company."})
    plan = signed_in().get(opened.docket.entries.get(kind="audit_closed").link).text
    assert "Closed without a report" in plan and "Wrong company." in plan
    assert fresh(finding).state == "withdrawn" and signed_in().get(finding.get_absolute_url()).status_code == 404
    assert desk(commission.head) == desk(commission.officer) == []
    assert tariff(opened) == adopted(cycle, opened) == "4.000"


def test_a_withdrawal_leaves_only_the_closing_to_do(cycle, opened):
    commission = cycle.commission
    commission.send_report(opened)
    steps.withdraw(actor=cycle.company.signatory, docket=fresh(opened.docket), reason="We will file anew.")
    assert desk(commission.head) == desk(cycle.preparer) == []
    assert desk(commission.officer) == ["Close the audit of an application that has ended"]
    closing.close(actor=commission.officer, audit=opened, reason="Withdrawn.")
    assert desk(commission.officer) == [] and "Closed without a report" in report(opened, cycle.preparer)[0]


def test_a_published_or_compulsory_audit_is_not_closed(cycle, published):
    compulsory = planning.open_compulsory(licensee=published.licensee, subject="The correction")
    for audit, words in ((published, "present stage"), (compulsory, "law requires")):
        with pytest.raises(Refused, match=words):
            closing.close(actor=cycle.commission.officer, audit=audit, reason="No.")
