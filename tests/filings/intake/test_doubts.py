"""Two-digit years, rival ranges, units of measure, names with “total” in them, and other currencies."""

from datetime import date

import pytest

from filings.intake import layouts, questions
from filings.intake.options import Options
from filings.intake.reader import read_application
from tests.filings.intake.files import FRAME, read
from tests.filings.intake.test_signs import codes, xlsx


def postings(*days):
    return "Item,Amount,Date\n" + "\n".join(f"d.b,5,{day}" for day in days)


def register(*days):
    return "Class,Cost,Commissioned\n" + "\n".join(f"land,5,{day}" for day in days)


def days_of(reading):
    return [str(row.get("date") or row["commissioned"]) for row in reading.rows]


@pytest.mark.parametrize("mark", "-./")
@pytest.mark.parametrize("written", [("19-01-15", "19-02-03", "19-12-20"), ("15-01-19", "03-02-19", "20-12-19")])
def test_the_base_year_shows_where_a_posting_s_year_stands(written, mark):
    reading = read(postings(*(day.replace("-", mark) for day in written)))
    assert (codes(reading), days_of(reading)) == ([], ["2019-01-15", "2019-02-03", "2019-12-20"])


@pytest.mark.parametrize(
    ("written", "meant"),
    [
        (("98-03-15", "00-01-02", "12-05-17"), ["1998-03-15", "2000-01-02", "2012-05-17"]),
        (("15-03-98", "17-05-12"), ["1998-03-15", "2012-05-17"]),
        (("28-03-15", "17-05-12"), ["2015-03-28", "2012-05-17"]),
        (("17.05.12", "01.02.03"), ["2012-05-17", "2003-02-01"]),
        (("15-03-15",), ["2015-03-15"]),
    ],
)
def test_a_register_whose_dates_show_where_the_year_stands(written, meant):
    reading = read(register(*written), "assets")
    assert (codes(reading), days_of(reading)) == ([], meant)


@pytest.mark.parametrize(
    "written", [("17-05-12", "14-02-03"), ("17/05/12",), ("17.05.12", "15.03.28"), ("17-05-12", "45-03-15")]
)
def test_otherwise_it_is_asked(written):
    reading = read(register(*written), "assets")
    [warning] = [problem for problem in reading.problems if problem.code == "short_dates"]
    assert reading.rows[0]["commissioned"] == date(2012, 5, 17)
    last, first = (answer.given(Options(), warning) for answer in questions.answers_to("short_dates"))
    assert read(register(*written), "assets", first).rows[0]["commissioned"] == date(2017, 5, 12)
    assert all("short_dates" not in codes(read(register(*written), "assets", each)) for each in (first, last))


def test_a_disposal_date_with_its_year_first():
    content = "Class,Cost,Commissioned,Retired\nland,5,13/02/2001,18-05-14"
    assert codes(read(content, "assets")) == ["short_dates"]
    reading = read(content, "assets", Options(date_order="ymd"))
    assert (codes(reading), reading.rows[0]["retired"], days_of(reading)) == ([], 2018, ["2001-02-13"])


@pytest.mark.parametrize(("order", "written"), [("ymd", ("15-01-19",)), ("dmy", ("19-01-15", "19-02-03", "19-12-20"))])
def test_a_remembered_order_that_the_dates_belie(order, written):
    assert "against_answer" in codes(read(postings(*written), options=Options(date_order=order)))


@pytest.mark.parametrize(
    ("values", "leave_out", "is_doubtful"),
    [
        ({"7100-7199": "d.a", "7150-7249": "d.b"}, {}, True),
        ({"7100-7199": "d.a", "7100..7199": "d.b"}, {}, True),
        ({"7100-7199": "d.a"}, {"7150-7249": "No cost"}, True),
        ({"7100-7199": "d.a", "7150-7249": "d.a"}, {}, False),
        ({"7100-7199": "d.a", "7150-7169": "d.b"}, {}, False),
        ({"7100-7199": "d.a", "7190-7289": "d.b"}, {}, False),
        ({"7000-": "d.a", "7150-": "d.b"}, {}, False),
        ({"7100-7199": "d.a", "7150-7249": "d.b"}, {"7160": "No cost"}, False),
        ({}, {"7100-7199": "One reason", "7150-7249": "Another"}, False),
    ],
)
def test_ranges_of_one_width_that_share_an_account(values, leave_out, is_doubtful):
    options = Options(values={"item": values}, leave_out={"item": leave_out})
    reading = read("Account,Amount\n7110,5\n7160,7", options=options)
    assert codes(reading) == (["overlapping_ranges"] if is_doubtful else [])
    assert all(warning.message.endswith(" 7160.") for warning in reading.problems)


