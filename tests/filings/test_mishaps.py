"""The ways out of a mistake in a proceeding. The comment period of `docket` ends on Monday 29 July 2024."""

from datetime import date
from decimal import Decimal as D
from importlib import import_module

import pytest
from django.core import mail
from django.db import connection
from django.urls import reverse

from core import events, jobs
from core.access import Refused
from core.models import Licensee, User
from filings.applications import drafts, ledgers
from filings.models import Comment, Names, Stage
from filings.proceeding import comment_period, comments, dates, hearings, notices, waiting
from filings.proceeding.calendar import Calendar
from filings.proceeding.deadlines import Deadlines
from gnerc.demo import samples
from gnerc.demo.cast import at_eleven, paper
from tests import stages
from tests.cycles import plain
from tests.stages import body, fresh, signed_in


@pytest.fixture
def docket(company, commission):
    return stages.accepted(company, commission, samples.import_cap(2024))


@pytest.fixture
def officer(commission):
    return signed_in(commission.officer)


def kinds(docket):
    return list(docket.entries.values_list("kind", flat=True))


def public(thing):
    return signed_in().get(thing.get_absolute_url()).text


def desk(user):
    return [task.label for task in waiting.tasks_for(user, Calendar())]


def announce(commission, docket, day):
    return hearings.schedule(
        actor=commission.officer, docket=docket, starts_at=at_eleven(day), venue="Hall", agenda="One\nTwo"
    )


def follow(client, page, route, *args, **form):
    """Send a form that this page links to."""
    url = reverse(route, args=args)
    assert f'href="{url}"' in client.get(page.get_absolute_url()).text and client.get(url).status_code == 200
    response = client.post(url, form)
    assert response.status_code == 302, response.context["form"].errors


def test_only_a_new_time_or_place_is_announced_as_a_move(docket, commission, officer):
    hearing = announce(commission, docket, date(2024, 8, 5))
    hearings.register(hearing=hearing, name="Nino", email="speaker@example.org")
    form = {"starts_at": "2024-08-05T11:00", "venue": "Hall", "agenda": "One\r\nTwo"}
    logged = events.history(docket).count()
    follow(officer, docket, "schedule-hearing", docket.number, **form)
    assert (kinds(docket)[-1], fresh(hearing).sequence, events.history(docket).count()) == ("hearing", 0, logged)
    follow(officer, docket, "schedule-hearing", docket.number, **form | {"agenda": "Three"})
    jobs.run_due(jobs.QUICK)
    assert kinds(docket)[-1] == "agenda_changed" and "Three" in public(hearing)
    assert [letter.to for letter in mail.outbox].count(["speaker@example.org"]) == 1
    follow(officer, docket, "schedule-hearing", docket.number, **form | {"venue": "Annex"})
    assert kinds(docket)[-1] == "hearing_moved" and "Hearing moved" in public(docket.entries.get(kind="hearing"))


def test_minutes_are_corrected_after_the_decision_and_the_first_text_stays(docket, commission, clock):
    stages.decided(commission, docket, clock)
    hearing, first = docket.hearings.get(), docket.entries.get(kind="minutes")
    with pytest.raises(Refused, match="Give a reason"):
        hearings.correct_minutes(actor=commission.officer, hearing=hearing, minutes="New", reason=" ")
    with pytest.raises(Refused, match="corrected text"):
        hearings.correct_minutes(actor=commission.officer, hearing=hearing, minutes=hearing.minutes, reason="None")
    form = {"minutes": "Keti spoke.", "reason": "A speaker was left out.", "attachment": paper("slides.pdf", "Slides")}
    follow(signed_in(commission.officer), hearing, "correct-minutes", hearing.pk, **form)
    correction = docket.entries.last()
    assert all(words in public(hearing) for words in ("Keti spoke.", "A speaker was left out.", "slides.pdf"))
    assert hearing.minutes in public(first) and correction.get_absolute_url() in public(first)
    assert body(signed_in().get(f"{correction.get_absolute_url()}?file")).startswith(b"%PDF")


def test_the_decision_waits_for_a_second_sitting(docket, commission, clock):
    act = commission.draft_act(stages.heard(commission, docket, clock))
    form = {"starts_at": "2024-08-15T11:00", "venue": "Hall", "agenda": "The rest", "reason": "Time ran out."}
    follow(signed_in(commission.officer), docket, "schedule-sitting", docket.number, **form)
    with pytest.raises(Refused, match="hearing has not been held"):
        commission.adopt(fresh(act))
    clock("2024-08-15 15:00")
    form = {"minutes": "The rest were heard.", "attachment": paper("list.pdf", "Speakers")}
    follow(signed_in(commission.officer), docket, "record-minutes", docket.number, **form)
    # Ten working days, without 28 August.
    assert Deadlines(fresh(docket)).decision == date(2024, 8, 30) and "list.pdf" in public(docket.hearings.last())
    assert commission.adopt(fresh(act)).number


