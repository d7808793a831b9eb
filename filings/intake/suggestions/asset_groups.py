"""An asset group's class in each table of lives."""

from collections.abc import Mapping, Set

from filings.intake.suggestions.asset_words import ASSET_WORDS
from filings.intake.suggestions.lexicon import Found
from filings.intake.suggestions.suggestion import Suggestion, has_words
from filings.intake.suggestions.voltages import Voltages, voltages
from rulebook.law.asset_classes import LAND
from rulebook.methodology import Frame
from rulebook.text import gettext as _

Classes = tuple[str, str]
"""In the 2014 table and in the 2019 table; empty where the words do not decide."""
_NONE: Classes = ("", "")

_ANYWHERE: dict[str, Classes] = {
    "land": (LAND, LAND),
    "warehouse": ("5", "12"),
    "furniture": ("6", "15"),
    "computer": ("7", "16"),
    "tool": ("8", "17"),
    "car": ("9", "19"),
    "truck": ("10", "20"),
    "intangible": ("11", "22"),
    "diesel": ("", "44"),
    "compressor": ("", "45"),
}
_IN_PLANTS: dict[str, Classes] = {
    "concrete_dam": ("13.2", "23"),
    "dam": ("13.2", ""),
    "penstock": ("13.2", "27"),
    "hydro_turbine": ("13.3", "34"),
    "gas_turbine": ("12.2", ""),
    "steam_turbine": ("", "37"),
    "generator": ("", "35"),
    "cooling_tower": ("12.5", "43"),
    "wind": ("14", ""),
    "solar": ("15", ""),
}
_SWITCHGEAR_2019 = {
    "transformer": "61",
    "power_transformer": "61",
    "breaker": "62",
    "disconnector": "63",
    "switchgear": "",
}

_Bands = Mapping[tuple[float, float], str]
"""Classes by lowest and highest kilovolts."""
_HIGH, _MEDIUM, _LOW = (110, 500), (3, 35), (0.2, 1)
_OVERHEAD_2014: _Bands = {_HIGH: "20.1", _MEDIUM: "21.1", _LOW: "22.1"}
_CABLE_2014: _Bands = {_MEDIUM: "21.2", _LOW: "22.2"}
_SWITCHGEAR_2014: _Bands = {_HIGH: "20.2", _MEDIUM: "21.3"}
_PROTECTION_2014: _Bands = {_HIGH: "20.3", _MEDIUM: "21.4", _LOW: "22.3"}
_OVERHEAD_2019: _Bands = {
    (500, 500): "47",
    (400, 400): "48",
    (330, 330): "49",
    (220, 220): "50",
    (110, 110): "51",
    (35, 35): "53",
    (6, 10): "55",
    (0.2, 0.4): "57",
}
_CABLE_2019: _Bands = {(110, 110): "52", (35, 35): "54", (6, 10): "56", (0.2, 0.4): "58"}

_DESCRIBING = frozenset(("filler", "conjunction", "admin", "substation", "smart", "induction"))
_LINES = frozenset(("line", "overhead", "cable"))


def suggest(frame: Frame, text: str) -> Suggestion | None:
    found, named = ASSET_WORDS.find(text), voltages(text)
    things = found.words.keys() - _DESCRIBING
    # Any unknown word may be what the name is about, as in “meter boxes”.
    if not things or found.has_unknown_words:
        return None
    is_plant = "capacity" in frame.methodology.figures_by_id
    classes = _line(things, named) if things <= _LINES else _thing(things, found, named, is_plant)
    code = {table: each for table, each in zip(("2014", "2019"), classes, strict=True) if each}
    return Suggestion(_why(found, named), code) if code else None


def _why(found: Found, named: Voltages) -> str:
    tags = found.words.keys() - {"filler", "conjunction"}
    why = has_words((*found.quote(tags), *named.words))
    if tags == {"line"}:
        return _("%(why)s The lines are taken to be overhead.") % {"why": why}
    if tags == {"building"}:
        return _("%(why)s The buildings are taken to be administrative.") % {"why": why}
    return why


def _band(bands: _Bands, named: Voltages) -> str:
    return next((code for band, code in bands.items() if named.within(*band)), "")


def _line(things: Set[str], named: Voltages) -> Classes:
    if "cable" not in things:
        return _band(_OVERHEAD_2014, named), _band(_OVERHEAD_2019, named)
    return _NONE if "overhead" in things else (_band(_CABLE_2014, named), _band(_CABLE_2019, named))


def _thing(things: Set[str], found: Found, named: Voltages, is_plant: bool) -> Classes:
    """A group of several things has a class only in a table that gives them the same one."""
    each = [_classes(thing, found, named, is_plant) for thing in things]
    old, new = ({classes[table] for classes in each} for table in (0, 1))
    return (old.pop() if len(old) == 1 else ""), (new.pop() if len(new) == 1 else "")


def _classes(thing: str, found: Found, named: Voltages, is_plant: bool) -> Classes:
    tags = found.words.keys()
    if thing == "building":
        return _building(found, is_plant)
    if thing == "meter":
        kinds = [code for tag, code in (("smart", "79"), ("induction", "80")) if tag in tags]
        return ("17" if is_plant else "23"), (kinds[0] if len(kinds) == 1 else "")
    if thing == "measuring":
        return "", "67"
    if thing in _SWITCHGEAR_2019:
        # A transformer belongs to the level of its higher side.
        highest = Voltages(tuple(sorted(named.kilovolts)[-1:]), named.words)
        is_one_unit = "transformer" in thing and len(named.words) == 1 and "/" in named.words[0]
        old = "18" if is_plant else _band(_SWITCHGEAR_2014, highest if is_one_unit else named)
        return old, ("" if "substation" in tags else _SWITCHGEAR_2019[thing])
    if thing == "relay":
        return ("17" if is_plant else _band(_PROTECTION_2014, named)), "71"
    if thing in _IN_PLANTS:
        return _IN_PLANTS[thing] if is_plant else _NONE
    return _ANYWHERE.get(thing, _NONE)


def _building(found: Found, is_plant: bool) -> Classes:
    tags = found.words.keys()
    if "warehouse" in tags and tags.isdisjoint(("conjunction", "admin")):
        return _ANYWHERE["warehouse"]
    if "substation" in tags:
        return ("4", "11") if tags.isdisjoint(("conjunction", "admin")) else _NONE
    return ("3", "9") if "admin" in tags or (tags == {"building"} and not is_plant) else _NONE
