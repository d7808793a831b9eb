from django.apps import AppConfig


class GnercConfig(AppConfig):
    name = "gnerc"

    def ready(self) -> None:
        from core import seals
        from gnerc.record.sealed import SEALS

        seals.declare(*SEALS)
