"""The worked cases, and small applications whose results can be worked out by hand."""

import json
from decimal import Decimal
from pathlib import Path

from filings.intake.findings import read_findings
from filings.intake.reader import read_application
from rulebook.application import Application
from rulebook.calculation import calculate
from rulebook.problems import InvalidInput, raise_errors

DATA = Path(__file__).parent / "data"
NEW_ORLEANS = DATA / "new-orleans"
CASES = sorted(path.stem for path in (DATA / "cases").glob("*.json") if "expected" not in path.name)


def case(name):
    return json.loads((DATA / "cases" / f"{name}.json").read_text(encoding="utf-8"))


def expected(name, view="allowed"):
    path = (
        NEW_ORLEANS / "application.expected.json" if name == "new-orleans" else DATA / "cases" / f"{name}.expected.json"
    )
    return {key: Decimal(value) for key, value in json.loads(path.read_text(encoding="utf-8"))[view].items()}


def application(document):
    read = read_application(json.dumps(document, default=str).encode())
    tables = {table: reading.rows for table, reading in read.tables.items()}
    findings, problems = read_findings(read.frame, read.findings, tables)
    raise_errors([*read.problems, *problems])
    return Application(read.frame, read.figures.values, tables, findings)


def results(document, as_filed=False):
    return {key: str(value) for key, value in calculate(application(document), as_filed=as_filed).results.items()}


def problems(document):
    try:
        results(document)
    except InvalidInput as error:
        return error.problems
    raise AssertionError("The application was accepted.")


def changed(document, figures=None, **fields):
    """A figure set to None is taken out."""
    merged = {key: value for key, value in (document["figures"] | (figures or {})).items() if value is not None}
    return document | {"figures": merged} | fields


def rows(*lines):
    return [{"id": f"L{number}", **line} for number, line in enumerate(lines, 1)]


# WACC of exactly 10%: all debt, at 10%.
TEN_PERCENT = {
    "debt_share": 100,
    "debt_cost": 10,
    "risk_free_rate": 10,
    "default_spread": 0,
    "country_risk": 0,
    "beta": 0,
    "market_premium": 0,
}
NO_DRIFT = {
    "cpi.2020": 0,
    "cpi.2021": 0,
    "x_general": 0,
    "receivable_days": 30,
    "payable_days": 30,
    "short_term_rate": 10,
}
DISPATCH = {
    "methodology": "ge2019-dispatch",
    "calculation_year": 2020,
    "period_years": 1,
    "figures": {**TEN_PERCENT, **NO_DRIFT, "energy.2021": 1_000_000},
    "costs": rows({"item": "d.b", "amount": 100_000}),
}
DISTRIBUTION = {
    "methodology": "ge2019-distribution",
    "calculation_year": 2020,
    "period_years": 1,
    "figures": {
        **TEN_PERCENT, **NO_DRIFT, "loss_rate": 0, "energy_cost.2021": 40_000, "purchased_energy.2021": 400_000,
        "energy.hv.2021": 100_000, "energy.mv.2021": 100_000, "energy.lv.2021": 200_000,
    },
    "costs": rows(*({"item": "d.b", "amount": amount, "unit": level} for level, amount in (("hv", 4000), ("mv", 3000), ("lv", 2000)))),
}  # fmt: skip
