"""Who votes on a draft act, how the votes are counted, and what follows when they do not carry it."""

from collections.abc import Iterator
from dataclasses import dataclass
from datetime import date
from functools import cached_property

from django.conf import settings
from django.db import transaction
from django.utils import timezone, translation
from django.utils.translation import gettext as _

from core import events, languages
from core.access import Refused, require
from core.models import Role, User
from filings.models import Docket, Entry, Stage
from filings.proceeding import comments, entries, transitions
from tariffs import vat
from tariffs.models import Ballot, Determination, Meeting, Recusal, Vote

DRAFTERS = (Role.CASE_OFFICER, Role.COMMISSIONER)
DRAFTING_STAGES = (Stage.COMMENTS, Stage.REVIEW, Stage.HEARD, Stage.DECIDED)
FEWEST_AFTER_A_LOSS = 2
Result = Ballot.Result


@dataclass
class Count:
    """The open ballot on a draft, as it stands now."""

    act: Determination

    @cached_property
    def aside(self) -> dict[int, Recusal]:
        found = Recusal.objects.filter(docket=self.act.docket_id).select_related("commissioner")
        latest = {each.commissioner_id: each for each in found}
        return {pk: each for pk, each in latest.items() if each.stands_aside}

    @cached_property
    def members(self) -> set[int]:
        """Those who can take part."""
        sitting = User.objects.filter(role=Role.COMMISSIONER, is_active=True)
        return set(sitting.values_list("pk", flat=True)) - set(self.aside)

    @cached_property
    def latest(self) -> dict[int, Vote]:
        """Each voter's last word."""
        return {each.commissioner_id: each for each in self.act.votes.select_related("commissioner")}

    @property
    def counted(self) -> list[Vote]:
        return [each for pk, each in self.latest.items() if pk in self.members]

    @property
    def uncounted_dissent(self) -> list[Vote]:
        """Of members who voted and then lost their seat or their account."""
        gone = (each for pk, each in self.latest.items() if pk not in self.members and pk not in self.aside)
        return [each for each in gone if each.choice != Vote.Choice.FOR]

    @cached_property
    def basis(self) -> str:
        """What the act takes from the record, which can change while its draft does not."""
        docket, percent = self.act.docket, vat.percent_on(self.act.valid_from)
        return events.digest([comments.answer_table(docket), docket.heard_on, percent.normalize()])

    @property
    def seen(self) -> str:
        """Names all that a page shows of the draft."""
        return f"{self.act.revision}:{self.basis}"

    def is_current(self, voter: int) -> bool:
        """Support must be given again if the record has changed. A vote against stands until its member changes it."""
        cast = self.latest.get(voter)
        return cast is not None and (cast.choice != Vote.Choice.FOR or cast.basis in ("", self.basis))

    def of(self, choice: str) -> int:
        return sum(each.choice == choice for each in self.counted)

    @cached_property
    def last_loss(self) -> Ballot | None:
        return self.act.ballots.filter(result__in=(Result.LOST, Result.TIED)).last()

    @cached_property
    def meeting(self) -> Meeting | None:
        """The one that was called after the last loss."""
        return self.last_loss.meetings.last() if self.last_loss else None

    @property
    def quorum(self) -> int:
        """After a loss nobody decides alone, and only a new meeting can decide with fewer than withheld support."""
        if self.last_loss is None:
            return int(settings.QUORUM)
        opposed = 0 if self.meeting else sum(choice != Vote.Choice.FOR for _name, choice in self.last_loss.votes)
        return max(int(settings.QUORUM), min(max(FEWEST_AFTER_A_LOSS, opposed), len(self.members)))

    @property
    def needs_meeting(self) -> bool:
        return self.last_loss is not None and self.meeting is None and self.last_loss.text == self.act.text

    @property
    def why_closed(self) -> str:
        """Why nobody can vote now, if that is so."""
        if self.needs_meeting:
            return _(
                "The vote on this text was not carried. Change the draft, or have a case officer call a new meeting."
            )
        if self.meeting and timezone.localdate() < self.meeting.day:
            return _("Voting opens at the meeting on %(day)s.") % {"day": languages.day(self.meeting.day)}
        return ""

    @property
    def result(self) -> Result:
        """What it would be if the ballot closed now."""
        return self._result_of(self.counted)

    def _result_of(self, votes: list[Vote]) -> Result:
        in_favour, cast = sum(each.choice == Vote.Choice.FOR for each in votes), len(votes)
        if not cast or cast < self.quorum:
            return Result.LAPSED
        if in_favour * 2 > cast:
            return Result.CARRIED
        return Result.TIED if in_favour * 2 == cast else Result.LOST

    @property
    def is_failing(self) -> bool:
        return self.result in (Result.LOST, Result.TIED)

    def obstacles(self) -> Iterator[str]:
        if self.why_closed:
            yield self.why_closed
        elif self.result == Result.LAPSED:
            yield _("Votes needed for a quorum: %(quorum)s.") % {"quorum": self.quorum}
        elif self.is_failing:
            yield _("A majority of the votes cast is not in favour.")
        elif (
            self._result_of([each for each in self.counted if self.is_current(each.commissioner_id)]) != Result.CARRIED
        ):
            names = ", ".join(
                each.commissioner.name for each in self.counted if not self.is_current(each.commissioner_id)
            )
            message = _("The hearing, the answers to comments or the rate of VAT changed after these voted: %(names)s.")
            yield f"{message % {'names': names}} {_('They must vote again.')}"


