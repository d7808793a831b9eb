"""Pages for an audit that leaves its usual path: an amendment, a signer who has left, and closing."""

from functools import partial
from typing import Any

from django import forms
from django.core.exceptions import PermissionDenied
from django.http import HttpRequest, HttpResponse
from django.urls import reverse
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from audit import access, amendments, closing, signers, unaudited
from audit.change_effects import Amendment
from audit.models import Acceptance, Audit, Finding
from audit.views.common import audit_for, audit_trail, is_organiser, on_team
from core.forms import Form, GuardedForm, paragraph
from core.models import STAFF_ROLES, User
from core.pages import Link, bound, form_page, page_of

CHANGES_ON_A_PAGE = 20
"""The effect of each takes a calculation."""
_IS_PUBLIC = gettext_lazy("The public can read the reason, so put no secret in it.")


class AcceptanceForm(GuardedForm):
    reason = paragraph(gettext_lazy("Reason"), help_text=_IS_PUBLIC)


class ClosingForm(Form):
    reason = paragraph(gettext_lazy("Reason"), help_text=_IS_PUBLIC)


class ReleaseForm(Form):
    signer = forms.ModelChoiceField(User.objects.none(), label=gettext_lazy("Who cannot sign"))
    successor = forms.ModelChoiceField(
        User.objects.filter(role__in=STAFF_ROLES, is_active=True),
        label=gettext_lazy("Who signs instead"),
        required=False,
    )
    reason = paragraph(gettext_lazy("Reason"), help_text=_IS_PUBLIC)

    def __init__(self, *args: Any, audit: Audit) -> None:
        super().__init__(*args)
        field = self.fields["signer"]
        assert isinstance(field, forms.ModelChoiceField)
        field.queryset = User.objects.filter(pk__in=signers.awaited().filter(audit=audit).values("user"))


def _listing(request: HttpRequest, user: User, audit: Audit) -> dict[str, Any]:
    docket = audit.docket
    changes = unaudited.changes(docket) if docket else []
    page = page_of(request, changes, size=CHANGES_ON_A_PAGE)
    to_look_at = amendments.to_look_at(audit)
    is_pending = bool(docket and audit.state not in Audit.WITHOUT_EFFECT and unaudited.needs_ruling(docket))
    context = {
        "audit": audit,
        "page": page,
        "subjects": page_of(request, to_look_at, size=CHANGES_ON_A_PAGE),
        "can_accept": is_pending and unaudited.may_accept(user, audit),
        "organises": is_organiser(user, audit),
        "acceptances": Acceptance.objects.filter(audit__docket=docket).select_related("version") if docket else [],
    }
    if docket and docket.version and changes and (old := unaudited.baseline(docket)):
        amendment = Amendment(old, docket.version)
        context |= {"amendment": amendment, "changes": amendment.described(page), "whole": amendment.whole_effect()}
    return context


def amended_lines(request: HttpRequest, pk: int) -> HttpResponse:
    user, audit = audit_for(request, pk, access.reads_working_papers)
    if request.method == "POST" and not on_team(user, audit):
        raise PermissionDenied
    context = _listing(request, user, audit)
    return form_page(
        request,
        Form(*bound(request)),
        partial(amendments.mark_looked_at, actor=user, audit=audit),
        title=_("Lines that an amendment changed"),
        trail=audit_trail(audit),
        submit=_("We have looked at all of these"),
        done=_("Saved."),
        template="audit/amended.html",
        context=context | {"has_form": on_team(user, audit) and bool(context["subjects"])},
    )


def accept_amendment(request: HttpRequest, pk: int) -> HttpResponse:
    user, audit = audit_for(request, pk, unaudited.may_accept)
    context = _listing(request, user, audit)
    return form_page(
        request,
        AcceptanceForm(*bound(request), initial={"seen": audit.version and audit.version.pk}),
        partial(unaudited.accept, actor=user, audit=audit),
        title=_("Accept the changes without an audit"),
        trail=audit_trail(audit),
        intro=_("An act can then take every change listed here. Findings on changed lines keep their effect."),
        submit=_("Accept the changes without an audit"),
        done=_("Saved."),
        template="audit/amended.html",
        context=context | {"has_form": context["can_accept"], "is_accepting": True},
    )


def release_signer(request: HttpRequest, pk: int) -> HttpResponse:
    user, audit = audit_for(request, pk, is_organiser)
    return form_page(
        request,
        ReleaseForm(*bound(request), audit=audit),
        partial(signers.release, actor=user, audit=audit),
        title=_("Replace or release a signer"),
        trail=[*audit_trail(audit), Link(_("Audit report"), reverse("audit-report", args=[pk]))],
        intro=_("The report will say who did not sign and why. Its text and findings do not change."),
        done=_("Saved."),
    )


def close(request: HttpRequest, pk: int) -> HttpResponse:
    user, audit = audit_for(request, pk, is_organiser)
    intro = _(
        "The audit ends without a report and cannot be resumed. Its findings (%(count)s) are withdrawn, "
        "so the costs that they struck or reduced return to the tariff."
    )
    return form_page(
        request,
        ClosingForm(*bound(request)),
        partial(closing.close, actor=user, audit=audit),
        title=_("Close the audit"),
        trail=audit_trail(audit),
        intro=intro % {"count": audit.findings.exclude(state=Finding.State.WITHDRAWN).count()},
        submit=_("Close the audit"),
        done=_("Saved."),
    )
