"""Generation tariffs under the 2019 revenue cap."""

import sys

from rulebook.engine.expression import Q
from rulebook.engine.rule import rule
from rulebook.engine.units import GEL
from rulebook.law import procedures
from rulebook.law.texts import AUDIT_RULE, GENERATION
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
    recovery,
    revenue_cap,
    working_capital,
)
from rulebook.text import gettext_noop as N_
from rulebook.worksheet import Scope


@rule(N_("Regulatory cost base (RCB)"), GEL, GENERATION("5"), bounds=general.RECOVERABLE)
def rcb(CAPEX: Q, cOPEX: Q, ncOPEX: Q, WCC: Q, TVCORR: Q, deductions: Q) -> Q:
    return CAPEX + cOPEX + ncOPEX + WCC + TVCORR - deductions


def calculate(scope: Scope) -> None:
    general.for_each_unit(scope, _cost_base)


def _cost_base(year: Scope) -> str:
    capex = capital.capital_costs(year, capital.generation_rab)
    copex, ncopex = revenue_cap.operating_costs(year)
    interest = working_capital.interest(year, copex, ncopex)
    correction = revenue_cap.correction(year)
    return year.result(
        rcb,
        CAPEX=capex,
        cOPEX=copex,
        ncOPEX=ncopex,
        WCC=interest,
        TVCORR=correction,
        deductions=deductions.spread_over_period(year),
    )


METHODOLOGY = Methodology(
    "ge2019-generation",
    N_("Generation tariff (2019)"),
    2019,
    (GENERATION, AUDIT_RULE),
    calculate,
    (*revenue_cap.FIGURES, recovery.DEREGULATED, allocation.CAPACITY),
    (
        general,
        sys.modules[__name__],
        revenue_cap,
        capital,
        asset_base,
        working_capital,
        corrections,
        recovery,
        deductions,
        allocation,
        row_rules,
    ),
    procedures.GENERATION_2019,
    ALL_TABLES,
    period=(1, 3),
    takes_units=True,
    split_by="capacity",
    investments_until=lambda frame: frame.years[-1] - 1,
)
