"""A result that is far from the tariff in force is explained before submission.

The tariffs in force are 1.000, 2.000 and 3.500 tetri, of which 0.500 at low voltage is the return on land.
"""

import pytest

from filings.applications import checks
from tests.cycles import plain
from tests.stages import fresh


@pytest.fixture
def reported(determined):
    for year in (2021, 2022):
        determined.report(year, plain.as_planned(year))
    return determined


def far(draft):
    return [query for query in checks.review(fresh(draft)).warnings if query.problem.code == "far_from_tariff"]


def purchases(gel):
    return {f"energy_cost.{year}": gel for year in (2024, 2025, 2026)}


def test_one_cause_is_one_warning_with_both_figures(reported):
    (query,) = far(reported.draft(plain.distributor(2023, scale=3)))
    message = query.problem.message
    assert "(35-110 kV)” comes to 3.000 tetri/kWh, 200.0% above the 1.000 set until 31 December 2023." in message
    assert "(0.2-0.4 kV)” comes to 9.500 tetri/kWh, 171.4% above the 3.500" in message
    assert "End-user" not in message and "more than 30%" in query.problem.remedy


def test_the_threshold_and_an_explanation_that_holds_for_one_value(reported):
    draft = reported.draft(plain.distributor(2023))
    assert far(draft) == []
    assert far(reported.set(draft, purchases(52_000_000))) == []  # 13 tetri against 10
    (query,) = far(reported.set(draft, purchases(27_600_000)))
    assert query.problem.message == (
        "“Average purchase price” comes to 6.900 tetri/kWh, 31.0% below the 10.000 set until 31 December 2023."
    )
    checks.explain(actor=reported.preparer, version=draft, answers={query.id: "A new contract."})
    assert [each.answer for each in far(draft)] == ["A new contract."]
    assert [each.answer for each in far(reported.set(draft, purchases(20_000_000)))] == [""]


def test_the_eve_of_the_period_decides_and_otherwise_the_latest_tariff(reported):
    act = reported.determine(plain.distributor(2023, scale=2))
    (own,) = far(act.docket.version)
    assert "100.0% above the 1.000 set until 31 December 2023" in own.problem.message
    (earlier,) = far(reported.company.draft(plain.distributor(2021, scale=2)))
    assert "100.0% above the 1.000 set until 31 December 2023" in earlier.problem.message
    (lapsed,) = far(reported.company.draft(plain.distributor(2028)))
    assert "50.0% below the 2.000 set until 31 December 2026" in lapsed.problem.message


@pytest.mark.usefixtures("determined")
def test_another_licensees_tariff_is_no_measure(rival):
    draft = rival.draft(plain.distributor(2023, scale=3))
    assert checks.review(fresh(draft)).graph and far(draft) == []
