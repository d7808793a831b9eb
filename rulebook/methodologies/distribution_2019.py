"""Distribution, wheeling and end-user tariffs under the 2019 revenue cap."""

from rulebook.law import procedures
from rulebook.law.places import DISTRIBUTION_LEVELS
from rulebook.law.texts import AUDIT_RULE, NETWORKS
from rulebook.ledgers import row_rules
from rulebook.ledgers.tables import ALL_TABLES
from rulebook.methodology import Methodology
from rulebook.rules import (
    allocation,
    asset_base,
    capital,
    cascade,
    corrections,
    deductions,
    general,
    loss_correction,
    recovery,
    revenue_cap,
    supply,
    working_capital,
)
from rulebook.text import gettext_noop as N_
from rulebook.worksheet import Key, Scope


def calculate(scope: Scope) -> None:
    years = [scope.during(year) for year in scope.frame.years]
    to_recover = [supply.cost_to_recover(y, revenue_cap.corrected(y), revenue_cap.time_value_rates(y)) for y in years]
    price = supply.unrounded_price(scope, to_recover)
    of_company = [_cost_base(year, price) for year in years]
    of_levels = [
        supply.by_level(year, rcb, price, revenue_cap.operating_costs)
        for year, rcb in zip(years, of_company, strict=True)
    ]
    scope.result(general.total_rcb, of_company)
    supply.set_tariffs(scope, price, of_levels)


def _cost_base(year: Scope, price: Key) -> str:
    past = revenue_cap.corrected(year)
    capex = capital.capital_costs(year, capital.rab)
    copex, ncopex = revenue_cap.operating_costs(year)
    return year.result(
        revenue_cap.rcb,
        CAPEX=capex,
        cOPEX=copex,
        ncOPEX=ncopex,
        CNL=supply.cost_of_losses(year, price),
        WCC=working_capital.interest(year, copex, ncopex, supply.yearly_purchases(year)),
        TVCORR=revenue_cap.correction(year, loss_correction.losses(past, supply.past_price(past))),
        Q=revenue_cap.QUALITY,
        deductions=deductions.spread_over_period(year),
    )


METHODOLOGY = Methodology(
    "ge2019-distribution",
    N_("Distribution and end-user tariffs (2019)"),
    2019,
    (NETWORKS, AUDIT_RULE),
    calculate,
    (
        *revenue_cap.FIGURES,
        *supply.figures(revenue_cap.corrected_years),
        *recovery.PURCHASES.asked(revenue_cap.corrected_years, recovery.RECENT_YEARS),
        supply.SEASONAL_INTEREST,
        revenue_cap.QUALITY,
        *working_capital.VAT_FIGURES,
        *allocation.NETWORK_KEYS,
    ),
    (
        general,
        supply,
        cascade,
        revenue_cap,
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
    levels=DISTRIBUTION_LEVELS,
    period=(1, 3),
)
