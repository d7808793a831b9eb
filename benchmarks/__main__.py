import argparse
import os
import secrets
import tempfile
from importlib import import_module
from pathlib import Path

import django
from django.core.management import call_command

from benchmarks.measuring import hardware
from gnerc.launcher.services import services

PARTS = ("command", "spreadsheet", "public", "workbench")


def main() -> None:
    parser = argparse.ArgumentParser("bin/benchmark", description="Measure speed and memory beside their peers.")
    parser.add_argument("--only", nargs="+", choices=PARTS, default=PARTS, help="run only these parts")
    parser.add_argument("--lines", type=int, default=300_000, help="lines in the large filing (default: 300000)")
    options = parser.parse_args()
    # Always on embedded servers of its own, so that it can never write to an installation.
    for name in [name for name in os.environ if name.startswith(("GNERC_", "DATABASE_URL", "REDIS_URL"))]:
        del os.environ[name]
    with tempfile.TemporaryDirectory() as folder, services(Path(folder), secrets.token_hex(16)) as running:
        os.environ.update(running.environment, DJANGO_SETTINGS_MODULE="gnerc.settings", GNERC_DATA=folder)
        os.environ.update(GNERC_SECRET_KEY=secrets.token_hex(40), GNERC_BASE_URL="http://localhost")
        os.environ.update(GNERC_DEMO="true", GNERC_PROXY_COUNT="1")
        django.setup()
        call_command("migrate", verbosity=0)
        from benchmarks.filing import Files

        files = Files(Path(folder), options.lines)
        print(f"{hardware()}\n\n| Work | Measured | Against | Ratio | Target | Met |\n" + "| --- " * 6 + "|")
        for part in options.only:
            for row in import_module(f"benchmarks.{part}").measure(files):
                print(row, flush=True)


main()
