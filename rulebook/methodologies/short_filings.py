"""The three short filings of the 2019 text's Annex 3. None has ledgers or a filing date."""

from collections.abc import Callable, Sequence
from datetime import date

from rulebook.engine.expression import Q, equal, least, round_to, where
from rulebook.engine.rule import Rule, rule
from rulebook.engine.units import (
    CUBIC_METRES,
    FLAG,
    GEL,
    GEL_PER_KWH,
    KWH,
    MONTHS,
    POSITIVE,
    RATIO,
    TETRI_PER_KWH,
    TETRI_PER_M3,
    Bounds,
)
from rulebook.figures import Figure, Need, Section, units
from rulebook.law import procedures, readings
from rulebook.law.texts import CAPACITY
from rulebook.methodology import DocumentKind, Methodology
from rulebook.rules import cost_plus, fuel
from rulebook.text import gettext_noop as N_
from rulebook.worksheet import Scope

MONTHLY_TARIFFS_BEGIN = date(2019, 12, 1)  # Art. 23(7).
FIRST_BANK_FEE_CAP, LATER_BANK_FEE_CAP = 5, 2  # Per thousand of the guarantee; Art. 15¹(2).

GAS_PRICE = Figure("gas_price", N_("Price of gas"), TETRI_PER_M3, Section.FUEL, usual=("2", "500"))
YEARLY_GAS_PRICE = GAS_PRICE.but(
    name="yearly_gas_price",
    label=N_("Price of gas in the yearly tariff"),
    need=Need.OPTIONAL,
    chooses_formulas=True,
    help=N_(
        "Only if the source left its yearly tariff during this year. It replaces the contract's price until 31 December."
    ),
)
GAS_TRANSPORT = Figure("gas_transport_tariff", N_("Gas transport tariff"), TETRI_PER_M3, Section.FUEL, default=0)
GAS_DISTRIBUTION = Figure(
    "gas_distribution_tariff", N_("Gas distribution tariff"), TETRI_PER_M3, Section.FUEL, default=0
)
GAS_VOLUME = Figure("gas_volume", N_("Gas bought in the month"), CUBIC_METRES, Section.FUEL)
DELIVERED = Figure("energy", N_("Energy delivered in the month"), KWH, Section.ENERGY, POSITIVE)
FEE_COEFFICIENT = Figure(
    "regulation_fee_coefficient",
    N_("Regulation fee coefficient"),
    RATIO,
    Section.ENERGY,
    Bounds(at_least=0, below=1),
    help=N_("A fraction, such as 0.002."),
    usual=("0", "0.05"),
)

CONTRACT_PRICE = Figure("contract_price", N_("Contract price"), GEL_PER_KWH, Section.COSTS, usual=("0.005", "1"))
IMPORTED = Figure("energy", N_("Energy imported"), KWH, Section.ENERGY, POSITIVE)
CUSTOMS_FEE = Figure("customs_fee", N_("Customs fee"), GEL, Section.COSTS, default=0)
OPERATOR_FEE = Figure("operator_fee", N_("Market operator's fee"), GEL, Section.COSTS, default=0)
REGULATION_FEE = Figure("regulation_fee", N_("Regulation fee"), GEL, Section.COSTS, default=0)
BANK_FEE = Figure("bank_fee", N_("Fee for the bank guarantee"), GEL, Section.COSTS, default=0)
GUARANTEE = Figure("guarantee_amount", N_("Amount of the bank guarantee"), GEL, Section.COSTS, default=0)
TWO_MONTHS = Figure("two_month_contract_value", N_("Value of two months' imports"), GEL, Section.COSTS, default=0)
FIRST_PERIOD = Figure("first_period", N_("This is the first billing period"), FLAG, Section.COSTS, default=0)

CURRENT_TARIFF = Figure(
    "current_tariff", N_("Tariff in force"), TETRI_PER_KWH, Section.ENERGY, per=units, usual=("1", "100")
)
REMAINING = Figure(
    "remaining_energy", N_("Energy still to be generated this year"), KWH, Section.ENERGY, POSITIVE, units
)
MONTHS_CORRECTED = Figure("months", N_("Months being corrected"), MONTHS, Section.FUEL, Bounds(at_least=0, at_most=12))
DEBT_COST = cost_plus.TIME_VALUE_2019.but(years=cost_plus.THIS_YEAR, section=Section.FUEL)


@rule(N_("Price of gas until the end of the year of transition"), TETRI_PER_M3, CAPACITY("23(6)"))
def transitional_gas_price(P_of_yearly_tariff: Q) -> Q:
    return P_of_yearly_tariff


@rule(N_("Generation tariff for the month"), TETRI_PER_KWH, CAPACITY("14¹(2)"), key="tariff", published=True)
def monthly_tariff(P: Q, T_trans: Q, T_dis: Q, V: Q, E: Q, CRF: Q) -> Q:
    return round_to((P + T_trans + T_dis) * V / (E * (1 - CRF)), 3)


