"""Signs that a sheet means something other than was read. Each is a question, so a clean file must show none."""

import re
from collections import defaultdict
from collections.abc import Collection, Sequence
from decimal import Decimal
from itertools import repeat

from rapidfuzz import fuzz, process

from filings.intake import measures, unread_columns
from filings.intake.cells import CellReader, listed
from filings.intake.columns import classifier
from filings.intake.meanings import Meanings, Range, folded, rival_ranges
from filings.intake.sheets import Cell, Sheet, column_letters, text_of
from filings.intake.titles import Header
from rulebook.application import Row
from rulebook.law import cost_items
from rulebook.law.texts import GENERATION, NETWORKS
from rulebook.ledgers.tables import COSTS, Kind, Table
from rulebook.text import gettext as _
from rulebook.text import grouped

_FOOTNOTES, _MISSPELT = 10, 88
_OF_A_COLUMN = ("currency_format", "signed_credit")


_NOT_OF_THE_PERIOD = re.compile(
    r"resolution|decree|order no|report date|printed|exported|prepared|application|tariff|დადგენილ|ბრძანებ|განაცხად|ტარიფ|დაბეჭდ",
    re.IGNORECASE,
)
_SHORT_YEAR = re.compile(r"\bFY ?([0-9]{2})\b", re.IGNORECASE)
_DAYS = re.compile(r"\b0?1[./]([0-9]{2})[./]([0-9]{4})\s*(?:[-–—]|to)\s*[0-9]{2}[./]([0-9]{2})[./]\2")


def captions_of(sheet: Sheet, header: Header) -> list[str]:
    """The words round a table: its titles, its sheet's name, and notes under it."""
    if sheet.from_json:
        return []
    last = sheet.rows[max(header.index + 1, len(sheet.rows) - _FOOTNOTES) :]
    notes = [row for row in last if len(row) - row.count("") == 1]
    notes += [
        row for row in sheet.rows[header.index + 1 : header.index + 3] if measures.only_measures(map(text_of, row))
    ]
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
        if warning.code not in _OF_A_COLUMN:
            cells.warn(warning)
    of_money(cells, _money_positions(header, table))
    if hidden := [header.full_title(position) for position in sorted(header.taken & sheet.hidden_columns)]:
        message = _("A column that is read is hidden in the sheet: %(titles)s.") % {"titles": listed(hidden)}
        cells.ask("hidden_column", message, _("Check that it is the column that you mean."), found=listed(hidden))
    _title_year(cells, table)
    _part_of_a_year(cells, table)
    unread_columns.warn_of(cells, table)


def _money_positions(header: Header, table: Table) -> list[int]:
    named = (position for name, position in header.positions.items() if table.by_name[name].kind is Kind.MONEY)
    return [*named, *header.years.values()]


def of_money(cells: CellReader, positions: Sequence[int]) -> None:
    """What the formats of these columns, their headers and the titles say of another currency or side."""
    letters = set(map(column_letters, positions))
    for warning in cells.sheet.warnings:
        if warning.code in _OF_A_COLUMN and warning.cell.rstrip("0123456789") in letters:
            cells.warn(warning)
    headers = list(map(cells.header.full_title, positions))
    titles = [] if all(map(measures.is_in_lari, headers)) else captions_of(cells.sheet, cells.header)
    for text in (*headers, *titles):
        if found := measures.currency_of(text):
            message = _("The file says “%(words)s”, so its amounts may be in another currency.") % {"words": text[:200]}
            cells.ask("currency_title", message, _("They are read as lari. Export them in lari."), found=found)
            return


def of_shown_signs(cells: CellReader, column: str, numbers: Sequence[int]) -> str:
    """Gives the answer, if there is one. The first of the rows has its doubtful cell in this column."""
    message = _("The cells' format shows amounts with the opposite sign to the one that is stored: rows %(rows)s.")
    remedy = _("They are read as stored unless you say otherwise. Select a cell to see its stored value.")
    return cells.ask("shown_sign", message % {"rows": listed(sorted(numbers))}, remedy, column, numbers[0])


