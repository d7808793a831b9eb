"""Books as accounting programs export them, read through lists of sources."""

import csv
import json
import re
from datetime import date
from decimal import Decimal as D
from io import StringIO

import pytest
from django.core.management import CommandError, call_command
from hypothesis import given, settings
from hypothesis import strategies as st

from filings.intake import local_files
from filings.intake.meanings import Meaning, Meanings, with_meanings, with_range
from filings.intake.options import Options
from filings.intake.source_lists import sources_of
from rulebook.problems import InvalidInput
from tests import books
from tests.cases import DATA
from tests.filings.intake.files import FRAME, as_csv, as_xlsx, read

AWKWARD = DATA / "awkward"
EXPECTED = json.loads((books.BOOKS / "expected.json").read_text())


def calculate(*arguments):
    """The JSON that it prints, if any, and its warnings and errors."""
    out, said = StringIO(), StringIO()
    try:
        call_command("calculate", *map(str, arguments), "--json", stdout=out, stderr=said)
    except CommandError as error:
        said.write(str(error))
    lines = [line for line in said.getvalue().splitlines() if not line.startswith("Note:")]
    return out.getvalue() and json.loads(out.getvalue()), lines


def with_sources(folder, sources):
    absolute = [source | {"file": str(books.BOOKS / source["file"])} for source in sources]
    (folder / "sources.json").write_text(json.dumps(absolute))
    return calculate(books.BOOKS / "application.json", "--sources", folder / "sources.json")


@pytest.mark.parametrize("route", ["postings", "trial-balance"])
def test_both_routes_give_the_separate_implementation_s_results_without_a_warning(route):
    printed, said = calculate(books.BOOKS / "application.json", "--sources", books.BOOKS / f"sources-{route}.json")
    assert ({key: printed["results"][key] for key in EXPECTED[route]}, said) == (EXPECTED[route], [])


def test_the_postings_reconcile(tmp_path):
    printed, _said = with_sources(tmp_path, [each for each in books.sources() if each["file"] != "budget.xlsx"])
    costs, totals = printed["reconciliation"]["costs"], EXPECTED["totals"]
    assert (costs["holds"]["amount"], costs["read"]["amount"]) == (totals["in the books"], totals["base-year costs"])
    assert sum(D(each["amount"]) for each in costs["left_out"]) == D(totals["left out"])


def test_one_number_for_buildings_is_refused_by_the_group_s_name(tmp_path):
    sources = books.sources()
    for source in sources[-2:]:
        source["values"]["class"]["Buildings"] = "9"
    printed, said = with_sources(tmp_path, sources)
    assert not printed and re.search("“Buildings”.*Light vehicles, 8 years.*Administrative buildings", said[-1])


def test_postings_beside_their_own_trial_balance_are_queried(tmp_path):
    _printed, said = with_sources(tmp_path, [*books.sources(), books.sources("trial-balance")[0]])
    assert ["counted twice" in line for line in said] == [True]


def test_a_half_year_that_the_list_forgets_is_queried(tmp_path):
    [warning] = with_sources(tmp_path, books.sources()[1:])[1]
    assert "these months of 2025: 1, 2, 3, 4, 5, 6." in warning


def test_an_account_that_two_readings_of_one_sheet_both_take_is_queried(tmp_path):
    budget = books.sources()[2]
    again = budget | {"leave_out": {"item": {"7100-7466": "Elsewhere", "7468-7499": "Elsewhere"}}}
    assert "both readings have 7467." in with_sources(tmp_path, [*books.sources(), again])[1][0]


def test_a_branch_that_the_list_forgets_is_queried(tmp_path):
    [warning] = with_sources(tmp_path, books.sources()[:-1])[1]
    assert "“West”" in warning


def test_a_whole_budget_is_queried_since_the_base_year_gives_most_of_it(tmp_path):
    sources = books.sources()
    del sources[2]["leave_out"]
    [warning] = with_sources(tmp_path, sources)[1]
    assert "139,129,800.00" in warning


with (AWKWARD / "cases.tsv").open(encoding="utf-8") as listing:
    CASES = list(csv.DictReader(listing, delimiter="\t"))


