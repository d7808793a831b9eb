"""The voltages that a name gives, as in “10 kV”, “6/10კვ” or “380 В”."""

import re
from dataclasses import dataclass

from filings.intake.suggestions.lexicon import fold

_NUMBER = r"[0-9]{1,3}(?:[.,][0-9]{1,2})?"
_SQUARE_METRES = r"\.?\s?[მм]\b"
_VOLTAGE = re.compile(
    rf"(?<![0-9.,])((?:{_NUMBER}\s?[/–—-]\s?){{0,5}}{_NUMBER})[\s-]?(kv|კვ|кв|v|ვ|в)(?![^\W_]|{_SQUARE_METRES})"
)


@dataclass(frozen=True)
class Voltages:
    kilovolts: tuple[float, ...]
    words: tuple[str, ...]

    def within(self, lowest: float, highest: float) -> bool:
        return bool(self.kilovolts) and all(lowest <= each <= highest for each in self.kilovolts)


def voltages(text: str) -> Voltages:
    matches = list(_VOLTAGE.finditer(fold(text)))
    kilovolts = (
        float(number.replace(",", ".")) / (1000 if len(match[2]) == 1 else 1)
        for match in matches
        for number in re.findall(_NUMBER, match[1])
    )
    return Voltages(tuple(kilovolts), tuple(match[0].replace("v", "V").replace("в", "В") for match in matches))
