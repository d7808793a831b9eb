"""Many dockets, made quickly: two go through the real proceeding, and the rest are copies of their rows."""

import random
import uuid
from copy import copy
from datetime import date, timedelta
from typing import Any, TypeVar

from django.db import models
from django.utils import timezone

from benchmarks.filing import SEED, YEAR
from benchmarks.people import commission, settle
from core import jobs
from core.models import Licensee
from filings.models import Comment, Docket
from gnerc.demo import samples
from gnerc.demo.cast import Company
from gnerc.demo.story import on
from tariffs import register
from tariffs.models import Run

COMMENTS_A_DOCKET, DOCKETS_A_LICENSEE = 100, 10
_SAID = (
    "The tariff is too high for a household on a pension.",
    "Our supply fails after every storm.",
    "Who checks the cost of repairs?",
    "ტარიფი ძალიან მაღალია.",
)
Model = TypeVar("Model", bound=models.Model)


def _copy(thing: Model, **changes: Any) -> Model:
    new = copy(thing)
    new._state.adding = True
    for name, value in {"pk": None, **changes}.items():
        setattr(new, name, value)
    new.save()
    return new


class Country:
    def __init__(self) -> None:
        self.draw, staff, company = random.Random(SEED), commission(), Company.found("Model", "მოდელი")
        with on(date(YEAR, 7, 1)):
            decided = staff.accept(company.submit(company.draft(samples.distribution(YEAR))))
            starts_at = staff.announce_hearing(decided)
        with on(starts_at + timedelta(hours=1)):
            staff.hold_hearing(decided)
            self.act = staff.adopt(staff.draft_act(Docket.objects.get(pk=decided.pk)))
        self.open = staff.accept(company.submit(company.draft(samples.distribution(YEAR, 2))))
        staff.announce_hearing(self.open)
        jobs.run_due(jobs.QUICK)
        self.decided, self.licensee = Docket.objects.get(pk=decided.pk), company.licensee
        self.count = 0

    def grow_to(self, count: int) -> None:
        """One docket in ten is open, and the rest are decided."""
        for number in range(self.count, count):
            if number % DOCKETS_A_LICENSEE == 0:
                self.licensee = Licensee.objects.create(name=f"Company {number}", identifier=str(number))
                self._add(self.open, number)
            else:
                docket, run = self._add(self.decided, number)
                first, last = (date(YEAR + 1, number % DOCKETS_A_LICENSEE, 1), self.act.valid_until)
                _copy(self.act, docket=docket, run=run, number=f"D-{number}", valid_from=first, valid_until=last)
            if number % DOCKETS_A_LICENSEE == DOCKETS_A_LICENSEE - 1:
                register.rebuild(self.licensee)
        self.count = count
        settle()

    def _add(self, model: Docket, number: int) -> tuple[Docket, Run]:
        assert model.version
        application = _copy(model.application, licensee=self.licensee)
        version = _copy(model.version, application=application)
        run = model.version.runs.defer("graph", "inputs").get()
        run = _copy(run, pk=uuid.uuid4(), version=version, fingerprint=str(number), graph={}, inputs={})
        docket = _copy(
            model,
            application=application,
            version=version,
            number=f"T-{number}",
            comment_count=COMMENTS_A_DOCKET,
            opened_at=timezone.now() - timedelta(hours=number),
        )
        for entry in model.entries.all():
            _copy(entry, docket=docket)
        for hearing in model.hearings.all():
            _copy(hearing, docket=docket, starts_at=hearing.starts_at + timedelta(hours=number))
        texts = (f"{self.draw.choice(_SAID)} Village{self.draw.randrange(5000)}" for _n in range(COMMENTS_A_DOCKET))
        Comment.objects.bulk_create(
            Comment(docket=docket, number=n, state="published", original=text, public_text=text)
            for n, text in enumerate(texts, 1)
        )
        return docket, run
