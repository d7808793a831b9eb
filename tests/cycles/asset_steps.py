"""The steps that an asset takes between determinations."""

from decimal import Decimal as D

from core import jobs
from core.models import Job
from cycles.assets import asset_register, investments
from cycles.corrections import adjusting, handover, mergers
from filings.applications import carrying_over, drafts, lines
from rulebook.methodologies import METHODOLOGIES
from tests import stages
from tests.stages import fresh


def project(year, cost, **more):
    return {"name": "Site", "class": "land", "commissioned": year, "cost": cost, "unit": "lv", "justification": "Needed"} | more  # fmt: skip


def run_copies(draft):
    for kind in (carrying_over.copy_tables, asset_register.copy):
        if (job := jobs.latest(kind, version_id=draft.pk)) and job.state != Job.State.FAILED:
            jobs.run(job.pk)
    return fresh(draft)


def with_register(cycle, sample, day=None):
    """A full draft whose asset register is the one that the site hands over."""
    draft = cycle.draft(sample, day)
    handover.take(actor=cycle.preparer, version=draft, with_register=True)
    return run_copies(draft)


def started_on_site(cycle, year, from_last=False):
    """What "Start an application" does."""
    cycle.clock(f"{year}-06-20")
    draft = drafts.start(actor=cycle.preparer, methodology=METHODOLOGIES[cycle.methodology], year=year)
    if from_last:
        carrying_over.start_from_last(actor=cycle.preparer, version=draft)
    handover.take_at_start(actor=cycle.preparer, version=draft)
    return run_copies(draft)


def capital_in(draft):
    """The cost of all that counts in the draft's asset register and investment plan."""
    found = (r for g in draft.ledgers.filter(table__in=("assets", "investments")) for r in lines.rows_of(g.lines.all(), g.table))  # fmt: skip
    return sum(row["cost"] for row in found if row.get("status", "in_service") == "in_service")


def without_years(cycle, draft, *years):
    return cycle.set(draft, {key: None for key in draft.figures if key.endswith(tuple(f".{y}" for y in years))})


def close_plan(cycle, year, outcomes, day):
    cycle.clock(day)
    plan = investments.open_year(actor=cycle.preparer, methodology_id=cycle.methodology, year=year)
    for reference, (cost, completed) in outcomes.items():
        investments.report_project(
            actor=cycle.preparer, project=plan.projects.get(reference=reference), reported=D(cost),
            completed_on=completed, is_construction=True,
        )  # fmt: skip
    investments.file(actor=cycle.signatory, plan=plan)
    investments.accept(actor=cycle.commission.officer, plan=plan)


def audited(cycle, sample, *finds):
    docket = cycle.submit(cycle.draft(sample))
    audit = cycle.commission.open_audit(docket)
    for arguments, named in finds:
        stages.find(cycle.commission, audit, *arguments, **named)
    stages.report_published(cycle.commission, audit, cycle.clock)
    return stages.decided(cycle.commission, docket, cycle.clock)


def merge(first, second, year, successor=None):
    successor = successor or first
    mergers.enter(
        actor=first.commission.officer, successor=successor.licensee, predecessors=[first.licensee, second.licensee],
        methodology_id=first.methodology, year=year,
    )  # fmt: skip
    return successor.decide(adjusting.start_merger(actor=successor.preparer, methodology_id=first.methodology))
