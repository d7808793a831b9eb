"""An annual report, from its draft to its acceptance (Annex 1, Art. 22-28; Annex 2, Art. 16-20; Annex 3, Art. 16-19)."""

from collections.abc import Mapping
from dataclasses import replace
from decimal import Decimal

from django.db import transaction
from django.utils import timezone
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from audit import planning
from audit.models import Audit
from core import events, locks
from core.access import Refused, require
from core.models import LICENSEE_ROLES, Licensee, Role, User, Visibility
from cycles import access, letters, record, statements
from cycles.assets import asset_register
from cycles.changing import changing
from cycles.corrections import plans, posting
from cycles.corrections.plans import Plan
from cycles.models import PastPlan, Report, Statement
from cycles.monthly_tariffs import transition
from cycles.statements import Sourced
from filings.applications.drafts import guard
from rulebook.engine.graph import Graph
from rulebook.figures import Section, Slot, key_of
from rulebook.interim import annual_report
from rulebook.law.texts import GENERATION
from rulebook.methodologies.merger import MERGERS

State = Report.State


def plan_of(report: Report) -> Plan:
    plan = plans.plan_for(report.licensee, report.methodology_id, report.year, statements.from_json(report.figures))
    if plan is None:
        raise Refused(_("The site holds no plan for that year. The Commission can enter it from its determination."))
    if not report.is_partial:
        recorded = asset_register.recorded_capital(report, plan.frame, plan.figures)
        return replace(plan, figures=plan.figures | recorded)
    frame = plan.frame
    kept = {k: each for k, each in plan.figures.items() if annual_report.taken_early(frame, frame.slots[k].figure.name)}
    return replace(plan, figures=kept)


def asked(report: Report, plan: Plan) -> dict[str, Slot]:
    """The figures that the licensee gives."""
    has_months = report.is_partial or (bool(plan.frame.units) and plan.frame.methodology.texts[0] is GENERATION)
    monthly = transition.priced_monthly(report.licensee_id, plan.frame, report.year)
    slots = plans.asked_slots(plan.frame, plan.figures)
    slots = {
        key: slot for key, slot in slots.items() if slot.figure.section is not Section.FUEL or slot.place not in monthly
    }
    return {key: slot for key, slot in slots.items() if has_months or slot.figure.name != annual_report.MONTHS.name}


def _figures(report: Report, plan: Plan, with_replacements: bool) -> dict[str, Sourced]:
    slots, url = asked(report, plan), report.get_absolute_url()
    given = {
        key: each if each.text else Sourced(each.value, str(report), url)
        for key, each in statements.from_json(report.figures).items()
        if key in slots
    }
    if with_replacements and not report.is_partial:
        # What the site filled in follows an investment report that was accepted after the filing.
        offered = asset_register.capital_in(report.licensee_id, report.methodology_id, report.year)
        given |= {key: each for key, each in offered.items() if key in given and given[key].url != url}
    for key, (value, reason) in report.replaced.items() if with_replacements else ():
        given[key] = Sourced(Decimal(value), _("Replaced by the Commission: %(reason)s") % {"reason": reason}, url)
    if report.is_partial:
        for unit in plan.frame.units or ("",):
            if (key := key_of(annual_report.MONTHS.name, unit)) not in given:
                raise Refused(_("“%(title)s” is missing.") % {"title": slots[key].title}, field=key)
    return plan.figures | given


def preview(report: Report) -> Graph:
    plan = plan_of(report)
    return statements.work_out(plan.frame, _figures(report, plan, False))


def _known(report: Report, plan: Plan) -> dict[str, Sourced]:
    """Inflation that an earlier report gave, and the asset base that the investment reports lead to."""
    known, slots = {}, asked(report, plan)
    earlier = Report.objects.filter(
        licensee=report.licensee, methodology_id=report.methodology_id, state=State.ACCEPTED
    )
    for other in earlier.select_related("checked"):
        assert other.checked
        for key, each in statements.from_json(other.checked.figures).items():
            if key.startswith(annual_report.ACTUAL_CPI.name):
                known[key] = Sourced(each.value, str(other), other.get_absolute_url())
    if not report.is_partial:
        known |= asset_register.capital_in(report.licensee_id, report.methodology_id, report.year)
    return {key: each for key, each in known.items() if key in slots}


@transaction.atomic
def start(*, actor: User, methodology_id: str, year: int, is_partial: bool = False) -> Report:
    """The licensee's report on a year that has ended, or on the past months of this one. It is made only once."""
    licensee = require(actor, *LICENSEE_ROLES).licensee
    assert licensee
    locks.hold(f"cycle of {licensee.pk}")
    identity = {"licensee": licensee, "methodology_id": methodology_id, "year": year, "is_partial": is_partial}
    if existing := Report.objects.filter(**identity).first():
        return existing
    today, report = timezone.localdate(), Report(**identity)
    if is_partial and (year != today.year or not annual_report.is_revenue_cap(methodology_id)):
        raise Refused(_("Only this year's past months can be reported early, and only under a revenue cap."))
    if not is_partial and year >= today.year:
        raise Refused(_("A year can be reported once it has ended."))
    report.figures = statements.to_json(_known(report, plan_of(report)))
    report.save()
    events.record(actor, "report.started", report)
    return report


