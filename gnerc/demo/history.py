"""What happens between the demo's determinations, dated relative to today."""

from datetime import date, timedelta
from decimal import Decimal

from django.utils import timezone

from cycles.assets import investments
from cycles.corrections import handover, reports
from cycles.models import Report
from cycles.monthly_tariffs import monthly
from filings.models import Version
from gnerc.demo import samples
from gnerc.demo.cast import ANY_TEXT, Commission, Company, on, paper
from gnerc.demo.samples import SECRET
from rulebook.text import rounded
from tariffs.models import Determination

_DISTRIBUTION = "ge2019-distribution"
_PURCHASES = ("energy_cost", "capacity_cost", "transmission_cost", "dispatch_cost", "purchased_energy")


def two_periods(commission: Commission) -> None:
    """A year as planned, a shortfall that the second period recovers, a year still owed, and one under audit."""
    company, first = Company.found("Highland Power", "მთიანეთის ენერგია", "-highland"), timezone.localdate().year - 5
    earlier, later = samples.distribution(first, 4, 0.3), samples.distribution(first + 3, 4, 0.31)
    with on(date(first, 6, 20)):
        _decide(company, commission, company.draft(earlier))
    _invest(company, commission, first + 2)
    for year, sold in ((first + 1, "1"), (first + 2, "0.96")):
        _report(company, commission, earlier, year, Decimal(sold))
    with on(date(first + 3, 6, 20)):
        draft = company.draft(later)
        handover.take(actor=company.preparer, version=draft)
        _decide(company, commission, draft)
    _report(company, commission, earlier, first + 3, Decimal("1.02"))
    _report(company, commission, later, first + 4, Decimal("0.84"))


def _decide(company: Company, commission: Commission, draft: Version) -> Determination:
    docket = commission.accept(company.submit(draft))
    with on(commission.announce_hearing(docket) + timedelta(hours=3)):
        commission.hold_hearing(docket)
        return commission.adopt(commission.draft_act(docket))


def _after(year: int, month: int) -> date:
    return min(date(year + 1, month, 1), timezone.localdate())


def _invest(company: Company, commission: Commission, year: int) -> None:
    with on(_after(year, 3)):
        plan = investments.open_year(actor=company.preparer, methodology_id=_DISTRIBUTION, year=year)
        inspected, *_others, late = projects = list(plan.projects.all())
        for project in projects:
            investments.report_project(
                actor=company.preparer,
                project=project,
                reported=project.planned,
                completed_on=date(year + 1, 2, 10) if project == late else date(year, 12, 20),
                is_construction=project != late,
            )
        investments.file(actor=company.signatory, plan=plan)
        confirmed = rounded(inspected.planned * Decimal("0.94"), 2)
        investments.inspect(actor=commission.head, project=inspected, confirmed=confirmed, is_construction=True)
        investments.accept(actor=commission.officer, plan=plan)


def _report(company: Company, commission: Commission, sample: samples.Sample, year: int, sold: Decimal) -> None:
    """Everything goes to plan but the energy sold and bought, and what the record already knows."""
    with on(_after(year, 4)):
        report = reports.start(actor=company.preparer, methodology_id=_DISTRIBUTION, year=year)
        plan = reports.plan_of(report)
        values = {f"actual_{name}.{year}": rounded(sample.figures[f"{name}.{year}"] * sold, 2) for name in _PURCHASES}
        for key in reports.asked(report, plan).keys() - report.figures.keys():
            if key.startswith("actual_") and (planned := plan.figures.get(key.replace("actual_", "planned_"))):
                values[key] = rounded(planned.value * sold, 0) if key.startswith("actual_energy") else planned.value
        reports.set_figures(actor=company.preparer, report=report, values=values)
        reports.file(actor=company.signatory, report=report)
        if Report.objects.get(pk=report.pk).audit is None:
            reports.accept(actor=commission.officer, report=report)


def monthly_tariffs(commission: Commission, dispatcher: Company, transporter: Company) -> None:
    """One month published and then revised; the next waits for its data."""
    plant, officer = Company.found("Lowland Thermal", "ბარის თბოსადგური", "-thermal"), commission.officer
    month = (timezone.localdate().replace(day=1) - timedelta(days=40)).replace(day=1)
    rates = {"gas_transport_tariff": Decimal("1.884"), "regulation_fee_coefficient": Decimal("0.002")}
    with on(month + timedelta(days=9)):
        source = monthly.add_source(
            actor=officer,
            licensee=plant.licensee,
            name="Block 1",
            dispatcher=dispatcher.licensee,
            transporter=transporter.licensee,
            first_month=month,
        )
        contract = monthly.submit_contract(
            actor=plant.signatory,
            source=source,
            first_month=month,
            last_month=month + timedelta(days=360),
            price=Decimal("39.5"),
            settlement="Paid in lari within 20 days of the month's end.",
            file=paper(f"contract-{SECRET}.pdf", ANY_TEXT),
        )
        monthly.answer_contract(actor=officer, contract=contract, consent=True)

    def send(sender: Company, kind: str, value: int, because: str = "") -> None:
        file = paper(f"readings-{SECRET}.pdf", ANY_TEXT)
        monthly.send_datum(
            actor=sender.preparer,
            source=source,
            month=month,
            kind=kind,
            value=Decimal(value),
            file=file,
            corrected_because=because,
        )

    with on(monthly.next_month(month) + timedelta(days=5)):
        send(dispatcher, monthly.Kind.ENERGY, 118_400_000)
        send(transporter, monthly.Kind.GAS, 33_900_000)
        monthly.publish(actor=officer, source=source, month=month, rates=rates)
    with on(monthly.next_month(month) + timedelta(days=12)):
        send(transporter, monthly.Kind.GAS, 33_620_000, "A meter was recalibrated.")
        monthly.publish(
            actor=officer, source=source, month=month, rates=rates, reason="The volume of gas was corrected."
        )
