"""The one rule of who sees what. Pages, search, feeds, exports, mail, PDFs and the API all ask here."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from decimal import Decimal
from typing import Any

from django.db.models import (
    BooleanField,
    Case,
    Exists,
    Expression,
    ExpressionWrapper,
    F,
    OuterRef,
    Q,
    QuerySet,
    TextField,
    Value,
    When,
)

from core import files
from core.access import Visitor, has_role
from core.models import LICENSEE_ROLES, STAFF_ROLES, Role, StoredFile, User, Visibility
from filings import taken_down
from filings.applications.lines import FACETS, facets_of, with_references
from filings.models import (
    Application,
    Attachment,
    Claim,
    Comment,
    Docket,
    DocketAccess,
    Document,
    Entry,
    Hearing,
    Ledger,
    Line,
    Version,
)
from filings.models.proceedings import MINUTES_KINDS
from filings.taken_down import TakenDown
from rulebook.text import plain

_FOR_STAFF = (Visibility.STAFF, Visibility.PARTIES)
_FOR_LICENSEE = (Visibility.LICENSEE, Visibility.PARTIES)


def seen_by(visitor: Visitor, application: str = "application", field: str = "visibility") -> Q:
    """Filters anything that has a visibility. `application` is the path from it to its application."""
    public = Q(**{field: Visibility.PUBLIC})
    if has_role(visitor, *STAFF_ROLES):
        return public | Q(**{f"{field}__in": _FOR_STAFF})
    if isinstance(visitor, User) and has_role(visitor, *LICENSEE_ROLES):
        return public | Q(**{f"{field}__in": _FOR_LICENSEE, f"{application}__licensee": visitor.licensee_id})
    if isinstance(visitor, User) and has_role(visitor, Role.OUTSIDE_AUDITOR):
        granted = DocketAccess.objects.filter(user=visitor).values("docket__application")
        return public | Q(**{f"{field}__in": _FOR_STAFF, f"{application}__in": granted})
    return public


def is_applicant(visitor: Visitor, application: Application) -> bool:
    return (
        isinstance(visitor, User)
        and has_role(visitor, *LICENSEE_ROLES)
        and visitor.licensee_id == application.licensee_id
    )


def is_reviewer(visitor: Visitor, application: Application) -> bool:
    if isinstance(visitor, User) and has_role(visitor, Role.OUTSIDE_AUDITOR):
        return DocketAccess.objects.filter(user=visitor, docket__application=application).exists()
    return has_role(visitor, *STAFF_ROLES)


def sees_secrets(visitor: Visitor, application: Application) -> bool:
    return is_applicant(visitor, application) or is_reviewer(visitor, application)


def _is_party(visitor: Visitor, application: str) -> Q:
    """`sees_secrets` as a filter. `application` is the path to the application."""
    if has_role(visitor, *STAFF_ROLES):
        return Q(pk__isnull=False)
    if isinstance(visitor, User) and has_role(visitor, *LICENSEE_ROLES):
        return Q(**{f"{application}__licensee": visitor.licensee_id})
    if isinstance(visitor, User) and has_role(visitor, Role.OUTSIDE_AUDITOR):
        return Q(**{f"{application}__in": DocketAccess.objects.filter(user=visitor).values("docket__application")})
    return Q(pk__isnull=True)


def _is_taken_down(file: str, application: str = "version__application") -> Exists:
    """The arguments are the paths to a file and to the application that it belongs with."""
    of_licensee = taken_down.of_files(OuterRef(f"{application}__licensee"))
    return Exists(of_licensee.filter(file__sha256=OuterRef(f"{file}__sha256")))


def _comment_is_taken_down(comment: str) -> Exists:
    return Exists(taken_down.standing().filter(comment=OuterRef(comment), file=None))


def _kept_from(visitor: Visitor, is_down: str, application: str = "docket__application") -> Q:
    """`is_down` names the annotation that says whether the thing is taken down."""
    return Q(**{is_down: True}) & ~_is_party(visitor, application)


def _flag(condition: Q) -> Expression:
    return ExpressionWrapper(condition, BooleanField())


def _blank_if(condition: Q, column: str) -> Case:
    return Case(When(condition, then=Value("")), default=F(column), output_field=TextField())


def versions(visitor: Visitor) -> QuerySet[Version]:
    return Version.objects.filter(seen_by(visitor)).select_related("application__licensee")


def dockets(visitor: Visitor) -> QuerySet[Docket]:
    found = Docket.objects.filter(seen_by(visitor)).select_related("application__licensee", "version__application")
    return found.defer("search", "search_text", "version__figures", "version__origins", "version__explanations")


def _of_visible_docket(visitor: Visitor, docket: str = "docket") -> Q:
    return seen_by(visitor, f"{docket}__application", f"{docket}__visibility")


def entries(visitor: Visitor) -> QuerySet[Entry]:
    """For their kind, number and date. Their content is open only in `readable_entries`."""
    return Entry.objects.filter(_of_visible_docket(visitor)).select_related("docket").defer("search", "docket__search")


def marked_entries(visitor: Visitor) -> QuerySet[Any]:
    """`entries`, each saying what of it is taken down, whether it `is_readable`, and whether it `gives_file`."""
    same_minutes = taken_down.of_minutes(OuterRef("docket"), OuterRef("text"))
    found = entries(visitor).annotate(
        is_taken_down=_flag(Q(Exists(same_minutes), kind__in=MINUTES_KINDS)),
        file_is_taken_down=_is_taken_down("file", "docket__application"),
    )
    is_readable = seen_by(visitor, "docket__application") & ~_kept_from(visitor, "is_taken_down")
    gives_file = is_readable & Q(file__isnull=False) & ~_kept_from(visitor, "file_is_taken_down")
    return found.annotate(is_readable=_flag(is_readable), gives_file=_flag(gives_file))


def readable_entries(visitor: Visitor) -> QuerySet[Any]:
    """An entry's file is open only if it `gives_file`."""
    return marked_entries(visitor).filter(is_readable=True)


