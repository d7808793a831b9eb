"""Excel's binary workbooks, read record by record, since calamine shows neither styles nor what is hidden."""

from collections.abc import Iterator
from functools import cached_property
from struct import unpack_from

from filings.intake.formats.archives import Archive, refuse_expansion
from filings.intake.formats.formulas import Formulas
from filings.intake.formats.looks import PLAIN, USUAL_FONT, Font, Look, Runs, Viewer, font_of, runs_of
from filings.intake.formats.lost_text import warn_of_lost_text
from filings.intake.formats.number_formats import BUILT_IN, number_format
from filings.intake.formats.packages import holds_cells, part_path, related
from filings.intake.formats.xlsx import MOST_SHARED_STRING_BYTES
from filings.intake.sheets import EXCEL_EPOCH, MAC_EPOCH, MOST_COLUMNS, Book, Broken, Cell, Sheet, check_size, put

# The types of record, as numbered in [MS-XLSB].
_ROW, _BLANK, _PACKED, _ERROR, _TRUTH, _REAL, _TEXT, _SHARED = range(8)
_TEXT_FORMULA, _REAL_FORMULA, _TRUTH_FORMULA, _ERROR_FORMULA = _FORMULAS = range(8, 12)
_SHORT_CELLS = range(12, 19)
"""The same as `_BLANK` to `_SHARED`, in the column after the last."""
_STRING, _FONT, _FORMAT, _STYLE, _COLUMNS, _RICH_TEXT = 19, 43, 44, 47, 60, 62
_VERSION, _END_OF_ROWS, _PROPERTIES, _SHEET, _MERGE, _CELL_STYLES = 128, 146, 153, 156, 176, 617

_ERRORS = {0: "#NULL!", 7: "#DIV/0!", 15: "#VALUE!", 23: "#REF!", 29: "#NAME?", 36: "#NUM!"}
_STRUCK, _ROW_HIDDEN, _ROW_SIZED, _ROW_STYLED = 0x08, 0x10, 0x20, 0x40
_LONGEST_RECORD = 16 * 2**20


def _records(archive: Archive, path: str) -> Iterator[tuple[int, bytes]]:
    data = b""
    for chunk in archive.chunks(path) if path in archive else ():
        data, done = data + chunk, 0
        try:
            while True:
                kind, at = _varying(data, done)
                size, at = _varying(data, at)
                if size > _LONGEST_RECORD:
                    raise ValueError(size)
                if at + size > len(data):
                    break
                done = at + size
                yield kind, data[at:done]
        except IndexError:
            pass  # The record's header runs on into the next chunk.
        data = data[done:]
    if data:
        raise EOFError(path)


def _varying(data: bytes, at: int) -> tuple[int, int]:
    """A number of seven bits to the byte, and where it ends."""
    number = 0
    for shift in (0, 7, 14, 21):
        byte, at = data[at], at + 1
        number |= (byte & 0x7F) << shift
        if byte < 0x80:
            break
    return number, at


def _string(data: bytes, at: int) -> tuple[str, int]:
    end = at + 4 + 2 * max(unpack_from("<i", data, at)[0], 0)
    return data[at + 4 : end].decode("utf-16-le", errors="replace"), end


def _unpacked(data: bytes) -> float:
    """Thirty bits of a whole number or of a float, perhaps in hundredths."""
    (bits,) = unpack_from("<i", data)
    number = float(bits >> 2) if bits & 2 else unpack_from("<d", bytes([0, 0, 0, 0, data[0] & 0xFC]) + data[1:4])[0]
    return number / 100 if bits & 1 else number


