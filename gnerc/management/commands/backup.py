from argparse import ArgumentParser
from pathlib import Path
from typing import Any

from django.core.management.base import BaseCommand, CommandError

from gnerc.record import backups


class Command(BaseCommand):
    help = "Write the database and all stored files to one file. It holds every secret of the site."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("file", type=Path, metavar="FILE")

    def handle(self, *args: Any, **options: Any) -> None:
        try:
            unreadable = backups.write(options["file"])
        except (backups.BackupError, OSError) as error:
            raise CommandError(f"No backup was written to {options['file']}. {error}") from None
        if unreadable:
            raise CommandError("\n  ".join(["The backup is written, but these files could not be read:", *unreadable]))
        self.stdout.write(f"The backup is in {options['file']}.")
