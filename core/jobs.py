"""Work for the workers. A job is a row, sent to the broker after commit and sent again by the sweep if it is lost,
so every handler must be safe to run twice."""

import logging
from collections.abc import Callable
from datetime import timedelta
from functools import partial
from typing import Any
from uuid import UUID

from django.db import close_old_connections, connection, transaction
from django.db.models import QuerySet
from django.utils import timezone, translation
from django.utils.module_loading import import_string
from django.utils.translation import gettext as _

from core import locks
from core.access import Refused
from core.models import Counter, Job, User

TASK = "run_job"
QUICK, FILES = "quick", "files"
"""Large files and PDFs have a queue of their own, so that they never hold up calculations or mail."""

RETRY_SECONDS = (10, 60, 300, 1800)
RESEND_AFTER = timedelta(seconds=20)

Handler = Callable[..., None]
"""Takes the job, then its arguments by name. Raising Refused fails the job at once, with that message."""

log = logging.getLogger("gnerc.jobs")


def kind_of(handler: Handler | str) -> str:
    return handler if isinstance(handler, str) else f"{handler.__module__}.{handler.__name__}"


def enqueue(handler: Handler | str, *, queue: str = QUICK, by: User | None = None, **arguments: Any) -> Job:
    """A package names a handler above it by its dotted path."""
    language = translation.get_language() or "en"
    job = Job.objects.create(
        kind=kind_of(handler), arguments=arguments, queue=queue, requested_by=by, language=language
    )
    transaction.on_commit(partial(_send, job))
    return job


def latest(handler: Handler | str, **arguments: Any) -> Job | None:
    """The newest unfinished or failed job with these arguments."""
    jobs = Job.objects.exclude(state=Job.State.DONE).filter(kind=kind_of(handler), arguments__contains=arguments)
    return jobs.order_by("created_at").last()


def _send(job: Job) -> bool:
    from core import broker  # Celery is slow to import, and most commands never send a job.

    try:
        broker.send(TASK, str(job.pk), job.queue)
    except Exception as error:  # Whatever the broker's trouble, the row is safe and the sweep will send it.
        log.warning("The broker did not take a job", extra={"job": str(job.pk), "cause": type(error).__name__})
        return False
    return True


def report_progress(job: Job, percent: float) -> None:
    if int(percent) != job.progress:
        job.progress = min(int(percent), 100)
        Job.objects.filter(pk=job.pk).update(progress=job.progress)


def run(job_id: str | UUID) -> None:
    if not connection.in_atomic_block:
        close_old_connections()
    with locks.attempt(f"job {job_id}") as is_ours:
        job = _due().filter(pk=job_id).first() if is_ours else None
        if job:
            with translation.override(job.language):
                _attempt(job)


def _due() -> QuerySet[Job]:
    return Job.objects.filter(state__in=(Job.State.QUEUED, Job.State.RUNNING), due_at__lte=timezone.now())


def _attempt(job: Job) -> None:
    if job.attempts > len(RETRY_SECONDS):
        _finish(job, Job.State.FAILED, _("The work was cut short each time it was tried; it may need more memory."))
        return
    job.state, job.attempts = Job.State.RUNNING, job.attempts + 1
    job.save(update_fields=["state", "attempts"])
    try:
        import_string(job.kind)(job, **job.arguments)
    except Refused as refusal:
        _finish(job, Job.State.FAILED, str(refusal))
    except Exception as error:
        log.exception("A job failed", extra={"job": str(job.pk), "kind": job.kind, "attempt": job.attempts})
        if job.attempts > len(RETRY_SECONDS):
            _finish(job, Job.State.FAILED, _cause(error))
        else:
            job.due_at = timezone.now() + timedelta(seconds=RETRY_SECONDS[job.attempts - 1])
            _finish(job, Job.State.QUEUED, _cause(error))
    else:
        _finish(job, Job.State.DONE, "")
        failed = Job.objects.filter(state=Job.State.FAILED, kind=job.kind, arguments=job.arguments)
        failed.update(state=Job.State.DONE)


def _cause(error: Exception) -> str:
    """An exception's own text can quote confidential data, so only its kind is shown."""
    if isinstance(error, OSError):
        return _("A file or another server could not be reached (%(cause)s).") % {
            "cause": error.strerror or type(error).__name__
        }
    return _("The site met a fault of its own (%(cause)s).") % {"cause": type(error).__name__}


def _finish(job: Job, state: str, error: str) -> None:
    job.state, job.error = state, error
    job.save(update_fields=["state", "error", "due_at"])


def retry(job: Job) -> None:
    if Job.objects.filter(pk=job.pk, state=Job.State.FAILED).update(
        state=Job.State.QUEUED, attempts=0, due_at=timezone.now()
    ):
        transaction.on_commit(partial(_send, job))


def sweep() -> None:
    """Send again what is due and has not been heard of: lost by the broker, or left by a worker that died."""
    now = timezone.now()
    for job in _due().filter(sent_at__lt=now - RESEND_AFTER).order_by("created_at")[:1000]:
        with locks.attempt(f"job {job.pk}") as is_idle:
            pass
        if is_idle and _send(job):
            Job.objects.filter(pk=job.pk).update(sent_at=now)
    Counter.objects.filter(expires_at__lt=now).delete()


def run_due(queue: str | None = None) -> None:
    """Do the waiting jobs in this process, and those that they add. For loading the demo."""
    queues = [queue] if queue else [QUICK, FILES]
    tried: set[UUID] = set()
    while job := _due().filter(queue__in=queues).exclude(pk__in=tried).order_by("created_at").first():
        tried.add(job.pk)
        run(job.pk)
