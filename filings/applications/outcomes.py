"""What came of reading a file, as it is kept with its upload for the pages and the API."""

from collections.abc import Sequence
from typing import Any, TypedDict

from django.utils.translation import gettext as _

from core import languages
from filings.intake import survey, tally
from filings.intake.tables import Reading
from rulebook.ledgers.tables import TABLES
from rulebook.problems import Problem

MOST_UNKNOWN_VALUES = 1000


class Outcome(TypedDict, total=False):
    problems: list[dict[str, Any]]
    answered: list[dict[str, Any]]
    notes: list[str]
    sheet: str
    """The sheet whose header and first rows follow."""
    sheets: list[str]
    layout: str
    header_row: int
    titles: list[str]
    above: list[str]
    positions: dict[str, int]
    years: dict[str, int]
    of_measures: list[int]
    preview: list[list[str]]
    unknown: dict[str, list[tuple[str, int, str]]]
    """By column, each value without a meaning, its number of lines and its name."""
    values: dict[str, list[dict[str, Any]]]
    tally: dict[str, Any]


def values_of(readings: Sequence[Reading]) -> dict[str, list[dict[str, Any]]]:
    found = [reading.values() for reading in readings]
    names = dict.fromkeys(name for each in found for name in each)
    return {
        name: [value.to_json() for value in survey.merged(v for each in found for v in each.get(name, ()))]
        for name in names
    }


def outcome_of(readings: Sequence[Reading], problems: Sequence[Problem], is_one_table: bool) -> Outcome:
    notes = []
    for table in dict.fromkeys(reading.table for reading in readings):
        own = [reading for reading in readings if reading.table == table]
        if (count := sum(len(reading.rows) for reading in own)) and not any(reading.errors for reading in own):
            message = _("Lines read for “%(table)s”: %(count)s.")
            notes.append(message % {"table": _(TABLES[table].label), "count": languages.number(count)})
        notes += [f"{each.sheet}: {note}" if len(own) > 1 else note for each in own for note in each.notes]
    outcome = Outcome(
        problems=[problem.to_json() for problem in problems],
        answered=[warning.to_json() for reading in readings for warning in reading.answered],
        notes=notes,
    )
    if is_one_table:
        outcome.update(_of_one_table(readings))
    return outcome


def _of_one_table(readings: Sequence[Reading]) -> Outcome:
    first = next((each for each in readings if each.header and each.header.errors), readings[0])
    values = values_of(readings)
    outcome = Outcome(sheet=first.sheet, sheets=list(first.sheets), preview=first.preview, values=values, unknown={})
    for name, found in values.items():
        counts = (sum(reading.unknown.get(name, {}).get(value["text"], 0) for reading in readings) for value in found)
        if unknown := [
            (value["text"], count, value["name"]) for value, count in zip(found, counts, strict=True) if count
        ]:
            outcome["unknown"][name] = unknown[:MOST_UNKNOWN_VALUES]
    if header := first.header:
        outcome.update(
            Outcome(header_row=header.number, titles=header.titles, above=header.above, positions=header.positions)
        )
        outcome["years"] = {str(year): position for year, position in header.years.items()}
        outcome["of_measures"] = sorted(header.of_measures)
        if not header.errors:
            outcome.update(Outcome(layout=first.layout, tally=tally.added(each.tally for each in readings).to_json()))
    return outcome


def storable(value: Any) -> Any:
    """PostgreSQL's JSON holds neither a NUL nor half of a surrogate pair, and a bad file can have both."""
    if isinstance(value, str):
        return value.replace("\0", "\ufffd").encode(errors="replace").decode()
    if isinstance(value, dict):
        return {storable(key): storable(each) for key, each in value.items()}
    return [storable(each) for each in value] if isinstance(value, list | tuple) else value
