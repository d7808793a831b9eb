"""One history for each asset and project: as agreed, as the audit left it, and as its investment report ended.

The hand-over, the annual report's asset base, the investment plans and the checks all read it here.
"""

from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass, field
from decimal import Decimal
from functools import cached_property

from django.db.models import Q

from core import events
from cycles import record
from cycles.assets import lineage
from cycles.assets.lineage import Holding
from cycles.models import InvestmentPlan, PlanChange, Project
from filings.applications import lines
from filings.models import Ledger, Version
from rulebook.application import Row
from rulebook.calculation import RULES_VERSION
from rulebook.figures import key_of
from rulebook.interim import investment_report
from rulebook.law.places import COMMON
from rulebook.ledgers import matching
from rulebook.ledgers.roll_forward import ID_LENGTH, ids_as_asset
from rulebook.ledgers.tables import ASSETS, IN_SERVICE, INVESTMENTS, TABLES, UNFINISHED, UNREGULATED
from rulebook.text import rounded
from tariffs import rows

_NAMES = {
    table: frozenset(column.name for column in TABLES[table].columns) | {"row"} for table in (ASSETS, INVESTMENTS)
}


def at_allowed_cost(row: Row, table: str) -> Row:
    """The line as it can be filed again: what the audit struck out does not come back."""
    kept = {name: value for name, value in row.items() if name in _NAMES[table]}
    if "allowed" not in row or row["allowed"] == row["cost"]:
        return kept
    if not row["allowed"]:
        return kept | {"status": UNREGULATED}
    if "accumulated_depreciation" in row and row["cost"]:
        kept["accumulated_depreciation"] = rounded(row["accumulated_depreciation"] * row["allowed"] / row["cost"], 2)
    if "third_party_cost" in row:
        kept["third_party_cost"] = min(row["third_party_cost"], row["allowed"])
    return kept | {"cost": row["allowed"]}


def counted_cost(row: Row) -> Decimal:
    return Decimal(row["cost"] if row.get("status", IN_SERVICE) == IN_SERVICE else 0)


@dataclass(slots=True, eq=False)
class Asset:
    holding: Holding
    table: str
    row: Row
    """As the record has it now."""
    agreed: Row | None = None
    """As the determination counted it. None if that does not have it."""
    claimed: Row | None = None
    """As it was filed before an audit changed it, in whichever period that was."""
    report: InvestmentPlan | None = None
    """The accepted report that the determination could not take into account."""
    is_gone: bool = False
    """It is not handed over, and is remembered only so that its return is noticed."""


@dataclass(frozen=True)
class Limits:
    """What the Commission allowed for a project, and what the licensee had asked for."""

    allowed: Decimal
    requested: Decimal


@dataclass
class _Reported:
    assets: list[Asset]
    untraced: list[Project] = field(default_factory=list)


