"""The demo's dockets, dated relative to today."""

from datetime import date, timedelta
from decimal import Decimal

from django.test import override_settings
from django.utils import timezone

from audit import information, planning, reports
from audit.models import Plan
from core.models import Role, User
from filings import parameters
from filings.applications import documents, drafts
from filings.models import Docket, Version
from filings.proceeding import comments, deadlines, steps
from gnerc.demo import history, samples
from gnerc.demo.cast import Commission, Company, on, paper, person
from gnerc.demo.samples import SECRET, Sample
from rulebook.law.parameters import fixed_by, look_up
from rulebook.methodologies import METHODOLOGIES

_RATES = {
    "risk_free_rate": "12.22", "default_spread": "4.16", "country_risk": "5.12", "beta": "0.84",
    "market_premium": "6.17", "debt_cost": "12.93", "debt_premium": "3.5", "x_general": "1.5",
    "short_term_rate": "12", "time_value_rate": "12.93", "profit_rate": "2.5", "bond_yield": "4.3",
    "efficiency": "1.5", "efficiency.mv": "1.5", "efficiency.lv": "1.5",
}  # fmt: skip


def load() -> list[User]:
    """Gives one user of each role."""
    with override_settings(OFFERED_METHODOLOGIES=[], QUORUM=1):
        story = _Story()
        story.tell()
    commission, valley = story.commission, story.valley
    others = [
        person("outside-auditor", "Davit Partner", Role.OUTSIDE_AUDITOR),
        person("admin", "Eka Operator", Role.ADMINISTRATOR),
    ]
    return [
        valley.preparer,
        valley.signatory,
        commission.officer,
        commission.head,
        commission.auditor,
        commission.commissioner,
        *others,
    ]


