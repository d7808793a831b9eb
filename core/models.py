import uuid
from typing import Any, ClassVar

from django.contrib.auth.base_user import AbstractBaseUser, BaseUserManager
from django.db import models
from django.db.models.functions import Lower
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from core.languages import in_language
from core.protection import immutable


class Role(models.TextChoices):
    PREPARER = "preparer", _("Licensee preparer")
    SIGNATORY = "signatory", _("Licensee signatory")
    CASE_OFFICER = "case_officer", _("Case officer")
    AUDITOR = "auditor", _("Auditor")
    OUTSIDE_AUDITOR = "outside_auditor", _("Outside auditor")
    COMMISSIONER = "commissioner", _("Commissioner")
    ADMINISTRATOR = "administrator", _("Administrator")


LICENSEE_ROLES = (Role.PREPARER, Role.SIGNATORY)
STAFF_ROLES = (Role.CASE_OFFICER, Role.AUDITOR, Role.COMMISSIONER)
"""Those who see every proceeding. An administrator runs the site and sees no more of it than the public."""


class Visibility(models.TextChoices):
    LICENSEE = "licensee", _("The licensee only")
    STAFF = "staff", _("Commission staff only")
    PARTIES = "parties", _("The licensee and the Commission")
    PUBLIC = "public", _("Public")


class Licensee(models.Model):
    name = models.CharField(_("Name"), max_length=200, unique=True)
    name_ka = models.CharField(_("Name in Georgian"), max_length=200, blank=True)
    identifier = models.CharField(_("Identification number"), max_length=30, unique=True)

    class Meta:
        ordering = ["name"]

    def __str__(self) -> str:
        return in_language(self.name, self.name_ka)


class UserManager(BaseUserManager["User"]):
    def get_by_natural_key(self, username: str | None) -> "User":
        return self.get(email__iexact=username)


class User(AbstractBaseUser):
    email = models.EmailField(_("E-mail address"), unique=True)
    name = models.CharField(_("Name"), max_length=200)
    role = models.CharField(_("Role"), max_length=20, choices=Role)
    licensee = models.ForeignKey(
        Licensee, models.PROTECT, null=True, blank=True, related_name="users", verbose_name=_("Licensee")
    )
    language = models.CharField(max_length=5, default="en")
    is_active = models.BooleanField(_("Can sign in"), default=True)

    objects: ClassVar[UserManager] = UserManager()
    USERNAME_FIELD = EMAIL_FIELD = "email"

    class Meta:
        ordering = ["name"]
        constraints = [
            models.UniqueConstraint(
                Lower("email"),
                name="one_account_per_address",
                violation_error_message=_("This address already has an account."),
            ),
            models.CheckConstraint(
                condition=models.Q(role__in=LICENSEE_ROLES, licensee__isnull=False)
                | (~models.Q(role__in=LICENSEE_ROLES) & models.Q(licensee__isnull=True)),
                name="licensee_goes_with_role",
                violation_error_message=_("Preparers and signatories belong to a licensee, and nobody else does."),
            ),
        ]

    def __str__(self) -> str:
        return self.name

    @property
    def is_commission_staff(self) -> bool:
        return self.role in STAFF_ROLES


class Event(models.Model):
    """Who did what. Each hash covers the one before. Names and contact details stay out, so they can be erased."""

    at = models.DateTimeField()
    actor = models.ForeignKey(User, models.PROTECT, null=True, related_name="+")
    action = models.CharField(max_length=60)
    subject = models.CharField(max_length=100, db_index=True)
    data = models.JSONField(default=dict)
    previous = models.CharField(max_length=64, unique=True)
    hash = models.CharField(max_length=64)

    class Meta:
        ordering = ["id"]
        triggers = immutable()


class StoredFile(models.Model):
    """A file kept under its hash. Whatever refers to it decides who may have it."""

    name = models.CharField(max_length=200)
    content_type = models.CharField(max_length=100)
    size = models.BigIntegerField()
    sha256 = models.CharField(max_length=64, db_index=True)

    class Meta:
        triggers = immutable()

    @property
    def path(self) -> str:
        return f"{self.sha256[:2]}/{self.sha256}"


class Job(models.Model):
    class State(models.TextChoices):
        QUEUED = "queued", _("Waiting")
        RUNNING = "running", _("Running")
        DONE = "done", _("Done")
        FAILED = "failed", _("Failed")

    id = models.UUIDField(primary_key=True, default=uuid.uuid4)
    kind = models.CharField(max_length=100)
    arguments: Any = models.JSONField(default=dict)
    queue = models.CharField(max_length=20)
    requested_by = models.ForeignKey(User, models.PROTECT, null=True, related_name="+")
    language = models.CharField(max_length=5)
    state = models.CharField(max_length=10, choices=State, default=State.QUEUED)
    progress = models.PositiveSmallIntegerField(default=0)
    attempts = models.PositiveSmallIntegerField(default=0)
    error = models.TextField(blank=True)
    created_at = models.DateTimeField(default=timezone.now)
    due_at = models.DateTimeField(default=timezone.now)
    sent_at = models.DateTimeField(default=timezone.now)
    """When the broker was last told of it."""

    class Meta:
        indexes = [models.Index(fields=["state", "kind"], name="unfinished_jobs", condition=~models.Q(state="done"))]

    @property
    def is_pending(self) -> bool:
        return self.state in (self.State.QUEUED, self.State.RUNNING)


class Mail(models.Model):
    key = models.CharField(max_length=64, unique=True)
    """A hash of the occasion and the address, so that nobody is told the same thing twice."""
    to = models.EmailField()
    subject = models.CharField(max_length=300)
    body = models.TextField()
    headers = models.JSONField(default=dict)
    created_at = models.DateTimeField(default=timezone.now)
    sent_at = models.DateTimeField(null=True)


class Export(models.Model):
    """A generated download. Its key covers all that its content depends on."""

    key = models.CharField(max_length=64, unique=True)
    job = models.ForeignKey(Job, models.PROTECT, null=True)
    file = models.ForeignKey(StoredFile, models.PROTECT, null=True)


class Counter(models.Model):
    """Numbers without gaps, and the tallies of rate limits."""

    name = models.CharField(max_length=100, primary_key=True)
    value = models.BigIntegerField()
    expires_at = models.DateTimeField(null=True)
