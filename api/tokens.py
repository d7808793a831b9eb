"""Making, checking and revoking API tokens."""

import hashlib
import secrets
from datetime import timedelta

from django.core.exceptions import PermissionDenied
from django.db import transaction
from django.db.models import QuerySet
from django.utils import timezone
from django.utils.translation import gettext as _
from django_otp.plugins.otp_totp.models import TOTPDevice

from api.models import Token
from core import accounts, events, mail
from core.access import Refused, require
from core.models import User

PREFIX = "gnerc_"
LIFETIMES = (30, 90, 365)
MOST_IN_USE = 20


def _sha256(secret: str) -> str:
    """A token is 256 random bits, so a slow hash would add nothing."""
    return hashlib.sha256(secret.encode(errors="replace")).hexdigest()


def _credentials(user: User) -> str:
    """Empty for someone who must have a second factor and has none."""
    device = TOTPDevice.objects.filter(user=user, confirmed=True).values_list("pk", flat=True).first()
    return "" if device is None and accounts.needs_second_factor(user) else events.digest([user.password, device])


def of(user: User) -> QuerySet[Token]:
    return Token.objects.filter(user=user)


def in_use(user: User) -> QuerySet[Token]:
    """A new password, or a second factor that is set up or removed, ends every token made before it."""
    return of(user).filter(revoked_at=None, expires_at__gt=timezone.now(), credentials=_credentials(user))


@transaction.atomic
def make(*, actor: User, name: str, days: int, can_write: bool) -> str:
    """The caller has seen to it that the actor has signed in in full."""
    credentials = _credentials(require(actor))
    if not credentials:
        raise PermissionDenied
    if in_use(actor).count() >= MOST_IN_USE:
        raise Refused(_("You have %(most)s tokens in use. Revoke one first.") % {"most": MOST_IN_USE})
    secret = PREFIX + secrets.token_urlsafe(32)
    token = Token.objects.create(
        user=actor,
        name=name,
        sha256=_sha256(secret),
        credentials=credentials,
        can_write=can_write,
        expires_at=timezone.now() + timedelta(days=days),
    )

    def letter() -> tuple[str, str]:
        body = _("The API token “%(name)s” was made for your account. If you did not make it, change your password.")
        return _("A new API token"), body % {"name": name}

    mail.tell([actor], f"token {token.pk}", letter)
    events.record(actor, "token.made", token, can_write=can_write, expires_at=token.expires_at)
    return secret


@transaction.atomic
def revoke(*, actor: User, token: Token) -> None:
    if token.user_id != actor.pk:
        raise PermissionDenied
    if Token.objects.filter(pk=token.pk, revoked_at=None).update(revoked_at=timezone.now()):
        events.record(actor, "token.revoked", token)


def presented(secret: str) -> Token | None:
    """The token, if it still opens its owner's account."""
    token = Token.objects.select_related("user__licensee").filter(sha256=_sha256(secret), user__is_active=True).first()
    if token is None or not in_use(token.user).filter(pk=token.pk).exists():
        return None
    if token.used_on != timezone.localdate():
        Token.objects.filter(pk=token.pk).update(used_on=timezone.localdate())
    return token
