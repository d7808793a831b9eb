import pytest

from gnerc.demo import samples
from rulebook import plausibility
from rulebook.calculation import inputs_of
from tests.cases import CASES, DISPATCH, application, case, changed, rows


def written_off(document):
    found = plausibility.warnings(inputs_of(application(document), as_filed=True))
    return [warning for warning in found if warning.code == "written_off"]


def register(accumulated, *more):
    asset = {"name": "Line", "class": "20.1", "commissioned": 1995, "cost": 1_000_000}
    return changed(DISPATCH, assets=rows(asset | {"accumulated_depreciation": accumulated}, *more))


def test_an_asset_base_that_is_mostly_written_off():
    (warning,) = written_off(register(900_000))
    assert warning.message == (
        "The assets in use are 90.0% written off at the end of 2019: they cost 1,000,000 GEL, and 100,000 GEL is left."
    )
    assert (warning.part, warning.found) == ("assets", "90.0")


def test_an_old_network_is_not_warned():
    assert written_off(register(850_000)) == []


@pytest.mark.parametrize("not_counted", [{"retired": 2010}, {"activity": "other"}])
def test_only_the_regulated_assets_in_use_count(not_counted):
    old = {"name": "Old line", "class": "20.1", "commissioned": 1950, "cost": 9_000_000}
    assert written_off(register(500_000, old | not_counted)) == []
    assert [each.found for each in written_off(register(500_000, old))] == ["95.0"]


@pytest.mark.parametrize("name", CASES)
def test_no_worked_case_is_warned(name):
    assert written_off(case(name)) == []


@pytest.mark.parametrize("year", [2020, 2026])
def test_the_demo_is_not_warned(year):
    sample = samples.distribution(year)
    assert (
        written_off({"methodology": sample.methodology, "calculation_year": year, "figures": {}} | sample.tables) == []
    )
