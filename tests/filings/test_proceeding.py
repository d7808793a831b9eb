import re
from datetime import date
from decimal import Decimal
from uuid import uuid4
from xml.etree import ElementTree

import icalendar
import pytest
from django.core import mail
from django.core.exceptions import PermissionDenied
from django.test import Client

from core import events, jobs
from core.access import Refused
from filings.applications import documents, drafts
from filings.models import Comment, Docket, Follower, Stage
from filings.proceeding import comments, hearings, steps, transitions
from gnerc.demo import samples
from gnerc.demo.cast import at_eleven, paper
from rulebook.methodologies import METHODOLOGIES
from tests.stages import accepted, body, fresh, new_orleans, signed_in


@pytest.fixture
def docket(company, commission):
    return accepted(company, commission, samples.import_cap(2024))


def letters(to):
    jobs.run_due(jobs.QUICK)
    return [letter for letter in mail.outbox if letter.to == [to]]


def test_each_transition_is_refused_from_every_other_stage_and_logged_from_its_own(docket, company, commission):
    actors = {
        user.role: user for user in (company.signatory, company.preparer, commission.officer, commission.commissioner)
    }
    for name, transition in transitions.TRANSITIONS.items():
        for stage in Stage:
            Docket.objects.update(stage=stage)
            try:
                with transitions.taking(name, docket, actors[transition.roles[0]] if transition.roles else None):
                    pass
            except Refused:
                assert stage not in transition.sources and fresh(docket).stage == stage
            else:
                assert stage in transition.sources and fresh(docket).stage == (transition.target or stage)
                assert (events.history(docket).last().action, events.history(docket).last().data["from"]) == (
                    f"docket.{name}",
                    stage,
                )
        with pytest.raises(PermissionDenied), transitions.taking(name, docket, commission.auditor):
            pass


def test_an_application_becomes_public_when_it_is_accepted_and_earlier_versions_do_not(company, commission):
    docket = company.submit(company.draft(samples.import_cap(2024)))
    first = docket.version
    assert signed_in().get(docket.get_absolute_url()).status_code == 404
    second = company.submit(drafts.amend(actor=company.preparer, docket=docket)).version
    commission.accept(docket)
    assert [signed_in().get(each.get_absolute_url()).status_code for each in (docket, first, second)] == [200, 404, 200]
    notice = signed_in().get(docket.entries.get(kind="notice").get_absolute_url()).text
    assert all(words in notice for words in ("29 July 2024", "28 December 2024", "may be anonymous"))


def test_a_review_on_the_commissions_initiative(company, commission):
    docket = steps.initiate(
        actor=commission.officer,
        licensee=company.licensee,
        methodology=METHODOLOGIES["ge2019-import-cap"],
        year=2024,
        due_on=date(2024, 8, 1),
        text="File it.",
    )
    draft = docket.application.versions.get()
    assert "File what the Commission has asked for" in signed_in(company.preparer).get("/en/desk/").text
    drafts.set_details(actor=company.preparer, version=draft, title="Not public yet")
    drafts.set_figures(
        actor=company.preparer, version=draft, values={"energy": Decimal(1), "contract_price": Decimal("0.1")}
    )
    documents.attach(actor=company.preparer, version=draft, kind="import_contract", file=paper("a.pdf", "a"))
    assert company.submit(draft) == docket and fresh(docket).stage == Stage.SUBMITTED
    for address in (docket.get_absolute_url(), "/en/search/?q=public", "/en/feed/"):
        assert "Not public yet" not in signed_in().get(address).text
    with pytest.raises(Refused, match="cannot be withdrawn"):
        steps.withdraw(actor=company.signatory, docket=docket, reason="No")


