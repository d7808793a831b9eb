"""The lines of a budget that would count twice, since the methodology carries their item on from the base year."""

from filings.intake.suggestions.leaving_out import CARRIED, INDEXED, reason
from filings.intake.suggestions.suggestion import Suggestion
from rulebook.law.cost_items import FUEL, ITEMS, NON_CONTROLLABLE, PURCHASE
from rulebook.ledgers.tables import COSTS
from rulebook.methodology import Frame
from rulebook.text import gettext as _


def for_forecast(frame: Frame, item: str) -> Suggestion | None:
    methodology = frame.methodology
    if COSTS not in methodology.tables or item not in ITEMS or ITEMS[item].nature == PURCHASE:
        return None
    years = methodology.cost_years(frame)
    if years == (frame.base_year,):
        return Suggestion(_("This methodology reads only the base year's costs."), leave_out=reason(INDEXED))
    if "cpi" in methodology.figures_by_id:
        if ITEMS[item].nature == NON_CONTROLLABLE:
            return None
        why = _("A controllable cost is indexed from the base year, so a forecast would count it twice.")
        return Suggestion(why, leave_out=reason(INDEXED))
    if item == FUEL and frame.year in years:
        why = _("Fuel dated %(year)s replaces the base year's, but a later forecast would count it twice.")
        return Suggestion(why % {"year": frame.year}, leave_out=reason(CARRIED))
    why = _("The base year's cost is carried forward, so a forecast would count it twice.")
    return Suggestion(why, leave_out=reason(CARRIED))
