"""Reading findings, approving and withdrawing them, and the exchange with the licensee about each."""

from functools import partial
from typing import Any

from django import forms
from django.contrib import messages
from django.http import Http404, HttpRequest, HttpResponse, HttpResponseBase
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse
from django.utils.translation import gettext as _
from django.views.decorators.http import require_POST

from audit import access, findings, report_files, reports, showing, superseding
from audit.models import Finding
from audit.views.common import Gate, audit_for, audit_trail, audits_trail, is_head, on_team, readable_report
from audit.views.workbench import page_context
from core import events, files
from core.access import Refused, require
from core.forms import Form, paragraph
from core.models import User, Visibility
from core.pages import Link, bound, form_page, page_of
from filings.views.comments import url_for_comment_on


def listing(request: HttpRequest, pk: int) -> HttpResponse:
    """The team's list of all findings; for other readers of the report, those that it has."""
    audit, reader = readable_report(request, pk)
    found = audit.findings.all() if reader == showing.TEAM else report_files.reported(audit, reader)
    page = page_of(
        request, found.filter(state=request.GET["state"]) if request.GET.get("state") in Finding.State.values else found
    )
    context: dict[str, Any] = {"audit": audit, "page": page, "findings": showing.shown(audit, page, reader)}
    if reader == showing.TEAM:
        user = require(request.user)
        context |= page_context(user, audit, _("Findings")) | {
            "is_head": is_head(user, audit),
            "states": Finding.State.choices,
        }
    else:
        context |= {
            "title": _("Findings"),
            "trail": [*audits_trail(), Link(_("Audit report"), reverse("audit-report", args=[pk]))],
        }
    return render(request, "audit/findings.html", context)


@require_POST
def approve(request: HttpRequest, pk: int) -> HttpResponse:
    user, audit = audit_for(request, pk, is_head)
    try:
        findings.approve(
            actor=user, audit=audit, numbers=[int(each) for each in request.POST.getlist("number") if each.isdecimal()]
        )
        messages.success(request, _("Approved."))
    except Refused as refusal:
        messages.error(request, str(refusal))
    return redirect("findings", pk)


def _history(finding: Finding) -> list[tuple[Any, str, Any]]:
    labels = {
        "finding.recorded": _("Recorded"),
        "finding.approved": _("Approved"),
        "finding.withdrawn": _("Withdrawn"),
        "finding.answered": _("Answered by the licensee"),
        "finding.position_taken": _("Position taken"),
    }
    return [(event.at, labels[event.action], event.actor) for event in events.history(finding)]


def finding(request: HttpRequest, pk: int, number: int) -> HttpResponseBase:
    found = get_object_or_404(access.findings(request.user).select_related("audit__licensee"), audit=pk, number=number)
    audit, user = found.audit, request.user
    reader = showing.reader_of(user, audit)
    if reader == showing.PUBLIC and found.visibility != Visibility.PUBLIC:
        raise Http404
    if "file" in request.GET:
        if reader == showing.PUBLIC or found.file is None:
            raise Http404
        return files.download(found.file)
    shown = showing.shown(audit, [found], reader)[0]
    version = showing.version_for(audit, reader)
    page = page_of(request, found.subjects.none() if shown.is_secret else found.subjects.filter(version=version))
    assert audit.docket and version
    captions = showing.captions_of(version, [(each.table, each.reference) for each in page])
    back = (
        Link(_("Findings"), reverse("findings", args=[pk]))
        if reader == showing.TEAM
        else Link(_("Audit report"), reverse("audit-report", args=[pk]))
    )
    works = isinstance(user, User) and on_team(user, audit) and audit.takes_findings
    context = {
        "title": str(found),
        "trail": [*(audits_trail() if reader == showing.PUBLIC else audit_trail(audit)), back],
        "shown": shown,
        "finding": shown.finding,
        "reader": reader,
        "page": page,
        "subjects": [(each, captions[each.table, each.reference]) for each in page],
        "successors": superseding.successors(found, access.findings(user)),
        "history": _history(found) if reader == showing.TEAM else [],
        "works": works,
        "is_head": works and isinstance(user, User) and is_head(user, audit),
        "can_answer": reader == showing.UTILITY and reports.takes_answers(audit),
        "comment_url": url_for_comment_on(audit.docket, str(found), request.path)
        if found.visibility == Visibility.PUBLIC and audit.docket.takes_comments
        else "",
    }
    return render(request, "audit/finding.html", context)


def _finding_form(
    request: HttpRequest,
    pk: int,
    number: int,
    gate: Gate,
    service: Any,
    title: str,
    initial: dict[str, str],
    **asked: forms.Field,
) -> HttpResponse:
    user, audit = audit_for(request, pk, gate)
    found = get_object_or_404(access.findings(user), audit=audit, number=number)
    form = Form(*bound(request), initial={name: getattr(found, source) for name, source in initial.items()})
    form.fields.update(asked)
    trail = [*audit_trail(audit), Link(str(found), found.get_absolute_url())]
    is_position = service is reports.take_position
    whose, text = (_("The licensee's answer"), found.answer) if is_position else (_("Reasoning"), found.reasoning)
    return form_page(
        request,
        form,
        partial(service, actor=user, finding=found),
        title=title,
        trail=trail,
        intro=f"{whose}: {text}",
        done=_("Saved."),
    )


def withdraw(request: HttpRequest, pk: int, number: int) -> HttpResponse:
    return _finding_form(
        request, pk, number, on_team, findings.withdraw, _("Withdraw the finding"), {}, reason=paragraph(_("Reason"))
    )


def answer(request: HttpRequest, pk: int, number: int) -> HttpResponse:
    secret = forms.BooleanField(
        label=_("This answer tells a commercial secret; keep it out of the published report"), required=False
    )
    initial = {"text": "answer", "is_confidential": "answer_is_confidential"}
    return _finding_form(
        request,
        pk,
        number,
        access.is_utility,
        reports.answer,
        _("Answer the finding"),
        initial,
        text=paragraph(_("Your answer")),
        is_confidential=secret,
    )


def position(request: HttpRequest, pk: int, number: int) -> HttpResponse:
    text = paragraph(_("The team's position"), help_text=_("If you accept the answer, also withdraw the finding."))
    return _finding_form(
        request,
        pk,
        number,
        on_team,
        reports.take_position,
        _("Take a position on the answer"),
        {"text": "position"},
        text=text,
    )
