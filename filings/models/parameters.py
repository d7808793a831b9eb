from decimal import Decimal
from typing import Any

from django.db import models
from django.utils import timezone

from core.models import Licensee, User
from core.protection import immutable
from rulebook.law.parameters import Parameters
from rulebook.methodologies import METHODOLOGIES
from rulebook.methodology import Methodology


class ParameterSet(models.Model):
    """Rates that the Commission has set for some years. A correction replaces the set, and the old one stays."""

    methodology_ids: Any = models.JSONField()
    licensee = models.ForeignKey(Licensee, models.PROTECT, null=True, related_name="+")
    first_year = models.PositiveSmallIntegerField()
    last_year = models.PositiveSmallIntegerField()
    values: Any = models.JSONField()
    decision = models.CharField(max_length=300)
    created_at = models.DateTimeField(default=timezone.now)
    replaced_at = models.DateTimeField(null=True)
    checked_by = models.ForeignKey(User, models.PROTECT, null=True, related_name="+")
    """Someone other than its author, who compared it with the decision."""
    checked_at = models.DateTimeField(null=True)

    class Meta:
        constraints = [
            models.CheckConstraint(condition=models.Q(first_year__lte=models.F("last_year")), name="years_in_order")
        ]
        triggers = immutable(set_once=("replaced_at", "checked_by_id", "checked_at"))

    @property
    def methodologies(self) -> list[Methodology]:
        return [METHODOLOGIES[each] for each in self.methodology_ids]

    def dated(self) -> Parameters:
        return Parameters(
            self.first_year, self.last_year, {k: Decimal(v) for k, v in self.values.items()}, self.decision
        )
