"""A source as JSON: checking what a list of sources, or a program, says about a file."""

import re
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, fields
from decimal import Decimal
from difflib import get_close_matches
from typing import Any

from filings.intake import questions
from filings.intake.asset_groups import LIFE_TABLES
from filings.intake.columns import BOTH_ACCOUNTS, as_exported
from filings.intake.dates import ORDERS
from filings.intake.formats.encodings import CODE_PAGES
from filings.intake.options import Options
from filings.intake.sheets import MOST_COLUMNS, MOST_ROWS
from rulebook.ledgers.tables import COSTS, Kind
from rulebook.methodology import Frame
from rulebook.problems import InvalidInput, Problem, raise_errors
from rulebook.text import gettext as _
from rulebook.text import plain

Fault = tuple[str, str]
"""The path of a field, and what is wrong with it."""
LONGEST_REASON = 500


@dataclass(frozen=True)
class Source:
    table: str
    file: str
    options: Options


def _plain(value: Any) -> Any:
    """JSON is parsed with decimals for its numbers."""
    if isinstance(value, Decimal):
        return int(value) if value == value.to_integral_value() and abs(value) < 10**30 else value
    if isinstance(value, dict):
        return {key: _plain(each) for key, each in value.items()}
    return [_plain(each) for each in value] if isinstance(value, list) else value


def _is_number(value: Any, most: int) -> bool:
    return isinstance(value, int) and not isinstance(value, bool) and 0 < value <= most


def _is_texts(value: Any) -> bool:
    return isinstance(value, list) and all(isinstance(each, str) for each in value)


def _is_place(value: Any) -> bool:
    return isinstance(value, str) or _is_number(value, max(MOST_COLUMNS, 9999))


def _is_multiplier(value: Any) -> bool:
    return bool(re.fullmatch(r"-?[0-9]{1,10}(\.[0-9]{1,10})?", str(value))) and bool(Decimal(str(value)))


def _object_of(is_sound: Callable[[Any], bool]) -> Callable[[Any], bool]:
    return lambda value: isinstance(value, dict) and all(map(is_sound, value.values()))


def _shapes() -> dict[str, tuple[Callable[[Any], bool], str]]:
    flag = (lambda value: isinstance(value, bool), _("It must be true or false."))
    texts = (_is_texts, _("It must be a list of names."))
    places = (_object_of(_is_place), _("It must be an object that gives each a header, or a column's number from 1."))
    by_column = (
        _object_of(lambda value: isinstance(value, dict)),
        _("It must be an object with an object for each column."),
    )

    def one_of(*choices: str) -> tuple[Callable[[Any], bool], str]:
        return (lambda value: value in ("", *choices)), _("Use one of: %(choices)s.") % {"choices": " ".join(choices)}

    return {
        "sheet": (lambda value: isinstance(value, str), _("It must be a sheet's name.")),
        "header_row": (lambda value: value == 0 or _is_number(value, MOST_ROWS), _("This must be a whole number.")),
        "code_page": one_of(*CODE_PAGES),
        "decimal_mark": one_of(".", ","),
        "date_order": one_of(*ORDERS),
        "multiplier": (
            lambda value: value == "" or _is_multiplier(value),
            _("It must be a number other than zero, such as 1000 or -1."),
        ),
        "answers": (
            _object_of(lambda value: isinstance(value, str)),
            _("It must be an object that gives each warning an answer."),
        ),
        **dict.fromkeys(("columns", "years"), places),
        **dict.fromkeys(("ignored", "sheets", "ignored_sheets"), texts),
        **dict.fromkeys(("values", "leave_out"), by_column),
        **dict.fromkeys(("number_rows", "leave_out_totals", "leave_out_headings", "life_in_months"), flag),
    }


def options_of(frame: Frame, table: str, given: Mapping[str, Any]) -> Options:
    """Raises InvalidInput, whose problems have each field's path as their key. With no table, it is an application's."""
    said = {name: _plain(value) for name, value in given.items() if value is not None}
    shapes, faults = _shapes(), []
    for name, value in said.items():
        if name not in shapes:
            similar = get_close_matches(name, [each.name for each in fields(Options)], n=1)
            faults.append(
                (
                    name,
                    " ".join(
                        [
                            _("There is no such field."),
                            *(_("Did you mean %(key)s?") % {"key": each} for each in similar),
                        ]
                    ),
                )
            )
        elif not shapes[name][0](value):
            faults.append((name, shapes[name][1]))
    if not faults:
        if said.get("multiplier"):
            said["multiplier"] = plain(Decimal(str(said["multiplier"])))
        said["values"] = {
            name: {key: _code(code) for key, code in own.items()} for name, own in said.get("values", {}).items()
        }
        faults = list(_faults(frame, table, Options(**said)))
    raise_errors(Problem("bad_source", message, key=path) for path, message in faults)
    return Options(**said)


def _code(code: Any) -> Any:
    """A class may be written as a number."""
    if isinstance(code, dict):
        return {edition: _code(each) for edition, each in code.items() if each not in (None, "")}
    return str(code) if isinstance(code, int | Decimal) and not isinstance(code, bool) else code


