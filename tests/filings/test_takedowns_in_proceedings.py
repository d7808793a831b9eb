"""Minutes, comments and their attachments come down as documents do."""

from types import SimpleNamespace

import pytest
from django.core.exceptions import PermissionDenied
from django.urls import reverse

from core import events, jobs
from core.access import Refused
from core.models import Job
from filings.applications import documents, takedowns
from filings.models.applications import Takedown
from filings.proceeding import comments, hearings, steps
from gnerc.demo.cast import paper
from gnerc.record import verification
from tests import stages
from tests.api.client import Program
from tests.filings.test_takedowns import told
from tests.stages import fresh, signed_in

OF_MINUTES, OF_ANNEX, OF_CORRECTION = "Mistakenminutes", "Mistakenannex", "Mistakencorrection"
OF_COMMENT, OF_AUTHOR, OF_SCAN, OF_REASON = "Mistakencomment", "Mistakenauthor", "Mistakenscan", "Mistakenreason"
SECRETS = {OF_MINUTES, OF_ANNEX, OF_CORRECTION, OF_COMMENT, OF_AUTHOR, OF_SCAN, OF_REASON}
MARKER = '<span class="tag warn">Taken down</span>'


@pytest.fixture
def case(company, commission, rates, clock, settings, tmp_path):
    """The minutes have two editions with one text: the second only adds the attachment."""
    settings.MEDIA_ROOT = tmp_path
    docket, officer = stages.accepted(company, commission), commission.officer
    scan = paper(f"{OF_SCAN}.pdf", OF_SCAN)
    comment = comments.receive(docket=docket, text=OF_COMMENT, author=OF_AUTHOR, attachments=[scan])
    attachment = comment.attachments.get()
    comments.moderate(actor=officer, comment=comment, state="published", public_attachments=[attachment.pk])
    clock(f"{commission.announce_hearing(docket):%Y-%m-%d} 15:00")
    steps.close_due_periods()
    hearings.record_minutes(actor=officer, docket=docket, minutes=f"We heard:\n{OF_MINUTES}")
    hearing = docket.hearings.get()
    second = hearings.correct_minutes(
        actor=officer, hearing=hearing, minutes=f"We heard:\r\n{OF_MINUTES}\r\n", reason=OF_CORRECTION,
        attachment=paper(f"{OF_ANNEX}.pdf", OF_ANNEX),
    )  # fmt: skip
    for job in Job.objects.filter(kind=jobs.kind_of(documents.index)):
        jobs.run(job.pk)
    return SimpleNamespace(
        docket=fresh(docket), comment=fresh(comment), attachment=attachment, hearing=hearing,
        first=docket.entries.get(kind="minutes"), second=second,
    )  # fmt: skip


def known(client, case):
    """The secrets that any page, search, archive or API call gives away."""
    page, api = case.docket.get_absolute_url(), f"/api/v1/dockets/{case.docket}/"
    addresses = [
        *(f"{page}{end}" for end in ("", "comments/", "comments/1/", "archive/", "feed/")),
        *(f"{api}{end}" for end in ("", "entries/", "comments/", f"entries/{case.second.number}/file/")),
        *(each.get_absolute_url() for each in case.docket.entries.all()),
        *(f"/api/v1/bulk/{name}.csv" for name in ("entries", "comments", "hearings")),
        *(reverse(route, args=[case.attachment.pk]) for route in ("attachment", "api-attachment")),
        *(reverse(route, args=[case.hearing.pk]) for route in ("hearing", "api-hearing")),
        f"{case.second.get_absolute_url()}?file",
        case.docket.version.get_absolute_url(),
    ]
    searched = {each for each in SECRETS if client.get("/en/search/", {"q": each}).context["groups"]}
    return searched.union(*told(client, addresses, SECRETS).values())


def addresses(case):
    """By what it takes down: its page, its form, its operation, and the secrets that go."""
    number, second = case.docket.number, case.second
    found = {
        "minutes": (case.first, [number, case.first.number], {OF_MINUTES, OF_CORRECTION, OF_ANNEX}),
        "minutes-file": (second, [number, second.number], {OF_ANNEX}),
        "comment": (case.comment, [number, 1], {OF_COMMENT, OF_AUTHOR, OF_SCAN}),
        "attachment": (case.comment, [case.attachment.pk], {OF_SCAN}),
    }
    return {
        kind: (thing.get_absolute_url(), *(reverse(f"{api}take-down-{kind}", args=args) for api in ("", "api-")), gone)
        for kind, (thing, args, gone) in found.items()
    }


