from datetime import date
from typing import Any

from django.contrib.postgres.indexes import GinIndex
from django.contrib.postgres.search import SearchVector, SearchVectorField
from django.db import models
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from core.languages import in_language
from core.models import StoredFile, User, Visibility
from core.protection import immutable
from filings.models.applications import Application, Version

SEARCH_CONFIGURATION = "english"
"""It stems English and leaves Georgian words whole; a query matches those by their beginning."""


def searchable(*fields: str) -> Any:
    return models.GeneratedField(
        expression=SearchVector(*fields, config=SEARCH_CONFIGURATION), output_field=SearchVectorField(), db_persist=True
    )


class Stage(models.TextChoices):
    INITIATED = "initiated", _("Opened by the Commission")
    SUBMITTED = "submitted", _("Completeness check")
    FLAWED = "flawed", _("Awaiting correction")
    COMMENTS = "comments", _("Open for comment")
    REVIEW = "review", _("Awaiting the hearing")
    HEARD = "heard", _("Awaiting the decision")
    DECIDED = "decided", _("Decided")
    NOT_CONSIDERED = "not_considered", _("Left without consideration")
    WITHDRAWN = "withdrawn", _("Withdrawn")


CLOSED_STAGES = (Stage.DECIDED, Stage.NOT_CONSIDERED, Stage.WITHDRAWN)


class Docket(models.Model):
    application = models.OneToOneField(Application, models.PROTECT, related_name="docket")
    number = models.SlugField(unique=True)
    stage = models.CharField(max_length=20, choices=Stage, db_index=True)
    visibility = models.CharField(max_length=10, choices=Visibility, default=Visibility.PARTIES)
    version = models.ForeignKey(Version, models.PROTECT, null=True, related_name="+")
    """The latest that was submitted."""
    on_own_initiative = models.BooleanField(default=False)
    opened_at = models.DateTimeField(default=timezone.now, db_index=True)
    filing_due_on = models.DateField(null=True)
    filed_on = models.DateField(null=True)
    accepted_on = models.DateField(null=True)
    revoked_on = models.DateField(null=True)
    """When an acceptance was last revoked."""
    reopened_on = models.DateField(null=True)
    """When an annulment last returned it to the Commission."""
    comments_until = models.DateField(null=True)
    heard_on = models.DateField(null=True)
    comment_count = models.PositiveIntegerField(default=0)
    search_text = models.TextField(blank=True)
    search = searchable("search_text")

    class Meta:
        ordering = ["-opened_at", "-id"]
        indexes = [GinIndex(fields=["search"], name="docket_search")]

    def __str__(self) -> str:
        return self.number

    def get_absolute_url(self) -> str:
        return reverse("docket", args=[self.number])

    @property
    def heading(self) -> str:
        # A docket is public before its version is if the Commission opened it, or revoked an acceptance.
        is_shown = self.version and (
            self.version.visibility == Visibility.PUBLIC or self.visibility != Visibility.PUBLIC
        )
        return self.version.heading if self.version and is_shown else self.application.subject

    @property
    def is_late(self) -> bool:
        return bool(self.filed_on and self.filing_due_on and self.filed_on > self.filing_due_on)

    @property
    def is_closed(self) -> bool:
        return self.stage in CLOSED_STAGES

    @property
    def takes_comments(self) -> bool:
        """By the clock, not by whether the scheduler has closed the period yet."""
        return (
            self.stage == Stage.COMMENTS
            and self.comments_until is not None
            and timezone.localdate() <= self.comments_until
        )

    @property
    def stage_label(self) -> str:
        return str(
            Stage.REVIEW.label if self.stage == Stage.COMMENTS and not self.takes_comments else self.get_stage_display()
        )


class DocketAccess(models.Model):
    """Lets an outside auditor see one docket as staff do."""

    docket = models.ForeignKey(Docket, models.CASCADE, related_name="+")
    user = models.ForeignKey(User, models.CASCADE, related_name="+")

    class Meta:
        constraints = [models.UniqueConstraint(fields=["docket", "user"], name="one_access")]


