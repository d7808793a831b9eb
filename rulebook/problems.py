"""What is wrong with an input, where, and how to mend it."""

from collections.abc import Iterable
from dataclasses import asdict, dataclass
from typing import Any

from rulebook.text import gettext as _


@dataclass(frozen=True)
class Problem:
    code: str
    message: str
    remedy: str = ""
    part: str = ""
    """The part of the application: `figures`, `findings` or a table."""
    key: str = ""
    """The figure's key or the column's name."""
    sheet: str = ""
    cell: str = ""
    found: str = ""
    row: int | None = None
    is_warning: bool = False

    @property
    def place(self) -> str:
        cell = self.cell or (_("row %(number)s") % {"number": self.row} if self.row else "")
        return f"{self.sheet}!{cell}" if self.sheet and self.cell else ", ".join(filter(None, (self.sheet, cell)))

    def __str__(self) -> str:
        where = ", ".join(filter(None, (self.part, self.place, self.key)))
        return " ".join(filter(None, (f"{where}:" if where else "", self.message, self.remedy)))

    def to_json(self) -> dict[str, Any]:
        return asdict(self)


class InvalidInput(Exception):
    """Carries every problem found, not only the first."""

    def __init__(self, problems: Iterable[Problem]) -> None:
        self.problems = list(dict.fromkeys(problems))
        super().__init__("\n".join(map(str, self.problems)))


def by_cause(problems: Iterable[Problem]) -> list[list[Problem]]:
    """The same fault in many cells of one column is one cause. Any other problem stands alone."""
    causes: dict[object, list[Problem]] = {}
    for problem in problems:
        is_of_a_cell = problem.row is not None and not problem.is_warning
        cause = (problem.code, problem.part, problem.sheet, problem.key) if is_of_a_cell else problem
        causes.setdefault(cause, []).append(problem)
    return list(causes.values())


def raise_errors(problems: Iterable[Problem]) -> None:
    errors = [problem for problem in problems if not problem.is_warning]
    if errors:
        raise InvalidInput(errors)
