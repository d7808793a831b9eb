"""What waits for a person in the calculation and the decision."""

from collections.abc import Iterator

from django.urls import reverse
from django.utils.translation import gettext as _

from core import jobs
from core.access import has_role
from core.models import Job, Role, User
from core.pages import Task
from filings.models import Stage
from filings.proceeding.calendar import Calendar
from filings.proceeding.waiting import about, open_dockets
from tariffs import determinations, runs
from tariffs.models import Determination, Vote


def tasks_for(user: User, calendar: Calendar) -> Iterator[Task]:
    if not has_role(user, *determinations.DRAFTERS):
        return
    drafted = set(Determination.objects.filter(adopted_at=None).values_list("docket", flat=True))
    voted = set(
        Vote.objects.filter(commissioner=user, determination__adopted_at=None).values_list(
            "determination__docket", flat=True
        )
    )
    failed = set(
        Job.objects.filter(kind=jobs.kind_of(runs.recalculate), state=Job.State.FAILED).values_list(
            "arguments__docket_id", flat=True
        )
    )
    for deadlines in open_dockets(user, calendar):
        docket = deadlines.docket
        if docket.pk in failed and user.role == Role.CASE_OFFICER:
            yield Task(_("The tariffs cannot be calculated: see why"), about(docket), docket.get_absolute_url())
        if docket.stage != Stage.HEARD:
            continue
        if docket.pk not in drafted:
            yield Task(
                _("Draft the determination"),
                about(docket),
                reverse("write-act", args=[docket.number]),
                deadlines.decision,
            )
        elif user.role == Role.COMMISSIONER:
            label = _("Adopt the determination") if docket.pk in voted else _("Vote on the determination")
            yield Task(label, about(docket), reverse("draft-act", args=[docket.number]), deadlines.decision)
