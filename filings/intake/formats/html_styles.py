"""The little of CSS that changes what a table means: what is hidden or struck, fonts, and Excel's number formats."""

import re
from dataclasses import dataclass

from filings.intake.formats.looks import USUAL_FONT, Font, font_of

_DECLARATION = re.compile(r"""([\w-]{1,50})\s*:\s*((?:\\.|"(?:\\.|[^"\\])*"|'[^']*'|[^;])*)""")
_ESCAPE = re.compile(r"\\([0-9A-Fa-f]{4})|\\(.)")
_NOTHING = re.compile(r"0(?:\.0+)?(?:p[tx]|in|[cm]m|em)?")
_STRIKING = ("s", "strike", "del")


@dataclass(frozen=True)
class Style:
    font: Font = USUAL_FONT
    hidden: bool = False
    number_format: str = ""


def _declarations(text: str) -> dict[str, str]:
    return {name.lower(): value.replace("!important", "").strip() for name, value in _DECLARATION.findall(text[:5000])}


class StyleSheet:
    """Knows rules for a tag, a class or an ID, and for a tag directly within one, as in `tr.old td`."""

    def __init__(self) -> None:
        self._rules: dict[str, dict[str, str]] = {}

    def add(self, css: str) -> None:
        first, *commented = css.replace("<!--", "").replace("-->", "").split("/*")
        css = first + "".join(each.partition("*/")[2] for each in commented)
        depth = 0
        for block in css.split("}"):
            heads = block.split("{")
            # A rule within another, such as one for printing, does not say what is on the screen.
            if depth == 0 and len(heads) == 2:
                for selector in heads[0].lower().split(","):
                    key = " ".join(selector.replace(">", " ").split()[-2:])
                    self._rules.setdefault(key, {}).update(_declarations(heads[1]))
            depth = max(depth + len(heads) - 2, 0)

    def style(self, tag: str, attributes: dict[str, str], around: Style, outer: list[str]) -> Style:
        """`outer` has the selectors of the elements that this one is in."""
        own: dict[str, str] = {}
        for selector in selectors(tag, attributes) if self._rules else ():
            for key in (selector, *(f"{each} {selector}" for each in outer)):
                own |= self._rules.get(key, {})
        if not (own or attributes or tag in _STRIKING):
            return around
        own |= _declarations(attributes.get("style", ""))
        size = "height" if tag == "tr" else "width" if tag == "col" else ""
        hidden = (
            own.get("display", "").lower() == "none"
            or own.get("visibility", "").lower() in ("hidden", "collapse")
            or "hidden" in attributes
            or bool(_NOTHING.fullmatch(own.get(size) or attributes.get(size, "")))
        )
        line = own.get("text-decoration", "") + own.get("text-decoration-line", "")
        struck = tag in _STRIKING or "line-through" in line.lower() or own.get("text-line-through", "none") != "none"
        name = own.get("font-family") or attributes.get("face") or around.font.legacy
        code = _ESCAPE.sub(
            lambda match: match[2] or chr(int(match[1], 16)), own.get("mso-number-format", "").strip("\"'")
        )
        return Style(font_of(name.split(",")[0], struck or around.font.struck), hidden or around.hidden, code)


def selectors(tag: str, attributes: dict[str, str]) -> list[str]:
    marks = [f".{name}" for name in attributes.get("class", "").lower().split()[:10]]
    marks += [f"#{attributes['id'].lower()}"] if "id" in attributes else []
    return [tag, *marks, *(tag + mark for mark in marks)]
