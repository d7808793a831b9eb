"""Rows that add up other rows. They are checked or pointed out, and never added to the lines."""

from bisect import bisect
from collections.abc import Mapping, Sequence
from decimal import Decimal
from itertools import accumulate, compress

from filings.intake.sheets import Cell, text_of
from filings.intake.vocabulary import MENTIONS_TOTAL, ONLY_TOTAL, TOTAL_STEMS

TOLERANCE = Decimal("0.01")
_WIDEST_GROUP, _MOST_ACCOUNTS = 200, 2000
LONGEST_LEDGER_SEARCHED = 50_000


def is_total(texts: Sequence[Cell], classified: bool) -> bool:
    """A row that says only “Total”, or says it and has no item, class or kind."""
    pattern = ONLY_TOTAL.fullmatch if classified else MENTIONS_TOTAL.search
    return any(isinstance(text, str) and pattern(text) for text in texts)


def mentioning(cells: Sequence[Cell]) -> list[int]:
    """The positions of the cells that have a word for “total”."""
    everything = "\n".join(map(str, cells)).lower()
    if not any(stem in everything for stem in TOTAL_STEMS):
        return []
    return [index for index, cell in enumerate(cells) if isinstance(cell, str) and MENTIONS_TOTAL.search(cell)]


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


def parents(codes: Sequence[Cell], amounts: Sequence[Decimal]) -> list[int]:
    """The lines that equal the sum of the accounts under them: 7180 of 7180.01 and 7180.02, or 7100 of 7110 and 7120."""
    if len(amounts) > LONGEST_LEDGER_SEARCHED:
        return []
    texts, found = list(map(text_of, codes)), set[int]()
    is_by_account = len(set(texts)) == len(texts)
    for index in reversed(range(len(texts))):
        text, end = texts[index], index + 1
        prefixes = (
            *(text + mark for mark in "./- "),
            *([text.rstrip("0")] if is_by_account and text.strip("0") else []),
        )
        while text[:1].isdigit() and end < min(len(texts), index + _MOST_ACCOUNTS) and texts[end].startswith(prefixes):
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
