from datetime import datetime
from zoneinfo import ZoneInfo

import pytest
import time_machine
from django.core.cache import cache
from django.db import connection
from django.utils import translation
from hypothesis import HealthCheck, Phase, settings

from gnerc.demo.cast import Commission, Company
from tests.cycles import plain
from tests.journeys.fixtures import browser, visit, worker  # noqa: F401
from tests.stages import enter_rates

settings.register_profile(
    "quick",
    derandomize=True,
    phases=[Phase.generate],
    max_examples=40,
    deadline=None,
    database=None,
    suppress_health_check=list(HealthCheck),
)
settings.load_profile("quick")


@pytest.fixture(autouse=True)
def _fresh_process():
    translation.activate("en")
    cache.clear()


@pytest.fixture(scope="session", autouse=True)
def _flush_despite_the_triggers():
    """The record refuses TRUNCATE, which is how Django empties the database between tests that commit."""
    operations = type(connection.ops)
    original = operations.execute_sql_flush
    operations.execute_sql_flush = lambda self, sql: original(
        self, ["SET LOCAL session_replication_role = replica", *sql]
    )
    yield
    operations.execute_sql_flush = original


@pytest.fixture
def clock():
    """`clock("2024-07-01 10:00")` sets the time in Tbilisi. It starts on Monday 1 July 2024."""

    def instant(text):
        return (
            datetime.fromisoformat(str(text) if ":" in str(text) else f"{text} 12:00")
            .replace(tzinfo=ZoneInfo("Asia/Tbilisi"))
            .timestamp()
        )

    with time_machine.travel(instant("2024-07-01 10:00")) as traveller:
        yield lambda text: traveller.move_to(instant(text))


@pytest.fixture
def commission(db, clock):
    return Commission.appoint()


@pytest.fixture
def rates(commission):
    enter_rates(commission.officer)


@pytest.fixture
def company(db, clock):
    return Company.found("Valley Networks", "ველის ქსელები")


@pytest.fixture
def rival(company):
    return Company.found("Coast Distribution", "სანაპიროს განაწილება", "-coast")


@pytest.fixture
def gas(rival):
    return Company.found("Gas Transport", "გაზის ტრანსპორტი", "-gas")


@pytest.fixture
def cycle(company, commission, clock):
    plain.enter_rates(commission.officer)
    return plain.Cycle(company, commission, clock)


@pytest.fixture
def determined(cycle):
    """With tariffs for 2021 to 2023."""
    cycle.act = cycle.determine(plain.distributor(2020))
    return cycle
