"""Handing the record's assets and projects over to a draft, and its asset base to an annual report."""

from collections.abc import Collection, Iterator, Sequence
from dataclasses import replace
from decimal import Decimal
from functools import lru_cache
from itertools import product

from django.utils.translation import gettext as _

from core.models import Job
from cycles import record
from cycles.assets import handed_over, history
from cycles.assets.history import Asset, History
from cycles.assets.history import at_allowed_cost as at_allowed_cost
from cycles.assets.lineage import Holding
from cycles.corrections.succession import UnitNames
from cycles.models import Report
from cycles.statements import Sourced
from filings import taken_down
from filings.applications import drafts, ledgers, lines, sources, undoing
from filings.models import Line, Source, Version
from filings.visibility import Screen
from rulebook.application import Row
from rulebook.calculation import evaluate
from rulebook.figures import key_of
from rulebook.ledgers import matching
from rulebook.ledgers.roll_forward import free_id, ids_as_asset, is_held
from rulebook.ledgers.summary import summarise
from rulebook.ledgers.tables import ASSETS, INVESTMENTS
from rulebook.methodology import Frame
from rulebook.problems import Problem
from rulebook.rules.corrections import DEPRECIATION, RAB
from tariffs import rows, runs
from tariffs.models import Determination

Handed = list[tuple[Asset, Row]]


def audited_rows(act: Determination, table: str) -> list[Row]:
    run = record.run_of(act)
    ledger = run.version.ledgers.defer("sums").filter(table=table).first()
    return list(rows.all_rows(run, ledger, Screen())) if ledger else []


def investments(act: Determination) -> list[Row]:
    """The act's investments, with each accepted report's outcome in place of the plan."""
    of = act.docket.application
    found = history.of(of.licensee_id, of.methodology_id, of.year, with_that_years_act=True).projects()
    own = (asset for asset in found if asset.holding.act.docket_id == act.docket_id and not asset.is_gone)
    return [asset.row | {"id": _ids(asset, asset.row)[0]} for asset in own if asset.table == INVESTMENTS]


def _results(holding: Holding, changed: Sequence[Asset]) -> dict[str, Decimal]:
    """The determination's results with the reports' outcomes in place of the rows that it counted."""
    run = record.run_of(holding.act)
    if not changed:
        return runs.graph_of(run.pk).results
    inputs = runs.inputs_of(run.pk)
    summaries = dict(inputs.summaries)
    last_planned = inputs.frame.methodology.investments_until(inputs.frame)

    def table_of(asset: Asset) -> str:
        """A plant's plan leaves out its last year's projects, but one that is built depreciates like any asset."""
        return ASSETS if asset.row["commissioned"].year > last_planned else asset.table

    for table in (ASSETS, INVESTMENTS):
        built = [asset.row for asset in changed if table_of(asset) == table and not asset.is_gone]
        agreed = [asset.agreed for asset in changed if asset.table == table and asset.agreed]
        summaries[table] += summarise(inputs.frame, table, built)
        summaries[table] -= summarise(inputs.frame, table, agreed)
    return evaluate(replace(inputs, summaries=summaries)).results


@lru_cache(maxsize=64)
def _capital(found: History, year: int) -> dict[str, Decimal]:
    changed = [asset for asset in found.projects() if asset.report]
    holdings = [holding for holding in found.current if year in holding.frame.years]
    if not any(asset.report and asset.report.year <= year for asset in changed) and not any(
        holding.frame.year <= plan.year <= year for holding in holdings for plan in found.reports
    ):
        return {}
    totals: dict[str, Decimal] = {}
    for holding in holdings:
        results = _results(holding, [asset for asset in changed if asset.holding is holding])
        names = UnitNames(holding.application.methodology_id, until=year)
        for unit in (each for each in holding.frame.units or ("",) if holding.units is None or each in holding.units):
            name = names.now(holding.application.licensee_id, unit, holding.frame.year)
            for pair in (RAB, DEPRECIATION):
                value = results.get(key_of(pair.topic.name, unit, year))
                for key in {key_of(pair.actual.name, place, year) for place in (name, "")} if value is not None else ():
                    totals[key] = totals.get(key, Decimal(0)) + (value or Decimal(0))
    return totals


def capital_in(licensee_id: int, methodology_id: str, year: int) -> dict[str, Sourced]:
    """The year's asset base and depreciation if the accepted investment reports are all that changed them.

    They are given for each unit and for the whole licensee, with all that it has absorbed.
    """
    found = history.of(licensee_id, methodology_id, year)
    reports = [plan for plan in found.reports if plan.year <= year]
    if not reports:
        return {}
    source = str(reports[-1]), reports[-1].get_absolute_url()
    return {key: Sourced(value, *source) for key, value in _capital(found, year).items()}


def recorded_capital(report: Report, frame: Frame, planned: Collection[str]) -> dict[str, Sourced]:
    """The same figures as part of the plan, wherever the audit struck something, so that it is not deducted twice."""
    offered, found = capital_in(report.licensee_id, report.methodology_id, report.year), {}
    for pair, unit in product((RAB, DEPRECIATION), frame.units or ("",)):
        actual, requested, recorded = (
            key_of(figure.name, unit, report.year) for figure in (pair.actual, pair.requested, pair.recorded)
        )
        if actual in offered and requested in planned and recorded in frame.slots:
            found[recorded] = offered[actual]
    return found


def actual_capital(act: Determination, year: int) -> dict[str, Sourced]:
    of = act.docket.application
    keys = {
        key_of(p.actual.name, unit, year) for p in (RAB, DEPRECIATION) for unit in record.frame_of(act).units or ("",)
    }
    return {key: each for key, each in capital_in(of.licensee_id, of.methodology_id, year).items() if key in keys}


