import uuid
from decimal import Decimal
from functools import cached_property
from typing import Any

from django.db import models
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from audit.models import Audit
from core.models import Licensee, StoredFile, Visibility
from core.protection import immutable
from rulebook.engine.graph import Graph
from rulebook.interim import CALCULATIONS
from rulebook.methodologies import METHODOLOGIES
from rulebook.methodology import Frame, Methodology
from tariffs.models import Determination


def _number(**more: Any) -> Any:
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


class InvestmentPlan(OfActivity):
    class State(models.TextChoices):
        AGREED = "agreed", _("Agreed")
        REPORTED = "reported", _("Being checked")
        CLOSED = "closed", _("Accepted")

    act = models.ForeignKey(Determination, models.PROTECT, related_name="+")
    state = models.CharField(max_length=10, choices=State, default=State.AGREED)
    agreed = _number()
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
    planned = _number()
    reported = _number(null=True)
    completed_on = models.DateField(null=True)
    is_construction = models.BooleanField(default=False)
    confirmed = _number(null=True)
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
    cost = _number()
    reason = models.TextField()
    state = models.CharField(max_length=10, choices=State)
    answer = models.TextField(blank=True)
    statement = models.ForeignKey(Statement, models.PROTECT, related_name="+")

    class Meta:
        ordering = ["id"]
        triggers = immutable("OLD.state <> 'waiting'")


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


class PriceList(OfActivity):
    """A Lithuanian operator's differentiated tariffs for one level."""

    class State(models.TextChoices):
        WAITING = "waiting", _("Awaiting announcement")
        ANNOUNCED = "announced", _("Announced")
        REFUSED = "refused", _("Not announced")

    level = models.CharField(max_length=10, blank=True)
    state = models.CharField(max_length=10, choices=State, default=State.WAITING)
    statement = models.ForeignKey(Statement, models.PROTECT, related_name="+")
    received_on = models.DateField(default=timezone.localdate)
    answered_on = models.DateField(null=True)
    refusal = models.TextField(blank=True)

    class Meta:
        ordering = ["id"]
        triggers = immutable("OLD.state <> 'waiting'")

    def __str__(self) -> str:
        level = Frame(self.methodology, self.year, 1).place_title(self.level)
        return ", ".join(filter(None, (gettext("Differentiated tariffs for %(year)s") % {"year": self.year}, level)))

    def get_absolute_url(self) -> str:
        return reverse("price-list", args=[self.pk])


class GasSource(models.Model):
    """A guaranteed capacity source whose energy is priced month by month, and who reports on it."""

    licensee = models.ForeignKey(Licensee, models.PROTECT, related_name="+")
    name = models.CharField(max_length=200)
    dispatcher = models.ForeignKey(Licensee, models.PROTECT, related_name="+")
    transporter = models.ForeignKey(Licensee, models.PROTECT, related_name="+")
    first_month = models.DateField()

    class Meta:
        ordering = ["name"]
        constraints = [models.UniqueConstraint(fields=["licensee", "name"], name="source_names")]

    def __str__(self) -> str:
        return f"{self.name}, {self.licensee}"

    def get_absolute_url(self) -> str:
        return reverse("gas-source", args=[self.pk])


class GasContract(models.Model):
    """Its price, settlement terms and validity become public with consent. The document never does."""

    class State(models.TextChoices):
        WAITING = "waiting", _("Awaiting consent")
        CONSENTED = "consented", _("Consent given")
        REFUSED = "refused", _("Consent refused")

    source = models.ForeignKey(GasSource, models.PROTECT, related_name="contracts")
    first_month = models.DateField()
    last_month = models.DateField()
    price = _number()
    settlement = models.TextField()
    file = models.ForeignKey(StoredFile, models.PROTECT, related_name="+")
    received_on = models.DateField(default=timezone.localdate)
    due_on = models.DateField()
    state = models.CharField(max_length=10, choices=State, default=State.WAITING)
    conditions = models.TextField(blank=True)
    """Those of the consent, or the reason for refusing it."""

    class Meta:
        ordering = ["id"]
        triggers = immutable("OLD.state <> 'waiting'")


class MonthlyDatum(models.Model):
    """A later one for the same month and kind corrects the earlier."""

    class Kind(models.TextChoices):
        ENERGY = "energy", _("Energy delivered in the month")
        GAS = "gas_volume", _("Gas bought in the month")

    source = models.ForeignKey(GasSource, models.PROTECT, related_name="data")
    month = models.DateField()
    kind = models.CharField(max_length=20, choices=Kind)
    value = _number()
    file = models.ForeignKey(StoredFile, models.PROTECT, related_name="+")
    corrected_because = models.TextField(blank=True)
    received_on = models.DateField(default=timezone.localdate)
    is_late = models.BooleanField()

    class Meta:
        ordering = ["id"]
        triggers = immutable()


class MonthlyTariff(models.Model):
    source = models.ForeignKey(GasSource, models.PROTECT, related_name="tariffs")
    month = models.DateField()
    revision = models.PositiveSmallIntegerField()
    """0 for the first publication."""
    basis: Any = models.JSONField()
    """The ids of the contract and of the two data that it was worked on."""
    revised_because = models.TextField(blank=True)
    statement = models.ForeignKey(Statement, models.PROTECT, related_name="+")
    published_on = models.DateField(default=timezone.localdate)
    due_on = models.DateField()

    class Meta:
        ordering = ["month", "revision"]
        constraints = [models.UniqueConstraint(fields=["source", "month", "revision"], name="monthly_revisions")]
        triggers = immutable()

    @property
    def value(self) -> Decimal:
        return self.statement.graph.results["tariff"]
