"""Writing small tables in each format."""

import csv
import struct
import zipfile
from datetime import date
from io import BytesIO, StringIO

import openpyxl
import xlsxwriter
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


def by_xlsxwriter(write):
    with xlsxwriter.Workbook(target := BytesIO()) as book:
        write(book, book.add_worksheet("Sheet"))
    return target.getvalue()


def zipped(members):
    with zipfile.ZipFile(target := BytesIO(), "w", zipfile.ZIP_DEFLATED) as archive:
        for name, data in members.items():
            archive.writestr(name, data)
    return target.getvalue()


def wide(text):
    """A string as an xlsb record holds it."""
    return struct.pack("<I", len(text)) + text.encode("utf-16-le")


def record(kind, data=b""):
    def varying(number):
        return bytes([number]) if number < 128 else bytes([number & 127 | 128]) + varying(number >> 7)

    return varying(kind) + varying(len(data)) + data


def as_xlsb(sheet, strings=(), styles=()):
    """The records of a sheet, as both a visible and a hidden one. A style is a number format, a font and its flags."""
    base = "http://schemas.openxmlformats.org/officeDocument/2006/relationships"

    def relationships(**targets):
        each = (f'<Relationship Id="{kind}" Type="{base}/{kind}" Target="{to}"/>' for kind, to in targets.items())
        return f"<Relationships>{''.join(each)}</Relationships>"

    def listed(start, kind, items):
        return record(start, struct.pack("<II", len(items), len(items))) + b"".join(record(kind, i) for i in items)

    styles = list(enumerate([("General", "Arial", 0), *styles]))
    sheets = (
        record(156, struct.pack("<II", state, state + 1) + wide("worksheet") + wide(name))
        for state, name in enumerate(["Sheet", "Old"])
    )
    return zipped(
        {
            "_rels/.rels": relationships(officeDocument="xl/workbook.bin"),
            "xl/_rels/workbook.bin.rels": relationships(worksheet="worksheets/sheet1.bin"),
            "xl/workbook.bin": record(131) + record(143) + b"".join(sheets) + record(144) + record(157) + record(132),
            "xl/sharedStrings.bin": listed(159, 19, [b"\0" + wide(text) for text in strings]) + record(160),
            "xl/styles.bin": listed(615, 44, [struct.pack("<H", 164 + n) + wide(code) for n, (code, *_) in styles])
            + listed(611, 43, [struct.pack("<HH17x", 220, flags) + wide(font) for _, (_, font, flags) in styles])
            + listed(617, 47, [struct.pack("<HHH10x", 0, 164 + n, n) for n, _ in styles]),
            "xl/worksheets/sheet1.bin": sheet,
        }
    )
