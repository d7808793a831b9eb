"""The first release had these modules directly in `cycles`. Programs and stored jobs may still name them there."""

import sys
from importlib import import_module
from importlib.abc import Loader, MetaPathFinder
from importlib.machinery import ModuleSpec
from types import ModuleType

_BY_FOLDER = {
    "corrections": "adjusting agreement balance follow_ups handover in_force losses mergers plans price_caps reports",
    "assets": "asset_register investments",
    "monthly_tariffs": "monthly",
    "market": "fees sector",
}
NEW_NAMES = {
    f"cycles.{name}": f"cycles.{folder}.{name}" for folder, names in _BY_FOLDER.items() for name in names.split()
}


class Finder(MetaPathFinder, Loader):
    """Gives the very same module under its old name."""

    def find_spec(self, fullname: str, path: object = None, target: object = None) -> ModuleSpec | None:
        return ModuleSpec(fullname, self) if fullname in NEW_NAMES else None

    def exec_module(self, module: ModuleType) -> None:
        sys.modules[module.__name__] = import_module(NEW_NAMES[module.__name__])
