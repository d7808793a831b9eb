"""What each correction comes to, from the accepted reports, the adopted acts and the register's days.

Everything that needs to know what is owed reads it here. `posting.py` keeps its history as entries.
"""

from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from decimal import Decimal
from fractions import Fraction

from cycles import record
from cycles.corrections import succession, tariff_days
from cycles.corrections.tariff_days import TariffDays
from cycles.models import Report
from rulebook.engine.graph import Graph
from rulebook.figures import key_of
from rulebook.interim import amounts, annual_report, collection, months
from rulebook.interim.amounts import Amount
from rulebook.interim.collection import Sales, figure_in
from rulebook.methodologies.adjustments import PURCHASE_PRICE
from rulebook.methodologies.short_filings import FUEL_ADJUSTMENT
from rulebook.rules import corrections, supply
from rulebook.rules.recovery import ACCOUNTS, COSTS, Account
from rulebook.text import rounded
from tariffs import explanations, runs
from tariffs.models import Determination

TOLERANCE = Decimal("0.05")
"""Figures pass from a report to an application rounded to the tetri, and several of them make one correction."""


@dataclass(frozen=True)
class Recovery:
    """An amount in an act's calculation."""

    act: Determination
    amount: Amount

    @property
    def licensee_id(self) -> int:
        return self.act.docket.application.licensee_id

    @property
    def url(self) -> str:
        return explanations.url_of(record.run_of(self.act), self.amount.node)


@dataclass
class Line:
    """One kind of correction of one unit and year, before time value. It is positive if consumers owe it."""

    account: Account
    unit: str
    year: int
    findings: list[tuple[Report, Amount]] = field(default_factory=list)
    recoveries: list[Recovery] = field(default_factory=list)
    """What tariffs collect."""
    claims: list[Recovery] = field(default_factory=list)
    """What acts found on an application's own figures, where no report takes their place."""
    placed: list[Recovery] = field(default_factory=list)
    """What the standing acts put into tariffs."""

    @property
    def reports(self) -> list[Report]:
        return list(dict.fromkeys(report for report, _amount in self.findings))

    @property
    def is_final(self) -> bool:
        return bool(self.findings) and not any(report.is_partial for report in self.reports)

    @property
    def parts(self) -> list[Amount]:
        return [*(amount for _report, amount in self.findings), *(each.amount for each in self.claims)]

    @property
    def found(self) -> Decimal:
        return amounts.total(self.parts)

    @property
    def recovered(self) -> Decimal:
        return amounts.total(each.amount for each in self.recoveries)

    @property
    def outstanding(self) -> Decimal:
        """Nothing is owed on a year until a report or an act has found something."""
        left = self.found - self.recovered
        return left if self.parts and abs(left) > TOLERANCE else Decimal("0.00")

    @property
    def is_overpaid(self) -> bool:
        """Tariffs collect, or refund, more than was found."""
        return self.outstanding * self.recovered < 0

    @property
    def calls_for_adjustment(self) -> bool:
        if self.account is not COSTS or not self.is_final or not self.outstanding:
            return False
        return any(
            report.checked and amount.unit in annual_report.units_at_bound(report.checked.graph)
            for report, amount in self.findings
        )

    def claim(self, new: Recovery, licensees: Collection[int]) -> None:
        """A year's report comes before an act's own working, and that before a part-year report or a bare amount.

        `licensees` are those whose balance the act's applicant had. Others have joined since, with their own.
        """
        reports = [each for each in self.reports if each.licensee_id in licensees]
        if any(not each.is_partial for each in reports):
            return
        earlier = [each for each in self.claims if each.licensee_id in licensees and each.act != new.act]
        if not new.amount.is_worked_out:
            self.claims += [] if reports or earlier else [new]
            return
        superseded = [
            each for each in earlier if each.licensee_id == new.licensee_id and new.amount.supersedes(each.amount)
        ]
        self.findings = [each for each in self.findings if each[0].licensee_id != new.licensee_id]
        self.claims = [*(each for each in self.claims if each not in superseded), new]


def accepted_reports(licensees: Collection[int], methodology_id: str) -> list[Report]:
    """A year's full report takes the place of the one on its first months."""
    found = Report.objects.filter(licensee__in=licensees, methodology_id=methodology_id, state=Report.State.ACCEPTED)
    return list({(report.licensee_id, report.year): report for report in found.select_related("checked")}.values())


