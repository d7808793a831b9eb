"""Erasing a person's contact details. No hash of the record covers them, so it stays whole."""

from django.db import transaction
from django.utils.translation import gettext as _

from core import events
from core.access import Refused, require
from core.models import Mail, Role, User
from filings.models import Contact, Follower, Speaker


@transaction.atomic
def erase(*, actor: User, email: str) -> int:
    """Gives the number of places that held the address. An account keeps its name, which is part of the record."""
    require(actor, Role.ADMINISTRATOR)
    if actor.email.lower() == email.lower():
        raise Refused(_("Another administrator must erase your own address."), field="email")
    count = sum(model.objects.filter(email__iexact=email).delete()[0] for model in (Contact, Follower, Speaker))
    count += Mail.objects.filter(to__iexact=email).delete()[0]
    for user in User.objects.filter(email__iexact=email):
        user.email, user.is_active = f"erased-{user.pk}@erased.invalid", False
        user.set_unusable_password()
        user.save()
        count += 1
    if not count:
        raise Refused(_("The site does not hold this address."), field="email")
    events.record(actor, "contact.erased", actor, places=count)
    return count
