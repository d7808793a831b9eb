"""The difference between the planned and the actual cost of fuel."""

from rulebook.engine.expression import Q
from rulebook.engine.rule import rule
from rulebook.engine.units import (
    CUBIC_METRES,
    CURRENCY_PER_1000_M3,
    EXCHANGE_RATE,
    GEL,
    GEL_PER_M3,
    KWH,
    M3_PER_KWH,
    POSITIVE,
)
from rulebook.figures import Figure, Section, Years, units
from rulebook.law import readings
from rulebook.law.texts import CAPACITY, OTHERS_2014
from rulebook.rules.corrections import pair
from rulebook.text import gettext_noop as N_
from rulebook.worksheet import Key, Scope, Topic

RATE = pair(
    "exchange_rate",
    (N_("Exchange rate"), N_("Planned exchange rate"), N_("Actual exchange rate")),
    EXCHANGE_RATE,
    bounds=POSITIVE,
    section=Section.FUEL,
)
PRICE = pair(
    "fuel_price",
    (N_("Fuel price"), N_("Planned fuel price"), N_("Actual fuel price")),
    CURRENCY_PER_1000_M3,
    section=Section.FUEL,
)
USE = pair(
    "fuel_use",
    (N_("Fuel use"), N_("Planned fuel use"), N_("Actual fuel use")),
    M3_PER_KWH,
    section=Section.FUEL,
)
VOLUME = Figure("actual_fuel_volume", N_("Fuel bought"), CUBIC_METRES, Section.FUEL, per=units)
GENERATED = Figure("fuel_energy", N_("Energy generated from it"), KWH, Section.FUEL, per=units)

_SOURCES = (CAPACITY("18(2) and (3)"), OTHERS_2014("15(9) and (10)"))


def figures(years: Years) -> tuple[Figure, ...]:
    return (
        *RATE.asked(years),
        *PRICE.asked(years),
        VOLUME.but(years=years),
        *USE.asked(years),
        GENERATED.but(years=years),
    )


@rule(N_("In lari"), GEL_PER_M3, *_SOURCES, readings=[readings.FUEL_PRICE])
def price_in_lari(EXC: Q, P: Q) -> Q:
    return EXC * P / 1000


@rule(N_("Extra cost of fuel"), GEL, *_SOURCES, readings=[readings.FUEL_FORMULA_2014])
def fuel_gap(aV: Q, aP: Q, pP: Q, aE: Q, aEFF: Q, pEFF: Q) -> Q:
    return aV * (aP - pP) + aE * pP * (aEFF - pEFF)


def any_given(scope: Scope) -> bool:
    return scope.has(VOLUME, GENERATED) or any(figures.given_in(scope) for figures in (RATE, PRICE, USE))


def extra_cost(scope: Scope) -> Key:
    actual = scope.step(price_in_lari, EXC=RATE.actual, P=PRICE.actual, topic=Topic("actual", PRICE.actual.label))
    planned = scope.step(price_in_lari, EXC=RATE.planned, P=PRICE.planned, topic=Topic("planned", PRICE.planned.label))
    used, to_use = (USE.actual, USE.planned) if USE.given_in(scope) else (None, None)
    return scope.step(fuel_gap, aV=VOLUME, aP=actual, pP=planned, aE=GENERATED, aEFF=used, pEFF=to_use)
