"""Numbers as people write them. A column is read as a whole, so that its clear cells settle its doubtful ones."""

import re
from collections.abc import Iterable, Sequence
from decimal import Decimal
from math import isnan

from filings.intake.money_marks import CREDIT, DEBIT, foreign_currency, split_side
from filings.intake.sheets import SIGNIFICANT, Broken, Cell, Percent, Sided, decimal_of
from rulebook.text import gettext as _

LARGEST = Decimal(10) ** 15
MOST_DECIMALS = 20
_SMALL, _LARGE = 0.001, 1e14

_PLAIN = re.compile(r"-?[0-9]{1,15}(?:\.[0-9]{1,2})?")
_CURRENCY = re.compile(r"₾|GEL|LTL|lari|ლარი|ლ\.?", re.IGNORECASE)
_SIGNS = str.maketrans(dict.fromkeys("−–—‒－", "-") | dict.fromkeys("\u00a0\u202f\u2009\u2007'’", " "))
_LETTER = re.compile(r"[^\W\d]")
_DOUBTFUL = re.compile(r"[1-9][0-9]{0,2}[.,][0-9]{3}")
_FORMS = {
    ".": re.compile(r"(?:[0-9]*|[1-9][0-9]{0,2}(?:(?:,[0-9]{3})+|(?: [0-9]{3})+))(?:\.[0-9]+)?"),
    ",": re.compile(r"(?:[0-9]*|[1-9][0-9]{0,2}(?:(?:\.[0-9]{3})+|(?: [0-9]{3})+))(?:,[0-9]+)?"),
}


class Unreadable(Exception):
    """Why one cell cannot be read, and what to do about it."""

    def __init__(self, code: str, message: str, remedy: str) -> None:
        self.code, self.message, self.remedy = code, message, remedy


def broken(cell: Broken) -> Unreadable:
    if cell.text:
        message = _("The cell holds the error value %(error)s.") % {"error": cell.text}
        return Unreadable("error_cell", message, _("Mend its formula, or type the value."))
    remedy = _("Open the file in a spreadsheet program, let it recalculate, and save it.")
    return Unreadable("no_saved_value", _("The cell holds a formula with no saved value."), remedy)


def _bare(text: str) -> tuple[str, str]:
    """The text without the lari and without Dr or Cr, and the side that it names."""
    text = _CURRENCY.sub("", text.translate(_SIGNS)).strip()
    return split_side(text) if _LETTER.search(text) else (text, "")


def side_of(cell: Cell) -> str:
    """The side that an amount's Dr or Cr names, typed or shown by its format."""
    if isinstance(cell, Sided):
        return CREDIT if cell < 0 else DEBIT
    return _bare(cell)[1] if isinstance(cell, str) and _LETTER.search(cell) else ""


def has_credits(cells: Sequence[Cell]) -> bool:
    kinds = set(map(type, cells))
    may_have = Sided in kinds or (str in kinds and _LETTER.search("".join(c for c in cells if isinstance(c, str))))
    return bool(may_have) and CREDIT in map(side_of, cells)


def _digits(text: str) -> tuple[str, bool, bool]:
    """Of bare text: the digits and separators, whether the number is negative, and whether it is a percentage."""
    percent = text.count("%") == 1
    text = text.replace("%", "").strip() if percent else text
    if text.startswith("(") and text.endswith(")"):
        return text[1:-1].strip(), True, percent
    if text.startswith("-") or text.endswith("-"):
        return (text[1:] if text.startswith("-") else text[:-1]).strip(), True, percent
    return text.removeprefix("+").strip(), False, percent


def decimal_mark(cells: Iterable[Cell]) -> str:
    """The decimal mark that the column's clear cells agree on, if they do."""
    marks = set()
    for cell in cells:
        if isinstance(cell, str) and ("." in cell or "," in cell):
            if "," not in cell and "." in marks and cell.count(".") == 1:
                continue
            digits = _digits(_bare(cell)[0])[0]
            fitting = [mark for mark, form in _FORMS.items() if form.fullmatch(digits)]
            if len(fitting) == 1:
                marks.add(fitting[0])
    return marks.pop() if len(marks) == 1 else ""


