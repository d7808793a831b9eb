"""Announcing, moving, cancelling and holding a docket's hearing."""

from datetime import datetime
from typing import Any

from django.core.exceptions import PermissionDenied
from django.core.files import File
from django.db import transaction
from django.db.models import QuerySet
from django.utils import timezone
from django.utils.translation import gettext as _

from core import files, languages, mail
from core.access import Refused
from core.models import StoredFile, User
from filings.applications import documents
from filings.models import Docket, Entry, Hearing, Speaker, Stage
from filings.proceeding import entries, texts
from filings.proceeding.deadlines import Deadlines
from filings.proceeding.transitions import is_entitled, locked, taking


def scheduled(docket: Docket) -> Hearing | None:
    return docket.hearings.filter(state=Hearing.State.SCHEDULED).first()


@transaction.atomic
def schedule(
    *, actor: User, docket: Docket, starts_at: datetime, venue: str, agenda: str, agenda_ka: str = ""
) -> Hearing:
    """Announce the hearing, or change the one that is announced. A new time or place needs full notice again."""
    if not is_entitled("schedule_hearing", docket, actor):
        raise PermissionDenied
    hearing = scheduled(locked(docket))
    if hearing is None:
        kind = Entry.Kind.HEARING
    elif _minute(hearing.starts_at) != _minute(starts_at) or not texts.same(hearing.venue, venue):
        kind = Entry.Kind.HEARING_MOVED
    elif texts.same(hearing.agenda, agenda) and texts.same(hearing.agenda_ka, agenda_ka):
        return hearing
    else:
        kind = Entry.Kind.AGENDA_CHANGED
    with taking("schedule_hearing", docket, actor) as (docket, facts):
        hearing = hearing or Hearing(docket=docket, sequence=-1)
        hearing.starts_at, hearing.venue, hearing.agenda, hearing.agenda_ka = starts_at, venue, agenda, agenda_ka
        _announce(docket, hearing, kind)
        facts.update(starts_at=starts_at.isoformat(), venue=venue)
    return hearing


def schedule_sitting(
    *, actor: User, docket: Docket, starts_at: datetime, venue: str, agenda: str, reason: str, agenda_ka: str = ""
) -> Hearing:
    """A further sitting of a hearing that was held. The decision waits for it, and its deadline runs from it."""
    with taking("schedule_sitting", docket, actor) as (docket, facts):
        texts.require_reason(reason)
        hearing = Hearing(
            docket=docket, sequence=-1, starts_at=starts_at, venue=venue, agenda=agenda, agenda_ka=agenda_ka
        )
        docket.heard_on = None
        _announce(docket, hearing, Entry.Kind.SECOND_SITTING, reason=reason)
        facts.update(starts_at=starts_at.isoformat(), venue=venue, reason=reason)
    return hearing


def _minute(moment: datetime) -> datetime:
    return moment.replace(second=0, microsecond=0)


def _announce(docket: Docket, hearing: Hearing, kind: Entry.Kind, **facts: Any) -> None:
    texts.check_lengths(Hearing, venue=hearing.venue)
    if kind == Entry.Kind.AGENDA_CHANGED:
        _save_for_calendars(hearing)
    else:
        _check_notice(docket, hearing.starts_at)
        _changed(hearing)
    facts.update(starts_at=hearing.starts_at.isoformat(), venue=hearing.venue, link=["hearing", hearing.pk])
    entries.add(docket, kind, hearing.agenda, hearing.agenda_ka, **facts)


def _check_notice(docket: Docket, starts_at: datetime) -> None:
    deadlines = Deadlines(docket)
    if timezone.localdate(starts_at) < deadlines.earliest_hearing:
        message = _(
            "The earliest possible day is %(day)s: the hearing needs due notice (%(source)s) and must follow the comment period."
        )
        values = {
            "day": languages.day(deadlines.earliest_hearing),
            "source": languages.citation(deadlines.procedure.hearing_notice.source),
        }
        raise Refused(message % values, field="starts_at")


def _save_for_calendars(hearing: Hearing) -> None:
    hearing.sequence, hearing.changed_at = hearing.sequence + 1, timezone.now()
    hearing.save()


def _changed(hearing: Hearing) -> None:
    _save_for_calendars(hearing)
    for speaker in hearing.speakers.all():
        _write_to(speaker)


