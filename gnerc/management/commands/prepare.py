import secrets
from typing import Any

from django.conf import settings
from django.core.exceptions import ImproperlyConfigured
from django.core.management import call_command
from django.core.management.base import BaseCommand, CommandError
from django.db import transaction

from core.models import Role, User
from gnerc.production import refuse_unsafe_settings
from tariffs import runs


class Command(BaseCommand):
    help = "Migrate the database and, if it has no accounts, load the demo or create a first administrator."

    def handle(self, *args: Any, **options: Any) -> None:
        try:
            refuse_unsafe_settings()
        except ImproperlyConfigured as error:
            raise CommandError(error) from None
        call_command("migrate", verbosity=0)
        if User.objects.exists():
            runs.queue_outdated()
            return
        with transaction.atomic():
            if settings.DEMO:
                from gnerc.demo.story import load

                users = load()
            else:
                users = [User.objects.create(email="admin@example.org", name="Administrator", role=Role.ADMINISTRATOR)]
            lines = [f"  {user.get_role_display():<20} {user.email:<32} {_new_password(user)}" for user in users]
        self.stdout.write(
            "\nSign in with these. They are shown only now; `gnerc changepassword EMAIL` sets a new one.\n\n"
        )
        self.stdout.write("\n".join(lines) + "\n\n")


def _new_password(user: User) -> str:
    password = "-".join(secrets.token_hex(3) for _part in range(3))
    user.set_password(password)
    user.save(update_fields=["password"])
    return password
