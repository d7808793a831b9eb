"""The zip archives and XML that xlsx and ods files are made of."""

import zipfile
from collections.abc import Callable, Iterator
from io import BytesIO
from typing import Any
from xml.parsers import expat

from filings.intake.sheets import MOST_EXPANDED_BYTES, refuse, refuse_damaged
from rulebook.text import gettext as _

MOST_EXPANSION = 200
_HARMLESS_BYTES = 20 * 2**20
_LONGEST_STRETCH = 16 * 2**20

OnStart = Callable[[str, dict[str, str]], Any]
OnText = Callable[[str], Any]


class Archive:
    def __init__(self, content: bytes) -> None:
        self.content = content
        self._zip = zipfile.ZipFile(BytesIO(content))
        # Some programs write Windows separators.
        self._members = {info.filename.replace("\\", "/").lstrip("/").lower(): info for info in self._zip.infolist()}
        expanded = sum(info.file_size for info in self._zip.infolist())
        if expanded > min(MOST_EXPANDED_BYTES, max(_HARMLESS_BYTES, MOST_EXPANSION * len(content))):
            refuse_expansion()

    def __contains__(self, name: str) -> bool:
        return name.lower() in self._members

    @property
    def is_encrypted(self) -> bool:
        return any(info.flag_bits & 1 for info in self._members.values())

    def size(self, name: str) -> int:
        return self._members[name.lower()].file_size

    def chunks(self, name: str, size: int = 2**18) -> Iterator[bytes]:
        """A member in pieces. zipfile stops at the declared size, so a false one cannot get past the limit."""
        with self._zip.open(self._members[name.lower()]) as member:
            while chunk := member.read(size):
                yield chunk

    def pieces(self, name: str, row_end: bytes) -> Iterator[bytes]:
        """A member in pieces that each end with a whole row."""
        rest = b""
        # Large chunks, since a thread that reads ahead waits for the interpreter after each one that it unzips.
        for chunk in self.chunks(name, 8 * 2**20):
            head, found, tail = (rest + chunk).rpartition(row_end)
            rest = tail
            if found:
                yield head + found
            elif len(rest) > _LONGEST_STRETCH:
                yield rest
                rest = b""
        yield rest

    def parse(self, name: str, start: OnStart, end: OnText | None = None, text: OnText | None = None) -> None:
        """Stream a member's XML. Tag names come without their prefix."""
        for _chunk in self.parsing(name, start, end, text):
            pass

    def parsing(self, name: str, start: OnStart, end: OnText | None, text: OnText | None) -> Iterator[bytes]:
        """The same, pausing after each chunk."""
        parser = _parser(start, end, text)
        for chunk in self.chunks(name):
            parser.Parse(chunk, False)
            yield chunk
        parser.Parse(b"", True)

    def elements(self, name: str) -> list[tuple[str, dict[str, str]]]:
        """The start tags of a small member, in order."""
        found: list[tuple[str, dict[str, str]]] = []
        if name in self:
            if self.size(name) > _HARMLESS_BYTES:
                refuse_expansion()
            self.parse(name, lambda tag, attributes: found.append((tag, attributes)))
        return found


def _parser(start: OnStart, end: OnText | None, text: OnText | None) -> "expat.XMLParserType":
    """It refuses a document type, so no entity is ever expanded."""
    parser = expat.ParserCreate()
    parser.buffer_text = True
    parser.StartDoctypeDeclHandler = lambda *declaration: refuse_damaged()
    parser.StartElementHandler = lambda tag, attributes: start(tag.rpartition(":")[2], attributes)
    if end:
        parser.EndElementHandler = lambda tag: end(tag.rpartition(":")[2])
    parser.CharacterDataHandler = text
    return parser


def parse_text(xml: str, start: OnStart, end: OnText, text: OnText) -> None:
    """As `Archive.parse`, for XML that is a file of its own."""
    _parser(start, end, text).Parse(xml.lstrip(), True)


def unprefixed(attributes: dict[str, str]) -> dict[str, str]:
    return {name.rpartition(":")[2]: value for name, value in attributes.items()}


def refuse_expansion() -> None:
    message = _("The file unpacks to far more data than a table of its size can hold.")
    refuse("expands", message, _("Copy the table into a new workbook, or save it as CSV."))
