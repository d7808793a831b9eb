"""Managing accounts and licensees."""

from functools import partial
from typing import Any

from django import forms
from django.db import transaction
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, render
from django.urls import reverse
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from core import accounts, events
from core.access import require
from core.forms import Form
from core.models import LICENSEE_ROLES, Licensee, Role, User
from core.pages import Link, bound, form_page, page_of


class _PersonForm(Form):
    name = forms.CharField(label=gettext_lazy("Name"), max_length=200)
    role = forms.ChoiceField(label=gettext_lazy("Role"))

    def __init__(self, *args: Any, manager: User, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        roles = [(role.value, role.label) for role in (LICENSEE_ROLES if manager.licensee else Role)]
        self.fields["role"] = forms.ChoiceField(label=_("Role"), choices=roles)
        if manager.licensee:
            self.fields.pop("licensee", None)


class InvitationForm(_PersonForm):
    email = forms.EmailField(label=gettext_lazy("E-mail address"), max_length=254)
    licensee = forms.ModelChoiceField(
        Licensee.objects,
        label=gettext_lazy("Licensee"),
        required=False,
        help_text=gettext_lazy("For a preparer or a signatory."),
    )


class PersonForm(_PersonForm):
    is_active = forms.BooleanField(label=gettext_lazy("Can sign in"), required=False)
    reset_second_factor = forms.BooleanField(
        label=gettext_lazy("Remove their second factor, after a lost phone"),
        required=False,
        help_text=gettext_lazy("They are signed out everywhere, and get a link by e-mail to choose a new password."),
    )


class LicenseeForm(forms.ModelForm):
    use_required_attribute = False

    class Meta:
        model = Licensee
        fields = ["name", "name_ka", "identifier"]


def _trail() -> list[Link]:
    return [Link(_("People"), reverse("people"))]


def people(request: HttpRequest) -> HttpResponse:
    return render(
        request,
        "core/people.html",
        {"page": page_of(request, accounts.managed_by(request.user)), "licensees": Licensee.objects.all()},
    )


def invite(request: HttpRequest) -> HttpResponse:
    manager = require(request.user, Role.ADMINISTRATOR, Role.SIGNATORY)
    return form_page(
        request,
        InvitationForm(*bound(request), manager=manager),
        partial(accounts.invite, actor=manager, licensee=manager.licensee),
        title=_("Invite a person"),
        trail=_trail(),
        intro=_("They get a link by e-mail and choose their own password."),
        submit=_("Send the invitation"),
        done=_("The invitation is on its way."),
    )


def person(request: HttpRequest, pk: int) -> HttpResponse:
    user = get_object_or_404(accounts.managed_by(request.user), pk=pk)
    manager = require(request.user)
    form = PersonForm(
        *bound(request), manager=manager, initial={"name": user.name, "role": user.role, "is_active": user.is_active}
    )
    return form_page(
        request,
        form,
        partial(accounts.change, actor=manager, user=user),
        title=user.email,
        trail=_trail(),
        done=_("Saved."),
    )


def licensee(request: HttpRequest, pk: int | None = None) -> HttpResponse:
    actor = require(request.user, Role.ADMINISTRATOR)
    form = LicenseeForm(*bound(request), instance=get_object_or_404(Licensee, pk=pk) if pk else None)

    @transaction.atomic
    def save(**fields: str) -> None:
        events.record(actor, "licensee.saved", form.save(), **fields)

    return form_page(
        request, form, save, title=_("Licensee") if pk else _("Add a licensee"), trail=_trail(), done=_("Saved.")
    )