def link_of(visitor: Visitor, entry: Entry) -> str:
    """The page of what an entry announces, unless that is a version which this visitor may not see."""
    route, *arguments = entry.facts.get("link", [""])
    return "" if route == "version" and not versions(visitor).filter(pk=arguments[0]).exists() else entry.link


def hearings(visitor: Visitor) -> QuerySet[Any]:
    """Of the minutes, this visitor may read `shown_minutes`."""
    found = (
        Hearing.objects.filter(_of_visible_docket(visitor))
        .annotate(minutes_are_taken_down=Exists(taken_down.of_minutes(OuterRef("docket"), OuterRef("minutes"))))
        .annotate(shown_minutes=_blank_if(_kept_from(visitor, "minutes_are_taken_down"), "minutes"))
    )
    return found.select_related("docket__application__licensee", "docket__version__application")


def comments(visitor: Visitor) -> QuerySet[Any]:
    """For `shown_author` and `shown_text`, which are empty unless the comment is published and open to this visitor.

    Only case officers and commissioners read it as it was sent.
    """
    is_kept = _kept_from(visitor, "is_taken_down")
    return (
        Comment.objects.filter(_of_visible_docket(visitor))
        .annotate(is_taken_down=_comment_is_taken_down("pk"))
        .annotate(shown_author=_blank_if(is_kept, "public_author"), shown_text=_blank_if(is_kept, "public_text"))
        .select_related("docket", "topic")
        .defer("search", "docket__search")
    )


def reads_original_comments(visitor: Visitor) -> bool:
    return has_role(visitor, Role.CASE_OFFICER, Role.COMMISSIONER)


def marked_attachments(visitor: Visitor) -> QuerySet[Any]:
    """For their markers, whatever their docket. A name or a file is open only in `attachments`."""
    application = "comment__docket__application"
    is_down = Q(_is_taken_down("file", application)) | Q(_comment_is_taken_down("comment"))
    found = Attachment.objects.select_related("file").annotate(is_taken_down=_flag(is_down))
    return found.annotate(is_withheld=_flag(_kept_from(visitor, "is_taken_down", application)))


def attachments(visitor: Visitor) -> QuerySet[Attachment]:
    found = marked_attachments(visitor).filter(_of_visible_docket(visitor, "comment__docket"))
    return found if reads_original_comments(visitor) else found.filter(is_public=True, is_withheld=False)


