"""Files as they are really saved give the same rows as a clean one."""

import json
from datetime import date
from decimal import Decimal
from io import BytesIO

import pytest
import xlsxwriter
from hypothesis import given, settings
from hypothesis import strategies as st

from filings.intake.formats import xlsx
from filings.intake.numbers import plain_numbers, read_number
from filings.intake.options import Options
from filings.intake.reader import read_application
from tests.filings.intake.files import FRAME, as_csv, as_ods, as_xls, as_xlsx, read, repacked

HEADERS = {
    "id": ["id", "ID", " Line ID ", "ნომერი"],
    "name": ["name", "NAME", "დასახელება", "დ ა ს ა ხ ე ლ ე ბ ა"],
    "class": ["class", "Asset class", "კლასი"],
    "commissioned": ["commissioned", "Commissioning\r\ndate", "ექსპლუატაციაში შესვლის თარიღი"],
    "cost": ["cost", "Cost (GEL)", "ღირებულება"],
    "unit": ["unit", "Voltage_Level", "ძაბვა"],
}
LEVELS = {
    "hv": ["hv", "HV", "110 kV", "35-110 კვ", "High voltage"],
    "mv": ["mv", "6/10 kV", "3,3-10", "საშუალო ძაბვა"],
    "lv": ["lv", "0,4 kV", "220/380 V"],
}
NUMBERS = [
    lambda n: f"{n:.2f}",
    lambda n: f"{n:,.2f}",
    lambda n: f"{n:.2f}".replace(".", ","),
    lambda n: f"{n:,.2f}".translate(str.maketrans(",.", ".,")),
    lambda n: f"{n:,.2f} ₾".translate(str.maketrans({",": " ", ".": ","})),
    lambda n: f"GEL {n:,.2f}".replace(",", "\u00a0"),
]
DATES = [
    date.isoformat,
    lambda d: f"{d:%d.%m.%Y}",
    lambda d: str((d - date(1899, 12, 30)).days),
    lambda d: f"{d}T00:00:00",
]
TEXT_FILES = st.tuples(
    st.sampled_from(",;\t"),
    st.sampled_from(["\n", "\r\n", "\r"]),
    st.sampled_from(["utf-8", "utf-8-sig", "utf-16", "utf-16-le"]),
)
ASSETS = st.lists(
    st.fixed_dictionaries(
        {
            "name": st.sampled_from(["Line", 'The "old" one; north, east', "ტრანსფორმატორი"]),
            "class": st.sampled_from(["61", "62"]),
            "commissioned": st.dates(date(2018, 1, 1), date(2019, 12, 31)),
            "cost": st.decimals(0, 10**9, places=2),
            "unit": st.sampled_from(list(LEVELS)),
        }
    ),
    min_size=1,
    max_size=6,
)


@settings(max_examples=120)
@given(ASSETS, st.data())
def test_any_combination_of_forms_reads_back_the_same(assets, data):
    def pick(*options):
        return data.draw(st.sampled_from(options))

    assets = [{"id": f"{number:05}", **asset} for number, asset in enumerate(assets, 7)]
    writer = pick(None, as_xlsx, as_xls, as_ods)
    number, day = pick(*NUMBERS, *([float] if writer else [])), pick(*DATES, *([lambda d: d] if writer else []))
    classes = pick(
        str, lambda code: f"{code}.0", {"61": "Power transformers", "62": "BREAKERS"}.get, *([float] if writer else [])
    )
    order = data.draw(st.permutations([*HEADERS, "remark"]))
    forms = {"cost": number, "commissioned": day, "class": classes, "unit": lambda level: pick(*LEVELS[level])}
    rows = [[pick(*HEADERS.get(name, ["Remark"])) for name in order]]
    rows += [[forms.get(name, str)(asset.get(name, "x")) for name in order] for asset in assets]
    if pick(False, True):
        rows.append(
            [
                {"name": pick("Total", "სულ:"), "cost": number(sum(a["cost"] for a in assets))}.get(name, "")
                for name in order
            ]
        )
    if pick(False, True):
        rows.insert(pick(1, len(rows)), [""] * len(order))
    if pick(False, True):
        rows = [["", *row] for row in [["Asset register, 2019", *[""] * (len(order) - 1)], [""] * len(order), *rows]]
    reading = read(writer(rows) if writer else as_csv(rows, *data.draw(TEXT_FILES)), "assets")
    assert reading.errors == []
    assert [{name: row[name] for name in HEADERS} for row in reading.rows] == assets


def amounts(*cells, options=None):
    reading = read(
        as_csv([["id", "item", "amount"], *([n, "d.b", cell] for n, cell in enumerate(cells))], ";"), options=options
    )
    assert reading.errors == []
    return [str(row["amount"]) for row in reading.rows]


