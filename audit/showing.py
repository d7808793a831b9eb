"""Findings as one kind of reader may see them."""

from collections.abc import Iterable, Mapping, Sequence
from copy import copy
from dataclasses import dataclass, replace
from decimal import Decimal
from typing import Any

from django.db.models import Count, QuerySet, Sum
from django.utils.translation import gettext as _

from audit import access, editions
from audit.models import APPLYING, Audit, Edition, Finding, Subject
from core.access import Visitor
from filings import visibility
from filings.applications import lines
from filings.applications.browsing import shown_cell
from filings.models import Entry, Version
from filings.taken_down import TakenDown
from rulebook.application import FIGURES
from rulebook.ledgers.tables import TABLES

TEAM, UTILITY, PUBLIC = "team", "utility", "public"


def reader_of(visitor: Visitor, audit: Audit) -> str:
    return (
        TEAM
        if access.reads_working_papers(visitor, audit)
        else UTILITY
        if access.is_utility(visitor, audit)
        else PUBLIC
    )


def screens(audit: Audit, reader: str) -> dict[int, visibility.Screen]:
    """A version filed after the report was published takes nothing out of it: only a takedown or a ruling does."""
    if audit.docket is None:
        return {}
    versions = Version.objects.filter(application__docket=audit.docket).exclude(submitted_at=None)
    entries = audit.docket.entries
    if reader == PUBLIC and (published := entries.filter(facts__link=["audit-report", audit.pk]).first()):
        later = entries.filter(kind=Entry.Kind.AMENDED, number__gt=published.number)
        versions = versions.exclude(number__in=[entry.facts["version"] for entry in later])
    return {version.pk: visibility.screen_for(version, reader != PUBLIC) for version in versions}


@dataclass(frozen=True)
class Shown:
    finding: Finding
    is_secret: bool
    shows_answer: bool
    count: int
    filed: Decimal | None
    allowed: Decimal | None
    subject: str
    changes: list[str]
    is_taken_down: bool = False

    @property
    def why_withheld(self) -> str:
        if self.is_taken_down:
            return _("Taken down: it concerns lines that were published by mistake. The docket says when.")
        return _("Withheld: it concerns confidential lines.")


def edition_for(audit: Audit, reader: str) -> Edition | None:
    """The team reads findings as they bear on the latest version; everyone else, as the report gave them."""
    return None if reader == TEAM else editions.latest(audit)


def version_for(audit: Audit, reader: str) -> Version | None:
    return (edition_for(audit, reader) or audit).version


def _as_in(edition: Edition, finding: Finding) -> Finding:
    reported = copy(finding)
    reported.effect = edition.effects.get(str(finding.number)) or {"changes": []}
    return reported


def shown(audit: Audit, findings: Iterable[Finding], reader: str, edition: Edition | None = None) -> list[Shown]:
    edition = edition or edition_for(audit, reader)
    listed = [_as_in(edition, finding) if edition else finding for finding in findings]
    version = (edition or audit).version
    screened = screens(audit, reader)
    secret = claimed = access.secret_among(listed, screened)
    if any(screen.hidden_references for screen in screened.values()):
        claimed = access.secret_among(
            listed, {pk: replace(each, taken_down=TakenDown()) for pk, each in screened.items()}
        )
    current = Subject.objects.filter(APPLYING, finding__in=listed, version=version)
    sums = {
        each["finding"]: each
        for each in current.values("finding")
        .annotate(count=Count("*"), of_filed=Sum("filed"), of_allowed=Sum("allowed"))
        .order_by()
    }
    names = _names(
        version,
        current.filter(finding__in=[pk for pk, each in sums.items() if each["count"] == 1 and pk not in secret]),
    )
    found = []
    for finding in listed:
        is_secret = finding.pk in secret
        own: Mapping[str, Any] = {} if is_secret else sums.get(finding.pk, {})
        shows_answer = reader != PUBLIC or not (is_secret or finding.answer_is_confidential)
        changes = [] if is_secret or version is None else described(version, finding)
        found.append(
            Shown(
                finding,
                is_secret,
                shows_answer,
                own.get("count", 0),
                own.get("of_filed"),
                own.get("of_allowed"),
                names.get(finding.pk, ""),
                changes,
                is_secret and finding.pk not in claimed,
            )
        )
    return found


def _names(version: Version | None, subjects: QuerySet[Subject]) -> dict[int, str]:
    single = list(subjects.values_list("finding", "table", "reference"))
    if version is None or not single:
        return {}
    captions = captions_of(version, [(table, reference) for _pk, table, reference in single])
    return {
        pk: captions[table, reference] if table == FIGURES else f"{reference} {captions[table, reference]}"
        for pk, table, reference in single
    }


def captions_of(version: Version, subjects: Sequence[tuple[str, str]]) -> dict[tuple[str, str], str]:
    slots = version.frame.slots
    captions = {(table, key): slots[key].title if table == FIGURES and key in slots else "" for table, key in subjects}
    for ledger in version.ledgers.filter(table__in={table for table, _reference in subjects}).only("version", "table"):
        found = lines.with_references(ledger, [reference for table, reference in subjects if table == ledger.table])
        captions |= {
            (ledger.table, reference): caption for reference, caption in found.values_list("reference", "caption")
        }
    return captions


def described(version: Version, finding: Finding) -> list[str]:
    """A reclassification in words."""
    if not finding.changes:
        return []
    columns, row = TABLES[finding.table].by_name, lines.typed(finding.table, finding.changes)
    return [f"{_(columns[name].label)}: {shown_cell(version.frame, columns[name], row)}" for name in row]
