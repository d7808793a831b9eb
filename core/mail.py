"""Outgoing mail: recorded in the transaction that causes it, and sent by a worker."""

from collections.abc import Callable, Iterable
from urllib.parse import urlsplit

from django.conf import settings
from django.core.mail import EmailMessage
from django.utils import timezone, translation
from django.utils.translation import gettext as _

from core import jobs
from core.events import digest
from core.models import Job, Mail, User

Letter = Callable[[], tuple[str, str]]
"""Gives the subject and the body. It is called in each reader's language."""


def site_name() -> str:
    return settings.SITE_NAME or _("Electricity tariff review")


def absolute(path: str) -> str:
    return f"{settings.BASE_URL}{path}"


def queue(to: str, language: str, occasion: str, letter: Letter, headers: dict[str, str] | None = None) -> None:
    key = digest([occasion, to.lower()])
    if not to or Mail.objects.filter(key=key).exists():
        return
    with translation.override(language):
        subject, body = letter()
        footer = (
            site_name()
            if settings.OFFICIAL
            else f"{site_name()}. {_('This is not an official site of the Commission.')}"
        )
    content = {
        "to": to,
        "subject": " ".join(subject.split())[:300],
        "body": f"{body}\n\n-- \n{footer}\n",
        "headers": headers or {},
    }
    mail, created = Mail.objects.get_or_create(key=key, defaults=content)
    if created:
        jobs.enqueue(deliver, mail_id=mail.pk)


def tell(users: Iterable[User], occasion: str, letter: Letter) -> None:
    for user in users:
        if user.is_active:
            queue(user.email, user.language, occasion, letter)


def deliver(job: Job, mail_id: int) -> None:
    mail = Mail.objects.filter(pk=mail_id, sent_at=None).first()
    if mail:
        # Should a worker die between sending and saving, the fixed id lets the reader's server drop the repeat.
        headers = {"Message-ID": f"<{mail.key}@{urlsplit(settings.BASE_URL).hostname}>", **mail.headers}
        EmailMessage(mail.subject, mail.body, to=[mail.to], headers=headers).send()
        # A body can hold a link that signs its reader in, so it is not kept.
        Mail.objects.filter(pk=mail_id).update(sent_at=timezone.now(), body="", headers={})
