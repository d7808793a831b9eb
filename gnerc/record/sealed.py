"""The rows that are sealed in the event log, and the columns that each seal covers."""

from django.db.models import Q

from audit.models import Acceptance, Audit, Edition
from core.seals import Seal
from cycles.models import AccountEntry
from filings.models import Entry, Names
from filings.models.applications import Restoration, Takedown
from tariffs.models import Ballot, CourtOrder, Determination, Meeting, Recusal, VatRate, Vote

SEALS = (
    Seal(
        "entry",
        Entry,
        "docket number kind at visibility text text_ka facts file__sha256 file__name",
        lambda each: f"Docket {each.docket}, entry {each.number}",
    ),
    Seal(
        "names",
        Names,
        "licensee_name licensee_name_ka identifier certified_by",
        lambda each: f"Docket {each.entry.docket}, the names in entry {each.entry.number}",
    ),
    Seal(
        "takedown",
        Takedown,
        "version document claim entry comment file__sha256 table lines line_count reason by at",
        lambda each: f"Docket {each.version.application.docket}, takedown {each.pk}",
    ),
    Seal(
        "restoration", Restoration, "takedown reason by at", lambda each: f"The lifting of takedown {each.takedown_id}"
    ),
    Seal(
        "edition",
        Edition,
        "audit version names effects",
        lambda each: f"Audit {each.audit_id}, edition {each.pk} of its report",
    ),
    Seal(
        "published report",
        Audit,
        "licensee docket issued_parts issued_on final_on session_at session_venue published_on",
        lambda each: f"Audit {each.pk}, its published report",
        once=Q(state="published"),
    ),
    Seal(
        "signatures",
        Audit,
        "signatures__user signatures__name signatures__as_unit_head signatures__signed_at "
        "signatures__released_at signatures__released_by signatures__released_because signatures__successor",
        lambda each: f"Audit {each.pk}, the signatures on its report",
        once=Q(state="published"),
    ),
    Seal(
        "acceptance",
        Acceptance,
        "audit version author name reason at",
        lambda each: f"Audit {each.audit_id}, the ruling on version {each.version.number}",
    ),
    Seal(
        "vote",
        Vote,
        "determination ballot commissioner choice",
        lambda each: f"Docket {each.determination.docket}, a vote in ballot {each.ballot}",
    ),
    Seal(
        "ballot",
        Ballot,
        "determination number result text votes reason closed_at",
        lambda each: f"Docket {each.determination.docket}, the outcome of ballot {each.number}",
    ),
    Seal(
        "meeting",
        Meeting,
        "after day reason",
        lambda each: f"Docket {each.after.determination.docket}, the meeting after ballot {each.after.number}",
    ),
    Seal(
        "recusal",
        Recusal,
        "docket commissioner stands_aside reason",
        lambda each: f"Docket {each.docket}, the standing aside of {each.commissioner.name}",
    ),
    Seal(
        "court order",
        CourtOrder,
        "determination corrects kind court decision decided_on effective_on earlier_continues reason",
        lambda each: f"{each.determination}, court order {each.pk}",
    ),
    Seal(
        "adoption",
        Determination,
        "docket corrects replaces ballot adopted_at",
        lambda each: f"{each}, its adoption",
        once=Q(adopted_at__isnull=False),
    ),
    Seal(
        "VAT of act",
        Determination,
        "vat_percent",
        lambda each: f"{each}, its rate of VAT",
        once=Q(adopted_at__isnull=False),
    ),
    Seal(
        "account entry",
        AccountEntry,
        "licensee methodology_id year account unit kind amount report act tariff_year article occasion posted_at",
        lambda each: f"{each.licensee}, entry {each.pk} in its account of corrections",
    ),
    Seal("VAT rate", VatRate, "percent first_day source", lambda each: f"The rate of VAT from {each.first_day}"),
    Seal(
        "VAT withdrawal",
        VatRate,
        "withdrawn_at reason",
        lambda each: f"The withdrawal of the rate of VAT from {each.first_day}",
        once=Q(withdrawn_at__isnull=False),
    ),
)
