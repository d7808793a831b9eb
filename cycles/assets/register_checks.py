"""Matching a version's assets to their history once, and keeping the outcome for every page that needs it."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from decimal import Decimal
from typing import TypedDict, cast

from core import events, jobs
from core.models import Job
from cycles import record
from cycles.assets import comparison, handed_over, history
from cycles.assets.comparison import Cause, Pair, Valued
from cycles.assets.history import Asset, History, at_allowed_cost, counted_cost
from cycles.assets.lineage import Holding
from cycles.models import RegisterCheck
from filings.applications import lines
from filings.models import Ledger, Version
from rulebook.application import Row
from rulebook.ledgers.roll_forward import Closing, book_values, closing
from rulebook.ledgers.tables import ASSETS, INVESTMENTS, SHARED
from rulebook.methodology import Frame
from rulebook.text import rounded
from tariffs import runs

LARGEST = 50
"""How many of a cause's assets a page lists."""
WITHIN_A_PAGE = 4_000
"""The most lines, on both sides together, that are matched while a page waits."""
_FORMAT = 1


class Side(TypedDict):
    id: str
    name: str
    cost: str
    value: str


class Origin(TypedDict):
    """The line of an earlier application that the record's side comes from."""

    version: int
    table: str
    reference: str
    is_marked: bool


class Difference(TypedDict):
    recorded: Side | None
    filed: Side | None
    origin: Origin | None
    change: str


class OfCause(TypedDict):
    count: int
    change: str
    digest: str
    largest: list[Difference]


class Totals(TypedDict):
    agreed: list[str]
    """By current holding, what its rows are worth at the end of the base year as the determination counted them."""
    reports: dict[str, str]
    """By the key of an investment plan, what its report changes."""
    causes: dict[str, OfCause]
    untraced: list[str]
    """The year and the reference of each project in `History.untraced`."""
    rounding: str
    shared: str
    shared_borne: str
    """The application's shared assets: whole, and at the share that the record gives the activity."""


def closing_of(holding: Holding, base_year: int) -> tuple[int, Closing]:
    """The determination's own figures, for as far towards the end of `base_year` as they go."""
    year = min(base_year, holding.frame.years[-1])
    return year, closing(runs.inputs_of(record.run_of(holding.act).pk), year)


def _valued(frame: Frame, rows: Sequence[Row]) -> list[Valued]:
    return list(map(Valued, rows, book_values(frame, rows)))


def _recorded(frame: Frame, found: History) -> list[tuple[Asset, Valued]]:
    handed = list(handed_over.rows_for(frame, found, found.assets()))
    valued = _valued(frame, [row for _asset, row in handed])
    return [
        (asset, each._replace(value=Decimal(0)) if asset.is_gone else each)
        for (asset, _row), each in zip(handed, valued, strict=True)
    ]


def _filed(version: Version) -> list[Valued]:
    frame, found = version.frame, list[Row]()
    last_counted = frame.methodology.investments_until(frame)
    for ledger in version.ledgers.filter(table__in=(ASSETS, INVESTMENTS)).only("table", "version"):
        chosen = ledger.lines.all() if ledger.table == ASSETS else ledger.lines.filter(year__lte=last_counted)
        found += lines.rows_of(chosen.order_by("number"), ledger.table)
    return _valued(frame, found)


def _as_agreed(frame: Frame, asset: Asset) -> Valued | None:
    if asset.agreed is None:
        return None
    rows = handed_over.rolled(asset.holding, [(asset.table, at_allowed_cost(asset.agreed, asset.table))], frame)
    return _valued(frame, rows)[0]


def _side(each: Valued | None, share: Decimal, is_gone: bool = False) -> Side | None:
    if each is None:
        return None
    cost = Decimal(0) if is_gone else counted_cost(each.row)
    return Side(
        id=each.row["id"], name=each.row.get("name", ""), cost=str(cost), value=str(rounded(each.borne(share), 2))
    )


def _origin(asset: Asset) -> Origin:
    reference = asset.row["id"].removeprefix(asset.holding.prefix)
    is_marked = bool(asset.row.get("confidential"))
    return Origin(version=asset.holding.version.pk, table=asset.table, reference=reference, is_marked=is_marked)


def _listed(pairs: Sequence[tuple[Decimal, Pair]], shares: Mapping[Holding | None, Decimal]) -> Iterator[Difference]:
    for change, pair in sorted(pairs, key=lambda each: -abs(each[0])):
        asset, share = pair.asset, shares[pair.asset.holding if pair.asset else None]
        yield Difference(
            recorded=_side(pair.recorded, share, bool(asset and asset.is_gone)),
            filed=_side(pair.filed, share),
            origin=_origin(asset) if asset else None,
            change=str(rounded(change, 2)),
        )


