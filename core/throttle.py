"""Rate limits. They are counted in PostgreSQL, so they hold across processes and while Redis is down."""

import ipaddress
import re
from dataclasses import dataclass
from datetime import timedelta

from django.conf import settings
from django.db.models import F
from django.http import HttpRequest
from django.utils import timezone
from django.utils.crypto import salted_hmac

from core import locks
from core.models import Counter


@dataclass(frozen=True)
class Limit:
    name: str
    most: int
    seconds: int

    def _counter(self, who: str) -> str:
        """In upper case, as an account is looked up: “ı” and “i” are then the same letter."""
        window = int(timezone.now().timestamp()) // self.seconds
        return f"{self.name}:{window}:{salted_hmac('throttle', who.upper()).hexdigest()}"

    def count(self, who: str) -> bool:
        """Count one more, and say whether that is over the limit."""
        return locks.next_number(self._counter(who), timezone.now() + timedelta(seconds=self.seconds)) > self.most

    def seconds_left(self) -> int:
        return self.seconds - int(timezone.now().timestamp()) % self.seconds

    def give_back(self, who: str) -> None:
        """For a limit on failures. An attempt is counted before it is tried, or many could be tried at once."""
        Counter.objects.filter(name=self._counter(who), value__gt=0).update(value=F("value") - 1)


FAILED_SIGN_INS_BY_ACCOUNT = Limit("sign-in-account", 10, 900)
FAILED_SIGN_INS_BY_ADDRESS = Limit("sign-in-address", 50, 900)
MAIL_TO_ONE_PERSON = Limit("mail-to", 5, 3600)
PUBLIC_FORMS = Limit("public-form", 30, 3600)
COMMENTS_BEFORE_HOLDING = Limit("comments-held", 5, 3600)
COMMENTS = Limit("comments", 100, 3600)
API_CALLS = Limit("api", 600, 60)
API_CHECKS = Limit("api-checks", 120, 3600)
API_BULK = Limit("api-bulk", 60, 3600)


def client_address(request: HttpRequest) -> str:
    """Each trusted proxy appends the address that it saw. Anything before those was sent by the client itself."""
    hops = [hop.strip() for hop in request.headers.get("X-Forwarded-For", "").split(",") if hop.strip()]
    trusted = settings.PROXY_COUNT
    address = hops[-trusted] if 0 < trusted <= len(hops) else request.META.get("REMOTE_ADDR", "")
    # Some proxies add the client's port, which is new for each connection.
    with_port = re.fullmatch(r"\[(.+)\](?::\d+)?|([\d.]+):\d+", address)
    try:
        parsed = ipaddress.ip_address(with_port[1] or with_port[2] if with_port else address)
    except ValueError:
        return str(address)
    if isinstance(parsed, ipaddress.IPv6Address):
        # One subscriber holds a whole /64.
        return str(parsed.ipv4_mapped or ipaddress.ip_network((parsed, 64), strict=False))
    return str(parsed)
