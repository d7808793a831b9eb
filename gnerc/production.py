"""What must hold before the site serves anyone or a worker takes a job."""

from django.conf import settings
from django.core.exceptions import ImproperlyConfigured

DEMO_SECRET_PREFIX = "demo-"
SHORTEST_SECRET = 50


def refuse_unsafe_settings() -> None:
    secret = settings.CONFIGURED_SECRET_KEY
    if len(secret) < SHORTEST_SECRET or len(set(secret)) < 10:
        raise ImproperlyConfigured(f"Set GNERC_SECRET_KEY to at least {SHORTEST_SECRET} random characters.")
    if secret.startswith(DEMO_SECRET_PREFIX) and not settings.DEMO:
        raise ImproperlyConfigured("GNERC_SECRET_KEY comes from a demo. Set a new one.")
    if settings.DEMO and settings.OFFICIAL:
        raise ImproperlyConfigured("A demo cannot be the official site. Unset GNERC_OFFICIAL, or start with --no-demo.")
