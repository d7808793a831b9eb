"""A workbook opens into the cells that its user sees, with what is hidden, struck or doubtful marked."""

import re
import struct
from datetime import date
from io import BytesIO

import pytest
import xlwt
from openpyxl.styles import Font
from python_calamine import CalamineWorkbook

from filings.intake.formats import xlsx
from filings.intake.opening import open_file
from filings.intake.sheets import Broken
from tests.filings.intake.files import (
    as_csv,
    as_ods,
    as_xls,
    as_xlsb,
    as_xlsx,
    by_xlsxwriter,
    record,
    repacked,
    wide,
    zipped,
)
from tests.filings.intake.opened import assert_is_the_sample, first, refusal, warned

ROWS = [["id", "name", "amount"], ["L1", "Cable", 5.5], ["L2", "Poles", 7.0], ["L3", "Fuel", 9.0]]


@pytest.fixture(params=["careful", "quick"])
def either_path(request, monkeypatch):
    if request.param == "quick":
        monkeypatch.setattr(xlsx, "QUICK_FROM_CELLS", 1)


def filled(sheet):
    for number, row in enumerate(ROWS):
        sheet.write_row(number, 0, row)


def rewritten(content, *replacements, part=""):
    def change(name, data):
        for old, new in replacements if part in name else ():
            data = re.sub(old, new, data)
        return data

    return repacked(content, change=change)


def prefixed(content):
    def change(name, data):
        if not re.search("sheet[0-9]|workbook.xml$|styles|Strings", name):
            return data
        return re.sub(rb"<(/?)(?=\w)", rb"<\1x:", data).replace(b"xmlns=", b"xmlns:x=")

    return repacked(content, change=change)


def in_utf16(content):
    return repacked(content, change=lambda name, data: data.decode().replace("UTF-8", "UTF-16").encode("utf-16"))


def at_root(content):
    def moved(text):
        return text.replace("xl/", "").replace("sharedStrings.", "words.").replace("styles.", "looks.")

    return repacked(content, moved, lambda name, data: moved(data.decode()))


PACKAGES = {
    "usual": lambda content: content,
    "prefixed": prefixed,
    "utf-16": in_utf16,
    "at the root": at_root,
    "single quotes": lambda content: rewritten(content, (b'"', b"'")),
    "absolute": lambda content: rewritten(content, (b'Target="', b'Target="/xl/'), part="workbook.xml.rels"),
    "reordered": lambda content: rewritten(content, (rb'<row (r="\d+") ([^>]*)>', rb"<row \2 \1>")),
    "no references": lambda content: rewritten(content, (rb' r="\w+"', b"")),
    "wrong dimension": lambda content: rewritten(content, (b'ref="A1:C4"', b'ref="A1"')),
    "strict": lambda content: rewritten(
        content, (rb"schemas.openxmlformats.org/(officeDocument|spreadsheetml)/2006", rb"purl.oclc.org/ooxml/\1")
    ),
}


@pytest.mark.usefixtures("either_path")
@pytest.mark.parametrize("package", PACKAGES)
def test_any_valid_xlsx_package_shows_its_cells_and_what_is_hidden(package):
    def write(book, sheet):
        filled(sheet)
        sheet.set_row(1, None, None, {"hidden": True})
        sheet.set_row(2, 33)
        sheet.set_column(0, 0, None, None, {"hidden": True})
        sheet.set_column(1, 1, 44)
        old = book.add_worksheet("Old")
        old.write(0, 0, "kept")
        old.hide()
        chart = book.add_chart({"type": "bar"})
        chart.add_series({"values": "=Sheet!$C$2:$C$4"})
        book.add_chartsheet().set_chart(chart)

    content = rewritten(by_xlsxwriter(write), (b'ht="33"', b'ht="0"'), (rb'width="44[0-9.]*"', b'width="0"'))
    book = open_file(PACKAGES[package](content))
    sheet = book.load("Sheet")
    assert (book.names, book.hidden, book.load("Old").rows) == (["Sheet"], ["Old"], [["kept"]])
    assert (sheet.rows, sheet.hidden_rows, sheet.hidden_columns) == (ROWS, {2, 3}, {0, 1})
    assert (sheet.struck_rows, sheet.warnings) == (set(), [])


@pytest.mark.usefixtures("either_path")
@pytest.mark.parametrize("package", PACKAGES)
@pytest.mark.parametrize("way", ["cell", "row", "rich text"])
def test_struck_rows_in_xlsx(way, package):
    def write(book, sheet):
        struck = book.add_format({"font_strikeout": True})
        filled(sheet)
        if way == "cell":
            sheet.write(2, 2, 7, struck)
            sheet.write_blank(1, 3, None, struck)
        elif way == "row":
            sheet.set_row(2, None, struck)
        else:
            sheet.write_rich_string(2, 1, "Po", struck, "les")

    sheet = first(PACKAGES[package](by_xlsxwriter(write)))
    assert (sheet.rows, sheet.struck_rows) == (ROWS, {3})


