"""Signing in: the password, then the second factor."""

import secrets
from base64 import b32encode
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

import django_otp
import segno
from django import forms
from django.contrib import messages
from django.contrib.auth import views as auth
from django.contrib.auth.forms import AuthenticationForm, PasswordChangeForm
from django.db import transaction
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.urls import reverse, reverse_lazy
from django.utils.safestring import mark_safe
from django.utils.translation import get_language, gettext_lazy
from django.utils.translation import gettext as _
from django_otp.plugins.otp_static.models import StaticDevice, StaticToken
from django_otp.plugins.otp_totp.models import TOTPDevice

from core import accounts, events, throttle
from core.access import Refused, require
from core.forms import Form
from core.models import User
from core.pages import Link, bound, form_page

RECOVERY_CODES = 8


@contextmanager
def _attempt_at_password(request: HttpRequest, email: str) -> Iterator[None]:
    limits = {
        throttle.FAILED_SIGN_INS_BY_ADDRESS: throttle.client_address(request),
        throttle.FAILED_SIGN_INS_BY_ACCOUNT: email,
    }
    if any(limit.count(who) for limit, who in limits.items()):
        raise forms.ValidationError(_("Too many attempts have failed. Try again in 15 minutes."))
    yield
    for limit, who in limits.items():
        limit.give_back(who)


class SignInForm(AuthenticationForm):
    use_required_attribute = False

    def clean(self) -> dict[str, Any]:
        assert self.request
        if self.errors:
            return self.cleaned_data
        with _attempt_at_password(self.request, self.cleaned_data.get("username", "")):
            try:
                return super().clean()
            except forms.ValidationError:
                raise forms.ValidationError(_("The e-mail address or the password is wrong.")) from None


class SignIn(auth.LoginView):
    form_class = SignInForm
    template_name = "core/sign_in.html"

    def form_valid(self, form: AuthenticationForm) -> HttpResponse:
        User.objects.filter(pk=form.get_user().pk).update(language=get_language())
        return super().form_valid(form)


class SetPassword(auth.PasswordResetConfirmView):
    template_name = "core/set_password.html"
    success_url = reverse_lazy("sign-in")

    @transaction.atomic
    def form_valid(self, form: Any) -> HttpResponse:
        response = super().form_valid(form)
        events.record(form.user, "account.password_set", form.user)
        return response


class ChangePasswordForm(PasswordChangeForm):
    """Throttled, or a browser left signed in would allow any number of guesses."""

    def __init__(self, *args: Any, request: HttpRequest, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.request = request

    def clean_old_password(self) -> str:
        with _attempt_at_password(self.request, self.user.get_username()):
            return super().clean_old_password()


class ChangePassword(auth.PasswordChangeView):
    form_class = ChangePasswordForm
    template_name = "core/form.html"
    success_url = reverse_lazy("account")
    extra_context = {"submit": gettext_lazy("Save")}

    def get_form_kwargs(self) -> dict[str, Any]:
        return super().get_form_kwargs() | {"request": self.request}

    @transaction.atomic
    def form_valid(self, form: Any) -> HttpResponse:
        response = super().form_valid(form)
        events.record(form.user, "account.password_changed", form.user)
        messages.success(self.request, _("Saved."))
        return response


class EmailForm(Form):
    email = forms.EmailField(label=gettext_lazy("E-mail address"))


def forgot_password(request: HttpRequest) -> HttpResponse:
    def send(email: str) -> None:
        flooding = throttle.PUBLIC_FORMS.count(throttle.client_address(request)) or throttle.MAIL_TO_ONE_PERSON.count(
            email
        )
        if not flooding and (user := User.objects.filter(email__iexact=email).first()):
            accounts.send_password_link(user)

    return form_page(
        request,
        EmailForm(*bound(request)),
        send,
        title=_("Forgotten password"),
        trail=[Link(_("Sign in"), reverse("sign-in"))],
        submit=_("Send me a link"),
        done=_("If that address has an account, a link is on its way."),
    )


class CodeForm(Form):
    code = forms.CharField(
        label=gettext_lazy("Code"),
        max_length=20,
        widget=forms.TextInput({"autocomplete": "one-time-code", "class": "short"}),
    )


def _wrong_code() -> Refused:
    return Refused(
        _("The code is wrong, or was tried too soon after a wrong one. Wait a moment and try the next."), field="code"
    )


def second_factor(request: HttpRequest) -> HttpResponse:
    user = require(request.user)

    def verify(code: str) -> str:
        code = code.replace(" ", "").lower()
        with transaction.atomic():
            kind = TOTPDevice if len(code) == 6 else StaticDevice
            device = kind.objects.select_for_update().filter(user=user, confirmed=True).first()
            passed = device and device.verify_token(code)
        if not passed:
            raise _wrong_code()
        # A copy of the cookie that was taken before this step must gain nothing by it.
        request.session.cycle_key()
        django_otp.login(request, device)
        return str(request.session.pop("after_second_factor", reverse("desk")))

    intro = _("Enter the code from your authenticator app, or one of your recovery codes.")
    return form_page(
        request, CodeForm(*bound(request)), verify, title=_("Second step"), trail=[], intro=intro, submit=_("Continue")
    )


def _offered_device(request: HttpRequest, user: User) -> TOTPDevice:
    """Each session gets a key of its own, or someone with only the password could read the one that is chosen."""
    unconfirmed = TOTPDevice.objects.filter(user=user, confirmed=False)
    device = unconfirmed.filter(name=request.session.get("offered_device", "")).first()
    if device is None:
        unconfirmed.delete()
        device = TOTPDevice.objects.create(user=user, name=secrets.token_hex(16), confirmed=False)
        request.session["offered_device"] = device.name
    return device


def second_factor_setup(request: HttpRequest) -> HttpResponse:
    user = require(request.user)
    if django_otp.user_has_device(user):
        return redirect("account")
    device = _offered_device(request, user)
    form = CodeForm(*bound(request))
    if form.is_bound and form.is_valid():
        if device.verify_token(form.cleaned_data["code"].replace(" ", "")):
            return render(request, "core/recovery_codes.html", {"codes": _confirm(request, user, device)})
        form.add_error("code", str(_wrong_code()))
    picture = segno.make(device.config_url).svg_inline(scale=4, light="#fff", title=_("QR code"))
    context = {"form": form, "picture": mark_safe(picture), "secret": b32encode(device.bin_key).decode()}
    return render(
        request, "core/second_factor_setup.html", context | {"compulsory": accounts.needs_second_factor(user)}
    )


@transaction.atomic
def _confirm(request: HttpRequest, user: User, device: TOTPDevice) -> list[str]:
    device.confirmed = True
    device.save()
    recovery = StaticDevice.objects.create(user=user)
    codes = [recovery.token_set.create(token=StaticToken.random_token()).token for _code in range(RECOVERY_CODES)]
    django_otp.login(request, device)
    events.record(user, "account.second_factor_set", user)
    return codes


def account(request: HttpRequest) -> HttpResponse:
    return render(
        request, "core/account.html", {"has_second_factor": django_otp.user_has_device(require(request.user))}
    )
