"""The monthly generation tariff: its sources, contracts, data and publication."""

from datetime import date
from decimal import Decimal
from functools import partial
from typing import Any

from django import forms
from django.core.exceptions import PermissionDenied
from django.http import Http404, HttpRequest, HttpResponse
from django.http.response import HttpResponseBase
from django.shortcuts import get_object_or_404, render
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext as _

from core import files, languages
from core import forms as fields
from core.access import Visitor, has_role, require
from core.models import Licensee, Role
from core.pages import Link, form_page, page_of
from cycles import access
from cycles.models import GasContract, GasSource, MonthlyDatum
from cycles.monthly_tariffs import monthly
from cycles.views.common import answer_page, figures_form, form_of, or_back, source_trail
from filings.forms import NumberField
from filings.proceeding.calendar import Calendar

Kind = MonthlyDatum.Kind


def _month(text: str) -> date:
    try:
        return date.fromisoformat(f"{text}-01")
    except ValueError:
        raise Http404 from None


def _sees_datum(visitor: Visitor, datum: MonthlyDatum) -> bool:
    return access.is_party(visitor, datum.source.licensee_id) or access.own_licensee(visitor) == monthly.reporter(
        datum.source, datum.kind
    )


def sources(request: HttpRequest) -> HttpResponse:
    found = GasSource.objects.select_related("licensee")
    context = {
        "title": _("Monthly generation tariffs"),
        "trail": source_trail()[:1],
        "sources": [(each, each.tariffs.last()) for each in found],
        "actions": [Link(_("Add a source"), reverse("add-gas-source"))]
        if has_role(request.user, *access.DECIDERS)
        else [],
    }
    return render(request, "cycles/gas_sources.html", context)


def add_source(request: HttpRequest) -> HttpResponse:
    user = require(request.user, *access.DECIDERS)
    form = form_of(
        request,
        licensee=forms.ModelChoiceField(Licensee.objects, label=_("Licensee")),
        name=forms.CharField(label=_("Name of the plant or block"), max_length=200),
        dispatcher=forms.ModelChoiceField(Licensee.objects, label=_("Dispatch licensee")),
        transporter=forms.ModelChoiceField(Licensee.objects, label=_("Gas transport licensee")),
        first_month=fields.month(_("First month")),
    )
    act = partial(monthly.add_source, actor=user)
    return form_page(
        request,
        form,
        lambda **given: act(**given).get_absolute_url(),
        title=_("Add a source"),
        trail=source_trail(),
        done=_("Saved."),
    )


def _month_row(visitor: Visitor, month: monthly.Month, calendar: Calendar) -> dict[str, Any]:
    source, name, links = month.source, f"{month.start:%Y-%m}", []
    for kind in Kind:
        if month.has_ended and access.own_licensee(visitor) == monthly.reporter(source, kind):
            label = _("Correct the data: %(kind)s") if kind in month.latest else _("Send the data: %(kind)s")
            links.append(Link(label % {"kind": kind.label}, reverse("send-datum", args=[source.pk, name, kind])))
    if month.basis and has_role(visitor, *access.DECIDERS):
        label = _("Publish the revised tariff") if month.tariffs else _("Publish the month's tariff")
        links.append(Link(label, reverse("publish-month", args=[source.pk, name])))
    return {
        "month": month,
        "name": name,
        "links": links,
        "data": [each for each in month.data if _sees_datum(visitor, each)],
        "data_due": month.data_due(calendar),
    }


def source(request: HttpRequest, pk: int) -> HttpResponse:
    found, visitor, calendar = get_object_or_404(GasSource, pk=pk), request.user, Calendar()
    is_party, page = (
        access.is_party(visitor, found.licensee_id),
        page_of(request, list(monthly.months(found))[::-1], size=12),
    )
    can_submit = access.own_licensee(visitor) == found.licensee_id and has_role(visitor, Role.SIGNATORY)
    context = {
        "title": str(found),
        "trail": source_trail(),
        "source": found,
        "page": page,
        "months": [_month_row(visitor, month, calendar) for month in page],
        "contracts": found.contracts.all() if is_party else found.contracts.filter(state=GasContract.State.CONSENTED),
        "is_party": is_party,
        "can_answer": has_role(visitor, *access.DECIDERS),
        "actions": [Link(_("Submit the gas contract"), reverse("submit-contract", args=[pk]))] if can_submit else [],
    }
    return render(request, "cycles/gas_source.html", context)


