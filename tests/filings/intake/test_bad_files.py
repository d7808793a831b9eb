"""Each bad file gets its own message, at its own cell."""

import subprocess
import sys
import zipfile
from datetime import date
from io import BytesIO

import pytest

from filings.intake import sheets
from tests.cases import DATA
from tests.filings.intake.files import as_ods, as_xlsx, read, repacked

COSTS = "id,description,item,amount,year\n"
ASSETS = "id,class,commissioned,cost,third_party_cost\n"
HEADER = ["id", "item", "amount", "year"]


def two_sheets(sheet):
    sheet.parent.copy_worksheet(sheet)


def in_percent(sheet):
    sheet["C2"].number_format = "0%"


BAD = [
    ("costs", COSTS + "1,x,d.b,,", "D2", "never read as zero"),
    ("costs", COSTS + "1,x,d.b,12 lari 5,", "D2", "not a number"),
    ("costs", COSTS + "1,x,d.b,none,", "D2", "0 for nothing"),
    ("costs", COSTS + "1,x,d.b,NaN,", "D2", "not a number"),
    ("costs", COSTS + '1,x,d.b,"1,234",', "D2", "could mean 1234 or 1.2340"),
    ("costs", COSTS + "1,x,d.b,1.234,", "D2", "nothing else in the column settles it"),
    ("costs", COSTS + '1,x,d.b,"12,34,5",', "D2", "not a number"),
    ("costs", COSTS + "1,x,d.b,1.23457E+11,", "D2", "scientific notation"),
    ("costs", COSTS + "1,x,d.b,9999999999999999,", "D2", "too many digits"),
    ("costs", COSTS + "1,x,d.b,#REF!,", "D2", "error value #REF!"),
    ("costs", COSTS + "1,x,d.b,5,19", "E2", "not a year"),
    ("costs", COSTS + "1,x,Stationary,5,", "C2", "Did you mean i, Stationery?"),
    ("costs", COSTS + "1,x,d.b,5,\n1,y,d.b,6,", "A3", "already used in row 2"),
    ("costs", COSTS + "1,x,d.b,5,\n2,y,d.b", "row 3", "has 3 cells, but the header has 5"),
    ("costs", COSTS + "1,x,d.b,5,\n2,y,d.b,1,234.50,", "row 3", "has 6 cells"),
    ("costs", COSTS + '1,"x,d.b,5,\n', "row 2", "quotation mark"),
    ("costs", COSTS + "1,x,d.b,5,\n2,y,d.b,6,\n,Total,,12,", "D4", "says 12.00, but the lines add up to 11.00"),
    ("costs", COSTS + "1,x,d.b,5,\n,Subtotal,,5,\n2,y,d.b,6,", "D3", "count them twice"),
    ("costs", "id,item,amount,activty\n1,d.b,5,other", "D1", "looks like “Activity”"),
    ("costs", "id,item,amount,Amount\n1,d.b,5,6", "D1", "More than one column"),
    ("costs", "id,item\n1,d.b", "row 1", "No column for “Amount”"),
    ("costs", "id,item,amount,unit\n1,d.b,5,220 kV", "D2", "Use one of: common, hv, mv, lv"),
    ("costs", ASSETS + "1,61,2019,5,", "", "looks like the file for “Asset register”"),
    ("investments", ASSETS + "1,61,2019,5,", "", "looks like the file for “Asset register”"),
    ("assets", ASSETS + "1,61,2021,5,", "", "looks like the file for “Investment plan”"),
    ("assets", ASSETS + "1,61,03/04/2019,5,", "C2", "day or the month first"),
    ("assets", ASSETS + "1,61,31.02.2019,5,", "C2", "not a date"),
    ("assets", ASSETS + "1,61,2017,5,", "B2", "not in the table for assets commissioned in 2017"),
    ("assets", ASSETS + "1,61,2019,-5,", "D2", "negative"),
    ("assets", ASSETS + "1,61,2019,5,6", "E2", "more than the asset's cost"),
    ("costs", as_xlsx([HEADER, [1, "d.b", 5, "#REF!"]]), "Sheet!D2", "error value #REF!"),
    ("costs", as_xlsx([HEADER, [1, "d.b", 5, "=2020+1"]]), "Sheet!D2", "formula with no saved value"),
    ("costs", as_xlsx([HEADER, [1, "d.b", 0.5]], in_percent), "Sheet!C2", "percentage stands where an amount belongs"),
    ("costs", as_xlsx([HEADER, [1, "d.b", date(2019, 1, 1)]]), "Sheet!C2", "not a number"),
    (
        "assets",
        as_xlsx([["id", "class", "commissioned", "cost"], [1, 61, date(1905, 7, 11), 5]]),
        "Sheet!C2",
        "year 2019 shown as a date",
    ),
    ("costs", as_xlsx([HEADER, [1, "d.b", 5]], two_sheets), "", "more than one sheet"),
    ("costs", as_xlsx([HEADER])[:-40], "", "damaged"),
    ("costs", b"\xd0\xcf\x11\xe0" + "EncryptedPackage".encode("utf-16-le"), "", "protected by a password"),
    (
        "costs",
        repacked(
            as_ods([HEADER]), change=lambda name, data: b"<m><encryption-data/></m>" if "manifest" in name else data
        ),
        "",
        "protected by a password",
    ),
    (
        "costs",
        repacked(as_xlsx([HEADER]), change=lambda name, data: b'<!DOCTYPE a [<!ENTITY b "c">]>' + data),
        "",
        "damaged",
    ),
    ("costs", b"%PDF-1.7", "", "not a table"),
    ("costs", b"", "", "empty"),
    ("costs", '[{"id": "1", "id": "2"}]', "", "given twice"),
    ("costs", '[{"id": "1",]', "", "line 1, column 13"),
]


