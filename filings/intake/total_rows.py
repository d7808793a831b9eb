"""Taking a table's total and heading rows out of its lines, and checking the lines against them."""

from collections.abc import Callable, Collection, Iterator, Sequence
from contextlib import suppress
from decimal import Decimal

from filings.intake import totals
from filings.intake.body import Body
from filings.intake.cells import listed
from filings.intake.columns import CREDIT, DEBIT, classifier
from filings.intake.numbers import Unreadable
from filings.intake.sheets import Cell, text_of
from filings.intake.vocabulary import CALLED_A_TOTAL
from rulebook.application import Row
from rulebook.ledgers.tables import Kind
from rulebook.text import gettext as _
from rulebook.text import grouped

_NOTHING = Decimal(0)


class TotalRows:
    def __init__(self, body: Body, notes: list[str]) -> None:
        self.body, self.notes, self.cells, self.table = body, notes, body.cells, body.table
        self.closing: dict[str, Cell] | None = None
        self.suspected: list[int] = []
        """The numbers of the lines that have a word for “total”."""
        self.left_out: dict[int, Cell] = {}
        """By row number, the amounts of the total rows that the user chose to leave out."""
        self.totals: list[int] = []
        self.headings: list[int] = []
        """The numbers of the rows that were taken out."""

    @property
    def _worded_columns(self) -> tuple[str, ...]:
        return "id", self.table.caption, classifier(self.table.name), "account_name"

    def take_out(self) -> None:
        """Before the cells are typed: the rows that their words give away."""
        numbers, options, amounts = self.body.numbers, self.cells.options, self.body.amounts
        mentioning, sure = self._by_their_words(amounts)
        closing = {len(numbers) - 1} & set(sure)
        self.closing = self.body.at(len(numbers) - 1) if closing else None
        inner = sorted({*sure, *(mentioning if options.leave_out_totals else ())} - closing)
        # An account with no turnover has neither debit nor credit, and a budget's row need not have every year.
        may_be_blank = options.leave_out_headings or options.years or self.body.amount_column != self.table.amount
        headings = [i for i, amount in enumerate(amounts) if amount == ""] if may_be_blank else []
        if options.leave_out_totals:
            self.left_out = {numbers[index]: amounts[index] for index in inner if amounts[index] != ""}
        for index in () if options.leave_out_totals else sorted(set(inner) - set(headings)):
            message = _("This row is a subtotal. Adding it to the lines would count them twice.")
            remedy = _("Delete it, or choose to leave out total rows.")
            self.cells.report(
                "subtotal", message, remedy, self.body.amount_column, numbers[index], text_of(amounts[index])
            )
        self.totals = [numbers[index] for index in sorted({*inner, *closing})]
        self.headings = [numbers[index] for index in sorted({*headings} - {*inner, *closing})]
        self._note(_("Total rows left out: %(rows)s."), [numbers[i] for i in inner] if options.leave_out_totals else [])
        self._note(_("Rows with no amount left out: %(rows)s."), self.headings)
        dropped = {*inner, *headings, *closing}
        self.suspected = [numbers[index] for index in mentioning if index not in dropped]
        self.body.drop(dropped)

    def _by_their_words(self, amounts: Sequence[Cell]) -> tuple[list[int], list[int]]:
        """The positions of the rows that mention a total, and of those that surely are one."""
        columns, numbers, sheet = self.body.columns, self.body.numbers, self.cells.sheet
        kind = classifier(self.table.name)
        classes, last = columns[kind], len(numbers) - 1
        names = self._worded_columns
        worded = [columns[name] for name in dict.fromkeys(names) if name in columns]
        mentioning = sorted(
            {i for name in columns.keys() & names for i in totals.mentioning(columns[name], self.body.words(name))}
        )
        sure = [i for i in mentioning if totals.is_total([cells[i] for cells in worded], classes[i] != "")]
        # A journal writes “Total” under its dates or its documents.
        for name in columns.keys() & {"date", "document", "counterparty"} if "" in classes else ():
            sure += [i for i, each in enumerate(classes) if each == "" and totals.is_total([columns[name][i]], True)]
        if last > 0 and classes[last] == "" and columns.get("id", classes)[last] == "" and amounts[last] != "":
            whole_row = sheet.rows[sheet.numbers.index(numbers[last])]
            said = [*worded, *(columns[name] for name in columns.keys() & {"date", "document", "counterparty"})]
            if totals.is_total(whole_row, False) or all(cells[last] == "" for cells in said):
                sure.append(last)
        return mentioning, sure

    def _note(self, message: str, numbers: Sequence[int]) -> None:
        if numbers:
            self.notes.append(message % {"rows": listed(numbers)})

    def take_last(self, rows: list[Row]) -> None:
        """Once their money is typed: a last line that mentions a total and is the sum of the others."""
        if self.closing or len(rows) < 3 or self.suspected[-1:] != self.body.numbers[-1:]:
            return
        name = self.body.amount_column
        if name in rows[-1] and abs(_sum(rows[:-1], name) - rows[-1][name]) <= totals.TOLERANCE:
            self.closing = self.body.at(len(rows) - 1)
            self.totals.append(self.suspected.pop())
            self.body.drop({len(rows) - 1})
            rows.pop()

    def check(
        self, rows: Sequence[Row], doubtful: Sequence[Collection[int]] = (), credits: Collection[int] = ()
    ) -> None:
        """`rows` have their money as the file writes it.

        A total may leave out each set of `doubtful` rows, as one of visible cells does, and may subtract `credits`.
        """
        if any(not name or self.table.by_name[name].kind is Kind.MONEY for _number, name in self.cells.failed):
            return
        if self.closing:
            self._check_closing(self.closing, lambda name: _possible_sums(rows, name, doubtful, credits))
        if self.left_out:
            self._check_left_out(rows)

    def _check_closing(self, closing: dict[str, Cell], sums_of: Callable[[str], Iterator[Decimal]]) -> None:
        for name, cells in self.body.columns.items():
            column = self.table.by_name[name]
            if column.kind is not Kind.MONEY or closing[name] == "":
                continue
            try:
                stated = self.cells.converter(column, [*cells, closing[name]])(closing[name]) or _NOTHING
            except Unreadable as error:
                self.cells.report(error.code, error.message, error.remedy, name, closing["row"], text_of(closing[name]))
                continue
            if not any(abs(stated - each) <= totals.TOLERANCE for each in sums_of(name)):
                values = {"stated": grouped(stated, 2), "sum": grouped(next(sums_of(name)), 2)}
                message = _("The total row says %(stated)s, but the lines add up to %(sum)s.") % values
                remedy = _("Look for missing lines, or correct the total.")
                self.cells.report("wrong_total", message, remedy, name, closing["row"], text_of(closing[name]))
            elif name in (self.table.amount, DEBIT, CREDIT):
                message = _("The total in row %(row)s agrees with the lines: %(sum)s.")
                self.notes.append(message % {"sum": grouped(stated, 2), "row": closing["row"]})

    def subtotals(self, body: Body, amounts: Sequence[Decimal], kept: Sequence[bool]) -> set[int]:
        """The positions of the body's rows that seem to add up others. Those that are left out can be either."""
        codes = body.columns[classifier(self.table.name)]
        if self.cells.sheet.from_json:
            return set()
        found = {*totals.sums_of_neighbours(amounts, kept), *totals.parents(codes, amounts)}
        if not body.columns.keys() & {"date", "document", "commissioned"}:
            found |= {*totals.sums_within_a_kind(codes, amounts)}
        if self.closing and not all(kept):
            found |= {index for index in totals.sums_of_neighbours(amounts) if not kept[index]}
        return found | self._worded_subtotals(body, amounts, codes) if self.suspected else found

    def _worded_subtotals(self, body: Body, amounts: Sequence[Decimal], codes: Sequence[Cell]) -> set[int]:
        """Where the word may be part of a name, the line must also add up others and have no document of its own."""
        columns, suspected = body.columns, set(self.suspected)
        worded = [index for index, number in enumerate(body.numbers) if number in suspected]
        texts = [columns[name] for name in self._worded_columns if name in columns]
        called = {index for index in worded if any(CALLED_A_TOTAL.search(text_of(cells[index])) for cells in texts)}
        particulars = [columns[name] for name in columns.keys() & {"document", "counterparty"}]
        named = [index for index in worded if index not in called and all(cells[index] == "" for cells in particulars)]
        found = {*called, *(totals.adding_up(amounts, codes, named) if named else ())}
        return {index for index in found if totals.could_add_up(amounts, index)}

    def _check_left_out(self, rows: Sequence[Row]) -> None:
        """Where a total is not the sum of the lines beside it, those may hold subtotals that no word gives away."""
        name, stated = self.body.amount_column, {}
        convert = self.cells.converter(self.table.by_name[name], [*self.body.columns[name], *self.left_out.values()])
        for number, cell in self.left_out.items():
            with suppress(Unreadable):
                stated[number] = convert(cell)
        names = (DEBIT, CREDIT) if name in (DEBIT, CREDIT) else (name,)
        unmatched = (totals.unmatched(stated, {row["row"]: row.get(each, _NOTHING) for row in rows}) for each in names)
        if numbers := sorted(set.intersection(*map(set, unmatched))):
            message = _(
                "The totals in rows %(rows)s are not the sum of the lines beside them, so subtotals may remain."
            )
            remedy = _("Take them out, or the same money is counted twice. If they are ordinary lines, say so.")
            self.cells.ask("mixed_subtotals", message % {"rows": listed(numbers)}, remedy, name, numbers[0], "totals")


def _sum(rows: Sequence[Row], name: str) -> Decimal:
    return sum((row.get(name, 0) for row in rows), _NOTHING)


def _possible_sums(
    rows: Sequence[Row], name: str, doubtful: Sequence[Collection[int]], credits: Collection[int]
) -> Iterator[Decimal]:
    for without in ((), *doubtful, {number for numbers in doubtful for number in numbers}):
        counted = [row for row in rows if row["row"] not in without] if without else rows
        yield _sum(counted, name)
        if credits:
            yield _sum(counted, name) - 2 * _sum([row for row in counted if row["row"] in credits], name)