def of_file(name):
    tables = {table: f"{table}-clean.csv" for table in ("costs", "assets")} | {name.partition("-")[0]: name}
    printed, said = calculate(AWKWARD / "application.json", *(f"--{t}={AWKWARD / file}" for t, file in tables.items()))
    return printed and printed["results"], " ".join(said).replace(name, "")


@pytest.mark.parametrize("case", CASES, ids=[case["file"] for case in CASES])
def test_an_awkward_file_is_read_right_or_queried(case):
    (results, said), (right, usual) = of_file(case["file"]), of_file(case["twin"])
    is_queried = case["cause"] and re.search(case["cause"], said, re.IGNORECASE) and said != usual
    assert right and (is_queried or (case["right"] and results == right))


def test_the_clean_twins_get_no_question():
    assert [of_file(name)[1] for name in ("costs-clean.csv", "costs-clean-georgian.csv", "assets-clean-life.csv")] == [
        ""
    ] * 3


@pytest.mark.parametrize(
    ("change", "words"),
    [
        ({"colums": {}}, "Did you mean columns?"),
        ({"table": "ledger"}, "Its table is one of"),
        ({"multiplier": 0}, "other than zero"),
        ({"multiplier": "1e999999999"}, "other than zero"),
        ({"columns": {"debit": 0}}, "number from 1"),
        ({"columns": {"debit": "Dr", "amount": "Sum"}}, "in one way only"),
        ({"columns": {"debit": 3, "credit": 3}}, "same meaning"),
        ({"values": {"item": {"7": "zz"}}}, "“zz” is not a code"),
        ({"values": {"colour": {}}}, "no such column"),
        ({"leave_out": {"item": {"1000-6999": " "}}}, "needs a reason"),
        ({"years": {"next": "Plan"}}, "not a year"),
        ({"answers": {"hidden_rows": "skip"}}, "leave_out, read"),
        ({"table": "assets", "values": {"class": {"Cars": {"2014": "80"}}}}, "not a class in the table of 2014"),
    ],
)
def test_a_mistake_in_a_list_is_named(change, words):
    with pytest.raises(InvalidInput, match=re.escape(words)) as raised:
        sources_of(FRAME, [{"table": "costs", "file": "a.csv"}, {"table": "costs", "file": "b.csv"} | change])
    assert {problem.part for problem in raised.value.problems} == {"source 2"}


def test_a_misspelt_credit_column_never_leaves_the_credits_out():
    [error] = read("Account,Dr,Out\nd.b,5,2", options=Options(columns={"debit": "Dr", "credit": "Outt"})).errors
    assert "no column “Outt”" in error.message


def test_keys_and_ranges():
    options = Options(
        values={
            "item": {"7100-7999": "u.g", "7180-7189": "e.b", "7185": "e.a", "7455": "k", "9000-": "t", "7180-01": "f"}
        },
        leave_out={"item": {"7400-7499": "Why", "7410": None}},
    )
    meanings = Meanings(options, "item")
    texts = (
        "7100",
        "7189",
        "7189.02",
        "7181/3",
        "7185",
        "7185.0",
        "7190",
        "7410",
        "7455",
        "99999",
        "8000",
        "7180-01",
        "718",
    )
    assert [each.reason or each.code for each in map(meanings.of, texts)] == [
        "u.g", "e.b", "e.b", "e.b", "e.a", "e.a", "u.g", "u.g", "Why", "t", "", "f", "",
    ]  # fmt: skip


@given(
    st.lists(
        st.tuples(
            st.integers(0, 9), st.integers(0, 4), st.sampled_from([Meaning("k"), Meaning("l"), Meaning(reason="A")])
        )
    )
)
def test_the_last_thing_said_of_an_account_holds(steps):
    accounts, options, expected = list(map(str, range(10, 25))), Options(), {}
    for start, length, meaning in steps:
        if length:
            options = with_range(options, "item", f"{10 + start}-{10 + start + length}", meaning, accounts)
        else:
            options = with_meanings(options, "item", {str(10 + start): meaning})
        expected |= dict.fromkeys(accounts[start : start + length + 1], meaning)
    assert {text: meaning for text in accounts if (meaning := Meanings(options, "item").of(text))} == expected


