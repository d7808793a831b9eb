"""When each step of a proceeding is due. A day ends at midnight in the Commission's time zone."""

from dataclasses import dataclass, field
from datetime import date, timedelta
from functools import cached_property

from django.utils import timezone

from filings.models import Docket, FilingDeadline, Flaw, Version
from filings.proceeding.calendar import Calendar
from rulebook.law.procedures import DAYS_BEFORE_EXPIRY, FilingDate, Period, Procedure
from rulebook.methodologies.lithuania import CAP_SET


def filing_date(version: Version, calendar: Calendar | None = None) -> date | None:
    of = version.application
    procedure = of.methodology.procedure
    if procedure.filing_date is FilingDate.JULY_4 and not version.exemption:
        return (calendar or Calendar()).on_or_after(date(of.year, 7, 4), procedure.country)
    if procedure.filing_date is FilingDate.BEFORE_EXPIRY:
        return (version.tariff_expires_on or date(of.year, 12, 31)) - timedelta(days=DAYS_BEFORE_EXPIRY)
    if procedure.filing_date is FilingDate.SEPTEMBER_1:
        # A yearly recalculation is filed in the last year that already has its cap (Resolution 03-85, para. 46).
        slots = (version.frame.slots.get(key) for key in version.figures if key.startswith(f"{CAP_SET.name}."))
        return date(max([of.year, *(slot.year for slot in slots if slot and slot.year)]), 9, 1)
    if procedure.filing_date is FilingDate.SET_BY_STAFF:
        return (
            FilingDeadline.objects.filter(methodology_id=of.methodology_id, year=of.year)
            .values_list("day", flat=True)
            .first()
        )
    return None


@dataclass
class Deadlines:
    docket: Docket
    calendar: Calendar = field(default_factory=Calendar)

    @property
    def procedure(self) -> Procedure:
        return self.docket.application.methodology.procedure

    @cached_property
    def flaws(self) -> list[Flaw]:
        return list(self.docket.flaws.all())

    @property
    def open_flaw(self) -> Flaw | None:
        return next((flaw for flaw in self.flaws if flaw.corrected_on is None), None)

    def after(self, period: Period, start: date, days: int | None = None) -> date:
        return self.calendar.end_of(period, start, self.procedure.country, days)

    @property
    def completeness(self) -> date | None:
        """Counted again from each correction, and from the revocation of an acceptance."""
        starts = (self.docket.filed_on, self.docket.revoked_on, *(flaw.corrected_on for flaw in self.flaws))
        start = max(filter(None, starts), default=None)
        return start and self.after(self.procedure.completeness, start)

    @property
    def correction(self) -> date | None:
        flaw = self.open_flaw
        return self.after(self.procedure.flaw, flaw.issued_on, flaw.days) if flaw else None

    @property
    def earliest_hearing(self) -> date:
        """After due notice, and after the last day for comments, since the hearing discusses them."""
        noticed = self.after(self.procedure.hearing_notice, timezone.localdate())
        return max(noticed, (self.docket.comments_until or noticed - timedelta(days=1)) + timedelta(days=1))

    @property
    def review(self) -> date | None:
        """The clock stops while a flaw is open (General Administrative Code, Art. 83). An annulment restarts it."""
        if self.docket.reopened_on:
            return self.after(self.procedure.review, self.docket.reopened_on)
        stopped = sum(((flaw.corrected_on or timezone.localdate()) - flaw.issued_on).days for flaw in self.flaws)
        return self.docket.filed_on and self.after(self.procedure.review, self.docket.filed_on) + timedelta(
            days=stopped
        )

    @property
    def decision(self) -> date | None:
        heard, reopened = self.docket.heard_on, self.docket.reopened_on
        after_hearing = self.after(self.procedure.act, heard) if heard and not (reopened and heard < reopened) else None
        return min(filter(None, (self.review, after_hearing)), default=None)
