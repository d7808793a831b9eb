"""Every methodology that the product knows, by id."""

from rulebook.methodologies import (
    adjustments,
    distribution_2014,
    distribution_2019,
    draft_market_operator,
    generation_2019,
    guaranteed_capacity,
    lithuania,
    loss_reallocation,
    market_operator,
    merger,
    networks_2019,
    normative_losses,
    short_filings,
    utilities_2014,
)

_ALL = (
    distribution_2019.METHODOLOGY,
    networks_2019.TRANSMISSION,
    networks_2019.DISPATCH,
    generation_2019.METHODOLOGY,
    guaranteed_capacity.OF_2019,
    market_operator.OF_2019,
    short_filings.MONTHLY_GENERATION,
    short_filings.IMPORT_CAP,
    short_filings.FUEL_ADJUSTMENT,
    normative_losses.METHODOLOGY,
    distribution_2014.METHODOLOGY,
    utilities_2014.TRANSMISSION,
    utilities_2014.DISPATCH,
    utilities_2014.GENERATION,
    guaranteed_capacity.OF_2014,
    market_operator.OF_2014,
    draft_market_operator.METHODOLOGY,
    lithuania.TRANSMISSION,
    lithuania.DISTRIBUTION,
)
METHODOLOGIES = {methodology.id: methodology for methodology in _ALL}
"""Those that an application can start under."""
FOLLOW_UPS = {
    methodology.id: methodology for methodology in (*adjustments.ALL, *loss_reallocation.REALLOCATIONS, *merger.ALL)
}
"""Filings that start from a determination, so nobody chooses them from a list."""
EVERY_FILING = METHODOLOGIES | FOLLOW_UPS
FIGURE_NAMES = frozenset(figure.name for methodology in _ALL for figure in methodology.figures)
