"""The unit or voltage level of a cost centre. The Georgian and Russian words are model-translated."""

from functools import lru_cache

from filings.intake.suggestions.lexicon import NEGATION, Lexicon
from filings.intake.suggestions.suggestion import Suggestion, has_words
from filings.intake.suggestions.voltages import voltages
from filings.intake.vocabulary import LEVEL_KILOVOLTS
from rulebook.law.places import COMMON
from rulebook.methodology import Frame

_WORDS = Lexicon(
    doubt=f"{NEGATION}|extra high|ultra high|high and|medium and|high/medium|medium/low|მაღალ და|საშუალო და|"
    "высок и|средн и",
    common="head office|headquarters|hq|central office|სათავო ოფის|ცენტრალურ ოფის|ცენტრალურ აპარატ|головн офис|"
    "центральн офис|центральн аппарат",
    hv="hv|high voltage|მაღალ ძაბვ|высок напряжен",
    mv="mv|medium voltage|საშუალო ძაბვ|средн напряжен",
    lv="lv|low voltage|დაბალ ძაბვ|низк напряжен",
)
_OTHER_NAMES = {
    "transmission": "|გადაცემ|გადამცემ|передач",
    "dispatch": "|dispatching|დისპეტჩერიზაცი|სადისპეტჩერო|диспетчеризац|диспетчерск",
}


@lru_cache(maxsize=32)
def _unit_words(units: tuple[str, ...]) -> Lexicon:
    """A unit called “A” or “The” would be found in too many names."""
    return Lexicon(**{unit: unit + _OTHER_NAMES.get(unit.casefold(), "") for unit in units if Lexicon.can_list(unit)})


def suggest(frame: Frame, text: str) -> Suggestion | None:
    places = dict(_WORDS.find(text).words)
    levels = frame.methodology.levels
    if not levels:
        places = {tag: word for tag, word in places.items() if tag in (COMMON, "doubt")}
        places |= _unit_words(frame.cost_places).find(text).words
    elif (named := voltages(text)).kilovolts:
        level = next((level for level in levels if named.within(*LEVEL_KILOVOLTS[level])), None)
        if not level:
            return None
        places[level] = ", ".join(named.words)
    if len(places) != 1:
        return None
    [(place, words)] = places.items()
    return Suggestion(has_words([words]), place) if place in (COMMON, *frame.cost_places) else None
