"""A chart of accounts as a workbook to fill in, and reading it back."""

import re
from collections import defaultdict
from collections.abc import Iterator
from typing import IO

from django.conf import settings
from django.utils import translation
from django.utils.translation import gettext as _
from django.utils.translation import gettext_noop as N_
from xlsxwriter.utility import quote_sheetname, xl_range_abs

from core.spreadsheets import Workbook, decimals
from filings.applications.accounts import Account, Chart, shown
from filings.intake import choices
from filings.intake.asset_groups import LIFE_TABLES, described
from filings.intake.header import SEARCHED_ROWS
from filings.intake.meanings import Meaning, folded
from filings.intake.numbers import Unreadable
from filings.intake.opening import open_file
from filings.intake.sheets import Book, Sheet, refuse, text_of
from filings.intake.source_lists import LONGEST_REASON
from filings.intake.survey import Value
from filings.intake.vocabulary import normal
from rulebook.problems import Problem, raise_errors

_VALUE, _REASON = N_("In your file"), N_("Or the reason to leave it out")
_AS_DOWNLOADED = N_("As downloaded")
_ONE_CODE = {"": N_("It means")}
_CLASSES = {"2014": N_("Class before 2018"), "2019": N_("Class from 2018")}


def _code_titles(chart: Chart) -> dict[str, str]:
    return _CLASSES if chart.column.name == "class" else _ONE_CODE


def _choices(chart: Chart, edition: str) -> dict[str, str]:
    if edition:
        return {code: described(code, edition) for code in LIFE_TABLES[edition].classes}
    return {code: chart.column.describe(chart.frame, code) for code in chart.column.choices(chart.frame)}


def write(target: IO[bytes], chart: Chart) -> None:
    titles, book = _code_titles(chart), Workbook(target)
    lists = [_choices(chart, edition) for edition in titles]
    headings = [
        _(_VALUE),
        _("Name"),
        _("Lines"),
        _("GEL"),
        *map(_, titles.values()),
        _(_REASON),
        _("Suggestion"),
        _(_AS_DOWNLOADED),
    ]
    sheet = book.sheet(_("Mapping"), headings, [18, 44, 9, 18, *[44] * len(titles), 44, 80, 44])
    for row, account in enumerate(chart.accounts, 1):
        value, codes = account.value, account.code if isinstance(account.code, dict) else {"": account.code}
        book.cell(sheet, row, 0, value.text, number_format="@")
        book.row(sheet, row, (value.name, value.total.lines), first=1)
        book.cell(sheet, row, 3, value.total.amount, number_format=decimals(2))
        filled = (
            "" if account.said.reason else its.get(codes.get(edition, ""), "")
            for edition, its in zip(titles, lists, strict=True)
        )
        said = [*filled, account.said.reason]
        book.row(sheet, row, said, "input", first=4)
        book.cell(sheet, row, 6 + len(titles), _together(said), "note")
        book.cell(sheet, row, 5 + len(titles), _suggestion(chart, account), "note")
    sheet.autofilter(0, 0, len(chart.accounts), len(headings) - 1)
    listed = [*(list(its.values()) for its in lists), chart.reasons]
    of_lists = book.sheet(_("Lists"), [*map(_, titles.values()), _(_REASON)], [70] * len(listed))
    for row in range(max(map(len, listed))):
        book.row(of_lists, row + 1, [its[row] if row < len(its) else "" for its in listed])
    for column, its in enumerate(listed):
        source = f"={quote_sheetname(of_lists.name)}!{xl_range_abs(1, column, len(its), column)}"
        rule = {"validate": "list", "source": source, "show_error": False}
        sheet.data_validation(1, 4 + column, len(chart.accounts) + 100, 4 + column, rule)
    book.close()


def _together(texts: list[str]) -> str:
    return " | ".join(filter(None, texts))


def _suggestion(chart: Chart, account: Account) -> str:
    if account.value.text not in chart.suggested:
        return ""
    return f"{'; '.join(shown(chart.frame, chart.column, chart.taken(account)))}. {chart.suggested[account.value.text].why}"


def _in_any_language(title: str) -> set[str]:
    forms = set()
    for code, _name in settings.LANGUAGES:
        with translation.override(code):
            forms.add(normal(_(title)))
    return forms


