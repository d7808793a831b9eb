"""What the other records between determinations are built on."""

import uuid
from functools import cached_property
from typing import Any

from django.db import models
from django.urls import reverse
from django.utils import timezone

from core.models import Licensee, Visibility
from core.protection import immutable
from rulebook.engine.graph import Graph
from rulebook.interim import CALCULATIONS
from rulebook.methodologies import METHODOLOGIES
from rulebook.methodology import Frame, Methodology


def number_field(**more: Any) -> Any:
    return models.DecimalField(max_digits=24, decimal_places=6, **more)


class Statement(models.Model):
    """One calculation outside a docket, with its figures, their sources and its evaluated graph. It never changes."""

    id = models.UUIDField(primary_key=True, default=uuid.uuid4)
    licensee = models.ForeignKey(Licensee, models.PROTECT, related_name="+")
    calculation_id = models.CharField(max_length=60)
    year = models.PositiveSmallIntegerField()
    period_years = models.PositiveSmallIntegerField()
    units: Any = models.JSONField()
    figures: Any = models.JSONField()
    """By key: the value, and the text and address of its source."""
    nodes: Any = models.JSONField()
    visibility = models.CharField(max_length=10, choices=Visibility)
    created_at = models.DateTimeField(default=timezone.now)

    class Meta:
        triggers = immutable(but=("visibility",))

    def get_absolute_url(self) -> str:
        return reverse("statement", args=[self.pk])

    @cached_property
    def frame(self) -> Frame:
        return Frame(CALCULATIONS[self.calculation_id], self.year, self.period_years, tuple(self.units))

    @cached_property
    def graph(self) -> Graph:
        return Graph.from_json(self.nodes)


class OfActivity(models.Model):
    """Something about one year of a licensee's activity, which is known by its methodology."""

    licensee = models.ForeignKey(Licensee, models.PROTECT, related_name="+")
    methodology_id = models.CharField(max_length=60)
    year = models.PositiveSmallIntegerField()

    class Meta:
        abstract = True

    @property
    def methodology(self) -> Methodology:
        return METHODOLOGIES[self.methodology_id]
