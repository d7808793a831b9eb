"""Opening a file by what it contains, whatever its name says."""

import zipfile
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, replace
from typing import Any
from xml.parsers.expat import ExpatError

from python_calamine import CalamineError

from filings.intake.formats import ods, xlsx
from filings.intake.formats.archives import Archive
from filings.intake.formats.delimited import read_delimited
from filings.intake.formats.encodings import CODE_PAGES, decode
from filings.intake.formats.json_text import parse_json
from filings.intake.formats.xls import open_xls
from filings.intake.sheets import MOST_BYTES, Book, Sheet, refuse, refuse_damaged, refuse_locked
from rulebook.text import gettext as _

_MALFORMED = (
    zipfile.BadZipFile,
    zlib.error,
    EOFError,
    NotImplementedError,
    ExpatError,
    CalamineError,
    KeyError,
    IndexError,
    ValueError,
    OverflowError,
    StopIteration,
)


@dataclass(frozen=True)
class Json:
    value: Any


@contextmanager
def _as_damage() -> Iterator[None]:
    try:
        yield
    except _MALFORMED:
        refuse_damaged()


def check_length(length: int) -> None:
    if length > MOST_BYTES:
        message = _("The file is larger than %(most)s MB.") % {"most": MOST_BYTES // 2**20}
        refuse("too_large", message, _("Remove what is not needed, or save a table as xlsx, which is smaller."))
    if not length:
        refuse("empty", _("The file is empty."), _("Check that it was saved completely."))


def open_file(content: bytes, code_page: str = "") -> Book | Json:
    check_length(len(content))
    if content.startswith((b"PK\x03\x04", b"\xd0\xcf\x11\xe0")):
        with _as_damage():
            book = _open_archive(Archive(content)) if content.startswith(b"PK") else open_xls(content)

        def load(name: str) -> Sheet:
            with _as_damage():
                return book.load(name)

        return replace(book, load=load)
    text, guessed = decode(content, code_page)
    text = text.lstrip("\ufeff").rstrip("\x1a")
    start = text[:1000].lstrip()
    if "\0" in text or start.startswith(("%PDF", "<")):
        _refuse_format()
    if start.startswith(("{", "[")):
        return Json(parse_json(text))
    sheet = read_delimited(text)
    if guessed:
        note = _("The file is not in Unicode. Its text was read as %(code_page)s; check that the names look right.")
        sheet.notes.append(note % {"code_page": _(CODE_PAGES[guessed])})
    return Book([""], lambda name: sheet)


def _open_archive(archive: Archive) -> Book:
    if archive.is_encrypted or "encrypted-package" in archive:
        refuse_locked()
    if xlsx.WORKBOOK in archive:
        return xlsx.Workbook(archive).book()
    if ods.CONTENT not in archive:
        _refuse_format()
    return ods.open_ods(archive)


def _refuse_format() -> None:
    refuse("format", _("The file is not a table that can be read."), _("Save it as xlsx, xls, ods, CSV, TSV or JSON."))
