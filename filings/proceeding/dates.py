"""Dates that staff set: extra holidays, and filing dates that the law leaves to the Commission."""

from datetime import date

from django.db import transaction
from django.utils import timezone
from django.utils.translation import gettext as _

from core import events
from core.access import Refused, require
from core.models import Role, User
from filings.models import Docket, Entry, ExtraHoliday, FilingDeadline, Stage
from filings.proceeding import entries, texts
from filings.proceeding.calendar import Calendar
from filings.proceeding.deadlines import Deadlines
from filings.proceeding.transitions import locked, taking
from rulebook.law.procedures import FilingDate
from rulebook.methodology import Methodology

EDITORS = (Role.CASE_OFFICER, Role.COMMISSIONER)


@transaction.atomic
def add_holiday(*, actor: User, country: str, day: date, reason: str) -> None:
    """A comment period that the day falls in grows by a working day, and its docket says so."""
    require(actor, *EDITORS)
    if day < timezone.localdate():
        raise Refused(
            _("A past day cannot be added, because deadlines have already been counted over it."), field="day"
        )
    if not Calendar().is_working(day, country):
        raise Refused(_("That day is already not a working day."), field="day")
    texts.check_lengths(ExtraHoliday, reason=reason)
    running = [
        locked(each) for each in Docket.objects.filter(stage=Stage.COMMENTS, comments_until__gte=day).order_by("id")
    ]
    holiday = ExtraHoliday.objects.create(country=country, day=day, reason=reason)
    for docket in running:
        deadlines = Deadlines(docket)
        if deadlines.procedure.country == country and docket.comments_until:
            until = deadlines.calendar.working_days_after(docket.comments_until, 1, country)
            with taking("extend_comments", docket, actor) as (extended, facts):
                extended.comments_until = facts["comments_until"] = until
                entries.add(extended, Entry.Kind.COMMENTS_EXTENDED, reason, comments_until=until)
    events.record(actor, "holiday.added", holiday, day=day, country=country)


@transaction.atomic
def set_filing_date(*, actor: User, methodology: Methodology, day: date) -> None:
    require(actor, *EDITORS)
    if methodology.procedure.filing_date is not FilingDate.SET_BY_STAFF:
        raise Refused(_("The law itself fixes this methodology's filing date."), field="methodology")
    deadline, _created = FilingDeadline.objects.update_or_create(
        methodology_id=methodology.id, year=day.year, defaults={"day": day}
    )
    events.record(actor, "filing_date.set", deadline, day=day)
