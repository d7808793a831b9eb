"""Lithuania's 2004 price caps for transmission, and for distribution at medium and low voltage."""

import sys
from collections.abc import Sequence
from dataclasses import replace
from decimal import Decimal

from rulebook.engine.expression import Q, greatest, least, product, round_to, total
from rulebook.engine.rule import rule
from rulebook.engine.units import ANY, CHANGE, KWH, LTL, LTL_PER_KWH, PERCENT, POSITIVE, RATE, RATIO, Bounds
from rulebook.figures import Figure, Need, Section, levels, relative, tariff_years
from rulebook.law import procedures, readings
from rulebook.law.texts import LITHUANIA
from rulebook.methodology import Methodology
from rulebook.rules.general import ENERGY
from rulebook.text import gettext_noop as N_
from rulebook.worksheet import Key, Scope

_EARLIER, _OPTIONAL = relative(0, 2), Need.OPTIONAL
_COSTS, _YEARLY = Section.COSTS, Section.YEARLY

RISK_PREMIUM = 3  # Percentage points above the bond yield; para. 85.
EXPORT_AND_TRANSIT_LOSSES = Decimal("0.033")  # Of the energy exported and carried in transit; para. 26 and 27.
FIRST_MARGIN, SECOND_MARGIN = 2, 6  # Percentage points above the allowed return; para. 52 and 75.

ASSET_VALUE = Figure("asset_value", N_("Value of the assets"), LTL, _COSTS, POSITIVE, levels)
NETWORK_COSTS = Figure("network_costs", N_("Planned network costs"), LTL, _COSTS)
BOND_YIELD = Figure("bond_yield", N_("Mean yield of state bonds over 36 months"), PERCENT, Section.PARAMETERS, RATE)
OWN_USE = Figure("own_use", N_("Own use"), KWH, Section.ENERGY, per=levels)
LOSS_ENERGY = Figure("loss_energy", N_("Network losses"), KWH, Section.ENERGY, per=levels)
EXPORT = Figure("export_energy", N_("Energy exported"), KWH, Section.ENERGY, default=0)
TRANSIT = Figure("transit_energy", N_("Energy in transit"), KWH, Section.ENERGY, default=0)
GENERATION_PRICE = Figure(
    "generation_price", N_("Price of generation"), LTL_PER_KWH, _COSTS, per=levels, usual=("0.005", "2")
)
TRANSMISSION_PRICE = Figure(
    "transmission_price", N_("Price of transmission"), LTL_PER_KWH, _COSTS, usual=("0.001", "1")
)
ANCILLARY = Figure("ancillary_costs", N_("Ancillary services"), LTL, _COSTS, years=tariff_years, need=_OPTIONAL)
PSO = Figure("pso_costs", N_("Public service obligations"), LTL, _COSTS, per=levels, years=tariff_years, need=_OPTIONAL)
PROJECTED = Figure("projected_revenue", N_("Projected revenue"), LTL, _COSTS, POSITIVE, levels, tariff_years)
CPI = Figure(
    "cpi",
    N_("Inflation"),
    PERCENT,
    _YEARLY,
    CHANGE,
    years=tariff_years,
    help=N_("A cap is set for each year that has this figure."),
    usual=("0.2", "50"),
)
EFFICIENCY = Figure(
    "efficiency", N_("Efficiency coefficient"), PERCENT, Section.PARAMETERS, CHANGE, levels, tariff_years
)
LASTING = Figure(
    "lasting_cost_change", N_("Lasting change in costs"), LTL, _YEARLY, ANY, levels, tariff_years, _OPTIONAL
)
ONE_OFF = Figure(
    "one_off_cost_change", N_("One-off change in costs"), LTL, _YEARLY, ANY, levels, tariff_years, _OPTIONAL
)
EARNED = Figure(
    "earned_profit_rate", N_("Profit rate of the last two years"), PERCENT, _YEARLY, ANY, None, tariff_years, _OPTIONAL
)
QUALITY = Figure("quality_coefficient", N_("Quality coefficient"), RATIO, _YEARLY, years=tariff_years, default=1)
ACTUAL_REVENUE = Figure(
    "actual_revenue",
    N_("Actual revenue"),
    LTL,
    _YEARLY,
    per=levels,
    years=relative(-1, 2),
    help=N_("For a year that has not ended, the estimate. It is needed from the second cap on."),
)
REPORTED_REVENUE = Figure(
    "reported_revenue",
    N_("Revenue finally reported"),
    LTL,
    _YEARLY,
    per=levels,
    years=relative(-1, 1),
    need=_OPTIONAL,
    help=N_("Where it differs from the estimate that an earlier cap used."),
    chooses_formulas=True,
)
CAP_SET = Figure(
    "cap_set",
    N_("Price cap already set"),
    LTL_PER_KWH,
    _YEARLY,
    per=levels,
    years=_EARLIER,
    need=_OPTIONAL,
    help=N_("A cap for the calculation year makes this a later regulatory period."),
    chooses_formulas=True,
)
PREVIOUS_ENERGY = Figure(
    "previous_energy", N_("Energy in the last year of the period before"), KWH, _YEARLY, POSITIVE, levels
)
PREVIOUS_VOLUME = Figure(
    "previous_volume_coefficient", N_("Coefficient of energy volume in that year"), RATIO, _YEARLY, POSITIVE, levels
)
LOSS_CEILINGS = {"": Decimal("3.3"), "mv": Decimal("7.4"), "lv": Decimal("9.3")}
"""In percent of the energy received, by level; transmission has no level."""
APPLIED_PRICE = Figure(
    "applied_price",
    N_("Price applied"),
    LTL_PER_KWH,
    _YEARLY,
    per=levels,
    years=_EARLIER,
    need=_OPTIONAL,
    chooses_formulas=True,
)
INTEREST = Figure(
    "interest_rate", N_("Interest on long-term loans"), PERCENT, _YEARLY, RATE, years=tariff_years, usual=("0.5", "50")
)


