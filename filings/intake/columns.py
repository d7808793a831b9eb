"""The columns that a file can have: those of its table, and those that only say how to read an amount."""

from dataclasses import replace
from functools import cache

from rulebook.ledgers.tables import COSTS, REVENUES, TABLES, Column, Kind, Table
from rulebook.text import gettext_noop as N_

DEBIT, CREDIT, SIDE, CURRENCY = "debit", "credit", "side", "currency"
DEBIT_ACCOUNT, CREDIT_ACCOUNT = "debit_account", "credit_account"
SIDES = {DEBIT: N_("Debit"), CREDIT: N_("Credit")}

_OF_POSTINGS = (
    Column(DEBIT, SIDES[DEBIT], Kind.MONEY),
    Column(CREDIT, SIDES[CREDIT], Kind.MONEY),
    Column(SIDE, N_("Debit or credit"), Kind.CHOICE, choices=lambda frame: SIDES),
)
OF_JOURNALS = (
    Column(DEBIT_ACCOUNT, N_("Debit account"), Kind.TEXT, is_descriptive=True),
    Column(CREDIT_ACCOUNT, N_("Credit account"), Kind.TEXT, is_descriptive=True),
)
BOTH_ACCOUNTS = frozenset((DEBIT_ACCOUNT, CREDIT_ACCOUNT))
_CURRENCY = Column(CURRENCY, N_("Currency"), Kind.TEXT, is_descriptive=True)
CREDIT_BALANCES = ("accumulated_depreciation", "third_party_cost", "revenue")
"""The money whose normal side is the credit."""
NOT_KEPT = (DEBIT, CREDIT, SIDE, CURRENCY, DEBIT_ACCOUNT, CREDIT_ACCOUNT)


@cache
def as_exported(table: str) -> Table:
    more = {COSTS: (*_OF_POSTINGS, *OF_JOURNALS), REVENUES: _OF_POSTINGS}.get(table, ())
    return replace(TABLES[table], columns=(*TABLES[table].columns, *more, _CURRENCY))


def classifier(table: str) -> str:
    """The column that says what kind of thing a line is."""
    return next(name for name in ("item", "class", "kind") if name in TABLES[table].by_name)
