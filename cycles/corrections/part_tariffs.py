"""What a merging licensee would have charged from the merger's first day, adjustments included."""

from datetime import date
from decimal import Decimal

from core.models import Licensee
from cycles import record
from cycles.statements import Sourced
from filings.models import Application
from rulebook.interim import months
from rulebook.interim.plan import PRICE_PLACES
from rulebook.text import plain, rounded
from tariffs import register


class Charged:
    def __init__(self, licensee: Licensee, consolidation: Application, first_day: date) -> None:
        activity = register.activity_of(consolidation.methodology_id)
        lines = register.laid_out(licensee, but_application=consolidation.pk)
        self.lines = [each for each in lines if each.activity == activity and each.validity.upper > first_day]
        self.first_day = first_day

    def above(self, as_set: Decimal, key: str, year: int) -> Sourced | None:
        """By how much a figure exceeds its determination's, on average over the year's months that have it."""
        first, after = max(self.first_day, date(year, 1, 1)), date(year + 1, 1, 1)
        weights = [
            (each, months.within([(max(first, each.validity.lower), each.validity.upper)], year))
            for each in self.lines
            if each.key == key and each.validity.lower < after and each.validity.upper > first
        ]
        changed = [(record.sourced(each), weight) for each, weight in weights if each.node.value != as_set]
        if not changed:
            return None
        whole = sum(weight for _each, weight in weights)
        mean = sum((months.times(each.value - as_set, weight / whole) for each, weight in changed), Decimal(0))
        source = changed[-1][0]
        return Sourced(Decimal(plain(rounded(mean, PRICE_PLACES))), source.text, source.url)

    def changes_by(self, last_day: date) -> bool:
        values = {(each.key, each.node.value) for each in self.lines if each.validity.lower <= last_day}
        return len(values) > len({key for key, _value in values})
