"""Searching, sorting and totalling a ledger's lines."""

from collections import defaultdict
from collections.abc import Iterable, Mapping
from dataclasses import asdict, dataclass
from datetime import date
from decimal import Decimal
from typing import Any

from django.db.models import Q, QuerySet
from django.utils.translation import gettext as _

from core import languages
from filings.applications.lines import FOR_PARTIES, category_column, facets_of, row_of
from filings.models import Ledger, Line
from filings.visibility import Screen
from rulebook.application import Row
from rulebook.law.asset_classes import table_for
from rulebook.ledgers.tables import Column, Kind
from rulebook.methodology import Frame

ORDERS = {
    "row": ("number",),
    "largest": ("-amount", "number"),
    "smallest": ("amount", "number"),
    "reference": ("reference",),
    "caption": ("caption", "number"),
    "category": ("category", "number"),
}
_FACETED = ("category", "unit", "activity", "year")


@dataclass(frozen=True)
class Filter:
    text: str = ""
    category: str = ""
    unit: str = ""
    activity: str = ""
    year: int | None = None
    at_least: Decimal | None = None

    def apply(self, lines: QuerySet[Line], is_party: bool = False) -> QuerySet[Line]:
        """Only a party searches documents and counterparties: a match would tell what a line is hiding."""
        lines = lines.filter(**self._facets())
        for word in self.text.split():
            found = Q(words__contains=word.lower()) | Q(reference=word) | Q(book_words__contains=word.lower())
            for name in FOR_PARTIES if is_party else ():
                found |= ~Q(**{name: ""}) & Q(**{f"{name}__icontains": word})
            lines = lines.filter(found)
        return lines.filter(amount__gte=self.at_least) if self.at_least is not None else lines

    def _facets(self) -> dict[str, Any]:
        return {name: getattr(self, name) for name in _FACETED if getattr(self, name)}

    def facets(self, ledger: Ledger, screen: Screen) -> list[dict[str, Any]]:
        """The counts and amounts of the lines that match. Most filters need no query for them."""
        if self.text or self.at_least is not None:
            return facets_of(self.apply(screen.lines(ledger), screen.is_party))
        return [facet for facet in screen.facets(ledger) if self._facets().items() <= facet.items()]

    def to_json(self) -> dict[str, str]:
        return {name: str(value) for name, value in asdict(self).items() if value not in ("", None)}


def sum_by(facets: Iterable[Mapping[str, Any]], name: str) -> dict[Any, Decimal]:
    sums: dict[Any, Decimal] = defaultdict(Decimal)
    for facet in facets:
        sums[facet[name]] += Decimal(facet["amount"])
    return dict(sums)


def category_label(frame: Frame, ledger: Ledger, code: str) -> str:
    column = ledger.declared.by_name[category_column(ledger.table)]
    if column.name == "class":
        return _("Class %(code)s") % {"code": code} if code != "land" else _("Land")
    return column.describe(frame, code)


def shown_cell(frame: Frame, column: Column, row: Row) -> str:
    value = row.get(column.name)
    if value is None:
        return ""
    if column.kind is Kind.MONEY:
        return languages.number(value, max(2, -value.normalize().as_tuple().exponent))
    if column.kind is Kind.NUMBER:
        return languages.number(value)
    if column.kind is Kind.DATE:
        return languages.day(value)
    if column.kind is Kind.FLAG:
        return _("Yes") if value else _("No")
    if column.name == "class":
        label = _(table_for(row["commissioned"]).classes[value].label)
        return label if value == "land" else f"{value} {label}"
    return column.describe(frame, value) if column.kind is Kind.CHOICE else str(value)


@dataclass(frozen=True)
class Shown:
    """A line as a list shows it."""

    line: Line
    category: str
    unit: str
    activity: str
    in_the_books: str = ""


def _in_the_books(line: Line, is_party: bool) -> str:
    cells = line.cells
    name = cells.get("account_name") if cells.get("account_name") != line.caption else ""
    account = " ".join(filter(None, (cells.get("account"), name)))
    day = languages.day(date.fromisoformat(cells["date"])) if "date" in cells else ""
    return " · ".join(filter(None, (account, day, *(getattr(line, name) for name in FOR_PARTIES if is_party))))


def shown_lines(frame: Frame, ledger: Ledger, lines: Iterable[Line], is_party: bool = False) -> list[Shown]:
    columns = ledger.declared.by_name
    category, activities = columns[category_column(ledger.table)], columns.get("activity")
    return [
        Shown(
            line,
            shown_cell(frame, category, row_of(line, ledger.table)),
            frame.place_title(line.unit),
            activities.show(frame, line.activity) if activities and line.activity != "own" else "",
            _in_the_books(line, is_party),
        )
        for line in lines
    ]
