"""The reconciliation of one source: what the file holds = what was read + what was left out."""

from collections.abc import Iterable, Sequence
from dataclasses import asdict, dataclass, field
from decimal import Decimal, localcontext
from typing import Any

from rulebook.engine.arithmetic import EXACT
from rulebook.text import gettext as _
from rulebook.text import gettext_noop as N_
from rulebook.text import grouped, plain

GIVEN = "given"
CAUSES = {
    "hidden_rows": N_("Hidden or filtered rows"),
    "struck_rows": N_("Rows that are struck through"),
    "of_which": N_("Rows that are part of another row"),
    "balance_rows": N_("Balances and closing entries"),
    "mixed_subtotals": N_("Subtotals of other rows"),
    "other_years": N_("Dated in another year"),
    "currency": N_("In another currency"),
}


@dataclass(frozen=True)
class Sum:
    lines: int = 0
    amount: Decimal = Decimal(0)

    @classmethod
    def of(cls, amounts: Sequence[Decimal]) -> "Sum":
        with localcontext(EXACT):
            return cls(len(amounts), sum(amounts, Decimal(0)))

    def __add__(self, other: "Sum") -> "Sum":
        return Sum(self.lines + other.lines, EXACT.add(self.amount, other.amount))

    def __sub__(self, other: "Sum") -> "Sum":
        return Sum(self.lines - other.lines, EXACT.subtract(self.amount, other.amount))

    def __bool__(self) -> bool:
        return bool(self.lines or self.amount)

    def to_json(self) -> dict[str, Any]:
        return {"lines": self.lines, "amount": plain(self.amount)}

    @classmethod
    def from_json(cls, data: dict[str, Any]) -> "Sum":
        return cls(data["lines"], Decimal(data["amount"]))


@dataclass(frozen=True)
class Cause:
    """Why lines are left out: a reason that the user gave for values of a column, or one of CAUSES."""

    kind: str
    column: str = ""
    reason: str = ""

    @property
    def label(self) -> str:
        return self.reason or _(CAUSES[self.kind])


@dataclass
class Tally:
    holds: Sum = Sum()
    read: Sum = Sum()
    left_out: dict[Cause, Sum] = field(default_factory=dict)
    total_rows: int = 0
    empty_rows: int = 0
    """Totals and rows without an amount are no lines, so they are in none of the sums."""
    unread_columns: list[str] = field(default_factory=list)
    unread_sheets: list[str] = field(default_factory=list)
    multiplier: str = "1"
    entries: Sum = Sum()
    """A journal's rows and their total. Its lines cancel out, so `holds` does not show that."""

    @property
    def of_journal(self) -> str:
        message = _(
            "The journal's rows (%(count)s) come to %(amount)s. Each is a line with a plus for its debit account and a line with a minus for its credit account, so the lines of all accounts together cancel out."
        )
        return message % {"count": grouped(self.entries.lines), "amount": grouped(self.entries.amount, 2)}

    @property
    def all_left_out(self) -> Sum:
        return sum(self.left_out.values(), Sum())

    def to_json(self) -> dict[str, Any]:
        data = vars(self) | {
            "holds": self.holds.to_json(),
            "read": self.read.to_json(),
            "left_out": [asdict(cause) | each.to_json() for cause, each in self.left_out.items()],
            "entries": self.entries.to_json(),
        }
        return {name: value for name, value in data.items() if name != "entries" or self.entries}

    @classmethod
    def from_json(cls, data: dict[str, Any]) -> "Tally":
        left_out = {Cause(e["kind"], e["column"], e["reason"]): Sum.from_json(e) for e in data["left_out"]}
        sums: dict[str, Any] = {
            name: Sum.from_json(data[name]) for name in ("holds", "read", "entries") if name in data
        }
        return cls(**data | sums | dict[str, Any](left_out=left_out))


def added(tallies: Iterable[Tally]) -> Tally:
    whole = Tally()
    for each in tallies:
        whole.holds, whole.read = whole.holds + each.holds, whole.read + each.read
        whole.total_rows, whole.empty_rows = whole.total_rows + each.total_rows, whole.empty_rows + each.empty_rows
        for cause, left_out in each.left_out.items():
            whole.left_out[cause] = whole.left_out.get(cause, Sum()) + left_out
        whole.unread_columns = list(dict.fromkeys((*whole.unread_columns, *each.unread_columns)))
        whole.unread_sheets = list(dict.fromkeys((*whole.unread_sheets, *each.unread_sheets)))
        whole.multiplier, whole.entries = each.multiplier, whole.entries + each.entries
    return whole
