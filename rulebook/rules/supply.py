"""What a distributor pays for electricity and loses on the way, and the end-user tariff."""

from collections.abc import Callable, Mapping, Sequence

from rulebook.engine.expression import Q, equal, greatest, round_to, total, where
from rulebook.engine.rule import rule
from rulebook.engine.units import ANY, FLAG, GEL, KWH, PERCENT, POSITIVE, RATE, TETRI_PER_KWH, Bounds
from rulebook.figures import Figure, Need, Section, Years, levels, tariff_years
from rulebook.law import readings
from rulebook.law.places import DISTRIBUTION_LEVELS
from rulebook.law.texts import DISTRIBUTION_2014, NETWORKS
from rulebook.rules import capital, cascade, recovery
from rulebook.rules.corrections import planned_flow, with_time_value
from rulebook.rules.general import ENERGY, set_tariff
from rulebook.rules.loss_correction import PAST_LOSS_RATE, PLANNED_PRICE, USUAL_LOSS_RATE
from rulebook.text import gettext_noop as N_
from rulebook.worksheet import Key, Scope

YEARS_WITHOUT_SEASONAL_INTEREST = range(2018, 2021)  # In corrections; Annex 1, Art. 32(3¹).


def _costs(prefix: str, section: Section, labels: Sequence[str]) -> tuple[Figure, ...]:
    names = ("energy_cost", "capacity_cost", "transmission_cost", "dispatch_cost")
    needs = (Need.REQUIRED, Need.OPTIONAL, Need.OPTIONAL, Need.OPTIONAL)
    return tuple(
        Figure(prefix + name, label, GEL, section, years=tariff_years, need=need)
        for name, label, need in zip(names, labels, needs, strict=True)
    )


COSTS = _costs(
    "",
    Section.PURCHASES,
    (N_("Cost of energy"), N_("Cost of guaranteed capacity"), N_("Cost of transmission"), N_("Cost of dispatch")),
)
ACTUAL_COSTS = _costs(
    "actual_",
    Section.PAST,
    (
        N_("Actual cost of energy"),
        N_("Actual cost of guaranteed capacity"),
        N_("Actual cost of transmission"),
        N_("Actual cost of dispatch"),
    ),
)
PURCHASED_ENERGY = Figure(
    "purchased_energy",
    N_("Energy to be purchased"),
    KWH,
    Section.PURCHASES,
    POSITIVE,
    years=tariff_years,
    help=N_("As received at the delivery points, losses included."),
    usual=ENERGY.usual,
)
SEASONAL_INTEREST = Figure(
    "seasonal_interest",
    N_("Interest on seasonal price swings"),
    GEL,
    Section.PURCHASES,
    ANY,
    years=tariff_years,
    need=Need.OPTIONAL,
)
LOSS_RATE = Figure(
    "loss_rate",
    N_("Normative loss rate of the whole network"),
    PERCENT,
    Section.ENERGY,
    RATE,
    help=N_("Give this, or a rate for each level."),
    usual=USUAL_LOSS_RATE,
)
LEVEL_LOSS_RATE = Figure(
    "loss_rate", N_("Normative loss rate"), PERCENT, Section.ENERGY, RATE, levels, usual=("0.1", "30"), variant=".level"
)
ACTUAL_PURCHASED = Figure("actual_purchased_energy", N_("Actual energy purchased"), KWH, Section.PAST, POSITIVE)
PAST_INTEREST = Figure(
    "past_seasonal_interest", N_("Seasonal interest then allowed"), GEL, Section.PAST, ANY, need=Need.OPTIONAL
)
PAST_CORRECTION = Figure(
    "past_purchase_correction", N_("Purchase correction then allowed"), GEL, Section.PAST, ANY, need=Need.OPTIONAL
)
PURCHASE_OWN_FAULT = Figure(
    "purchase_own_fault", N_("The change in purchase price was the licensee's own doing"), FLAG, Section.PAST, default=0
)


