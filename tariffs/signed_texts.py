"""The words of a docket's published audit reports and adopted acts, as the public reads them."""

from collections.abc import Collection, Iterator
from typing import Any

from django.urls import reverse
from django.utils.translation import gettext as _

from audit import report_files, showing
from audit.models import Audit, Subject
from filings.models import Docket, Line
from filings.public_texts import PublicText
from tariffs import determinations


def of_docket(docket: Docket, without: Collection[Line]) -> Iterator[PublicText]:
    """Findings on the lines in `without` are left out."""
    for audit in docket.audits.filter(state=Audit.State.PUBLISHED):
        parts = [text for name, text in audit.issued_parts.items() if name != "annex"]
        title = f"{_('Audit report')} {audit.pk}"
        yield PublicText(title, reverse("audit-report", args=[audit.pk]), list(_strings([audit.subject, parts])))
        yield from _of_findings(audit, without)
    for act in determinations.published().filter(docket=docket):
        written = [act.reasoning, act.reasoning_ka, act.content["answers"], act.content["bridge"]]
        yield PublicText(str(act), act.get_absolute_url(), list(_strings(written)))


def _of_findings(audit: Audit, without: Collection[Line]) -> Iterator[PublicText]:
    on_them = Subject.objects.filter(
        table__in={line.ledger.table for line in without}, reference__in=[line.reference for line in without]
    )
    others = report_files.reported(audit, showing.PUBLIC).exclude(pk__in=on_them.values("finding"))
    for each in showing.shown(audit, others, showing.PUBLIC):
        finding = each.finding
        if not each.is_secret:
            exchange = [finding.answer, finding.position, finding.withdrawn_because] if each.shows_answer else []
            parts = [finding.reasoning, finding.evidence, *exchange]
            yield PublicText(str(finding), finding.get_absolute_url(), parts)


def _strings(value: Any) -> Iterator[str]:
    if isinstance(value, str):
        yield value
    elif isinstance(value, dict | list):
        for each in value.values() if isinstance(value, dict) else value:
            yield from _strings(each)
