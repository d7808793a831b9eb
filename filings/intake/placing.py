"""Which of a header's cells holds which column."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import islice

from filings.intake import measures, vocabulary
from filings.intake.columns import BOTH_ACCOUNTS, CREDIT, CURRENCY, DEBIT, DEBIT_ACCOUNT, NOT_KEPT, SIDE
from filings.intake.options import Options
from filings.intake.sheets import Sheet, text_of
from filings.intake.titles import (
    LOOSE_WORD,
    NEAR,
    OTHER_WORD,
    OWN_NAME,
    SAMPLED_ROWS,
    Header,
    likely_column,
    likely_title,
    rank_of,
)
from filings.intake.vocabulary import normal
from rulebook.ledgers.tables import Column, Kind
from rulebook.problems import Problem
from rulebook.text import gettext as _

_SEARCHED_FOR_TEXT = 5000


class Placing:
    """Gives each column its position: where the user said, or else by its title, or else by its cells."""

    def __init__(
        self, sheet: Sheet, header: Header, raw: list[str], columns: Sequence[Column], options: Options
    ) -> None:
        self.sheet, self.header, self.raw, self.options = sheet, header, raw, options
        self.columns = {column.name: column for column in columns}
        self.positions = header.positions
        self.ignored = {header.position_of(title) for title in options.ignored}
        self.amount = next((c.name for c in columns if c.kind is Kind.MONEY and c.required), "")

    def place(self) -> None:
        missed = self._as_chosen()
        if self.options.header_row > self.sheet.numbers[-1] and not self.sheet.from_json:
            message = _("The file has no row %(row)s.") % {"row": self.options.header_row}
            self._report(
                "missing_column", message, _("Say which row has the headers."), self.columns[self.amount or "key"], None
            )
            return
        self._set_measures_aside()
        self._as_journal()
        for rank in (OWN_NAME, OTHER_WORD):
            for column in self.columns.values():
                self._by_title(column, rank)
        if "item" not in self.positions and "account" in self.positions:
            self.positions["item"] = self.positions["account"]
            if "account" not in self.header.chosen:
                del self.positions["account"]
        for column in self.columns.values():
            if column.required:
                self._by_title(column, LOOSE_WORD)
        self._by_title_with_a_year()
        self._by_cells()
        if len(given := BOTH_ACCOUNTS & self.positions.keys()) == 1 and missed.keys().isdisjoint(BOTH_ACCOUNTS):
            [other] = (self.columns[name] for name in BOTH_ACCOUNTS - given)
            message = _("No column for “%(column)s” was found.") % {"column": _(other.label)}
            self._report("missing_column", message, _("Choose which column it is."), other, None)
        for column in self.columns.values():
            if column.name in missed:
                self._not_found(column, missed[column.name])
            elif self._is_wanted(column):
                self._absent(column)

    def _as_chosen(self) -> dict[str, str | int]:
        missed = {}
        for name, wanted in self.options.columns.items():
            if (position := self.header.position_of(wanted)) is not None and name in self.columns:
                self.positions[name] = position
                self.header.chosen.add(name)
            elif str(wanted) not in self.raw:
                missed[name] = wanted
        for year, wanted in self.options.years.items() if "amount" in self.columns else ():
            if (position := self.header.position_of(wanted)) is None:
                self._not_found(replace(self.columns["amount"], name="years"), wanted)
            else:
                self.header.years[int(year)] = position
        if self.options.years:
            for name in ("amount", "year", DEBIT, CREDIT):
                self.positions.pop(name, None)
        return missed

    def _as_journal(self) -> None:
        """A journal's debit account stands for its item until its rows are split."""
        positions = self.positions
        if not self.columns.keys() >= BOTH_ACCOUNTS or self.options.years:
            return
        given = BOTH_ACCOUNTS & positions.keys()
        if len(given) == 1 and "item" in positions:
            [other] = BOTH_ACCOUNTS - given
            positions[other] = positions.pop("item")
        elif len(given) < 2 and positions.keys().isdisjoint(("item", "account", DEBIT, CREDIT, SIDE)):
            positions.update(self._journal_by_titles())
        if self.header.is_journal:
            positions["item"] = positions[DEBIT_ACCOUNT]

    def _journal_by_titles(self) -> dict[str, int]:
        """“Debit” and “Credit” are accounts where an amount, and no other account, stands beside them."""
        named = {position: self.header.side_account(position) for position in self._free()}
        others = [self.raw[position] for position, name in named.items() if not name]
        found = [(name, position) for position, name in named.items() if name and name not in self.positions]
        whole = dict(found) | {name: at for name, at in self.positions.items() if name in BOTH_ACCOUNTS}

        def has(name: str) -> bool:
            return name in self.positions or any(rank_of(title, self.columns[name]) for title in others)

        if len(whole) < 2 or len(dict(found)) < len(found) or has("item") or has("account"):
            return {}
        pairs = [pair for pair in zip(*map(self._texts, whole.values()), strict=True) if any(pair)]
        are_filled = sum(all(text.strip("0.,- ") for text in pair) for pair in pairs) * 2 > len(pairs)
        are_called_so = all(rank_of(self.raw[at], self.columns[name]) > LOOSE_WORD for name, at in found)
        return whole if are_called_so or (are_filled and has(self.amount)) else {}

    def _set_measures_aside(self) -> None:
        if "unit" not in self.columns or self.sheet.from_json:
            return
        said = {*self.options.values.get("unit", ()), *self.options.leave_out.get("unit", ())}
        for position in (at for at in self._free() if likely_column(self.raw[at], [self.columns["unit"]])):
            texts = list(islice(filter(None, self._texts(position, _SEARCHED_FOR_TEXT)), SAMPLED_ROWS))
            if said.isdisjoint(texts) and measures.are_units_of_measure(texts):
                self.header.of_measures.add(position)
        self.ignored |= self.header.of_measures

    def _texts(self, position: int, rows: int = SAMPLED_ROWS) -> Iterator[str]:
        """Of a column's first cells."""
        below = self.sheet.rows[self.header.index + 1 : self.header.index + 1 + rows]
        return (text_of(row[position]) if position < len(row) else "" for row in below)

    def _free(self) -> list[int]:
        used = self.ignored | self.header.taken
        return [position for position, title in enumerate(self.raw) if title and position not in used]

    def _is_wanted(self, column: Column) -> bool:
        """An amount comes in one way only: from a column of its own, from debit and credit, or from years."""
        name, positions = column.name, self.positions
        if name in positions or (self.options.years and name in ("amount", "year", "date", DEBIT, CREDIT)):
            return False
        if name in BOTH_ACCOUNTS:
            return False
        if self.header.is_journal and name in (DEBIT, CREDIT, SIDE, "account"):
            return False
        if name == self.amount:
            growing = DEBIT if name == "amount" else CREDIT
            return growing not in positions or name not in ("amount", "revenue")
        if name in (DEBIT, CREDIT):
            return self.amount not in positions
        return name != SIDE or self.amount in positions

    def _by_title(self, column: Column, rank: int) -> None:
        if not self._is_wanted(column) or column.name == SIDE:
            return
        found = [position for position in self._free() if rank_of(self.raw[position], column) == rank]
        if column.name in (DEBIT, CREDIT):
            if any(rank_of(self.raw[position], self.columns[self.amount]) > LOOSE_WORD for position in self._free()):
                found = found if self.header.chosen & {DEBIT, CREDIT} else []
            elif len(found) > 1 and self.header.above:
                found = [p for p in found if vocabulary.TURNOVER.search(self.header.above[p])] or found
        if found:
            self.positions[column.name] = found[0]
            self.header.loosely |= rank == LOOSE_WORD
        if len(found) > 1 and (not column.is_descriptive or column.kind is Kind.DATE):
            titles = ", ".join(f"“{self.header.full_title(position)}”" for position in found)
            message = _("More than one column could be “%(column)s”: %(titles)s.")
            message %= {"column": _(column.label), "titles": titles}
            remedy = _("Choose one, or delete the others.")
            self._report("repeated_column", message, remedy, column, found[1], is_warning=column.is_descriptive)

    def _by_title_with_a_year(self) -> None:
        """“Amount 2019” is the amount, unless other years stand beside it."""
        dated = [position for position in self._free() if measures.years_in(self.raw[position])]
        if len(dated) == 1 and self.amount and self._is_wanted(column := self.columns[self.amount]):
            bare = " ".join(measures.YEAR.sub("", self.raw[dated[0]]).split())
            if rank_of(bare, column):
                self.positions[self.amount] = dated[0]

    def _by_cells(self) -> None:
        """A side or a currency is known by what its cells say, whatever its column is called."""
        used = self.ignored | self.header.taken
        for position in (position for position in range(len(self.raw)) if position not in used):
            texts = set(self._texts(position)) - {""}
            words = {normal(text) for text in texts if not text.isdigit()}
            if words and SIDE in self.columns and self._is_wanted(self.columns[SIDE]):
                is_called_so = rank_of(self.raw[position], self.columns[SIDE]) > 0
                sure = words & vocabulary.SIDE_WORDS.keys() if is_called_so else words <= vocabulary.PLAIN_SIDES
                if sure:
                    self.positions[SIDE] = position
            are_currencies = all(measures.LARI.fullmatch(text) or measures.FOREIGN.fullmatch(text) for text in texts)
            if texts and are_currencies and CURRENCY in self.columns:
                self.positions.setdefault(CURRENCY, position)

    def _not_found(self, column: Column, wanted: str | int) -> None:
        """Money that is read from another column than was meant, or from none, would be wrong."""
        message = _("The file has no column “%(title)s”, which was given for “%(column)s”.")
        message %= {"title": wanted, "column": _(column.label)}
        is_needed = column.name not in self.positions and (column.required or column.name in NOT_KEPT)
        remedy = _("Choose which column it is.")
        self._report(
            "missing_column" if is_needed else "column_not_found", message, remedy, column, None, not is_needed
        )

    def _absent(self, column: Column) -> None:
        if column.is_descriptive or column.name in NOT_KEPT or (column.name == "id" and self.options.number_rows):
            return
        spare = [self.header.titles[position] for position in self._free()]
        values = {"column": _(column.label), "name": column.name, "title": likely_title(spare, column, NEAR)}
        if column.name == "amount" and (years := [title for title in spare if measures.years_in(title)]):
            message = _("The amounts seem to stand in a column for each year: %(titles)s.") % {
                "titles": ", ".join(years)
            }
            self._report("missing_column", message, _("Say which years are to be read."), column, None)
        elif values["title"]:
            # Ignoring a misspelt optional column would change the result without a word.
            message = _("The column “%(title)s” is not known, but looks like “%(column)s”.") % values
            remedy = _("Rename it to %(name)s, or say that it is something else.") % values
            self._report("similar_column", message, remedy, column, self.header.titles.index(values["title"]))
        elif column.required and (column.name != "id" or self.sheet.from_json):
            message = _("No column for “%(column)s” was found.") % values
            self._report(
                "missing_column", message, _("Head it %(name)s, or choose which column it is.") % values, column, None
            )

    def _report(
        self, code: str, message: str, remedy: str, column: Column, at: int | None, is_warning: bool = False
    ) -> None:
        sheet, header = self.sheet, self.header
        cell, found = ("", "") if at is None else (sheet.address(at, header.number), header.titles[at])
        header.problems.append(
            Problem(code, message, remedy, "", column.name, sheet.name, cell, found, header.number, is_warning)
        )
