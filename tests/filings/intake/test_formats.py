"""Each format opens into the cells that its user sees, with what is hidden, struck or doubtful marked."""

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
from filings.intake.sheets import Broken, Percent
from rulebook.problems import InvalidInput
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

ROWS = [["id", "name", "amount"], ["L1", "Cable", 5.5], ["L2", "Poles", 7.0], ["L3", "Fuel", 9.0]]


@pytest.fixture(params=["careful", "quick"])
def either_path(request, monkeypatch):
    if request.param == "quick":
        monkeypatch.setattr(xlsx, "QUICK_FROM_CELLS", 1)


def first(content):
    book = open_file(content.encode() if isinstance(content, str) else content)
    return book.load(book.names[0])


def refusal(content):
    with pytest.raises(InvalidInput) as caught:
        first(content)
    return caught.value.problems[0]


def warned(sheet):
    return [(problem.code, problem.cell) for problem in sheet.warnings if problem.is_warning]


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


def assert_is_the_sample(book, name="Sheet"):
    sheet = book.load(name)
    assert sheet.rows == [["კაბელი", -5], ["hidden", 6], ["struck", 7]]
    assert (sheet.hidden_rows, sheet.struck_rows, sheet.hidden_columns) == ({2}, {3}, {1})
    assert warned(sheet) == [("legacy_font", "A1"), ("currency_format", "B3")]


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


OPEN_DOCUMENT = """<o:document xmlns:o="urn:oasis:names:tc:opendocument:xmlns:office:1.0"><o:automatic-styles>
<n:number-style s:name="N1"><n:number/><n:text> Cr</n:text></n:number-style>
<s:style s:name="old"><s:text-properties s:font-name="AcadNusx"/></s:style>
<s:style s:name="child" s:parent-style-name="old" s:data-style-name="N1"/>
<s:style s:name="line"><s:text-properties s:text-line-through-style="solid"/></s:style>
<s:style s:name="gone"><s:table-properties t:display="false"/></s:style>
</o:automatic-styles><o:body><o:spreadsheet><t:table t:name="Sheet"><t:table-column/><t:table-column t:visibility="collapse"/>
<t:table-row t:default-cell-style-name="child"><t:table-cell><x:p>kabeli</x:p></t:table-cell>
<t:table-cell o:value-type="float" o:value="5"/></t:table-row>
<t:table-row t:visibility="filter"><t:table-cell><o:annotation><x:p>Note</x:p></o:annotation><x:p>hidden</x:p></t:table-cell>
<t:table-cell o:value-type="float" o:value="6"/></t:table-row>
<t:table-row><t:table-cell><x:p>str<x:span x:style-name="line">uck</x:span></x:p></t:table-cell>
<t:table-cell o:value-type="currency" o:currency="USD" o:value="7"/></t:table-row></t:table>
<t:table t:name="Old" t:style-name="gone"><t:table-row><t:table-cell t:formula="of:=[.B1]" o:value-type="float" o:value="0"/>
</t:table-row></t:table></o:spreadsheet></o:body></o:document>"""

XML_2003 = """<?xml version="1.0"?><?mso-application progid="Excel.Sheet"?>
<Workbook xmlns="urn:schemas-microsoft-com:office:spreadsheet"><Styles>
<Style ss:ID="old"><Font ss:FontName="AcadNusx"/></Style>
<Style ss:ID="child" ss:Parent="old"><NumberFormat ss:Format='0 "Cr"'/></Style>
<Style ss:ID="line"><Font ss:StrikeThrough="1"/><NumberFormat ss:Format="Euro Currency"/></Style></Styles>
<Worksheet ss:Name="Sheet"><Table><Column ss:Index="2" ss:Hidden="1"/>
<Row ss:StyleID="child"><Cell><Data ss:Type="String">kabeli</Data></Cell><Cell><Data ss:Type="Number">5</Data></Cell></Row>
<Row ss:Hidden="1"><Cell><Data ss:Type="String">hidden</Data><Comment><Data>Note</Data></Comment></Cell>
<Cell><Data ss:Type="Number">6</Data></Cell></Row>
<Row><Cell><ss:Data ss:Type="String">str<B>uck</B></ss:Data></Cell><Cell ss:StyleID="line"><Data ss:Type="Number">7</Data></Cell></Row>
</Table></Worksheet><Worksheet ss:Name="Old"><Table><Row><Cell ss:Formula="=RC[1]"><Data ss:Type="Number">0</Data></Cell></Row>
</Table><WorksheetOptions><Visible>SheetHidden</Visible></WorksheetOptions></Worksheet></Workbook>"""


