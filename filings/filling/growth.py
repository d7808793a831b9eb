"""Later years from one year's value: repeated, or grown by a rate."""

from collections.abc import Mapping
from decimal import Decimal, localcontext

from django import forms
from django.utils.translation import gettext as _

from core.access import Refused
from filings.filling.outcome import Filling
from filings.forms import figure_field
from rulebook.engine.arithmetic import WORKING
from rulebook.figures import Figure, Slot, key_of
from rulebook.text import rounded


def fill_later_years(
    typed: Mapping[str, str], slots: Mapping[str, Slot], *, figure: Figure, year: int | None, percent: Decimal | None
) -> Filling:
    """From what the boxes of `year` hold, or those of the figure's first year, for each level or unit."""
    own = [(slot, slot.year) for slot in slots.values() if slot.figure == figure and slot.year]
    years = sorted({its_year for _slot, its_year in own})
    first = year or years[0]
    if first not in years[:-1]:
        named = {"title": _(figure.label), "first": years[0], "last": years[-1]}
        message = _("“%(title)s” runs from %(first)s to %(last)s. Choose one of its years before the last.")
        raise Refused(message % named, field="year")
    bases = {slot.key: _typed_in(slot, typed) for slot, its_year in own if its_year == first}
    values = {}
    for slot, its_year in own:
        base = bases[key_of(figure.name, slot.place, first)]
        if base is not None and its_year > first:
            values[slot.key] = _grown(base, percent, its_year - first, figure.unit.places)
    if not values:
        message = _("Enter “%(title)s” for %(year)s first.") % {"title": _(figure.label), "year": first}
        raise Refused(message, field="year")
    note = _("“%(title)s” is blank, so its later years were left as they were.")
    return Filling(values, [note % {"title": slots[key].title} for key, base in bases.items() if base is None])


def _typed_in(slot: Slot, typed: Mapping[str, str]) -> Decimal | None:
    try:
        return figure_field(slot).clean(typed.get(slot.key))
    except forms.ValidationError as error:
        raise Refused(f"{slot.title}: {' '.join(error.messages)}", field="year") from None


def _grown(base: Decimal, percent: Decimal | None, years: int, places: int) -> Decimal:
    """Each year is compounded from the base, so that roundings do not add up. A repeated value keeps its digits."""
    if not percent:
        return base
    with localcontext(WORKING):
        return rounded(base * (1 + percent / 100) ** years, places)
