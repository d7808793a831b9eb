from argparse import ArgumentParser
from pathlib import Path
from typing import Any

from django.core.management.base import BaseCommand, CommandError

from core.models import Visibility
from filings.models import Docket
from tariffs import archives


class Command(BaseCommand):
    help = "Write a docket as one zip file with a manifest."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("docket", metavar="DOCKET", help="its number, such as T-2024-001")
        parser.add_argument("file", type=Path, metavar="FILE")
        parser.add_argument("--whole", action="store_true", help="include what is withheld from the public")

    def handle(self, *args: Any, **options: Any) -> None:
        docket = Docket.objects.filter(number=options["docket"]).first()
        if docket is None:
            raise CommandError(f"There is no docket {options['docket']}.")
        if docket.visibility != Visibility.PUBLIC and not options["whole"]:
            raise CommandError(f"{docket} is not public. Pass --whole.")
        try:
            options["file"].touch(0o600 if options["whole"] else 0o666)
            with options["file"].open("wb") as target:
                archives.pack(target, docket, archives.parts(docket, options["whole"]), options["whole"])
        except OSError as error:
            raise CommandError(f"The archive could not be written: {error}") from None
        self.stdout.write(f"The archive is in {options['file']}.")
