from decimal import Decimal

import pytest

from rulebook.calculators import CALCULATORS

EXAMPLES = [
    ("lease", (1999, 1000, 10_000, 10), 1999),
    ("lease", (2000, 1000, 10_000, 10), 2000),
    ("lease", (2001, 1000, 10_000, 10), 2000),
    ("vacancies", (5000, 0, 0, 100), 5000),
    ("vacancies", (5000, 200, 2, 100), 5000),
    ("vacancies", (5000, 300, 3, 100), 4900),
    ("property_tax", (1000, 80, 0), 1000),
    ("property_tax", (1000, 80, 20), 800),
    ("capitalised_interest", (1000, 100, 9, 10), 1000),
    ("capitalised_interest", (1000, 100, 10, 10), 1000),
    ("capitalised_interest", (1000, 100, 20, 10), 950),
    ("connection_fees", (1000, 999), 1),
    ("connection_fees", (1000, 1001), 0),
    ("contributed", (1000, 400), 600),
    ("contributed", (1000, 1400), 0),
    ("retired_by_law", (1000, 20, 5), 750),
    ("retired_by_law", (1000, 20, 21), 0),
]


@pytest.mark.parametrize(("name", "values", "allowed"), EXAMPLES)
def test_both_sides_of_each_bound(name, values, allowed):
    calculator = CALCULATORS[name]
    assert (
        calculator.allowed({term.name: Decimal(value) for term, value in zip(calculator.terms, values, strict=True)})
        == allowed
    )


def test_every_calculator_has_examples():
    assert {name for name, *_rest in EXAMPLES} == set(CALCULATORS)
