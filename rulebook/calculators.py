"""The audit's calculators: each gives the allowed amount of one line on one ground."""

from collections.abc import Mapping
from dataclasses import dataclass
from decimal import Decimal, localcontext

from rulebook.engine.arithmetic import WORKING, evaluate
from rulebook.engine.expression import Q, Tree, greatest, least, where
from rulebook.engine.rule import Rule, rule
from rulebook.engine.units import COUNT, GEL, NOT_NEGATIVE, PERCENT, POSITIVE, RATE, YEARS, Bounds, Unit
from rulebook.law.texts import AUDIT_RULE, NETWORKS
from rulebook.text import gettext_noop as N_
from rulebook.text import rounded


@rule(N_("Lease: at most depreciation plus return"), GEL, AUDIT_RULE("11(1)(o)"))
def lease(amount: Q, depreciation: Q, book_value: Q, wacc: Q) -> Q:
    return least(amount, depreciation + book_value * wacc / 100)


@rule(N_("Payroll: vacancies up to 2% of staff"), GEL, AUDIT_RULE("11(1)(p)"))
def vacancies(amount: Q, vacancy_pay: Q, vacant: Q, employed: Q) -> Q:
    return greatest(0, amount - where(vacant > 0, vacancy_pay * greatest(0, vacant - employed * 2 / 100) / vacant, 0))


@rule(N_("Property tax: regulated assets only"), GEL, AUDIT_RULE("11(1)(n)"))
def property_tax(amount: Q, regulated: Q, unregulated: Q) -> Q:
    return amount * regulated / (regulated + unregulated)


@rule(N_("Capitalised interest: at most the cost of debt"), GEL, NETWORKS("7(11)"))
def capitalised_interest(amount: Q, interest: Q, loan_rate: Q, debt_cost: Q) -> Q:
    return greatest(0, amount - interest * greatest(0, 1 - debt_cost / loan_rate))


@rule(N_("Assets paid for by connection fees"), GEL, AUDIT_RULE("14(2)"))
def connection_fees(amount: Q, fees: Q) -> Q:
    return greatest(0, amount - fees)


@rule(N_("Assets contributed through the state"), GEL, NETWORKS("7(10)"))
def contributed(amount: Q, contributed: Q) -> Q:
    return greatest(0, amount - contributed)


@rule(N_("Book value of an asset retired by law"), GEL, NETWORKS("7(13)"))
def retired_by_law(amount: Q, life: Q, age: Q) -> Q:
    return amount * greatest(0, 1 - age / life)


@dataclass(frozen=True)
class Term:
    name: str
    label: str
    unit: Unit = GEL
    bounds: Bounds = NOT_NEGATIVE


@dataclass(frozen=True)
class Calculator:
    rule: Rule
    ground: str
    on_costs: bool
    terms: tuple[Term, ...]
    advice: str = ""

    @property
    def tree(self) -> Tree:
        return self.rule.general_tree()

    def allowed(self, values: Mapping[str, Decimal]) -> Decimal:
        with localcontext(WORKING):
            return rounded(evaluate(self.tree, values.__getitem__), 2)


_COST = Term("amount", N_("The asset's cost"))
_ALL = (
    Calculator(lease, "11.1.o", True, (
        Term("amount", N_("Lease paid in the year")),
        Term("depreciation", N_("Yearly depreciation of the leased asset")),
        Term("book_value", N_("Its net book value")),
        Term("wacc", N_("WACC"), PERCENT, RATE),
    )),
    Calculator(vacancies, "11.1.p", True, (
        Term("amount", N_("Payroll on this line")),
        Term("vacancy_pay", N_("Of which for vacant posts")),
        Term("vacant", N_("Vacant posts"), COUNT),
        Term("employed", N_("Staff employed"), COUNT),
    )),
    Calculator(property_tax, "11.1.n", True, (
        Term("amount", N_("Property tax on this line")),
        Term("regulated", N_("Taxable value of regulated assets"), GEL, POSITIVE),
        Term("unregulated", N_("Taxable value of unregulated assets")),
    )),
    Calculator(capitalised_interest, "A1.7.11", False, (
        _COST,
        Term("interest", N_("Of which capitalised interest")),
        Term("loan_rate", N_("The loan's interest rate"), PERCENT, POSITIVE),
        Term("debt_cost", N_("Cost of debt"), PERCENT, RATE),
    )),
    Calculator(
        connection_fees, "14.2", False,
        (_COST, Term("fees", N_("Connection fees not already shown as third-party funding"))),
        N_("Fees above the cost are deducted as revenue from connections at regulated fees (Art. 14(3))."),
    ),
    Calculator(contributed, "A1.7.10", False, (_COST, Term("contributed", N_("Of which contributed through the state")))),
    Calculator(
        retired_by_law, "A1.7.13", False,
        (_COST, Term("life", N_("Useful life"), YEARS, POSITIVE), Term("age", N_("Age when retired"), YEARS)),
        N_("To let the tariff recover this value, set the year retired to the last year of the asset's useful life."),
    ),
)  # fmt: skip
CALCULATORS = {calculator.rule.name: calculator for calculator in _ALL}