@pytest.mark.parametrize(
    ("table", "content", "place", "words"), BAD, ids=[f"{n} {each[3]}" for n, each in enumerate(BAD)]
)
def test_the_message_and_the_cell(table, content, place, words):
    [problem] = read(content, table).errors
    assert (problem.place, problem.part) == (place, table)
    assert words in f"{problem.message} {problem.remedy}"


def test_all_problems_come_at_once_with_the_values_found():
    found = read(COSTS + "1,x,zz,abc,\n2,y,d.b,,soon").errors
    assert {(problem.cell, problem.found) for problem in found} == {
        ("C2", "zz"),
        ("D2", "abc"),
        ("D3", ""),
        ("E3", "soon"),
    }


def test_the_limits_are_at_least_100_mb_and_a_million_rows():
    assert sheets.MOST_BYTES >= 100 * 2**20 and sheets.MOST_ROWS > 1_000_000


def test_too_many_rows():
    assert [problem.code for problem in read(b"id,item,amount\n" + b"1,a,1\n" * sheets.MOST_ROWS).errors] == [
        "too_many_rows"
    ]


def _bomb():
    with (
        zipfile.ZipFile(target := BytesIO(as_xlsx([HEADER])), "a", zipfile.ZIP_DEFLATED) as archive,
        archive.open("xl/worksheets/sheet2.xml", "w") as member,
    ):
        for _megabyte in range(100):
            member.write(b" " * 2**20)
    return target.getvalue()


def _stray(sheet):
    sheet["CQ1048576"] = "stray"


def _repeated_forever(name, data):
    return data.replace(b"<table:table-row>", b'<table:table-row table:number-rows-repeated="900000000">')


@pytest.mark.skipif(sys.platform != "linux", reason="The address space is limited only on Linux.")
@pytest.mark.parametrize(
    ("make", "outcome"),
    [
        (_bomb, "0 ['expands']"),
        (lambda: as_xlsx([HEADER, *([n, "d.b", 5] for n in range(8000))], _stray), "8000 []"),
        (lambda: repacked(as_ods([HEADER]), change=_repeated_forever), "0 ['too_many_rows']"),
    ],
)
def test_a_hostile_file_is_dealt_with_inside_a_gigabyte(make, outcome):
    script = (
        "import resource, sys; resource.setrlimit(resource.RLIMIT_AS, (2**30, 2**30))\n"
        "from filings.intake.reader import *\n"
        "r = read_table(frame_of({'methodology': 'ge2019-dispatch', 'calculation_year': 2020}), 'costs', sys.stdin.buffer.read())\n"
        "print(len(r.rows), [p.code for p in r.errors])"
    )
    done = subprocess.run(
        [sys.executable, "-c", script], input=make(), capture_output=True, cwd=DATA.parent.parent, check=False
    )
    assert done.stdout.decode().strip() == outcome, done.stderr.decode()