def _of_record(
    frame: Frame, found: History, recorded: Sequence[tuple[Asset, Valued]], shares: Mapping[Holding | None, Decimal]
) -> tuple[list[str], dict[str, str]]:
    agreed: dict[Holding, Decimal] = defaultdict(Decimal)
    reports: dict[str, Decimal] = defaultdict(Decimal)
    for asset, each in recorded:
        share = shares[asset.holding]
        now = before = each.borne(share)
        if asset.report:
            before = counted.borne(share) if (counted := _as_agreed(frame, asset)) else Decimal(0)
            reports[str(asset.report.pk)] += now - before
        agreed[asset.holding] += before
    return [str(agreed[holding]) for holding in found.current], {key: str(value) for key, value in reports.items()}


def _work_out(version: Version, found: History) -> tuple[Totals, dict[str, list[Difference]]]:
    frame = version.frame
    shares: dict[Holding | None, Decimal] = {
        each: closing_of(each, frame.base_year)[1].share for each in found.holdings
    }
    shares[None] = shares[found.current[0]]
    recorded, audited_until = _recorded(frame, found), min(each.frame.base_year for each in found.current)
    by_cause: dict[Cause, list[tuple[Decimal, Pair]]] = defaultdict(list)
    rounding = shared = shared_borne = Decimal(0)
    for pair in comparison.pairs(recorded, _filed(version)):
        change = comparison.change(pair, shares)
        if cause := comparison.cause_of(pair, frame, audited_until):
            by_cause[cause].append((change, pair))
        else:
            rounding += change
        if pair.filed and pair.filed.row.get("activity") == SHARED:
            shared += pair.filed.value
            shared_borne += pair.filed.borne(shares[pair.asset.holding if pair.asset else None])
    differences = {cause.value: list(_listed(pairs, shares)) for cause, pairs in by_cause.items()}
    causes = {
        cause.value: OfCause(
            count=len(pairs),
            change=str(sum(change for change, _pair in pairs)),
            digest=events.digest(sorted(map(_essence, differences[cause.value])))[:16],
            largest=differences[cause.value][:LARGEST],
        )
        for cause, pairs in by_cause.items()
    }
    agreed, reports = _of_record(frame, found, recorded, shares)
    totals = Totals(
        agreed=agreed,
        reports=reports,
        causes=causes,
        untraced=[f"{project.plan.year}: {project.reference}" for project in found.untraced()],
        rounding=str(rounding),
        shared=str(shared),
        shared_borne=str(shared_borne),
    )
    return totals, differences


def _essence(difference: Difference) -> str:
    """An explanation holds for as long as the same assets differ by the same amounts."""
    sides = (side for side in (difference["recorded"], difference["filed"]) if side)
    return " ".join((*(f"{side['id']} {rounded(Decimal(side['cost']), 2)}" for side in sides), difference["change"]))


def _fingerprint(version: Version, found: History) -> str:
    ledgers = version.ledgers.filter(table__in=(ASSETS, INVESTMENTS)).values_list("pk", "revision")
    return events.digest([_FORMAT, found.digest, sorted(ledgers), version.frame.cost_places])


def _has_both(version: Version, found: History) -> bool:
    return bool(found.current) and version.ledgers.filter(table=ASSETS).exists()


def match(job: Job, version_id: int) -> None:
    if version := Version.objects.filter(pk=version_id).first():
        totals(version, history.before(version))


def pending(version: Version, found: History) -> Job | None:
    """The job that matches a large register, if it is out of date. A page asks this first, so that it never waits."""
    if not _has_both(version, found):
        return None
    if RegisterCheck.objects.filter(version=version, fingerprint=_fingerprint(version, found)).exists():
        return None
    ledgers = Ledger.objects.filter(version__in=[version, *(each.version for each in found.current)], table=ASSETS)
    if sum(ledger.count for ledger in ledgers.only("facets")) <= WITHIN_A_PAGE:
        return None
    job = jobs.latest(match, version_id=version.pk)
    return job if job and job.is_pending else jobs.enqueue(match, queue=jobs.FILES, version_id=version.pk)


def _up_to_date(version: Version, found: History, field: str) -> object:
    fingerprint = _fingerprint(version, found)
    kept = RegisterCheck.objects.filter(version=version, fingerprint=fingerprint).values_list(field, flat=True).first()
    if kept is not None:
        return kept
    totals, differences = _work_out(version, found)
    check = RegisterCheck(version=version, fingerprint=fingerprint, totals=totals, differences=differences)
    changing = ["fingerprint", "totals", "differences"]
    RegisterCheck.objects.bulk_create([check], update_conflicts=True, unique_fields=["version"], update_fields=changing)
    return getattr(check, field)


def totals(version: Version, found: History) -> Totals | None:
    """None if there is nothing to match: no earlier determination, or no register yet."""
    if not _has_both(version, found):
        return None
    return cast(Totals, _up_to_date(version, found, "totals"))


def differences(version: Version, found: History) -> dict[str, list[Difference]]:
    """All of them, by cause."""
    if not _has_both(version, found):
        return {}
    return cast(dict[str, list[Difference]], _up_to_date(version, found, "differences"))
