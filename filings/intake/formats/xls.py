"""Excel 97-2003 workbooks."""

from io import StringIO

import xlrd

from filings.intake.formats.xlsx import format_code
from filings.intake.formats.xlsx_cells import formatted
from filings.intake.sheets import EXCEL_EPOCH, MAC_EPOCH, Book, Broken, Cell, Sheet, refuse_damaged, refuse_locked


def open_xls(content: bytes) -> Book:
    # A password-protected xlsx is wrapped in the same container as an xls.
    if "EncryptedPackage".encode("utf-16-le") in content:
        refuse_locked()
    try:
        book = xlrd.open_workbook(file_contents=content, formatting_info=True, ragged_rows=True, logfile=StringIO())
    except Exception as error:  # xlrd raises whatever a malformed record happens to cause.
        if "encrypted" in str(error):
            refuse_locked()
        refuse_damaged()
    epoch = MAC_EPOCH if book.datemode else EXCEL_EPOCH
    codes = [format_code(book.format_map[style.format_key].format_str or "") for style in book.xf_list]

    def value(cell: xlrd.sheet.Cell) -> Cell:
        if cell.ctype == xlrd.XL_CELL_ERROR:
            return Broken(xlrd.error_text_from_code.get(cell.value, "#N/A"))
        if cell.ctype == xlrd.XL_CELL_BOOLEAN:
            return bool(cell.value)
        if cell.ctype in (xlrd.XL_CELL_NUMBER, xlrd.XL_CELL_DATE):
            return formatted(cell.value, "d" if cell.ctype == xlrd.XL_CELL_DATE else codes[cell.xf_index], epoch)
        return cell.value

    def load(name: str) -> Sheet:
        source, sheet = book.sheet_by_name(name), Sheet(name, epoch=epoch)
        for index in range(source.nrows):
            sheet.add(index + 1, [value(cell) for cell in source.row(index)])
        sheet.merges = [(left, top + 1, end) for top, end, left, _right in source.merged_cells if end > top + 1]
        sheet.hidden_rows = {index + 1 for index, row in source.rowinfo_map.items() if row.hidden}
        sheet.hidden_columns = {index for index, column in source.colinfo_map.items() if column.hidden}
        return sheet

    return Book([sheet.name for sheet in book.sheets() if not sheet.visibility], load)
