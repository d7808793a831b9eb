"""Each row's money: from an amount, a side column, or debit and credit, and in lari whatever the file counts in."""

from collections import deque
from collections.abc import Iterable, Sequence
from decimal import Decimal
from itertools import compress, repeat
from operator import is_not, setitem

from filings.intake import measures
from filings.intake.body import Body
from filings.intake.columns import CREDIT, CREDIT_BALANCES, DEBIT, SIDE
from filings.intake.numbers import LARGEST, MOST_DECIMALS
from filings.intake.questions import AS_SHOWN, AS_WRITTEN
from filings.intake.sheets import Misshown
from filings.intake.suspicions import captions_of, of_shown_signs
from rulebook.application import Row
from rulebook.ledgers.tables import REVENUES, Kind
from rulebook.text import gettext as _
from rulebook.text import grouped, plain

_NOTHING = Decimal(0)


def put(rows: Sequence[Row], name: str, values: Iterable[object]) -> None:
    """Give each row its value, unless that is None."""
    values = list(values)
    are_given = list(map(is_not, values, repeat(None)))
    if all(are_given):
        deque(map(setitem, rows, repeat(name), values), maxlen=0)
    else:
        deque(map(setitem, compress(rows, are_given), repeat(name), compress(values, are_given)), maxlen=0)


class Amounts:
    def __init__(self, body: Body) -> None:
        self.body, self.cells, self.table = body, body.cells, body.table
        self.money = [name for name in body.columns if self.table.by_name[name].kind is Kind.MONEY]
        self.multipliers: dict[str, Decimal] = {}

    def as_written(self) -> list[Row]:
        """A row for each line, with its number, its money and its side."""
        body = self.body
        rows: list[Row] = [{"row": number} for number in body.numbers]
        for name in (*self.money, *({SIDE} & body.columns.keys())):
            put(rows, name, self.cells.read(self.table.by_name[name], body.columns[name], body.numbers))
        return rows

    def credits(self, rows: Sequence[Row]) -> set[int]:
        return {row["row"] for row in rows if row.get(SIDE) == CREDIT} if SIDE in self.body.columns else set()

    def settle(self, rows: Sequence[Row]) -> None:
        """Leave each row with its table's own columns, signed and in lari."""
        if not (self.cells.sheet.delimited or self.cells.sheet.from_json):
            self._shown_signs(rows)
        if self.body.amount_column != self.table.amount:
            self._from_debit_and_credit(rows)
        elif SIDE in self.body.columns:
            self._from_side(rows)
        self.multipliers = self._multipliers()
        for name, multiplier in self.multipliers.items():
            for row in rows if multiplier != 1 else ():
                if name in row:
                    row[name] = self._scaled(row, name, multiplier)

    def _shown_signs(self, rows: Sequence[Row]) -> None:
        doubtful = [(row, name) for name in self.money for row in self._misshown(rows, name)]
        numbers = [row["row"] for row, _name in doubtful]
        if doubtful and of_shown_signs(self.cells, doubtful[0][1], numbers) == AS_SHOWN:
            for row, name in doubtful:
                row[name] = -row[name]

    def _misshown(self, rows: Sequence[Row], name: str) -> list[Row]:
        cells = self.body.columns[name]
        if Misshown not in set(map(type, cells)):
            return []
        filled = [(row, cell) for row, cell in zip(rows, cells, strict=True) if row.get(name)]
        # A column of credits is often shown in brackets throughout.
        if name in (CREDIT, *CREDIT_BALANCES) and all(isinstance(cell, Misshown) and cell > 0 for _row, cell in filled):
            return []
        return [row for row, cell in filled if isinstance(cell, Misshown)]

    def _from_debit_and_credit(self, rows: Sequence[Row]) -> None:
        debits, credits = ([row.pop(name, _NOTHING) for row in rows] for name in (DEBIT, CREDIT))
        if self._are_signed(credits, debits, CREDIT):
            credits = [-credit for credit in credits]
        plus, minus = (credits, debits) if self.table.name == REVENUES else (debits, credits)
        put(rows, self.table.amount, map(Decimal.__sub__, plus, minus))

    def _from_side(self, rows: Sequence[Row]) -> None:
        name, sides = self.table.amount, [row.pop(SIDE, None) for row in rows]
        debits, credits = (
            [row.get(name, _NOTHING) for row, its in zip(rows, sides, strict=True) if its == side]
            for side in (DEBIT, CREDIT)
        )
        turned = set() if self._are_signed(credits, debits, name) else {CREDIT}
        if self.table.name == REVENUES:
            turned ^= {DEBIT, CREDIT}
        for row, side in zip(rows, sides, strict=True):
            if side is None and row.get(name) and (row["row"], SIDE) not in self.cells.failed:
                remedy = _("Say whether the amount is a debit or a credit.")
                self.cells.report("blank", _("The cell is blank."), remedy, SIDE, row["row"])
            elif side in turned and name in row:
                row[name] = -row[name]

    def _are_signed(self, credits: Sequence[Decimal], debits: Sequence[Decimal], column: str) -> bool:
        """Some programs write a credit with its minus. Taking that for a reversal would add it to the costs."""
        if not any(credits) or max(credits) > 0 or min(debits, default=_NOTHING) < 0:
            return False
        message = _("Every credit is negative, so the credits seem to have their minus already.")
        remedy = _("Say whether they reduce the amounts, or are reversed credits that add to them.")
        return self.cells.ask("signed_credits", message, remedy, column) != AS_WRITTEN

    def _multipliers(self) -> dict[str, Decimal]:
        """By column. The user's word holds for all of them; otherwise each header, and then the title, decides."""
        cells, given = self.cells, self.cells.options.multiplier
        header, named = cells.header, dict[str, str]()
        titled = next((text for text in captions_of(cells.sheet, header) if measures.scale_of(text) > 1), "")
        for name in self.money:
            title = header.full_title(header.positions[name])
            source = title if measures.scale_of(title) > 1 else "" if measures.LARI.search(title) else titled
            kept = self.table.amount if name in (DEBIT, CREDIT) else name
            named[kept] = max(named.get(kept, ""), source, key=measures.scale_of)
        words = max(named.values(), key=measures.scale_of)
        scale = measures.scale_of(words)
        if scale > 1 and not (given and abs(Decimal(given)) in (1, scale) and given != "-1"):
            if given:
                message = _("The file says “%(words)s”, but its amounts are multiplied by %(multiplier)s.")
            elif scale == 1000:
                message = _("The file says “%(words)s”, so its amounts were read as thousands of lari.")
            else:
                message = _("The file says “%(words)s”, so its amounts were read as millions of lari.")
            message %= {"words": words[:200], "multiplier": given}
            cells.ask("scale", message, _("Say what the amounts are in."), found=str(scale))
        return {name: Decimal(given or measures.scale_of(source)) for name, source in named.items()}

    def _scaled(self, row: Row, name: str, multiplier: Decimal) -> Decimal:
        value = Decimal(plain(row[name] * multiplier or _NOTHING))
        if abs(value) >= LARGEST or int(value.as_tuple().exponent) < -MOST_DECIMALS:
            message = _("Multiplied by %(multiplier)s, the number has too many digits.") % {
                "multiplier": grouped(multiplier)
            }
            self.cells.report(
                "too_many_digits", message, _("Check its unit, or round it."), name, row["row"], str(row[name])
            )
        return value

    def of(self, rows: Sequence[Row]) -> list[Decimal]:
        return list(map(dict.get, rows, repeat(self.table.amount), repeat(_NOTHING)))
