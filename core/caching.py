"""Keeping a public page for as long as nothing at all has been written to the database."""

from collections.abc import Callable
from functools import wraps
from typing import Any

from django.core.cache import cache
from django.db import connection
from django.http import HttpRequest, HttpResponse
from django.utils import timezone

from core.events import digest

View = Callable[..., HttpResponse]


def while_unchanged(view: View) -> View:
    """For visitors without a session or a waiting message.

    The key holds PostgreSQL's snapshot, which names the committed transactions. Two requests with one snapshot read
    the same data, so nothing needs to be invalidated. It also holds the minute, as deadlines pass without a write.
    """

    @wraps(view)
    def cached(request: HttpRequest, **arguments: Any) -> HttpResponse:
        is_personal = not request.COOKIES.keys().isdisjoint(("sessionid", "messages"))
        if request.method != "GET" or is_personal or connection.in_atomic_block:
            return view(request, **arguments)
        with connection.cursor() as cursor:
            cursor.execute("SELECT pg_current_snapshot()::text")
            key = digest([cursor.fetchone()[0], f"{timezone.now():%F %R}", request.get_full_path()])
        if (content := cache.get(key)) is not None:
            return HttpResponse(content)
        response = view(request, **arguments)
        if response.status_code == 200 and not request.META.get("CSRF_COOKIE_NEEDS_UPDATE"):
            cache.set(key, response.content, 60)
        return response

    return cached