def test_a_claim_withholds_until_it_is_rejected(company, commission, rates):
    draft = company.draft(new_orleans(secret=["L135"]))
    document = documents.attach(
        actor=company.preparer, version=draft, kind="other", file=paper("loan.pdf", "Lender Zeta")
    )
    claim = documents.claim(
        actor=company.preparer,
        version=draft,
        document=document,
        reason="Terms",
        public_copy=paper("copy.pdf", "Lender redacted"),
    )
    documents.claim(actor=company.preparer, version=draft, table="assets", whole_table=True, reason="Security")
    commission.accept(company.submit(draft))
    jobs.run_due()
    visitor, base = signed_in(), draft.get_absolute_url().replace("drafts", "applications")

    def seen():
        tables = [visitor.get(f"{base}tables/{name}/").text for name in ("costs", "assets")]
        return (
            visitor.get(f"{base}documents/{document.pk}/").status_code,
            "loan.pdf" in visitor.get("/en/search/?q=zeta").text,
            "L135" in tables[0],
            "P60" in tables[1],
        )

    assert seen() == (404, False, False, False)
    assert (
        body(visitor.get(f"/en/claims/{claim.pk}/copy/")).startswith(b"%PDF")
        and "copy/" in visitor.get("/en/search/?q=redacted").text
    )
    for ruling, outcome in (("upheld", (404, False, False, False)), ("rejected", (200, True, True, True))):
        for each in draft.claims.all():
            steps.rule_on_claim(actor=commission.officer, claim=each, ruling=ruling, reason="Because")
        assert seen() == outcome
    assert visitor.get(f"{base}tables/costs/original/").status_code == 404


def test_a_comment_is_published_and_copied_without_its_contact_details(docket, company):
    form = {"text": "Too dear <b>❤</b>", "author": "Nino", "email": "nino@example.org", "receipt": uuid4()}
    receipts = {signed_in().post(f"{docket.get_absolute_url()}comments/new/", form).url for _twice in range(2)}
    assert len(receipts) == Comment.objects.count() == 1 and receipts.pop() in letters("nino@example.org")[0].body
    page = signed_in().get(f"{docket.get_absolute_url()}comments/").text
    assert "Too dear &lt;b&gt;❤" in page and "nino@" not in page
    copy = letters(company.signatory.email)[-1].body
    assert "Too dear" in copy and "nino@" not in copy


@pytest.mark.parametrize(
    "form",
    [
        {"text": "Buy", "website": "x"},
        {"text": "http://a http://b http://c"},
        {"text": "Write to me@example.org"},
        {"text": "Call 599 12 34 56"},
    ],
)
def test_doubtful_comments_are_kept_but_held(docket, company, form):
    signed_in().post(f"{docket.get_absolute_url()}comments/new/", form)
    assert (
        Comment.objects.get().state == "held"
        and form["text"] not in signed_in().get(f"{docket.get_absolute_url()}comments/").text
    )
    assert not any(form["text"] in letter.body for letter in letters(company.signatory.email))


def test_a_flood_is_held_and_then_turned_back_with_its_text(docket):
    for number in range(101):
        last = signed_in().post(f"{docket.get_absolute_url()}comments/new/", {"text": f"Comment number {number}"})
    assert [Comment.objects.filter(state=state).count() for state in ("published", "held")] == [5, 95]
    assert "send it later" in last.text and "Comment number 100" in last.text


def test_redacting_and_withholding_give_a_public_reason(docket, commission):
    comment = comments.receive(
        docket=docket, text="Ask Mr Private", author="A", attachments=[paper("scan.pdf", "Scan")]
    )
    moderate, attachment = (
        {"actor": commission.officer, "comment": comment},
        f"/en/comments/attachments/{comment.attachments.get().pk}/",
    )
    with pytest.raises(Refused, match="Give a reason"):
        comments.moderate(**moderate, state="redacted", text="Ask […]")
    comments.moderate(
        **moderate, state="redacted", text="Ask […]", reason="A name", public_attachments=[comment.attachments.get().pk]
    )
    page = signed_in().get(comment.get_absolute_url()).text
    assert (
        "Ask […]" in page
        and "A name" in page
        and "Private" not in page
        and signed_in().get(attachment).status_code == 200
    )
    comments.moderate(**moderate, state="withheld", reason="Abuse")
    assert "Abuse" in signed_in().get(docket.get_absolute_url()).text and signed_in().get(attachment).status_code == 404


