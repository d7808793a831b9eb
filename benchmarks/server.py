"""The site with one more route, an empty view."""

from django.http import HttpResponse
from django.urls import path

from gnerc.wsgi import application  # isort: skip
from gnerc import urls  # isort: skip

urls.urlpatterns.insert(0, path("empty", lambda request: HttpResponse()))

__all__ = ["application"]
