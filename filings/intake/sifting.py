"""Which lines are left out, and why. Nothing is left out unless a person has said so."""

from collections.abc import Collection, Sequence
from decimal import Decimal

from filings.intake import measures, vocabulary
from filings.intake.body import Body
from filings.intake.cells import listed
from filings.intake.columns import CURRENCY, classifier
from filings.intake.meanings import Lookup
from filings.intake.questions import IN_BASE_YEAR, LEAVE_OUT
from filings.intake.sheets import Cell, text_of
from filings.intake.tally import GIVEN, Cause, Sum
from rulebook.ledgers.tables import COSTS
from rulebook.text import gettext as _
from rulebook.text import grouped


def _worded(body: Body, name: str) -> list[tuple[int, str]]:
    """A column's texts, if any of them could say that its row is no line of its own."""
    stems = (*vocabulary.PART_STEMS, *(vocabulary.BALANCE_STEMS if body.table.name == COSTS else ()))
    if not any(stem in body.words(name) for stem in stems):
        return []
    return [(index, cell) for index, cell in enumerate(body.columns[name]) if isinstance(cell, str)]


class Sieve:
    """Made before the total and heading rows are taken out, since a heading can announce the rows under it."""

    def __init__(self, body: Body) -> None:
        self.body, self.cells = body, body.cells
        self.causes: dict[int, Cause] = {}
        """By position among the lines."""
        sheet, parts, balances, self.announcing = self.cells.sheet, set(), set(), []
        for name in () if sheet.from_json else body.columns.keys() & {body.table.caption, "account_name"}:
            for index, text in _worded(body, name):
                if vocabulary.ANNOUNCES_PARTS.search(text):
                    self.announcing.append(body.numbers[index])
                elif vocabulary.STARTS_AS_PART.match(text):
                    parts.add(body.numbers[index])
                elif body.table.name == COSTS and vocabulary.BALANCE.search(text):
                    balances.add(body.numbers[index])
        self.doubtful: dict[str, Collection[int]] = {
            "hidden_rows": sheet.hidden_rows,
            "struck_rows": sheet.struck_rows,
            "of_which": parts,
            "balance_rows": balances,
        }

    def sift(self, amounts: Sequence[Decimal], years: Sequence[int | None]) -> None:
        """`years` are those of the lines, if the file gives any."""
        self.amounts, columns = amounts, self.body.columns
        kind = classifier(self.body.table.name)
        for name in sorted(self.cells.options.leave_out, key=lambda name: name != kind):
            if name == "year":
                self._by_value(name, [year or self.cells.frame.base_year for year in years or [None] * len(amounts)])
            elif name in columns:
                self._by_value(name, columns[name])
            elif any(self.cells.options.leave_out[name].values()):
                message = _("Some values of “%(column)s” are to be left out, but no such column is read.")
                self.cells.ask(
                    "nothing_to_leave_out", message % {"column": name}, _("Choose which column it is."), name
                )
        self._doubtful_rows()
        if CURRENCY in columns:
            self._other_currencies(columns[CURRENCY])

    def _by_value(self, name: str, cells: Sequence[Cell]) -> None:
        reasons = Lookup(self.cells.options.leave_out[name])
        causes = {cell: Cause(GIVEN, name, reason) for cell in set(cells) if (reason := reasons.get(text_of(cell)))}
        for index, cell in enumerate(cells) if causes else ():
            if cell in causes:
                self.causes.setdefault(index, causes[cell])

    def _doubtful_rows(self) -> None:
        messages = {
            "balance_rows": _(
                "Rows seem to be balances or closing entries, not costs: %(rows)s. They come to %(amount)s."
            ),
            "hidden_rows": _("Rows are hidden or filtered out: %(rows)s. They come to %(amount)s."),
            "struck_rows": _("Rows are struck through: %(rows)s. They come to %(amount)s."),
            "of_which": _(
                "Rows that begin with “of which” or the like are part of another row: %(rows)s. They come to %(amount)s."
            ),
        }
        for code, numbers in self.doubtful.items():
            found = [index for index, number in enumerate(self.body.numbers) if number in numbers] if numbers else []
            self._ask(code, messages[code], found, self.body.amount_column)
        if self.announcing:
            message = _("Rows say “of which” or the like, so those under them may be part of another row: %(rows)s.")
            remedy = _("Take the parts out or leave out their accounts, or the same money is counted twice.")
            numbers = sorted(set(self.announcing))
            self.cells.ask(
                "parts_follow", message % {"rows": listed(numbers)}, remedy, self.body.amount_column, numbers[0]
            )

    def _other_currencies(self, cells: Sequence[Cell]) -> None:
        header = self.cells.header
        if measures.is_in_lari(header.full_title(header.positions[self.body.amount_column])):
            return
        foreign = {cell for cell in set(cells) if cell != "" and not measures.is_in_lari(text_of(cell))}
        message = _("Rows name another currency (%(currencies)s): %(rows)s. They come to %(amount)s.")
        found = [index for index, cell in enumerate(cells) if cell in foreign] if foreign else []
        self._ask(
            "currency", message, found, CURRENCY, currencies=listed(sorted(text_of(each)[:20] for each in foreign))
        )

    def other_years(self, years: list[int | None], dated: Sequence[int]) -> None:
        """`dated` are the lines whose year comes from their date. Postings belong to the base year."""
        base_year = self.cells.frame.base_year
        found = [index for index in dated if years[index] != base_year and index not in self.causes]
        message = _("Rows are dated in %(years)s, not in the base year %(base)s: %(rows)s. They come to %(amount)s.")
        names = {"years": listed(sorted({years[index] or 0 for index in found})), "base": str(base_year)}
        if self._ask("other_years", message, found, "date", **names) == IN_BASE_YEAR:
            for index in found:
                years[index] = base_year

    def subtotals(self, positions: Collection[int]) -> None:
        message = _("Subtotals seem to be mixed with the lines, in rows %(rows)s. They come to %(amount)s.")
        self._ask("mixed_subtotals", message, sorted(positions), self.body.amount_column)

    def _ask(self, code: str, message: str, positions: Sequence[int], column: str, **names: str) -> str:
        positions = [index for index in positions if index not in self.causes]
        if not positions:
            return ""
        numbers, total = [self.body.numbers[i] for i in positions], Sum.of([self.amounts[i] for i in positions])
        message %= names | {"rows": listed(numbers), "amount": grouped(total.amount, 2)}
        remedy = _("They count unless you say that they are to be left out.")
        if code == "other_years":
            remedy = _("Each counts in its own year, or not at all if the methodology does not read that year.")
        elif code == "currency":
            remedy = _("They count as lari, since nothing is converted. Export them in lari, or leave them out.")
        answer = self.cells.ask(code, message, remedy, column, numbers[0], f"{total.amount:f}")
        if answer == LEAVE_OUT:
            self.causes.update(dict.fromkeys(positions, Cause(code)))
        return answer

    def kept(self) -> list[bool]:
        kept = [True] * len(self.amounts)
        for index in self.causes:
            kept[index] = False
        return kept

    def left_out(self) -> dict[Cause, Sum]:
        amounts: dict[Cause, list[Decimal]] = {}
        for index, cause in self.causes.items():
            amounts.setdefault(cause, []).append(self.amounts[index])
        return {cause: Sum.of(its) for cause, its in amounts.items()}
