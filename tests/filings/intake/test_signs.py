"""Signs that only a cell's format shows, and balances whose normal side is the credit."""

from io import BytesIO

import pytest
import xlwt

from filings.intake.options import Options
from tests.filings.intake.files import by_xlsxwriter, read, zipped

HEADER = ["Item", "Amount"]
ASSETS = ["Class", "Commissioned", "Cost", "Accumulated depreciation"]


def xlsx(code, rows):
    """The last column has the format."""

    def write(book, sheet):
        for number, row in enumerate(rows):
            sheet.write_row(number, 0, row[:-1])
            sheet.write(number, len(row) - 1, row[-1], book.add_format({"num_format": code}))

    return by_xlsxwriter(write)


def in_xlsx(code, number):
    return xlsx(code, [HEADER, ["d.a", 100.5], ["d.b", number]])


def in_xls(code, number):
    book = xlwt.Workbook()
    sheet = book.add_sheet("Sheet")
    for index, (item, amount) in enumerate([HEADER, ["d.a", 100.5], ["d.b", number]]):
        sheet.write(index, 0, item)
        sheet.write(index, 1, amount, xlwt.easyxf(num_format_str=code))
    book.save(target := BytesIO())
    return target.getvalue()


def in_xml(code, number):
    def row(item, amount, kind):
        first = f'<Cell><Data ss:Type="String">{item}</Data></Cell>'
        return f'<Row>{first}<Cell ss:StyleID="s"><Data ss:Type="{kind}">{amount}</Data></Cell></Row>'

    space = "urn:schemas-microsoft-com:office:spreadsheet"
    return (
        f'<?xml version="1.0"?><Workbook xmlns="{space}" xmlns:ss="{space}"><Styles><Style ss:ID="s">'
        f"<NumberFormat ss:Format='{code}'/></Style></Styles><Worksheet ss:Name='Sheet'><Table>"
        f"{row(*HEADER, 'String')}{row('d.a', 100.5, 'Number')}{row('d.b', number, 'Number')}"
        "</Table></Worksheet></Workbook>"
    )


def in_ods(styles, number):
    def row(item, cell):
        return f'<t:table-row><t:table-cell o:value-type="string"><x:p>{item}</x:p></t:table-cell>{cell}</t:table-row>'

    rows = (
        row("Item", '<t:table-cell o:value-type="string"><x:p>Amount</x:p></t:table-cell>')
        + row("d.a", '<t:table-cell o:value-type="float" o:value="100.5"/>')
        + row("d.b", f'<t:table-cell t:style-name="c" o:value-type="float" o:value="{number}"/>')
    )
    names = {"o": "office", "t": "table", "x": "text", "s": "style", "n": "datastyle", "f": "xsl-fo-compatible"}
    spaces = " ".join(f'xmlns:{key}="urn:oasis:names:tc:opendocument:xmlns:{name}:1.0"' for key, name in names.items())
    content = (
        f'<o:document-content {spaces}><o:automatic-styles>{styles}<s:style s:name="c" s:data-style-name="N"/>'
        f'</o:automatic-styles><o:body><o:spreadsheet><t:table t:name="Sheet">{rows}</t:table></o:spreadsheet>'
        "</o:body></o:document-content>"
    )
    return zipped({"mimetype": "application/vnd.oasis.opendocument.spreadsheet", "content.xml": content})


def codes(reading):
    return [problem.code for problem in reading.problems]


@pytest.mark.parametrize("write", [in_xlsx, in_xls, in_xml])
@pytest.mark.parametrize(
    ("code", "number"),
    [
        ("-0.00", 30),
        ("(0.00)", 30),
        ("0.00-;0.00", 30),
        ("0.00;0.00", -30),
        ("0;[Blue]0", -30),
        ("[Red]0;[Red]0", -30),
        ("0;;", -30),
    ],
)
def test_a_format_that_shows_the_other_sign_is_asked_about(write, code, number):
    reading = read(write(code, number))
    assert codes(reading) == ["shown_sign"] and not reading.errors and reading.rows[1]["amount"] == number
    turned = read(write(code, number), options=Options(answers={"shown_sign": "as_shown"}))
    assert turned.rows[1]["amount"] == -number and "shown_sign" not in codes(turned)


