"""Accounts: by invitation only, managed by an administrator or, for a licensee's own, by its signatory."""

from django.conf import settings
from django.contrib.auth.tokens import default_token_generator
from django.core.exceptions import PermissionDenied, ValidationError
from django.db import transaction
from django.db.models import QuerySet
from django.urls import reverse
from django.utils import timezone
from django.utils.encoding import force_bytes
from django.utils.http import urlsafe_base64_encode
from django.utils.translation import gettext as _
from django_otp import devices_for_user, user_has_device

from core import events, languages, mail
from core.access import Refused, Visitor, require
from core.models import LICENSEE_ROLES, Licensee, Role, User


def managed_by(actor: Visitor) -> QuerySet[User]:
    manager = require(actor, Role.ADMINISTRATOR, Role.SIGNATORY)
    users = User.objects.select_related("licensee")
    return users.filter(licensee=manager.licensee) if manager.licensee else users


def _save(actor: User, user: User, action: str) -> None:
    require(actor, Role.ADMINISTRATOR, Role.SIGNATORY)
    if actor.licensee and (user.licensee != actor.licensee or user.role not in LICENSEE_ROLES):
        raise PermissionDenied
    try:
        user.full_clean()
    except ValidationError as error:
        raise Refused(*error.messages[:1]) from None
    user.save()
    events.record(actor, action, user, role=user.role, licensee=user.licensee_id, active=user.is_active)


@transaction.atomic
def invite(*, actor: User, email: str, name: str, role: str, licensee: Licensee | None) -> User:
    user = User(email=email, name=name, role=role, licensee=licensee, language=languages.current())
    user.set_unusable_password()
    _save(actor, user, "account.invited")
    send_password_link(user)
    return user


@transaction.atomic
def change(
    *, actor: User, user: User, name: str, role: str, is_active: bool, reset_second_factor: bool = False
) -> None:
    user = managed_by(actor).select_for_update(of=["self"]).get(pk=user.pk)
    if user == actor and (role != user.role or not is_active or reset_second_factor):
        raise Refused(_("You cannot change your own role or access. Ask a colleague."))
    user.name, user.role, user.is_active = name, role, is_active
    if reset_second_factor:
        for device in devices_for_user(user, confirmed=None):
            device.delete()
        # This ends their sessions. One left open on the lost phone could otherwise set up a new second factor.
        user.set_unusable_password()
    _save(actor, user, "account.second_factor_reset" if reset_second_factor else "account.changed")
    if reset_second_factor:
        send_password_link(user)


def password_link(user: User) -> str:
    return mail.absolute(
        reverse(
            "set-password", args=[urlsafe_base64_encode(force_bytes(user.pk)), default_token_generator.make_token(user)]
        )
    )


def send_password_link(user: User) -> None:
    def letter() -> tuple[str, str]:
        values = {"site": mail.site_name(), "link": password_link(user)}
        body = _("Choose a password for your account at %(site)s. The link works once, for three days:\n\n%(link)s")
        return _("Choose your password"), body % values

    mail.tell([user], f"password {timezone.now().isoformat()}", letter)


def needs_second_factor(user: User) -> bool:
    return user.role not in LICENSEE_ROLES and not settings.DEMO


def second_factor_page(user: User) -> str:
    """Where a signed-in user must go before anything else, if anywhere."""
    if user.is_verified():  # type: ignore[attr-defined]
        return ""
    if user_has_device(user):
        return "second-factor"
    return "second-factor-setup" if needs_second_factor(user) else ""
