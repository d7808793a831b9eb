"""The account as an accountant ticks it: allowed = collected + outstanding + each named difference."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from decimal import Decimal

from django.utils.translation import gettext as _

from cycles import record
from cycles.corrections import balance, posting, succession
from cycles.models import AccountEntry
from rulebook.rules.recovery import ACCOUNTS, Account

Kind = AccountEntry.Kind


@dataclass(frozen=True)
class Ledger:
    """Of one unit and kind of correction."""

    account: Account
    unit: str
    entries: list[AccountEntry]
    allowed: Decimal
    collected: Decimal
    """With time value, over all the days that the register holds, those to come included."""
    outstanding: Decimal
    differences: list[tuple[str, Decimal]]

    @property
    def accounted_for(self) -> Decimal:
        return self.collected + self.outstanding + sum(value for _name, value in self.differences)


def _total(entries: Iterable[AccountEntry], *kinds: str) -> Decimal:
    return sum((each.amount for each in entries if each.kind in kinds), Decimal("0.00"))


def _left(entries: Sequence[AccountEntry]) -> Decimal:
    return _total(entries, Kind.FOUND) - _total(entries, Kind.UNREASONABLE, Kind.OWN_FAULT, Kind.COLLECTED)


def _ledger(
    account: Account, unit: str, lines: Sequence[balance.Line], entries: list[AccountEntry], methodology_id: str
) -> Ledger:
    due = [(line, _left(posting.due(line, methodology_id))) for line in lines]
    differences = [
        (_("Time value, which tariffs collect on top"), -_total(entries, Kind.TIME_VALUE)),
        (str(Kind.UNREASONABLE.label), _total(entries, Kind.UNREASONABLE)),
        (str(Kind.OWN_FAULT.label), _total(entries, Kind.OWN_FAULT)),
        (_("Collected ahead of the year's report"), sum(left for line, left in due if not line.parts)),
        (_("Rounding"), sum(left - line.outstanding for line, left in due if line.parts)),
        (_("Entries that differ from the reports and acts"), _left(entries) - sum(left for _line, left in due)),
    ]
    return Ledger(
        account,
        unit,
        entries,
        allowed=_total(entries, Kind.FOUND),
        collected=_total(entries, Kind.COLLECTED, Kind.TIME_VALUE),
        outstanding=sum((line.outstanding for line in lines), Decimal("0.00")),
        differences=[(name, Decimal(value)) for name, value in differences if value],
    )


def ledgers(licensee_id: int, methodology_id: str, lines: Sequence[balance.Line] | None = None) -> list[Ledger]:
    """Merged licensees share theirs. `lines` are the licensee's balance, if the caller has it."""
    lines = balance.lines(licensee_id, methodology_id) if lines is None else lines
    posted = posting.posted(record.family(licensee_id, methodology_id), methodology_id)
    entries: dict[tuple[str, str], list[AccountEntry]] = defaultdict(list)
    unit_now = succession.UnitNames(methodology_id).now
    for entry in posted.select_related("report", "act").defer("act__content", "report__figures"):
        entries[entry.account, unit_now(entry.licensee_id, entry.unit, entry.year)].append(entry)
    found = []
    for account in ACCOUNTS:
        for unit in sorted({*(line.unit for line in lines), *(unit for _name, unit in entries)}):
            own = [line for line in lines if (line.account, line.unit) == (account, unit)]
            ledger = _ledger(account, unit, own, entries.get((account.topic.name, unit), []), methodology_id)
            found += [ledger] if ledger.entries or ledger.differences else []
    return found
