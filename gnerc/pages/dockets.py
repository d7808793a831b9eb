"""The list of dockets, and a docket's own page."""

from collections.abc import Iterator
from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from typing import Any

from django.contrib.auth.models import AnonymousUser
from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext as _

from audit import access, unaudited
from audit.models import Audit
from core.access import Visitor, has_role
from core.caching import while_unchanged
from core.models import Role, Visibility
from core.pages import Link, page_of
from filings import taken_down, visibility
from filings.applications.drafts import AMENDABLE
from filings.models import Comment, Docket, Flaw, Hearing, Stage
from filings.proceeding import notices, periodic
from filings.proceeding.deadlines import Deadlines
from filings.proceeding.transitions import is_open
from filings.views.common import visible_docket
from gnerc.pages.search import FilterForm
from rulebook.engine.graph import Node
from tariffs import determinations, register, runs, vat
from tariffs.models import Determination, Run


def listing(request: HttpRequest) -> HttpResponse:
    form = FilterForm(request.GET)
    page = page_of(request, visibility.dockets(request.user).filter(form.of_docket()), size=25)
    return render(request, "pages/dockets.html", {"title": _("Dockets"), "form": form, "page": page})


@dataclass(frozen=True)
class Milestone:
    label: str
    day: date | None
    is_done: bool
    is_deadline: bool = False


def _timeline(deadlines: Deadlines, hearing: Hearing | None, act: Determination | None) -> list[Milestone]:
    docket = deadlines.docket

    def step(label: str, done_on: date | None, due_on: date | None) -> Milestone:
        return Milestone(label, done_on or due_on, done_on is not None, done_on is None)

    closed = docket.comments_until if docket.comments_until and not docket.takes_comments else None
    if hearing and hearing.state == Hearing.State.HELD and not docket.heard_on and not docket.is_closed:
        hearing = None  # Another is needed.
    found = [
        step(_("Filed"), docket.filed_on, docket.filing_due_on),
        *([step(_("Correction of a flaw"), None, deadlines.correction)] if docket.stage == Stage.FLAWED else []),
        step(_("Accepted"), docket.accepted_on, deadlines.completeness if docket.stage == Stage.SUBMITTED else None),
        step(_("Comments"), closed, docket.comments_until),
        Milestone(
            _("Hearing"), timezone.localdate(hearing.starts_at) if hearing else None, docket.heard_on is not None
        ),
        step(_("Decision"), timezone.localdate(act.adopted_at) if act else None, deadlines.decision),
    ]
    return [each for each in found if each.is_done] if docket.is_closed else found


def _figures(docket: Docket, filed: Run | None, allowed: Run | None, vat_percent: Decimal) -> dict[str, Any]:
    """Each published figure as it was when the docket opened, as requested and as allowed; and a household's bill."""
    shown = filed or allowed
    if shown is None:
        return {}
    of = docket.application
    present = register.in_force(timezone.localdate(docket.opened_at)).filter(
        licensee=of.licensee_id, activity=register.activity_of(of.methodology_id)
    )
    before: dict[str, Node] = {each.key: each.node for each in present.exclude(determination__docket=docket)}
    asked, given = ({node.key: node for node in run.published} if run else {} for run in (filed, allowed))
    rows = [(node, before.get(node.key), asked.get(node.key), given.get(node.key)) for node in shown.published]
    kwh = Decimal(register.TYPICAL_KWH)
    bills = {
        name: register.Bill(kwh, nodes[register.HOUSEHOLD].value or Decimal(0), vat_percent).gross
        for name, nodes in (("before", before), ("asked", asked), ("allowed", given))
        if register.HOUSEHOLD in nodes
    }
    # Every kWh pays for transmission, dispatch and the market operator; other tariffs reach a bill only in part.
    if "tariff" in asked and register.activity_of(of.methodology_id) in register.ON_EVERY_KWH:
        bills = {
            name: register.Bill(kwh, nodes["tariff"].value or Decimal(0), vat_percent).gross
            for name, nodes in (("part_before", before), ("part", asked))
            if "tariff" in nodes
        }
    return {"rows": rows, "has_before": bool(before), "bills": bills, "kwh": kwh}


