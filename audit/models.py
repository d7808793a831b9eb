from typing import Any, NotRequired, TypedDict

from django.db import models
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from core.languages import in_language
from core.models import Licensee, StoredFile, User, Visibility
from core.protection import immutable
from filings.models import Docket, Stage, Version
from rulebook.application import FIGURES
from rulebook.engine.graph import Node, household_index
from rulebook.law import grounds
from rulebook.ledgers.tables import TABLES


class Plan(models.Model):
    year = models.PositiveSmallIntegerField(unique=True)
    decision = models.CharField(max_length=300, blank=True)
    published_on = models.DateField(null=True)

    class Meta:
        ordering = ["-year"]

    @property
    def is_late(self) -> bool:
        """It is due by 31 December of the year before (Art. 4(3))."""
        return (self.published_on or timezone.localdate()).year >= self.year


class Audit(models.Model):
    class Kind(models.TextChoices):
        PLANNED = "planned", _("Planned")
        INITIATIVE = "initiative", _("Unplanned, on the Commission's initiative")
        REQUESTED = "requested", _("Unplanned, at the licensee's request")
        COMPULSORY = "compulsory", _("Compulsory, after an annual report")

    class State(models.TextChoices):
        REQUESTED = "requested", _("Requested by the licensee")
        REFUSED = "refused", _("Request refused")
        OPEN = "open", _("In progress")
        INITIAL = "initial", _("Initial report sent")
        FINAL = "final", _("Report final")
        PUBLISHED = "published", _("Report published")
        CLOSED = "closed", _("Closed without a report")

    UNDER_WAY = (State.OPEN, State.INITIAL, State.FINAL)
    SETTLED = (State.FINAL, State.PUBLISHED)
    """Its findings can no longer be withdrawn, so another audit's may take their place."""
    WITHOUT_EFFECT = (State.REQUESTED, State.REFUSED, State.CLOSED)

    licensee = models.ForeignKey(Licensee, models.PROTECT, related_name="audits")
    docket = models.ForeignKey(Docket, models.PROTECT, null=True, related_name="audits")
    plan = models.ForeignKey(Plan, models.PROTECT, null=True, related_name="audits")
    kind = models.CharField(max_length=20, choices=Kind)
    state = models.CharField(max_length=20, choices=State, default=State.OPEN)
    subject = models.TextField()
    refusal = models.TextField(blank=True)
    firm = models.CharField(max_length=200, blank=True)
    created_on = models.DateField(default=timezone.localdate)
    starts_on = models.DateField(null=True)
    ends_on = models.DateField(null=True)
    first_version = models.ForeignKey(Version, models.PROTECT, null=True, related_name="+")
    """The version that it began with, where the dates alone do not tell."""
    closed_on = models.DateField(null=True)
    closed_because = models.TextField(blank=True, default="")

    parts: Any = models.JSONField(default=dict)
    """The report's text as the team is writing it."""
    former_members: Any = models.JSONField(default=list)
    """Each `FormerMember` who left the team after writing a finding or a differing opinion."""
    issued_parts: Any = models.JSONField(default=dict)
    """The text as last sent to the licensee, or as made final."""
    issued_on = models.DateField(null=True)
    answers_due_on = models.DateField(null=True)
    answered_on = models.DateField(null=True)
    """When the licensee said that its answers are complete."""
    final_on = models.DateField(null=True)
    session_at = models.DateTimeField(null=True)
    session_venue = models.CharField(max_length=300, blank=True)
    published_on = models.DateField(null=True)

    class Meta:
        ordering = ["-id"]
        triggers = immutable("OLD.state = 'published'")

    def __str__(self) -> str:
        return gettext("Audit %(number)s: %(licensee)s") % {"number": self.pk, "licensee": self.licensee}

    def get_absolute_url(self) -> str:
        return reverse("audit", args=[self.pk])

    @property
    def takes_findings(self) -> bool:
        return self.state in (self.State.OPEN, self.State.INITIAL)

    @property
    def version(self) -> Version | None:
        return self.docket.version if self.docket else None

    @property
    def is_announced(self) -> bool:
        """The licensee learns of a planned audit only from the published plan."""
        return self.plan is None or self.plan.published_on is not None

    @property
    def can_be_closed(self) -> bool:
        return self.state in self.UNDER_WAY and self.kind != self.Kind.COMPULSORY

    @property
    def has_lost_its_application(self) -> bool:
        ended = (Stage.WITHDRAWN, Stage.NOT_CONSIDERED)
        return self.can_be_closed and self.docket is not None and self.docket.stage in ended


class Seat(TypedDict):
    name: str
    is_head: bool


class Names(TypedDict):
    licensee: str
    licensee_ka: str
    identifier: str
    subject: str
    firm: str
    team: list[Seat]
    former: NotRequired[list[str]]


class FormerMember(TypedDict):
    user: int
    name: str
    dissent: str


