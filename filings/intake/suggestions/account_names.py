"""Reading an account's name as a whole."""

from collections.abc import Collection
from dataclasses import dataclass

from filings.intake.suggestions.account_topics import TOPICS
from filings.intake.suggestions.account_words import ACCOUNT_WORDS
from filings.intake.suggestions.leaving_out import NOT_A_COST
from filings.intake.suggestions.lexicon import Found
from rulebook.law.cost_items import ITEMS

_CATCH_ALLS = ("t", "u")
"""Headings that mean “other”, and so do not stand for two of their parts."""
_SAY_LITTLE = frozenset(("filler", "conjunction", "various"))


@dataclass(frozen=True)
class Reading:
    meanings: tuple[str, ...]
    """One if the words decide, several if they leave a choice, and none if they disagree or raise a doubt."""
    words: tuple[str, ...] = ()


DOUBTFUL = Reading(())


def heading(code: str) -> str:
    return code.partition(".")[0] if code in ITEMS else code


def read(name: str) -> Reading | None:
    """None if no word of the name says what the account is for."""
    found = ACCOUNT_WORDS.find(name)
    if "doubt" in found.words:
        return DOUBTFUL
    readings = {tag: _narrow(tag, found) for tag in _topics(found)}
    if not readings:
        return None
    if "revenue" in readings and "conjunction" not in found.words and readings["revenue"].meanings == (NOT_A_COST,):
        return readings["revenue"]
    return _combine(list(readings.values()))


def _topics(found: Found) -> list[str]:
    tags = found.words.keys()
    topics = [tag for tag in tags if tag in TOPICS]
    strong = [tag for tag in topics if not TOPICS[tag].is_weak]
    if strong and "conjunction" in tags:
        return [tag for tag in topics if tag != "various"]
    if strong:
        return [tag for tag in strong if tags.isdisjoint(TOPICS[tag].gives_way_to)]
    weak = [tag for tag in topics if tag != "various"] or topics
    understood = _SAY_LITTLE.union(weak, *(TOPICS[tag].narrowed for tag in weak))
    return weak if tags <= understood and not found.has_unknown_words else []


def _narrow(tag: str, found: Found) -> Reading:
    topic, tags = TOPICS[tag], found.words.keys()
    if tag == "insurance" and "health" in tags:
        # The audit rule lists health insurance for technical staff alone.
        only_technical = "technical" in tags and tags.isdisjoint(("admin", "billing", *topic.narrowed))
        return Reading(("o.a",), found.quote((tag, "health", "technical"))) if only_technical else DOUBTFUL
    narrowing = {other: code for other, code in topic.narrowed.items() if other in tags}
    if not narrowing:
        return Reading(topic.means, found.quote([tag]))
    codes = set(narrowing.values())
    codes -= {heading(code) for code in codes if heading(code) != code}
    return Reading(_covering(codes), found.quote((tag, *narrowing)))


def _combine(readings: list[Reading]) -> Reading:
    if len(readings) == 1:
        return readings[0]
    if any(len(each.meanings) != 1 for each in readings):
        return DOUBTFUL
    codes = {each.meanings[0] for each in readings}
    if codes.isdisjoint(ITEMS):
        return readings[0]
    return Reading(_covering(codes), tuple(word for each in readings for word in each.words))


def _covering(codes: Collection[str]) -> tuple[str, ...]:
    """The one code that covers them all, if there is one: Communications for telephone and internet."""
    if "" in codes:
        return ()
    if len(codes) == 1:
        return tuple(codes)
    shared, *others = {heading(code) for code in codes}
    return (shared,) if not others and shared in ITEMS and shared not in _CATCH_ALLS else ()
