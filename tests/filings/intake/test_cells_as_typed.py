"""Amounts and dates as accountants type them."""

from datetime import date, datetime
from decimal import Decimal

import pytest

from filings.intake.dates import DAY_FIRST, MONTH_FIRST, date_order, half_swapped, read_date, read_year
from filings.intake.numbers import Unreadable, decimal_mark, read_number
from filings.intake.sheets import EXCEL_EPOCH


def refusal(read, *arguments):
    with pytest.raises(Unreadable) as caught:
        read(*arguments)
    return caught.value


@pytest.mark.parametrize("mark", ["Cr", "CR", "cr.", "Credit", "(Cr)", "კრ.", "კრედიტი", "კტ", "Кт", "К-т", "кредит"])
def test_a_credit_is_negative(mark):
    assert read_number(f"21 740,60 {mark}") == read_number(f"{mark} 21,740.60") == Decimal("-21740.60")


@pytest.mark.parametrize("mark", ["Dr", "DR.", "Debit", "დებ.", "დტ", "Дт", "дебет"])
def test_a_debit_keeps_its_sign(mark):
    assert [read_number(text) for text in (f"12.5{mark}", f"{mark} 12,5 ₾", f"-3 {mark}")] == [12.5, 12.5, -3]


@pytest.mark.parametrize("text", ["5 K", "C5", "5 Cr 6", "Dr 5 Cr", "Cr", "5 crates"])
def test_other_letters_are_not_a_side(text):
    assert refusal(read_number, text).code == "not_a_number"


def test_a_negative_credit_is_not_guessed_at():
    assert refusal(read_number, "-5 Cr").code == "signed_credit"


def test_amounts_with_a_side_settle_the_decimal_mark():
    assert decimal_mark(["1,234", "5,50 Cr."]) == ","


@pytest.mark.parametrize(
    ("text", "code"),
    [("$1,200.50", "USD"), ("12 usd", "USD"), ("€ 5", "EUR"), ("5 დოლარი", "USD"), ("7 руб.", "RUB"), ("CHF9", "CHF")],
)
def test_another_currency_is_named(text, code):
    assert refusal(read_number, text).message == f"The amount is in another currency: {code}."


@pytest.mark.parametrize(
    "text",
    [
        "19.02.06",
        "2/19/06",
        "19.02.2006 წ.",
        "19.02.06წ",
        "19.02.2006г.",
        "2006 წლის 19 თებერვალი",
        "2006 წ. 19 თებერვალს",
        "19 თებერვალი, 2006 წელი",
        "«19» февраля 2006 года",
        "19-Feb-06",
        "19FEB2006",
        "February 19th, 2006",
        "2006-Feb-19",
    ],
)
def test_a_day(text):
    assert read_date(text, "", EXCEL_EPOCH) == date(2006, 2, 19)
    assert read_year(text, EXCEL_EPOCH) == 2006


@pytest.mark.parametrize("text", ["02.2006", "2/2006", "2006-02", "Feb-06", "Feb 2006", "2006 წლის თებერვალი"])
def test_a_month_means_its_last_day(text):
    assert read_date(text, "", EXCEL_EPOCH) == date(2006, 2, 28)
    assert read_year(text, EXCEL_EPOCH) == 2006


def test_a_year_with_its_mark():
    assert read_date("2006 წ.", "", EXCEL_EPOCH) == date(2006, 12, 31)
    assert read_year("2006 г.", EXCEL_EPOCH) == 2006


def test_two_digits_are_the_last_such_year_that_is_plausible():
    assert [read_date(f"01.02.{year}", "", EXCEL_EPOCH).year for year in (49, 50)] == [2049, 1950]
    assert [read_year(f"01.02.{year}", EXCEL_EPOCH, latest=2019) for year in (19, 20)] == [2019, 1920]


@pytest.mark.parametrize("text", ["19", "19 წ.", "13.2006", "Market 19", "19-Feb", "31-Feb-06", "12.50"])
def test_what_is_no_date(text):
    assert refusal(read_date, text, "", EXCEL_EPOCH).code == "not_a_date"
    assert refusal(read_year, text, EXCEL_EPOCH).code == "not_a_year"


def test_short_and_marked_dates_settle_the_order_or_need_it():
    assert (date_order(["19/02/2006 წ."]), date_order(["2-19-06"])) == (DAY_FIRST, MONTH_FIRST)
    assert refusal(read_date, "03/04/06", "", EXCEL_EPOCH).code == "ambiguous_date"


@pytest.mark.parametrize(
    ("cells", "positions"),
    [
        (["19/02/2006", date(2017, 2, 5), "", date(2017, 3, 3), datetime.fromisoformat("2018-01-12")], [1, 4]),
        (["02/19/06", date(2017, 2, 5)], [1]),
        (["19/02/2006", *[date(2017, 2, 5)] * 200, date(2017, 2, 13)], []),
        (["2006-02-19", "2006", date(2017, 2, 5)], []),
        ([date(2017, 2, 5)], []),
        (["19/02/2006"], []),
    ],
)
def test_dates_that_a_spreadsheet_half_converted(cells, positions):
    assert half_swapped(cells) == positions
