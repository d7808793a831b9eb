"""The monthly generation tariff, and the contracts and data behind it."""

from decimal import Decimal
from typing import Any

from django.db import models
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from core import languages
from core.models import Licensee, StoredFile
from core.protection import immutable
from cycles.models.common import Statement, number_field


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
    price = number_field()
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
    value = number_field()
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

    def __str__(self) -> str:
        later = MonthlyTariff.objects.filter(source=self.source_id, month=self.month, revision__gt=self.revision)
        revision = gettext("Revision %(number)s") % {"number": self.revision} if self.revision else ""
        state = gettext("Replaced") if later.exists() else revision
        return f"{self.source}, {languages.month(self.month)}" + (f" ({state})" if state else "")

    @property
    def value(self) -> Decimal:
        return self.statement.graph.results["tariff"]
