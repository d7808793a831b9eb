from django.db import models
from django.utils import timezone

from core.models import Licensee, User
from filings.models import Version


class Token(models.Model):
    """Lets a program act as one person. The token itself is shown once and never stored."""

    user = models.ForeignKey(User, models.CASCADE, related_name="+")
    name = models.CharField(max_length=100)
    sha256 = models.CharField(max_length=64, unique=True)
    credentials = models.CharField(max_length=64)
    """A hash of the password's hash and the second factor with which its owner had signed in."""
    can_write = models.BooleanField()
    created_at = models.DateTimeField(default=timezone.now)
    expires_at = models.DateTimeField()
    used_on = models.DateField(null=True)
    revoked_at = models.DateTimeField(null=True)

    class Meta:
        ordering = ["-id"]


class IdempotencyKey(models.Model):
    """The key under which a version was submitted."""

    licensee = models.ForeignKey(Licensee, models.PROTECT, related_name="+")
    key = models.CharField(max_length=200)
    version = models.OneToOneField(Version, models.PROTECT, related_name="+")

    class Meta:
        constraints = [models.UniqueConstraint(fields=["licensee", "key"], name="one_submission_a_key")]
