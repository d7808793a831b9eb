"""A table's sums by group of rows. A calculation reads only these, so its cost does not grow with the ledger,
and a finding changes them by the difference on its own rows."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, field
from decimal import Decimal, localcontext

from rulebook.application import Row
from rulebook.engine.arithmetic import EXACT
from rulebook.ledgers.layouts import Group, layout
from rulebook.methodology import Frame

ROWS = "rows"
SEPARATOR = "|"
_BATCH = 10_000


@dataclass(frozen=True)
class Summary:
    groups: Mapping[Group, Mapping[str, Decimal]] = field(default_factory=dict)

    def __add__(self, other: "Summary") -> "Summary":
        return self._combined(other, 1)

    def __sub__(self, other: "Summary") -> "Summary":
        return self._combined(other, -1)

    def _combined(self, other: "Summary", sign: int) -> "Summary":
        groups = dict(self.groups)
        with localcontext(EXACT):
            for group, sums in other.groups.items():
                before = groups.get(group, {})
                groups[group] = {name: before.get(name, 0) + sign * value for name, value in sums.items()}
                if not any(groups[group].values()):
                    del groups[group]
        return Summary(groups)

    def total(self, column: str, groups: Iterable[Group] | None = None) -> Decimal:
        with localcontext(EXACT):
            return sum(
                (self.groups[group][column] for group in (self.groups if groups is None else groups)), Decimal(0)
            )

    def matching(self, fields: tuple[str, ...], match: Mapping[str, str]) -> Iterator[Group]:
        wanted = [(fields.index(name), value) for name, value in match.items()]
        return (group for group in self.groups if all(group[index] == value for index, value in wanted))

    def to_json(self) -> dict[str, dict[str, str]]:
        return {SEPARATOR.join(group): {k: str(v) for k, v in sums.items()} for group, sums in self.groups.items()}

    @classmethod
    def from_json(cls, data: Mapping[str, Mapping[str, str]]) -> "Summary":
        return cls(
            {tuple(key.split(SEPARATOR)): {k: Decimal(v) for k, v in sums.items()} for key, sums in data.items()}
        )


def summarise(frame: Frame, table: str, rows: Iterable[Row]) -> Summary:
    plan = layout(frame, table)
    members: dict[Group, list[Row]] = defaultdict(list)
    for row in rows:
        members[plan.group_of(row)].append(row)
    groups = {}
    for group, its_rows in members.items():
        sums = dict.fromkeys(plan.summed, Decimal(0))
        for start in range(0, len(its_rows), _BATCH):
            columns = plan.money_columns(its_rows[start : start + _BATCH])
            with localcontext(EXACT):
                sums = {name: sum(columns[name] if any(columns[name]) else (), sums[name]) for name in plan.summed}
        groups[group] = {ROWS: Decimal(len(its_rows)), **sums}
    return Summary(groups)
