"""The columns of each filed table."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from enum import Enum
from functools import cached_property

from rulebook.law.asset_classes import LAND, TABLE_2014, TABLE_2019
from rulebook.law.cost_items import ITEMS, KEYS
from rulebook.law.places import COMMON
from rulebook.law.revenue_kinds import KINDS
from rulebook.methodology import Frame
from rulebook.text import gettext as _
from rulebook.text import gettext_noop as N_

COSTS, ASSETS, INVESTMENTS, REVENUES = "costs", "assets", "investments", "revenues"
OWN, SHARED, OTHER = "own", "shared", "other"
IN_SERVICE, UNFINISHED, UNREGULATED = "in_service", "unfinished", "unregulated"

ACTIVITIES = {
    OWN: N_("This regulated activity"),
    SHARED: N_("Shared between activities"),
    OTHER: N_("Another activity"),
}
STATUSES = {IN_SERVICE: N_("In service"), UNFINISHED: N_("Unfinished"), UNREGULATED: N_("Unregulated")}


class Kind(Enum):
    ID = "id"
    TEXT = "text"
    MONEY = "money"
    NUMBER = "number"
    YEAR = "year"
    DATE = "date"
    FLAG = "flag"
    CHOICE = "choice"


@dataclass(frozen=True)
class Column:
    name: str
    label: str
    kind: Kind
    required: bool = False
    help: str = ""
    choices: Callable[[Frame], Mapping[str, str]] = lambda frame: {}
    """Labels by code, untranslated."""
    is_descriptive: bool = False
    """It ties a line to the company's books, and no formula reads it."""
    is_for_parties: bool = False
    """The public never sees it."""

    def show(self, frame: Frame, code: str) -> str:
        return _(self.choices(frame).get(code, "")) or code

    def describe(self, frame: Frame, code: str) -> str:
        """A choice as a list offers it: with its code, where people know it by that."""
        if self.name != "class":
            return f"{code} {self.show(frame, code)}" if self.name == "item" else self.show(frame, code)
        if code == LAND:
            return _(TABLE_2019.classes[LAND].label)
        tables = ((_("from 2018"), TABLE_2019), (_("before 2018"), TABLE_2014))
        names = (f"{_(table.classes[code].label)} ({when})" for when, table in tables if code in table.classes)
        return f"{code} {'; '.join(names)}"


@dataclass(frozen=True)
class Table:
    name: str
    label: str
    help: str
    columns: tuple[Column, ...]
    caption: str
    """The column that describes a row."""
    amount: str
    """The column that a total row adds up."""
    auditable: tuple[Column, ...]
    """What a finding can change."""
    may_be_empty: bool = False

    @cached_property
    def by_name(self) -> dict[str, Column]:
        return {column.name: column for column in (*self.auditable, *self.columns)}


def _places(frame: Frame) -> dict[str, str]:
    return {place: frame.place_label(place) for place in (COMMON, *frame.cost_places)}


def _classes(frame: Frame) -> dict[str, str]:
    """Both tables number their rows from 1, so a code has a label only together with a date."""
    return dict.fromkeys((*TABLE_2019.classes, *TABLE_2014.classes), "")


def _keys(frame: Frame) -> dict[str, str]:
    declared = frame.methodology.figures_by_id
    return {key: label for key, label in KEYS.items() if key in declared or key == "assets"}


_ID = Column("id", N_("Line ID"), Kind.ID, True, N_("Your own reference. Each line needs a different one."))
_DESCRIPTION = Column("description", N_("Description"), Kind.TEXT)
_UNIT = Column("unit", N_("Unit or level"), Kind.CHOICE, help=N_("Blank means common to all."), choices=_places)
_ACTIVITY = Column(
    "activity",
    N_("Activity"),
    Kind.CHOICE,
    help=N_("Blank means this regulated activity."),
    choices=lambda f: ACTIVITIES,
)
_CONFIDENTIAL = Column(
    "confidential", N_("Confidential"), Kind.FLAG, help=N_("Yes if you claim that the line is a commercial secret.")
)
_ITEM = Column(
    "item",
    N_("Cost item"),
    Kind.CHOICE,
    True,
    N_("The letter code of the audit rule, Art. 8(2), such as c.a, or the item's name."),
    lambda frame: {code: item.label for code, item in ITEMS.items()},
)
_VARIABLE = Column(
    "variable", N_("Variable cost"), Kind.FLAG, help=N_("Guaranteed capacity only. Blank means that fuel alone is.")
)
_STATUS = Column("status", N_("Status"), Kind.CHOICE, help=N_("Blank means in service."), choices=lambda f: STATUSES)
_KIND = Column(
    "kind",
    N_("Kind of revenue"),
    Kind.CHOICE,
    True,
    N_("Decides how much is deducted (audit rule, Art. 14 and 15)."),
    lambda frame: {code: kind.label for code, kind in KINDS.items()},
)
_THIRD_PARTY = Column(
    "third_party_cost",
    N_("Funded by third parties"),
    Kind.MONEY,
    help=N_("GEL of the cost paid by grants or connection fees."),
)
_RETIRED = Column("retired", N_("Year retired"), Kind.YEAR)
ALLOWED = Column("allowed", N_("Allowed amount"), Kind.MONEY)
_KEY = Column("key", N_("Allocation key"), Kind.CHOICE, choices=_keys)
_CONTROLLABLE = Column("controllable", N_("Controllable"), Kind.FLAG)

