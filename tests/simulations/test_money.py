"""Over nine years and more of reports, adjustments, audits, errata and mergers, every lari is recovered once.

SIMULATION_HISTORIES is the number of longer histories of each cast, and SIMULATION_SEED chooses other ones.
"""

import os

import pytest

from gnerc.demo.cast import Company
from tests.cycles import plain
from tests.simulations import money_script
from tests.simulations.money_books import Books
from tests.simulations.money_checks import Balances
from tests.simulations.money_steps import Player, Pointless
from tests.simulations.money_world import DISTRIBUTOR, GRIDS, PLANT, World

HISTORIES = int(os.environ.get("SIMULATION_HISTORIES", 0))
SEED = int(os.environ.get("SIMULATION_SEED", 0))
YEARS, YEARS_ON_REQUEST = 9, 12

EVERY_CAST = {
    "application", "audit", "project cut by an audit", "part-year act", "mid-period adjustment", "erratum of a rate",
    "report", "early report", "late report", "investment report", "late investment report",
}  # fmt: skip
QUICK = {
    DISTRIBUTOR: (4039, {"purchase adjustment", "application on its own figures"}),
    GRIDS: (1495, {"merger", "abandoned project"}),
    PLANT: (4617, {"act cut short", "erratum of the dates"}),
}
"""The quick run's seed for each cast, and the kinds of step that its history must have besides."""


@pytest.fixture
def play(commission, clock, tmp_path):
    def play(cast, seed, script):
        """Gives the kinds of step that were taken."""
        companies = [Company.found(f"Firm {firm}", f"ფირმა {firm}", f"-{firm}") for firm in cast.firms]
        cycles = [plain.Cycle(company, commission, clock, cast.methodology) for company in companies]
        books = Books(World(cast, seed, script.shocks))
        clock(script.steps[0].day)
        player, balances, taken = Player(books, cycles, tmp_path), Balances(books, cycles), set()
        for step in script.steps:
            clock(step.day)
            print(f"{step.day}, firm {step.firm}: {step.action} {step.details}")  # noqa: T201
            try:
                getattr(player, step.action)(step.firm, **step.details)
            except Pointless:
                print("  Nothing is due.")  # noqa: T201
                continue
            taken.update(step.kinds)
            balances.check()
        return taken

    return play


@pytest.mark.parametrize("cast", QUICK, ids=lambda cast: cast.name)
def test_every_lari_is_recovered_once(play, cast):
    seed, kinds = QUICK[cast]
    taken = play(cast, seed, money_script.write(cast, seed, YEARS))
    assert sorted((EVERY_CAST | kinds) - taken) == [], "Some kinds of step were never taken"


@pytest.mark.skipif(not HISTORIES, reason="Set SIMULATION_HISTORIES to run it.")
@pytest.mark.parametrize("seed", [f"{SEED}.{number}" for number in range(HISTORIES or 1)])
@pytest.mark.parametrize("cast", QUICK, ids=lambda cast: cast.name)
def test_every_lari_is_recovered_once_in_long_histories(play, cast, seed):
    play(cast, seed, money_script.write(cast, seed, YEARS_ON_REQUEST))
