"""What is plain is read. What is not is asked once, and the answer is followed."""

from datetime import date
from decimal import Decimal as D

import pytest
from openpyxl.styles import Font

from filings.intake import layouts, questions
from filings.intake.options import Options
from filings.intake.reader import read_application
from tests.cases import DATA
from tests.filings.intake.files import as_xlsx, read

COSTS = "ID,Description,Item,Amount"
ASSETS = "ID,Class,Commissioned,Cost"
ROWS = [COSTS.split(","), ["A", "Cable", "d.b", 100], ["B", "Twice", "d.b", 30]]


def hide(sheet):
    sheet.row_dimensions[3].hidden = True


def strike(sheet):
    sheet["D3"].font = Font(strike=True)


def with_sheet(name, rows, state="visible"):
    def add(sheet):
        sheet.title, other = "Costs", sheet.parent.create_sheet(name)
        other.sheet_state = state
        for row in rows:
            other.append(row)

    return as_xlsx(ROWS, add)


def amounts(reading):
    return [row.get("amount", row.get("cost", row.get("revenue"))) for row in reading.rows]


def answered(content, table, code, answer):
    [warning] = read(content, table).problems
    assert (warning.code, warning.is_warning) == (code, True)
    [chosen] = [each for each in questions.answers_to(code) if each.code == answer]
    reading = read(content, table, chosen.given(Options(), warning))
    assert reading.problems == [] and reading.tally.read + reading.tally.all_left_out == reading.tally.holds
    return reading


SECOND = with_sheet("More", [ROWS[0], ["C", "Fuel", "d.a", 7]])
DATED = f"{COSTS},Date\nA,x,d.b,100,01.05.2019\nB,y,d.b,30,03.01.2020"


