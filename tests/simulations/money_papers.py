"""The world's facts as a licensee files them."""

from datetime import date
from decimal import Decimal

from tests.simulations.money_books import COSTS
from tests.simulations.money_script import PERIOD
from tests.simulations.money_world import FIRST_YEAR, GRIDS, PLANT, percent


def key(*parts):
    return ".".join(str(part) for part in parts if part)


def _to_the_tetri(amount):
    return Decimal(amount).quantize(Decimal("0.01"))


def _row(asset):
    day = date(asset.year, asset.month, 28)
    row = {"id": asset.name, "name": asset.name, "class": asset.kind, "commissioned": day, "cost": asset.requested}
    return row | {"unit": asset.place} | ({"justification": "Needed"} if asset.agreed_in else {})


def application(books, firm, year, projects):
    """Its figures and tables, without what the record gives."""
    world, cast, years = books.world, books.cast, range(year + 1, year + 1 + PERIOD)
    places = cast.levels or cast.units
    figures = {"receivable_days": 30, "payable_days": 30}
    figures |= {key("cpi", each): world.inflation(each, year) for each in (year, *years)}
    figures |= {key("capacity", unit): 10 for unit in cast.units} if cast is PLANT else {"loss_rate": world.loss_rate(firm)}  # fmt: skip
    costs = [
        {"id": key("M", place), "item": "d.b", "amount": world.materials(firm, place, year - 1), "unit": place}
        for place in places
    ]
    for each in years:
        figures |= {key("energy", place, each): world.energy(place, each, year) for place in places}
        if cast.levels:
            figures[key("purchased_energy", each)] = bought = world.bought(each, year)
            figures[key("energy_cost", each)] = bought * percent(world.price(each, year))
        if cast is GRIDS:
            figures[key("loss_price", each)] = world.price(each, year)
        for unit in cast.units:
            tax = {"id": key("T", unit, each), "item": "r", "amount": world.tax(firm, unit, each, year), "year": each}
            costs.append(tax | {"unit": cast.places(unit)[-1]})
    register = [each for each in world.assets if each.firm == firm and not each.agreed_in and year == FIRST_YEAR]
    return figures, {"costs": costs, "assets": list(map(_row, register)), "investments": list(map(_row, projects))}


def report(books, firm, year, months=12):
    """Every actual figure of a year or of its first months. A form asks for some of them."""
    world, cast, flows = books.world, books.cast, {}
    figures = {key("actual_cpi", each): world.inflation(each) for each in range(year - PERIOD, year + 1)}
    figures[key("actual_price", year)] = world.price(year)
    for unit in cast.units:
        base, depreciation = world.capital(books.networks(firm, year), unit, year)
        figures[key("actual_rab", unit, year)] = _to_the_tetri(base)
        figures |= {key("months_covered", unit): months} if months < 12 else {}
        flows |= {("depreciation", unit): depreciation, ("ncopex", unit): books.tax_paid(firm, unit, year)}
        flows |= {("energy", place): world.energy(place, year) for place in cast.places(unit)}
    if cast.levels:
        bought = world.bought(year)
        flows |= {("purchased_energy", ""): bought, ("energy_cost", ""): bought * percent(world.price(year))}
        flows |= {(f"{name}_cost", ""): 0 for name in ("capacity", "transmission", "dispatch")}
    for (name, place), amount in flows.items():
        figures[key(f"actual_{name}", place, year)] = _to_the_tetri(Decimal(amount) * months / 12)
    return figures


def own_figures(books, firm, year):
    """With no report, the licensee itself works out inflation, and leaves out what the audit struck."""
    figures = report(books, firm, year)
    for unit in books.cast.units:
        actual, planned = books.actual(firm, COSTS, unit, year), books.planned(COSTS, books.plans(firm, unit, year))
        figures[key("inflation_correction", unit, year)] = _to_the_tetri(actual["materials"] - planned["materials"])
        figures[key("actual_ncopex", unit, year)] = _to_the_tetri(actual["tax"])
    return figures
