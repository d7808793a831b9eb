from typing import Any

from django.core.management.base import BaseCommand, CommandError
from django.db import connection, transaction

from core.models import Event
from gnerc.record import verification


class Command(BaseCommand):
    help = "Check the event log, the stored files, the submitted versions, the runs and the published determinations."

    def handle(self, *args: Any, **options: Any) -> None:
        is_own_transaction = not connection.in_atomic_block
        with transaction.atomic():
            if is_own_transaction:
                # One snapshot, so that what is filed meanwhile does not look like damage.
                connection.cursor().execute("SET TRANSACTION ISOLATION LEVEL REPEATABLE READ")
            damage, changes = list(verification.differences()), list(verification.under_todays_rules())
            last = Event.objects.last()
        if changes:
            self.stdout.write("\n  ".join(["Today's rules give other results:", *changes]))
        if damage:
            raise CommandError("\n  ".join(["The record differs from what was stored:", *damage]))
        self.stdout.write("The record is whole." + (f" The last event is {last.pk}, hash {last.hash}." if last else ""))
