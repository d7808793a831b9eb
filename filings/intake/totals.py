"""Rows that add up other rows. They are checked or pointed out, and never added to the lines."""

from bisect import bisect
from collections.abc import Mapping, Sequence
from decimal import Decimal
from itertools import accumulate, compress

from filings.intake.sheets import Cell, text_of
from filings.intake.vocabulary import MENTIONS_TOTAL, ONLY_TOTAL, TOTAL_STEMS

TOLERANCE = Decimal("0.01")
_WIDEST_GROUP = 200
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
    """The lines that equal the sum of the sub-accounts under them, as 7180 does of 7180.01 and 7180.02."""
    if len(amounts) > LONGEST_LEDGER_SEARCHED:
        return []
    texts, found = list(map(text_of, codes)), []
    for index, text in enumerate(texts):
        prefixes, end = tuple(text + mark for mark in "./- "), index + 1
        while text[:1].isdigit() and end < len(texts) and texts[end].startswith(prefixes):
            end += 1
        if end > index + 1 and amounts[index] and sum(amounts[index + 1 : end]) == amounts[index]:
            found.append(index)
    return found


def unmatched(stated: Mapping[int, Decimal], lines: Mapping[int, Decimal]) -> list[int]:
    """The totals that equal neither a run of lines just above them nor one just below. Both are by row number."""
    numbers, running = list(lines), [Decimal(0), *accumulate(lines.values())]
    reached = {round(value, 2) for value in running}
    return [
        number
        for number, total in stated.items()
        if reached.isdisjoint(round(running[bisect(numbers, number)] + step, 2) for step in (total, -total))
    ]
