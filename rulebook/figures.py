"""How a methodology declares a figure that it asks for."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from decimal import Decimal
from enum import Enum
from typing import TYPE_CHECKING, Any

from rulebook.engine.graph import FIGURE, FIGURE_PREFIX, Node
from rulebook.engine.units import NOT_NEGATIVE, Bounds, Unit
from rulebook.text import gettext_noop as N_

if TYPE_CHECKING:
    from rulebook.methodology import Frame

Places = Callable[["Frame"], Sequence[str]]
Years = Callable[["Frame"], Sequence[int]]


class Section(Enum):
    """The pages of the application form, in order."""

    ENERGY = N_("Energy and losses")
    PURCHASES = N_("Electricity purchases")
    COSTS = N_("Costs and revenues")
    FUEL = N_("Fuel")
    MARKET = N_("Participants and trades")
    NETWORK = N_("The network")
    HISTORY = N_("Past and benchmark losses")
    FINANCE = N_("Inflation and working capital")
    SEPARATION = N_("Shared and common costs")
    PAST = N_("Corrections for past years")
    CARRIED = N_("Corrections recovered or carried forward")
    YEARLY = N_("Yearly adjustments")
    PLAN = N_("The plan and the tariffs in force")
    ACTUALS = N_("Actual figures")
    ADJUSTMENT = N_("The adjustment")
    PARAMETERS = N_("The Commission's parameters")


class Need(Enum):
    REQUIRED = "required"
    """An error if a formula of this application reads it and it is not given."""
    IF_REACHED = "if_reached"
    """Required only if the branch of a condition that reads it applies."""
    OPTIONAL = "optional"
    """If not given, its term drops out of the formula."""


@dataclass(frozen=True)
class Figure:
    name: str
    label: str
    unit: Unit
    section: Section
    bounds: Bounds = NOT_NEGATIVE
    per: Places | None = None
    years: Years | None = None
    need: Need = Need.REQUIRED
    default: int | None = None
    help: str = ""
    usual: tuple[str, str] | None = None
    """The range outside which a filed value is probably in the wrong unit."""
    variant: str = ""
    """Tells apart two figures of one methodology that share a name."""
    chooses_formulas: bool = False
    """Whether it is given decides which formulas apply, so no number stands for leaving it out."""

    @property
    def id(self) -> str:
        return self.name + self.variant

    @property
    def set_by_commission(self) -> bool:
        return self.section is Section.PARAMETERS

    def but(self, **changes: Any) -> "Figure":
        """The same figure as another methodology asks for it."""
        return replace(self, **changes)

    def places(self, frame: "Frame") -> Sequence[str]:
        return self.per(frame) if self.per else ()

    def slots(self, frame: "Frame") -> Iterator["Slot"]:
        years: Sequence[int | None] = self.years(frame) if self.years else [None]
        for place in self.places(frame) or [""]:
            for year in years:
                yield Slot(self, place, year, frame.place_label(place))


@dataclass(frozen=True)
class Slot:
    """A figure for one place and year."""

    figure: Figure
    place: str
    year: int | None
    place_label: str

    @property
    def key(self) -> str:
        return key_of(self.figure.name, self.place, self.year)

    @property
    def title(self) -> str:
        return self.node(None).title

    def node(self, value: Decimal | None, origin: str = "", source: str = "") -> Node:
        figure = self.figure
        return Node(
            FIGURE_PREFIX + self.key,
            FIGURE,
            figure.label,
            figure.unit,
            value,
            place=self.place,
            place_label=self.place_label,
            year=self.year,
            bounds=figure.bounds,
            origin=origin,
            source=source,
        )


def key_of(*parts: str | int | None) -> str:
    return ".".join(str(part) for part in parts if part)


def units(frame: "Frame") -> Sequence[str]:
    return frame.units


def levels(frame: "Frame") -> Sequence[str]:
    return frame.methodology.levels


def tariff_places(frame: "Frame") -> Sequence[str]:
    return frame.methodology.levels or frame.units


def cost_places(frame: "Frame") -> Sequence[str]:
    return frame.cost_places


def fixed(*places: str) -> Places:
    return lambda frame: places


def tariff_years(frame: "Frame") -> Sequence[int]:
    return frame.years


def relative(first: int, last: int | None = None) -> Years:
    """The years from t + first to t + last."""
    return lambda frame: range(frame.year + first, frame.year + (first if last is None else last) + 1)
