"""Signs that a sheet means something other than was read. Each is a question, so a clean file must show none."""

import re
from collections import defaultdict
from collections.abc import Sequence
from decimal import Decimal
from itertools import repeat

from filings.intake import measures, vocabulary
from filings.intake.cells import CellReader, listed
from filings.intake.columns import CREDIT, DEBIT, classifier
from filings.intake.header import SAMPLED_ROWS, Header, likely_column
from filings.intake.sheets import Cell, Sheet, text_of
from filings.intake.vocabulary import normal
from rulebook.application import Row
from rulebook.law import cost_items
from rulebook.law.texts import GENERATION, NETWORKS
from rulebook.ledgers.tables import COSTS, Column, Kind, Table
from rulebook.problems import Problem
from rulebook.text import gettext as _
from rulebook.text import grouped

_FOOTNOTES = 5


def _words(*patterns: str) -> re.Pattern[str]:
    return re.compile(rf"(?<![^\W_])(?:{'|'.join(patterns)})", re.IGNORECASE)


_CHANGES_MONEY = _words(
    r"vat\b|revers|storno|cancel|void|delet|exclu|adjust|correct|impair|revalu|dispos|writ\w+[- ]off|retire|sold\b",
    r"grant|subsid|funded|donor|share\b|percent|exchange|fx\b|currenc|sign\b|capitali[sz]ed|deprec\w+ to date|accum",
    r"დღგ|სტორნ|გაუქმ|კორექტ|გაუფასურ|გადაფას|ჩამოწერ|გრანტ|სუბსიდ|წილ[იე]|კურს|ვალუტ|დაგროვ",
    r"ндс|сторно|коррект|списан|выбыт|переоцен|валют|курс",
)
_HOLDS_MONEY = _words(
    r"amount|sum\b|total|value|costs?\b|debit|credit|dr\b|cr\b|net\b|gross|actual|plan\b|budget|forecast|addition",
    r"თანხ|ჯამ|ღირებულ|დებეტ|კრედიტ|ფაქტ|გეგმ|сумм|стоимост|дебет|кредит|(?:19|20)[0-9]{2}\b",
)
_RESULT = _words(
    r"(?:net )?book value|nbv|carrying|residual|balance|opening|closing|ნარჩენ|საბალანსო|ნაშთ|остат|сальдо"
)
"""What is worked out from the columns that are read, and so cannot change them."""
_UNDOES_A_LINE = re.compile(
    r"\W*(?:cancell?ed|void(?:ed)?|reversed|reversal|storno|deleted|draft|unposted|not posted|rejected|duplicate|disposed|sold"
    r"|scrapped|written[- ]off|retired|გაუქმებულ\w*|წაშლილ\w*|ჩამოწერილ\w*|გაყიდულ\w*|სტორნო|сторно|списан\w*)\W*",
    re.IGNORECASE,
)
_NUMBER = re.compile(r"[-(]?[0-9][0-9 .,\u00a0]*\)?%?")


def captions_of(sheet: Sheet, header: Header) -> list[str]:
    """The words round a table: its titles, its sheet's name, and notes under it."""
    if sheet.from_json:
        return []
    last = sheet.rows[max(header.index + 1, len(sheet.rows) - _FOOTNOTES) :]
    notes = [row for row in last if len(row) - row.count("") == 1]
    titles = sheet.rows[: max(0, header.index - bool(header.above))]
    return [
        text for row in (*titles, *notes, [sheet.name]) if (text := " ".join(filter(None, map(text_of, row)))[:500])
    ]


def of_header(cells: CellReader, table: Table) -> None:
    """Before any line is read."""
    sheet, header = cells.sheet, cells.header
    if sheet.from_json:
        return
    for warning in sheet.warnings:
        is_of_a_column = warning.code in ("currency_format", "signed_credit")
        letters = re.sub("[0-9]", "", warning.cell)
        if not is_of_a_column or any(sheet.address(at, 1) == f"{letters}1" for at in _money_positions(header, table)):
            cells.warn(warning)
    if hidden := [header.full_title(position) for position in sorted(header.taken & sheet.hidden_columns)]:
        message = _("A column that is read is hidden in the sheet: %(titles)s.") % {"titles": listed(hidden)}
        cells.ask("hidden_column", message, _("Check that it is the column that you mean."), found=listed(hidden))
    _other_currency(cells, table)
    _title_year(cells, table)
    _unread_columns(cells, table)


def _money_positions(header: Header, table: Table) -> list[int]:
    named = (position for name, position in header.positions.items() if table.by_name[name].kind is Kind.MONEY)
    return [*named, *header.years.values()]


def _other_currency(cells: CellReader, table: Table) -> None:
    headers = [cells.header.full_title(position) for position in _money_positions(cells.header, table)]
    titles = [] if all(map(measures.LARI.search, headers)) else captions_of(cells.sheet, cells.header)
    for text in (*headers, *titles):
        if (found := measures.FOREIGN.search(text)) and not measures.LARI.search(text):
            message = _("The file says “%(words)s”, so its amounts may be in another currency.") % {"words": text[:200]}
            cells.ask("currency_title", message, _("They are read as lari. Export them in lari."), found=found[0])
            return


def _title_year(cells: CellReader, table: Table) -> None:
    header, base_year = cells.header, cells.frame.base_year
    if table.name != COSTS or header.years or header.positions.keys() & {"year", "date"}:
        return
    own = [header.full_title(position) for position in _money_positions(header, table)]
    for texts in (own, captions_of(cells.sheet, header)):
        years = {year for text in texts for year in measures.years_in(text) if abs(year - base_year) <= 10}
        if base_year in years:
            return
        if years:
            message = _("The file's titles speak of %(years)s, but its lines count in the base year %(base)s.")
            message %= {"years": listed(sorted(years)), "base": base_year}
            cells.ask("title_year", message, _("Check that it is the right file."), found=listed(sorted(years)))
            return


