"""The reader's warnings as questions: the answers that each can have, and what an answer changes."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from decimal import Decimal

from filings.intake.dates import YEAR_FIRST
from filings.intake.options import Options
from rulebook.problems import Problem
from rulebook.text import gettext_noop as N_

READ, LEAVE_OUT, IN_BASE_YEAR, AS_WRITTEN, SWAP, BLANK = "read", "leave_out", "base_year", "as_written", "swap", "blank"
AS_SHOWN = "as_shown"
ASKED_EACH_TIME = (
    "title_year",
    "mixed_subtotals",
    "parts_follow",
    "closed_accounts",
    "lost_text",
    "stray_bytes",
    "unread_dates",
    "far_dates",
    "currency_title",
    "overlapping_ranges",
)
"""What is right for one file says nothing of the next."""
ASKED_OF_EACH = ("like_sheet", "unread_sheet", "unread_column", "likely_column")
OF_ONE_TABLE = ("likely_column", "negative_amounts")
"""Their answers would reach every table of a whole application."""


@dataclass(frozen=True)
class Answer:
    code: str
    label: str
    change: Callable[[Options, Problem], Options] | None = None
    """Without one, the answer is kept under the warning's code."""

    def given(self, options: Options, warning: Problem) -> Options:
        if self.change:
            return self.change(options, warning)
        return replace(options, answers=options.answers | {warning.code: self.code})


def _in_lari(options: Options, warning: Problem) -> Options:
    multiplier = "-1" if options.multiplier.startswith("-") else "1"
    return replace(options, multiplier=multiplier, answers=options.answers | {warning.code: AS_WRITTEN})


def _scaled(options: Options, warning: Problem) -> Options:
    if options.multiplier:
        return replace(options, multiplier=str(Decimal(warning.found).copy_sign(Decimal(options.multiplier))))
    return replace(options, answers=options.answers | {warning.code: READ})


def _turned(options: Options, warning: Problem) -> Options:
    return replace(options, multiplier=str(-Decimal(warning.found)))


def _with_sheet(options: Options, warning: Problem) -> Options:
    return replace(options, sheet="", sheets=[*(options.chosen_sheets or [warning.sheet]), warning.found])


def _without_sheet(options: Options, warning: Problem) -> Options:
    return replace(options, ignored_sheets=[*options.ignored_sheets, warning.found])


def _with_column(options: Options, warning: Problem) -> Options:
    return replace(options, columns=options.columns | {warning.key: warning.found})


def _ignoring(options: Options, warning: Problem) -> Options:
    return replace(options, ignored=[*options.ignored, warning.found])


_ROWS = (Answer(LEAVE_OUT, N_("Leave them out")), Answer(READ, N_("They count like any other line")))
_NOT_THIS_SHEET = Answer("ignore", N_("It is no part of this table"), _without_sheet)
_NOT_THIS_COLUMN = Answer("ignore", N_("It changes nothing: do not read it"), _ignoring)
_ANSWERS: dict[str, Sequence[Answer]] = {
    "hidden_rows": _ROWS,
    "struck_rows": _ROWS,
    "of_which": _ROWS,
    "balance_rows": _ROWS,
    "mixed_subtotals": _ROWS,
    "currency": (Answer(READ, N_("The amounts are already in lari")), _ROWS[0]),
    "other_years": (
        _ROWS[0],
        Answer(IN_BASE_YEAR, N_("They are costs of the base year")),
        Answer(READ, N_("Each belongs to the year of its date")),
    ),
    "signed_credits": (
        Answer(READ, N_("They reduce the amounts")),
        Answer(AS_WRITTEN, N_("They are reversed credits, and add to the amounts")),
    ),
    "shown_sign": (
        Answer(READ, N_("The stored signs are right")),
        Answer(AS_SHOWN, N_("The signs that the sheet shows are right")),
    ),
    "scale": (
        Answer(READ, N_("The file's words are right"), _scaled),
        Answer(AS_WRITTEN, N_("The amounts are in lari"), _in_lari),
    ),
    "negative_amounts": (
        Answer("turn", N_("Our program writes them so: turn every sign"), _turned),
        Answer(READ, N_("They really are negative")),
    ),
    "life_in_months": (
        Answer("months", N_("They are months"), lambda options, warning: replace(options, life_in_months=True)),
        Answer("years", N_("They are years"), lambda options, warning: replace(options, life_in_months=False)),
    ),
    "short_dates": (
        Answer(READ, N_("Year last: 31-12-19")),
        Answer(
            YEAR_FIRST, N_("Year first: 19-12-31"), lambda options, warning: replace(options, date_order=YEAR_FIRST)
        ),
    ),
    "swapped_dates": (
        Answer(SWAP, N_("Swap their day and month back")),
        Answer(READ, N_("They are right as they are")),
    ),
    "zero_depreciation": (
        Answer(BLANK, N_("Zero means not stated: work it out from the useful life")),
        Answer(READ, N_("These assets really have none")),
    ),
    "like_sheet": (Answer(READ, N_("Read it too"), _with_sheet), _NOT_THIS_SHEET),
    "unread_sheet": (_NOT_THIS_SHEET,),
    "unread_column": (_NOT_THIS_COLUMN,),
    "likely_column": (Answer(READ, N_("That is what it is: read it"), _with_column), _NOT_THIS_COLUMN),
    "against_answer": (),
    "part_year": (),
    "nothing_to_leave_out": (),
    "overlap": (),
    "column_not_found": (),
}
CODES = tuple(_ANSWERS)
_IT_IS_RIGHT = (Answer(READ, N_("I have checked, and it is read right")),)


def answers_to(code: str) -> Sequence[Answer]:
    return _ANSWERS.get(code, _IT_IS_RIGHT)


def label_of(code: str, answer: str) -> str:
    """Untranslated."""
    return next((each.label for each in answers_to(code) if each.code == answer), answer)


def kept_answers(code: str) -> list[str]:
    """Those that can stand in `Options.answers`."""
    return [READ, AS_WRITTEN] if code == "scale" else [each.code for each in answers_to(code) if not each.change]
