"""Mail between determinations. A letter says only that something has happened, and where to read it."""

from typing import Protocol

from django.utils import timezone
from django.utils.functional import Promise

from core import mail
from core.models import Licensee


class Subject(Protocol):
    def get_absolute_url(self) -> str: ...


def tell_licensee(licensee: Licensee, about: Subject, news: Promise) -> None:
    def letter() -> tuple[str, str]:
        return f"{about}: {news}", f"{about}\n\n{news}\n\n{mail.absolute(about.get_absolute_url())}"

    mail.tell(licensee.users.all(), f"cycle {about.get_absolute_url()} {timezone.now().isoformat()} {news}", letter)
