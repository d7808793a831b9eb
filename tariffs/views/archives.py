from django.contrib.auth.models import AnonymousUser
from django.http import HttpRequest, HttpResponseBase
from django.shortcuts import get_object_or_404

from core import exports
from filings import visibility
from tariffs import archives


def archive(request: HttpRequest, number: str) -> HttpResponseBase:
    """Always the public's copy, whoever asks, and always made by a worker."""
    docket = get_object_or_404(visibility.dockets(AnonymousUser()), number=number)
    return exports.serve(request, archives.order(docket), exports.MOST_ROWS_AT_ONCE + 1)
