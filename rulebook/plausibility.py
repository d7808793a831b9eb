"""Figures that can be calculated but are probably not what was meant. Each warning's code and key identify it."""

from collections.abc import Iterator, Mapping
from decimal import Decimal

from rulebook.application import FIGURES
from rulebook.calculation import Inputs, unused_figures
from rulebook.engine.graph import TOTAL, Graph
from rulebook.engine.units import GEL, KWH, PERCENT, Unit
from rulebook.figures import Slot, key_of
from rulebook.law.cost_items import ITEMS, NON_CONTROLLABLE
from rulebook.law.texts import GENERATION, NETWORKS, translated
from rulebook.ledgers.layouts import YES, layout
from rulebook.ledgers.summary import ROWS, Summary
from rulebook.ledgers.tables import ASSETS, COSTS, OTHER, TABLES
from rulebook.methodologies.lithuania import LOSS_CEILINGS
from rulebook.methodology import Frame
from rulebook.problems import Problem
from rulebook.rules import working_capital
from rulebook.text import gettext as _
from rulebook.text import grouped, rounded

OUT_OF_SCALE = 100
JUMP = Decimal("0.5")
BALANCE_TOLERANCE = Decimal("0.1")
USUAL_TARIFF = (Decimal("0.002"), Decimal(100))
USUAL_PURCHASE_PRICE = (Decimal(1), Decimal(100))
WRITTEN_OFF_PERCENT = 85
"""A network that is renewed evenly is half written off, and three quarters if its assets serve twice their lives."""


def _warning(
    code: str, key: str, message: str, remedy: str, part: str = FIGURES, found: Decimal | None = None
) -> Problem:
    """An explanation is tied to `found`, so that is written alike in every language."""
    return Problem(code, message, remedy, part, key, found="" if found is None else f"{found:,f}", is_warning=True)


def warnings(inputs: Inputs, graph: Graph | None = None, earlier: Inputs | None = None) -> list[Problem]:
    """`graph` is the calculation, if there is one yet; `earlier` is the same licensee's last filing."""
    frame, values = inputs.frame, {key: given.value for key, given in inputs.figures.items()}
    slots = {key: frame.slots[key] for key in values if key in frame.slots}
    found = [*_unusual(slots, values), *_out_of_scale(slots, values), *_payment_days(values), *_balance(frame, values)]
    found += _outside_period(frame, values, graph)
    if COSTS in inputs.summaries:
        found += _cost_years(frame, inputs.summaries[COSTS])
    if ASSETS in inputs.summaries:
        found += _written_off(frame, inputs.summaries[ASSETS])
    if graph:
        found += [*_odd_results(graph), *_above_loss_ceiling(graph)]
    if earlier:
        found += _jumps(inputs, earlier, slots)
    return found


def _unusual(slots: Mapping[str, Slot], values: Mapping[str, Decimal]) -> Iterator[Problem]:
    for key, slot in slots.items():
        value, figure = values[key], slot.figure
        if not figure.usual or not value:
            continue
        low, high = map(Decimal, figure.usual)
        named = {"title": slot.title, "value": grouped(value), "unit": _(figure.unit.label)}
        if figure.unit is PERCENT and abs(value) < low:
            message = _("“%(title)s” is %(value)s%%, which looks like a fraction.") % named
            yield _warning(
                "fraction", key, message, _("Percentages are entered as such: 5 for 5%, not 0.05."), found=value
            )
        elif not low <= abs(value) <= high:
            message = _("“%(title)s” is %(value)s %(unit)s, which is far from usual.") % named
            yield _warning("wrong_unit", key, message, _("Check that it is in %(unit)s.") % named, found=value)


