"""From the books to the application: what each file holds, what was read, and what the financial statements say."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from decimal import Decimal
from typing import Any

from django.db.models import Count
from django.db.models import Sum as Total
from django.utils.translation import gettext as _
from django.utils.translation import gettext_noop as N_

from core import languages
from core.access import Refused
from core.models import User
from filings.applications import drafts, sources
from filings.applications.hand_changes import HandChange
from filings.intake import questions
from filings.intake.tally import Sum
from filings.models import Ledger, Line, Source, Version
from rulebook.ledgers.layouts import NEVER, layout
from rulebook.ledgers.tables import ASSETS, COSTS, TABLES
from rulebook.problems import Problem
from rulebook.text import plain

AGAINST_STATEMENTS = "against_statements"
IN_THE_STATEMENTS = {
    COSTS: N_("Operating expenses in the income statement"),
    ASSETS: N_("Cost of fixed and intangible assets in the balance sheet's notes"),
}
IN_THE_APPLICATION = {
    COSTS: N_("Base-year costs in the application"),
    ASSETS: N_("Cost of the assets held at the end of the base year, in the application"),
}
_ROUNDED_TO = 1000
"""Statements are often printed in thousands."""


@dataclass(frozen=True)
class OfSource:
    source: Source
    now: Sum
    """Its lines as the table has them."""
    unread_sheets: list[str]

    @property
    def by_hand(self) -> Sum:
        """What changing and deleting its lines on the site has added."""
        return self.now - self.source.tally.read if self.source.tally else Sum()

    def hand_changes(self) -> list[tuple[str, list[str]]]:
        """Each line's ID, and what was done to it in words."""
        table = TABLES[self.source.ledger.table]

        def words(change: HandChange) -> list[str]:
            before, after = change["before"], change["after"]
            if after is None:
                return [
                    _("Deleted: %(line)s")
                    % {"line": f"{before.get(table.caption) or ''} {languages.number(before[table.amount], 2)}"}
                ]
            changed = (column for column in table.columns if column.name in after)
            return [f"{_(c.label)}: {before.get(c.name) or '—'} → {after[c.name] or '—'}" for c in changed]

        return [(change["id"], words(change)) for change in self.source.by_hand]

    @property
    def warnings(self) -> list[str]:
        return [
            each["message"]
            for each in self.source.warnings
            if each["code"] not in sources.OF_SHEETS or each["found"] in self.unread_sheets
        ]

    @property
    def answered(self) -> list[tuple[str, str]]:
        answers = self.source.options.get("answers", {})
        return [
            (each["message"], _(questions.label_of(each["code"], answers.get(each["code"], ""))))
            for each in self.source.answered
        ]


@dataclass(frozen=True)
class OfTable:
    ledger: Ledger
    sources: list[OfSource]
    entered: Sum

    @property
    def total(self) -> Sum:
        return Sum(self.ledger.count, self.ledger.total)

    @property
    def by_year(self) -> list[tuple[str, Sum]]:
        """Of costs, where there are forecasts beside the base year's."""
        sums: dict[str, Sum] = {}
        for facet in self.ledger.facets if self.ledger.table == COSTS else ():
            sums[str(facet["year"])] = sums.get(str(facet["year"]), Sum()) + Sum(
                facet["count"], Decimal(facet["amount"])
            )
        return sorted(sums.items()) if len(sums) > 1 else []


def of_tables(version: Version) -> list[OfTable]:
    everything = list(
        Source.objects.filter(ledger__version=version)
        .select_related("file", "ledger")
        .defer("footprint", "ledger__sums")
    )
    return [_of_table(ledger, everything) for ledger in version.ledgers.defer("sums")]


def _of_table(ledger: Ledger, everything: Sequence[Source]) -> OfTable:
    found = ledger.lines.values_list("source").annotate(Count("id"), Total("amount")).order_by()
    stored = {number: Sum(lines, Decimal(plain(amount))) for number, lines, amount in found}
    own = [
        OfSource(
            each,
            stored.get(each.number, Sum()),
            [name for name in each.sheets if name not in sources.sheets_read(each, everything)],
        )
        for each in everything
        if each.ledger_id == ledger.pk
    ]
    return OfTable(ledger, own, stored.get(Line.BY_HAND, Sum()))


