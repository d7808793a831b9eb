"""Text that was saved in a code page without its letters, which leaves a question mark for each."""

import re

from filings.intake.sheets import Sheet
from rulebook.problems import Problem
from rulebook.text import gettext as _

SIGN = "???"
"""A file without this has lost nothing."""
_LOST_WORD = re.compile(r"(?<![^\W\d])(?<!\?)\?{2,}")


def _is_lost(text: str) -> bool:
    """People end a word with question marks too, and put up to three for what they do not know."""
    return sum(map(len, _LOST_WORD.findall(text))) > len(SIGN)


def warn_of_lost_text(sheet: Sheet) -> None:
    for number, cells in zip(sheet.numbers, sheet.rows, strict=True):
        for column, cell in enumerate(cells):
            if type(cell) is str and SIGN in cell and _is_lost(cell):
                problem = Problem(
                    "lost_text",
                    _("Some text has turned into question marks: its letters were lost when the file was saved."),
                    _("Export the file again from its source, and save it as xlsx or as CSV in UTF-8."),
                    sheet=sheet.name,
                    cell=sheet.address(column, number),
                    found=cell[:200],
                    row=number,
                    is_warning=True,
                )
                sheet.warnings.append(problem)
                return
