"""Following a docket by e-mail."""

from functools import partial

from django.db import transaction
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext as _

from core import languages, mail, throttle
from filings.models import Docket, Follower


@transaction.atomic
def follow(docket: Docket, email: str) -> None:
    """Nothing but the request to confirm is sent until the address's owner confirms."""
    follower, _created = Follower.objects.get_or_create(
        docket=docket, email=email.lower(), defaults={"language": languages.current()}
    )

    def letter() -> tuple[str, str]:
        link = mail.absolute(reverse("confirm-following", args=[follower.token]))
        body = _(
            "To get a message for each new entry in docket %(docket)s, open this link. If you did not ask for it, do nothing."
        )
        return _("Confirm that you want to follow %(docket)s") % {
            "docket": docket
        }, f"{body % {'docket': docket}}\n\n{link}"

    if not follower.confirmed and not throttle.MAIL_TO_ONE_PERSON.count(email):
        mail.queue(email, languages.current(), f"follow {follower.pk} {timezone.now():%Y-%m-%d %H}", letter)


def tell(docket: Docket, occasion: str, letter: mail.Letter) -> None:
    for follower in docket.followers.filter(confirmed=True):
        link = mail.absolute(reverse("unfollow", args=[follower.token]))
        headers = {"List-Unsubscribe": f"<{link}>", "List-Unsubscribe-Post": "List-Unsubscribe=One-Click"}
        mail.queue(follower.email, follower.language, occasion, partial(_with_way_out, letter, link), headers)


def _with_way_out(letter: mail.Letter, link: str) -> tuple[str, str]:
    subject, body = letter()
    return subject, f"{body}\n\n{_('To stop following this docket:')} {link}"
