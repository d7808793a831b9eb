from datetime import date, datetime
from decimal import Decimal
from zoneinfo import ZoneInfo

import pytest

from core import jobs
from core.access import Refused
from core.models import Mail
from filings import parameters
from filings.applications import drafts
from filings.models import Stage
from filings.proceeding import comments, dates, deadlines, hearings, periodic, steps
from filings.proceeding.calendar import Calendar
from filings.proceeding.deadlines import Deadlines
from gnerc import timekeeping
from gnerc.demo import samples
from gnerc.demo.cast import at_eleven, paper
from rulebook.methodologies import METHODOLOGIES
from tests import cases
from tests.stages import accepted, decided, fresh, new_orleans, signed_in


def short(year=2024):
    return samples.import_cap(year)


def test_working_days_across_easter(db):
    # Orthodox Easter 2024: Friday 3 May to Monday 6 May are holidays, and so is Thursday 9 May.
    assert [Calendar().working_days_after(date(2024, 5, 2), n) for n in (1, 2, 3)] == [
        date(2024, 5, 7),
        date(2024, 5, 8),
        date(2024, 5, 10),
    ]
    # Lithuania's Easter Monday was 1 April, a working day in Georgia.
    assert [Calendar().working_days_after(date(2024, 3, 29), 1, country) for country in ("GE", "LT")] == [
        date(2024, 4, 1),
        date(2024, 4, 2),
    ]


def test_the_comment_period_across_easter(company, commission, clock):
    clock("2025-04-01")
    # Twenty working days, without 9 April and Easter's Friday and Monday (18 and 21 April).
    assert accepted(company, commission, short(2025)).comments_until == date(2025, 5, 2)


@pytest.mark.parametrize(
    ("methodology", "year", "details", "due"),
    [
        ("ge2019-distribution", 2024, {}, date(2024, 7, 4)),
        ("ge2019-generation", 2026, {}, date(2026, 7, 6)),
        ("ge2019-distribution", 2024, {"exemption": "merger"}, None),
        ("ge2019-market-operator", 2024, {"exemption": "first_tariff"}, None),
        ("ge2019-fuel-adjustment", 2024, {}, None),
        ("ge2014-dispatch", 2016, {}, date(2016, 8, 3)),
        ("ge2014-dispatch", 2016, {"tariff_expires_on": date(2016, 8, 31)}, date(2016, 4, 3)),
        ("lt2004-distribution", 2004, {}, date(2004, 9, 1)),
        ("ge2018-draft-market-operator", 2024, {}, None),
    ],
)
def test_the_filing_date_belongs_to_the_methodology(company, methodology, year, details, due):
    draft = drafts.start(actor=company.preparer, methodology=METHODOLOGIES[methodology], year=year)
    drafts.set_details(actor=company.preparer, version=draft, **details)
    assert deadlines.filing_date(fresh(draft)) == due


def test_staff_set_the_drafts_filing_date(company, commission):
    methodology = METHODOLOGIES["ge2018-draft-market-operator"]
    dates.set_filing_date(actor=commission.officer, methodology=methodology, day=date(2024, 10, 1))
    assert deadlines.filing_date(drafts.start(actor=company.preparer, methodology=methodology, year=2024)) == date(
        2024, 10, 1
    )


@pytest.mark.parametrize(("moment", "late"), [("2024-07-04 23:59", False), ("2024-07-05 00:01", True)])
def test_a_late_filing_is_taken_and_marked(company, rates, clock, moment, late):
    draft = company.draft(new_orleans())
    clock(moment)
    docket = company.submit(draft)
    assert (
        docket.is_late is late
        and ("Filed late" in signed_in(company.signatory).get(docket.get_absolute_url()).text) is late
    )


def test_comments_close_at_midnight_in_tbilisi_whether_or_not_the_scheduler_has_run(company, commission, clock):
    docket = accepted(company, commission, short())
    clock("2024-07-29 23:59")
    timekeeping.keep_time()
    assert comments.receive(docket=docket, text="In time").number == 1
    clock("2024-07-30 00:01")
    with pytest.raises(Refused, match="not open"):
        comments.receive(docket=docket, text="Too late")
    timekeeping.keep_time()
    timekeeping.keep_time()
    assert fresh(docket).stage == Stage.REVIEW and docket.entries.filter(kind="comments_closed").count() == 1


def test_an_added_holiday_extends_an_open_period(company, commission):
    docket = accepted(company, commission, short())
    dates.add_holiday(actor=commission.officer, country="GE", day=date(2024, 7, 10), reason="By government decree")
    assert fresh(docket).comments_until == date(2024, 7, 30) and docket.entries.last().kind == "comments_extended"
    with pytest.raises(Refused, match="past day"):
        dates.add_holiday(actor=commission.officer, country="GE", day=date(2024, 6, 28), reason="Too late")


