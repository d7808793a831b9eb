"""What the team asks the licensee for, and what the licensee sends (Art. 6 and 7)."""

from collections.abc import Sequence
from datetime import date, timedelta

from django.core.exceptions import PermissionDenied
from django.core.files import File
from django.db import transaction
from django.utils import timezone
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from audit import access, letters
from audit.models import Audit, InformationRequest
from core import events, languages
from core.access import Refused
from core.models import User
from filings.applications import documents

FIRST_AUDITABLE_YEAR = 2015
UNASKED_DAYS = 90


def earliest_operating_year(audit: Audit) -> int:
    """Two full regulatory periods back, with the base year of the earlier one, and not before 2015 (Art. 7(3)(a))."""
    if audit.docket:
        year, period = audit.docket.application.year, audit.docket.application.methodology.period[1]
    else:
        year, period = (audit.starts_on or timezone.localdate()).year, 3
    return max(FIRST_AUDITABLE_YEAR, year - 2 * period - 1)


def unasked_until(audit: Audit) -> date | None:
    return audit.docket.filed_on + timedelta(days=UNASKED_DAYS) if audit.docket and audit.docket.filed_on else None


@transaction.atomic
def ask(*, actor: User, audit: Audit, text: str, costs: str, year: int, due_on: date) -> InformationRequest:
    audit = access.working(actor, audit)
    if costs == InformationRequest.Costs.OPERATING and year < (earliest := earliest_operating_year(audit)):
        raise Refused(
            _("For operating costs the audit can look back to %(year)s (Art. 7(3)).") % {"year": earliest}, field="year"
        )
    if due_on <= timezone.localdate():
        raise Refused(_("The date must be in the future."), field="due_on")
    if audit.plan and not audit.plan.published_on:
        raise Refused(_("The licensee learns of a planned audit from the plan. Have the plan published first."))
    request = audit.requests.create(text=text, costs=costs, year=year, due_on=due_on)
    letters.tell_utility(audit, gettext_lazy("The audit team asks for information."), request.get_absolute_url())
    events.record(actor, "audit.information_requested", request, due_on=due_on)
    return request


def _as_utility(actor: User, audit: Audit) -> Audit:
    if not access.is_utility(actor, audit):
        raise PermissionDenied
    audit = access.locked(audit)
    if not audit.takes_findings:
        raise Refused(
            _("This is not possible at the audit's present stage: %(stage)s.") % {"stage": audit.get_state_display()}
        )
    return audit


def _unanswered(request: InformationRequest) -> InformationRequest:
    request = InformationRequest.objects.get(pk=request.pk)
    if request.answered_on:
        raise Refused(_("The request has already been answered."))
    return request


@transaction.atomic
def answer(*, actor: User, request: InformationRequest, text: str, attachments: Sequence[File] = ()) -> None:
    """A late answer is taken and marked late; the team may then leave those costs unstudied (Art. 5(8)(e))."""
    audit = _as_utility(actor, request.audit)
    request = _unanswered(request)
    for attachment in attachments:
        audit.papers.create(request=request, file=documents.store(attachment, "attachments"))
    request.answer, request.answered_on, request.asked_until = text, timezone.localdate(), None
    request.save()
    letters.tell_team(audit, gettext_lazy("The licensee has answered a request."), request.get_absolute_url())
    events.record(actor, "audit.information_given", request, late=request.is_late)


@transaction.atomic
def ask_for_time(*, actor: User, request: InformationRequest, until: date, reason: str) -> None:
    audit = _as_utility(actor, request.audit)
    request = _unanswered(request)
    if until <= max(request.due_on, timezone.localdate()):
        raise Refused(_("Ask for a day after the present deadline."), field="until")
    request.asked_until, request.asked_because, request.extension_answer = until, reason, ""
    request.save()
    letters.tell_team(audit, gettext_lazy("The licensee asks for more time."), request.get_absolute_url())
    events.record(actor, "audit.time_requested", request, until=until)


@transaction.atomic
def answer_request_for_time(*, actor: User, request: InformationRequest, granted: bool, reason: str) -> None:
    audit = access.working(actor, request.audit)
    request = _unanswered(request)
    if request.asked_until is None:
        raise Refused(_("The licensee has not asked for more time."))
    request.due_on, request.asked_until, request.extension_answer = (
        request.asked_until if granted else request.due_on,
        None,
        reason,
    )
    request.save()
    letters.tell_utility(
        audit, gettext_lazy("Your request for more time has been answered."), request.get_absolute_url()
    )
    events.record(actor, "audit.time_answered", request, granted=granted, due_on=request.due_on)


@transaction.atomic
def send_unasked(*, actor: User, audit: Audit, text: str, attachments: Sequence[File]) -> None:
    audit = _as_utility(actor, audit)
    if (last := unasked_until(audit)) and timezone.localdate() > last:
        message = _("Documents that were not asked for could be sent until %(day)s, 90 days after filing (Art. 7(5)).")
        raise Refused(message % {"day": languages.day(last)})
    if not attachments:
        raise Refused(_("Choose a file."), field="attachments")
    for attachment in attachments:
        audit.papers.create(note=text, file=documents.store(attachment, "attachments"))
    letters.tell_team(audit, gettext_lazy("The licensee has sent documents."))
    events.record(actor, "audit.documents_sent", audit, count=len(attachments))
