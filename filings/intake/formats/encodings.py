"""Turning the bytes of a text file into text."""

import codecs
import re
from collections import Counter
from dataclasses import dataclass
from typing import NoReturn

from filings.intake.formats.strays import without_strays
from filings.intake.sheets import refuse
from rulebook.text import gettext as _
from rulebook.text import gettext_noop as N_

CODE_PAGES = {
    "cp1252": N_("Western European (Windows-1252)"),
    "georgian-ps": N_("Georgian (PS)"),
    "georgian-academy": N_("Georgian (Academy)"),
    "cp1251": N_("Cyrillic (Windows-1251)"),
    "cp1257": N_("Baltic (Windows-1257)"),
    "cp1250": N_("Central European (Windows-1250)"),
}

# Python has no codec for these two. Each is Windows-1252 with Georgian letters from 0xC0 on.
_GEORGIAN = {
    "georgian-ps": "აბგდევზჱთიკლმნჲოპჟრსტჳუფქღყშჩცძწჭხჴჯჰჵ",
    "georgian-academy": "აბგდევზთიკლმნოპჟრსტუფქღყშჩცძწჭხჯჰჱჲჳჴჵჶ",
}
_COMMON_LETTERS = {
    "cp1252": "éèàçüöäßñáíóúâêô£€–—’“”",
    "georgian-ps": "აიესრმლდნვობთ",
    "georgian-academy": "აიესრმლდნვობთ",
    "cp1251": "оеаинтсрвлкмд",
    "cp1257": "ąčęėįšųūž",
    "cp1250": "ěščřžýáíéłąęśćżő",
}
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_SAMPLE = 2**20
_FEW = 20
_DECLARED = re.compile(rb"""(?:charset|encoding)\s*=\s*["']?([\w-]+)""", re.IGNORECASE)


@dataclass(frozen=True)
class Decoded:
    text: str
    code_page: str = ""
    """The one that was used, if the file is not Unicode and does not name its own."""
    has_undecoded: bool = False
    """Whether the text has the escapes of a few bytes that are not UTF-8."""


def decode(content: bytes, code_page: str = "") -> tuple[str, str]:
    """The text and, if the file is not Unicode, the code page that was used for it."""
    decoded = decode_text(content, code_page)
    return without_strays(decoded.text) if decoded.has_undecoded else decoded.text, decoded.code_page


def decode_text(content: bytes, code_page: str = "", charset: str = "") -> Decoded:
    """`code_page` is a person's answer, and `charset` is what the file came labelled with."""
    marked = next((name for mark, name in _MARKS if content.startswith(mark)), None) or _unmarked_utf16(content)
    try:
        return Decoded(content.decode(marked or "utf-8"))
    except UnicodeDecodeError as error:
        if marked == "utf-8-sig" or not (marked or code_page):
            text = content.decode("utf-8-sig", errors="surrogateescape")
            if _is_mostly_utf8(text, allowed=_FEW if marked else 0):
                return Decoded(text, has_undecoded=True)
        if marked:
            refuse_encoding(error.start)
    if not code_page and (named := _named_charset(content, charset)):
        return Decoded(_in_code_page(content, named))
    code_page = code_page or _likeliest(content[:_SAMPLE])
    return Decoded(_in_code_page(content, code_page), code_page)


def refuse_encoding(byte: int) -> NoReturn:
    message = _("The file's text is damaged at byte %(byte)s.") % {"byte": byte}
    refuse("encoding", message, _("Save it again as CSV in UTF-8."))


def _is_mostly_utf8(text: str, allowed: int) -> bool:
    """Text in a code page hardly ever happens to have a valid sequence of several bytes."""
    decoded = text.encode(errors="ignore").decode()
    bad, good = len(text) - len(decoded), len(decoded) - len(decoded.encode("ascii", errors="ignore"))
    return bad <= max(good, allowed)


def _named_charset(content: bytes, charset: str) -> str:
    """The code page that a web page or XML says it is in."""
    declared = _DECLARED.search(content[:4096]) if content[:1000].lstrip().startswith(b"<") else None
    name = (declared[1].decode() if declared else charset).lower()
    if name in _GEORGIAN:
        return name
    try:
        name = codecs.lookup(name).name
    except (LookupError, ValueError):
        return ""
    if name == "iso8859-1":
        return "cp1252"
    return name if name.startswith(("cp125", "cp8", "cp437", "iso8859", "koi8", "mac-")) else ""


def _unmarked_utf16(content: bytes) -> str | None:
    even, odd = content[:2000:2].count(0), content[1:2000:2].count(0)
    if max(even, odd) * 10 > len(content[:2000]) and min(even, odd) * 4 < max(even, odd):
        return "utf-16-be" if even > odd else "utf-16-le"
    return None


def _in_code_page(content: bytes, name: str) -> str:
    if name not in _GEORGIAN:
        return content.decode(name, errors="replace")
    table = list(bytes(range(256)).decode("cp1252", errors="replace"))
    table[0xC0 : 0xC0 + len(_GEORGIAN[name])] = _GEORGIAN[name]
    return content.decode("latin-1").translate(table)


def _likeliest(sample: bytes) -> str:
    """Whole words of high bytes mean another alphabet; single ones mean accents. Letter frequency does the rest."""
    letters = [byte >= 0xC0 for byte in sample]
    in_runs = sum(a and b for a, b in zip(letters, letters[1:], strict=False)) * 2 > sum(letters)
    candidates = [name for name in CODE_PAGES if (name in (*_GEORGIAN, "cp1251")) == in_runs]

    def score(name: str) -> int:
        counts = Counter(_in_code_page(sample, name).lower())
        return sum(counts[letter] for letter in _COMMON_LETTERS[name])

    return max(candidates, key=score)
