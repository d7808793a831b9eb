import pytest

from rulebook import plausibility
from rulebook.calculation import evaluate, inputs_of
from tests import cases


@pytest.mark.parametrize(
    ("name", "level", "ceiling"),
    [("lt2004-transmission", "", 33), ("lt2004-distribution", ".mv", 74), ("lt2004-distribution", ".lv", 93)],
)
@pytest.mark.parametrize("extra", [0, 1])
def test_losses_above_lithuanias_ceiling_need_an_explanation(name, level, ceiling, extra):
    document = cases.case(name)
    figures = {
        f"energy{level}.{document['calculation_year'] + 1}": (1000 - ceiling) * 10**7,
        f"loss_energy{level}": ceiling * 10**7 + extra,
        f"own_use{level}": 0,
        "export_energy": None,
        "transit_energy": None,
    }
    inputs = inputs_of(cases.application(cases.changed(document, figures)))
    warned = [each.key for each in plausibility.warnings(inputs, evaluate(inputs)) if each.code == "loss_ceiling"]
    assert (f"loss_energy{level}" in warned) == bool(extra)
