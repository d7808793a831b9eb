"""Mail about an audit. A letter says only that something has happened, and where to read it."""

from collections.abc import Iterable

from django.utils import timezone
from django.utils.functional import Promise

from audit.models import Audit
from core import mail
from core.models import User


def tell(users: Iterable[User], audit: Audit, news: Promise, path: str = "") -> None:
    def letter() -> tuple[str, str]:
        return f"{audit}: {news}", f"{audit}\n\n{news}\n\n{mail.absolute(path or audit.get_absolute_url())}"

    mail.tell(users, f"audit {audit.pk} {timezone.now().isoformat()} {path} {news}", letter)


def tell_utility(audit: Audit, news: Promise, path: str = "") -> None:
    if audit.is_announced:
        tell(audit.licensee.users.all(), audit, news, path)


def tell_team(audit: Audit, news: Promise, path: str = "") -> None:
    tell((member.user for member in audit.members.all()), audit, news, path)