def figures(past_years: Years) -> tuple[Figure, ...]:
    past = (PAST_LOSS_RATE, PLANNED_PRICE, *ACTUAL_COSTS, ACTUAL_PURCHASED, PAST_INTEREST, PAST_CORRECTION)
    dated = (figure.but(years=past_years) for figure in (*past, PURCHASE_OWN_FAULT))
    return (LOSS_RATE, LEVEL_LOSS_RATE, cascade.INFLOW, PURCHASED_ENERGY, *COSTS, *dated)


_PRICE = (NETWORKS("20(3)"), DISTRIBUTION_2014("17"))
_LOSSES = (NETWORKS("14(10)"), DISTRIBUTION_2014("13"))
_SOME_IS_DELIVERED = Bounds(below=100, why=N_("With losses of 100% no energy would reach consumers."))


@rule(N_("Cost of purchases"), GEL, *_PRICE)
def purchases(energy: Q, capacity: Q, transmission: Q, dispatch: Q) -> Q:
    return energy + capacity + transmission + dispatch


@rule(
    N_("Seasonal interest counted for 2018 to 2020"),
    GEL,
    NETWORKS("32(3¹)"),
    DISTRIBUTION_2014("23"),
    readings=[readings.NO_SEASONAL_INTEREST],
)
def transitional_interest(WCS: Q) -> Q:
    return 0 * WCS


@rule(
    N_("Actual purchase price"),
    TETRI_PER_KWH,
    NETWORKS("27(2³)"),
    DISTRIBUTION_2014("23"),
    readings=[readings.DISPATCH_MISPRINT],
)
def actual_price(purchases: Q, WCS: Q, TVCORR: Q, aE: Q) -> Q:
    return (purchases + WCS + TVCORR) / aE * 100


@rule(
    N_("Correction of purchases"),
    GEL,
    NETWORKS("27(2²) and (3)"),
    DISTRIBUTION_2014("23"),
    readings=[readings.PURCHASE_GAP_2014],
)
def purchase_gap(aE: Q, aP: Q, pP: Q, own_fault: Q) -> Q:
    return where(equal(own_fault, 1), 0, aE * (aP - pP) / 100)


@rule(N_("Correction of purchases with time value"), GEL, NETWORKS("27(2¹)"), DISTRIBUTION_2014("23"))
def purchase_correction(CORR: Q, rd: Sequence[Q], brought: Sequence[Q]) -> Q:
    return with_time_value(CORR, rd) + total(brought)


@rule(N_("Purchase costs to be recovered"), GEL, NETWORKS("20(3) and (4)"), DISTRIBUTION_2014("17"))
def purchases_to_recover(purchases: Q, WCS: Q, TVCORR: Q) -> Q:
    return purchases + greatest(0, WCS) + TVCORR


@rule(N_("Purchase price before rounding"), TETRI_PER_KWH, *_PRICE)
def average_price(cost: Sequence[Q], E: Sequence[Q]) -> Q:
    return total(cost) / total(E) * 100


@rule(N_("Average purchase price"), TETRI_PER_KWH, *_PRICE, published=True)
def purchase_price(P: Q) -> Q:
    return round_to(P, 3)


@rule(N_("Normative loss rate of all levels"), PERCENT, *_LOSSES, bounds=_SOME_IS_DELIVERED)
def all_loss_rate(L: Sequence[Q]) -> Q:
    return total(L)


@rule(N_("Normative losses"), KWH, *_LOSSES, key="loss_energy")
def losses_by_rate(E: Sequence[Q], L_all: Q, L: Q) -> Q:
    return total(E) / (1 - L_all / 100) * L / 100


@rule(N_("Normative losses"), KWH, *_LOSSES, key="loss_energy")
def losses_by_energy(E: Q, L: Q) -> Q:
    return E / (1 - L / 100) * L / 100


@rule(N_("Cost of normative losses"), GEL, NETWORKS("14(8)"), DISTRIBUTION_2014("13"))
def cnl(losses: Sequence[Q], P: Q) -> Q:
    return total(losses) * P / 100


