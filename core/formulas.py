"""A formula as HTML: in symbols, or with its values filled in."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from django.utils.html import escape, format_html
from django.utils.safestring import SafeString, mark_safe
from django.utils.translation import gettext as _

from core import languages
from rulebook.engine.expression import Tree
from rulebook.engine.notation import READER, Notation


def in_symbols(tree: Tree) -> SafeString:
    return _marked_up(tree, lambda key, symbol: format_html("<var>{}</var>", symbol.replace("_", "\u00a0")))


def in_values(tree: Tree, values: Mapping[str, Any], links: Mapping[str, str] | None = None) -> SafeString:
    """A value that is text, such as a year, is shown as it is."""

    def value(key: str, symbol: str) -> SafeString:
        given = values[key]
        text = _("none") if given is None else given if isinstance(given, str) else languages.number(given)
        text = f"({text})" if text.startswith("−") else text
        return format_html('<a href="{}">{}</a>', links[key], text) if links else escape(text)

    return _marked_up(_as_it_applies(tree, values), value)


def _as_it_applies(tree: Tree, values: Mapping[str, Any]) -> Tree:
    """Where a formula asks whether a cell is filled in, only the branch that this line takes."""
    if tree[0] in ("ref", "num"):
        return tree
    if tree[0] == "if":
        asked = tree[1][1] if tree[1][0] == "and" else tree[1]
        is_blank = asked[0] == "given" and values[asked[1][1]] is None
        if is_blank or tree[1][0] == "given":
            return _as_it_applies(tree[3] if is_blank else tree[2], values)
    return (tree[0], *(_as_it_applies(operand, values) for operand in tree[1:]))


def _notation() -> Notation:
    """In the reader's words. Where the comma is the decimal mark, a semicolon parts the arguments."""
    comma = "; " if languages.decimal_mark() == "," else ", "
    calls = {name: call.replace(", ", comma) for name, call in READER.calls.items()}
    calls |= {"if": _("(if {} then {} else {})"), "given": _("given({})")}
    return replace(READER, calls=calls, infix={**READER.infix, "and": f" {_('and')} "})


def _marked_up(tree: Tree, name: Any) -> SafeString:
    """The notation's own text is escaped, and each reference's markup is put in afterwards."""
    parts: list[str] = []

    def placeholder(key: str, symbol: str) -> str:
        parts.append(name(key, symbol))
        return "{}"

    return mark_safe(escape(_notation().write(tree, placeholder).replace(".", languages.decimal_mark())).format(*parts))
