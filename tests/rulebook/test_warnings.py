import pytest

from rulebook import plausibility
from rulebook.calculation import evaluate, inputs_of
from tests.cases import application, case, changed

DOCUMENT = case("ge2019-distribution")
USUAL = {("no_forecast", item) for item in ("b.a", "b.b", "t.b")}


def warnings(document, earlier=None):
    inputs = inputs_of(application(document), as_filed=True)
    found = plausibility.warnings(inputs, evaluate(inputs), earlier and inputs_of(application(earlier), as_filed=True))
    return {(warning.code, warning.key) for warning in found}


def test_a_sound_application_is_warned_only_of_its_missing_forecasts():
    assert warnings(DOCUMENT) == USUAL


@pytest.mark.parametrize(
    ("figures", "warning"),
    [
        ({"energy.hv.2022": "329842"}, ("out_of_scale", "energy.hv.2022")),
        ({"actual_ncopex.2018": "7082", "actual_rab.2018": "299232"}, ("out_of_scale", "actual_rab.2018")),
        ({f"energy_cost.{year}": "251107000000" for year in (2021, 2022, 2023)}, ("odd_result", "purchase_price")),
        ({"cpi.2021": "0.03"}, ("fraction", "cpi.2021")),
        ({"loss_rate.lv": "0.0292"}, ("fraction", "loss_rate.lv")),
        ({"purchased_energy.2021": "2000000000"}, ("balance", "purchased_energy.2021")),
        ({"receivable_days": 56}, ("payment_days", "receivable_days")),
        ({"payable_days": 9}, ("payment_days", "payable_days")),
        ({"vat_days": 44}, ("payment_days", "vat_days")),
        ({"quality.2031": 5}, ("unused_figure", "quality.2031")),
    ],
)
def test_a_doubtful_figure_is_pointed_out(figures, warning):
    assert warning in warnings(changed(DOCUMENT, figures))


def test_days_on_their_bounds_are_not():
    assert warnings(changed(DOCUMENT, {"receivable_days": 55, "payable_days": 10, "vat_days": 45})) == USUAL


def test_a_ledger_in_thousands_of_lari():
    costs = [line | {"amount": f"{float(line['amount']) / 1000:.2f}"} for line in DOCUMENT["costs"]]
    assert ("out_of_scale", "amount") in warnings(changed(DOCUMENT, costs=costs, findings=[]))


def test_a_jump_from_the_last_filing():
    assert warnings(changed(DOCUMENT, {"consumers.hv": 64}), DOCUMENT) - USUAL == {("jump", "consumers.hv")}
    assert warnings(changed(DOCUMENT, {"consumers.hv": 63}), DOCUMENT) == USUAL


def test_lines_of_a_year_that_is_not_read():
    costs = [*DOCUMENT["costs"], {"id": "X", "item": "d.b", "amount": 5, "year": 2020}]
    assert ("unused_year", "2020") in warnings(changed(DOCUMENT, costs=costs))
