"""The sector as a whole: which end-user tariffs rest on old prices, and how distributors compare."""

from collections.abc import Iterator
from dataclasses import dataclass
from datetime import date

from django.utils import timezone

from core.models import Licensee
from cycles import record, statements
from cycles.corrections import plans
from cycles.statements import Sourced
from rulebook.engine.graph import Graph
from rulebook.figures import key_of
from rulebook.interim.comparison import COMPARISON
from rulebook.methodologies import distribution_2019
from rulebook.methodology import Frame
from tariffs import register, runs
from tariffs.models import Tariff

UPSTREAM = ("transmission", "dispatch", "guaranteed-capacity")


@dataclass(frozen=True)
class Change:
    new: Tariff
    old: Tariff | None


def stale_prices() -> Iterator[tuple[Tariff, list[Change]]]:
    """Each purchase price in force or to come, with the prices for its days that were set after it was filed."""
    upstream = list(register.entries().filter(activity__in=UPSTREAM))
    prices = register.entries().filter(
        activity="distribution", key="purchase_price", validity__endswith__gt=timezone.localdate()
    )
    for price in prices.select_related("determination__run__version"):
        filed_at, changes = record.run_of(price.determination).version.submitted_at, []
        for new in upstream:
            adopted_at = new.determination.adopted_at
            overlaps = new.validity.lower < price.validity.upper and price.validity.lower < new.validity.upper
            if overlaps and adopted_at and filed_at and adopted_at > filed_at:
                series = (
                    each for each in upstream if each.series == new.series and each.validity.upper <= new.validity.lower
                )
                old = max(series, key=lambda each: each.validity.upper, default=None)
                if old is None or old.node.value != new.node.value:
                    changes.append(Change(new, old))
        if changes:
            yield price, changes


@dataclass(frozen=True)
class Indicators:
    licensee: Licensee
    frame: Frame
    figures: dict[str, Sourced]
    graph: Graph
    loss_rate: Sourced | None


def indicators(licensee: Licensee, year: int) -> Indicators | None:
    """Only from the determination, which is public."""
    plan = plans.plan_for(licensee, distribution_2019.METHODOLOGY.id, year)
    if plan is None or plan.act is None:
        return None
    act, frame = plan.act, Frame(COMPARISON, year, 1)
    given, found = runs.inputs_of(record.run_of(act).pk).figures, {"rcb": record.step_of(act, key_of("rcb", year))}
    for level in COMPARISON.levels:
        found[key_of("energy", level)] = record.step_of(act, key_of("energy", level, year))
        if (key := key_of("consumers", level)) in given:
            found[key] = record.step_of(act, key) or Sourced(given[key].value, plan.source, plan.url)
    figures = {key: each for key, each in found.items() if each}
    if not any(each.value for key, each in figures.items() if key.startswith("consumers")):
        figures = {key: each for key, each in figures.items() if not key.startswith("consumers")}
    return Indicators(
        licensee, frame, figures, statements.work_out(frame, figures), plan.figures.get(key_of("past_loss_rate", year))
    )


def comparison(year: int) -> list[Indicators]:
    tariffs = Tariff.objects.filter(activity="distribution", validity__contains=date(year, 12, 31))
    found = (indicators(licensee, year) for licensee in Licensee.objects.filter(pk__in=tariffs.values("licensee")))
    return [each for each in found if each]
