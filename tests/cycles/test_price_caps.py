from datetime import date
from decimal import Decimal

import pytest
from django.urls import reverse

from cycles.corrections import price_caps
from cycles.models import PriceList
from filings.applications import checks
from filings.proceeding import deadlines
from gnerc.demo.samples import Sample
from tests.cycles import plain
from tests.cycles.others import LITHUANIA, lithuanian_operator
from tests.cycles.plain import of_act
from tests.stages import signed_in


@pytest.fixture
def capped(company, commission, clock):
    plain.enter_rates(commission.officer, LITHUANIA, bond_yield=4, efficiency=2)
    cycle = plain.Cycle(company, commission, clock, LITHUANIA)
    assert of_act(cycle.determine(lithuanian_operator(2020)))["price_cap.2021"] == "0.01000"
    return cycle


def recalculation(cycle, day, figures):
    return cycle.set(cycle.draft(Sample(LITHUANIA, 2020, {}), day), figures)


def test_caps_are_recalculated_each_year_and_run_on_into_the_next_period(capped):
    second = recalculation(
        capped, "2021-08-20", {"cpi.2022": 2, "interest_rate.2022": 10, "actual_revenue.2021": 11 * 10**6}
    )
    assert deadlines.filing_date(second) == date(2021, 9, 1)
    assert of_act(capped.decide(second))["price_cap.2022"] == "0.00890"  # 0.01 − 1,000,000 × 1.1 / 1,000m
    figures = {
        "cpi.2023": 2,
        "interest_rate.2023": 10,
        "energy.2023": 11 * 10**8,
        "actual_revenue.2022": 8_900_000,
        "reported_revenue.2021": 11_500_000,
    }
    # 10,000,000 × 1.05 less the true-up of 500,000 × 1.1, over 1,100m kWh.
    assert of_act(capped.decide(recalculation(capped, "2022-08-20", figures)))["price_cap.2023"] == "0.00905"
    caps = [price_caps.cap_of(capped.licensee, LITHUANIA, "", year).value for year in (2021, 2022, 2023)]
    assert caps == [Decimal("0.01"), Decimal("0.0089"), Decimal("0.00905")]
    later = capped.draft(lithuanian_operator(2023), "2023-08-20")
    later = capped.set(
        later,
        {
            "energy.2024": 11 * 10**8,
            "interest_rate.2024": 10,
            "actual_revenue.2023": 10_955_000,
            "reported_revenue.2022": 8_700_000,
        },
    )
    # The volume coefficient of 1.05 runs on; the excess of 1,000,000 and the true-up of −200,000 bear 10%.
    assert checks.review(later).graph.results["price_cap.2024"] == Decimal("0.00875")


def test_differentiated_tariffs_are_announced_only_within_the_cap(capped, commission, rival):
    def submit(night):
        data = {
            "year": 2021,
            "name1": "Day",
            "price1": "0.012",
            "energy1": "600000000",
            "name2": "Night",
            "price2": night,
            "energy2": "400000000",
        }
        return signed_in(capped.signatory).post(reverse("submit-prices", args=[LITHUANIA]), data, follow=True).text

    assert "The weighted average is 0.01001 LTL/kWh, above the cap of 0.01000" in submit("0.00702")
    assert "needs its name, its price and its energy" in submit("")
    assert "Awaiting announcement" in submit("0.007") and "0.00960" in submit("0.006")
    prices = PriceList.objects.last()
    assert signed_in(rival.signatory).get(prices.get_absolute_url()).status_code == 404
    signed_in(commission.officer).post(reverse("answer-prices", args=[prices.pk]), {"agreed": "yes"})
    assert "Night" in signed_in().get(prices.get_absolute_url()).text
    assert str(prices) in signed_in().get(reverse("cycle", args=[capped.licensee.pk])).text
    assert recalculation(capped, "2021-08-20", {}).figures["applied_price.2021"] == "0.00960"
