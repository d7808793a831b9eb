"""The report as one reader may see it: for its page, its PDF and its Excel file."""

from collections.abc import Callable, Sequence
from typing import IO, Any

from django.db.models import Q, QuerySet
from django.utils.translation import gettext as _

from audit import editions, report_workbook, reports
from audit.models import Audit, Edition, Finding
from audit.showing import PUBLIC, TEAM, UTILITY, screens, shown
from core import events, exports, files, pdf
from core.models import Visibility
from core.spreadsheets import Workbook

MOST_FINDINGS_IN_FULL = 150
"""A longer list is left to the Excel file, since a PDF of thousands of findings serves nobody."""

_LEVELS: dict[str, Sequence[str]] = {
    TEAM: Visibility.values,
    UTILITY: [Visibility.PARTIES, Visibility.PUBLIC],
    PUBLIC: [Visibility.PUBLIC],
}


def reported(audit: Audit, reader: str) -> QuerySet[Finding]:
    """A withdrawn finding stays in the report if the licensee was ever sent it."""
    standing = Q(state=Finding.State.APPROVED) | ~Q(visibility=Visibility.STAFF)
    return audit.findings.filter(standing, visibility__in=_LEVELS[reader])


def _edition(audit: Audit, reader: str) -> Edition | None:
    """None for the team's working copy, which follows the application."""
    return None if reader == TEAM and audit.takes_findings else editions.latest(audit)


def context(audit: Audit, reader: str) -> dict[str, Any]:
    text = reports.text_of(audit) if reader == TEAM and audit.takes_findings else dict(audit.issued_parts)
    if reader == PUBLIC and text.get("annex"):
        text["annex"] = _("Withheld: it contains commercial secrets or personal data.")
    findings, edition = reported(audit, reader), _edition(audit, reader)
    return {
        "audit": audit,
        "edition": edition or editions.of_today(audit),
        "text": text,
        "labels": reports.REQUIRED_PARTS | reports.OPTIONAL_PARTS,
        "findings": shown(audit, findings[:MOST_FINDINGS_IN_FULL], reader, edition),
        "more": max(0, findings.count() - MOST_FINDINGS_IN_FULL),
        "signatures": audit.signatures.all(),
    }


def _working_state(audit: Audit, reader: str) -> list[object]:
    effects = events.digest(list(reported(audit, reader).values_list("effect", flat=True)))
    return [audit.version and audit.version.pk, reports.text_of(audit), editions.names_today(audit), effects]


def order(audit: Audit, reader: str, as_pdf: bool) -> exports.Order:
    edition = _edition(audit, reader)
    state = [
        [
            audit.state,
            audit.session_at,
            audit.session_venue,
            audit.issued_on,
            audit.issued_parts,
            audit.answers_due_on,
        ],
        edition.pk if edition else _working_state(audit, reader),
        events.digest(
            list(reported(audit, reader).values_list("pk", "state", "answer", "answer_is_confidential", "position"))
        ),
        list(audit.signatures.values_list("user", "signed_at", "as_unit_head", "released_at")),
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
    edition = _edition(audit, reader)
    listed = shown(audit, reported(audit, reader), reader, edition)
    report_workbook.findings_sheet(book, listed)
    progress(30)
    report_workbook.lines_sheet(
        book, (edition or audit).version, {each.finding.pk: each.finding for each in listed if not each.is_secret}
    )
    book.close()
