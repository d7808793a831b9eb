"""Units of measure, and the bounds that a quantity must keep."""

from dataclasses import dataclass
from decimal import Decimal

from rulebook.text import gettext as _
from rulebook.text import gettext_noop as N_


@dataclass(frozen=True)
class Unit:
    label: str
    places: int
    """Decimals shown. A value is rounded only where its rule says so."""


GEL = Unit(N_("GEL"), 2)
LTL = Unit(N_("LTL"), 2)
KWH = Unit(N_("kWh"), 2)
PERCENT = Unit("%", 2)
RATIO = Unit("", 6)
FLAG = Unit(N_("yes or no"), 0)
COUNT = Unit(N_("number"), 2)
DAYS = Unit(N_("days"), 0)
MONTHS = Unit(N_("months"), 0)
YEARS = Unit(N_("years"), 4)
MW = Unit(N_("MW"), 1)
KVA = Unit(N_("kVA"), 0)
KM = Unit(N_("km"), 1)
SQUARE_KV = Unit(N_("kV²"), 4)
CUBIC_METRES = Unit(N_("m³"), 0)
M3_PER_KWH = Unit(N_("m³/kWh"), 4)
TETRI_PER_KWH = Unit(N_("tetri/kWh"), 3)
TETRI_PER_M3 = Unit(N_("tetri/m³"), 3)
GEL_PER_KWH = Unit(N_("GEL/kWh"), 5)
GEL_PER_M3 = Unit(N_("GEL/m³"), 5)
GEL_PER_DAY = Unit(N_("GEL/day"), 2)
GEL_PER_PARTICIPANT = Unit(N_("GEL/participant"), 2)
GEL_PER_TRADED_UNIT = Unit(N_("GEL/traded unit"), 5)
TRADED_UNITS = Unit(N_("traded units"), 0)
EXCHANGE_RATE = Unit(N_("GEL per unit of currency"), 4)
CURRENCY_PER_1000_M3 = Unit(N_("currency per 1,000 m³"), 2)
LTL_PER_KWH = Unit(N_("LTL/kWh"), 5)


@dataclass(frozen=True)
class Bounds:
    at_least: int | None = None
    above: int | None = None
    at_most: int | None = None
    below: int | None = None
    why: str = ""

    def breach(self, value: Decimal) -> str:
        """What `value` should have been, or nothing if it is within bounds."""
        if self.at_least is not None and value < self.at_least:
            return _("must be at least %(bound)s") % {"bound": self.at_least}
        if self.above is not None and value <= self.above:
            return _("must be above %(bound)s") % {"bound": self.above}
        if self.at_most is not None and value > self.at_most:
            return _("must be at most %(bound)s") % {"bound": self.at_most}
        if self.below is not None and value >= self.below:
            return _("must be below %(bound)s") % {"bound": self.below}
        return ""


ANY = Bounds()
NOT_NEGATIVE = Bounds(at_least=0)
POSITIVE = Bounds(above=0)
SHARE = Bounds(at_least=0, at_most=100)
RATE = Bounds(at_least=0, below=100)
CHANGE = Bounds(above=-100)
