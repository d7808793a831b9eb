from datetime import date

import pytest
from django.core.exceptions import PermissionDenied

from audit import information, planning, reports
from audit.models import Audit, Plan
from core.access import Refused
from core.models import Role
from gnerc import timekeeping
from gnerc.demo.cast import at_eleven, paper, person
from tests.spreadsheets import words_of
from tests.stages import accepted, audited, body, find, fresh, new_orleans, report_published, signed_in


def arrange(commission, company, starts_on, kind="initiative", **more):
    team = {"head": commission.head, "members": [commission.auditor]} | more
    return planning.arrange(
        actor=commission.officer,
        licensee=company.licensee,
        kind=kind,
        subject="Leases",
        starts_on=starts_on,
        ends_on=date(2025, 12, 1),
        **team,
    )


@pytest.mark.parametrize(("moment", "late"), [("2024-12-31 23:59", False), ("2025-01-01 00:01", True)])
def test_the_plan_is_due_by_31_december(company, commission, clock, moment, late):
    audit = arrange(commission, company, date(2025, 7, 10), "planned")
    assert (
        signed_in().get("/en/audits/plans/2025/").status_code
        == signed_in(company.preparer).get(audit.get_absolute_url()).status_code
        == 404
    )
    clock(moment)
    planning.publish_plan(actor=commission.officer, plan=audit.plan, decision="No. 5")
    page = signed_in().get("/en/audits/plans/2025/").text
    assert Plan.objects.get().is_late is late and all(
        words in page for words in (company.licensee.identifier, "Leases", "10 July 2025", commission.auditor.name)
    )


def test_an_unplanned_audit_needs_five_working_days_and_no_work_is_done_before(company, commission, clock):
    with pytest.raises(Refused, match="8 July 2024 at the earliest"):
        arrange(commission, company, date(2024, 7, 5))
    audit = arrange(commission, company, date(2024, 7, 8))
    planning.declare(actor=commission.head, audit=audit, has_conflict=False)
    clock("2024-07-07 23:59")
    with pytest.raises(Refused, match="starts on 8 July"):
        reports.write(actor=commission.head, audit=audit, parts={})
    clock("2024-07-08 00:01")
    reports.write(actor=commission.head, audit=audit, parts={})


def test_a_utility_can_ask_for_an_audit(company, commission):
    granted, refused = (planning.ask_for_audit(actor=company.signatory, subject="Please") for _twice in range(2))
    assert (
        arrange(commission, company, date(2024, 7, 8), audit=granted).kind == "requested"
        and fresh(granted).state == "open"
    )
    planning.refuse_request(actor=commission.officer, audit=refused, reason="Just done")
    assert "Just done" in signed_in(company.signatory).get(refused.get_absolute_url()).text


def test_a_team_is_a_head_and_a_member_or_a_firm(company, commission):
    with pytest.raises(Refused, match="at least one member"):
        arrange(commission, company, date(2024, 7, 8), members=[commission.head])
    outsider = person("firm", "Partner", Role.OUTSIDE_AUDITOR)
    with pytest.raises(Refused, match="Name the firm"):
        arrange(commission, company, date(2024, 7, 8), head=outsider, members=[])
    assert arrange(commission, company, date(2024, 7, 8), head=outsider, members=[], firm="Audit LLC").firm


def test_nobody_works_before_declaring_and_an_outsider_sees_only_that_audit(company, rival, commission, rates):
    docket, other = (each.submit(each.draft(new_orleans())) for each in (company, rival))
    elsewhere, outsider = commission.open_audit(other), person("firm", "Partner", Role.OUTSIDE_AUDITOR)
    audit = arrange(
        commission, company, date(2024, 7, 1), "planned", head=outsider, members=[], firm="Audit LLC", docket=docket
    )
    pages = [f"{each.get_absolute_url()}tables/costs/" for each in (audit, elsewhere)] + [
        each.get_absolute_url() for each in (docket, other)
    ]

    def statuses():
        return [signed_in(outsider).get(page).status_code for page in pages]

    assert statuses() == [403, 404, 404, 404]
    with pytest.raises(Refused, match="Declare"):
        find(commission, audit, "L162", by=outsider)
    planning.declare(actor=outsider, audit=audit, has_conflict=False)
    assert statuses() == [200, 404, 200, 404] and find(commission, audit, "L162", by=outsider)
    planning.declare(actor=outsider, audit=audit, has_conflict=True)
    assert statuses() == [403, 404, 404, 404]
    with pytest.raises(PermissionDenied):
        find(commission, audit, "L175")


@pytest.fixture
def audit(company, commission, rates):
    return commission.open_audit(accepted(company, commission))


def test_the_look_back(audit, commission):
    def ask(costs, year):
        return information.ask(
            actor=commission.head, audit=audit, text="Ledger", costs=costs, year=year, due_on=date(2024, 7, 10)
        )

    assert ask("operating", 2017) and ask("capital", 1995)
    with pytest.raises(Refused, match="back to 2017"):
        ask("operating", 2016)
    assert information.earliest_operating_year(Audit(starts_on=date(2020, 7, 1))) == 2015


