"""From the cells under a header to typed lines: money first, then what is left out, then the rest of each line."""

from collections.abc import Iterable, Sequence
from itertools import compress, repeat
from typing import Any

from filings.intake import asset_cells, survey, suspicions
from filings.intake.amounts import Amounts, put
from filings.intake.body import Body
from filings.intake.cells import CellReader, listed
from filings.intake.columns import NOT_KEPT, SIDE, classifier
from filings.intake.journals import Journal
from filings.intake.meanings import Lookup
from filings.intake.sheets import text_of
from filings.intake.sifting import Sieve
from filings.intake.tally import Sum, Tally
from filings.intake.total_rows import TotalRows
from rulebook.application import Row
from rulebook.ledgers.tables import COSTS, Kind, Table
from rulebook.text import gettext as _

_TYPED_EARLY = ("year", "date", "commissioned")
"""Leaving out, and the survey of what is left out, depend on these."""


class LineReader:
    """`year` is that of the column of amounts, where years are columns."""

    def __init__(self, cells: CellReader, table: Table, year: int | None = None) -> None:
        self.cells, self.table, self.year = cells, table, year
        self.body = Body(cells, table)
        self.notes: list[str] = []
        self.tally, self.is_numbered = Tally(), False
        self.marks: list[str] = []
        """In a journal, the side of each line that is kept."""

    def read(self) -> list[Row]:
        body, cells = self.body, self.cells
        sieve, totals, money = Sieve(body), TotalRows(body, self.notes), Amounts(body)
        totals.take_out()
        rows = money.as_written()
        totals.take_last(rows)
        written = [dict(row) for row in rows] if totals.closing or totals.left_out else []
        money.settle(rows)
        amounts, multiplier = money.of(rows), money.multipliers[self.table.amount]
        journal = Journal(body, amounts) if cells.header.is_journal else None
        if journal:
            rows, self.marks = journal.split(rows), journal.marks
            amounts = money.of(rows)

        early = {name: self._typed_early(name) for name in _TYPED_EARLY if name in body.columns}
        years = self._years(early)
        sieve.sift(amounts, years)
        for name in {*cells.options.leave_out, *cells.options.values} & body.columns.keys():
            texts = {text_of(cell) for cell in set(body.columns[name])} - {""}
            suspicions.of_keys(cells, name, texts)
            suspicions.of_ranges(cells, name, texts)
        if "date" in early:
            stated = early.get("year") or [None] * len(rows)
            sieve.other_years(years, [index for index, day in enumerate(early["date"]) if day and not stated[index]])
        kind = classifier(self.table.name)
        subtotals = (
            journal.subtotals(totals, sieve.kept()) if journal else totals.subtotals(body, amounts, sieve.kept())
        )
        sieve.subtotals(subtotals)
        doubtful = (*sieve.doubtful.values(), {body.numbers[index] for index in subtotals})
        totals.check(written, [numbers for numbers in doubtful if numbers], money.credits(written))
        self.surveyed = survey.Lines(self.table, body.columns, amounts, sieve.causes, early.get("commissioned", ()))

        typed = early | ({"year": years} if years else {})
        holds = Sum.of(amounts)
        if sieve.causes:
            gone = {body.numbers[index] for index in sieve.causes}
            body.keep(kept := sieve.kept())
            self._forgive(gone.difference(body.numbers) if journal else gone)
            self.marks = list(compress(self.marks, kept))
            rows, amounts = list(compress(rows, kept)), list(compress(amounts, kept))
            typed = {name: list(compress(values, kept)) for name, values in typed.items()}
        self._complete(rows, typed)
        # Until its revenues are left out, a whole ledger's total says nothing of how it writes costs.
        if kind not in cells.unknown:
            suspicions.of_amounts(cells, self.table, amounts, multiplier)
            if self.table.name == COSTS and (
                journal or SIDE in body.columns or body.amount_column != self.table.amount
            ):
                suspicions.of_postings(cells, body.columns[kind], amounts, body.amounts)
        read = Sum.of(amounts) if sieve.causes else holds
        self.tally = Tally(
            holds, read, sieve.left_out(), len(totals.totals), len(totals.headings), multiplier=str(multiplier)
        )
        if journal:
            self.tally.entries = Sum.of(journal.amounts)
            self.notes.append(self.tally.of_journal)
        return rows

    def _typed_early(self, name: str) -> list[Any]:
        body, cells, known = self.body, self.cells, len(self.cells.problems)
        values = cells.read(self.table.by_name[name], body.columns[name], body.numbers)
        numbers = [problem.row or 0 for problem in cells.problems[known:] if not problem.is_warning]
        if name == "date" and name not in cells.header.chosen and not cells.sheet.from_json and numbers:
            # Nobody said that the column holds the postings' dates, so it is no reason to refuse the file.
            cells.problems[known:] = [problem for problem in cells.problems[known:] if problem.is_warning]
            message = _("Some dates cannot be read, so their lines have none: rows %(rows)s.") % {
                "rows": listed(numbers)
            }
            cells.ask(
                "unread_dates", message, _("A line without a date or a year counts in the base year."), name, numbers[0]
            )
        if name != "year":
            asset_cells.unswap(body, name, values)
        return values

    def _years(self, early: dict[str, list[Any]]) -> list[int | None]:
        """Empty if the file gives none."""
        if self.year:
            return [self.year] * len(self.body.numbers)
        stated = early.get("year") or [None] * len(early.get("date", ()))
        return (
            [year or (day and day.year) for year, day in zip(stated, early["date"], strict=True)]
            if "date" in early
            else list(stated)
        )

    def _forgive(self, numbers: set[int]) -> None:
        """A line that is left out need not be readable. Its money is then missing from the reconciliation."""
        cells = self.cells
        faults = [problem for problem in cells.problems if problem.row in numbers and not problem.is_warning]
        cells.problems[:] = [problem for problem in cells.problems if problem.row not in numbers or problem.is_warning]
        if unsummed := sorted({p.row or 0 for p in faults if p.key and self.table.by_name[p.key].kind is Kind.MONEY}):
            message = _("Rows that are left out have amounts that cannot be read, and count as zero: %(rows)s.")
            self.notes.append(message % {"rows": listed(unsummed)})

    def _complete(self, rows: Sequence[Row], typed: dict[str, list[Any]]) -> None:
        body, table = self.body, self.table
        for name, cells in body.columns.items():
            column = table.by_name[name]
            if name not in (*typed, *NOT_KEPT, "id") and column.kind is not Kind.MONEY:
                typed[name] = self.cells.read(column, cells, body.numbers, typed.get("commissioned", ()))
        typed["id"] = self._ids()
        if table.name == COSTS:
            self._accounts(typed)
        for name, values in typed.items():
            put(rows, name, values)
        if "commissioned" in typed:
            asset_cells.far_dates(body, typed["commissioned"])
        if "useful_life" in typed:
            asset_cells.lives_in_years(self.cells, rows)
        if "accumulated_depreciation" in body.columns:
            asset_cells.unstated_depreciation(self.cells, rows)

    def _ids(self) -> list[Any]:
        body, own = self.body, self.body.columns.get("id")
        self.is_numbered = own is None or (
            self.cells.options.number_rows and ("" in own or len(set(self._marked(map(text_of, own)))) < len(own))
        )
        if own is None or self.is_numbered:
            ids: list[Any] = list(map(str, body.numbers))
        else:
            ids = self.cells.read(self.table.by_name["id"], own, body.numbers)
        return list(self._marked(ids))

    def _marked(self, ids: Iterable[Any]) -> Iterable[Any]:
        """Where a row gives several lines, their IDs end in their year or their side."""
        if not (self.year or self.marks):
            return ids
        return (
            each and f"{each[:90]}/{mark}" for each, mark in zip(ids, self.marks or repeat(self.year), strict=False)
        )

    def _accounts(self, typed: dict[str, list[Any]]) -> None:
        """A line whose item was mapped keeps the company's own account, and is described by that account's name."""
        if "account" not in typed and (codes := self.cells.options.values.get("item")):
            mapped, cells = Lookup(codes), self.body.columns["item"]
            accounts = {cell: text_of(cell) for cell in set(cells) if mapped.get(text_of(cell))}
            typed["account"] = list(map(accounts.get, cells))
        if "account_name" in typed and "description" not in typed:
            typed["description"] = typed["account_name"]
