"""The sheets of the report's Excel file."""

from collections.abc import Mapping, Sequence
from decimal import Decimal
from typing import Any

from django.utils.translation import gettext as _

from audit.models import APPLYING, Finding, Subject
from audit.showing import Shown, captions_of
from core import languages
from core.spreadsheets import Workbook, decimals
from filings.models import Version
from rulebook.text import plain


def _amounts(book: Workbook, sheet: Any, row: int, first: int, *amounts: Decimal | None, style: str = "plain") -> None:
    for column, amount in enumerate(amounts, first):
        places = len(plain(amount).partition(".")[2]) if amount else 0
        book.cell(sheet, row, column, amount, style, decimals(max(2, places)))


def findings_sheet(book: Workbook, listed: Sequence[Shown]) -> None:
    headings = (_("Finding"), _("Table"), _("Verdict"), _("State"), _("Ground"), _("Article"), _("Lines"), _("Filed"), _("Allowed"),
                _("Reclassified as"), _("Reasoning"), _("Evidence"), _("The licensee's answer"), _("The team's position"))  # fmt: skip
    sheet = book.sheet(_("Findings"), headings, (11, 18, 24, 16, 36, 30, 14, 18, 18, 30, 60, 40, 40, 40))
    for row, each in enumerate(listed, 1):
        f = each.finding
        cells: list[Any] = [f.number, f.table_label, f.get_verdict_display(), f.get_state_display()]
        if each.is_secret:
            cells.append(each.why_withheld)
        else:
            cells += [f.ground_label, languages.citation(f.citation), each.count, None, None]
            cells += ["; ".join(each.changes), f.reasoning, f.evidence]
            cells += [f.answer, f.position] if each.shows_answer else []
        book.row(sheet, row, cells, "wrapped")
        _amounts(book, sheet, row, 7, each.filed, each.allowed, style="wrapped")


def lines_sheet(book: Workbook, version: Version | None, findings: Mapping[int, Finding]) -> None:
    headings = (_("Finding"), _("Table"), _("Line ID"), _("Description"), _("Filed"), _("Allowed"))
    sheet = book.sheet(_("Lines"), headings, (11, 18, 18, 60, 18, 18))
    if version is None:
        return
    subjects = Subject.objects.filter(APPLYING, finding__in=list(findings), version=version)
    captions = captions_of(version, list(subjects.values_list("table", "reference")))
    for row, subject in enumerate(subjects.order_by("finding", "id").iterator(), 1):
        finding, caption = findings[subject.finding_id], captions[subject.table, subject.reference]
        book.row(sheet, row, (finding.number, finding.table_label, subject.reference, caption))
        _amounts(book, sheet, row, 4, subject.filed, subject.allowed)