def _unread_columns(cells: CellReader, table: Table) -> None:
    sheet, header = cells.sheet, cells.header
    settled = header.taken | {header.position_of(title) for title in cells.options.ignored}
    settled |= {header.position_of(each.found) for each in header.problems if each.found}
    rows = sheet.rows[header.index + 1 :]
    for position, title in enumerate(header.titles):
        if title and position not in settled:
            values = {row[position] for row in rows if position < len(row)} - {""}
            column = _looks_like(cells, table, title)
            if values and (message := _why_it_matters(header, table, position, values, column)):
                message %= {
                    "title": header.full_title(position),
                    "column": _(column.label) if column else "",
                    "mark": _mark(values),
                }
                code, key = ("likely_column", column.name) if column else ("unread_column", "")
                remedy, address = (
                    _("Say what it means, or that it changes nothing."),
                    sheet.address(position, header.number),
                )
                cells.problems.append(
                    Problem(code, message, remedy, "", key, sheet.name, address, title, header.number, True)
                )


def _looks_like(cells: CellReader, table: Table, title: str) -> Column | None:
    absent = (
        column for column in table.columns if column.name not in cells.header.positions and not column.is_descriptive
    )
    column = likely_column(title, [each for each in absent if each.kind not in (Kind.ID, Kind.TEXT, Kind.MONEY)])
    return None if column and column.name == "unit" and len(cells.frame.cost_places) < 2 else column


def _few_texts(values: set[Cell]) -> list[str]:
    return sorted(map(text_of, values)) if len(values) <= SAMPLED_ROWS else []


def _mark(values: set[Cell]) -> str:
    return next((text for text in _few_texts(values) if _UNDOES_A_LINE.fullmatch(text)), "")


def _why_it_matters(header: Header, table: Table, position: int, values: set[Cell], column: Column | None) -> str:
    title, texts = header.full_title(position), _few_texts(values)
    if column:
        return _("The column “%(title)s” is not read, but looks like “%(column)s”.")
    if _mark(values):
        return _("The column “%(title)s” is not read, but marks lines as “%(mark)s”.")
    if {vocabulary.SIDE_WORDS.get(normal(text), text) for text in texts} in ({DEBIT, CREDIT}, {"+", "-"}):
        return _("The column “%(title)s” is not read, but seems to say which amounts are debits and which are credits.")
    if texts and not any(text.strip("0.,- ") for text in texts):
        return ""
    if _CHANGES_MONEY.search(title) or "%" in title:
        return _("The column “%(title)s” is not read, but its name suggests that it changes the money.")
    was_chosen = header.years or any(table.by_name[name].kind is Kind.MONEY for name in header.chosen)
    if not was_chosen and _HOLDS_MONEY.search(title) and not _RESULT.search(title) and _are_amounts(values):
        return _("The column “%(title)s” is not read, but seems to hold money too.")
    return ""


def _are_amounts(values: set[Cell]) -> bool:
    return sum(not isinstance(cell, str) or bool(_NUMBER.fullmatch(cell.strip())) for cell in values) * 2 > len(values)


def of_amounts(cells: CellReader, table: Table, amounts: Sequence[Decimal], multiplier: Decimal) -> None:
    """Of the lines that are kept."""
    if amounts and not cells.sheet.from_json and min(amounts) < 0 and (total := sum(amounts, Decimal(0))) < 0:
        message = _("The amounts add up to %(total)s, which is negative.") % {"total": grouped(total, 2)}
        remedy = _("If your program exports them as negative numbers, say so.")
        cells.ask("negative_amounts", message, remedy, table.amount, found=str(multiplier))


def of_postings(cells: CellReader, codes: Sequence[Cell], amounts: Sequence[Decimal], turnover: Sequence[Cell]) -> None:
    """After the year's closing entries, each cost account's credits equal its debits."""
    totals: dict[Cell, Decimal] = defaultdict(Decimal)
    for code, amount, written in zip(codes, amounts, turnover, strict=True):
        if amount or (written and text_of(written).strip("0.,- ")):
            totals[code] += amount
    closed = [text_of(code) for code, total in totals.items() if not total]
    if len(closed) * 2 > len(totals):
        message = _("The credits cancel the debits of most accounts: %(accounts)s.") % {"accounts": listed(closed, 10)}
        remedy = _("Export the books without the year's closing entries, or read the debits alone as the amount.")
        cells.ask("closed_accounts", message, remedy, classifier(COSTS))


def of_forecasts(cells: CellReader, rows: Sequence[Row]) -> None:
    """A budget has every cost, but a methodology takes most of them from the base year."""
    frame = cells.frame
    is_revenue_cap = frame.methodology.texts[0] in (NETWORKS, GENERATION)
    apart = (cost_items.PURCHASE, cost_items.NON_CONTROLLABLE) if is_revenue_cap else (cost_items.PURCHASE,)
    counted = {*frame.years} & {*frame.methodology.cost_years(frame)}
    added = [
        row
        for row in rows
        if row["year"] in counted and "item" in row and cost_items.ITEMS[row["item"]].nature not in apart
    ]
    if total := sum(map(dict.get, added, repeat("amount"), repeat(0))):
        accounts = sorted({str(row.get("account", row["item"])) for row in added})
        message = _(
            "Forecasts of %(total)s are added to the base year's costs of the same kind, which the methodology carries forward by itself: %(accounts)s."
        )
        remedy = _("Leave these accounts out, unless they are costs that the base year did not have.")
        cells.ask(
            "forecast_twice", message % {"total": grouped(total, 2), "accounts": listed(accounts, 10)}, remedy, "item"
        )
