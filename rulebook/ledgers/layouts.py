"""How each table is worked: what a row supplies, which formulas run on it, and which group it is summed in."""

from collections.abc import Callable, Hashable, Mapping, Sequence
from dataclasses import dataclass
from decimal import Decimal, localcontext
from functools import lru_cache
from operator import methodcaller
from typing import Any, TypeAlias

from rulebook.application import Row
from rulebook.engine.arithmetic import WORKING, evaluate_column
from rulebook.engine.graph import STEP, Node
from rulebook.engine.rule import Argument, Rule
from rulebook.engine.units import GEL, PERCENT, YEARS, Unit
from rulebook.figures import key_of
from rulebook.law import cost_items
from rulebook.law.asset_classes import OWN_LIFE_BEFORE, table_for
from rulebook.law.places import COMMON
from rulebook.law.revenue_kinds import KINDS
from rulebook.ledgers import row_rules
from rulebook.ledgers.tables import COSTS, IN_SERVICE, INVESTMENTS, OWN, REVENUES
from rulebook.methodology import Frame
from rulebook.text import gettext_noop as N_

Group: TypeAlias = tuple[str, ...]
YES, NO, EARLIER, NEVER = "yes", "no", "earlier", "never"
CALENDAR = Unit("", 0)


@dataclass(frozen=True)
class Input:
    label: str
    unit: Unit
    read: Callable[[Row], Any]
    filed: bool = True
    """False for what is looked up or comes from the audit."""


@dataclass(frozen=True)
class Layout:
    fields: tuple[str, ...]
    """What each part of a group says. Totals select rows by these."""
    group_of: Callable[[Row], Group]
    inputs: Mapping[str, Input]
    formulas: tuple[Node, ...]
    summed: tuple[str, ...]
    kind_of: Callable[[Row], Hashable] | None = None
    """Rows of one kind differ only in money: every other input and formula has the same value for them."""

    def columns(self, rows: Sequence[Row], formulas: Sequence[Node] = ()) -> dict[str, Sequence[Any]]:
        """Inputs and formulas for these rows. A stored run passes the formulas that it was made with."""
        columns: dict[str, Sequence[Any]] = {name: list(map(each.read, rows)) for name, each in self.inputs.items()}
        with localcontext(WORKING):
            for formula in formulas or self.formulas:
                columns[formula.key] = evaluate_column(formula.tree, columns, len(rows))
        return columns

    def money_columns(self, rows: Sequence[Row]) -> dict[str, Sequence[Any]]:
        """The same values as `columns` gives, but ages and rates are worked out once for each kind of row."""
        if self.kind_of is None:
            return self.columns(rows)
        kinds = list(map(self.kind_of, rows))
        examples = dict(zip(kinds, rows, strict=True))
        positions = list(map({kind: index for index, kind in enumerate(examples)}.__getitem__, kinds))
        shared = self.columns(list(examples.values()), [each for each in self.formulas if each.unit is not GEL])
        columns: dict[str, Sequence[Any]] = {
            name: list(map(each.read, rows)) for name, each in self.inputs.items() if each.unit is GEL
        }
        with localcontext(WORKING):
            for formula in (each for each in self.formulas if each.unit is GEL):
                for key in {key for key, _symbol in formula.inputs()} - columns.keys():
                    columns[key] = list(map(shared[key].__getitem__, positions))
                columns[formula.key] = evaluate_column(formula.tree, columns, len(rows))
        return columns


@lru_cache(maxsize=64)
def layout(frame: Frame, table: str) -> Layout:
    if table == COSTS:
        return _costs(frame)
    return _revenues(frame) if table == REVENUES else _assets(frame, table)


def _cell(name: str) -> Callable[[Row], Any]:
    return methodcaller("get", name)


def _formula(frame: Frame, rule: Rule, *arguments: Argument, year: int | None = None) -> Node:
    tree, source = rule.tree(arguments), rule.source_in(frame.methodology.texts)
    assert tree and source and rule.unit
    key = key_of(rule.key, year)
    return Node(
        key,
        STEP,
        rule.label,
        rule.unit,
        year=year,
        source=str(source),
        rule=rule.name,
        tree=tree,
        readings=rule.readings,
    )


def _key(frame: Frame, row: Row, usual: str = "assets") -> str:
    return str(row.get("key") or frame.methodology.split_by or usual)


_FINDING = Input(N_("Amount set by a finding"), GEL, _cell("allowed"), filed=False)


def _costs(frame: Frame) -> Layout:
    def group_of(row: Row) -> Group:
        item = cost_items.ITEMS[row["item"]]
        nature = item.nature
        if "controllable" in row and nature != cost_items.PURCHASE:
            if not row["controllable"]:
                nature = cost_items.NON_CONTROLLABLE
            elif nature == cost_items.NON_CONTROLLABLE:
                nature = cost_items.CONTROLLABLE
        is_fuel = item.code == cost_items.FUEL
        return (
            row.get("unit", COMMON),
            row.get("activity", OWN),
            _key(frame, row, item.key),
            NO if nature == cost_items.PURCHASE else YES,
            nature,
            str(row.get("year", frame.base_year)),
            YES if is_fuel else NO,
            YES if row.get("variable", is_fuel) else NO,
            item.code,
        )

    return Layout(
        ("unit", "activity", "key", "counts", "nature", "year", "fuel", "variable", "item"),
        group_of,
        {"amount": Input(N_("Amount filed"), GEL, _cell("amount")), "finding": _FINDING},
        (_formula(frame, row_rules.allowed, "amount", "finding"),),
        ("amount", "allowed"),
    )


