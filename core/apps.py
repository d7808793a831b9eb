from django.apps import AppConfig
from django.utils.translation import gettext

from core import lookups
from rulebook.text import use_translator


class CoreConfig(AppConfig):
    name = "core"

    def ready(self) -> None:
        use_translator(gettext)
        lookups.register()
