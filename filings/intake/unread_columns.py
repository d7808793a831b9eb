"""The columns that are not read, but look as if they change the money."""

import re
from dataclasses import dataclass
from datetime import date
from functools import cached_property

from filings.intake import measures, vocabulary
from filings.intake.cells import CellReader
from filings.intake.columns import BOTH_ACCOUNTS, CREDIT, CURRENCY, DEBIT, SIDE
from filings.intake.sheets import Cell, text_of
from filings.intake.titles import SAMPLED_ROWS, likely_column
from filings.intake.vocabulary import normal
from rulebook.ledgers.tables import COSTS, Column, Kind, Table
from rulebook.problems import Problem
from rulebook.text import gettext as _


def _words(*patterns: str) -> re.Pattern[str]:
    return re.compile(rf"(?<![^\W_])(?:{'|'.join(patterns)})", re.IGNORECASE)


_CHANGES_MONEY = _words(
    r"vat\b|revers|storno|cancel|void|delet|exclu|adjust|correct|impair|revalu|dispos|writ\w+[- ]off|retire|sold\b",
    r"grant|subsid|fund(?:ed|ing)|dona|donor|contribut|share\b|percent|exchange|fx\b|currenc|sign\b|capitali[sz]ed",
    r"accum|posting key|(?:non|un)-?regulated",
    r"დღგ|სტორნ|გაუქმ|კორექტ|გაუფასურ|გადაფას|ჩამოწერ|გრანტ|სუბსიდ|დაფინანს|წილ[იე]|კურს|ვალუტ|დაგროვ|არარეგულირ",
    r"ндс|сторно|коррект|списан|выбыт|переоцен|валют|курс",
)
HOLDS_MONEY = _words(
    r"amount|sum\b|total|value|costs?\b|debit|credit|dr\b|cr\b|net\b|gross|actual|plan\b|budget|forecast|addition",
    r"თანხ|ჯამ|ღირებულ|დებეტ|კრედიტ|ფაქტ|გეგმ|сумм|стоимост|дебет|кредит|(?:19|20)[0-9]{2}\b",
)
_RESULT = _words(
    r"(?:net )?book value|nbv|carrying|residual|balance|opening|closing|ნარჩენ|საბალანსო|ნაშთ|остат|сальдо"
)
"""What is worked out from the columns that are read, and so cannot change them."""
_MARK = re.compile(
    r"\W*(?:cancell?ed|void(?:ed)?|reversed|reversal|storno|deleted|draft|unposted|not posted|rejected|duplicate|disposed"
    r"|sold|scrapped|written[- ]off|retired|credit (?:note|memo)|refund|budget|plan|forecast|grant|donated"
    r"|გაუქმებულ\w*|წაშლილ\w*|ჩამოწერილ\w*|გაყიდულ\w*|სტორნო|გეგმა|ბიუჯეტი|გრანტი|сторно|списан\w*)\W*",
    re.IGNORECASE,
)
"""What makes one line count otherwise than the rest."""
_NUMBER = re.compile(r"[-(]?[0-9][0-9 .,\u00a0]*\)?%?")
_PERIOD = re.compile(
    r"(?:[0-9]{1,2}[-./ ]){0,2}(?:[^\W\d]{1,12}[0-9]?[-. ]*)?(?:19|20)[0-9]{2}(?:[-./ ]Q?[0-9]{1,2}){0,2}"
)
_MOST_DAYS = 2000