class Edition(models.Model):
    """What a report said when it was sent or made final, apart from its text."""

    audit = models.ForeignKey(Audit, models.PROTECT, related_name="editions")
    version = models.ForeignKey(Version, models.PROTECT, null=True, related_name="+")
    names: Any = models.JSONField()
    """See `Names`."""
    effects: Any = models.JSONField(default=dict)
    """Each finding's `effect`, by its number."""

    class Meta:
        ordering = ["id"]
        triggers = immutable()

    @property
    def licensee(self) -> str:
        return in_language(self.names["licensee"], self.names["licensee_ka"])

    @property
    def title(self) -> str:
        return gettext("Audit %(number)s: %(licensee)s") % {"number": self.audit_id, "licensee": self.licensee}


class Acceptance(models.Model):
    """A ruling that an act may take, unaudited, what amendments changed up to this version."""

    audit = models.ForeignKey(Audit, models.PROTECT, related_name="acceptances")
    version = models.ForeignKey(Version, models.PROTECT, related_name="+")
    author = models.ForeignKey(User, models.PROTECT, related_name="+")
    name = models.CharField(max_length=200)
    reason = models.TextField()
    at = models.DateTimeField(default=timezone.now)

    class Meta:
        ordering = ["id"]
        triggers = immutable()


class Member(models.Model):
    audit = models.ForeignKey(Audit, models.CASCADE, related_name="members")
    user = models.ForeignKey(User, models.PROTECT, related_name="+")
    is_head = models.BooleanField(default=False)
    declared_at = models.DateTimeField(null=True)
    has_conflict = models.BooleanField(default=False)
    dissent = models.TextField(blank=True)

    class Meta:
        ordering = ["-is_head", "id"]
        constraints = [
            models.UniqueConstraint(fields=["audit", "user"], name="member_once"),
            models.UniqueConstraint(fields=["audit"], condition=models.Q(is_head=True), name="one_head"),
        ]

    @property
    def is_cleared(self) -> bool:
        return self.declared_at is not None and not self.has_conflict


class Signature(models.Model):
    audit = models.ForeignKey(Audit, models.PROTECT, related_name="signatures")
    user = models.ForeignKey(User, models.PROTECT, related_name="+")
    as_unit_head = models.BooleanField(default=False)
    signed_at = models.DateTimeField(null=True)
    name = models.CharField(max_length=200, default="")
    """As the report prints it, whatever the account is called later. So are `released_by` and `successor`."""
    released_at = models.DateTimeField(null=True)
    released_by = models.CharField(max_length=200, blank=True, default="")
    released_because = models.TextField(blank=True, default="")
    successor = models.CharField(max_length=200, blank=True, default="")

    class Meta:
        ordering = ["id"]
        constraints = [models.UniqueConstraint(fields=["audit", "user"], name="sign_once")]


class InformationRequest(models.Model):
    class Costs(models.TextChoices):
        OPERATING = "operating", _("Operating costs")
        CAPITAL = "capital", _("Capital costs")

    audit = models.ForeignKey(Audit, models.PROTECT, related_name="requests")
    text = models.TextField()
    costs = models.CharField(max_length=10, choices=Costs)
    year = models.PositiveSmallIntegerField()
    due_on = models.DateField()
    asked_until = models.DateField(null=True)
    """Set while a request for more time waits for an answer."""
    asked_because = models.TextField(blank=True)
    extension_answer = models.TextField(blank=True)
    answer = models.TextField(blank=True)
    answered_on = models.DateField(null=True)

    class Meta:
        ordering = ["id"]

    def get_absolute_url(self) -> str:
        return reverse("information-request", args=[self.audit_id, self.pk])

    @property
    def is_late(self) -> bool:
        return (self.answered_on or timezone.localdate()) > self.due_on


class Paper(models.Model):
    """A file that the licensee gave the audit, in answer to a request or unasked. It is never public."""

    audit = models.ForeignKey(Audit, models.PROTECT, related_name="papers")
    request = models.ForeignKey(InformationRequest, models.PROTECT, null=True, related_name="papers")
    file = models.ForeignKey(StoredFile, models.PROTECT, related_name="+")
    note = models.TextField(blank=True)
    received_at = models.DateTimeField(default=timezone.now)

    class Meta:
        ordering = ["id"]


