"""Finding whole words and phrases in a name.

A word list has English words in the singular, and Georgian and Russian words as stems. A word of the name matches if
it is the listed word, alone or with one of its language's endings. Nothing else is near enough.
"""

import re
import unicodedata
from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass
from functools import lru_cache

_GEORGIAN_CASES = "|ი|ა|ე|ს|ას|ეს|ის|ისა|ით|ად|მა|ზე|აზე|ეზე|ში|აში|თან|ასთან|იდან|ისთვის|ისათვის"
_RUSSIAN_ENDINGS = "а|я|ы|и|у|ю|е|о|ь|й|ом|ем|ой|ей|ов|ев|ам|ям|ах|ях|ами|ями|ью|ый|ий|ая|яя|ое|ее|ые|ие|ых|их|ого|его|ому|ым|ую|ия|ию|ии"
_ENDINGS = frozenset(
    (
        "s",
        *(plural + case for plural in ("", "ებ") for case in _GEORGIAN_CASES.split("|")),
        *_RUSSIAN_ENDINGS.split("|"),
    )
)
_LONGEST_ENDING = max(map(len, _ENDINGS))
_TOKEN = re.compile(r"[^\W\d_]+|\d+|[&+,;:()/]")
_SKIPPED = frozenset(("of", "the"))

NEGATION = (
    "not|non|except|excluding|excl|without|other than|ex|former|გარდა|გარეშე|არა|არ|გამოკლებით|кроме|без|не|исключением"
)
"""Model-translated. A name with one of these may mean the opposite of its other words."""


def fold(text: str) -> str:
    return unicodedata.normalize("NFKC", text).casefold().replace("ё", "е")


def _tokens(text: str) -> list[str]:
    return [token for token in _TOKEN.findall(fold(text)) if token not in _SKIPPED]


@lru_cache(maxsize=20_000)
def _stems(word: str) -> frozenset[str]:
    """A stem has three letters or more, so that “its” is not a plural of “IT”."""
    cuts = range(max(3, len(word) - _LONGEST_ENDING), len(word))
    return frozenset((word, *(word[:cut] for cut in cuts if word[cut:] in _ENDINGS)))


@dataclass(frozen=True)
class Found:
    words: dict[str, str]
    """By tag, in the name's order, the name's own words."""
    has_unknown_words: bool

    def quote(self, tags: Iterable[str]) -> tuple[str, ...]:
        wanted = set(tags)
        return tuple(word for tag, word in self.words.items() if tag in wanted)


class Lexicon:
    """Tags, each with its phrases between bars. The longest phrase at a place takes its words from any other."""

    def __init__(self, /, **phrases: str) -> None:
        self.tags = frozenset(phrases)
        self._by_first_word: dict[str, list[tuple[list[str], str]]] = defaultdict(list)
        for tag, listed in phrases.items():
            for phrase in listed.split("|"):
                first, *rest = _tokens(phrase)
                self._by_first_word[first].append((rest, tag))

    @staticmethod
    def can_list(phrase: str) -> bool:
        return len("".join(_tokens(phrase))) > 1

    def find(self, text: str) -> Found:
        tokens = _tokens(text)
        stems = [_stems(token) for token in tokens]
        words: dict[str, str] = {}
        has_unknown_words = False
        start = 0
        while start < len(tokens):
            length, tags = self._longest(stems, start)
            for tag in tags:
                words.setdefault(tag, " ".join(tokens[start : start + length]))
            has_unknown_words |= not tags and tokens[start].isalpha()
            start += length
        return Found(words, has_unknown_words)

    def _longest(self, stems: list[frozenset[str]], start: int) -> tuple[int, list[str]]:
        matches = [
            (1 + len(rest), tag)
            for stem in stems[start]
            for rest, tag in self._by_first_word.get(stem, ())
            if start + len(rest) < len(stems) and all(word in stems[at] for at, word in enumerate(rest, start + 1))
        ]
        if not matches:
            return 1, []
        longest = max(matches)[0]
        return longest, sorted(tag for length, tag in matches if length == longest)
