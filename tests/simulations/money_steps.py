"""Each step of a script, taken through the services and entered in the simulation's own books."""

from datetime import date
from decimal import Decimal

from django.utils import timezone

from core import jobs
from cycles.assets import asset_register, investments
from cycles.corrections import adjusting, handover, mergers, reports
from filings import parameters
from filings.applications import checks
from filings.applications.inputs import recalculate
from gnerc.demo.samples import Sample
from rulebook.methodologies import METHODOLOGIES
from tariffs import determinations
from tests import stages
from tests.cases import TEN_PERCENT
from tests.cycles import plain
from tests.simulations import money_checks, money_papers
from tests.simulations.money_books import Act, Plan, months_of
from tests.simulations.money_script import PERIOD
from tests.simulations.money_world import EFFICIENCY, FIRST_YEAR, TIME_VALUE, percent
from tests.stages import fresh


class Pointless(Exception):
    """The books give no cause for the step."""


class Player:
    def __init__(self, books, cycles, folder):
        self.books, self.world, self.cast, self.cycles, self.folder = books, books.world, books.cast, cycles, folder
        self.commission, self.clock = cycles[0].commission, cycles[0].clock
        self.latest, self.parameters = {}, None
        self._enter_rates(10)

    @property
    def year(self):
        return timezone.localdate().year

    def _enter_rates(self, wacc):
        rates = {"debt_cost": wacc, "x_general": EFFICIENCY, "short_term_rate": 10, "time_value_rate": TIME_VALUE}
        self.wacc = Decimal(wacc)
        self.parameters = parameters.enter(
            actor=self.commission.officer,
            methodologies=[METHODOLOGIES[self.cast.methodology]],
            first_year=FIRST_YEAR - 1,
            last_year=FIRST_YEAR + 30,
            values=plain.decimals(TEN_PERCENT | rates),
            decision=f"A WACC of {wacc}%",
            replaces=self.parameters,
        )

    def _adopt(self, docket, first, last, **more):
        act = determinations.draft(
            actor=self.commission.officer, docket=docket, reasoning="Why.", valid_from=first, valid_until=last, **more
        )
        return self.commission.adopt(act)

    def _find(self, firm, year, **more):
        self.books.find(money_checks.read_register(self.cycles), firm, year, **more)

    def apply(self, firm, first_month, projects, own_figures, is_audited):
        cycle, year, world = self.cycles[firm], self.year, self.world
        years = range(year + 1, year + 1 + PERIOD)
        money_checks.check_public_balance(cycle, self.books.outstanding(firm))
        planned = [world.plan_project(firm, each, year) for each in projects]
        draft = self._draft(firm, planned, own_figures)
        review = checks.review(draft)
        money_checks.check_download(draft, review, self.folder)
        docket, kept = cycle.submit(draft), Decimal(1)
        if is_audited:
            kept = self._audit(docket, firm, planned)
        docket = stages.heard(self.commission, docket, self.clock)
        adopted = self._adopt(docket, date(years[0], first_month, 1), date(years[-1], 12, 31))
        act = Act(firm, year, years, months_of(years, first_month), self.wacc)
        for unit in self.cast.units:
            materials = kept * sum(world.materials(firm, place, year - 1) for place in self.cast.places(unit))
            for each in years:
                tax, capital = world.tax(firm, unit, each, year), world.capital(self.books.family(firm), unit, each)
                act.plans.append(Plan(act, unit, each, materials, tax * kept, tax, *capital))
        self.books.determine(act)
        money_checks.check_warnings(review, self.books.out_of_reach(firm, year))
        self.latest[firm] = adopted, act
        money_checks.check_determination(self.books, adopted, act)

    def _draft(self, firm, projects, own_figures):
        """The first application files the register. Later ones take it, and the corrections, from the record."""
        cycle, year = self.cycles[firm], self.year
        figures, tables = money_papers.application(self.books, firm, year, projects)
        details = {"units": list(self.cast.units)} if any(self.cast.units) else {}
        draft = fresh(cycle.company.draft(Sample(self.cast.methodology, year, figures, tables, details=details)))
        if own_figures:
            self._find(firm, year - 1, is_report=False)
            actual = money_papers.own_figures(self.books, firm, year - 1)
            draft = cycle.set(draft, {key: value for key, value in actual.items() if key in draft.frame.slots})
        handover.take(actor=cycle.preparer, version=draft, with_register=True)
        if job := jobs.latest(asset_register.copy, version_id=draft.pk):
            jobs.run(job.pk)
        draft = fresh(draft)
        told = {key.rpartition(".")[2] for key in draft.figures if key.startswith("actual_")}
        plans = (key for key in draft.figures if key.startswith(("planned_", "past_")))
        return cycle.set(draft, {key: None for key in plans if key.rpartition(".")[2] not in told})

    def _audit(self, docket, firm, projects):
        """It cuts every cost, an asset and a new project. Returns the share of the costs that is left."""
        audit, dice = self.commission.open_audit(docket), self.world.dice("audit", firm, self.year)
        kept = Decimal(dice.randint(85, 97))
        lines = docket.version.ledgers.get(table="costs").lines.values_list("reference", flat=True)
        stages.find(self.commission, audit, " ".join(lines), "9.1", "reduced", percent=kept)
        whole = [each for each in self.world.assets if each.firm == firm and not (each.agreed_in or each.struck_in)]
        for table, among in (
            ("assets", [each for each in whole if each.worn(self.year) < 1]),
            ("investments", projects),
        ):
            for asset in dice.sample(among, min(1, len(among))):
                left = Decimal(dice.choice([0, 50, 70] if table == "assets" else [60, 80]))
                verdict = {"ground": "9.1", "verdict": "reduced", "percent": left} if left else {}
                stages.find(self.commission, audit, asset.name, table=table, **verdict)
                asset.kept, asset.struck_in = percent(left), self.year
        stages.report_published(self.commission, audit, self.clock)
        return percent(kept)

    def report(self, firm, year, months=12):
        cycle, is_partial = self.cycles[firm], months < 12
        report = reports.start(actor=cycle.preparer, methodology_id=cycle.methodology, year=year, is_partial=is_partial)
        actual = money_papers.report(self.books, firm, year, months)
        money_checks.check_offered(report, actual)
        asked = reports.asked(report, reports.plan_of(report)).keys() - report.figures.keys()
        figures = {key: value for key, value in actual.items() if key in asked}
        report = cycle.report(year, figures, day=timezone.localdate(), is_partial=is_partial)
        self._find(firm, year, months=months)
        is_large = any(self.books.findings[firm, *account, year].is_large for account in self.books.accounts)
        assert bool(report.audit) == is_large, "An audit follows a correction of 10% or more, and no other"

    def report_investments(self, firm, year, is_abandoned):
        cycle = self.cycles[firm]
        plan = investments.open_year(actor=cycle.preparer, methodology_id=cycle.methodology, year=year)
        listed = {project.cells["name"]: project for project in plan.projects.all()}
        built = self.world.projects(self.books.networks(firm, year), year)
        assert sorted(listed) == sorted(each.name for each in built), "The plan has each agreed project"
        for project in built:
            self.world.build(project, is_abandoned)
            investments.report_project(
                actor=cycle.preparer,
                project=listed[project.name],
                reported=project.spent,
                completed_on=None if is_abandoned else date(year, project.month, 28),
                is_construction=True,
            )
        investments.file(actor=cycle.signatory, plan=plan)
        investments.accept(actor=self.commission.officer, plan=plan)

    def adjust_if_due(self, firm, share):
        cycle, year = self.cycles[firm], self.year
        if not self.books.calling_for_adjustment(firm, year):
            raise Pointless
        draft = adjusting.start_mid_period(actor=cycle.preparer, methodology_id=cycle.methodology)
        cycle.decide(cycle.set(draft, {"share_taken": share}))
        self.books.adjust(firm, year, share)

    def reprice(self, firm, year, first_month):
        cycle, forecast_in = self.cycles[firm], self.books.plans(firm, "", year)[0].act.forecast_in
        change = Decimal(self.world.dice("new price", year).choice([-900, -350, 425, 1200])) / 1000
        cost = self.world.bought(year, forecast_in) * percent(self.world.price(year, forecast_in) + change)
        draft = adjusting.start_purchase_price(actor=cycle.preparer, year=year)
        docket = cycle.submit(cycle.set(draft, {f"energy_cost.{year}": cost, "first_month": first_month}))
        self._adopt(stages.heard(self.commission, docket, self.clock), date(year, first_month, 1), date(year, 12, 31))
        self.books.price_changes |= dict.fromkeys(months_of([year], first_month), change)

    def correct_wacc(self, _firm, wacc):
        """The Commission's rate was wrong, so every act of the period is corrected."""
        self._enter_rates(wacc)
        for firm, (adopted, act) in self.latest.items():
            if self.books.networks(firm, self.year):
                recalculate(docket := fresh(adopted.docket))
                jobs.run_due(jobs.QUICK)
                act.wacc = self.wacc
                erratum = self._adopt(docket, adopted.valid_from, adopted.valid_until)
                money_checks.check_determination(self.books, erratum, act)

    def correct_dates(self, firm, first_month):
        adopted, act = self.latest[firm]
        self._adopt(fresh(adopted.docket), date(act.years[0], first_month, 1), adopted.valid_until, keep_run=True)
        act.months = months_of(act.years, first_month)

    def merge(self, firm):
        successor, year = self.cycles[firm], self.year + 1
        mergers.enter(
            actor=self.commission.officer,
            successor=successor.licensee,
            predecessors=[each.licensee for each in self.cycles],
            methodology_id=self.cast.methodology,
            year=year,
        )
        successor.decide(adjusting.start_merger(actor=successor.preparer, methodology_id=self.cast.methodology))
        self.books.merged_in = year
