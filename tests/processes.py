"""Real processes beside a test."""

import os
import sys
import time
from contextlib import contextmanager

from django.db import connection
from psycopg.conninfo import make_conninfo

from gnerc.launcher.processes import Process


def eventually(is_so, pause=0.1):
    deadline = time.perf_counter() + 180
    while not (outcome := is_so()):
        assert time.perf_counter() < deadline, "It never came to be."
        time.sleep(pause)
    return outcome


@contextmanager
def celery_worker(folder, **environment):
    """On the test's database. It keeps the real time, so `clock` may only go back."""
    environment["DATABASE_URL"] = make_conninfo(os.environ["DATABASE_URL"], dbname=connection.settings_dict["NAME"])
    command = [
        sys.executable,
        "-m",
        "celery",
        "--app=gnerc.worker",
        "worker",
        "--queues=quick,files",
        "--concurrency=1",
    ]
    command += ["--without-gossip", "--without-mingle", "--without-heartbeat"]
    process = Process("worker", command, folder / "worker.log", options={"env": os.environ | environment})
    process.start()
    try:
        yield process
    finally:
        process.stop(10)
