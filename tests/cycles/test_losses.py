from decimal import Decimal

import pytest
from django.urls import reverse

from cycles.corrections import adjusting, losses
from filings.applications import checks
from tests.cycles import others, plain
from tests.cycles.others import energy_balance
from tests.stages import signed_in


@pytest.fixture
def normed(cycle):
    cycle.determine(others.loss_norm())
    return cycle


def test_the_approved_rates_feed_the_application(normed):
    draft = normed.draft(plain.distributor(2020, {"loss_rate": None}))
    assert [draft.figures[f"loss_rate.{level}"] for level in plain.ENERGY] == ["1.00", "2.00", "3.00"]
    assert signed_in().get(draft.origins["loss_rate.lv"]["url"]).status_code == 200
    warnings = checks.review(normed.set(draft, {"loss_rate.lv": 4})).warnings
    assert any("is 4 here, but 3.00 in the record" in each.problem.message for each in warnings)


def test_losses_are_flagged_beyond_ten_percent_and_commercial_losses_beyond_five(normed, clock, commission, rival):
    clock("2021-03-01")
    for lost, technical, flags in (
        (6600, "6.5", (0, 0)),
        (5400, "5.4", (0, 0)),
        (5390, "5.3", (1, 0)),
        (6300, "6", (0, 0)),
        (6310, "6", (0, 1)),
        (6610, "6.5", (1, 0)),
    ):
        found = losses.report(
            actor=normed.preparer, year=2020, values=plain.decimals(energy_balance(lost, technical))
        ).results
        assert (found["needs_recalculation"], found["above_commercial_limit"]) == flags
    assert "Consider recalculating" in signed_in(commission.officer).get(reverse("desk")).text
    page = reverse("cycle", args=[normed.licensee.pk])
    assert "Flagged for recalculation" not in signed_in(rival.preparer).get(page).text
    filed = signed_in(normed.preparer).post(reverse("report-losses", args=[2020]), energy_balance(6000, 6), follow=True)
    assert "Near the norm" in filed.text


def test_losses_move_between_levels_but_keep_their_sum(normed, clock):
    clock("2020-03-02")
    draft = normed.set(
        adjusting.start_reallocation(actor=normed.preparer),
        {"loss_rate.hv": 1, "loss_rate.mv": "1.5", "loss_rate.lv": "3.6"},
    )
    assert any("cannot change their sum" in each.remedy for each in checks.review(draft).errors)
    normed.decide(normed.set(draft, {"loss_rate.lv": "3.5"}))
    rates = {key: each.value for key, each in losses.approved(normed.licensee, 2022).items()}
    assert (rates["normative_loss_rate"], rates["normative_loss_rate.lv"]) == (6, Decimal("3.5"))
