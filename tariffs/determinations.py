"""Drafting, voting on and adopting a determination, or an erratum to one."""

from collections import Counter
from collections.abc import Iterator
from datetime import date
from typing import Any

from django.conf import settings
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
from tariffs import bridges, charts, register, runs
from tariffs.models import Determination, Run, Vote
from tariffs.workbook import of_run

DRAFTERS = (Role.CASE_OFFICER, Role.COMMISSIONER)
DRAFTING_STAGES = (Stage.COMMENTS, Stage.REVIEW, Stage.HEARD, Stage.DECIDED)
Outcome = Determination.Outcome
RECORD_OBSTACLES = "cycles.agreement.obstacles"


def published() -> QuerySet[Determination]:
    found = Determination.objects.exclude(adopted_at=None).select_related(
        "docket__application__licensee", "docket__version__application", "run"
    )
    return found.defer("run__graph", "run__inputs", "run__finding_ids", "docket__version__figures", "docket__search")


def draft_of(docket: Docket) -> Determination | None:
    return docket.determinations.filter(adopted_at=None).first()


def last_adopted(docket: Docket) -> Determination | None:
    return docket.determinations.exclude(adopted_at=None).last()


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

    Any change clears the votes, since they were cast on another text.
    """
    require(actor, *DRAFTERS)
    docket = transitions.locked(docket)
    if docket.stage not in DRAFTING_STAGES:
        raise Refused(
            _("This step is not possible at the docket's present stage: %(stage)s.") % {"stage": docket.stage_label}
        )
    act = draft_of(docket) or Determination(docket=docket, corrects=last_adopted(docket))
    guard(seen, str(act.revision))
    act.run = None if refuse else act.corrects.run if act.corrects and keep_run else runs.current(docket)
    if not refuse:
        _check_setting(act.run, valid_from, valid_until)
    act.outcome = _outcome(act.run)
    act.reasoning, act.reasoning_ka, act.revision = reasoning, reasoning_ka, act.revision + 1
    act.valid_from, act.valid_until = (None, None) if refuse else (valid_from, valid_until)
    act.save()
    act.votes.all().delete()
    events.record(actor, "determination.drafted", act, run=act.run_id, revision=act.revision)
    return act


def _check_setting(run: Run | None, valid_from: date | None, valid_until: date | None) -> None:
    if run is None:
        raise Refused(
            _(
                "There is no calculation on the present figures, parameters and findings yet. The docket's page says why."
            )
        )
    if valid_from is None or valid_until is None:
        raise Refused(
            _("Give the first and the last day of validity."), field="valid_until" if valid_from else "valid_from"
        )
    if valid_until < valid_from:
        raise Refused(_("The last day cannot be before the first."), field="valid_until")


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


@transaction.atomic
def vote(*, actor: User, act: Determination, choice: str, seen: str | None = None) -> None:
    require(actor, Role.COMMISSIONER)
    transitions.locked(act.docket)
    act = _still_a_draft(act, seen)
    act.votes.update_or_create(commissioner=actor, defaults={"choice": choice})
    events.record(actor, "determination.voted", act, choice=choice, revision=act.revision)


def _still_a_draft(act: Determination, seen: str | None) -> Determination:
    act = Determination.objects.get(pk=act.pk)
    if act.adopted_at:
        raise Refused(_("It has already been adopted, as %(number)s.") % {"number": act.number})
    if seen is not None and seen != str(act.revision):
        raise Refused(_("The draft has changed since you opened it. Read it again."))
    return act


def obstacles(act: Determination) -> Iterator[str]:
    """Everything that keeps the draft from being adopted."""
    docket = act.docket
    if docket.takes_comments:
        yield _("The comment period is still open.")
    if docket.stage not in (Stage.HEARD, Stage.DECIDED):
        yield _("The hearing has not been held.")
    yield from reports.before_determination(docket.audits.all())
    if not act.corrects and (waiting := comments.unanswered(docket)):
        yield _("These comments are not checked or not answered: %(numbers)s.") % {"numbers": comments.ranges(waiting)}
    if act.run and not (act.corrects and act.run == act.corrects.run):
        if act.run != runs.current(docket):
            yield _(
                "Findings, figures or parameters have changed since this draft's calculation. Save the draft again to take the new one."
            )
        elif act.run.visibility != Visibility.PUBLIC:
            yield _("The calculation is not public yet.")
    if act.run and not act.corrects:
        yield from import_string(RECORD_OBSTACLES)(act)
    tally = Counter(act.votes.values_list("choice", flat=True))
    if tally.total() < settings.QUORUM:
        yield _("Votes needed for a quorum: %(quorum)s.") % {"quorum": settings.QUORUM}
    elif tally[Vote.Choice.FOR] * 2 <= tally.total():
        yield _("A majority of the votes cast is not in favour.")


def content_of(act: Determination) -> dict[str, Any]:
    if act.adopted_at:
        return dict(act.content)
    licensee = act.docket.application.licensee
    return {
        "licensee": [licensee.name, licensee.name_ka, licensee.identifier],
        "bridge": bridges.between(filed_run(act.run), act.run, is_party=False)
        if act.run and act.run.finding_count
        else None,
        "answers": comments.answer_table(act.docket),
        "comments": act.docket.comment_count,
        "votes": [[each.commissioner.name, each.choice] for each in act.votes.select_related("commissioner")],
    }


def adopt(*, actor: User, act: Determination, seen: str | None = None) -> Determination:
    require(actor, Role.COMMISSIONER)
    with transaction.atomic():
        docket = transitions.locked(act.docket)
        act = _still_a_draft(act, seen)
        locks.hold("parameters")
        if found := list(obstacles(act)):
            raise Refused(*found)
        with transitions.taking("correct_decision" if act.corrects else "decide", docket, actor) as (docket, facts):
            year = timezone.localdate().year
            act.content = content_of(act)
            act.number, act.adopted_at = f"D-{year}-{locks.next_number(f'determination {year}'):03}", timezone.now()
            act.save()
            for licensee in register.affected_by(docket.application.licensee):
                locks.hold(f"register of {licensee.pk}")
                register.rebuild(licensee)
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
    return {
        "act": act,
        "docket": act.docket,
        "licensee": in_language(*content["licensee"][:2]),
        "identifier": content["licensee"][2],
        "tariffs": [(node, register.with_vat(node)) for node in act.run.published] if act.run else [],
        "bridge": bridge,
        "waterfall": bridge and charts.waterfall(bridge, _("As filed"), _("As allowed")),
        "answers": content["answers"],
        "comment_count": content["comments"],
        "votes": [(name, Vote.Choice(choice).label) for name, choice in content["votes"]],
    }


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