class Entry(models.Model):
    """A numbered step of the record. Its kind and date are seen with the docket; `visibility` is that of the rest."""

    class Kind(models.TextChoices):
        INITIATED = "initiated", _("Review opened on the Commission's initiative")
        SUBMITTED = "submitted", _("Application submitted")
        AMENDED = "amended", _("Amended application submitted")
        FLAW = "flaw", _("Notice of a flaw")
        EXTENSION_REQUESTED = "extension_requested", _("More time requested")
        EXTENDED = "extended", _("Time for correction extended")
        EXTENSION_REFUSED = "extension_refused", _("More time refused")
        NOT_CONSIDERED = "not_considered", _("Application left without consideration")
        NOTICE = "notice", _("Notice of the proceeding and of the comment period")
        COMMENTS_EXTENDED = "comments_extended", _("Comment period extended")
        COMMENTS_CLOSED = "comments_closed", _("Comment period closed")
        RULING = "ruling", _("Ruling on a confidentiality claim")
        AUDIT_REPORT = "audit_report", _("Final audit report published")
        HEARING = "hearing", _("Notice of the hearing")
        HEARING_MOVED = "hearing_moved", _("Hearing moved")
        AGENDA_CHANGED = "agenda_changed", _("Agenda of the hearing changed")
        SECOND_SITTING = "second_sitting", _("Notice of a further sitting of the hearing")
        HEARING_CANCELLED = "hearing_cancelled", _("Hearing cancelled")
        MINUTES = "minutes", _("Minutes of the hearing")
        DETERMINATION = "determination", _("Determination adopted")
        ERRATUM = "erratum", _("Erratum adopted")
        WITHDRAWN = "withdrawn", _("Application withdrawn")
        AMENDMENT_NOTICE = "amendment_notice", _("Notice of a material amendment")
        AMENDMENT_RULED = "amendment_ruled", _("Ruling on an amendment made after the audit began")
        NOTICE_CORRECTED = "notice_corrected", _("Notice corrected")
        ACCEPTANCE_REVOKED = "acceptance_revoked", _("Acceptance revoked")
        COMMENTS_REOPENED = "comments_reopened", _("Comment period reopened")
        MINUTES_CORRECTED = "minutes_corrected", _("Minutes corrected or added to")
        AUDIT_CLOSED = "audit_closed", _("Audit closed without a report")
        TAKEN_DOWN = "taken_down", _("Material published by mistake taken down")
        RESTORED = "restored", _("Material that was taken down restored")
        VOTE_LOST = "vote_lost", _("Draft not adopted by the vote")
        SUSPENDED = "suspended", _("Act suspended by a court")
        SUSPENSION_LIFTED = "suspension_lifted", _("Suspension of an act lifted")
        ANNULLED = "annulled", _("Act annulled by a court")
        PARAMETERS = "parameters", _("Figures recalculated on new parameters")
        PERIODIC_REPORT = "periodic_report", _("Periodic tables submitted")

    docket = models.ForeignKey(Docket, models.PROTECT, related_name="entries")
    number = models.PositiveIntegerField()
    kind = models.CharField(max_length=30, choices=Kind)
    at = models.DateTimeField(default=timezone.now, db_index=True)
    visibility = models.CharField(max_length=10, choices=Visibility)
    text = models.TextField(blank=True)
    text_ka = models.TextField(blank=True)
    facts: Any = models.JSONField(default=dict)
    """Dates and numbers for the entry's page; `link`, the route and arguments of what it announces; and for a
    correction, its `reason` and the number of the entry that it `corrects`."""
    file = models.ForeignKey(StoredFile, models.PROTECT, null=True, related_name="+")
    search = searchable("text", "text_ka")

    class Meta:
        ordering = ["number"]
        constraints = [models.UniqueConstraint(fields=["docket", "number"], name="entry_numbers")]
        indexes = [GinIndex(fields=["search"], name="entry_search")]
        triggers = immutable()

    def get_absolute_url(self) -> str:
        return reverse("entry", args=[self.docket.number, self.number])

    @property
    def body(self) -> str:
        return in_language(self.text, self.text_ka)

    @property
    def link(self) -> str:
        return reverse(self.facts["link"][0], args=self.facts["link"][1:]) if "link" in self.facts else ""


