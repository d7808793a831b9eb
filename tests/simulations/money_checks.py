"""What the product says, held against the simulation's own books."""

import json
import re
from calendar import monthrange
from collections import Counter, defaultdict
from datetime import timedelta
from decimal import Decimal
from io import StringIO

from django.core.management import call_command
from django.urls import reverse

from cycles.corrections import account_statement, balance
from filings.applications import template
from filings.applications.inputs import AGAINST_HISTORY
from tariffs import register, runs
from tests.simulations import money_statement
from tests.simulations.money_books import COSTS, MONTHS
from tests.simulations.money_papers import key
from tests.simulations.money_world import DISTRIBUTOR, percent
from tests.stages import signed_in

TETRI = Decimal("0.20")
"""In GEL. Figures are filed and handed over to the tetri, and a dozen of them make one correction."""
ROUNDING = Decimal("0.0015")
"""In tetri a kWh. A tariff has three decimals, and a new one can take the place of one that was rounded twice."""


def near(found, expected, what, within=TETRI):
    assert abs(found - expected) <= within, f"{what}: {found:,.2f}, but the books have {expected:,.2f}"


def read_register(cycles):
    """Each day's tariffs, which must add up. Returns each month's mean, by firm, key, year and month."""
    sums = Counter()
    for firm, cycle in enumerate(cycles):
        days = defaultdict(dict)
        for row in register.entries().filter(licensee=cycle.licensee):
            first, value = row.validity.lower, row.node.value
            for day in (first + timedelta(days=n) for n in range((row.validity.upper - first).days)):
                assert row.key not in days[day], f"{row.key} has two values on {day}"
                days[day][row.key] = value
        for day, paid in days.items():
            for level in DISTRIBUTOR.levels if cycle.methodology == DISTRIBUTOR.methodology else ():
                parts = paid[f"tariff.{level}"] + paid["purchase_price"]
                assert paid[f"end_user_tariff.{level}"] == parts, (
                    f"The end-user tariff is not its parts on {day}: {paid}"
                )
            for name, value in paid.items():
                sums[firm, name, day.year, day.month] += value
    return {at: total / monthrange(*at[2:])[1] for at, total in sums.items()}


def _outstanding(cycle):
    """The site's own statement must balance too, on the entries as they were posted."""
    lines = balance.lines(cycle.licensee.pk, cycle.methodology)
    for ledger in account_statement.ledgers(cycle.licensee.pk, cycle.methodology, lines):
        named = sum(amount for name, amount in ledger.differences if not name.startswith("Entries that differ"))
        near(ledger.collected + ledger.outstanding + named, ledger.allowed, f"The statement {ledger.differences}", 0)
    return {(line.account.topic.name, line.unit, line.year): line.outstanding for line in lines}


class Balances:
    """The checks that follow every step."""

    def __init__(self, books, cycles):
        self.books, self.cycles, self.rates, self.rounding = books, cycles, {}, Counter()

    def check(self):
        rates, outstanding = read_register(self.cycles), Counter()
        self._check_days(rates)
        for firm, cycle in enumerate(self.cycles):
            stated, owed = _outstanding(cycle), self.books.outstanding(firm)
            for line in sorted(stated.keys() | owed.keys()):
                near(stated.get(line, 0), owed.get(line, 0), f"Outstanding for firm {firm}, {line}")
                outstanding[line[:2]] += stated.get(line, 0) if firm == self.books.family(firm)[0] else 0
        for account in self.books.accounts:
            self._check_statement(rates, account, outstanding[account])
        self.rates = rates

    def _check_days(self, rates):
        books = self.books
        expected = {
            (firm, name, year, month)
            for firm in books.cast.firms
            for year in {year for act in books.acts for year in act.years}
            for account in books.accounts
            for name in books.volumes(*account, year)
            for month in MONTHS
            if books.has_tariff(firm, year, month)
        }
        found = {at for at in rates if not at[1].startswith("end_user_tariff")}
        assert found == expected, f"Tariffs that are lacking or left over: {sorted(found ^ expected)}"

    def _check_statement(self, rates, account, outstanding):
        """All that is left unexplained is rounding, and only the tariffs that this step changed can add to that."""
        statement = money_statement.draw_up(self.books, rates, *account)
        energy = {at[1:]: kwh for at, kwh in statement.energy.items()}
        changed = (at for at in rates.keys() | self.rates.keys() if rates.get(at) != self.rates.get(at))
        within = 5 * TETRI + percent(ROUNDING) * sum(energy.get(at[1:], 0) for at in changed)
        left = statement.unexplained(outstanding)
        named = {name: f"{amount:,.2f}" for name, amount in statement.differences.items() if amount}
        assert abs(left - self.rounding[account]) <= within, (
            f"{account}: {left - self.rounding[account]:,.2f} GEL is lost, or if negative is collected twice. "
            f"Allowed {statement.allowed:,.2f}, collected {statement.collected:,.2f}, outstanding {outstanding:,.2f}, "
            f"rounding so far {self.rounding[account]:,.2f}, {named}"
        )
        self.rounding[account] = left


def check_determination(books, adopted, act):
    """The books have one unbroken history for each asset, so a base that agrees with them opens as the last closed."""
    results = runs.graph_of(adopted.run_id).results
    for plan in act.plans:
        corrections = act.corrections(COSTS, plan.unit, plan.year)
        expected = {"rab": plan.asset_base, "depreciation": plan.depreciation, "tvcorr": corrections}
        for name, amount in (expected | {"rcb": books.planned(COSTS, [plan]).total() + corrections}).items():
            near(results[key(name, plan.unit, plan.year)], amount, key(name, plan.unit, plan.year), 3 * TETRI)


def check_offered(report, actual):
    for name, (value, *_source) in report.figures.items():
        near(Decimal(value), actual[name], f"The report starts with {name}", Decimal("0.02"))


def check_warnings(review, out_of_reach):
    """The applicant is asked about each amount that it cannot take, but not about a register that the site gave it."""
    assert not [query.problem.message for query in review.warnings if query.problem.code == AGAINST_HISTORY]
    asked = {query.problem.key for query in review.warnings if "does not recover it" in query.problem.message}
    assert asked == {key(f"carried_{kind}", unit, year) for kind, unit, year in out_of_reach}


def check_download(draft, review, folder):
    path, printed = folder / f"{draft.pk}.xlsx", StringIO()
    assert not review.errors, [problem.message for problem in review.errors]
    with path.open("wb") as target:
        template.write_version(target, lambda done: None, draft.pk, True)
    call_command("calculate", str(path), "--json", stdout=printed, stderr=StringIO())
    results = {name: Decimal(value) for name, value in json.loads(printed.getvalue())["results"].items()}
    assert results == review.graph.results, "`calculate` on the download differs from the site"


def check_public_balance(cycle, owed):
    page = signed_in().get(reverse("cycle", args=[cycle.licensee.pk])).content.decode()
    printed = [Decimal(each.replace(",", "").replace("−", "-")) for each in re.findall(r"[-−]?\d[\d,]*\.\d\d\b", page)]
    for line, amount in owed.items():
        assert any(abs(each - amount) <= TETRI for each in printed), f"The public page lacks {amount:,.2f} for {line}"
