"""Checks on what people write."""

from django.db import models
from django.utils.translation import gettext as _

from core.access import Refused


def require_reason(reason: str) -> None:
    if not reason.strip():
        raise Refused(_("Give a reason. It will be public."), field="reason")


def check_lengths(model: type[models.Model], **texts: str) -> None:
    """Refuse a text that the model's field of the same name cannot hold."""
    for name, text in texts.items():
        most = getattr(model._meta.get_field(name), "max_length", None)
        if most and len(text) > most:
            message = _("The text has %(count)s characters, and at most %(most)s are allowed.")
            raise Refused(message % {"count": len(text), "most": most}, field=name)


def same(one: str, other: str) -> bool:
    """A text that went through a form comes back with other line ends, and with no space around it."""
    return one.strip().splitlines() == other.strip().splitlines()
