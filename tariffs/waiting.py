"""What waits for a person in the calculation and the decision."""

from collections.abc import Iterator
from datetime import date

from django.urls import reverse
from django.utils.translation import gettext as _

from core import jobs
from core.access import has_role
from core.models import Job, Role, User
from core.pages import Task
from filings.models import Docket, Stage
from filings.proceeding.calendar import Calendar
from filings.proceeding.waiting import about, open_dockets
from tariffs import determinations, runs, voting
from tariffs.models import Determination, Recusal


def tasks_for(user: User, calendar: Calendar) -> Iterator[Task]:
    if not has_role(user, *determinations.DRAFTERS):
        return
    pursued = Determination.objects.filter(adopted_at=None, is_dropped=False).defer("content")
    drafts = {act.docket_id: act for act in pursued.select_related("docket__application__licensee")}
    aside = dict(Recusal.objects.filter(commissioner=user).values_list("docket", "stands_aside"))
    failed = set(
        Job.objects.filter(kind=jobs.kind_of(runs.recalculate), state=Job.State.FAILED).values_list(
            "arguments__docket_id", flat=True
        )
    )
    due: dict[Docket, date | None] = {act.docket: None for act in drafts.values() if act.corrects_id}
    for deadlines in open_dockets(user, calendar):
        docket = deadlines.docket
        if docket.pk in failed and user.role == Role.CASE_OFFICER:
            yield Task(_("The tariffs cannot be calculated: see why"), about(docket), docket.get_absolute_url())
        if docket.stage == Stage.HEARD:
            due[docket] = deadlines.decision
    for docket, day in due.items():
        if aside.get(docket.pk):
            continue
        if docket.pk not in drafts:
            yield Task(_("Draft the determination"), about(docket), reverse("write-act", args=[docket.number]), day)
        elif label := _next_step(user, drafts[docket.pk]):
            yield Task(label, about(docket), reverse("draft-act", args=[docket.number]), day)


def _next_step(user: User, act: Determination) -> str:
    count, is_officer = voting.Count(act), user.role == Role.CASE_OFFICER
    if is_officer and count.is_failing:
        return _("Record that the vote was not carried")
    if is_officer and count.needs_meeting:
        return _("Change the draft act, or call a new meeting")
    if determinations.needs_redrafting(act):
        return _("Bring the draft act up to date") if is_officer else ""
    if is_officer or count.why_closed:
        return ""
    if not count.is_current(user.pk):
        return _("Vote on the erratum") if act.corrects_id else _("Vote on the determination")
    if not any(count.obstacles()) and not any(determinations.obstacles_in_record(act)):
        return _("Adopt the erratum") if act.corrects_id else _("Adopt the determination")
    return ""