def drafting(docket: Docket) -> Docket:
    """The locked docket, which must be at a stage that can have a draft."""
    docket = transitions.locked(docket)
    if docket.stage not in DRAFTING_STAGES:
        raise Refused(
            _("This step is not possible at the docket's present stage: %(stage)s.") % {"stage": docket.stage_label}
        )
    return docket


def locked_draft(act: Determination, seen: str | None = None) -> Determination:
    drafting(act.docket)
    act = Determination.objects.get(pk=act.pk)
    if act.adopted_at:
        raise Refused(_("It has already been adopted, as %(number)s.") % {"number": act.number})
    if act.is_dropped:
        raise Refused(_("This draft has been dropped."))
    if seen is not None and seen != str(act.revision) and seen != Count(act).seen:
        raise Refused(_("The draft has changed since you opened it. Read it again."))
    return act


def stands_aside(user: User, docket: Docket) -> bool:
    last = Recusal.objects.filter(docket=docket, commissioner=user).last()
    return last is not None and last.stands_aside


def check_takes_part(actor: User, docket: Docket, *roles: str) -> None:
    """By the account as it is now, which may have been blocked since it was read."""
    require(User.objects.get(pk=actor.pk), *roles)
    if stands_aside(actor, docket):
        raise Refused(_("You stand aside in this docket."))


def check_reason(reason: str) -> None:
    if not reason.strip():
        raise Refused(_("Give the reason."), field="reason")


@transaction.atomic
def vote(*, actor: User, act: Determination, choice: str, seen: str | None = None) -> None:
    """A member can vote again while the ballot is open. The last vote counts, and the earlier ones are kept."""
    require(actor, Role.COMMISSIONER)
    act = locked_draft(act, seen)
    check_takes_part(actor, act.docket, Role.COMMISSIONER)
    if choice not in Vote.Choice.values:
        raise Refused(_("Vote for or against, or abstain."), field="choice")
    count = Count(act)
    if count.why_closed:
        raise Refused(count.why_closed)
    if count.is_current(actor.pk) and count.latest[actor.pk].choice == choice:
        return
    Vote.objects.create(determination=act, ballot=act.ballot, commissioner=actor, choice=choice, basis=count.basis)
    events.record(actor, "determination.voted", act, choice=choice, revision=act.revision, ballot=act.ballot)


