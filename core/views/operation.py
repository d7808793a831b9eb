"""The health check, and the state of jobs."""

from uuid import UUID

from django.contrib import messages
from django.db import DatabaseError, connection
from django.db.models import Count, Min
from django.http import HttpRequest, HttpResponse, JsonResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils.http import url_has_allowed_host_and_scheme
from django.utils.translation import gettext as _
from django.views.decorators.http import require_POST

from core import broker, jobs, mail
from core.access import require
from core.models import STAFF_ROLES, Job, Mail, Role


def healthz(request: HttpRequest) -> HttpResponse:
    try:
        with connection.cursor() as cursor:
            cursor.execute("SELECT 1")
        database = True
    except DatabaseError:
        database = False
    state = {"database": database, "broker": broker.is_up()}
    return JsonResponse(state, status=200 if all(state.values()) else 503)


def job_state(request: HttpRequest, pk: UUID) -> HttpResponse:
    """A job's id cannot be guessed, and this says nothing of what the job is about."""
    job = get_object_or_404(Job, pk=pk)
    return JsonResponse({"pending": job.is_pending, "progress": job.progress})


@require_POST
def retry_job(request: HttpRequest, pk: UUID) -> HttpResponse:
    """Open to whoever was shown the job, since running one again can do no harm."""
    jobs.retry(get_object_or_404(Job, pk=pk))
    messages.success(request, _("It will be tried again."))
    back = request.POST.get("back", "")
    return redirect(back if back.startswith("/") and url_has_allowed_host_and_scheme(back, None) else "home")


def operation(request: HttpRequest) -> HttpResponse:
    user = require(request.user, Role.ADMINISTRATOR, *STAFF_ROLES)
    unfinished = Job.objects.exclude(state=Job.State.DONE)
    troubled = list(unfinished.exclude(error="").order_by("-created_at")[:100])
    of_mail = {job.arguments["mail_id"]: job for job in troubled if job.kind == jobs.kind_of(mail.deliver)}
    context = {
        "broker": broker.is_up(),
        "queues": unfinished.exclude(state=Job.State.FAILED)
        .values("queue")
        .annotate(count=Count("*"), oldest=Min("created_at")),
        "troubled": [job for job in troubled if job not in of_mail.values()],
        "shows_addresses": user.role in (Role.ADMINISTRATOR, Role.CASE_OFFICER),
        "unsent": [(letter, of_mail[letter.pk]) for letter in Mail.objects.filter(pk__in=of_mail)],
    }
    return render(request, "core/operation.html", context)
