"""How each table is worked: what a row supplies, which formulas run on it, and which group it is summed in."""

from collections.abc import Callable, Hashable, Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from datetime import date
from decimal import Decimal, localcontext
from functools import cached_property, lru_cache, partial
from itertools import repeat
from typing import Any, TypeAlias

from rulebook.application import Row
from rulebook.engine.arithmetic import WORKING, evaluate_column
from rulebook.engine.graph import STEP, Node
from rulebook.engine.rule import Argument, Rule
from rulebook.engine.units import ANY, GEL, NOT_NEGATIVE, PERCENT, POSITIVE, YEARS, Bounds, Unit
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
PART_FUNDED = "part_funded"
"""Stored sums are grouped by it, and older runs select by it. No rule may: a workbook could not follow an edit."""


def _always(row: Row) -> bool:
    return True


@dataclass(frozen=True)
class Input:
    label: str
    unit: Unit
    read: str | Callable[[Row], Any]
    """The name of a cell, or a function of the row."""
    filed: bool = True
    """False for what is looked up or comes from the audit."""
    is_editable: Callable[[Row], bool] | None = None
    """Whether the application or a finding can set it in a row. None if it never can, or if it decides the group."""
    required: bool = False
    bounds: Bounds = ANY
    part_of: str = ""
    """Another input, which this one cannot exceed."""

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
        return self._worked(rows, self.inputs, formulas or self.formulas)

    def _worked(self, rows: Sequence[Row], inputs: Iterable[str], formulas: Sequence[Node]) -> dict[str, Sequence[Any]]:
        columns: dict[str, Sequence[Any]] = {name: self.inputs[name].column(rows) for name in inputs}
        with localcontext(WORKING):
            for formula in formulas:
                columns[formula.key] = evaluate_column(formula.tree, columns, len(rows))
        return columns

    @cached_property
    def _read_by_money(self) -> set[str]:
        read = {key for formula in self.formulas if formula.unit is GEL for key, _symbol in formula.inputs()}
        return {name for name, each in self.inputs.items() if each.unit is GEL and name in read}

    @cached_property
    def _read_for_each_kind(self) -> set[str]:
        read = {key for formula in self.formulas if formula.unit is not GEL for key, _symbol in formula.inputs()}
        return {name for name, each in self.inputs.items() if each.unit is not GEL or name in read}

    def money_columns(self, rows: Sequence[Row]) -> dict[str, Sequence[Any]]:
        """The same values as `columns` gives, but ages and rates are worked out once for each kind of row."""
        if self.kind_of is None:
            return self.columns(rows)
        kinds = list(map(self.kind_of, rows))
        examples = dict(zip(kinds, rows, strict=True))
        positions = list(map({kind: index for index, kind in enumerate(examples)}.__getitem__, kinds))
        ratios = [each for each in self.formulas if each.unit is not GEL]
        shared = self._worked(list(examples.values()), self._read_for_each_kind, ratios)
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


def _formula(frame: Frame, rule: Rule, of_year: int | None = None, /, **inputs: Argument) -> Node:
    tree, source = rule.tree(rule.in_order((), inputs)), rule.source_in(frame.methodology.texts)
    assert tree and source and rule.unit
    key = key_of(rule.key, of_year)
    return Node(
        key,
        STEP,
        rule.label,
        rule.unit,
        year=of_year,
        source=str(source),
        rule=rule.name,
        tree=tree,
        readings=rule.readings,
    )


def _key(frame: Frame, row: Row, usual: str = "assets") -> str:
    return str(row.get("key") or frame.methodology.split_by or usual)


_FINDING = Input(N_("Amount set by a finding"), GEL, "allowed", filed=False, is_editable=_always)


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
        {"amount": Input(N_("Amount filed"), GEL, "amount", is_editable=_always, required=True), "finding": _FINDING},
        (_formula(frame, row_rules.allowed, filed="amount", finding="finding"),),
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
            "revenue": Input(N_("Revenue"), GEL, "revenue", is_editable=_always, required=True, bounds=NOT_NEGATIVE),
            "cost": Input(N_("Related cost"), GEL, "cost", is_editable=_always, bounds=NOT_NEGATIVE),
            "of_profit": Input(N_("Share of the profit deducted"), PERCENT, percentage(0), filed=False),
            "of_revenue": Input(N_("Share of the revenue deducted"), PERCENT, percentage(1), filed=False),
        },
        (
            _formula(
                frame,
                row_rules.deducted,
                revenue="revenue",
                cost="cost",
                of_profit="of_profit",
                of_revenue="of_revenue",
            ),
        ),
        ("revenue", "deducted"),
    )


