"""The Celery application. Messages carry only a job's id; the job itself is a row."""

from functools import cache

import redis
from celery import Celery
from django.conf import settings

TIMEOUT = 2

app = Celery("gnerc", set_as_current=True)


@cache
def _configuration() -> dict[str, object]:
    return {
        "broker_url": settings.REDIS_URL.replace("unix://", "redis+socket://", 1),
        "broker_connection_retry_on_startup": True,
        "broker_connection_max_retries": None,
        "broker_transport_options": {
            "socket_timeout": 10,
            "retry_on_timeout": False,
            # Two installations, or an installation and its tests, may share one Redis.
            "global_keyprefix": f"{settings.DATABASES['default']['NAME']}:",
        },
        "task_default_queue": "quick",
        "task_ignore_result": True,
        "worker_prefetch_multiplier": 1,
        "worker_enable_remote_control": False,
        "worker_hijack_root_logger": False,
        "worker_max_memory_per_child": 500_000,
    }


app.add_defaults(_configuration)


def send(task: str, argument: str, queue: str) -> None:
    """Raises at once if the broker is down, instead of holding up a request."""
    options = {"max_retries": 0, **app.conf.broker_transport_options, "socket_timeout": TIMEOUT}
    with app.connection_for_write(transport_options=options, connect_timeout=TIMEOUT) as connection:
        app.send_task(task, [argument], queue=queue, connection=connection, retry=False, ignore_result=True)


def is_up() -> bool:
    try:
        with redis.Redis.from_url(
            settings.REDIS_URL, socket_timeout=TIMEOUT, socket_connect_timeout=TIMEOUT, retry=None
        ) as client:
            return bool(client.ping())
    except redis.RedisError:
        return False
