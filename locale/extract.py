"""Print every marked message of the project as a gettext template.

`makemessages` would miss calls inside f-strings, and the doubled % with which a template looks up `_("5%")`.
"""

import ast
import json
import re
import sys
import tomllib
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

from django.template.base import Lexer, Token, TokenType
from django.utils.text import unescape_string_literal
from django.utils.translation import trim_whitespace

_ARGUMENTS = {
    **dict.fromkeys(("_", "N_", "gettext", "gettext_lazy", "gettext_noop"), ("text",)),
    **dict.fromkeys(("ngettext", "ngettext_lazy"), ("text", "plural")),
    **dict.fromkeys(("pgettext", "pgettext_lazy"), ("context", "text")),
    **dict.fromkeys(("npgettext", "npgettext_lazy"), ("context", "text", "plural")),
}
_STRING = r"""("(?:[^"\\]|\\.)*"|'(?:[^'\\]|\\.)*')"""


class Message(NamedTuple):
    text: str
    plural: str = ""
    context: str = ""


def in_python(source: str) -> Iterator[Message]:
    for node in ast.walk(ast.parse(source)):
        if isinstance(node, ast.Call):
            names = _ARGUMENTS.get(getattr(node.func, "id", "") or getattr(node.func, "attr", ""), ())
            given = [each.value for each in node.args[: len(names)] if isinstance(each, ast.Constant)]
            if names and len(given) == len(names):
                yield Message(**dict(zip(names, given, strict=True)))


def in_template(source: str) -> Iterator[Message]:
    tokens = iter(Lexer(source).tokenize())
    for token in tokens:
        if token.token_type not in (TokenType.VAR, TokenType.BLOCK):
            continue
        for literal in re.findall(rf"(?<!\w)_\({_STRING}\)", token.contents):
            yield Message(unescape_string_literal(literal).replace("%", "%%"))
        if token.token_type is TokenType.BLOCK:
            named = re.search(rf"\scontext\s+{_STRING}", token.contents)
            context = unescape_string_literal(named[1]) if named else ""
            if tag := re.match(rf"trans(?:late)?\s+{_STRING}", token.contents):
                yield Message(unescape_string_literal(tag[1]).replace("%", "%%"), context=context)
            elif token.contents.startswith("blocktrans"):
                forms = _block(tokens)
                forms = [trim_whitespace(form) for form in forms] if "trimmed" in token.split_contents() else forms
                yield Message(*forms)._replace(context=context)


def _block(tokens: Iterator[Token]) -> list[str]:
    """The singular and any plural, up to the closing tag."""
    forms = [""]
    for token in tokens:
        if token.token_type is TokenType.TEXT:
            forms[-1] += token.contents.replace("%", "%%")
        elif token.token_type is TokenType.VAR:
            forms[-1] += f"%({token.contents})s"
        elif token.contents == "plural":
            forms.append("")
        else:
            break
    return forms


def in_project(root: Path) -> dict[Message, list[str]]:
    """Each message with the files that have it."""
    packages = tomllib.loads((root / "pyproject.toml").read_text())["tool"]["hatch"]["build"]["targets"]["wheel"]
    sources = [path for folder in (*packages["packages"], "locale") for path in (root / folder).rglob("*.py")]
    templates = [path for path in (root / "templates").rglob("*.*") if path.suffix in (".html", ".txt", ".xml")]
    found: dict[Message, list[str]] = {}
    for path in sorted(sources + templates):
        read = in_python if path.suffix == ".py" else in_template
        for message in dict.fromkeys(read(path.read_text(encoding="utf-8"))):
            found.setdefault(message, []).append(path.relative_to(root).as_posix())
    return {message: files for message, files in found.items() if message.text}


def entry(message: Message) -> str:
    lines = ["#, python-format"] if re.search(r"%\(\w+\)", message.text + message.plural) else []
    for keyword, text in (("msgctxt", message.context), ("msgid", message.text), ("msgid_plural", message.plural)):
        lines += [f"{keyword} {json.dumps(text, ensure_ascii=False)}"] if text else []
    return "\n".join([*lines, 'msgstr[0] ""\nmsgstr[1] ""' if message.plural else 'msgstr ""'])


if __name__ == "__main__":
    header = 'msgid ""\nmsgstr "Content-Type: text/plain; charset=UTF-8\\n"'
    entries = map(entry, sorted(in_project(Path(__file__).resolve().parent.parent)))
    sys.stdout.buffer.write("\n\n".join([header, *entries]).encode() + b"\n")
