"""A proposal for one value of a column, and the sentence that names the words behind it."""

from collections.abc import Iterable
from dataclasses import dataclass

from rulebook.text import gettext as _


@dataclass(frozen=True)
class Suggestion:
    why: str
    code: str | dict[str, str] = ""
    """For an asset class, a code for each table of lives ("2014", "2019") in which it is sure."""
    leave_out: str = ""
    """The reason to leave the value out, where there is no code."""


def has_words(words: Iterable[str]) -> str:
    *first, last = dict.fromkeys(words)
    if not first and " " not in last:
        return _("The name has the word “%(word)s”.") % {"word": last}
    quoted = (_("“%(word)s”") % {"word": word} for word in (*first, last))
    return _("The name has the words %(words)s.") % {"words": ", ".join(quoted)}
