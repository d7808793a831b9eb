"""What filling hands back to the page."""

from dataclasses import dataclass, field
from decimal import Decimal


@dataclass(frozen=True)
class Filling:
    values: dict[str, Decimal]
    """By the key of the box."""
    notes: list[str] = field(default_factory=list)
    """What was passed over."""