def _table_in(book: Book, titles: list[str]) -> tuple[Sheet, int, list[int]]:
    """The sheet, its header's index, and the position of each of these titles."""
    wanted = list(map(_in_any_language, titles))
    for sheet in map(book.load, book.names):
        for index, row in enumerate(sheet.rows[:SEARCHED_ROWS]):
            texts = [normal(text_of(cell)) for cell in row]
            positions = [next((at for at, text in enumerate(texts) if text in forms), -1) for forms in wanted]
            if -1 not in positions:
                return sheet, index, positions
    message = _("The file does not have the columns of the table that is downloaded here: %(titles)s.")
    return refuse(
        "no_mapping",
        message % {"titles": ", ".join(f"“{_(title)}”" for title in titles)},
        _("Download it, fill it in, and keep its headers."),
    )


def read(content: bytes, chart: Chart) -> dict[str, Meaning]:
    """What the filled workbook says of each value or range. Raises InvalidInput with each cell that is wrong."""
    opened, titles = open_file(content), _code_titles(chart)
    book = opened if isinstance(opened, Book) else Book([], lambda name: Sheet(name))
    sheet, index, positions = _table_in(book, [_VALUE, *titles.values(), _REASON])
    finders = {edition: _Finder(chart, edition) for edition in titles}
    known: dict[str, list[Value]] = defaultdict(list)
    for value in chart.values:
        known[_as_a_number(value.text)].append(value)
    found: dict[str, Meaning] = {}
    problems: list[Problem] = []
    for number, (key, *written, reason), cells in _filled_rows(sheet, index, positions):

        def fault(place: int, message: str, remedy: str = "", number: int = number) -> None:
            problems.append(
                Problem(
                    "bad_mapping",
                    message,
                    remedy,
                    sheet=sheet.name,
                    cell=sheet.address(positions[place], number),
                    row=number,
                )
            )

        codes: dict[str, str] = {}
        for place, (edition, text) in enumerate(zip(titles, written, strict=True), 1):
            try:
                codes |= {edition: finders[edition](text)} if text else {}
            except Unreadable as error:
                fault(place, error.message, error.remedy)
        key, meaning = (
            _meant(key, cells, known[_as_a_number(key)]),
            Meaning(codes.get("", "") if "" in titles else codes or "", reason),
        )
        if not key:
            fault(0, _("The cell is blank."))
        elif codes and reason:
            fault(-1, _("The row has both a meaning and a reason to leave it out."), _("Clear one of the two."))
        elif len(reason) > LONGEST_REASON:
            fault(-1, _("The text is longer than %(most)s characters.") % {"most": LONGEST_REASON}, _("Shorten it."))
        elif found.setdefault(key, meaning) != meaning:
            fault(0, _("“%(key)s” is given twice.") % {"key": key}, _("Keep one of the two."))
    raise_errors(problems)
    return found


def _as_a_number(text: str) -> str:
    """A spreadsheet drops the zeros that lead an account's number, and those that end its sub-account."""
    text = folded(text)
    return text.strip("0").rstrip(".") if re.fullmatch(r"[0-9]+\.[0-9]+", text) else text.lstrip("0")


def _meant(key: str, cells: list[str], alike: list[Value]) -> str:
    """Of 7450.1 and 7450.10, the one whose name the row has."""
    best = max(
        alike, key=lambda each: (bool(each.name) and each.name in cells, folded(each.text) == folded(key)), default=None
    )
    return best.text if key and best else key


def _filled_rows(sheet: Sheet, index: int, positions: list[int]) -> Iterator[tuple[int, list[str], list[str]]]:
    """Those that the user changed. The others must not take back what was said on the site since the download."""
    titles = _in_any_language(_AS_DOWNLOADED)
    kept = [at for at, cell in enumerate(sheet.rows[index]) if normal(text_of(cell)) in titles]
    for number, row in zip(sheet.numbers[index + 1 :], sheet.rows[index + 1 :], strict=True):
        texts = [text_of(row[position]) if position < len(row) else "" for position in positions]
        if any(texts[1:]) and [_together(texts[1:])] != [text_of(row[at]) for at in kept if at < len(row)]:
            yield number, texts, list(map(text_of, row))


class _Finder:
    """A code as the workbook's list words it, or as any table could."""

    def __init__(self, chart: Chart, edition: str) -> None:
        self.edition, self.listed = edition, dict[str, str]()
        self.resolver = choices.Resolver(chart.frame, chart.column, LIFE_TABLES.get(edition))
        for language, _name in settings.LANGUAGES:
            with translation.override(language):
                self.listed |= {folded(words): code for code, words in _choices(chart, edition).items()}

    def __call__(self, text: str) -> str:
        code = self.listed.get(folded(text)) or self.resolver(text)
        if self.edition and code not in LIFE_TABLES[self.edition].classes:
            message = _("“%(code)s” is not a class in the table of %(edition)s.") % {
                "code": code,
                "edition": self.edition,
            }
            raise Unreadable(choices.UNKNOWN, message, "")
        return code
