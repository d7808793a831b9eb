"""A pytest plugin that has PostgreSQL and Redis running before Django reads its settings."""

import os
import secrets
import shutil
import tempfile
from contextlib import ExitStack
from pathlib import Path

import pytest

from gnerc.launcher.services import services

_stack = ExitStack()


@pytest.hookimpl(tryfirst=True)
def pytest_load_initial_conftests():
    data = Path(tempfile.mkdtemp(prefix="gnerc-tests-"))
    _stack.callback(shutil.rmtree, data, ignore_errors=True)
    running = _stack.enter_context(services(data, secrets.token_hex(16), durable=False))
    for name in [name for name in os.environ if name.startswith("GNERC_")]:
        del os.environ[name]
    os.environ.update(running.environment, GNERC_DATA=str(data), GNERC_SECRET_KEY=secrets.token_hex(40))
    os.environ.update(GNERC_BASE_URL="http://localhost", GNERC_DEMO="true")
    # Playwright keeps an event loop running in the thread that the tests use.
    os.environ["DJANGO_ALLOW_ASYNC_UNSAFE"] = "true"


def pytest_unconfigure():
    _stack.close()
