"""Plans from before the site, and what a licensee reports on a year."""

from decimal import Decimal
from typing import Any

from django.db import models
from django.urls import reverse
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from audit.models import Audit
from core.models import Licensee
from core.protection import immutable
from cycles.models.common import OfActivity, Statement


class PastPlan(OfActivity):
    """What a determination that the site does not hold planned for one year."""

    calculation_year = models.PositiveSmallIntegerField()
    units: Any = models.JSONField(default=list)
    decision = models.CharField(max_length=200)
    figures: Any = models.JSONField()

    class Meta:
        constraints = [models.UniqueConstraint(fields=["licensee", "methodology_id", "year"], name="one_past_plan")]

    def get_absolute_url(self) -> str:
        return reverse("past-plan", args=[self.pk])


class Report(OfActivity):
    """A year's actual figures, or those of its past months."""

    class State(models.TextChoices):
        DRAFT = "draft", _("Draft")
        FILED = "filed", _("Being checked")
        ACCEPTED = "accepted", _("Accepted")

    is_partial = models.BooleanField(default=False)
    state = models.CharField(max_length=10, choices=State, default=State.DRAFT)
    revision = models.PositiveIntegerField(default=0)
    figures: Any = models.JSONField(default=dict)
    """In the form that a statement keeps them."""
    replaced: Any = models.JSONField(default=dict)
    """By key, the Commission's value and its reason. Only staff see them until the report is accepted."""
    returned_because = models.TextField(blank=True)
    filed = models.ForeignKey(Statement, models.PROTECT, null=True, related_name="+")
    checked = models.ForeignKey(Statement, models.PROTECT, null=True, related_name="+")
    audit = models.ForeignKey(Audit, models.PROTECT, null=True, related_name="+")
    filed_on = models.DateField(null=True)
    accepted_on = models.DateField(null=True)

    class Meta:
        ordering = ["year", "-is_partial"]
        constraints = [
            models.UniqueConstraint(fields=["licensee", "methodology_id", "year", "is_partial"], name="one_report")
        ]
        triggers = immutable("OLD.state = 'accepted'")

    def __str__(self) -> str:
        name = (
            gettext("Report on the past months of %(year)s")
            if self.is_partial
            else gettext("Annual report for %(year)s")
        )
        return name % {"year": self.year}

    def get_absolute_url(self) -> str:
        return reverse("annual-report", args=[self.pk])


class LossReport(models.Model):
    """A later report on the same year takes an earlier one's place."""

    licensee = models.ForeignKey(Licensee, models.PROTECT, related_name="+")
    year = models.PositiveSmallIntegerField()
    statement = models.ForeignKey(Statement, models.PROTECT, related_name="+")

    class Meta:
        triggers = immutable()

    @property
    def results(self) -> dict[str, Decimal]:
        return self.statement.graph.results
