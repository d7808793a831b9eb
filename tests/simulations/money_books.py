"""What the law makes of the world's facts: what is allowed, what is owed, and what each act is to collect.

It imports nothing of the product. Its only input from there is `rates`, the register's tariffs by month.
Articles are those of Annex 1. A year's energy falls evenly on its months.
"""

from collections import Counter
from dataclasses import dataclass, field
from decimal import Decimal
from math import prod

from tests.simulations.money_world import EFFICIENCY, PLANT, TIME_VALUE, percent, without_struck

COSTS, PURCHASES = "correction", "purchase_correction"
MONTHS = range(1, 13)
LAG = 4
"""Art. 22(2)."""
YEARS_BACK = 6
"""How far back an application reaches (docs/corrections.md). The law sets no such limit, so the rest stays owed."""


def months_of(years, first_month=1):
    return {(year, month) for year in years for month in MONTHS if (year, month) >= (years[0], first_month)}


@dataclass(frozen=True)
class Piece:
    """Some of a year's correction, in one tariff year's cost base."""

    kind: str
    unit: str
    year: int
    amount: Decimal
    tariff_year: int

    @property
    def with_time_value(self):
        return self.amount * (1 + percent(TIME_VALUE)) ** (self.tariff_year - self.year)


@dataclass
class Plan:
    """One unit's year in a determination."""

    act: "Act"
    unit: str
    year: int
    materials: Decimal
    tax: Decimal
    tax_requested: Decimal
    asset_base: Decimal
    depreciation: Decimal
    stands: bool = True


@dataclass(eq=False)
class Act:
    """A determination, or a mid-period adjustment, which has no plans and adds to the tariff before it."""

    firm: int
    forecast_in: int
    years: range
    months: set
    """Those in which consumers pay it."""
    wacc: Decimal = Decimal(0)
    plans: list = field(default_factory=list)
    pieces: list = field(default_factory=list)

    def corrections(self, kind, unit, year):
        own = (each for each in self.pieces if (each.kind, each.unit, each.tariff_year) == (kind, unit, year))
        return sum(each.with_time_value for each in own)


@dataclass(frozen=True)
class Finding:
    allowed: Decimal
    owed: Decimal
    months: int
    is_report: bool
    is_large: bool = False


