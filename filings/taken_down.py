"""Finding the takedowns that cover a version, an entry or a comment, wherever in the licensee's dockets they began."""

from collections import defaultdict
from collections.abc import Mapping
from dataclasses import dataclass, field
from decimal import Decimal
from functools import lru_cache
from typing import Any
from uuid import UUID

from django.db.models import Exists, F, Func, OuterRef, Q, QuerySet, TextField, Value
from django.db.models.functions import Trim

from filings.models import Comment, Docket, Entry
from filings.models.applications import Line, Takedown, Version
from filings.models.proceedings import MINUTES_KINDS


@dataclass(frozen=True)
class TakenDown:
    takedowns: tuple[Takedown, ...] = ()
    """Those that stand and cover something in the version."""
    documents: frozenset[int] = frozenset()
    references: Mapping[str, frozenset[str]] = field(default_factory=dict)
    """Of lines, by table."""
    history: tuple[str, ...] = ()
    """It never comes back to an earlier value, so neither does the key of a download that is kept."""


def standing() -> QuerySet[Takedown]:
    return Takedown.objects.filter(restoration=None)


def of_files(licensee: Any) -> QuerySet[Takedown]:
    """Here and in `of_minutes`, an argument is a value or a reference to an outer query."""
    return standing().filter(version__application__licensee=licensee, file__isnull=False)


def of_minutes(docket: Any, text: Any) -> QuerySet[Takedown]:
    """By their words, since a correction that only adds an attachment publishes the same text again."""
    editions = standing().filter(entry__docket=docket, file=None)
    return editions.alias(words=_words(F("entry__text"))).filter(words=_words(text))


def _words(text: Any) -> Trim:
    return Trim(Func(text, Value(r"\s+"), Value(" "), Value("g"), function="regexp_replace", output_field=TextField()))


def of_entry(entry: Entry) -> list[Takedown]:
    """Those of its text, and then those of its file."""
    found = list(of_minutes(entry.docket_id, Value(entry.text))) if entry.kind in MINUTES_KINDS else []
    if entry.file:
        found += of_files(entry.docket.application.licensee_id).filter(file__sha256=entry.file.sha256)
    return found


def of_comment(comment: Comment) -> list[Takedown]:
    """Those of its text, and then those of its published attachments."""
    hashes = comment.attachments.filter(is_public=True).values("file__sha256")
    attached = of_files(comment.docket.application.licensee_id).filter(file__sha256__in=hashes)
    return [*standing().filter(comment=comment, file=None), *attached]


def of_proceeding(docket: Docket) -> QuerySet[Takedown]:
    """Those that were made on the docket's minutes and comments."""
    found = standing().filter(Q(entry__docket=docket) | Q(comment__docket=docket))
    return found.select_related("entry__docket", "comment__docket")


def of(version: Version) -> TakenDown:
    found = Takedown.objects.filter(version__application__licensee=version.application.licensee_id)
    related = ("file", "restoration", "version", "document__version__application", "claim")
    every = list(found.exclude(file=None, line_count=0).select_related(*related))
    if not every or not version.submitted_at:
        return TakenDown()
    hashes = dict(version.documents.values_list("pk", "file__sha256"))
    of_copies = set(version.claims.values_list("public_copy__sha256", flat=True))
    covering: list[Takedown] = []
    documents: set[int] = set()
    references: dict[str, frozenset[str]] = defaultdict(frozenset)
    for takedown in (each for each in every if each.stands):
        if takedown.file:
            same = {pk for pk, sha256 in hashes.items() if sha256 == takedown.file.sha256}
            documents |= same
            covers = bool(same) or takedown.file.sha256 in of_copies
        else:
            by_table = _lines(takedown.pk, version.pk, version.application_id)
            for table, its_references in by_table.items():
                references[table] |= its_references
            covers = bool(by_table)
        if covers:
            covering.append(takedown)
    history = tuple(f"{each.pk} {each.stands}" for each in every)
    return TakenDown(tuple(covering), frozenset(documents), dict(references), history)


@lru_cache(maxsize=256)
def _lines(takedown_id: UUID, version_id: int, application_id: int) -> dict[str, frozenset[str]]:
    """It reads a whole version, and is kept because neither that nor the takedown can change.

    A line is followed by its ID and by what it says: a file without IDs has its rows numbered anew at each upload, and
    an investment comes back as an asset of the next application. An amendment can change both, and leave only the amount.
    """
    takedown = Takedown.objects.select_related("version").get(pk=takedown_id)
    same = Q(caption__in=[line["caption"] for line in takedown.lines if line["is_sole_with_caption"]])
    for caption, amount in {(line["caption"], line["amount"]) for line in takedown.lines}:
        same |= Q(caption=caption, amount=Decimal(amount))
    if takedown.version.application_id == application_id:
        same |= Q(ledger__table=takedown.table, reference__in=[line["reference"] for line in takedown.lines])
        beside_it = Line.objects.filter(ledger__version=takedown.version_id, ledger__table=takedown.table)
        is_renamed = ~Exists(beside_it.filter(caption=OuterRef("caption"), amount=OuterRef("amount")))
        amounts = {Decimal(line["amount"]) for line in takedown.lines} - {Decimal(0)}
        same |= Q(is_renamed, ledger__table=takedown.table, amount__in=amounts)
    found = defaultdict(set)
    matching = Line.objects.filter(same, ledger__version=version_id)
    for table, reference in matching.values_list("ledger__table", "reference"):
        found[table].add(reference)
    return {table: frozenset(references) for table, references in found.items()}
