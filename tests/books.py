"""An invented distributor's books, as accounting programs export them."""

import json
import re
from decimal import Decimal

import openpyxl

from filings import parameters
from rulebook.methodologies import METHODOLOGIES
from tests.cases import DATA
from tests.stages import RATES

BOOKS = DATA / "books"


def enter_rates(officer):
    """The books' application has the same as New Orleans's."""
    values = {key: Decimal(value) for key, value in RATES.items()}
    methodologies = [METHODOLOGIES["ge2019-distribution"]]
    parameters.enter(
        actor=officer, methodologies=methodologies, first_year=2026, last_year=2030, values=values, decision="1/2026"
    )


def sources(name="postings"):
    return json.loads((BOOKS / f"sources-{name}.json").read_text(encoding="utf-8"))


def a_year_later(name, folder):
    """The same amounts, with each year of the dates and titles moved on by one."""
    if name.endswith(".csv"):
        (folder / name).write_bytes((BOOKS / name).read_bytes().replace(b".2025,", b".2026,"))
        return folder / name
    book = openpyxl.load_workbook(BOOKS / name)
    for cell in (cell for sheet in book for row in sheet.iter_rows(max_row=4) for cell in row):
        if isinstance(cell.value, str):
            cell.value = re.sub(r"\b20\d\d\b", lambda year: str(int(year[0]) + 1), cell.value)
    book.save(folder / name)
    return folder / name