@dataclass(frozen=True, eq=False)
class History:
    licensee_id: int
    holdings: Sequence[Holding]
    tariff_year: int = 0
    """A year whose report counts even if the next determination, calculated in it, agreed its projects."""

    @cached_property
    def current(self) -> list[Holding]:
        return [holding for holding in self.holdings if holding.is_current and not holding.is_apart]

    @cached_property
    def reports(self) -> list[InvestmentPlan]:
        """The accepted investment reports on the projects of any of the determinations."""
        found = InvestmentPlan.objects.filter(
            Q(act__docket__in=[each.act.docket_id for each in self.holdings]) | Q(year=self.tariff_year),
            state=InvestmentPlan.State.CLOSED,
            licensee__in={self.licensee_id, *(each.application.licensee_id for each in self.holdings)},
            methodology_id__in={
                key for each in self.holdings for key in lineage.editions(each.application.methodology_id)
            },
        )
        return list(found.select_related("statement").defer("statement__nodes", "statement__figures").order_by("year"))

    @cached_property
    def digest(self) -> str:
        """Changes whenever the history does."""
        held = [
            [each.act.pk, each.prefix, sorted(each.units or ()), each.is_current, each.is_apart]
            for each in self.holdings
        ]
        runs = [each.act.run_id for each in self.holdings]
        return events.digest(
            [RULES_VERSION, self.licensee_id, held, runs, [plan.statement_id for plan in self.reports]]
        )

    def __hash__(self) -> int:
        return hash(self.digest)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, History) and other.digest == self.digest

    def assets(self) -> list[Asset]:
        """Every asset and project. It reads whole registers."""
        return [asset for asset in self._with_reports(self._audited(None)).assets if not asset.holding.is_apart]

    def projects(self) -> list[Asset]:
        """The projects, and the assets of their years: all that an investment report can change."""
        return self._with_reports(self._audited(self._reported_years)).assets

    def untraced(self) -> list[Project]:
        """Projects whose late report changes a cost, but which the register may hold under other names."""
        return self._with_reports(self._audited(self._reported_years)).untraced

    def planned(self, year: int) -> list[Asset]:
        """The projects agreed for a year, before its report."""
        found = (asset for asset in self._audited(()) if asset.table == INVESTMENTS and not asset.is_gone)
        return [asset for asset in found if asset.row["commissioned"].year == year and counted_cost(asset.row)]

    def left_out_of(self, plan: InvestmentPlan) -> list[Asset]:
        """The projects that a later determination agreed for a plan's year."""
        planned = self.planned(plan.year)
        listed = {asset for _project, asset in self._traced(plan, planned)}
        return [asset for asset in planned if asset not in listed]

    def limits(self, plan: InvestmentPlan) -> dict[str, Limits]:
        """By reference, for those of a plan's projects that an audit cut."""
        pairs = self._traced(plan, self._audited(()))
        return {project.reference: found for project, asset in pairs if (found := _limits(project, asset))}

    @cached_property
    def _reported_years(self) -> set[int]:
        late = Project.objects.filter(plan__in=self.reports).exclude(completed_on=None)
        return {plan.year for plan in self.reports} | set(late.values_list("completed_on__year", flat=True).distinct())

    def _audited(self, years: Collection[int] | None) -> list[Asset]:
        """With `years`, the register is read only for the assets commissioned in them."""
        found = [asset for holding in self.holdings if holding.is_current for asset in _assets_of(holding, years)]
        for holding in (each for each in self.holdings if not each.is_current):
            struck = [asset for asset in _assets_of(holding, years, only_changed=True) if asset.claimed]
            filed = [asset.claimed or asset.row for asset in struck]
            near = {row["commissioned"].year for row in filed}
            later = [asset for asset in found if asset.row["commissioned"].year in near] if struck else []
            pairs = matching.paired(filed, [asset.row for asset in later], matching.SAME_YEAR)
            for position, asset in enumerate(struck):
                if position not in pairs:
                    found.append(Asset(holding, asset.table, asset.row, claimed=asset.claimed, is_gone=True))
                elif (now := later[pairs[position]]).claimed is None or now.claimed["cost"] < filed[position]["cost"]:
                    now.claimed = asset.claimed
        return found

    def _prefix(self, plan: InvestmentPlan) -> str:
        return next((each.prefix for each in self.holdings if each.application.licensee_id == plan.licensee_id), "")

    def _traced(self, plan: InvestmentPlan, assets: Sequence[Asset]) -> list[tuple[Project, Asset | None]]:
        """Each of a plan's projects, with what the determinations have for it."""
        projects, prefix = list(plan.projects.all()), self._prefix(plan)
        planned = [_planned_row(project, prefix) for project in projects]
        years = {plan.year, *(project.completed_on.year for project in projects if project.completed_on)}
        others = tuple({each.prefix for each in self.holdings} - {"", prefix})
        free = [asset for asset in assets if asset.report is None]
        by_id = {(asset.table, asset.row["id"]): asset for asset in reversed(free)}
        found: dict[int, Asset] = {}
        for position, row in enumerate(planned):
            names = [(INVESTMENTS, row["id"]), *((ASSETS, name[:ID_LENGTH]) for name in reversed(ids_as_asset(row)))]
            if name := next((each for each in names if each in by_id and _is_same(plan, row, by_id[each])), None):
                found[position] = by_id.pop(name)
        taken = set(found.values())
        near = [each for each in free if each.row["commissioned"].year in years and each not in taken]
        near = [each for each in near if not each.row["id"].removeprefix("plan-").startswith(others)]
        for view in (planned, [_built_row(project, row) for project, row in zip(projects, planned, strict=True)]):
            lost = [position for position in range(len(projects)) if position not in found]
            pairs = matching.paired([view[each] for each in lost], [each.row for each in near], matching.SAME_YEAR)
            found |= {lost[one]: near[other] for one, other in pairs.items()}
            taken = set(found.values())
            near = [each for each in near if each not in taken]
        return [(project, found.get(position)) for position, project in enumerate(projects)]

    def _home(self, plan: InvestmentPlan, row: Row) -> Holding | None:
        """The determination that a project belongs with, if none of them lists it."""
        current = [each for each in self.holdings if each.is_current and each.has(row)]

        def fit(holding: Holding) -> tuple[bool, ...]:
            return (
                row.get("unit", COMMON) in (COMMON, *holding.frame.cost_places),
                holding.act.docket_id == plan.act.docket_id,
                holding.application.licensee_id == plan.licensee_id,
            )

        return max(current, key=fit, default=None)

    def _with_reports(self, assets: list[Asset]) -> _Reported:
        result, years = _Reported(assets), self._reported_years
        near = [asset for asset in assets if asset.table == INVESTMENTS or asset.row["commissioned"].year in years]
        for plan in self.reports:
            traced = self._traced(plan, near)
            known = {asset for _project, asset in traced}
            for project, asset in traced:
                planned = _planned_row(project, self._prefix(plan))
                if asset and not asset.is_gone:
                    if not _was_known(plan, asset.holding) or _is_as_planned(asset.row, planned):
                        _apply(plan, project, asset, asset.row)
                elif (home := self._home(plan, planned)) and not _was_known(plan, home):
                    if plan.year <= home.frame.base_year and _may_hold(near, known, _built_row(project, planned)):
                        result.untraced += [project] if project.reported != _accepted(project) else []
                        continue
                    added = asset or Asset(home, INVESTMENTS, planned)
                    _apply(plan, project, added, planned)
                    added.holding, added.table = home, INVESTMENTS
                    result.assets += [] if asset else [added]
        return result


