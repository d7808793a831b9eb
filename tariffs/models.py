import uuid
from datetime import timedelta
from functools import cached_property
from typing import Any

from django.contrib.postgres.constraints import ExclusionConstraint
from django.contrib.postgres.fields import BigIntegerRangeField, DateRangeField, RangeOperators
from django.db import models
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from core.languages import in_language
from core.models import Licensee, StoredFile, User, Visibility
from core.protection import frozen_with_parent, immutable
from filings.models import Docket, Version
from rulebook.engine.graph import Node


class Run(models.Model):
    """One calculation of one version, with its inputs, parameters and evaluated graph. It never changes."""

    id = models.UUIDField(primary_key=True, default=uuid.uuid4)
    version = models.ForeignKey(Version, models.PROTECT, related_name="runs")
    fingerprint = models.CharField(max_length=64, unique=True)
    """A hash of the version, the parameter sets, the findings and the rules' version."""
    rules_version = models.CharField(max_length=20)
    finding_ids: Any = models.JSONField()
    finding_count = models.PositiveIntegerField()
    inputs: Any = models.JSONField()
    graph: Any = models.JSONField()
    outcomes: Any = models.JSONField()
    """The revenue and the published figures, for pages that need no more."""
    created_at = models.DateTimeField(default=timezone.now)

    visibility = models.CharField(max_length=10, choices=Visibility)
    """That of its least visible finding. Its version must be visible too."""
    current_at = models.DateTimeField(default=timezone.now)
    """When it last became the docket's current calculation."""

    class Meta:
        ordering = ["current_at"]
        triggers = immutable(but=("visibility", "current_at"))

    def __str__(self) -> str:
        return gettext("As allowed") if self.finding_count else gettext("As filed")

    def get_absolute_url(self) -> str:
        return reverse("run", args=[self.pk])

    @cached_property
    def outcome_nodes(self) -> list[Node]:
        return [Node.from_json(node) for node in self.outcomes]

    @property
    def published(self) -> list[Node]:
        return [node for node in self.outcome_nodes if node.published]


class Bridge(models.Model):
    """The steps from one run to another, kept because they take a calculation each."""

    key = models.CharField(max_length=64, primary_key=True)
    content: Any = models.JSONField()


class Determination(models.Model):
    class Outcome(models.TextChoices):
        APPROVED = "approved", _("Approved as requested")
        CHANGED = "changed", _("Set with changes")
        REFUSED = "refused", _("Refused")

    docket = models.ForeignKey(Docket, models.PROTECT, related_name="determinations")
    corrects = models.OneToOneField("self", models.PROTECT, null=True, related_name="erratum")
    run = models.ForeignKey(Run, models.PROTECT, null=True, related_name="determinations")
    """None if the application is refused."""
    outcome = models.CharField(max_length=10, choices=Outcome)
    reasoning = models.TextField()
    reasoning_ka = models.TextField(blank=True)
    valid_from = models.DateField(null=True)
    valid_until = models.DateField(null=True)
    revision = models.PositiveIntegerField(default=0)

    number = models.SlugField(unique=True, null=True)  # noqa: DJ001
    adopted_at = models.DateTimeField(null=True, db_index=True)
    content: Any = models.JSONField(default=dict)
    """The licensee's name, the bridge, the answers to comments and the votes, as they stood at adoption."""
    pdf = models.ForeignKey(StoredFile, models.PROTECT, null=True, related_name="+")
    pdf_ka = models.ForeignKey(StoredFile, models.PROTECT, null=True, related_name="+")

    class Meta:
        ordering = ["adopted_at", "id"]
        constraints = [
            models.UniqueConstraint(fields=["docket"], condition=models.Q(corrects=None), name="one_determination"),
            models.UniqueConstraint(fields=["docket"], condition=models.Q(adopted_at=None), name="one_draft_act"),
        ]
        triggers = immutable("OLD.adopted_at IS NOT NULL", set_once=("pdf_id", "pdf_ka_id"))

    def __str__(self) -> str:
        if not self.number:
            return gettext("Draft erratum") if self.corrects_id else gettext("Draft determination")
        return (gettext("Erratum %(number)s") if self.corrects_id else gettext("Determination %(number)s")) % {
            "number": self.number
        }

    def get_absolute_url(self) -> str:
        return (
            reverse("determination", args=[self.number])
            if self.number
            else reverse("draft-act", args=[self.docket.number])
        )

    @property
    def shown_reasoning(self) -> str:
        return in_language(self.reasoning, self.reasoning_ka)


class Vote(models.Model):
    class Choice(models.TextChoices):
        FOR = "for", _("For")
        AGAINST = "against", _("Against")
        ABSTAIN = "abstain", _("Abstains")

    determination = models.ForeignKey(Determination, models.CASCADE, related_name="votes")
    commissioner = models.ForeignKey(User, models.PROTECT, related_name="+")
    choice = models.CharField(max_length=10, choices=Choice)

    class Meta:
        ordering = ["id"]
        constraints = [models.UniqueConstraint(fields=["determination", "commissioner"], name="vote_once")]
        triggers = frozen_with_parent(
            "SELECT FROM {rows} r JOIN tariffs_determination d ON d.id = r.determination_id WHERE d.adopted_at IS NOT NULL"
        )


class Merger(models.Model):
    """That one licensee's activity passes to another. The successor can itself be one of the merging licensees."""

    predecessor = models.ForeignKey(Licensee, models.PROTECT, related_name="+")
    successor = models.ForeignKey(Licensee, models.PROTECT, related_name="+")
    methodology_id = models.CharField(max_length=60)
    year = models.PositiveSmallIntegerField()
    """The first that has the consolidated tariff."""

    class Meta:
        ordering = ["id"]
        constraints = [models.UniqueConstraint(fields=["predecessor", "methodology_id", "year"], name="merge_once")]


class Tariff(models.Model):
    """One line of the register. The register is laid out from the adopted acts, and is no record of its own."""

    licensee = models.ForeignKey(Licensee, models.PROTECT, related_name="tariffs")
    determination = models.ForeignKey(Determination, models.PROTECT, related_name="tariffs")
    activity = models.CharField(max_length=60)
    key = models.CharField(max_length=100)
    series = BigIntegerRangeField()
    """A hash of the licensee, activity and key, as a one-point range: plain PostgreSQL can exclude only on ranges."""
    validity = DateRangeField()
    figure: Any = models.JSONField()

    class Meta:
        ordering = ["licensee", "activity", "validity", "id"]
        constraints = [
            ExclusionConstraint(
                name="validity_never_overlaps",
                expressions=[("series", RangeOperators.OVERLAPS), ("validity", RangeOperators.OVERLAPS)],
            )
        ]

    @cached_property
    def node(self) -> Node:
        return Node.from_json(self.figure)

    @property
    def title(self) -> str:
        """A bare “Tariff” would not say for what, so the methodology's name stands in for it."""
        node, methodology = self.node, self.determination.docket.application.methodology
        if node.rule not in ("tariff", "corrected_tariff") or self.activity == "distribution":
            return node.undated_title
        return ", ".join(filter(None, (gettext(methodology.title), node.place_title)))

    @property
    def last_day(self) -> Any:
        return self.validity.upper - timedelta(days=1)
