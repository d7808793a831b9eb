"""What waits for a person in the filing and the proceeding."""

from collections.abc import Iterator
from datetime import date

from django.db.models import Count, Q
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext as _

from core.models import Role, User, Visibility
from core.pages import Task
from filings import parameters, visibility
from filings.models import Claim, Comment, Docket, Flaw, Hearing, Stage
from filings.models.proceedings import CLOSED_STAGES
from filings.proceeding import comments, periodic
from filings.proceeding.calendar import Calendar
from filings.proceeding.deadlines import Deadlines, filing_date


def about(docket: Docket) -> str:
    return f"{docket.number}, {docket.application.licensee}"


def open_dockets(user: User, calendar: Calendar) -> list[Deadlines]:
    dockets = visibility.dockets(user).exclude(stage__in=CLOSED_STAGES).prefetch_related("flaws", "hearings")
    return [
        Deadlines(each, calendar)
        for each in (dockets.filter(application__licensee=user.licensee) if user.licensee else dockets)
    ]


def tasks_for(user: User, calendar: Calendar) -> Iterator[Task]:
    if user.licensee:
        yield from _licensee_tasks(user, calendar)
    elif user.role == Role.CASE_OFFICER:
        for deadlines in open_dockets(user, calendar):
            yield from _officer_tasks(deadlines)
        yield from _checks_waiting()
        yield from _answers_waiting()
    if unchecked := parameters.awaiting_check(user):
        label = _("Check parameters against their decision (%(count)s)") % {"count": len(unchecked)}
        yield Task(label, "; ".join(dict.fromkeys(each.decision for each in unchecked)), reverse("parameters"))


def _licensee_tasks(user: User, calendar: Calendar) -> Iterator[Task]:
    running = {each.docket.application_id: each for each in open_dockets(user, calendar)}
    for draft in visibility.versions(user).filter(submitted_at=None):
        deadlines = running.get(draft.application_id)
        if deadlines is None and draft.number == 1:
            yield Task(
                _("Finish and submit the application"),
                draft.heading,
                draft.get_absolute_url(),
                filing_date(draft, calendar),
            )
        elif deadlines and deadlines.docket.stage not in (Stage.FLAWED, Stage.HEARD):
            label = (
                _("File what the Commission has asked for")
                if draft.number == 1
                else _("Finish and submit the amendment")
            )
            yield Task(
                label,
                about(deadlines.docket),
                draft.get_absolute_url(),
                deadlines.docket.filing_due_on if draft.number == 1 else None,
            )
    for deadlines in running.values():
        docket = deadlines.docket
        if docket.stage == Stage.FLAWED:
            yield Task(_("Correct the flaw"), about(docket), docket.get_absolute_url(), deadlines.correction)
        for hearing in docket.hearings.all():
            if hearing.is_coming and not hearing.must_move:
                yield Task(
                    _("Attend the hearing"),
                    about(docket),
                    hearing.get_absolute_url(),
                    timezone.localdate(hearing.starts_at),
                )
    decided = visibility.dockets(user).filter(application__licensee=user.licensee, stage=Stage.DECIDED)
    for docket in decided.filter(application__methodology_id__startswith="lt"):
        for report in periodic.outstanding(docket):
            label = _("Send the tables for %(period)s") % {"period": report.period}
            yield Task(label, about(docket), reverse("send-tables", args=[docket.number]), report.due_on)


def _officer_tasks(deadlines: Deadlines) -> Iterator[Task]:
    docket, today = deadlines.docket, timezone.localdate()

    def task(label: str, route: str, due: date | None = None) -> Task:
        return Task(label, about(docket), reverse(route, args=[docket.number]), due)

    hearing = next((each for each in docket.hearings.all() if each.state == Hearing.State.SCHEDULED), None)
    if docket.stage == Stage.SUBMITTED:
        yield task(_("Check that the application is complete"), "docket", deadlines.completeness)
    elif deadlines.open_flaw and deadlines.open_flaw.extension == Flaw.Extension.REQUESTED:
        yield task(_("Answer the request for more time"), "answer-extension", deadlines.correction)
    elif (
        docket.stage in (Stage.FLAWED, Stage.INITIATED)
        and (due := deadlines.correction or docket.filing_due_on)
        and due < today
    ):
        yield task(_("The applicant's time has run out"), "leave-unconsidered", due)
    elif docket.stage in (Stage.COMMENTS, Stage.REVIEW) and hearing is None:
        yield task(_("Announce the hearing"), "schedule-hearing", deadlines.review)
    elif hearing and hearing.must_move:
        label = _("Move the hearing: the comment period now ends after it")
        yield task(label, "schedule-hearing", timezone.localdate(hearing.starts_at))
    elif hearing and not hearing.is_coming:
        yield task(_("Record the minutes of the hearing"), "record-minutes", timezone.localdate(hearing.starts_at))


def _checks_waiting() -> Iterator[Task]:
    held = (
        Comment.objects.filter(state=Comment.State.HELD).values("docket__number").annotate(count=Count("*")).order_by()
    )
    for each in held:
        label = _("Check held comments (%(count)s)") % each
        yield Task(label, each["docket__number"], reverse("comments", args=[each["docket__number"]]) + "?held=1")
    never_published = Q(stage__in=CLOSED_STAGES) & ~Q(visibility=Visibility.PUBLIC)
    pending = Claim.objects.filter(
        ruling=Claim.Ruling.PENDING, version__in=Docket.objects.exclude(never_published).values("version")
    )
    for claimed in (
        pending.values("version", "version__application__docket__number").annotate(count=Count("*")).order_by()
    ):
        label = _("Rule on confidentiality claims (%(count)s)") % claimed
        yield Task(
            label,
            claimed["version__application__docket__number"],
            reverse("version", args=[claimed["version"]]) + "#withheld",
        )


def _answers_waiting() -> Iterator[Task]:
    """From the hearing on, when they hold up the decision."""
    published = comments.awaiting_answer().filter(docket__stage=Stage.HEARD).exclude(state=Comment.State.HELD)
    for each in published.values("docket__number").annotate(count=Count("*")).order_by():
        label = _("Answer comments (%(count)s)") % each
        yield Task(label, each["docket__number"], reverse("add-topic", args=[each["docket__number"]]))
