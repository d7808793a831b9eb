"""The `gnerc` command: `start` runs the whole site, and anything else is a Django management command."""

import os
import sys


def main() -> None:
    os.environ.setdefault("DJANGO_SETTINGS_MODULE", "gnerc.settings")
    if sys.argv[1:2] == ["start"]:
        from gnerc.launcher.start import start

        sys.exit(start(sys.argv[2:]))
    from django.core.management import execute_from_command_line

    execute_from_command_line(sys.argv)
