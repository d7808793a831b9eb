"""Bytes and characters that have no place in a text file, but that do not spoil the rest of it."""

import re

from rulebook.problems import Problem
from rulebook.text import gettext as _

UNDECODED = re.compile("[\udc80-\udcff]")
"""What the `surrogateescape` handler makes of a byte that is not UTF-8."""
_STRAY = re.compile("[\0\ufeff\udc80-\udcff]")
_CONTROL = re.compile("[\x01-\x08\x0e-\x19\x1b]")
_NO_BREAK_SPACE = "\udca0"


def is_binary(text: str) -> bool:
    if "\0" not in text:
        return False
    text = text.rstrip("\0")
    has_lines = "\n" in text or "\r" in text
    return not has_lines or text.count("\0") * 10 > len(text) or bool(_CONTROL.search(text, 0, 100_000))


def first_stray(text: str, has_undecoded: bool) -> int | None:
    match = _STRAY.search(text) if has_undecoded or "\0" in text or "\ufeff" in text else None
    return match.start() if match else None


def without_strays(text: str) -> str:
    """A byte may have been a sign or a digit, so it leaves a mark that no number can be read with."""
    return UNDECODED.sub("\ufffd", text.replace("\0", "").replace("\ufeff", "").replace(_NO_BREAK_SPACE, "\u00a0"))


def stray_warning(text: str, position: int, row: int | None) -> Problem:
    code = ord(text[position])
    if UNDECODED.match(text, position):
        message = _("The file is in UTF-8, but has bytes that are not: %(count)s in all. The first is %(byte)s.")
        message %= {"count": UNDECODED.subn("", text)[1], "byte": f"0x{code & 0xFF:02X}"}
    else:
        message = _("The text has a stray invisible character, %(character)s, which was left out.")
        message %= {"character": f"U+{code:04X}"}
    found = " ".join(without_strays(text[max(position - 30, 0) : position + 30]).split())
    remedy = _("Check the text there, or export the file again.")
    return Problem("stray_bytes", message, remedy, found=found, row=row, is_warning=True)
