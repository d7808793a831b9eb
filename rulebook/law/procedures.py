"""The periods of each methodology's proceeding."""

from dataclasses import dataclass, replace
from enum import Enum

from rulebook.law.texts import (
    ADMINISTRATIVE_CODE,
    CAPACITY,
    DISTRIBUTION_2014,
    DRAFT,
    ENERGY_LAW,
    GENERATION,
    LITHUANIA,
    NETWORKS,
    OTHERS_2014,
    Source,
    Text,
)


@dataclass(frozen=True)
class Period:
    days: int
    source: Source
    working: bool = True


class FilingDate(Enum):
    NONE = "none"
    JULY_4 = "july_4"
    BEFORE_EXPIRY = "before_expiry"
    SET_BY_STAFF = "set_by_staff"
    SEPTEMBER_1 = "september_1"


@dataclass(frozen=True)
class Procedure:
    filing_date: FilingDate
    filing_source: Source
    completeness: Period
    flaw: Period
    extension: Period
    hearing_notice: Period
    comments: Period = Period(20, ADMINISTRATIVE_CODE("118"))
    act: Period = Period(10, ADMINISTRATIVE_CODE("121"))
    review: Period = Period(180, ENERGY_LAW("29(4)"), working=False)
    country: str = "GE"


DAYS_BEFORE_EXPIRY = 150


def _of_2019(text: Text, article: int) -> Procedure:
    return Procedure(
        FilingDate.JULY_4,
        text(f"{article}(1)"),
        completeness=Period(3, text(f"{article}(2)")),
        flaw=Period(30, text(f"{article}(3)")),
        extension=Period(15, text(f"{article}(3)")),
        hearing_notice=Period(7, text(f"{article}(12)")),
    )


def _of_2014(text: Text, article: int) -> Procedure:
    return Procedure(
        FilingDate.BEFORE_EXPIRY,
        text(f"{article}(1)"),
        completeness=Period(3, text(f"{article}(2)"), working=False),
        flaw=Period(45, text(f"{article}(3)"), working=False),
        extension=Period(15, text(f"{article}(3)"), working=False),
        hearing_notice=Period(7, text(f"{article}(12)"), working=False),
    )


def without_filing_date(procedure: Procedure) -> Procedure:
    return replace(procedure, filing_date=FilingDate.NONE)


NETWORKS_2019 = _of_2019(NETWORKS, 31)
GENERATION_2019 = _of_2019(GENERATION, 23)
CAPACITY_2019 = _of_2019(CAPACITY, 22)
DISTRIBUTION_OF_2014 = _of_2014(DISTRIBUTION_2014, 26)
OTHERS_OF_2014 = _of_2014(OTHERS_2014, 24)

# The draft and Lithuania's text fix only some periods. For the rest, the 2019 market operator's are borrowed.
DRAFT_OPERATOR = replace(
    CAPACITY_2019, filing_date=FilingDate.SET_BY_STAFF, filing_source=DRAFT("13(8)"), flaw=Period(7, DRAFT("13(12)"))
)


def of_lithuania(filing_paragraph: str, announcement_paragraph: str) -> Procedure:
    return replace(
        CAPACITY_2019,
        filing_date=FilingDate.SEPTEMBER_1,
        filing_source=LITHUANIA(filing_paragraph),
        review=Period(30, LITHUANIA(announcement_paragraph), working=False),
        country="LT",
    )
