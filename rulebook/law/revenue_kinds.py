"""Kinds of other revenue, and how much of each is deducted from the cost base."""

from dataclasses import dataclass

from rulebook.law.texts import AUDIT_RULE, Source
from rulebook.text import gettext_noop as N_


@dataclass(frozen=True)
class Kind:
    code: str
    label: str
    source: Source
    of_profit: int = 0
    of_revenue: int = 0
    is_sale: bool = False

    def percentages(self, edition: int) -> tuple[int, int]:
        """Of the profit and of the revenue. The 2014 edition takes the whole profit (Annex 2, Art. 19(2))."""
        if edition == 2014 and (self.of_profit or self.of_revenue):
            return 100, 0
        return self.of_profit, self.of_revenue


_KINDS = (
    Kind("operating", N_("Regulated operating revenue"), AUDIT_RULE("15(2)(a)")),
    Kind("separate", N_("Separately accounted activity"), AUDIT_RULE("15(3)")),
    Kind("associated", N_("Supplies to an associated company"), AUDIT_RULE("15(6)"), of_profit=100),
    Kind("identified", N_("Revenue with identified costs"), AUDIT_RULE("15(6)"), of_profit=50),
    Kind("unidentified", N_("Revenue with no identified costs"), AUDIT_RULE("15(5)"), of_revenue=100),
    Kind("various", N_("Various revenue"), AUDIT_RULE("15(6)"), of_revenue=100),
    Kind("sale_depreciated", N_("Sale of fully depreciated assets"), AUDIT_RULE("15(7)"), of_profit=50, is_sale=True),
    Kind(
        "sale_undepreciated", N_("Sale of assets with a book value"), AUDIT_RULE("15(7)"), of_profit=100, is_sale=True
    ),
    Kind("reconnection", N_("Reconnection fees"), AUDIT_RULE("15(8)"), of_revenue=100),
    Kind("connection_regulated", N_("Connections at regulated fees"), AUDIT_RULE("14(3)"), of_profit=100),
    Kind("connection_agreed", N_("Connection works by agreement"), AUDIT_RULE("14(4)"), of_profit=50),
    Kind("connection_first_stage", N_("First-stage connection fees"), AUDIT_RULE("14(6)"), of_revenue=100),
)
KINDS = {kind.code: kind for kind in _KINDS}
