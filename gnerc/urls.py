from django.conf.urls.i18n import i18n_patterns
from django.urls import include, path

from api import urls as api
from core.views import operation
from gnerc.pages import desk, dockets, home, search

urlpatterns = [
    path("healthz", operation.healthz, name="healthz"),
    *api.urlpatterns,
    *i18n_patterns(
        path("", home.home, name="home"),
        path("desk/", desk.desk, name="desk"),
        path("search/", search.search, name="search"),
        path("dockets/", dockets.listing, name="dockets"),
        path("dockets/<slug:number>/", dockets.docket, name="docket"),
        path("", include("core.urls")),
        path("", include("filings.urls")),
        path("", include("filings.takedown_urls")),
        path("audits/", include("audit.urls")),
        path("", include("tariffs.urls")),
        path("", include("cycles.urls")),
        *api.pages,
    ),
]

handler400 = "core.views.errors.bad_request"
handler403 = "core.views.errors.forbidden"
handler404 = "core.views.errors.not_found"
handler500 = "core.views.errors.server_error"
