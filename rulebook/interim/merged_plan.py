"""One year's plan of a utility whose tariffs rest on several determinations, as after a merger."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from decimal import Decimal

from rulebook.engine.expression import Q, total
from rulebook.engine.rule import Rule, rule
from rulebook.engine.units import GEL, KWH, PERCENT, TETRI_PER_KWH
from rulebook.engine.values import value_of
from rulebook.figures import Slot, key_of
from rulebook.interim.annual_report import PAST_X, PLANNED_CPI, UNIT_CPI, UNIT_X
from rulebook.interim.plan import PRICE_PLACES
from rulebook.law.texts import NETWORKS
from rulebook.methodology import Frame
from rulebook.rules import corrections, revenue_cap
from rulebook.rules.loss_correction import PAST_LOSS_RATE, PLANNED_PRICE
from rulebook.text import plain, rounded

_SOURCE = NETWORKS("28(7)")
_OF_LOSSES = (PAST_LOSS_RATE.name, PLANNED_PRICE.name)
_OF_INDEX = (PLANNED_CPI.name, PAST_X.name)
_ENERGY = corrections.ENERGY.planned.name
_PAIRS = (corrections.RAB, corrections.DEPRECIATION, corrections.OPEX, revenue_cap.NCOPEX, revenue_cap.SPOPEX)
_REQUESTED = {pair.planned.name: pair.requested.name for pair in _PAIRS}


@dataclass(frozen=True)
class Part:
    frame: Frame
    """That of its own report on the year."""
    values: Mapping[str, Decimal]
    purchased: Decimal | None
    """A distributor's planned purchases in kWh."""
    units: Mapping[str, str] | None = None
    """The units that are taken, each with the one that it goes into. Otherwise all go into the whole company."""

    @property
    def targets(self) -> Mapping[str, str]:
        return self.units or dict.fromkeys(self.frame.units or ("",), "")


@rule("", KWH, _SOURCE)
def part_losses(E: Sequence[Q], L: Q) -> Q:
    return total(E) / (1 - L / 100) - total(E)


@rule("", PERCENT, _SOURCE)
def merged_loss_rate(losses: Sequence[Q], E: Sequence[Q]) -> Q:
    return total(losses) / (total(E) + total(losses)) * 100


@rule("", TETRI_PER_KWH, _SOURCE)
def merged_price(P: Sequence[Q], E: Sequence[Q]) -> Q:
    return total(price * energy for price, energy in zip(P, E, strict=True)) / total(E)


def _value(of_rule: Rule, **inputs: Decimal | Sequence[Decimal]) -> Decimal:
    return Decimal(plain(rounded(value_of(of_rule, **inputs), PRICE_PLACES)))


def consolidated(
    parts: Sequence[Part], frame: Frame, energy: Mapping[str, Decimal] | None = None
) -> dict[str, Decimal] | None:
    """Amounts add up, and rates must be the same in all parts of a unit; if they are not, there is no common plan.

    `energy` is that of each place at which the parts' own forecasts do not add up. A tariff is left out if the
    parts' differ, since the merger's own determination sets it.
    """
    found: dict[str, list[Decimal]] = defaultdict(list)
    for part in parts:
        for key, value in _taken(part, frame):
            found[key].append(value)
    values = _indexes(parts, frame)
    if values is None:
        return None
    for key, each in found.items():
        figure = frame.slots[key].figure
        if figure.unit in (GEL, KWH):
            values[key] = sum(each, Decimal(0))
        elif len(set(each)) == 1:
            values[key] = each[0]
        elif figure.name != corrections.PAST_TARIFF.name:
            return None
    values |= {key_of(_ENERGY, place, frame.years[-1]): kwh for place, kwh in (energy or {}).items()}
    for unit in frame.units or ("",):
        values |= _losses(parts, frame, unit, values)
    return values


