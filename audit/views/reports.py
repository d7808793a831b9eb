"""The audit report and each step that it goes through."""

from collections.abc import Iterator
from typing import Any

from django import forms
from django.http import HttpRequest, HttpResponse, HttpResponseBase
from django.shortcuts import render
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext as _

from audit import access, report_files, reports, showing, signers
from audit.models import Audit
from audit.views.common import (
    audit_for,
    audit_form,
    audit_trail,
    audits_trail,
    is_head,
    is_organiser,
    on_team,
    readable_report,
)
from core import events, exports, languages
from core import forms as fields
from core.models import STAFF_ROLES, Role, User
from core.pages import Link, bound, form_page

State = Audit.State
_PDF_ROWS_PER_FINDING = 100


def _actions(user: User, audit: Audit) -> Iterator[tuple[str, str]]:
    if on_team(user, audit) and audit.takes_findings:
        yield _("Write the report"), "write-report"
    if is_head(user, audit) and audit.takes_findings:
        yield _("Send the initial report"), "issue-report"
    if is_head(user, audit) and audit.state == State.INITIAL:
        yield _("Make the report final"), "finalise-report"
    if access.is_utility(user, audit) and user.role == Role.SIGNATORY and reports.takes_answers(audit):
        yield _("We have finished answering"), "finish-answering"
    if signers.awaited().filter(audit=audit, user=user).exists():
        yield _("Sign the final report"), "sign-report"
    if audit.state == State.FINAL and is_organiser(user, audit):
        yield _("Schedule the public session"), "schedule-session"
        yield _("Publish the report"), "publish-report"
        if signers.awaited().filter(audit=audit).exists():
            yield _("Replace or release a signer"), "release-signer"


def report(request: HttpRequest, pk: int) -> HttpResponseBase:
    (audit, reader), user = readable_report(request, pk), request.user
    if "pdf" in request.GET:
        return exports.serve(
            request, report_files.order(audit, reader, as_pdf=True), audit.findings.count() * _PDF_ROWS_PER_FINDING
        )
    if "xlsx" in request.GET:
        return exports.serve(
            request, report_files.order(audit, reader, as_pdf=False), audit.version.line_count if audit.version else 0
        )
    waiting = {
        State.OPEN: reports.gaps,
        State.INITIAL: reports.before_final,
        State.FINAL: reports.before_publication,
    }.get(State(audit.state))
    context = {
        "title": _("Audit report"),
        "trail": audits_trail() if reader == showing.PUBLIC else audit_trail(audit),
        "actions": [Link(label, reverse(route, args=[pk])) for label, route in _actions(user, audit)]
        if isinstance(user, User)
        else [],
        "waiting": list(waiting(audit)) if waiting and reader == showing.TEAM else [],
        "can_answer": reader == showing.UTILITY and reports.takes_answers(audit),
    }
    return render(request, "audit/report.html", report_files.context(audit, reader) | context)


def write(request: HttpRequest, pk: int) -> HttpResponse:
    user, audit = audit_for(request, pk, on_team)
    form = fields.GuardedForm(
        *bound(request),
        initial=audit.parts | {"seen": events.digest(audit.parts), "dissent": audit.members.get(user=user).dissent},
    )
    for name, label in (reports.REQUIRED_PARTS | reports.OPTIONAL_PARTS).items():
        form.fields[name] = fields.paragraph(label, required=False, longest=50_000, rows=6)
    form.fields["annex"].help_text = _("The only part that is not published. Put anything that tells a secret here.")
    form.fields["dissent"] = fields.paragraph(_("Your own differing opinion"), required=False, longest=50_000)

    def save(seen: str, dissent: str, **parts: str) -> None:
        reports.write(actor=user, audit=audit, parts=parts, dissent=dissent, seen=seen)

    trail = [*audit_trail(audit), Link(_("Audit report"), reverse("audit-report", args=[pk]))]
    return form_page(
        request,
        form,
        save,
        title=_("Write the report"),
        trail=trail,
        intro=_("The findings are filled in from the record."),
        done=_("Saved."),
    )


def _step(
    request: HttpRequest, pk: int, gate: Any, service: Any, title: str, intro: str, **asked: forms.Field
) -> HttpResponse:
    return audit_form(request, pk, gate, service, asked, back=_("Audit report"), title=title, intro=intro)


def issue(request: HttpRequest, pk: int) -> HttpResponse:
    days = forms.IntegerField(
        label=_("Working days for the licensee's answers"),
        initial=reports.MOST_ANSWER_DAYS,
        widget=forms.TextInput({"class": "short"}),
    )
    intro = _("The licensee will see the report, every approved finding and the calculation with them.")
    return _step(request, pk, is_head, reports.issue, _("Send the initial report"), intro, days=days)


def finish_answering(request: HttpRequest, pk: int) -> HttpResponse:
    intro = _("This ends your period for answers early. You cannot add to them afterwards.")
    return _step(request, pk, access.is_utility, reports.finish_answering, _("We have finished answering"), intro)


def finalise(request: HttpRequest, pk: int) -> HttpResponse:
    return _step(
        request,
        pk,
        is_head,
        reports.finalise,
        _("Make the report final"),
        _("Neither the text nor the findings can change afterwards."),
    )


def sign(request: HttpRequest, pk: int) -> HttpResponse:
    def is_signer(user: User, audit: Audit) -> bool:
        return audit.signatures.filter(user=user, released_at=None).exists()

    return _step(
        request, pk, is_signer, reports.sign, _("Sign the final report"), _("Your name and the time go on the report.")
    )


def schedule_session(request: HttpRequest, pk: int) -> HttpResponse:
    audit, staff = audit_for(request, pk)[1], User.objects.filter(role__in=STAFF_ROLES, is_active=True)
    heads = list(audit.signatures.filter(as_unit_head=True, released_at=None).values_list("user", flat=True))
    asked = {
        "session_at": fields.moment(_("Day and time")),
        "venue": forms.CharField(label=_("Venue"), max_length=reports.LONGEST_VENUE, initial=audit.session_venue),
        "unit_heads": forms.ModelMultipleChoiceField(
            staff, label=_("Heads of units who sign"), initial=heads, widget=forms.CheckboxSelectMultiple
        ),
    }
    asked["session_at"].initial = audit.session_at
    return _step(
        request,
        pk,
        is_organiser,
        reports.schedule_session,
        _("Schedule the public session"),
        _("The licensee is told the time and place."),
        **asked,
    )


def publish(request: HttpRequest, pk: int) -> HttpResponse:
    intro = _(
        "The report, its findings and the calculation with them become public. Findings on confidential lines and the confidential annex are withheld."
    )
    _user, audit = audit_for(request, pk, is_organiser)
    if audit.session_at and audit.session_at > timezone.now():
        early = _("The public session is still to come, on %(day)s. A published report cannot be changed after it.")
        intro += "\n\n" + early % {"day": languages.day(timezone.localdate(audit.session_at))}
    return _step(request, pk, is_organiser, reports.publish, _("Publish the report"), intro)
