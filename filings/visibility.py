"""The one rule of who sees what. Pages, search, feeds, exports, mail, PDFs and the API all ask here."""

from dataclasses import dataclass

from django.db.models import Q, QuerySet

from core import files
from core.access import Visitor, has_role
from core.models import LICENSEE_ROLES, STAFF_ROLES, Role, StoredFile, User, Visibility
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


def readable_entries(visitor: Visitor) -> QuerySet[Entry]:
    return entries(visitor).filter(seen_by(visitor, "docket__application"))


def link_of(visitor: Visitor, entry: Entry) -> str:
    """The page of what an entry announces, unless that is a version which this visitor may not see."""
    route, *arguments = entry.facts.get("link", [""])
    return "" if route == "version" and not versions(visitor).filter(pk=arguments[0]).exists() else entry.link


def hearings(visitor: Visitor) -> QuerySet[Hearing]:
    found = Hearing.objects.filter(_of_visible_docket(visitor))
    return found.select_related("docket__application__licensee", "docket__version__application")


def comments(visitor: Visitor) -> QuerySet[Comment]:
    """For their public fields, which are empty unless published. Only case officers and commissioners read the rest."""
    return (
        Comment.objects.filter(_of_visible_docket(visitor))
        .select_related("docket", "topic")
        .defer("search", "docket__search")
    )


def reads_original_comments(visitor: Visitor) -> bool:
    return has_role(visitor, Role.CASE_OFFICER, Role.COMMISSIONER)


def attachments(visitor: Visitor) -> QuerySet[Attachment]:
    found = Attachment.objects.filter(_of_visible_docket(visitor, "comment__docket")).select_related("file")
    return found if reads_original_comments(visitor) else found.filter(is_public=True)


@dataclass(frozen=True)
class Screen:
    """What is kept from one reader of a version. A claim withholds until it is rejected."""

    tables: frozenset[str] = frozenset()
    marked_lines_of: frozenset[str] = frozenset()
    documents: frozenset[int] = frozenset()
    is_party: bool = True
    """Only the parties get uploaded spreadsheets as they came, which can hide sheets and caches."""

    def lines(self, ledger: Ledger) -> QuerySet[Line]:
        if ledger.table in self.tables:
            return ledger.lines.none()
        return ledger.lines.filter(confidential=False) if ledger.table in self.marked_lines_of else ledger.lines.all()

    def hides(self, table: str, is_marked: bool) -> bool:
        return table in self.tables or (is_marked and table in self.marked_lines_of)

    def hidden_count(self, ledger: Ledger) -> int:
        return sum(facet["count"] for facet in ledger.facets if self.hides(ledger.table, facet["confidential"]))

    def original(self, document: Document) -> StoredFile | None:
        """The file itself, if this reader may have it."""
        is_open = document.pk not in self.documents and document.file.content_type != files.TABLE
        return document.file if self.is_party or is_open else None

    def state(self) -> list[object]:
        return [self.is_party, sorted(self.tables), sorted(self.marked_lines_of), sorted(self.documents)]


def public_screen(version: Version) -> Screen:
    claims = list(version.claims.all())
    standing = [claim for claim in claims if claim.withholds]
    released = {claim.table for claim in claims if not claim.withholds and not claim.whole_table}
    return Screen(
        frozenset(claim.table for claim in standing if claim.whole_table),
        frozenset(version.application.methodology.tables) - released,
        frozenset(claim.document_id for claim in standing if claim.document_id),
        is_party=False,
    )


def screen(visitor: Visitor, version: Version) -> Screen:
    return Screen() if sees_secrets(visitor, version.application) else public_screen(version)


def screen_for(version: Version, is_party: bool) -> Screen:
    """For a worker, which is told what kind of reader it writes for."""
    return Screen() if is_party else public_screen(version)


def public_documents() -> QuerySet[Document]:
    """Those that anyone may have as they were uploaded."""
    found = Document.objects.filter(version__visibility=Visibility.PUBLIC).exclude(file__content_type=files.TABLE)
    return found.filter(Q(claim=None) | Q(claim__ruling=Claim.Ruling.REJECTED))


def claims(visitor: Visitor) -> QuerySet[Claim]:
    """A claim's subject, reason and redacted copy are as public as its version."""
    found = Claim.objects.filter(seen_by(visitor, "version__application", "version__visibility"))
    return found.select_related("version__application", "document__version__application", "public_copy")
