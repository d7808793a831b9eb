"""The cost item of each account, from its name and the standard chart together."""

from collections.abc import Mapping
from dataclasses import dataclass

from filings.intake.suggestions import account_names, chart, leaving_out
from filings.intake.suggestions.account_names import Reading
from filings.intake.suggestions.account_topics import TOPICS
from filings.intake.suggestions.account_words import ACCOUNT_WORDS
from filings.intake.suggestions.forecasts import for_forecast
from filings.intake.suggestions.suggestion import Suggestion, has_words
from rulebook.law.cost_items import ITEMS
from rulebook.methodology import Frame


@dataclass(frozen=True)
class _Verdict:
    meanings: tuple[str, ...]
    why: str


def suggest(frame: Frame, values: Mapping[str, str], *, is_forecast: bool) -> dict[str, Suggestion]:
    texts = {value: f"{value}; {name}" for value, name in values.items()}
    readings = {value: account_names.read(text) for value, text in texts.items()}
    fit = chart.fit(readings)
    numbers = {value: chart.number_of(value) or 0 for value in values}
    # However a program varies the costs' accounts, those below them are still stocks and debts.
    has_costs_there = 2 * sum(chart.FIRST_COST <= each <= chart.LAST_COST for each in numbers.values()) > len(values)
    suggestions = {}
    for value, reading in readings.items():
        is_stock_or_debt = has_costs_there and numbers[value] <= chart.LAST_CURRENT_DEBT
        number = numbers[value] if fit is not chart.Fit.NONE or is_stock_or_debt else None
        verdict = _with_chart(number, texts[value], reading, fit) if number else _by_name(reading)
        if verdict and (suggestion := _suggestion(frame, verdict, is_forecast)):
            suggestions[value] = suggestion
    return suggestions


def _by_name(reading: Reading | None) -> _Verdict | None:
    return _Verdict(reading.meanings, has_words(reading.words)) if reading and reading.meanings else None


def _with_chart(number: int, text: str, reading: Reading | None, fit: chart.Fit) -> _Verdict | None:
    if number in chart.PRODUCTION_REPAIRS and not reading:
        contractors = ACCOUNT_WORDS.find(text).quote(["contractor"])
        if contractors:
            return _Verdict(("e.b",), has_words(contractors))
    account = chart.account(number)
    if not account:
        return _by_name(reading)
    by_chart = _Verdict(account.means, account.why(number))
    if account is chart.NO_COST:
        return None if reading and reading.meanings and not account.agrees_with(reading) else by_chart
    if not reading:
        is_unnamed = not any(character.isalpha() for character in text)
        is_silent = TOPICS.keys().isdisjoint(ACCOUNT_WORDS.find(text).words)
        return by_chart if is_unnamed or (is_silent and fit is chart.Fit.CONFIRMED) else None
    leaves_it_to_the_chart = len(reading.meanings) > 1 and set(account.means) <= set(reading.meanings)
    return by_chart if leaves_it_to_the_chart else _by_name(reading)


def _suggestion(frame: Frame, verdict: _Verdict, is_forecast: bool) -> Suggestion | None:
    if is_forecast:
        carried = [for_forecast(frame, item) for item in verdict.meanings]
        if all(carried):
            return carried[0]
    if len(verdict.meanings) > 1:
        return None
    code = verdict.meanings[0]
    if code in ITEMS:
        return Suggestion(verdict.why, code)
    if not leaving_out.holds(frame, code):
        return None
    return Suggestion(leaving_out.with_article(verdict.why, code), leave_out=leaving_out.reason(code))
