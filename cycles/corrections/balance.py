"""What accepted reports found, less what adopted tariffs recover. Like the register, it is no record of its own."""

from collections.abc import Collection
from dataclasses import dataclass, field
from decimal import Decimal

from cycles import record
from cycles.corrections import succession
from cycles.models import Report
from rulebook.interim import amounts, annual_report
from rulebook.interim.amounts import Amount
from rulebook.rules.recovery import ACCOUNTS, COSTS, Account
from rulebook.text import rounded
from tariffs import explanations, runs
from tariffs.models import Determination, Merger

TOLERANCE = Decimal("0.05")
"""Figures pass from a report to an application rounded to the tetri, and several of them make one correction."""


@dataclass(frozen=True)
class Recovery:
    act: Determination
    amount: Amount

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

    @property
    def reports(self) -> list[Report]:
        return list(dict.fromkeys(report for report, _amount in self.findings))

    @property
    def is_final(self) -> bool:
        return bool(self.findings) and not any(report.is_partial for report in self.reports)

    @property
    def found(self) -> Decimal:
        return rounded(sum((amount.value for _report, amount in self.findings), Decimal(0)), 2)

    @property
    def recovered(self) -> Decimal:
        return rounded(sum((each.amount.value for each in self.recoveries), Decimal(0)), 2)

    @property
    def outstanding(self) -> Decimal:
        """Nothing is owed on a year until a report on it is accepted."""
        left = self.found - self.recovered
        return left if self.findings and abs(left) > TOLERANCE else Decimal("0.00")

    @property
    def calls_for_adjustment(self) -> bool:
        if self.account is not COSTS or not self.is_final or not self.outstanding:
            return False
        return any(
            report.checked and amount.unit in annual_report.units_at_bound(report.checked.graph)
            for report, amount in self.findings
        )


def accepted_reports(licensees: Collection[int], methodology_id: str) -> list[Report]:
    """A year's full report takes the place of the one on its first months."""
    found = Report.objects.filter(licensee__in=licensees, methodology_id=methodology_id, state=Report.State.ACCEPTED)
    return list({(report.licensee_id, report.year): report for report in found.select_related("checked")}.values())


def lines(
    licensee_id: int, methodology_id: str, but_tariff_years: Collection[int] = (), but_application: int = 0
) -> list[Line]:
    """`but_tariff_years` are about to be set anew, so what earlier acts would recover in them is left out."""
    found: dict[tuple[int, int, str], Line] = {}

    def line(amount: Amount, owner: int) -> Line:
        unit = unit_now(owner, amount.unit, amount.year)  # Two merged licensees can each have had a unit “A”.
        key = amount.year, ACCOUNTS.index(amount.account), unit
        return found.setdefault(key, Line(amount.account, unit, amount.year))

    unit_now = succession.UnitNames(methodology_id).now

    family = record.family(licensee_id, methodology_id)
    for report in accepted_reports(family, methodology_id):
        assert report.checked
        for amount in amounts.found_by(report.checked.graph):
            line(amount, report.licensee_id).findings.append((report, amount))
    acts = [
        act
        for act in record.acts(family, methodology_id, follow_ups=True)
        if act.docket.application_id != but_application
    ]
    for index, act in enumerate(acts):
        replaced = {
            year
            for later in acts[index + 1 :]
            if _replaces(later, act, methodology_id)
            for year in record.years_of(later)
        }
        applies = set(record.years_of(act)) - replaced - set(but_tariff_years)
        for amount in amounts.recovered_by(record.frame_of(act), runs.graph_of(record.run_of(act).pk)):
            if amount.tariff_year in applies and rounded(amount.value, 2):
                line(amount, act.docket.application.licensee_id).recoveries.append(Recovery(act, amount))
    return [found[key] for key in sorted(found)]


def _replaces(later: Determination, act: Determination, methodology_id: str) -> bool:
    """A full determination replaces the licensee's earlier ones, and those of the licensees that merged into it."""
    new, old = later.docket.application, act.docket.application
    if new.methodology_id != methodology_id:
        return False
    merged = Merger.objects.filter(methodology_id=methodology_id, year__lte=new.year + 1)
    return (
        new.licensee_id == old.licensee_id
        or merged.filter(predecessor=old.licensee_id, successor=new.licensee_id).exists()
    )