def test_negatives():
    assert amounts("(1,200.50)", "−7", "12-", "-₾ 3", "₾ (4)") == ["-1200.50", "-7", "-12", "-3", "-4"]


def test_the_rest_of_the_column_or_an_answer_settles_a_doubtful_number():
    assert amounts("1,234", "5.5") == ["1234", "5.5"]
    assert amounts("1,234", "5,5") == ["1.234", "5.5"]
    assert amounts("1.234", "1.234.567") == ["1234", "1234567"]
    assert amounts("1,234", options=Options(decimal_mark=".")) == ["1234"]


@pytest.mark.parametrize(("other", "day"), [("25/04/2019", date(2019, 4, 3)), ("04/25/2019", date(2019, 3, 4))])
def test_the_rest_of_the_column_settles_a_doubtful_date(other, day):
    assert (
        read(f"id,class,commissioned,cost\n1,61,03/04/2019,5\n2,61,{other},5", "assets").rows[0]["commissioned"] == day
    )


@pytest.mark.parametrize(
    ("text", "encoding"), [("Réparation générale à Genève", "cp1252"), ("Ремонт линии электропередачи", "cp1251")]
)
def test_legacy_code_pages(text, encoding):
    reading = read(f"id;description;item;amount\n1;{text};d.b;1\u00a0200,50\n".encode(encoding))
    assert (reading.rows[0]["description"], reading.rows[0]["amount"]) == (text, Decimal("1200.50"))
    assert "not in Unicode" in reading.notes[0]


def test_the_georgian_code_page():
    written = bytes([0xE2, 0xC0, 0xC6, 0xC4, 0xC1, 0xC9, 0xD3, 0x20, 0xDB, 0xC4, 0xCA, 0xC4, 0xC8, 0xC4, 0xC1, 0xC0])
    assert (
        read(b"id,description,item,amount\n1," + written.replace(b"\xe2", b"\xe1") + b",d.b,5").rows[0]["description"]
        == "ხაზების შეკეთება"
    )


def test_items_by_name_and_by_georgian_letters():
    reading = read("id,item,amount\n1,Fuel costs,1\n2,C.A.,1\n3,გ.ბ,1\n4,q Regulatory fee,1\n5,საწვავი,1")
    assert [row["item"] for row in reading.rows] == ["d.a", "c.a", "c.b", "q", "d.a"]


def test_a_class_name_is_looked_up_in_the_table_for_its_date():
    reading = read("id,class,commissioned,cost\n1,Light vehicles,2017,1\n2,Light vehicles,2018,1", "assets")
    assert [row["class"] for row in reading.rows] == ["9", "19"]


def test_merged_cells_repeat_a_class_but_never_an_amount():
    rows = [["Costs"], ["id", "item", "amount"], [1, "d.b", 5], [2, "", 6]]
    reading = read(as_xlsx(rows, lambda sheet: [sheet.merge_cells(each) for each in ("A1:C1", "B3:B4")]))
    assert [(row["item"], row["amount"]) for row in reading.rows] == [("d.b", 5), ("d.b", 6)]
    reading = read(as_xlsx([*rows[:3], [2, "d.b", ""]], lambda sheet: sheet.merge_cells("C3:C4")))
    assert [(problem.code, problem.cell) for problem in reading.errors] == [("blank", "C4")]


def test_zeros_that_only_the_format_shows_belong_to_the_id():
    def pad(sheet):
        sheet["A2"].number_format = "000000"

    assert read(as_xlsx([["id", "item", "amount"], [42, "d.b", 0.1 + 0.2]], pad)).rows == [
        {"row": 2, "id": "000042", "item": "d.b", "amount": Decimal("0.3")}
    ]


def test_percent_cells():
    def as_percent(sheet):
        sheet["B2"].number_format = "0.0%"

    figures = read_application(
        as_xlsx([["key", "value"], ["cpi.2021", 0.125], ["cpi.2022", "3,5 %"]], as_percent), FRAME
    ).figures
    assert figures.values == {"cpi.2021": Decimal("12.5"), "cpi.2022": Decimal("3.5")}


def test_windows_separators_inside_the_archive():
    content = repacked(as_xlsx([["id", "item", "amount"], [1, "d.b", 5]]), lambda name: name.replace("/", "\\"))
    assert len(read(content).rows) == 1


def test_a_table_in_json():
    assert read(json.dumps([{"id": "1", "item": "d.b", "amount": "1.234"}])).rows[0]["amount"] == Decimal("1.234")


