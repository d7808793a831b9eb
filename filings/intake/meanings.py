"""Looking up a company's own values, such as account numbers, by exact key or by range."""

import re
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, replace
from decimal import Decimal
from itertools import combinations
from typing import Generic, TypeVar

from filings.intake.options import Code, Options

T = TypeVar("T")

_NUMBER = r"[0-9]{1,30}(?:\.[0-9]{1,30})?"
_RANGE = re.compile(rf"({_NUMBER})?\s*(?:-|–|—|\.\.)\s*({_NUMBER})?")
_LEADING = re.compile(r"([0-9]{1,30})(\.[0-9]{1,30})?(?![0-9]|[^\W_])")
_ENDLESS = Decimal("Infinity")


def _position(number: str) -> Decimal:
    """Sub-accounts are counted, not fractions: 7420.10 comes after 7420.9."""
    account, _dot, sub_account = number.partition(".")
    return Decimal(f"{account}.{sub_account:0>30}")


def in_account_order(text: str) -> tuple[Decimal, str]:
    match = _LEADING.match(text)
    return _position(match[0]) if match else _ENDLESS, text


@dataclass(frozen=True)
class Range:
    """Both ends are included, and so are the sub-accounts of the last: 7189.02 lies within 7180-7189."""

    first: Decimal
    last: Decimal

    @classmethod
    def of(cls, key: str) -> "Range | None":
        """“544000-” has no upper end. “7180-01” is a sub-account, not a range."""
        match = _RANGE.fullmatch(key.strip())
        if not match or not match[1]:
            return None
        first, last = _position(match[1]), _position(match[2]) if match[2] else _ENDLESS
        return cls(first, last) if first <= last else None

    @property
    def width(self) -> Decimal:
        return self.last - self.first

    def holds(self, text: str) -> bool:
        match = _LEADING.match(text)
        if not match:
            return False
        whole, exact = Decimal(match[1]), _position(match[0])
        return self.first <= exact and (whole if self.last == self.last.to_integral_value() else exact) <= self.last

    def covers(self, key: str) -> bool:
        other = Range.of(key)
        return self.first <= other.first and other.last <= self.last if other else self.holds(key.strip())


def folded(text: str) -> str:
    """Case and spacing make no difference, nor does the “.0” that a program adds to a number."""
    return re.sub(r"^([0-9]+)\.0$", r"\1", " ".join(text.casefold().split()))


class Lookup(Generic[T]):
    """An exact key beats a range, and a narrow range beats a wide one."""

    def __init__(self, entries: Mapping[str, T]) -> None:
        self.exact = {folded(key): value for key, value in entries.items()}
        ranges = [(span, value) for key, value in entries.items() if (span := Range.of(key))]
        self.ranges = sorted(ranges, key=lambda pair: (pair[0].width, -pair[0].first))

    def get(self, text: str) -> T | None:
        key = folded(text)
        if key in self.exact:
            return self.exact[key]
        return next((value for span, value in self.ranges if span.holds(key)), None)


@dataclass(frozen=True)
class Meaning:
    """What a person has said of a value: a code, a reason to leave it out, or nothing yet."""

    code: Code = ""
    reason: str = ""

    def __bool__(self) -> bool:
        return bool(self.code or self.reason)

    def over(self, earlier: "Meaning") -> "Meaning":
        """A class for one table of lives leaves that for the other as it was."""
        if isinstance(self.code, dict) and isinstance(earlier.code, dict):
            return replace(self, code=earlier.code | self.code)
        return self


class Meanings:
    """All that has been said of one column's values."""

    def __init__(self, options: Options, column: str) -> None:
        self.codes = Lookup(options.values.get(column, {}))
        self.reasons = Lookup(options.leave_out.get(column, {}))

    def of(self, text: str) -> Meaning:
        if reason := self.reasons.get(text):
            return Meaning(reason=reason)
        return Meaning(code=self.codes.get(text) or "")

    def is_by_range(self, text: str) -> bool:
        deciding = self.reasons if self.reasons.get(text) else self.codes
        return bool(deciding.get(text)) and folded(text) not in deciding.exact


def rival_ranges(options: Options, column: str) -> Iterator[tuple[str, str]]:
    """The keys of ranges that overlap and mean different things, where neither is the narrower."""
    said = {key: Meaning(code) for key, code in options.values.get(column, {}).items()}
    said |= {key: Meaning(reason="out") for key, reason in options.leave_out.get(column, {}).items() if reason}
    spans = [(key, span) for key in said if (span := Range.of(key)) and span.last != _ENDLESS]
    for (key, one), (other_key, other) in combinations(spans, 2):
        if one.width == other.width and _overlap(one, other) and said[key] != said[other_key]:
            yield key, other_key


def with_meanings(options: Options, column: str, meanings: Mapping[str, Meaning]) -> Options:
    """The options with these values or ranges said anew. An empty meaning takes back what was said of that key."""
    said = {folded(key) for key in meanings}
    codes = {key: code for key, code in options.values.get(column, {}).items() if folded(key) not in said}
    reasons = {key: reason for key, reason in options.leave_out.get(column, {}).items() if folded(key) not in said}
    left_out = Lookup(reasons)
    for key, meaning in meanings.items():
        if meaning.reason:
            reasons[key] = meaning.reason
        elif meaning.code:
            codes[key] = meaning.code
            span = Range.of(key)
            if left_out.get(key) or (span and any(_overlap(span, other) for other, _reason in left_out.ranges)):
                reasons[key] = None
    return replace(
        options,
        values=_with_column(options.values, column, codes),
        leave_out=_with_column(options.leave_out, column, reasons),
    )


def with_range(options: Options, column: str, key: str, meaning: Meaning, known: Iterable[str]) -> Options:
    """A range replaces what was said of anything within it. `known` are the values that the files have."""
    span = Range.of(key)
    assert span
    earlier = (*options.values.get(column, {}), *options.leave_out.get(column, {}))
    options = with_meanings(
        options, column, {each: Meaning() for each in earlier if span.covers(each)} | {key: meaning}
    )
    now = Meanings(options, column)
    missed = (text for text in known if span.holds(text) and now.of(text) != meaning)
    return with_meanings(options, column, dict.fromkeys(missed, meaning))


def with_range_for_the_rest(
    options: Options, column: str, key: str, meaning: Meaning, known: Mapping[str, Meaning]
) -> Options:
    """A range for the values within it that have no meaning. `known` has what each value means now."""
    span, ranged = Range.of(key), with_meanings(options, column, {key: meaning})
    assert span
    before, now = Meanings(options, column), Meanings(ranged, column)
    wanted = {
        text: each or meaning for text, each in known.items() if span.holds(text) or before.of(text) != now.of(text)
    }
    return with_meanings(ranged, column, {text: each for text, each in wanted.items() if now.of(text) != each})


def _overlap(one: Range, other: Range) -> bool:
    return one.first <= other.last and other.first <= one.last


def _with_column(by_column: Mapping[str, dict[str, T]], column: str, entries: dict[str, T]) -> dict[str, dict[str, T]]:
    return {name: own for name, own in {**by_column, column: entries}.items() if own}