class _Story:
    def __init__(self) -> None:
        self.today = timezone.localdate()
        self.commission = Commission.appoint()
        self.valley = Company.found("Valley Networks", "ველის ქსელები")
        self.coast = Company.found("Coast Distribution", "სანაპიროს განაწილება", "-coast")
        self.grid = Company.found("Ridge Grid", "ქედის ქსელი", "-grid")
        self.hydro = Company.found("Clearwater Hydro", "ანკარა ჰესი", "-hydro")
        self.trader = Company.found("Border Trading", "სასაზღვრო ვაჭრობა", "-trader")

    def ago(self, days: int) -> date:
        return self.today - timedelta(days=days)

    def tell(self) -> None:
        self.set_rates()
        history.two_periods(self.commission)
        filed_long_ago = date(self.today.year - 3, 7, 1)
        self.publish_plans()
        self.to_hearing(self.valley, samples.distribution(filed_long_ago.year, 1, 0.93), filed_long_ago, adopt=True)
        self.unfinished()
        self.to_hearing(self.coast, samples.distribution(self.ago(95).year, 2, 0.6), self.ago(95), adopt=False)
        self.open_for_comment()
        history.monthly_tariffs(self.commission, self.grid, self.trader)
        self.valley.draft(samples.normative_losses(self.today.year))

    def set_rates(self) -> None:
        """Invented rates, for whatever the law leaves open from 2018 on."""
        for first in range(2018, self.today.year + 4, 3):
            alike: dict[tuple[str, ...], list[str]] = {}
            for each in METHODOLOGIES.values():
                unset = (key for key in parameters.slots(each) if not look_up(fixed_by(each.texts[0]), key, first))
                alike.setdefault(tuple(key for key in unset if key in _RATES), []).append(each.id)
            for keys, ids in ((keys, ids) for keys, ids in alike.items() if keys):
                parameters.enter(
                    actor=self.commission.officer,
                    methodologies=[METHODOLOGIES[each] for each in ids],
                    first_year=first,
                    last_year=first + 2,
                    values={key: Decimal(_RATES[key]) for key in keys},
                    decision="Invented for the demonstration; no real decision",
                )

    def publish_plans(self) -> None:
        """Each in time, so the audits that the story opens join a published plan."""
        for year in {self.today.year - 3, self.ago(89).year, self.ago(9).year}:
            with on(date(year - 1, 12, 15)):
                planning.publish_plan(
                    actor=self.commission.officer, plan=Plan.objects.create(year=year), decision="An invented decision"
                )

    def file(self, company: Company, draft: Version) -> Docket:
        """Whatever today is, the demo's applications are in time."""
        due = deadlines.filing_date(draft)
        if due and due < timezone.localdate():
            drafts.set_details(actor=company.preparer, version=draft, exemption="adjustment")
        return company.submit(draft)

    def accepted(self, company: Company, sample: Sample, day: date) -> Docket:
        with on(day):
            docket = self.file(company, company.draft(sample))
        with on(day + timedelta(days=2)):
            return self.commission.accept(docket)

    def to_hearing(self, company: Company, sample: Sample, day: date, adopt: bool) -> None:
        commission, docket = self.commission, self.accepted(company, sample, day)
        with on(day + timedelta(days=6)):
            comments.receive(
                docket=docket,
                author="Pensioners' Union (invented)",
                text="Households on small pensions cannot bear another increase. Check every cost.",
            )
            comments.receive(
                docket=docket,
                text="რატომ უნდა გადაიხადოს მომხმარებელმა კომპანიის რეკლამის ხარჯი? ტარიფი ისედაც მაღალია.",
            )
            audit = commission.open_audit(docket)
            commission.find(
                audit,
                "Bad debts",
                "unreasonable",
                "11.1.a",
                "Debts that the company failed to collect are not a cost of the network.",
            )
            commission.find(audit, "ჯარიმა", "unreasonable", "11.1.b", "Fines follow from the company's own conduct.")
            disputed = commission.find(
                audit,
                "advertising",
                "unreasonable",
                "11.1.j",
                "The campaign promoted the brand and told consumers nothing that they need.",
            )
            commission.find(
                audit, "executive cars", "reduced", "9.2", "The state norms allow smaller and fewer cars.", 55
            )
            commission.find(
                audit, "control systems", "reduced", "9.1", f"Another bidder offered the work of {SECRET} for less.", 80
            )
            commission.find(audit, "Wages", "reasonable", "8.1", "The payroll agrees with the staff list.")
        with on(day + timedelta(days=30)):
            commission.send_report(audit)
            reports.answer(
                actor=company.preparer, finding=disputed, text="Part of the campaign was about safety near power lines."
            )
            reports.take_position(
                actor=commission.head,
                finding=disputed,
                text="The invoices show no safety material, so the finding stands.",
            )
        with on(day + timedelta(days=58)):
            commission.publish_report(audit)
            starts_at = commission.announce_hearing(docket, 5)
        with on(starts_at + timedelta(hours=3)):
            commission.hold_hearing(docket)
            act = commission.draft_act(docket)
        if adopt:
            with on(starts_at + timedelta(days=5)):
                commission.adopt(act)

    def open_for_comment(self) -> None:
        commission, valley = self.commission, self.valley
        with on(self.ago(12)):
            draft = valley.draft(samples.distribution(self.ago(12).year, 3))
            secret = paper(f"loan-{SECRET}.pdf", f"An invented loan agreement. {SECRET}")
            documents.attach(
                actor=valley.preparer,
                version=draft,
                kind="other",
                file=secret,
                secret_because="The loan's terms are a commercial secret.",
            )
            docket = self.file(valley, draft)
        with on(self.ago(9)):
            docket = commission.accept(docket)
            audit = commission.open_audit(docket)
        with on(self.ago(4)):
            comments.receive(
                docket=docket,
                author="Village Council (invented)",
                text="Our supply fails after every storm. Will the renewal reach the mountain villages?",
            )
            abusive = comments.receive(
                docket=docket,
                author=SECRET,
                text=f"My neighbour {SECRET} at no. 12 does not pay for his electricity.",
                suspect=True,
            )
            comments.moderate(
                actor=commission.officer,
                comment=abusive,
                state="withheld",
                reason="It names a private person and does not concern the tariff.",
            )
            commission.find(audit, "Bad debts", "unreasonable", "11.1.a", f"Not sent to the licensee yet. {SECRET}")
            commission.find(
                audit, "banquet", "unreasonable", "11.1.e", "A banquet is entertainment.", by=commission.auditor
            )
            due_on = self.today + timedelta(days=10)
            information.ask(
                actor=commission.head,
                audit=audit,
                text="Send the lease of the regional depot.",
                costs="operating",
                year=docket.application.year - 1,
                due_on=due_on,
            )
            commission.announce_hearing(docket, 10)

    def unfinished(self) -> None:
        """A docket in each of the other stages."""
        officer = self.commission.officer
        with on(self.ago(200)):
            dropped = self.file(
                self.hydro,
                self.hydro.draft(samples.single_tariff("ge2019-generation", self.ago(200).year, 400_000_000, 0.1)),
            )
            steps.notify_flaw(actor=officer, docket=dropped, text="The financial statements are not audited.", days=10)
        with on(self.ago(160)):
            steps.leave_unconsidered(actor=officer, docket=dropped, reason="The flaw was not corrected in time.")
        withdrawn = self.accepted(self.trader, samples.import_cap(self.ago(130).year), self.ago(130))
        with on(self.ago(120)):
            steps.withdraw(actor=self.trader.signatory, docket=withdrawn, reason="The import contract was cancelled.")
        waiting = self.accepted(self.trader, samples.import_cap(self.ago(50).year), self.ago(50))
        with on(self.ago(3)):
            steps.close_comments_if_due(waiting)
            self.commission.announce_hearing(waiting)
            flawed = self.file(
                self.hydro,
                self.hydro.draft(samples.single_tariff("ge2019-generation", self.ago(3).year, 410_000_000, 0.1)),
            )
            steps.notify_flaw(
                actor=officer,
                docket=flawed,
                text="The investment plan does not say what each project achieves.",
                days=30,
            )
        self.file(
            self.grid,
            self.grid.draft(samples.single_tariff("ge2019-transmission", self.today.year, 12_000_000_000, 1.2)),
        )
        steps.initiate(
            actor=officer, licensee=self.grid.licensee, methodology=METHODOLOGIES["ge2019-dispatch"], year=self.today.year,
            due_on=self.today + timedelta(days=30), text="The dispatch tariff is to be reviewed. The licensee files the usual application.",
        )  # fmt: skip
