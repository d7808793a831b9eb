"""The end-user tariffs that follow from an act together with another, as the act states them."""

from datetime import date
from typing import Any, NamedTuple, TypedDict

from rulebook.engine.graph import Node
from rulebook.rules import supply
from tariffs import register
from tariffs.models import Determination


class Sum(TypedDict):
    figure: dict[str, Any]
    first_day: str
    last_day: str
    other: str
    """The number of the act that sets the other part."""


class Sums(TypedDict):
    rows: list[Sum]
    unset: list[str]
    """The keys of the end-user tariffs in the act's calculation that hold on none of its days."""


class Row(NamedTuple):
    node: Node
    first_day: date
    last_day: date
    other: str


def of(draft: Determination) -> Sums | None:
    application = draft.docket.application
    if draft.run is None or not application.methodology.levels:
        return None
    tariffs, rows = register.laid_out(application.licensee, draft), []
    for tariff in tariffs:
        others = [term.determination for term in tariff.terms if term.determination]
        if len(others) == 1:  # The draft has no number yet.
            first, last = str(tariff.validity.lower), str(tariff.last_day)
            rows.append(Sum(figure=tariff.figure, first_day=first, last_day=last, other=others[0]))
    holding = {each.key for each in tariffs if each.determination == draft and not each.parts}
    unset = [node.key for node in draft.run.published if node.rule == supply.end_user_tariff.name]
    return Sums(rows=rows, unset=[key for key in unset if key not in holding]) if rows else None


def shown(sums: Sums | None) -> list[Row]:
    return [
        Row(
            Node.from_json(row["figure"]),
            date.fromisoformat(row["first_day"]),
            date.fromisoformat(row["last_day"]),
            row["other"],
        )
        for row in (sums["rows"] if sums else [])
    ]
