"""The public pages as the record grows. They are fetched as a signed-in user, for whom no page is cached."""

import gc
from collections.abc import Iterator
from functools import partial

from django.test import Client

from benchmarks import crowd
from benchmarks.country import Country
from benchmarks.filing import YEAR, Files
from benchmarks.measuring import at_most, p95, timed
from benchmarks.people import client_of, fetch
from core.models import Role
from gnerc.demo.cast import person

PAGES = {
    "Home": "/en/",
    "Docket": "/en/dockets/T-1/",
    "Search for a common word": "/en/search/?q=tariff",
    "Search for a rare word": "/en/search/?q=Village77",
    "Search in Georgian": "/en/search/?q=ტარიფი",
    "Tariff API": f"/api/v1/tariffs/?date={YEAR + 2}-06-01&limit=10",
}


def _times(client: Client) -> dict[str, float]:
    gc.freeze()  # The web server does not hold what this process has built up.
    rounds = [[timed(partial(fetch, client, address)) for address in PAGES.values()] for _round in range(63)]
    return dict(zip(PAGES, map(p95, zip(*rounds[3:], strict=True)), strict=True))


def measure(files: Files) -> Iterator[str]:
    country, client = Country(), client_of(person("reader", "Reader", Role.ADMINISTRATOR))
    country.grow_to(20)
    few = _times(client)
    country.grow_to(2000)
    for name, seconds in _times(client).items():
        yield at_most(f"{name}, p95 with 2,000 dockets", seconds, "20 dockets", few[name], 2)
    yield from crowd.measure(files.folder, country.open)