@rule(N_("Allowed return"), PERCENT, LITHUANIA("85"))
def allowed_return(bond_yield: Q) -> Q:
    return bond_yield + RISK_PREMIUM


@rule(N_("Share of network costs"), LTL, LITHUANIA("29.1"))
def network_share(S: Q, assets: Q, each: Sequence[Q]) -> Q:
    return S * assets / total(each)


@rule(N_("Cost of own use and losses"), LTL, LITHUANIA("26 and 27"))
def energy_costs(Esr: Q, En: Q, EE: Q, Et: Q, Tg: Q, upstream: Sequence[Q]) -> Q:
    return (Esr + En - EXPORT_AND_TRANSIT_LOSSES * (EE + Et)) * (Tg + total(upstream))


@rule(N_("Price of the service"), LTL_PER_KWH, LITHUANIA("25 and 29"), published=True)
def price(assets: Q, r: Q, S: Q, Sn: Q, Spp: Q, Svi: Q, E: Q) -> Q:
    return round_to((assets * r / 100 + S + Sn + Spp + Svi) / E, 5)


@rule(N_("Initial level of revenue"), LTL, LITHUANIA("34 and 59"))
def initial_revenue(P: Sequence[Q]) -> Q:
    return total(P) / 3


@rule(N_("Indexation coefficient"), RATIO, LITHUANIA("38 and 63"))
def indexation(IK_before: Q, i: Q, e: Q) -> Q:
    return product([IK_before, 1 + (i - e) / 100])


@rule(N_("Coefficient of energy volume"), RATIO, LITHUANIA("37 and 62"))
def volume_coefficient(E: Q, E_before: Q, EK_before: Q) -> Q:
    return product([(E / E_before + 1) / 2, EK_before])


@rule(N_("Profit returned to consumers"), LTL, LITHUANIA("52 and 75"), readings=[readings.RETURNED_PROFIT])
def returned_profit(assets: Q, earned: Q, r: Q, quality: Q) -> Q:
    first, second = r + FIRST_MARGIN * quality, r + SECOND_MARGIN * quality
    return assets * (greatest(0, least(earned, second) - first) / 2 + greatest(0, earned - second)) / 100


@rule(N_("Coefficient of unforeseen changes"), RATIO, LITHUANIA("36 and 61"))
def change_coefficient(lasting: Sequence[Q], one_off: Q, returned: Q, P: Q) -> Q:
    return 1 + (total(lasting) + one_off - returned) / P


@rule(N_("Price that revenue is measured against"), LTL_PER_KWH, LITHUANIA("42 and 68"))
def reference_price(cap: Q, applied: Q) -> Q:
    return least(cap, applied)


@rule(N_("Reported less estimated revenue"), LTL, LITHUANIA("41 and 66"), readings=[readings.TRUE_UP])
def true_up(reported: Q, estimated: Q) -> Q:
    return reported - estimated


@rule(N_("Losses as a share of the energy received"), PERCENT, LITHUANIA("87"), readings=[readings.ENERGY_RECEIVED])
def loss_share(En: Q, E: Q, Esr: Q, EE: Q, Et: Q) -> Q:
    return En / (E + Esr + En + EE + Et) * 100


@rule(N_("Losses above the ceiling"), PERCENT, LITHUANIA("87"))
def excess_losses(share: Q, ceiling: Q) -> Q:
    return greatest(0, share - ceiling)


@rule(N_("Correction coefficient"), LTL_PER_KWH, LITHUANIA("41 and 66"))
def revenue_correction(actual_revenue: Q, true_up: Q, E_before: Q, T_before: Q, E: Q, p: Q) -> Q:
    return (actual_revenue + true_up - E_before * T_before) / E * (1 + p / 100)


@rule(
    N_("Price cap"),
    LTL_PER_KWH,
    LITHUANIA("32, 33, 57 and 58"),
    bounds=Bounds(at_least=0, why=N_("The corrections exceed the revenue. Check their units.")),
    published=True,
)
def price_cap(P: Q, NK: Q, EK: Q, IK: Q, Spp: Q, Svi: Q, E: Q, K: Q) -> Q:
    return round_to((product([P, NK, EK, IK]) + Spp + Svi) / E - K, 5)


