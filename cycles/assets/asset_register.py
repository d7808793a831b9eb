"""The assets as the last determination and the accepted investment reports leave them."""

from dataclasses import replace
from decimal import Decimal

from django.utils.translation import gettext as _

from core.models import Job
from cycles import record
from cycles.models import InvestmentPlan
from cycles.statements import Sourced
from filings.applications import drafts, ledgers, lines
from filings.models import Version
from filings.visibility import Screen
from rulebook.application import Row
from rulebook.calculation import evaluate
from rulebook.figures import key_of
from rulebook.ledgers.roll_forward import rolled_forward
from rulebook.ledgers.summary import summarise
from rulebook.ledgers.tables import ASSETS, INVESTMENTS, TABLES
from rulebook.problems import Problem
from rulebook.text import rounded
from tariffs import rows, runs
from tariffs.models import Determination


def audited_rows(act: Determination, table: str) -> list[Row]:
    run = record.run_of(act)
    ledger = run.version.ledgers.defer("sums").filter(table=table).first()
    return list(rows.all_rows(run, ledger, Screen())) if ledger else []


def at_allowed_cost(row: Row, table: str) -> Row:
    """The line as it can be filed again: what the audit struck out does not come back."""
    kept = {column.name: row[column.name] for column in TABLES[table].columns if column.name in row} | {
        "row": row["row"]
    }
    if "allowed" not in row or row["allowed"] == row["cost"]:
        return kept
    if not row["allowed"]:
        return kept | {"status": "unregulated"}
    if "accumulated_depreciation" in row:
        kept["accumulated_depreciation"] = rounded(row["accumulated_depreciation"] * row["allowed"] / row["cost"], 2)
    if "third_party_cost" in row:
        kept["third_party_cost"] = min(row["third_party_cost"], row["allowed"])
    return kept | {"cost": row["allowed"]}


def _closed_plans(act: Determination) -> list[InvestmentPlan]:
    of = act.docket.application
    found = InvestmentPlan.objects.filter(licensee=of.licensee_id, methodology_id=of.methodology_id, year__gte=of.year)
    return list(found.filter(state=InvestmentPlan.State.CLOSED).order_by("year"))


def _outcomes(plan: InvestmentPlan) -> list[Row]:
    assert plan.statement
    nodes, found = plan.statement.graph.nodes, []
    for project in plan.projects.all():
        node = nodes.get(key_of("accepted", project.reference))
        if node and node.value:
            row = lines.typed(INVESTMENTS, project.cells) | {
                "id": f"{plan.year}-{project.reference}"[:100],
                "row": project.pk,
            }
            state = {"commissioned": project.completed_on} if project.completed_on else {"status": "unfinished"}
            found.append(at_allowed_cost(row | state | {"allowed": node.shown}, INVESTMENTS))
    return found


def investments(act: Determination) -> list[Row]:
    """The act's investments, with each accepted report's outcome in place of that year's plan."""
    closed = _closed_plans(act)
    years = {plan.year for plan in closed}
    planned = [row for row in audited_rows(act, INVESTMENTS) if row["commissioned"].year not in years]
    return [
        *(at_allowed_cost(row, INVESTMENTS) for row in planned),
        *(row for plan in closed for row in _outcomes(plan)),
    ]


def actual_capital(act: Determination, year: int) -> dict[str, Sourced]:
    """The year's asset base and depreciation if the accepted investment reports are all that changed them."""
    closed = [plan for plan in _closed_plans(act) if plan.year <= year]
    if not closed:
        return {}
    inputs = runs.inputs_of(record.run_of(act).pk)
    summaries = {**inputs.summaries, INVESTMENTS: summarise(inputs.frame, INVESTMENTS, investments(act))}
    results: dict[str, Decimal] = evaluate(replace(inputs, summaries=summaries)).results
    keys = (key_of(name, unit, year) for name in ("rab", "depreciation") for unit in inputs.frame.units or ("",))
    source = str(closed[-1]), closed[-1].get_absolute_url()
    return {f"actual_{key}": Sourced(results[key], *source) for key in keys if key in results}


def source_for(version: Version) -> Determination | None:
    of = version.application
    if ASSETS not in of.methodology.tables:
        return None
    earlier = (
        act
        for act in reversed(record.acts([of.licensee_id], of.methodology_id))
        if act.docket.application.year < of.year
    )
    return next(earlier, None)


def copy(job: Job, version_id: int) -> None:
    """Put the register, rolled forward to the new base year, in place of a draft's."""
    version = Version.objects.filter(pk=version_id).first()
    act = source_for(version) if version else None
    if version is None or act is None or job.requested_by is None:
        return
    held = [at_allowed_cost(row, ASSETS) for row in audited_rows(act, ASSETS)]
    register, _later = rolled_forward(record.frame_of(act), held, investments(act), version.frame.base_year)
    names = {"act": act, "year": version.frame.base_year}
    message = _("The register is that of %(act)s as audited, rolled forward to the end of %(year)s.") % names
    remedy = _("Add what was bought or retired outside the plan, and say that you have.")
    with drafts.editing(job.requested_by, version) as draft:
        warning = Problem("carried_over", message, remedy, ASSETS, is_warning=True)
        ledgers.replace_rows(draft, ASSETS, register, warnings=[warning])
        # A secret investment stays a secret when it becomes an asset.
        for claim in record.run_of(act).version.claims.filter(document=None, table__in=(ASSETS, INVESTMENTS)):
            if claim.withholds:
                draft.claims.get_or_create(
                    table=ASSETS, whole_table=claim.whole_table, document=None, defaults={"reason": claim.reason}
                )
