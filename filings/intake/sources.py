"""A table is the lines of all its sources. A source is a sheet of a file, and how to read it."""

from collections import Counter, defaultdict
from collections.abc import Callable, Collection, Iterator, Mapping, Sequence
from dataclasses import replace
from decimal import Decimal

from filings.intake import tally
from filings.intake.asset_groups import BOTH_SIDES, one_number_problems
from filings.intake.cells import LONGEST_ID, listed
from filings.intake.columns import classifier
from filings.intake.tables import Reading
from rulebook.application import Row
from rulebook.ledgers.tables import TABLES
from rulebook.problems import Problem
from rulebook.text import gettext as _
from rulebook.text import grouped, plain

Taken = Callable[[Sequence[str]], Collection[str]]
"""Of these IDs, the ones that the table's other lines have."""


def give_ids(reading: Reading, number: int, may_number: bool, taken: Taken) -> list[Problem]:
    """Row numbers start again in each source, so from the second on they follow its number: 2-17."""
    ids = [row["id"] for row in reading.rows if "id" in row]
    if (reading.is_numbered and number > 1) or ((reading.is_numbered or may_number) and taken(ids)):
        for row in reading.rows:
            row["id"] = f"{number}-{row.get('id', '')}"[:LONGEST_ID]
        ids = [row["id"] for row in reading.rows]
    if not (repeated := taken(ids)):
        return []
    message = _("Line IDs of this file are already used in the table (%(count)s in all): %(ids)s.")
    message %= {"count": grouped(len(repeated)), "ids": listed(sorted(repeated), 10)}
    remedy = _("If they are the same lines, replace the earlier file instead. If not, say that IDs may repeat.")
    return [Problem("id_in_other_source", message, remedy, reading.table, "id", reading.sheet)]


def footprint(table: str, rows: Sequence[Row], base_year: int) -> dict[str, str]:
    """A source's money by account, year and month. Two sources with the same sums hold the same books."""
    sums: dict[tuple[object, ...], Decimal] = defaultdict(Decimal)
    kind, amount = classifier(table), TABLES[table].amount
    for row in rows:
        day = row.get("date") or row.get("commissioned")
        year = day.year if day else row.get("year", base_year)
        sums[row.get("account") or row.get(kind), year, day.month if day else 0] += row.get(amount, 0)
    return {f"{name}|{year}|{month}": plain(total) for (name, year, month), total in sums.items() if total}


def _by_year(prints: Sequence[Mapping[str, str]]) -> dict[str, Decimal]:
    sums: dict[str, Decimal] = defaultdict(Decimal)
    for each in prints:
        for key, total in each.items():
            sums[key.rpartition("|")[0]] += Decimal(total)
    return sums


def _is_mostly_in(own: Mapping[str, object], other: Mapping[str, object]) -> bool:
    same = sum(other.get(key) == total for key, total in own.items())
    return same * 2 > len(own)


def overlaps(table: str, prints: Sequence[tuple[str, Mapping[str, str]]]) -> Iterator[Problem]:
    """By each source's name and footprint: a file twice, a half year beside the whole, or postings beside their balance."""
    said: set[frozenset[int]] = set()
    for place, (name, own) in enumerate(prints):
        others = [each for each in range(len(prints)) if each != place]
        alike = [each for each in others if _is_mostly_in(own, prints[each][1])]
        if not alike and not any(key.rpartition("|")[2] != "0" for key in own):
            dated = [each for each in others if any(not key.endswith("|0") for key in prints[each][1])]
            alike = dated if _is_mostly_in(_by_year([own]), _by_year([prints[each][1] for each in dated])) else []
        if alike and (group := frozenset((place, *alike))) not in said:
            said.add(group)
            names = {"source": name, "others": ", ".join(prints[each][0] for each in alike)}
            message = _("%(source)s has the same sums as %(others)s, so the same money seems to be counted twice.")
            remedy = _("Remove one of them, or explain why both belong.")
            yield Problem("overlap", message % names, remedy, table, found=name, is_warning=True)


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
    """What is wrong only with several sources of one table at once."""
    if len(readings) < 2:
        return []
    table = readings[0].table
    prints = [(name, footprint(table, each.rows, base_year)) for name, each in zip(names, readings, strict=True)]
    return [*_one_number_across(readings), *overlaps(table, prints)]


def combined(readings: Sequence[Reading], may_number: Sequence[bool], names: Sequence[str], base_year: int) -> Reading:
    """One table from its sources, outside the site."""
    if len(readings) == 1:
        return readings[0]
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
