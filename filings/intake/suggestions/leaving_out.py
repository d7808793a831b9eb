"""The standard reasons for leaving an account out of the cost ledger."""

from rulebook.law.grounds import GROUNDS
from rulebook.law.texts import translated
from rulebook.methodology import Frame
from rulebook.text import gettext as _
from rulebook.text import gettext_noop as N_

NOT_A_COST, DEPRECIATION, FINANCING, PROFIT_TAX = "not_a_cost", "depreciation", "financing", "profit_tax"
WORKING_CAPITAL, INDEXED, CARRIED, UNRECOVERABLE = "working_capital", "indexed", "carried", "unrecoverable"

_REASONS = {
    NOT_A_COST: N_("Not a cost"),
    DEPRECIATION: N_("Depreciation comes from the asset register"),
    FINANCING: N_("Financing is paid by the return"),
    WORKING_CAPITAL: N_("Interest on working capital comes from a formula"),
    PROFIT_TAX: N_("Profit tax is paid by the return"),
    INDEXED: N_("Indexed from the base year"),
    CARRIED: N_("Carried forward from the base year"),
    UNRECOVERABLE: N_("Not recoverable under the audit rule"),
}


def reasons() -> list[str]:
    return [_(each) for each in _REASONS.values()]


def reason(code: str) -> str:
    """`code` is one of the reasons above, or a ground of the audit rule."""
    return _(_REASONS[UNRECOVERABLE if code in GROUNDS else code])


def with_article(why: str, code: str) -> str:
    if code not in GROUNDS:
        return why
    return _("%(why)s See %(source)s.") % {"why": why, "source": translated(GROUNDS[code].source)}


def holds(frame: Frame, code: str) -> bool:
    """A market operator earns no return, and the 2014 edition takes working-capital interest as an ordinary cost."""
    methodology = frame.methodology
    if code in (FINANCING, WORKING_CAPITAL) and methodology.edition == 2014:
        return False
    return code not in (FINANCING, PROFIT_TAX) or "risk_free_rate" in methodology.figures_by_id
