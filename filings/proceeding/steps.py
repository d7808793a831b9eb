"""The steps of a proceeding from its opening to the end of the comment period."""

from datetime import date

from django.core.files import File
from django.db import transaction
from django.utils import timezone
from django.utils.translation import gettext as _

from core import events, languages
from core.access import Refused, require
from core.models import Licensee, Role, User, Visibility
from filings import visibility
from filings.applications import documents, drafts
from filings.models import Claim, Docket, Entry, Flaw, Hearing, Stage, Version
from filings.proceeding import entries, hearings, names, texts
from filings.proceeding.deadlines import Deadlines
from filings.proceeding.transitions import locked, open_docket, taking
from rulebook.law.procedures import Period
from rulebook.methodology import Methodology

Kind = Entry.Kind


@transaction.atomic
def initiate(
    *, actor: User, licensee: Licensee, methodology: Methodology, year: int, due_on: date, text: str, text_ka: str = ""
) -> Docket:
    """Open a review on the Commission's own initiative, with a draft for the licensee to fill in."""
    if due_on <= timezone.localdate():
        raise Refused(_("The date must be in the future."), field="due_on")
    draft = drafts.create(licensee, methodology, year, None)
    with taking("initiate", open_docket(draft.application, Stage.INITIATED), actor) as (docket, _facts):
        docket.on_own_initiative, docket.filing_due_on, docket.visibility = True, due_on, Visibility.PUBLIC
        entries.add(docket, Kind.INITIATED, text, text_ka, due_on=due_on)
    return docket


def _check_days(days: int, period: Period) -> None:
    if not 1 <= days <= period.days:
        raise Refused(
            _("The law allows from 1 to %(most)s days (%(source)s).")
            % {"most": period.days, "source": languages.citation(period.source)},
            field="days",
        )


def notify_flaw(*, actor: User, docket: Docket, text: str, days: int) -> None:
    """A flaw can concern a secret, so the notice's text stays between the parties."""
    with taking("notify_flaw", docket, actor) as (docket, facts):
        _check_days(days, docket.application.methodology.procedure.flaw)
        docket.flaws.create(text=text, issued_on=timezone.localdate(), days=days)
        facts["due_on"] = Deadlines(docket).correction
        entries.add(docket, Kind.FLAW, text, visibility=Visibility.PARTIES, due_on=facts["due_on"])


def request_extension(*, actor: User, docket: Docket, reason: str) -> None:
    with taking("request_extension", docket, actor) as (docket, _facts):
        deadlines = Deadlines(docket)
        flaw, due = deadlines.open_flaw, deadlines.correction
        assert flaw and due
        if flaw.extension:
            raise Refused(_("More time can be asked for only once."))
        if timezone.localdate() > due:
            raise Refused(_("The time for correction ended on %(day)s.") % {"day": languages.day(due)})
        flaw.extension = Flaw.Extension.REQUESTED
        flaw.save()
        entries.add(docket, Kind.EXTENSION_REQUESTED, reason, visibility=Visibility.PARTIES)


def answer_extension(*, actor: User, docket: Docket, days: int, reason: str = "") -> None:
    """Grant this many more days, or refuse with none."""
    with taking("answer_extension", docket, actor) as (docket, facts):
        deadlines = Deadlines(docket)
        flaw = deadlines.open_flaw
        if flaw is None or flaw.extension != Flaw.Extension.REQUESTED:
            raise Refused(_("The time is extended only once, and only at the applicant's request."))
        if days:
            _check_days(days, deadlines.procedure.extension)
        elif not reason:
            raise Refused(_("Say why the request is refused."), field="reason")
        flaw.days, flaw.extension = flaw.days + days, Flaw.Extension.GRANTED if days else Flaw.Extension.REFUSED
        flaw.save()
        facts["due_on"] = deadlines.correction
        entries.add(
            docket,
            Kind.EXTENDED if days else Kind.EXTENSION_REFUSED,
            reason,
            visibility=Visibility.PARTIES,
            due_on=facts["due_on"],
        )


def leave_unconsidered(*, actor: User, docket: Docket, reason: str) -> None:
    with taking("leave_unconsidered", docket, actor) as (docket, _facts):
        deadlines = Deadlines(docket)
        due = deadlines.correction or docket.filing_due_on
        if due and timezone.localdate() <= due:
            raise Refused(_("The applicant has until the end of %(day)s.") % {"day": languages.day(due)})
        if deadlines.open_flaw and deadlines.open_flaw.extension == Flaw.Extension.REQUESTED:
            raise Refused(_("Answer the applicant's request for more time first."))
        entries.add(docket, Kind.NOT_CONSIDERED, reason)


def accept(*, actor: User, docket: Docket, text: str = "", text_ka: str = "", seen: str | None = None) -> None:
    """Publish the notice and the latest version, and open the comment period. Earlier versions stay with the parties."""
    with taking("accept", docket, actor) as (docket, facts):
        assert docket.version
        drafts.guard(seen, str(docket.version.pk), _("The applicant has submitted a new version. Check that one."))
        deadlines, today = Deadlines(docket), timezone.localdate()
        docket.accepted_on, docket.comments_until = today, deadlines.after(deadlines.procedure.comments, today)
        docket.visibility = docket.version.visibility = Visibility.PUBLIC
        Version.objects.filter(pk=docket.version.pk).update(visibility=Visibility.PUBLIC)
        facts.update(comments_until=docket.comments_until, decision_by=deadlines.review)
        notice = entries.add(
            docket, Kind.NOTICE, text, text_ka, comments_until=docket.comments_until, decision_by=deadlines.review
        )
        names.keep(notice)


def close_comments_if_due(docket: Docket) -> None:
    with transaction.atomic():
        docket = locked(docket)
        if docket.stage == Stage.COMMENTS and not docket.takes_comments:
            with taking("close_comments", docket, None) as (docket, _facts):
                entries.add(docket, Kind.COMMENTS_CLOSED)


def close_due_periods() -> None:
    for docket in Docket.objects.filter(stage=Stage.COMMENTS, comments_until__lt=timezone.localdate()):
        close_comments_if_due(docket)


def withdraw(*, actor: User, docket: Docket, reason: str) -> None:
    with taking("withdraw", docket, actor) as (docket, _facts):
        if docket.on_own_initiative:
            raise Refused(_("A review that the Commission opened cannot be withdrawn."))
        for hearing in docket.hearings.filter(state=Hearing.State.SCHEDULED):
            hearings.call_off(docket, hearing, "")
        entries.add(docket, Kind.WITHDRAWN, reason)


@transaction.atomic
def rule_on_claim(*, actor: User, claim: Claim, ruling: str, reason: str, public_copy: File | None = None) -> None:
    require(actor, Role.CASE_OFFICER, Role.COMMISSIONER)
    docket = locked(claim.version.application.docket)
    claim = visibility.claims(actor).get(pk=claim.pk)
    if claim.ruling == ruling and texts.same(claim.ruling_reason, reason) and not public_copy:
        return
    claim.ruling, claim.ruling_reason = ruling, reason
    if public_copy:
        claim.public_copy = documents.store_public_copy(public_copy)
    claim.save()
    entries.add(docket, Kind.RULING, reason, ruling=ruling, link=["version", claim.version_id])
    events.record(actor, "claim.ruled", claim, ruling=ruling)
