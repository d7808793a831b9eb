"""The page on which a person makes and revokes their API tokens."""

from django import forms
from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse
from django.utils.translation import gettext as _
from django.views.decorators.http import require_POST

from api import tokens
from core.access import Refused, require
from core.forms import Form
from core.pages import Link, bound

MOST_ENDED_SHOWN = 10


def listing(request: HttpRequest) -> HttpResponse:
    user, form = require(request.user), Form(*bound(request), initial={"days": 90})
    form.fields.update(
        name=forms.CharField(label=_("Name"), max_length=100, help_text=_("The program that will use it.")),
        days=forms.TypedChoiceField(
            label=_("Valid for"),
            coerce=int,
            choices=[(days, _("%(count)s days") % {"count": days}) for days in tokens.LIFETIMES],
        ),
        can_write=forms.BooleanField(label=_("It may file and record in my name, and not only read"), required=False),
    )
    trail = [Link(user.name, reverse("account"))]
    if form.is_bound and form.is_valid():
        try:
            secret = tokens.make(actor=user, **form.cleaned_data)
        except Refused as refusal:
            form.add_error(None, str(refusal))
        else:
            # Shown in this answer, and not after a redirect, so that it never lies in a session or a cookie.
            trail.append(Link(_("API tokens"), request.path))
            return render(
                request, "api/new_token.html", {"title": _("Your new token"), "trail": trail, "secret": secret}
            )
    in_use = list(tokens.in_use(user))
    context = {
        "title": _("API tokens"),
        "trail": trail,
        "form": form,
        "submit": _("Make the token"),
        "in_use": in_use,
        "ended": tokens.of(user).exclude(pk__in=[token.pk for token in in_use])[:MOST_ENDED_SHOWN],
    }
    return render(request, "api/tokens.html", context)


@require_POST
def revoke(request: HttpRequest, pk: int) -> HttpResponse:
    user = require(request.user)
    tokens.revoke(actor=user, token=get_object_or_404(tokens.of(user), pk=pk))
    messages.success(request, _("The token is revoked."))
    return redirect("tokens")
