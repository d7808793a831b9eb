"""Determinations: published, and in draft."""

from functools import partial
from typing import Any

from django import forms
from django.contrib import messages
from django.db.models import F, Q
from django.http import Http404, HttpRequest, HttpResponse, HttpResponseBase
from django.shortcuts import get_object_or_404, redirect, render
from django.utils.translation import gettext as _
from django.views.decorators.http import require_POST

from core import files, jobs, languages
from core import forms as fields
from core.access import Refused, has_role, require
from core.models import Role
from core.pages import Link, bound, form_page, page_of
from filings.applications.inputs import recalculate as queue_recalculation
from filings.models import Docket
from filings.views.common import docket_trail, visible_docket
from tariffs import courts, determinations, register, runs, validity, voting
from tariffs.models import Determination, Vote


def listing(request: HttpRequest) -> HttpResponse:
    acts = determinations.published().defer("content").annotate(names=F("content__licensee"))
    page = page_of(request, acts.prefetch_related("orders", "corrects__orders").order_by("-adopted_at"))
    for act in page:
        act.licensee_name = languages.in_language(*act.names[:2])
    return render(request, "tariffs/determinations.html", {"title": _("Determinations"), "page": page})


def determination(request: HttpRequest, number: str) -> HttpResponseBase:
    act = get_object_or_404(determinations.published(), number=number)
    file = act.pdf_ka if languages.is_georgian() else act.pdf
    if "pdf" in request.GET and file:
        return files.download(file)
    standing, orders = register.standing(act), register.original(act).standing_orders
    context = {
        "title": str(act),
        "trail": docket_trail(act.docket),
        "file": file,
        "job": None if file else jobs.latest(determinations.make_files, determination_id=act.pk),
        "erratum": standing if standing != act else None,
        "orders": orders,
        "replacement": determinations.published().filter(replaces=standing).first() if orders else None,
        "is_drafter": has_role(request.user, *determinations.DRAFTERS),
        "possible_orders": courts.possible(orders),
    }
    return render(request, "tariffs/determination.html", determinations.context(act) | context)


def draft_or_404(docket: Docket) -> Determination:
    act = determinations.draft_of(docket)
    if act is None:
        raise Http404
    return act


def draft_trail(act: Determination) -> list[Link]:
    return [*docket_trail(act.docket), Link(str(act), act.get_absolute_url())]


def write(request: HttpRequest, number: str) -> HttpResponse:
    user, docket = require(request.user, *determinations.DRAFTERS), visible_docket(request, number)
    act, corrected = determinations.draft_of(docket), determinations.to_correct(docket)
    first, last = validity.offered(docket)
    initial: dict[str, Any] = {
        "valid_from": first,
        "valid_until": last,
        "seen": act.revision if act else 0,
        "keep_run": True,
    }
    if model := act or corrected:
        initial |= {"refuse": model.run_id is None} | (
            {name: getattr(model, name) for name in ("valid_from", "valid_until")} if model.run_id else {}
        )
    if act:
        initial |= {
            "reasoning": act.reasoning,
            "reasoning_ka": act.reasoning_ka,
            "keep_run": bool(corrected and act.run_id == corrected.run_id),
        }
    form = fields.GuardedForm(*bound(request), initial=initial)
    form.fields.update(
        reasoning=fields.paragraph(
            _("What is corrected, and why") if corrected else _("Reasoning"), longest=100_000, rows=12
        ),
        reasoning_ka=fields.paragraph(_("The same in Georgian"), required=False, longest=100_000, rows=6),
        valid_from=fields.day(_("First day of validity"), required=False),
        valid_until=fields.day(_("Last day of validity"), required=False),
        refuse=forms.BooleanField(label=_("Refuse the application and set no tariff"), required=False),
    )
    if corrected and corrected.run_id:
        hint = _("Clear this to take a new calculation, after the parameters or the rules have been corrected.")
        form.fields["keep_run"] = forms.BooleanField(
            label=_("Keep the tariffs as they were calculated"), required=False, help_text=hint
        )
    return form_page(
        request,
        form,
        lambda **given: determinations.draft(actor=user, docket=docket, **given).get_absolute_url(),
        title=_("Draft an erratum") if corrected else _("Draft the determination"),
        trail=docket_trail(docket),
        intro=_(
            "The tariffs, the bridge and the answers to comments are filled in from the record. A change ends the vote on the present text."
        ),
        submit=_("Save the draft"),
    )


def draft(request: HttpRequest, number: str) -> HttpResponse:
    user = require(request.user, *determinations.DRAFTERS)
    act = draft_or_404(visible_docket(request, number))
    count = voting.Count(act)
    uncounted = act.votes.exclude(pk__in=[each.pk for each in count.counted])
    context = {
        "title": str(act),
        "trail": docket_trail(act.docket),
        "obstacles": list(determinations.obstacles(act)),
        "consequences": list(validity.consequences(act)),
        "count": count,
        "has_audited": act.docket.audits.filter(Q(members__user=user) | Q(findings__author=user)).exists(),
        "stands_aside": user.pk in count.aside,
        "earlier_votes": uncounted.select_related("commissioner"),
    }
    return render(request, "tariffs/determination.html", determinations.context(act) | context)


def vote(request: HttpRequest, number: str) -> HttpResponse:
    user, act = require(request.user, Role.COMMISSIONER), draft_or_404(visible_docket(request, number))
    form = fields.GuardedForm(*bound(request), initial={"seen": voting.Count(act).seen})
    form.fields["choice"] = forms.ChoiceField(
        label=_("Your vote"), choices=Vote.Choice.choices, widget=forms.RadioSelect
    )
    cast = partial(determinations.vote, actor=user, act=act)
    return form_page(
        request,
        form,
        cast,
        title=_("Vote on the determination"),
        trail=draft_trail(act),
        submit=_("Vote"),
        done=_("Your vote is recorded."),
    )


def adopt(request: HttpRequest, number: str) -> HttpResponse:
    user, docket = require(request.user, Role.COMMISSIONER), visible_docket(request, number)
    if determinations.draft_of(docket) is None and (adopted := determinations.to_correct(docket)):
        return redirect(adopted)
    act = draft_or_404(docket)
    final = _("It is numbered and published at once, and can never be changed. A mistake needs an erratum.")
    return form_page(
        request,
        fields.GuardedForm(*bound(request), initial={"seen": voting.Count(act).seen}),
        lambda seen: determinations.adopt(actor=user, act=act, seen=seen).get_absolute_url(),
        title=_("Adopt the determination"),
        trail=draft_trail(act),
        intro="\n\n".join([final, *validity.consequences(act)]),
        submit=_("Adopt and publish"),
        done=_("It is adopted and published."),
    )


@require_POST
def recalculate(request: HttpRequest, number: str) -> HttpResponse:
    require(request.user, *determinations.DRAFTERS)
    docket = visible_docket(request, number)
    if docket.version is None:
        raise Refused(_("Nothing has been filed yet."))
    queue_recalculation(docket)
    messages.success(
        request, _("The calculation is up to date.") if runs.current(docket) else _("The tariffs are being calculated.")
    )
    return redirect(docket)
