"""Voltage levels."""

from rulebook.text import gettext as _
from rulebook.text import gettext_noop as N_

COMMON = "common"
DISTRIBUTION_LEVELS = ("hv", "mv", "lv")
TRANSMISSION_LEVELS = ("kv500", "kv400", "kv220", "kv10")

LABELS = {
    COMMON: N_("Common"),
    "hv": N_("High voltage (35-110 kV)"),
    "mv": N_("Medium voltage (3.3-10 kV)"),
    "lv": N_("Low voltage (0.2-0.4 kV)"),
    "kv500": N_("500 kV"),
    "kv400": N_("400 kV"),
    "kv220": N_("220-35 kV"),
    "kv10": N_("6-10 kV"),
}


def title_of(place: str, label: str) -> str:
    """A unit has no label, and a unit's level is written `unit.level`."""
    return ", ".join([*place.split(".")[:-1], _(label)]) if label else place
