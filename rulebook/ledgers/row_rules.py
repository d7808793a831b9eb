"""The formulas applied to every row of a table. They read the row alone, so a total is a plain sum of rows."""

from rulebook.engine.expression import Q, given, greatest, least, where
from rulebook.engine.rule import rule
from rulebook.engine.units import GEL, RATIO, YEARS
from rulebook.law import readings
from rulebook.law.texts import AUDIT_RULE, DISTRIBUTION_2014, OTHERS_2014, in_each_tariff_text
from rulebook.text import gettext_noop as N_

_ASSET_BASE = in_each_tariff_text("7")
_DEPRECIATION = in_each_tariff_text("8")


@rule(N_("Allowed amount"), GEL, AUDIT_RULE("9(1) and 10(2)"), DISTRIBUTION_2014("10(5)"), OTHERS_2014("10(8)"))
def allowed(filed: Q, finding: Q) -> Q:
    return where(given(finding), finding, filed)


@rule(N_("Deducted"), GEL, AUDIT_RULE("14 and 15"), DISTRIBUTION_2014("19"), OTHERS_2014("19(2)"))
def deducted(revenue: Q, cost: Q, of_profit: Q, of_revenue: Q) -> Q:
    profit = greatest(0, revenue - where(given(cost), cost, 0))
    return (profit * of_profit + revenue * of_revenue) / 100


@rule(N_("Allowed cost funded by third parties"), GEL, *_ASSET_BASE)
def funded(allowed: Q, third_party_cost: Q) -> Q:
    return where(given(third_party_cost), least(third_party_cost, allowed), 0)


@rule(N_("Yearly rate of depreciation"), RATIO, *_DEPRECIATION, readings=[readings.TABLE_BY_COMMISSIONING])
def rate(life: Q, life_of_class: Q) -> Q:
    return where(given(life), 1 / life, where(given(life_of_class), 1 / life_of_class, 0))


@rule(N_("Age at the end of the base year"), YEARS, *_DEPRECIATION, readings=[readings.MONTH_AFTER])
def age(base_year: Q, year_commissioned: Q, month_commissioned: Q) -> Q:
    return base_year - year_commissioned + (12 - month_commissioned) / 12


@rule(N_("Share of cost not yet depreciated"), RATIO, *_DEPRECIATION, key="left")
def left_in_base_year(rate: Q, age: Q, accumulated: Q, cost: Q) -> Q:
    return greatest(0, 1 - where(given(accumulated) & (cost > 0), accumulated / cost, rate * greatest(0, age)))


def _left_after(years_on: Q, left_in_base_year: Q, rate: Q, age: Q) -> Q:
    # A negative age is the wait until commissioning.
    return greatest(0, left_in_base_year - rate * greatest(0, years_on + least(0, age)))


@rule(N_("Share of cost not yet depreciated"), RATIO, *_DEPRECIATION, readings=[readings.MONTH_AFTER])
def left(years_on: Q, left_in_base_year: Q, rate: Q, age: Q) -> Q:
    return _left_after(years_on, left_in_base_year, rate, age)


@rule(N_("Book value at the end of the base year"), GEL, *_ASSET_BASE)
def opening(allowed: Q, left: Q) -> Q:
    return allowed * left


@rule(N_("Book value funded by third parties"), GEL, *_ASSET_BASE)
def opening_funded(funded: Q, left: Q) -> Q:
    return funded * left


@rule(N_("Share of cost depreciated in the year"), RATIO, *_DEPRECIATION)
def used(left_before: Q, left_after: Q, year: Q, last_year: Q) -> Q:
    return where(given(last_year), where(last_year < year, 0, left_before - left_after), left_before - left_after)


@rule(N_("Depreciation"), GEL, *_DEPRECIATION, readings=[readings.MONTH_AFTER, readings.TABLE_BY_COMMISSIONING])
def wear(allowed: Q, used: Q) -> Q:
    return allowed * used


@rule(N_("Depreciation funded by third parties"), GEL, *_DEPRECIATION, readings=[readings.NET_DEPRECIATION])
def wear_funded(funded: Q, used: Q) -> Q:
    return funded * used


@rule(N_("Book value when retired"), GEL, *_ASSET_BASE)
def retired_value(allowed: Q, funded: Q, last_year: Q, base_year: Q, left_in_base_year: Q, rate: Q, age: Q) -> Q:
    remaining = _left_after(last_year - base_year, left_in_base_year, rate, age)
    return where(given(last_year), (allowed - funded) * remaining, 0)