@pytest.mark.parametrize(
    "content",
    [OPEN_DOCUMENT.encode(), zipped({"content.xml": OPEN_DOCUMENT}), XML_2003.encode(), XML_2003.encode("utf-16")],
    ids=["flat ods", "ods", "xml", "xml in utf-16"],
)
def test_xml_formats(content):
    book = open_file(content)
    assert_is_the_sample(book)
    assert (book.names, book.hidden, book.load("Old").rows) == (["Sheet"], ["Old"], [[Broken()]])


def test_positions_and_types_in_excel_xml():
    sheet = first(
        """<Workbook><Worksheet Name="S"><Table><Row Index="3">
        <Cell MergeAcross="1" MergeDown="1"><Data Type="DateTime">2019-03-04T00:00:00.000</Data></Cell>
        <Cell><Data Type="Error">#N/A</Data></Cell><Cell Index="5"><Data Type="Boolean">1</Data></Cell>
        </Row></Table></Worksheet></Workbook>"""
    )
    assert (sheet.rows, sheet.numbers) == ([[date(2019, 3, 4), "", Broken("#N/A"), "", True]], [3])
    assert sheet.merges == [(0, 3, 4)]


def test_xml_with_entities_is_refused():
    assert refusal('<!DOCTYPE Workbook [<!ENTITY a "b">]><Workbook>&a;</Workbook>').code == "damaged"


def test_html():
    page = r"""<html><style><!-- .gone {display:none} td.cr {mso-number-format:"0\.00\\ \0022Cr\0022"}
    @media print { tr {display:none} } --></style><table><col><col style="display: none">
    <tr><th><font face=AcadNusx>kabeli</font><td class=cr x:num=5>5.00 Cr
    <tr class=gone><td>hidden<td x:num>6
    <tr><td><s>struck</s><span hidden>!</span><td x:num="7">$7</table>"""
    assert_is_the_sample(open_file(page.encode()), "Table 1")


def test_html_spans_entities_and_exact_numbers():
    sheet = first(
        """<h1>In thousands</h1><TABLE><tr><td rowspan=2>R&amp;D<br>lab</td><td colspan="2">1&nbsp;200,50</td><td>x</td></tr>
        <tr><td x:num="1234.567">1,235</td><td>&nbsp;</td><td x:num="0.125">13%</td></tr></TABLE>"""
    )
    assert sheet.rows == [["In thousands"], ["R&D\nlab", "1 200,50", "", "x"], ["", 1234.567, "", Percent(0.125)]]
    assert sheet.merges == [(0, 2, 3)]


def html_table(*rows):
    return "<table>" + "".join("<tr>" + "".join(f"<td>{cell}</td>" for cell in row) for row in rows) + "</table>"


def test_titles_and_pages_are_one_sheet_and_another_table_is_another():
    head, inner = ["id", "name", "amount"], html_table(["Old", "cable"])
    tables = [
        [["Costs"]],
        [head, ["L1", inner, 5]],
        [head, ["L2", "b", 6]],
        [["L3", "c", 7]],
        [["who", "pay"], ["A", 8]],
    ]
    book = open_file(html_table(["".join(html_table(*rows) for rows in tables)]).encode())
    assert [book.load(name).rows for name in book.names] == [
        [["Costs"], head, ["L1", "Old\ncable", "5"], head, ["L2", "b", "6"], ["L3", "c", "7"]],
        [["who", "pay"], ["A", "8"]],
    ]