def lines(
    licensee_id: int,
    methodology_id: str,
    but_tariff_years: Collection[int] = (),
    but_application: int = 0,
    but_units: Collection[str] = (),
    own_figures: Mapping[str, Decimal] | None = None,
) -> list[Line]:
    """The other arguments describe an application. Its years and units are about to be set anew, so what earlier
    acts would collect in them is left out; and its own figures stand in for a report that is lacking."""
    found: dict[tuple[int, int, str], Line] = {}

    def line(amount: Amount, owner: int) -> Line:
        unit = unit_now(owner, amount.unit, amount.year)  # Two merged licensees can each have had a unit “A”.
        key = amount.year, ACCOUNTS.index(amount.account), unit
        return found.setdefault(key, Line(amount.account, unit, amount.year))

    unit_now = succession.UnitNames(methodology_id).now

    family = record.family(licensee_id, methodology_id)
    reports, days = (
        accepted_reports(family, methodology_id),
        TariffDays(family, methodology_id, but_tariff_years, but_units),
    )
    acts = [act for act in days.acts.values() if act.run and act.docket.application_id != but_application]
    standing = sorted((act for act in acts if days.is_standing(act) and record.years_of(act)), key=days.first_adopted)
    books = _Books(days, reports, standing, licensee_id, own_figures or {})
    for report in reports:
        assert report.checked
        for amount in amounts.found_by(report.checked.graph):
            line(amount, report.licensee_id).findings.append((report, amount))
    # A fuel adjustment knows only the first months, so it never takes the place of an application's working.
    for act in sorted(standing, key=lambda each: each.docket.application.methodology_id == methodology_id):
        claims, owner = list(amounts.claimed_by(_graph(act))), act.docket.application.licensee_id
        forebears = succession.forebears(owner, methodology_id, record.frame_of(act).years[0]) if claims else ()
        for amount in claims:
            line(amount, owner).claim(Recovery(act, amount), forebears)
    for act in acts:
        for amount in amounts.recovered_by(record.frame_of(act), _graph(act)):
            if act in standing and rounded(amount.value, 2):
                line(amount, act.docket.application.licensee_id).placed.append(Recovery(act, amount))
            value = months.times(amount.value, books.share_collected(act, amount))
            if rounded(value, 2):
                line(amount, act.docket.application.licensee_id).recoveries.append(
                    Recovery(act, replace(amount, value=value))
                )
    return [found[key] for key in sorted(found)]


def _graph(act: Determination) -> Graph:
    return runs.graph_of(record.run_of(act).pk)


@dataclass(frozen=True)
class _Books:
    days: TariffDays
    reports: Sequence[Report]
    acts: Sequence[Determination]
    applicant: int
    own_figures: Mapping[str, Decimal]

    def share_collected(self, act: Determination, amount: Amount) -> Fraction:
        frame, graph, shares = record.frame_of(act), _graph(act), []
        for charge in tariff_days.bearers(act, amount):
            days = self.days.of(act, charge)
            if frame.methodology is PURCHASE_PRICE:
                shares.append(collection.of_price_change(graph, amount.year, days, self._bought(act, amount.year)))
            elif frame.methodology is FUEL_ADJUSTMENT:
                shares.append(collection.of_fuel_surcharge(graph, amount, days, self._generated(act, amount)))
            else:
                shares.append(collection.of_period(frame, graph, amount, charge.unit, days))
        return sum(shares, Fraction(0)) / (len(shares) or 1)

    def _actual(self, licensee_id: int, key: str, year: int) -> tuple[Decimal, Decimal] | None:
        """A figure of the year and the months that it covers, from the best source that has it."""
        return next(self._sources(licensee_id, key, year), None)

    def _sources(self, licensee_id: int, key: str, year: int) -> Iterator[tuple[Decimal, Decimal]]:
        whole = Decimal(months.YEAR)
        report = next((each for each in self.reports if (each.licensee_id, each.year) == (licensee_id, year)), None)
        reported = report.checked.figures if report and report.checked else {}
        if report and key in reported and not report.is_partial:
            yield Decimal(reported[key][0]), whole
        if licensee_id == self.applicant and key in self.own_figures:
            yield self.own_figures[key], whole
        for act in reversed(self.acts):
            step = record.step_of(act, key) if act.docket.application.licensee_id == licensee_id else None
            if step:
                yield step.value, whole
        if key in reported and annual_report.MONTHS.name in reported:
            yield Decimal(reported[key][0]), Decimal(reported[annual_report.MONTHS.name][0])

    def _bought(self, act: Determination, year: int) -> Sales | None:
        """After a merger only the sum is known, so each part is taken to have moved with it."""
        seller, parts = self.days.sold_with(act, year)
        actual = self._actual(seller, key_of(supply.ACTUAL_PURCHASED.name, year), year)
        forecasts = {
            each.docket.application.licensee_id: energy
            for each in (*self.acts, act)
            if (energy := figure_in(_graph(each), supply.PURCHASED_ENERGY, year=year))
        }
        planned = sum((forecasts.get(each, Decimal(0)) for each in parts), Decimal(0))
        return Sales(actual[0], planned, actual[1]) if actual and planned else None

    def _generated(self, act: Determination, amount: Amount) -> Sales | None:
        seller, energy = self.days.sold_with(act, amount.year)[0], corrections.ENERGY
        names = succession.UnitNames(self.days.methodology_id, until=amount.year)
        unit = names.now(act.docket.application.licensee_id, amount.unit)
        actual, planned = (
            self._actual(seller, key_of(figure.name, unit, amount.year), amount.year)
            for figure in (energy.actual, energy.planned)
        )
        return Sales(actual[0], planned[0]) if actual and planned else None
