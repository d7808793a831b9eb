"""Text that is missing or too long is refused, and never cut."""

from django.utils.translation import gettext as _

from core.access import Refused

LONGEST_REASON = 10_000


def check_length(text: str, most: int, field: str) -> None:
    if len(text) > most:
        message = _("This text has %(count)s characters. Shorten it to %(most)s.")
        raise Refused(message % {"count": len(text), "most": most}, field=field)


def check_reason(reason: str) -> None:
    if not reason.strip():
        raise Refused(_("Give the reason."), field="reason")
    check_length(reason, LONGEST_REASON, "reason")
