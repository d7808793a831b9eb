"""The styles of an OpenDocument spreadsheet."""

import re
from dataclasses import dataclass, field

from filings.intake.formats.looks import Font, Look, font_of
from filings.intake.formats.number_formats import NumberFormat, number_format

_NUMBER_STYLES = ("number-style", "currency-style", "text-style")
_PROPERTIES = ("text-properties", "table-properties", "table-row-properties", "table-column-properties")
_NOTHING = re.compile(r"0+(?:\.00[0-9]*|\.0)?[a-z]*")
_RED = re.compile("#[c-f].[0-4].[0-4].", re.IGNORECASE)
_DEEPEST = 20


@dataclass
class _NumberStyle:
    is_for_text: bool = False
    shown: str = ""
    is_red: bool = False
    others: list[tuple[str, str]] = field(default_factory=list)
    """Each condition under which another style applies, with that style's name."""

    @property
    def section(self) -> str:
        return "@" if self.is_for_text else f'{"[Red]" if self.is_red else ""}"{self.shown}"'


class Styles:
    """Takes the XML with no prefixes on its tags and attributes."""

    def __init__(self) -> None:
        self._styles: dict[str, dict[str, str]] = {}
        self._numbers: dict[str, _NumberStyle] = {}
        self._looks: dict[str, Look] = {}
        self._style: dict[str, str] = {}
        self._number: _NumberStyle | None = None

    def start(self, tag: str, attributes: dict[str, str]) -> None:
        if tag == "style":
            self._style = self._styles[attributes.get("name", "")] = attributes
        elif tag == "default-style":
            self._style = {}
            if attributes.get("family") == "table-cell":
                self._styles[""] = self._style
        elif self._number and tag == "text-properties":
            self._number.is_red = bool(_RED.fullmatch(attributes.get("color", "")))
        elif tag in _PROPERTIES:
            self._style.update(attributes)
        elif tag in _NUMBER_STYLES:
            self._number = self._numbers[attributes.get("name", "")] = _NumberStyle(tag == "text-style")
        elif self._number and tag in ("number", "scientific-number", "fraction"):
            self._number.shown += "0"
        elif self._number and tag == "map":
            condition = attributes.get("condition", "").removeprefix("value()")
            self._number.others.append((condition, attributes.get("apply-style-name", "")))

    def text(self, data: str) -> None:
        if self._number and "\n" not in data:
            self._number.shown += data.replace('"', "")

    def end(self, tag: str) -> None:
        if tag in _NUMBER_STYLES:
            self._number = None
        elif tag in ("style", "default-style"):
            self._style = {}

    def hides(self, name: str) -> bool:
        """A table, a row or a column."""
        style = self._styles.get(name, {})
        size = style.get("row-height") or style.get("column-width") or ""
        return style.get("display") == "false" or bool(_NOTHING.fullmatch(size))

    def look(self, name: str) -> Look:
        if name not in self._looks:
            lineage = [name]
            while len(lineage) < _DEEPEST and (parent := self._styles.get(lineage[-1], {}).get("parent-style-name")):
                lineage.append(parent)
            style = {key: value for each in ("", *lineage[::-1]) for key, value in self._styles.get(each, {}).items()}
            self._looks[name] = Look(_font(style, Font()), self._format(style.get("data-style-name", "")))
        return self._looks[name]

    def span_font(self, name: str, around: Font) -> Font:
        return _font(self._styles.get(name, {}), around) if name else around

    def _format(self, name: str) -> NumberFormat:
        own = self._numbers.get(name, _NumberStyle())
        sections = [f"[{when}]{self._numbers[other].section}" for when, other in own.others if other in self._numbers]
        return number_format(";".join([*sections, own.section]))


def _font(style: dict[str, str], around: Font) -> Font:
    line = style.get("text-line-through-style") or style.get("text-line-through-type")
    name = style.get("font-name") or style.get("font-family") or around.legacy
    return font_of(name, around.struck if line is None else line != "none")