def _assets_of(holding: Holding, years: Collection[int] | None, only_changed: bool = False) -> Iterator[Asset]:
    changes, frame = rows.changed_rows(record.run_of(holding.act).pk), holding.frame
    last_agreed = frame.methodology.investments_until(frame)
    for ledger in Ledger.objects.filter(version=holding.version, table__in=(ASSETS, INVESTMENTS)).only("table"):
        table, changed = ledger.table, changes.get(ledger.table, {})
        chosen = lines.with_references(ledger, list(changed)) if only_changed else ledger.lines.all()
        if years is not None and table == ASSETS:
            chosen = chosen.filter(year__in=years)
        for filed in lines.rows_of(chosen.order_by("number"), table):
            agreed = changed.get(filed["id"], filed)
            if not holding.has(agreed) or (table == INVESTMENTS and agreed["commissioned"].year > last_agreed):
                continue
            row = filed if agreed is filed else at_allowed_cost(agreed, table)
            claimed = None if row is filed or row == filed else holding.named(filed)
            yield Asset(holding, table, holding.named(row), agreed, claimed)


def _planned_row(project: Project, prefix: str) -> Row:
    return lines.typed(INVESTMENTS, project.cells) | {
        "id": f"{prefix}{project.reference}"[:ID_LENGTH],
        "row": project.pk,
    }


