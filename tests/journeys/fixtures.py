"""A live site, a real Celery worker and Chromium."""

import shutil

import pytest
from playwright.sync_api import expect, sync_playwright

from tests.journeys.visitor import Visitor
from tests.processes import celery_worker

PATIENCE_MS = 120_000


@pytest.fixture(scope="session")
def browser():
    path = next(filter(None, map(shutil.which, ("chromium", "chromium-browser", "google-chrome"))))
    expect.set_options(timeout=PATIENCE_MS)
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=path, args=["--disable-background-networking"])


@pytest.fixture
def worker(transactional_db, live_server, tmp_path):
    with celery_worker(tmp_path, GNERC_BASE_URL=live_server.url) as process:
        yield process


@pytest.fixture
def visit(browser, live_server, worker, settings):
    """`visit(user)` signs in through the form, in a browser of that person's own; `visit()` is the public."""
    settings.BASE_URL = live_server.url
    settings.SESSION_COOKIE_AGE = 10 * 365 * 24 * 3600  # A journey lasts months.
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
