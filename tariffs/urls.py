from django.urls import path

from tariffs.views import archives, determinations, explanations, methodologies, register, runs, scenarios

urlpatterns = [
    path("runs/<uuid:pk>/", runs.run, name="run"),
    path("runs/<uuid:pk>/workbook/", runs.workbook, name="run-workbook"),
    path("runs/<uuid:pk>/allocation/", runs.stages, name="allocation"),
    path("runs/<uuid:pk>/compare/", runs.compare, name="compare"),
    path("runs/<uuid:pk>/what-if/", scenarios.what_if, name="what-if"),
    path("runs/<uuid:pk>/why/<str:key>/", explanations.explanation, name="explanation"),
    path("runs/<uuid:pk>/lines/<slug:table>/<int:number>/", explanations.line, name="run-line"),
    path("dockets/<slug:number>/allocation/", runs.latest_stages, name="latest-allocation"),
    path("dockets/<slug:number>/recalculate/", determinations.recalculate, name="recalculate"),
    path("dockets/<slug:number>/draft/", determinations.draft, name="draft-act"),
    path("dockets/<slug:number>/draft/write/", determinations.write, name="write-act"),
    path("dockets/<slug:number>/draft/vote/", determinations.vote, name="vote"),
    path("dockets/<slug:number>/draft/adopt/", determinations.adopt, name="adopt"),
    path("dockets/<slug:number>/archive/", archives.archive, name="docket-archive"),
    path("determinations/", determinations.listing, name="determinations"),
    path("determinations/<slug:number>/", determinations.determination, name="determination"),
    path("tariffs/", register.listing, name="register"),
    path("tariffs/<int:pk>/", register.licensee, name="licensee-tariffs"),
    path("methodologies/", methodologies.listing, name="methodologies"),
    path("methodologies/lists/", methodologies.lists, name="law-lists"),
    path("methodologies/<slug:methodology_id>/", methodologies.methodology, name="methodology"),
]
