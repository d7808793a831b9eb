from datetime import date

from rulebook.ledgers.matching import paired
from rulebook.ledgers.roll_forward import free_id, ids_as_asset


def asset(id, name, cost=1, year=2015, kind="land"):
    return {"id": id, "name": name, "class": kind, "commissioned": date(year, 12, 31), "cost": cost}


def test_rows_numbered_afresh_are_matched_by_what_they_are():
    before = [asset("1", "Yard", 5), asset("2", "Depot", 7), asset("3", "Meter"), asset("4", "Meter")]
    after = [asset("1", "depot", 8), asset("2", "Meter"), asset("3", "Yard", 5)]
    assert paired(before, after) == {0: 2, 1: 0, 2: 1}


def test_neither_an_id_nor_a_missing_name_makes_two_assets_one():
    assert paired([asset("1", "Yard")], [asset("1", "Van", year=2021, kind="20")]) == {}
    assert paired([asset("1", "", 5)], [asset("2", "", 6)]) == {}


def test_projects_of_several_periods_with_one_id_all_get_into_the_register():
    taken = {"L1"}
    given = [free_id(taken, *ids_as_asset(asset("L1", "Site", year=2024))) for _period in range(3)]
    assert given == ["plan-L1", "2024-L1", "2024-L1-2"]