def test_html_in_the_code_page_that_it_names():
    sheet = first(f'<meta content="text/html; charset=koi8-r">{html_table(["Ремонт"])}'.encode("koi8-r"))
    assert (sheet.rows, sheet.notes) == ([["Ремонт"]], [])


def test_a_page_saved_as_one_file():
    content = (
        'MIME-Version: 1.0\r\nContent-Type: multipart/related; boundary="b"\r\n\r\n--b\r\n'
        'Content-Type: text/html; charset="windows-1251"\r\nContent-Transfer-Encoding: quoted-printable\r\n\r\n'
        "<table><tr><td>=C4=E0<td x:num=3D5>5</table>\r\n--b--\r\n"
    )
    assert first(content).rows == [["Да", 5]]


@pytest.mark.parametrize(
    "content", ["<html><p>Hello", "<script>'<table><td>1'</script>", "<a><b/></a>", "MZ\0\0\3\0\n"]
)
def test_what_has_no_table(content):
    assert refusal(content).code == "format"


@pytest.mark.parametrize(
    ("written", "text"),
    [
        ('"Alazani" cable', '"Alazani" cable'),
        ('5" pipe', '5" pipe'),
        ('"Alazani, LLC" cable', '"Alazani, LLC" cable'),
        ('"LLC "Alazani" cable"', 'LLC "Alazani" cable'),
        ('"5" pipe, steel"', '5" pipe, steel'),
        ('"LLC "Alazani""', 'LLC "Alazani"'),
    ],
)
def test_stray_quotes_are_text(written, text):
    sheet = first(f'id,name,amount\nL1,"two\nlines",4\nL2,{written},"1,5"\nL3,{written},6')
    assert (sheet.rows[2:], sheet.numbers) == ([["L2", text, "1,5"], ["L3", text, "6"]], [1, 2, 3, 4])


@pytest.mark.parametrize("later", ["Poles", '"Poles"', 'Pipe 5"', '5" pipe'])
def test_a_quote_that_would_swallow_rows_is_refused(later):
    problem = refusal(f'id,name,amount\nL1,"Cable,5\nL2,{later},6\nL3,Fuel,7\n')
    assert (problem.code, problem.row) == ("quotes", 2)


def test_a_very_long_cell_is_a_cell():
    assert first(f"id,name\n1,{'x' * 200_000}").rows[1] == ["1", "x" * 200_000]


@pytest.mark.parametrize(
    ("text", "last"),
    [
        ("A, LLC\nLedger, 2019\nIn lari, net\nid;item;amount\n1;a;5,50", ["1", "a", "5,50"]),
        ("A, LLC\nLedger, 2019\nitem;amount\na;5,50\nb;6,50", ["b", "6,50"]),
        ("A, B, C, D\nA, B, C, D\nid\ta\tb\tc\n" + "1\t1,5\t2,5\t3,5\n" * 9, ["1", "1,5", "2,5", "3,5"]),
        ("A; B\nC; D\nid,name,amount\n" + "1,a; b,5\n" * 9, ["1", "a; b", "5"]),
        ("id;name;amount\n" + "1;a, b, c, d, e;5,5\n" * 9, ["1", "a, b, c, d, e", "5,5"]),
    ],
)
def test_the_delimiter_among_titles_and_decimal_commas(text, last):
    assert first(text).rows[-1] == last


@pytest.mark.parametrize("start", [b"", b"\xef\xbb\xbf"])
@pytest.mark.parametrize(
    ("stray", "left", "named"), [(b"\x96", "\ufffd", "0x96"), (b"\0", "", "U+0000"), (b"\xef\xbb\xbf", "", "U+FEFF")]
)
def test_a_stray_byte_leaves_the_rest_in_utf8(start, stray, left, named):
    sheet = first(start + 'id,name\n1,"ხაზი\nძველი"\n'.encode() + stray + "2,კაბელი\n".encode())
    [warning] = sheet.warnings
    assert sheet.rows[-1] == [f"{left}2", "კაბელი"]
    assert (warning.code, warning.row, named in warning.message) == ("stray_bytes", 3, True)
