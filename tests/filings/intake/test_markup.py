"""Tables saved as XML or HTML."""

from datetime import date

import pytest

from filings.intake.opening import open_file
from filings.intake.sheets import Broken, Percent
from tests.filings.intake.files import (
    zipped,
)
from tests.filings.intake.opened import assert_is_the_sample, first, refusal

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
