"""The entries in a licensee's account of corrections."""

from django.db import models
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from core.protection import immutable
from cycles.models.common import OfActivity
from cycles.models.reports import Report
from tariffs.models import Determination


class AccountEntry(OfActivity):
    """It never changes: a later event adds a further or a reversing one. Its `year` is the one that is corrected."""

    class Kind(models.TextChoices):
        FOUND = "found", _("Found")
        UNREASONABLE = "unreasonable", _("Waived by law: costs found unreasonable")
        OWN_FAULT = "own_fault", _("Waived by law: the licensee's own fault")
        PLACED = "placed", _("Put into a tariff")
        COLLECTED = "collected", _("Collected")
        TIME_VALUE = "time_value", _("Time value collected")
        CARRIED = "carried", _("Not collected, and carried forward")

    class Occasion(models.TextChoices):
        REPORT = "report", _("A report was accepted")
        ACT = "act", _("An act was adopted")
        COURT = "court", _("A court's order was recorded")
        UPGRADE = "upgrade", _("Posted from the earlier record")

    account = models.CharField(max_length=30)
    """The name of the kind of correction."""
    unit = models.CharField(max_length=100, blank=True)
    kind = models.CharField(max_length=15, choices=Kind)
    amount = models.DecimalField(max_digits=32, decimal_places=2)
    """In GEL, and positive if consumers owe or pay it."""
    report = models.ForeignKey(Report, models.PROTECT, null=True, related_name="+")
    act = models.ForeignKey(Determination, models.PROTECT, null=True, related_name="+")
    tariff_year = models.PositiveSmallIntegerField(null=True)
    article = models.CharField(max_length=200)
    occasion = models.CharField(max_length=10, choices=Occasion)
    posted_at = models.DateTimeField(default=timezone.now)

    class Meta:
        ordering = ["id"]
        constraints = [
            models.CheckConstraint(
                condition=models.Q(report=None) ^ models.Q(act=None), name="account_entry_has_one_source"
            )
        ]
        triggers = immutable()

    @property
    def source(self) -> Report | Determination:
        source = self.report or self.act
        assert source
        return source