@pytest.mark.parametrize("number", [30, -30])
@pytest.mark.parametrize(
    "code",
    [
        "#,##0.00;(#,##0.00)",
        "#,##0.00;[Red]#,##0.00",
        r"#,##0.00_);[Red]\(#,##0.00\)",
        r'_(* #,##0.00_);_(* \(#,##0.00\);_(* "-"??_);_(@_)',
        r'_-* #,##0.00\ [$₾-437]_-;\-* #,##0.00\ [$₾-437]_-;_-* "-"??\ [$₾-437]_-;_-@_-',
        "0.00;0.00-",
        "0.00;−0.00",
        "General;-General",
        '[>=1000]0,"k";0',
        '[=0]"-";0.00',
        '0".-"',
        '0.00 "(GEL)"',
        "[Red]0.00",
    ],
)
def test_ordinary_formats_are_silent(code, number):
    reading = read(in_xlsx(code, number))
    assert (codes(reading), reading.rows[1]["amount"]) == ([], number)


POSITIVE = '<n:number-style s:name="P"><n:number/></n:number-style>'
MAP = '<s:map s:condition="value()&gt;=0" s:apply-style-name="P"/>'


@pytest.mark.parametrize(
    ("own", "number", "expected"),
    [
        ("<n:text>-</n:text><n:number/>", 30, ["shown_sign"]),
        (f"<n:number/>{MAP}", -30, ["shown_sign"]),
        (f'<s:text-properties f:color="#ff0000"/><n:number/>{MAP}', -30, []),
        (f"<n:text>(</n:text><n:number/><n:text>)</n:text>{MAP}", -30, []),
        ("<n:number/>", -30, []),
    ],
)
def test_signs_in_ods(own, number, expected):
    assert codes(read(in_ods(f'{POSITIVE}<n:number-style s:name="N">{own}</n:number-style>', number))) == expected


def test_an_ods_format_with_a_section_for_text():
    negative = '<s:map s:condition="value()&lt;0" s:apply-style-name="P"/>'
    styles = f'{POSITIVE}<n:text-style s:name="N"><n:text-content/>{MAP}{negative}</n:text-style>'
    assert codes(read(in_ods(styles, -30))) == ["shown_sign"]


def test_html_whose_text_belies_its_number():
    page = '<table><tr><td>Item<td>Amount<tr><td>d.a<td>100<tr><td>d.b<td x:num="{}">(30.00)</table>'
    assert [codes(read(page.format(number))) for number in (30, -30)] == [["shown_sign"], []]


def test_a_total_is_checked_against_the_stored_signs():
    content = xlsx("0;0", [HEADER, ["d.a", 100], ["d.b", -30], ["Total", 70]])
    reading = read(content, options=Options(answers={"shown_sign": "as_shown"}))
    assert (codes(reading), reading.tally.read.amount) == ([], 130)


def test_credits_that_are_all_in_brackets_and_columns_that_are_not_read_are_plain():
    reading = read(xlsx("(0)", [["Item", "Debit", "Credit"], ["d.a", 100, 30]]))
    assert (codes(reading), reading.rows[0]["amount"]) == ([], 70)
    assert codes(read(xlsx("(0)", [[*HEADER, "Page"], ["d.a", 100, 3]]))) == []


@pytest.mark.parametrize(
    ("code", "cell"),
    [
        ("@", "400.00 Cr"),
        ("@", "400 კრ."),
        ('0 "Cr"', 400),
        ('0 "Dr";0 "Cr"', -400),
        ('0 "Dr";0 "Cr"', 400),
        ("(0)", 400),
    ],
)
def test_accumulated_depreciation_is_a_credit(code, cell):
    reading = read(xlsx(code, [ASSETS, ["land", "2015-01-01", 1000, cell]]), "assets")
    assert (codes(reading), reading.rows[0]["accumulated_depreciation"]) == ([], 400)


def test_a_debit_among_credits_of_depreciation_is_refused_and_their_total_agrees():
    lines = ",".join(ASSETS) + "\nland,2015-01-01,1000 Dr,400 Cr\nland,2015-01-01,500 Dr,"
    assert codes(read(lines + "50 Cr\nTotal,,1500 Dr,450 Cr", "assets")) == []
    assert [error.cell for error in read(lines + "50 Dr", "assets").errors] == ["D3"]
