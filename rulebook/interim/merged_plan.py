"""One year's plan of a merged utility, from the plans of its parts."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from decimal import Decimal, localcontext

from rulebook.engine.arithmetic import WORKING, evaluate
from rulebook.engine.expression import Q, total
from rulebook.engine.rule import Rule, rule
from rulebook.engine.units import GEL, KWH, PERCENT, TETRI_PER_KWH
from rulebook.figures import key_of
from rulebook.interim.plan import PRICE_PLACES
from rulebook.law.texts import NETWORKS
from rulebook.methodology import Frame
from rulebook.text import plain, rounded

_SOURCE = NETWORKS("28(7)")
_OF_LOSSES = ("past_loss_rate", "planned_price")


@dataclass(frozen=True)
class Part:
    frame: Frame
    """That of its own report on the year."""
    values: Mapping[str, Decimal]
    purchased: Decimal | None
    """A distributor's planned purchases in kWh."""


@rule("", KWH, _SOURCE)
def part_losses(E: Sequence[Q], L: Q) -> Q:
    return total(E) / (1 - L / 100) - total(E)


@rule("", PERCENT, _SOURCE)
def merged_loss_rate(losses: Sequence[Q], E: Sequence[Q]) -> Q:
    return total(losses) / (total(E) + total(losses)) * 100


@rule("", TETRI_PER_KWH, _SOURCE)
def merged_price(P: Sequence[Q], E: Sequence[Q]) -> Q:
    return total(price * energy for price, energy in zip(P, E, strict=True)) / total(E)


def _value(of_rule: Rule, *arguments: Decimal | Sequence[Decimal]) -> Decimal:
    tree = of_rule.tree([each if isinstance(each, Decimal) else list(map(str, each)) for each in arguments])
    assert tree
    with localcontext(WORKING):
        return Decimal(plain(rounded(evaluate(tree, Decimal), PRICE_PLACES)))


def consolidated(parts: Sequence[Part], frame: Frame) -> dict[str, Decimal] | None:
    """Amounts add up, and other rates must be the same in all parts; if they are not, there is no common plan.

    The tariff is left out, since the merger's own determination sets it.
    """
    found: dict[str, list[Decimal]] = defaultdict(list)
    for part in parts:
        for key, value in part.values.items():
            slot = part.frame.slots[key]
            name = slot.figure.name
            merged = key_of(name, "" if slot.place in part.frame.units else slot.place, slot.year)
            if name not in (*_OF_LOSSES, "past_tariff") and not name.startswith("requested_"):
                found[merged].append(value)
            if name.startswith("planned_") and key_of(name.replace("planned", "requested"), slot.year) in frame.slots:
                requested = part.values.get(key.replace("planned", "requested", 1), value)
                found[merged.replace("planned", "requested", 1)].append(requested)
    if any(part.frame.year != frame.year for part in parts):
        return None
    values = {}
    for key, each in found.items():
        is_amount = frame.slots[key].figure.unit in (GEL, KWH)
        if not is_amount and len(set(each)) > 1:
            return None
        values[key] = sum(each, Decimal(0)) if is_amount else each[0]
    return values | _losses(parts, frame.years[-1])


def _losses(parts: Sequence[Part], year: int) -> dict[str, Decimal]:
    energy, losses, prices, weights = [], [], [], []
    for part in parts:
        for unit in part.frame.units or ("",):
            places = part.frame.methodology.levels or (unit,)
            own = [part.values[key_of("planned_energy", place, year)] for place in places]
            rate, price = (part.values.get(key_of(name, unit, year), Decimal(0)) for name in _OF_LOSSES)
            energy += own
            losses.append(_value(part_losses, own, rate))
            prices.append(price)
            weights.append(part.purchased or losses[-1])
    if not any(weights):
        return {}
    merged = _value(merged_loss_rate, losses, energy), _value(merged_price, prices, weights)
    return {key_of(name, year): value for name, value in zip(_OF_LOSSES, merged, strict=True)}
