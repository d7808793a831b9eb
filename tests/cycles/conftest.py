import pytest

from tests.cycles import plain


@pytest.fixture
def cycle(company, commission, clock):
    plain.enter_rates(commission.officer)
    return plain.Cycle(company, commission, clock)


@pytest.fixture
def determined(cycle):
    """With tariffs for 2021 to 2023."""
    cycle.act = cycle.determine(plain.distributor(2020))
    return cycle
