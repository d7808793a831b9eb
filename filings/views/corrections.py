"""The forms by which staff mend a proceeding's public record."""

from functools import partial

from django import forms
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from core import forms as fields
from core import languages
from core.access import require
from core.models import Role
from core.pages import Link, bound, form_page
from filings import visibility
from filings.proceeding import comment_period, hearings, notices
from filings.proceeding.deadlines import Deadlines
from filings.views.common import docket_for, docket_trail
from filings.views.hearings import attachment_field, minutes_field
from filings.views.steps import reason_only, step_page


def _reason() -> forms.CharField:
    return fields.paragraph(gettext_lazy("Reason"), help_text=gettext_lazy("The reason will be public."))


class NoticeForm(fields.Form):
    text = fields.paragraph(gettext_lazy("What the notice should have said"))
    text_ka = fields.paragraph(gettext_lazy("The same in Georgian"), required=False)
    reason = _reason()


class PeriodForm(fields.Form):
    until = fields.day(gettext_lazy("New last day for comments"))
    reason = _reason()


class MinutesForm(fields.Form):
    minutes = minutes_field()
    attachment = attachment_field()
    reason = _reason()


class SittingForm(fields.Form):
    starts_at = fields.moment(gettext_lazy("Day and time"))
    venue = forms.CharField(label=gettext_lazy("Venue"), max_length=300)
    agenda = fields.paragraph(gettext_lazy("Agenda"))
    agenda_ka = fields.paragraph(gettext_lazy("The same in Georgian"), required=False)
    reason = _reason()


def notice(request: HttpRequest, number: str, entry_number: int) -> HttpResponse:
    user, docket = docket_for(request, number, "correct_notice")
    entry = get_object_or_404(docket.entries, number=entry_number)
    return form_page(
        request,
        NoticeForm(*bound(request)),
        lambda **given: notices.correct(actor=user, entry=entry, **given).get_absolute_url(),
        title=_("Correct this notice"),
        intro=_(
            "The notice stays readable and points to the correction. To change a date, extend the comment period or move the hearing."
        ),
        trail=[*docket_trail(docket), Link(entry.get_kind_display(), entry.get_absolute_url())],
        submit=_("Publish the correction"),
        done=_("The docket is updated."),
    )


def acceptance(request: HttpRequest, number: str) -> HttpResponse:
    intro = _(
        "The application goes back to the completeness check. The comment period stops, and an announced hearing is cancelled. What is public stays public, and the comments are kept. Accepting it again starts a new comment period, which a new hearing must follow."
    )
    title = _("Revoke the acceptance")
    return step_page(
        request, number, "revoke_acceptance", notices.revoke_acceptance, reason_only, title=title, intro=intro
    )


def period(request: HttpRequest, number: str) -> HttpResponse:
    user, docket = docket_for(request, number, "reopen_comments")
    title = _("Extend the comment period") if docket.takes_comments else _("Reopen the comment period")
    sentences = []
    if docket.comments_until:
        sentences.append(f"{_('Last day for comments')}: {languages.day(docket.comments_until)}.")
    if docket.heard_on:
        sentences.append(_("The hearing has been held, so it will need a further sitting before the decision."))
    return form_page(
        request,
        PeriodForm(*bound(request)),
        partial(comment_period.extend, actor=user, docket=docket),
        title=title,
        intro=" ".join(sentences),
        trail=docket_trail(docket),
        submit=title,
        done=_("The docket is updated."),
    )


def minutes(request: HttpRequest, pk: int) -> HttpResponse:
    user = require(request.user, Role.CASE_OFFICER)
    hearing = get_object_or_404(visibility.hearings(user), pk=pk)
    if hearing.minutes_are_taken_down:
        intro = _("This text is taken down. Once you change it, it is published: remove the secret first.")
    else:
        intro = _("The earlier text and attachments stay readable, unless you take them down on their entry's page.")
    return form_page(
        request,
        MinutesForm(*bound(request), initial={"minutes": hearing.minutes}),
        partial(hearings.correct_minutes, actor=user, hearing=hearing),
        title=_("Correct or add to the minutes"),
        intro=intro,
        trail=[*docket_trail(hearing.docket), Link(_("Public hearing"), hearing.get_absolute_url())],
        submit=_("Publish the correction"),
        done=_("The docket is updated."),
    )


def sitting(request: HttpRequest, number: str) -> HttpResponse:
    user, docket = docket_for(request, number, "schedule_sitting")
    earliest = _("The earliest possible day is %(day)s.") % {"day": languages.day(Deadlines(docket).earliest_hearing)}
    waits = _("The decision waits until this sitting is held or cancelled.")
    return form_page(
        request,
        SittingForm(*bound(request)),
        partial(hearings.schedule_sitting, actor=user, docket=docket),
        title=_("Announce a further sitting"),
        intro=f"{waits} {earliest}",
        trail=docket_trail(docket),
        submit=_("Publish the notice"),
        done=_("The docket is updated."),
    )
