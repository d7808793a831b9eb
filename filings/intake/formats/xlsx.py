"""Excel workbooks.

calamine is ten times faster than parsing in Python, but it hides error cells, formulas without a value, fonts and
number formats, and it allocates every cell of the used range. So a quick scan decides: a large, dense, plain sheet
goes to calamine, and any other to `xlsx_cells`.
"""

import re
from dataclasses import dataclass, field
from functools import cached_property
from io import BytesIO

from python_calamine import CalamineError, CalamineWorkbook

from filings.intake.formats import lost_text
from filings.intake.formats.archives import Archive, refuse_expansion
from filings.intake.formats.formulas import Formulas, position
from filings.intake.formats.looks import USUAL_FONT, Look, font_of
from filings.intake.formats.number_formats import format_code
from filings.intake.formats.packages import WORKBOOK, holds_cells, part_path, related
from filings.intake.formats.xlsx_cells import STRINGS, SharedStrings, SheetReader, note_layout
from filings.intake.formats.xlsx_styles import TRUE, read_looks
from filings.intake.sheets import EXCEL_EPOCH, MAC_EPOCH, Book, Sheet, check_size

__all__ = ["MOST_SHARED_STRING_BYTES", "QUICK_FROM_CELLS", "WORKBOOK", "Workbook", "format_code"]

QUICK_FROM_CELLS = 20_000
MOST_SHARED_STRING_BYTES = 300 * 2**20

_STYLES = "xl/styles.xml"
_LOST = lost_text.SIGN.encode()
_MERGE = re.compile(rb"mergeCell\s")
# The start of hidden="1", of ht="0" and, by its last letter, of width="0".
_UNSEEN = re.compile(rb'h(?:idden\s*=\s*"[1t]|t?\s*=\s*"0)')
_TAG = re.compile(rb"<(?:[\w.-]+:)?(row|col|mergeCell)\s([^<>]*)>")
_ATTRIBUTE = re.compile(r'(\w+)\s*=\s*"([^"]*)"')
_ROW_NUMBER = re.compile(rb'<row r="([0-9]+)"')
_FORMULA = re.compile(rb"f(?<=<f)")  # Quicker than looking for "<f", which starts with the commonest byte.
_NO_VALUE = re.compile(rb"(?:</f>|<f [^>]*/>|<f/>)(?!<v>[^<])")
_SAVED_ZERO = re.compile(rb"<f(?: [^>]*/>|/>|(?: [^>]*)?>([^<]*)</f>)<v>0(?:\.0+)?</v>")
_SAVED_VALUE = re.compile(rb"(?:</f>|<f [^>]*/>|<f/>)<v>(?!0(?:\.0+)?<)[^<]")
_CELL = re.compile(rb'<c r="([A-Z]+[0-9]+)"')
_FAR_COLUMN = re.compile(rb'<c r="[A-Z][A-Z]')
_STRIKE = re.compile(rb"""strike(?:\s*/?>|\s+val\s*=\s*["'][1t])""")
_RUN_FONT = re.compile(rb"""rFont\s+val\s*=\s*["']([^"']*)""")


@dataclass
class _Scan:
    sheet: Sheet
    """With the layout, and no cells yet."""
    formulas: Formulas = field(default_factory=Formulas)
    rows: int = 0
    cells: int = 0
    last_row: int = 0
    plain: bool = True
    may_have_lost_text: bool = False


def _has(piece: bytes, text: bytes, rare: bytes) -> bool:
    """Looking for one rare byte of the text first is many times quicker."""
    return rare in piece and text in piece


def _has_telling_runs(piece: bytes) -> bool:
    """Whether some rich text is struck through, or in a legacy font."""
    if not _has(piece, b"rPr", b"P"):
        return False
    names = set(_RUN_FONT.findall(piece))
    return bool(_STRIKE.search(piece)) or any(font_of(name.decode(errors="replace")).legacy for name in names)


def _calamine_shows(look: Look) -> bool:
    shown = look.number_format
    return look.font == USUAL_FONT and bool(re.search("[dy]", shown.code))


