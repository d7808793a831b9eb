"""A journal with a debit account, a credit account and one amount in each row."""

from dataclasses import replace
from decimal import Decimal as D

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from filings.intake import questions
from filings.intake.options import Options
from filings.intake.source_lists import options_of
from filings.intake.tally import Sum, Tally
from rulebook.problems import InvalidInput
from tests.filings.intake.files import FRAME, as_xlsx, read
from tests.filings.intake.test_signs import codes

HEADER = "Date,Debit account,Credit account,Amount\n"
ENTRIES = (
    "15.01.2019,7110,3110,1000\n"  # A purchase.
    "16.01.2019,3110,1210,900\n"  # Its payment, which is no cost.
    "17.02.2019,3110,7110,150\n"  # A return.
    "18.03.2019,7420,7110,40\n"  # From one cost to another.
    "19.04.2019,7420,3110,-5\n"  # A reversal in red.
)
ANSWERS = Options(values={"item": {"7110": "d.b", "7420": "n.b"}}, leave_out={"item": {"1000-6999": "Not a cost"}})
LINES = {
    "2/Dr": ("7110", 1000),
    "4/Cr": ("7110", -150),
    "5/Dr": ("7420", 40),
    "5/Cr": ("7110", -40),
    "6/Dr": ("7420", -5),
}
COSTS = 1000 - 150 - 5


def lines(reading):
    return {row["id"]: (row["account"], row["amount"]) for row in reading.rows}


@pytest.mark.parametrize(
    "header", [HEADER, "თარიღი,დებეტი,კრედიტი,თანხა\n", "Дата,Счет Дт,Счет Кт,Сумма\n", "Дата,Дебет,Кредит,Сумма\n"]
)
def test_an_amount_is_a_plus_for_its_debit_account_and_a_minus_for_its_credit_account(header):
    reading = read(header + ENTRIES + "Total,,,2085", options=ANSWERS)
    tally = reading.tally
    assert (codes(reading), lines(reading)) == ([], LINES)
    assert (tally.holds, tally.read, tally.all_left_out) == (Sum(10, D(0)), Sum(5, D(COSTS)), Sum(5, D(-COSTS)))
    assert tally.entries == Sum(5, D(1000 + 900 + 150 + 40 - 5)) and Tally.from_json(tally.to_json()) == tally


def test_a_header_of_two_rows():
    rows = [["Дата", "Дебет", "Кредит", "Сумма"], ["", "Счет", "Счет", ""], ["15.01.2019", 7110, 3110, 9]]
    reading = read(as_xlsx(rows), options=replace(ANSWERS, header_row=2))
    assert (codes(reading), lines(reading)) == ([], {"3/Dr": ("7110", 9)})


def test_columns_that_are_given_and_a_multiplier():
    options = replace(
        ANSWERS, columns={"debit_account": "To", "credit_account": 3, "amount": "Much"}, multiplier="1000"
    )
    assert read("Date,To,From,Much\n" + ENTRIES, options=options).tally.read.amount == COSTS * 1000


@pytest.mark.parametrize("item", ["Debit account", "Credit account"])
def test_reading_one_account_alone_is_queried(item):
    options = replace(ANSWERS, columns={"item": item, "amount": "Amount"})
    [warning] = read(HEADER + ENTRIES, options=options).problems
    assert warning.code == "likely_column"
    assert lines(read(HEADER + ENTRIES, options=questions.answers_to(warning.code)[0].given(options, warning))) == LINES


def test_accounts_beside_an_item_are_not_read_but_are_queried():
    content = "Item,Debit account,Credit account,Amount\nd.b,3110,7110,5"
    reading = read(content, options=Options(columns={"amount": "Amount"}))
    assert (set(codes(reading)), reading.rows[0]["amount"]) == ({"unread_column"}, 5)


def test_debit_and_credit_that_are_money_are_not_taken_for_accounts():
    assert not read("Description,Debit,Credit,Amount\nx,7110,,7110\ny,,30,-30").header.is_journal


def test_faults_name_their_cell_though_the_row_s_other_account_is_left_out():
    faults = read(
        HEADER + "15.01.2019,3110,7999,5\n15.01.2019,7110,3110,five\n15.01.2019,3110,1210,six", options=ANSWERS
    )
    assert [(error.code, error.cell) for error in faults.errors] == [("unknown_choice", "C2"), ("not_a_number", "D3")]


def test_a_compound_entry_and_the_file_s_own_ids():
    content = "ID,Debit account,Credit account,Amount\nA,7110,,70\nB,7420,7110,30\nC,,7420,20"
    reading = read(content, options=replace(ANSWERS, number_rows=True))
    expected = {"A/Dr": ("7110", 70), "B/Dr": ("7420", 30), "B/Cr": ("7110", -30), "C/Cr": ("7420", -20)}
    assert (codes(reading), lines(reading)) == ([], expected)


def test_closing_entries_are_queried_and_can_be_left_out_by_their_other_account():
    content = HEADER + ENTRIES + "31.12.2019,5330,7110,810\n31.12.2019,5330,7420,35"
    assert codes(read(content, options=ANSWERS)) == ["closed_accounts"]
    options = replace(ANSWERS, leave_out=ANSWERS.leave_out | {"debit_account": {"5330": "Closing entries"}})
    assert lines(read(content, options=options)) == LINES


def test_a_subtotal_and_a_hidden_row_are_left_out_on_both_sides():
    rows = [["Debit account", "Credit account", "Amount"], [7110, 7420, 1201], [7110, 3110, 2302], [7110, 7420, 3503]]
    options = replace(ANSWERS, answers={"mixed_subtotals": "leave_out", "hidden_rows": "leave_out"})

    def hide(sheet):
        sheet.row_dimensions[2].hidden = True

    assert lines(read(as_xlsx(rows, hide), options=options)) == {"3/Dr": ("7110", 2302)}


def test_half_a_journal_and_a_journal_with_a_side_are_refused():
    content = "Account,To,From,Amount\n7110,7110,3110,5"
    assert codes(read(content, options=Options(columns={"credit_account": "From"}))) == ["missing_column"]
    with pytest.raises(InvalidInput):
        options_of(FRAME, "costs", {"columns": {"debit_account": 1, "credit_account": 2, "side": 3}})


ACCOUNTS = st.sampled_from(["1210", "3110", "7110", "7420"])


@settings(max_examples=40, deadline=None)
@given(st.lists(st.tuples(ACCOUNTS, ACCOUNTS, st.integers(-(10**6), 10**6)), min_size=1, max_size=20))
def test_any_journal_gives_each_account_its_debits_less_its_credits(entries):
    content = "Debit account,Credit account,Amount\n" + "\n".join(f"{d},{c},{amount}" for d, c, amount in entries)
    reading = read(content, options=ANSWERS)
    for account in ("7110", "7420"):
        expected = sum(amount * ((debit == account) - (credit == account)) for debit, credit, amount in entries)
        assert sum(row["amount"] for row in reading.rows if row["account"] == account) == expected
    assert reading.tally.read + reading.tally.all_left_out == reading.tally.holds == Sum(2 * len(entries), D(0))