_FOR_PARTIES = N_("Only your company and the Commission see it.")
_FROM_THE_BOOKS = (
    Column("account", N_("Own account"), Kind.TEXT, help=N_("Its number in your books."), is_descriptive=True),
    Column("account_name", N_("Account name"), Kind.TEXT, is_descriptive=True),
    Column("date", N_("Posting date"), Kind.DATE, help=N_("It gives the year, if that is blank."), is_descriptive=True),
    Column("document", N_("Document"), Kind.TEXT, help=_FOR_PARTIES, is_descriptive=True, is_for_parties=True),
    Column("counterparty", N_("Counterparty"), Kind.TEXT, help=_FOR_PARTIES, is_descriptive=True, is_for_parties=True),
)

_ASSET_COLUMNS = (
    _ID,
    Column("name", N_("Name"), Kind.TEXT),
    Column(
        "class",
        N_("Asset class"),
        Kind.CHOICE,
        True,
        N_(
            "A row number or name from the 2019 table of useful lives; from the 2014 table if commissioned before 2018."
        ),
        _classes,
    ),
    Column("commissioned", N_("Commissioned"), Kind.DATE, True, N_("A date. A bare year means 31 December.")),
    Column("cost", N_("Cost"), Kind.MONEY, True, N_("Historical cost in GEL, net of VAT.")),
    _THIRD_PARTY,
    _UNIT,
    _ACTIVITY,
    _STATUS,
    _RETIRED,
    Column("useful_life", N_("Useful life"), Kind.NUMBER, help=N_("Years. Only for assets commissioned before 2014.")),
    Column(
        "accumulated_depreciation",
        N_("Accumulated depreciation"),
        Kind.MONEY,
        help=N_("GEL at the end of the base year. Blank means that it is worked out from the useful life."),
    ),
)
_ASSET_CHANGES = (ALLOWED, _UNIT, _ACTIVITY, _STATUS, _THIRD_PARTY, _RETIRED, _KEY)

_TABLES = (
    Table(
        COSTS,
        N_("Cost ledger"),
        N_("The base year's operating costs, and forecast costs for the tariff years."),
        (
            _ID,
            _DESCRIPTION,
            _ITEM,
            Column("amount", N_("Amount"), Kind.MONEY, True, N_("GEL, net of VAT. A credit is negative.")),
            Column("year", N_("Year"), Kind.YEAR, help=N_("Blank means the base year.")),
            _UNIT,
            _ACTIVITY,
            _VARIABLE,
            *_FROM_THE_BOOKS,
            _CONFIDENTIAL,
        ),
        "description",
        "amount",
        (ALLOWED, _ITEM, _UNIT, _ACTIVITY, _CONTROLLABLE, _VARIABLE, _KEY),
    ),
    Table(
        ASSETS,
        N_("Asset register"),
        N_("The assets held at the end of the base year, at historical cost."),
        (*_ASSET_COLUMNS, _CONFIDENTIAL),
        "name",
        "cost",
        _ASSET_CHANGES,
    ),
    Table(
        INVESTMENTS,
        N_("Investment plan"),
        N_("Projects to be commissioned from the calculation year on."),
        (*_ASSET_COLUMNS, Column("justification", N_("Justification"), Kind.TEXT), _CONFIDENTIAL),
        "name",
        "cost",
        _ASSET_CHANGES,
        may_be_empty=True,
    ),
    Table(
        REVENUES,
        N_("Other revenues"),
        N_("The base year's revenues from anything but the tariff."),
        (
            _ID,
            _DESCRIPTION,
            _KIND,
            Column("revenue", N_("Revenue"), Kind.MONEY, True, N_("GEL, net of VAT.")),
            Column("cost", N_("Related cost"), Kind.MONEY, help=N_("GEL. Blank means that all of it is profit.")),
            _UNIT,
            _CONFIDENTIAL,
        ),
        "description",
        "revenue",
        (_KIND, _UNIT, _KEY),
        may_be_empty=True,
    ),
)
TABLES = {table.name: table for table in _TABLES}
ALL_TABLES = tuple(TABLES)
