"""The ranges in which the Commission's parameters are plausible, and the WACC that they give.

The ranges guard what is typed and are no part of the law, so a calculation never reads them.
"""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from decimal import Decimal

from rulebook.engine.graph import STEP, Node, out_of_bounds
from rulebook.figures import Slot
from rulebook.law.parameters import Parameters
from rulebook.methodology import Frame, Methodology
from rulebook.problems import Problem
from rulebook.rules import capital
from rulebook.text import gettext as _
from rulebook.text import grouped
from rulebook.worksheet import Scope, Worksheet


@dataclass(frozen=True)
class Range:
    usual: tuple[str, str]
    """A value outside it must be confirmed."""
    most: int
    """No value is further from zero."""
    fractions_to: str = "0"
    """A percentage no further from zero than this was typed as a fraction."""
    may_be_zero: bool = False


_INTEREST = Range(("2", "25"), 60, "0.3")
_PREMIUM = Range(("0.5", "12"), 30, "0.1", may_be_zero=True)
_EFFICIENCY = Range(("0.1", "5"), 25, "0.04", may_be_zero=True)
RANGES = {
    "risk_free_rate": Range(("1", "20"), 60, "0.2"),
    "debt_cost": _INTEREST,
    "short_term_rate": _INTEREST,
    "time_value_rate": _INTEREST,
    "bond_yield": Range(("0.5", "15"), 60, "0.1"),
    "default_spread": _PREMIUM,
    "country_risk": _PREMIUM,
    "debt_premium": _PREMIUM,
    "market_premium": Range(("2", "12"), 30, "0.3"),
    "beta": Range(("0.3", "2"), 5),
    "debt_share": Range(("20", "100"), 100, "1"),
    "profit_tax": Range(("5", "35"), 60, "0.6", may_be_zero=True),
    "x_general": _EFFICIENCY,
    "x_individual": Range(("-5", "5"), 25, "0.04"),
    "efficiency": _EFFICIENCY,
    "profit_rate": Range(("0.5", "10"), 30, "0.1", may_be_zero=True),
}
USUAL_WACC = (5, 25)
_OF_EQUITY_ALONE = (capital.BETA.name, capital.MARKET_PREMIUM.name)


def problems(slots: Mapping[str, Slot], values: Mapping[str, Decimal]) -> Iterator[Problem]:
    """Errors for what is impossible, and warnings for what is unusual. Each has the value's key."""
    has_equity = values.get(capital.DEBT_SHARE.name) != 100
    for key, value in values.items():
        if key in slots and (problem := _problem(key, slots[key], value, has_equity)):
            yield problem


def _problem(key: str, slot: Slot, value: Decimal, has_equity: bool) -> Problem | None:
    if breach := out_of_bounds(slot.node(value), value):
        return Problem(breach.code, breach.message, breach.remedy, key=key)
    plausible = RANGES[slot.figure.name]
    low, high = map(Decimal, plausible.usual)
    named = {"title": slot.title, "value": grouped(value)}
    usual = _("It is usually from %(low)s to %(high)s.") % {"low": grouped(low), "high": grouped(high)}
    if abs(value) > plausible.most:
        return Problem("impossible", _("“%(title)s” cannot be %(value)s.") % named, usual, key=key)
    if 0 < abs(value) <= Decimal(plausible.fractions_to):
        message = _("“%(title)s” is %(value)s%%, which looks like a fraction.") % named
        return Problem("fraction", message, _("Percentages are entered as such: 5 for 5%, not 0.05."), key=key)
    is_idle = slot.figure.name in _OF_EQUITY_ALONE and not has_equity
    if low <= value <= high or (not value and (plausible.may_be_zero or is_idle)):
        return None
    message = _("“%(title)s” is %(value)s, which is unusual.") % named
    return Problem(f"unusual_{key}", message, usual, key=key, is_warning=True)


def cost_of_capital(methodology: Methodology, year: int, parameters: Sequence[Parameters]) -> list[Node]:
    """The steps that end in the WACC of a period that starts in `year`; none if the methodology has no WACC.

    Raises InvalidInput if a component is not set.
    """
    if capital.BETA.id not in methodology.figures_by_id:
        return []
    sheet = Worksheet(Frame(methodology, year - 1, methodology.period[1]), {}, {}, parameters)
    capital.rate_of_return(Scope(sheet))
    return sheet.graph().evaluated().of_kind(STEP)


def wacc_problems(steps: Sequence[Node]) -> Iterator[Problem]:
    """Components that are each plausible can still give a result that is not."""
    for node in steps:
        assert node.shown is not None
        message = _("“%(title)s” comes to %(value)s %(unit)s, which is far from usual.")
        message %= {"title": node.title, "value": grouped(node.shown), "unit": node.unit.label}
        if node.shown < 0:
            yield Problem("negative_return", message, _("Check its components."))
        elif node.rule == capital.wacc.name and not USUAL_WACC[0] <= node.shown <= USUAL_WACC[1]:
            yield Problem("unusual_wacc", message, _("Check its components."), is_warning=True)
