"""Invented applications. A seed and a year always give the same one."""

import csv
import random
from collections.abc import Sequence
from dataclasses import dataclass, field
from decimal import Decimal
from io import StringIO
from typing import Any

SECRET = "SECRETMARKER"
"""Put into everything that the demo withholds, so that a crawl can prove that none of it gets out."""

_COSTS = (
    ("Wages of line crews", "c.a", 21_000_000, "lv"),
    ("Wages of substation staff", "c.a", 6_400_000, "common"),
    ("Wages of meter readers and billing staff", "c.b", 7_300_000, "common"),
    ("Wages of the head office", "c.c", 8_900_000, "common"),
    ("Fuel for service vehicles", "d.a", 2_400_000, "common"),
    ("Cable, insulators and poles", "d.b", 4_700_000, "lv"),
    ("Transformer oil and spare parts", "d.b", 1_300_000, "mv"),
    ("Repairs by own crews", "e.a", 3_600_000, "common"),
    ("Clearing vegetation under lines", "e.b", 2_900_000, "mv"),
    ("Overhaul of 110 kV breakers", "e.b", 1_100_000, "hv"),
    ("Office electricity and heating", "g.a", 620_000, "common"),
    ("Mobile data for meters", "h.c", 540_000, "common"),
    ("Audit of the accounts", "k.a", 210_000, "common"),
    ("Guarding of substations", "m.a", 1_900_000, "common"),
    ("Lease of the regional depot", "n.b", 760_000, "common"),
    ("Lease of executive cars", "n.a", 480_000, "common"),
    ("Insurance of network assets", "o.b", 830_000, "common"),
    ("Billing software licences", "u.e", 1_050_000, "common"),
    ("Bad debts written off", "u.g", 2_650_000, "common"),
    ("ჯარიმა და საურავი", "u.g", 340_000, "common"),
    ("Brand advertising", "h.d", 910_000, "common"),
    ("New Year banquet", "l", 190_000, "common"),
)
_FORECASTS = (("Regulatory fee", "q", 950_000), ("Property tax", "r", 2_900_000), ("Land tax", "s", 410_000))
_ASSETS = (
    ("110 kV overhead line", "hv", "51", "20.1", 7_000_000),
    ("110/10 kV transformer", "hv", "61", "20.2", 4_000_000),
    ("10 kV overhead line", "mv", "55", "21.1", 9_000_000),
    ("10 kV cable", "mv", "56", "21.2", 6_000_000),
    ("0.4 kV overhead line", "lv", "57", "22.1", 13_000_000),
    ("Meters", "lv", "79", "23", 5_000_000),
    ("Service vehicles", "common", "20", "10", 1_500_000),
)
_ENERGY = {"hv": 310_000_000, "mv": 720_000_000, "lv": 1_850_000_000}


@dataclass
class Sample:
    methodology: str
    year: int
    figures: dict[str, Any]
    tables: dict[str, list[dict[str, Any]]] = field(default_factory=dict)
    summary: tuple[str, str] = ("", "")
    details: dict[str, Any] = field(default_factory=dict)

    def csv(self, table: str) -> bytes:
        rows, text = self.tables[table], StringIO()
        writer = csv.DictWriter(text, list(dict.fromkeys(name for row in rows for name in row)))
        writer.writeheader()
        writer.writerows(rows)
        return text.getvalue().encode()


def _tables(
    year: int, seed: int, scale: float, by_level: bool, years: Sequence[int]
) -> dict[str, list[dict[str, Any]]]:
    draw = random.Random(seed)

    def money(about: float) -> Decimal:
        return Decimal(int(about * scale * draw.uniform(90, 110))) / 100

    def unit(level: str) -> str:
        return level if by_level else "common"

    costs = [
        {"description": text, "item": item, "amount": money(size), "unit": unit(level)}
        for text, item, size, level in _COSTS
    ]
    costs += [
        {"description": text, "item": item, "amount": money(size), "year": each}
        for text, item, size in _FORECASTS
        for each in (year - 1, *years)
    ]
    costs.append(
        {
            "description": f"Protection of control systems, contract {SECRET}",
            "item": "k.e",
            "amount": money(700_000),
            "confidential": "yes",
        }
    )
    assets = [
        {
            "name": f"{name}, {built}",
            "class": new if built >= 2018 else old,
            "commissioned": f"{built}-{draw.randint(1, 12):02}-15",
            "cost": money(size),
            "unit": unit(level),
        }
        for built in range(2002, year, 3)
        for name, level, new, old, size in _ASSETS
    ]
    plan = [
        {
            "name": f"{name}, renewal in {built}",
            "class": new,
            "commissioned": built,
            "cost": money(size / 2),
            "unit": unit(level),
            "justification": "Replaces worn equipment",
        }
        for built in range(year, year + 3)
        for name, level, new, _old, size in _ASSETS[::2]
    ]
    revenues = [
        {
            "description": "Rent of poles to telecom companies",
            "kind": "identified",
            "revenue": money(1_400_000),
            "cost": money(300_000),
        },
        {"description": "Reconnection fees", "kind": "reconnection", "revenue": money(380_000)},
    ]
    tables = {"costs": costs, "assets": assets, "investments": plan, "revenues": revenues}
    return {
        name: [{"id": f"{name[0].upper()}{number:03}", **row} for number, row in enumerate(rows, 1)]
        for name, rows in tables.items()
    }