@pytest.mark.parametrize("kind", ["minutes", "minutes-file", "comment", "attachment"])
def test_it_goes_from_everywhere_and_leaves_a_marker(case, company, commission, kind):
    page, form, _operation, gone = addresses(case)[kind]
    officer, public, licensee = signed_in(commission.officer), signed_in(), signed_in(company.preparer)
    published = SECRETS - {OF_REASON}
    assert known(public, case) == published
    assert form in officer.get(page).text and form not in licensee.get(page).text
    assert officer.post(form, {"reason": ""}).status_code == 200
    assert officer.post(form, {"reason": OF_REASON}).url == page

    takedown = Takedown.objects.get()
    assert known(public, case) == published - gone
    assert known(licensee, case) == SECRETS
    listing = case.hearing.get_absolute_url() if takedown.entry else reverse("comments", args=[case.docket.number])
    assert "Taken down from the public record on" in public.get(page).text and MARKER in public.get(listing).text
    assert f"{page}#taken-down" in public.get(case.docket.get_absolute_url()).text
    entry = case.docket.entries.last()
    assert (entry.kind, entry.link) == ("taken_down", page) and takedown.subject in entry.text
    assert events.history(takedown).get().actor == commission.officer
    assert list(verification.differences()) == []

    restoring = reverse("restore-takedown", args=[takedown.pk])
    assert restoring in officer.get(page).text and form not in officer.get(page).text
    assert officer.post(restoring, {"reason": OF_REASON}).url == page
    assert known(public, case) == published


def test_corrected_minutes_are_public_and_a_moderated_comment_stays_down(case, commission):
    officer, public = commission.officer, signed_in()
    takedowns.take_down_minutes(actor=officer, entry=case.second, reason=OF_REASON)
    takedown = takedowns.take_down_comment(actor=officer, comment=case.comment, reason=OF_REASON)
    assert "remove the secret first" in signed_in(officer).get(reverse("correct-minutes", args=[case.hearing.pk])).text
    hearings.correct_minutes(actor=officer, hearing=case.hearing, minutes="We heard a price.", reason="A secret.")
    comments.moderate(actor=officer, comment=case.comment, state="redacted", text="Too dear.", reason="A secret.")
    assert known(public, case) == set()
    assert "We heard a price." in public.get(case.hearing.get_absolute_url()).text
    assert "Too dear." not in public.get(case.comment.get_absolute_url()).text
    assert "Taken down" in public.get(reverse("comment-receipt", args=[case.comment.receipt])).text
    assert comments.unanswered(case.docket) == [1]

    takedowns.restore(actor=officer, takedown=takedown, reason="Redacted.")
    assert "Too dear." in public.get(case.comment.get_absolute_url()).text and known(public, case) == set()


def test_a_program_takes_them_down_and_reads_the_markers(case, company, commission):
    officer, public, licensee = Program.of(commission.officer), Program(), Program.of(company.preparer)
    for kind in ("attachment", "minutes-file", "comment", "minutes"):
        path = addresses(case)[kind][2].removeprefix("/api/v1/")
        officer.send("post", path, {"reason": OF_REASON}, 201)
        assert "already been taken down" in str(officer.errors(422, "post", path, {"reason": "Again."}))
    assert known(signed_in(), case) == set()
    for reader, text, count in ((public, "", 0), (licensee, OF_COMMENT, 1)):
        (comment,) = reader.all(f"dockets/{case.docket}/comments/")
        assert (comment["text"], len(comment["attachments"])) == (text, count)
        assert (comment["is_taken_down"], comment["attachments_taken_down"]) == (True, 1)
    (entry,) = public.all(f"dockets/{case.docket}/entries/", kind="minutes_corrected")
    assert (entry["content"], entry["is_taken_down"], entry["file_is_taken_down"]) == (None, True, True)
    assert public.get(f"hearings/{case.hearing.pk}/")["minutes_are_taken_down"]


def test_what_makes_no_sense_is_refused(case, company, commission):
    officer = commission.officer
    with pytest.raises(PermissionDenied):
        takedowns.take_down_comment(actor=company.signatory, comment=case.comment, reason="Ours.")
    with pytest.raises(Refused, match="not the minutes"):
        takedowns.take_down_minutes(actor=officer, entry=case.docket.entries.get(kind="notice"), reason="A price.")
    with pytest.raises(Refused, match="no attachment"):
        takedowns.take_down_minutes_file(actor=officer, entry=case.first, reason="A price.")
    comments.moderate(actor=officer, comment=case.comment, state="withheld", reason="Abuse.")
    with pytest.raises(Refused, match="not published"):
        takedowns.take_down_comment(actor=officer, comment=case.comment, reason="A price.")
    with pytest.raises(Refused, match="not published"):
        takedowns.take_down_attachment(actor=officer, attachment=case.attachment, reason="A price.")
