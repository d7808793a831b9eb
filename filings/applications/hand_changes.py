"""Changes made by hand to a file's lines. They are kept cell by cell, so that they outlast new answers about the file."""

from collections.abc import Sequence
from typing import Any, TypedDict

from filings.applications import lines
from filings.models import Ledger, Line, Source
from rulebook.application import Row


class HandChange(TypedDict):
    place: str
    """The row in the file, and the year where years are columns."""
    id: str
    """The line's ID now, or when it was deleted."""
    before: dict[str, Any]
    after: dict[str, Any] | None
    """The cells that were changed, with null for an empty one. Null if the line was deleted."""


def _place(source: Source, row_in_file: int, row: Row) -> str:
    return f"{row_in_file}/{row['year']}" if source.options.get("years") else str(row_in_file)


def note(ledger: Ledger, line: Line, row: Row | None) -> None:
    """`row` is what the line is about to become."""
    source = ledger.sources.filter(number=line.source).only("by_hand", "options", "ledger").first()
    if source is None:
        return
    was = lines.stored(lines.row_of(line, ledger.table, for_parties=True))
    earlier = next(
        (each for each in source.by_hand if each["id"] == line.reference and each["after"] is not None), None
    )
    as_read = was | (earlier["before"] if earlier else {})
    place = earlier["place"] if earlier else _place(source, line.row_in_file, was)
    if row is None:
        change = HandChange(place=place, id=line.reference, before=as_read, after=None)
    else:
        now = lines.stored(row)
        typed_before, typed_now = (lines.typed(ledger.table, _filled(each)) for each in (as_read, now))
        names = {name for name in {*as_read, *now} if typed_before.get(name) != typed_now.get(name)}
        names |= earlier["after"].keys() - earlier["before"].keys() if earlier else set()
        before, after = ({name: each.get(name) for name in names} for each in (as_read, now))
        change = HandChange(place=place, id=row["id"], before=before, after=after)
    source.by_hand = [
        *(each for each in source.by_hand if each is not earlier),
        *([change] if change["after"] != {} else []),
    ]
    source.save(update_fields=["by_hand"])


def _filled(cells: dict[str, Any]) -> dict[str, Any]:
    return {name: value for name, value in cells.items() if value is not None}


def applied(source: Source, table: str, rows: Sequence[Row]) -> tuple[list[Row], list[Row], list[Row]]:
    """The rows with the source's changes made again; then those that were changed or deleted, before and after."""
    changes: dict[str, HandChange] = {each["place"]: each for each in source.by_hand}
    everything, before, after = [], [], []
    for row in rows:
        change = changes.get(_place(source, row["row"], row))
        if change is None:
            everything.append(row)
            continue
        before.append(row)
        if change["after"] is not None:
            kept = {name: value for name, value in row.items() if name not in change["after"]}
            after.append(kept | lines.typed(table, _filled(change["after"])))
            everything.append(after[-1])
    return everything, before, after
