"""What can happen around a vote: a loss, a new meeting, a member standing aside, an erratum dropped."""

from functools import partial

from django.http import HttpRequest, HttpResponse
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from core import forms as fields
from core.access import require
from core.models import Role
from core.pages import bound, form_page
from filings.views.common import docket_trail, visible_docket
from tariffs import voting
from tariffs.views.determinations import draft_or_404, draft_trail


class ReasonForm(fields.Form):
    reason = fields.paragraph(gettext_lazy("Reason"))


class GuardedReasonForm(fields.GuardedForm, ReasonForm):
    pass


class MeetingForm(fields.Form):
    day = fields.day(gettext_lazy("Day of the meeting"))
    reason = fields.paragraph(gettext_lazy("Reason"))


def record_loss(request: HttpRequest, number: str) -> HttpResponse:
    user, act = require(request.user, *voting.DRAFTERS), draft_or_404(visible_docket(request, number))
    return form_page(
        request,
        GuardedReasonForm(*bound(request), initial={"seen": act.revision}),
        partial(voting.record_loss, actor=user, act=act),
        title=_("Record that the vote was not carried"),
        trail=draft_trail(act),
        intro=_("This closes the vote. The count and the reason are published on the docket."),
        submit=_("Publish"),
    )


def call_meeting(request: HttpRequest, number: str) -> HttpResponse:
    user, act = require(request.user, Role.CASE_OFFICER), draft_or_404(visible_docket(request, number))
    return form_page(
        request,
        MeetingForm(*bound(request)),
        partial(voting.call_meeting, actor=user, act=act),
        title=_("Call a new meeting"),
        trail=draft_trail(act),
        intro=_("The members vote afresh from that day. Earlier votes are kept, but are not counted again."),
    )


def stand_aside(request: HttpRequest, number: str, stands: bool) -> HttpResponse:
    user, act = require(request.user, Role.COMMISSIONER), draft_or_404(visible_docket(request, number))
    return form_page(
        request,
        ReasonForm(*bound(request)),
        partial(voting.stand_aside, actor=user, docket=act.docket, stands=stands),
        title=_("Stand aside") if stands else _("Take part again"),
        trail=draft_trail(act),
        intro=_("A member who stands aside is not counted in this docket. The act names them, with their reason."),
    )


def drop_erratum(request: HttpRequest, number: str) -> HttpResponse:
    user, act = require(request.user, *voting.DRAFTERS), draft_or_404(visible_docket(request, number))
    return form_page(
        request,
        GuardedReasonForm(*bound(request), initial={"seen": act.revision}),
        partial(voting.drop_erratum, actor=user, act=act),
        title=_("Drop the draft erratum"),
        trail=docket_trail(act.docket),
        intro=_("The adopted act stays as it is. Any votes on the draft are kept."),
        submit=_("Drop the draft erratum"),
    )
