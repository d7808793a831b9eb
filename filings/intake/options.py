"""A user's answers about a file: where its table is, and what its columns and values mean."""

from dataclasses import asdict, dataclass, field
from typing import Any, TypeAlias

Code: TypeAlias = str | dict[str, str]
"""One of our codes. An asset group has one for each table of lives: `{"2014": "3", "2019": "9"}`."""


@dataclass(frozen=True)
class Options:
    sheet: str = ""
    header_row: int = 0
    code_page: str = ""
    decimal_mark: str = ""
    date_order: str = ""
    columns: dict[str, str | int] = field(default_factory=dict)
    """The header that holds each column, or its number from 1."""
    ignored: list[str] = field(default_factory=list)
    """Headers that are not read, whatever they look like."""
    number_rows: bool = False
    """Where the file's own IDs are missing or repeat, each line is known by its row number."""
    values: dict[str, dict[str, Code]] = field(default_factory=dict)
    """By column, the code that each of the licensee's own values, or a range of them, stands for."""
    leave_out_totals: bool = False
    leave_out_headings: bool = False
    leave_out: dict[str, dict[str, str | None]] = field(default_factory=dict)
    """By column, why each value or range is left out. It comes before `values`; None excepts a key from a range."""
    multiplier: str = ""
    """A decimal by which every sum of money is multiplied. Without one, the file's titles decide."""
    years: dict[str, str | int] = field(default_factory=dict)
    """For years as columns, the header or number of each year's amounts."""
    life_in_months: bool | None = None
    """Without an answer, the column's header decides."""
    sheets: list[str] = field(default_factory=list)
    """Several sheets that are laid out alike, in place of `sheet`."""
    ignored_sheets: list[str] = field(default_factory=list)
    answers: dict[str, str] = field(default_factory=dict)
    """By the code of a warning, what is to be done about it. `filings.intake.questions` has the choices."""

    def to_json(self) -> dict[str, Any]:
        return asdict(self)

    @property
    def chosen_sheets(self) -> list[str]:
        return self.sheets or ([self.sheet] if self.sheet else [])