@pytest.mark.parametrize(
    ("content", "code", "answer", "expected"),
    [
        (as_xlsx(ROWS, hide), "hidden_rows", "leave_out", [100]),
        (as_xlsx(ROWS, hide), "hidden_rows", "read", [100, 30]),
        (as_xlsx([*ROWS, ["", "Total", "", 100]], hide), "hidden_rows", "leave_out", [100]),
        (as_xlsx(ROWS, strike), "struck_rows", "leave_out", [100]),
        (f"{COSTS}\nA,Pay,c.a,100\nB,  of which: bonuses,c.a,30", "of_which", "leave_out", [100]),
        (f"{COSTS}\nA,Pay,c.a,100\nB,в т.ч. премии,c.a,30", "of_which", "leave_out", [100]),
        (f'{COSTS}\nA,"Pay, of which:",c.a,100\nB,Bonuses,c.a,30', "parts_follow", "read", [100, 30]),
        (f"{COSTS},Ccy\nA,x,d.b,100,GEL\nB,y,d.b,30,EUR", "currency", "leave_out", [100]),
        (f"{COSTS},Unnamed\nA,x,d.b,100,ლარი\nB,y,d.b,30,USD", "currency", "read", [100, 30]),
        (f"{COSTS} (USD)\nA,x,d.b,100", "currency_title", "read", [100]),
        (DATED, "other_years", "leave_out", [100]),
        (f"Ledger of 2017\n{COSTS}\nA,x,d.b,100", "title_year", "read", [100]),
        (f"{COSTS} (thousand GEL)\nA,x,d.b,1.5", "scale", "read", [1500]),
        (f"{COSTS} '000\nA,x,d.b,1.5", "scale", "as_written", [D("1.5")]),
        (f"მლნ ლარი\n{COSTS}\nA,x,d.b,1.5", "scale", "read", [1_500_000]),
        (f"{COSTS}\nA,x,d.b,-100\nB,y,d.b,30", "negative_amounts", "turn", [100, -30]),
        ("Item,Debit,Credit\nd.b,100,\nd.b,,-30", "signed_credits", "read", [100, -30]),
        ("Item,Debit,Credit\nd.b,100,\nd.b,,-30", "signed_credits", "as_written", [100, 30]),
        ("Item,Amount,D/C\nd.b,100,D\nd.b,-30,C", "signed_credits", "read", [100, -30]),
        ("Item,Debit,Credit\nd.b,100,100\nd.a,30,30", "closed_accounts", "read", [0, 0]),
        (f"{COSTS}\nA,Cable,d.b,100\nB,Opening balance,d.b,30", "balance_rows", "leave_out", [100]),
        (
            f"{COSTS}\nA,Cable,d.b,6000\nB,Poles,d.b,4000\nC,Materials,d,10000",
            "mixed_subtotals",
            "leave_out",
            [6000, 4000],
        ),
        (f"{COSTS},Period\nA,x,d.b,100,2019-12\nB,y,d.b,30,2018-12", "likely_column", "read", [100, 30]),
        (f"{COSTS},Type\nA,x,d.b,100,Invoice\nB,y,d.b,30,Credit note", "unread_column", "ignore", [100, 30]),
        (f"01.01.2019 - 30.06.2019\n{COSTS}\nA,x,d.b,100", "part_of_year", "read", [100]),
        (f"{COSTS}\n,,,thousand GEL\nA,x,d.b,1.5", "scale", "read", [1500]),
        (with_sheet("Cover", [["All amounts in USD"]]), "unread_sheet", "ignore", [100, 30]),
        (with_sheet("Page 2", [["Fuel", "57 000.00 ₾"]]), "unread_sheet", "ignore", [100, 30]),
        (SECOND, "like_sheet", "read", [100, 30, 7]),
        (SECOND, "like_sheet", "ignore", [100, 30]),
        (with_sheet("Old", ROWS, "hidden"), "like_sheet", "ignore", [100, 30]),
        (with_sheet("Page 2", [["C", "Fuel", "d.a", 7]]), "unread_sheet", "ignore", [100, 30]),
        (f"{COSTS},VAT included\nA,x,d.b,118,18", "unread_column", "ignore", [118]),
        (f"{COSTS},State\nA,x,d.b,100,Posted\nB,y,d.b,30,Cancelled", "unread_column", "ignore", [100, 30]),
        (f"{COSTS},Amount 2019\nA,x,d.b,100,120", "unread_column", "ignore", [100]),
        (f"{COSTS},Cost centre\nA,x,d.b,100,10 kV", "likely_column", "read", [100]),
    ],
    ids=lambda value: value if isinstance(value, str) and len(value) < 18 else "",
)
def test_a_question_about_costs_and_its_answer(content, code, answer, expected):
    assert amounts(answered(content, "costs", code, answer)) == expected


def test_a_posting_of_january_can_be_a_cost_of_the_base_year_but_not_for_ever():
    assert [row["year"] for row in read(DATED).rows] == [2019, 2020]
    assert [row["year"] for row in answered(DATED, "costs", "other_years", "base_year").rows] == [2019, 2019]
    assert layouts.for_later_files(Options(answers={"other_years": "base_year"})).answers == {}


def test_lives_that_look_like_months():
    [row] = answered(f"{ASSETS},Useful life\nA,3,2005,10,250", "assets", "life_in_months", "months").rows
    assert row["useful_life"] == D("20.833333333333333333")


def test_dates_that_were_half_converted():
    content = as_xlsx([ASSETS.split(","), ["A", 3, "19/02/2006", 5], ["B", 3, date(2017, 2, 5), 5]])
    assert answered(content, "assets", "swapped_dates", "swap").rows[1]["commissioned"] == date(2017, 5, 2)


@pytest.mark.parametrize(("answer", "expected"), [("blank", None), ("read", 0)])
def test_an_old_asset_with_no_depreciation(answer, expected):
    content = f"{ASSETS},Accumulated depreciation\nA,3,2005,10,0\nB,3,2006,10,4"
    assert answered(content, "assets", "zero_depreciation", answer).rows[0].get("accumulated_depreciation") == expected


