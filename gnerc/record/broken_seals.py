"""Comparing each sealed row with the seals that the event log holds for it."""

from collections import defaultdict
from collections.abc import Iterator

from django.core.exceptions import ObjectDoesNotExist

from core.models import Event
from core.seals import Seal
from gnerc.record.sealed import SEALS


def differences() -> Iterator[str]:
    logged = _logged()
    for seal in SEALS:
        expected = logged[seal.kind]
        for key, digest in seal.digests():
            digests = expected.pop(key, None)
            if digests is None:
                yield f"{_name(seal, key)}: the log has no record of it."
            elif digests != {digest}:
                yield f"{_name(seal, key)}: it is not what was recorded."
        for key in expected:
            yield f"{_name(seal, key)}: it was recorded, and is gone."


def _logged() -> dict[str, dict[str, set[str]]]:
    """A row can be sealed more than once, and a later seal excuses no change since an earlier one."""
    found: dict[str, dict[str, set[str]]] = defaultdict(lambda: defaultdict(set))
    for seals in Event.objects.filter(data__has_key="seals").values_list("data__seals", flat=True).iterator():
        for kind, digests in seals.items():
            for key, digest in digests.items():
                found[kind][key].add(digest)
    return found


def _name(seal: Seal, key: str) -> str:
    try:
        return seal.name(seal.model._default_manager.get(pk=key))
    except ObjectDoesNotExist:
        return f"The {seal.kind} with key {key} in {seal.model._meta.db_table}"
