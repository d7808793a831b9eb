"""Rows that add up other rows. They are checked or pointed out, and never added to the lines."""

import re
from bisect import bisect
from collections.abc import Collection, Iterator, Mapping, Sequence
from decimal import Decimal
from itertools import accumulate, compress, groupby, pairwise

from filings.intake.sheets import Cell, text_of
from filings.intake.vocabulary import COMPANY, MENTIONS_TOTAL, ONLY_TOTAL, TOTAL_STEMS

TOLERANCE = Decimal("0.01")
_ROUNDING = Decimal("0.001")
_LEAST_ROUND_SUM = 1000
_WIDEST_GROUP, _MOST_ACCOUNTS = 200, 2000
LONGEST_LEDGER_SEARCHED = 50_000


def is_total(texts: Sequence[Cell], classified: bool) -> bool:
    """A row that says only “Total”, or says it and has no item, class or kind."""
    pattern = ONLY_TOTAL.fullmatch if classified else MENTIONS_TOTAL.search
    return any(isinstance(text, str) and pattern(text) for text in texts)


def joined(cells: Sequence[Cell]) -> str:
    """All of a column's words in lower case, for one quick search."""
    distinct = set(cells) if len(set(cells[:500])) < 100 else cells
    try:
        return "\n".join(distinct).lower()
    except TypeError:
        return "\n".join(cell for cell in distinct if isinstance(cell, str)).lower()


def mentioning(cells: Sequence[Cell], everything: str | None = None) -> list[int]:
    """The positions of the cells that have a word for “total”. `everything` is their `joined` words."""
    everything = joined(cells) if everything is None else everything
    if not any(stem in everything for stem in TOTAL_STEMS):
        return []
    found = (index for index, cell in enumerate(cells) if isinstance(cell, str) and MENTIONS_TOTAL.search(cell))
    return [index for index in found if not COMPANY.search(cells[index])]


def sums_of_neighbours(amounts: Sequence[Decimal], counted: Sequence[bool] = ()) -> list[int]:
    """The lines that equal the sum of two or more lines next to them, if they carry a tenth of the money.

    With `counted`, the other lines can be neighbours, but are neither named nor part of that money.

    Round amounts add up by chance, so they are not counted. Nor is a long ledger searched: it is a list of postings.
    """
    if len(amounts) > LONGEST_LEDGER_SEARCHED:
        return []
    running = [Decimal(0), *accumulate(amounts)]
    position = {value: index for index, value in enumerate(running)}
    found = []
    for index, amount in enumerate(amounts):
        if (not counted or counted[index]) and len(amount.normalize().as_tuple().digits) >= 4:
            after = position.get(running[index + 1] + amount, -1) - (index + 1)
            before = index - position.get(running[index] - amount, index)
            if 2 <= after <= _WIDEST_GROUP or 2 <= before <= _WIDEST_GROUP or 2 <= before == index:
                found.append(index)
    money = sum(map(abs, compress(amounts, counted) if counted else amounts))
    return found if sum(abs(amounts[index]) for index in found) * 10 >= money else []


def sums_within_a_kind(codes: Sequence[Cell], amounts: Sequence[Decimal]) -> list[int]:
    """A round amount too is a subtotal, if it opens or closes a run of unequal lines of its own item and is their sum."""
    if len(amounts) > LONGEST_LEDGER_SEARCHED:
        return []
    found = []
    kind_of = {code: re.split(r"[.\s]", text_of(code))[0] for code in set(codes)}
    for _kind, run in groupby(range(len(amounts)), list(map(kind_of.__getitem__, codes)).__getitem__):
        indexes = list(run)
        for end in {indexes[0], indexes[-1]} if len(indexes) > 2 else ():
            others = [amounts[index] for index in indexes if index != end]
            if amounts[end] >= _LEAST_ROUND_SUM and amounts[end] == sum(others) and len({*filter(None, others)}) > 1:
                found.append(end)
    return found


def could_add_up(amounts: Sequence[Decimal], index: int) -> bool:
    """A line that is smaller than both of its neighbours is no total, whatever it is called."""
    return not 0 < index < len(amounts) - 1 or not 0 < amounts[index] < min(amounts[index - 1], amounts[index + 1])


def adding_up(amounts: Sequence[Decimal], codes: Sequence[Cell], candidates: Collection[int]) -> Iterator[int]:
    """Those of these lines that are, but for rounding, the sum of lines beside them, or of their account's others."""
    lines = list(amounts)
    for index in candidates:
        lines[index] = Decimal(0)
    running, by_code = [Decimal(0), *accumulate(lines)], dict[Cell, Decimal]()
    for code, amount in zip(codes, lines, strict=True):
        by_code[code] = by_code.get(code, 0) + amount
    for index in candidates:
        near = running[max(0, index - _WIDEST_GROUP) : index + _WIDEST_GROUP]
        sums = {*(abs(end - running[index]) for end in (running[0], *near, running[-1])), abs(by_code[codes[index]])}
        amount = abs(amounts[index])
        low, high = amount * (1 - _ROUNDING), amount * (1 + _ROUNDING)
        if amount and any(low <= each <= high for each in sums):
            yield index


def parents(codes: Sequence[Cell], amounts: Sequence[Decimal]) -> list[int]:
    """The lines that equal the sum of the accounts under them: 7180 of 7180.01 and 7180.02, or 7100 of 7110 and 7120."""
    if len(amounts) > LONGEST_LEDGER_SEARCHED:
        return []
    text_by_code = {code: text_of(code) for code in set(codes)}
    texts, found = list(map(text_by_code.__getitem__, codes)), set[int]()
    is_by_account = len(set(texts)) == len(texts)
    opening = {
        (text, after)
        for text, after in set(pairwise(texts))
        if text[:1].isdigit() and after != text and after.startswith(text.rstrip("0"))
    }
    for index in reversed(list(compress(range(len(texts)), map(opening.__contains__, pairwise(texts))))):
        text, end = texts[index], index + 1
        prefixes = (
            *(text + mark for mark in "./- "),
            *([text.rstrip("0")] if is_by_account and text.strip("0") else []),
        )
        while end < min(len(texts), index + _MOST_ACCOUNTS) and texts[end].startswith(prefixes):
            end += 1
        if amounts[index] and sum(amounts[at] for at in range(index + 1, end) if at not in found) == amounts[index]:
            found.add(index)
    return sorted(found)


def unmatched(stated: Mapping[int, Decimal], lines: Mapping[int, Decimal]) -> list[int]:
    """The totals that equal neither a run of lines just above them nor one just below. Both are by row number."""
    numbers, running = list(lines), [Decimal(0), *accumulate(lines.values())]
    reached = {round(value, 2) for value in running}
    return [
        number
        for number, total in stated.items()
        if reached.isdisjoint(round(running[bisect(numbers, number)] + step, 2) for step in (total, -total))
    ]
