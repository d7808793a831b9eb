from django.http import HttpRequest, HttpResponse, JsonResponse
from django.shortcuts import render
from django.template.loader import render_to_string
from django.utils.translation import gettext as _

_CODES = {400: "invalid", 404: "not_found", 413: "too_large"}


def is_for_a_program(request: HttpRequest) -> bool:
    return request.path.startswith("/api/v1/")


def _as_json(request: HttpRequest, status: int, title: str, text: str) -> HttpResponse | None:
    """What fails before or outside the API's own views still comes in the API's shape."""
    error = {"code": _CODES.get(status, "error"), "field": None, "message": f"{title}. {text}"}
    return JsonResponse({"errors": [error]}, status=status) if is_for_a_program(request) else None


def error_page(request: HttpRequest, status: int, title: str, text: str) -> HttpResponse:
    if answer := _as_json(request, status, title, text):
        return answer
    return render(request, "core/error.html", {"title": title, "text": text}, status=status)


def bad_request(request: HttpRequest, exception: Exception) -> HttpResponse:
    return _bare_page(request, 400, _("The request is not valid"), _("Go back and try again."))


def forbidden(request: HttpRequest, exception: Exception) -> HttpResponse:
    return error_page(request, 403, _("You cannot open this page"), _("Your role does not allow it."))


def not_found(request: HttpRequest, exception: Exception) -> HttpResponse:
    return error_page(
        request,
        404,
        _("Page not found"),
        _("It does not exist, or it is not public. If you have an account, sign in and try again."),
    )


def server_error(request: HttpRequest) -> HttpResponse:
    return _bare_page(
        request, 500, _("Something went wrong"), _("Go back and try again in a moment. What you saved earlier is safe.")
    )


def stale_form(request: HttpRequest, reason: str = "") -> HttpResponse:
    return error_page(
        request,
        403,
        _("The form has expired"),
        _("Go back, copy what you typed, reload the page and send it again. The site needs cookies for this."),
    )


def _bare_page(request: HttpRequest, status: int, title: str, text: str) -> HttpResponse:
    """The fault may be in the request or the database, so the page uses neither."""
    if answer := _as_json(request, status, title, text):
        return answer
    return HttpResponse(render_to_string("core/error.html", {"title": title, "text": text}), status=status)
