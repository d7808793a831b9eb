"""The interest on money that is paid out before the bills come in."""

from rulebook.engine.expression import Q, greatest, least
from rulebook.engine.rule import rule
from rulebook.engine.units import ANY, DAYS, GEL, PERCENT, RATE, RATIO
from rulebook.figures import Figure, Need, Section, tariff_years, units
from rulebook.law import readings
from rulebook.law.texts import CAPACITY, GENERATION, NETWORKS
from rulebook.text import gettext_noop as N_
from rulebook.worksheet import Key, Scope

LATEST_RECEIPT, EARLIEST_PAYMENT, EARLIEST_VAT = 55, 10, 45

RECEIVABLE_DAYS = Figure(
    "receivable_days",
    N_("Day on which bills are collected"),
    DAYS,
    Section.FINANCE,
    help=N_("Counted from the start of the billing month. The law allows day 55 at the latest."),
)
PAYABLE_DAYS = Figure(
    "payable_days",
    N_("Day on which costs are paid"),
    DAYS,
    Section.FINANCE,
    help=N_("Counted from the start of the billing month. The law allows day 10 at the earliest."),
)
VAT_DAYS = Figure(
    "vat_days",
    N_("Day on which VAT is paid"),
    DAYS,
    Section.FINANCE,
    help=N_("Only if you give net VAT. The law allows day 45 at the earliest."),
)
NET_VAT = Figure(
    "net_vat", N_("VAT charged less VAT deductible"), GEL, Section.FINANCE, ANY, units, tariff_years, Need.OPTIONAL
)
SHORT_TERM_RATE = Figure("short_term_rate", N_("Short-term interest rate"), PERCENT, Section.PARAMETERS, RATE)
FIGURES = (RECEIVABLE_DAYS, PAYABLE_DAYS, SHORT_TERM_RATE)
VAT_FIGURES = (VAT_DAYS, NET_VAT)


def _lag(received: Q, paid: Q, earliest: int) -> Q:
    return greatest(0, least(received, LATEST_RECEIPT) - greatest(paid, earliest)) / 365


@rule(
    N_("Part of a year for which costs are financed"),
    RATIO,
    NETWORKS("13(1)"),
    GENERATION("11(1)"),
    CAPACITY("11(1)"),
    readings=[readings.BILLING_DAYS],
)
def cost_lag(ARD: Q, APD: Q) -> Q:
    return _lag(ARD, APD, EARLIEST_PAYMENT)


@rule(N_("Part of a year for which VAT is financed"), RATIO, NETWORKS("13(1)"), readings=[readings.BILLING_DAYS])
def vat_lag(ARD: Q, APD: Q) -> Q:
    return _lag(ARD, APD, EARLIEST_VAT)


@rule(N_("Working capital"), GEL, NETWORKS("13(1) and (2)"), GENERATION("11(1)"))
def working_capital(lag: Q, cOPEX: Q, ncOPEX: Q, purchases: Q, VAT_lag: Q, nVAT: Q) -> Q:
    return lag * (cOPEX + ncOPEX + purchases) + greatest(0, VAT_lag * nVAT)


@rule(N_("Interest on working capital"), GEL, NETWORKS("13(3)"), GENERATION("11(3)"))
def wcc(WC: Q, rsd: Q) -> Q:
    return WC * rsd / 100


def payment_lag(scope: Scope) -> Key:
    return scope.whole.step(cost_lag, RECEIVABLE_DAYS, PAYABLE_DAYS)


def interest(scope: Scope, copex: Key, ncopex: Key, purchases: Key = None) -> Key:
    for_vat = scope.whole.step(vat_lag, RECEIVABLE_DAYS, VAT_DAYS) if scope.has(NET_VAT) else None
    capital = scope.step(working_capital, payment_lag(scope), copex, ncopex, purchases, for_vat, NET_VAT)
    return scope.result(wcc, capital, SHORT_TERM_RATE)
