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
    def value(key: str, symbol: str) -> SafeString:
        text = _("none") if values[key] is None else languages.number(values[key])
        text = f"({text})" if text.startswith("−") else text
        return format_html('<a href="{}">{}</a>', links[key], text) if links else escape(text)

    return _marked_up(tree, value)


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
