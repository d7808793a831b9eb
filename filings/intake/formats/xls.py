"""Excel 97-2003 workbooks."""

from collections.abc import Iterator
from io import StringIO
from struct import unpack_from

import xlrd
from xlrd.compdoc import CompDoc

from filings.intake.formats.looks import PLAIN, USUAL_FONT, Look, Viewer, font_of, runs_of
from filings.intake.formats.lost_text import warn_of_lost_text
from filings.intake.formats.number_formats import number_format
from filings.intake.sheets import EXCEL_EPOCH, MAC_EPOCH, Book, Broken, Cell, Sheet, refuse_damaged, refuse_locked

# The types of record, as numbered in [MS-XLS].
_FORMULA, _END, _SHEET, _CALCULATED_BY = 0x06, 0x0A, 0x85, 0x1C1
_EXCEL_97, _EMPTY_TEXT = 80, 3
_LOWEST_TWIPS = 20


def open_xls(content: bytes) -> Book:
    # A password-protected xlsx is wrapped in the same container as an xls.
    if "EncryptedPackage".encode("utf-16-le") in content:
        refuse_locked()
    try:
        _check_short_streams(content)
        book = xlrd.open_workbook(
            file_contents=content, formatting_info=True, ragged_rows=True, on_demand=True, logfile=StringIO()
        )
        sheets = book.sheets()
    except Exception as error:  # xlrd raises whatever a malformed record happens to cause.
        if "encrypted" in str(error):
            refuse_locked()
        refuse_damaged()
    epoch = MAC_EPOCH if book.datemode else EXCEL_EPOCH
    fonts = {index: font_of(font.name, bool(font.struck_out)) for index, font in enumerate(book.font_list)}
    looks = {
        index: Look(
            fonts.get(style.font_index, USUAL_FONT), number_format(book.format_map[style.format_key].format_str or "")
        )
        for index, style in enumerate(book.xf_list)
    }
    uncalculated = _library_formulas(book)
    book.release_resources()

    def load(name: str) -> Sheet:
        source, sheet = book.sheet_by_name(name), Sheet(name, epoch=epoch)
        viewer = Viewer(sheet)
        for index in range(source.nrows):
            cells = []
            for column, cell in enumerate(source.row(index)):
                value = _value(cell)
                if isinstance(value, str) and (starts := source.rich_text_runlist_map.get((index, column))):
                    value = runs_of(value, ((start, fonts.get(font, USUAL_FONT)) for start, font in starts))
                look = looks.get(cell.xf_index, PLAIN)
                if cell.ctype == xlrd.XL_CELL_DATE and look.number_format == PLAIN.number_format:
                    look = Look(look.font, number_format("d"))
                cells.append(viewer.seen(value, look, column, index + 1))
            for column in uncalculated.get(name, {}).get(index + 1, ()):
                cells[column : column + 1] = [Broken()]
            sheet.add(index + 1, cells)
        sheet.merges = [(left, top + 1, end) for top, end, left, _right in source.merged_cells if end > top + 1]
        filled = set(sheet.numbers)
        for index, row in source.rowinfo_map.items():
            if row.hidden or (row.height < _LOWEST_TWIPS and row.height_mismatch):
                sheet.hidden_rows.add(index + 1)
            if row.has_default_xf_index and looks.get(row.xf_index, PLAIN).font.struck and index + 1 in filled:
                sheet.struck_rows.add(index + 1)
        sheet.hidden_columns = {index for index, each in source.colinfo_map.items() if each.hidden or not each.width}
        warn_of_lost_text(sheet)
        return sheet

    visible = [sheet.name for sheet in sheets if not sheet.visibility]
    return Book(visible, load, hidden=[sheet.name for sheet in sheets if sheet.visibility])


def _check_short_streams(content: bytes) -> None:
    """xlrd would follow a chain of short sectors round a loop until memory ran out."""
    container = CompDoc(content, logfile=StringIO())
    for entry in container.dirlist:
        if entry.name.lower() in ("workbook", "book") and entry.tot_size < container.min_size_std_stream:
            sector, seen = entry.first_SID, set()
            while sector >= 0:
                if sector in seen:
                    raise ValueError(sector)
                seen.add(sector)
                sector = container.SSAT[sector]


def _value(cell: xlrd.sheet.Cell) -> Cell:
    if cell.ctype == xlrd.XL_CELL_ERROR:
        return Broken(xlrd.error_text_from_code.get(cell.value, "#N/A"))
    return bool(cell.value) if cell.ctype == xlrd.XL_CELL_BOOLEAN else cell.value


def _records(stream: bytes, at: int, *kinds: int) -> Iterator[tuple[int, bytes]]:
    while at + 4 <= len(stream):
        kind, size = unpack_from("<HH", stream, at)
        if kind == _END:
            return
        if kind in kinds:
            yield kind, stream[at + 4 : at + 4 + size]
        at += 4 + size


def _library_formulas(book: xlrd.Book) -> dict[str, dict[int, list[int]]]:
    """By sheet and row, the columns with a formula, if no program calculated the workbook and none has a value."""
    heads = list(_records(book.mem, book.base, _SHEET, _CALCULATED_BY))
    if book.biff_version < _EXCEL_97 or any(kind == _CALCULATED_BY for kind, _data in heads):
        return {}
    starts = [unpack_from("<I", data)[0] for _kind, data in heads if data[5] == xlrd.biffh.XL_BOUNDSHEET_WORKSHEET]
    found: dict[str, dict[int, list[int]]] = {}
    for name, start in zip(book.sheet_names(), starts, strict=False):
        for _kind, data in _records(book.mem, book.base + start, _FORMULA):
            saved = data[6:14]
            if any(saved) and not (saved[0] == _EMPTY_TEXT and saved.endswith(b"\xff\xff")):
                return {}
            row, column = unpack_from("<HH", data)
            found.setdefault(name, {}).setdefault(row + 1, []).append(column)
    return found
