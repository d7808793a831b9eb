"""The normative loss rate of a transmission or distribution network, and its split by voltage level."""

import sys
from collections.abc import Sequence
from decimal import Decimal

from rulebook.engine.expression import Q, equal, least, round_to, total, where
from rulebook.engine.rule import rule
from rulebook.engine.units import FLAG, KM, KVA, KWH, PERCENT, RATE, SQUARE_KV, Bounds
from rulebook.figures import Figure, Need, Section, fixed, relative
from rulebook.law import procedures, readings
from rulebook.law.places import DISTRIBUTION_LEVELS, TRANSMISSION_LEVELS
from rulebook.law.texts import LOSSES_RULE
from rulebook.methodology import DocumentKind, Methodology
from rulebook.problems import InvalidInput, Problem
from rulebook.rules.loss_correction import USUAL_LOSS_RATE
from rulebook.text import gettext as _
from rulebook.text import gettext_noop as N_
from rulebook.worksheet import Key, Scope, Topic

VOLTAGES = {
    "hv": {"kv110": "110", "kv35": "35"},
    "mv": {"kv10": "10", "kv6": "6", "kv3_3": "3.3"},
    "lv": {"kv0_4": "0.4"},
}
_LINES = [line for lines in VOLTAGES.values() for line in lines]
_ANY_LEVEL = fixed(*DISTRIBUTION_LEVELS, *TRANSMISSION_LEVELS)
_ONE_NETWORK = N_("Fill in either the three distribution levels or the four transmission levels.")

TECHNICAL_LOSS_FACTOR = Decimal("1.05")  # Art. 3(3).
NO_LOAD_SHARE, LOAD_SHARE = Decimal("0.15"), Decimal("0.85")  # Art. 6(2), formulas 16 and 20.

RECEIVED = Figure(
    "received", N_("Energy received from outside"), KWH, Section.ENERGY, per=_ANY_LEVEL, help=_ONE_NETWORK
)
DELIVERED = Figure("delivered", N_("Energy delivered"), KWH, Section.ENERGY, per=_ANY_LEVEL)
OWN_USE = Figure("own_use", N_("Own use in substations"), KWH, Section.ENERGY, per=_ANY_LEVEL, need=Need.OPTIONAL)
METERED = Figure(
    "metered_losses",
    N_("Metered losses"),
    KWH,
    Section.ENERGY,
    per=_ANY_LEVEL,
    help=N_("A distributor without them gives its transformers and lines instead."),
)
RETURNED = Figure("returned_to_transmission", N_("Energy returned to transmission"), KWH, Section.ENERGY, default=0)
TRANSIT_RECEIVED = Figure("transit_received", N_("Energy received for transit"), KWH, Section.ENERGY, default=0)
TRANSIT_LOSSES = Figure("transit_losses", N_("Losses caused by transit"), KWH, Section.ENERGY, default=0)
TRANSFORMERS = Figure(
    "transformer_kva", N_("Transformer capacity"), KVA, Section.NETWORK, per=fixed(*DISTRIBUTION_LEVELS)
)
LINE_KM = Figure("line_km", N_("Length of lines"), KM, Section.NETWORK, per=fixed(*_LINES), need=Need.OPTIONAL)
PAST_RATE = Figure(
    "actual_loss_rate",
    N_("Actual loss rate"),
    PERCENT,
    Section.HISTORY,
    Bounds(above=0, below=100),
    years=relative(-4, -2),
    need=Need.OPTIONAL,
    usual=USUAL_LOSS_RATE,
    chooses_formulas=True,
)
NETWORK_CHANGED = Figure(
    "network_changed", N_("The network or its loads have changed much"), FLAG, Section.HISTORY, default=0
)
BENCHMARK = Figure(
    "benchmark_loss_rate",
    N_("Loss rate found by benchmarking"),
    PERCENT,
    Section.HISTORY,
    RATE,
    need=Need.IF_REACHED,
    help=N_("Needed unless losses have fallen over the past years."),
    usual=USUAL_LOSS_RATE,
)
TECHNICAL = BENCHMARK.but(name="technical_loss_rate", label=N_("Technical loss rate, with own use"))

_BALANCE = Bounds(at_least=0, why=N_("The energy balance does not close: more is delivered than received."))
_SPLIT = Bounds(
    at_least=0,
    why=N_(
        "Formulas 16 to 23 give this level negative losses. Check the lines and transformers, or give metered losses."
    ),
)
_SOME_IS_DELIVERED = Bounds(at_least=0, below=100, why=N_("With losses of 100% no energy would reach consumers."))


@rule(N_("Losses and own use"), KWH, LOSSES_RULE("5(6) and (10)"), bounds=_BALANCE)
def outlay(received: Sequence[Q], delivered: Sequence[Q], transit_losses: Q) -> Q:
    return total(received) - total(delivered) - transit_losses


