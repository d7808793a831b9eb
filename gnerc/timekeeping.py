"""What the scheduler does each minute: close periods that have ended, and remind people of what is due."""

from datetime import timedelta
from functools import partial

from django.utils import timezone, translation
from django.utils.translation import gettext as _

from audit import reports
from core import languages, locks, mail
from core.models import Counter, User
from core.pages import Task
from filings.proceeding import steps
from filings.proceeding.calendar import Calendar
from gnerc.pages.desk import tasks_for

WORKING_DAYS_OF_WARNING = 2


def keep_time() -> None:
    steps.close_due_periods()
    reports.close_due_periods()
    hour = f"reminders {timezone.now():%Y-%m-%d %H}"
    if not Counter.objects.filter(name=hour).exists():
        remind()
        locks.next_number(hour, timezone.now() + timedelta(hours=2))


def remind() -> None:
    """Each task is mentioned twice at most: shortly before its day, and once it is overdue."""
    calendar, today = Calendar(), timezone.localdate()
    soon = calendar.working_days_after(today, WORKING_DAYS_OF_WARNING)
    for user in User.objects.filter(is_active=True).select_related("licensee"):
        with translation.override(user.language):
            for task in tasks_for(user, calendar):
                if task.due and task.due <= soon:
                    page = task.url.removeprefix(f"/{user.language}")
                    mail.tell([user], f"reminder {page} {task.due} {task.due < today}", partial(_letter, task))


def _letter(task: Task) -> tuple[str, str]:
    assert task.due
    due = _("It is due by the end of %(day)s.") % {"day": languages.day(task.due)}
    return _("Reminder: %(task)s") % {
        "task": task.label
    }, f"{task.label} ({task.about})\n{due}\n\n{mail.absolute(task.url)}"