def test_the_quick_path_for_large_sheets_reads_what_the_careful_one_does(monkeypatch):
    rows = [["Title"], [], ["id", "name", "class", "commissioned", "cost", "confidential"]]
    content = as_xlsx(rows + [[f"{n:03}", " ხაზი ", 61, date(2019, 1, n), n * 1.1, n % 2 == 0] for n in range(1, 20)])
    careful = read(content, "assets").rows
    monkeypatch.setattr(xlsx, "QUICK_FROM_CELLS", 1)
    monkeypatch.setattr(xlsx, "SheetReader", None)
    assert read(content, "assets").rows == careful and len(careful) == 19


@given(st.lists(st.one_of(st.floats(), st.floats(0.001, 1e13), st.floats(-1e6, -1)), min_size=1, max_size=4))
def test_a_column_of_plain_numbers_is_read_as_each_cell_would_be(cells):
    if (quick := plain_numbers(cells)) is not None:
        assert list(map(str, quick)) == [str(read_number(cell)) for cell in cells]


@pytest.mark.parametrize("odd", [float("nan"), float("inf"), 1e15, 1e-9, 0.0, "1", True])
def test_one_odd_cell_takes_its_column_off_the_quick_path(odd):
    assert plain_numbers([0.1 + 0.2, 5.0]) == [Decimal("0.3"), 5]
    assert plain_numbers([1.0, odd, 2.0]) is None


def test_a_sheet_finds_shared_strings_that_come_late_in_a_long_list():
    content = BytesIO()
    with xlsxwriter.Workbook(content) as book:
        book.add_worksheet("Notes").write_column(0, 0, [f"{number} {'note ' * 200}" for number in range(1000)])
        sheet = book.add_worksheet("Costs")
        sheet.write_row(0, 0, ["id", "item", "amount"])
        sheet.write_row(1, 0, ["L1", "d.b", 5])
    assert read(content.getvalue()).rows == [{"row": 2, "id": "L1", "item": "d.b", "amount": 5}]


def test_a_foreign_ledger_is_read_once_its_columns_and_accounts_are_mapped():
    content = "ID,AccountCode,AccountDescription,Amount\n1,5440,Grants,100.25\n2,5423,Fees,-20\n3,5440,GRANTS,1\n"
    assert [problem.code for problem in read(content).errors] == ["unknown_choice", "unknown_choice"]
    columns = {"item": "AccountCode", "description": "AccountDescription"}
    assert read(content, options=Options(columns=columns)).unknown == {"item": {"5440": 2, "5423": 1}}
    reading = read(content, options=Options(columns=columns, values={"item": {"5440": "u.g", "5423": "k.e"}}))
    assert [(row["item"], str(row["amount"])) for row in reading.rows] == [
        ("u.g", "100.25"),
        ("k.e", "-20"),
        ("u.g", "1"),
    ]


def test_a_report_with_titles_and_nested_subtotals_is_never_summed_in_silence():
    rows = [["ხაზინა", "", "ბიუჯეტი"], ["ფორმა"], ["ორგანიზაც.\n კოდი", "დ ა ს ა ხ ე ლ ე ბ ა", "გადახდა"]]
    rows += [["00", "ყველაფერი", 3579.24], ["2", "ხარჯები", 1234.56], ["2", "აქტივები", 2344.68]]
    assert read(as_xlsx(rows)).header.number == 3
    options = Options(
        columns={"item": "ორგანიზაც. კოდი", "amount": "გადახდა"},
        number_rows=True,
        values={"item": {"00": "u.g", "2": "u.g"}},
    )
    [warning] = read(as_xlsx(rows), options=options).problems
    assert (warning.code, warning.cell, warning.is_warning) == ("mixed_subtotals", "C4", True)


def test_rows_called_totals_are_pointed_out_and_can_be_left_out():
    content = "id,description,item,amount\n1,heading,d.b,\n2,rent,d.b,5\n3,steam_total_operation,d.b,5\n4,fuel,d.a,7\n"
    assert [(p.code, p.row) for p in read(content).problems] == [("blank", 2), ("mixed_subtotals", 4)]
    reading = read(content, options=Options(leave_out_totals=True, leave_out_headings=True))
    assert ([row["id"] for row in reading.rows], reading.problems) == (["2", "4"], [])


def test_subtotals_that_no_word_gives_away_are_found_by_the_total_that_was_left_out():
    lines = "2,Costs,d.b,100\n3,Goods,d.b,100\n4,Cable,d.b,60\n5,Poles,d.b,45\n"
    options = Options(leave_out_totals=True)
    [warning] = read(f"id,description,item,amount\n1,Total,,105\n{lines}", options=options).problems
    assert (warning.code, warning.cell, warning.is_warning) == ("mixed_subtotals", "D2", True)
    assert not read(f"id,description,item,amount\n1,Total,,305\n{lines}", options=options).problems
