"""An operation is declared once. Its checks, its view and its part of the schema all come from that."""

import inspect
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

from django.conf import settings
from django.http import HttpRequest, HttpResponseBase
from django.urls import URLPattern, path
from django.utils.cache import patch_vary_headers
from django.utils.translation import gettext as _
from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import OpenApiParameter, OpenApiResponse, extend_schema
from rest_framework import exceptions, serializers
from rest_framework.negotiation import DefaultContentNegotiation
from rest_framework.parsers import JSONParser, MultiPartParser
from rest_framework.permissions import SAFE_METHODS
from rest_framework.renderers import JSONRenderer
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.views import APIView

from api import errors, fields
from api.authentication import Bearer
from api.models import Token
from api.paging import Pager
from core import exports, jobs, throttle
from core.access import Visitor, require
from core.models import Role, User

Shape = type[serializers.Serializer]

_FAILURES = {
    400: "The request is malformed.",
    401: "The token is missing or not valid.",
    403: "The role, or a token that only reads, does not allow it.",
    404: "It does not exist, or it is not open to the caller.",
    409: "Something else changed it first.",
    413: "The body is too large.",
    415: "The body is not of a type that this operation takes.",
    422: "The rules refuse it.",
    429: "A rate limit is reached. `Retry-After` says how many seconds to wait.",
}
_OF_READING = (400, 401, 403, 404, 429)


class TooLarge(exceptions.APIException):
    status_code, default_code = 413, "too_large"


@dataclass(frozen=True)
class Operation:
    act: Callable[..., Any]
    """Takes the call and the path's arguments. Its docstring is the operation's summary and description."""
    returns: Shape | None = None
    status: int = 200
    query: Shape = fields.Input
    body: Shape | None = None
    roles: Sequence[str] = ()
    """Empty for an operation that needs no token."""
    limit: throttle.Limit | None = None
    downloads: Sequence[str] = ()
    """The media types of the file that it gives."""
    is_generated: bool = False
    """Whether a worker may have to make that file first."""
    changes_nothing: bool = False
    """A POST that a token which only reads may send."""
    headers: Mapping[str, str] = field(default_factory=dict)

    @property
    def media_types(self) -> list[str]:
        files = [
            each for each in (self.body or fields.Input)().fields.values() if isinstance(each, serializers.FileField)
        ]
        as_json = [] if any(each.required for each in files) else [JSONParser.media_type]
        return [*as_json, *([MultiPartParser.media_type] if files else [])]


def operation(returns: Shape | None = None, **more: Any) -> Callable[[Callable[..., Any]], Operation]:
    return lambda act: Operation(act, returns, **more)


class Call:
    """One request. Its body is checked when it is first read, so that a refusal of access comes before any other."""

    def __init__(self, request: Request, operation: Operation) -> None:
        self._request, self._operation = request, operation
        self.request: HttpRequest = request._request
        self.visitor: Visitor = request.user
        self.token = request.auth if isinstance(request.auth, Token) else None
        self.query = self._query()

    @property
    def user(self) -> User:
        return require(self.visitor)

    def _query(self) -> dict[str, Any]:
        """A filter that is blank or given twice is a mistake, and guessing its meaning could give a wrong figure."""
        given = self.request.GET
        if doubtful := [name for name, values in given.lists() if len(values) > 1 or not values[0]]:
            raise serializers.ValidationError({name: [_("Give it one value, or leave it out.")] for name in doubtful})
        return _checked(self._operation.query, given.dict())

    @cached_property
    def body(self) -> dict[str, Any]:
        assert self._operation.body
        media_type, taken = self.request.content_type or "", self._operation.media_types
        length = str(self.request.META.get("CONTENT_LENGTH") or 0)
        if media_type not in taken and length != "0":
            message = _("Send the body as %(types)s.") % {"types": " / ".join(taken)}
            raise exceptions.UnsupportedMediaType(media_type, message)
        most = settings.DATA_UPLOAD_MAX_MEMORY_SIZE
        if media_type == JSONParser.media_type and length.isdecimal() and int(length) > most:
            raise TooLarge(_("A JSON body can be at most 2.5 MB. Upload larger data as a file."))
        try:
            return _checked(self._operation.body, self._request.data)
        except RecursionError:
            raise exceptions.ParseError(_("The JSON is nested too deeply.")) from None

    @property
    def pager(self) -> Pager:
        return Pager(self.request, self.query["limit"], self.query.get("cursor"))

    def filters(self, **lookups: str) -> dict[str, Any]:
        """The query's values under their lookups, for those that were given."""
        return {lookup: self.query[name] for name, lookup in lookups.items() if name in self.query}

    def generated(self, order: exports.Order, rows: int) -> HttpResponseBase:
        """The file or, while a worker makes it, the state of the work. Asking again retries work that has failed."""
        response = exports.serve(self.request, order, rows)
        job = order.export().job
        if response.status_code != 202 or job is None:
            return response
        jobs.retry(job)
        return Response(fields.Job(job).data, 202, headers={"Retry-After": "5"})


