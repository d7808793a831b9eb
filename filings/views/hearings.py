"""Hearings: their pages, their forms and their calendar."""

from collections.abc import Iterable
from datetime import UTC, timedelta
from typing import Any
from urllib.parse import urlsplit

import icalendar
from django import forms
from django.conf import settings
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, render
from django.utils import timezone
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from core import forms as fields
from core import languages, mail, throttle
from core.access import Refused
from core.languages import printable
from core.pages import Link, bound, form_page, page_of
from filings import visibility
from filings.models import Docket, Hearing
from filings.proceeding import comments, hearings, steps
from filings.proceeding.deadlines import Deadlines
from filings.views.common import docket_trail
from filings.views.steps import reason_only, step_page

USUAL_LENGTH = timedelta(hours=2)


def listing(request: HttpRequest) -> HttpResponse:
    found, now = visibility.hearings(request.user), timezone.now()
    context = {
        "coming": found.filter(starts_at__gte=now),
        "page": page_of(request, found.filter(starts_at__lt=now).order_by("-starts_at")),
    }
    return render(request, "filings/hearings.html", context | {"title": _("Hearings")})


def hearing(request: HttpRequest, pk: int) -> HttpResponse:
    found = get_object_or_404(visibility.hearings(request.user), pk=pk)
    context = {
        "hearing": found,
        "docket": found.docket,
        "minutes": visibility.marked_entries(request.user)
        .filter(pk__in=hearings.minutes_of(found))
        .select_related("file"),
        "other_sittings": found.docket.hearings.exclude(pk=pk).exclude(state=Hearing.State.CANCELLED),
        "title": _("Public hearing"),
        "trail": docket_trail(found.docket),
    }
    return render(request, "filings/hearing.html", context | {"answers": comments.answer_table(found.docket)})


def register(request: HttpRequest, pk: int) -> HttpResponse:
    found = get_object_or_404(visibility.hearings(request.user), pk=pk)
    form = fields.Form(*bound(request))
    form.fields.update(
        name=forms.CharField(
            label=_("Your name or organisation"),
            max_length=200,
            help_text=_("Only the Commission's staff see the list of speakers."),
        ),
        email=forms.EmailField(
            label=_("Your e-mail address"),
            max_length=254,
            help_text=_("To tell you of any change. It is never published."),
        ),
        subject=forms.CharField(label=_("What you will speak about"), required=False, max_length=300),
    )

    def enrol(**given: Any) -> None:
        if throttle.PUBLIC_FORMS.count(throttle.client_address(request)):
            raise Refused(_("Very many requests have come from your network in the last hour. Try again later."))
        hearings.register(hearing=found, **given)

    trail = [*docket_trail(found.docket), Link(_("Public hearing"), found.get_absolute_url())]
    return form_page(
        request,
        form,
        enrol,
        title=_("Register to speak"),
        trail=trail,
        submit=_("Register"),
        done=_("You are registered. A confirmation is on its way."),
    )


def schedule(request: HttpRequest, number: str) -> HttpResponse:
    def asked(docket: Docket) -> dict[str, forms.Field]:
        found: dict[str, forms.Field] = {
            "starts_at": fields.moment(_("Day and time")),
            "venue": forms.CharField(label=_("Venue"), max_length=300),
            "agenda": fields.paragraph(_("Agenda")),
            "agenda_ka": fields.paragraph(_("The same in Georgian"), required=False),
        }
        earliest = _("The earliest possible day is %(day)s.") % {
            "day": languages.day(Deadlines(docket).earliest_hearing)
        }
        found["starts_at"].help_text = f"{found['starts_at'].help_text} {earliest}"
        announced = hearings.scheduled(docket)
        for name, field in found.items() if announced else ():
            field.initial = getattr(announced, name)
        return found

    return step_page(
        request,
        number,
        "schedule_hearing",
        hearings.schedule,
        asked,
        title=_("Announce or move the hearing"),
        submit=_("Publish the notice"),
    )


def cancel(request: HttpRequest, number: str) -> HttpResponse:
    return step_page(request, number, "cancel_hearing", hearings.cancel, reason_only, title=_("Cancel the hearing"))


def minutes_field() -> forms.Field:
    hint = gettext_lazy("It is published at once.")
    return fields.paragraph(gettext_lazy("Minutes"), longest=100_000, rows=14, help_text=hint)


def attachment_field() -> forms.Field:
    hint = gettext_lazy("A PDF or an image. It is published at once.")
    return forms.FileField(label=gettext_lazy("Attachment"), required=False, help_text=hint)


def minutes(request: HttpRequest, number: str) -> HttpResponse:
    def record(docket: Docket, **given: Any) -> None:
        steps.close_comments_if_due(docket)
        hearings.record_minutes(docket=docket, **given)

    def asked(docket: Docket) -> dict[str, forms.Field]:
        return {"minutes": minutes_field(), "attachment": attachment_field()}

    return step_page(request, number, "hold_hearing", record, asked, title=_("Record the minutes of the hearing"))


def calendar(request: HttpRequest, pk: int | None = None) -> HttpResponse:
    """A moved or cancelled hearing keeps its id and gets a higher sequence, so that calendars update it."""
    found = visibility.hearings(request.user)
    listed = (
        [get_object_or_404(found, pk=pk)] if pk else found.filter(starts_at__gte=timezone.now() - timedelta(days=365))
    )
    name = f"hearing-{pk}" if pk else "hearings"
    headers = {"Content-Disposition": f'attachment; filename="{name}.ics"'}
    return HttpResponse(_icalendar(listed), content_type="text/calendar; charset=utf-8", headers=headers)


def _icalendar(listed: Iterable[Hearing]) -> bytes:
    whole = icalendar.Calendar({"prodid": "-//gnerc//hearings//EN", "version": "2.0", "method": "PUBLISH"})
    for each in listed:
        event, start = icalendar.Event(), each.starts_at.astimezone(UTC)
        properties = {
            "uid": f"hearing-{each.pk}@{urlsplit(settings.BASE_URL).hostname}",
            "sequence": each.sequence,
            "dtstamp": each.changed_at.astimezone(UTC),
            "dtstart": start,
            "dtend": start + USUAL_LENGTH,
            "status": "CANCELLED" if each.state == Hearing.State.CANCELLED else "CONFIRMED",
            "summary": printable(f"{_('Public hearing')}: {each.docket}, {each.docket.application.licensee}"),
            "location": printable(each.venue),
            "description": printable(each.shown_agenda),
            "url": mail.absolute(each.get_absolute_url()),
        }
        for name, value in properties.items():
            event.add(name, value)
        whole.add_component(event)
    return bytes(whole.to_ical())
