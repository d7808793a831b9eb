"""One docket of a tiny distributor, the people around it, and the clock."""

from contextlib import contextmanager
from copy import deepcopy
from dataclasses import dataclass, field
from datetime import timedelta
from functools import cached_property
from random import Random

from django.db import transaction
from django.utils import timezone

from audit import effects, reports
from audit.models import Audit
from core import accounts, jobs
from core.models import LICENSEE_ROLES, Job, Role, User
from filings.applications import documents, drafts
from filings.models import Docket
from filings.proceeding import steps
from gnerc.demo.cast import paper, person
from rulebook.methodology import OTHER_DOCUMENT
from tariffs import determinations, runs
from tests.cycles import plain
from tests.simulations.database import Readings, all_or_nothing
from tests.stages import fresh, signed_in


def planted(kind, number=0):
    """Words that `secrets.py` looks for in all that the public gets. A search finds them by the first."""
    return f"Whisper hush{kind}{number}"


CLAIMED, EXPOSED = "L4", "L5"
COSTS = [
    {"description": planted("claimed"), "item": "d.b", "amount": 600_000, "unit": "lv", "confidential": "yes"},
    {"description": planted("exposed"), "item": "d.b", "amount": 400_000, "unit": "lv"},
]


class Pointless(Exception):
    """There is nothing to take the step on, so no service can be asked."""


def needed(thing):
    if not thing:
        raise Pointless
    return thing


@dataclass
class Notes:
    """What the test remembers for itself, so as not to take the product's word for it."""

    serial: int = 0
    calls: int = 0
    """How many services have accepted."""
    accepted_version: int = 0
    debt_cost: dict = field(default_factory=lambda: {"Decision 1": 10})
    """By the decision that set it."""
    votes: list = field(default_factory=list)
    """The text, the member and the choice."""
    disclosed: set = field(default_factory=set)
    """Planted words that someone has lawfully published."""
    taken_down: dict = field(default_factory=dict)
    """Planted words, by their takedown."""


class World:
    def __init__(self, cycle):
        self.clock, self.licensee, self.notes = cycle.clock, cycle.licensee, Notes()
        self.administrator = person("administrator", "Dato Administrator", Role.ADMINISTRATOR)
        for number in (2, 3):
            person(f"member{number}", f"Member {number}", Role.COMMISSIONER)
        # Whoever else leaves, this one stays to read what the applicant is shown.
        self.onlooker = person("onlooker", "Eka Onlooker", Role.PREPARER, self.licensee)
        draft, actor = cycle.draft(plain.distributor(2020, costs=COSTS)), cycle.preparer
        drafts.set_details(actor=actor, version=draft, summary=planted("version", 1))
        documents.attach(actor=actor, version=draft, kind=OTHER_DOCUMENT.code, file=paper("x.pdf", planted("paper")))
        self.docket_id = cycle.company.submit(draft).pk
        self.moment, self.readings = timezone.localtime(), Readings()
        self.public, self.applicant = signed_in(), signed_in(self.onlooker)

    @property
    def docket(self):
        return Docket.objects.select_related("application__licensee", "version__application").get(pk=self.docket_id)

    def serial(self):
        self.notes.serial += 1
        return self.notes.serial

    def call(self, service, **arguments):
        result = all_or_nothing(service, **arguments)
        self.notes.calls += 1
        return result

    def everyone(self):
        return list(User.objects.exclude(pk=self.onlooker.pk).select_related("licensee").order_by("pk"))

    def serving(self, *roles):
        return [user for user in self.everyone() if user.is_active and user.role in roles]

    def someone(self, role, but=()):
        """Those who left stay away. If nobody else has the role, a newcomer is invited."""
        if found := [user for user in self.serving(role) if user not in but]:
            return found[0]
        number = self.serial()
        return self.call(
            accounts.invite,
            actor=self.administrator,
            email=f"newcomer{number}@example.org",
            name=f"Newcomer {number}",
            role=role,
            licensee=fresh(self.licensee) if role in LICENSEE_ROLES else None,
        )

    def wait_until(self, day, hour=15):
        """With what the scheduler does meanwhile."""
        self.clock(f"{max(day, timezone.localdate() + timedelta(days=1))} {hour:02}:00")
        self.moment = timezone.localtime()
        steps.close_due_periods()
        reports.close_due_periods()

    def calculate(self):
        """Do the workers' calculations. Mail and PDFs stay queued: they are slow, and decide nothing."""
        for handler in (runs.recalculate, effects.refresh):
            for job in Job.objects.filter(kind=jobs.kind_of(handler), state=Job.State.QUEUED).order_by("created_at"):
                jobs.run(job.pk)
                assert not fresh(job).error, f"{job.kind} failed: {fresh(job).error}"

    @contextmanager
    def supposing(self):
        """Whatever happens inside is undone, the passing of time too."""
        notes, moment, now = deepcopy(self.notes), self.moment, timezone.localtime()
        try:
            with transaction.atomic():
                yield
                transaction.set_rollback(True)
        finally:
            if self.moment != moment:
                self.clock(now)
            self.notes, self.moment = notes, moment


@dataclass
class Turn:
    """One person about to take one step."""

    world: World
    actor: User
    dice: Random = field(default_factory=lambda: Random(0))
    chosen_audit: Audit | None = None
    reason: str = "A reason."

    @cached_property
    def docket(self):
        return self.world.docket

    @cached_property
    def audit(self):
        if self.chosen_audit:
            return self.chosen_audit
        audits = list(self.docket.audits.select_related("docket__version").order_by("pk"))
        return self.pick([each for each in audits if each.state in Audit.UNDER_WAY] or audits)

    @cached_property
    def draft_act(self):
        return needed(determinations.draft_of(self.docket))

    def pick(self, things):
        return self.dice.choice(needed(list(things)))

    def call(self, service, **arguments):
        return self.world.call(service, actor=self.actor, **arguments)


STEPS = {}


def step(*roles):
    """Declare a step, with the roles that it is meant for. Anyone may try it."""

    def declare(function):
        function.roles = roles
        STEPS[function.__name__] = function
        return function

    return declare


def in_days(days):
    return timezone.localdate() + timedelta(days=days)
