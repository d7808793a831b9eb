"""One event seals the rows that were made before seals were, as they stand at the upgrade."""

from datetime import UTC
from itertools import groupby

from django.db import migrations
from django.utils import timezone

from core.digests import digest

KINDS = {
    "entry": ("filings.Entry", "docket number kind at visibility text text_ka facts file__sha256 file__name", {}),
    "names": ("filings.Names", "licensee_name licensee_name_ka identifier certified_by", {}),
    "takedown": (
        "filings.Takedown",
        "version document claim entry comment file__sha256 table lines line_count reason by at",
        {},
    ),
    "restoration": ("filings.Restoration", "takedown reason by at", {}),
    "edition": ("audit.Edition", "audit version names effects", {}),
    "published report": (
        "audit.Audit",
        "licensee docket issued_parts issued_on final_on session_at session_venue published_on",
        {"state": "published"},
    ),
    "signatures": (
        "audit.Audit",
        "signatures__user signatures__name signatures__as_unit_head signatures__signed_at "
        "signatures__released_at signatures__released_by signatures__released_because signatures__successor",
        {"state": "published"},
    ),
    "acceptance": ("audit.Acceptance", "audit version author name reason at", {}),
    "vote": ("tariffs.Vote", "determination ballot commissioner choice", {}),
    "ballot": ("tariffs.Ballot", "determination number result text votes reason closed_at", {}),
    "meeting": ("tariffs.Meeting", "after day reason", {}),
    "recusal": ("tariffs.Recusal", "docket commissioner stands_aside reason", {}),
    "court order": (
        "tariffs.CourtOrder",
        "determination corrects kind court decision decided_on effective_on earlier_continues reason",
        {},
    ),
    "adoption": ("tariffs.Determination", "docket corrects replaces ballot adopted_at", {"adopted_at__isnull": False}),
    "VAT of act": ("tariffs.Determination", "vat_percent", {"adopted_at__isnull": False}),
    "VAT rate": ("tariffs.VatRate", "percent first_day source", {}),
    "VAT withdrawal": ("tariffs.VatRate", "withdrawn_at reason", {"withdrawn_at__isnull": False}),
}


def _digests(model, columns, once):
    rows = model.objects.filter(**once).order_by("pk").values_list("pk", *columns.split())
    by_key = groupby(rows.iterator(), lambda row: row[0])
    return {str(key): digest(sorted(map(digest, its_rows))) for key, its_rows in by_key}


def seal(apps, schema_editor):
    made = {kind: _digests(apps.get_model(label), columns, once) for kind, (label, columns, once) in KINDS.items()}
    seals = {kind: digests for kind, digests in made.items() if digests}
    if not seals:
        return
    events = apps.get_model("core", "Event").objects
    previous = events.order_by("pk").values_list("hash", flat=True).last() or "0" * 64
    at, action, subject, data = timezone.now(), "record.sealed", "record", {"seals": seals}
    own = digest([previous, at.astimezone(UTC).isoformat(), None, action, subject, data])
    events.create(at=at, action=action, subject=subject, data=data, previous=previous, hash=own)


class Migration(migrations.Migration):
    dependencies = [
        ("audit", "0004_first_editions"),
        ("filings", "0011_takedowns_in_proceedings"),
        ("tariffs", "0003_ballots_orders_vat"),
    ]

    operations = [migrations.RunPython(seal, migrations.RunPython.noop)]
