"""A journal has a debit account, a credit account and one amount in a row. Each row is a line for each account."""

from collections.abc import Sequence
from copy import copy
from decimal import Decimal
from itertools import compress

from filings.intake.body import Body
from filings.intake.columns import CREDIT_ACCOUNT, DEBIT_ACCOUNT
from filings.intake.total_rows import TotalRows
from rulebook.application import Row

DEBIT_MARK, CREDIT_MARK = "Dr", "Cr"
"""They end the IDs of a row's two lines."""


class Journal:
    def __init__(self, body: Body, amounts: Sequence[Decimal]) -> None:
        self.body, self.unsplit, self.amounts = body, copy(body), amounts
        self.origins: list[int] = []
        """For each line, the position of its row."""
        self.marks: list[str] = []
        accounts = zip(body.columns[DEBIT_ACCOUNT], body.columns[CREDIT_ACCOUNT], strict=True)
        for index, (debit, credit) in enumerate(accounts):
            # A part of a compound entry has one account. A row with neither stays, to be refused for that.
            if debit != "" or credit == "":
                self.origins.append(index)
                self.marks.append(DEBIT_MARK)
            if credit != "":
                self.origins.append(index)
                self.marks.append(CREDIT_MARK)

    def split(self, rows: Sequence[Row]) -> list[Row]:
        """The lines of these rows, whose money is settled. From now on the body has them too."""
        body, origins = self.body, self.origins
        body.numbers = list(map(body.numbers.__getitem__, origins))
        columns = body.columns = {name: list(map(cells.__getitem__, origins)) for name, cells in body.columns.items()}
        lines = [dict(rows[index]) for index in origins]
        for index in (index for index, mark in enumerate(self.marks) if mark == CREDIT_MARK):
            columns["item"][index] = columns[CREDIT_ACCOUNT][index]
            if "account_name" in columns and columns[DEBIT_ACCOUNT][index] != "":
                columns["account_name"][index] = ""
            if "amount" in lines[index]:
                lines[index]["amount"] = -lines[index]["amount"]
        return lines

    def subtotals(self, totals: TotalRows, lines_kept: Sequence[bool]) -> set[int]:
        """It is rows that add up others. This gives the positions of their lines."""
        kept = set(compress(self.origins, lines_kept))
        rows = totals.subtotals(self.unsplit, self.amounts, [index in kept for index in range(len(self.amounts))])
        return {index for index, origin in enumerate(self.origins) if origin in rows}
