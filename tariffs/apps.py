from typing import Any

from django.apps import AppConfig
from django.db import connections, transaction
from django.db.migrations.executor import MigrationExecutor
from django.db.models.signals import post_migrate


class TariffsConfig(AppConfig):
    name = "tariffs"

    def ready(self) -> None:
        post_migrate.connect(_lay_out_anew, sender=self)


def _lay_out_anew(using: str, plan: object = None, **_more: Any) -> None:
    """The register follows from the acts by today's code, which needs every migration to have run."""
    from tariffs import register

    if plan is None:
        return
    executor = MigrationExecutor(connections[using])
    if not executor.migration_plan(executor.loader.graph.leaf_nodes()):
        with transaction.atomic():
            register.rebuild_outdated()
