"""Excel workbooks.

calamine is ten times faster than parsing in Python, but it hides error cells, formulas without a value and number
formats, and it allocates every cell of the used range. So a quick scan decides: a large, dense, plain sheet goes
to calamine, and any other to `xlsx_cells`.
"""

import posixpath
import re
from dataclasses import dataclass
from functools import cached_property
from io import BytesIO

from python_calamine import CalamineWorkbook

from filings.intake.formats.archives import Archive, refuse_expansion
from filings.intake.formats.xlsx_cells import STRINGS, SharedStrings, SheetReader, position
from filings.intake.sheets import (
    EXCEL_EPOCH,
    MAC_EPOCH,
    MOST_COLUMNS,
    Book,
    Sheet,
    check_size,
)

WORKBOOK = "xl/workbook.xml"
QUICK_FROM_CELLS = 20_000
_MOST_SHARED_STRING_BYTES = 300 * 2**20

_BUILT_IN = {9: "0%", 10: "0%", **dict.fromkeys((*range(14, 18), 22, *range(27, 37), *range(50, 59)), "d")}
_DECORATION = re.compile(r'"[^"]*"|\[[^\]]*\]|[\\_*].')
_MERGE = re.compile(rb'mergeCell ref="([A-Z]+[0-9]+):([A-Z]+[0-9]+)"')
_HIDDEN = re.compile(rb'<(?:\w+:)?(?:row|col) [^>]*hidden="(?:1|true)"[^>]*>')
_ROW_NUMBER = re.compile(rb'<row r="([0-9]+)"')
_NO_VALUE = re.compile(rb"(?:</f>|<f [^>]*/>|<f/>)(?!<v>[^<])")
_FAR_COLUMN = re.compile(rb'<c r="[A-Z][A-Z]')


def format_code(code: str) -> str:
    """The part of a number format that changes a cell's meaning; empty for an ordinary number."""
    bare = _DECORATION.sub("", code.split(";")[0]).lower()
    return bare if re.search("[%dy]|^00+$", bare) else ""


@dataclass
class _Scan:
    rows: int = 0
    cells: int = 0
    last_row: int = 0
    plain: bool = True


class Workbook:
    def __init__(self, archive: Archive) -> None:
        self.archive = archive
        targets = {a["Id"]: a["Target"] for tag, a in archive.elements("xl/_rels/workbook.xml.rels") if "Target" in a}
        self.paths: dict[str, str] = {}
        self.epoch = EXCEL_EPOCH
        for tag, attributes in archive.elements(WORKBOOK):
            if tag == "workbookPr" and attributes.get("date1904") in ("1", "true"):
                self.epoch = MAC_EPOCH
            if tag == "sheet" and attributes.get("state", "visible") == "visible":
                target = targets[next(value for name, value in attributes.items() if name.endswith(":id"))]
                self.paths[attributes["name"]] = posixpath.normpath(posixpath.join("/xl", target.replace("\\", "/")))[
                    1:
                ]
        if STRINGS in archive and archive.size(STRINGS) > _MOST_SHARED_STRING_BYTES:
            refuse_expansion()
        self.strings = SharedStrings(archive)

    def book(self) -> Book:
        return Book(list(self.paths), self.load, at_once=2)

    @cached_property
    def formats(self) -> dict[str, str]:
        """The meaningful format of each cell style that has one."""
        codes, styles, reading = dict(_BUILT_IN), list[int](), False
        for tag, attributes in self.archive.elements("xl/styles.xml"):
            if tag == "numFmt" and not styles:
                codes[int(attributes["numFmtId"])] = format_code(attributes.get("formatCode", ""))
            elif tag in ("cellXfs", "cellStyleXfs", "cellStyles", "dxfs"):
                reading = tag == "cellXfs"
            elif tag == "xf" and reading:
                styles.append(int(attributes.get("numFmtId", 0)))
        return {str(index): codes[number] for index, number in enumerate(styles) if codes.get(number)}

    def load(self, name: str) -> Sheet:
        sheet = Sheet(name, epoch=self.epoch)
        scan = self._scan(self.paths[name], sheet)
        if scan.plain and scan.cells >= QUICK_FROM_CELLS and scan.last_row <= 2 * scan.rows:
            quick = CalamineWorkbook.from_filelike(BytesIO(self.archive.content)).get_sheet_by_name(name)
            sheet.fill(quick.to_python(skip_empty_area=False))
        else:
            reader = SheetReader(sheet, self.strings, self.formats)
            self.archive.parse(self.paths[name], reader.start, reader.end, reader.text)
        return sheet

    def _scan(self, path: str, sheet: Sheet) -> _Scan:
        scan = _Scan()
        hidden = [b't="e"', *(f' s="{s}"'.encode() for s, code in self.formats.items() if not re.search("[dy]", code))]
        for piece in self.archive.pieces(path, b"row>"):
            cells = piece.count(b"<c ")
            scan.rows += piece.count(b"</row>")
            scan.cells += cells
            check_size(scan.rows, scan.cells)
            if last := _ROW_NUMBER.match(piece, max(0, piece.rfind(b"<row "))):
                scan.last_row = max(scan.last_row, int(last[1]))
            if scan.plain:
                unusual = any(mark in piece for mark in hidden) or cells != piece.count(b'<c r="')
                scan.plain = not (unusual or _FAR_COLUMN.search(piece) or (b"<f" in piece and _NO_VALUE.search(piece)))
            for first, end in _MERGE.findall(piece) if b"mergeCell " in piece else ():
                (column, top), (_right, bottom) = position(first.decode()), position(end.decode())
                if bottom > top:
                    sheet.merges.append((column, top, bottom))
            for tag in _HIDDEN.findall(piece) if b" hidden=" in piece else ():
                at = {name: int(number) for name, number in re.findall(rb' (r|min|max)="([0-9]+)"', tag)}
                sheet.hidden_rows.add(at.get(b"r", 0))
                sheet.hidden_columns.update(range(at.get(b"min", 1) - 1, min(at.get(b"max", 0), MOST_COLUMNS)))
        return scan
