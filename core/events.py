"""The append-only, hash-chained log of who did what."""

import json
from collections.abc import Iterator
from datetime import UTC
from typing import Any

from django.db import models, transaction
from django.utils import timezone

from core import locks, seals
from core.digests import digest as digest
from core.models import Event, User

GENESIS = "0" * 64


def subject_of(thing: models.Model) -> str:
    return f"{thing._meta.label_lower}:{thing.pk}"


def _hash(event: Event) -> str:
    at = event.at.astimezone(UTC).isoformat()
    return digest([event.previous, at, event.actor_id, event.action, event.subject, event.data])


@transaction.atomic
def record(actor: User | None, action: str, thing: models.Model, **data: Any) -> Event:
    """Call this last in a transaction: the chain is locked until it commits."""
    if sealed := seals.take(thing):
        data["seals"] = sealed
    locks.hold("event log")
    event = Event(
        at=timezone.now(),
        actor=actor,
        action=action,
        subject=subject_of(thing),
        data=json.loads(json.dumps(data, default=str)),
        previous=Event.objects.values_list("hash", flat=True).last() or GENESIS,
    )
    event.hash = _hash(event)
    event.save()
    return event


def history(thing: models.Model) -> models.QuerySet[Event]:
    return Event.objects.filter(subject=subject_of(thing)).select_related("actor")


def breaks() -> Iterator[str]:
    """Where the chain does not hold."""
    previous = GENESIS
    for event in Event.objects.iterator():
        if event.previous != previous:
            yield f"Event {event.pk}: the event before it is missing or changed."
        if event.hash != _hash(event):
            yield f"Event {event.pk}: its content does not match its hash."
        previous = event.hash
