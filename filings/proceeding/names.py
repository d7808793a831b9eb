"""Keeping the names in a notice or a receipt as they were, whoever is renamed later."""

from filings.models import Entry, Names


def keep(entry: Entry, certified_by: str = "") -> None:
    _of_today(entry, certified_by).save(force_insert=True)


def of(entry: Entry) -> Names:
    return Names.objects.filter(entry=entry).first() or _of_today(entry)


def _of_today(entry: Entry, certified_by: str = "") -> Names:
    licensee = entry.docket.application.licensee
    return Names(
        entry=entry,
        licensee_name=licensee.name,
        licensee_name_ka=licensee.name_ka,
        identifier=licensee.identifier,
        certified_by=certified_by,
    )
