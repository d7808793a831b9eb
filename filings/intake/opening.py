"""Opening a file by what it contains, whatever its name says."""

import re
import struct
import zipfile
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, replace
from typing import Any, NoReturn
from xml.parsers.expat import ExpatError

from python_calamine import CalamineError

from filings.intake.formats import ods, strays, xlsx
from filings.intake.formats.archives import Archive
from filings.intake.formats.delimited import read_delimited, row_at
from filings.intake.formats.encodings import CODE_PAGES, Decoded, decode_text, refuse_encoding
from filings.intake.formats.html import read_html, read_mhtml
from filings.intake.formats.json_text import parse_json
from filings.intake.formats.packages import workbook_path
from filings.intake.formats.xls import open_xls
from filings.intake.formats.xlsb import BinaryWorkbook
from filings.intake.formats.xml_2003 import open_xml_2003
from filings.intake.sheets import MOST_BYTES, Book, Sheet, refuse, refuse_damaged, refuse_locked
from rulebook.text import gettext as _

_MALFORMED = (
    zipfile.BadZipFile,
    zlib.error,
    EOFError,
    NotImplementedError,
    ExpatError,
    CalamineError,
    LookupError,
    ValueError,
    OverflowError,
    StopIteration,
    struct.error,
)
_MHTML = re.compile(rb"(?:\xef\xbb\xbf)?\s{0,9}(?:[\w-]{1,40}: .{0,500}\n){0,9}MIME-Version:", re.IGNORECASE)
_ROOT = re.compile(r"<(?:[\w.-]+:)?(\w+)[\s>]")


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
    if _MHTML.match(content):
        with _as_damage():
            return _book_of(read_mhtml(content))
    return _open_text(decode_text(content, code_page))


def _open_text(decoded: Decoded) -> Book | Json:
    text = decoded.text.lstrip("\ufeff").rstrip("\x1a")
    start = text[:1000].lstrip()
    if strays.is_binary(text) or start.startswith("%PDF"):
        _refuse_format()
    if start.startswith(("{", "[")):
        if decoded.has_undecoded and (undecoded := strays.UNDECODED.search(text)):
            refuse_encoding(len(text[: undecoded.start()].encode()))
        return Json(parse_json(text))
    stray, is_markup = strays.first_stray(text, decoded.has_undecoded), start.startswith("<")
    clean = text if stray is None else strays.without_strays(text)
    book = _open_markup(clean) if is_markup else _book_of([read_delimited(clean)])
    warnings = [] if stray is None else [strays.stray_warning(text, stray, None if is_markup else row_at(clean, stray))]
    for sheet in map(book.load, book.names):
        sheet.warnings += warnings
        if decoded.code_page:
            note = _("The file is not in Unicode. Its text was read as %(code_page)s; check that the names look right.")
            sheet.notes.append(note % {"code_page": _(CODE_PAGES[decoded.code_page])})
    return book


def _open_markup(text: str) -> Book:
    root = _ROOT.search(text, 0, 10_000)
    with _as_damage():
        if root and root[1] == "Workbook":
            return open_xml_2003(text)
        if root and root[1] == "document" and "opendocument" in text[:10_000]:
            book = ods.open_flat_ods(text)
            return book if book.names or book.hidden else _refuse_format()
        return _book_of(read_html(text))


def _book_of(sheets: list[Sheet]) -> Book:
    if not sheets:
        _refuse_format()
    by_name = {sheet.name: sheet for sheet in sheets}
    return Book(list(by_name), by_name.__getitem__)


def _open_archive(archive: Archive) -> Book:
    if archive.is_encrypted or "encrypted-package" in archive:
        refuse_locked()
    if path := workbook_path(archive):
        return (BinaryWorkbook if path.lower().endswith(".bin") else xlsx.Workbook)(archive, path).book()
    if ods.CONTENT not in archive:
        _refuse_format()
    return ods.open_ods(archive)


def _refuse_format() -> NoReturn:
    refuse("format", _("The file is not a table that can be read."), _("Save it as xlsx, xls, ods, CSV, TSV or JSON."))