MINUTES_KINDS = (Entry.Kind.MINUTES, Entry.Kind.MINUTES_CORRECTED)


class Names(models.Model):
    """The names that a notice or a receipt gives, as they were on its day."""

    entry = models.OneToOneField(Entry, models.PROTECT, primary_key=True, related_name="names")
    licensee_name = models.TextField()
    licensee_name_ka = models.TextField(blank=True)
    identifier = models.TextField()
    certified_by = models.TextField(blank=True)

    class Meta:
        triggers = immutable()

    @property
    def licensee(self) -> str:
        return in_language(self.licensee_name, self.licensee_name_ka)


class Flaw(models.Model):
    class Extension(models.TextChoices):
        REQUESTED = "requested"
        GRANTED = "granted"
        REFUSED = "refused"

    docket = models.ForeignKey(Docket, models.PROTECT, related_name="flaws")
    text = models.TextField()
    issued_on = models.DateField()
    days = models.PositiveSmallIntegerField()
    """With any extension."""
    extension = models.CharField(max_length=10, choices=Extension, blank=True)
    corrected_on = models.DateField(null=True)

    class Meta:
        ordering = ["id"]


class Hearing(models.Model):
    class State(models.TextChoices):
        SCHEDULED = "scheduled", _("Scheduled")
        CANCELLED = "cancelled", _("Cancelled")
        HELD = "held", _("Held")

    docket = models.ForeignKey(Docket, models.PROTECT, related_name="hearings")
    state = models.CharField(max_length=10, choices=State, default=State.SCHEDULED)
    starts_at = models.DateTimeField(db_index=True)
    venue = models.CharField(max_length=300)
    agenda = models.TextField()
    agenda_ka = models.TextField(blank=True)
    minutes = models.TextField(blank=True)
    """As last corrected. Each text that they have had is an entry."""
    sequence = models.PositiveSmallIntegerField(default=0)
    """Counts moves and cancellation, for calendars."""
    changed_at = models.DateTimeField(default=timezone.now)

    class Meta:
        ordering = ["starts_at", "id"]
        constraints = [
            models.UniqueConstraint(fields=["docket"], condition=models.Q(state="scheduled"), name="one_coming_hearing")
        ]

    def get_absolute_url(self) -> str:
        return reverse("hearing", args=[self.pk])

    @property
    def shown_agenda(self) -> str:
        return in_language(self.agenda, self.agenda_ka)

    @property
    def is_coming(self) -> bool:
        return self.state == self.State.SCHEDULED and self.starts_at > timezone.now()

    @property
    def is_outrun(self) -> bool:
        """The comment period has grown past it, and a hearing discusses the comments."""
        return self.state == self.State.SCHEDULED and not self.follows(self.docket.comments_until)

    @property
    def must_move(self) -> bool:
        return self.is_coming and self.is_outrun

    def follows(self, day: date | None) -> bool:
        return day is None or timezone.localdate(self.starts_at) > day


class FileText(models.Model):
    """The words of a PDF. Search reaches them only through whatever makes the file public."""

    file = models.OneToOneField(StoredFile, models.PROTECT, primary_key=True, related_name="words")
    text = models.TextField()
    search = searchable("text")

    class Meta:
        indexes = [GinIndex(fields=["search"], name="file_search")]


class ExtraHoliday(models.Model):
    country = models.CharField(max_length=2)
    day = models.DateField()
    reason = models.CharField(max_length=200)

    class Meta:
        ordering = ["day"]
        constraints = [models.UniqueConstraint(fields=["country", "day"], name="one_holiday_a_day")]


class FilingDeadline(models.Model):
    """For a methodology that leaves the date to the Commission."""

    methodology_id = models.CharField(max_length=60)
    day = models.DateField()
    year = models.PositiveSmallIntegerField()

    class Meta:
        constraints = [models.UniqueConstraint(fields=["methodology_id", "year"], name="one_filing_date")]
