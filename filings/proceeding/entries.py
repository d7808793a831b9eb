"""Adding to a docket's numbered record, and telling the applicant and the followers."""

import json
from typing import Any

from django.utils.translation import gettext as _

from core import jobs, mail
from core.models import Job, StoredFile, Visibility
from filings.models import Docket, Entry
from filings.proceeding import following


def add(
    docket: Docket,
    kind: Entry.Kind,
    text: str = "",
    text_ka: str = "",
    *,
    visibility: Visibility = Visibility.PUBLIC,
    file: StoredFile | None = None,
    **facts: Any,
) -> Entry:
    """The caller holds the docket's lock."""
    entry = docket.entries.create(
        number=docket.entries.count() + 1,
        kind=kind,
        text=text,
        text_ka=text_ka,
        visibility=visibility,
        file=file,
        facts=json.loads(json.dumps(facts, default=str)),
    )
    jobs.enqueue(announce, entry_id=entry.pk, to_followers=docket.visibility == Visibility.PUBLIC)
    return entry


def announce(job: Job, entry_id: int, to_followers: bool) -> None:
    """A letter gives only the entry's kind and link, so it can tell nobody more than the site would."""
    entry = Entry.objects.select_related("docket__application__licensee").get(pk=entry_id)
    docket = entry.docket

    def letter() -> tuple[str, str]:
        values = {"docket": docket.number, "licensee": docket.application.licensee, "entry": entry.get_kind_display()}
        body = _("There is a new entry in docket %(docket)s (%(licensee)s): %(entry)s.") % values
        return f"{docket.number}: {entry.get_kind_display()}", f"{body}\n\n{mail.absolute(entry.get_absolute_url())}"

    mail.tell(docket.application.licensee.users.all(), f"entry {entry.pk}", letter)
    if to_followers:
        following.tell(docket, f"entry {entry.pk}", letter)
