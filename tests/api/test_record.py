"""A draft made through the API rests on the record as one made on the site does."""

from decimal import Decimal

import pytest

from filings.models import Version
from tests.api.client import Program, values
from tests.cycles import plain
from tests.stages import signed_in


@pytest.fixture
def program(determined, clock):
    determined.report(2021, plain.as_planned(2021, ncopex=100_000))
    clock("2022-04-01")
    return Program.of(determined.signatory)


def test_a_new_draft_takes_past_corrections_from_the_record(program, company, clock):
    clock("2023-06-20")
    program, asked = Program.of(company.signatory), {"methodology": plain.DISTRIBUTION, "year": 2023}
    draft = program.post("drafts/", **asked)
    assert Decimal(draft["figures"]["actual_ncopex.2021"]) == 100_000
    signed_in(company.preparer).post("/en/drafts/new/", asked)
    assert Version.objects.latest("pk").figures == draft["figures"]

    path = f"drafts/{draft['id']}/"
    program.post(f"{path}figures/", figures=dict.fromkeys(draft["figures"]))
    assert program.post(f"{path}record/")["figures"] == draft["figures"]


def test_an_adjustment_is_started_and_calculated(program):
    for given, field in (({"kind": "purchase_price"}, "year"), ({"kind": "losses", "unit": "A"}, "unit")):
        assert "This kind of adjustment" in program.errors(400, "post", "adjustments/", given)[field]
    for kind in ("mid_period", "merger"):
        assert program.errors(422, "post", "adjustments/", {"kind": kind, "methodology": "ge2019-import-cap"})
    for given in ({"kind": "fuel", "unit": ""}, {"kind": "losses"}):
        assert program.errors(422, "post", "adjustments/", given)

    draft = program.post("adjustments/", kind="purchase_price", year=2022)
    program.post(f"drafts/{draft['id']}/figures/", figures={"energy_cost.2022": "44000000", "first_month": "7"})
    # 44,000,000 GEL for 400m kWh is 11 tetri, on top of the network's 3.5.
    assert values(program.get(f"drafts/{draft['id']}/preview/")["results"])["end_user_tariff.lv"] == Decimal("14.5")
    assert program.all("dockets/", methodology=draft["methodology"]) == []