@rule(
    N_("End-user tariff"),
    TETRI_PER_KWH,
    NETWORKS("19(2)"),
    DISTRIBUTION_2014("16"),
    readings=[readings.END_USER_ADDS_UP],
    published=True,
)
def end_user_tariff(P: Q, T: Q) -> Q:
    return P + T


def yearly_purchases(scope: Scope) -> Key:
    return _purchases(scope, COSTS)


def _purchases(scope: Scope, costs: Sequence[Figure]) -> Key:
    energy, capacity, transmission, dispatch = costs
    return scope.step(purchases, energy=energy, capacity=capacity, transmission=transmission, dispatch=dispatch)


def past_price(past: Scope) -> Key:
    interest, correction = planned_flow(past, PAST_INTEREST), planned_flow(past, PAST_CORRECTION)
    if past.year in YEARS_WITHOUT_SEASONAL_INTEREST:
        interest = past.step(transitional_interest, WCS=interest)
    bought = _purchases(past, ACTUAL_COSTS)
    return past.step(actual_price, purchases=bought, WCS=interest, TVCORR=correction, aE=ACTUAL_PURCHASED)


def extra_cost(past: Scope) -> Key:
    if not past.has(*ACTUAL_COSTS, ACTUAL_PURCHASED, PLANNED_PRICE):
        return None
    return past.step(
        purchase_gap, aE=ACTUAL_PURCHASED, aP=past_price(past), pP=PLANNED_PRICE, own_fault=PURCHASE_OWN_FAULT
    )


def cost_to_recover(scope: Scope, past: Scope, rates: Sequence[Key]) -> Key:
    left = recovery.left(past, recovery.PURCHASES, extra_cost(past))
    correction = scope.step(
        purchase_correction, CORR=left, rd=rates, brought=recovery.brought(scope, recovery.PURCHASES)
    )
    return scope.step(purchases_to_recover, purchases=yearly_purchases(scope), WCS=SEASONAL_INTEREST, TVCORR=correction)


def unrounded_price(scope: Scope, yearly_costs: Sequence[Key]) -> Key:
    energy = [scope.during(year)[PURCHASED_ENERGY] for year in scope.frame.years]
    return scope.step(average_price, cost=yearly_costs, E=energy)


def _level_losses(scope: Scope) -> dict[str, Key]:
    places = {level: scope.at(level) for level in DISTRIBUTION_LEVELS}
    if not any(place.has(LEVEL_LOSS_RATE) for place in places.values()):
        return {level: place.step(losses_by_energy, E=ENERGY, L=LOSS_RATE) for level, place in places.items()}
    of_all = scope.whole.step(all_loss_rate, L=[place[LEVEL_LOSS_RATE] for place in places.values()])
    energy = [place[ENERGY] for place in places.values()]
    return {
        level: place.step(losses_by_rate, E=energy, L_all=of_all, L=LEVEL_LOSS_RATE) for level, place in places.items()
    }


def cost_of_losses(year: Scope, price: Key) -> Key:
    return year.result(cnl, losses=list(_level_losses(year).values()), P=price)


def by_level(year: Scope, rcb: Key, price: Key, operating_costs: Callable[[Scope], Sequence[Key]]) -> dict[str, str]:
    """The year's RCB as each level's consumers bear it."""
    losses, weights = _level_losses(year), {}
    for level, lost in losses.items():
        here = year.at(level)
        capex = capital.capital_costs(here, capital.rab)
        opex, of_losses = operating_costs(here), here.step(cnl, losses=[lost], P=price)
        weights[level] = here.step(cascade.level_weight, CAPEX=capex, OPEX=opex, CNL=of_losses)
    return cascade.cascade(year, cascade.own_costs(year, rcb, weights), losses)


def set_tariffs(scope: Scope, price: Key, yearly_rcb: Sequence[Mapping[str, str]]) -> None:
    rounded_price = scope.result(purchase_price, P=price)
    tariffs = {
        level: set_tariff(scope.at(level), [year[level] for year in yearly_rcb]) for level in DISTRIBUTION_LEVELS
    }
    for level, tariff in tariffs.items():
        scope.at(level).result(end_user_tariff, P=rounded_price, T=tariff)