@lru_cache(maxsize=40_000)
def _life_of(code: str, commissioned: date) -> Decimal | None:
    life = table_for(commissioned).classes[code].life
    return Decimal(life) if life else None


def _table_life(row: Row) -> Decimal | None:
    return _life_of(row["class"], row["commissioned"])


def _may_have_own_life(row: Row) -> bool:
    return row["commissioned"] < OWN_LIFE_BEFORE and _table_life(row) is not None


def useful_life(row: Row) -> Decimal | None:
    return Decimal(row["useful_life"]) if "useful_life" in row and _may_have_own_life(row) else _table_life(row)


def _asset_formulas(frame: Frame) -> list[Node]:
    formulas: list[Node] = []

    def column(rule: Rule, of_year: int | None = None, /, **inputs: Argument) -> str:
        formulas.append(_formula(frame, rule, of_year, **inputs))
        return formulas[-1].key

    base_year = frame.base_year
    allowed = column(row_rules.allowed, filed="cost", finding="finding")
    funded = column(row_rules.funded, allowed=allowed, third_party_cost="third_party_cost")
    rate = column(row_rules.rate, life="life", life_of_class="table_life")
    age = column(row_rules.age, base_year=base_year, year_commissioned="first_year", month_commissioned="first_month")
    left = column(row_rules.left_in_base_year, base_year, rate=rate, age=age, accumulated="accumulated", cost="cost")
    ageing = {"left_in_base_year": left, "rate": rate, "age": age}
    column(row_rules.opening, allowed=allowed, left=left)
    column(row_rules.opening_funded, funded=funded, left=left)
    column(
        row_rules.retired_value, allowed=allowed, funded=funded, last_year="last_year", base_year=base_year, **ageing
    )
    for year in range(frame.year, frame.years[-1] + 1):
        before, left = left, column(row_rules.left, year, years_on=year - base_year, **ageing)
        used = column(row_rules.used, year, left_before=before, left_after=left, year=year, last_year="last_year")
        column(row_rules.wear, year, allowed=allowed, used=used)
        column(row_rules.wear_funded, year, funded=funded, used=used)
    return formulas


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

    def is_held(row: Row) -> bool:
        return bool(row["commissioned"].year <= base_year)

    def accumulated(row: Row) -> Decimal | None:
        return row.get("accumulated_depreciation") if row["commissioned"].year <= base_year else None

    part_of_cost = partial(Input, unit=GEL, bounds=NOT_NEGATIVE, part_of="cost")
    inputs = {
        "cost": Input(N_("Cost filed"), GEL, "cost", is_editable=_always, required=True, bounds=NOT_NEGATIVE),
        "third_party_cost": part_of_cost(N_("Funded by third parties"), read="third_party_cost", is_editable=_always),
        "accumulated": part_of_cost(N_("Accumulated depreciation"), read=accumulated, is_editable=is_held),
        "finding": replace(_FINDING, bounds=NOT_NEGATIVE),
        "life": Input(
            N_("Useful life"), YEARS, useful_life, filed=False, is_editable=_may_have_own_life, bounds=POSITIVE
        ),
        "table_life": Input(N_("Useful life of the class"), YEARS, _table_life, filed=False),
        "first_year": Input(N_("Year commissioned"), CALENDAR, lambda row: row["commissioned"].year, filed=False),
        "first_month": Input(N_("Month commissioned"), CALENDAR, month, filed=False),
        "last_year": Input(N_("Year retired"), CALENDAR, "retired", filed=False),
    }
    formulas = _asset_formulas(frame)
    return Layout(
        ("unit", "activity", "key", "counts", "intangible", "added", "retired", PART_FUNDED),
        group_of,
        inputs,
        tuple(formulas),
        ("cost", *(formula.key for formula in formulas if formula.unit is GEL)),
        kind_of,
    )
