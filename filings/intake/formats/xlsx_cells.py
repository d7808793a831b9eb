"""Parsing an Excel sheet cell by cell, with its error values, missing values and number formats."""

import re
from collections.abc import Mapping
from datetime import date, timedelta
from threading import Lock

from filings.intake.formats.archives import Archive
from filings.intake.sheets import MOST_COLUMNS, Broken, Cell, Percent, Sheet, check_size

STRINGS = "xl/sharedStrings.xml"
_ESCAPE = re.compile(r"_x([0-9A-Fa-f]{4})_")
_REFERENCE = re.compile(r"([A-Z]+)([0-9]+)")


def formatted(number: float, code: str, epoch: date) -> Cell:
    """A number as its format shows it: a percentage, a date, or an identifier padded with zeros."""
    if "%" in code:
        return Percent(number)
    if re.search("[dy]", code) and 0 <= number < 2_900_000:
        return epoch + timedelta(days=int(number))
    if re.fullmatch("00+", code) and number >= 0 and number.is_integer():
        return str(int(number)).zfill(len(code))
    return number


def position(reference: str) -> tuple[int, int]:
    match = _REFERENCE.fullmatch(reference)
    if not match:
        raise ValueError(reference)
    column = 0
    for letter in match[1]:
        column = column * 26 + ord(letter) - 64
    return column - 1, int(match[2])


def _unescaped(text: str) -> str:
    return _ESCAPE.sub(lambda match: chr(int(match[1], 16)), text) if "_x" in text else text


class _TextReader:
    """Collects the text of shared strings, without their phonetic guides."""

    def __init__(self) -> None:
        self.strings: list[str] = []
        self.parts: list[str] = []
        self.collecting = self.phonetic = False

    def start(self, tag: str, attributes: dict[str, str]) -> None:
        self.phonetic = self.phonetic or tag == "rPh"
        self.collecting = tag in ("t", "v") and not self.phonetic

    def text(self, data: str) -> None:
        if self.collecting:
            self.parts.append(data)

    def end(self, tag: str) -> None:
        self.collecting = False
        self.phonetic = self.phonetic and tag != "rPh"
        if tag == "si":
            self.strings.append(self.take())

    def take(self) -> str:
        text, self.parts = "".join(self.parts), []
        return _unescaped(text)


class SharedStrings:
    """Parsed only as far as they are asked for: a small sheet seldom needs those of the ledgers after it."""

    def __init__(self, archive: Archive) -> None:
        reader, self._lock = _TextReader(), Lock()
        self._known, self._more = reader.strings, archive.parsing(STRINGS, reader.start, reader.end, reader.text)

    def __getitem__(self, index: int) -> str:
        if index >= len(self._known):
            with self._lock:
                while index >= len(self._known) and next(self._more, None):
                    pass
        return self._known[index]


class SheetReader(_TextReader):
    def __init__(self, sheet: Sheet, shared: SharedStrings, formats: Mapping[str, str]) -> None:
        super().__init__()
        self.sheet, self.shared, self.formats = sheet, shared, formats
        self.number, self.column, self.count = 0, -1, 0
        self.cells: list[Cell] = []
        self.attributes: dict[str, str] = {}
        self.has_formula = False

    def start(self, tag: str, attributes: dict[str, str]) -> None:
        if tag == "c":
            self.attributes, self.has_formula = attributes, False
            self.column = position(attributes["r"])[0] if "r" in attributes else self.column + 1
        elif tag == "row":
            self.number, self.column, self.cells = int(attributes.get("r", self.number + 1)), -1, []
        elif tag == "f":
            self.has_formula = True
        else:
            super().start(tag, attributes)

    def end(self, tag: str) -> None:
        if tag == "c":
            value = self._value(self.take())
            if value != "" and len(self.cells) <= self.column < MOST_COLUMNS:
                self.cells += [""] * (self.column - len(self.cells)) + [value]
        elif tag == "row":
            self.sheet.add(self.number, self.cells)
            self.count += len(self.cells)
            check_size(len(self.sheet.rows), self.count)
        else:
            super().end(tag)

    def _value(self, text: str) -> Cell:
        kind = self.attributes.get("t", "n")
        if kind == "e":
            return Broken(text)
        if not text:
            return Broken() if self.has_formula and kind != "str" else ""
        if kind == "s":
            return self.shared[int(text)]
        if kind == "b":
            return text in ("1", "true")
        if kind != "n":
            return text
        code = self.formats.get(self.attributes.get("s", "0"))
        return formatted(float(text), code, self.sheet.epoch) if code else float(text)