def certified(version: Version) -> list[dict[str, Any]]:
    """What a version's hash covers of all this. Empty for a version that has none of it."""
    found = Source.objects.filter(ledger__version=version).exclude(counted={}).order_by("ledger__table", "number")
    names = (
        "ledger__table",
        "number",
        "file__sha256",
        "sheet",
        "sheets",
        "options",
        "counted",
        "values",
        "answered",
        "by_hand",
    )
    listed = [{name.rpartition("__")[2]: value for name, value in each.items()} for each in found.values(*names)]
    return [{"sources": listed, "statements": version.statements}] if listed or version.statements else []


@dataclass(frozen=True)
class Comparison:
    table: str
    filed: Decimal
    stated: Decimal | None

    @property
    def labels(self) -> tuple[str, str]:
        return _(IN_THE_STATEMENTS[self.table]), _(IN_THE_APPLICATION[self.table])

    @property
    def difference(self) -> Decimal | None:
        return None if self.stated is None else self.stated - self.filed

    @property
    def warning(self) -> Problem | None:
        if self.stated is None:
            return None
        difference = self.stated - self.filed
        if abs(difference) < 1 or (not self.stated % _ROUNDED_TO and abs(difference) * 2 <= _ROUNDED_TO):
            return None
        message = _(
            "%(stated_label)s: %(stated)s GEL. %(filed_label)s: %(filed)s GEL. The difference is %(difference)s GEL."
        )
        sums = {"stated": self.stated, "filed": self.filed, "difference": difference}
        message %= {name: languages.number(value, 2) for name, value in sums.items()} | dict(
            zip(("stated_label", "filed_label"), self.labels, strict=True)
        )
        remedy = _("Say what the difference consists of.")
        return Problem(AGAINST_STATEMENTS, message, remedy, self.table, found=plain(difference), is_warning=True)


def _filed(version: Version, ledger: Ledger | None) -> Decimal:
    base_year = version.frame.base_year
    if ledger is None:
        return Decimal(0)
    if ledger.table == COSTS:
        return sum((Decimal(facet["amount"]) for facet in ledger.facets if facet["year"] == base_year), Decimal(0))
    retired = layout(version.frame, ASSETS).fields.index("retired")
    held = [group for group in ledger.summary.groups if group[retired] == NEVER or int(group[retired]) > base_year]
    return ledger.summary.total("cost", held)


def comparisons(version: Version, ledgers: Mapping[str, Ledger] | None = None) -> list[Comparison]:
    ledgers = {ledger.table: ledger for ledger in version.ledgers.all()} if ledgers is None else ledgers
    stated = {table: Decimal(total) for table, total in version.statements.items()}
    compared = (table for table in IN_THE_STATEMENTS if table in version.application.methodology.tables)
    return [Comparison(table, _filed(version, ledgers.get(table)), stated.get(table)) for table in compared]


def against_statements(version: Version, ledgers: Mapping[str, Ledger]) -> Iterator[Problem]:
    return filter(None, (each.warning for each in comparisons(version, ledgers) if each.table in ledgers))


def set_statements(*, actor: User, version: Version, totals: Mapping[str, Decimal | None]) -> None:
    """Set the totals of the financial statements by table, or clear them with None."""
    with drafts.editing(actor, version) as draft:
        for table, total in totals.items():
            if table not in IN_THE_STATEMENTS or table not in draft.application.methodology.tables:
                raise Refused(_("This methodology has no such table."), field=table)
            if total is not None and total < 0:
                raise Refused(f"{_('The amount is negative.')} {_('Enter it as a positive number.')}", field=table)
            draft.statements.pop(table, None)
            if total is not None:
                draft.statements[table] = plain(total)