def _revenues(frame: Frame) -> Layout:
    def group_of(row: Row) -> Group:
        kind = KINDS[row["kind"]]
        return (row.get("unit", COMMON), OWN, _key(frame, row), YES, YES if kind.is_sale else NO, kind.code)

    def percentage(index: int) -> Callable[[Row], Decimal]:
        return lambda row: Decimal(KINDS[row["kind"]].percentages(frame.methodology.edition)[index])

    return Layout(
        ("unit", "activity", "key", "counts", "sale", "kind"),
        group_of,
        {
            "revenue": Input(N_("Revenue"), GEL, _cell("revenue")),
            "cost": Input(N_("Related cost"), GEL, _cell("cost")),
            "of_profit": Input(N_("Share of the profit deducted"), PERCENT, percentage(0), filed=False),
            "of_revenue": Input(N_("Share of the revenue deducted"), PERCENT, percentage(1), filed=False),
        },
        (_formula(frame, row_rules.deducted, "revenue", "cost", "of_profit", "of_revenue"),),
        ("revenue", "deducted"),
    )


def useful_life(row: Row) -> Decimal | None:
    life = table_for(row["commissioned"]).classes[row["class"]].life
    if life and row["commissioned"] < OWN_LIFE_BEFORE and "useful_life" in row:
        return Decimal(row["useful_life"])
    return Decimal(life) if life else None


def _assets(frame: Frame, table: str) -> Layout:
    methodology, base_year = frame.methodology, frame.base_year
    last_counted = methodology.investments_until(frame) if table == INVESTMENTS else 9999
    at_year_end = table == INVESTMENTS and methodology.investments_at_year_end

    def group_of(row: Row) -> Group:
        start, retired = row["commissioned"], row.get("retired")
        in_use = row.get("status", IN_SERVICE) == IN_SERVICE and (retired is None or retired > base_year)
        return (
            row.get("unit", COMMON),
            row.get("activity", OWN),
            _key(frame, row),
            YES if in_use and start.year <= last_counted else NO,
            YES if row["class"] == table_for(start).intangible else NO,
            str(start.year) if start.year > base_year else EARLIER,
            str(retired) if retired else NEVER,
            YES if row.get("third_party_cost") else NO,
        )

    def kind_of(row: Row) -> Hashable:
        start, stated = row["commissioned"], row.get("accumulated_depreciation")
        share = None if stated is None else (stated, row["cost"])
        return row["class"], start.year, start.month, row.get("retired"), row.get("useful_life"), share

    def month(row: Row) -> Decimal:
        start = row["commissioned"]
        return Decimal(12 if at_year_end and start.year == frame.year else start.month)

    def accumulated(row: Row) -> Decimal | None:
        return row.get("accumulated_depreciation") if row["commissioned"].year <= base_year else None

    inputs = {
        "cost": Input(N_("Cost filed"), GEL, _cell("cost")),
        "third_party_cost": Input(N_("Funded by third parties"), GEL, _cell("third_party_cost")),
        "accumulated": Input(N_("Accumulated depreciation"), GEL, accumulated),
        "finding": _FINDING,
        "life": Input(N_("Useful life"), YEARS, useful_life, filed=False),
        "first_year": Input(N_("Year commissioned"), CALENDAR, lambda row: row["commissioned"].year, filed=False),
        "first_month": Input(N_("Month commissioned"), CALENDAR, month, filed=False),
        "last_year": Input(N_("Year retired"), CALENDAR, _cell("retired"), filed=False),
    }
    opening_left = key_of("left", base_year)
    formulas = [
        _formula(frame, row_rules.allowed, "cost", "finding"),
        _formula(frame, row_rules.funded, "allowed", "third_party_cost"),
        _formula(frame, row_rules.rate, "life"),
        _formula(frame, row_rules.age, base_year, "first_year", "first_month"),
        _formula(frame, row_rules.left_in_base_year, "rate", "age", "accumulated", "cost", year=base_year),
        _formula(frame, row_rules.opening, "allowed", opening_left),
        _formula(frame, row_rules.opening_funded, "funded", opening_left),
        _formula(
            frame, row_rules.retired_value, "allowed", "funded", "last_year", base_year, opening_left, "rate", "age"
        ),
    ]
    for year in range(frame.year, frame.years[-1] + 1):
        formulas += [
            _formula(frame, row_rules.left, year - base_year, opening_left, "rate", "age", year=year),
            _formula(frame, row_rules.used, f"left.{year - 1}", f"left.{year}", year, "last_year", year=year),
            _formula(frame, row_rules.wear, "allowed", f"used.{year}", year=year),
            _formula(frame, row_rules.wear_funded, "funded", f"used.{year}", year=year),
        ]
    return Layout(
        ("unit", "activity", "key", "counts", "intangible", "added", "retired", "part_funded"),
        group_of,
        inputs,
        tuple(formulas),
        ("cost", *(formula.key for formula in formulas if formula.unit is GEL)),
        kind_of,
    )
