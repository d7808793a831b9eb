"""Rate limits. They are counted in PostgreSQL, so they hold across processes and while Redis is down."""

import ipaddress
from dataclasses import dataclass
from datetime import timedelta

from django.conf import settings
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
        window = int(timezone.now().timestamp()) // self.seconds
        return f"{self.name}:{window}:{salted_hmac('throttle', who.lower()).hexdigest()}"

    def count(self, who: str) -> bool:
        """Count one more, and say whether that is over the limit."""
        return locks.next_number(self._counter(who), timezone.now() + timedelta(seconds=self.seconds)) > self.most

    def seconds_left(self) -> int:
        return self.seconds - int(timezone.now().timestamp()) % self.seconds

    def is_reached(self, who: str) -> bool:
        return Counter.objects.filter(name=self._counter(who), value__gte=self.most).exists()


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
    try:
        parsed = ipaddress.ip_address(address)
    except ValueError:
        return str(address)
    if isinstance(parsed, ipaddress.IPv6Address):
        # One subscriber holds a whole /64.
        return str(parsed.ipv4_mapped or ipaddress.ip_network((parsed, 64), strict=False))
    return str(parsed)
