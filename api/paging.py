"""Pages that go on from the last row seen, so that rows added meanwhile cause no gap and no repeat."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cache
from typing import Any

from django.core import signing
from django.db.models import Q, QuerySet
from django.http import HttpRequest
from django.utils.translation import gettext as _
from rest_framework import serializers

from api.fields import Input
from core import mail

USUAL_SIZE, LARGEST_SIZE = 100, 1000


class Paged(Input):
    limit = serializers.IntegerField(min_value=1, max_value=LARGEST_SIZE, default=USUAL_SIZE, help_text="Rows a page.")
    cursor = serializers.CharField(required=False, max_length=2000, help_text="Comes with the `next` address.")


@dataclass(frozen=True)
class Page:
    results: Sequence[Any]
    next: str | None


@cache
def page_of(shape: type[serializers.Serializer]) -> type[serializers.Serializer]:
    fields = {
        "results": shape(many=True),
        "next": serializers.URLField(allow_null=True, help_text="The next page, or null on the last."),
    }
    return type(f"{shape.__name__}Page", (serializers.Serializer,), fields)


@dataclass(frozen=True)
class Pager:
    request: HttpRequest
    limit: int
    cursor: str | None

    def by(self, rows: QuerySet[Any], *order: str) -> Page:
        """`order` names fields that never change and that together tell any two rows apart."""
        last, later = self._position(), Q()
        for index, name in enumerate(order if last else ()):
            later |= Q(**dict(zip(order[:index], last, strict=False)), **{f"{name}__gt": last[index]})
        found = list(rows.filter(later).order_by(*order)[: self.limit + 1])
        if len(found) <= self.limit:
            return Page(found, None)
        return Page(found[:-1], self._next([str(getattr(found[-2], name)) for name in order]))

    def by_position(self, rows: Any) -> Page:
        """For a sequence that never changes."""
        start = int((self._position() or ["0"])[0])
        found = rows[start : start + self.limit + 1]
        return Page(found[: self.limit], self._next([str(start + self.limit)]) if len(found) > self.limit else None)

    def _signer(self) -> signing.Signer:
        return signing.Signer(salt=f"cursor {self.request.path}")

    def _position(self) -> list[str]:
        try:
            return list(self._signer().unsign_object(self.cursor)) if self.cursor else []
        except signing.BadSignature:
            message = _("The cursor does not belong to this list. Follow the “next” address as it is.")
            raise serializers.ValidationError({"cursor": [message]}) from None

    def _next(self, position: list[str]) -> str:
        query = self.request.GET.copy()
        query["cursor"] = self._signer().sign_object(position)
        return mail.absolute(f"{self.request.path}?{query.urlencode()}")
