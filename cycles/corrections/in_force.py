"""Whether an application's results are far from the tariffs that they would replace."""

from collections.abc import Iterator
from dataclasses import dataclass
from datetime import date, timedelta
from decimal import Decimal

from django.utils.translation import gettext as _

from core import languages
from cycles.corrections import follow_ups
from filings.models import Version
from rulebook.application import FIGURES
from rulebook.calculation import Inputs
from rulebook.engine.graph import Graph, Node
from rulebook.methodologies.merger import MERGERS
from rulebook.problems import Problem
from rulebook.rules import supply
from tariffs import register
from tariffs.models import Tariff

FAR_PERCENT = 30
"""Three years of high inflation stay within it; a ledger read twice or by half does not."""
MOST_NAMED = 4


@dataclass(frozen=True)
class _Change:
    node: Node
    now: Decimal
    before: Decimal
    until: date

    @property
    def percent(self) -> Decimal:
        return abs(self.now / self.before - 1) * 100

    def __str__(self) -> str:
        if self.now > self.before:
            message = _("“%(title)s” comes to %(now)s %(unit)s, %(percent)s%% above the %(before)s set until %(day)s.")
        else:
            message = _("“%(title)s” comes to %(now)s %(unit)s, %(percent)s%% below the %(before)s set until %(day)s.")
        return message % {
            "title": self.node.title,
            "now": languages.number(self.now),
            "unit": _(self.node.unit.label),
            "percent": languages.number(self.percent, 1),
            "before": languages.number(self.before),
            "day": languages.day(self.until),
        }


def warnings(version: Version, inputs: Inputs, graph: Graph) -> list[Problem]:
    """One at most, since one cause moves the tariffs of every level. Its explanation holds for these results only."""
    if inputs.frame.methodology in MERGERS.values():
        # A consolidated tariff averages plans that were all adopted, so the applicant has nothing to check.
        return []
    far = [change for change in _changes(version, inputs, graph) if change.percent > FAR_PERCENT]
    # An end-user tariff is a sum, and says nothing that its parts have not.
    far = [change for change in far if change.node.rule != supply.end_user_tariff.name] or far
    if not far:
        return []
    far.sort(key=lambda change: change.percent, reverse=True)
    sentences = [str(change) for change in far[:MOST_NAMED]]
    if far[MOST_NAMED:]:
        sentences.append(_("Other results that are far off: %(count)s.") % {"count": len(far) - MOST_NAMED})
    remedy = _(
        "A change of more than %(percent)s%% needs a reason. Check the tables and the energy, or say what changed."
    )
    return [
        Problem(
            "far_from_tariff",
            " ".join(sentences),
            remedy % {"percent": FAR_PERCENT},
            FIGURES,
            far[0].node.key,
            found="_".join(f"{change.now:f}" for change in far),
            is_warning=True,
        )
    ]


def _changes(version: Version, inputs: Inputs, graph: Graph) -> Iterator[_Change]:
    """A result that is set year by year is compared in its first year."""
    replaced = _replaced(version, _eve(version, inputs))
    for node in sorted(graph.published, key=lambda node: node.year or 0):
        tariff = replaced.pop(node.key.removesuffix(f".{node.year}"), None)
        if tariff is None or tariff.node.unit.label != node.unit.label:
            continue
        now, before = node.shown, tariff.node.shown
        if now is not None and before is not None and before > 0:
            yield _Change(node, now, before, tariff.last_day)


def _eve(version: Version, inputs: Inputs) -> date | None:
    """The day before the new period. A short filing's first day is not known until it is decided."""
    if days := follow_ups.validity(inputs):
        return days[0] - timedelta(days=1)
    if inputs.frame.methodology.is_short:
        return None
    return version.tariff_expires_on or date(inputs.frame.years[0] - 1, 12, 31)


def _replaced(version: Version, eve: date | None) -> dict[str, Tariff]:
    """For each key, the tariff in force on that day, or else the latest."""
    of = version.application
    own = register.entries().filter(licensee=of.licensee_id, activity=register.activity_of(of.methodology_id))
    tariffs = list(own.exclude(determination__docket__application=of).order_by("validity"))
    latest = {tariff.key: tariff for tariff in tariffs}
    return latest | {tariff.key: tariff for tariff in tariffs if eve and eve in tariff.validity}
