"""The quarterly and yearly tables that a Lithuanian operator sends while its caps apply (Resolution 03-85, para. 88)."""

from dataclasses import dataclass
from datetime import date, timedelta

from django.core.files import File
from django.utils import timezone
from django.utils.translation import gettext as _

from core.access import Refused
from core.models import User, Visibility
from filings.applications import documents
from filings.models import Docket, Entry, Stage
from filings.proceeding import entries
from filings.proceeding.transitions import taking
from rulebook.law.texts import LITHUANIA

DAYS_AFTER_QUARTER = 40


@dataclass(frozen=True)
class Report:
    period: str
    ends_on: date
    due_on: date


def _reports(year: int) -> list[Report]:
    starts = [date(year, 4, 1), date(year, 7, 1), date(year, 10, 1), date(year + 1, 1, 1)]
    ends = [start - timedelta(days=1) for start in starts]
    quarters = [Report(f"{year} Q{n}", end, end + timedelta(days=DAYS_AFTER_QUARTER)) for n, end in enumerate(ends, 1)]
    return [*quarters, Report(str(year), ends[-1], date(year + 1, 3, 1) - timedelta(days=1))]


def outstanding(docket: Docket) -> list[Report]:
    """For periods that have ended, with nothing sent yet."""
    if docket.stage != Stage.DECIDED or docket.application.methodology.texts[0] is not LITHUANIA or not docket.version:
        return []
    sent = {entry.facts["period"] for entry in docket.entries.filter(kind=Entry.Kind.PERIODIC_REPORT)}
    every = (report for year in docket.version.frame.years for report in _reports(year))
    return [report for report in every if report.ends_on < timezone.localdate() and report.period not in sent]


def send(*, actor: User, docket: Docket, period: str, file: File) -> None:
    with taking("report", docket, actor) as (docket, facts):
        report = next((each for each in outstanding(docket) if each.period == period), None)
        if report is None:
            raise Refused(_("No tables are outstanding for that period."), field="period")
        facts.update(period=period, due_on=report.due_on, late=timezone.localdate() > report.due_on)
        shown = {name: facts[name] for name in ("period", "due_on", "late")}
        entries.add(
            docket, Entry.Kind.PERIODIC_REPORT, visibility=Visibility.PARTIES, file=documents.store(file), **shown
        )
