"""Georgia's standard chart of accounts (matsne.gov.ge, document 49534). Accounting programs vary it."""

import re
from collections.abc import Mapping
from dataclasses import dataclass
from enum import Enum

from filings.intake.suggestions.account_names import Reading, heading
from filings.intake.suggestions.account_topics import PAY, REPAIRS, TAXES
from filings.intake.suggestions.leaving_out import DEPRECIATION, NOT_A_COST
from rulebook.law.cost_items import ITEMS
from rulebook.text import gettext as _
from rulebook.text import gettext_noop as N_

FIRST_COST, LAST_COST = 7000, 7999
LAST_CURRENT_DEBT = 3999
_NUMBER = re.compile(r"\s*([1-9][0-9]{3})(?![^\s./_:–-])")


@dataclass(frozen=True)
class Account:
    label: str
    means: tuple[str, ...]
    """Several meanings are a choice that the name must make."""
    admits: tuple[str, ...] = ()
    """What else the name can say without contradicting the chart."""

    def agrees_with(self, reading: Reading) -> bool:
        if self.means == (NOT_A_COST,):
            return bool(reading.meanings) and ITEMS.keys().isdisjoint(reading.meanings)
        allowed = (*self.means, *self.admits)
        return any(code in allowed or heading(code) in allowed for code in reading.meanings)

    def why(self, number: int) -> str:
        message = _("Account %(number)s is %(meaning)s in the standard chart of accounts.")
        return message % {"number": number, "meaning": _(self.label)}


NO_COST = Account(N_("a balance-sheet or revenue account"), (NOT_A_COST,))
_COSTS = {
    number: account
    for numbers, account in (
        ((7110, 7140), Account(N_("materials"), ("d",))),
        ((7120, 7130), Account(N_("production pay"), ("c.a",), PAY)),
        ((7150, 7160, 7320, 7330), Account(N_("pay"), PAY)),
        ((7410, 7415), Account(N_("administrative pay"), ("c.c",), PAY)),
        ((7170, 7455), Account(N_("depreciation"), (DEPRECIATION,))),
        ((7180,), Account(N_("production repairs"), ("e",), REPAIRS)),
        ((7440,), Account(N_("administrative repairs"), ("f",), REPAIRS)),
        ((7310,), Account(N_("advertising"), ("11.1.j",))),
        ((7420,), Account(N_("rent"), ("n",))),
        ((7425,), Account(N_("office supplies"), ("i",))),
        ((7430,), Account(N_("communications"), ("h",))),
        ((7435,), Account(N_("insurance"), ("o",), ("11.1.g",))),
        ((7445,), Account(N_("computer costs"), ("u.e",))),
        ((7450,), Account(N_("consulting"), ("k",))),
        ((7460,), Account(N_("doubtful debts"), ("11.1.a",))),
        ((7465,), Account(N_("other taxes"), TAXES)),
    )
    for number in numbers
}
PRODUCTION_REPAIRS = range(7180, 7190)


class Fit(Enum):
    NONE = "none"
    LIKELY = "likely"
    CONFIRMED = "confirmed"
    """Several names agree with the chart and none contradicts it, so it holds for a name that says nothing too."""


def number_of(value: str) -> int | None:
    """The account of “7420”, “7420.01”, “7420/3” or “7420 Rent”."""
    match = _NUMBER.match(value)
    return int(match[1]) if match else None


def account(number: int) -> Account | None:
    return NO_COST if number < FIRST_COST else _COSTS.get(number)


def fit(readings: Mapping[str, Reading | None]) -> Fit:
    """Whether a file's accounts, each with what its name says, follow the chart."""
    numbered = [(number, reading) for value, reading in readings.items() if (number := number_of(value))]
    costs = {number for number, _reading in numbered if FIRST_COST <= number <= LAST_COST}
    listed = costs & _COSTS.keys()
    # An asset or a debt is often named for the cost that it becomes, so those names are no evidence.
    votes = [
        known.agrees_with(reading)
        for number, reading in numbered
        if number > LAST_CURRENT_DEBT and reading and reading.meanings and (known := account(number))
    ]
    mostly_four_digits = len(numbered) >= 0.8 * len(readings)
    has_its_numbers = len(listed) >= 2 and (len(listed) >= len(costs) / 4 or sum(votes) >= 5)
    names_agree = sum(votes) >= 0.75 * len(votes)
    if not (mostly_four_digits and has_its_numbers and names_agree):
        return Fit.NONE
    return Fit.CONFIRMED if len(votes) >= 3 and all(votes) else Fit.LIKELY
