"""Taking a table's total and heading rows out of its lines, and checking the lines against them."""

from collections.abc import Sequence
from contextlib import suppress
from decimal import Decimal

from filings.intake import totals
from filings.intake.body import Body
from filings.intake.numbers import Unreadable
from filings.intake.sheets import Cell, text_of
from rulebook.application import Row
from rulebook.ledgers.tables import Kind
from rulebook.text import gettext as _
from rulebook.text import grouped

_CLASSIFIERS = ("item", "class", "kind")
_NOTHING = Decimal(0)


class TotalRows:
    def __init__(self, body: Body, notes: list[str]) -> None:
        self.body, self.notes, self.cells, self.table = body, notes, body.cells, body.table
        self.closing: dict[str, Cell] | None = None
        self.suspected: list[int] = []
        """The numbers of the lines that have a word for “total”."""
        self.left_out: dict[int, Cell] = {}
        """By row number, the amounts of the total rows that the user chose to leave out."""

    def take_out(self) -> None:
        """Before the cells are typed: the rows that their words give away."""
        columns, numbers, options = self.body.columns, self.body.numbers, self.cells.options
        mentioning, sure = self._by_their_words()
        amounts, last = columns[self.table.amount], len(numbers) - 1
        closing = {last} & set(sure)
        self.closing = self.body.at(last) if closing else None
        inner = sorted({*sure, *(mentioning if options.leave_out_totals else ())} - closing)
        headings = [i for i, amount in enumerate(amounts) if amount == ""] if options.leave_out_headings else []
        if options.leave_out_totals:
            self._note_left_out(_("Total rows left out: %(rows)s."), inner)
            self.left_out = {numbers[index]: amounts[index] for index in inner if amounts[index] != ""}
        for index in () if options.leave_out_totals else set(inner) - set(headings):
            message = _("This row is a subtotal. Adding it to the lines would count them twice.")
            remedy = _("Delete it, or choose to leave out total rows.")
            self.cells.report("subtotal", message, remedy, self.table.amount, numbers[index], text_of(amounts[index]))
        self._note_left_out(_("Rows with no amount left out: %(rows)s."), headings)
        dropped = {*inner, *headings, *closing}
        self.suspected = [numbers[index] for index in mentioning if index not in dropped]
        self.body.drop(dropped)

    def _by_their_words(self) -> tuple[list[int], list[int]]:
        """The positions of the rows that mention a total, and of those that surely are one."""
        columns, numbers, sheet = self.body.columns, self.body.numbers, self.cells.sheet
        classifier = next(name for name in _CLASSIFIERS if name in columns)
        amounts, classes, last = columns[self.table.amount], columns[classifier], len(numbers) - 1
        worded = [columns[name] for name in dict.fromkeys(("id", self.table.caption, classifier)) if name in columns]
        mentioning = sorted({i for cells in worded for i in totals.mentioning(cells)})
        sure = [i for i in mentioning if totals.is_total([cells[i] for cells in worded], classes[i] != "")]
        if last > 0 and classes[last] == "" and columns.get("id", classes)[last] == "" and amounts[last] != "":
            whole_row = sheet.rows[sheet.numbers.index(numbers[last])]
            if totals.is_total(whole_row, False) or all(cells[last] == "" for cells in worded):
                sure.append(last)
        return mentioning, sure

    def _note_left_out(self, message: str, indexes: Sequence[int]) -> None:
        if indexes:
            self.notes.append(message % {"rows": _listed([self.body.numbers[index] for index in indexes])})

    def take_last(self, rows: list[Row]) -> None:
        """Once they are typed: a last line that mentions a total and is the sum of the others."""
        if self.closing or len(rows) < 3 or self.suspected[-1:] != self.body.numbers[-1:]:
            return
        name = self.table.amount
        if name in rows[-1] and abs(_sum(rows[:-1], name) - rows[-1][name]) <= totals.TOLERANCE:
            self.closing = self.body.at(len(rows) - 1)
            self.suspected.pop()
            rows.pop()

    def check(self, rows: Sequence[Row]) -> None:
        if self.closing and not self.cells.failed:
            self._check_closing(rows, self.closing)
        if not self.cells.sheet.from_json:
            self._point_out_subtotals(rows)
        if self.left_out and not self.cells.failed:
            self._check_left_out(rows)

    def _check_closing(self, rows: Sequence[Row], closing: dict[str, Cell]) -> None:
        for name, cells in self.body.columns.items():
            column = self.table.by_name[name]
            if column.kind is not Kind.MONEY or closing[name] == "":
                continue
            try:
                stated = self.cells.converter(column, [*cells, closing[name]])(closing[name])
            except Unreadable as error:
                self.cells.report(error.code, error.message, error.remedy, name, closing["row"], text_of(closing[name]))
                continue
            values = {"stated": grouped(stated, 2), "sum": grouped(_sum(rows, name), 2), "row": closing["row"]}
            if abs(stated - _sum(rows, name)) > totals.TOLERANCE:
                message = _("The total row says %(stated)s, but the lines add up to %(sum)s.") % values
                remedy = _("Look for missing lines, or correct the total.")
                self.cells.report("wrong_total", message, remedy, name, closing["row"], text_of(closing[name]))
            elif name == self.table.amount:
                self.notes.append(_("The total in row %(row)s agrees with the lines: %(sum)s.") % values)

    def _point_out_subtotals(self, rows: Sequence[Row]) -> None:
        amounts = [row.get(self.table.amount, _NOTHING) for row in rows]
        numbers = sorted({*self.suspected, *(rows[index]["row"] for index in totals.sums_of_neighbours(amounts))})
        self._warn(_("Subtotals seem to be mixed with the lines, in rows %(rows)s."), numbers)

    def _check_left_out(self, rows: Sequence[Row]) -> None:
        """Where a total is not the sum of the lines beside it, those may hold subtotals that no word gives away."""
        name, stated = self.table.amount, {}
        convert = self.cells.converter(self.table.by_name[name], [*self.body.columns[name], *self.left_out.values()])
        for number, cell in self.left_out.items():
            with suppress(Unreadable):
                stated[number] = convert(cell)
        self._warn(
            _("The totals in rows %(rows)s are not the sum of the lines beside them, so subtotals may remain."),
            totals.unmatched(stated, {row["row"]: row.get(name, _NOTHING) for row in rows}),
        )

    def _warn(self, message: str, numbers: Sequence[int]) -> None:
        if numbers:
            remedy = _("Take them out, or the same money is counted twice. If they are ordinary lines, say so.")
            message %= {"rows": _listed(numbers)}
            self.cells.report("mixed_subtotals", message, remedy, self.table.amount, numbers[0], is_warning=True)


def _sum(rows: Sequence[Row], name: str) -> Decimal:
    return sum((row.get(name, 0) for row in rows), _NOTHING)


def _listed(numbers: Sequence[int]) -> str:
    more = " " + _("and %(count)s more") % {"count": len(numbers) - 20} if len(numbers) > 20 else ""
    return ", ".join(map(str, numbers[:20])) + more
