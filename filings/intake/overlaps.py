"""Signs that a table's sources hold the same money twice, or only part of the year."""

from collections import Counter, defaultdict
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from decimal import Decimal
from itertools import combinations

from filings.intake.cells import listed
from filings.intake.columns import classifier
from rulebook.application import Row
from rulebook.ledgers.tables import COSTS, TABLES
from rulebook.problems import Problem
from rulebook.text import gettext as _
from rulebook.text import grouped, plain

_NO_MONTH = "|0"
_ALIKE_BY_CHANCE = 2
"""So many lines without a document number can agree in everything else and still be different."""
_ENOUGH_TO_JUDGE = 20
"""Sums by account and month. A handful of dated lines says nothing of the months between them."""


@dataclass(frozen=True)
class Part:
    """A source, as far as it is compared."""

    name: str
    footprint: Mapping[str, str]
    rows: Callable[[], Iterable[Row]]
    """Called only if its months meet another's."""
    origin: object = None
    """The same for two readings of one sheet."""

    @property
    def is_dated(self) -> bool:
        return any(not key.endswith(_NO_MONTH) for key in self.footprint)


def footprint(table: str, rows: Sequence[Row], base_year: int) -> dict[str, str]:
    """A source's money by account, year and month."""
    sums: dict[tuple[object, ...], Decimal] = defaultdict(Decimal)
    kind, amount = classifier(table), TABLES[table].amount
    for row in rows:
        day = row.get("date") or row.get("commissioned")
        year = day.year if day else row.get("year", base_year)
        sums[row.get("account") or row.get(kind), year, day.month if day else 0] += row.get(amount, 0)
    return {f"{name}|{year}|{month}": plain(total) for (name, year, month), total in sums.items() if total}


def overlaps(table: str, parts: Sequence[Part]) -> Iterator[Problem]:
    """Periods that overlap, a file under two names, or postings beside their own trial balance."""
    remedy = _("Take them out of one of the two, or explain why both belong.")
    said: set[frozenset[int]] = set()
    for (first, one), (second, other) in combinations(enumerate(parts), 2):
        if message := _repeated(table, one, other):
            said.add(frozenset((first, second)))
            yield Problem("overlap", message[0], remedy, table, found=message[1], is_warning=True)
    for place, part in enumerate(parts):
        alike = _with_the_same_sums(place, parts)
        if alike and not any(frozenset((place, each)) in said for each in alike):
            said.update(frozenset((place, each)) for each in alike)
            names = {"source": part.name, "others": ", ".join(parts[each].name for each in alike)}
            text = _(
                "Most sums of %(source)s are found in %(others)s too, so the same money seems to be counted twice."
            )
            yield Problem("overlap", text % names, remedy, table, found=part.name, is_warning=True)


def missing_months(table: str, parts: Sequence[Part], base_year: int) -> Iterator[Problem]:
    """The second half of the year is easily forgotten."""
    keys = [key.rsplit("|", 2) for part in parts for key in part.footprint]
    months = [int(month) for _name, year, month in keys if year == str(base_year)]
    missing = sorted(set(range(1, 13)).difference(months))
    if table == COSTS and len(months) >= _ENOUGH_TO_JUDGE and 0 not in months and len(missing) > 1:
        message = _("No posting is dated in these months of %(year)s: %(months)s.") % {
            "year": base_year,
            "months": listed(missing),
        }
        remedy = _("Add the rest of the year, or explain why there is none.")
        yield Problem("part_year", message, remedy, table, found=listed(missing), is_warning=True)


def _repeated(table: str, one: Part, other: Part) -> tuple[str, str] | None:
    """The warning, and the money that it is about."""
    if one.origin and one.origin == other.origin and (same := one.footprint.items() & other.footprint.items()):
        message = _("The same sheet is read twice, and both readings have %(accounts)s.")
        accounts = listed(sorted({key.partition("|")[0] for key, _total in same}), 10)
        return message % {"accounts": accounts}, accounts
    if all(key.endswith(_NO_MONTH) for key in one.footprint.keys() & other.footprint.keys()):
        return None
    twice = _lines(table, one) & _lines(table, other)
    if twice.total() <= _ALIKE_BY_CHANCE and not any(document for document, _amount, _rest in twice):
        return None
    total = sum((amount * count for (_document, amount, _rest), count in twice.items()), Decimal(0))
    message = _(
        "The same lines stand in %(one)s and in %(other)s (%(count)s in all), so %(amount)s GEL seems to be counted twice."
    )
    values = {"one": one.name, "other": other.name, "count": grouped(twice.total()), "amount": grouped(total, 2)}
    return message % values, plain(total)


def _lines(table: str, part: Part) -> Counter[tuple[str, Decimal, tuple[object, ...]]]:
    kind, declared = classifier(table), TABLES[table]
    return Counter(
        (
            row.get("document", ""),
            row.get(declared.amount, Decimal(0)),
            (
                day,
                row.get("account") or row.get(kind),
                row.get("counterparty"),
                row.get("document") or row.get(declared.caption),
            ),
        )
        for row in part.rows()
        if (day := row.get("date") or row.get("commissioned"))
    )


def _with_the_same_sums(place: int, parts: Sequence[Part]) -> list[int]:
    part, others = parts[place], [each for each in range(len(parts)) if each != place]
    alike = [each for each in others if _is_mostly_in(part.footprint, parts[each].footprint)]
    if alike or part.is_dated:
        return alike
    dated = [each for each in others if parts[each].is_dated]
    return dated if _is_mostly_in(_by_year([part]), _by_year([parts[each] for each in dated])) else []


def _by_year(parts: Sequence[Part]) -> dict[str, Decimal]:
    sums: dict[str, Decimal] = defaultdict(Decimal)
    for part in parts:
        for key, total in part.footprint.items():
            sums[key.rpartition("|")[0]] += Decimal(total)
    return sums


def _is_mostly_in(own: Mapping[str, object], other: Mapping[str, object]) -> bool:
    return sum(other.get(key) == total for key, total in own.items()) * 2 > len(own)
