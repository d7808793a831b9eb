"""A seeded, invented distributor of any size, as files."""

import json
import random
import sys
from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from functools import cached_property
from pathlib import Path
from typing import Any

import xlsxwriter

from benchmarks.measuring import Cost, of_processes
from gnerc.demo import samples
from gnerc.demo.samples import Sample

YEAR, SEED = 2024, 1
RATES = {
    "risk_free_rate": "12.22", "default_spread": "4.16", "country_risk": "5.12", "beta": "0.84",
    "market_premium": "6.17", "debt_cost": "12.93", "x_general": "1.5", "short_term_rate": "12",
}  # fmt: skip
_PLACES = ("Tbilisi", "Kutaisi", "Batumi", "Rustavi", "Gori", "Zugdidi", "თელავი", "ახალციხე")


@dataclass(frozen=True)
class Filing:
    sample: Sample
    findings: list[dict[str, str]]

    def write_application(self, path: Path) -> Path:
        """The figures and the findings, without the tables."""
        figures = {key: str(value) for key, value in (self.sample.figures | RATES).items()}
        head = {"methodology": self.sample.methodology, "calculation_year": YEAR}
        path.write_text(json.dumps(head | {"figures": figures, "findings": self.findings}))
        return path

    def write_csv(self, folder: Path) -> dict[str, Path]:
        paths = {table: folder / f"{table}-{len(rows)}.csv" for table, rows in self.sample.tables.items()}
        for table, path in paths.items():
            path.write_bytes(self.sample.csv(table))
        return paths

    def write_xlsx(self, path: Path) -> Path:
        """With shared strings, numbers and dates as Excel saves them."""
        with xlsxwriter.Workbook(path, {"default_date_format": "yyyy-mm-dd"}) as book:
            head = {"methodology": self.sample.methodology, "calculation_year": YEAR}
            figures = {"key": "value"} | {key: Decimal(value) for key, value in self.sample.figures.items()}
            for name, pairs in (("Application", head), ("Figures", figures)):
                sheet = book.add_worksheet(name)
                for number, pair in enumerate(pairs.items()):
                    sheet.write_row(number, 0, pair)
            for table, rows in self.sample.tables.items():
                sheet, columns = book.add_worksheet(table), list(dict.fromkeys(name for row in rows for name in row))
                sheet.write_row(0, 0, columns)
                for number, row in enumerate(rows, 1):
                    sheet.write_row(number, 0, [row.get(name) for name in columns])
        return path


def generate(lines: int) -> Filing:
    """Two thirds of the lines are assets and a third are costs. One line in 60 has a finding."""
    draw, sample = random.Random(SEED), samples.distribution(YEAR)
    of_costs = [row for row in sample.tables["costs"] if "year" not in row and "confidential" not in row]
    of_assets = sample.tables["assets"]

    def money(about: Decimal) -> Decimal:
        return Decimal(int(float(about) * 100 * draw.lognormvariate(-0.5, 1)) + 100) / 100

    def cost(number: int) -> dict[str, Any]:
        kind = draw.choice(of_costs)
        return kind | {
            "id": f"C{number:06}",
            "description": f"{kind['description']}, {draw.choice(_PLACES)}, invoice {draw.randrange(10**5)}",
            "amount": money(kind["amount"] * len(of_costs) * 3 / lines),
            "year": YEAR - 1,
            "activity": "own",
        }

    def asset(number: int) -> dict[str, Any]:
        kind = draw.choice(of_assets)
        year, value = int(kind["commissioned"][:4]), money(kind["cost"] * len(of_assets) * 3 / 2 / lines)
        # Each table of asset classes has its own years.
        year = min(year + draw.randrange(3), 2017 if year < 2018 else YEAR - 1)
        return kind | {
            "id": f"A{number:06}",
            "name": f"{kind['name'].partition(',')[0]}, {draw.choice(_PLACES)}, no. {draw.randrange(10**4)}",
            "commissioned": date(year, draw.randint(1, 12), draw.randint(1, 28)),
            "cost": value,
            "third_party_cost": round(value / 4, 2) if draw.random() < 0.05 else None,
            "activity": "own",
            "status": "unfinished" if draw.random() < 0.01 else "in_service",
            "retired": YEAR + 1 if draw.random() < 0.01 else None,
        }

    sample.tables = {"costs": list(map(cost, range(lines // 3))), "assets": list(map(asset, range(lines * 2 // 3)))}
    findings = [
        {"table": "costs", "id": row["id"], "allowed": "0", "ground": "10.1.b"}
        for row in draw.sample(sample.tables["costs"], lines // 60)
    ]
    return Filing(sample, findings)


def calculate_command(application: Path, tables: dict[str, Path]) -> list[str]:
    flags = [f"--{table}={path}" for table, path in tables.items()]
    return [sys.executable, "manage.py", "calculate", str(application), *flags, "--json"]


@dataclass
class Files:
    """The large filing. Each file is made when it is first needed."""

    folder: Path
    lines: int

    @cached_property
    def filing(self) -> Filing:
        return generate(self.lines)

    @cached_property
    def xlsx(self) -> Path:
        return self.filing.write_xlsx(self.folder / "filing.xlsx")

    @cached_property
    def application(self) -> Path:
        return self.filing.write_application(self.folder / "application.json")

    @property
    def calculate(self) -> list[str]:
        return calculate_command(self.application, dict.fromkeys(self.filing.sample.tables, self.xlsx))

    def cost(self) -> Cost:
        """Measured anew each time, right beside what it is compared with: a machine's speed drifts."""
        return of_processes(self.calculate)[0]
