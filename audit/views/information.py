"""Information requests and the licensee's documents."""

from functools import partial
from typing import Any

from django import forms
from django.http import HttpRequest, HttpResponse, HttpResponseBase
from django.shortcuts import get_object_or_404, render
from django.utils.translation import gettext as _

from audit import access, information
from audit.models import InformationRequest
from audit.views.common import Gate, audit_for, audit_form, audit_trail, on_team
from core import files, languages
from core import forms as fields
from core.pages import Link, bound, form_page


def _attachments(required: bool) -> forms.Field:
    return fields.FilesField(
        label=_("Attachments"),
        required=required,
        help_text=_("Up to five PDFs, images or spreadsheets. Only the Commission sees them."),
    )


def ask(request: HttpRequest, pk: int) -> HttpResponse:
    earliest = information.earliest_operating_year(audit_for(request, pk)[1])
    asked = {
        "text": fields.paragraph(_("What the team needs")),
        "costs": forms.ChoiceField(
            label=_("It concerns"), choices=InformationRequest.Costs.choices, widget=forms.RadioSelect
        ),
        "year": fields.year(
            _("Earliest year concerned"),
            help_text=_("For operating costs the audit can look back to %(year)s (Art. 7(3)).") % {"year": earliest},
        ),
        "due_on": fields.day(_("Answer by")),
    }
    return audit_form(
        request, pk, on_team, information.ask, asked, title=_("Request information"), submit=_("Send the request")
    )


def send_unasked(request: HttpRequest, pk: int) -> HttpResponse:
    asked = {"text": fields.paragraph(_("What they are"), rows=2), "attachments": _attachments(True)}
    return audit_form(request, pk, access.is_utility, information.send_unasked, asked, title=_("Send documents"))


def detail(request: HttpRequest, pk: int, request_id: int) -> HttpResponse:
    user, audit = audit_for(request, pk, access.is_party)
    context = {
        "asked": get_object_or_404(audit.requests, pk=request_id),
        "audit": audit,
        "is_utility": access.is_utility(user, audit),
        "on_team": on_team(user, audit),
    }
    return render(
        request, "audit/request.html", context | {"title": _("Information request"), "trail": audit_trail(audit)}
    )


def _request_form(
    request: HttpRequest, pk: int, request_id: int, gate: Gate, service: Any, title: str, **asked: forms.Field
) -> HttpResponse:
    user, audit = audit_for(request, pk, gate)
    found, form = get_object_or_404(audit.requests, pk=request_id), fields.Form(*bound(request))
    form.fields.update(asked)
    trail = [*audit_trail(audit), Link(_("Information request"), found.get_absolute_url())]
    return form_page(
        request,
        form,
        partial(service, actor=user, request=found),
        title=title,
        trail=trail,
        intro=f"{_('New deadline')}: {languages.day(found.asked_until)}. {_('Reason')}: {found.asked_because}"
        if gate is on_team and found.asked_until
        else found.text,
        submit=_("Send"),
        done=_("Sent."),
    )


def answer(request: HttpRequest, pk: int, request_id: int) -> HttpResponse:
    asked = {"text": fields.paragraph(_("Your answer")), "attachments": _attachments(False)}
    return _request_form(
        request, pk, request_id, access.is_utility, information.answer, _("Answer the audit team's request"), **asked
    )


def ask_for_time(request: HttpRequest, pk: int, request_id: int) -> HttpResponse:
    asked = {"until": fields.day(_("New deadline")), "reason": fields.paragraph(_("Reason"))}
    return _request_form(
        request, pk, request_id, access.is_utility, information.ask_for_time, _("Ask for more time"), **asked
    )


def answer_for_time(request: HttpRequest, pk: int, request_id: int) -> HttpResponse:
    choices = [("yes", _("Grant it")), ("no", _("Refuse it"))]
    granted = forms.TypedChoiceField(
        label=_("Decision"), choices=choices, coerce=lambda value: value == "yes", widget=forms.RadioSelect
    )
    title = _("Answer the request for more time")
    return _request_form(
        request,
        pk,
        request_id,
        on_team,
        information.answer_request_for_time,
        title,
        granted=granted,
        reason=fields.paragraph(_("Reason")),
    )


def paper(request: HttpRequest, pk: int, paper_id: int) -> HttpResponseBase:
    _user, audit = audit_for(request, pk, access.is_party)
    return files.download(get_object_or_404(audit.papers, pk=paper_id).file)
