"""Locks and counters in PostgreSQL."""

import hashlib
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from datetime import datetime

from django.db import DatabaseError, InterfaceError, connection


def _key(name: str) -> int:
    return int.from_bytes(hashlib.sha256(name.encode()).digest()[:8], signed=True)


def hold(name: str) -> None:
    """Wait for a lock and keep it until the transaction ends."""
    with connection.cursor() as cursor:
        cursor.execute("SELECT pg_advisory_xact_lock(%s)", [_key(name)])


@contextmanager
def attempt(name: str) -> Iterator[bool]:
    """Take a lock if it is free. It dies with the connection, so a killed process holds nothing."""
    with connection.cursor() as cursor:
        cursor.execute("SELECT pg_try_advisory_lock(%s)", [_key(name)])
        taken = cursor.fetchone()[0]
    try:
        yield taken
    finally:
        if taken:
            with suppress(DatabaseError, InterfaceError), connection.cursor() as cursor:
                cursor.execute("SELECT pg_advisory_unlock(%s)", [_key(name)])


def next_number(name: str, expires_at: datetime | None = None) -> int:
    """1, 2, 3… A rolled-back transaction gives its number back."""
    with connection.cursor() as cursor:
        cursor.execute(
            "INSERT INTO core_counter (name, value, expires_at) VALUES (%s, 1, %s) "
            "ON CONFLICT (name) DO UPDATE SET value = core_counter.value + 1 RETURNING value",
            [name, expires_at],
        )
        return int(cursor.fetchone()[0])