@rule(N_("Bank fee allowed"), GEL, CAPACITY("15¹(2)"))
def bank_fee_allowed(fee: Q, guarantee: Q, two_months: Q, first_period: Q) -> Q:
    per_thousand = where(equal(first_period, 1), FIRST_BANK_FEE_CAP, LATER_BANK_FEE_CAP)
    return least(fee, least(guarantee, two_months) * per_thousand / 1000)


@rule(N_("Import price cap"), GEL_PER_KWH, CAPACITY("15¹(1)"), readings=[readings.IMPORT_FORMULA], published=True)
def price_cap(T_imp: Q, U_cust: Q, U_serv: Q, U_reg: Q, U_bank: Q, E: Q) -> Q:
    return round_to(T_imp + (U_cust + U_serv + U_reg + U_bank) / E, 5)


@rule(N_("Fuel correction with time value"), GEL, CAPACITY("18(3)"))
def fuel_correction(cFC: Q, rd: Q, n: Q) -> Q:
    return cFC * (1 + rd / 100) ** (n / 12)


@rule(
    N_("Adjusted generation tariff"),
    TETRI_PER_KWH,
    CAPACITY("18(3)"),
    key="tariff",
    readings=[readings.FUEL_ADJUSTMENT],
    bounds=Bounds(at_least=0, why=N_("The correction is larger than all that the rest of the year would collect.")),
    published=True,
)
def adjusted_tariff(T: Q, cFC: Q, E: Q) -> Q:
    return round_to(T + cFC / E * 100, 3)


def _monthly(scope: Scope) -> None:
    price = scope.step(transitional_gas_price, P_of_yearly_tariff=YEARLY_GAS_PRICE) or GAS_PRICE
    scope.result(
        monthly_tariff,
        P=price,
        T_trans=GAS_TRANSPORT,
        T_dis=GAS_DISTRIBUTION,
        V=GAS_VOLUME,
        E=DELIVERED,
        CRF=FEE_COEFFICIENT,
    )


def _import_cap(scope: Scope) -> None:
    bank = scope.result(
        bank_fee_allowed, fee=BANK_FEE, guarantee=GUARANTEE, two_months=TWO_MONTHS, first_period=FIRST_PERIOD
    )
    scope.result(
        price_cap,
        T_imp=CONTRACT_PRICE,
        U_cust=CUSTOMS_FEE,
        U_serv=OPERATOR_FEE,
        U_reg=REGULATION_FEE,
        U_bank=bank,
        E=IMPORTED,
    )


def _fuel_adjustment(scope: Scope) -> None:
    for unit in map(scope.at, scope.frame.units or ("",)):
        year = unit.during(scope.frame.year)
        correction = unit.result(fuel_correction, cFC=fuel.extra_cost(year), rd=year[DEBT_COST], n=MONTHS_CORRECTED)
        unit.result(adjusted_tariff, T=CURRENT_TARIFF, cFC=correction, E=REMAINING)


def _short(
    id: str,
    title: str,
    calculate: Callable[[Scope], None],
    figures: Sequence[Figure],
    rules: Sequence[Rule],
    document: DocumentKind,
    takes_units: bool = False,
) -> Methodology:
    procedure = procedures.without_filing_date(procedures.CAPACITY_2019)
    return Methodology(
        id,
        title,
        2019,
        (CAPACITY,),
        calculate,
        tuple(figures),
        tuple(rules),
        procedure,
        documents=(document,),
        takes_units=takes_units,
        is_short=True,
    )


_FUEL_CONTRACT = DocumentKind("fuel_contract", N_("Fuel purchase contract"))
MONTHLY_GENERATION = _short(
    "ge2019-monthly-generation",
    N_("Monthly generation tariff of a guaranteed capacity source (2019)"),
    _monthly,
    (GAS_PRICE, YEARLY_GAS_PRICE, GAS_TRANSPORT, GAS_DISTRIBUTION, GAS_VOLUME, DELIVERED, FEE_COEFFICIENT),
    (monthly_tariff, transitional_gas_price),
    _FUEL_CONTRACT,
)
IMPORT_CAP = _short(
    "ge2019-import-cap",
    N_("Import price cap (2019)"),
    _import_cap,
    (
        IMPORTED,
        CONTRACT_PRICE,
        CUSTOMS_FEE,
        OPERATOR_FEE,
        REGULATION_FEE,
        BANK_FEE,
        GUARANTEE,
        TWO_MONTHS,
        FIRST_PERIOD,
    ),
    (price_cap, bank_fee_allowed),
    DocumentKind("import_contract", N_("Import contract")),
)
FUEL_ADJUSTMENT = _short(
    "ge2019-fuel-adjustment",
    N_("One-time fuel adjustment (2019)"),
    _fuel_adjustment,
    (CURRENT_TARIFF, REMAINING, MONTHS_CORRECTED, DEBT_COST, *fuel.figures(cost_plus.THIS_YEAR)),
    (adjusted_tariff, fuel_correction, fuel.fuel_gap, fuel.price_in_lari),
    _FUEL_CONTRACT,
    takes_units=True,
)
