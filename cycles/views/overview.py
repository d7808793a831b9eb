"""A licensee's page between determinations: its balance, its reports, and what it can file."""

from collections.abc import Iterator
from datetime import date
from itertools import accumulate
from typing import Any

from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext as _

from core.access import Visitor, has_role
from core.models import Licensee, Role
from core.pages import Link, page_of
from cycles import access, record, waiting
from cycles.assets import investments
from cycles.corrections import account_statement, adjusting, balance, follow_ups, losses, price_caps, reports
from cycles.models import PastPlan
from cycles.views.common import Button, cycles_trail
from rulebook.interim import annual_report
from rulebook.methodologies import METHODOLOGIES, guaranteed_capacity, normative_losses
from rulebook.methodologies.adjustments import MID_PERIOD, PURCHASE_PRICE
from rulebook.methodologies.merger import MERGERS
from rulebook.methodologies.short_filings import FUEL_ADJUSTMENT
from tariffs.models import Merger


def listing(request: HttpRequest) -> HttpResponse:
    if own := access.own_licensee(request.user):
        return redirect("cycle", own)
    actions = [Link(_("Record a merger"), reverse("enter-merger"))] if has_role(request.user, *access.DECIDERS) else []
    context = {
        "title": _("Annual reports and corrections"),
        "trail": cycles_trail()[:1],
        "page": page_of(request, Licensee.objects.all()),
        "actions": actions,
    }
    return render(request, "cycles/licensees.html", context)


def _years(visitor: Visitor, licensee: Licensee, methodology_id: str) -> Iterator[dict[str, Any]]:
    is_own, this_year = access.own_licensee(visitor) == licensee.pk, timezone.localdate().year
    of_activity = {"licensee": licensee, "methodology_id": methodology_id}
    found = list(access.reports(visitor).filter(**of_activity))
    entered = {each.year: each for each in PastPlan.objects.filter(**of_activity)}
    opened = {each.year: each for each in access.investment_plans(visitor).filter(**of_activity)}
    planned, agreed = (
        reports.years_with_plan(licensee, methodology_id),
        investments.agreed_years(licensee, methodology_id),
    )
    for year in sorted({*planned, *(agreed if is_own else ()), *opened, *(each.year for each in found)}):
        own, args = [each for each in found if each.year == year], [methodology_id, year]
        is_partial, buttons = year == this_year, []
        can_report = year < this_year or (is_partial and annual_report.is_revenue_cap(methodology_id))
        if is_own and year in planned and can_report and not any(each.is_partial == is_partial for each in own):
            label = _("Report the past months of %(year)s") if is_partial else _("Start the annual report for %(year)s")
            buttons.append(Button(label % {"year": year}, reverse("start-report", args=args)))
        if is_own and year in agreed and year not in opened:
            buttons.append(
                Button(
                    _("Open the investment plan for %(year)s") % {"year": year}, reverse("open-investments", args=args)
                )
            )
        yield {
            "year": year,
            "act": max(
                record.acts_by_unit(licensee.pk, methodology_id, year).values(), key=record.turn_of, default=None
            ),
            "entered": entered.get(year),
            "papers": [*own, *filter(None, [opened.get(year)])],
            "buttons": buttons,
        }


def _filings(licensee: Licensee, methodology_id: str, lines: list[balance.Line]) -> Iterator[Button]:
    this_year = timezone.localdate().year

    def button(label: str, kind: str, detail: object = "") -> Button:
        return Button(label, f"{reverse('start-follow-up', args=[kind, methodology_id])}?of={detail}")

    if _can_adjust(licensee, methodology_id, lines):
        yield button(_("Start the mid-period adjustment"), "mid-period")
    if methodology_id == PURCHASE_PRICE.adjusts:
        for year in reports.years_with_plan(licensee, methodology_id):
            if year >= this_year and not follow_ups.made(licensee.pk, PURCHASE_PRICE, year):
                yield button(
                    _("Ask to adjust the purchase price for %(year)s") % {"year": year}, "purchase-price", year
                )
    if methodology_id == guaranteed_capacity.OF_2019.id:
        for unit in adjusting.fuel_units(licensee, this_year):
            if not follow_ups.made(licensee.pk, FUEL_ADJUSTMENT, this_year, [unit]):
                yield button(": ".join(filter(None, (_("Ask for the one-time fuel adjustment"), unit))), "fuel", unit)
    merger = Merger.objects.filter(successor=licensee, methodology_id=methodology_id).last()
    if merger and not record.act_for(licensee.pk, MERGERS[methodology_id].id, merger.year):
        yield button(_("Apply for the consolidated tariff"), "merger")


