"""The `gnerc` command: `start` runs the whole site, and anything else is a Django management command."""

import argparse
import gc
import os
import sys
from pathlib import Path

_NEED_THE_DATABASE = ("archive", "backup", "restore", "verify", "changepassword", "shell")
_USAGE = """usage: gnerc COMMAND [--help]

  start            run the whole site on this machine
  calculate        calculate an application's tariffs from files
  prepare          migrate the database, and create the first account
  verify           check that the record is whole
  backup, restore  the database and the stored files
  archive          write a docket as one zip file
  changepassword   set an account's password

`--data DIR` names the data folder. `gnerc help` lists Django's own commands too."""


def main() -> None:
    os.environ.setdefault("DJANGO_SETTINGS_MODULE", "gnerc.settings")
    command = sys.argv[1] if len(sys.argv) > 1 else "--help"
    if command in ("-h", "--help"):
        sys.stdout.write(_USAGE + "\n")
    elif command == "start":
        from gnerc.launcher.start import start

        sys.exit(start(sys.argv[2:]))
    elif command == "calculate":
        # It needs none of the site, which takes longer to load than a small calculation takes to run.
        gc.disable()
        from gnerc.management.commands.calculate import Command

        Command().run_from_argv(sys.argv)
        gc.freeze()  # Or the collector walks every module once more on the way out.
    elif command in _NEED_THE_DATABASE and not {"-h", "--help"} & set(sys.argv):
        _with_database(command)
    else:
        _django(sys.argv)


def _with_database(command: str) -> None:
    from gnerc.launcher.maintenance import database
    from gnerc.launcher.processes import LaunchError

    parser = argparse.ArgumentParser(f"gnerc {command}", allow_abbrev=False)
    parser.add_argument("--data", type=Path, default=os.environ.get("GNERC_DATA", "data"))
    options, rest = parser.parse_known_args(sys.argv[2:])
    os.environ["GNERC_DATA"] = str(options.data.resolve())
    try:
        with database(options.data.resolve(), may_be_new=command == "restore"):
            _django([*sys.argv[:2], *rest])
    except LaunchError as error:
        sys.exit(str(error))


def _django(arguments: list[str]) -> None:
    from django.core.management import execute_from_command_line

    execute_from_command_line(arguments)
