"""Seals: hashes of rows of the record, which the next event of their transaction carries into the log's chain.

They wait for that event because the chain's lock must be the last that a transaction takes.
"""

import threading
from collections import defaultdict
from collections.abc import Callable, Collection, Iterator
from dataclasses import dataclass, field
from itertools import groupby
from typing import Any

from django.db.models import Model, Q
from django.db.models.signals import post_save

from core.digests import digest


@dataclass(frozen=True)
class Seal:
    kind: str
    """The log holds it. To cover more columns, declare another kind: this one's hashes must keep verifying."""
    model: type[Model]
    columns: str
    """Separated by spaces. They may reach into related rows."""
    name: Callable[[Any], str]
    """Of a row, for the person who reads that it differs."""
    once: Q = field(default_factory=Q)
    """From when these columns never change."""

    def digests(self, keys: Collection[Any] | None = None) -> Iterator[tuple[str, str]]:
        """The key and the hash of each row as the database has it now."""
        found = self.model._default_manager.filter(self.once, **({} if keys is None else {"pk__in": keys}))
        rows = found.order_by("pk").values_list("pk", *self.columns.split())
        for key, its_rows in groupby(rows.iterator() if keys is None else rows, lambda row: row[0]):
            yield str(key), digest(sorted(map(digest, its_rows)))


class _Waiting(threading.local):
    def __init__(self) -> None:
        self.keys: dict[type[Model], set[Any]] = defaultdict(set)


_declared: dict[type[Model], list[Seal]] = {}
_waiting = _Waiting()


def declare(*seals: Seal) -> None:
    for seal in seals:
        _declared.setdefault(seal.model, []).append(seal)
        post_save.connect(_note, seal.model)


def _note(sender: type[Model], instance: Model, **_signal: Any) -> None:
    _waiting.keys[sender].add(instance.pk)


def take(subject: Model) -> dict[str, dict[str, str]]:
    """By kind and key, the seals of an event's subject and of what this thread has saved since its last event.

    A row that was rolled back is not found, and so gets none.
    """
    if type(subject) in _declared:
        _note(type(subject), subject)
    waiting, _waiting.keys = _waiting.keys, defaultdict(set)
    made = {seal.kind: dict(seal.digests(keys)) for model, keys in waiting.items() for seal in _declared[model]}
    return {kind: digests for kind, digests in made.items() if digests}