def _out_of_scale(slots: Mapping[str, Slot], values: Mapping[str, Decimal]) -> Iterator[Problem]:
    """A quantity a hundred times off its own other years, planned and actual alike, is in another unit."""
    series: dict[tuple[str, str], list[str]] = {}
    for key, slot in slots.items():
        if slot.year and slot.figure.unit in (GEL, KWH) and values[key] > 0 and slot.figure.bounds.breach(Decimal(-1)):
            name = slot.figure.name.removeprefix("actual_").removeprefix("planned_")
            series.setdefault((name, slot.place), []).append(key)
    for keys in series.values():
        typical = sorted(values[key] for key in keys)[len(keys) // 2]
        for key in keys:
            if max(values[key] / typical, typical / values[key]) >= OUT_OF_SCALE:
                named = {"title": slots[key].title, "value": grouped(values[key]), "typical": grouped(typical)}
                message = _("“%(title)s” is %(value)s, but about %(typical)s in other years.") % named
                yield _warning(
                    "out_of_scale",
                    key,
                    message,
                    _("Energy is in kWh, not MWh, and money in lari, not thousands."),
                    found=values[key],
                )


def _payment_days(values: Mapping[str, Decimal]) -> Iterator[Problem]:
    for figure, bound, is_latest in (
        (working_capital.RECEIVABLE_DAYS, working_capital.LATEST_RECEIPT, True),
        (working_capital.PAYABLE_DAYS, working_capital.EARLIEST_PAYMENT, False),
        (working_capital.VAT_DAYS, working_capital.EARLIEST_VAT, False),
    ):
        value = values.get(figure.name)
        if value is not None and (value > bound if is_latest else value < bound):
            named = {"title": _(figure.label), "value": value, "bound": bound}
            message = _("“%(title)s” is %(value)s, outside the legal bound. Day %(bound)s is used instead.") % named
            yield _warning(
                "payment_days", figure.name, message, _("Count from the start of the billing month."), found=value
            )


def _balance(frame: Frame, values: Mapping[str, Decimal]) -> Iterator[Problem]:
    """A distributor buys what it delivers plus what it loses. Wheeled energy explains a shortfall."""
    levels = frame.methodology.levels
    rate = sum(values.get(f"loss_rate.{level}", 0) for level in levels) or values.get("loss_rate", Decimal(0))
    for year in frame.years:
        key, energies = f"purchased_energy.{year}", [values.get(f"energy.{level}.{year}") for level in levels]
        if key in frame.slots and values.get(key) and all(energies) and 0 <= rate < 100:
            needed = sum(filter(None, energies), Decimal(0)) / (1 - Decimal(rate) / 100)
            if abs(values[key] / needed - 1) > BALANCE_TOLERANCE:
                named = {"year": year, "bought": grouped(values[key], 0), "needed": grouped(needed, 0)}
                message = (
                    _(
                        "The energy balance of %(year)s does not close: %(bought)s kWh is bought, but deliveries and losses come to %(needed)s kWh."
                    )
                    % named
                )
                yield _warning(
                    "balance", key, message, _("Check both, or say how much is wheeled for others."), found=values[key]
                )


def _outside_period(frame: Frame, values: Mapping[str, Decimal], graph: Graph | None) -> Iterator[Problem]:
    for key in unused_figures(graph, values) if graph else ():
        if key not in frame.slots and (slot := frame.slot(key)) and slot.year:
            message = _("“%(title)s” is not used: the calculation does not reach it.") % {"title": slot.title}
            yield _warning("unused_figure", key, message, _("Check its year."), found=values[key])


def _above_loss_ceiling(graph: Graph) -> Iterator[Problem]:
    for node in graph.nodes.values():
        if node.rule == "excess_losses" and node.value:
            share = graph.nodes[key_of("loss_share", node.place)]
            message = _("“%(title)s” is %(share)s%%, above the ceiling of %(ceiling)s%% (%(source)s).") % {
                "title": share.title,
                "share": share.shown,
                "ceiling": LOSS_CEILINGS[node.place],
                "source": translated(node.source),
            }
            remedy = _("Lower the losses, or explain that the networks' boundaries are now metered.")
            yield _warning("loss_ceiling", key_of("loss_energy", node.place), message, remedy, found=share.shown)


def _cost_years(frame: Frame, costs: Summary) -> Iterator[Problem]:
    fields = layout(frame, COSTS).fields
    groups = [(dict(zip(fields, group, strict=True)), sums) for group, sums in costs.groups.items()]
    counted = [(group, sums) for group, sums in groups if group["counts"] == YES and group["activity"] != OTHER]
    usable = frame.methodology.cost_years(frame)
    unused: dict[str, Decimal] = {}
    for group, sums in counted:
        only_fuel = int(group["year"]) == frame.year and group["fuel"] != YES
        if int(group["year"]) not in usable or only_fuel:
            unused[group["year"]] = unused.get(group["year"], 0) + sums[ROWS]
    for year, count in sorted(unused.items()):
        message = _("Cost lines dated %(year)s are not used (%(count)s in all).") % {"year": year, "count": count}
        remedy = _("This methodology reads the lines of %(years)s.") % {"years": ", ".join(map(str, usable))}
        yield _warning("unused_year", year, message, remedy, COSTS)
    if frame.methodology.texts[0] in (NETWORKS, GENERATION):
        dated = {
            (g["item"], int(g["year"])) for g, sums in counted if g["nature"] == NON_CONTROLLABLE and sums["allowed"]
        }
        for item in sorted(item for item, year in dated if year == frame.base_year):
            if lacking := [str(year) for year in frame.years if (item, year) not in dated]:
                named = {"item": f"{_(ITEMS[item].label)} ({item})", "years": ", ".join(lacking)}
                message = (
                    _(
                        "%(item)s is a non-controllable cost with no forecast for %(years)s, so the tariff leaves it out."
                    )
                    % named
                )
                yield _warning("no_forecast", item, message, _("Add a line for each tariff year."), COSTS)


def _written_off(frame: Frame, assets: Summary) -> Iterator[Problem]:
    """Wrong classes, lives or dates leave little of the assets in use, and so little return and depreciation."""
    fields = layout(frame, ASSETS).fields
    in_use = set(assets.matching(fields, {"counts": YES})) - set(assets.matching(fields, {"activity": OTHER}))
    cost, left = assets.total("allowed", in_use), assets.total("opening", in_use)
    if cost > 0 and (percent := (cost - left) / cost * 100) > WRITTEN_OFF_PERCENT:
        named = {
            "percent": grouped(percent, 1),
            "year": frame.base_year,
            "cost": grouped(cost, 0),
            "left": grouped(left, 0),
        }
        message = _(
            "The assets in use are %(percent)s%% written off at the end of %(year)s: they cost %(cost)s GEL, and %(left)s GEL is left."
        )
        remedy = _(
            "More than %(percent)s%% is unusual. Check their classes, dates, useful lives and accumulated depreciation."
        ) % {"percent": WRITTEN_OFF_PERCENT}
        yield _warning("written_off", TABLES[ASSETS].amount, message % named, remedy, ASSETS, rounded(percent, 1))


def _odd_results(graph: Graph) -> Iterator[Problem]:
    for node in graph.published:
        assert node.value is not None
        low, high = USUAL_PURCHASE_PRICE if node.rule == "purchase_price" else USUAL_TARIFF
        named = {"title": node.title, "value": grouped(node.value), "unit": _(node.unit.label)}
        is_price = node.unit.label == "tetri/kWh" and node.rule != "end_user_tariff"
        if node.value < 0 or (is_price and not low <= node.value <= high):
            message = _("“%(title)s” comes to %(value)s %(unit)s, which is far from usual.") % named
            yield _warning(
                "odd_result", node.key, message, _("Energy is in kWh, not MWh, and money in lari, not thousands.")
            )
    yield from _ledger_scale(graph)


def _ledger_scale(graph: Graph) -> Iterator[Problem]:
    """Costs kept in thousands, beside assets kept in lari, or the reverse."""
    sizes = [(node, abs(node.value)) for node in graph.of_kind(TOTAL) if node.value]
    costs = max((size for node, size in sizes if node.table == COSTS), default=Decimal(0))
    assets = max((size for node, size in sizes if node.column == "opening"), default=Decimal(0))
    if costs and assets and not assets / 300 <= costs <= assets * OUT_OF_SCALE:
        message = _("The cost ledger and the asset register are out of all proportion to each other.")
        yield _warning("out_of_scale", "amount", message, _("Both are in lari, not thousands of lari."), COSTS)


def _jumps(inputs: Inputs, earlier: Inputs, slots: Mapping[str, Slot]) -> Iterator[Problem]:
    def jump(key: str, title: str, now: Decimal, before: Decimal, unit: Unit, part: str) -> Iterator[Problem]:
        if before > 0 and abs(now / before - 1) > JUMP:
            named = {"title": title, "now": f"{grouped(now)} {_(unit.label)}".strip(), "before": grouped(before)}
            message = _("“%(title)s” is %(now)s, against %(before)s in your last filing.") % named
            yield _warning("jump", key, message, _("Check it, or say what changed."), part, now)

    shift = inputs.frame.year - earlier.frame.year
    for key, slot in slots.items():
        then = key if key in earlier.figures else key_of(slot.figure.name, slot.place, slot.year and slot.year - shift)
        steady = slot.figure.bounds.breach(Decimal(-1)) and slot.figure.default is None
        if then in earlier.figures and steady:
            yield from jump(
                key, slot.title, inputs.figures[key].value, earlier.figures[then].value, slot.figure.unit, FIGURES
            )
    for name in inputs.summaries.keys() & earlier.summaries.keys():
        if not TABLES[name].may_be_empty and inputs.summaries[name].groups:
            now, before = (each.summaries[name].total(TABLES[name].amount) for each in (inputs, earlier))
            yield from jump(TABLES[name].amount, _(TABLES[name].label), now, before, GEL, name)
