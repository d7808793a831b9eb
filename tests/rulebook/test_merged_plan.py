from decimal import Decimal

from rulebook.calculation import Inputs, evaluate
from rulebook.interim.annual_report import REPORTS
from rulebook.interim.merged_plan import Part, consolidated
from rulebook.methodologies.merger import MERGERS
from rulebook.methodology import Frame
from rulebook.worksheet import Given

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


def test_on_the_same_energy_the_losses_add_up_and_the_energy_does_not():
    each = part(planned_energy=600, past_loss_rate=25, planned_price=10)
    # Twice 200 kWh are lost to deliver the same 600.
    merged = part(planned_energy=600, past_loss_rate=40, planned_price=10)
    assert consolidated([each, each], FRAME, {"": Decimal(600)}) == merged.values


def test_a_stored_merger_that_has_only_cost_bases_gives_the_tariff_that_it_gave():
    given = {"part_rcb.Hill-1-A": 2_000_000, "part_rcb.Lake-2": 5_000_000, "part_adjustment.Lake-2": 1}
    given |= {"part_energy.Hill-1-A": 10**8, "part_energy.Lake-2": 10**8}
    figures = {f"{name}.2023": Given(Decimal(value)) for name, value in given.items()}
    frame = Frame(MERGERS["ge2019-generation"], 2022, 1, ("Hill-1-A", "Lake-2"))
    assert evaluate(Inputs(frame, figures, {}, [])).results["tariff"] == 4  # 8,000,000 GEL over 200m kWh
