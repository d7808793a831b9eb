"""The Celery application as workers and beat load it: `celery -A gnerc.worker`."""

import os

os.environ.setdefault("DJANGO_SETTINGS_MODULE", "gnerc.settings")

import django

from core.broker import app
from gnerc.production import refuse_unsafe_settings

refuse_unsafe_settings()
django.setup()

from core import jobs  # noqa: E402
from gnerc import timekeeping  # noqa: E402

app.task(name=jobs.TASK)(jobs.run)
app.task(name="sweep")(jobs.sweep)
app.task(name="keep_time")(timekeeping.keep_time)
app.conf.beat_schedule = {
    "sweep": {"task": "sweep", "schedule": 15, "options": {"expires": 15}},
    "keep_time": {"task": "keep_time", "schedule": 60, "options": {"expires": 60}},
}
