"""What makes a finding senseless, or gives it an effect that its author is unlikely to mean."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from decimal import Decimal
from typing import Any

from rulebook import plausibility
from rulebook.application import Row
from rulebook.calculation import Inputs, unused_figures
from rulebook.engine.graph import TOTAL, Graph
from rulebook.law.cost_items import ITEMS, NON_CONTROLLABLE, PURCHASE
from rulebook.ledgers.layouts import YES, Group, layout
from rulebook.ledgers.tables import COSTS, IN_SERVICE, OTHER, TABLES
from rulebook.methodology import Frame
from rulebook.problems import Problem
from rulebook.text import gettext as _
from rulebook.text import grouped
from rulebook.worksheet import Scope, Worksheet

WRONG_RESULTS = ("cost_lost", "counted_twice")
"""The queries that nobody passes without confirming them."""
_OF_NATURE = {"item", "controllable", "variable"}
"""These say what kind of cost a line is. Unlike its activity or unit, they are not meant to take it out or bring it in."""
_OF_SCALE = {"fraction", "wrong_unit", "out_of_scale", "odd_result"}


def changes_row(frame: Frame, table: str, row: Row, changes: Mapping[str, Any]) -> bool:
    """Whether the row says something else afterwards. A blank cell counts as what it stands for."""
    group_of = layout(frame, table).group_of
    ungrouped = {"allowed": row[TABLES[table].amount], "status": IN_SERVICE, "third_party_cost": 0}
    if any(changes[name] != row.get(name, blank) for name, blank in ungrouped.items() if name in changes):
        return True
    return group_of(row) != group_of({**row, **changes})


@dataclass
class Remarks:
    queries: list[Problem] = field(default_factory=list)
    """Its author must confirm these."""
    notes: list[str] = field(default_factory=list)


def cost_remarks(before: Inputs, after: Inputs, old: Sequence[Row], new: Sequence[Row]) -> Remarks:
    """`old` and `new` are the finding's cost lines without it and with it."""
    remarks, frame, pairs = Remarks(), after.frame, list(zip(old, new, strict=True))
    if (rise := sum((_allowed(now) - _allowed(was) for was, now in pairs), Decimal(0))) > 0:
        message = _("This takes out a credit, so the allowed costs rise by %(amount)s GEL.")
        remarks.queries.append(_query("credit_struck", message % {"amount": grouped(rise, 2)}))
    moved = [(was, now) for was, now in pairs if _changes_nature(frame, was, now)]
    if not moved:
        return remarks
    group_of, was_read, is_read = layout(frame, COSTS).group_of, _groups_read(before), _groups_read(after)
    forecasts = _forecasts(after)
    forecast_items = {item for (item, _nature, _year), amount in forecasts.items() if amount}
    lost: dict[str, Decimal] = defaultdict(Decimal)
    doubled: dict[str, Decimal] = defaultdict(Decimal)
    for was, now in moved:
        counted, counts = group_of(was) in was_read, group_of(now) in is_read
        if counted and not counts:
            lost[now["item"]] += _allowed(now)
        elif counts and not counted and (_is_purchase(was["item"]) or was["item"] in forecast_items):
            doubled[was["item"]] += _allowed(now)
    for item, amount in lost.items():
        if all(forecasts.get((item, NON_CONTROLLABLE, year), 0) >= amount > 0 for year in frame.years):
            message = _("%(amount)s GEL leaves the base year's costs. The forecast of “%(item)s” stands in its place.")
            remarks.notes.append(message % _named(item, amount))
        elif amount:
            remarks.queries.append(_lost(item, amount))
    remarks.queries += [_doubled(item, amount) for item, amount in doubled.items() if amount]
    return remarks


def _allowed(row: Row) -> Decimal:
    amount: Decimal = row["allowed" if "allowed" in row else "amount"]
    return amount


def _changes_nature(frame: Frame, was: Row, now: Row) -> bool:
    """Of a line that belongs to the tariff both before and after."""
    if any(row.get("activity") == OTHER or row.get("unit") in frame.deregulated_units for row in (was, now)):
        return False
    return any(was.get(name) != now.get(name) for name in _OF_NATURE)


def _is_purchase(item: str) -> bool:
    return ITEMS[item].nature == PURCHASE


def _named(item: str, amount: Decimal) -> dict[str, str]:
    return {"item": _(ITEMS[item].label), "amount": grouped(amount, 2)}


def _lost(item: str, amount: Decimal) -> Problem:
    message = _("%(amount)s GEL of “%(item)s” will leave the tariff altogether.")
    if _is_purchase(item):
        remedy = _("Electricity for sale is never an operating cost. Check that the figures for purchases include it.")
    else:
        remedy = _(
            "A cost of this kind is taken only from forecasts, and none covers it. To keep it, have the applicant forecast it."
        )
    return _query("cost_lost", message % _named(item, amount), remedy)


def _doubled(item: str, amount: Decimal) -> Problem:
    message = _("%(amount)s GEL may be counted twice: the tariff already takes “%(item)s” from a forecast.")
    return _query("counted_twice", message % _named(item, amount), _("Check the forecast first."))


def _groups_read(inputs: Inputs) -> set[Group]:
    """The groups of cost lines that reach a result. No rate need be set for this."""
    frame = inputs.frame
    sheet = Worksheet(frame, inputs.figures, inputs.summaries, inputs.parameters)
    frame.methodology.calculate(Scope(sheet))
    totals = (node for node in Graph(sheet.nodes, (), {}).behind(sheet.results) if node.kind == TOTAL)
    read = {group for node in totals if node.table == COSTS for group in sheet.groups(COSTS, node.match)}
    earlier_fuel, later_fuel = (
        read.intersection(sheet.groups(COSTS, {"fuel": YES, "year": str(year)}))
        for year in (frame.base_year, frame.year)
    )
    # The calculation year's fuel, where a methodology reads it, takes the place of the base year's.
    return read - earlier_fuel if inputs.summaries[COSTS].total("allowed", later_fuel) else read


def _forecasts(inputs: Inputs) -> dict[tuple[str, str, int], Decimal]:
    """This activity's costs after the base year, by item, nature and year."""
    frame = inputs.frame
    years = set(frame.methodology.cost_years(frame)) - {frame.base_year}
    amounts: dict[tuple[str, str, int], Decimal] = defaultdict(Decimal)
    for group, sums in inputs.summaries[COSTS].groups.items():
        parts = dict(zip(layout(frame, COSTS).fields, group, strict=True))
        if int(parts["year"]) in years and parts["activity"] != OTHER:
            amounts[parts["item"], parts["nature"], int(parts["year"])] += sums["allowed"]
    return amounts


def figure_queries(before: Inputs, after: Inputs, graphs: Sequence[Graph | None], key: str) -> Iterator[Problem]:
    """`graphs` are the calculations without the finding and with it, where they can be made."""
    old, new = graphs
    if new and unused_figures(new, [key]):
        yield _query("unused_figure", _("No formula of this application reads this figure, so nothing will change."))
    known = {(each.code, each.key) for each in plausibility.warnings(before, old)}
    for warning in plausibility.warnings(after, new):
        if warning.code in _OF_SCALE and (warning.key == key or (warning.code, warning.key) not in known):
            yield warning


def no_change(message: str) -> Problem:
    return _query("no_change", message)


def _query(code: str, message: str, remedy: str = "") -> Problem:
    return Problem(code, message, remedy, "findings", is_warning=True)
