"""Wordings that the rules no longer use, and that stored runs still show."""

from rulebook.text import gettext_noop as N_

MESSAGES = (
    N_(
        "Corrections and deductions fall on the fixed part, or they would never be recovered. Planned and actual "
        "operating costs leave out fuel, and the past tariff is the part that recovered fixed costs, so that nothing is "
        "corrected twice."
    ),
)