def test_a_cancelled_second_sitting_leaves_the_first(docket, commission, clock):
    heard_on, step = stages.heard(commission, docket, clock).heard_on, {"actor": commission.officer, "docket": docket}
    hearings.schedule_sitting(**step, starts_at=at_eleven(date(2024, 8, 15)), venue="Hall", agenda="A", reason="Time")
    hearings.cancel(**step, reason="Not needed")
    assert (fresh(docket).stage, fresh(docket).heard_on) == (Stage.HEARD, heard_on)


def test_an_extension_must_end_before_the_hearing_and_survives_a_holiday(docket, commission, officer):
    announce(commission, docket, date(2024, 8, 6))
    for until, message in ((date(2024, 7, 29), "must be after 29 July"), (date(2024, 8, 6), "move the hearing first")):
        with pytest.raises(Refused, match=message):
            comment_period.extend(actor=commission.officer, docket=docket, until=until, reason="Asked for")
    follow(officer, docket, "extend-comments", docket.number, until="2024-08-05", reason="The site was down.")
    assert kinds(docket)[-1] == "comments_extended" and "until the end of 5 August" in public(docket)
    assert "Comment period extended" in public(docket.entries.get(kind="notice"))
    dates.add_holiday(actor=commission.officer, country="LT", day=date(2024, 7, 10), reason="Elsewhere")
    assert fresh(docket).comments_until == date(2024, 8, 5)
    dates.add_holiday(actor=commission.officer, country="GE", day=date(2024, 7, 10), reason="A feast")
    assert fresh(docket).comments_until == date(2024, 8, 6)
    assert desk(commission.officer) == ["Move the hearing: the comment period now ends after it"]


def test_comments_reopened_after_the_hearing_need_another_sitting(docket, commission, clock):
    stages.heard(commission, docket, clock)
    follow(
        signed_in(commission.commissioner), docket, "extend-comments", docket.number, until="2024-08-20", reason="Lost"
    )
    comments.receive(docket=docket, text="At last.")
    assert kinds(docket)[-1] == "comments_reopened" and desk(commission.officer) == ["Announce the hearing"]
    commission.announce_hearing(docket)
    hearings.cancel(actor=commission.officer, docket=docket, reason="Flood")
    assert fresh(docket).stage == Stage.COMMENTS
    assert stages.decided(commission, docket, clock).number and docket.hearings.filter(state="held").count() == 2


def test_a_late_letter_is_shown_as_late_and_holds_nothing_up(docket, commission, clock):
    stages.heard(commission, docket, clock)
    letter = {"actor": commission.officer, "docket": docket, "text": "By post"}
    with pytest.raises(Refused, match="not late"):
        comments.enter_letter(**letter, received_on=date(2024, 7, 29), is_late=True)
    form = {"received_on": "2024-07-30", "text": "Slow post", "is_late": "on"}
    signed_in(commission.officer).post(reverse("enter-letter", args=[docket.number]), form)
    assert "Received late" in public(Comment.objects.get()) and desk(commission.officer) == []
    timely = comments.enter_letter(**letter, received_on=date(2024, 7, 29))
    assert "Received late" not in public(timely) and comments.unanswered(docket) == [2]
    assert desk(commission.officer) == ["Answer comments (1)"]
    comment_period.extend(actor=commission.officer, docket=docket, until=date(2024, 8, 20), reason="The post")
    assert comments.unanswered(docket) == [1, 2]


def test_a_notice_points_to_its_correction(docket, commission, officer):
    notice = docket.entries.get(kind="notice")
    follow(officer, notice, "correct-notice", docket.number, notice.number, text="Room 5.", reason="A wrong room.")
    correction = docket.entries.last()
    assert correction.get_absolute_url() in public(notice) and "Correct this notice" not in public(notice)
    assert all(words in public(correction) for words in ("Room 5.", "A wrong room.", notice.get_absolute_url()))
    with pytest.raises(Refused, match="not a public notice"):
        notices.correct(actor=commission.officer, entry=docket.entries.first(), text="Text", reason="Reason")


def test_an_acceptance_is_revoked_and_given_again(docket, company, commission, clock):
    hearing, comment = announce(commission, docket, date(2024, 8, 5)), comments.receive(docket=docket, text="Too dear.")
    clock("2024-07-08")
    follow(signed_in(commission.officer), docket, "revoke-acceptance", docket.number, reason="A contract is missing.")
    assert fresh(hearing).state == "cancelled" and Deadlines(fresh(docket)).completeness == date(2024, 7, 11)
    assert desk(commission.officer) == ["Check that the application is complete"]
    assert "Acceptance revoked" in public(docket.entries.get(kind="notice")) and "Too dear." in public(comment)
    with pytest.raises(Refused, match="not open"):
        comments.receive(docket=docket, text="Now?")

    draft = drafts.amend(actor=company.preparer, docket=docket)
    drafts.set_details(actor=company.preparer, version=draft, title="Unchecked title", summary="Unchecked summary")
    company.submit(draft)
    for address in (docket.get_absolute_url(), hearing.get_absolute_url(), "/en/dockets/", "/en/search/?q=Valley"):
        assert "Unchecked" not in signed_in().get(address).text

    assert commission.accept(docket).comments_until == date(2024, 8, 5) and "Unchecked title" in public(docket)
    assert not comments.enter_letter(
        actor=commission.officer, docket=docket, text="A", received_on=date(2024, 7, 2)
    ).is_late
    assert stages.decided(commission, docket, clock).number


