from django.urls import path

from filings.views import takedowns

urlpatterns = [
    path("applications/<int:pk>/documents/<int:document_id>/take-down/", takedowns.document, name="take-down-document"),
    path("applications/<int:pk>/tables/<slug:table>/take-down/", takedowns.lines, name="take-down-lines"),
    path("claims/<int:claim_id>/copy/take-down/", takedowns.redacted_copy, name="take-down-copy"),
    path("dockets/<slug:number>/entries/<int:entry_number>/take-down/", takedowns.minutes, name="take-down-minutes"),
    path(
        "dockets/<slug:number>/entries/<int:entry_number>/file/take-down/",
        takedowns.minutes_file,
        name="take-down-minutes-file",
    ),
    path("dockets/<slug:number>/comments/<int:comment_number>/take-down/", takedowns.comment, name="take-down-comment"),
    path("comments/attachments/<int:pk>/take-down/", takedowns.attachment, name="take-down-attachment"),
    path("takedowns/<uuid:pk>/restore/", takedowns.restore, name="restore-takedown"),
]
