"""The forms by which a docket moves on, and its entries."""

from collections.abc import Callable
from functools import partial
from typing import Any

from django import forms
from django.http import Http404, HttpRequest, HttpResponse, HttpResponseBase
from django.shortcuts import get_object_or_404, render
from django.utils import timezone
from django.utils.translation import gettext as _

from core import files, languages
from core import forms as fields
from core.access import require
from core.models import Licensee, Role
from core.pages import bound, form_page
from filings import taken_down, visibility
from filings.forms import MethodologyField
from filings.models import Claim, Docket
from filings.models.proceedings import MINUTES_KINDS
from filings.proceeding import amendments, names, notices, periodic, steps
from filings.proceeding.transitions import is_open
from filings.views.common import desk_trail, docket_for, docket_trail, version_trail
from filings.views.takedowns import markers
from rulebook.law.procedures import Period


def step_page(
    request: HttpRequest,
    number: str,
    transition: str,
    service: Callable[..., Any],
    asked: Callable[[Docket], dict[str, forms.Field]],
    **page: Any,
) -> HttpResponse:
    user, docket = docket_for(request, number, transition)
    form = fields.Form(*bound(request))
    form.fields.update(asked(docket))
    page.setdefault("submit", page["title"])
    return form_page(
        request,
        form,
        partial(service, actor=user, docket=docket),
        trail=docket_trail(docket),
        done=_("The docket is updated."),
        **page,
    )


def reason_only(docket: Docket) -> dict[str, forms.Field]:
    return {"reason": fields.paragraph(_("Reason"), help_text=_("It is shown on the docket."))}


def _days(period: Period, hint: str = "") -> forms.Field:
    label = _("Working days") if period.working else _("Calendar days")
    limit = _("At most %(most)s (%(source)s).") % {"most": period.days, "source": languages.citation(period.source)}
    return forms.IntegerField(
        label=label,
        initial=period.days,
        min_value=0,
        help_text=f"{limit} {hint}",
        widget=forms.TextInput({"class": "short"}),
    )


def initiate(request: HttpRequest) -> HttpResponse:
    user = require(request.user, Role.CASE_OFFICER, Role.COMMISSIONER)
    form = fields.Form(*bound(request), initial={"year": timezone.localdate().year})
    form.fields.update(
        licensee=forms.ModelChoiceField(Licensee.objects, label=_("Licensee")),
        methodology=MethodologyField(),
        year=fields.year(_("Calculation year")),
        due_on=fields.day(_("Day by which the licensee must file")),
        text=fields.paragraph(
            _("The Commission's decision, and what must be filed"), help_text=_("It is published at once.")
        ),
        text_ka=fields.paragraph(_("The same in Georgian"), required=False),
    )
    title = _("Open a review on the Commission's initiative")
    return form_page(
        request,
        form,
        lambda **given: steps.initiate(actor=user, **given).get_absolute_url(),
        title=title,
        trail=desk_trail(),
        submit=_("Open the review"),
    )


def accept(request: HttpRequest, number: str) -> HttpResponse:
    def asked(docket: Docket) -> dict[str, forms.Field]:
        return {
            "seen": forms.CharField(widget=forms.HiddenInput, initial=docket.version_id),
            "text": fields.paragraph(_("Anything to add to the notice"), required=False),
            "text_ka": fields.paragraph(_("The same in Georgian"), required=False),
        }

    intro = _(
        "The application becomes public, apart from what is claimed as confidential. The notice gives the subject and the deadlines, and opens the comment period."
    )
    return step_page(
        request, number, "accept", steps.accept, asked, title=_("Accept and publish the notice"), intro=intro
    )


def notify_flaw(request: HttpRequest, number: str) -> HttpResponse:
    def asked(docket: Docket) -> dict[str, forms.Field]:
        return {
            "text": fields.paragraph(_("What is missing or wrong")),
            "days": _days(docket.application.methodology.procedure.flaw),
        }

    intro = _("The review clock stops until the applicant submits a corrected version.")
    return step_page(
        request, number, "notify_flaw", steps.notify_flaw, asked, title=_("Send a notice of a flaw"), intro=intro
    )