def add_cost(cycle, docket, reference, amount):
    """Each 2,000 GEL adds 0.001 to the low-voltage tariff of 3.500 tetri."""
    draft = drafts.amend(actor=cycle.preparer, docket=docket)
    row = {"id": reference, "description": reference, "item": "d.b", "amount": D(amount), "unit": "lv"}
    ledgers.save_line(actor=cycle.preparer, version=draft, table="costs", row=row, number=None)
    return cycle.company.submit(draft)


def test_small_amendments_are_announced_once_they_add_up_to_one_percent(cycle):
    docket = cycle.submit(cycle.draft(plain.distributor(2020)))
    cycle.clock("2020-09-01")
    assert not add_cost(cycle, docket, "A", 68_000).takes_comments and "amendment_notice" not in kinds(docket)
    assert add_cost(cycle, docket, "B", 2_000).comments_until == date(2020, 9, 29)
    page = public(docket.entries.get(kind="amendment_notice"))
    assert all(words in page for words in ("3.500", "3.535", "29 September 2020", "Comment on this application"))
    add_cost(cycle, docket, "C", 2_000)
    assert kinds(docket).count("amendment_notice") == 1
    assert plain.of_act(stages.decided(cycle.commission, docket, cycle.clock))["tariff.lv"] == "3.536"


def test_a_hearing_before_the_end_of_the_new_period_does_not_open_the_way_to_a_decision(cycle):
    docket, commission = cycle.submit(cycle.draft(plain.distributor(2020))), cycle.commission
    hearing = announce(commission, docket, date(2020, 9, 10))
    cycle.clock("2020-09-01")
    add_cost(cycle, docket, "A", 2_000_000)
    assert "will be moved" in public(hearing) and desk(cycle.preparer) == []
    cycle.clock("2020-10-01")
    commission.hold_hearing(docket)
    assert fresh(hearing).minutes and fresh(docket).stage == Stage.REVIEW
    assert desk(commission.officer) == ["Announce the hearing"]


def test_without_rates_any_change_of_figures_is_material(company, commission):
    docket = stages.accepted(company, commission)
    company.submit(drafts.amend(actor=company.preparer, docket=docket))
    assert kinds(docket)[-1] == "amended"
    draft = drafts.amend(actor=company.preparer, docket=docket)
    drafts.set_figures(actor=company.preparer, version=draft, values={"cpi.2027": D(4)})
    company.submit(draft)
    assert "could not be calculated" in public(docket.entries.get(kind="amendment_notice"))


@pytest.mark.parametrize("is_from_an_earlier_release", [False, True])
def test_a_notice_and_a_receipt_keep_their_names(docket, company, is_from_an_earlier_release):
    if is_from_an_earlier_release:
        with connection.cursor() as cursor:
            cursor.execute("SET CONSTRAINTS ALL IMMEDIATE; SET LOCAL session_replication_role = replica")
            Names.objects.all()._raw_delete("default")
            cursor.execute("SET LOCAL session_replication_role = origin")
            cursor.execute(import_module("filings.migrations.0008_first_names").SQL)
    Licensee.objects.update(name="Renamed", identifier="NEW1")
    User.objects.filter(pk=company.signatory.pk).update(name="Renamed")
    receipt = signed_in(company.preparer).get(reverse("receipt", args=[docket.version_id])).text.split("<main")[1]
    assert all(words in receipt for words in ("Valley Networks", "DEMO00001", "Giorgi Director"))
    assert "Valley Networks" in public(docket.entries.get(kind="notice"))


def test_text_past_a_limit_is_refused_and_kept(docket, commission):
    url, text = reverse("new-comment", args=[docket.number]), "a" * 20_000 + "END"
    assert "maxlength" not in signed_in().get(url).text
    assert text in signed_in().post(url, {"text": text}).text and not Comment.objects.exists()
    hearing = announce(commission, docket, date(2024, 8, 5))
    with pytest.raises(Refused, match="201 characters, and at most 200"):
        comments.receive(docket=docket, text="Text", author="a" * 201)
    with pytest.raises(Refused, match="301 characters, and at most 300"):
        hearings.register(hearing=hearing, name="Nino", email="nino@example.org", subject="a" * 301)