@rule(
    N_("Actual loss rate before rounding"),
    PERCENT,
    LOSSES_RULE("5(7) to (10)"),
    readings=[readings.TRANSIT],
    bounds=_SOME_IS_DELIVERED,
)
def test_year_rate(outlay: Q, received: Sequence[Q], returned: Q, transit: Q) -> Q:
    return outlay / (total(received) - returned - transit) * 100


@rule(N_("Actual loss rate"), PERCENT, LOSSES_RULE("5(8)"))
def actual_loss_rate(rate: Q) -> Q:
    return round_to(rate, 2)


@rule(N_("Trend of losses"), PERCENT, LOSSES_RULE("3(2)(b)"), readings=[readings.TREND_INDICES])
def trend(l4: Q, l3: Q, l2: Q) -> Q:
    return ((l4 - l3) / l4 + (l3 - l2) / l3) / 2 * 100


@rule(N_("Loss rate by the trend"), PERCENT, LOSSES_RULE("3(2)"))
def trend_rate(T: Q, l4: Q, l3: Q, l2: Q, l1: Q) -> Q:
    return least((1 - T / 100) * (l4 + l3 + l2) / 3, l1)


@rule(N_("Loss rate by benchmarking"), PERCENT, LOSSES_RULE("3(3)"))
def benchmark_rate(benchmark: Q, technical: Q) -> Q:
    return least(benchmark, technical * TECHNICAL_LOSS_FACTOR)


@rule(
    N_("Normative loss rate before rounding"),
    PERCENT,
    LOSSES_RULE("3(2) and (3)"),
    readings=[readings.TREND_ABOVE_ZERO],
)
def chosen_rate(T: Q, l1: Q, l2: Q, changed: Q, by_trend: Q, by_benchmark: Q) -> Q:
    return where((T > 0) & (l1 <= l2) & equal(changed, 0), by_trend, by_benchmark)


@rule(N_("Normative loss rate"), PERCENT, LOSSES_RULE("3"), published=True)
def normative_loss_rate(rate: Q) -> Q:
    return round_to(rate, 2)


@rule(
    N_("Normative loss rate"),
    PERCENT,
    LOSSES_RULE("5(7)"),
    key="normative_loss_rate",
    readings=[readings.LOSS_RATE_SPLIT],
    published=True,
)
def level_loss_rate(rate: Q, losses: Q, own_use: Q, all_losses: Sequence[Q], all_own_use: Sequence[Q]) -> Q:
    return round_to(rate * (losses + own_use) / (total(all_losses) + total(all_own_use)), 2)


@rule(N_("Losses"), KWH, LOSSES_RULE("6(1)"), key="losses")
def metered_losses(metered: Q) -> Q:
    return metered


@rule(N_("Losses of the whole network"), KWH, LOSSES_RULE("5(4)"), bounds=_BALANCE)
def all_losses(outlay: Q, own_use: Sequence[Q]) -> Q:
    return outlay - total(own_use)


@rule(N_("Length times voltage squared"), SQUARE_KV, LOSSES_RULE("6(2), formula 17"))
def weighted_length(U: Q, length: Q) -> Q:
    return U * U * length


@rule(N_("Equivalent voltage squared"), SQUARE_KV, LOSSES_RULE("6(2), formulas 17, 18, 21 and 22"))
def equivalent_voltage(weighted: Sequence[Q], length: Sequence[Q]) -> Q:
    return total(weighted) / total(length)


@rule(N_("Energy passed to the level below"), KWH, LOSSES_RULE("6(2), formula 19"))
def passed_down(received: Q, losses: Q, delivered: Q, own_use: Q) -> Q:
    return received - losses - delivered - own_use


@rule(N_("Losses"), KWH, LOSSES_RULE("6(2), formulas 16 and 20"), key="losses", bounds=_SPLIT)
def split_losses(
    all_losses: Q, above: Q, S: Q, S_all: Sequence[Q], W: Q, W_down: Q, W_all: Sequence[Q], U2_down: Q, U2: Q
) -> Q:
    no_load = NO_LOAD_SHARE * S / total(S_all)
    load = LOAD_SHARE * (W + W_down) / total(W_all) * U2_down / U2
    return (all_losses - above) * (no_load + load)


@rule(N_("Losses"), KWH, LOSSES_RULE("6(2), formula 23"), key="losses", bounds=_SPLIT)
def remaining_losses(all_losses: Q, above: Sequence[Q]) -> Q:
    return all_losses - total(above)


def calculate(scope: Scope) -> None:
    places = _levels(scope)
    received, own_use = [p[RECEIVED] for p in places], [p[OWN_USE] for p in places]
    spent = scope.step(
        outlay, received=received, delivered=[p[DELIVERED] for p in places], transit_losses=TRANSIT_LOSSES
    )
    actual = scope.step(test_year_rate, outlay=spent, received=received, returned=RETURNED, transit=TRANSIT_RECEIVED)
    scope.during(scope.frame.base_year).result(actual_loss_rate, actual)
    rate = _normative_rate(scope, actual)
    scope.result(normative_loss_rate, rate)
    if places[0].place in TRANSMISSION_LEVELS or any(place.has(METERED) for place in places):
        losses = [place.result(metered_losses, METERED) for place in places]
    else:
        losses = _split(scope, places, scope.step(all_losses, outlay=spent, own_use=own_use))
    for place, lost in zip(places, losses, strict=True):
        place.result(level_loss_rate, rate=rate, losses=lost, own_use=OWN_USE, all_losses=losses, all_own_use=own_use)


