from typing import Any

from django.apps import AppConfig
from django.db import connections
from django.db.migrations.executor import MigrationExecutor
from django.db.models.signals import post_migrate


class CyclesConfig(AppConfig):
    name = "cycles"

    def ready(self) -> None:
        post_migrate.connect(_post_earlier_record, sender=self)


def _post_earlier_record(using: str, plan: object = None, **_more: Any) -> None:
    """Entries follow from the record by today's code, which needs every migration to have run."""
    from cycles.corrections import posting

    if plan is None:
        return
    executor = MigrationExecutor(connections[using])
    if not executor.migration_plan(executor.loader.graph.leaf_nodes()):
        posting.post_earlier_record()
