"""Transmission and dispatch tariffs under the 2019 revenue cap."""

import sys
from dataclasses import replace

from rulebook.engine.expression import Q
from rulebook.engine.rule import rule
from rulebook.engine.units import GEL, PERCENT, RATE, TETRI_PER_KWH
from rulebook.figures import Figure, Need, Section, tariff_years, units
from rulebook.law import procedures
from rulebook.law.texts import AUDIT_RULE, NETWORKS
from rulebook.ledgers import row_rules
from rulebook.ledgers.tables import ALL_TABLES
from rulebook.methodology import Methodology
from rulebook.rules import (
    allocation,
    asset_base,
    capital,
    corrections,
    deductions,
    general,
    loss_correction,
    recovery,
    revenue_cap,
    working_capital,
)
from rulebook.rules.loss_correction import ACTUAL_PRICE, PAST_LOSS_RATE, PLANNED_PRICE
from rulebook.text import gettext_noop as N_
from rulebook.worksheet import Scope

LOSS_RATE = Figure(
    "loss_rate",
    N_("Normative loss rate"),
    PERCENT,
    Section.ENERGY,
    RATE,
    units,
    default=0,
    help=N_("Only if you must buy the energy that the network loses."),
    usual=loss_correction.USUAL_LOSS_RATE,
)
LOSS_PRICE = Figure(
    "loss_price",
    N_("Price of energy bought for losses"),
    TETRI_PER_KWH,
    Section.ENERGY,
    per=units,
    years=tariff_years,
    need=Need.OPTIONAL,
    usual=loss_correction.USUAL_PRICE,
)


@rule(N_("Cost of normative losses"), GEL, NETWORKS("14(8)"))
def cnl(E: Q, L: Q, P: Q) -> Q:
    return E * (1 / (1 - L / 100) - 1) * P / 100


def calculate(scope: Scope) -> None:
    general.for_each_unit(scope, _cost_base)


def _cost_base(year: Scope) -> str:
    past = revenue_cap.corrected(year)
    capex = capital.capital_costs(year, capital.rab)
    copex, ncopex = revenue_cap.operating_costs(year)
    return year.result(
        revenue_cap.rcb,
        CAPEX=capex,
        cOPEX=copex,
        ncOPEX=ncopex,
        CNL=year.result(cnl, E=general.ENERGY, L=LOSS_RATE, P=LOSS_PRICE),
        WCC=working_capital.interest(year, copex, ncopex),
        TVCORR=revenue_cap.correction(year, loss_correction.losses(past, past[ACTUAL_PRICE])),
        Q=revenue_cap.QUALITY,
        deductions=deductions.spread_over_period(year),
    )


TRANSMISSION = Methodology(
    "ge2019-transmission",
    N_("Transmission tariff (2019)"),
    2019,
    (NETWORKS, AUDIT_RULE),
    calculate,
    (
        *revenue_cap.FIGURES,
        LOSS_RATE,
        LOSS_PRICE,
        *(figure.but(years=revenue_cap.corrected_years) for figure in (PAST_LOSS_RATE, PLANNED_PRICE, ACTUAL_PRICE)),
        revenue_cap.QUALITY,
        *working_capital.VAT_FIGURES,
        *allocation.NETWORK_KEYS,
    ),
    (
        general,
        revenue_cap,
        sys.modules[__name__],
        capital,
        asset_base,
        working_capital,
        corrections,
        recovery,
        loss_correction,
        deductions,
        allocation,
        row_rules,
    ),
    procedures.NETWORKS_2019,
    ALL_TABLES,
    period=(1, 3),
    takes_units=True,
)
DISPATCH = replace(TRANSMISSION, id="ge2019-dispatch", title=N_("Dispatch tariff (2019)"))
