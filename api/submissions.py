"""Submitting under an idempotency key, so that a program which got no answer can safely send again."""

from django.db import transaction
from django.utils.translation import gettext as _

from api.models import IdempotencyKey
from core import locks
from core.access import Conflict, require
from core.models import Role, User
from filings.applications import drafts, submission
from filings.models import Version


@transaction.atomic
def submit(*, actor: User, version: Version, revision: int, key: str) -> tuple[Version, bool]:
    """The submitted version, and whether an earlier call with this key submitted it. A refusal uses no key up."""
    licensee = require(actor, Role.SIGNATORY).licensee
    locks.hold(f"idempotency key {actor.licensee_id} {key}")
    drafts.lock(actor, version.application)
    version = Version.objects.select_related("application").get(pk=version.pk)
    earlier = IdempotencyKey.objects.filter(licensee=licensee, key=key).first()
    if earlier and (earlier.version_id, revision) == (version.pk, version.revision):
        return version, True
    if earlier:
        raise Conflict(_("This idempotency key was used for another submission. Choose a new one."), token=key)
    if version.submitted_at:
        raise Conflict(_("This version has been submitted already, but not with this idempotency key."), token=key)
    if revision != version.revision:
        message = _("The draft is at revision %(now)s, not %(seen)s. Preview it again, then certify.")
        raise Conflict(message % {"now": version.revision, "seen": revision}, token=str(version.revision))
    IdempotencyKey.objects.create(licensee=version.application.licensee, key=key, version=version)
    return submission.submit(actor=actor, version=version, seen=str(revision)), False