def read_number(cell: Cell, mark: str = "", percent_is: int | None = None) -> Decimal:
    """`percent_is` is the value of 100% in the cell's unit; without it, a percentage is refused."""
    if isinstance(cell, str) and _PLAIN.fullmatch(cell):
        return Decimal(cell)
    if isinstance(cell, float) and _SMALL <= abs(cell) < _LARGE:
        return decimal_of(cell)
    value, is_percent = _value(cell, mark)
    if is_percent:
        if percent_is is None:
            raise Unreadable(
                "percent", _("A percentage stands where an amount belongs."), _("Enter the amount itself.")
            )
        value = value if percent_is == 100 else value / 100
    if not value.is_finite() or abs(value) >= LARGEST or int(value.as_tuple().exponent) < -MOST_DECIMALS:
        raise Unreadable("too_many_digits", _("The number has too many digits."), _("Check its unit, or round it."))
    return Decimal(f"{value:f}")


def plain_numbers(cells: Sequence[Cell]) -> list[Decimal] | None:
    """What `read_number` gives for each cell, if all are a spreadsheet's numbers of an ordinary size."""
    if set(map(type, cells)) != {float} or not _SMALL <= min(map(abs, cells)) <= max(map(abs, cells)) < _LARGE:
        return None
    return None if isnan(sum(cells)) else list(map(Decimal, map(SIGNIFICANT.__mod__, cells)))


def _value(cell: Cell, mark: str) -> tuple[Decimal, bool]:
    if isinstance(cell, float):
        return decimal_of(cell), False
    if isinstance(cell, Decimal | int) and not isinstance(cell, bool):
        return Decimal(cell), False
    if isinstance(cell, Percent):
        return decimal_of(cell.fraction).scaleb(2), True
    if isinstance(cell, Broken):
        raise broken(cell)
    if not isinstance(cell, str):
        raise _not_a_number("")
    text, side = _bare(cell)
    digits, negative, percent = _digits(text)
    if _DOUBTFUL.fullmatch(digits) and not mark:
        values = {"text": digits, "large": re.sub("[.,]", "", digits), "small": re.sub("[.,]", ".", digits) + "0"}
        message = _("%(text)s could mean %(large)s or %(small)s, and nothing else in the column settles it.") % values
        raise Unreadable(
            "ambiguous_number", message, _("Say which decimal mark is used, or write the number one of those ways.")
        )
    fitting = [each for each in (mark or ".", ".", ",") if digits and _FORMS[each].fullmatch(digits)]
    if not fitting:
        raise _not_a_number(cell)
    if side == CREDIT:
        if negative:
            message = _("The amount has both a minus and the mark of a credit, so its sign is in doubt.")
            raise Unreadable("signed_credit", message, _("Keep only one of the two."))
        negative = bool(digits.strip("0., "))
    whole, _mark, fraction = digits.partition(fitting[0])
    return Decimal(
        ("-" if negative else "") + (re.sub("[., ]", "", whole) or "0") + (f".{fraction}" if fraction else "")
    ), percent


def _not_a_number(text: str) -> Unreadable:
    if text.startswith("#"):
        return broken(Broken(text.strip()))
    if text.startswith("="):
        return broken(Broken())
    if re.fullmatch(r"-?[0-9.,]+E[+-]?[0-9]+", text.strip(), re.IGNORECASE):
        message = _("The number is in scientific notation, which may have dropped digits.")
        return Unreadable("scientific", message, _("Format the column as numbers and save the file again."))
    if re.search("[0-9]", text) and (currency := foreign_currency(text)):
        message = _("The amount is in another currency: %(currency)s.") % {"currency": currency}
        return Unreadable("currency", message, _("Convert it to lari."))
    return Unreadable("not_a_number", _("This is not a number."), _("Enter digits only, and 0 for nothing."))


def read_typed(cell: Cell, percent_is: int | None = None, mark: str = ".") -> Decimal:
    """A number from a form or from JSON. `mark` is the expected decimal mark; the other one may mean either."""
    other = "," if mark == "." else "."
    return read_number(cell, "" if isinstance(cell, str) and other in cell else mark, percent_is)
