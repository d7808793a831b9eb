"""What a determination planned for one year, under the names that the annual report gives it."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from decimal import Decimal

from rulebook.calculation import Inputs
from rulebook.engine.expression import Q, total
from rulebook.engine.graph import FIGURE, Graph
from rulebook.engine.rule import Rule, rule
from rulebook.engine.units import GEL, TETRI_PER_KWH
from rulebook.figures import key_of
from rulebook.interim.annual_report import is_revenue_cap
from rulebook.law import cost_items
from rulebook.law.texts import CAPACITY, GENERATION, NETWORKS
from rulebook.ledgers.layouts import NO, YES
from rulebook.methodologies import guaranteed_capacity, networks_2019
from rulebook.rules import capital, corrections, cost_plus, general, revenue_cap, supply
from rulebook.text import plain, rounded
from rulebook.worksheet import Key, Scope, Topic, Worksheet

_NOT_FUEL = Topic("variable_not_fuel", "")
PRICE_PLACES = 12
"""A price is multiplied by billions of kWh, and the product must still be right to the tetri."""


@dataclass(frozen=True)
class Planned:
    value: Decimal
    node: str
    """The step of the determination's calculation that gives it, or the nearest one; empty if there is none."""


@rule("", GEL, NETWORKS("11(2)"), GENERATION("10¹(2)"))
def forecast_part(lines: Sequence[Q]) -> Q:
    return total(lines)


@rule("", GEL, CAPACITY("18(1)"))
def without_fuel(OPEX: Q, fuel: Sequence[Q]) -> Q:
    return OPEX - total(fuel)


@rule("", TETRI_PER_KWH, CAPACITY("14¹(6)"))
def fixed_part_of_tariff(fixed: Q, K: Q, E: Q) -> Q:
    return fixed * (1 - K / 100) / E * 100


@rule("", TETRI_PER_KWH, CAPACITY("14¹(6) and 16(2)"))
def tariff_without_fuel(of_fixed: Q, variable: Sequence[Q], E: Q) -> Q:
    """The part of the tariff that pays for what the correction of operating costs covers."""
    return of_fixed + total(variable) / E * 100


def planned(inputs: Inputs, year: int, graph: Graph) -> dict[str, Planned]:
    """`graph` is the calculation of `inputs` as it was adopted, and its values stand even if the rules have changed."""
    sheet = Worksheet(inputs.frame, inputs.figures, inputs.summaries, inputs.parameters, dict(graph.nodes))
    frame = inputs.frame
    keys: dict[str, str] = {}
    for unit in frame.units or ("",):
        scope = Scope(sheet, unit, year)
        own = _revenue_cap(scope) if is_revenue_cap(frame.methodology.id) else _cost_plus(scope)
        keys |= {name: key for name, key in (*_common(scope), *own) if key}
    behind = replace(graph, nodes=sheet.nodes).behind(keys.values())
    nodes = Graph({node.key: node for node in behind}, (), {}).evaluated().nodes
    found = {}
    for name, key in keys.items():
        node = nodes[key]
        if node.value is not None:
            places = 2 if node.unit == GEL else PRICE_PLACES
            value = node.value if node.kind == FIGURE else Decimal(plain(rounded(node.value, places)))
            nearest = (each for each in (key, *(key for key, _symbol in node.inputs())) if each in graph.nodes)
            found[name] = Planned(value, next(nearest, ""))
    return found


def _named(scope: Scope, name: str) -> str:
    return key_of(name, scope.place, scope.year)


def _existing(scope: Scope, of_rule: Rule | str) -> Key:
    key = _named(scope, of_rule if isinstance(of_rule, str) else of_rule.key)
    return key if key in scope.sheet.nodes else None


def _common(year: Scope) -> Iterator[tuple[str, Key]]:
    yield _named(year, "planned_rab"), _existing(year, "rab")
    yield _named(year, "planned_depreciation"), _existing(year, "depreciation")


def _volume(year: Scope) -> Iterator[tuple[str, Key]]:
    for place in corrections.places_of(year):
        yield _named(place, "planned_energy"), place[general.ENERGY]
        yield _named(place, "past_tariff"), _existing(place.during(None), general.tariff)


def _revenue_cap(year: Scope) -> Iterator[tuple[str, Key]]:
    assert year.year
    frame = year.frame
    kinds = ((revenue_cap.SALARIES, cost_items.SALARY), (revenue_cap.OTHER_CONTROLLABLE, cost_items.CONTROLLABLE))
    yield from _volume(year)
    yield _named(year, "planned_ncopex"), _existing(year, revenue_cap.ncopex)
    forecast = [revenue_cap.cost_lines(year, *kind, year.year) for kind in kinds]
    yield _named(year, "planned_spopex"), year.step(forecast_part, forecast)
    yield key_of("past_wacc", year.year), capital.wacc.key
    yield "past_x", _existing(year.whole, revenue_cap.efficiency)
    for name, kind in zip(("base_salaries", "base_controllable"), kinds, strict=True):
        yield key_of(name, year.place), revenue_cap.cost_lines(year, *kind, frame.base_year)
    for each in range(frame.year, year.year + 1):
        yield key_of("planned_cpi", each), year.during(each)[revenue_cap.CPI]
    if frame.methodology.levels:
        yield from _supply(year)
    elif year.has(networks_2019.LOSS_RATE) and year.has(networks_2019.LOSS_PRICE):
        yield _named(year, "past_loss_rate"), year[networks_2019.LOSS_RATE]
        yield _named(year, "planned_price"), year[networks_2019.LOSS_PRICE]


def _supply(year: Scope) -> Iterator[tuple[str, Key]]:
    cost, bought = _existing(year, supply.purchases_to_recover), year[supply.PURCHASED_ENERGY]
    # The year's own price, not the period's average: or a year that goes to plan would still be corrected.
    yield _named(year, "planned_price"), year.step(supply.average_price, [cost], [bought], topic=Topic("year", ""))
    yield _named(year, "past_loss_rate"), _existing(year.whole, supply.all_loss_rate) or year[supply.LOSS_RATE]
    yield _named(year, "past_purchase_correction"), _existing(year, supply.purchase_correction)
    if year.has(supply.SEASONAL_INTEREST):
        allowed = year.step(
            supply.purchases_to_recover, None, supply.SEASONAL_INTEREST, None, topic=Topic("interest", "")
        )
        yield _named(year, "past_seasonal_interest"), allowed


def _cost_plus(year: Scope) -> Iterator[tuple[str, Key]]:
    opex, fixed = _existing(year, "opex"), _existing(year, guaranteed_capacity.fixed_cost)
    if fixed is None:
        yield _named(year, "planned_opex"), opex
        yield from _volume(year)
        return
    yield _named(year, "planned_opex"), year.step(without_fuel, opex, guaranteed_capacity.fuel_lines(year))
    if year.has(guaranteed_capacity.CAPACITY_SHARE):
        yield _named(year, "planned_energy"), year[general.ENERGY]
        of_fixed = year.step(fixed_part_of_tariff, fixed=fixed, K=guaranteed_capacity.CAPACITY_SHARE, E=general.ENERGY)
        variable = [
            cost_plus.lines_of(year, each, _NOT_FUEL, variable=YES, fuel=NO)
            for each in (year.frame.base_year, *year.frame.years)
        ]
        part = year.step(tariff_without_fuel, of_fixed=of_fixed, variable=variable, E=general.ENERGY)
        yield _named(year, "past_tariff"), part
