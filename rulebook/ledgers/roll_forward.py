"""An asset register as it stands at the end of a later base year."""

from collections.abc import Sequence

from rulebook.application import Row
from rulebook.engine.graph import STEP, Node
from rulebook.engine.units import RATIO
from rulebook.ledgers import row_rules
from rulebook.ledgers.layouts import layout
from rulebook.ledgers.tables import ASSETS
from rulebook.methodology import Frame
from rulebook.text import rounded


def rolled_forward(
    frame: Frame, assets: Sequence[Row], plan: Sequence[Row], base_year: int
) -> tuple[list[Row], list[Row]]:
    """The register and the plan: projects due by `base_year` join the register, and retired assets leave it."""
    taken = {row["id"] for row in assets}
    due = [
        {name: value for name, value in row.items() if name != "justification"}
        | {"id": f"plan-{row['id']}"[:100] if row["id"] in taken else row["id"]}
        for row in plan
        if row["commissioned"].year <= base_year
    ]
    kept = [row for row in (*assets, *due) if row.get("retired", base_year + 1) > base_year]
    plan_of_table = layout(frame, ASSETS)
    tree = row_rules.left.tree([base_year - frame.base_year, f"left.{frame.base_year}", "rate", "age"])
    assert tree
    left = plan_of_table.columns(kept, (*plan_of_table.formulas, Node("then", STEP, "", RATIO, tree=tree)))["then"]
    register = []
    for number, (row, share) in enumerate(zip(kept, left, strict=True), 1):
        fixed = (
            {"accumulated_depreciation": rounded(row["cost"] * (1 - share), 2)}
            if "accumulated_depreciation" in row
            else {}
        )
        register.append(row | fixed | {"row": number})
    return register, [row for row in plan if row["commissioned"].year > base_year]
