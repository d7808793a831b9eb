"""The table in which a licensee says what its accounts, asset groups and cost centres mean."""

from dataclasses import dataclass
from decimal import Decimal
from functools import cached_property

from django.utils.translation import gettext as _

from filings.applications import saved_answers
from filings.intake import choices, nothings, suggestions, survey
from filings.intake.asset_groups import LIFE_TABLES, described
from filings.intake.columns import as_exported
from filings.intake.meanings import Meaning, Meanings, Range
from filings.intake.options import Code, Options
from filings.intake.suggestions import Suggestion
from filings.intake.survey import Value
from filings.intake.tally import Sum
from filings.models import Source, Upload
from rulebook.law.asset_classes import LAND
from rulebook.ledgers.tables import Column, Kind
from rulebook.methodology import Frame


@dataclass(frozen=True)
class Account:
    """One of the company's own values."""

    value: Value
    said: Meaning
    code: Code
    """What it is read as: what was said of it, or else what the reader makes of it alone."""
    is_open: bool
    """Whether it still needs a meaning."""

    @property
    def meaning(self) -> Meaning:
        return self.said if self.said.reason else Meaning(code=self.code)


def heading(column: Column) -> str:
    named = {"item": _("Accounts"), "class": _("Asset groups"), "unit": _("Units and levels")}
    return named.get(column.name) or _(column.label)


def shown(frame: Frame, column: Column, meaning: Meaning) -> list[str]:
    """In words: a line for a reason or a code, or one for each table of lives."""
    if meaning.reason:
        return [_("Left out: %(reason)s") % {"reason": meaning.reason}]
    if isinstance(meaning.code, dict):
        when = {"2014": _("Before 2018: %(class)s"), "2019": _("From 2018: %(class)s")}
        return [
            when[edition] % {"class": described(meaning.code[edition], edition)}
            for edition in when
            if edition in meaning.code
        ]
    return [column.describe(frame, meaning.code)] if meaning.code else []


def accounts_of(frame: Frame, column: Column, values: list[Value], options: Options) -> list[Account]:
    meanings = Meanings(options, column.name)
    if column.name == "class":
        resolvers = {edition: choices.Resolver(frame, column, table) for edition, table in LIFE_TABLES.items()}
        return [_group(value, meanings.of(value.text), resolvers) for value in values]
    resolver, found = choices.Resolver(frame, column), []
    for value in values:
        said = meanings.of(value.text)
        code = said.code or resolver.find(value.text) or ""
        is_blank = not column.required and nothings.is_dash(value.text)
        found.append(Account(value, said, code, not (code or said or is_blank)))
    return found


def _group(value: Value, said: Meaning, resolvers: dict[str, choices.Resolver]) -> Account:
    own = {edition: (each.by_name if said else each.find)(value.text) for edition, each in resolvers.items()}
    given = said.code
    if isinstance(given, str):
        given = dict.fromkeys(LIFE_TABLES if given == LAND else value.assets if len(value.assets) == 1 else (), given)
    codes = {edition: given.get(edition) or own[edition] or "" for edition in LIFE_TABLES}
    known = {edition: code for edition, code in codes.items() if code in LIFE_TABLES[edition].classes}
    return Account(value, said, known, not said.reason and not (known and value.assets.keys() <= known.keys()))


def surveyed_columns(upload: Upload) -> list[Column]:
    """Those that the file has, and those of which something was said before it failed to open."""
    names = {*upload.outcome.get("values", ()), *upload.outcome.get("unknown", ())}
    if not upload.outcome.get("values"):
        names |= {*upload.options.get("values", ()), *upload.options.get("leave_out", ())}
    columns = as_exported(upload.table).columns if upload.table else ()
    return [column for column in columns if column.name in names and column.kind is Kind.CHOICE]


