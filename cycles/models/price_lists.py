from django.db import models
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from core.protection import immutable
from cycles.models.common import OfActivity, Statement
from rulebook.methodology import Frame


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