def submit_contract(request: HttpRequest, pk: int) -> HttpResponse:
    found, today = get_object_or_404(GasSource, pk=pk), timezone.localdate()
    user = access.require_own(request.user, found.licensee_id, Role.SIGNATORY)
    form = form_of(
        request,
        {"first_month": today, "last_month": today},
        first_month=fields.month(_("First month")),
        last_month=fields.month(_("Last month")),
        price=NumberField(label=_("Price of gas (tetri/m³)")),
        settlement=fields.paragraph(_("Settlement terms"), longest=2000),
        file=forms.FileField(label=_("The contract")),
    )
    return form_page(
        request,
        form,
        partial(monthly.submit_contract, actor=user, source=found),
        title=_("Submit the gas contract"),
        trail=source_trail(found),
        intro=_(
            "It is due by the 15th of its first month. With consent, its price, settlement terms and validity become public; the document does not."
        ),
        submit=_("Submit"),
        done=_("Saved."),
    )


def answer_contract(request: HttpRequest, pk: int) -> HttpResponse:
    user, contract = require(request.user, *access.DECIDERS), get_object_or_404(GasContract, pk=pk)
    months = f"{languages.month(contract.first_month)} – {languages.month(contract.last_month)}"
    return answer_page(
        request,
        lambda consent, reason: monthly.answer_contract(actor=user, contract=contract, consent=consent, reason=reason),
        title=_("Answer on the gas contract"),
        intro=f"{months}: {languages.number(contract.price, 3)} {_('tetri/m³')}. {contract.settlement}",
        yes=_("Consent"),
        hint=_("A refusal needs one. With consent, write any conditions here; they are public."),
        trail=source_trail(contract.source),
        papers=[Link(_("The contract"), reverse("contract-file", args=[pk]))],
    )


def contract_file(request: HttpRequest, pk: int) -> HttpResponseBase:
    contract = get_object_or_404(GasContract, pk=pk)
    if not access.is_party(require(request.user), contract.source.licensee_id):
        raise PermissionDenied
    return files.download(contract.file)


def datum_file(request: HttpRequest, pk: int) -> HttpResponseBase:
    datum = get_object_or_404(MonthlyDatum, pk=pk)
    if not _sees_datum(require(request.user), datum):
        raise PermissionDenied
    return files.download(datum.file)


def send_datum(request: HttpRequest, pk: int, month: str, kind: str) -> HttpResponse:
    found, start = get_object_or_404(GasSource, pk=pk), _month(month)
    if kind not in Kind.values:
        raise Http404
    user, unit = (
        access.require_own(request.user, monthly.reporter(found, kind)),
        _("kWh") if kind == Kind.ENERGY else _("m³"),
    )
    form = form_of(
        request,
        value=NumberField(label=f"{Kind(kind).label} ({unit})"),
        file=forms.FileField(label=_("Supporting document")),
    )
    if found.data.filter(month=start, kind=kind).exists():
        form.fields.update(
            corrected_because=fields.paragraph(_("Why the figure is corrected"), longest=2000),
            corrected_on=fields.day(_("Day of the correction")),
        )
    act = partial(monthly.send_datum, actor=user, source=found, month=start, kind=kind)
    return form_page(
        request,
        form,
        act,
        title=f"{Kind(kind).label}, {languages.month(start)}",
        trail=source_trail(found),
        submit=_("Send"),
        done=_("Saved."),
    )


def publish(request: HttpRequest, pk: int, month: str) -> HttpResponse:
    user, found, start = require(request.user, *access.DECIDERS), get_object_or_404(GasSource, pk=pk), _month(month)

    def act(seen: str, reason: str = "", **rates: Decimal | None) -> None:
        monthly.publish(actor=user, source=found, month=start, rates=rates, reason=reason, seen=seen)

    def show() -> HttpResponse:
        current, slots = monthly.month_of(found, start), monthly.frame_for(start).slots
        reason: dict[str, Any] = (
            {"reason": fields.paragraph(_("Why the tariff is revised"), longest=2000, help_text=_("It is public."))}
            if current.tariffs
            else {}
        )
        initial: dict[str, Any] = {**monthly.last_rates(found, start), "seen": str(current.basis)}
        return form_page(
            request,
            figures_form(
                request, {each.name: slots[each.name] for each in monthly.rates_for(found, start)}, initial, **reason
            ),
            act,
            title=_("Publish the tariff for %(month)s") % {"month": languages.month(start)},
            trail=source_trail(found),
            submit=_("Publish"),
            done=_("A monthly tariff is published."),
            template="cycles/publish_month.html",
            context={"month": current},
        )

    return or_back(request, found.get_absolute_url(), show)
