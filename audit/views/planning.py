"""The list of audits, the yearly plan, and an audit's own page."""

from functools import partial
from typing import Any

from django import forms
from django.db.models import Q
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, render
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext as _

from audit import access, amendments, information, planning, progress, unaudited
from audit.models import Audit, Plan
from audit.views.common import audit_for, audit_form, audit_trail, audits_trail, is_organiser, on_team
from core import forms as fields
from core.access import has_role, require
from core.models import STAFF_ROLES, Licensee, Role, User
from core.pages import Link, bound, form_page, page_of
from filings import visibility
from filings.models.proceedings import CLOSED_STAGES


def _plans(request: HttpRequest) -> Any:
    return Plan.objects.all() if has_role(request.user, *STAFF_ROLES) else Plan.objects.exclude(published_on=None)


def listing(request: HttpRequest) -> HttpResponse:
    context = {
        "title": _("Audits"),
        "plans": _plans(request),
        "page": page_of(request, access.audits(request.user)),
        "published": Audit.objects.filter(state=Audit.State.PUBLISHED)
        .select_related("licensee")
        .order_by("-published_on")[:50],
        "organises": has_role(request.user, *access.ORGANISERS),
    }
    return render(request, "audit/audits.html", context)


def plan(request: HttpRequest, year: int) -> HttpResponse:
    found = get_object_or_404(_plans(request), year=year)
    context = {
        "plan": found,
        "audits": found.audits.select_related("licensee").prefetch_related("members__user").order_by("starts_on"),
    }
    page = {
        "title": _("Audit plan for %(year)s") % {"year": year},
        "trail": audits_trail(),
        "organises": has_role(request.user, *access.ORGANISERS),
    }
    return render(request, "audit/plan.html", context | page)


def publish_plan(request: HttpRequest, year: int) -> HttpResponse:
    user, found = require(request.user, *access.ORGANISERS), get_object_or_404(Plan, year=year)
    form = fields.Form(*bound(request))
    form.fields["decision"] = forms.CharField(
        label=_("The decision that approved it"), max_length=planning.LONGEST_DECISION
    )
    trail = [*audits_trail(), Link(_("Audit plan for %(year)s") % {"year": year}, reverse("audit-plan", args=[year]))]
    publish = partial(planning.publish_plan, actor=user, plan=found)
    return form_page(
        request,
        form,
        publish,
        title=_("Publish the audit plan"),
        trail=trail,
        submit=_("Publish"),
        done=_("The plan is published."),
    )


class _DocketField(forms.ModelChoiceField):
    def label_from_instance(self, docket: Any) -> str:
        return f"{docket}, {docket.application.licensee}"


def arrange(request: HttpRequest, pk: int | None = None) -> HttpResponse:
    user = require(request.user, *access.ORGANISERS)
    audit = audit_for(request, pk)[1] if pk else None
    dockets = visibility.dockets(user).filter(~Q(stage__in=CLOSED_STAGES) | Q(pk=audit and audit.docket_id))
    initial: dict[str, Any] = {"starts_on": timezone.localdate()}
    if audit:
        team = list(audit.members.all())
        initial = {name: getattr(audit, name) for name in ("subject", "starts_on", "ends_on", "firm", "docket")}
        initial |= {
            "head": next((m.user_id for m in team if m.is_head), None),
            "members": [m.user_id for m in team if not m.is_head],
        }
    elif docket := dockets.filter(number=request.GET.get("docket", "")).first():
        initial |= {"docket": docket, "licensee": docket.application.licensee, "subject": docket.application.subject}
    form, auditors = (
        fields.Form(*bound(request), initial=initial),
        User.objects.filter(role__in=access.AUDITORS, is_active=True),
    )
    if audit is None:
        kinds = [(kind.value, kind.label) for kind in (Audit.Kind.PLANNED, Audit.Kind.INITIATIVE)]
        hint = _(
            "A planned audit joins the plan of the year in which it starts. An unplanned one needs 5 working days' notice."
        )
        form.fields.update(
            licensee=forms.ModelChoiceField(Licensee.objects, label=_("Licensee")),
            kind=forms.ChoiceField(
                label=_("Kind"), choices=kinds, initial=Audit.Kind.PLANNED, widget=forms.RadioSelect, help_text=hint
            ),
        )
    form.fields.update(
        docket=_DocketField(
            dockets, label=_("Docket"), required=False, help_text=_("It can be added once the application is filed.")
        ),
        subject=fields.paragraph(_("Subject"), rows=2),
        starts_on=fields.day(_("First day")),
        ends_on=fields.day(_("Expected last day")),
        head=forms.ModelChoiceField(auditors, label=_("Head of the team")),
        members=forms.ModelMultipleChoiceField(
            auditors, label=_("Members"), required=False, widget=forms.CheckboxSelectMultiple
        ),
        firm=forms.CharField(label=_("Outside firm"), required=False, max_length=planning.LONGEST_FIRM),
    )
    fixed: dict[str, Any] = {"audit": audit, "licensee": audit.licensee, "kind": audit.kind} if audit else {}
    return form_page(
        request,
        form,
        lambda **given: planning.arrange(actor=user, **given, **fixed).get_absolute_url(),
        title=_("Set the dates and the team") if audit else _("Open an audit"),
        trail=audit_trail(audit) if audit else audits_trail(),
        done=_("Saved."),
    )


def ask_for_audit(request: HttpRequest) -> HttpResponse:
    user, form = require(request.user, Role.SIGNATORY), fields.Form(*bound(request))
    form.fields["subject"] = fields.paragraph(_("What should be audited, and why"))
    ask = partial(planning.ask_for_audit, actor=user)
    return form_page(
        request,
        form,
        lambda subject: ask(subject=subject).get_absolute_url(),
        title=_("Ask for an audit"),
        trail=audits_trail(),
        submit=_("Send the request"),
    )


def refuse(request: HttpRequest, pk: int) -> HttpResponse:
    return audit_form(
        request,
        pk,
        is_organiser,
        planning.refuse_request,
        {"reason": fields.paragraph(_("Reason"))},
        title=_("Refuse the request"),
    )


def declare(request: HttpRequest, pk: int) -> HttpResponse:
    choices = [
        ("no", _("I have no conflict of interest with this licensee")),
        ("yes", _("I have a conflict of interest and cannot take part")),
    ]
    asked = forms.TypedChoiceField(
        label=_("Your declaration"), choices=choices, coerce=lambda value: value == "yes", widget=forms.RadioSelect
    )
    page = {"title": _("Declare whether you have a conflict of interest"), "submit": _("Declare")}
    return audit_form(request, pk, access.membership, planning.declare, {"has_conflict": asked}, **page)


def audit(request: HttpRequest, pk: int) -> HttpResponse:
    user, found = audit_for(request, pk)
    context = {
        "audit": found,
        "title": str(found),
        "trail": audits_trail(),
        "members": found.members.select_related("user"),
        "member": access.membership(user, found),
        "on_team": on_team(user, found),
        "organises": is_organiser(user, found),
        "is_utility": access.is_utility(user, found),
        "reads_papers": access.reads_working_papers(user, found),
        "unasked_until": information.unasked_until(found),
    }
    if access.is_party(user, found):
        context |= {
            "requests": found.requests.all(),
            "papers": found.papers.filter(request=None).select_related("file"),
        }
    if context["reads_papers"] and found.docket and found.version:
        amendments.follow(found.docket)
        context |= {
            "progress": progress.of_version(found.version),
            "to_look_at": found.state not in Audit.WITHOUT_EFFECT and unaudited.needs_ruling(found.docket),
        }
    return render(request, "audit/audit.html", context)
