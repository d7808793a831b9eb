"""What waits for a person between determinations."""

from collections.abc import Iterator

from django.db.models import Q, QuerySet
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext as _

from audit.models import Audit
from core import languages
from core.access import has_role
from core.models import Licensee, Role, User
from core.pages import Task
from cycles.corrections import adjusting, balance, follow_ups, losses, price_caps, reports
from cycles.market import sector
from cycles.models import GasContract, GasSource, InvestmentPlan, PastPlan, PlanChange, PriceList, Report
from cycles.monthly_tariffs import monthly
from filings.proceeding.calendar import Calendar
from rulebook.interim import annual_report
from rulebook.methodologies import METHODOLOGIES
from rulebook.methodologies.adjustments import MID_PERIOD
from tariffs.models import Determination, Merger

_YEARS_REMINDED = 4
"""An older year's correction has passed its own tariff year."""


def tasks_for(user: User, calendar: Calendar) -> Iterator[Task]:
    if user.licensee:
        yield from _of_licensee(user.licensee)
        yield from _of_sources(user, calendar)
    elif has_role(user, Role.CASE_OFFICER):
        yield from _of_officer()
        yield from _to_publish(calendar)


def activities(licensee: Licensee) -> list[str]:
    """The methodologies under which the licensee can have a report."""
    acts = Determination.objects.filter(docket__application__licensee=licensee, adopted_at__isnull=False)
    determined = set(acts.exclude(run=None).values_list("docket__application__methodology_id", flat=True))
    entered = set(PastPlan.objects.filter(licensee=licensee).values_list("methodology_id", flat=True))
    merged = set(Merger.objects.filter(successor=licensee).values_list("methodology_id", flat=True))
    return [each for each in annual_report.REPORTS if each in determined | entered | merged]


def adjustment_is_due(licensee: Licensee, methodology_id: str) -> bool:
    if methodology_id not in MID_PERIOD or follow_ups.pending(
        licensee.pk, MID_PERIOD[methodology_id], with_drafts=False
    ):
        return False
    lines = balance.lines(licensee.pk, methodology_id)
    return any(line.calls_for_adjustment and not line.recoveries for line in lines) and bool(
        adjusting.remaining(licensee, methodology_id)
    )


def _adjustments(audited: QuerySet[Report]) -> Iterator[Task]:
    recent = audited.filter(
        state=Report.State.ACCEPTED, audit__isnull=False, year__gt=timezone.localdate().year - _YEARS_REMINDED
    )
    for licensee, methodology_id in {
        (each.licensee, each.methodology_id) for each in recent.select_related("licensee")
    }:
        if adjustment_is_due(licensee, methodology_id):
            yield Task(_("Adjust the tariffs during the period"), str(licensee), reverse("cycle", args=[licensee.pk]))


def _of_licensee(licensee: Licensee) -> Iterator[Task]:
    this_year, own = timezone.localdate().year, Report.objects.filter(licensee=licensee)
    for methodology_id in activities(licensee):
        found = {each.year: each for each in own.filter(methodology_id=methodology_id, is_partial=False)}
        for year in reports.years_with_plan(licensee, methodology_id):
            report = found.get(year)
            if this_year - _YEARS_REMINDED <= year < this_year and (
                report is None or report.state == Report.State.DRAFT
            ):
                url = report.get_absolute_url() if report else reverse("cycle", args=[licensee.pk])
                yield Task(
                    _("File the annual report for %(year)s") % {"year": year},
                    _(METHODOLOGIES[methodology_id].title),
                    url,
                )
    yield from _adjustments(own)


def _of_sources(user: User, calendar: Calendar) -> Iterator[Task]:
    own = user.licensee_id
    for source in GasSource.objects.filter(Q(licensee=own) | Q(dispatcher=own) | Q(transporter=own)):
        for month in monthly.months(source):
            about, url = (
                f"{source}, {languages.month(month.start)}",
                f"{source.get_absolute_url()}#m{month.start:%Y-%m}",
            )
            if source.licensee_id == own and month.lacks_contract:
                yield Task(_("Submit the gas contract"), about, url, month.contract_due(calendar))
            for kind in monthly.Kind:
                if month.has_ended and monthly.reporter(source, kind) == own and kind not in month.latest:
                    yield Task(
                        _("Send the data: %(kind)s") % {"kind": kind.label}, about, url, month.data_due(calendar)
                    )


def _to_publish(calendar: Calendar) -> Iterator[Task]:
    for source in GasSource.objects.select_related("licensee"):
        for month in monthly.months(source):
            if month.awaits_publication:
                label = _("Publish the revised tariff") if month.tariffs else _("Publish the month's tariff")
                url = reverse("publish-month", args=[source.pk, f"{month.start:%Y-%m}"])
                yield Task(label, f"{source}, {languages.month(month.start)}", url, month.publication_due(calendar))


def _of_officer() -> Iterator[Task]:
    for audit in Audit.objects.filter(kind=Audit.Kind.COMPULSORY, starts_on=None).select_related("licensee"):
        yield Task(
            _("Set the dates and the team of the compulsory audit"),
            str(audit),
            reverse("change-audit", args=[audit.pk]),
        )
    for report in Report.objects.filter(state=Report.State.FILED).select_related("licensee", "audit"):
        if not reports.awaits_audit(report):
            yield Task(_("Check the report"), f"{report}, {report.licensee}", report.get_absolute_url())
    yield from _adjustments(Report.objects.all())
    for plan in InvestmentPlan.objects.filter(state=InvestmentPlan.State.REPORTED).select_related("licensee"):
        yield Task(_("Check the investment report"), f"{plan}, {plan.licensee}", plan.get_absolute_url())
    for asked in PlanChange.objects.filter(state=PlanChange.State.WAITING).select_related("project__plan__licensee"):
        plan = asked.project.plan
        yield Task(
            _("Answer the request to change the plan"),
            f"{plan}, {plan.licensee}",
            reverse("answer-change", args=[asked.pk]),
        )
    for contract in GasContract.objects.filter(state=GasContract.State.WAITING).select_related("source__licensee"):
        yield Task(
            _("Answer on the gas contract"), str(contract.source), reverse("answer-contract", args=[contract.pk])
        )
    for prices in PriceList.objects.filter(state=PriceList.State.WAITING).select_related("licensee"):
        yield Task(
            _("Announce the tariffs"),
            f"{prices}, {prices.licensee}",
            prices.get_absolute_url(),
            price_caps.due_on(prices),
        )
    for found in losses.latest().filter(year__gte=timezone.localdate().year - _YEARS_REMINDED):
        if losses.awaits_recalculation(found):
            url = f"{reverse('cycle', args=[found.licensee_id])}#losses"
            yield Task(_("Consider recalculating the normative losses"), f"{found.licensee}, {found.year}", url)
    if names := sorted({str(price.licensee) for price, _changes in sector.stale_prices()}):
        yield Task(_("End-user tariffs that rest on old prices"), ", ".join(names), reverse("stale-tariffs"))