def request_extension(request: HttpRequest, number: str) -> HttpResponse:
    intro = _("More time can be asked for only once.")
    return step_page(
        request,
        number,
        "request_extension",
        steps.request_extension,
        reason_only,
        title=_("Ask for more time"),
        intro=intro,
    )


def answer_extension(request: HttpRequest, number: str) -> HttpResponse:
    def asked(docket: Docket) -> dict[str, forms.Field]:
        days = _days(docket.application.methodology.procedure.extension, _("Enter 0 to refuse."))
        return {"days": days, "reason": fields.paragraph(_("Reason"), required=False)}

    return step_page(
        request, number, "answer_extension", steps.answer_extension, asked, title=_("Answer the request for more time")
    )


def leave_unconsidered(request: HttpRequest, number: str) -> HttpResponse:
    page = {"title": _("Leave without consideration"), "intro": _("This closes the docket for good.")}
    return step_page(request, number, "leave_unconsidered", steps.leave_unconsidered, reason_only, **page)


def withdraw(request: HttpRequest, number: str) -> HttpResponse:
    page = {"title": _("Withdraw the application"), "intro": _("This closes the docket for good.")}
    return step_page(request, number, "withdraw", steps.withdraw, reason_only, **page)


def send_tables(request: HttpRequest, number: str) -> HttpResponse:
    def asked(docket: Docket) -> dict[str, forms.Field]:
        periods = [(report.period, report.period) for report in periodic.outstanding(docket)]
        return {
            "period": forms.ChoiceField(label=_("Period"), choices=periods),
            "file": forms.FileField(label=_("File")),
        }

    return step_page(request, number, "report", periodic.send, asked, title=_("Send periodic tables"))


def rule_on_claim(request: HttpRequest, claim_id: int) -> HttpResponse:
    user = require(request.user, Role.CASE_OFFICER, Role.COMMISSIONER)
    claim = get_object_or_404(visibility.claims(user), pk=claim_id)
    form = fields.Form(*bound(request), initial={"ruling": claim.ruling, "reason": claim.ruling_reason})
    rulings = [
        (Claim.Ruling.UPHELD, _("Uphold it: the item stays withheld")),
        (Claim.Ruling.REJECTED, _("Reject it: the item becomes public")),
    ]
    form.fields.update(
        ruling=forms.ChoiceField(label=_("Ruling"), choices=rulings, widget=forms.RadioSelect),
        reason=fields.paragraph(_("Reason"), help_text=_("The reason will be public.")),
        public_copy=forms.FileField(label=_("A redacted copy for the public"), required=False),
    )
    intro = _("The applicant's reason: %(reason)s") % {"reason": claim.reason}
    page = partial(
        form_page,
        request,
        form,
        partial(steps.rule_on_claim, actor=user, claim=claim),
        trail=version_trail(claim.version),
    )
    return page(title=claim.subject, intro=intro, submit=_("Record the ruling"), done=_("The docket is updated."))


def entry(request: HttpRequest, number: str, entry_number: int) -> HttpResponseBase:
    found = get_object_or_404(visibility.marked_entries(request.user), docket__number=number, number=entry_number)
    if "file" in request.GET:
        if not found.gives_file:
            raise Http404
        return files.download(found.file)
    context = {
        "entry": found,
        "docket": found.docket,
        "is_readable": found.is_readable,
        "is_minutes": found.kind in MINUTES_KINDS,
        **markers(request, found.docket, taken_down.of_entry(found)),
        "names": names.of(found),
        "later": notices.changes_to(found),
        "changes": amendments.changes_in(found),
        "can_correct": found.kind in notices.CORRECTABLE and is_open("correct_notice", found.docket, request.user),
        "title": found.get_kind_display(),
        "trail": docket_trail(found.docket),
    }
    return render(request, "filings/entry.html", context | {"link": visibility.link_of(request.user, found)})
