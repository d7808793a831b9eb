"""Keeping a ledger's typed rows in the database, and reading them back."""

import json
from collections.abc import Callable, Iterable, Iterator, Sequence
from datetime import date
from decimal import Decimal
from typing import Any, NamedTuple

from django.db import connection
from django.db.models import Count, Max, QuerySet, Sum

from filings.intake.columns import classifier
from filings.models import Ledger, Line
from rulebook.application import Row
from rulebook.law.places import COMMON
from rulebook.ledgers.layouts import layout
from rulebook.ledgers.summary import SEPARATOR
from rulebook.ledgers.tables import OWN, TABLES, Kind
from rulebook.methodology import Frame
from rulebook.text import plain

FIELDS = (
    "number",
    "reference",
    "cells",
    "edited",
    "caption",
    "category",
    "unit",
    "activity",
    "year",
    "amount",
    "confidential",
    "group",
    "source",
    "row",
    "document",
    "counterparty",
    "book_words",
)
FOR_PARTIES = ("document", "counterparty")
FACETS = ("category", "unit", "activity", "year", "confidential")
_IN_THE_BOOKS = frozenset(("account", "account_name", "date"))
_COLUMNS = ", ".join(f'"{name}"' for name in FIELDS)
_DECODERS: dict[Kind, Callable[[Any], Any]] = {Kind.MONEY: Decimal, Kind.NUMBER: Decimal, Kind.DATE: date.fromisoformat}
_encode = json.JSONEncoder(default=str, ensure_ascii=False, check_circular=False).encode


def category_column(table: str) -> str:
    return classifier(table)


def typed(table: str, cells: dict[str, Any]) -> Row:
    """Stored cells, or a finding's stored changes, with their types back."""
    columns = TABLES[table].by_name
    return {
        name: _DECODERS[kind](value) if (kind := columns[name].kind) in _DECODERS else value
        for name, value in cells.items()
    }


def stored(row: Row) -> dict[str, Any]:
    return dict(json.loads(_encode({name: value for name, value in row.items() if name != "row"})))


def row_of(line: Line, table: str, for_parties: bool = False) -> Row:
    row = typed(table, line.cells) | {"row": line.number}
    return row | {name: getattr(line, name) for name in FOR_PARTIES if for_parties and getattr(line, name)}


def rows_of(lines: QuerySet[Line], table: str, for_parties: bool = False) -> Iterator[Row]:
    for number, cells, *private in lines.values_list("number", "cells", *FOR_PARTIES[: 2 * for_parties]).iterator(5000):
        row = typed(table, cells) | {"row": number}
        yield (
            row | {name: text for name, text in zip(FOR_PARTIES, private, strict=True) if text} if any(private) else row
        )


class Placed(NamedTuple):
    """A row, and where it is kept. The row's own `row` is its place in its source."""

    row: Row
    number: int
    source: int
    edited: bool = False


def insert(ledger: Ledger, frame: Frame, rows: Iterable[Row], edited: bool = False) -> None:
    place(ledger, frame, (Placed(row, row["row"], Line.BY_HAND if edited else 1, edited) for row in rows))


def place(ledger: Ledger, frame: Frame, lines: Iterable[Placed]) -> None:
    declared, category, group_of = ledger.declared, category_column(ledger.table), layout(frame, ledger.table).group_of
    with connection.cursor() as cursor, cursor.copy(f"COPY filings_line (ledger_id, {_COLUMNS}) FROM STDIN") as copy:
        for row, number, source, edited in lines:
            cells = dict(row)
            in_source, document, counterparty = (
                cells.pop("row"),
                cells.pop("document", ""),
                cells.pop("counterparty", ""),
            )
            copy.write_row(
                (
                    ledger.pk,
                    number,
                    row["id"],
                    _encode(cells),
                    edited,
                    row.get(declared.caption, ""),
                    row[category],
                    row.get("unit", COMMON),
                    row.get("activity", OWN),
                    row["commissioned"].year if "commissioned" in row else row.get("year", frame.base_year),
                    row[declared.amount],
                    row.get("confidential", False),
                    SEPARATOR.join(group_of(row)),
                    source,
                    None if in_source == number else in_source,
                    document,
                    counterparty,
                    _book_words(row) if category == "item" and not _IN_THE_BOOKS.isdisjoint(row) else "",
                )
            )


def _book_words(row: Row) -> str:
    day = f"{row['date']} {row['date']:%d.%m.%Y}" if "date" in row else ""
    return f"{row.get('account', '')} {row.get('account_name', '')} {day}".strip().lower()


def last_number(ledger: Ledger) -> int:
    return ledger.lines.aggregate(last=Max("number"))["last"] or 0


def delete_all(ledger: Ledger) -> None:
    ledger.lines.all().delete()


def copy_all(source: Ledger, target: Ledger) -> None:
    with connection.cursor() as cursor:
        cursor.execute(
            f"INSERT INTO filings_line (ledger_id, {_COLUMNS}) SELECT %s, {_COLUMNS} FROM filings_line WHERE ledger_id = %s",
            [target.pk, source.pk],
        )


def facets_of(lines: QuerySet[Line]) -> list[dict[str, Any]]:
    found = lines.values(*FACETS).annotate(count=Count("*"), total=Sum("amount")).order_by(*FACETS)
    return [{**{name: each[name] for name in (*FACETS, "count")}, "amount": plain(each["total"])} for each in found]


def with_references(ledger: Ledger, references: Sequence[str]) -> QuerySet[Line]:
    return ledger.lines.filter(reference__any=list(references))


def digest_of(ledger: Ledger) -> str:
    with connection.cursor() as cursor:
        cursor.execute(
            "SELECT encode(sha256(coalesce(string_agg(sha256(convert_to(number || cells::text || "
            "CASE WHEN document || counterparty = '' THEN '' ELSE jsonb_build_array(document, counterparty)::text END, "
            "'UTF8')), '' ORDER BY number), '')), 'hex') FROM filings_line WHERE ledger_id = %s",
            [ledger.pk],
        )
        return str(cursor.fetchone()[0])
