"""Turning the bytes of a text file into text."""

import codecs
from collections import Counter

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


def decode(content: bytes, code_page: str = "") -> tuple[str, str]:
    """The text and, if the file is not Unicode, the code page that was used for it."""
    declared = next((name for mark, name in _MARKS if content.startswith(mark)), None) or _unmarked_utf16(content)
    try:
        return content.decode(declared or "utf-8"), ""
    except UnicodeDecodeError as error:
        if declared:
            message = _("The file's text is damaged at byte %(byte)s.") % {"byte": error.start}
            refuse("encoding", message, _("Save it again as CSV in UTF-8."))
    code_page = code_page or _likeliest(content[:_SAMPLE])
    return _in_code_page(content, code_page), code_page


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
