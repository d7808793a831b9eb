"""Giving the public more time to comment."""

from datetime import date

from django.db import transaction
from django.utils import timezone
from django.utils.translation import gettext as _

from core import languages
from core.access import Refused
from core.models import User
from filings.models import Docket, Entry
from filings.proceeding import entries, hearings, texts
from filings.proceeding.transitions import locked, taking


@transaction.atomic
def extend(*, actor: User, docket: Docket, until: date, reason: str) -> None:
    """Extend the period, or reopen it if it is over. A hearing that was held then needs a further sitting."""
    is_open = locked(docket).takes_comments
    with taking("extend_comments" if is_open else "reopen_comments", docket, actor) as (docket, facts):
        texts.require_reason(reason)
        assert docket.comments_until
        passed = max(docket.comments_until, timezone.localdate())
        if until <= passed:
            raise Refused(_("The new last day must be after %(day)s.") % {"day": languages.day(passed)}, field="until")
        hearing = hearings.scheduled(docket)
        if hearing and not hearing.follows(until):
            message = _(
                "The hearing on %(day)s must follow the comment period. Choose an earlier day, or move the hearing first."
            )
            raise Refused(message % {"day": languages.day(timezone.localdate(hearing.starts_at))}, field="until")
        docket.comments_until, docket.heard_on = until, None
        facts.update(comments_until=until, reason=reason)
        kind = Entry.Kind.COMMENTS_EXTENDED if is_open else Entry.Kind.COMMENTS_REOPENED
        entries.add(docket, kind, reason, comments_until=until)