def test_a_row_style_strikes_cells_that_have_none():
    assert first(
        as_xlsx(ROWS, lambda sheet: setattr(sheet.row_dimensions[2], "font", Font(strike=True)))
    ).struck_rows == {2}


def test_a_date_kept_as_text_in_xlsx():
    content = rewritten(as_xlsx([[7]]), (b't="n"><v>7', b't="d"><v>2019-03-04T00:00:00'))
    assert first(content).rows == [[date(2019, 3, 4)]]


def test_a_zip_that_is_no_workbook():
    relationship = '<Relationships><Relationship Type="a/officeDocument" Target="word/document.xml"/></Relationships>'
    assert refusal(zipped({"_rels/.rels": relationship, "word/document.xml": "<a/>"})).code == "format"


def with_formulas(*formulas):
    def write(book, sheet):
        filled(sheet)
        for row, (formula, saved) in enumerate(formulas, 1):
            sheet.write_formula(row, 3, formula, None, saved)

    return by_xlsxwriter(write)


@pytest.mark.usefixtures("either_path")
@pytest.mark.parametrize(
    ("formulas", "by_program", "values"),
    [
        ([("=Other!A1", 0), ("=Other!A2", 0)], False, [Broken(), Broken()]),
        ([("=Other!A1", 0), ("=C3-C3", 0)], True, [0, 0]),
        ([("=C2*2", 11), ("=C3-7", 0)], False, [11, 0]),
        ([("=C2*2", 11), ("=SUM(C2:C4)-$C$3", 0)], False, [11, Broken()]),
        ([("=C2+1", 0), ("=D2", 0)], True, [Broken(), Broken()]),
    ],
)
def test_a_formula_saved_as_zero_is_believed_only_if_it_was_calculated(formulas, by_program, values):
    content = with_formulas(*formulas)
    sheet = first(rewritten(content, (b' fullCalcOnLoad="1"', b"")) if by_program else content)
    assert [row[3] for row in sheet.rows[1:3]] == values


@pytest.mark.usefixtures("either_path")
@pytest.mark.parametrize(
    ("code", "number", "value", "warning"),
    [
        ('#,##0.00 "Cr"', 5, -5, ""),
        (r"0.00\ \C\r", 5, -5, ""),
        ('0.00" კრ."', 5, -5, ""),
        ("0.00 Dr", 5, 5, ""),
        ('0.00 "Dr"', -5, -5, ""),
        ('0.00 "Dr";0.00 "Cr"', -5, -5, ""),
        ('0.00 "Dr";0.00 "Cr"', 5, 5, ""),
        ('0.00 "Cr";0.00 "Dr"', 5, -5, ""),
        ('0.00 "Cr";0.00 "Dr";"-"', -5, 5, ""),
        ('[<0]0.00 "Cr";0.00 "Dr"', 5, 5, ""),
        ('0.00 "Cr"', -5, -5, "signed_credit"),
        ('#,##0,"k"', 5000, 5000, ""),
        ('"$"#,##0.00', 5, 5, "currency_format"),
        ("[$USD] 0.00", 5, 5, "currency_format"),
        ("0.00 [$€-407]", 5, 5, "currency_format"),
        ("0.00 [$zł-415]", 5, 5, "currency_format"),
        ("[$-409]0.00", 5, 5, ""),
        ("0.00 [$₾-437]", 5, 5, ""),
        ('0.00 "GEL"', 5, 5, ""),
        (r"_-* #,##0.00\ _€_-", 5, 5, ""),
    ],
)
def test_what_a_number_format_says(code, number, value, warning):
    content = by_xlsxwriter(
        lambda book, sheet: sheet.write_column(0, 0, [number] * 2, book.add_format({"num_format": code}))
    )
    sheet = first(content)
    assert (sheet.rows, warned(sheet)) == ([[value]] * 2, [(warning, "A1")] if warning else [])


@pytest.mark.usefixtures("either_path")
def test_text_in_a_legacy_font_is_read_as_it_is_seen():
    def write(book, sheet):
        sheet.write_row(0, 0, ["Tanxa", "d.b", 5], book.add_format({"font_name": "AcadNusx"}))
        sheet.write_rich_string(1, 0, "ABB ", book.add_format({"font_name": "LitNusx"}), "SekeTeba")
        for column, font in enumerate(["Georgia", "BPG Nino Mtavruli"], 1):
            sheet.write(1, column, "Cable", book.add_format({"font_name": font}))

    sheet = first(by_xlsxwriter(write))
    assert sheet.rows == [["თანხა", "დ.ბ", 5], ["ABB შეკეთება", "Cable", "Cable"]]
    assert warned(sheet) == [("legacy_font", "A1")] and "AcadNusx" in sheet.warnings[0].message


