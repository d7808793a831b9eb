import uuid
from datetime import timedelta
from decimal import Decimal
from functools import cached_property
from typing import Any, NamedTuple, TypedDict

from django.conf import settings
from django.contrib.postgres.constraints import ExclusionConstraint
from django.contrib.postgres.fields import BigIntegerRangeField, DateRangeField, RangeOperators
from django.db import models
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from core import languages
from core.languages import in_language
from core.models import Licensee, StoredFile, User, Visibility
from core.protection import frozen_with_parent, immutable
from filings.models import Docket, Version
from rulebook.engine.graph import Node
from rulebook.text import plain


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
    """When it last became the docket's current calculation, for the public, the parties or staff."""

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


def vat_setting() -> Decimal:
    return Decimal(settings.VAT_PERCENT)


class VatRate(models.Model):
    """It applies until the next one begins."""

    percent = models.DecimalField(max_digits=7, decimal_places=4)
    first_day = models.DateField()
    source = models.CharField(max_length=300)
    withdrawn_at = models.DateTimeField(null=True)
    reason = models.TextField(blank=True)
    """Why it was withdrawn."""

    class Meta:
        ordering = ["-first_day", "-id"]
        constraints = [
            models.UniqueConstraint(fields=["first_day"], condition=models.Q(withdrawn_at=None), name="one_vat_a_day")
        ]
        triggers = immutable(but=("reason",), set_once=("withdrawn_at",))

    def __str__(self) -> str:
        return f"{languages.day(self.first_day)}: {languages.number(plain(self.percent))}%"


