"""The database for a command such as `backup`, whether or not the site is running."""

import os
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from pathlib import Path

from gnerc.launcher.processes import LaunchError
from gnerc.launcher.services import services
from gnerc.launcher.start import AlreadyRunning, exclusive, installation


@contextmanager
def database(data: Path, may_be_new: bool) -> Iterator[None]:
    """A running site lends its own through the data folder. Otherwise the embedded one runs for the while."""
    with ExitStack() as stack:
        if not os.environ.get("DATABASE_URL"):
            if not may_be_new and not (data / "installation.json").exists():
                raise LaunchError(f"{data} holds no installation. Name one with --data DIR, or set DATABASE_URL.")
            os.umask(0o077)
            try:
                stack.enter_context(exclusive(data))
            except AlreadyRunning:
                pass
            else:
                kept = installation(data, demo=False)
                running = stack.enter_context(services(data, kept["database_password"]))
                os.environ.update(running.environment)
                os.environ.setdefault("GNERC_DEMO", kept["demo"])
        yield
