"""Every failure in one shape: a list of errors, each with its place and cause."""

from collections.abc import Iterator
from typing import Any

from django.core.exceptions import PermissionDenied
from django.http import Http404
from django.utils.translation import gettext as _
from rest_framework import exceptions, serializers, views
from rest_framework.response import Response

from core.access import Conflict, Refused


class Error(serializers.Serializer):
    code = serializers.CharField(help_text="Stays the same in every language.")
    field = serializers.CharField(allow_null=True, help_text="The field at fault, such as `figures.cpi.2025`.")
    message = serializers.CharField()


class Failure(serializers.Serializer):
    def get_fields(self) -> dict[str, serializers.Field]:
        # A serializer has an attribute of this name already.
        return {"errors": Error(many=True)}


def _error(code: str, field: str | None, message: str) -> dict[str, str | None]:
    """An error can quote what was sent, and that can hold half of a surrogate pair."""
    given = {"code": code, "field": field, "message": message}
    return {name: text.encode(errors="replace").decode() if text else None for name, text in given.items()}


def _flat(detail: Any, place: tuple[str, ...] = ()) -> Iterator[dict[str, str | None]]:
    if isinstance(detail, dict):
        for name, inner in detail.items():
            yield from _flat(inner, place if name == "non_field_errors" else (*place, str(name)))
    elif isinstance(detail, list):
        for inner in detail:
            yield from _flat(inner, place)
    else:
        yield _error(detail.code, ".".join(place), str(detail))


def handle(exception: Exception, context: dict[str, Any]) -> Response | None:
    if isinstance(exception, Refused):
        code, status = ("conflict", 409) if isinstance(exception, Conflict) else ("refused", 422)
        return Response({"errors": [_error(code, exception.field, each) for each in exception.messages]}, status)
    if isinstance(exception, Http404):
        exception = exceptions.NotFound(_("It does not exist, or it is not open to you."))
    elif isinstance(exception, PermissionDenied):
        exception = exceptions.PermissionDenied(_("Your role does not allow it."))
    response = views.exception_handler(exception, context)
    if response is not None and isinstance(exception, exceptions.APIException):
        response.data = {"errors": list(_flat(exception.detail))}
    return response
