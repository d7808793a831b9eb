"""Which earlier tariffs of the same activity an act ends, beside those that it sets anew."""

from rulebook.law.texts import LITHUANIA
from rulebook.methodologies import merger
from rulebook.methodologies.adjustments import MID_PERIOD
from rulebook.methodology import Frame


def ends(frame: Frame, unit: str) -> bool:
    """Whether an act in this frame ends all of the unit's tariffs. An empty unit is the whole company.

    An adjustment ends none. A full determination ends those of the units that it names, deregulated ones included. A
    tariff for the whole company and tariffs for its units cannot stand side by side.
    """
    methodology = frame.methodology
    if methodology.is_short or methodology in MID_PERIOD.values() or methodology.texts[0] is LITHUANIA:
        return False
    if methodology in merger.ALL or not unit or not frame.units:
        return True
    return unit.casefold() in {each.casefold() for each in (*frame.units, *frame.deregulated_units)}
