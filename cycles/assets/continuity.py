"""From the last determination's closing asset value to an application's opening one, with every difference named."""

from collections.abc import Iterator
from dataclasses import dataclass
from decimal import Decimal

from django.utils.text import Truncator
from django.utils.translation import gettext as _
from django.utils.translation import gettext_noop as N_

from core import events, languages
from cycles.assets import history, register_checks
from cycles.assets.comparison import Cause
from cycles.assets.history import History
from cycles.assets.lineage import Holding
from cycles.assets.register_checks import OfCause, Totals
from filings.applications.inputs import AGAINST_HISTORY, filed_inputs
from filings.models import Version
from rulebook.ledgers.roll_forward import closing
from rulebook.ledgers.tables import ASSETS, INVESTMENTS
from rulebook.problems import InvalidInput, Problem
from rulebook.text import rounded

TITLES = {
    Cause.RETURNING: N_("Assets that an audit struck or changed, filed again as before"),
    Cause.AGAINST_REPORT: N_("Assets that differ from an accepted investment report"),
    Cause.MISSING: N_("Audited assets that are missing or no longer counted"),
    Cause.MISSING_PROJECT: N_("Agreed projects that are missing from the plan"),
    Cause.REVALUED: N_("Assets whose cost, class or book value has changed"),
    Cause.UNKNOWN: N_("Older assets that the audited register did not have"),
    Cause.FINISHED: N_("Unfinished construction that is now in service"),
    Cause.NEW: N_("New assets outside the agreed plan"),
    Cause.RETIRED: N_("Assets retired earlier than planned"),
}
_ONLY_LISTED = (Cause.NEW, Cause.RETIRED)
"""The register itself says what happened to these, so they need no explanation."""


@dataclass(frozen=True)
class Step:
    label: str
    amount: Decimal
    url: str = ""
    is_sum: bool = False
    anchor: str = ""
    """Of the list of the assets behind it."""


@dataclass(frozen=True)
class Listed:
    cause: Cause
    found: OfCause

    @property
    def title(self) -> str:
        return _(TITLES[self.cause])

    @property
    def warning(self) -> Problem | None:
        if self.cause in _ONLY_LISTED:
            return None
        message = _("%(what)s: %(count)s in all. They change the opening asset value by %(change)s GEL.") % {
            "what": self.title,
            "count": languages.number(Decimal(self.found["count"])),
            "change": languages.number(Decimal(self.found["change"]), 2),
        }
        remedy = _("Correct them, take the register from the record again, or explain the difference.")
        table = INVESTMENTS if self.cause is Cause.MISSING_PROJECT else ASSETS
        return Problem(
            AGAINST_HISTORY, message, remedy, table, self.cause.value, found=self.found["digest"], is_warning=True
        )


@dataclass(frozen=True)
class RollForward:
    steps: list[Step]
    """Each sum is the sum before it, if any, with the steps between the two."""
    causes: list[Listed]
    untraced: Problem | None


def _causes(totals: Totals) -> list[Listed]:
    return [Listed(cause, totals["causes"][cause.value]) for cause in Cause if cause.value in totals["causes"]]


def _untraced(totals: Totals) -> Problem | None:
    if not totals["untraced"]:
        return None
    message = _(
        "A report accepted after the last application cut the cost of projects that its register does not name: %(projects)s."
    ) % {"projects": Truncator(", ".join(totals["untraced"])).chars(300)}
    remedy = _("Enter their assets at the accepted cost, and say which they are.")
    found = events.digest(totals["untraced"])[:16]
    return Problem(AGAINST_HISTORY, message, remedy, ASSETS, "untraced", found=found, is_warning=True)


def problems(version: Version, waits: bool = True) -> list[Problem]:
    """One warning for each cause. A caller that cannot wait for a large register's match gets an error meanwhile."""
    found = history.before(version)
    if not waits and register_checks.pending(version, found):
        message = _("The asset register is being matched to the audited one.")
        return [Problem(AGAINST_HISTORY, message, _("Wait until it is done."), ASSETS)]
    totals = register_checks.totals(version, found)
    if totals is None:
        return []
    return list(filter(None, (*(each.warning for each in _causes(totals)), _untraced(totals))))


def _unless_nil(label: str, amount: Decimal) -> Iterator[Step]:
    if rounded(amount, 2):
        yield Step(label, amount)


def _of_holding(holding: Holding, agreed: Decimal, base_year: int, is_alone: bool) -> Iterator[Step]:
    year, own = register_checks.closing_of(holding, base_year)
    act, first = holding.act, holding.frame.base_year
    names = {"act": act if not holding.prefix else f"{act} ({holding.application.licensee})", "year": first}
    yield Step(_("%(act)s: asset value at the end of %(year)s") % names, own.opening, act.get_absolute_url())
    yield from _unless_nil(_("Agreed investments, less third parties' funding"), own.added)
    yield from _unless_nil(_("Assets retired"), -own.retired)
    yield from _unless_nil(_("Depreciation"), -own.depreciation)
    if is_alone and year > first:
        yield Step(_("%(act)s: asset value at the end of %(year)s") % (names | {"year": year}), own.value, is_sum=True)
    if holding.units is not None:
        label = _("Units that are determined separately")
    elif year < base_year:
        label = _("Depreciation and retirements after %(year)s") % {"year": year}
    else:
        label = _("Rounding")
    yield from _unless_nil(label, agreed - own.value)


def _of_record(found: History, totals: Totals, base_year: int) -> Iterator[Step]:
    for holding, agreed in zip(found.current, totals["agreed"], strict=True):
        yield from _of_holding(holding, Decimal(agreed), base_year, len(found.current) == 1)
    for plan in found.reports:
        label = _("The accepted investment report for %(year)s") % {"year": plan.year}
        yield from _unless_nil(label, Decimal(totals["reports"].get(str(plan.pk), 0)))
    value = sum(map(Decimal, (*totals["agreed"], *totals["reports"].values())), Decimal(0))
    yield Step(_("Closing value in the record, at the end of %(year)s") % {"year": base_year}, value, is_sum=True)


def _of_application(version: Version, totals: Totals, recorded: Decimal) -> Iterator[Step]:
    steps = [Step(each.title, Decimal(each.found["change"]), anchor=each.cause.value) for each in _causes(totals)]
    yield from steps
    try:
        own = closing(filed_inputs(version, []), version.frame.base_year)
    except InvalidInput:
        return
    of_share = Decimal(totals["shared"]) * own.share - Decimal(totals["shared_borne"])
    rounding = Decimal(totals["rounding"])
    yield from _unless_nil(_("Change in this activity's share of shared assets"), of_share)
    yield from _unless_nil(_("Rounding"), rounding)
    named = sum((step.amount for step in steps), recorded + of_share + rounding)
    yield from _unless_nil(_("Not accounted for"), own.value - named)
    yield Step(_("Opening value in this application"), own.value, is_sum=True)


def roll_forward(version: Version) -> RollForward | None:
    """None while a large register is being matched.

    It ends at the differences while the application lacks the figures for its share of shared assets.
    """
    found = history.before(version)
    totals = None if register_checks.pending(version, found) else register_checks.totals(version, found)
    if totals is None:
        return None
    steps = list(_of_record(found, totals, version.frame.base_year))
    return RollForward(
        [*steps, *_of_application(version, totals, steps[-1].amount)], _causes(totals), _untraced(totals)
    )
