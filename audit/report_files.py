"""The report as one reader may see it: for its page, its PDF and its Excel file."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from decimal import Decimal
from typing import IO, Any

from django.db.models import Count, Q, QuerySet, Sum
from django.utils.translation import gettext as _

from audit import access, reports
from audit.models import Audit, Finding, Subject
from core import events, exports, files, languages, pdf
from core.access import Visitor
from core.models import Visibility
from core.spreadsheets import Workbook
from filings import visibility
from filings.applications import lines
from filings.applications.browsing import shown_cell
from filings.models import Version
from rulebook.application import FIGURES
from rulebook.ledgers.tables import TABLES

TEAM, UTILITY, PUBLIC = "team", "utility", "public"
MOST_FINDINGS_IN_FULL = 150
"""A longer list is left to the Excel file, since a PDF of thousands of findings serves nobody."""

_LEVELS: dict[str, Sequence[str]] = {
    TEAM: Visibility.values,
    UTILITY: [Visibility.PARTIES, Visibility.PUBLIC],
    PUBLIC: [Visibility.PUBLIC],
}


def reader_of(visitor: Visitor, audit: Audit) -> str:
    return (
        TEAM
        if access.reads_working_papers(visitor, audit)
        else UTILITY
        if access.is_utility(visitor, audit)
        else PUBLIC
    )


def screens(audit: Audit, reader: str) -> dict[int, visibility.Screen]:
    versions = (
        Version.objects.filter(application__docket=audit.docket).exclude(submitted_at=None) if audit.docket else []
    )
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


def shown(audit: Audit, findings: Iterable[Finding], reader: str) -> list[Shown]:
    listed, version = list(findings), audit.version
    secret = access.secret_among(listed, screens(audit, reader))
    current = Subject.objects.filter(finding__in=listed, version=version, is_stale=False)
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


def reported(audit: Audit, reader: str) -> QuerySet[Finding]:
    """A withdrawn finding stays in the report if the licensee was ever sent it."""
    standing = Q(state=Finding.State.APPROVED) | ~Q(visibility=Visibility.STAFF)
    return audit.findings.filter(standing, visibility__in=_LEVELS[reader])


def context(audit: Audit, reader: str) -> dict[str, Any]:
    text = reports.text_of(audit) if reader == TEAM and audit.takes_findings else dict(audit.issued_parts)
    if reader == PUBLIC and text.get("annex"):
        text["annex"] = _("Withheld: it contains commercial secrets or personal data.")
    findings = reported(audit, reader)
    return {
        "audit": audit,
        "text": text,
        "labels": reports.REQUIRED_PARTS | reports.OPTIONAL_PARTS,
        "findings": shown(audit, findings[:MOST_FINDINGS_IN_FULL], reader),
        "more": max(0, findings.count() - MOST_FINDINGS_IN_FULL),
        "members": audit.members.select_related("user"),
        "signatures": audit.signatures.select_related("user"),
    }


def order(audit: Audit, reader: str, as_pdf: bool) -> exports.Order:
    state = [
        [
            audit.state,
            audit.session_at,
            audit.session_venue,
            audit.issued_on,
            audit.issued_parts,
            audit.version and audit.version.pk,
        ],
        reports.text_of(audit) if reader == TEAM else None,
        events.digest(
            list(
                reported(audit, reader).values_list(
                    "pk", "state", "answer", "answer_is_confidential", "position", "effect"
                )
            )
        ),
        list(audit.signatures.values_list("user", "signed_at")),
        list(audit.members.values_list("user", "is_head")),
        [screen.state() for screen in screens(audit, reader).values()],
    ]
    writer, ending, content_type = (write_pdf, "pdf", files.PDF) if as_pdf else (write_workbook, "xlsx", files.XLSX)
    return exports.Order(
        writer, f"audit-{audit.pk}-report.{ending}", content_type, {"audit_id": audit.pk, "reader": reader}, state
    )


def write_pdf(target: IO[bytes], progress: Callable[[float], None], audit_id: int, reader: str) -> None:
    target.write(pdf.render("pdf/audit_report.html", context(Audit.objects.get(pk=audit_id), reader)))


def write_workbook(target: IO[bytes], progress: Callable[[float], None], audit_id: int, reader: str) -> None:
    audit, book = Audit.objects.get(pk=audit_id), Workbook(target)
    headings = (_("Finding"), _("Table"), _("Verdict"), _("State"), _("Ground"), _("Article"), _("Lines"), _("Filed"), _("Allowed"),
                _("Reclassified as"), _("Reasoning"), _("Evidence"), _("The licensee's answer"), _("The team's position"))  # fmt: skip
    sheet = book.sheet("Findings", headings, (9, 16, 24, 12, 36, 40, 8, 16, 16, 30, 60, 40, 40, 40))
    listed = shown(audit, reported(audit, reader), reader)
    for row, each in enumerate(listed, 1):
        f = each.finding
        book.row(sheet, row, (f.number, f.table_label, f.get_verdict_display(), f.get_state_display()))
        if each.is_secret:
            book.row(sheet, row, [_("Withheld: it concerns confidential lines.")], first=4)
            continue
        answers = (f.answer, f.position) if each.shows_answer else ()
        book.row(
            sheet,
            row,
            (
                f.ground_label,
                languages.citation(f.citation),
                each.count,
                each.filed,
                each.allowed,
                "; ".join(each.changes),
                f.reasoning,
                f.evidence,
                *answers,
            ),
            first=4,
        )
    progress(30)
    sheet = book.sheet(
        "Lines",
        (_("Finding"), _("Table"), _("Line ID"), _("Description"), _("Filed"), _("Allowed")),
        (9, 16, 18, 60, 18, 18),
    )
    if audit.version:
        open_ones = {each.finding.pk: each.finding for each in listed if not each.is_secret}
        subjects = Subject.objects.filter(finding__in=list(open_ones), version=audit.version, is_stale=False).order_by(
            "finding", "id"
        )
        captions = captions_of(audit.version, list(subjects.values_list("table", "reference")))
        for row, subject in enumerate(subjects.iterator(), 1):
            finding, caption = open_ones[subject.finding_id], captions[subject.table, subject.reference]
            book.row(
                sheet,
                row,
                (finding.number, finding.table_label, subject.reference, caption, subject.filed, subject.allowed),
            )
    book.close()
