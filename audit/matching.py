"""Which line of an amended table is which line of the earlier one."""

from collections import defaultdict
from collections.abc import Callable, Hashable
from dataclasses import dataclass

from django.db.models import Exists, OuterRef

from filings.applications import lines
from filings.models import Ledger
from rulebook.law.places import COMMON
from rulebook.ledgers.tables import IN_SERVICE, OWN, Kind


@dataclass(frozen=True)
class Pair:
    """A line's ID before and after. One that was added has no `old`, and one that went has no `new`."""

    old: str | None
    new: str | None
    is_changed: bool = True


@dataclass(frozen=True)
class _Line:
    reference: str
    substance: Hashable
    caption: str
    in_books: Hashable


def _differing(ours: Ledger, theirs: Ledger) -> list[_Line]:
    declared = ours.declared
    counted = [
        column.name
        for column in declared.columns
        if column.kind not in (Kind.ID, Kind.TEXT) and not column.is_descriptive and column.name != "confidential"
    ]
    blanks = {"unit": COMMON, "activity": OWN, "status": IN_SERVICE, "year": ours.version.frame.base_year}
    same = theirs.lines.filter(reference=OuterRef("reference"), cells=OuterRef("cells"))
    stored = ours.lines.filter(~Exists(same)).order_by("number")
    found = []
    for reference, cells, caption, *private in stored.values_list("reference", "cells", "caption", *lines.FOR_PARTIES):
        row = blanks | lines.typed(ours.table, cells)
        substance = tuple(row.get(name) for name in counted)
        words = "".join(filter(str.isalnum, caption.casefold()))
        found.append(_Line(reference, substance, words, (row.get("account"), row.get("date"), *private)))
    return found


_LIKENESSES: tuple[tuple[Callable[[_Line], Hashable], bool], ...] = (
    (lambda line: (line.substance, line.caption, line.in_books, line.reference), False),
    (lambda line: (line.substance, line.caption, line.in_books), False),
    (lambda line: (line.substance, line.caption), False),
    (lambda line: (line.substance, line.reference), False),
    (lambda line: (line.caption, line.reference), False),
    (lambda line: line.caption or None, True),
    (lambda line: line.substance, True),
    (lambda line: line.reference, False),
)
"""What makes two lines the same one, the surest first; and whether it counts only if no other line shares it."""


def _by(likeness: Callable[[_Line], Hashable], found: dict[str, _Line]) -> dict[Hashable, list[_Line]]:
    groups = defaultdict(list)
    for line in found.values():
        if (key := likeness(line)) is not None:
            groups[key].append(line)
    return groups


@dataclass(frozen=True)
class Change:
    """A line, a figure or the list of units, by its ID or key before and after. It may be in only one version."""

    table: str
    old: str | None
    new: str | None


def pairs(old: Ledger, new: Ledger) -> list[Pair]:
    """For every line that is not the same to the letter in both. A line has changed only if a formula could tell."""
    gone = {line.reference: line for line in _differing(old, new)}
    come = {line.reference: line for line in _differing(new, old)}
    found = []
    for likeness, must_be_alone in _LIKENESSES:
        candidates = _by(likeness, come)
        for key, earlier in _by(likeness, gone).items():
            later = candidates.get(key, [])
            if must_be_alone and (len(earlier), len(later)) != (1, 1):
                continue
            for was, now in zip(earlier, later, strict=False):
                found.append(Pair(was.reference, now.reference, was.substance != now.substance))
                del gone[was.reference], come[now.reference]
    return [*found, *(Pair(None, each) for each in come), *(Pair(each, None) for each in gone)]
