"""How each table is worked: what a row supplies, which formulas run on it, and which group it is summed in."""

from collections.abc import Callable, Hashable, Mapping, Sequence
from dataclasses import dataclass
from datetime import date
from decimal import Decimal, localcontext
from functools import cached_property, lru_cache
from itertools import repeat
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
    read: str | Callable[[Row], Any]
    """The name of a cell, or a function of the row."""
    filed: bool = True
    """False for what is looked up or comes from the audit."""

    def column(self, rows: Sequence[Row]) -> list[Any]:
        return list(map(dict.get, rows, repeat(self.read)) if isinstance(self.read, str) else map(self.read, rows))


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
        columns: dict[str, Sequence[Any]] = {name: each.column(rows) for name, each in self.inputs.items()}
        with localcontext(WORKING):
            for formula in formulas or self.formulas:
                columns[formula.key] = evaluate_column(formula.tree, columns, len(rows))
        return columns

    @cached_property
    def _read_by_money(self) -> set[str]:
        read = {key for formula in self.formulas if formula.unit is GEL for key, _symbol in formula.inputs()}
        return {name for name, each in self.inputs.items() if each.unit is GEL and name in read}

    def money_columns(self, rows: Sequence[Row]) -> dict[str, Sequence[Any]]:
        """The same values as `columns` gives, but ages and rates are worked out once for each kind of row."""
        if self.kind_of is None:
            return self.columns(rows)
        kinds = list(map(self.kind_of, rows))
        examples = dict(zip(kinds, rows, strict=True))
        positions = list(map({kind: index for index, kind in enumerate(examples)}.__getitem__, kinds))
        shared = self.columns(list(examples.values()), [each for each in self.formulas if each.unit is not GEL])
        columns: dict[str, Sequence[Any]] = {
            name: each.column(rows) for name, each in self.inputs.items() if name in self._read_by_money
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


_FINDING = Input(N_("Amount set by a finding"), GEL, "allowed", filed=False)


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
        {"amount": Input(N_("Amount filed"), GEL, "amount"), "finding": _FINDING},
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
            "revenue": Input(N_("Revenue"), GEL, "revenue"),
            "cost": Input(N_("Related cost"), GEL, "cost"),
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
    usual_key = _key(frame, {})

    @lru_cache(maxsize=40_000)
    def of_day(start: date) -> tuple[bool, str, str]:
        added = str(start.year) if start.year > base_year else EARLIER
        return start.year <= last_counted, table_for(start).intangible, added

    def group_of(row: Row) -> Group:
        start, retired = row["commissioned"], row.get("retired")
        in_use = row.get("status", IN_SERVICE) == IN_SERVICE and (retired is None or retired > base_year)
        is_in_time, intangible, added = of_day(start)
        return (
            row.get("unit", COMMON),
            row.get("activity", OWN),
            row.get("key") or usual_key,
            YES if in_use and is_in_time else NO,
            YES if row["class"] == intangible else NO,
            added,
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
        "cost": Input(N_("Cost filed"), GEL, "cost"),
        "third_party_cost": Input(N_("Funded by third parties"), GEL, "third_party_cost"),
        "accumulated": Input(N_("Accumulated depreciation"), GEL, accumulated),
        "finding": _FINDING,
        "life": Input(N_("Useful life"), YEARS, useful_life, filed=False),
        "first_year": Input(N_("Year commissioned"), CALENDAR, lambda row: row["commissioned"].year, filed=False),
        "first_month": Input(N_("Month commissioned"), CALENDAR, month, filed=False),
        "last_year": Input(N_("Year retired"), CALENDAR, "retired", filed=False),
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