def test_a_paper_letter_counts_if_it_arrived_in_time(docket, commission, clock):
    clock("2024-08-02")
    letter = {"actor": commission.officer, "docket": docket, "text": "By post"}
    assert comments.enter_letter(**letter, received_on=date(2024, 7, 29)).public_text == "By post"
    with pytest.raises(Refused, match="within the comment period"):
        comments.enter_letter(**letter, received_on=date(2024, 7, 30))


def test_search_in_both_languages_with_filters(docket, rival):
    comments.receive(docket=docket, text="Rising prices hurt pensioners.")
    comments.receive(docket=docket, text="ტარიფების ზრდა პენსიონერებისთვის მძიმეა")
    jobs.run_due()

    def found(**query):
        return re.findall(
            r"/comments/(\d)/|/(documents)/|dockets/(T)-2024-001/\"", signed_in().get("/en/search/", query).text
        )

    assert found(q="pensioner price") == [("1", "", "")] and found(q="ტარიფი") == found(q="ᲞᲔᲜᲡᲘᲝᲜᲔᲠᲘ") == [
        ("2", "", "")
    ]
    assert found(q="დოკუმენტის") == [("", "documents", "")] and found(q="Valley") == found(q="T-2024-001") == [
        ("", "", "T")
    ]
    assert found(q="pensioner", licensee=rival.licensee.pk) == found(q="'; -- & | :*") == found(q="the") == []


def test_following_needs_confirmation_and_stops_in_one_click(docket, commission):
    signed_in().post(f"{docket.get_absolute_url()}follow/", {"email": "reader@example.org"})
    commission.announce_hearing(docket)
    [request] = letters("reader@example.org")
    assert signed_in().post(re.search(r"/en/following/\S+", request.body)[0]).status_code == 302
    hearings.cancel(actor=commission.officer, docket=docket, reason="Flood")
    news = letters("reader@example.org")[-1]
    assert "Hearing cancelled" in news.subject
    stop = news.extra_headers["List-Unsubscribe"].strip("<>")
    assert (
        Client(enforce_csrf_checks=True).post(stop, {"List-Unsubscribe": "One-Click"}).status_code == 200
        and not Follower.objects.exists()
    )


def test_the_feed(docket):
    feed = ElementTree.fromstring(signed_in().get(f"{docket.get_absolute_url()}feed/").content)
    assert [entry.findtext("{*}title").partition(": ")[2][:11] for entry in feed.iterfind("{*}entry")] == [
        "Notice of t",
        "Application",
    ]


def test_a_calendar_follows_a_move_and_a_cancellation(docket, commission):
    def event():
        [found] = icalendar.Calendar.from_ical(signed_in().get("/en/hearings/calendar.ics").content).walk("VEVENT")
        return str(found["uid"]), found["sequence"], found["dtstart"].dt.day, str(found["status"])

    announce = {"actor": commission.officer, "docket": docket, "venue": "Hall; 1\x07", "agenda": "One\nEND:VEVENT"}
    hearing = hearings.schedule(**announce, starts_at=at_eleven(date(2024, 8, 5)))
    hearings.register(hearing=hearing, name="Nino", email="speaker@example.org")
    uid = event()[0]
    hearings.schedule(**announce, starts_at=at_eleven(date(2024, 8, 6)))
    assert event() == (uid, 1, 6, "CONFIRMED")
    hearings.cancel(actor=commission.officer, docket=docket, reason="Flood")
    assert event() == (uid, 2, 6, "CANCELLED")
    assert ["5 August" in each.body for each in letters("speaker@example.org")] == [True, False, False]
