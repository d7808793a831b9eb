"""An application's register and plan against the history: each asset that differs, and why."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from decimal import Decimal
from enum import Enum
from typing import NamedTuple

from cycles.assets.history import Asset, counted_cost
from cycles.assets.lineage import Holding
from rulebook.application import Row
from rulebook.ledgers import matching
from rulebook.ledgers.roll_forward import is_held, is_in_use
from rulebook.ledgers.tables import OTHER, OWN, SHARED, UNFINISHED
from rulebook.methodology import Frame

TOLERANCE = Decimal("0.05")
"""GEL on one asset. Stated depreciation is rounded, and so is each year's that goes into it."""

_SET_BY_AUDIT = ("unit", "activity", "status", "third_party_cost", "retired")


class Cause(Enum):
    RETURNING = "returning"
    AGAINST_REPORT = "against_report"
    MISSING = "missing"
    MISSING_PROJECT = "missing_project"
    REVALUED = "revalued"
    UNKNOWN = "unknown"
    FINISHED = "finished"
    NEW = "new"
    RETIRED = "retired"


class Valued(NamedTuple):
    """A row, and its book value at the end of the base year before any share of another activity."""

    row: Row
    value: Decimal

    def borne(self, share: Decimal) -> Decimal:
        activity = self.row.get("activity", OWN)
        return self.value if activity == OWN else self.value * share if activity == SHARED else Decimal(0)


@dataclass(frozen=True, slots=True)
class Pair:
    """One asset in the record and in the application. Either side may lack it."""

    asset: Asset | None
    recorded: Valued | None
    filed: Valued | None


def pairs(recorded: Sequence[tuple[Asset, Valued]], filed: Sequence[Valued]) -> Iterator[Pair]:
    found = matching.paired([each.row for _asset, each in recorded], [each.row for each in filed])
    for position, (asset, each) in enumerate(recorded):
        yield Pair(asset, each, filed[found[position]] if position in found else None)
    taken = set(found.values())
    yield from (Pair(None, None, each) for position, each in enumerate(filed) if position not in taken)


def _counts(row: Row, year: int) -> bool:
    return is_in_use(row, year) and row.get("activity", OWN) != OTHER


def _returns(asset: Asset, recorded: Row, filed: Row) -> bool:
    """Whether the application undoes something that an audit did."""
    claimed = asset.claimed
    if claimed is None:
        return False
    if counted_cost(filed) > counted_cost(recorded) < claimed["cost"]:
        return True
    return any(filed.get(name) == claimed.get(name) != recorded.get(name) for name in _SET_BY_AUDIT)


def _terms(row: Row) -> tuple[object, ...]:
    return row["cost"], row["class"], row.get("third_party_cost", 0), row.get("activity", OWN)


def cause_of(pair: Pair, frame: Frame, audited_until: int) -> Cause | None:
    """None if the two agree. `audited_until` is the base year of the last audited register."""
    asset, recorded, filed, year = pair.asset, pair.recorded, pair.filed, frame.base_year
    counts_now = filed is not None and _counts(filed.row, year)
    if asset is None or recorded is None:
        assert filed
        if not counts_now or filed.row["commissioned"].year > year:
            return None
        return Cause.UNKNOWN if filed.row["commissioned"].year <= audited_until else Cause.NEW
    counted = not asset.is_gone and _counts(recorded.row, year)
    is_to_come = recorded.row["commissioned"].year > year
    if filed is None or not counts_now:
        if not counted or not (recorded.value or is_to_come):
            return None
        if filed and not is_held(filed.row, year):
            return Cause.RETIRED
        return Cause.MISSING_PROJECT if is_to_come else Cause.MISSING
    is_later = filed.row["commissioned"].year > recorded.row["commissioned"].year
    if recorded.row.get("status") == UNFINISHED and is_later and asset.claimed is None:
        return Cause.FINISHED
    if _returns(asset, recorded.row, filed.row):
        return Cause.RETURNING
    if not counted and filed.row["commissioned"].year > year:
        return None
    if counted and _terms(filed.row) == _terms(recorded.row) and abs(filed.value - recorded.value) <= TOLERANCE:
        return None
    return Cause.AGAINST_REPORT if asset.report else Cause.REVALUED


def change(pair: Pair, shares: Mapping[Holding | None, Decimal]) -> Decimal:
    """What the application adds to the record's asset value."""
    share = shares[pair.asset.holding if pair.asset else None]
    filed, recorded = (each.borne(share) if each else Decimal(0) for each in (pair.filed, pair.recorded))
    return filed - recorded
