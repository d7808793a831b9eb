"""The days for which an act can be valid, and what adopting it would do to the register."""

import math
from collections.abc import Iterable, Iterator
from datetime import date, timedelta

from django.utils import timezone
from django.utils.translation import gettext as _

from core import languages
from core.access import Refused
from filings.models import Docket
from rulebook.calculation import Inputs
from rulebook.methodologies import FOLLOW_UPS
from rulebook.methodologies.adjustments import FIRST_MONTH, MID_PERIOD
from rulebook.methodologies.merger import MERGERS
from rulebook.methodologies.short_filings import FUEL_ADJUSTMENT, MONTHS_CORRECTED
from rulebook.methodology import Frame
from tariffs import register, runs
from tariffs.models import Determination, Merger, Run, Tariff
from tariffs.spans import Days

_DAY = timedelta(days=1)


def check(frame: Frame, valid_from: date, valid_until: date) -> None:
    first, last = date(frame.years[0], 1, 1), date(frame.years[-1], 12, 31)
    methodology = frame.methodology
    if methodology.is_short and methodology.id not in (*FOLLOW_UPS, FUEL_ADJUSTMENT.id):
        # A contract's price has no tariff period. It can begin in the next year, and run into the year after that.
        last = date(frame.year + (2 if valid_from.year == frame.year + 1 else 1), 12, 31)
    if valid_from < first or valid_until > last:
        message = _("The act can be valid only within its tariff period, from %(first)s to %(last)s.")
        raise Refused(
            message % _named(first, last), field="valid_until" if first <= valid_from <= last else "valid_from"
        )


def check_run(run: Run, valid_from: date, valid_until: date) -> None:
    check(run.version.frame, valid_from, valid_until)
    if valid_from < (first := earliest(run)):
        message = _("A fuel adjustment applies only after the months that it corrects, so from %(first)s or later.")
        raise Refused(message % {"first": languages.day(first)}, field="valid_from")


def earliest(run: Run) -> date:
    """A fuel correction is spread over the energy that follows the months corrected (Annex 3, Art. 18(3))."""
    frame = run.version.frame
    if frame.methodology is FUEL_ADJUSTMENT:
        return assumed(runs.inputs_of(run.pk))[0]
    return date(frame.years[0], 1, 1)


def assumed(inputs: Inputs) -> tuple[date, date]:
    """The first and the last day on which the calculation expects its tariffs to be charged."""
    frame, months_before = inputs.frame, 0
    if frame.methodology is FUEL_ADJUSTMENT:
        months_before = math.ceil(inputs.figures[MONTHS_CORRECTED.name].value)
    elif month := inputs.figures.get(FIRST_MONTH.name):
        months_before = int(month.value) - 1
    years_on, months_before = divmod(months_before, 12)
    return date(frame.years[0] + years_on, months_before + 1, 1), date(frame.years[-1], 12, 31)


def offered(docket: Docket) -> tuple[date, date]:
    """The days that a new draft starts with."""
    if run := runs.current(docket):
        return assumed(runs.inputs_of(run.pk))
    years = docket.version.frame.years if docket.version else [docket.application.year]
    return date(years[0], 1, 1), date(years[-1], 12, 31)


def _named(first: date, last: date) -> dict[str, str]:
    return {"first": languages.day(first), "last": languages.day(last)}


def _joined(tariffs: Iterable[Tariff]) -> list[Days]:
    found: list[Days] = []
    for start, stop in sorted((each.validity.lower, each.validity.upper) for each in tariffs):
        if found and start <= found[-1][1]:
            found[-1] = (found[-1][0], max(stop, found[-1][1]))
        else:
            found.append((start, stop))
    return found


def _not_reached(erratum: Determination, activity: str) -> Iterator[str]:
    """A mid-period adjustment or a consolidated tariff was worked out from the tariffs as they stood, and stays."""
    act, licensee_id = erratum.corrects, erratum.docket.application.licensee_id
    if not (act and act.run and act.valid_from and act.valid_until and erratum.run):
        return
    if erratum.run.published == act.run.published:
        return
    heirs, mergers = {licensee_id}, list(Merger.objects.values_list("predecessor", "successor"))
    while more := {successor for predecessor, successor in mergers if predecessor in heirs} - heirs:
        heirs |= more
    derived = register.entries().filter(
        licensee__in=heirs,
        activity=activity,
        validity__overlap=(act.valid_from, act.valid_until + _DAY),
        determination__adopted_at__gt=register.original(act).adopted_at,
        determination__docket__application__methodology_id__in=[
            each.id for each in (*MID_PERIOD.values(), *MERGERS.values())
        ],
    )
    tariffs = [each for each in derived if each.determination.docket_id != act.docket_id and not each.parts]
    for later in dict.fromkeys(each.determination for each in tariffs):
        for start, stop in _joined(each for each in tariffs if each.determination == later):
            message = _(
                "Not corrected: from %(first)s to %(last)s the tariffs of %(number)s still rest on the earlier figures, and no correction recovers the difference."
            )
            yield message % (_named(start, stop - _DAY) | {"number": later.number})


def consequences(draft: Determination) -> Iterator[str]:
    """The tariffs of other acts that the draft would displace, and the days that it would leave without a tariff."""
    of = draft.docket.application
    activity = register.activity_of(of.methodology_id)
    before, after = (
        [each for each in register.laid_out(of.licensee, supposing) if each.activity == activity]
        for supposing in (None, draft)
    )
    # A sum that no act states follows its parts, so it is neither set nor displaced.
    before, after = ([each for each in tariffs if not each.parts] for tariffs in (before, after))
    own = _joined(each for each in after if each.determination == draft)
    for act in dict.fromkeys(each.determination for each in before if each.determination != draft.corrects):
        lost: set[Days] = set()
        for key in {each.key for each in before}:
            had, has = (
                _joined(each for each in tariffs if (each.determination, each.key) == (act, key))
                for tariffs in (before, after)
            )
            lost.update(register.without(had, has))
        for start, stop in sorted(lost):
            message = _("Overlap: from %(first)s to %(last)s it displaces tariffs set by %(number)s.")
            yield message % (_named(start, stop - _DAY) | {"number": act.number})
    covered = _joined(after)
    gaps = register.without(_joined(before), covered)
    if own:
        neighbours = _joined(before) + covered
        years = draft.run.version.frame.years if draft.run and not of.methodology.is_short else ()
        neighbours += [(date(year, 1, 1), date(year + 1, 1, 1)) for year in years]
        whole = (min(start for start, _stop in neighbours), max(stop for _start, stop in neighbours))
        beside = [gap for gap in register.without([whole], covered) if gap[1] == own[0][0] or gap[0] == own[-1][1]]
        gaps = beside + register.without(gaps, beside)
    for start, stop in sorted(gaps):
        yield _("Gap: from %(first)s to %(last)s the licensee would have no such tariff.") % _named(start, stop - _DAY)
    yield from _not_reached(draft, activity)
    if own and not draft.corrects and own[0][0] < (today := timezone.localdate()):
        message = _("Backdated: it sets tariffs for days that have passed, from %(first)s to %(last)s.")
        yield message % _named(own[0][0], min(today, own[-1][1]) - _DAY)