def _write_to(speaker: Speaker) -> None:
    hearing = speaker.hearing

    def letter() -> tuple[str, str]:
        values = {"docket": hearing.docket, "when": languages.moment(hearing.starts_at), "venue": hearing.venue}
        if hearing.state == Hearing.State.CANCELLED:
            body = _("The hearing in docket %(docket)s, at which you were to speak, is cancelled.") % values
        else:
            body = _("You are registered to speak in docket %(docket)s: %(when)s, %(venue)s.") % values
        return _("Hearing in %(docket)s") % values, f"{body}\n\n{mail.absolute(hearing.get_absolute_url())}"

    mail.queue(speaker.email, speaker.language, f"hearing {hearing.pk} {hearing.sequence}", letter)


def cancel(*, actor: User, docket: Docket, reason: str) -> None:
    """Once a further sitting is cancelled, the docket can be decided on the one before, if that followed the comments."""
    with taking("cancel_hearing", docket, actor) as (docket, _facts):
        call_off(docket, _announced(docket), reason)
        held = docket.hearings.filter(state=Hearing.State.HELD).last()
        if held and held.follows(docket.comments_until):
            docket.stage, docket.heard_on = Stage.HEARD, timezone.localdate(held.starts_at)


def call_off(docket: Docket, hearing: Hearing, reason: str) -> None:
    hearing.state = Hearing.State.CANCELLED
    _changed(hearing)
    entries.add(docket, Entry.Kind.HEARING_CANCELLED, reason, link=["hearing", hearing.pk])


def _announced(docket: Docket) -> Hearing:
    hearing = scheduled(docket)
    if hearing is None:
        raise Refused(_("No hearing is announced."))
    return hearing


@transaction.atomic
def record_minutes(*, actor: User, docket: Docket, minutes: str, attachment: File | None = None) -> None:
    """A sitting that the comment period has outrun gets its minutes too, but the decision waits for another."""
    announced = scheduled(locked(docket))
    is_outrun = announced is not None and announced.is_outrun
    with taking("hold_early_sitting" if is_outrun else "hold_hearing", docket, actor) as (docket, _facts):
        hearing = _announced(docket)
        if hearing.starts_at > timezone.now():
            raise Refused(_("The hearing has not begun yet."))
        hearing.state, hearing.minutes = Hearing.State.HELD, minutes
        hearing.save()
        if not is_outrun:
            docket.heard_on = timezone.localdate(hearing.starts_at)
        entries.add(docket, Entry.Kind.MINUTES, minutes, file=_stored(attachment), link=["hearing", hearing.pk])


def correct_minutes(
    *, actor: User, hearing: Hearing, minutes: str, reason: str, attachment: File | None = None
) -> Entry:
    """Publish a new text, or one more attachment. Possible after the decision too."""
    with taking("correct_minutes", hearing.docket, actor) as (docket, facts):
        hearing = Hearing.objects.get(pk=hearing.pk)
        last = minutes_of(hearing).last()
        if last is None:
            raise Refused(_("No minutes of this hearing have been recorded."))
        texts.require_reason(reason)
        if not minutes.strip() or (texts.same(minutes, hearing.minutes) and not attachment):
            raise Refused(_("Enter the corrected text, or add an attachment."), field="minutes")
        hearing.minutes = minutes
        hearing.save()
        facts.update(corrects=last.number, reason=reason)
        return entries.add(
            docket,
            Entry.Kind.MINUTES_CORRECTED,
            minutes,
            file=_stored(attachment),
            corrects=last.number,
            reason=reason,
            link=["hearing", hearing.pk],
        )


def minutes_of(hearing: Hearing) -> QuerySet[Entry]:
    """The minutes as first recorded, and each correction."""
    kinds = (Entry.Kind.MINUTES, Entry.Kind.MINUTES_CORRECTED)
    return hearing.docket.entries.filter(kind__in=kinds, facts__link=["hearing", hearing.pk])


def _stored(attachment: File | None) -> StoredFile | None:
    if not attachment:
        return None
    return documents.indexed(files.store_upload(attachment, files.PAGES, documents.MOST_BYTES, "attachment"))


@transaction.atomic
def register(*, hearing: Hearing, name: str, email: str, subject: str = "") -> Speaker:
    locked(hearing.docket)
    hearing = Hearing.objects.get(pk=hearing.pk)
    if not hearing.is_coming:
        raise Refused(_("Registration for this hearing is closed."))
    texts.check_lengths(Speaker, name=name, email=email, subject=subject)
    speaker, _created = hearing.speakers.get_or_create(
        email=email.lower(), defaults={"name": name, "subject": subject, "language": languages.current()}
    )
    _write_to(speaker)
    return speaker
