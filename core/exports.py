"""Generated downloads. A small one is made while its reader waits; a large one by a worker, with progress shown."""

import tempfile
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import IO, Any

from django.db import transaction
from django.http import HttpRequest, HttpResponseBase
from django.shortcuts import render
from django.utils.module_loading import import_string
from django.utils.translation import get_language

from core import files, jobs
from core.events import digest
from core.models import Export, Job, StoredFile

MOST_ROWS_AT_ONCE = 2000

Progress = Callable[[float], None]
Writer = Callable[..., None]
"""Takes the file to write, a function to report progress in percent, and its arguments by name."""


class Outdated(Exception):
    """What was ordered has changed since. The reader's page reloads, and so orders what there is now."""


@dataclass(frozen=True)
class Order:
    writer: Writer
    name: str
    content_type: str
    arguments: dict[str, Any] = field(default_factory=dict)
    """With `state`, all that the content depends on. What the reader may see must be among them."""
    state: Any = None

    def to_json(self) -> dict[str, Any]:
        return {
            "writer": jobs.kind_of(self.writer),
            "name": self.name,
            "content_type": self.content_type,
            "arguments": self.arguments,
        }

    def export(self) -> Export:
        return Export.objects.get_or_create(key=digest([self.to_json(), self.state, get_language()]))[0]


def made(order: Order) -> StoredFile:
    export = order.export()
    return export.file or _make(export, lambda percent: None, **order.to_json())


def serve(request: HttpRequest, order: Order, rows: int) -> HttpResponseBase:
    """The caller has checked that this visitor may have what the order makes."""
    if rows <= MOST_ROWS_AT_ONCE:
        return files.download(made(order))
    with transaction.atomic():
        export = Export.objects.select_for_update().get(pk=order.export().pk)
        if not export.file and not export.job:
            export.job = jobs.enqueue(make, queue=jobs.FILES, export_id=export.pk, order=order.to_json())
            export.save(update_fields=["job"])
    if export.file:
        return files.download(export.file)
    return render(request, "core/export.html", {"job": export.job, "name": order.name}, status=202)


def make(job: Job, export_id: int, order: dict[str, Any]) -> None:
    export = Export.objects.get(pk=export_id)
    try:
        if not export.file:
            _make(export, lambda percent: jobs.report_progress(job, percent), **order)
    except Outdated:
        Export.objects.filter(pk=export_id).update(job=None)


def _make(
    export: Export, progress: Progress, writer: str, name: str, content_type: str, arguments: dict[str, Any]
) -> StoredFile:
    target: IO[bytes]
    with tempfile.TemporaryFile() as target:
        import_string(writer)(target, progress, **arguments)
        target.seek(0)
        export.file = files.store(target, name, content_type)
    export.save(update_fields=["file"])
    return export.file
