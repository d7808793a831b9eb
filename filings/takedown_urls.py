from django.urls import path

from filings.views import takedowns

urlpatterns = [
    path("applications/<int:pk>/documents/<int:document_id>/take-down/", takedowns.document, name="take-down-document"),
    path("applications/<int:pk>/tables/<slug:table>/take-down/", takedowns.lines, name="take-down-lines"),
    path("claims/<int:claim_id>/copy/take-down/", takedowns.redacted_copy, name="take-down-copy"),
    path("takedowns/<uuid:pk>/restore/", takedowns.restore, name="restore-takedown"),
]
