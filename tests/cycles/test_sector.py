import pytest
from django.urls import reverse

from cycles.corrections import adjusting
from cycles.market import sector
from tests.cycles import others, plain
from tests.stages import signed_in


def test_staff_see_which_end_user_tariffs_rest_on_old_prices(cycle, rival, commission, clock):
    grid = plain.Cycle(rival, commission, clock)
    plain.enter_rates(commission.officer, others.TRANSMISSION)

    def transmission(year, costs):
        clock(f"{year}-06-20")
        grid.decide(rival.draft(others.transmission(year, costs)))

    transmission(2019, 10**6)
    cycle.determine(plain.distributor(2020))
    assert not list(sector.stale_prices())
    transmission(2022, 2 * 10**6)
    page = signed_in(commission.head).get(reverse("stale-tariffs")).text
    assert all(text in page for text in ("Valley Networks", "2.000", "3.000"))
    assert signed_in(cycle.signatory).get(reverse("stale-tariffs")).status_code == 403
    draft = adjusting.start_purchase_price(actor=cycle.preparer, year=2023)
    cycle.decide(cycle.set(draft, {"transmission_cost.2023": 4 * 10**6, "first_month": 1}))
    assert not list(sector.stale_prices())


def test_the_public_compares_distributors(cycle, rival, commission, clock):
    cycle.determine(plain.distributor(2020, {"consumers.hv": 10, "consumers.mv": 990, "consumers.lv": 79_000}))
    plain.Cycle(rival, commission, clock).determine(plain.distributor(2020, {"loss_rate": 20}))
    coast, valley = signed_in().get(reverse("comparison"), {"year": 2021}).context["rows"]
    assert [str(valley[key]["node"].shown) for key in ("cost_per_customer", "cost_per_kwh")] == ["125.00", "2.500"]
    # Losses of 100m kWh at 10 tetri double its costs.
    assert (coast["cost_per_kwh"]["node"].shown, coast["loss_rate"].value, "cost_per_customer" in coast) == (
        5,
        20,
        False,
    )
    assert "10,000,000.00" in signed_in().get(valley["cost_per_kwh"]["url"]).text
    assert "No distributor" in signed_in().get(reverse("comparison"), {"year": 2030}).text


@pytest.mark.parametrize(("joins", "incumbent", "entry"), [(1, 0, 2000), (1, 1, 0), (0, 0, 0)])
def test_a_participants_fees(company, commission, clock, joins, incumbent, entry):
    plain.enter_rates(commission.officer, others.MARKET, profit_rate=0)
    plain.Cycle(company, commission, clock).determine(others.market_operator())
    asked = {
        "operator": company.licensee.pk,
        "year": 2021,
        "joins": joins,
        "incumbent": incumbent,
        "months.first": 12,
        "months.second": 4,
    }
    asked |= {"traded.counterparty": 1000, "traded.bilateral": 3000}
    found = {
        row["node"].key: row["node"].shown
        for row in signed_in().get(reverse("participant-fees"), asked).context["results"]
    }
    # 1,200 a year in each market; 0.20 and 0.05 for each unit traded.
    assert (found["administration_fee.second"], found["yearly_fees"]) == (400, entry + 1200 + 400 + 200 + 150)
    assert "must be at most 12" in signed_in().get(reverse("participant-fees"), asked | {"months.first": 13}).text
    assert "no tariffs" in signed_in().get(reverse("participant-fees"), asked | {"year": 2025}).text