def source_for(version: Version) -> Determination | None:
    """The latest of the determinations whose assets the version takes over."""
    return next((holding.act for holding in history.before(version).current), None)


def _ids(asset: Asset, row: Row) -> tuple[str, ...]:
    if asset.table == ASSETS:
        return (row["id"],)
    return (f"{asset.report.year}-{row['id']}",) if asset.report else ids_as_asset(row)


def _with_secrets(handed: Handed, licensee_id: int) -> Iterator[tuple[Asset, Row]]:
    """A takedown follows a line only within one licensee's table, so beyond that the line is marked confidential."""
    down = {holding: taken_down.of(holding.version).references for holding in {asset.holding for asset, _row in handed}}
    for asset, row in handed:
        moves = asset.table == INVESTMENTS or asset.holding.application.licensee_id != licensee_id
        is_down = moves and asset.agreed and asset.agreed["id"] in down[asset.holding].get(asset.table, ())
        yield asset, row | {"confidential": True} if is_down else row


def _keep_claims(draft: Version, found: History, table: str, handed: Handed) -> None:
    """A secret stays one when a project becomes an asset, and when its licensee is absorbed."""
    origins = {(asset.holding.version.pk, asset.table) for asset, _row in handed}
    for holding in found.current:
        for claim in holding.version.claims.filter(document=None):
            if claim.withholds and (claim.version_id, claim.table) in origins:
                draft.claims.get_or_create(
                    table=table, whole_table=claim.whole_table, document=None, defaults={"reason": claim.reason}
                )


def _put_register(draft: Version, found: History, handed: Handed) -> None:
    taken: set[str] = set()
    in_order = sorted(handed, key=lambda pair: pair[0].table != ASSETS)
    register = [
        row | {"id": free_id(taken, *_ids(asset, row)), "row": number}
        for number, (asset, row) in enumerate(in_order, 1)
    ]
    names = {"act": ", ".join(str(holding.act) for holding in found.current), "year": draft.frame.base_year}
    message = _("The register is that of %(act)s as audited, rolled forward to the end of %(year)s.") % names
    remedy = _("Add what was bought or retired outside the plan, and say that you have.")
    warning = Problem("carried_over", message, remedy, ASSETS, is_warning=True)
    ledgers.replace_rows(draft, ASSETS, register, warnings=[warning])


def _put_projects(draft: Version, handed: Handed) -> None:
    """The agreed projects join the draft's own. One that the licensee has filed or edited itself stays as it is."""
    agreed = [row for asset, row in handed if not asset.is_gone]
    if not agreed and not draft.ledgers.filter(table=INVESTMENTS).exists():
        return
    ledger = sources.ledger_of(draft, INVESTMENTS)
    carried = list(ledger.sources.filter(file=None))
    copied = ledger.lines.filter(source__in=[each.number for each in carried])
    own = list(lines.rows_of(ledger.lines.exclude(pk__in=copied).order_by("number"), INVESTMENTS))
    edited = list(lines.rows_of(copied.filter(edited=True).order_by("number"), INVESTMENTS))
    others = list(lines.rows_of(copied.filter(edited=False).order_by("number"), INVESTMENTS))
    # A row that was copied from the last application as it was filed gives way to what the record has for it.
    superseded = matching.paired(
        others, [asset.claimed or asset.agreed or row for asset, row in handed], matching.SAME_YEAR
    )
    again = matching.paired(others, agreed, matching.SAME_YEAR)
    kept = [*edited, *(row for n, row in enumerate(others) if n not in superseded and n not in again)]
    present = matching.paired(agreed, [*own, *edited], matching.SAME_YEAR)
    taken = {row["id"] for row in (*own, *kept)}
    added = [row | {"id": free_id(taken, *ids_as_asset(row))} for n, row in enumerate(agreed) if n not in present]
    if not added and len(kept) == len(edited) + len(others):
        return
    projects = [row | {"row": number} for number, row in enumerate((*added, *kept), 1)]
    number = max(ledger.sources.values_list("number", flat=True), default=Line.BY_HAND) + 1
    source = Source(number=carried[0].number, warnings=carried[0].warnings) if carried else Source(number=number)
    summary = summarise(draft.frame, INVESTMENTS, projects)
    incoming = sources.Incoming(source, projects, summary, {row["id"] for row in edited})
    undoing.forget(draft, INVESTMENTS)
    sources.exchange(ledger, carried, copied, [incoming] if projects else [])


def copy(job: Job, version_id: int) -> None:
    """Put the register, rolled forward to the new base year, in place of a draft's, and add the agreed projects."""
    version = Version.objects.filter(pk=version_id).first()
    if version is None or job.requested_by is None or not (found := history.before(version)).current:
        return
    frame = version.frame
    held = [pair for pair in handed_over.rows_for(frame, found, found.assets()) if is_held(pair[1], frame.base_year)]
    handed = list(_with_secrets(held, version.application.licensee_id))
    register = [pair for pair in handed if handed_over.table_in(frame, pair[0]) == ASSETS and not pair[0].is_gone]
    projects = [pair for pair in handed if handed_over.table_in(frame, pair[0]) == INVESTMENTS]
    with drafts.editing(job.requested_by, version) as draft:
        _put_register(draft, found, register)
        _put_projects(draft, projects)
        _keep_claims(draft, found, ASSETS, register)
        _keep_claims(draft, found, INVESTMENTS, projects)
