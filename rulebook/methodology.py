"""What a methodology declares. Forms, templates, checks and the public description are generated from it."""

import re
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, field
from functools import cached_property
from types import ModuleType
from typing import TYPE_CHECKING

from rulebook.engine.rule import Rule
from rulebook.figures import Figure, Slot, cost_places
from rulebook.law.places import COMMON, LABELS, title_of
from rulebook.law.procedures import Procedure
from rulebook.law.texts import Text
from rulebook.problems import Problem
from rulebook.text import gettext as _
from rulebook.text import gettext_noop as N_

if TYPE_CHECKING:
    from rulebook.worksheet import Scope

FIRST_YEAR, LAST_YEAR = 2000, 2100
MOST_UNITS = 50


@dataclass(frozen=True)
class DocumentKind:
    code: str
    label: str
    required: bool = True
    help: str = ""


IFRS_STATEMENTS = DocumentKind(
    "ifrs",
    N_("Audited IFRS financial statements"),
    help=N_("The base year's balance sheet, income statement and cash flow statement, with the auditor's opinion."),
)
OTHER_DOCUMENT = DocumentKind("other", N_("Other supporting documents"), required=False)


@dataclass(frozen=True, eq=False)
class Methodology:
    id: str
    title: str
    edition: int
    texts: tuple[Text, ...]
    """The text that it implements, then those that it leans on."""
    calculate: Callable[["Scope"], None]
    figures: tuple[Figure, ...]
    rule_sets: tuple[ModuleType | Rule, ...]
    """Its rules, singly or by the module. Of a module's rules, those with an article in `texts` count."""
    procedure: Procedure
    tables: tuple[str, ...] = ()
    documents: tuple[DocumentKind, ...] = (IFRS_STATEMENTS,)
    levels: tuple[str, ...] = ()
    place_labels: Mapping[str, str] = field(default_factory=dict)
    period: tuple[int, int] = (1, 1)
    """The fewest and the most tariff years; the most is the default."""
    takes_units: bool = False
    split_by: str = ""
    """One key for every common line; otherwise each item has its own."""
    investments_until: Callable[["Frame"], int] = lambda frame: frame.years[-1]
    investments_at_year_end: bool = False
    cost_years: Callable[["Frame"], tuple[int, ...]] = lambda frame: (frame.base_year, *frame.years)
    is_draft: bool = False
    is_short: bool = False
    """A short filing concerns the calculation year itself."""
    adjusts: str = ""
    """The methodology whose figures in force it changes. It takes that one's parameters."""

    @property
    def law(self) -> str:
        return self.texts[0].title

    @cached_property
    def rules(self) -> list[Rule]:
        members = (vars(each).values() if isinstance(each, ModuleType) else [each] for each in self.rule_sets)
        found = (value for values in members for value in values if isinstance(value, Rule))
        return [rule for rule in dict.fromkeys(found) if rule.source_in(self.texts)]

    @cached_property
    def figures_by_id(self) -> dict[str, Figure]:
        return {figure.id: figure for figure in self.figures}


@dataclass(frozen=True)
class Frame:
    """What an application is about, before any figure: methodology, years and units."""

    methodology: Methodology
    year: int
    period_years: int
    units: tuple[str, ...] = ()
    deregulated_units: tuple[str, ...] = ()

    @property
    def base_year(self) -> int:
        return self.year - 1

    @property
    def years(self) -> range:
        first = self.year + (not self.methodology.is_short)
        return range(first, first + self.period_years)

    @property
    def cost_places(self) -> tuple[str, ...]:
        """Everything that common costs are split over."""
        return self.methodology.levels or self.units + self.deregulated_units

    def place_label(self, place: str) -> str:
        if place in self.units + self.deregulated_units:
            return ""
        unit, _dot, level = place.partition(".")
        place = level if unit in self.units else place
        return self.methodology.place_labels.get(place) or LABELS.get(place, "")

    def place_title(self, place: str) -> str:
        return title_of(place, self.place_label(place))

    @cached_property
    def slots(self) -> dict[str, Slot]:
        """Every figure that an application in this frame can be asked for. Allocation keys need two places."""
        asked = (f for f in self.methodology.figures if f.per is not cost_places or len(self.cost_places) > 1)
        return {slot.key: slot for figure in asked for slot in figure.slots(self)}

    def slot(self, key: str) -> Slot | None:
        """The slot that a key names, also for a year or a deregulated unit that the calculation does not use."""
        if key in self.slots:
            return self.slots[key]
        name, *rest = key.split(".")
        year = int(rest.pop()) if rest and re.fullmatch(r"[12][0-9]{3}", rest[-1]) else None
        place = ".".join(rest)
        for figure in self.methodology.figures:
            places = (*figure.places(self), *self.deregulated_units) if figure.places(self) else ("",)
            if figure.name == name and place in places and (year is None) == (figure.years is None):
                return Slot(figure, place, year, self.place_label(place))
        return None

    def problems(self) -> Iterator[Problem]:
        methodology = self.methodology
        if not FIRST_YEAR <= self.year <= LAST_YEAR:
            message = _("The year must be from %(first)s to %(last)s.") % {"first": FIRST_YEAR, "last": LAST_YEAR}
            yield Problem("bad_year", message, key="calculation_year", found=str(self.year))
        fewest, most = methodology.period
        if not fewest <= self.period_years <= most:
            message = _("This methodology takes a period of %(fewest)s to %(most)s years.")
            yield Problem("bad_period", message % {"fewest": fewest, "most": most}, key="period_years")
        names = self.units + self.deregulated_units
        if names and not methodology.takes_units:
            yield Problem("bad_units", _("This methodology has no separate units."), key="units")
        elif self.deregulated_units and not self.units:
            yield Problem("bad_units", _("Name at least one unit that gets a tariff."), key="units")
        elif len({name.casefold() for name in names}) < len(names):
            yield Problem("bad_units", _("Each unit must have a name of its own."), key="units")
        elif len(names) > MOST_UNITS:
            yield Problem("bad_units", _("At most %(most)s units fit.") % {"most": MOST_UNITS}, key="units")
        for name in names:
            if not re.fullmatch(r"[^\W\d_][\w-]{0,39}", name) or name.casefold() in (COMMON, "true", "false"):
                message = _("“%(name)s” cannot name a unit.") % {"name": name}
                remedy = _(
                    "Use one word of letters, digits and hyphens that starts with a letter, other than “common”."
                )
                yield Problem("bad_units", message, remedy, key="units", found=name)