def _checked(shape: Shape, data: Any) -> dict[str, Any]:
    serializer = shape(data=data)
    serializer.is_valid(raise_exception=True)
    return dict(serializer.validated_data)


class _AlwaysJson(DefaultContentNegotiation):
    """Someone who asks for a PDF must still be told in JSON why they cannot have it."""

    def select_renderer(self, request: Request, renderers: Any, format_suffix: str | None = None) -> tuple[Any, str]:
        return renderers[0], renderers[0].media_type


class Endpoint(APIView):
    authentication_classes = [Bearer]
    permission_classes = []
    parser_classes = [JSONParser, MultiPartParser]
    renderer_classes = [JSONRenderer]
    content_negotiation_class = _AlwaysJson
    metadata_class = None

    def get_exception_handler(self) -> Any:
        return errors.handle

    def finalize_response(self, request: Request, response: Any, *args: Any, **kwargs: Any) -> Any:
        response = super().finalize_response(request, response, *args, **kwargs)
        patch_vary_headers(response, ["Authorization"])
        return response


def _admit(request: Request, declared: Operation) -> None:
    token = request.auth if isinstance(request.auth, Token) else None
    who = f"user {token.user_id}" if token else throttle.client_address(request)
    for limit in filter(None, (throttle.API_CALLS, declared.limit)):
        if limit.count(who):
            raise exceptions.Throttled(limit.seconds_left())
    if not declared.roles:
        return
    if token is None:
        raise exceptions.NotAuthenticated(_("This needs a token. Make one on your account page."))
    require(token.user, *declared.roles)
    if not (request.method in SAFE_METHODS or declared.changes_nothing or token.can_write):
        raise exceptions.PermissionDenied(_("This token can only read."), "read_only")


def _handler(declared: Operation) -> Callable[..., HttpResponseBase]:
    def handle(self: Endpoint, request: Request, **arguments: Any) -> HttpResponseBase:
        _admit(request, declared)
        call = Call(request, declared)
        outcome = declared.act(call, **arguments)
        if isinstance(outcome, HttpResponseBase):
            return outcome
        return Response(declared.returns(outcome).data if declared.returns else None, declared.status)

    return handle


def _described(declared: Operation, method: str, tag: str) -> Callable[[Any], Any]:
    summary, _blank, description = (inspect.getdoc(declared.act) or "").partition("\n\n")
    responses: dict[Any, Any] = {
        (200, media_type): OpenApiResponse(OpenApiTypes.BINARY, "The file.") for media_type in declared.downloads
    } or {declared.status: OpenApiResponse(declared.returns, "Done.")}
    if declared.is_generated:
        responses[202] = OpenApiResponse(fields.Job, "A worker is making the file. Ask again.")
    for status in _OF_READING if method == "get" else _FAILURES:
        responses[status] = OpenApiResponse(errors.Failure, _FAILURES[status])
    headers = [
        OpenApiParameter(name, str, "header", required=True, description=text)
        for name, text in declared.headers.items()
    ]
    return extend_schema(
        operation_id=f"{declared.act.__module__.rpartition('.')[2]}_{declared.act.__name__}",
        summary=summary.removesuffix("."),
        description=" ".join(description.split()),
        tags=[tag],
        auth=[{"token": []}] if declared.roles else [{"token": []}, {}],  # type: ignore[list-item]
        parameters=[*([declared.query] if declared.query().fields else []), *headers],
        request=dict.fromkeys(declared.media_types, declared.body) if declared.body else None,
        responses=responses,
        extensions={"x-roles": [Role(role).value for role in declared.roles]},
    )


def route(tag: str, pattern: str, name: str, **methods: Operation) -> URLPattern:
    handlers = {method: _described(each, method, tag)(_handler(each)) for method, each in methods.items()}
    view: Any = type("Endpoint", (Endpoint,), handlers)
    return path(f"api/v1/{pattern}", view.as_view(), name=f"api-{name}")