class Books:
    def __init__(self, world):
        self.world, self.cast, self.acts, self.merged_in = world, world.cast, [], None
        self.findings = {}
        """By firm, kind, unit and year."""
        self.price_changes = {}
        """In tetri, by year and month."""
        self.accounts = [(COSTS, unit) for unit in self.cast.units] + [(PURCHASES, "")] * bool(self.cast.levels)

    def family(self, firm):
        return self.cast.firms if self.merged_in else (firm,)

    def networks(self, firm, year):
        """Whose assets a firm runs in a year. The first firm is the successor."""
        if self.merged_in and year >= self.merged_in:
            return self.cast.firms if firm == 0 else ()
        return (firm,)

    def plans(self, firm, unit, year):
        own = (plan for act in self.acts if act.firm in self.networks(firm, year) for plan in act.plans)
        return [plan for plan in own if plan.stands and (plan.unit, plan.year) == (unit, year)]

    def has_tariff(self, firm, year, month):
        return any((year, month) in act.months for act in self.acts if act.firm in self.networks(firm, year))

    def volumes(self, kind, unit, year, forecast_in=None):
        """The kWh on which each of an account's tariffs is paid."""
        if kind == PURCHASES:
            return {"purchase_price": self.world.bought(year, forecast_in)}
        places = self.cast.places(unit)
        return {f"tariff.{each}".rstrip("."): self.world.energy(each, year, forecast_in) for each in places}

    def _costs(self, plan, forecast_in):
        world, start = self.world, plan.act.forecast_in
        years = range(start, plan.year + 1)
        index = prod((1 + percent(world.inflation(each, forecast_in))) * (1 - percent(EFFICIENCY)) for each in years)
        rate = percent(world.loss_rate(plan.act.firm))
        lost = rate and world.energy(plan.unit, plan.year, forecast_in) * rate / (1 - rate)
        return Counter(materials=plan.materials * index, losses=lost * percent(world.price(plan.year, forecast_in)))

    def planned(self, kind, plans):
        """The costs by their nature, without corrections."""
        found = Counter()
        for plan in plans:
            start, year = plan.act.forecast_in, plan.year
            if kind == PURCHASES:
                found.update(purchases=self.world.bought(year, start) * percent(self.world.price(year, start)))
            else:
                found.update(self._costs(plan, start))
                found.update(tax=plan.tax, capital=plan.asset_base * percent(plan.act.wacc) + plan.depreciation)
        return found

    def tax_paid(self, firm, unit, year):
        return sum(self.world.tax(plan.act.firm, unit, year) for plan in self.plans(firm, unit, year))

    def actual(self, firm, kind, unit, year):
        if kind == PURCHASES:
            return Counter(purchases=self.world.bought(year) * percent(self.world.price(year)))
        found, plans = Counter(), self.plans(firm, unit, year)
        for plan in plans:
            found.update(self._costs(plan, None))
        base, depreciation = self.world.capital(self.networks(firm, year), unit, year)
        allowed, requested = sum(plan.tax for plan in plans), sum(plan.tax_requested for plan in plans)
        found.update(tax=without_struck(self.tax_paid(firm, unit, year), allowed, requested))
        found.update(capital=base * percent(plans[0].act.wacc) + depreciation)
        return found

    def rate_corrected_at(self, rates, firm, kind, key, plan, months):
        """Formula 21 has the tariff in force. Formula 25 has the year's own planned price."""
        if kind == PURCHASES:
            cost = self.planned(kind, [plan]).total() + plan.act.corrections(kind, "", plan.year)
            return cost / self.world.bought(plan.year, plan.act.forecast_in) * 100
        paid = [rates[at] for month in MONTHS[:months] if (at := (firm, key, plan.year, month)) in rates]
        return sum(paid) / len(paid)

    def find(self, rates, firm, year, months=12, is_report=True):
        """Art. 22(3) and 27. For a year's first months, only what Art. 22(3¹) and Annex 2, Art. 16(3¹) name."""
        early = {"losses", "purchases", *["capital"] * (self.cast is PLANT)}
        for kind, unit in self.accounts:
            plans = self.plans(firm, unit, year)
            planned, actual = self.planned(kind, plans), self.actual(firm, kind, unit, year)
            dearer = sum(actual[name] - planned[name] for name in planned if months == 12 or name in early)
            gained = revenue = 0
            for key, forecast in self.volumes(kind, unit, year, plans[0].act.forecast_in).items():
                rate = percent(self.rate_corrected_at(rates, firm, kind, key, plans[0], months))
                gained += (self.volumes(kind, unit, year)[key] - forecast) * rate
                revenue += forecast * rate
            owed = (dearer - gained) * months / 12
            is_large = is_report and kind == COSTS and months == 12 and abs(owed) * 10 >= revenue
            allowed = planned.total() + dearer * months / 12
            self.findings[firm, kind, unit, year] = Finding(allowed, owed, months, is_report, is_large)

    def share_paid(self, act, kind, unit):
        """One tariff serves all of an act's years, so each month pays by its planned energy."""
        energy = {year: sum(self.volumes(kind, unit, year, act.forecast_in).values()) for year in act.years}
        return sum(energy[year] for year, _month in act.months) / (12 * sum(energy.values()))

    def outstanding(self, firm):
        """Before time value, by kind, unit and year."""
        family, owed = self.family(firm), Counter()
        for (whose, kind, unit, year), finding in self.findings.items():
            if whose in family:
                owed[kind, unit, year] += finding.owed
            if kind == PURCHASES:
                change = sum(self.price_changes.get((year, month), 0) for month in MONTHS[: finding.months])
                owed[kind, unit, year] -= percent(change) * self.world.bought(year) / 12
        for act in (each for each in self.acts if each.firm in family):
            for piece in act.pieces:
                owed[piece.kind, piece.unit, piece.year] -= piece.amount * self.share_paid(act, piece.kind, piece.unit)
        return {line: amount for line, amount in owed.items() if abs(amount) > Decimal("0.05")}

    def out_of_reach(self, firm, year):
        return {line: amount for line, amount in self.outstanding(firm).items() if line[2] < year - YEARS_BACK}

    def _found_for(self, firm, line):
        return {each: found for each in self.family(firm) if (found := self.findings.get((each, *line)))}

    def determine(self, act):
        """The act cuts short those before it, and takes all that they then leave outstanding."""
        for earlier in (each for each in self.acts if each.firm in self.family(act.firm)):
            earlier.months -= months_of(act.years)
            for plan in earlier.plans:
                plan.stands &= plan.year not in act.years
        self.price_changes = {at: change for at, change in self.price_changes.items() if at[0] not in act.years}
        for line, amount in self.outstanding(act.firm).items():
            if line in self.out_of_reach(act.firm, act.forecast_in):
                continue
            whole = [each for each, found in self._found_for(act.firm, line).items() if found.months == 12]
            is_in_turn = whole == [act.firm] and line[2] + LAG in act.years
            act.pieces.append(Piece(*line, amount, line[2] + LAG if is_in_turn else act.years[0]))
        self.acts.append(act)

    def calling_for_adjustment(self, firm, year):
        """Art. 28(3), for the last three years."""
        return {
            line: amount
            for line, amount in self.outstanding(firm).items()
            if line[2] >= year - 3
            and any(found.is_large for found in self._found_for(firm, line).values())
            and all(found.months == 12 for found in self._found_for(firm, line).values())
        }

    def adjust(self, firm, year, share):
        base = self.plans(firm, self.cast.units[0], year + 1)[0].act
        years = range(year + 1, base.years.stop)
        act = Act(firm, base.forecast_in, years, months_of(years))
        for line, amount in self.calling_for_adjustment(firm, year).items():
            act.pieces += [Piece(*line, amount * percent(share) / len(years), each) for each in years]
        self.acts.append(act)
