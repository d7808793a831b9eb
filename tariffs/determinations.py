"""Drafting, voting on and adopting a determination, or an erratum to one."""

from collections.abc import Iterator
from datetime import date
from decimal import Decimal
from typing import Any

from django.db import transaction
from django.db.models import QuerySet
from django.utils import timezone, translation
from django.utils.module_loading import import_string
from django.utils.translation import gettext as _

from audit import reports
from core import events, exports, files, jobs, locks, pdf
from core.access import Refused, require
from core.languages import in_language
from core.models import Job, Role, User, Visibility
from filings.applications.drafts import guard
from filings.models import Docket, Entry, Stage
from filings.proceeding import comments, entries, transitions
from rulebook.calculation import RULES_VERSION
from rulebook.text import plain
from tariffs import act_bridge, act_sums, bridges, charts, register, runs, validity, vat, voting
from tariffs.models import Ballot, Determination, Run, Vote
from tariffs.workbook import of_run

DRAFTERS = voting.DRAFTERS
DRAFTING_STAGES = voting.DRAFTING_STAGES
vote = voting.vote
Outcome = Determination.Outcome
RECORD_OBSTACLES = "cycles.corrections.agreement.obstacles"
POST_TO_ACCOUNT = "cycles.corrections.posting.post_for"


def published() -> QuerySet[Determination]:
    found = Determination.objects.exclude(adopted_at=None).select_related(
        "docket__application__licensee", "docket__version__application", "run"
    )
    return found.defer("run__graph", "run__inputs", "run__finding_ids", "docket__version__figures", "docket__search")


def draft_of(docket: Docket) -> Determination | None:
    return docket.determinations.filter(adopted_at=None, is_dropped=False).first()


def last_adopted(docket: Docket) -> Determination | None:
    return docket.determinations.exclude(adopted_at=None).last()


def to_correct(docket: Docket) -> Determination | None:
    """The act that a draft would correct. In a docket that a court has reopened, there is none."""
    return last_adopted(docket) if docket.stage == Stage.DECIDED else None


@transaction.atomic
def draft(
    *,
    actor: User,
    docket: Docket,
    reasoning: str,
    reasoning_ka: str = "",
    refuse: bool = False,
    valid_from: date | None = None,
    valid_until: date | None = None,
    keep_run: bool = False,
    seen: str | None = None,
) -> Determination:
    """Write the draft on the docket's current run; in a decided docket, it is an erratum, which may `keep_run`.

    A change closes the ballot, since its votes were cast on another text. Saving the same text changes nothing.
    """
    require(actor, *DRAFTERS)
    docket = voting.drafting(docket)
    voting.check_takes_part(actor, docket, *DRAFTERS)
    saved = docket.determinations.filter(adopted_at=None).first()
    guard(seen, str(saved.revision if saved and not saved.is_dropped else 0))
    act = Determination(docket=docket, corrects=to_correct(docket), reasoning=reasoning, reasoning_ka=reasoning_ka)
    act.replaces = None if act.corrects else last_adopted(docket)
    if not refuse:
        act.run = act.corrects.run if act.corrects and keep_run else runs.current(docket)
        _check_setting(act.run, valid_from, valid_until)
        act.valid_from, act.valid_until = valid_from, valid_until
    if saved:
        if saved.text == act.text and not saved.is_dropped:
            return saved
        voting.close(actor, saved)
        act.pk, act.revision, act.ballot = saved.pk, saved.revision, saved.ballot
    act.outcome, act.revision = _outcome(act.run), act.revision + 1
    act.save()
    events.record(actor, "determination.drafted", act, run=act.run_id, revision=act.revision)
    return act


def _check_setting(run: Run | None, valid_from: date | None, valid_until: date | None) -> None:
    if run is None:
        raise Refused(
            _(
                "There is no calculation on the present figures, parameters and findings yet. Choose “Calculate again” on the docket's page, which says why if it fails."
            )
        )
    if valid_from is None or valid_until is None:
        raise Refused(
            _("Give the first and the last day of validity."), field="valid_until" if valid_from else "valid_from"
        )
    if valid_until < valid_from:
        raise Refused(_("The last day cannot be before the first."), field="valid_until")
    validity.check_run(run, valid_from, valid_until)


def filed_run(run: Run) -> Run:
    """What was asked for, on the same parameters."""
    if not run.finding_count:
        return run
    same = run.version.runs.filter(
        finding_count=0, rules_version=run.rules_version, inputs__parameters=run.inputs["parameters"]
    )
    return same.defer("graph", "inputs").latest("created_at")


def _outcome(run: Run | None) -> str:
    if run is None:
        return Outcome.REFUSED
    return Outcome.APPROVED if filed_run(run).published == run.published else Outcome.CHANGED


def obstacles(act: Determination) -> Iterator[str]:
    """Everything that keeps the draft from being adopted."""
    yield from obstacles_in_record(act)
    yield from voting.Count(act).obstacles()


def needs_redrafting(act: Determination) -> bool:
    """Whether saving the draft anew is what it takes."""
    return _is_outdated(act) or any(_beyond_period(act))


def _keeps_run(act: Determination) -> bool:
    return act.corrects is not None and act.run_id == act.corrects.run_id


def _is_outdated(act: Determination) -> bool:
    return act.run is not None and not _keeps_run(act) and act.run != runs.current(act.docket)


def _beyond_period(act: Determination) -> Iterator[str]:
    if act.run and act.valid_from and act.valid_until:
        try:
            validity.check_run(act.run, act.valid_from, act.valid_until)
        except Refused as refusal:
            yield from refusal.messages


