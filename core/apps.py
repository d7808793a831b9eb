from django.apps import AppConfig
from django.utils.translation import gettext

from core import languages, lookups
from rulebook.text import use_separators, use_translator


class CoreConfig(AppConfig):
    name = "core"

    def ready(self) -> None:
        use_translator(gettext)
        use_separators(languages.separators)
        lookups.register()