def _common(year: int) -> dict[str, Any]:
    return {f"cpi.{each}": "3.2" for each in range(year, year + 4)} | {"receivable_days": 50, "payable_days": 30}


def distribution(year: int, seed: int = 1, scale: float = 1) -> Sample:
    years, figures = range(year + 1, year + 4), _common(year)
    for index, each in enumerate(years):
        energy = {level: int(kwh * scale * 1.02**index) for level, kwh in _ENERGY.items()}
        bought = int(sum(energy.values()) / 0.94)
        figures |= {f"energy.{level}.{each}": kwh for level, kwh in energy.items()} | {
            f"purchased_energy.{each}": bought
        }
        prices = {
            "energy_cost": 0.082 + 0.002 * (year - 2020),
            "capacity_cost": 0.011,
            "transmission_cost": 0.014,
            "dispatch_cost": 0.004,
        }
        figures |= {f"{name}.{each}": int(bought * price) for name, price in prices.items()}
    for level, consumers, staff, loss in (
        ("hv", 40, 140, "0.9"),
        ("mv", 4_600, 320, "2.1"),
        ("lv", 500_000, 440, "3.0"),
    ):
        count = int(consumers * scale)
        figures |= {
            f"consumers.{level}": count,
            f"meters.{level}": int(count * 1.2),
            f"staff.{level}": int(staff * scale),
            f"loss_rate.{level}": loss,
        }
    summary = (
        "We ask for new distribution and household tariffs for three years. They pay for renewing worn lines and meters, and for dearer electricity.",
        "ვითხოვთ განაწილებისა და სამომხმარებლო ახალ ტარიფებს სამი წლით. ისინი დაფარავს გაცვეთილი ხაზებისა და მრიცხველების განახლებას და გაძვირებულ ელექტროენერგიას.",
    )
    return Sample("ge2019-distribution", year, figures, _tables(year, seed, scale, True, years), summary)


def single_tariff(methodology: str, year: int, kwh: int, scale: float) -> Sample:
    years = range(year + 1, year + 4)
    figures = _common(year) | {f"energy.{each}": kwh for each in years}
    summary = ("We ask for a new tariff for the next three years.", "ვითხოვთ ახალ ტარიფს მომდევნო სამი წლისთვის.")
    return Sample(methodology, year, figures, _tables(year, kwh, scale, False, years), summary)


def import_cap(year: int) -> Sample:
    figures = {
        "energy": 42_000_000,
        "contract_price": "0.1385",
        "customs_fee": 400,
        "operator_fee": 7_800,
        "regulation_fee": 11_500,
    }
    return Sample(
        "ge2019-import-cap",
        year,
        figures,
        summary=("We ask for the price cap of our winter imports.", "ვითხოვთ ზამთრის იმპორტის ზღვრულ ფასს."),
    )


def normative_losses(year: int) -> Sample:
    figures: dict[str, Any] = {
        f"actual_loss_rate.{year - back}": rate for back, rate in ((4, "6.9"), (3, "6.5"), (2, "6.2"))
    }
    for level, received, lost in (
        ("hv", 2_700_000_000, 27_000_000),
        ("mv", 362_000_000, 63_000_000),
        ("lv", 0, 92_000_000),
    ):
        figures |= {
            f"received.{level}": received,
            f"delivered.{level}": _ENERGY[level],
            f"metered_losses.{level}": lost,
        }
    return Sample("ge-normative-losses", year, figures)
