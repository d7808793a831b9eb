"""A year's plan: from the determination on this site, or as staff entered it from an earlier one."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from functools import lru_cache
from uuid import UUID

from django.db import transaction
from django.utils.translation import gettext as _

from core import events, locks
from core.access import Refused, require
from core.models import Licensee, User
from cycles import access, record, statements
from cycles.corrections import joint_plans, tariff_days
from cycles.models import PastPlan, Report
from cycles.statements import Sourced
from rulebook.figures import Section, Slot, key_of
from rulebook.interim import annual_report, months, plan
from rulebook.methodologies import guaranteed_capacity
from rulebook.methodology import Frame
from rulebook.rules import corrections
from tariffs import determinations, explanations, runs
from tariffs.models import Determination


@dataclass(frozen=True)
class Plan:
    frame: Frame
    """That of the year's report."""
    figures: dict[str, Sourced]
    source: str
    url: str
    act: Determination | None = None

    @property
    def covers_whole_year(self) -> bool:
        act, year = self.act, self.frame.years[-1]
        if act is None or act.valid_from is None or act.valid_until is None:
            return True
        return act.valid_from <= date(year, 1, 1) and date(year, 12, 31) <= act.valid_until


def report_frame(methodology_id: str, calculation_year: int, year: int, units: Sequence[str]) -> Frame:
    return Frame(annual_report.REPORTS[methodology_id], calculation_year, year - calculation_year, tuple(units))


@lru_cache(maxsize=64)
def _planned(run_id: UUID, year: int) -> dict[str, plan.Planned]:
    return plan.planned(runs.inputs_of(run_id), year, runs.graph_of(run_id))


def _of_act(act: Determination, year: int) -> Plan:
    run, of = record.run_of(act), act.docket.application
    frame, figures = report_frame(of.methodology_id, of.year, year, record.frame_of(act).units), {}
    filed, allowed = determinations.filed_run(run), _planned(run.pk, year)
    for key, each in allowed.items():
        url = explanations.url_of(run, each.node) if each.node else run.get_absolute_url()
        figures[key] = Sourced(each.value, str(act.number), url)
    for key, each in _planned(filed.pk, year).items() if filed != run else ():
        requested = key.replace("planned_", "requested_", 1)
        if key.startswith("planned_") and key in allowed and each.value > allowed[key].value:
            url = explanations.url_of(filed, each.node) if each.node else filed.get_absolute_url()
            figures[requested] = Sourced(each.value, str(act.docket), url)
    own = {key: each for key, each in figures.items() if key in frame.slots}
    return Plan(frame, own, str(act), act.get_absolute_url(), act)


def of_entry(entered: PastPlan) -> Plan:
    frame = report_frame(entered.methodology_id, entered.calculation_year, entered.year, entered.units)
    url = entered.get_absolute_url()
    figures = {key: Sourced(Decimal(value), entered.decision, url) for key, value in entered.figures.items()}
    return Plan(frame, figures, entered.decision, url)


def _own_act(licensee: Licensee, methodology_id: str, year: int) -> Determination | None:
    """The determination that has the whole of the year's plan, if one has."""
    found = set(record.acts_by_unit(licensee.pk, methodology_id, year).values())
    return found.pop() if len(found) == 1 and not any(map(record.is_consolidation, found)) else None


def _joint(licensee: Licensee, methodology_id: str, year: int) -> Plan | None:
    found = joint_plans.of(licensee.pk, methodology_id, year, _of_act)
    return Plan(found.frame, found.figures, found.source, found.url) if found else None


def plan_for(
    licensee: Licensee, methodology_id: str, year: int, reported: Mapping[str, Sourced] | None = None
) -> Plan | None:
    """`reported` are the figures of a report, which may cover only the year's first months."""
    if methodology_id not in annual_report.REPORTS:
        return None
    if act := _own_act(licensee, methodology_id, year):
        found = _of_act(act, year)
    elif entered := PastPlan.objects.filter(licensee=licensee, methodology_id=methodology_id, year=year).first():
        found = of_entry(entered)
    elif merged := _joint(licensee, methodology_id, year):
        found = merged
    else:
        return None
    if methodology_id != guaranteed_capacity.OF_2019.id:  # Its past tariff is only a part of the published one.
        found.figures.update(_tariffs_in_force(licensee, methodology_id, found, reported or {}))
    return found


