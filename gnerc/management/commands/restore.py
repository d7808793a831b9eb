from argparse import ArgumentParser
from pathlib import Path
from typing import Any

from django.conf import settings
from django.core.management import call_command
from django.core.management.base import BaseCommand, CommandError

from gnerc.record import backups


class Command(BaseCommand):
    help = "Restore a backup into an empty installation, migrate it and verify it."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("file", type=Path, metavar="FILE")

    def handle(self, *args: Any, **options: Any) -> None:
        try:
            manifest = backups.restore(options["file"])
        except (backups.BackupError, OSError) as error:
            raise CommandError(f"Nothing was restored. {error}") from None
        call_command("migrate", verbosity=0)
        self.stdout.write(f"Restored the backup of {manifest['made_at']}.")
        if manifest["demo"] and not settings.DEMO:
            self.stdout.write("It is a demo. Start it with GNERC_DEMO=true, so that its pages say so.")
        call_command("verify", stdout=self.stdout)
