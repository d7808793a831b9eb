"""A unit's move from a yearly generation tariff to monthly ones (Annex 3, Art. 23(5) to (7))."""

from collections.abc import Iterator
from datetime import date, timedelta
from decimal import Decimal

from django.utils.translation import gettext as _

from core.access import Refused
from cycles.models import GasSource
from rulebook.application import FIGURES
from rulebook.engine.graph import Graph
from rulebook.figures import key_of
from rulebook.methodologies import guaranteed_capacity, short_filings
from rulebook.methodology import Frame
from rulebook.problems import Problem
from rulebook.rules import fuel
from tariffs import register

_ACTIVITY = register.activity_of(guaranteed_capacity.OF_2019.id)


def _keys_in_force(licensee_id: int, first: date, last: date) -> set[str]:
    entries = register.entries().filter(licensee=licensee_id, activity=_ACTIVITY)
    return set(
        entries.filter(validity__startswith__lte=last, validity__endswith__gt=first).values_list("key", flat=True)
    )


def _tariff_of(unit: str) -> str:
    return key_of(guaranteed_capacity.source_tariff.key, unit)


def priced_monthly(licensee_id: int, frame: Frame, year: int) -> set[str]:
    """The units that the register shows with a fee in that year, and on none of its days with a yearly tariff."""
    if not any(figure.name == fuel.VOLUME.name for figure in frame.methodology.figures):
        return set()
    keys = _keys_in_force(licensee_id, date(year, 1, 1), date(year, 12, 31))
    with_fee = (unit for unit in frame.units or ("",) if key_of(guaranteed_capacity.capacity_fee.key, unit) in keys)
    return {unit for unit in with_fee if _tariff_of(unit) not in keys}


def fuel_paid_twice(licensee_id: int, frame: Frame, graph: Graph) -> Iterator[Problem]:
    """Monthly tariffs paid for the gas as it was bought, so their years have no fuel correction."""
    for node in graph.nodes.values():
        is_correction = node.rule == fuel.fuel_gap.name and node.value
        if is_correction and node.year and node.place in priced_monthly(licensee_id, frame, node.year):
            message = _("“%(title)s”: that year's energy was priced month by month, so there is no fuel to correct.")
            key = key_of(fuel.VOLUME.name, node.place, node.year)
            remedy = _("Leave that year's fuel figures blank.")
            yield Problem("against_record", message % {"title": node.title}, remedy, FIGURES, key)


def check_first_month(first_month: date) -> None:
    if first_month < short_filings.MONTHLY_TARIFFS_BEGIN:
        raise Refused(_("Monthly tariffs apply from December 2019 (Annex 3, Art. 23(7))."), field="first_month")


def may_keep_yearly_price(source: GasSource, month: date) -> bool:
    """Whether the month is in a year that began before the source's monthly tariffs did."""
    return month.year == source.first_month.year and source.first_month.month > 1


def _had_yearly_tariff(source: GasSource) -> bool:
    """As far as the register can tell: it knows a unit by name, or the company as a whole."""
    eve = source.first_month - timedelta(days=1)
    return bool({_tariff_of(source.name), _tariff_of("")} & _keys_in_force(source.licensee_id, eve, eve))


def check_yearly_price(source: GasSource, month: date, price: Decimal | None) -> None:
    field = short_filings.YEARLY_GAS_PRICE.name
    if not may_keep_yearly_price(source, month):
        if price is not None:
            message = _(
                "The yearly tariff's price of gas applies only to the rest of the year in which that tariff ended."
            )
            raise Refused(message, field=field)
    elif price is None and _had_yearly_tariff(source):
        message = _(
            "The source left its yearly tariff during this year. Enter that tariff's price of gas (Annex 3, Art. 23(6))."
        )
        raise Refused(message, field=field)