@dataclass
class _Unread:
    cells: CellReader
    table: Table
    position: int
    values: set[Cell]

    @property
    def title(self) -> str:
        return self.cells.header.full_title(self.position)

    @cached_property
    def texts(self) -> list[str]:
        """Only of a column with few values."""
        return sorted(map(text_of, self.values)) if len(self.values) <= SAMPLED_ROWS else []

    @cached_property
    def are_amounts(self) -> bool:
        numbers = (isinstance(cell, float) or bool(_NUMBER.fullmatch(text_of(cell))) for cell in self.values)
        return sum(numbers) * 2 > len(self.values)

    @cached_property
    def side_account(self) -> str:
        """Which of a journal's accounts it seems to be, where one amount is read with nothing to give its side."""
        header = self.cells.header
        has_no_side = self.table.amount in header.positions and SIDE not in header.positions and not header.is_journal
        return header.side_account(self.position) if has_no_side and SIDE in self.table.by_name else ""

    def looks_like(self) -> Column | None:
        header, frame = self.cells.header, self.cells.frame
        absent = [each for each in self.table.columns if each.name not in header.positions and not each.is_descriptive]
        is_undated = self.table.name == COSTS and not header.years and not header.positions.keys() & {"year", "date"}
        if is_undated and self._names_another_year():
            return self.table.by_name["year"]
        if (
            self.table.name == COSTS
            and self.side_account
            and {self.side_account, header.side_account(header.positions["item"])} == BOTH_ACCOUNTS
        ):
            return self.table.by_name[self.side_account]
        if CURRENCY not in header.positions and any(map(measures.FOREIGN.fullmatch, self.texts)):
            return self.table.by_name[CURRENCY]
        kinds = (Kind.ID, Kind.TEXT) if self.are_amounts else (Kind.ID, Kind.TEXT, Kind.MONEY, Kind.NUMBER)
        others = [
            each for each in absent if each.kind not in kinds and not each.required and each.name not in (DEBIT, CREDIT)
        ]
        column = likely_column(header.titles[self.position], others)
        return None if column and column.name == "unit" and len(frame.cost_places) < 2 else column

    def _names_another_year(self) -> bool:
        base_year = self.cells.frame.base_year
        if len(self.values) > _MOST_DAYS or not all(
            isinstance(c, date) or _PERIOD.fullmatch(text_of(c)) for c in self.values
        ):
            return False
        years = {year for cell in self.values for year in measures.years_in(text_of(cell))}
        is_the_line_s = base_year in years or vocabulary.OF_A_PERIOD.search(self.title)
        return bool(is_the_line_s and not vocabulary.OF_HANDLING.search(self.title) and years - {base_year})

    def why(self) -> str:
        """Why it matters, if it does."""
        header, texts = self.cells.header, self.texts
        marks = [text for text in texts if _MARK.fullmatch(text) or measures.scale_of(text[:40]) > 1]
        if marks:
            message = _("The column “%(title)s” is not read, but marks lines as “%(mark)s”.")
            return message % {"title": self.title, "mark": marks[0][:80]}
        was_chosen = header.years or any(self.table.by_name[name].kind is Kind.MONEY for name in header.chosen)
        if {vocabulary.SIDE_WORDS.get(normal(text), text) for text in texts} in ({DEBIT, CREDIT}, {"+", "-"}):
            message = _(
                "The column “%(title)s” is not read, but seems to say which amounts are debits and which are credits."
            )
        elif self.side_account or _CHANGES_MONEY.search(self.title) or "%" in self.title:
            message = _("The column “%(title)s” is not read, but its name suggests that it changes the money.")
        elif not was_chosen and HOLDS_MONEY.search(self.title) and not _RESULT.search(self.title) and self.are_amounts:
            message = _("The column “%(title)s” is not read, but seems to hold money too.")
        else:
            return ""
        return message % {"title": self.title}


def warn_of(cells: CellReader, table: Table) -> None:
    sheet, header = cells.sheet, cells.header
    settled = header.taken | header.of_measures | {header.position_of(title) for title in cells.options.ignored}
    settled |= {header.position_of(each.found) for each in header.problems if each.found}
    for position, title in enumerate(header.titles):
        if not title or position in settled:
            continue
        values = {row[position] for row in sheet.rows[header.index + 1 :] if position < len(row)} - {""}
        unread = _Unread(cells, table, position, values)
        if not values or (unread.texts and not any(text.strip("0.,- ") for text in unread.texts) and len(values) < 2):
            continue
        if column := unread.looks_like():
            code, key = "likely_column", column.name
            message = _("The column “%(title)s” is not read, but looks like “%(column)s”.")
            message %= {"title": unread.title, "column": _(column.label)}
        else:
            code, key, message = "unread_column", "", unread.why()
        if message:
            remedy, address = (
                _("Say what it means, or that it changes nothing."),
                sheet.address(position, header.number),
            )
            cells.problems.append(
                Problem(code, message, remedy, "", key, sheet.name, address, title, header.number, True)
            )
