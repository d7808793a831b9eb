"""Which of a page's boxes a heading speaks of, in either language."""

import re
from collections import defaultdict
from collections.abc import Iterator, Mapping
from dataclasses import dataclass

from django.conf import settings
from django.utils import translation
from django.utils.translation import gettext as _

from core.access import Refused
from filings.intake import vocabulary
from rulebook.figures import Slot
from rulebook.law.places import DISTRIBUTION_LEVELS

YEAR = re.compile(r"199[0-9]|20[0-9]{2}")
_WORD = re.compile(r"[0-9]+|[^\W\d_]+|%")
_SCALE = re.compile(r"thousand|million|\b(?:mln|[mg]wh|k ?gel)\b|['’]000|ათას|მილიონ|მლნ|[მგ]ვტ\W?სთ", re.IGNORECASE)
_IDLE_WORDS = frozenset(
    (
        "year",
        "years",
        "fy",
        "f",
        "forecast",
        "plan",
        "budget",
        "level",
        "voltage",
        "unit",
        "figure",
        "key",
        "value",
        "in",
    )
    + ("წ", "წელი", "წლები", "პროგნოზი", "გეგმა", "ბიუჯეტი", "ძაბვის", "საფეხური", "ერთეული", "მაჩვენებელი")
)
_USUAL_KILOVOLTS = {"hv": (35, 110), "mv": (3.3, 6, 10), "lv": (0.2, 0.22, 0.38, 0.4)}

Phrase = tuple[str, ...]


@dataclass(frozen=True)
class Meaning:
    keys: frozenset[str]
    names_figure: bool = False

    def __and__(self, other: "Meaning") -> "Meaning":
        return Meaning(self.keys & other.keys, self.names_figure or other.names_figure)


def _phrase(text: str) -> Phrase:
    return tuple(_WORD.findall(text.casefold()))


def _other_names(slot: Slot) -> Iterator[str]:
    """Its unit, and its place: “High voltage (35-110 kV)” is also known by either half."""
    title = slot.node(None).place_title
    yield from (slot.place, title, *title.split("("), *vocabulary.CHOICES["unit"].get(slot.place, ()))
    if slot.place in DISTRIBUTION_LEVELS:
        yield title.split()[0]
        yield from (f"{kilovolts:g} {unit}" for kilovolts in _USUAL_KILOVOLTS[slot.place] for unit in ("kV", "კვ"))
    if slot.figure.unit.label:
        yield _(slot.figure.unit.label)


class Headings:
    def __init__(self, slots: Mapping[str, Slot]) -> None:
        self.slots, self.anything = slots, Meaning(frozenset(slots))
        self._keys: dict[Phrase, set[str]] = defaultdict(set)
        self._figures: set[Phrase] = set()
        for language, _name in settings.LANGUAGES:
            with translation.override(language):
                for key, slot in slots.items():
                    own = {_phrase(slot.figure.name), _phrase(_(slot.figure.label))}
                    self._figures |= own
                    for phrase in own | set(map(_phrase, _other_names(slot))):
                        self._keys[phrase].add(key)
        self._longest = max(map(len, self._keys))

    def meaning(self, text: str) -> Meaning | None:
        """Nothing, unless every word is understood."""
        if text in self.slots:
            return Meaning(frozenset([text]), names_figure=True)
        meaning, words, years = self.anything, _phrase(text), []
        while words:
            starts = (words[:length] for length in range(self._longest, 0, -1))
            if phrase := next((each for each in starts if each in self._keys), ()):
                meaning &= Meaning(frozenset(self._keys[phrase]), phrase in self._figures)
            elif YEAR.fullmatch(words[0]):
                years.append(int(words[0]))
            elif words[0] not in _IDLE_WORDS:
                _refuse_a_scale(text)
                return None
            words = words[len(phrase) or 1 :]
        if len(years) > 1:
            return None
        return meaning & self._of_year(years[0]) if years else meaning

    def _of_year(self, year: int) -> Meaning:
        keys = frozenset(key for key, slot in self.slots.items() if slot.year == year)
        if not keys:
            raise Refused(_("This page has no box for %(year)s. Copy the block without that year.") % {"year": year})
        return Meaning(keys)


def _refuse_a_scale(text: str) -> None:
    if _SCALE.search(text):
        message = _(
            "“%(heading)s” speaks of thousands or millions. Convert the numbers to the unit of the boxes first."
        )
        raise Refused(message % {"heading": text})
