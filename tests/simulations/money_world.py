"""What really happens: the energy, the prices, the costs and the assets. It imports nothing of the product."""

from dataclasses import dataclass
from decimal import Decimal
from random import Random

FIRST_YEAR = 2020
"""The year of the first applications."""
TIME_VALUE, EFFICIENCY = 8, 1
LIVES = {"land": None, "15": 10, "16": 5}
"""In years, by row of Annex 4's table."""
_KWH = {"": 48_000_000, "hv": 12_000_000, "mv": 12_000_000, "lv": 24_000_000, "A": 48_000_000, "B": 24_000_000}


@dataclass(frozen=True)
class Cast:
    name: str
    firms: tuple[int, ...] = (0,)
    units: tuple[str, ...] = ("",)
    levels: tuple[str, ...] = ()

    @property
    def methodology(self):
        return f"ge2019-{self.name}"

    def places(self, unit):
        return self.levels or (unit,)


DISTRIBUTOR = Cast("distribution", levels=("hv", "mv", "lv"))
GRIDS = Cast("transmission", firms=(0, 1))
PLANT = Cast("generation", units=("A", "B"))


def percent(number):
    return Decimal(number) / 100


def without_struck(spent, allowed, requested):
    """Annex 1, Art. 28(2): what the audit refused is not paid for when it is spent anyway."""
    return spent if spent <= allowed else max(allowed, spent - (requested - allowed))


@dataclass
class Asset:
    name: str
    firm: int
    place: str
    kind: str
    requested: Decimal
    year: int
    month: int
    agreed_in: int | None = None
    """For a project, the year of the application that first had it."""
    kept: Decimal = Decimal(1)
    struck_in: int = 0
    spent: Decimal | None = None
    """Known once the investment report is accepted."""

    def cost(self, tariff_year):
        """An audit binds the tariff years after it. Those before it know a project only from its report."""
        if self.agreed_in is None:
            return self.requested * (self.kept if tariff_year > self.struck_in else 1)
        if self.spent is not None:
            return without_struck(self.spent, self.requested * self.kept, self.requested)
        return self.requested * self.kept if tariff_year > self.agreed_in else Decimal(0)

    def worn(self, year):
        """The share written off by the end of a year, from the month after commissioning."""
        life, months = LIVES[self.kind], 12 * (year - self.year) + 12 - self.month
        return min(1, Decimal(max(0, months)) / (12 * life)) if life else 0


class World:
    """Each fact has dice of its own, so that it does not depend on the order of asking."""

    def __init__(self, cast, seed, shocks):
        self.cast, self.seed, self.shocks, self.drawn = cast, seed, shocks, {}
        self.assets = [
            Asset(f"{kind}-{firm}{place}", firm, place, kind, self.draw(20, 60, kind, firm, place) * 100_000, 2018, 6)
            for firm in cast.firms
            for place in cast.levels or cast.units
            for kind in ("land", "15")
        ]

    def dice(self, *fact):
        return Random(f"{self.cast.name} {self.seed} {fact}")

    def draw(self, least, most, *fact):
        if fact not in self.drawn:
            self.drawn[fact] = Decimal(self.dice(*fact).randint(least, most))
        return self.drawn[fact]

    def energy(self, place, year, forecast_in=None):
        """Both transmission licensees carry the same kWh (Annex 1, Art. 17(2)). A forecast moves all levels alike."""
        luck = self.draw(98, 103, "energy", year, forecast_in, "" if forecast_in and self.cast.levels else place)
        return _KWH[place] * percent(luck + 3 * (year - FIRST_YEAR))

    def bought(self, year, forecast_in=None):
        return sum(self.energy(level, year, forecast_in) for level in self.cast.levels)

    def price(self, year, forecast_in=None):
        """Of a kWh bought for consumers or for losses, in tetri."""
        return self.draw(90, 115, "price", year, forecast_in) / 10

    def inflation(self, year, forecast_in=None):
        return self.draw(10, 40, "inflation", year, forecast_in) / 10

    def loss_rate(self, firm):
        return self.draw(1, 3, "losses", firm) if self.cast is GRIDS else Decimal(0)

    def materials(self, firm, place, base_year):
        return self.draw(150, 250, "materials", firm, place, base_year) * 10_000

    def tax(self, firm, unit, year, forecast_in=None):
        """It differs much between years, so that a period's one tariff has something to level."""
        usual = self.draw(20, 120, "tax", firm, unit, year) * 10_000
        if forecast_in:
            return usual
        shock = 600_000 * (2 + len(self.cast.levels) + len(self.cast.firms)) * ((firm, unit, year) in self.shocks)
        return usual + self.draw(-9_000, 9_000, "tax paid", firm, unit, year) * 10 + shock

    def capital(self, firms, unit, year):
        """A tariff year's asset base and depreciation. A plant's base is that of the year's start."""
        own = [each for each in self.assets if each.firm in firms and each.place in self.cast.places(unit)]
        at = year - 1 if self.cast is PLANT else year
        base = sum(each.cost(year) * (1 - each.worn(at)) for each in own if each.year <= at)
        return base, sum(each.cost(year) * (each.worn(year) - each.worn(year - 1)) for each in own)

    def projects(self, firms, year):
        return [each for each in self.assets if each.agreed_in and each.firm in firms and each.year == year]

    def plan_project(self, firm, year, agreed_in):
        dice = self.dice("project", firm, year)
        place, kind = dice.choice(self.cast.levels or self.cast.units), dice.choice(sorted(LIVES))
        cost = Decimal(dice.randint(5, 20) * 100_000)
        self.assets.append(Asset(f"P{year}-{firm}", firm, place, kind, cost, year, dice.randint(1, 12), agreed_in))
        return self.assets[-1]

    def build(self, project, is_abandoned):
        dice = self.dice("outcome", project.name)
        project.spent = Decimal(0) if is_abandoned else project.requested * percent(dice.randint(85, 108))
        project.month = dice.randint(1, 12)
