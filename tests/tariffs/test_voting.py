from datetime import date, timedelta
from decimal import Decimal

import pytest
from django.core.exceptions import PermissionDenied
from django.db import IntegrityError, transaction
from django.urls import reverse
from django.utils import timezone

from core.access import Refused
from core.models import Role, User
from gnerc.demo.cast import person
from gnerc.record import verification
from tariffs import determinations, vat, voting
from tariffs.models import Vote
from tests import stages
from tests.cycles import plain
from tests.stages import fresh, signed_in
from tests.tariffs.acts import desk, heard, words, write


@pytest.fixture
def members(commission):
    return [person(f"member{number}", f"Member {number}", Role.COMMISSIONER) for number in range(3)]


@pytest.fixture
def act(cycle):
    return write(cycle.commission.officer, heard(cycle))


def cast(act, members, choice):
    for member in members:
        determinations.vote(actor=member, act=act, choice=choice)


def test_one_member_cannot_overturn_a_lost_vote_by_saving_the_draft(commission, act, members):
    cast(act, members, "against")
    same = write(commission.commissioner, act.docket, "Reasons.\r\n")
    assert (same.revision, same.votes.count()) == (1, 3)
    with pytest.raises(Refused, match="not in favour"):
        commission.adopt(same)
    assert desk(commission.commissioner) == desk(members[0]) == []
    for reasoning in ("Reasons!", "Reasons!!"):
        with pytest.raises(Refused, match="quorum: 3"):
            commission.adopt(write(commission.commissioner, act.docket, reasoning))
    assert act.docket.entries.get(kind="vote_lost").text == "Vote lost. For: 1. Against: 3. Abstained: 0."
    assert Vote.objects.filter(choice="against").count() == 3
    with pytest.raises(IntegrityError, match="cannot be changed"), transaction.atomic():
        Vote.objects.all().delete()

    cast(act, members[:2], "for")
    adopted = determinations.adopt(actor=members[0], act=act)
    assert "Vote lost Member 0 (invented): Against" in words(adopted.get_absolute_url())
    assert list(verification.differences()) == []


def test_a_tie_goes_on_the_docket_and_a_new_meeting_votes_afresh(commission, act, members, clock):
    cast(act, members[:1], "against")
    cast(act, members[1:2], "for")
    assert desk(commission.officer) == ["Record that the vote was not carried"]
    url, officer = act.get_absolute_url(), signed_in(commission.officer)
    assert f"{url}lost/" in officer.get(url).text
    assert officer.post(f"{url}lost/", {"reason": "No agreement.", "seen": "1"}).status_code == 302
    entry = act.docket.entries.get(kind="vote_lost")
    assert "Vote tied. For: 1. Against: 1. Abstained: 0. No agreement." in words(entry.get_absolute_url())
    assert (desk(commission.officer), desk(members[2])) == (["Change the draft act, or call a new meeting"], [])
    with pytest.raises(Refused, match="call a new meeting"):
        commission.adopt(act)

    tomorrow = timezone.localdate() + timedelta(days=1)
    with pytest.raises(PermissionDenied):
        voting.call_meeting(actor=commission.commissioner, act=act, day=tomorrow, reason="Again.")
    assert f"{url}meeting/" in officer.get(url).text
    assert officer.post(f"{url}meeting/", {"day": tomorrow, "reason": "All can attend."}).status_code == 302
    with pytest.raises(Refused, match="Voting opens"):
        commission.adopt(act)
    clock(tomorrow)
    assert desk(members[1]) == ["Vote on the determination"]
    with pytest.raises(Refused, match="quorum: 2"):
        commission.adopt(act)
    cast(act, members[1:2], "for")
    assert desk(members[1]) == ["Adopt the determination"]
    assert len(determinations.adopt(actor=members[1], act=act).content["votes"]) == 2


