"""Knowing a kind of file again by its header, so that last year's answers hold for this year's."""

import hashlib
from collections.abc import Iterable
from dataclasses import replace

from filings.intake import measures, questions
from filings.intake.header import SEARCHED_ROWS, titles_in
from filings.intake.options import Options
from filings.intake.sheets import Sheet, text_of
from filings.intake.vocabulary import normal


def _in_order(titles: Iterable[str]) -> str:
    return "|".join(measures.YEAR.sub("#", normal(title) or title) for title in titles).rstrip("|")


def layout_at(sheet: Sheet, index: int) -> str:
    """The header's words in their order, whatever years they name, and the unit that the titles above it give."""
    if index < 0:
        return ""
    above = (" ".join(map(text_of, row))[:500] for row in sheet.rows[:index])
    scale = max(map(measures.scale_of, (sheet.name, *above)))
    return hashlib.sha256(f"{scale}|{_in_order(titles_in(sheet, index))}".encode(errors="replace")).hexdigest()


def layouts_in(sheet: Sheet) -> dict[str, int]:
    """The number of each row that could be a header, by the layout that it would give."""
    indexes = range(min(len(sheet.rows), 1 if sheet.from_json else SEARCHED_ROWS))
    return {layout_at(sheet, index): sheet.numbers[index] for index in reversed(indexes)}


def for_later_files(options: Options) -> Options:
    """Without the answers that held for one file alone."""
    answers = {
        code: answer
        for code, answer in options.answers.items()
        if code not in questions.ASKED_EACH_TIME and answer != questions.IN_BASE_YEAR
    }
    return replace(options, answers=answers)


def moved(options: Options, years: int) -> Options:
    """For an application so many years later, whose files name later years."""

    def later(text: str) -> str:
        return measures.YEAR.sub(lambda year: str(int(year[0]) + years), text)

    def place(wanted: str | int) -> str | int:
        return later(wanted) if isinstance(wanted, str) else wanted

    by_year = {later(key): reason for key, reason in options.leave_out.get("year", {}).items()}
    return replace(
        options,
        sheet=later(options.sheet),
        sheets=list(map(later, options.sheets)),
        ignored_sheets=list(map(later, options.ignored_sheets)),
        columns={name: place(wanted) for name, wanted in options.columns.items()},
        ignored=list(map(later, options.ignored)),
        years={later(year): place(wanted) for year, wanted in options.years.items()},
        leave_out=options.leave_out | ({"year": by_year} if by_year else {}),
    )
