"""The grounds that a finding can stand on, among them the audit rule's list of unreasonable costs."""

import re
from dataclasses import dataclass
from datetime import date

from rulebook.law.texts import AUDIT_RULE, NETWORKS, Source
from rulebook.text import gettext as _
from rulebook.text import gettext_noop as N_

AS_AMENDED_ON = date(2019, 10, 22)

REASONABLE, REDUCED, UNREASONABLE, RECLASSIFIED, REPLACED = (
    "reasonable",
    "reduced",
    "unreasonable",
    "reclassified",
    "replaced",
)


@dataclass(frozen=True)
class Ground:
    code: str
    label: str
    verdicts: tuple[str, ...]
    source: Source


def _audit(code: str, label: str, *verdicts: str) -> Ground:
    return Ground(code, label, verdicts or (UNREASONABLE, REDUCED), _cited(code))


def _cited(code: str) -> Source:
    article, *parts = code.split(".")
    return AUDIT_RULE(article + "".join(f"({part})" for part in parts))


_GROUNDS = (
    _audit("8.1", N_("Needed for the efficient running of the activity"), REASONABLE),
    _audit("9.1", N_("Above the rational amount"), REDUCED),
    _audit("9.2", N_("Administrative vehicles above the state norms"), REDUCED),
    _audit("9.3", N_("Construction overheads or profit above the norms"), REDUCED),
    _audit("9.4", N_("Administrative buildings larger than needed"), REDUCED),
    _audit("9.5", N_("Lease above the rational amount"), REDUCED),
    _audit("10.1.a", N_("Not directly related to the regulated activity")),
    _audit("10.1.b", N_("Not essential to the regulated activity")),
    _audit("10.1.c", N_("Does not serve the quantity or quality of service")),
    _audit("11.1.a", N_("Bad debts written off")),
    _audit("11.1.b", N_("Fines and penalties")),
    _audit("11.1.c", N_("Court costs and legal disputes")),
    _audit("11.1.d", N_("VAT on losses above the norm")),
    _audit("11.1.e", N_("Entertainment, VIP services and alcohol")),
    _audit("11.1.f", N_("Personal security")),
    _audit("11.1.g", N_("Insurance of business risks and civil liability")),
    _audit("11.1.h", N_("Unrelated membership fees")),
    _audit("11.1.i", N_("Charity")),
    _audit("11.1.j", N_("Advertising and marketing")),
    _audit("11.1.k", N_("Fixed assets written off")),
    _audit("11.1.l", N_("Shortages found in stocktaking")),
    _audit("11.1.m", N_("Costs of issuing bonds")),
    _audit("11.1.n", N_("Property tax on unregulated assets")),
    _audit("11.1.o", N_("Lease above depreciation plus return")),
    _audit("11.1.p", N_("Pay for vacancies above 2% of staff")),
    _audit("11.1.q", N_("Any other unreasonable cost")),
    _audit("6.3.c", N_("Booked under the wrong item"), RECLASSIFIED),
    _audit("12.3", N_("Separation between activities"), RECLASSIFIED, REPLACED),
    _audit("13.3", N_("Assignment to a unit or voltage level"), RECLASSIFIED),
    _audit("13.4", N_("Distribution of common costs"), RECLASSIFIED, REPLACED),
    _audit("14.2", N_("Assets paid for by connection fees"), REDUCED, UNREASONABLE, RECLASSIFIED),
    _audit("15.5", N_("Revenue that cannot be tied to its costs"), RECLASSIFIED),
    _audit("15.6", N_("Classification of other revenue"), RECLASSIFIED),
    _audit("7.6", N_("The audit's evaluation of the evidence"), REPLACED, REASONABLE),
    Ground("A1.7.9", N_("Outside the regulatory asset base"), (RECLASSIFIED, REDUCED, UNREASONABLE), NETWORKS("7(9)")),
    Ground("A1.7.10", N_("Contributed through the state"), (REDUCED, UNREASONABLE), NETWORKS("7(10)")),
    Ground("A1.7.11", N_("Capitalised interest above the cost of debt"), (REDUCED,), NETWORKS("7(11)")),
    Ground("A1.7.13", N_("Retirement required by law"), (RECLASSIFIED,), NETWORKS("7(13)")),
    Ground("A1.12.1", N_("Whether the licensee can control the cost"), (RECLASSIFIED,), NETWORKS("11(1) and 12(1)")),
)
GROUNDS = {ground.code: ground for ground in _GROUNDS}


def citation(code: str) -> str:
    """A bare article is one of the audit rule; anything else names its own text."""
    if code in GROUNDS:
        return str(GROUNDS[code].source)
    return str(_cited(code)) if re.fullmatch(r"\d+(\.\w+)*", code) else code


def ground_label(code: str) -> str:
    return _(GROUNDS[code].label) if code in GROUNDS else citation(code)