def test_members_who_are_blocked_or_stand_aside_are_not_counted(commission, act, members):
    cast(act, members[:2], "for")
    User.objects.filter(pk=members[0].pk).update(is_active=False)
    with pytest.raises(PermissionDenied):
        cast(act, members[:1], "for")
    url = act.get_absolute_url()
    signed_in(members[1]).post(f"{url}stand-aside/", {"reason": "A relative works there."})
    assert list(determinations.obstacles(fresh(act))) == ["Votes needed for a quorum: 1."]
    assert desk(members[1]) == [] and "Take part again" in words(url, members[1])
    with pytest.raises(Refused, match="stand aside"):
        cast(act, members[1:2], "for")
    voting.stand_aside(actor=members[2], docket=act.docket, reason="By mistake.")
    voting.stand_aside(actor=members[2], docket=act.docket, reason="Wrong docket.", stands=False)
    assert desk(members[2]) == ["Vote on the determination"]
    adopted = commission.adopt(act)
    assert adopted.content["votes"] == [["Nino Commissioner (invented)", "for"]]
    assert "Member 1 (invented) stands aside: A relative works there." in words(adopted.get_absolute_url())


def test_a_draft_erratum_is_on_the_desks_until_it_is_dropped(determined, commission):
    docket = determined.act.docket
    erratum = write(commission.officer, docket, "A slip.", keep_run=True)
    assert (desk(commission.commissioner), desk(commission.officer)) == (["Vote on the erratum"], [])
    cast(erratum, [commission.commissioner], "for")
    assert desk(commission.commissioner) == ["Adopt the erratum"]
    signed_in(commission.officer).post(f"{erratum.get_absolute_url()}drop/", {"reason": "No slip.", "seen": "1"})
    assert desk(commission.commissioner) == [] and determinations.draft_of(docket) is None
    with pytest.raises(Refused, match="dropped"):
        determinations.adopt(actor=commission.commissioner, act=erratum)
    again = write(commission.officer, docket, "A slip.", keep_run=True, seen="0")
    assert not again.votes.exists() and commission.adopt(again).corrects == determined.act


@pytest.mark.parametrize("change", ["answer", "vat"])
def test_support_is_given_again_after_the_record_changes_under_the_draft(cycle, commission, members, change):
    docket = cycle.submit(cycle.draft(plain.distributor(2020)))
    signed_in().post(reverse("new-comment", args=[docket.number]), {"text": "Too dear."})
    act = write(commission.officer, stages.heard(commission, docket, cycle.clock))
    cast(act, members[:2], "for")
    cast(act, members[2:], "against")
    voter, url = signed_in(members[0]), reverse("vote", args=[docket.number])
    page_before = {"choice": "for", "seen": voter.get(url).context["form"].initial["seen"]}
    if change == "answer":
        docket.topics.update(answer="We disagree entirely.")
    else:
        vat.enter(actor=commission.officer, percent=Decimal(15), first_day=date(2021, 1, 1), source="A law")
    assert "has changed since you opened it" in voter.post(url, page_before).text
    assert [desk(each) for each in members] == [["Vote on the determination"]] * 2 + [[]]
    for member in members[:2]:
        with pytest.raises(Refused, match="must vote again"):
            determinations.adopt(actor=members[0], act=act)
        cast(act, [member], "for")
    adopted = determinations.adopt(actor=members[0], act=act)
    assert sorted(choice for _name, choice in adopted.content["votes"]) == ["against", "for", "for"]


def test_the_act_shows_the_dissent_of_a_member_who_was_then_blocked(commission, act, members):
    cast(act, members[:1], "against")
    User.objects.filter(pk=members[0].pk).update(is_active=False)
    assert "no longer take part: Member 0 (invented), Against." in words(commission.adopt(act).get_absolute_url())


def test_the_draft_warns_of_backdating_and_of_a_member_who_audited(cycle, commission, act, clock):
    audit = commission.open_audit(act.docket)
    clock("2021-02-11")
    User.objects.filter(pk=commission.head.pk).update(role=Role.COMMISSIONER)
    page = words(act.get_absolute_url(), fresh(commission.head))
    assert "passed, from 1 January 2021 to 10 February 2021" in page and "Consider standing aside" in page
    assert "Consider standing aside" not in words(audit.docket.get_absolute_url() + "draft/", commission.commissioner)
