"""An act's bridge balances, by arithmetic that owes nothing to the product, and each step has an author."""

from decimal import Decimal

from tariffs import determinations
from tests.cycles.plain import LAND

YEARS = 3


def _revenue(world, number, debt_cost):
    """With no inflation and all debt: the year's costs and the return on the land, three times."""
    costs = world.docket.application.versions.get(number=number).ledgers.get(table="costs")
    return YEARS * (sum(costs.lines.values_list("amount", flat=True)) + Decimal(LAND["cost"]) * debt_cost / 100)


def check(world, act):
    """Of a draft that is up to date, or of an act as it is adopted."""
    bridge, adopted = determinations.content_of(act)["bridge"], {node.key: node.value for node in act.run.outcome_nodes}
    (debt_cost,) = filter(None, (world.notes.debt_cost.get(each["source"]) for each in act.run.inputs["parameters"]))
    version = world.notes.accepted_version
    requested = _revenue(world, version, debt_cost)
    if bridge is None:
        assert adopted["total_rcb"] == requested, "The act departs from the request, and has no bridge"
        return
    keys = [node["key"] for node in bridge["outcomes"]]
    assert keys == list(adopted), "The bridge leaves out a figure"
    for column, key in enumerate(keys):
        reached = Decimal(bridge["start"][column]) + sum(Decimal(step["changes"][column]) for step in bridge["steps"])
        assert reached == adopted[key], f"The bridge leads to {reached}, but {key} is {adopted[key]}"
    column = keys.index("total_rcb")
    assert Decimal(bridge["start"][column]) == requested, "The bridge does not start from the accepted request"
    assert bridge["authors"], "Nobody certified the bridge's start"
    for step in bridge["steps"]:
        assert step["authors"] and step["kind"] in ("amendment", "finding", "secret"), f"A step has no author: {step}"
        if step["kind"] == "amendment":
            version, before, requested = step["version"], requested, _revenue(world, step["version"], debt_cost)
            assert Decimal(step["changes"][column]) == requested - before, f"An amendment is misstated: {step}"
    assert version == act.run.version.number, "The bridge leaves out an amendment"
