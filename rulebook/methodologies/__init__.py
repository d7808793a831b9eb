"""Every methodology that the product knows, by id."""

from collections.abc import Iterator, Mapping

from rulebook.methodologies import (
    adjustments,
    distribution_2014,
    distribution_2019,
    draft_market_operator,
    generation_2019,
    guaranteed_capacity,
    lithuania,
    market_operator,
    merger,
    networks_2019,
    normative_losses,
    short_filings,
    utilities_2014,
)
from rulebook.methodology import Methodology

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
_BY_ID = {methodology.id: methodology for methodology in _ALL}
FOLLOW_UPS = {methodology.id: methodology for methodology in (*adjustments.ALL, *merger.ALL)}
"""Filings that start from a determination, so nobody chooses them from a list."""


class _Catalogue(Mapping[str, Methodology]):
    """It lists the methodologies that an application can start under. By id, it finds the follow-ups too."""

    def __getitem__(self, id: str) -> Methodology:
        return _BY_ID.get(id) or FOLLOW_UPS[id]

    def __iter__(self) -> Iterator[str]:
        return iter(_BY_ID)

    def __len__(self) -> int:
        return len(_BY_ID)


METHODOLOGIES: Mapping[str, Methodology] = _Catalogue()
FIGURE_NAMES = frozenset(figure.name for methodology in _ALL for figure in methodology.figures)