class Determination(models.Model):
    class Outcome(models.TextChoices):
        APPROVED = "approved", _("Approved as requested")
        CHANGED = "changed", _("Set with changes")
        REFUSED = "refused", _("Refused")

    docket = models.ForeignKey(Docket, models.PROTECT, related_name="determinations")
    corrects = models.OneToOneField("self", models.PROTECT, null=True, related_name="erratum")
    replaces = models.OneToOneField("self", models.PROTECT, null=True, related_name="replacement")
    """The act of the same docket that a court annulled."""
    run = models.ForeignKey(Run, models.PROTECT, null=True, related_name="determinations")
    """None if the application is refused."""
    outcome = models.CharField(max_length=10, choices=Outcome)
    reasoning = models.TextField()
    reasoning_ka = models.TextField(blank=True)
    valid_from = models.DateField(null=True)
    valid_until = models.DateField(null=True)
    revision = models.PositiveIntegerField(default=0)
    ballot = models.PositiveIntegerField(default=1)
    """The number of the open ballot, or of the one that carried it."""
    is_dropped = models.BooleanField(default=False)
    """A draft that nobody pursues. The docket's next draft takes it up, with its ballots."""
    vat_percent = models.DecimalField(max_digits=7, decimal_places=4, default=vat_setting)
    """Fixed at adoption. An act older than dated rates has what the setting was at the upgrade."""

    number = models.SlugField(unique=True, null=True)  # noqa: DJ001
    adopted_at = models.DateTimeField(null=True, db_index=True)
    content: Any = models.JSONField(default=dict)
    """The licensee's name, the bridge, the answers to comments and the votes, as they stood at adoption."""
    pdf = models.ForeignKey(StoredFile, models.PROTECT, null=True, related_name="+")
    pdf_ka = models.ForeignKey(StoredFile, models.PROTECT, null=True, related_name="+")

    class Meta:
        ordering = ["adopted_at", "id"]
        constraints = [
            models.UniqueConstraint(
                fields=["docket"], condition=models.Q(corrects=None, replaces=None), name="one_determination"
            ),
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
    def tariffs_set(self) -> list[Node]:
        return self.set_with(self.content)

    def set_with(self, content: dict[str, Any]) -> list[Node]:
        """Its calculation's published figures, without an end-user tariff that another act had already overtaken."""
        unset = content.get("end_user", {}).get("unset", ())
        return [node for node in self.run.published if node.key not in unset] if self.run else []

    @property
    def shown_reasoning(self) -> str:
        return in_language(self.reasoning, self.reasoning_ka)

    @property
    def text(self) -> dict[str, str]:
        """All that a vote on it is about."""
        parts = ("corrects_id", "run_id", "reasoning", "reasoning_ka", "valid_from", "valid_until")
        return {name: str(getattr(self, name) or "").replace("\r\n", "\n").strip() for name in parts}

    @property
    def standing_orders(self) -> list["CourtOrder"]:
        """Without those that were recorded wrongly and corrected."""
        orders = list(self.orders.all())
        corrected = {each.corrects_id for each in orders}
        return [each for each in orders if each.pk not in corrected]

    @property
    def order_in_effect(self) -> "CourtOrder | None":
        """A court's last word on the act, or on the one that it corrects, unless that lifted a suspension."""
        if self.corrects:
            return self.corrects.order_in_effect
        last = next(reversed(self.standing_orders), None)
        return last if last and last.kind != CourtOrder.Kind.LIFTED else None

    @property
    def votes(self) -> "models.QuerySet[Vote]":
        """Those of the open ballot, or of the one that carried it."""
        return self.all_votes.filter(ballot=self.ballot)


class Vote(models.Model):
    class Choice(models.TextChoices):
        FOR = "for", _("For")
        AGAINST = "against", _("Against")
        ABSTAIN = "abstain", _("Abstains")

    determination = models.ForeignKey(Determination, models.PROTECT, related_name="all_votes")
    ballot = models.PositiveIntegerField(default=1)
    commissioner = models.ForeignKey(User, models.PROTECT, related_name="+")
    choice = models.CharField(max_length=10, choices=Choice)
    basis = models.CharField(max_length=64, blank=True, default="")
    """`voting.Count.basis` when it was cast. A vote from before that was kept has none."""

    class Meta:
        ordering = ["id"]
        triggers = [
            *frozen_with_parent(
                "SELECT FROM {rows} r JOIN tariffs_determination d ON d.id = r.determination_id WHERE d.adopted_at IS NOT NULL"
            ),
            *(each for each in immutable() if each.name != "no_truncate"),
        ]


class Ballot(models.Model):
    """A vote on one text at one meeting that ended without an adoption."""

    class Result(models.TextChoices):
        CARRIED = "carried", _("Vote carried")
        LOST = "lost", _("Vote lost")
        TIED = "tied", _("Vote tied")
        LAPSED = "lapsed", _("Vote not concluded")

    determination = models.ForeignKey(Determination, models.PROTECT, related_name="ballots")
    number = models.PositiveIntegerField()
    result = models.CharField(max_length=10, choices=Result)
    text: Any = models.JSONField()
    votes: Any = models.JSONField()
    """The name and the choice of each member who was counted."""
    reason = models.TextField(blank=True)
    closed_at = models.DateTimeField(default=timezone.now)

    class Meta:
        ordering = ["number"]
        constraints = [models.UniqueConstraint(fields=["determination", "number"], name="ballot_numbers")]
        triggers = immutable()


class Meeting(models.Model):
    """Called to vote again after a lost ballot. The last one called stands."""

    after = models.ForeignKey(Ballot, models.PROTECT, related_name="meetings")
    day = models.DateField()
    reason = models.TextField()

    class Meta:
        ordering = ["id"]
        triggers = immutable()


class Recusal(models.Model):
    """That a member stands aside in a docket, or takes part again. Their last one stands."""

    docket = models.ForeignKey(Docket, models.PROTECT, related_name="+")
    commissioner = models.ForeignKey(User, models.PROTECT, related_name="+")
    stands_aside = models.BooleanField()
    reason = models.TextField()

    class Meta:
        ordering = ["id"]
        triggers = immutable()


class CourtOrder(models.Model):
    class Kind(models.TextChoices):
        SUSPENDED = "suspended", _("Act suspended by a court")
        LIFTED = "lifted", _("Suspension of an act lifted")
        ANNULLED = "annulled", _("Act annulled by a court")

    determination = models.ForeignKey(Determination, models.PROTECT, related_name="orders")
    """Never an erratum: the order bears on the act and on all its errata."""
    corrects = models.OneToOneField("self", models.PROTECT, null=True, related_name="correction")
    """The same order as it was wrongly recorded before."""
    kind = models.CharField(max_length=10, choices=Kind)
    court = models.CharField(max_length=200)
    decision = models.CharField(max_length=200)
    decided_on = models.DateField()
    effective_on = models.DateField()
    earlier_continues = models.BooleanField(default=False)
    """Whether the tariffs that ended when the act began apply in its stead."""
    reason = models.TextField()

    class Meta:
        ordering = ["id"]
        triggers = immutable()

    def __str__(self) -> str:
        return gettext("%(what)s, with effect from %(day)s: %(court)s, decision %(decision)s of %(decided)s.") % {
            "what": self.get_kind_display(),
            "day": languages.day(self.effective_on),
            "court": self.court,
            "decision": self.decision,
            "decided": languages.day(self.decided_on),
        }


class Merger(models.Model):
    """That one licensee's activity passes to another. The successor can itself be one of the merging licensees."""

    predecessor = models.ForeignKey(Licensee, models.PROTECT, related_name="+")
    successor = models.ForeignKey(Licensee, models.PROTECT, related_name="+")
    methodology_id = models.CharField(max_length=60)
    year = models.PositiveSmallIntegerField()
    """The first that has the consolidated tariff."""
    first_month = models.PositiveSmallIntegerField(default=1, db_default=1)

    class Meta:
        ordering = ["id"]
        constraints = [models.UniqueConstraint(fields=["predecessor", "methodology_id", "year"], name="merge_once")]


class TariffPart(TypedDict):
    determination: str
    run: str
    figure: dict[str, Any]


class Term(NamedTuple):
    """A figure of an act that a line of the register adds up."""

    determination: str
    run_id: str
    node: Node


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
    parts: Any = models.JSONField(null=True)
    """A `TariffPart` for each term of a sum that no act states. None marks a line that must be laid out anew."""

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
    def terms(self) -> list[Term]:
        return [Term(each["determination"], each["run"], Node.from_json(each["figure"])) for each in self.parts or ()]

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
