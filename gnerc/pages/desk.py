"""Each role's home page: what waits for them, and when it is due."""

from datetime import date

from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.urls import reverse
from django.utils.translation import gettext as _

from audit import waiting as of_audits
from core.access import require
from core.models import STAFF_ROLES, Job, Licensee, Role, User
from core.pages import Link, Task
from cycles import waiting as of_cycles
from filings import visibility
from filings.models.proceedings import CLOSED_STAGES
from filings.proceeding import waiting as of_filings
from filings.proceeding.calendar import Calendar
from tariffs import waiting as of_tariffs


def tasks_for(user: User, calendar: Calendar) -> list[Task]:
    found = [*of_filings.tasks_for(user, calendar), *of_audits.tasks_for(user), *of_tariffs.tasks_for(user, calendar)]
    found += of_cycles.tasks_for(user, calendar)
    if user.role == Role.ADMINISTRATOR:
        if not Licensee.objects.exists():
            found.append(
                Task(_("Add the licensees and invite the people who will use the site"), "", reverse("people"))
            )
        if Job.objects.filter(state=Job.State.FAILED).exists():
            found.append(Task(_("Some jobs have failed"), "", reverse("operation")))
    return sorted(found, key=lambda task: task.due or date.max)


def _tools(user: User) -> list[Link]:
    organisers, licensees = (Role.CASE_OFFICER, Role.COMMISSIONER), (Role.PREPARER, Role.SIGNATORY)
    tools = [
        (_("Start an application"), "start-application", licensees),
        (_("Annual reports and corrections"), "cycles", (*licensees, *STAFF_ROLES)),
        (_("Monthly generation tariffs"), "gas-sources", (*licensees, *organisers)),
        (_("End-user tariffs that rest on old prices"), "stale-tariffs", STAFF_ROLES),
        (_("Ask for an audit"), "ask-for-audit", (Role.SIGNATORY,)),
        (_("The Commission's parameters"), "parameters", organisers),
        (_("Open an audit"), "open-audit", organisers),
        (_("Open a review on the Commission's initiative"), "initiate", organisers),
        (_("Working days and filing dates"), "holidays", organisers),
        (_("Audits"), "audits", (Role.AUDITOR, Role.OUTSIDE_AUDITOR, *licensees)),
        (_("People"), "people", (Role.ADMINISTRATOR, Role.SIGNATORY)),
        (_("Erase a person's contact details"), "erase-contact", (Role.ADMINISTRATOR,)),
        (_("Jobs and mail"), "operation", (Role.ADMINISTRATOR, Role.CASE_OFFICER)),
    ]
    return [Link(label, reverse(route)) for label, route, roles in tools if user.role in roles]


def desk(request: HttpRequest) -> HttpResponse:
    user = require(request.user)
    dockets = visibility.dockets(user)
    own = (
        dockets.filter(application__licensee=user.licensee)
        if user.licensee
        else dockets.exclude(stage__in=CLOSED_STAGES)
    )
    context = {"title": _("My desk"), "tasks": tasks_for(user, Calendar()), "tools": _tools(user), "dockets": own[:30]}
    return render(request, "pages/desk.html", context)
