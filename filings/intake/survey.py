"""The distinct values of a file's columns, such as its accounts, each with its name, lines and money."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from decimal import Decimal
from functools import cached_property
from typing import Any

from filings.intake.asset_groups import EDITIONS
from filings.intake.columns import classifier
from filings.intake.sheets import Cell, text_of
from filings.intake.tally import Cause, Sum
from rulebook.law.asset_classes import table_for
from rulebook.ledgers.tables import Kind, Table

MOST_VALUES = 20_000
"""Of one column. A file with more has had the wrong column chosen."""


@dataclass(frozen=True)
class Value:
    text: str
    name: str = ""
    """An account's name, or the description of a line that has the value."""
    total: Sum = Sum()
    assets: dict[str, int] = field(default_factory=dict)
    """For an asset group, how many of its assets fall under each table of lives."""

    def __add__(self, other: "Value") -> "Value":
        assets = dict(Counter(self.assets) + Counter(other.assets))
        return replace(self, name=self.name or other.name, total=self.total + other.total, assets=assets)

    def to_json(self) -> dict[str, Any]:
        return {"text": self.text, "name": self.name, **self.total.to_json(), "assets": self.assets}

    @classmethod
    def from_json(cls, data: dict[str, Any]) -> "Value":
        return cls(data["text"], data["name"], Sum.from_json(data), data["assets"])


def merged(values: Iterable[Value]) -> list[Value]:
    """Each value once, with the most money first."""
    found: dict[str, Value] = {}
    for value in values:
        found[value.text] = found[value.text] + value if value.text in found else value
    return sorted(found.values(), key=lambda value: (-abs(value.total.amount), value.text))[:MOST_VALUES]


@dataclass
class Lines:
    """What a survey is made from. It is kept as it is, since only the site asks for one."""

    table: Table
    columns: Mapping[str, Sequence[Cell]]
    amounts: Sequence[Decimal]
    causes: Mapping[int, Cause]
    commissioned: Sequence[Any]

    @cached_property
    def values(self) -> dict[str, list[Value]]:
        names = (name for name in self.columns if self.table.by_name[name].kind is Kind.CHOICE)
        return {name: merged(self._of(name)) for name in names}

    def _of(self, name: str) -> Iterator[Value]:
        """Without the lines that are left out for another column's sake, whose values need no meaning."""
        members: dict[Cell, list[int]] = defaultdict(list)
        others = {index for index, cause in self.causes.items() if cause.column != name}
        for index, cell in enumerate(self.columns[name]):
            if index not in others:
                members[cell].append(index)
        members.pop("", None)
        editions = {day: EDITIONS[table_for(day)] for day in set(self.commissioned) if day and name == "class"}
        captions = self.columns.get("account_name") or self.columns.get(self.table.caption)
        for cell, indexes in members.items():
            is_named = captions and name == classifier(self.table.name)
            common = Counter(captions[index] for index in indexes[:200]) if captions and is_named else Counter()
            del common[""]
            days = map(self.commissioned.__getitem__, indexes if editions else ())
            yield Value(
                text_of(cell)[:200],
                text_of(common.most_common(1)[0][0])[:120] if common else "",
                Sum.of(list(map(self.amounts.__getitem__, indexes))),
                dict(Counter(filter(None, map(editions.get, days)))),
            )
