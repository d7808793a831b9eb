"""Which source of suggestions serves which column."""

from collections.abc import Callable, Mapping

from filings.intake.suggestions import accounts, asset_groups, cost_centres, plain_choices
from filings.intake.suggestions.suggestion import Suggestion
from rulebook.methodology import Frame

_ONE_AT_A_TIME: dict[str, Callable[[Frame, str], Suggestion | None]] = {
    "class": asset_groups.suggest,
    "unit": cost_centres.suggest,
    "kind": plain_choices.kind,
    "status": plain_choices.status,
    "activity": plain_choices.activity,
}


def suggest(
    frame: Frame, column: str, values: Mapping[str, str], *, is_forecast: bool = False
) -> dict[str, Suggestion]:
    """`values` is every distinct value of the column, with its name if it has one. Doubtful values get no entry."""
    if column == "item":
        return accounts.suggest(frame, values, is_forecast=is_forecast)
    if column not in _ONE_AT_A_TIME:
        return {}
    found = {value: _ONE_AT_A_TIME[column](frame, f"{value}; {name}") for value, name in values.items()}
    return {value: suggestion for value, suggestion in found.items() if suggestion}
