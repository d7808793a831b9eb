"""The corrections that a report finds and that a tariff recovers, before time value, read off their calculations."""

from collections.abc import Iterator
from dataclasses import dataclass
from decimal import Decimal

from rulebook.engine.graph import FIGURE, Graph, Node
from rulebook.methodologies import adjustments
from rulebook.methodology import Frame
from rulebook.rules import cost_plus, fuel, recovery, revenue_cap, supply
from rulebook.rules.recovery import ACCOUNTS, COSTS, FUEL, PURCHASES, Account


@dataclass(frozen=True)
class Amount:
    account: Account
    unit: str
    year: int
    """The year that is corrected."""
    value: Decimal
    """Positive if consumers pay it."""
    node: str
    tariff_year: int = 0


_BY_RULE = {
    revenue_cap.year_correction.name: COSTS,
    cost_plus.operating_gap.name: COSTS,
    cost_plus.capital_gap.name: COSTS,
    supply.purchase_gap.name: PURCHASES,
    fuel.fuel_gap.name: FUEL,
}
_CARRIED = {account.carried.name: account for account in ACCOUNTS} | {recovery.DEREGULATED.name: COSTS}
_RECOVERED = {account.recovered.name: account for account in ACCOUNTS}


def _amount(account: Account, node: Node, tariff_year: int = 0, sign: int = 1) -> Amount:
    assert node.year and node.value is not None
    return Amount(account, node.place, node.year, node.value * sign, node.key, tariff_year)


def found_by(report: Graph) -> list[Amount]:
    return [_amount(_BY_RULE[node.rule], node) for node in report.nodes.values() if node.rule in _BY_RULE]


def recovered_by(frame: Frame, graph: Graph) -> Iterator[Amount]:
    """Each with the tariff year that bears it."""
    first = frame.years[0]
    for node in graph.nodes.values():
        if node.year is None:
            continue
        name = node.name.partition(".")[0] if node.kind == FIGURE else ""
        lagged = node.year + revenue_cap.LAG
        own_year = lagged if lagged in frame.years else first
        if node.rule in _BY_RULE:
            yield _amount(_BY_RULE[node.rule], node, own_year)
        elif name in _RECOVERED:
            yield _amount(_RECOVERED[name], node, own_year, -1)
        elif name in _CARRIED:
            yield _amount(_CARRIED[name], node, first)
        elif node.rule == adjustments.collected.name:
            yield _amount(PURCHASES, node, first)
        elif node.rule == adjustments.yearly_part.name:
            yield from (_amount(COSTS, node, year) for year in frame.years)
