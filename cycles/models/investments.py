"""A year's investment plan, its projects and the changes to it."""

from typing import Any

from django.db import models
from django.urls import reverse
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from core.protection import immutable
from cycles.models.common import OfActivity, Statement, number_field
from filings.models import Version
from tariffs.models import Determination


class InvestmentPlan(OfActivity):
    class State(models.TextChoices):
        AGREED = "agreed", _("Agreed")
        REPORTED = "reported", _("Being checked")
        CLOSED = "closed", _("Accepted")

    act = models.ForeignKey(Determination, models.PROTECT, related_name="+")
    state = models.CharField(max_length=10, choices=State, default=State.AGREED)
    agreed = number_field()
    """The plan's value in the determination, or when the Commission last consented to a change."""
    statement = models.ForeignKey(Statement, models.PROTECT, null=True, related_name="+")

    class Meta:
        constraints = [
            models.UniqueConstraint(fields=["licensee", "methodology_id", "year"], name="one_investment_plan")
        ]
        triggers = immutable("OLD.state = 'closed'")

    def __str__(self) -> str:
        return gettext("Investment plan for %(year)s") % {"year": self.year}

    def get_absolute_url(self) -> str:
        return reverse("investment-plan", args=[self.pk])


class Project(models.Model):
    plan = models.ForeignKey(InvestmentPlan, models.PROTECT, related_name="projects")
    reference = models.CharField(max_length=100)
    cells: Any = models.JSONField()
    """Its line in the investment table."""
    planned = number_field()
    reported = number_field(null=True)
    completed_on = models.DateField(null=True)
    is_construction = models.BooleanField(default=False)
    confirmed = number_field(null=True)
    is_left_out = models.BooleanField(default=False)

    class Meta:
        ordering = ["id"]
        constraints = [models.UniqueConstraint(fields=["plan", "reference"], name="project_references")]

    def __str__(self) -> str:
        return f"{self.reference} {self.cells.get('name', '')}".strip()

    @property
    def is_on_time(self) -> bool:
        return self.completed_on is not None and self.completed_on.year <= self.plan.year


class PlanChange(models.Model):
    class State(models.TextChoices):
        APPLIED = "applied", _("Within 10%, so it needed no consent")
        WAITING = "waiting", _("Awaiting consent")
        CONSENTED = "consented", _("Consent given")
        REFUSED = "refused", _("Consent refused")

    project = models.ForeignKey(Project, models.PROTECT, related_name="changes")
    cost = number_field()
    reason = models.TextField()
    state = models.CharField(max_length=10, choices=State)
    answer = models.TextField(blank=True)
    statement = models.ForeignKey(Statement, models.PROTECT, related_name="+")

    class Meta:
        ordering = ["id"]
        triggers = immutable("OLD.state <> 'waiting'")


class RegisterCheck(models.Model):
    """A version's assets matched to their history. It is no record: it is made again when either of them changes."""

    version = models.OneToOneField(Version, models.CASCADE, primary_key=True, related_name="+")
    fingerprint = models.CharField(max_length=64)
    totals: Any = models.JSONField()
    differences: Any = models.JSONField()
    """As long as the register can be, so only the download reads it."""