class BinaryWorkbook:
    def __init__(self, archive: Archive, path: str) -> None:
        self.archive, self.path, self.epoch = archive, path, EXCEL_EPOCH
        self.paths: dict[str, str] = {}
        self.hidden: list[str] = []
        self.from_program = False
        parts = related(archive, path)
        for kind, data in _records(archive, path):
            if kind == _VERSION:
                self.from_program = True
            elif kind == _PROPERTIES and data[0] & 1:
                self.epoch = MAC_EPOCH
            elif kind == _SHEET:
                key, at = _string(data, 8)
                if key and holds_cells(parts[key]):
                    name = _string(data, at)[0]
                    self.paths[name] = parts[key].path
                    self.hidden += [name] if data[0] else []
        self.fonts: list[Font] = []
        self.looks: dict[int, Look] = {}
        self._read_styles()

    def book(self) -> Book:
        return Book([name for name in self.paths if name not in self.hidden], self.load, hidden=self.hidden)

    def _read_styles(self) -> None:
        codes, of_cells = dict(BUILT_IN), False
        for kind, data in _records(self.archive, part_path(self.archive, self.path, "styles")):
            if kind == _FORMAT:
                codes[unpack_from("<H", data)[0]] = _string(data, 2)[0]
            elif kind == _FONT:
                self.fonts.append(font_of(_string(data, 21)[0], bool(data[2] & _STRUCK)))
            elif kind == _CELL_STYLES:
                of_cells = True
            elif kind == _STYLE and of_cells:
                number, font = unpack_from("<HH", data, 2)
                self.looks[len(self.looks)] = Look(self._font(font), number_format(codes.get(number, "")))

    def _font(self, index: int) -> Font:
        return self.fonts[index] if index < len(self.fonts) else USUAL_FONT

    @cached_property
    def _strings(self) -> list[str | Runs]:
        path = part_path(self.archive, self.path, "sharedStrings")
        if path in self.archive and self.archive.size(path) > MOST_SHARED_STRING_BYTES:
            refuse_expansion()
        return [self._rich_text(data) for kind, data in _records(self.archive, path) if kind == _STRING]

    def _rich_text(self, data: bytes) -> str | Runs:
        text, at = _string(data, 1)
        if not data[0] & 1:
            return text
        starts = (unpack_from("<HH", data, at + 4 + 4 * run) for run in range(unpack_from("<I", data, at)[0]))
        return runs_of(text, ((start, self._font(font)) for start, font in starts))

    def load(self, name: str) -> Sheet:
        sheet, formulas = Sheet(name, epoch=self.epoch), Formulas()
        viewer, cells = Viewer(sheet), list[Cell]()
        number = column = count = 0
        row_struck = is_whole = False
        for kind, data in _records(self.archive, self.paths[name]):
            if kind in (_ROW, _END_OF_ROWS):
                sheet.add(number, cells)
                count += len(cells)
                check_size(len(sheet.rows), count)
                cells, column, is_whole = [], -1, kind == _END_OF_ROWS
            if kind == _ROW:
                index, style, height, flags = unpack_from("<IIHxB", data)
                number = index + 1
                row_struck = bool(flags & _ROW_STYLED) and self.looks.get(style, PLAIN).font.struck
                if flags & _ROW_HIDDEN or (flags & _ROW_SIZED and not height):
                    sheet.hidden_rows.add(number)
            elif kind < _STRING or kind == _RICH_TEXT:
                if kind in _SHORT_CELLS:
                    kind, column = kind - _SHORT_CELLS.start + _BLANK, column + 1
                else:
                    column, data = unpack_from("<I", data)[0], data[4:]
                style, value = int.from_bytes(data[:3], "little"), self._value(kind, data[4:])
                if value != "" and column < MOST_COLUMNS:
                    if kind in _FORMULAS:
                        formulas.add(column, number, value)
                    if row_struck and not style:
                        sheet.struck_rows.add(number)
                    put(cells, column, viewer.seen(value, self.looks.get(style, PLAIN), column, number))
            else:
                _note_layout(sheet, kind, data)
        if not is_whole:
            raise EOFError(name)
        formulas.break_uncalculated(sheet, lambda: not self.from_program)
        warn_of_lost_text(sheet)
        return sheet

    def _value(self, kind: int, data: bytes) -> Cell:
        if kind == _SHARED:
            return self._strings[unpack_from("<I", data)[0]]
        if kind in (_REAL, _REAL_FORMULA):
            return unpack_from("<d", data)[0]
        if kind == _PACKED:
            return _unpacked(data)
        if kind in (_TEXT, _TEXT_FORMULA):
            return _string(data, 0)[0]
        if kind in (_TRUTH, _TRUTH_FORMULA):
            return bool(data[0])
        if kind in (_ERROR, _ERROR_FORMULA):
            return Broken(_ERRORS.get(data[0], "#N/A"))
        return self._rich_text(data) if kind == _RICH_TEXT else ""


def _note_layout(sheet: Sheet, kind: int, data: bytes) -> None:
    if kind == _COLUMNS:
        first, last, width, _style, flags = unpack_from("<IIIIH", data)
        if flags & 1 or not width:
            sheet.hidden_columns.update(range(first, min(last + 1, MOST_COLUMNS)))
    elif kind == _MERGE:
        top, bottom, left = unpack_from("<III", data)
        if bottom > top:
            sheet.merges.append((left, top + 1, bottom + 1))
