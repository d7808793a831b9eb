"""Telling which rows of two asset registers are the same asset."""

from collections.abc import Callable, Hashable, Iterable, Sequence

from rulebook.application import Row

Mark = Callable[[Row], Hashable]
"""What two rows must share to be taken for one asset. None says that the row has no such mark."""


def _name(row: Row) -> str:
    return " ".join(row.get("name", "").casefold().split())


def _named(*more: Mark) -> Mark:
    """Two assets are not alike merely because neither has a name."""
    return lambda row: (name, *(mark(row) for mark in more)) if (name := _name(row)) else None


def _id(row: Row) -> Hashable:
    return str(row["id"])


def _class(row: Row) -> Hashable:
    return str(row["class"])


def _year(row: Row) -> Hashable:
    return int(row["commissioned"].year)


def _origin(row: Row) -> Hashable:
    return row["class"], row["commissioned"]


def _origin_and_cost(row: Row) -> Hashable:
    return row["class"], row["commissioned"], row["cost"]


SAME_YEAR: tuple[Mark, ...] = (
    lambda row: (row["id"], row.get("name"), row["class"], row["commissioned"]),
    _named(_origin_and_cost),
    _named(_id, _year),
    _named(_origin),
    _named(_class, _year),
    lambda row: (row["id"], row["class"], row["commissioned"].year),
    _origin_and_cost,
)
"""The surest first. An ID alone never decides, since many registers number their rows afresh."""

ANY_YEAR: tuple[Mark, ...] = (*SAME_YEAR, _named(_id), _named(_class, lambda row: row["cost"]))


def paired(one: Sequence[Row], other: Sequence[Row], marks: Iterable[Mark] = ANY_YEAR) -> dict[int, int]:
    """For a position in `one`, the position of the same asset in `other`. No row is used twice."""
    found: dict[int, int] = {}
    left, right = list(range(len(one))), list(range(len(other)))
    for mark in marks:
        if not left or not right:
            break
        waiting: dict[Hashable, list[int]] = {}
        for position in reversed(right):
            waiting.setdefault(mark(other[position]), []).append(position)
        waiting.pop(None, None)
        for position in left:
            if candidates := waiting.get(mark(one[position])):
                found[position] = candidates.pop()
        taken = set(found.values())
        left = [position for position in left if position not in found]
        right = [position for position in right if position not in taken]
    return found
