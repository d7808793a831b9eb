"""Which sheets of a workbook hold a table, and which of the others a person should be asked about."""

import re
from collections.abc import Collection, Iterable, Iterator
from dataclasses import replace
from functools import cache

from filings.intake import measures
from filings.intake.options import Options
from filings.intake.sheets import Book, Sheet, refuse, text_of
from filings.intake.tables import fits
from filings.intake.titles import SAMPLED_ROWS
from filings.intake.unread_columns import HOLDS_MONEY
from filings.intake.vocabulary import normal
from rulebook.application import FIGURES
from rulebook.ledgers.tables import TABLES
from rulebook.problems import InvalidInput, Problem
from rulebook.text import gettext as _

GEORGIAN_SHEETS = {
    "application": "განაცხადი",
    FIGURES: "მაჩვენებლები",
    "costs": "ხარჯები",
    "assets": "აქტივები",
    "investments": "ინვესტიციები",
    "revenues": "შემოსავლები",
    "lists": "სიები",
}
_CENTS = re.compile(r"[0-9][.,][0-9]{1,2}\b(?![.,][0-9])")
_OF_PEOPLE = re.compile(r"phone|mobile|room|e-?mail|ტელეფონ|ოთახ|телефон", re.IGNORECASE)
_COVER_FACTS = 4


def loading_once(book: Book) -> Book:
    return replace(book, load=cache(book.load))


def _names_for(part: str) -> set[str]:
    labels = (TABLES[part].label, _(TABLES[part].label)) if part in TABLES else ()
    return {normal(name) for name in (part, GEORGIAN_SHEETS[part], *labels)}


def named(book: Book, part: str) -> str | None:
    return next((name for name in book.names if normal(name) in _names_for(part)), None)


def _is_called_after(name: str, part: str) -> bool:
    """As “Costs 2019” and “Costs (2)” are."""
    return any(each in normal(name) for each in _names_for(part))


def sheets_for(book: Book, table: str, options: Options) -> list[str]:
    """The sheets that the user chose, or the one that is named for the table, or the only one that could be it."""
    everything = (*book.names, *book.hidden)
    by_form = {normal(name): name for name in everything}
    chosen = [name if name in everything else by_form.get(normal(name)) for name in options.chosen_sheets]
    if len(everything) > 1 and None in chosen:
        values = {"name": options.chosen_sheets[chosen.index(None)], "sheets": _quoted(book.names)}
        refuse(
            "which_sheet", _("The file has no sheet “%(name)s”. It has %(sheets)s.") % values, _("Choose the sheet.")
        )
    if any(chosen):
        return list(dict.fromkeys(filter(None, chosen)))
    if (name := named(book, table)) is not None:
        return [name]
    filled = [name for name in book.names if name not in options.ignored_sheets and book.load(name).rows]
    if len(filled) < 2:
        return filled or list(book.names[:1])
    fitting = [name for name in filled if fits(book.load(name), table, options)]
    if len(fitting) != 1:
        message = _("The table could be on more than one sheet: %(sheets)s.") % {"sheets": _quoted(fitting or filled)}
        refuse("which_sheet", message, _("Choose the sheets that hold it."))
    return fitting


def renamed(book: Book, table: str, options: Options) -> str | None:
    """In a whole application: a sheet that has lost the table's name, but has a part of it and its columns."""
    taken = {named(book, part) for part in GEORGIAN_SHEETS} | {*options.ignored_sheets}
    found = [name for name in book.names if name not in taken and _is_called_after(name, table)]
    return found[0] if len(found) == 1 and fits(book.load(found[0]), table, options) else None


def _quoted(names: Iterable[str]) -> str:
    return ", ".join(f"“{name}”" for name in names)


def unread(book: Book, read: Collection[str | None]) -> list[str]:
    return [name for name in (*book.names, *book.hidden) if name not in read]


def unread_warnings(book: Book, table: str, read: Collection[str], options: Options) -> Iterator[Problem]:
    """Of the sheets that look as if they hold money. With no `table`, the book is a whole application."""
    parts = {named(book, part) for part in GEORGIAN_SHEETS if part != table}
    for name in unread(book, {*read, *options.ignored_sheets, *parts}):
        try:
            sheet = book.load(name)
        except InvalidInput:
            sheet = None
        title = _("“%(name)s” (hidden)") if name in book.hidden else _("“%(name)s”")
        values = {"sheet": title % {"name": name}}
        if sheet and table and fits(sheet, table, options) and len(sheet.rows) > 1:
            message = _("The sheet %(sheet)s has this table's columns too, but is not read.") % values
            remedy = _("Have it read too, or say that it is no part of the table.")
            yield Problem("like_sheet", message, remedy, table, found=name, is_warning=True)
        elif sheet is None or (_has_numbers(sheet) and not _is_another_table(sheet, table)):
            message = _("The sheet %(sheet)s is not read, but seems to hold lines with amounts.") % values
            remedy = _("If they belong to a table, upload the file there and choose this sheet.")
            yield Problem("unread_sheet", message, remedy, table, found=name, is_warning=True)
        elif not _has_numbers(sheet) and not options.multiplier and (words := _unit_named(sheet)):
            message = _("The sheet %(sheet)s says “%(words)s”, which was not applied to the amounts.") % (
                values | {"words": words}
            )
            yield Problem(
                "unread_sheet", message, _("Say what the amounts are in."), table, found=name, is_warning=True
            )


def _is_another_table(sheet: Sheet, table: str) -> bool:
    others = (other for other in TABLES if table and other != table and _is_called_after(sheet.name, other))
    return any(fits(sheet, other, Options()) for other in others)


def _has_numbers(sheet: Sheet) -> bool:
    """Rows of a name and an amount. A cover's tax number and a list of telephones are none."""
    rows = [[text for text in map(text_of, row) if text] for row in sheet.rows[:SAMPLED_ROWS]]
    numbered = [texts for texts in rows if any(map(_is_number, texts[1:]))]
    if not numbered:
        return False
    if any(_CENTS.search(text) and _is_number(text) for texts in numbered for text in texts[1:]):
        return True
    heading = " ".join(text for texts in rows[: rows.index(numbered[0])][-1:] if len(texts) > 1 for text in texts)
    if heading and len(numbered[0]) > 2:
        return not _OF_PEOPLE.search(heading) or bool(HOLDS_MONEY.search(heading) or measures.LARI.search(heading))
    return any(len(texts) > 2 for texts in numbered) or len(numbered) > _COVER_FACTS


def _is_number(text: str) -> bool:
    return measures.LARI.sub("", text).strip("-() ").translate(dict.fromkeys(map(ord, " .,\u00a0"))).isdigit()


def _unit_named(sheet: Sheet) -> str:
    """What a cover says of all the amounts."""
    texts = (" ".join(filter(None, map(text_of, row)))[:200] for row in sheet.rows[:SAMPLED_ROWS])
    return next((text for text in texts if measures.scale_of(text) > 1 or measures.currency_of(text)), "")
