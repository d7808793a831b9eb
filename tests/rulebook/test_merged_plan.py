from decimal import Decimal

from rulebook.interim.annual_report import REPORTS
from rulebook.interim.merged_plan import Part, consolidated
from rulebook.methodology import Frame

FRAME = Frame(REPORTS["ge2019-transmission"], 2020, 1)


def part(**values):
    return Part(FRAME, {f"{name}.2021": Decimal(value) for name, value in values.items()}, None)


def test_amounts_add_up_and_losses_keep_their_cost():
    first = part(planned_energy=800, past_loss_rate=20, planned_price=10, planned_rab=5, requested_rab=7, past_wacc=10)
    second = part(planned_energy=700, past_loss_rate=30, planned_price=5, planned_rab=1, past_wacc=10)
    # Losses of 200 and 300 kWh in 2,000 received, which cost 2,000 and 1,500 tetri.
    merged = part(planned_energy=1500, past_loss_rate=25, planned_price=7, planned_rab=6, requested_rab=8, past_wacc=10)
    assert consolidated([first, second], FRAME) == merged.values


def test_parts_with_different_rates_have_no_common_plan():
    assert consolidated([part(planned_energy=1, past_wacc=10), part(planned_energy=1, past_wacc=11)], FRAME) is None
