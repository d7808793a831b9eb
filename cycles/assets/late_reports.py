"""Passing an accepted investment report on to the drafts that were started before it."""

from dataclasses import dataclass

from django.utils.translation import gettext_lazy

from core import events
from core.access import Refused
from core.models import User
from cycles import letters, record, statements
from cycles.assets import asset_register, history, lineage
from cycles.changing import changing
from cycles.corrections import reports
from cycles.models import InvestmentPlan, Report
from filings.models import Version
from rulebook.ledgers.tables import ASSETS


@dataclass(frozen=True)
class _Draft:
    """A letter's subject: it names the report, and leads to the draft."""

    version: Version
    plan: InvestmentPlan

    def __str__(self) -> str:
        return str(self.plan)

    def get_absolute_url(self) -> str:
        return self.version.get_absolute_url()


def pass_on(*, actor: User, plan: InvestmentPlan) -> None:
    family = record.family(plan.licensee_id, plan.methodology_id)
    started = Report.objects.filter(licensee__in=family, methodology_id=plan.methodology_id, state=Report.State.DRAFT)
    for report in started.filter(year__gte=plan.year, is_partial=False):
        _bring_up_to_date(actor, report)
    drafts = Version.objects.filter(
        submitted_at=None,
        application__licensee__in=family,
        application__methodology_id__in=lineage.editions(plan.methodology_id),
        ledgers__table=ASSETS,
    )
    news = gettext_lazy("Your draft application was started before this was accepted. Check its asset register.")
    for draft in drafts:
        if plan in history.before(draft).reports:
            letters.tell_licensee(draft.application.licensee, _Draft(draft, plan), news)


def _bring_up_to_date(actor: User, report: Report) -> None:
    """The figures that the site filled in follow the record. Those that the licensee typed stay."""
    try:
        asked = reports.asked(report, reports.plan_of(report))
    except Refused:
        return
    offered = asset_register.capital_in(report.licensee_id, report.methodology_id, report.year)
    with changing(report, Report.State.DRAFT) as report:
        saved = statements.from_json(report.figures)
        own = {key for key, each in saved.items() if not each.text}
        report.figures = statements.to_json(saved | {key: offered[key] for key in offered.keys() & asked.keys() - own})
    events.record(actor, "report.saved", report)