class Chart:
    """One column's values in an upload, and in the table's other files of the same layout."""

    def __init__(self, upload: Upload, column: Column, options: Options) -> None:
        self.upload, self.column, self.options, self.frame = upload, column, options, upload.version.frame

    @cached_property
    def siblings(self) -> list[Source]:
        found = Source.objects.filter(ledger__version=self.upload.version_id, ledger__table=self.upload.table)
        alike = found.filter(layout=self.upload.outcome.get("layout") or None).exclude(file=self.upload.file_id)
        replaced = self.upload.replaces if self.upload.state != Upload.State.STORED else []
        return [
            each
            for each in alike.select_related("file")
            if replaced is not None and [each.number, each.file_id] not in replaced
        ]

    @cached_property
    def values(self) -> list[Value]:
        name, outcome = self.column.name, self.upload.outcome
        if not outcome.get("values"):
            # Without a survey, there are only the unknown values and what was said of the others.
            unknown = (
                Value(text, example, Sum(count)) for text, count, example in outcome.get("unknown", {}).get(name, ())
            )
            said = (*self.options.values.get(name, ()), *self.options.leave_out.get(name, ()))
            return survey.merged((*unknown, *(Value(text) for text in said if not Range.of(text))))
        surveys = (outcome["values"], *(source.values for source in self.siblings))
        return survey.merged(Value.from_json(each) for found in surveys for each in found.get(name, ()))

    @cached_property
    def accounts(self) -> list[Account]:
        return accounts_of(self.frame, self.column, self.values, self.options)

    @property
    def meanings(self) -> dict[str, Meaning]:
        return {account.value.text: account.meaning for account in self.accounts}

    @property
    def open(self) -> list[Account]:
        return [account for account in self.accounts if account.is_open]

    @property
    def share_settled(self) -> Decimal:
        """In percent of the money, whatever its sign. It reaches 100 only with the last account."""
        whole, still_open = (sum(abs(each.value.total.amount) for each in some) for some in (self.accounts, self.open))
        share = Decimal(1000 * (whole - still_open) // whole) / 10 if whole else Decimal(0)
        return min(share, Decimal("99.9")) if self.open else Decimal(100)

    @property
    def reasons(self) -> list[str]:
        given = (reason for reason in self.options.leave_out.get(self.column.name, {}).values() if reason)
        usual = suggestions.reasons() if self.column.name == "item" else [_("No part of the regulated activity")]
        return list(dict.fromkeys((*given, *usual)))

    @cached_property
    def suggested(self) -> dict[str, Suggestion]:
        """For the accounts that are open. The company's own earlier word comes before any guess."""
        years = self.upload.outcome.get("years", {})
        is_forecast = bool(years) and self.column.name == "item" and str(self.frame.base_year) not in years
        # A group's name is only that of one of its assets.
        names = {value.text: "" if self.column.name == "class" else value.name for value in self.values}
        found = suggestions.suggest(self.frame, self.column.name, names, is_forecast=is_forecast) if self.open else {}
        credits = self._credit_balances()
        found = {text: each for text, each in found.items() if each.leave_out or text not in credits}
        found |= self._earlier(is_forecast)
        useful = ((account, found.get(account.value.text)) for account in self.open)
        return {account.value.text: each for account, each in useful if each and _adds_to(account, each)}

    def _credit_balances(self) -> set[str]:
        """Whatever their names say, these are no costs. A file may also give all its costs as negative."""
        negative = {value.text for value in self.values if value.total.amount < 0}
        return negative if self.column.name == "item" and 2 * len(negative) < len(self.values) else set()

    def _earlier(self, is_forecast: bool) -> dict[str, Suggestion]:
        found: dict[str, Suggestion] = {}
        for mapping in saved_answers.of(self.upload.version.application.licensee_id).filter(table=self.upload.table):
            options = Options(**mapping.answers)
            meanings = Meanings(options, self.column.name)
            why = (
                _("Your company said so of %(name)s.") % {"name": mapping.name}
                if mapping.name
                else _("Your company said so before.")
            )
            for text in (account.value.text for account in self.open if account.value.text not in found):
                said = meanings.of(text)
                if said.reason and (is_forecast or not options.years):
                    found[text] = Suggestion(why, leave_out=said.reason)
                elif self._is_usable(said.code):
                    instead = (
                        is_forecast and isinstance(said.code, str) and suggestions.for_forecast(self.frame, said.code)
                    )
                    found[text] = instead or Suggestion(why, said.code)
        return found

    def _is_usable(self, code: Code) -> bool:
        """One number does not say which table of lives it is from."""
        if self.column.name == "class":
            return isinstance(code, dict) and bool(code)
        return isinstance(code, str) and code in self.column.choices(self.frame)

    def costs_left_out(self, after: "Chart") -> list[Value]:
        """Open accounts that a range has just left out, although a cost item was suggested for them."""
        meanings = Meanings(after.options, self.column.name)
        costs = {text for text, each in self.suggested.items() if each.code and self.column.name == "item"}
        return [
            value
            for value in self.values
            if value.text in costs and meanings.of(value.text).reason and meanings.is_by_range(value.text)
        ]

    def taken(self, account: Account) -> Meaning:
        """What taking its suggestion would say."""
        suggestion = self.suggested[account.value.text]
        meaning = Meaning(suggestion.code, suggestion.leave_out)
        if isinstance(suggestion.code, dict) and isinstance(account.code, dict):
            return account.meaning.over(meaning)
        return meaning


def _adds_to(account: Account, suggestion: Suggestion) -> bool:
    return not (
        isinstance(suggestion.code, dict)
        and isinstance(account.code, dict)
        and suggestion.code.keys() <= account.code.keys()
    )