@pytest.mark.parametrize("title", ["Unit", "Units", "ერთეული"])
def test_units_of_measure_are_left_unread(title):
    lines = "".join(f"d.b,{unit},5\n" for unit in ("pcs", "m", "km", "ცალი", "", "drum", "კვ.მ", "шт."))
    reading = read(f"Item,{title},Amount\n{lines}")
    assert (codes(reading), reading.tally.unread_columns, reading.tally.read.amount) == ([], [title], 40)


def test_a_voltage_is_still_read_beside_them_and_never_dropped_among_them():
    assert read("Item,Unit,Voltage,Amount\nd.b,km,10 kV,5").rows[0]["unit"] == "mv"
    assert codes(read("Item,Unit,Amount\nd.b,km,5\nd.b,km,6\nd.b,hv,7")) == ["unknown_choice"]
    assert read("Item,Unit,Amount\nd.b,km,5", options=Options(values={"unit": {"km": "hv"}})).rows[0]["unit"] == "hv"


def ledger(name, amount):
    return f'Description,Item,Amount\nCable,d.b,100\nPoles,d.b,250\n"{name}",d.a,{amount}\nRent,n.b,40\nPay,c.a,9000'


@pytest.mark.parametrize("name", ["Total Energies", "Total station, surveying", "Fuel from Total", "Lump sum"])
def test_a_name_with_total_in_it_is_a_line_unless_it_adds_up_others(name):
    reading = read(ledger(name, 700))
    assert (codes(reading), reading.tally.read.amount) == ([], 100 + 250 + 700 + 40 + 9000)
    assert codes(read(ledger(name, 100 + 250))) == codes(read(ledger(name, "350.20"))) == ["mixed_subtotals"]


@pytest.mark.parametrize("name", ["Total for stores", "Total materials", "Stores, total", "Subtotal A", "სულ მასალები"])
def test_a_line_that_is_called_a_total_is_queried_though_it_does_not_add_up(name):
    assert codes(read(ledger(name, 700))) == ["mixed_subtotals"]


@pytest.mark.parametrize(
    "title",
    [
        "Amount (KZT)",
        "Amount, руб.",
        "Amount_USD",
        "Amount ₺",
        "Amount USD/GEL",
        "Amount in currency",
        "თანხა ვალუტაში",
    ],
)
def test_a_header_that_names_another_currency(title):
    [warning] = read(f'Item,"{title}"\nd.b,5', options=Options(columns={"amount": 2})).problems
    assert (warning.code, warning.remedy) == ("currency_title", "They are read as lari. Export them in lari.")


@pytest.mark.parametrize(
    ("title", "expected"),
    [
        ("All amounts in USD. Rate: 2.80 GEL", ["currency_title"]),
        ("Euro Power LLC. Amounts in USD", ["currency_title"]),
        ("თანხები დოლარში მოცემულია", ["currency_title"]),
        ("Amounts in GEL and USD", ["currency_title"]),
        ("Amounts in GEL; USD at the day's rate", []),
        ("თანხები ეროვნულ ვალუტაში", []),
    ],
)
def test_a_title_that_names_another_currency(title, expected):
    assert codes(read(f'"{title}"\nItem,Description,Amount\nd.b,x,5')) == expected


def test_a_column_of_currencies_under_any_name():
    [warning] = read("Item,Amount,X\nd.b,5,GEL\nd.b,7,KZT").problems
    assert warning.code == "currency" and "Export them in lari" in warning.remedy
    late = "Item,Amount,X\n" + "d.b,5,\n" * 250 + "d.b,7,USD"
    for content in (late, "Item,Amount,X\nd.b,5,local\nd.b,7,USD"):
        assert [(each.code, each.key) for each in read(content).problems] == [("likely_column", "currency")]


def test_a_title_s_currency_is_asked_of_each_file():
    assert layouts.for_later_files(Options(answers={"currency_title": "read"})).answers == {}


@pytest.mark.parametrize(
    ("title", "code", "expected"),
    [("Value (USD)", "0", "currency_title"), ("Value", '"$"0', "currency_format"), ("Value", "(0)", "shown_sign")],
)
def test_a_sheet_of_figures_is_doubted_as_a_table_is(title, code, expected):
    document = read_application(xlsx(code, [["Key", title], ["cpi.2021", 3]]), FRAME)
    assert [(each.code, each.is_warning) for each in document.problems] == [(expected, True)]
