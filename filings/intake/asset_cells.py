"""What an asset register's cells can mean other than they say: months, swapped dates, and zero for not stated."""

from collections.abc import Sequence
from datetime import date
from decimal import Context, Decimal

from filings.intake import measures
from filings.intake.body import Body
from filings.intake.cells import CellReader, listed
from filings.intake.dates import half_swapped
from filings.intake.questions import BLANK, SWAP
from rulebook.application import Row
from rulebook.law.asset_classes import LAND
from rulebook.text import gettext as _
from rulebook.text import plain

LONGEST_LIFE = 100
"""Years, in either table of lives."""
_SURELY_LONG, _PLANNED_AHEAD = 72, 10
_PLACES, _WIDE = Decimal("1e-18"), Context(prec=60)


def unswap(body: Body, name: str, days: list[date | None]) -> None:
    """A spreadsheet that expects the month first converts 02/05 wrongly, and leaves 19/02 as text."""
    positions = [index for index in half_swapped(body.columns[name]) if days[index]]
    if not positions:
        return
    numbers = [body.numbers[index] for index in positions]
    message = _(
        "Some dates are text and others were converted, probably with their day and month swapped: rows %(rows)s."
    )
    remedy = _("Compare one of them with your books.")
    if body.cells.ask("swapped_dates", message % {"rows": listed(numbers)}, remedy, name, numbers[0]) == SWAP:
        for index in positions:
            if (day := days[index]) and day.day <= 12:
                days[index] = date(day.year, day.day, day.month)


def far_dates(body: Body, days: Sequence[date | None]) -> None:
    """2071 for 2017 takes an asset out of the tariff."""
    last = body.cells.frame.years[-1] + _PLANNED_AHEAD
    if not body.cells.sheet.from_json and any(day and day.year > last for day in set(days)):
        numbers = [number for number, day in zip(body.numbers, days, strict=True) if day and day.year > last]
        message = _("Assets are commissioned long after the tariff years, so they do not count: rows %(rows)s.")
        body.cells.ask(
            "far_dates", message % {"rows": listed(numbers)}, _("Check the year."), "commissioned", numbers[0]
        )


def lives_in_years(cells: CellReader, rows: Sequence[Row]) -> None:
    header, in_months = cells.header, cells.options.life_in_months
    stated = [row for row in rows if "useful_life" in row]
    lives = {row["useful_life"] for row in stated}
    if (
        in_months
        and lives
        and max(lives) <= _SURELY_LONG
        and any(life % 6 for life in lives)
        and not measures.MONTHS.search(header.full_title(header.positions["useful_life"]))
    ):
        message = _("The useful lives are read as months, but look like years: the longest is %(life)s.")
        cells.ask("life_in_years", message % {"life": plain(max(lives))}, _("Check that answer."), "useful_life")
    if in_months is None:
        in_months = bool(measures.MONTHS.search(header.full_title(header.positions["useful_life"])))
        are_dozens = all(life % 12 == 0 for life in lives) and max(lives, default=0) >= _SURELY_LONG
        if not in_months and not cells.sheet.from_json and (are_dozens or max(lives, default=0) > LONGEST_LIFE):
            longest = max(stated, key=lambda row: row["useful_life"])
            message = _("The useful lives look like months, not years: the longest is %(life)s.")
            message %= {"life": plain(longest["useful_life"])}
            cells.ask(
                "life_in_months", message, _("They are read as years unless you say so."), "useful_life", longest["row"]
            )
    for row in stated if in_months else ():
        row["useful_life"] = Decimal(plain((row["useful_life"] / 12).quantize(_PLACES, context=_WIDE)))


def unstated_depreciation(cells: CellReader, rows: Sequence[Row]) -> None:
    """Zero says that an old asset is as good as new, which gives it a second life in the tariff."""
    name, base_year = "accumulated_depreciation", cells.frame.base_year
    zeros = [row for row in rows if row.get(name) == 0 and row.get("class") != LAND and row.get("cost")]
    old = [
        row for row in zeros if row.get("commissioned", date.max).year < base_year and row.get("status") != "unfinished"
    ]
    if not old or cells.sheet.from_json:
        return
    is_unfilled = not any(row.get(name) for row in rows)
    message = _("The accumulated depreciation is zero for assets from before the base year: rows %(rows)s.")
    if is_unfilled:
        remedy = _("No line has any, so it is worked out from the useful life unless you say otherwise.")
    else:
        remedy = _("They count at their full cost unless you say otherwise.")
    answer = cells.ask(
        "zero_depreciation", message % {"rows": listed([row["row"] for row in old])}, remedy, name, old[0]["row"]
    )
    if answer == BLANK or (is_unfilled and not answer):
        for row in zeros:
            del row[name]
