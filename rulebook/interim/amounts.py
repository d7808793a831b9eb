"""The corrections that a report finds and that a tariff recovers, before time value, read off their calculations."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from decimal import Decimal

from rulebook.engine.graph import FIGURE_PREFIX, Graph, Node
from rulebook.figures import Figure, key_of
from rulebook.methodologies import adjustments, market_operator, short_filings
from rulebook.methodology import Frame
from rulebook.rules import corrections, cost_plus, fuel, recovery, revenue_cap, supply
from rulebook.rules.recovery import ACCOUNTS, COSTS, FUEL, PURCHASES, Account
from rulebook.text import rounded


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
    rule: str = ""
    """Empty if the amount is given as a figure."""

    @property
    def is_worked_out(self) -> bool:
        """From the year's planned and actual figures."""
        return self.rule in _BY_RULE

    def supersedes(self, earlier: "Amount") -> bool:
        """Whether it works out anew what was found earlier. Under Annex 3 a year's correction has two parts, and an
        amount that is brought forward beside one of them is the other."""
        if earlier.is_worked_out or self.rule in _HALVES:
            return self.rule == earlier.rule
        return self.is_worked_out


_BY_RULE = {
    revenue_cap.year_correction.name: COSTS,
    cost_plus.operating_gap.name: COSTS,
    cost_plus.capital_gap.name: COSTS,
    supply.purchase_gap.name: PURCHASES,
    fuel.fuel_gap.name: FUEL,
}
_HALVES = (cost_plus.operating_gap.name, cost_plus.capital_gap.name)
_CARRIED = (*((account.carried, account) for account in ACCOUNTS), (recovery.DEREGULATED, COSTS))
_RECOVERED = tuple((account.recovered, account) for account in ACCOUNTS)


def total(amounts: Iterable[Amount]) -> Decimal:
    return rounded(sum((each.value for each in amounts), Decimal(0)), 2)


def _amount(account: Account, node: Node, tariff_year: int = 0, sign: int = 1) -> Amount:
    assert node.year and node.value is not None
    return Amount(account, node.place, node.year, node.value * sign, node.key, tariff_year, node.rule)


def _account_of(node: Node, figures: Iterable[tuple[Figure, Account]]) -> Account | None:
    for figure, account in figures:
        if node.key == FIGURE_PREFIX + key_of(figure.name, node.place, node.year):
            return account
    return None


def found_by(report: Graph) -> list[Amount]:
    return [_amount(_BY_RULE[node.rule], node) for node in report.nodes.values() if node.rule in _BY_RULE]


def claimed_by(graph: Graph) -> Iterator[Amount]:
    """What an application says is owed: amounts that it brings forward, and then those that it works out."""
    for node in graph.nodes.values():
        if node.year and (account := _account_of(node, _CARRIED)):
            yield _amount(account, node)
    yield from found_by(graph)


def recovered_by(frame: Frame, graph: Graph) -> Iterator[Amount]:
    """Each with the tariff year that bears it."""
    first = frame.years[0]
    for node in graph.nodes.values():
        if node.year is None:
            continue
        lagged = node.year + revenue_cap.LAG
        own_year = lagged if lagged in frame.years else first
        if node.rule in _BY_RULE:
            yield _amount(_BY_RULE[node.rule], node, own_year)
        elif node.rule == adjustments.collected.name:
            yield _amount(PURCHASES, node, first)
        elif node.rule == adjustments.yearly_part.name:
            yield from (_amount(COSTS, node, year) for year in frame.years)
        elif node.rule:
            continue
        elif account := _account_of(node, _RECOVERED):
            yield _amount(account, node, own_year, -1)
        elif account := _account_of(node, _CARRIED):
            yield _amount(account, node, first)


def time_value(frame: Frame, graph: Graph, amount: Amount) -> Decimal:
    """What the act adds to an amount that it recovers, or to a part of one."""
    if frame.methodology is short_filings.FUEL_ADJUSTMENT:
        gap, whole = (
            graph.nodes[key].value for key in (amount.node, key_of(short_filings.fuel_correction.key, amount.unit))
        )
        return amount.value * (whole / gap - 1) if gap and whole else Decimal(0)
    if frame.methodology is market_operator.OF_2019 and amount.rule == cost_plus.operating_gap.name:
        return Decimal(0)  # Annex 3, Art. 18(4) and 19.
    factor = Decimal(1)
    for year in range(amount.year, amount.tariff_year):
        rate = graph.nodes.get(FIGURE_PREFIX + key_of(corrections.TIME_VALUE_RATE.name, year))
        factor *= 1 + (rate.value / 100 if rate and rate.value else 0)
    return amount.value * (factor - 1)