@dataclass(frozen=True)
class Screen:
    """What is kept from one reader of a version. A claim withholds until it is rejected, a takedown until restored."""

    tables: frozenset[str] = frozenset()
    marked_lines_of: frozenset[str] = frozenset()
    documents: frozenset[int] = frozenset()
    is_party: bool = True
    """Only the parties get uploaded spreadsheets as they came, which can hide sheets and caches."""
    taken_down: TakenDown = field(default_factory=TakenDown)
    """It is kept from the public, and only marked for a party."""

    @property
    def hidden_references(self) -> Mapping[str, frozenset[str]]:
        """By table, the lines that are kept from this reader whether or not they are marked confidential."""
        return {} if self.is_party else self.taken_down.references

    def lines(self, ledger: Ledger) -> QuerySet[Line]:
        if ledger.table in self.tables:
            return ledger.lines.none()
        found = ledger.lines.filter(confidential=False) if ledger.table in self.marked_lines_of else ledger.lines.all()
        references = self.hidden_references.get(ledger.table)
        return found.exclude(reference__any=sorted(references)) if references else found

    def hides(self, table: str, is_marked: bool, reference: str | None = None) -> bool:
        """Without a line's reference, this answers for the claims alone."""
        is_claimed = table in self.tables or (is_marked and table in self.marked_lines_of)
        return is_claimed or reference in self.hidden_references.get(table, ())

    def facets(self, ledger: Ledger) -> list[dict[str, Any]]:
        """The ledger's facets, counting only the lines that this reader may see."""
        unclaimed = [facet for facet in ledger.facets if not self.hides(ledger.table, facet["confidential"])]
        references = self.hidden_references.get(ledger.table)
        if not references:
            return unclaimed
        left = {tuple(facet[name] for name in FACETS): dict(facet) for facet in unclaimed}
        for gone in facets_of(with_references(ledger, sorted(references))):
            if facet := left.get(tuple(gone[name] for name in FACETS)):
                facet["count"] -= gone["count"]
                facet["amount"] = plain(Decimal(facet["amount"]) - Decimal(gone["amount"]))
        return [facet for facet in left.values() if facet["count"]]

    def hidden_count(self, ledger: Ledger) -> int:
        return ledger.count - sum(facet["count"] for facet in self.facets(ledger))

    def claimed_count(self, ledger: Ledger) -> int:
        return sum(facet["count"] for facet in ledger.facets if self.hides(ledger.table, facet["confidential"]))

    def taken_down_count(self, ledger: Ledger) -> int:
        return len(self.taken_down.references.get(ledger.table, ()))

    def original(self, document: Document) -> StoredFile | None:
        """The file itself, if this reader may have it."""
        is_open = document.pk not in self.documents and document.file.content_type != files.TABLE
        return document.file if self.is_party or is_open else None

    def state(self) -> list[object]:
        claimed = [self.is_party, sorted(self.tables), sorted(self.marked_lines_of), sorted(self.documents)]
        return claimed if self.is_party else [*claimed, *self.taken_down.history]


def public_screen(version: Version) -> Screen:
    claims = list(version.claims.all())
    standing = [claim for claim in claims if claim.withholds]
    released = {claim.table for claim in claims if not claim.withholds and not claim.whole_table}
    down = taken_down.of(version)
    return Screen(
        frozenset(claim.table for claim in standing if claim.whole_table),
        frozenset(version.application.methodology.tables) - released,
        frozenset(claim.document_id for claim in standing if claim.document_id) | down.documents,
        is_party=False,
        taken_down=down,
    )


def screen(visitor: Visitor, version: Version) -> Screen:
    if sees_secrets(visitor, version.application):
        return Screen(taken_down=taken_down.of(version))
    return public_screen(version)


def screen_for(version: Version, is_party: bool) -> Screen:
    """For a worker, which is told what kind of reader it writes for."""
    return Screen() if is_party else public_screen(version)


def public_documents() -> QuerySet[Document]:
    """Those that anyone may have as they were uploaded."""
    found = Document.objects.filter(version__visibility=Visibility.PUBLIC).exclude(file__content_type=files.TABLE)
    return found.filter(Q(claim=None) | Q(claim__ruling=Claim.Ruling.REJECTED), ~_is_taken_down("file"))


def claims(visitor: Visitor) -> QuerySet[Claim]:
    """A claim's subject and reason are as public as its version. So is its redacted copy, unless `copy_is_withheld`."""
    found = Claim.objects.filter(seen_by(visitor, "version__application", "version__visibility"))
    marked: QuerySet[Claim] = found.annotate(copy_is_down=_is_taken_down("public_copy")).annotate(
        copy_is_withheld=_flag(_kept_from(visitor, "copy_is_down", "version__application"))
    )
    return marked.select_related("version__application", "document__version__application", "public_copy")


def redacted_copies(visitor: Visitor) -> QuerySet[Claim]:
    """The claims that have a redacted copy which this visitor may have."""
    return claims(visitor).exclude(public_copy=None).filter(Q(copy_is_withheld=False))