ACCOUNTS = ["1210", "6110", "7110", "7120", "7181", "7185", "7455"]
POSTINGS = st.lists(
    st.tuples(
        st.sampled_from(ACCOUNTS),
        st.decimals(-(10**6), 10**7, places=2),
        st.dates(date(2019, 1, 1), date(2019, 12, 31)),
    ),
    min_size=2,
    max_size=12,
)
MONEY = {
    "amount": (["Sum"], {"columns": {"amount": "Sum"}}, lambda n: [n]),
    "turned": (["Sum"], {"columns": {"amount": "Sum"}, "multiplier": -1}, lambda n: [-n]),
    "thousands": (["Sum"], {"columns": {"amount": "Sum"}, "multiplier": 1000}, lambda n: [n / 1000]),
    "two columns": (
        ["In", "Out"],
        {"columns": {"debit": "In", "credit": "Out"}},
        lambda n: [n, ""] if n >= 0 else ["", -n],
    ),
    "side": (
        ["Sum", "Way"],
        {"columns": {"amount": "Sum", "side": "Way"}},
        lambda n: [abs(n), "Dr" if n >= 0 else "Cr"],
    ),
    "a year's column": (["Last"], {"columns": {}, "years": {"2019": "Last"}}, lambda n: [n]),
}


@settings(max_examples=80)
@given(postings=POSTINGS, data=st.data())
def test_read_and_left_out_make_the_file_however_it_is_laid_out_or_split(tmp_path_factory, postings, data):
    folder, (titles, said, written) = tmp_path_factory.mktemp("books"), MONEY[data.draw(st.sampled_from(list(MONEY)))]
    meanings = {
        account: data.draw(st.sampled_from(["c.a", "d.b", "r", "!Not a cost", "!Elsewhere"])) for account in ACCOUNTS
    }
    keys = {account: data.draw(st.sampled_from([account, f"{account}-{int(account) + 2}"])) for account in ACCOUNTS}
    order, is_xlsx = data.draw(st.permutations(range(2 + len(titles)))), data.draw(st.booleans())
    preamble = [["A company's books"], [""]] * data.draw(st.integers(0, 1))
    source = said | {
        "table": "costs",
        "number_rows": True,
        "decimal_mark": ".",
        "columns": said["columns"] | {"item": "Head", "date": "Day"},
        "values": {"item": {keys[account]: code for account, code in meanings.items() if code[0] != "!"}},
        "leave_out": {"item": {keys[account]: code[1:] for account, code in meanings.items() if code[0] == "!"}},
    }

    def table(*parts):
        files = []
        for number, part in enumerate(parts):
            rows = [["Head", "Day", *titles], *([account, day, *written(amount)] for account, amount, day in part)]
            rows = [
                [f"{row[at]:f}" if isinstance(row[at], D) and not is_xlsx else row[at] for at in order] for row in rows
            ]
            (file := folder / f"{len(parts)}-{number}").write_bytes((as_xlsx if is_xlsx else as_csv)(preamble + rows))
            files.append(source | {"file": str(file)})
        return local_files.read_tables(FRAME, sources_of(FRAME, files))["costs"]

    cut = data.draw(st.integers(1, len(postings) - 1))
    kept = [
        (account, meanings[account], amount, 2019) for account, amount, _day in postings if meanings[account][0] != "!"
    ]
    for reading in (table(postings), table(postings[:cut], postings[cut:])):
        tally = reading.tally
        assert reading.errors == []
        assert [(row["account"], row["item"], row["amount"], row["year"]) for row in reading.rows] == kept
        assert len({row["id"] for row in reading.rows}) == len(kept) == tally.read.lines
        assert (tally.holds.lines, tally.holds.amount) == (
            len(postings),
            sum(amount for _account, amount, _day in postings),
        )
        assert tally.read + tally.all_left_out == tally.holds
        for cause, left_out in tally.left_out.items():
            assert left_out.amount == sum(n for account, n, _day in postings if meanings[account] == f"!{cause.reason}")