def obstacles_in_record(act: Determination) -> Iterator[str]:
    """Those that no vote can remove."""
    docket = act.docket
    if docket.takes_comments:
        yield _("The comment period is still open.")
    if docket.stage not in (Stage.HEARD, Stage.DECIDED):
        yield _("The hearing has not been held.")
    yield from reports.before_determination(docket.audits.all())
    if not act.corrects and (waiting := comments.unanswered(docket)):
        yield _("These comments are not checked or not answered: %(numbers)s.") % {"numbers": comments.ranges(waiting)}
    if _is_outdated(act):
        yield _(
            "Findings, figures or parameters have changed since this draft's calculation. Save the draft again to take the new one."
        )
    elif act.run and not _keeps_run(act) and act.run.visibility != Visibility.PUBLIC:
        yield _("The calculation is not public yet.")
    yield from _beyond_period(act)
    if act.run and not act.corrects:
        yield from import_string(RECORD_OBSTACLES)(act)


def _bridge(act: Determination) -> Any:
    if act.run is None:
        return None
    if act.corrects and _keeps_run(act) and act.run.rules_version != RULES_VERSION:
        return act.corrects.content["bridge"]
    return act_bridge.of(filed_run(act.run), act.run)


def content_of(act: Determination) -> dict[str, Any]:
    if act.adopted_at:
        return dict(act.content)
    licensee, count = act.docket.application.licensee, voting.Count(act)
    sums = act_sums.of(act)
    return ({"end_user": sums} if sums else {}) | {
        "licensee": [licensee.name, licensee.name_ka, licensee.identifier],
        "bridge": _bridge(act),
        "answers": comments.answer_table(act.docket),
        "comments": act.docket.comment_count,
        "votes": [[each.commissioner.name, each.choice] for each in count.counted],
        "uncounted": [[each.commissioner.name, each.choice] for each in count.uncounted_dissent],
        "aside": [[each.commissioner.name, each.reason] for each in count.aside.values()],
        "lost": [
            {"result": each.result, "day": str(timezone.localdate(each.closed_at)), "votes": each.votes}
            for each in act.ballots.exclude(result=Ballot.Result.LAPSED)
        ],
        "vat": plain(vat.percent_on(act.valid_from)),
    }


def adopt(*, actor: User, act: Determination, seen: str | None = None) -> Determination:
    require(actor, Role.COMMISSIONER)
    with transaction.atomic():
        act = voting.locked_draft(act, seen)
        docket = act.docket
        voting.check_takes_part(actor, docket, Role.COMMISSIONER)
        locks.hold("parameters")
        if found := list(obstacles(act)):
            raise Refused(*found)
        with transitions.taking("correct_decision" if act.corrects else "decide", docket, actor) as (docket, facts):
            year = timezone.localdate().year
            act.content = content_of(act)
            act.vat_percent = Decimal(act.content["vat"])
            act.number, act.adopted_at = f"D-{year}-{locks.next_number(f'determination {year}'):03}", timezone.now()
            act.save()
            register.rebuild_around(docket.application.licensee)
            import_string(POST_TO_ACCOUNT)(docket.application, "act")
            kind = Entry.Kind.ERRATUM if act.corrects else Entry.Kind.DETERMINATION
            entries.add(
                docket, kind, act.reasoning, act.reasoning_ka, number=act.number, link=["determination", act.number]
            )
            jobs.enqueue(make_files, queue=jobs.FILES, determination_id=act.pk)
            facts.update(number=act.number, outcome=act.outcome, digest=digest_of(act))
    return act


def digest_of(act: Determination) -> str:
    return events.digest(
        [
            act.number,
            act.outcome,
            act.run_id,
            act.reasoning,
            act.reasoning_ka,
            act.valid_from,
            act.valid_until,
            act.content,
        ]
    )


def context(act: Determination) -> dict[str, Any]:
    """For the act's page and its PDF."""
    content = content_of(act)
    bridge = bridges.shown(content["bridge"]) if content["bridge"] else None
    percent = Decimal(content.get("vat", act.vat_percent))
    first = _("As accepted") if bridge and bridge.is_amended else _("As filed")
    return {
        "act": act,
        "docket": act.docket,
        "licensee": in_language(*content["licensee"][:2]),
        "identifier": content["licensee"][2],
        "tariffs": [(node, register.with_vat(node, percent)) for node in act.set_with(content)],
        "sums": act_sums.shown(content.get("end_user")),
        "vat": percent,
        "bridge": bridge,
        "first": first,
        "waterfall": bridge and charts.waterfall(bridge, first, _("As allowed")),
        "answers": content["answers"],
        "comment_count": content["comments"],
        "votes": _labelled(content["votes"]),
        "uncounted": _labelled(content.get("uncounted", [])),
        "aside": content.get("aside", []),
        "lost": [
            (each["day"], Ballot.Result(each["result"]).label, _labelled(each["votes"]))
            for each in content.get("lost", [])
        ],
    }


def _labelled(votes: list[list[str]]) -> list[tuple[str, str]]:
    return [(name, str(Vote.Choice(choice).label)) for name, choice in votes]


def make_files(job: Job, determination_id: int) -> None:
    act = Determination.objects.get(pk=determination_id)
    for language, field in (("en", "pdf"), ("ka", "pdf_ka")):
        if getattr(act, field) is None:
            with translation.override(language):
                file = files.store(
                    pdf.render("pdf/determination.html", context(act)), f"{act.number}-{language}.pdf", files.PDF
                )
            Determination.objects.filter(pk=act.pk, **{field: None}).update(**{field: file})
    if act.run:
        exports.made(of_run.order(act.run, is_party=False))
