"""The live workbook, recalculated by LibreOffice."""

import json
from decimal import Decimal

import openpyxl
import pytest
from django.core.management import call_command

from tests import cases, spreadsheets
from tests.filings.intake.files import repacked
from tests.stages import audited, body, new_orleans, report_published, signed_in

HOSTILE = ['=HYPERLINK("http://example.org")', "+1+1", "@SUM(A1)", "bell\x07 and \x00 and \ufffe", "<r>x</r>", "{=A1}"]


def written(document, path):
    path.with_suffix(".json").write_text(json.dumps(document))
    call_command("calculate", path.with_suffix(".json"), xlsx=path)
    return path


@pytest.fixture(scope="module")
def recalculated(tmp_path_factory):
    folder = tmp_path_factory.mktemp("workbooks")
    for name in cases.CASES:
        written(cases.case(name), folder / f"{name}.xlsx")
    # A saved value that is wrong on purpose shows whether LibreOffice really recalculates.
    stale = repacked(
        (folder / "ge2019-import-cap.xlsx").read_bytes(),
        change=lambda name, data: data.replace(b"</f><v>", b"</f><v>9"),
    )
    (folder / "stale.xlsx").write_bytes(stale)
    return {
        path.stem: spreadsheets.results_of(path) for path in spreadsheets.convert(sorted(folder.glob("*.xlsx")), folder)
    }


def agree(got, wanted):
    assert {key: got[key] for key in wanted} == pytest.approx(
        {key: float(value) for key, value in wanted.items()}, rel=0, abs=0.011
    )
    exact = [key for key in wanted if key.startswith(("tariff", "end_user", "price", "purchase", "wacc", "normative"))]
    assert {key: Decimal(str(got[key])) for key in exact} == {key: Decimal(wanted[key]) for key in exact}


def test_recalculation_is_really_forced(recalculated):
    agree(recalculated["stale"], cases.expected("ge2019-import-cap"))


@pytest.mark.parametrize("name", cases.CASES)
def test_it_recalculates_to_the_expected_results(recalculated, name):
    agree(recalculated[name], cases.expected(name))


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
