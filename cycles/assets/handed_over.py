"""A history's assets as the rows of a new application."""

from collections.abc import Iterator, Sequence

from cycles.assets.history import Asset, History
from cycles.assets.lineage import Holding
from cycles.corrections.succession import UnitNames
from rulebook.application import Row
from rulebook.law.places import COMMON
from rulebook.ledgers.roll_forward import aged, as_asset
from rulebook.ledgers.tables import ASSETS, INVESTMENTS
from rulebook.methodology import Frame


def table_in(frame: Frame, asset: Asset) -> str:
    """A project joins the register once it is due."""
    is_due = asset.row["commissioned"].year <= frame.base_year
    return ASSETS if asset.table == ASSETS or is_due else INVESTMENTS


def _placed(row: Row, holding: Holding, frame: Frame, is_alone: bool, names: UnitNames) -> Row:
    """A voltage level that the new edition lacks is dropped. A lone plant's common assets stay its own among others."""
    unit, own = row.get("unit", COMMON), holding.frame.cost_places or ("",)
    name = names.now(holding.application.licensee_id, own[0] if unit == COMMON else unit, holding.frame.year)
    if unit == COMMON:
        is_its_own = not is_alone and len(own) == 1 and name in frame.cost_places
        return row | {"unit": name} if is_its_own else row
    if name != unit and name in frame.cost_places:
        return row | {"unit": name}
    if unit in holding.frame.methodology.levels and unit not in frame.cost_places:
        return {name: value for name, value in row.items() if name != "unit"}
    return row


def rolled(holding: Holding, rows: Sequence[tuple[str, Row]], frame: Frame) -> list[Row]:
    """Rows of a determination, each with its table there, as they stand at the end of `frame`'s base year."""
    as_assets = [
        as_asset(holding.frame, row) if table == INVESTMENTS and row["commissioned"].year <= frame.base_year else row
        for table, row in rows
    ]
    return aged(holding.frame, as_assets, frame.base_year)


def rows_for(frame: Frame, history: History, assets: Sequence[Asset]) -> Iterator[tuple[Asset, Row]]:
    is_alone = len(history.current) == 1
    names = UnitNames(frame.methodology.id, until=frame.years[0])
    for holding in history.holdings:
        own = [asset for asset in assets if asset.holding is holding]
        for asset, row in zip(own, rolled(holding, [(each.table, each.row) for each in own], frame), strict=True):
            yield asset, _placed(row, holding, frame, is_alone, names)