def _key_in(frame: Frame, part: Part, slot: Slot, name: str) -> str | None:
    """Where a part's figure goes; None if it is of a unit that is not taken."""
    if slot.place in part.frame.units:
        return key_of(name, part.targets[slot.place], slot.year) if slot.place in part.targets else None
    of_unit = key_of(name, part.targets.get(""), slot.place, slot.year)
    return of_unit if of_unit in frame.slots else key_of(name, slot.place, slot.year)


def _taken(part: Part, frame: Frame) -> Iterator[tuple[str, Decimal]]:
    apart = (*_OF_LOSSES, *_OF_INDEX, UNIT_CPI.name, UNIT_X.name, *_REQUESTED.values())
    for key, value in part.values.items():
        slot = part.frame.slots[key]
        name = slot.figure.name
        if name in apart or not (target := _key_in(frame, part, slot, name)):
            continue
        yield target, value
        if name in _REQUESTED and (target := _key_in(frame, part, slot, _REQUESTED[name])):
            yield target, part.values.get(key_of(_REQUESTED[name], slot.place, slot.year), value)


@dataclass(frozen=True)
class _Index:
    """What a unit's controllable costs were indexed by."""

    inflation: tuple[tuple[int, Decimal], ...]
    efficiency: Decimal | None


def _index_of(part: Part, unit: str) -> _Index:
    def by_year(name: str, place: str) -> tuple[tuple[int, Decimal], ...]:
        keys = {year: key_of(name, place, year) for year in (part.frame.year, *part.frame.years)}
        return tuple((year, part.values[key]) for year, key in keys.items() if key in part.values)

    if own := by_year(UNIT_CPI.name, unit):
        return _Index(own, part.values.get(key_of(UNIT_X.name, unit, part.frame.years[-1])))
    return _Index(by_year(PLANNED_CPI.name, ""), part.values.get(PAST_X.name))


def _indexes(parts: Sequence[Part], frame: Frame) -> dict[str, Decimal] | None:
    """The earliest index is the company's, and a unit whose own differs keeps it."""
    by_unit: dict[str, _Index] = {}
    for part in parts:
        for unit, target in part.targets.items():
            if by_unit.setdefault(target, _index_of(part, unit)) != _index_of(part, unit):
                return None
    common = max(by_unit.values(), key=lambda index: len(index.inflation))
    found = {key_of(PLANNED_CPI.name, year): cpi for year, cpi in common.inflation} | {PAST_X.name: common.efficiency}
    for unit, index in by_unit.items():
        if index != common:
            found |= {key_of(UNIT_CPI.name, unit, year): cpi for year, cpi in index.inflation}
            found[key_of(UNIT_X.name, unit, frame.years[-1])] = index.efficiency
    return {key: value for key, value in found.items() if value is not None}


def _losses(parts: Sequence[Part], frame: Frame, target: str, merged: Mapping[str, Decimal]) -> dict[str, Decimal]:
    """One rate and one price that give the losses and their cost as the parts planned them."""
    year, levels = frame.years[-1], frame.methodology.levels
    keys = [key_of(name, target, year) for name in _OF_LOSSES]
    if keys[0] not in frame.slots:
        return {}
    losses, prices, weights = [], [], []
    for part in parts:
        for unit in (unit for unit, into in part.targets.items() if into == target):
            own = [part.values[key_of(_ENERGY, place, year)] for place in levels or (unit,)]
            rate, price = (part.values.get(key_of(name, unit, year), Decimal(0)) for name in _OF_LOSSES)
            losses.append(_value(part_losses, E=own, L=rate))
            prices.append(price)
            weights.append(part.purchased or losses[-1])
    if not any(weights):
        return {}
    energy = [merged[key_of(_ENERGY, place, year)] for place in levels or (target,)]
    rate, price = _value(merged_loss_rate, losses=losses, E=energy), _value(merged_price, P=prices, E=weights)
    return dict(zip(keys, (rate, price), strict=True))