class Workbook:
    def __init__(self, archive: Archive, path: str = WORKBOOK) -> None:
        self.archive = archive
        parts = related(archive, path)
        self.paths: dict[str, str] = {}
        self.hidden: list[str] = []
        self.epoch = EXCEL_EPOCH
        elements = archive.elements(path)
        for tag, attributes in elements:
            if tag == "workbookPr" and attributes.get("date1904") in TRUE:
                self.epoch = MAC_EPOCH
            if tag == "sheet":
                part = parts.get(next((value for name, value in attributes.items() if name.endswith(":id")), ""))
                visible = attributes.get("state", "visible") == "visible"
                if part is None and visible:
                    raise KeyError(attributes["name"])
                if part and holds_cells(part):
                    self.paths[attributes["name"]] = part.path
                    self.hidden += [] if visible else [attributes["name"]]
        tags = dict(elements)
        asks_to_calculate = tags.get("calcPr", {}).get("fullCalcOnLoad") in TRUE
        # Excel and LibreOffice name their version; Google Sheets writes a bare calcPr.
        self._from_program = not asks_to_calculate and ("fileVersion" in tags or tags.get("calcPr") == {})
        self._strings_path = part_path(archive, path, "sharedStrings")
        self._styles_path = part_path(archive, path, "styles")
        self._is_usual = (path, self._strings_path, self._styles_path) == (WORKBOOK, STRINGS, _STYLES)
        if self._strings_path in archive and archive.size(self._strings_path) > MOST_SHARED_STRING_BYTES:
            refuse_expansion()
        self.strings = SharedStrings(archive, self._strings_path)

    def book(self) -> Book:
        return Book([name for name in self.paths if name not in self.hidden], self.load, 2, self.hidden)

    @cached_property
    def looks(self) -> dict[str, Look]:
        return read_looks(self.archive, self._styles_path)

    def load(self, name: str) -> Sheet:
        scan = self._scan(self.paths[name], Sheet(name, epoch=self.epoch))
        if scan.plain and scan.cells >= QUICK_FROM_CELLS and scan.last_row <= 2 * scan.rows:
            strings = self._strings_scan
            if strings.plain and self._fill_quickly(scan.sheet):
                scan.formulas.break_uncalculated(scan.sheet, self._is_uncalculated)
                if scan.may_have_lost_text or strings.may_have_lost_text:
                    lost_text.warn_of_lost_text(scan.sheet)
                return scan.sheet
        sheet = Sheet(name, epoch=self.epoch)
        reader = SheetReader(sheet, self.strings, self.looks)
        self.archive.parse(self.paths[name], reader.start, reader.end, reader.text)
        reader.formulas.break_uncalculated(sheet, self._is_uncalculated, not reader.viewer.has_turned_signs)
        lost_text.warn_of_lost_text(sheet)
        return sheet

    def _fill_quickly(self, sheet: Sheet) -> bool:
        try:
            quick = CalamineWorkbook.from_filelike(BytesIO(self.archive.content)).get_sheet_by_name(sheet.name)
        except CalamineError:
            return False
        sheet.fill(quick.to_python(skip_empty_area=False))
        return bool(sheet.rows)

    def _is_uncalculated(self) -> bool:
        """Whether a library wrote the workbook, and gave none of its formulas a value."""
        paths = (path for path in self.paths.values() if path in self.archive)
        pieces = (piece for path in paths for piece in self.archive.pieces(path, b"row>"))
        return not self._from_program and not any(map(_SAVED_VALUE.search, pieces))

    @cached_property
    def _strings_scan(self) -> _Scan:
        scan = _Scan(Sheet(""))
        for piece in self.archive.pieces(self._strings_path, b"si>") if self._strings_path in self.archive else ():
            scan.plain = scan.plain and b"\0" not in piece and not _has_telling_runs(piece)
            scan.may_have_lost_text |= _has(piece, _LOST, b"?")
        return scan

    def _scan(self, path: str, sheet: Sheet) -> _Scan:
        telling = [style for style, look in self.looks.items() if not _calamine_shows(look)]
        styled = re.compile(f' s="(?:{"|".join(telling)})"'.encode()) if telling else None
        scan = _Scan(sheet, plain=self._is_usual and "0" not in telling)
        for piece in self.archive.pieces(path, b"row>"):
            cells = piece.count(b"<c ")
            scan.rows += piece.count(b"</row>")
            scan.cells += cells
            check_size(scan.rows, scan.cells)
            if not scan.plain:
                continue
            has_formulas = b"f" in piece and _FORMULA.search(piece)
            scan.plain = not (
                cells != piece.count(b'<c r="')
                or b't="e"' in piece
                or (styled and styled.search(piece))
                or _has_single_quotes(piece)
                or _has_telling_runs(piece)
                or _FAR_COLUMN.search(piece)
                or (has_formulas and _NO_VALUE.search(piece))
            )
            if scan.plain:
                _scan_layout(scan, piece)
                scan.may_have_lost_text |= _has(piece, _LOST, b"?")
                if has_formulas:
                    _scan_formulas(scan.formulas, piece)
        return scan


def _has_single_quotes(piece: bytes) -> bool:
    """Round an attribute's value, other than in the XML declaration."""
    start = piece.find(b"?>", 0, 100) + 1
    return piece.find(b"'", start) >= 0 and piece.find(b"='", start) >= 0


def _scan_layout(scan: _Scan, piece: bytes) -> None:
    if last := _ROW_NUMBER.match(piece, max(0, piece.rfind(b"<row "))):
        scan.last_row = max(scan.last_row, int(last[1]))
    elif cell := _CELL.match(piece, max(0, piece.rfind(b"<c "))):
        scan.last_row = max(scan.last_row, position(cell[1].decode())[1])
    merges = () if piece.endswith(b"row>") else _MERGE.finditer(piece)  # They come after the last row.
    for mark in (*_UNSEEN.finditer(piece), *merges):
        if tag := _TAG.match(piece, max(0, piece.rfind(b"<", 0, mark.start()))):
            attributes = dict(_ATTRIBUTE.findall(tag[2].decode(errors="replace")))
            scan.plain = scan.plain and (tag[1] != b"row" or "r" in attributes)
            note_layout(scan.sheet, tag[1].decode(), attributes, int(attributes.get("r", 0)))


def _scan_formulas(formulas: Formulas, piece: bytes) -> None:
    formulas.has_values = formulas.has_values or bool(_SAVED_VALUE.search(piece))
    for zero in _SAVED_ZERO.finditer(piece):
        if cell := _CELL.match(piece, max(0, piece.rfind(b"<c ", 0, zero.start()))):
            formulas.add(*position(cell[1].decode()), 0.0, (zero[1] or b"").decode(errors="replace"))