@pytest.mark.parametrize(("moment", "late"), [("2024-07-20 23:59", False), ("2024-07-21 00:01", True)])
def test_a_request_more_time_and_the_answer(audit, company, commission, clock, moment, late):
    request = information.ask(
        actor=commission.head, audit=audit, text="Leases", costs="operating", year=2023, due_on=date(2024, 7, 10)
    )
    information.ask_for_time(actor=company.preparer, request=request, until=date(2024, 7, 20), reason="Archive")
    information.answer_request_for_time(actor=commission.auditor, request=request, granted=True, reason="Fair")
    clock(moment)
    information.answer(actor=company.preparer, request=request, text="Here", attachments=[paper("lease.pdf", "Lease")])
    assert (
        fresh(request).is_late is late
        and "lease.pdf" in signed_in(commission.auditor).get(request.get_absolute_url()).text
    )


def test_unrequested_documents_are_refused_after_90_days(audit, company, clock):
    def send():
        information.send_unasked(
            actor=company.preparer, audit=audit, text="More", attachments=[paper("more.pdf", "More")]
        )

    clock("2024-09-29 23:59")
    send()
    clock("2024-09-30 00:01")
    with pytest.raises(Refused, match="until 29 September 2024"):
        send()


def test_an_incomplete_report_cannot_be_issued(audit, commission):
    find(commission, audit, "L162", by=commission.auditor)
    reports.write(actor=commission.head, audit=audit, parts={"overview": "a", "goals": "b", "methods": "c"})
    with pytest.raises(Refused) as refusal:
        reports.issue(actor=commission.head, audit=audit, days=10)
    assert refusal.value.messages == (
        "The part “Conclusions” is empty.",
        "Some findings still wait for the head's approval.",
    )
    with pytest.raises(Refused, match="1 to 10 working days"):
        reports.issue(actor=commission.head, audit=audit, days=11)


def test_silence_makes_the_report_final(audit, commission, clock):
    commission.send_report(audit)
    for moment, state in (("2024-07-15 23:59", "initial"), ("2024-07-16 00:01", "final")):
        clock(moment)
        timekeeping.keep_time()
        assert fresh(audit).state == state


def test_an_answer_needs_a_position_and_a_new_finding_a_new_period(audit, company, commission, clock):
    finding = find(commission, audit, "L162")
    commission.send_report(audit)
    clock("2024-07-15 23:59")
    reports.answer(actor=company.preparer, finding=finding, text="We disagree")
    later = find(commission, audit, "L175")
    clock("2024-07-16 00:01")
    with pytest.raises(Refused, match="not open"):
        reports.answer(actor=company.preparer, finding=finding, text="And more")
    timekeeping.keep_time()
    with pytest.raises(Refused, match="no position.*new to the licensee"):
        reports.finalise(actor=commission.head, audit=audit)
    assert signed_in(company.preparer).get(later.get_absolute_url()).status_code == 404


def test_publication_needs_every_signature_and_a_session(audit, company, commission):
    commission.send_report(audit)
    reports.finish_answering(actor=company.signatory, audit=audit)
    reports.finalise(actor=commission.head, audit=audit)
    with pytest.raises(Refused, match="session is not scheduled"):
        reports.publish(actor=commission.officer, audit=audit)
    reports.schedule_session(
        actor=commission.officer,
        audit=audit,
        session_at=at_eleven(date(2024, 7, 9)),
        venue="Hall",
        unit_heads=[commission.commissioner],
    )
    for signer in (commission.head, commission.auditor):
        reports.sign(actor=signer, audit=audit)
    with pytest.raises(Refused, match="Commissioner .* has not signed"):
        reports.publish(actor=commission.officer, audit=audit)


def test_the_published_report_has_its_parts_and_no_secret(company, commission, rates, clock):
    docket, audit = audited(company, commission, new_orleans(secret=["L162"]))
    reports.write(actor=commission.auditor, audit=audit, parts={}, dissent="I would allow the insurance.")
    report_published(commission, audit, clock)
    for suffix in ("", "?pdf", "?xlsx"):
        public, own = (
            words_of(body(signed_in(user).get(f"{audit.get_absolute_url()}report/{suffix}")))
            for user in (None, company.preparer)
        )
        assert "Reasoning about L175" in public and "L162" not in public and "Reasoning about L162" in own
        assert suffix == "?xlsx" or "I would allow the insurance." in public


def test_only_staff_compare_with_the_filing_before(company, commission, rates):
    cheap = new_orleans()
    cheap.tables["costs"] = [{"id": "A", "item": "c.a", "amount": 1_234_567}]
    _first, docket, _later = (company.submit(company.draft(each)) for each in (cheap, new_orleans(), new_orleans()))
    outsider = person("firm", "Partner", Role.OUTSIDE_AUDITOR)
    audit = arrange(
        commission, company, date(2024, 7, 1), "planned", head=outsider, members=[], firm="Audit LLC", docket=docket
    )
    planning.declare(actor=outsider, audit=audit, has_conflict=False)
    for page in ("tables/costs/", "suggestions/"):
        of_staff, of_outsider = (
            signed_in(each).get(audit.get_absolute_url() + page) for each in (commission.officer, outsider)
        )
        assert "1,234,567" in of_staff.text
        assert of_outsider.status_code == 200 and "1,234,567" not in of_outsider.text
