"""A user's answers about a file: where its table is, and what its columns and values mean."""

from dataclasses import asdict, dataclass, field
from typing import Any


@dataclass(frozen=True)
class Options:
    sheet: str = ""
    header_row: int = 0
    code_page: str = ""
    decimal_mark: str = ""
    date_order: str = ""
    columns: dict[str, str] = field(default_factory=dict)
    """The header that holds each column."""
    ignored: list[str] = field(default_factory=list)
    """Headers that are not read, whatever they look like."""
    number_rows: bool = False
    """Without an ID column, each line is known by its row number."""
    values: dict[str, dict[str, str]] = field(default_factory=dict)
    """By column, the code that each of the licensee's own values stands for."""
    leave_out_totals: bool = False
    leave_out_headings: bool = False

    def to_json(self) -> dict[str, Any]:
        return asdict(self)
