"""Differences between a past year's plan and its outcome, and their time value."""

from collections.abc import Sequence
from dataclasses import dataclass

from rulebook.engine.expression import Q, equal, greatest, least, product, total, where
from rulebook.engine.rule import rule
from rulebook.engine.units import ANY, FLAG, GEL, KWH, MONTHS, NOT_NEGATIVE, PERCENT, RATE, TETRI_PER_KWH, Bounds, Unit
from rulebook.figures import Figure, Need, Places, Section, Years, tariff_places, units
from rulebook.law import readings
from rulebook.law.texts import CAPACITY, DISTRIBUTION_2014, GENERATION, NETWORKS, OTHERS_2014
from rulebook.text import gettext_noop as N_
from rulebook.worksheet import Key, Scope, Topic

_REQUESTED = {
    "rab": N_("Asset base before the audit"),
    "depreciation": N_("Depreciation before the audit"),
    "opex": N_("Operating costs before the audit"),
    "ncopex": N_("Non-controllable costs before the audit"),
    "spopex": N_("Forecast controllable costs before the audit"),
}
_RECORDED = {
    "rab": N_("Asset base after the investment reports"),
    "depreciation": N_("Depreciation after the investment reports"),
}


@dataclass(frozen=True)
class Pair:
    """A planned figure and its outcome. An application gives both or neither."""

    topic: Topic
    planned: Figure
    actual: Figure

    @property
    def requested(self) -> Figure:
        """What the application had before the audit. Only an annual report knows it."""
        return self.planned.but(
            name=f"requested_{self.topic.name}",
            label=_REQUESTED.get(self.topic.name, ""),
            need=Need.OPTIONAL,
            chooses_formulas=True,
        )

    @property
    def recorded(self) -> Figure:
        """The plan with the accepted investment reports in it. Only an annual report knows it."""
        return self.requested.but(name=f"recorded_{self.topic.name}", label=_RECORDED.get(self.topic.name, ""))

    def asked(self, years: Years) -> tuple[Figure, Figure]:
        return self.planned.but(years=years), self.actual.but(years=years)

    def given_in(self, scope: Scope) -> bool:
        return scope.has(self.planned, self.actual)


def pair(
    name: str,
    labels: tuple[str, str, str],
    unit: Unit = GEL,
    per: Places = units,
    bounds: Bounds = NOT_NEGATIVE,
    section: Section = Section.PAST,
) -> Pair:
    topic, planned, actual = labels
    return Pair(
        Topic(name, topic),
        Figure(f"planned_{name}", planned, unit, section, bounds, per),
        Figure(f"actual_{name}", actual, unit, section, bounds, per),
    )


RAB = pair("rab", (N_("Asset base"), N_("Planned asset base"), N_("Actual asset base")))
DEPRECIATION = pair("depreciation", (N_("Depreciation"), N_("Planned depreciation"), N_("Actual depreciation")))
ENERGY = pair("energy", (N_("Energy"), N_("Planned energy"), N_("Actual energy")), KWH, tariff_places)
OPEX = pair("opex", (N_("Operating costs"), N_("Planned operating costs"), N_("Actual operating costs")), bounds=ANY)

PAST_TARIFF = Figure(
    "past_tariff", N_("Tariff then in force"), TETRI_PER_KWH, Section.PAST, per=tariff_places, usual=("0.001", "100")
)
OWN_FAULT = Figure(
    "own_fault", N_("A shortfall in energy was the licensee's own fault"), FLAG, Section.PAST, per=units, default=0
)
PAST_WACC = Figure("past_wacc", N_("WACC then in force"), PERCENT, Section.PAST, RATE, usual=("1", "50"))
TIME_VALUE_RATE = Figure("time_value_rate", N_("Time value of money"), PERCENT, Section.PARAMETERS, RATE)
MONTHS_COVERED = Figure(
    "months_covered",
    N_("Months covered"),
    MONTHS,
    Section.ACTUALS,
    Bounds(at_least=0, at_most=12),
    units,
    chooses_formulas=True,
)


def volume_figures(years: Years) -> tuple[Figure, ...]:
    return (*ENERGY.asked(years), PAST_TARIFF.but(years=years), OWN_FAULT.but(years=years))


