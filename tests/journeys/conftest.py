"""A live site, a real Celery worker and Chromium. The worker keeps the real time, so `clock` may only go back."""

import os
import shutil
import sys

import pytest
from django.db import connection
from playwright.sync_api import expect, sync_playwright
from psycopg.conninfo import make_conninfo

from gnerc.launcher.processes import Process
from tests.journeys.visitor import Visitor

PATIENCE_MS = 120_000


@pytest.fixture(scope="session")
def browser():
    path = next(filter(None, map(shutil.which, ("chromium", "chromium-browser", "google-chrome"))))
    expect.set_options(timeout=PATIENCE_MS)
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=path, args=["--disable-background-networking"])


@pytest.fixture
def worker(transactional_db, live_server, tmp_path):
    database = make_conninfo(os.environ["DATABASE_URL"], dbname=connection.settings_dict["NAME"])
    environment = os.environ | {"DATABASE_URL": database, "GNERC_BASE_URL": live_server.url}
    command = ["celery", "--app=gnerc.worker", "worker", "--queues=quick,files", "--concurrency=1"]
    quiet = ["--without-gossip", "--without-mingle", "--without-heartbeat"]
    process = Process(
        "worker", [sys.executable, "-m", *command, *quiet], tmp_path / "worker.log", options={"env": environment}
    )
    process.start()
    yield process
    process.ask_to_stop()
    process.stop(10)


@pytest.fixture
def visit(browser, live_server, worker, settings):
    """`visit(user)` signs in through the form, in a browser of that person's own; `visit()` is the public."""
    settings.BASE_URL = live_server.url
    contexts, faults = [], []

    def arrive(user=None, **options):
        contexts.append(context := browser.new_context(base_url=live_server.url, **options))
        context.set_default_timeout(PATIENCE_MS)
        page = context.new_page()
        page.on("pageerror", faults.append)
        page.on("response", lambda response: response.status >= 500 and faults.append(response.url))
        page.on("console", lambda message: "Content Security Policy" in message.text and faults.append(message.text))
        return Visitor(page).arrive(user)

    yield arrive
    for context in contexts:
        context.close()
    assert not faults
