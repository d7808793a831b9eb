"""Any role takes any step in any order while the clock moves, and the record holds.

SIMULATION_HISTORIES is the number of long histories from each start, and SIMULATION_SEED chooses other ones.
"""

import logging
import os
from collections import Counter
from contextlib import ExitStack
from random import Random

import pytest
from django.db import connection
from hypothesis import note, seed
from hypothesis import settings as limits
from hypothesis import strategies as st
from hypothesis.stateful import RuleBasedStateMachine, invariant, rule, run_state_machine_as_test

from core.models import Role
from tariffs import determinations
from tests.simulations import bridge, desks, driver, published, secrets
from tests.simulations.database import REFUSALS
from tests.simulations.starts import starts
from tests.simulations.world import STEPS, Pointless, Turn, World, in_days
from tests.spreadsheets import words_of
from tests.stages import body

HISTORIES = int(os.environ.get("SIMULATION_HISTORIES", 0))
SEED = int(os.environ.get("SIMULATION_SEED", 0))
FREE_TURNS = 2
"""In the quick run, after the steps that a start favours."""
TURNS_ON_REQUEST = 30
THOROUGH_EVERY = 5
"""On request. The quick run makes the slow checks only at the end of each history."""
ENDINGS = ("withdraw", "leave_unconsidered")
"""Little can follow these, so they wait for a history's last turn."""


class Proceeding(RuleBasedStateMachine):
    """It has one rule, which weighs the steps. Hypothesis would switch some of many rules off in each history."""

    def __init__(self, world, start, turns, tally, is_long):
        super().__init__()
        self.world, self.start, self.turns, self.tally = world, start, turns, tally
        self.is_long, self.seed = is_long, SEED if is_long else 0
        self.turn, self.taken, self.is_sound = 0, Counter(), False
        self.readings, self.record, self.bridged = world.readings, {}, set()
        note(f"From “{start.name}”:")
        self.undo = ExitStack()
        self.undo.enter_context(world.supposing())

    @rule(luck=st.integers(0, 2**32))
    def take_a_turn(self, luck):
        self.turn, self.is_sound = self.turn + 1, False
        # Hypothesis begins with all zeros, so the dice take in more than its luck.
        dice, world = Random(f"{self.seed} {self.start.name} {self.turn} {luck}"), self.world
        if (not self.is_long or dice.random() < 0.3) and self._take_first_of(self._favoured(dice), dice):
            return
        names = [name for name in STEPS if name not in ENDINGS or self.turn == self.turns]
        for _attempt in range(3):
            if self._try(dice.choice(names), dice.choice(world.everyone()), dice, dice.choice(["Why.", " "])):
                return
        if dice.random() < 0.3 and not world.docket.is_closed:
            note(f"  {in_days(0)}, the usual step: {driver.advance(world)}")
        else:
            rarest_first = sorted(names, key=lambda name: dice.random() * (1 + self.tally[name] + self.taken[name]))
            self._take_first_of(rarest_first, dice)

    def _favoured(self, dice):
        shuffled = (name for group in self.start.favoured for name in dice.sample(group, len(group)))
        return [name for name in shuffled if not self.taken[name]]

    def _take_first_of(self, names, dice):
        """The first that the product lets someone of a fitting role take."""
        people = self.world.serving(*Role)
        for name in names:
            fit = [user for user in people if user.role in STEPS[name].roles]
            if any(self._try(name, actor, dice) for actor in dice.sample(fit, len(fit))):
                return True
        return False

    def _try(self, name, actor, dice, reason="A reason."):
        """Whether anything happened. A step of several calls can be refused halfway."""
        world, calls = self.world, self.world.notes.calls
        try:
            STEPS[name](Turn(world, actor, dice, reason=reason))
        except (*REFUSALS, Pointless):
            if world.notes.calls == calls:
                return False
            name = f"part of {name}"
        except BaseException:
            note(f"  {actor.role} {actor.pk} tried: {name}")
            raise
        self.taken[name] += 1
        note(f"  {in_days(0)}, {actor.role} {actor.pk}: {name}")
        world.calculate()
        connection.check_constraints()
        return True

    def _read(self, client, url):
        def get():
            response = client.get(url)
            assert response.status_code in (200, 302, 403, 404), f"{url} answers {response.status_code}"
            return words_of(body(response)) if response.status_code == 200 else None

        return self.readings.of((client, url), get)

    @invariant()
    def the_record_holds(self):
        world = self.world
        is_thorough = self.turn == self.turns or (self.is_long and self.turn and self.turn % THOROUGH_EVERY == 0)
        self.readings.begin(world.moment)
        self.record = published.check(world, self._read, self.record)
        published.check_votes(world)
        public = [url for url, is_public in self.record if is_public is True]
        secrets.check(world, self._read, public, everywhere=is_thorough)
        self._check_bridges()
        desks.check(world, self.readings)
        if is_thorough:
            desks.check_links(world, self.readings)
            with world.supposing():
                driver.end_docket(world)
                self._check_bridges(remember=False)
        self.is_sound = True

    def _check_bridges(self, remember=True):
        for act in self.world.docket.determinations.exclude(run=None).exclude(pk__in=self.bridged):
            if act.adopted_at or not (act.is_dropped or determinations.needs_redrafting(act)):
                bridge.check(self.world, act)
            if act.adopted_at and remember:
                self.bridged.add(act.pk)

    def teardown(self):
        self.undo.close()
        # A history that failed is played again, and must then meet the same tally.
        if self.is_sound:
            self.tally.update(self.taken)


@pytest.fixture
def world(cycle, settings, caplog):
    caplog.set_level(logging.ERROR, "django.request")
    settings.SESSION_COOKIE_AGE = 10**9
    return World(cycle)


def play(world, histories=1, is_long=False):
    """Gives the steps that were never taken."""
    tally = Counter()
    for start in starts(world):
        turns = TURNS_ON_REQUEST if is_long else sum(map(len, start.favoured)) + FREE_TURNS
        machine = seed(SEED)(lambda start=start, turns=turns: Proceeding(world, start, turns, tally, is_long))
        limited = limits(max_examples=histories, stateful_step_count=turns, report_multiple_bugs=False)
        run_state_machine_as_test(machine, settings=limited)
    missed = sorted(STEPS.keys() - tally.keys())
    print(f"{tally.total()} steps taken: {dict(tally.most_common())}. Never taken: {missed}")  # noqa: T201
    return missed


def test_the_record_holds_through_every_step(world):
    assert play(world) == [], "Some steps were never taken"


@pytest.mark.skipif(not HISTORIES, reason="Set SIMULATION_HISTORIES to run it.")
def test_the_record_holds_through_long_histories(world):
    play(world, HISTORIES, is_long=True)
