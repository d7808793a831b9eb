"""The cells of a pasted text, and the value in each."""

import csv
import re
from collections.abc import Mapping
from decimal import Decimal
from io import StringIO

from django import forms
from django.utils.translation import gettext as _

from core.access import Refused
from filings.forms import NumberField
from filings.intake.numbers import Unreadable, decimal_mark, read_number
from rulebook.engine.units import FLAG
from rulebook.figures import Slot

MOST_PROBLEMS = 10
_FLAGS = dict.fromkeys(("1", "yes", "true", "დიახ", "კი"), 1) | dict.fromkeys(("0", "no", "false", "არა"), 0)
_PAIR = re.compile(r"[:=](?=[^:=\n]*$)", re.MULTILINE)
_SPOILT_NUMBER = re.compile(r"[#=].*|-?[0-9.,]+E[+-]?[0-9]+", re.IGNORECASE)


def split(text: str) -> list[list[str]]:
    """Spreadsheets part cells with tabs. Text without any may use semicolons, or be `name: value` pairs."""
    text = re.sub(r"\r\n?", "\n", text).removeprefix("\ufeff")
    if "\t" not in text:
        text = text.replace(";", "\t") if ";" in text else _PAIR.sub("\t", text)
    try:
        rows = list(csv.reader(StringIO(text), delimiter="\t", strict=True))
    except csv.Error:
        rows = list(csv.reader(StringIO(text), delimiter="\t", quoting=csv.QUOTE_NONE))
    return [[" ".join(cell.split()) for cell in row] for row in rows]


def is_words(cell: str) -> bool:
    """False for a number, a yes or no, and what was meant for one, such as #REF!."""
    if cell.casefold() in _FLAGS or _SPOILT_NUMBER.fullmatch(cell):
        return False
    try:
        read_number(cell, ".", percent_is=100)
    except Unreadable:
        return cell == "%" or any(map(str.isalpha, cell))
    return False


def read(cells: Mapping[str, str], slots: Mapping[str, Slot]) -> dict[str, Decimal]:
    """As if each were typed in its box, except that the block's clear numbers settle its doubtful ones."""
    mark, values, problems = decimal_mark(cells.values()), {}, []
    for key, cell in cells.items():
        try:
            values[key] = _value(cell, slots[key], mark)
        except forms.ValidationError as error:
            named = {"cell": cell, "title": slots[key].title, "problem": " ".join(error.messages)}
            problems.append(_("“%(cell)s”, for “%(title)s”: %(problem)s") % named)
    if problems:
        raise Refused(*problems[:MOST_PROBLEMS])
    return values


def _value(cell: str, slot: Slot, mark: str) -> Decimal:
    if slot.figure.unit is FLAG:
        if cell.casefold() not in _FLAGS:
            raise forms.ValidationError(_("Write yes or no."))
        return Decimal(_FLAGS[cell.casefold()])
    field = NumberField(unit=slot.figure.unit)
    if not mark:
        return field.clean(cell)
    try:
        return read_number(cell, mark, field.percent_is)
    except Unreadable as error:
        raise forms.ValidationError(f"{error.message} {error.remedy}") from None
