"""A table is the lines of all its sources. A source is a sheet of a file, and how to read it."""

from collections import Counter, defaultdict
from collections.abc import Callable, Collection, Iterator, Sequence
from dataclasses import replace
from string import ascii_lowercase

from filings.intake import tally
from filings.intake.amounts import put
from filings.intake.asset_groups import BOTH_SIDES, one_number_problems
from filings.intake.cells import LONGEST_ID, listed
from filings.intake.overlaps import Part, footprint, missing_months, overlaps
from filings.intake.tables import Reading
from rulebook.problems import Problem
from rulebook.text import gettext as _
from rulebook.text import grouped

Taken = Callable[[Sequence[str]], Collection[str]]
"""Of these IDs, the ones that the table's other lines have."""


def give_ids(reading: Reading, number: int, may_number: bool, taken: Taken) -> list[Problem]:
    """Row numbers start again in each source, so from the second on they follow its number: 2-17."""
    ids = [row["id"] for row in reading.rows if "id" in row]
    if (reading.is_numbered and number > 1) or ((reading.is_numbered or may_number) and taken(ids)):
        own = [row.get("id", "") for row in reading.rows]
        # Lines that were carried over from an earlier application can have been numbered in the same way.
        for letter in ("", *ascii_lowercase):
            ids = [f"{number}{letter}-{each}"[:LONGEST_ID] for each in own]
            if not taken(ids):
                break
        put(reading.rows, "id", ids)
    if not (repeated := taken(ids)):
        return []
    message = _("Line IDs of this file are already used in the table (%(count)s in all): %(ids)s.")
    message %= {"count": grouped(len(repeated)), "ids": listed(sorted(repeated), 10)}
    remedy = _("If they are the same lines, replace the earlier file instead. If not, say that IDs may repeat.")
    return [Problem("id_in_other_source", message, remedy, reading.table, "id", reading.sheet)]


def _one_number_across(readings: Sequence[Reading]) -> Iterator[Problem]:
    """One branch can have a group's old assets, and another its new ones."""
    used: dict[tuple[str, str], set[str]] = defaultdict(set)
    for reading in readings:
        for group, editions in reading.by_one_number.items():
            used[group] |= editions
    said = {problem.found for reading in readings for problem in reading.problems if problem.code == BOTH_SIDES}
    for problem in one_number_problems(used):
        if problem.code == BOTH_SIDES and problem.found not in said:
            yield replace(problem, part=readings[0].table)


def together(readings: Sequence[Reading], names: Sequence[str], base_year: int) -> list[Problem]:
    """What is wrong with all of a table's sources taken together. Two with one name are readings of one sheet."""
    table, header = readings[0].table, readings[0].header
    if len(readings) < 2 and not (header and "date" in header.positions):
        return []
    parts = [
        Part(name, footprint(table, each.rows, base_year), each.rows.__iter__, name)
        for name, each in zip(names, readings, strict=True)
    ]
    return [*_one_number_across(readings), *overlaps(table, parts), *missing_months(table, parts, base_year)]


def combined(readings: Sequence[Reading], may_number: Sequence[bool], names: Sequence[str], base_year: int) -> Reading:
    """One table from its sources, outside the site."""
    if len(readings) == 1:
        return replace(readings[0], problems=[*readings[0].problems, *together(readings, names, base_year)])
    ids: set[str] = set()
    whole = replace(readings[0], rows=[], problems=[], notes=[], answered=[], surveyed=[], unknown={})
    # A company's own IDs are kept before any row number is.
    for place in sorted(range(len(readings)), key=lambda place: readings[place].is_numbered or may_number[place]):
        reading = readings[place]
        whole.problems += give_ids(reading, place + 1, may_number[place], ids.intersection)
        ids.update(row["id"] for row in reading.rows if "id" in row)
    for reading in readings:
        whole.rows += reading.rows
        whole.problems += reading.problems
        whole.notes += reading.notes
        whole.answered += reading.answered
        whole.surveyed += reading.surveyed
        for name, counts in reading.unknown.items():
            whole.unknown[name] = counts + whole.unknown.get(name, Counter())
    whole.problems += together(readings, names, base_year)
    whole.tally = tally.added(reading.tally for reading in readings)
    return whole