@pytest.mark.parametrize(
    ("content", "expected"),
    [
        (f"{COSTS}\n1,2,3,4\nA,x,d.b,100", [100]),
        (f"{COSTS}\nა,ბ,1,2\nA,x,d.b,100", [100]),
        (f"{COSTS}\nA,x,d.b, - \nB,x,d.b,5", [0, 5]),
        (f"{COSTS},Type\nA,x,d.b,100,დებეტი\nB,y,d.b,30,კრედიტი\n,Total,,70,", [100, -30]),
        ("Item,Dr,Cr\nd.b,100,10\nd.a,,\nd.b,,30\nTotal,100,40", [90, -30]),
        (",Opening,,Turnover,\nItem,Debit,Credit,Debit,Credit\nd.b,9,8,100,30", [70]),
        (f"Thousand Springs LLC; 5 thousand customers\nLedger, 2019\n{COSTS}\nA,x,d.b,100", [100]),
        (f"{COSTS},Remark,Approved by,Quantity\nA,Cable including delivery,d.b,100,ok,N. B.,12", [100]),
        (f"{COSTS} (GEL),Currency\nA,x,d.b,100,USD", [100]),
        (f"{COSTS},Date,Supplier\nA,x,d.b,100,03/04/2019,#N/A", [100]),
        (f"{COSTS}\nI,II,III,IV\nA,x,d.b,100\n,Total,,100\nChief accountant,N. B.", [100]),
        ("Euro Power LLC\nReport date: 15.01.2020\nItem,Description,Amount 2019\nm,Total Security LLC,100", [100]),
        (with_sheet("People", [["Name", "Phone", "Room"], ["N. B.", 599123456, 12]]), [100, 30]),
        (with_sheet("Notes", [["Prepared by the accounts department"]]), [100, 30]),
        (with_sheet("Assets", [ASSETS.split(","), ["A", 3, 2005, 10]]), [100, 30]),
    ],
    ids=lambda value: "",
)
def test_what_is_plain_gets_no_question(content, expected):
    reading = read(content)
    assert (reading.problems, amounts(reading)) == ([], expected)


def test_zeros_and_dashes_for_nothing_in_a_register():
    header = f"{ASSETS},Disposal date,Life (months),Voltage,Accumulated depreciation"
    lines = "A,3,2005,10,00.00.0000,0,-,-\nB,3,2005,10,30.06.19,240,,4\nC,3,2005,10,0,-,,4\nD,3,2005,10,31.12.9999,,,4"
    reading = read(f"{header}\n{lines}", "assets")
    names = ("retired", "useful_life", "unit", "accumulated_depreciation")
    assert reading.problems == []
    assert [[row.get(name) for name in names] for row in reading.rows] == [
        [None, None, None, None], [2019, 20, None, 4], [None, None, None, 4], [None, None, None, 4],
    ]  # fmt: skip


def test_a_credit_is_a_revenue():
    assert amounts(read("Kind,Debit,Credit\nvarious,10,100", "revenues")) == [90]


def test_a_file_without_a_header_loses_no_line():
    assert amounts(read("d.b,100\nd.a,30", options=Options(columns={"item": 1, "amount": 2}))) == [100, 30]


def test_a_line_that_is_left_out_need_not_be_readable():
    reading = read(
        "Account,Level,Amount,Date\n6110,Sales,9,soon\nd.b,lv,5,",
        options=Options(columns={"date": "Date"}, leave_out={"item": {"6110": "Revenue"}}),
    )
    assert (reading.problems, amounts(reading), reading.tally.holds.amount) == ([], [5], 14)


