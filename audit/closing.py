"""Closing an audit without a report: it was opened by mistake, or its application is no longer there."""

from django.db import transaction
from django.utils import timezone
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from audit import access, letters, limits
from audit.models import Audit, Finding
from core import events
from core.access import Refused, require
from core.models import User
from filings.applications.inputs import recalculate
from filings.models import Entry
from filings.proceeding import entries


@transaction.atomic
def close(*, actor: User, audit: Audit, reason: str) -> None:
    """Its findings are withdrawn, since no published report will support them. They stay as visible as they were."""
    require(actor, *access.ORGANISERS)
    audit = access.locked(audit)
    limits.check_reason(reason)
    if audit.kind == Audit.Kind.COMPULSORY:
        raise Refused(_("The law requires this audit, so it cannot be closed without a report."))
    if not audit.can_be_closed:
        raise Refused(
            _("This is not possible at the audit's present stage: %(stage)s.") % {"stage": audit.get_state_display()}
        )
    standing = list(audit.findings.exclude(state=Finding.State.WITHDRAWN))
    audit.findings.exclude(state=Finding.State.WITHDRAWN).update(
        state=Finding.State.WITHDRAWN, withdrawn_because=reason
    )
    audit.state, audit.closed_on, audit.closed_because = Audit.State.CLOSED, timezone.localdate(), reason
    audit.save()
    if audit.docket and standing:
        recalculate(audit.docket)
    if audit.docket and audit.plan and audit.plan.published_on:
        entries.add(audit.docket, Entry.Kind.AUDIT_CLOSED, reason, link=["audit-plan", audit.plan.year])
    news = gettext_lazy("The audit is closed without a report. Its page gives the reason.")
    letters.tell_utility(audit, news)
    letters.tell_team(audit, news)
    for finding in standing:
        events.record(actor, "finding.withdrawn", finding)
    events.record(actor, "audit.closed", audit, findings=len(standing), reason=events.digest(reason))