@pytest.mark.usefixtures("either_path")
@pytest.mark.parametrize(
    "write",
    [as_csv, as_xlsx, as_xls, as_ods, lambda rows: by_xlsxwriter(lambda _, sheet: sheet.write_row(0, 0, rows[0]))],
)
def test_lost_text_gets_one_warning_and_a_question_none(write):
    sheet = first(write([["L1", "?????", "??? ??"]]))
    assert warned(sheet) == [("lost_text", "B1")] and "UTF-8" in sheet.warnings[0].remedy
    assert first(write([["L1", "Why????", "???"]])).warnings == []


def test_xls():
    book = xlwt.Workbook()
    sheet, old = book.add_sheet("Sheet"), book.add_sheet("Old")
    sheet.write(0, 0, "kabeli", xlwt.easyxf("font: name AcadNusx"))
    sheet.write(0, 1, 5, xlwt.easyxf(num_format_str='0.00 "Cr"'))
    sheet.write(1, 0, "hidden")
    sheet.write(1, 1, 6)
    sheet.write_rich_text(2, 0, ["str", ("uck", xlwt.easyfont("struck_out on"))])
    sheet.write(2, 1, 7, xlwt.easyxf(num_format_str="[$USD] 0"))
    sheet.row(1).hidden, sheet.col(1).width, old.visibility = True, 0, 1
    old.write(0, 0, xlwt.Formula("1+1"))
    book.save(target := BytesIO())
    opened = open_file(target.getvalue())
    assert_is_the_sample(opened)
    assert (opened.names, opened.hidden, opened.load("Old").rows) == (["Sheet"], ["Old"], [[Broken()]])


def test_an_xls_whose_sectors_form_a_loop():
    def entry(name, kind, child, sector, size):
        named = struct.pack("<64sHBB", name.encode("utf-16-le"), 2 * len(name) + 2, kind, 1)
        return named + struct.pack("<3i36x2i4x", -1, -1, child, sector, size)

    signature = bytes.fromhex("d0cf11e0a1b11ae1")
    header = struct.pack("<8s16x5H10x9i", signature, 62, 3, 0xFFFE, 9, 6, 1, 1, 0, 4096, 2, 1, -2, 0, 0)
    directory = (entry("Root Entry", 5, 1, 3, 512) + entry("Workbook", 2, -1, 0, 128)).ljust(512, b"\0")
    sectors = [header, struct.pack("<4i", -3, -2, -2, -2), directory, struct.pack("<2i", 1, 0), b""]
    assert refusal(b"".join(each.ljust(512, b"\xff") for each in sectors)).code == "damaged"


def binary_sheet(*rows):
    content = record(129) + record(148, struct.pack("<4I", 0, 2, 0, 1))
    content += record(60, struct.pack("<4IH", 1, 1, 2000, 0, 1)) + record(145)
    for index, (flags, *cells) in enumerate(rows):
        content += record(0, struct.pack("<IIHxB5x", index, 0, 300, flags))
        for column, (kind, style, data) in enumerate(cells):
            content += record(kind, struct.pack("<II", column, style) + data)
    return content + record(146) + record(130)


def test_xlsb():
    sheet = binary_sheet(
        (0, (7, 1, struct.pack("<I", 0)), (5, 1, struct.pack("<d", 5))),
        (0x10, (6, 0, wide("hidden")), (2, 0, struct.pack("<i", 600 << 2 | 3))),
        (0, (6, 2, wide("struck")), (2, 2, struct.pack("<d", 7)[4:])),
    )
    content = as_xlsb(sheet, ["kabeli"], [('0 "Cr"', "AcadNusx", 0), ('"$"0', "Arial", 8)])
    by_calamine = CalamineWorkbook.from_filelike(BytesIO(content)).get_sheet_by_name("Sheet").to_python()
    assert by_calamine == [["kabeli", 5], ["hidden", 6], ["struck", 7]]
    book = open_file(content)
    assert_is_the_sample(book)
    assert (book.names, book.hidden) == (["Sheet"], ["Old"])


def test_errors_dates_and_damage_in_xlsb():
    sheet = binary_sheet((0, (3, 0, b"\x17"), (5, 1, struct.pack("<d", 43466))))
    assert first(as_xlsb(sheet, styles=[("dd.mm.yyyy", "Arial", 0)])).rows == [[Broken("#REF!"), date(2019, 1, 1)]]
    assert refusal(as_xlsb(sheet[:-9])).code == "damaged"