@rule(
    N_("Actual less planned"),
    None,
    NETWORKS("23 to 25"),
    GENERATION("17 to 19"),
    CAPACITY("17 to 19"),
    DISTRIBUTION_2014("20 and 21"),
    OTHERS_2014("20 and 21"),
)
def gap(actual: Q, planned: Q) -> Q:
    return actual - planned


@rule(
    N_("Revenue gained from a change in volume"),
    GEL,
    NETWORKS("25"),
    GENERATION("19"),
    CAPACITY("19"),
    DISTRIBUTION_2014("21"),
    OTHERS_2014("21"),
)
def volume_correction(extra_energy: Sequence[Q], T: Sequence[Q], own_fault: Q) -> Q:
    revenue = total(energy * tariff for energy, tariff in zip(extra_energy, T, strict=True)) / 100
    return where(equal(own_fault, 1) & (total(extra_energy) < 0), 0, revenue)


@rule(
    N_("For the months covered"),
    None,
    NETWORKS("22(3¹)"),
    GENERATION("16(3¹) and (3²)"),
    readings=[readings.PART_OF_YEAR],
)
def part_of_year(yearly: Q, months: Q) -> Q:
    return yearly * months / 12


@rule(
    N_("Actual, without costs found unreasonable"),
    GEL,
    NETWORKS("28(2)"),
    GENERATION("20(2)"),
    CAPACITY("16(3)"),
    readings=[readings.UNREASONABLE_EXCESS],
)
def reasonable(actual: Q, planned: Q, requested: Q) -> Q:
    return actual - greatest(0, least(actual, requested) - planned)


@rule(N_("With what the audit struck"), GEL, NETWORKS("28(2)"), GENERATION("20(2)"))
def with_struck(recorded: Q, requested: Q, planned: Q) -> Q:
    return recorded + requested - planned


def with_time_value(amount: Q, rates: Sequence[Q]) -> Q:
    for_each_year = [1 + rate / 100 for rate in rates]
    return amount * product(for_each_year) if for_each_year else amount


def for_months(scope: Scope, yearly: Key, topic: Topic) -> Key:
    return (
        scope.step(part_of_year, yearly=yearly, months=MONTHS_COVERED, topic=topic)
        if scope.has(MONTHS_COVERED)
        else yearly
    )


def planned_flow(scope: Scope, figure: Figure) -> Key:
    """A yearly figure of the plan, for as much of the year as a report covers."""
    return for_months(scope, scope[figure], Topic(figure.name, figure.label))


def difference(scope: Scope, figures: Pair) -> Key:
    if not figures.given_in(scope):
        return None
    # The asset base is a stock: it is the return on it that runs with the months.
    is_stock = figures is RAB
    planned, requested = (
        scope[f] if is_stock else planned_flow(scope, f) for f in (figures.planned, figures.requested)
    )
    actual = scope[figures.actual]
    if requested and scope.has(figures.recorded):
        # What the investment reports added is already without what was struck.
        recorded = scope[figures.recorded] if is_stock else planned_flow(scope, figures.recorded)
        most = scope.step(with_struck, recorded=recorded, requested=requested, planned=planned, topic=figures.topic)
        actual = scope.step(reasonable, actual=actual, planned=recorded, requested=most, topic=figures.topic)
    elif requested:
        actual = scope.step(reasonable, actual=actual, planned=planned, requested=requested, topic=figures.topic)
    extra = scope.step(gap, actual=actual, planned=planned, topic=figures.topic)
    return for_months(scope, extra, figures.topic) if is_stock else extra


def places_of(scope: Scope) -> list[Scope]:
    """The levels that the company's energy is given for, or else the scope itself."""
    return [scope.at(level) for level in scope.frame.methodology.levels] or [scope]


def volume(scope: Scope) -> Key:
    places = [place for place in places_of(scope) if ENERGY.given_in(place)]
    gaps = [difference(place, ENERGY) for place in places]
    return scope.step(
        volume_correction, extra_energy=gaps, T=[place[PAST_TARIFF] for place in places], own_fault=OWN_FAULT
    )


def rates(scope: Scope, first_year: int, last_year: int) -> list[Key]:
    return [scope.during(year)[TIME_VALUE_RATE] for year in range(first_year, last_year + 1)]
