"""Where a table's lines come from: uploads, the sources that they leave, and a licensee's saved answers."""

import uuid
from functools import cached_property
from typing import Any

from django.db import models
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext

from core.models import Job, Licensee, StoredFile
from core.protection import frozen_with_parent
from filings.intake.options import Options
from filings.intake.tally import Tally
from filings.models.applications import OF_SUBMITTED_LEDGER, Ledger, Version


class Uploads(models.QuerySet["Upload"]):
    def waiting(self) -> "Uploads":
        """Those that were not taken and that nothing has followed, unless the table has their lines anyway."""
        has_failed = models.Q(state=Upload.State.READING, job__state=Job.State.FAILED)
        found = self.filter(models.Q(state=Upload.State.REJECTED) | has_failed, is_settled=False)
        return found.exclude(outcome__contains={"problems": [{"code": "already_there"}]})


class Upload(models.Model):
    """One reading of a file into a draft: of one table or, with no table, of the whole application.

    Each answer about a file makes a new upload with the same `file`.
    """

    class State(models.TextChoices):
        READING = "reading"
        STORED = "stored"
        REJECTED = "rejected"

    class Answers(models.TextChoices):
        GIVEN = "given", "Its options are used as they are"
        RECALLED = "recalled", "Its options are those saved for its layout"
        KEPT = "kept", "Its options are saved for its layout"

    id = models.UUIDField(primary_key=True, default=uuid.uuid4)
    version = models.ForeignKey(Version, models.CASCADE, related_name="uploads")
    table = models.CharField(max_length=20, blank=True)
    file = models.ForeignKey(StoredFile, models.PROTECT, related_name="+")
    options: Any = models.JSONField(default=dict)
    answers = models.CharField(max_length=10, choices=Answers, default=Answers.GIVEN)
    replaces: Any = models.JSONField(null=True)
    """The number and the file's id of each source that it replaces. With null, it replaces them all."""
    seen = models.CharField(max_length=64)
    """The state of what it replaces, as its user saw it."""
    state = models.CharField(max_length=10, choices=State, default=State.READING)
    is_settled = models.BooleanField(default=False)
    """Whether it was discarded, or a later upload took its place."""
    outcome: Any = models.JSONField(default=dict)
    job = models.ForeignKey(Job, models.PROTECT, null=True)
    created_at = models.DateTimeField(default=timezone.now)

    objects = Uploads.as_manager()

    class Meta:
        ordering = ["created_at"]

    def get_absolute_url(self) -> str:
        return reverse("upload", args=[self.pk])


class Source(models.Model):
    """A sheet whose lines are in a table. Without a file, it is lines that were carried over from the record."""

    ledger = models.ForeignKey(Ledger, models.CASCADE, related_name="sources")
    number = models.PositiveSmallIntegerField()
    file = models.ForeignKey(StoredFile, models.PROTECT, null=True, related_name="+")
    sheet = models.TextField(blank=True)
    sheets: Any = models.JSONField(default=list)
    """Those of its file that could have held lines."""
    upload = models.ForeignKey(Upload, models.SET_NULL, null=True, related_name="sources")
    options: Any = models.JSONField(default=dict)
    layout = models.CharField(max_length=64, blank=True)
    counted: Any = models.JSONField(default=dict)
    """Its tally. Empty for lines that were stored without one."""
    values: Any = models.JSONField(default=dict)
    """By column, its distinct values with their lines and money."""
    footprint: Any = models.JSONField(default=dict)
    warnings: Any = models.JSONField(default=list)
    answered: Any = models.JSONField(default=list)
    """The warnings that the licensee's answers settled."""
    notes: Any = models.JSONField(default=list)
    by_hand: Any = models.JSONField(default=list)
    """What was changed or deleted by hand in its lines. `filings.applications.hand_changes` has the shape."""

    class Meta:
        ordering = ["number"]
        constraints = [models.UniqueConstraint(fields=["ledger", "number"], name="source_numbers")]
        triggers = frozen_with_parent(OF_SUBMITTED_LEDGER)

    def __str__(self) -> str:
        if self.file is None:
            return gettext("Lines carried over")
        return f"{self.file.name} ({self.sheet})" if len(self.sheets) > 1 else self.file.name

    @cached_property
    def tally(self) -> Tally | None:
        return Tally.from_json(self.counted) if self.counted else None

    @property
    def how_read(self) -> Options:
        return Options(**self.options)


class Undo(models.Model):
    """What the last change to a draft's table displaced. With no table, it was the whole application."""

    class Step(models.TextChoices):
        UPLOADED = "uploaded"
        REMOVED = "removed"
        EMPTIED = "emptied"

    version = models.ForeignKey(Version, models.CASCADE, related_name="undos")
    table = models.CharField(max_length=20, blank=True)
    step = models.CharField(max_length=10, choices=Step)
    file = models.ForeignKey(StoredFile, models.PROTECT, null=True, related_name="+")
    sources: Any = models.JSONField(default=dict)
    """By table, the sources that it displaced; null if the draft did not have the table."""
    lines = models.BinaryField()
    """The lines that it displaced, as compressed JSON."""
    figures: Any = models.JSONField(null=True)
    """The figures, their origins and the units before a whole application, and its own figures."""

    class Meta:
        constraints = [models.UniqueConstraint(fields=["version", "table"], name="one_undo_a_table")]


class Mapping(models.Model):
    """What a licensee has said of one layout of file. With no layout, it holds for any file of the table."""

    licensee = models.ForeignKey(Licensee, models.CASCADE, related_name="+")
    table = models.CharField(max_length=20)
    layout = models.CharField(max_length=64, blank=True)
    answers: Any = models.JSONField(default=dict)
    year = models.PositiveSmallIntegerField(null=True)
    """The calculation year in which they were given."""
    upload = models.ForeignKey(Upload, models.SET_NULL, null=True, related_name="+")
    name = models.TextField(blank=True)
    """Of the file about which they were given."""
    saved_at = models.DateTimeField(default=timezone.now)

    class Meta:
        constraints = [models.UniqueConstraint(fields=["licensee", "table", "layout"], name="one_mapping_a_layout")]