class Finding(models.Model):
    """What a finding says never changes: a different view is a new finding, which follows or supersedes this one."""

    class Verdict(models.TextChoices):
        REASONABLE = grounds.REASONABLE, _("Reasonable")
        REDUCED = grounds.REDUCED, _("Reduced to a rational amount")
        UNREASONABLE = grounds.UNREASONABLE, _("Unreasonable")
        RECLASSIFIED = grounds.RECLASSIFIED, _("Reclassified")
        REPLACED = grounds.REPLACED, _("Figure replaced")

    class State(models.TextChoices):
        PROPOSED = "proposed", _("Awaiting the head's approval")
        APPROVED = "approved", _("Approved")
        WITHDRAWN = "withdrawn", _("Withdrawn")

    audit = models.ForeignKey(Audit, models.PROTECT, related_name="findings")
    number = models.PositiveIntegerField()
    table = models.CharField(max_length=20)
    verdict = models.CharField(max_length=20, choices=Verdict)
    ground = models.CharField(max_length=20)
    reasoning = models.TextField()
    evidence = models.TextField()
    file = models.ForeignKey(StoredFile, models.PROTECT, null=True, related_name="+")
    is_confidential = models.BooleanField(default=False)
    author = models.ForeignKey(User, models.PROTECT, related_name="+")
    changes: Any = models.JSONField(default=dict)
    """The reclassification, which is the same for each of its lines."""

    state = models.CharField(max_length=10, choices=State, default=State.PROPOSED)
    withdrawn_because = models.TextField(blank=True)
    visibility = models.CharField(max_length=10, choices=Visibility, default=Visibility.STAFF)
    effect: Any = models.JSONField(default=dict)
    """Taken alone against the filing: `changes` in the results, or an `error`; and the `basis` that it was worked on.

    If it `supersedes` findings, given by audit and number, it is taken against the lines as those left them.
    """
    answer = models.TextField(blank=True)
    answer_is_confidential = models.BooleanField(default=False)
    position = models.TextField(blank=True)

    class Meta:
        ordering = ["audit", "number"]
        constraints = [models.UniqueConstraint(fields=["audit", "number"], name="finding_numbers")]
        triggers = immutable(
            but=("state", "withdrawn_because", "visibility", "effect", "answer", "answer_is_confidential", "position")
        )

    def __str__(self) -> str:
        return gettext("Finding %(audit)s.%(number)s") % {"audit": self.audit_id, "number": self.number}

    def get_absolute_url(self) -> str:
        return reverse("finding", args=[self.audit_id, self.number])

    @property
    def table_label(self) -> str:
        return gettext("Figures") if self.table == FIGURES else gettext(TABLES[self.table].label)

    @property
    def ground_label(self) -> str:
        return grounds.ground_label(self.ground)

    @property
    def citation(self) -> str:
        return grounds.citation(self.ground)

    @property
    def effects(self) -> list[Node]:
        return [Node.from_json(node) for node in self.effect.get("changes", ())]

    @property
    def supersedes(self) -> list["Finding"]:
        """Unsaved, with just enough to name them and link to them."""
        return [Finding(audit_id=audit, number=number) for audit, number in self.effect.get("supersedes", ())]

    @property
    def headline_effects(self) -> list[Node]:
        effects = self.effects
        return [node for index, node in enumerate(effects) if not node.published or index == household_index(effects)]


class Subject(models.Model):
    """One line or figure that a finding concerns, in one version. It is copied to each later one."""

    finding = models.ForeignKey(Finding, models.PROTECT, related_name="subjects", db_index=False)
    version = models.ForeignKey(Version, models.PROTECT, related_name="+", db_index=False)
    table = models.CharField(max_length=20)
    reference = models.CharField(max_length=100, db_collation="C")
    filed = models.DecimalField(max_digits=36, decimal_places=20, null=True)
    allowed = models.DecimalField(max_digits=36, decimal_places=20, null=True)
    is_marked = models.BooleanField(default=False)
    """Whether the licensee marked the line confidential."""
    is_stale = models.BooleanField(default=False)
    """The line changed or went in this version, so it is open to a new finding."""
    is_held = models.BooleanField(default=False)
    """It is stale, but the finding keeps its effect on it, unless a later finding overrides that."""
    is_replaced = models.BooleanField(default=False)
    """A later finding took this one's place on the line for good. Only carried on: a later one now just overrides."""
    ceiling = models.DecimalField(max_digits=36, decimal_places=20, null=True)
    """What a reduction first allowed. Less is allowed while the line is filed at less."""
    last_seen_in = models.ForeignKey(Version, models.PROTECT, null=True, related_name="+", db_index=False)
    """For a line that went, the last version that had it, so that the finding is there if the line returns."""
    looked_at = models.BooleanField(default=False)

    class Meta:
        ordering = ["id"]
        constraints = [models.UniqueConstraint(fields=["finding", "version", "reference"], name="subject_once")]
        indexes = [models.Index(fields=["version", "table", "reference"], name="subjects_by_line")]
        triggers = immutable(but=("looked_at",))

    @property
    def can_be_superseded(self) -> bool:
        return self.is_stale or self.finding.audit.state in Audit.SETTLED

    @property
    def amendment_note(self) -> str:
        if self.is_held:
            return gettext("Changed by an amendment. The finding keeps its effect unless a later one replaces it.")
        return gettext("Changed by an amendment; the finding no longer applies.") if self.is_stale else ""


APPLYING = models.Q(is_stale=False) | models.Q(is_held=True)
"""The subjects on which their finding has its effect."""
