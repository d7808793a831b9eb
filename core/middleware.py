from collections.abc import Callable

from django.contrib.auth.views import redirect_to_login
from django.core.exceptions import PermissionDenied
from django.http import HttpRequest, HttpResponse, HttpResponseNotAllowed
from django.shortcuts import redirect
from django.utils.cache import add_never_cache_headers
from django.utils.translation import gettext as _

from core import accounts
from core.access import Refused
from core.models import User
from core.views.errors import error_page, is_for_a_program

MOST_REQUEST_BYTES = 210 * 2**20
_METHODS_OF_PAGES = ("GET", "HEAD", "POST")
_BEFORE_SECOND_FACTOR = ("second-factor", "second-factor-setup", "sign-out", "healthz")


class _Middleware:
    def __init__(self, get_response: Callable[[HttpRequest], HttpResponse]) -> None:
        self.get_response = get_response


class RequestLimits(_Middleware):
    """Refuses what no page could use, before a body is read or a query is made."""

    def __call__(self, request: HttpRequest) -> HttpResponse:
        length = request.META.get("CONTENT_LENGTH") or "0"
        if str(length).isdecimal() and int(length) > MOST_REQUEST_BYTES:
            return error_page(request, 413, _("The upload is too large"), _("A file can be at most 200 MB."))
        if "\0" in request.path or "%00" in request.META.get("QUERY_STRING", ""):
            return error_page(request, 400, _("The address is not valid"), _("Check it and try again."))
        if request.method not in _METHODS_OF_PAGES and not is_for_a_program(request):
            return HttpResponseNotAllowed(_METHODS_OF_PAGES)
        return self.get_response(request)


class Access(_Middleware):
    def __call__(self, request: HttpRequest) -> HttpResponse:
        response = self.get_response(request)
        if request.user.is_authenticated:
            add_never_cache_headers(response)
        return response

    def process_view(self, request: HttpRequest, *view: object) -> HttpResponse | None:
        """A password alone opens nothing for someone who has, or must have, a second factor."""
        user, match = request.user, request.resolver_match
        if not isinstance(user, User) or (match and match.url_name in _BEFORE_SECOND_FACTOR):
            return None
        page = accounts.second_factor_page(user)
        if page and request.method == "GET":
            request.session.setdefault("after_second_factor", request.get_full_path())
        return redirect(page) if page else None

    def process_exception(self, request: HttpRequest, exception: Exception) -> HttpResponse | None:
        if isinstance(exception, PermissionDenied) and not request.user.is_authenticated:
            return redirect_to_login(request.get_full_path())
        if isinstance(exception, Refused):
            return error_page(request, 409, _("This cannot be done now"), str(exception))
        return None
