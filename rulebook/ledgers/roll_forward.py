"""An asset register as it stands at the end of a later base year."""

from collections.abc import Sequence
from dataclasses import replace
from datetime import date
from decimal import Decimal
from itertools import chain, count
from typing import NamedTuple

from rulebook.application import Row
from rulebook.calculation import Inputs
from rulebook.engine.graph import STEP, Node
from rulebook.engine.units import RATIO
from rulebook.figures import key_of
from rulebook.ledgers import row_rules
from rulebook.ledgers.layouts import Layout, layout
from rulebook.ledgers.tables import ASSETS, IN_SERVICE
from rulebook.methodology import Frame
from rulebook.rules import allocation, asset_base
from rulebook.text import rounded
from rulebook.worksheet import Key, Scope, Worksheet

ID_LENGTH = 100
_STATED = "accumulated_depreciation"


def free_id(taken: set[str], *wanted: str) -> str:
    """The first of these IDs that is free, or else the last with a number. It is then taken."""
    numbered = (f"{wanted[-1][: ID_LENGTH - 10]}-{number}" for number in count(2))
    found = next(each for each in chain((each[:ID_LENGTH] for each in wanted), numbered) if each not in taken)
    taken.add(found)
    return found


def ids_as_asset(project: Row) -> tuple[str, ...]:
    """What a project is called in the register: its own ID, unless an asset has that."""
    return project["id"], f"plan-{project['id']}", f"{project['commissioned'].year}-{project['id']}"


def as_asset(frame: Frame, project: Row) -> Row:
    """It goes on depreciating from the day on which `frame`'s methodology took it to be commissioned."""
    row = {name: value for name, value in project.items() if name != "justification"}
    if frame.methodology.investments_at_year_end and row["commissioned"].year == frame.year:
        row["commissioned"] = date(frame.year, 12, 31)
    return row


def is_held(row: Row, year: int) -> bool:
    """Whether it has not been retired by the end of the year."""
    return bool(row.get("retired", year + 1) > year)


def is_in_use(row: Row, year: int) -> bool:
    return row.get("status", IN_SERVICE) == IN_SERVICE and is_held(row, year)


def _with_formulas(plan: Layout, *keys: str) -> Layout:
    """Only the formulas that these rest on."""
    needed = set(keys)
    for formula in reversed(plan.formulas):
        if formula.key in needed:
            needed |= {key for key, _symbol in formula.inputs()}
    return replace(plan, formulas=tuple(formula for formula in plan.formulas if formula.key in needed))


def aged(frame: Frame, rows: Sequence[Row], base_year: int) -> list[Row]:
    """The rows of `frame`'s register, with any stated depreciation brought up to the end of `base_year`."""
    stated = [row for row in rows if _STATED in row]
    opening = key_of(row_rules.left_in_base_year.key, frame.base_year)
    tree = row_rules.left.tree([base_year - frame.base_year, opening, "rate", "age"])
    assert tree
    plan = _with_formulas(layout(frame, ASSETS), opening, "rate", "age")
    left = iter(plan.columns(stated, (*plan.formulas, Node("then", STEP, "", RATIO, tree=tree)))["then"])
    return [row | {_STATED: rounded(row["cost"] * (1 - next(left)), 2)} if _STATED in row else row for row in rows]


def book_values(frame: Frame, rows: Sequence[Row]) -> list[Decimal]:
    """What each row adds to the asset value at the end of the base year, before any share of another activity."""
    whole, funded = row_rules.opening.key, row_rules.opening_funded.key
    plan = _with_formulas(layout(frame, ASSETS), whole, funded)
    columns, year = plan.money_columns(rows), frame.base_year
    return [
        value - of_others if is_in_use(row, year) and row["commissioned"].year <= year else Decimal(0)
        for row, value, of_others in zip(rows, columns[whole], columns[funded], strict=True)
    ]


class Closing(NamedTuple):
    """Formula 3 for the whole company, from the end of the base year to the end of a later one."""

    opening: Decimal
    added: Decimal
    retired: Decimal
    depreciation: Decimal
    value: Decimal
    share: Decimal
    """What the activity bears of shared assets."""


def closing(inputs: Inputs, year: int) -> Closing:
    """Raises InvalidInput if a figure for the share of shared assets is missing."""
    frame = inputs.frame
    scope = Scope(Worksheet(frame, inputs.figures, inputs.summaries, inputs.parameters))
    keys = [asset_base.closing_value(scope, each) for each in range(frame.base_year, year + 1)]
    for key in filter(None, keys):
        scope.report(key)
    nodes = scope.sheet.graph().evaluated().nodes

    def value(key: Key) -> Decimal:
        return (nodes[key].value if key and key in nodes else None) or Decimal(0)

    def term(symbol: str) -> Decimal:
        steps = (nodes[key] for key in keys[1:] if key)
        return sum((value(key) for step in steps for key, name in set(step.inputs()) if name == symbol), Decimal(0))

    share = allocation.activity_share.key
    return Closing(
        value(keys[0]),
        term("pINV") - term("pTP"),
        term("RA"),
        term("D") - term("pDTP"),
        value(keys[-1]),
        value(share) if share in nodes else Decimal(1),
    )


def rolled_forward(
    frame: Frame, assets: Sequence[Row], plan: Sequence[Row], base_year: int
) -> tuple[list[Row], list[Row]]:
    """The register and the plan: projects due by `base_year` join the register, and retired assets leave it."""
    taken = {row["id"] for row in assets}
    due = [
        as_asset(frame, row) | {"id": free_id(taken, *ids_as_asset(row))}
        for row in plan
        if row["commissioned"].year <= base_year
    ]
    kept = aged(frame, [row for row in (*assets, *due) if is_held(row, base_year)], base_year)
    register = [row | {"row": number} for number, row in enumerate(kept, 1)]
    return register, [row for row in plan if row["commissioned"].year > base_year]
