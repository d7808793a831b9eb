"""Finding the audit that a page is about."""

from collections.abc import Callable
from functools import partial
from typing import Any

from django import forms
from django.core.exceptions import PermissionDenied
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404
from django.urls import reverse
from django.utils.translation import gettext as _

from audit import access, showing
from audit.models import Audit
from core.access import require
from core.forms import Form
from core.models import User
from core.pages import Link, bound, form_page
from filings.models import Version

Gate = Callable[[User, Audit], object]


def on_team(user: User, audit: Audit) -> bool:
    member = access.membership(user, audit)
    return bool(member and member.is_cleared)


def is_head(user: User, audit: Audit) -> bool:
    member = access.membership(user, audit)
    return bool(member and member.is_cleared and member.is_head)


def is_organiser(user: User, audit: Audit) -> bool:
    return user.role in access.ORGANISERS


def audit_for(request: HttpRequest, pk: int, gate: Gate = lambda user, audit: True) -> tuple[User, Audit]:
    user = require(request.user)
    audit = get_object_or_404(access.audits(user), pk=pk)
    if not gate(user, audit):
        raise PermissionDenied
    return user, audit


def readable_report(request: HttpRequest, pk: int) -> tuple[Audit, str]:
    """The audit, and what kind of reader of its report the visitor is."""
    audit = get_object_or_404(access.reports(request.user), pk=pk)
    reader = showing.reader_of(request.user, audit)
    if reader == showing.PUBLIC and audit.state != Audit.State.PUBLISHED:
        raise Http404
    return audit, reader


def version_of(audit: Audit) -> Version:
    if audit.version is None:
        raise Http404
    return audit.version


def audits_trail() -> list[Link]:
    return [Link(_("Audits"), reverse("audits"))]


def audit_trail(audit: Audit) -> list[Link]:
    return [*audits_trail(), Link(str(audit), audit.get_absolute_url())]


def audit_form(
    request: HttpRequest,
    pk: int,
    gate: Gate,
    service: Callable[..., Any],
    asked: dict[str, forms.Field],
    back: str = "",
    **page: Any,
) -> HttpResponse:
    """A form whose fields are a service's arguments. `back` is the report's label if the user returns there."""
    user, audit = audit_for(request, pk, gate)
    form = Form(*bound(request))
    form.fields.update(asked)
    trail = [*audit_trail(audit), *([Link(back, reverse("audit-report", args=[pk]))] if back else [])]
    return form_page(
        request,
        form,
        partial(service, actor=user, audit=audit),
        trail=trail,
        **{"submit": page["title"], "done": _("Saved."), **page},
    )
