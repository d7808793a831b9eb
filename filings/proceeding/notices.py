"""Correcting a notice, and revoking an acceptance that was a mistake."""

from django.db.models import Q, QuerySet
from django.utils import timezone
from django.utils.translation import gettext as _

from core.access import Refused
from core.models import User
from filings.models import Docket, Entry
from filings.proceeding import entries, hearings, texts
from filings.proceeding.transitions import taking

Kind = Entry.Kind
CORRECTABLE = (
    Kind.INITIATED,
    Kind.NOTICE,
    Kind.AMENDMENT_NOTICE,
    Kind.NOTICE_CORRECTED,
    Kind.ACCEPTANCE_REVOKED,
    Kind.COMMENTS_EXTENDED,
    Kind.COMMENTS_REOPENED,
    Kind.HEARING,
    Kind.HEARING_MOVED,
    Kind.AGENDA_CHANGED,
    Kind.SECOND_SITTING,
    Kind.HEARING_CANCELLED,
    Kind.NOT_CONSIDERED,
)


def correct(*, actor: User, entry: Entry, text: str, reason: str, text_ka: str = "") -> Entry:
    """Publish what a notice should have said. No date moves by it: each has its own step."""
    with taking("correct_notice", entry.docket, actor) as (docket, facts):
        if entry.kind not in CORRECTABLE:
            raise Refused(_("This entry is not a public notice."))
        if not text.strip():
            raise Refused(_("Enter the text to be published."), field="text")
        texts.require_reason(reason)
        facts.update(corrects=entry.number, reason=reason)
        last = docket.entries.filter(kind=Kind.NOTICE_CORRECTED, facts__corrects=entry.number).order_by("number").last()
        if last and texts.same(last.text, text) and texts.same(last.text_ka, text_ka):
            raise Refused(_("This correction is already published, as entry %(number)s.") % {"number": last.number})
        return entries.add(docket, Kind.NOTICE_CORRECTED, text, text_ka, corrects=entry.number, reason=reason)


def acceptance_stands(docket: Docket) -> bool:
    """Public findings follow the latest version, which a revocation would leave unpublished."""
    return docket.entries.filter(kind=Kind.AUDIT_REPORT).exists()


def revoke_acceptance(*, actor: User, docket: Docket, reason: str) -> None:
    """Go back to the completeness check. What is public stays so, and the comments stay on the record.

    Accepting again starts a whole new comment period, which a new hearing must follow.
    """
    with taking("revoke_acceptance", docket, actor) as (docket, facts):
        texts.require_reason(reason)
        if acceptance_stands(docket):
            raise Refused(
                _(
                    "An audit's report on this application is published, so its acceptance stands. The Commission can refuse the application."
                )
            )
        facts.update(reason=reason, accepted_on=docket.accepted_on, comments_until=docket.comments_until)
        docket.accepted_on = docket.comments_until = docket.heard_on = None
        docket.revoked_on = timezone.localdate()
        notice = docket.entries.filter(kind=Kind.NOTICE).latest("number")
        entries.add(docket, Kind.ACCEPTANCE_REVOKED, reason, corrects=notice.number)
        if hearing := hearings.scheduled(docket):
            hearings.call_off(docket, hearing, reason)


def changes_to(entry: Entry) -> QuerySet[Entry]:
    """The later entries that a reader of this one must know of: corrections, and new dates."""
    changing = Q(facts__corrects=entry.number)
    if "comments_until" in entry.facts:
        changing |= Q(facts__has_key="comments_until") | Q(kind=Kind.ACCEPTANCE_REVOKED)
    if "starts_at" in entry.facts and "link" in entry.facts:
        kinds = (Kind.HEARING_MOVED, Kind.AGENDA_CHANGED, Kind.HEARING_CANCELLED)
        changing |= Q(facts__link=entry.facts["link"], kind__in=kinds)
    return entry.docket.entries.filter(changing, number__gt=entry.number)
