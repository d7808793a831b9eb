"""The rates of VAT."""

from functools import partial

from django import forms
from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.urls import reverse
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from core import forms as fields
from core.access import has_role, require
from core.pages import Link, bound, form_page
from filings.forms import NumberField
from rulebook.engine.units import PERCENT
from tariffs import vat
from tariffs.models import VatRate, vat_setting


class RateForm(fields.Form):
    percent = NumberField(label=gettext_lazy("Rate, in percent"), unit=PERCENT)
    first_day = fields.day(gettext_lazy("First day of validity"))
    source = forms.CharField(label=gettext_lazy("Legal basis"), max_length=300)


class WithdrawalForm(fields.Form):
    rate = forms.ModelChoiceField(
        VatRate.objects.filter(withdrawn_at=None), label=gettext_lazy("Rate, in percent"), widget=forms.RadioSelect
    )
    reason = fields.paragraph(gettext_lazy("Reason"))


def _trail() -> list[Link]:
    return [Link(_("Tariffs in force"), reverse("register")), Link(_("Rates of VAT"), reverse("vat-rates"))]


def listing(request: HttpRequest) -> HttpResponse:
    context = {
        "title": _("Rates of VAT"),
        "trail": _trail()[:1],
        "rates": VatRate.objects.all(),
        "fallback": vat_setting(),
        "can_edit": has_role(request.user, *vat.KEEPERS),
    }
    return render(request, "tariffs/vat.html", context)


def enter(request: HttpRequest) -> HttpResponse:
    return form_page(
        request,
        RateForm(*bound(request)),
        partial(vat.enter, actor=require(request.user, *vat.KEEPERS)),
        title=_("Enter a rate of VAT"),
        trail=_trail(),
        intro=_("The register and bills use the rate of the day shown. An adopted act keeps the rate that it had."),
    )


def withdraw(request: HttpRequest) -> HttpResponse:
    return form_page(
        request,
        WithdrawalForm(*bound(request)),
        partial(vat.withdraw, actor=require(request.user, *vat.KEEPERS)),
        title=_("Withdraw a rate entered by mistake"),
        trail=_trail(),
    )