def _title_year(cells: CellReader, table: Table) -> None:
    header, base_year = cells.header, cells.frame.base_year
    if table.name != COSTS or header.years or header.positions.keys() & {"year", "date"}:
        return
    own = [header.full_title(position) for position in _money_positions(header, table)]
    for texts in (own, captions_of(cells.sheet, header)):
        named = (_SHORT_YEAR.sub(r"20\1", text) for text in texts if not _NOT_OF_THE_PERIOD.search(text))
        years = {year for text in named for year in measures.years_in(text) if abs(year - base_year) <= 10}
        if base_year in years:
            return
        if years:
            message = _("The file's titles speak of %(years)s, but its lines count in the base year %(base)s.")
            message %= {"years": listed(sorted(years)), "base": base_year}
            cells.ask("title_year", message, _("Check that it is the right file."), found=listed(sorted(years)))
            return


def _part_of_a_year(cells: CellReader, table: Table) -> None:
    """Dated postings are judged together with the table's other sources."""
    if table.name != COSTS or "date" in cells.header.positions:
        return
    for text in captions_of(cells.sheet, cells.header):
        if (days := _DAYS.search(text)) and (days[1], days[3]) != ("01", "12"):
            message = _("The file says “%(words)s”, which is only part of a year.") % {"words": text[:200]}
            cells.ask("part_of_year", message, _("Check that the table's other files have the rest."), found=days[0])
            return


def of_keys(cells: CellReader, column: str, texts: Collection[str]) -> None:
    """A key that is mistyped matches nothing, and a wider range may then take the lines that it was meant for."""
    present, are_numbers = {folded(text) for text in texts}, all(text[:1].isdigit() for text in texts)
    said = {**cells.options.values.get(column, {}), **cells.options.leave_out.get(column, {})}
    unsaid = list(present - {folded(key) for key in said})

    def is_mistyped(key: str) -> bool:
        if are_numbers:
            ends = re.fullmatch(r"([0-9]{3,})-([0-9]{3,})", key)
            return (
                not Range.of(key)
                and key[:1].isdigit()
                and bool(ends or not re.fullmatch(r"[0-9]+(?:[./-][0-9]+)*", key))
            )
        return (
            not any(map(str.isdigit, key))
            and process.extractOne(folded(key), unsaid, scorer=fuzz.ratio, score_cutoff=_MISSPELT) is not None
        )

    if texts and (wrong := [f"“{key}”" for key in said if folded(key) not in present and is_mistyped(key.strip())]):
        message = _("What was said of %(keys)s matches no line, and looks mistyped.") % {"keys": listed(wrong)}
        cells.ask("mistyped_key", message, _("Give a value as the file has it, or a range such as 7180-7189."), column)


def of_ranges(cells: CellReader, column: str, texts: Collection[str]) -> None:
    """Of two ranges of one width, nothing says which was meant for the accounts that both hold."""
    meanings, left_out, pairs, shared = (
        Meanings(cells.options, column),
        cells.options.leave_out.get(column, {}),
        [],
        set(),
    )
    for keys in rival_ranges(cells.options, column):
        spans = list(filter(None, map(Range.of, keys)))
        held = {text for text in texts if all(span.holds(text) for span in spans)}
        if not any(map(left_out.get, keys)):
            held = {text for text in held if not meanings.of(text).reason}
        if held:
            pairs.append(" / ".join(keys))
            shared |= held
    if pairs:
        message = _("Ranges of the same width overlap and mean different things: %(ranges)s. Both hold %(accounts)s.")
        message %= {"ranges": listed(pairs), "accounts": listed(sorted(shared), 10)}
        cells.ask(
            "overlapping_ranges", message, _("Check what these accounts mean, and narrow one of the ranges."), column
        )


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