def _levels(scope: Scope) -> list[Scope]:
    networks = [[scope.at(level) for level in levels] for levels in (DISTRIBUTION_LEVELS, TRANSMISSION_LEVELS)]
    used = [places for places in networks if any(p.has(RECEIVED, DELIVERED, OWN_USE, METERED) for p in places)]
    if len(used) > 1:
        message = _("The balance mixes distribution and transmission levels.")
        raise InvalidInput([Problem("mixed_levels", message, _(_ONE_NETWORK), "figures", RECEIVED.name)])
    return (used or networks)[0]


def _normative_rate(scope: Scope, actual: Key) -> Key:
    by_benchmark = scope.step(benchmark_rate, benchmark=BENCHMARK, technical=TECHNICAL)
    history = [scope.during(scope.frame.year - back)[PAST_RATE] for back in (4, 3, 2)]
    if not all(history):
        return by_benchmark
    l4, l3, l2 = history
    falling = scope.result(trend, l4=l4, l3=l3, l2=l2)
    by_trend = scope.step(trend_rate, T=falling, l4=l4, l3=l3, l2=l2, l1=actual)
    return scope.step(
        chosen_rate, T=falling, l1=actual, l2=l2, changed=NETWORK_CHANGED, by_trend=by_trend, by_benchmark=by_benchmark
    )


def _split(scope: Scope, places: Sequence[Scope], whole: Key) -> list[str]:
    high, medium, low = places
    transformers, received = [p[TRANSFORMERS] for p in places], [p[RECEIVED] for p in places]

    def share(place: Scope, above: Key, from_above: Key) -> str:
        downwards = DISTRIBUTION_LEVELS[DISTRIBUTION_LEVELS.index(place.place) :]
        down, own = _voltage(place, downwards, _DOWNWARDS), _voltage(place, [place.place], _OWN)
        return place.result(
            split_losses,
            all_losses=whole,
            above=above,
            S=TRANSFORMERS,
            S_all=transformers,
            W=RECEIVED,
            W_down=from_above,
            W_all=received,
            U2_down=down,
            U2=own,
        )

    first = share(high, None, None)
    second = share(
        medium, first, high.step(passed_down, received=RECEIVED, losses=first, delivered=DELIVERED, own_use=OWN_USE)
    )
    return [first, second, low.result(remaining_losses, all_losses=whole, above=[first, second])]


_DOWNWARDS = Topic("downwards", N_("This level and those below"))
_OWN = Topic("own", N_("This level"))


def _voltage(place: Scope, levels: Sequence[str], topic: Topic) -> Key:
    lines = {
        place.at(line): kv for level in levels for line, kv in VOLTAGES[level].items() if place.at(line).has(LINE_KM)
    }
    if not lines:
        keys = ", ".join(f"{LINE_KM.name}.{line}" for line in VOLTAGES[place.place])
        message = _("Losses cannot be split without the length of lines at this level: %(keys)s.") % {"keys": keys}
        key = f"{LINE_KM.name}.{next(iter(VOLTAGES[place.place]))}"
        raise InvalidInput(
            [Problem("missing_figure", message, _("Enter one, or give metered losses."), "figures", key)]
        )
    weighted = [line.step(weighted_length, U=Decimal(kv), length=LINE_KM) for line, kv in lines.items()]
    return place.step(equivalent_voltage, weighted=weighted, length=[line[LINE_KM] for line in lines], topic=topic)


METHODOLOGY = Methodology(
    "ge-normative-losses",
    N_("Normative losses"),
    2014,
    (LOSSES_RULE,),
    calculate,
    (
        RECEIVED,
        DELIVERED,
        OWN_USE,
        METERED,
        RETURNED,
        TRANSIT_RECEIVED,
        TRANSIT_LOSSES,
        TRANSFORMERS,
        LINE_KM,
        PAST_RATE,
        NETWORK_CHANGED,
        BENCHMARK,
        TECHNICAL,
    ),
    (sys.modules[__name__],),
    procedures.without_filing_date(procedures.NETWORKS_2019),
    documents=(DocumentKind("loss_report", N_("Report on the test year's losses")),),
    place_labels={
        "kv110": N_("110 kV"),
        "kv35": N_("35 kV"),
        "kv10": N_("10 kV"),
        "kv6": N_("6 kV"),
        "kv3_3": N_("3.3 kV"),
        "kv0_4": N_("0.4 kV"),
    },
    period=(1, 3),
)
