"""What must hold before the site serves anyone or a worker takes a job."""

from urllib.parse import urlsplit

from django.conf import settings
from django.core.exceptions import ImproperlyConfigured

DEMO_SECRET_PREFIX = "demo-"
SHORTEST_SECRET = 50
LOOPBACK = ("localhost", "127.0.0.1", "::1")


def refuse_unsafe_settings() -> None:
    secret = settings.CONFIGURED_SECRET_KEY
    if len(secret) < SHORTEST_SECRET or len(set(secret)) < 10:
        raise ImproperlyConfigured(f"Set GNERC_SECRET_KEY to at least {SHORTEST_SECRET} random characters.")
    if secret.startswith(DEMO_SECRET_PREFIX) and not settings.DEMO:
        raise ImproperlyConfigured("GNERC_SECRET_KEY comes from a demo. Set a new one.")
    if settings.DEMO and settings.OFFICIAL:
        raise ImproperlyConfigured("A demo cannot be the official site. Unset GNERC_OFFICIAL, or start with --no-demo.")
    address = urlsplit(settings.BASE_URL)
    if address.scheme not in ("http", "https") or not address.hostname:
        raise ImproperlyConfigured(
            "Set GNERC_BASE_URL to the site's whole address, such as https://tariffs.example.org."
        )
    if settings.OFFICIAL and address.scheme != "https" and address.hostname not in LOOPBACK:
        raise ImproperlyConfigured("The official site needs TLS. Set GNERC_BASE_URL to an https address.")
    if settings.PROXY_COUNT < 0:
        raise ImproperlyConfigured("GNERC_PROXY_COUNT is the number of proxies in front of the site: 0 or more.")
