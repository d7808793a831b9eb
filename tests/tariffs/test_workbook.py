"""The live workbook, recalculated by LibreOffice."""

import copy
import json
from decimal import Decimal

import openpyxl
import pytest
from django.core.management import call_command

from tests import cases, spreadsheets
from tests.filings.intake.files import repacked
from tests.stages import audited, body, new_orleans, report_published, signed_in

FACTOR = Decimal("1.01")
HOSTILE = ['=HYPERLINK("http://example.org")', "+1+1", "@SUM(A1)", "bell\x07 and \x00 and \ufffe", "<r>x</r>", "{=A1}"]


def written(document, path):
    path.with_suffix(".json").write_text(json.dumps(document))
    call_command("calculate", path.with_suffix(".json"), xlsx=path)
    return path


def edit(document, source, target):
    """Change the same inputs in the workbook and in the application: every other figure, and the tables' amounts."""
    document, book = copy.deepcopy(document), openpyxl.load_workbook(source)
    audited_keys = {finding["id"] for finding in document.get("findings", ())}
    for key, cell in list(book["Figures"].iter_rows(min_row=2, max_col=2))[::2]:
        if key.value in document["figures"] and key.value not in audited_keys:
            cell.value = float(value := Decimal(document["figures"][key.value]) * FACTOR)
            document["figures"][key.value] = f"{value:f}"
    for table, field, heading in (
        ("costs", "amount", "Amount filed"),
        ("assets", "cost", "Cost filed"),
        ("revenues", "revenue", "Revenue"),
    ):
        for number, line in enumerate(document.get(table, ()), 2):
            sheet = book[table.title()]
            column = [cell.value for cell in sheet[1]].index(heading) + 1
            line[field] = str(
                Decimal(line[field]) * (2 if number % 3 else 1) if table != "revenues" else Decimal(line[field]) + 1000
            )
            sheet.cell(number, column).value = float(line[field])
    book.save(target)
    return document


@pytest.fixture(scope="module")
def recalculated(tmp_path_factory):
    folder, edited = tmp_path_factory.mktemp("workbooks"), {}
    for name in cases.CASES:
        edited[name] = edit(
            cases.case(name), written(cases.case(name), folder / f"{name}.xlsx"), folder / f"{name}-edited.xlsx"
        )
    # A saved value that is wrong on purpose shows whether LibreOffice really recalculates.
    stale = repacked(
        (folder / "ge2019-import-cap.xlsx").read_bytes(),
        change=lambda name, data: data.replace(b"</f><v>", b"</f><v>9"),
    )
    (folder / "stale.xlsx").write_bytes(stale)
    return {
        path.stem: spreadsheets.results_of(path) for path in spreadsheets.convert(sorted(folder.glob("*.xlsx")), folder)
    }, edited


def agree(got, wanted):
    assert {key: got[key] for key in wanted} == pytest.approx(
        {key: float(value) for key, value in wanted.items()}, rel=0, abs=0.011
    )
    exact = [key for key in wanted if key.startswith(("tariff", "end_user", "price", "purchase", "wacc", "normative"))]
    assert {key: Decimal(str(got[key])) for key in exact} == {key: Decimal(wanted[key]) for key in exact}


def test_recalculation_is_really_forced(recalculated):
    agree(recalculated[0]["stale"], cases.expected("ge2019-import-cap"))


@pytest.mark.parametrize("name", cases.CASES)
def test_it_recalculates_to_the_expected_results(recalculated, name):
    agree(recalculated[0][name], cases.expected(name))


@pytest.mark.parametrize("name", cases.CASES)
def test_after_an_edit_it_gives_what_the_product_would(recalculated, name):
    got, wanted = recalculated[0][f"{name}-edited"], cases.results(recalculated[1][name])
    assert got != recalculated[0][name]
    agree(got, wanted)


def test_users_text_stays_text(tmp_path):
    costs = [
        {"id": f"={number}", "description": text, "item": "d.b", "amount": 1} for number, text in enumerate(HOSTILE)
    ]
    sheet = openpyxl.load_workbook(written(cases.changed(cases.DISPATCH, costs=costs), tmp_path / "hostile.xlsx"))[
        "Costs"
    ]
    assert {cell.data_type for row in sheet.iter_rows(min_row=2, max_col=2) for cell in row} == {"s"}
    assert sheet["B2"].value == HOSTILE[0]


def test_the_public_workbook_has_no_confidential_line_and_still_gives_the_tariff(
    company, commission, rates, clock, tmp_path
):
    docket, audit = audited(company, commission, new_orleans(secret=("L134", "L162")))
    report_published(commission, audit, clock)
    run = docket.version.runs.last()
    content = body(signed_in().get(f"{run.get_absolute_url()}workbook/"))
    words = spreadsheets.words_of(content)
    assert (
        "L135" in words
        and "L134" not in words
        and "L162" not in words
        and "supervision and engineering" not in words.split("L135")[0]
    )
    (tmp_path / "public.xlsx").write_bytes(content)
    agree(
        spreadsheets.results_of(spreadsheets.convert([tmp_path / "public.xlsx"], tmp_path)[0]),
        cases.expected("new-orleans"),
    )
    assert "L134" in spreadsheets.words_of(
        body(signed_in(commission.officer).get(f"{run.get_absolute_url()}workbook/"))
    )
