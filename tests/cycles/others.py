"""Applications other than a distributor's, with figures that can be worked out in the head."""

from gnerc.demo.samples import Sample
from tests.cases import rows
from tests.cycles.plain import LAND, common

TRANSMISSION, CAPACITY = "ge2019-transmission", "ge2019-guaranteed-capacity"
MARKET, LITHUANIA = "ge2018-draft-market-operator", "lt2004-transmission"


def transmission(year, costs):
    """The costs and a return of 1,000,000 GEL, on 100m kWh."""
    figures = common(year) | {f"energy.{each}": 10**8 for each in range(year + 1, year + 4)}
    return Sample(TRANSMISSION, year, figures, {"costs": rows({"item": "d.b", "amount": costs}), "assets": rows(LAND)})


def gas_plant(year):
    """Unit A burns 5,000,000 GEL of fuel for 100m kWh: 5 tetri."""
    figures = {f"energy.A.{year + 1}": 10**8, f"standby_days.A.{year + 1}": 300, "capacity_share.A": 100}
    figures |= {"receivable_days": 30, "payable_days": 30}
    tables = {"costs": rows({"item": "d.a", "amount": 5 * 10**6}), "assets": rows(LAND)}
    return Sample(CAPACITY, year, figures, tables, details={"units": ["A"]})


def energy_balance(lost, technical):
    figures = {"received.hv": 100_000, "received.mv": 0, "received.lv": 0, "delivered.hv": 0, "delivered.mv": 0}
    return figures | {"delivered.lv": 100_000 - lost, "technical_loss_rate": technical}


def loss_norm():
    """6% for 2020 to 2022: 1, 2 and 3 by level."""
    metered = {"metered_losses.hv": 1000, "metered_losses.mv": 2000, "metered_losses.lv": 3000}
    return Sample("ge-normative-losses", 2019, energy_balance(6000, 6) | metered | {"benchmark_loss_rate": 6})


def market_operator():
    """For 2021: 2,000 GEL to enter, 1,200 a year in each market, and 0.20 and 0.05 for each unit traded."""
    costs = {"entry": 10_000, "administration": 120_000, "counterparty": 40_000, "bilateral": 10_000}
    figures = {f"cost.{service}": cost for service, cost in costs.items()}
    figures |= {"participants": 95, "new_participants": 5, "leaving_participants": 0}
    return Sample(MARKET, 2020, figures | {"traded.counterparty": 10**5, "traded.bilateral": 10**5})


def lithuanian_operator(year):
    """10,000,000 LTL on 1,000m kWh, with inflation equal to efficiency: a first cap of 0.01 LTL/kWh."""
    figures = {"asset_value": 10**7, "network_costs": 5 * 10**6, "own_use": 0, "loss_energy": 2 * 10**7}
    figures |= {"generation_price": "0.1", f"cpi.{year + 1}": 2}
    for each in range(year + 1, year + 4):
        figures |= {f"energy.{each}": 10**9, f"projected_revenue.{each}": 10**7}
    return Sample(LITHUANIA, year, figures)