def test_a_flaw_its_one_extension_and_the_stopped_clock(company, commission, clock):
    docket, officer = company.submit(company.draft(short())), commission.officer
    assert (Deadlines(docket).completeness, Deadlines(docket).review) == (date(2024, 7, 4), date(2024, 12, 28))
    with pytest.raises(Refused, match="1 to 30 days"):
        steps.notify_flaw(actor=officer, docket=docket, text="Unsigned", days=31)
    steps.notify_flaw(actor=officer, docket=docket, text="Unsigned", days=30)
    assert Deadlines(fresh(docket)).correction == date(2024, 8, 12)
    with pytest.raises(Refused, match="only at the applicant's request"):
        steps.answer_extension(actor=officer, docket=docket, days=5)
    steps.request_extension(actor=company.preparer, docket=docket, reason="Holidays")
    with pytest.raises(Refused, match="1 to 15 days"):
        steps.answer_extension(actor=officer, docket=docket, days=16)
    steps.answer_extension(actor=officer, docket=docket, days=15)
    assert Deadlines(fresh(docket)).correction == date(2024, 9, 3)  # 28 August is a holiday.
    with pytest.raises(Refused, match="only once"):
        steps.request_extension(actor=company.preparer, docket=docket, reason="Again")
    clock("2024-07-11")
    company.submit(drafts.amend(actor=company.preparer, docket=docket))
    after = Deadlines(fresh(docket))
    assert (after.docket.stage, after.completeness, after.review) == (
        Stage.SUBMITTED,
        date(2024, 7, 16),
        date(2025, 1, 7),
    )


def test_an_application_is_left_without_consideration_only_after_its_time(company, commission, clock):
    docket = company.submit(company.draft(short()))
    steps.notify_flaw(actor=commission.officer, docket=docket, text="Unsigned", days=1)
    clock("2024-07-02 23:59")
    with pytest.raises(Refused, match="until the end of 2 July"):
        steps.leave_unconsidered(actor=commission.officer, docket=docket, reason="No answer")
    clock("2024-07-03 00:01")
    steps.leave_unconsidered(actor=commission.officer, docket=docket, reason="No answer")
    with pytest.raises(Refused):
        drafts.amend(actor=company.preparer, docket=docket)


def sample_of(name, year):
    document = cases.case(name)
    frame = cases.application(document).frame
    figures = {
        key: value
        for key, value in document["figures"].items()
        if key in frame.slots and not frame.slots[key].figure.set_by_commission
    }
    return samples.Sample(name, year, figures, {table: document[table] for table in frame.methodology.tables})


def test_the_2014_edition_counts_calendar_days(company, commission, clock):
    clock("2016-07-01")  # A Friday.
    docket = company.submit(company.draft(sample_of("ge2014-dispatch", 2016)))
    steps.notify_flaw(actor=commission.officer, docket=docket, text="Unsigned", days=45)
    found = Deadlines(fresh(docket))
    assert (found.completeness, found.correction, found.earliest_hearing) == (
        date(2016, 7, 4),
        date(2016, 8, 15),
        date(2016, 7, 8),
    )


def test_the_draft_methodology_gives_seven_working_days_for_answers(company, commission):
    docket = company.submit(company.draft(sample_of("ge2018-draft-market-operator", 2024)))
    with pytest.raises(Refused, match=r"1 to 7 days .*Art. 13\(12\)"):
        steps.notify_flaw(actor=commission.officer, docket=docket, text="Unclear", days=8)


def test_a_hearing_needs_notice_and_follows_the_comments(company, commission, clock):
    docket = accepted(company, commission, short())

    def announce(day):
        return hearings.schedule(
            actor=commission.officer, docket=docket, starts_at=at_eleven(day), venue="Hall", agenda="Agenda"
        )

    with pytest.raises(Refused, match="30 July 2024"):
        announce(date(2024, 7, 29))
    clock("2024-07-30")
    with pytest.raises(Refused, match="8 August 2024"):
        announce(date(2024, 8, 7))
    assert announce(date(2024, 8, 8)).starts_at == datetime(2024, 8, 8, 7, tzinfo=ZoneInfo("UTC"))
    clock("2024-08-08 10:59")
    with pytest.raises(Refused, match="not begun"):
        commission.hold_hearing(docket)
    clock("2024-08-08 11:01")
    commission.hold_hearing(docket)
    assert Deadlines(fresh(docket)).decision == date(2024, 8, 22)


def test_lithuanias_periods(company, commission, clock):
    clock("2004-08-02")
    values = {"bond_yield": 4, "efficiency": 1}
    parameters.enter(
        actor=commission.officer,
        methodologies=[METHODOLOGIES["lt2004-transmission"]],
        first_year=2005,
        last_year=2007,
        values={k: Decimal(v) for k, v in values.items()},
        decision="1",
    )
    docket = accepted(company, commission, sample_of("lt2004-transmission", 2004))
    assert Deadlines(docket).review == date(2004, 9, 1)
    decided(commission, docket, clock)
    clock("2006-01-15")
    due = {report.period: report.due_on for report in periodic.outstanding(fresh(docket))}
    assert (due["2005 Q1"], due["2005 Q4"], due["2005"], len(due)) == (
        date(2005, 5, 10),
        date(2006, 2, 9),
        date(2006, 2, 28),
        5,
    )
    periodic.send(actor=company.preparer, docket=docket, period="2005 Q1", file=paper("tables.pdf", "Tables"))
    assert docket.entries.last().facts["late"] and len(periodic.outstanding(fresh(docket))) == 4


def test_reminders_go_once_before_the_day_and_once_after(company, commission, clock):
    company.submit(company.draft(short()))

    def reminders():
        timekeeping.remind()
        return Mail.objects.filter(to=commission.officer.email, subject__startswith="Reminder").count()

    assert reminders() == 0
    clock("2024-07-02")
    assert (reminders(), reminders()) == (1, 1)
    assert "Due 4 July 2024" in signed_in(commission.officer).get("/en/desk/").text
    clock("2024-07-05")
    assert (reminders(), reminders()) == (2, 2)
    jobs.run_due(jobs.QUICK)
    assert not Mail.objects.filter(sent_at=None).exists()
