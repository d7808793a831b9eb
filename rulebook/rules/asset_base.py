"""The value of the assets, rolled forward year by year, and their depreciation."""

from rulebook.engine.expression import Q
from rulebook.engine.rule import rule
from rulebook.engine.units import GEL
from rulebook.figures import key_of
from rulebook.law import readings
from rulebook.law.texts import CAPACITY, DISTRIBUTION_2014, GENERATION, NETWORKS, OTHERS_2014, in_each_tariff_text
from rulebook.ledgers import row_rules
from rulebook.ledgers.layouts import EARLIER, NO, YES
from rulebook.ledgers.tables import ASSETS, INVESTMENTS
from rulebook.rules.allocation import Measure, amount
from rulebook.text import gettext_noop as N_
from rulebook.worksheet import Key, Scope, Topic

_FORMULA_3 = (NETWORKS("7(15)"), GENERATION("7(15)"), CAPACITY("7(11)"), DISTRIBUTION_2014("7"), OTHERS_2014("7"))

TANGIBLE = Topic("tangible", N_("Tangible assets"))
INTANGIBLE = Topic("intangible", N_("Intangible assets"))
OPENING_FUNDED = Topic("opening_funded", N_("Assets funded by third parties"))
ADDED = Topic("added", N_("Investments"))
ADDED_FUNDED = Topic("added_funded", N_("Investments funded by third parties"))
RETIRED = Topic("retired", N_("Assets retired"))
WEAR = Topic("wear", N_("Depreciation of all assets"))
WEAR_FUNDED = Topic("wear_funded", N_("Depreciation funded by third parties"))


@rule(N_("Asset value at year end"), GEL, *_FORMULA_3, key="asset_value")
def base_year_value(TA: Q, IA: Q, TP: Q) -> Q:
    return TA + IA - TP


@rule(N_("Asset value at year end"), GEL, *_FORMULA_3)
def asset_value(opening: Q, pINV: Q, RA: Q, D: Q, pTP: Q, pDTP: Q) -> Q:
    return opening + pINV - RA - D - pTP + pDTP


@rule(N_("Depreciation"), GEL, *in_each_tariff_text("8"), readings=[readings.NET_DEPRECIATION, readings.MONTH_AFTER])
def depreciation(D: Q, pDTP: Q) -> Q:
    return D - pDTP


def _sum(scope: Scope, topic: Topic, column: str, **match: str) -> Key:
    return amount(scope, Measure(topic, (ASSETS, INVESTMENTS), column, match))


def _wear(scope: Scope) -> tuple[Key, Key]:
    return (
        _sum(scope, WEAR, key_of(row_rules.wear.key, scope.year)),
        _sum(scope, WEAR_FUNDED, key_of(row_rules.wear_funded.key, scope.year)),
    )


def closing_value(scope: Scope, year: int) -> Key:
    scope = scope.during(year)
    if known := scope.applied(asset_value):
        return known
    if year == scope.frame.base_year:
        return scope.step(
            base_year_value,
            TA=_sum(scope, TANGIBLE, row_rules.opening.key, added=EARLIER, intangible=NO),
            IA=_sum(scope, INTANGIBLE, row_rules.opening.key, added=EARLIER, intangible=YES),
            TP=_sum(scope, OPENING_FUNDED, row_rules.opening_funded.key, added=EARLIER),
        )
    wear, wear_funded = _wear(scope)
    return scope.step(
        asset_value,
        opening=closing_value(scope, year - 1),
        pINV=_sum(scope, ADDED, row_rules.allowed.key, added=str(year)),
        RA=_sum(scope, RETIRED, row_rules.retired_value.key, retired=str(year)),
        D=wear,
        pTP=_sum(scope, ADDED_FUNDED, row_rules.funded.key, added=str(year)),
        pDTP=wear_funded,
    )


def yearly_depreciation(scope: Scope) -> Key:
    wear, wear_funded = _wear(scope)
    return scope.line(depreciation, D=wear, pDTP=wear_funded)