def calculate(scope: Scope) -> None:
    places = [scope.at(level) for level in scope.frame.methodology.levels] or [scope]
    rate = scope.step(allowed_return, BOND_YIELD)
    upstream = [key for key in [scope[TRANSMISSION_PRICE]] if key]
    for place in places:
        first = place.during(scope.frame.years[0])
        network = place[NETWORK_COSTS]
        if len(places) > 1:
            network = place.step(
                network_share, S=network, assets=ASSET_VALUE, each=[each[ASSET_VALUE] for each in places]
            )
        energy = place.step(
            energy_costs, Esr=OWN_USE, En=LOSS_ENERGY, EE=EXPORT, Et=TRANSIT, Tg=GENERATION_PRICE, upstream=upstream
        )
        upstream.append(
            place.result(
                price,
                assets=ASSET_VALUE,
                r=rate,
                S=network,
                Sn=energy,
                Spp=first[ANCILLARY],
                Svi=first[PSO],
                E=first[ENERGY],
            )
        )
        _caps(place, rate)
        share = place.result(loss_share, En=LOSS_ENERGY, E=first[ENERGY], Esr=OWN_USE, EE=EXPORT, Et=TRANSIT)
        place.result(excess_losses, share=share, ceiling=LOSS_CEILINGS[place.place])


def _caps(place: Scope, rate: Key) -> None:
    years = [place.during(year) for year in place.frame.years]
    initial = place.result(initial_revenue, [year[PROJECTED] for year in years])
    count = max((number for number, year in enumerate(years, 1) if year.has(CPI)), default=0)
    before = place.during(place.frame.year)
    # Only the first year of the first period starts afresh (para. 45 and 69).
    cap, index, lasting = before[CAP_SET], None, []
    energy, volume = (place[PREVIOUS_ENERGY], place[PREVIOUS_VOLUME]) if cap else (None, None)
    for year in years[:count]:
        index = year.step(indexation, IK_before=index, i=CPI, e=EFFICIENCY)
        change = correction = None
        if cap:
            volume = year.step(volume_coefficient, E=ENERGY, E_before=energy, EK_before=volume)
            returned = (
                year.step(returned_profit, assets=ASSET_VALUE, earned=EARNED, r=rate, quality=QUALITY)
                if year.has(EARNED)
                else None
            )
            lasting.append(year[LASTING])
            change = year.step(change_coefficient, lasting=lasting, one_off=ONE_OFF, returned=returned, P=initial)
            correction = _correction(year, before, cap, energy)
        cap = year[CAP_SET] or year.result(
            price_cap, P=initial, NK=change, EK=volume, IK=index, Spp=ANCILLARY, Svi=PSO, E=ENERGY, K=correction
        )
        before, energy = year, year[ENERGY]


def _correction(year: Scope, before: Scope, cap: Key, energy: Key) -> Key:
    assert before.year
    earlier = before.during(before.year - 1)
    discrepancy = (
        earlier.step(true_up, reported=REPORTED_REVENUE, estimated=ACTUAL_REVENUE)
        if earlier.has(REPORTED_REVENUE)
        else None
    )
    charged = before.step(reference_price, cap=cap, applied=APPLIED_PRICE) if before.has(APPLIED_PRICE) else cap
    return year.step(
        revenue_correction,
        actual_revenue=before[ACTUAL_REVENUE],
        true_up=discrepancy,
        E_before=energy,
        T_before=charged,
        E=ENERGY,
        p=INTEREST,
    )


_FIGURES = (
    ENERGY,
    OWN_USE,
    LOSS_ENERGY,
    ASSET_VALUE,
    NETWORK_COSTS,
    BOND_YIELD,
    GENERATION_PRICE,
    PSO,
    PROJECTED,
    CPI,
    EFFICIENCY,
    LASTING,
    ONE_OFF,
    EARNED,
    QUALITY,
    ACTUAL_REVENUE,
    REPORTED_REVENUE,
    APPLIED_PRICE,
    INTEREST,
    CAP_SET,
    PREVIOUS_ENERGY,
    PREVIOUS_VOLUME,
)
TRANSMISSION = Methodology(
    "lt2004-transmission",
    N_("Lithuania: transmission price cap (2004)"),
    2004,
    (LITHUANIA,),
    calculate,
    (*_FIGURES, EXPORT, TRANSIT, ANCILLARY),
    (sys.modules[__name__],),
    procedures.of_lithuania("46", "48"),
    period=(3, 3),
)
DISTRIBUTION = replace(
    TRANSMISSION,
    id="lt2004-distribution",
    title=N_("Lithuania: distribution price caps (2004)"),
    figures=(*_FIGURES, TRANSMISSION_PRICE),
    procedure=procedures.of_lithuania("70", "72"),
    levels=("mv", "lv"),
    place_labels={"mv": N_("Medium voltage (6-35 kV)"), "lv": N_("Low voltage (0.4 kV)")},
)
