"""Announcing, moving, cancelling and holding a docket's hearing."""

from datetime import datetime

from django.db import transaction
from django.utils import timezone
from django.utils.translation import gettext as _

from core import languages, mail
from core.access import Refused
from core.models import User
from filings.models import Docket, Entry, Hearing, Speaker
from filings.proceeding import entries
from filings.proceeding.deadlines import Deadlines
from filings.proceeding.transitions import locked, taking


def scheduled(docket: Docket) -> Hearing | None:
    return docket.hearings.filter(state=Hearing.State.SCHEDULED).first()


def schedule(
    *, actor: User, docket: Docket, starts_at: datetime, venue: str, agenda: str, agenda_ka: str = ""
) -> Hearing:
    """Announce the hearing, or change the one that is announced. A new time or place needs full notice again."""
    with taking("schedule_hearing", docket, actor) as (docket, facts):
        hearing = scheduled(docket) or Hearing(docket=docket, sequence=-1)
        is_new = hearing.pk is None
        if is_new or (hearing.starts_at, hearing.venue) != (starts_at, venue):
            _check_notice(docket, starts_at)
        hearing.starts_at, hearing.venue, hearing.agenda, hearing.agenda_ka = starts_at, venue, agenda, agenda_ka
        _changed(hearing)
        facts.update(starts_at=starts_at.isoformat(), venue=venue)
        kind = Entry.Kind.HEARING if is_new else Entry.Kind.HEARING_MOVED
        entries.add(
            docket, kind, agenda, agenda_ka, starts_at=starts_at.isoformat(), venue=venue, link=["hearing", hearing.pk]
        )
    return hearing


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


def _changed(hearing: Hearing) -> None:
    hearing.sequence, hearing.changed_at = hearing.sequence + 1, timezone.now()
    hearing.save()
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
    with taking("cancel_hearing", docket, actor) as (docket, _facts):
        call_off(docket, _announced(docket), reason)


def call_off(docket: Docket, hearing: Hearing, reason: str) -> None:
    hearing.state = Hearing.State.CANCELLED
    _changed(hearing)
    entries.add(docket, Entry.Kind.HEARING_CANCELLED, reason, link=["hearing", hearing.pk])


def _announced(docket: Docket) -> Hearing:
    hearing = scheduled(docket)
    if hearing is None:
        raise Refused(_("No hearing is announced."))
    return hearing


def record_minutes(*, actor: User, docket: Docket, minutes: str) -> None:
    with taking("hold_hearing", docket, actor) as (docket, _facts):
        hearing = _announced(docket)
        if hearing.starts_at > timezone.now():
            raise Refused(_("The hearing has not begun yet."))
        hearing.state, hearing.minutes = Hearing.State.HELD, minutes
        hearing.save()
        docket.heard_on = timezone.localdate(hearing.starts_at)
        entries.add(docket, Entry.Kind.MINUTES, minutes, link=["hearing", hearing.pk])


@transaction.atomic
def register(*, hearing: Hearing, name: str, email: str, subject: str = "") -> Speaker:
    locked(hearing.docket)
    hearing = Hearing.objects.get(pk=hearing.pk)
    if not hearing.is_coming:
        raise Refused(_("Registration for this hearing is closed."))
    speaker, _created = hearing.speakers.get_or_create(
        email=email.lower(), defaults={"name": name, "subject": subject, "language": languages.current()}
    )
    _write_to(speaker)
    return speaker