def _actions(user: Visitor, deadlines: Deadlines, hearing: Hearing | None) -> Iterator[tuple[str, str]]:
    docket, flaw = deadlines.docket, deadlines.open_flaw
    is_announced = hearing is not None and hearing.state == Hearing.State.SCHEDULED
    candidates = [
        ("accept", _("Accept and publish the notice"), "accept", True),
        ("notify_flaw", _("Send a notice of a flaw"), "notify-flaw", True),
        ("request_extension", _("Ask for more time"), "request-extension", flaw and not flaw.extension),
        (
            "answer_extension",
            _("Answer the request for more time"),
            "answer-extension",
            flaw and flaw.extension == Flaw.Extension.REQUESTED,
        ),
        ("leave_unconsidered", _("Leave without consideration"), "leave-unconsidered", True),
        (
            "schedule_hearing",
            _("Move the hearing") if is_announced else _("Announce the hearing"),
            "schedule-hearing",
            True,
        ),
        (
            "schedule_hearing",
            _("Record the minutes of the hearing"),
            "record-minutes",
            is_announced and hearing and not hearing.is_coming,
        ),
        ("cancel_hearing", _("Cancel the hearing"), "cancel-hearing", is_announced),
        ("schedule_sitting", _("Announce a further sitting"), "schedule-sitting", True),
        ("extend_comments", _("Extend the comment period"), "extend-comments", docket.takes_comments),
        ("reopen_comments", _("Reopen the comment period"), "extend-comments", not docket.takes_comments),
        ("revoke_acceptance", _("Revoke the acceptance"), "revoke-acceptance", not notices.acceptance_stands(docket)),
        ("withdraw", _("Withdraw the application"), "withdraw", not docket.on_own_initiative),
    ]
    yield from ((label, route) for name, label, route, applies in candidates if applies and is_open(name, docket, user))
    if is_open("report", docket, user) and periodic.outstanding(docket):
        yield _("Send periodic tables"), "send-tables"
    if has_role(user, *determinations.DRAFTERS) and docket.stage in determinations.DRAFTING_STAGES:
        if determinations.draft_of(docket):
            yield _("Open the draft act"), "draft-act"
        else:
            yield _("Draft an erratum") if docket.stage == Stage.DECIDED else _("Draft the determination"), "write-act"


def _for_signed_in(user: Visitor, deadlines: Deadlines, hearing: Hearing | None) -> dict[str, Any]:
    docket = deadlines.docket
    actions = [Link(label, reverse(route, args=[docket.number])) for label, route in _actions(user, deadlines, hearing)]
    if has_role(user, *access.ORGANISERS) and not docket.is_closed:
        actions.append(Link(_("Open an audit"), f"{reverse('open-audit')}?docket={docket.number}"))
    is_applicant = visibility.is_applicant(user, docket.application)
    return {
        "actions": actions,
        "own_draft": docket.application.versions.filter(submitted_at=None).first()
        if is_applicant and docket.stage in (*AMENDABLE, Stage.INITIATED)
        else None,
        "can_amend": is_applicant and docket.stage in AMENDABLE,
        "flaw": deadlines.open_flaw if visibility.sees_secrets(user, docket.application) else None,
        "audits": access.audits(user).filter(docket=docket),
        "trouble": runs.trouble(docket) if visibility.is_reviewer(user, docket.application) else None,
        "can_recalculate": docket.version and has_role(user, Role.CASE_OFFICER, Role.COMMISSIONER),
    }


@while_unchanged
def docket(request: HttpRequest, number: str) -> HttpResponse:
    found, user = visible_docket(request, number), request.user
    deadlines = Deadlines(found)
    is_shown = found.version and (
        found.version.visibility == Visibility.PUBLIC or visibility.sees_secrets(user, found.application)
    )
    version = found.version if is_shown else None
    acts = (
        list(determinations.published().filter(docket=found).defer("content", "reasoning", "reasoning_ka"))
        if found.stage == Stage.DECIDED
        else []
    )
    filed, allowed = runs.filed_and_latest(user, version) if version else (None, None)
    if acts:
        allowed = acts[-1].run
        filed = determinations.filed_run(allowed) if allowed else filed
    hearing = found.hearings.exclude(state=Hearing.State.CANCELLED).last()
    context = {
        "docket": found,
        "version": version,
        "title": found.heading,
        "trail": [Link(_("Dockets"), reverse("dockets"))],
        "filed": filed,
        "allowed": allowed,
        "acts": acts,
        "hearing": hearing,
        "timeline": _timeline(deadlines, hearing, next((act for act in reversed(acts) if not act.corrects_id), None)),
        "entries": found.entries.only("docket", "number", "kind", "at"),
        "claims": visibility.claims(user).filter(version=version).exclude(ruling="rejected") if version else [],
        "takedowns": visibility.screen(user, version).taken_down.takedowns if version else (),
        "takedowns_in_proceeding": taken_down.of_proceeding(found),
        "withheld_comments": found.comments.filter(state=Comment.State.WITHHELD).only("docket", "number", "reason")[
            :50
        ],
        "reports": Audit.objects.filter(docket=found, state=Audit.State.PUBLISHED).only("published_on").reverse(),
        "unaudited": unaudited.state_for(user, found) if allowed and not found.is_closed else "",
    }
    if not isinstance(user, AnonymousUser):
        context |= _for_signed_in(user, deadlines, hearing)
    vat_percent = acts[-1].vat_percent if acts else vat.percent_on()
    return render(request, "pages/docket.html", context | _figures(found, filed, allowed, vat_percent))
