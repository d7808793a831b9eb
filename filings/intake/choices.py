"""Finding the code that a cell means: a cost item, an asset class, a level, or a plain choice."""

import re
from collections.abc import Mapping

from rapidfuzz import fuzz, process, utils

from filings.intake import vocabulary
from filings.intake.numbers import Unreadable
from filings.intake.vocabulary import gist, normal
from rulebook.law.asset_classes import TABLE_2014, TABLE_2019, LifeTable
from rulebook.ledgers.tables import Column
from rulebook.ledgers.validation import one_of
from rulebook.methodology import Frame
from rulebook.text import gettext as _

UNKNOWN = "unknown_choice"
_MISSPELT = 85


def labels(frame: Frame, column: Column, life_table: LifeTable | None = None) -> Mapping[str, str]:
    if life_table:
        return {code: each.label for code, each in life_table.classes.items()}
    return column.choices(frame)


class Resolver:
    def __init__(self, frame: Frame, column: Column, life_table: LifeTable | None = None) -> None:
        self.frame, self.column = frame, column
        self.codes = column.choices(frame)
        self.folded = {code.casefold(): code for code in self.codes}
        self.labels = labels(frame, column, life_table)
        self.names: dict[str, str] = {}
        for code, label in self.labels.items():
            others = vocabulary.CHOICES.get(column.name, {}).get(code, [])
            for name in (label, _(label), *others, code if column.name not in ("item", "class") else ""):
                self.names.setdefault(gist(name), code)
        self.names.pop("", None)

    def find(self, text: str) -> str | None:
        return self._code(text) or self.by_name(text) or self._level(text)

    def by_name(self, text: str) -> str | None:
        return self.names.get(gist(text)) or self._code_and_name(text)

    def __call__(self, text: str) -> str:
        if code := self.find(text):
            return code
        message = _("“%(value)s” is not a known %(column)s.") % {"value": text, "column": _(self.column.label).lower()}
        likely = self.suggestion(text)
        if likely and self.labels[likely]:
            remedy = _("Did you mean %(code)s, %(name)s?") % {"code": likely, "name": _(self.labels[likely])}
            raise Unreadable(UNKNOWN, message, remedy)
        raise Unreadable(UNKNOWN, message, one_of(self.codes))

    def _code(self, text: str) -> str | None:
        text = text.casefold()
        if self.column.name == "item":
            text = re.sub(r"[\s()]", "", text).rstrip(".").translate(vocabulary.GEORGIAN_ITEM_LETTERS)
        elif self.column.name == "class":
            text = re.sub(r"\.0*$", "", text.replace(",", ".")).lstrip("0")
        return self.folded.get(text)

    def _code_and_name(self, text: str) -> str | None:
        """As in “c.a Salaries: technical staff”. The name must be that code's own."""
        first, _space, rest = text.partition(" ")
        code = self._code(first.rstrip(":"))
        return code if code and self.names.get(gist(rest)) == code else None

    def _level(self, text: str) -> str | None:
        if self.column.name != "unit" or not re.fullmatch(r"(?:[0-9.,/\s–—-]|k?v|კ?ვ)+", text.casefold()):
            return None
        in_volts = bool(re.search(r"(?<![kკ])[vვ]", text.casefold()))
        found = re.findall(r"[0-9]+(?:[.,][0-9]+)?", text)
        kilovolts = [float(number.replace(",", ".")) / (1000 if in_volts else 1) for number in found]
        for level in self.frame.methodology.levels:
            lowest, highest = vocabulary.LEVEL_KILOVOLTS[level]
            if kilovolts and all(lowest <= each <= highest for each in kilovolts):
                return level
        return None

    def suggestion(self, text: str) -> str | None:
        """The choice of whose name the text is a misspelling, if any. It is offered, never applied."""
        names = {code: _(label) or code for code, label in self.labels.items()}
        best = process.extractOne(
            text, names, scorer=fuzz.ratio, processor=utils.default_process, score_cutoff=_MISSPELT
        )
        return str(best[2]) if best else None


def class_resolvers(frame: Frame, column: Column) -> dict[LifeTable, Resolver]:
    return {table: Resolver(frame, column, table) for table in (TABLE_2014, TABLE_2019)}


def read_flag(text: str) -> bool:
    word = normal(re.sub(r"[.,]0+$", "", text))
    if text.startswith("-") or word not in vocabulary.YES | vocabulary.NO:
        raise Unreadable("not_a_flag", _("This must be yes or no."), _("Write yes, no, 1 or 0, or leave it blank."))
    return word in vocabulary.YES