def test_a_group_row_is_a_subtotal_even_if_one_of_its_accounts_is_left_out():
    content = "Account,Amount\n7400,1234.56\n7410,1000.11\n7455,234.45"
    options = Options(values={"item": {"7000-7999": "u.g"}}, leave_out={"item": {"7455": "Depreciation"}})
    assert [(problem.code, problem.row) for problem in read(content, options=options).problems] == [
        ("mixed_subtotals", 2)
    ]


@pytest.mark.parametrize(
    "said",
    [
        {"answers": {"mixed_subtotals": "leave_out"}},
        {"leave_out": {"item": dict.fromkeys(("7000", "7100", "7400"), "Group")}},
    ],
)
def test_a_trial_balance_with_group_rows_and_a_true_grand_total(said):
    content = "Account,Debit,Credit\n7000,70,1\n7100,30,1\n7110,10,1\n7120,20,\n7400,40,\n7410,40,\nTotal,70,1"
    reading = read(content, options=Options(values={"item": {"7000-7999": "u.g"}}, **said))
    assert (reading.problems, amounts(reading)) == ([], [9, 20, 40])


@pytest.mark.parametrize("key", ["7l88", "7187,7188", "7188*", "7189-7188"])
def test_a_mistyped_key_is_queried_before_a_range_takes_its_lines(key):
    options = Options(
        values={"item": {"7180-7189": "e.b", "9000": "t"}}, leave_out={"item": {key: "No", "1000-6999": "No"}}
    )
    assert [problem.code for problem in read("Account,Amount\n7188,5", options=options).problems] == ["mistyped_key"]


@pytest.mark.parametrize(
    ("more", "cells", "code"),
    [
        ("Date out of service", "2005,10,01.02.2018", "likely_column"),
        ("ცვეთა", "2005,10,4", "likely_column"),
        ("Note", "2071,10,", "far_dates"),
    ],
)
def test_what_takes_an_asset_out_of_the_tariff_is_queried(more, cells, code):
    assert [problem.code for problem in read(f"{ASSETS},{more}\nB,3,2005,1,\nA,3,{cells}", "assets").problems] == [code]


def test_a_page_that_breaks_off_is_refused():
    assert [problem.code for problem in read("<table><tr><td>Item<td>Amount<tr><td>d.b<td>57").errors] == ["damaged"]


def test_many_unknown_accounts_are_one_message():
    [error] = read("Account,Amount\n" + "".join(f"{7000 + n % 82},5\n" for n in range(1229))).errors
    assert "82 values that are not known, on 1,229 lines" in error.message


def test_a_mapped_group_s_own_number_is_no_row_of_the_law_s_table():
    options = Options(values={"class": {"9": {"2014": "3", "2019": "11"}}})
    assert [row["class"] for row in read(f"{ASSETS}\nA,9,2005,1\nB,9,2019,1", "assets", options).rows] == ["3", "11"]


def test_one_number_is_queried_across_sheets_and_where_it_is_from_the_other_table():
    def west(sheet):
        other = sheet.parent.create_sheet("West")
        other.append(ASSETS.split(","))
        other.append(["B", "Buildings", 2019, 1])

    content, values = as_xlsx([ASSETS.split(","), ["A", "Buildings", 2005, 1]], west), {"class": {"Buildings": "9"}}
    both = read(content, "assets", Options(sheets=["Sheet", "West"], values=values))
    assert [problem.code for problem in both.errors] == ["class_for_both_tables"]
    alone = read(content, "assets", Options(sheet="Sheet", ignored_sheets=["West"], values=values))
    assert [problem.code for problem in alone.problems] == ["class_of_other_table"]


def test_a_renamed_sheet_of_the_template_is_read():
    clean, renamed = (
        read_application((DATA / "awkward" / f"application-{name}.xlsx").read_bytes())
        for name in ("clean", "renamed-sheet")
    )
    assert renamed.tables["costs"].sheet == "Costs 2019" and renamed.problems == []
    assert renamed.tables["costs"].rows == clean.tables["costs"].rows != []