def _faults(frame: Frame, table: str, options: Options) -> Iterator[Fault]:
    columns = {column.name: column for column in as_exported(table).columns} if table else {}
    for part, names in (("columns", options.columns), ("values", options.values), ("leave_out", options.leave_out)):
        for name in names:
            if name not in columns:
                similar = (_("Did you mean %(key)s?") % {"key": each} for each in get_close_matches(name, columns, n=1))
                yield f"{part}.{name}", " ".join((_("The table has no such column."), *similar))
            elif part == "values":
                yield from (
                    (f"values.{name}", fault) for fault in _code_faults(frame, table, name, options.values[name])
                )
            elif part == "leave_out" and columns[name].kind in (Kind.MONEY, Kind.DATE):
                yield f"leave_out.{name}", _("Lines cannot be left out by an amount or a date. Use “year” for a year.")
    for name, reasons in options.leave_out.items():
        for key, reason in reasons.items():
            if reason is not None and not (isinstance(reason, str) and 0 < len(reason.strip()) <= LONGEST_REASON):
                message = _("Leaving out “%(value)s” needs a reason, of at most %(most)s characters.")
                yield f"leave_out.{name}", message % {"value": key, "most": LONGEST_REASON}
    money = [
        str(options.columns[name]) for name in options.columns if name in columns and columns[name].kind is Kind.MONEY
    ]
    if len({*money, *map(str, options.years.values())}) < len(money) + len(options.years):
        yield "columns", _("Two columns have been given the same meaning.")
    ways = [
        bool(options.years),
        bool({"debit", "credit"} & options.columns.keys()),
        bool({"amount", "revenue"} & options.columns.keys()),
    ]
    if sum(ways) > 1 or ("side" in options.columns and ways[1]):
        yield (
            "columns",
            _("Take the money in one way only: from an amount, from debit and credit, or from a column for each year."),
        )
    named = options.columns.keys()
    if named & BOTH_ACCOUNTS and (
        options.years or named & {"debit", "credit", "side", "account"} or named >= {"item", *BOTH_ACCOUNTS}
    ):
        yield (
            "columns",
            _("A journal has a debit account, a credit account and one amount, and no other account or side."),
        )
    if options.years and table != COSTS:
        yield "years", _("Only a cost ledger can have years as columns.")
    yield from (
        ("years", _("This is not a year.") + f" ({year})")
        for year in options.years
        if not re.fullmatch("(19|20|21)[0-9]{2}", year)
    )
    for code, answer in options.answers.items():
        if similar_codes := [
            each for each in get_close_matches(code, questions.CODES, n=1, cutoff=0.9) if each != code
        ]:
            yield f"answers.{code}", _("Did you mean %(key)s?") % {"key": similar_codes[0]}
        elif answer not in (allowed := questions.kept_answers(code)):
            yield f"answers.{code}", _("Use one of: %(choices)s.") % {"choices": ", ".join(allowed)}


def _code_faults(frame: Frame, table: str, name: str, codes: Mapping[str, Any]) -> Iterator[str]:
    known = as_exported(table).by_name[name].choices(frame)
    for code in codes.values():
        if isinstance(code, dict) and name == "class":
            for edition, each in code.items():
                if edition not in LIFE_TABLES:
                    yield _("Use one of: %(choices)s.") % {"choices": ", ".join(LIFE_TABLES)}
                elif not isinstance(each, str) or each not in LIFE_TABLES[edition].classes:
                    yield _("“%(code)s” is not a class in the table of %(edition)s.") % {
                        "code": each,
                        "edition": edition,
                    }
        elif not isinstance(code, str) or code not in known:
            yield _("“%(code)s” is not a code of this column.") % {"code": "null" if code is None else code}


def sources_of(frame: Frame, records: Any) -> list[Source]:
    """Raises InvalidInput with all that is wrong with the list."""
    if not isinstance(records, list) or not records or not all(isinstance(record, dict) for record in records):
        raise InvalidInput(
            [Problem("bad_source", _("The sources must be a list of objects, one for each."), part="sources")]
        )
    sources, problems = [], list[Problem]()
    for number, record in enumerate(records, 1):
        part = _("source %(number)s") % {"number": number}
        table, file = record.get("table"), record.get("file")
        if table not in frame.methodology.tables:
            message = _("Its table is one of: %(tables)s.") % {"tables": ", ".join(frame.methodology.tables)}
            problems.append(Problem("bad_source", message, part=part, key="table"))
        elif not isinstance(file, str) or not file or "\0" in file:
            problems.append(Problem("bad_source", _("It is missing."), part=part, key="file"))
        else:
            try:
                given = {name: value for name, value in record.items() if name not in ("table", "file")}
                sources.append(Source(table, file, options_of(frame, table, given)))
            except InvalidInput as error:
                problems += [Problem(each.code, each.message, part=part, key=each.key) for each in error.problems]
    raise_errors(problems)
    return sources
