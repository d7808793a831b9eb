"""Which box each pasted value belongs in. A block that could go in two ways is not placed."""

from collections.abc import Iterator, Mapping, Sequence
from enum import StrEnum

from django.utils.translation import gettext as _

from core.access import Refused
from filings.filling import blocks, cells
from filings.filling.blocks import Grid, Part
from filings.filling.headings import Headings
from filings.filling.outcome import Filling
from rulebook.figures import Figure, Slot


class Layout(StrEnum):
    YEARS_ACROSS = "across"
    YEARS_DOWN = "down"


def paste(
    text: str,
    slots: Mapping[str, Slot],
    *,
    figure: Figure | None = None,
    start: Slot | None = None,
    layout: Layout | None = None,
) -> Filling:
    """Headings come first. Values without them must fill `figure` exactly, or run on from the box `start`.

    Raises Refused, with the field `figure` or `layout` if that would settle it.
    """
    figures = {slot.figure for slot in slots.values()}
    if start:
        figure = start.figure
    elif len(figures) == 1:
        (figure,) = figures
    has_years = any(slot.year for slot in slots.values() if figure in (None, slot.figure))
    block = blocks.read(text, Headings(slots), has_years)
    if any(part.meaning.names_figure for part in block.parts):
        figure = None
    elif figure is None:
        raise Refused(_("Choose the figure, or copy the block with the names of its figures."), field="figure")
    if block.unread or block.has_gaps:
        # A heading that is missing or not understood may stand for another level or year than the box does.
        start = None

    placed: dict[str, str] = {}
    notes: list[str] = []
    for part in block.parts:
        boxes = [slot for key, slot in slots.items() if key in part.meaning.keys and figure in (None, slot.figure)]
        for key, cell in _place(part, boxes, start, layout, notes).items():
            if key in placed:
                raise Refused(_("The block has two values for “%(title)s”.") % {"title": slots[key].title})
            placed[key] = cell

    notes += [_("“%(heading)s” was taken for a title and not read.") % {"heading": each} for each in block.unread]
    if not all(placed.values()):
        notes.append(_("Where a cell was blank, its box was left as it was."))
    return Filling(cells.read({key: cell for key, cell in placed.items() if cell}, slots), notes)


def _place(
    part: Part, boxes: Sequence[Slot], start: Slot | None, layout: Layout | None, notes: list[str]
) -> dict[str, str]:
    is_blank = not any(map(any, part.values))
    if len({slot.figure for slot in boxes}) != 1:
        if is_blank:
            return {}
        if boxes:
            raise Refused(
                _("“%(heading)s” could be more than one figure. Name it in full.") % {"heading": part.heading}
            )
        raise Refused(_("There is no box for “%(heading)s”. Check the figure chosen.") % {"heading": part.heading})
    readings = {
        Layout.YEARS_ACROSS: _laid(part.values, boxes, start),
        Layout.YEARS_DOWN: _laid(blocks.transposed(part.values), boxes, start),
    }
    fitting = {way: reading for way, reading in readings.items() if reading is not None}
    if not fitting:
        if is_blank:
            return {}
        raise Refused(" ".join(_misfit(part, boxes, start)))
    first, *others = fitting.values()
    is_turned = list(fitting) == [Layout.YEARS_DOWN] and min(len(part.values), len(part.values[0])) > 1
    if is_turned and layout != Layout.YEARS_DOWN:
        notes.append(_("The block fits only with its years running down, so it was turned. Check each box."))
    if is_blank or all(_filled(other) == _filled(first) for other in others):
        return first
    if layout is None:
        raise Refused(_("The block has no headings and fits either way round. Say how it is laid out."), field="layout")
    return fitting[layout]


def _filled(reading: Mapping[str, str]) -> dict[str, str]:
    return {key: cell for key, cell in reading.items() if cell}


def _laid(values: Grid, boxes: Sequence[Slot], start: Slot | None) -> dict[str, str] | None:
    """With a row for each place and a column for each year, if every value then has a box."""
    places = list(dict.fromkeys(slot.place for slot in boxes))
    years = list(dict.fromkeys(slot.year for slot in boxes))
    if start and start.place in places:
        places = places[places.index(start.place) :]
    elif len(values) < len(places):
        return None
    if start and start.year in years:
        years = years[years.index(start.year) :]
    elif len(values[0]) < len(years):
        return None
    keys = {(slot.place, slot.year): slot.key for slot in boxes}
    laid = {}
    for row, line in enumerate(values):
        for column, cell in enumerate(line):
            if row < len(places) and column < len(years):
                laid[keys[places[row], years[column]]] = cell
            elif cell:
                return None
    return laid


def _misfit(part: Part, boxes: Sequence[Slot], start: Slot | None) -> Iterator[str]:
    sizes = {"rows": len(part.values), "columns": len(part.values[0])}
    yield _("The values do not fit: they are %(rows)s down and %(columns)s across.") % sizes
    first = start if start and start in boxes else boxes[0]
    if first == boxes[-1]:
        yield _("There is one box for them, “%(title)s”.") % {"title": first.title}
    else:
        yield _("The boxes run from “%(first)s” to “%(last)s”.") % {"first": first.title, "last": boxes[-1].title}
    yield _("Copy just the cells that belong there, or copy them with their headings.")
