"""A distributor whose figures can be worked out in the head, and the steps between its determinations.

Its cost base is 10,000,000 GEL a year: 4, 3 and 2 million of costs at the three levels, and 10% on 10 million of land
at low voltage. On 100, 100 and 200 million kWh the cascade gives 1.000, 2.000 and 3.500 tetri. It buys at 10 tetri.
"""

from datetime import timedelta
from decimal import Decimal

from audit import planning
from cycles.corrections import balance, handover, reports
from filings import parameters
from filings.applications import documents, drafts
from gnerc.demo.cast import paper
from gnerc.demo.samples import Sample
from rulebook.methodologies import METHODOLOGIES
from tariffs import runs
from tests import stages
from tests.cases import TEN_PERCENT, rows
from tests.stages import fresh

DISTRIBUTION = "ge2019-distribution"
ENERGY = {"hv": 100_000_000, "mv": 100_000_000, "lv": 200_000_000}
LAND = {"name": "Land", "class": "land", "commissioned": 2015, "cost": 10_000_000}


def decimals(figures):
    return {key: None if value is None else Decimal(value) for key, value in figures.items()}


def enter_rates(officer, *methodology_ids, **more):
    """WACC and the time value of money are both 10%."""
    for each in map(METHODOLOGIES.get, methodology_ids or [DISTRIBUTION]):
        rates = TEN_PERCENT | {"x_general": 0, "short_term_rate": 10, "time_value_rate": 10} | more
        values = decimals({key: value for key, value in rates.items() if key in parameters.slots(each)})
        parameters.enter(
            actor=officer, methodologies=[each], first_year=2019, last_year=2035, values=values, decision="Decision 1"
        )


def common(year):
    return {f"cpi.{each}": 0 for each in range(year, year + 4)} | {"receivable_days": 30, "payable_days": 30}


def distributor(year, figures=None, costs=(), investments=(), scale=1):
    given = common(year) | {"loss_rate": 0}
    for each in range(year + 1, year + 4):
        given |= {f"energy.{level}.{each}": kwh for level, kwh in ENERGY.items()}
        given |= {f"purchased_energy.{each}": 400_000_000, f"energy_cost.{each}": 40_000_000}
    own = (
        {"description": f"Materials, {level}", "item": "d.b", "amount": millions * 1_000_000 * scale, "unit": level}
        for level, millions in (("hv", 4), ("mv", 3), ("lv", 2))
    )
    tables = {"costs": rows(*own, *costs), "assets": rows(LAND | {"unit": "lv"}), "investments": rows(*investments)}
    return Sample(
        DISTRIBUTION,
        year,
        {key: value for key, value in (given | (figures or {})).items() if value is not None},
        tables,
    )


def as_planned(year, first=2020, **changes):
    """The actual figures of a year that goes to plan. A change is named without `actual_` and the year."""
    figures = {f"energy.{level}": kwh for level, kwh in ENERGY.items()}
    figures |= {
        "rab": 10_000_000,
        "depreciation": 0,
        "ncopex": 0,
        "purchased_energy": 400_000_000,
        "energy_cost": 40_000_000,
    }
    figures |= {"capacity_cost": 0, "transmission_cost": 0, "dispatch_cost": 0}
    figures |= {f"energy.{name}" if name in ENERGY else name: value for name, value in changes.items()}
    return {f"actual_{name}.{year}": value for name, value in figures.items()} | {
        f"actual_cpi.{each}": 0 for each in range(first, year + 1)
    }


class Cycle:
    """One company before the Commission."""

    def __init__(self, company, commission, clock, methodology=DISTRIBUTION):
        self.company, self.commission, self.clock, self.methodology = company, commission, clock, methodology
        self.licensee, self.preparer, self.signatory = company.licensee, company.preparer, company.signatory

    def draft(self, sample, day=None):
        self.clock(day or f"{sample.year}-06-20")
        draft = self.company.draft(sample)
        handover.take(actor=self.preparer, version=draft)
        return fresh(draft)

    def set(self, draft, figures):
        drafts.set_figures(actor=self.preparer, version=draft, values=decimals(figures))
        return fresh(draft)

    def submit(self, draft):
        for kind in draft.application.methodology.documents:
            documents.attach(actor=self.preparer, version=draft, kind=kind.code, file=paper("paper.pdf", "Invented."))
        return self.commission.accept(self.company.submit(draft))

    def decide(self, draft):
        return stages.decided(self.commission, self.submit(draft), self.clock)

    def determine(self, sample):
        return self.decide(self.draft(sample))

    def file(self, year, figures, day=None, is_partial=False):
        self.clock(day or f"{year + 1}-03-01")
        report = reports.start(actor=self.preparer, methodology_id=self.methodology, year=year, is_partial=is_partial)
        reports.set_figures(actor=self.preparer, report=report, values=decimals(figures))
        reports.file(actor=self.signatory, report=report)
        return fresh(report)

    def audit(self, report):
        commission, start = self.commission, planning.earliest_unplanned_start()
        team = {"head": commission.head, "members": [commission.auditor]}
        audit = planning.arrange(
            actor=commission.officer, licensee=self.licensee, kind=report.audit.kind, subject=report.audit.subject,
            starts_on=start, ends_on=start + timedelta(days=40), audit=report.audit, **team,
        )  # fmt: skip
        self.clock(start)
        for member in (commission.head, commission.auditor):
            planning.declare(actor=member, audit=audit, has_conflict=False)
        stages.report_published(commission, audit, self.clock)

    def report(self, year, figures, **more):
        report = self.file(year, figures, **more)
        if report.audit:
            self.audit(report)
        return fresh(reports.accept(actor=self.commission.officer, report=report))

    def outstanding(self):
        lines = balance.lines(self.licensee.pk, self.methodology)
        return {
            (line.year, line.account.topic.name, *filter(None, [line.unit])): line.outstanding
            for line in lines
            if line.outstanding
        }


def results(graph):
    return {key: str(value) for key, value in graph.results.items()}


def of_act(act):
    return results(runs.graph_of(act.run_id))
