"""Text with delimiters: quotes, titles and stray bytes."""

import pytest

from tests.filings.intake.opened import first, refusal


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