def set_figures(*, actor: User, report: Report, values: Mapping[str, Decimal | None], seen: str | None = None) -> None:
    access.require_own(actor, report.licensee_id)
    with changing(report, State.DRAFT) as report:
        guard(seen, str(report.revision))
        plan, saved = plan_of(report), statements.from_json(report.figures)
        for key in values.keys() - asked(report, plan).keys():
            raise Refused(_("“%(key)s” is not a figure that this report gives.") % {"key": key})
        statements.check_each(plan.frame, {key: value for key, value in values.items() if value is not None})
        for key, value in values.items():
            if value is None:
                saved.pop(key, None)
            elif key not in saved or saved[key].value != value:
                saved[key] = Sourced(value)
        report.figures = statements.to_json(saved)
        events.record(actor, "report.saved", report)


def _calculate(report: Report, visibility: str, with_replacements: bool) -> Statement:
    plan = plan_of(report)
    return statements.make(report.licensee, plan.frame, _figures(report, plan, with_replacements), visibility)


def reaches_bound(report: Report, statement: Statement | None) -> bool:
    return bool(not report.is_partial and statement and annual_report.units_at_bound(statement.graph))


def _open_audit(report: Report, statement: Statement) -> None:
    if report.audit is None and reaches_bound(report, statement):
        subject = _("The components of the correction for %(year)s (%(methodology)s)") % {
            "year": report.year,
            "methodology": _(report.methodology.title),
        }
        report.audit = planning.open_compulsory(licensee=report.licensee, subject=subject)


def file(*, actor: User, report: Report, seen: str | None = None) -> None:
    access.require_own(actor, report.licensee_id, Role.SIGNATORY)
    with changing(report, State.DRAFT) as report:
        if seen is not None and seen != str(report.revision):
            raise Refused(_("The draft changed after you opened this page. Check it again, then certify."))
        today = timezone.localdate()
        report.filed = _calculate(report, Visibility.PARTIES, False)
        for key, each in statements.from_json(report.filed.figures).items():
            if key.startswith(annual_report.MONTHS.name) and report.year == today.year and each.value >= today.month:
                raise Refused(_("Only months that have ended can be reported."))
        report.state, report.filed_on, report.returned_because = State.FILED, today, ""
        _open_audit(report, report.filed)
        events.record(actor, "report.filed", report, digest=statements.digest_of(report.filed))


def replaceable(report: Report) -> dict[str, Slot]:
    plan = plan_of(report)
    of_plan = {
        key: plan.frame.slots[key] for key in plan.figures if plan.frame.slots[key].figure.section is Section.PLAN
    }
    return asked(report, plan) | of_plan


def replace_figure(*, actor: User, report: Report, key: str, value: Decimal | None, reason: str) -> None:
    """Put the verified value in place of a filed one or, with no value, restore the filed one."""
    require(actor, *access.CHECKERS)
    with changing(report, State.FILED) as report:
        if report.audit and report.audit.members.filter(user=actor, has_conflict=True).exists():
            raise Refused(_("You have declared a conflict of interest, so someone else must take your place."))
        if key not in replaceable(report):
            raise Refused(_("“%(key)s” is not a figure that this report gives.") % {"key": key}, field="key")
        report.replaced.pop(key, None)
        if value is not None:
            report.replaced[key] = [f"{value:f}", reason]
        report.checked = _calculate(report, Visibility.STAFF, True) if report.replaced else None
        events.record(actor, "report.figure_replaced", report, key=key, value=value)


def send_back(*, actor: User, report: Report, reason: str) -> None:
    require(actor, *access.DECIDERS)
    with changing(report, State.FILED) as report:
        report.state, report.returned_because = State.DRAFT, reason
        report.replaced, report.filed, report.checked = {}, None, None
        letters.tell_licensee(report.licensee, report, gettext_lazy("The Commission has sent it back for correction."))
        events.record(actor, "report.sent_back", report)


def awaits_audit(report: Report) -> bool:
    return report.audit is not None and report.audit.state != Audit.State.PUBLISHED


@transaction.atomic
def accept(*, actor: User, report: Report, seen: str | None = None) -> Report:
    """Make the correction final. If the checked figures reach 10% unaudited, this opens the audit instead."""
    require(actor, *access.DECIDERS)
    with changing(report, State.FILED) as report:
        if seen is not None and seen != str(report.revision):
            raise Refused(_("The report has changed since you opened it. Read it again."))
        if awaits_audit(report):
            raise Refused(
                _("The report of audit %(number)s must be final and published.") % {"number": report.audit_id}
            )
        report.checked = _calculate(report, Visibility.STAFF, True)
        _open_audit(report, report.checked)
        if not awaits_audit(report):
            report.state, report.accepted_on = State.ACCEPTED, timezone.localdate()
            statements.publish(report.filed, report.checked)
            letters.tell_licensee(report.licensee, report, gettext_lazy("The Commission has accepted it."))
    if report.state == State.ACCEPTED:
        posting.post(report.licensee_id, report.methodology_id, posting.Occasion.REPORT)
        events.record(actor, "report.accepted", report, digest=statements.digest_of(report.checked))
    return report


def years_with_plan(licensee: Licensee, methodology_id: str) -> list[int]:
    entered = PastPlan.objects.filter(licensee=licensee, methodology_id=methodology_id).values_list("year", flat=True)
    set_here = {year for act in record.acts([licensee.pk], methodology_id) for year in record.years_of(act)}
    mergers = record.acts([licensee.pk], MERGERS[methodology_id].id) if methodology_id in MERGERS else []
    consolidated = {year for act in mergers for year in record.years_of(act)}
    held = (year for year in set_here | consolidated if record.acts_by_unit(licensee.pk, methodology_id, year))
    return sorted({*entered, *held})
