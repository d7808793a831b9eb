"""Rates that are fixed for a span of years: those in the law, and the shape of those the Commission sets later."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from decimal import Decimal

from rulebook.law.texts import CAPACITY, DISTRIBUTION_2014, GENERATION, NETWORKS, OTHERS_2014, Source, Text


@dataclass(frozen=True)
class Parameters:
    first_year: int
    last_year: int
    values: Mapping[str, Decimal]
    """By the figure's key without its year."""
    source: str


def look_up(sets: Iterable[Parameters], key: str, year: int) -> tuple[Decimal, str] | None:
    """The value and its source from the first set that covers `year`. A set never reaches past its own years."""
    covering = (each for each in sets if each.first_year <= year <= each.last_year and key in each.values)
    return next(((each.values[key], each.source) for each in covering), None)


def _fixed(source: Source, first_year: int, last_year: int, **values: str) -> tuple[Text, Parameters]:
    return source.text, Parameters(first_year, last_year, {k: Decimal(v) for k, v in values.items()}, str(source))


_WACC_2018 = {
    "risk_free_rate": "12.22",
    "debt_cost": "12.93",
    "market_premium": "6.17",
    "default_spread": "4.16",
    "country_risk": "5.12",
    "beta": "0.84",
}
_WACC_2014 = {"risk_free_rate": "7.50", "debt_premium": "3.50", "market_premium": "7.25", "beta": "1.00"}
EARLIEST_YEAR = 1990

_IN_THE_LAW = (
    _fixed(NETWORKS("32(1)"), 2018, 2020, **_WACC_2018),
    _fixed(NETWORKS("32(3)"), 2018, 2020, x_general="1.5", x_individual="0"),
    _fixed(NETWORKS("22(2) and 32(1)"), 2018, 2020, time_value_rate="12.93"),
    _fixed(NETWORKS("32(2)"), EARLIEST_YEAR, 2017, time_value_rate="13.54"),
    _fixed(GENERATION("24(1)"), 2018, 2020, **_WACC_2018),
    _fixed(GENERATION("24(2¹)"), 2021, 2023, x_general="1", x_individual="0"),
    _fixed(GENERATION("16(2) and 24(1)"), 2018, 2020, time_value_rate="12.93"),
    _fixed(GENERATION("24(2)"), EARLIEST_YEAR, 2017, time_value_rate="13.54"),
    _fixed(CAPACITY("23(1)"), 2018, 2020, **_WACC_2018),
    _fixed(CAPACITY("23(2)"), EARLIEST_YEAR, 2017, time_value_rate="13.54"),
    # The transitional article of the 2014 Annex 1 is printed as a second Article 20.
    _fixed(DISTRIBUTION_2014("20(1) (Chapter VI)"), 2014, 2017, time_value_rate="13.54", **_WACC_2014),
    _fixed(DISTRIBUTION_2014("20(2) (Chapter VI)"), 2014, 2017, x_general="2", x_individual="0"),
    # These have no end date of their own; the values for 2018-2020 replaced them.
    _fixed(OTHERS_2014("25(1)"), 2014, 2017, time_value_rate="13.54", **_WACC_2014),
)


def fixed_by(text: Text) -> list[Parameters]:
    return [parameters for owner, parameters in _IN_THE_LAW if owner is text]
