"""Who does what on which day. A seed gives the whole script before anything is played."""

from dataclasses import dataclass, field
from datetime import date
from random import Random

from tests.simulations.money_world import DISTRIBUTOR, FIRST_YEAR, GRIDS, PLANT

PERIOD = 3


@dataclass(frozen=True)
class Step:
    day: date
    action: str
    """A method of `money_steps.Player`."""
    firm: int
    details: dict
    kinds: tuple[str, ...]


@dataclass
class Script:
    steps: list = field(default_factory=list)
    shocks: set = field(default_factory=set)
    """The firms, units and years whose tax comes out far above the plan."""


def write(cast, seed, years):
    """It ends with the first application that is at least `years` after the first."""
    return _Writer(cast, Random(f"{cast.name} {seed}")).write(FIRST_YEAR + years)


class _Writer:
    def __init__(self, cast, dice):
        self.cast, self.dice, self.script = cast, dice, Script()
        self.applied_in, self.next_application, self.merged_in = None, FIRST_YEAR, None
        self.may_start_late, self.starts_late = True, False
        self.project_years, self.reported_on, self.repriced = set(), {}, set()

    def write(self, last_year):
        year = FIRST_YEAR
        while (self.applied_in or 0) < last_year:
            if year > FIRST_YEAR:
                self._report_on(year - 1)
                self._adjust(year)
            if year == self.next_application:
                self._apply(year)
            self._merge(year)
            year += 1
        steps = (step for step in self.script.steps if step.day.year < year)
        self.script.steps = sorted(steps, key=lambda step: step.day)
        return self.script

    def _chance(self, percent):
        return self.dice.randrange(100) < percent

    def _add(self, day, action, firm, *kinds, **details):
        self.script.steps.append(Step(day, action, firm, details, tuple(filter(None, kinds))))

    def _firms(self, year):
        return self.cast.firms[:1] if self.merged_in and year >= self.merged_in else self.cast.firms

    def _due(self, year, day):
        """In January, or late: after the summer's applications, or a year on."""
        late = self.dice.choice([date(year + 1, 10, day), date(year + 2, 1, day - 1)])
        return (late, True) if self._chance(30) else (date(year + 1, 1, day), False)

    def _report_on(self, year):
        for firm in self._firms(year):
            owners = self.cast.firms if len(self._firms(year)) == 1 else (firm,)
            if any((each, year) in self.project_years for each in owners):
                (day, is_late), is_abandoned = self._due(year, 5), self._chance(25)
                kinds = (
                    "late investment report" if is_late else "investment report",
                    is_abandoned and "abandoned project",
                )
                self._add(day, "report_investments", firm, *kinds, year=year, is_abandoned=is_abandoned)
            if year > FIRST_YEAR:
                day, is_late = self._due(year, 10)
                self.reported_on[firm, year] = day
                self._add(day, "report", firm, "late report" if is_late else "report", year=year)
                if self._chance(20):
                    self.script.shocks.add((firm, self.dice.choice(self.cast.units), year))

    def _adjust(self, year):
        remains = year < self.applied_in + PERIOD
        if self.cast is DISTRIBUTOR and self._chance(35):
            target = year + (remains and self._chance(40))
            month = self.dice.randint(7 if target == year else 1, 11)
            if target not in self.repriced:
                self.repriced.add(target)
                self._add(date(year, 3, 5), "reprice", 0, "purchase adjustment", year=target, first_month=month)
        if year == self.applied_in + 1 and self.merged_in != year and self._chance(45):
            if self.may_start_late and not self.starts_late and self._chance(40):
                self._add(date(year, 4, 12), "correct_dates", 0, "erratum of the dates", first_month=3)
            else:
                self._add(date(year, 4, 12), "correct_wacc", 0, "erratum of a rate", wacc=self.dice.randint(11, 14))
        for firm in self._firms(year) if remains else ():
            share = self.dice.choice([40, 70, 100])
            self._add(date(year, 4, 15), "adjust_if_due", firm, "mid-period adjustment", share=share)

    def _apply(self, year):
        is_first = self.applied_in is None
        cuts_short = not is_first and year < self.applied_in + PERIOD
        self.may_start_late = not cuts_short
        self.starts_late = self.may_start_late and not is_first and self._chance(35)
        first_month = self.dice.choice([4, 7]) if self.starts_late else 1
        for firm in self._firms(year):
            if not is_first and self._chance(40):
                self._add(date(year, 6, 5), "report", firm, "early report", year=year, months=self.dice.randint(3, 5))
            is_unreported = self.reported_on.get((firm, year - 1), date.min) > date(year, 6, 20)
            own_figures = is_unreported and not self.merged_in and self._chance(50)
            is_audited = self._chance(35)
            free = range(year, year + PERIOD + (self.cast is not PLANT))
            projects = [each for each in free if (firm, each) not in self.project_years and self._chance(45)]
            self.project_years |= {(firm, each) for each in projects}
            kinds = (
                "application",
                is_audited and "audit",
                is_audited and projects and "project cut by an audit",
                cuts_short and "act cut short",
                self.starts_late and "part-year act",
                own_figures and "application on its own figures",
            )
            details = {"first_month": first_month, "projects": projects, "own_figures": own_figures}
            self._add(date(year, 6, 20), "apply", firm, *kinds, is_audited=is_audited, **details)
        self.applied_in, self.next_application = year, year + PERIOD - self._chance(20)

    def _merge(self, year):
        has_gap = year == self.applied_in and self.starts_late
        if self.cast is GRIDS and not self.merged_in and year > FIRST_YEAR and not has_gap and self._chance(30):
            self.merged_in = year + 1
            self._add(date(year, 10, 15), "merge", 0, "merger")
