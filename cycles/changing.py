"""Changing a report or an investment plan, one person at a time and only at the right stage."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import TypeVar

from django.db import transaction
from django.utils.translation import gettext as _

from core import locks
from core.access import Refused
from cycles.models import InvestmentPlan, Report

Paper = TypeVar("Paper", Report, InvestmentPlan)


@contextmanager
def changing(paper: Paper, state: str) -> Iterator[Paper]:
    with transaction.atomic():
        locks.hold(f"cycle of {paper.licensee_id}")
        current = type(paper).objects.get(pk=paper.pk)
        if current.state != state:
            message = _("This is not possible at the report's present stage: %(stage)s.")
            raise Refused(message % {"stage": current.get_state_display()})
        yield current
        if isinstance(current, Report):
            current.revision += 1
        current.save()
