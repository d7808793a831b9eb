import uuid

from django.contrib.postgres.indexes import GinIndex
from django.db import models
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from core.models import StoredFile
from filings.models.proceedings import Docket, Hearing, searchable


class Topic(models.Model):
    """A group of comments, with the Commission's answer to it."""

    docket = models.ForeignKey(Docket, models.PROTECT, related_name="topics")
    title = models.CharField(max_length=200)
    answer = models.TextField(blank=True)

    class Meta:
        ordering = ["id"]

    def __str__(self) -> str:
        return self.title


class Comment(models.Model):
    class State(models.TextChoices):
        HELD = "held", _("Waiting for a check by staff")
        PUBLISHED = "published", _("Published")
        REDACTED = "redacted", _("Published with parts removed")
        WITHHELD = "withheld", _("Withheld")

    docket = models.ForeignKey(Docket, models.PROTECT, related_name="comments", db_index=False)
    number = models.PositiveIntegerField()
    receipt = models.UUIDField(unique=True, default=uuid.uuid4)
    """Known only to the commenter. The form carries it, so sending twice stores once."""
    received_at = models.DateTimeField(default=timezone.now)
    on_paper = models.BooleanField(default=False)
    is_late = models.BooleanField(default=False, db_default=False)
    """A letter that arrived after the comment period."""
    author = models.CharField(max_length=200, blank=True)
    original = models.TextField()
    about = models.TextField(blank=True)
    about_url = models.CharField(max_length=400, blank=True)
    topic = models.ForeignKey(Topic, models.SET_NULL, null=True, related_name="comments")

    state = models.CharField(max_length=10, choices=State)
    reason = models.TextField(blank=True)
    """Public: why it is redacted or withheld."""
    public_author = models.CharField(max_length=200, blank=True)
    public_text = models.TextField(blank=True)
    search = searchable("public_author", "public_text")

    class Meta:
        ordering = ["number"]
        constraints = [
            models.UniqueConstraint(fields=["docket", "number"], name="comment_numbers"),
            models.CheckConstraint(
                condition=models.Q(state__in=["published", "redacted"]) | models.Q(public_text="", public_author=""),
                name="nothing_public_unless_published",
            ),
        ]
        indexes = [
            GinIndex(fields=["search"], name="comment_search"),
            models.Index(
                fields=["docket"], condition=models.Q(state__in=["held", "withheld"]), name="unpublished_comments"
            ),
        ]

    def get_absolute_url(self) -> str:
        return reverse("comment", args=[self.docket.number, self.number])


class Attachment(models.Model):
    comment = models.ForeignKey(Comment, models.CASCADE, related_name="attachments")
    file = models.ForeignKey(StoredFile, models.PROTECT, related_name="+")
    is_public = models.BooleanField(default=False)

    class Meta:
        ordering = ["id"]


class Contact(models.Model):
    """A commenter's address. It is never published and can be erased."""

    comment = models.OneToOneField(Comment, models.CASCADE, related_name="contact")
    email = models.EmailField()


class Speaker(models.Model):
    hearing = models.ForeignKey(Hearing, models.CASCADE, related_name="speakers")
    name = models.CharField(max_length=200)
    subject = models.CharField(max_length=300, blank=True)
    email = models.EmailField()
    language = models.CharField(max_length=5)

    class Meta:
        ordering = ["id"]


class Follower(models.Model):
    docket = models.ForeignKey(Docket, models.CASCADE, related_name="followers")
    email = models.EmailField()
    language = models.CharField(max_length=5)
    token = models.UUIDField(unique=True, default=uuid.uuid4)
    confirmed = models.BooleanField(default=False)

    class Meta:
        constraints = [models.UniqueConstraint(fields=["docket", "email"], name="follow_once")]
