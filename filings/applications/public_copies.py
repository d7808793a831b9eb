"""The public's copy of an uploaded spreadsheet: the values that its visible cells show, and nothing else."""

import re
from collections.abc import Callable
from typing import IO

from core import exports, files
from core.models import StoredFile
from core.spreadsheets import Workbook
from filings.intake.opening import open_file
from filings.intake.sheets import Book, Broken, Percent, text_of


def order(file: StoredFile) -> exports.Order:
    return exports.Order(write, f"{file.name.rpartition('.')[0]}-public.xlsx", files.XLSX, {"file_id": file.pk})


def write(target: IO[bytes], progress: Callable[[float], None], file_id: int) -> None:
    source, copy = open_file(files.read(StoredFile.objects.get(pk=file_id))), Workbook(target)
    assert isinstance(source, Book)
    for position, name in enumerate(source.names, 1):
        sheet = source.load(name)
        written = copy.sheet(f"{position} {re.sub(r'[^0-9A-Za-z ა-ჿ-]', '', name)}"[:31].strip(), widths=[18] * 12)
        shown = (
            cells for number, cells in zip(sheet.numbers, sheet.rows, strict=True) if number not in sheet.hidden_rows
        )
        for row, cells in enumerate(shown):
            kept = (cell for column, cell in enumerate(cells) if column not in sheet.hidden_columns)
            copy.row(written, row, (text_of(cell) if isinstance(cell, Percent | Broken) else cell for cell in kept))
        progress(100 * position / len(source.names))
    copy.close()
