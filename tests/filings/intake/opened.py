"""Opening a file of any format, and what to expect of it."""

import pytest

from filings.intake.opening import open_file
from rulebook.problems import InvalidInput


def first(content):
    book = open_file(content.encode() if isinstance(content, str) else content)
    return book.load(book.names[0])


def refusal(content):
    with pytest.raises(InvalidInput) as caught:
        first(content)
    return caught.value.problems[0]


def warned(sheet):
    return [(problem.code, problem.cell) for problem in sheet.warnings if problem.is_warning]


def assert_is_the_sample(book, name="Sheet"):
    sheet = book.load(name)
    assert sheet.rows == [["კაბელი", -5], ["hidden", 6], ["struck", 7]]
    assert (sheet.hidden_rows, sheet.struck_rows, sheet.hidden_columns) == ({2}, {3}, {1})
    assert warned(sheet) == [("legacy_font", "A1"), ("currency_format", "B3")]
