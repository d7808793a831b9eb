"""The invented Commission that the parts on the site share."""

from decimal import Decimal
from functools import cache

from django.db import connection
from django.test import Client

from benchmarks.filing import RATES, YEAR
from core.models import User
from filings import parameters
from gnerc.demo.cast import Commission
from rulebook.methodologies import METHODOLOGIES


@cache
def commission() -> Commission:
    appointed = Commission.appoint()
    parameters.enter(
        actor=appointed.officer,
        methodologies=[METHODOLOGIES["ge2019-distribution"]],
        first_year=YEAR,
        last_year=YEAR + 2,
        values={key: Decimal(value) for key, value in RATES.items()},
        decision="Invented",
    )
    return appointed


def client_of(user: User) -> Client:
    client = Client(HTTP_HOST="localhost")
    client.force_login(user)
    return client


def fetch(client: Client, address: str) -> None:
    response = client.get(address)
    assert response.status_code == 200, (address, response.status_code)


def settle() -> None:
    """What autovacuum does within a minute of a large write."""
    connection.cursor().execute("VACUUM ANALYZE")