def _can_adjust(licensee: Licensee, methodology_id: str, lines: list[balance.Line]) -> bool:
    is_called_for = methodology_id in MID_PERIOD and any(line.calls_for_adjustment for line in lines)
    return is_called_for and bool(adjusting.remaining(licensee, methodology_id))


def _activity(visitor: Visitor, licensee: Licensee, methodology_id: str) -> dict[str, Any]:
    lines = balance.lines(licensee.pk, methodology_id)
    running = list(accumulate(line.outstanding for line in lines))
    can_order = has_role(visitor, *access.DECIDERS) and _can_adjust(licensee, methodology_id, lines)
    family = record.family(licensee.pk, methodology_id) - {licensee.pk}
    return {
        "methodology": METHODOLOGIES[methodology_id],
        "lines": list(zip(lines, running, strict=True)),
        "ledgers": account_statement.ledgers(licensee.pk, methodology_id, lines),
        "revenues": list(account_statement.revenues(licensee.pk, methodology_id)),
        "owed": running[-1] if running else 0,
        "size": abs(running[-1]) if running else 0,
        "merged_with": Licensee.objects.filter(pk__in=family),
        "years": list(_years(visitor, licensee, methodology_id)),
        "buttons": list(_filings(licensee, methodology_id, lines))
        if access.own_licensee(visitor) == licensee.pk
        else [],
        "order_url": reverse("order-adjustment", args=[licensee.pk, methodology_id]) if can_order else "",
    }


def _losses(visitor: Visitor, licensee: Licensee) -> dict[str, Any] | None:
    acts = record.acts([licensee.pk], normative_losses.METHODOLOGY.id)
    if not acts or not access.is_party(visitor, licensee.pk):
        return None
    this_year, is_own = timezone.localdate().year, access.own_licensee(visitor) == licensee.pk
    ended = sorted({year for act in acts for year in record.years_of(act) if year < this_year})
    move = Button(
        _("Ask to move losses between levels"),
        reverse("start-follow-up", args=["losses", normative_losses.METHODOLOGY.id]),
    )
    return {
        "reports": losses.latest().filter(licensee=licensee),
        "years": ended if is_own else [],
        "buttons": [move] if is_own and losses.approved(licensee, this_year) else [],
        "recalculate_url": f"{reverse('start-application')}?methodology={normative_losses.METHODOLOGY.id}"
        if is_own
        else "",
    }


def _price_caps(visitor: Visitor, licensee: Licensee) -> Iterator[dict[str, Any]]:
    for methodology_id in price_caps.METHODOLOGY_IDS:
        if acts := record.acts([licensee.pk], methodology_id):
            frame, links = record.frame_of(acts[-1]), []
            if access.own_licensee(visitor) == licensee.pk:
                is_last = timezone.localdate() >= date(frame.years[-1], 1, 1)
                start = f"{reverse('start-application')}?methodology={methodology_id}&year={frame.years[-1] if is_last else frame.year}"
                links.append(
                    Link(
                        _("Apply for the next regulatory period") if is_last else _("Recalculate next year's caps"),
                        start,
                    )
                )
                if has_role(visitor, Role.SIGNATORY):
                    links.append(
                        Link(_("Submit differentiated tariffs"), reverse("submit-prices", args=[methodology_id]))
                    )
            lists = access.price_lists(visitor).filter(licensee=licensee, methodology_id=methodology_id)
            yield {"methodology": frame.methodology, "links": links, "lists": lists}


def cycle(request: HttpRequest, pk: int) -> HttpResponse:
    licensee, visitor = get_object_or_404(Licensee, pk=pk), request.user
    enter = Link(_("Enter a past determination"), reverse("choose-past-plan", args=[pk]))
    context = {
        "title": str(licensee),
        "trail": cycles_trail(),
        "actions": [enter] if has_role(visitor, *access.DECIDERS) else [],
        "activities": [_activity(visitor, licensee, each) for each in waiting.activities(licensee)],
        "losses": _losses(visitor, licensee),
        "price_caps": list(_price_caps(visitor, licensee)),
    }
    return render(request, "cycles/cycle.html", context)