def _tariffs_in_force(
    licensee: Licensee, methodology_id: str, of: Plan, reported: Mapping[str, Sourced]
) -> Iterator[tuple[str, Sourced]]:
    """The register also knows adjustments, errata and a court's orders."""
    year, levels = of.frame.years[-1], of.frame.methodology.levels
    for place in levels or of.frame.units or ("",):
        covered = reported.get(key_of(annual_report.MONTHS.name, "" if levels else place))
        length = covered.value if covered else Decimal(months.YEAR)
        tariff = tariff_days.average(licensee.pk, methodology_id, key_of(tariff_days.TARIFF, place), year, length)
        if tariff and (key := key_of(corrections.PAST_TARIFF.name, place, year)) in of.figures:
            yield key, tariff


def entry_slots(frame: Frame) -> dict[str, Slot]:
    return {key: slot for key, slot in frame.slots.items() if slot.figure.section is Section.PLAN}


def check_entry(
    licensee: Licensee, methodology_id: str, calculation_year: int, year: int, units: Sequence[str]
) -> Frame:
    if methodology_id not in annual_report.REPORTS:
        raise Refused(_("This methodology has no annual report."), field="methodology")
    frame = report_frame(methodology_id, calculation_year, year, units)
    for problem in frame.problems():
        if problem.key == "period_years":
            message = _("The tariff year must follow the calculation year by at most %(most)s.")
            raise Refused(message % {"most": frame.methodology.period[1]}, field="year")
        raise Refused(f"{problem.message} {problem.remedy}", field=problem.key)
    if act := _own_act(licensee, methodology_id, year):
        raise Refused(_("%(act)s already has the plan for that year.") % {"act": act}, field="year")
    reports = Report.objects.filter(licensee=licensee, methodology_id=methodology_id, year=year)
    if reports.filter(state=Report.State.ACCEPTED).exists():
        raise Refused(_("A report on that year has been accepted, so its plan cannot be changed."), field="year")
    return frame


@transaction.atomic
def enter(
    *,
    actor: User,
    licensee: Licensee,
    methodology_id: str,
    calculation_year: int,
    year: int,
    decision: str,
    values: Mapping[str, Decimal | None],
    units: Sequence[str] = (),
) -> PastPlan:
    """Enter, or correct, one year of a determination that the site does not hold."""
    require(actor, *access.DECIDERS)
    locks.hold(f"cycle of {licensee.pk}")
    frame = check_entry(licensee, methodology_id, calculation_year, year, units)
    given = {key: value for key, value in values.items() if value is not None}
    for key in given.keys() - entry_slots(frame).keys():
        raise Refused(_("“%(key)s” is not a figure of the plan.") % {"key": key})
    statements.check_each(frame, given)
    if not any(key.startswith("planned_") for key in given):
        raise Refused(_("Enter the planned figures."))
    # A report in which everything is 1 finds whatever the plan itself lacks.
    trial = dict.fromkeys(asked_slots(frame, given), Decimal(1)) | given
    statements.work_out(
        frame,
        {key: Sourced(value) for key, value in trial.items() if frame.slots[key].figure.section is not Section.FUEL},
    )
    content = {"calculation_year": calculation_year, "units": list(units), "decision": decision}
    entered = PastPlan.objects.update_or_create(
        licensee=licensee,
        methodology_id=methodology_id,
        year=year,
        defaults=content | {"figures": {key: f"{value:f}" for key, value in given.items()}},
    )[0]
    events.record(actor, "past_plan.entered", entered, figures=entered.figures, decision=decision)
    return entered


def asked_slots(frame: Frame, planned: Mapping[str, object]) -> dict[str, Slot]:
    """What a report gives: an actual figure only where the plan has its counterpart."""
    counterparts = {key: key.replace("actual_", "planned_", 1) for key in frame.slots if key.startswith("actual_")}
    return {
        key: slot
        for key, slot in frame.slots.items()
        if slot.figure.section is Section.FUEL
        or (
            slot.figure.section is Section.ACTUALS
            and (counterparts.get(key) not in frame.slots or counterparts[key] in planned)
        )
    }