def close(actor: User, act: Determination, reason: str = "") -> None:
    """End the open ballot without adopting the draft, if anyone has voted. The caller holds the docket's lock."""
    count = Count(act)
    if not count.latest:
        return
    ballot = act.ballots.create(
        number=act.ballot,
        result=count.result if count.is_failing else Result.LAPSED,
        text=act.text,
        votes=[[each.commissioner.name, each.choice] for each in count.counted],
        reason=reason,
    )
    if count.is_failing:
        entries.add(act.docket, Entry.Kind.VOTE_LOST, *(_notice(count, reason, code) for code in ("en", "ka")))
    act.ballot += 1
    act.save(update_fields=["ballot"])
    events.record(actor, "determination.ballot_closed", act, result=ballot.result, digest=digest_of(ballot))


def _notice(count: Count, reason: str, language: str) -> str:
    with translation.override(language):
        tally = _("%(result)s. For: %(yes)s. Against: %(no)s. Abstained: %(abstained)s.") % {
            "result": count.result.label,
            "yes": count.of(Vote.Choice.FOR),
            "no": count.of(Vote.Choice.AGAINST),
            "abstained": count.of(Vote.Choice.ABSTAIN),
        }
    return f"{tally}\n\n{reason}".strip()


def digest_of(ballot: Ballot) -> str:
    return events.digest(
        [ballot.determination_id, ballot.number, ballot.result, ballot.text, ballot.votes, ballot.reason]
    )


@transaction.atomic
def record_loss(*, actor: User, act: Determination, reason: str, seen: str | None = None) -> None:
    """Close a ballot that has a quorum and no majority, and put its result on the docket."""
    require(actor, *DRAFTERS)
    act = locked_draft(act, seen)
    check_takes_part(actor, act.docket, *DRAFTERS)
    check_reason(reason)
    if not Count(act).is_failing:
        raise Refused(_("The vote is neither lost nor tied."))
    close(actor, act, reason)


@transaction.atomic
def call_meeting(*, actor: User, act: Determination, day: date, reason: str) -> Meeting:
    """Put the draft to the members again after a loss. Called again, it moves the meeting."""
    require(actor, Role.CASE_OFFICER)
    act = locked_draft(act)
    check_reason(reason)
    if day < timezone.localdate():
        raise Refused(_("The meeting cannot be in the past."), field="day")
    if Count(act).is_failing:
        close(actor, act)
    count = Count(act)
    if count.last_loss is None:
        raise Refused(_("The vote is neither lost nor tied."))
    if count.meeting and count.meeting.day == day:
        return count.meeting
    close(actor, act, reason)
    meeting = count.last_loss.meetings.create(day=day, reason=reason)
    events.record(actor, "determination.meeting_called", act, day=day, meeting=meeting.pk)
    return meeting


@transaction.atomic
def stand_aside(*, actor: User, docket: Docket, reason: str, stands: bool = True) -> None:
    """Take no part in the docket's decision; or, if not `stands`, take part again."""
    require(actor, Role.COMMISSIONER)
    docket = drafting(docket)
    check_reason(reason)
    if stands_aside(actor, docket) == stands:
        return
    recusal = Recusal.objects.create(docket=docket, commissioner=actor, stands_aside=stands, reason=reason)
    events.record(actor, "docket.stood_aside" if stands else "docket.took_part_again", docket, recusal=recusal.pk)


def drop(actor: User, act: Determination, reason: str) -> None:
    """The caller holds the docket's lock. Its ballots stay with it, and bind whoever takes it up again."""
    close(actor, act)
    act.is_dropped = True
    act.save(update_fields=["is_dropped"])
    events.record(actor, "determination.dropped", act, reason=reason)


@transaction.atomic
def drop_erratum(*, actor: User, act: Determination, reason: str, seen: str | None = None) -> None:
    require(actor, *DRAFTERS)
    act = locked_draft(act, seen)
    check_takes_part(actor, act.docket, *DRAFTERS)
    check_reason(reason)
    if not act.corrects_id:
        raise Refused(_("Only a draft erratum can be dropped."))
    drop(actor, act, reason)
