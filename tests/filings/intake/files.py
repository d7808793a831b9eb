"""Writing small tables in each format."""

import csv
import zipfile
from datetime import date
from io import BytesIO, StringIO

import openpyxl
import xlwt
from odf import opendocument, table, text

from filings.intake.reader import read_table
from rulebook.methodologies import METHODOLOGIES
from rulebook.methodology import Frame

FRAME = Frame(METHODOLOGIES["ge2019-distribution"], 2020, 3)


def read(content, name="costs", options=None):
    return read_table(FRAME, name, content.encode() if isinstance(content, str) else content, options)


def as_csv(rows, delimiter=",", ending="\n", encoding="utf-8"):
    target = StringIO()
    csv.writer(target, delimiter=delimiter, lineterminator=ending).writerows(rows)
    return target.getvalue().encode(encoding)


def as_xlsx(rows, adjust=lambda sheet: None):
    book = openpyxl.Workbook()
    for row in rows:
        book.active.append([None if cell == "" else cell for cell in row])
    adjust(book.active)
    book.save(target := BytesIO())
    return target.getvalue()


def as_xls(rows):
    book = xlwt.Workbook()
    sheet, dated = book.add_sheet("Sheet"), xlwt.easyxf(num_format_str="DD.MM.YYYY")
    for r, row in enumerate(rows):
        for c, cell in enumerate(row):
            sheet.write(r, c, cell, *([dated] if isinstance(cell, date) else []))
    book.save(target := BytesIO())
    return target.getvalue()


def as_ods(rows):
    book, sheet = opendocument.OpenDocumentSpreadsheet(), table.Table(name="Sheet")
    for row in rows:
        sheet.addElement(written := table.TableRow())
        for cell in row:
            kind = {"valuetype": "date", "datevalue": str(cell)} if isinstance(cell, date) else {"valuetype": "string"}
            element = table.TableCell(
                **({"valuetype": "float", "value": cell} if isinstance(cell, int | float) else kind)
            )
            element.addElement(text.P(text=str(cell)))
            written.addElement(element)
    book.spreadsheet.addElement(sheet)
    book.write(target := BytesIO())
    return target.getvalue()


def repacked(content, rename=lambda name: name, change=lambda name, data: data):
    with (
        zipfile.ZipFile(BytesIO(content)) as source,
        zipfile.ZipFile(target := BytesIO(), "w", zipfile.ZIP_DEFLATED) as copy,
    ):
        for name in source.namelist():
            copy.writestr(rename(name), change(name, source.read(name)))
    return target.getvalue()