def _built_row(project: Project, planned: Row) -> Row:
    """As the licensee's books would have it."""
    return planned | {"commissioned": project.completed_on or planned["commissioned"], "cost": project.reported or 0}


def _is_same(plan: InvestmentPlan, planned: Row, asset: Asset) -> bool:
    """For two rows with one ID. A project that an audit struck may be put into another year's plan."""
    if asset.row.get("name") != planned.get("name"):
        return False
    if asset.row["commissioned"].year == plan.year:
        return True
    is_struck_project = asset.table == INVESTMENTS and asset.claimed is not None and not counted_cost(asset.row)
    return is_struck_project and asset.holding.act.docket_id == plan.act.docket_id


def _was_known(plan: InvestmentPlan, holding: Holding) -> bool:
    """Whether the report had been accepted when the register that should show its outcome was filed."""
    assert plan.statement and holding.version.submitted_at
    return plan.year <= holding.frame.base_year and plan.statement.created_at <= holding.version.submitted_at


def _is_as_planned(row: Row, planned: Row) -> bool:
    return bool(counted_cost(row) == planned["cost"] and row["commissioned"] == planned["commissioned"])


def _may_hold(assets: Sequence[Asset], known: Collection[Asset | None], built: Row) -> bool:
    """Whether the register has assets that no project explains, of this one's class and year."""
    unexplained = (each.row for each in assets if each.table == ASSETS and each not in known and not each.is_gone)
    return any(
        (row["class"], row["commissioned"].year) == (built["class"], built["commissioned"].year) for row in unexplained
    )


def _accepted(project: Project) -> Decimal:
    assert project.plan.statement
    node = project.plan.statement.graph.nodes.get(key_of(investment_report.inspected_cost.key, project.reference))
    return node.shown if node and node.shown else Decimal(0)


def _limits(project: Project, asset: Asset | None) -> Limits | None:
    """The Commission's consent to a new cost takes the place of the audit's."""
    if asset is None or asset.claimed is None:
        return None
    consented = project.changes.filter(state=PlanChange.State.CONSENTED).last()
    allowed = max(counted_cost(asset.row), consented.cost if consented else Decimal(0))
    return Limits(allowed, asset.claimed["cost"]) if asset.claimed["cost"] > allowed else None


def _apply(plan: InvestmentPlan, project: Project, asset: Asset, row: Row) -> None:
    """Put the report's outcome in place of the plan."""
    cost = _accepted(project)
    if plan.act.docket.application.year > asset.holding.frame.year:
        # Only the report knows what the later determination's audit struck.
        assert plan.statement
        node = investment_report.cost_that_counts(plan.statement.graph.nodes, project.reference)
        cost = node.shown if node and node.shown else Decimal(0)
    elif limits := _limits(project, asset):
        cost = investment_report.without_struck(cost, limits.allowed, limits.requested)
    outcome = row | {"allowed": cost}
    if project.completed_on:
        outcome["commissioned"] = project.completed_on
        outcome.pop("status", None)
    else:
        outcome["status"] = UNFINISHED
    if outcome["commissioned"] != row["commissioned"]:
        outcome.pop("accumulated_depreciation", None)
    asset.row, asset.report, asset.is_gone = at_allowed_cost(outcome, asset.table), plan, not cost


def of(licensee_id: int, methodology_id: str, year: int, *, with_that_years_act: bool = False) -> History:
    """The history of an activity's assets during a year, under whichever edition they were determined."""
    if with_that_years_act:
        return History(licensee_id, lineage.holdings(licensee_id, methodology_id, year, year))
    return History(licensee_id, lineage.holdings(licensee_id, methodology_id, year - 1, year), tariff_year=year)


def before(version: Version) -> History:
    """What an application takes over, and must account for."""
    return History(version.application.licensee_id, lineage.holdings_before(version))
