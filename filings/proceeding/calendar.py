"""Working days: the country's holidays, and the days that staff add."""

from datetime import date, timedelta
from functools import cache

import holidays
from django.utils.translation import gettext as _

from core import languages
from filings.models import ExtraHoliday
from rulebook.law.procedures import Period
from rulebook.text import gettext_noop as N_

_SATURDAY = 5
LITHUANIAN_HOLIDAYS = (
    N_("New Year's Day"),
    N_("Day of Restoration of the State of Lithuania"),
    N_("Day of Restoration of Independence of Lithuania"),
    N_("Easter Sunday"),
    N_("Easter Monday"),
    N_("International Workers' Day"),
    N_("Mother's Day"),
    N_("Father's Day"),
    N_("Day of Dew and Saint John"),
    N_("Statehood Day"),
    N_("Assumption Day"),
    N_("All Saints' Day"),
    N_("All Souls' Day"),
    N_("Christmas Eve"),
    N_("Christmas Day"),
    N_("Second Day of Christmas"),
)
"""The `holidays` package has no Georgian for these, so our catalogue does."""


@cache
def public_holidays(country: str, year: int, language: str = "en_US") -> dict[date, str]:
    return dict(holidays.country_holidays(country, years=year, language=language))


def named_holidays(country: str, year: int) -> dict[date, str]:
    if country == "GE":
        return public_holidays(country, year, languages.in_language("en_US", "ka"))
    found = public_holidays(country, year)
    return {day: "; ".join(_(name) for name in names.split("; ")) for day, names in found.items()}


class Calendar:
    """Reads the added days once, so that a list of dockets makes one query."""

    def __init__(self) -> None:
        self.extra = set(ExtraHoliday.objects.values_list("country", "day"))

    def is_working(self, day: date, country: str = "GE") -> bool:
        return (
            day.weekday() < _SATURDAY
            and day not in public_holidays(country, day.year)
            and (country, day) not in self.extra
        )

    def on_or_after(self, day: date, country: str = "GE") -> date:
        while not self.is_working(day, country):
            day += timedelta(days=1)
        return day

    def working_days_after(self, day: date, count: int, country: str = "GE") -> date:
        """The last day of a period. The day of the event that starts it is not counted."""
        for _day in range(count):
            day = self.on_or_after(day + timedelta(days=1), country)
        return day

    def end_of(self, period: Period, start: date, country: str, days: int | None = None) -> date:
        days = period.days if days is None else days
        return self.working_days_after(start, days, country) if period.working else start + timedelta(days=days)
